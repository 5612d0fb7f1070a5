/* The cause is the text's first error: a place within a token, or two tokens that cannot stand
 * side by side. Reducing keeps that error, so it cannot slip into another deviation. */
#include "harness/fuzz/deviation/invalid_text.h"

#include "harness/fuzz/deviation/reduce.h"
#include "harness/fuzz/deviation/syntax_fault.h"
#include "harness/fuzz/deviation/token_fault.h"

typedef struct goal {
    direction way;
    const char *key;
} goal;

static bool is_lexical(const reading *text) {
    const pm_token_index token = text->syntax_error;
    return text->lexical_error != NO_OFFSET &&
           (token == PM_NO_TOKEN || token == text->token_count ||
            text->lexical_error < reading_token(text, token).end);
}

static const char *key_of(pm_pool *pool, examiner *self, const reading *text) {
    if (is_lexical(text)) {
        return token_fault_key(pool, self, text);
    }
    const pm_token_index token = text->syntax_error;
    return pm_format(pool, "%u before %u", token > 0 ? text->tokens->kinds[token - 1] : 0U,
                     text->tokens->kinds[token]);
}

static trial_outcome keeps_error(examiner *self, const reading *candidate, const void *argument) {
    const goal *wanted = argument;
    pm_pool *scratch = pm_pool_child(self->pool);
    const bool is_fit = candidate->has_verdict && !candidate->is_valid &&
                        strcmp(key_of(scratch, self, candidate), wanted->key) == 0;
    pm_pool_delete(scratch);
    return !is_fit                                          ? TRIAL_UNFIT
           : examiner_judge(self, candidate) == wanted->way ? TRIAL_KEPT
                                                            : TRIAL_LOST;
}

/* ---- A parser that stops reading ---- */

static const char *const rubbish[] = {" )\001(@ \"", " ]}` 1 1 , ; 'x"};

static pm_source with_rubbish(pm_pool *pool, pm_source text, size_t which) {
    return text_spliced(pool, text, (span){text.length, text.length},
                        text_of(rubbish[which], strlen(rubbish[which])));
}

static trial_outcome ignores_rest(examiner *self, const reading *start, const void *unused) {
    (void)unused;
    pm_pool *scratch = pm_pool_child(self->pool);
    bool is_ignored = true;
    for (size_t i = 0; i < PM_COUNT_OF(rubbish) && is_ignored; i++) {
        is_ignored =
            examiner_deviates(self, with_rubbish(scratch, start->source, i), DIRECTION_ACCEPTS);
    }
    pm_pool_delete(scratch);
    return is_ignored ? TRIAL_KEPT : TRIAL_LOST;
}

/* Each error behind such a place would otherwise pass for a deviation of its own. */
static bool tell_if_rest_is_ignored(pm_pool *pool, examiner *self, const reading *text) {
    const pm_offset error = is_lexical(text) ? token_fault_span(self, text).start
                                             : text->tokens->offsets[text->syntax_error];
    const reading *start =
        examiner_read(pool, self, text_part(pool, text->source, (span){0, error}));
    if (ignores_rest(self, start, NULL) != TRIAL_KEPT) {
        return false;
    }
    start = reduce(pool, self, start, ignores_rest, NULL);
    const pm_grammar *grammar = self->grammar;
    const span tail = reading_gap(start, start->token_count);
    const char *place =
        start->source.length == 0 ? NULL
        : tail.end > tail.start
            ? quoted_text(pool, start->source.text + tail.start, tail.end - tail.start)
        : start->is_valid
            ? pm_format(pool, "a complete %s", quoted_symbol(pool, grammar, grammar->start))
            : quoted_symbol(pool, grammar, start->tokens->kinds[start->token_count - 1]);
    examiner_tell(self,
                  (clue){CLUE_DEVIATION, DIRECTION_ACCEPTS,
                         .sentence = place == NULL
                                         ? "accepts nearly anything"
                                         : pm_format(pool, "accepts anything after %s", place),
                         .input = with_rubbish(pool, start->source, 0)});
    return true;
}

/* ---- One error ---- */

/* The malformed token alone in a small program, if that is enough. */
static const reading *moved_out(pm_pool *pool, examiner *self, const reading *text,
                                const goal *wanted) {
    const span bytes = token_fault_span(self, text);
    const pm_source part = text_part(pool, text->source, bytes);
    const phrase *known = &self->phrases[text->tokens->kinds[reading_token_at(text, bytes.start)]];
    source_list candidates = {0};
    for (uint32_t i = 0; i < known->context_count; i++) {
        PM_PUSH(pool, &candidates,
                text_spliced(pool, known->contexts[i].program, known->contexts[i].hole, part));
    }
    if (self->agreed.count > 0) {
        const pm_source program = self->agreed.items[0];
        PM_PUSH(pool, &candidates,
                text_spliced(pool, program, (span){program.length, program.length}, part));
    }
    for (uint32_t i = 0; i < candidates.count; i++) {
        const reading *moved = examiner_read(pool, self, candidates.items[i]);
        if (moved->source.length < text->source.length &&
            keeps_error(self, moved, wanted) == TRIAL_KEPT) {
            return moved;
        }
    }
    return text;
}

static const reading *without_error(pm_pool *pool, examiner *self, const reading *text,
                                    direction way) {
    const pm_token_index token =
        is_lexical(text) ? reading_token_at(text, text->lexical_error) : text->syntax_error;
    const span error = is_lexical(text) ? token_fault_span(self, text) : reading_token(text, token);
    const pm_source filler = self->phrases[text->tokens->kinds[token]].filler;
    const struct {
        span hole;
        pm_source filler;
    } mends[] = {{error, is_lexical(text) && filler.text != NULL ? filler : text_of(" ", 1)},
                 {reading_token(text, token - (token > 0)), text_of(" ", 1)}};
    for (size_t i = 0; i < PM_COUNT_OF(mends); i++) {
        const reading *mended = examiner_read(
            pool, self, text_spliced(pool, text->source, mends[i].hole, mends[i].filler));
        if (mended->is_valid) {
            break;
        }
        if (mends[i].hole.end > mends[i].hole.start && examiner_judge(self, mended) == way) {
            return mended;
        }
    }
    return NULL;
}

const reading *invalid_text_examine(pm_pool *pool, examiner *self, const reading *text,
                                    direction way) {
    const goal wanted = {way, key_of(pool, self, text)};
    const char *key = pm_format(pool, "%d %s", way, wanted.key);
    if (!examiner_is_curious(self, key, strlen(key))) {
        return without_error(pool, self, text, way);
    }
    const reading *small = is_lexical(text) ? moved_out(pool, self, text, &wanted) : text;
    if (way == DIRECTION_ACCEPTS && tell_if_rest_is_ignored(pool, self, small)) {
        return NULL;
    }
    small = reduce(pool, self, small, keeps_error, &wanted);
    if (way != DIRECTION_ACCEPTS || !tell_if_rest_is_ignored(pool, self, small)) {
        const char *sentence = pm_format(
            pool, "%s %s", way == DIRECTION_ACCEPTS ? "accepts" : "misplaces the error of",
            is_lexical(small) ? token_fault_name(pool, self, small)
                              : syntax_fault_name(pool, self, small, way));
        examiner_tell(self,
                      (clue){CLUE_DEVIATION, way, .sentence = sentence, .input = small->source});
    }
    return without_error(pool, self, text, way);
}
