#include "runtime/recovery/model/reading.h"

typedef enum line_change {
    LINE_GOES_ON,
    LINE_LEVEL,
    LINE_FURTHER_IN,
    LINE_STEP_OUT,
    LINE_STEPS_OUT
} line_change;

typedef enum alignment {
    ALIGNED_OUTSIDE,
    ALIGNED_LEVEL,
    ALIGNED_STEP_IN,
    ALIGNED_STEPS_IN
} alignment;

/* Percentages that hold in most languages, for a model that has seen nothing. */
static const uint8_t usual_line_changes[] = {80, 10, 5, 4, 1};
static const uint8_t usual_alignments[] = {2, 8, 75, 15};
static const uint8_t usual_closer_alignments[] = {4, 88, 6, 2};

pm_token_features pm_reader_features(const pm_reader *self, pm_token_index token) {
    return (pm_token_features){.kind = self->file.tokens->kinds[token],
                               .word = pm_layout_word(&self->file, token),
                               .indent = pm_layout_indent(&self->file, token)};
}

pm_open_bracket pm_reading_bracket(const pm_reader *reader, const pm_reading *self) {
    return self->bracket == 0 ? (pm_open_bracket){0} : reader->brackets.items[self->bracket - 1];
}

static uint32_t open_bracket(pm_reader *reader, const pm_reading *before,
                             pm_token_features opener) {
    opener.word = before->word;
    if (opener.indent == PM_SAME_LINE) {
        opener.indent = before->indent;
    }
    uint32_t hash = pm_hash_step(pm_reading_bracket(reader, before).hash, opener.word);
    hash = pm_hash_step(hash, (uint32_t)opener.kind << 16 | before->kinds[0]);
    hash = pm_hash_step(hash, opener.indent * 2 + (opener.is_assumed ? 1U : 0U));
    PM_WORK_PUSH(reader->memory, &reader->brackets,
                 (pm_open_bracket){before->bracket, hash, opener, before->kinds[0]});
    return reader->brackets.count;
}

pm_reading pm_reading_after(pm_reader *reader, const pm_reading *before, pm_token_features token) {
    pm_reading after = {.kinds = {token.kind},
                        .word = token.word,
                        .indent = token.indent == PM_SAME_LINE ? before->indent : token.indent,
                        .bracket = before->bracket};
    memcpy(after.kinds + 1, before->kinds, sizeof after.kinds - sizeof *after.kinds);
    const int bracket = pm_bracket_of(reader->file.vocabulary, token.kind);
    if (bracket > 0) {
        after.bracket = open_bracket(reader, before, token);
    } else if (bracket < 0) {
        after.bracket = pm_reading_bracket(reader, before).outer;
    }
    return after;
}

bool pm_readings_agree(const pm_reader *reader, const pm_reading *one, const pm_reading *other) {
    return memcmp(one->kinds, other->kinds, sizeof one->kinds) == 0 && one->word == other->word &&
           one->indent == other->indent &&
           pm_reading_bracket(reader, one).hash == pm_reading_bracket(reader, other).hash;
}

static bool is_one_step(const pm_reader *reader, pm_indent distance) {
    return distance <= reader->step + reader->step / 2;
}

static line_change line_change_to(const pm_reader *reader, pm_indent from, pm_indent to) {
    if (to == PM_SAME_LINE) {
        return LINE_GOES_ON;
    }
    if (to >= from) {
        return to == from ? LINE_LEVEL : LINE_FURTHER_IN;
    }
    return is_one_step(reader, from - to) ? LINE_STEP_OUT : LINE_STEPS_OUT;
}

static alignment alignment_to(const pm_reader *reader, pm_indent from, pm_indent to) {
    if (to <= from) {
        return to == from ? ALIGNED_LEVEL : ALIGNED_OUTSIDE;
    }
    return is_one_step(reader, to - from) ? ALIGNED_STEP_IN : ALIGNED_STEPS_IN;
}

static bool is_closer(const pm_reader *reader, pm_token_kind kind) {
    return pm_bracket_of(reader->file.vocabulary, kind) < 0;
}

pm_observation pm_reading_observe(const pm_reader *reader, const pm_reading *self,
                                  pm_question question, pm_token_features token) {
    const pm_chance percent = PM_CERTAIN / 100;
    if (question == PM_ASK_KIND) {
        return (pm_observation){token.kind, PM_CERTAIN / reader->file.vocabulary->terminal_count};
    }
    if (question == PM_ASK_LINE) {
        const line_change change = line_change_to(reader, self->indent, token.indent);
        return (pm_observation){change, usual_line_changes[change] * percent};
    }
    if (token.indent == PM_SAME_LINE) {
        return (pm_observation){PM_ABSENT, 0};
    }
    /* Outside all brackets, it is as if one had opened a step left of the margin. */
    const alignment found =
        self->bracket == 0
            ? alignment_to(reader, 0, token.indent + reader->step)
            : alignment_to(reader, pm_reading_bracket(reader, self).opener.indent, token.indent);
    const uint8_t *usual =
        is_closer(reader, token.kind) ? usual_closer_alignments : usual_alignments;
    return (pm_observation){found, usual[found] * percent};
}

static void narrow(pm_chain *chain, uint32_t detail) {
    PM_ASSERT(chain->length > 0 && chain->length < PM_LONGEST_CHAIN);
    chain->contexts[chain->length] = pm_hash_step(chain->contexts[chain->length - 1], detail);
    chain->length++;
}

static uint32_t setting_of(const pm_open_bracket *bracket) {
    return (uint32_t)bracket->opener.kind << 16 | bracket->lead;
}

uint32_t pm_reading_digest(const pm_reader *reader, const pm_reading *self) {
    const pm_open_bracket bracket = pm_reading_bracket(reader, self);
    uint32_t hash = pm_hash_step(self->word, setting_of(&bracket));
    hash = pm_hash_step(hash, self->indent << 16 ^ bracket.opener.indent);
    for (uint32_t i = 0; i < PM_REMEMBERED_KINDS; i += 2) {
        hash = pm_hash_step(hash, (uint32_t)self->kinds[i] << 16 | self->kinds[i + 1]);
    }
    return hash;
}

static void narrow_for_kind(pm_chain *chain, const pm_reading *self,
                            const pm_open_bracket *bracket) {
    narrow(chain, self->kinds[0]);
    if (bracket != NULL) {
        narrow(chain, setting_of(bracket));
    }
    narrow(chain, self->kinds[1]);
    narrow(chain, self->kinds[2]);
    narrow(chain, self->word);
    narrow(chain, self->kinds[3]);
    narrow(chain, (uint32_t)self->kinds[4] << 16 | self->kinds[5]);
}

static void narrow_for_line(pm_chain *chain, const pm_reading *self, pm_token_kind next,
                            const pm_open_bracket *bracket) {
    narrow(chain, self->kinds[0]);
    narrow(chain, next);
    if (bracket != NULL) {
        narrow(chain, setting_of(bracket));
    }
    narrow(chain, self->kinds[1]);
}

pm_chain pm_reading_chain(const pm_reader *reader, const pm_reading *self, pm_question question,
                          pm_token_features token, bool with_brackets) {
    const pm_open_bracket bracket = pm_reading_bracket(reader, self);
    pm_chain chain = {{pm_hash_step(question, 0)}, 1};
    if (question == PM_ASK_KIND) {
        narrow_for_kind(&chain, self, with_brackets ? &bracket : NULL);
    } else if (question == PM_ASK_LINE) {
        narrow_for_line(&chain, self, token.kind, with_brackets ? &bracket : NULL);
    } else if (with_brackets) {
        chain.contexts[0] = pm_hash_step(question, is_closer(reader, token.kind));
        narrow(&chain, bracket.opener.kind);
        narrow(&chain, line_change_to(reader, self->indent, token.indent));
        narrow(&chain, self->kinds[0]);
    } else {
        chain.length = 0;
    }
    return chain;
}
