/* Hierarchical delta debugging (Misherghi and Su, "HDD", 2006), with the replacement of a subtree
 * by a smaller one of its symbol as in Sun et al., "Perses", 2018. Passes run from subtrees over
 * tokens down to characters, until none gains. The last pass lowers characters, so that inputs with
 * one cause tend to end as one text. */
#include "harness/fuzz/deviation/reduce.h"

#include <ctype.h>

enum {
    LONGEST_WINDOW = 12, /* every run of up to so many tokens or characters is tried */
    MOST_FOR_PAIRS = 16, /* tokens */
    MOST_LOWERED = 48,   /* bytes of a token */
    MOST_TRIALS = 20000,
    MOST_PARSES = 3000,
    MOST_PROCESSES = 400,
    MOST_BYTES = 2 << 20 /* of all candidates together */
};

typedef struct reduction {
    pm_pool *pool;
    examiner *by;
    const reading *best;
    reduce_trial *trial;
    const void *goal;
    uint64_t last_parse;
    uint32_t trials;
    size_t bytes;
    bool has_gained;
} reduction;

static bool is_spent(const reduction *self) {
    return self->trials > MOST_TRIALS || self->bytes > MOST_BYTES ||
           self->by->parses > self->last_parse;
}

/* Shorter; or as long, and earlier in the order 0-9, a-z, A-Z and the rest. So reducing ends. */
static bool is_plainer(pm_source one, pm_source other) {
    if (one.length != other.length) {
        return one.length < other.length;
    }
    for (pm_offset at = 0; at < one.length; at++) {
        const int bytes[] = {(unsigned char)one.text[at], (unsigned char)other.text[at]};
        int ranks[2];
        for (int i = 0; i < 2; i++) {
            ranks[i] = bytes[i] + (isupper(bytes[i]) ? 256 : isalnum(bytes[i]) ? 0 : 512);
        }
        if (ranks[0] != ranks[1]) {
            return ranks[0] < ranks[1];
        }
    }
    return false;
}

static trial_outcome try_in(reduction *self, pm_source in, span hole, pm_source filler) {
    if (is_spent(self)) {
        return TRIAL_UNFIT;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    const reading *candidate =
        examiner_read(scratch, self->by, text_spliced(scratch, in, hole, filler));
    self->trials++;
    self->bytes += candidate->source.length;
    const trial_outcome outcome = is_plainer(candidate->source, self->best->source)
                                      ? self->trial(self->by, candidate, self->goal)
                                      : TRIAL_UNFIT;
    if (outcome == TRIAL_KEPT) {
        self->best = candidate;
        self->has_gained = true;
    } else {
        pm_pool_delete(scratch);
    }
    return outcome;
}

/* Blanks keep the new neighbours from running together. */
static trial_outcome try_tokens(reduction *self, span tokens, pm_source filler) {
    const pm_source text = self->best->source;
    const span hole = reading_bytes(self->best, tokens);
    const bool has_word_before =
        hole.start > 0 && isalnum((unsigned char)text.text[hole.start - 1]);
    const bool has_word_behind = isalnum((unsigned char)text.text[hole.end]) != 0;
    if (filler.length == 0) {
        return try_in(self, text, hole, text_of(" ", has_word_before && has_word_behind));
    }
    return try_in(
        self, text, hole,
        text_padded(self->pool, filler, has_word_before && isalnum((unsigned char)filler.text[0]),
                    has_word_behind && isalnum((unsigned char)filler.text[filler.length - 1])));
}

static bool simplify_branch(reduction *self, pm_node_index index) {
    const reading *text = self->best;
    const branch *outer = &text->branches[index];
    const pm_source filler = self->by->phrases[outer->symbol].filler;
    const span bytes = reading_bytes(text, outer->tokens);
    if (filler.text != NULL && filler.length <= bytes.end - bytes.start &&
        try_tokens(self, outer->tokens, filler) == TRIAL_KEPT) {
        return true;
    }
    uint32_t tried = 0;
    for (pm_node_index inner = index; inner-- > outer->first && tried < LONGEST_WINDOW;) {
        if (text->branches[inner].symbol != outer->symbol) {
            continue;
        }
        tried++;
        const span part = reading_bytes(text, text->branches[inner].tokens);
        if (try_tokens(self, outer->tokens,
                       text_of(text->source.text + part.start, part.end - part.start)) ==
            TRIAL_KEPT) {
            return true;
        }
        inner = text->branches[inner].first;
    }
    return false;
}

/* From the root down. */
static void simplify_branches(reduction *self) {
    for (uint32_t done = 0; done < self->best->branch_count && !is_spent(self);) {
        done += !simplify_branch(self, self->best->branch_count - 1 - done);
    }
}

/* In a valid text only the shortest valid removal counts. A longer one could skip a form that the
 * parser accepts, and land on another deviation. */
static bool remove_from(reduction *self, pm_token_index start, uint32_t least, uint32_t most) {
    const bool is_valid = self->best->is_valid;
    for (uint32_t count = least; count <= most && start + count <= self->best->token_count;
         count++) {
        const trial_outcome outcome =
            try_tokens(self, (span){start, start + count}, text_of("", 0));
        if (outcome == TRIAL_KEPT || (outcome == TRIAL_LOST && is_valid)) {
            return outcome == TRIAL_KEPT;
        }
    }
    return false;
}

static void remove_chunks(reduction *self) {
    for (uint32_t size = self->best->token_count / 2; size > LONGEST_WINDOW / 2; size /= 2) {
        for (pm_token_index start = 0;
             start + size <= self->best->token_count && !is_spent(self);) {
            const bool has_shrunk = remove_from(self, start, size, size + 3) ||
                                    remove_from(self, start + 1, size, size + 3);
            start += has_shrunk ? 0 : size;
        }
    }
}

static void remove_windows(reduction *self) {
    for (pm_token_index start = self->best->token_count; start-- > 0 && !is_spent(self);) {
        remove_from(self, start, 1, LONGEST_WINDOW);
    }
}

/* An invalid text has no tree to show which brackets belong together. */
static void remove_pairs(reduction *self) {
    const reading *text = self->best;
    const uint32_t count =
        text->is_valid || text->token_count > MOST_FOR_PAIRS ? 0 : text->token_count;
    for (pm_token_index last = count; last-- > 2 && self->best == text;) {
        const pm_source rest =
            text_spliced(self->pool, text->source, reading_token(text, last), text_of(" ", 1));
        for (pm_token_index first = 0; first + 1 < last && self->best == text; first++) {
            try_in(self, rest, reading_token(text, first), text_of(" ", 1));
            const span opening = {0, reading_token(text, first).end};
            if (self->best == text && first > 0) {
                try_in(self,
                       text_part(self->pool, text->source, (span){0, text->tokens->offsets[last]}),
                       opening, text_of("", 0));
            }
        }
    }
}

static void simplify_tokens(reduction *self) {
    for (pm_token_index token = 0; token <= self->best->token_count && !is_spent(self); token++) {
        const pm_source filler = self->by->phrases[self->best->tokens->kinds[token]].filler;
        if (filler.text != NULL && token < self->best->token_count &&
            filler.length <= self->best->tokens->lengths[token]) {
            try_tokens(self, (span){token, token + 1}, filler);
        }
        const span gap = reading_gap(self->best, PM_MIN(token, self->best->token_count));
        if (gap.end > gap.start &&
            try_in(self, self->best->source, gap, text_of("", 0)) != TRIAL_KEPT) {
            try_in(self, self->best->source, gap, text_of(" ", 1));
        }
    }
}

/* A class token, a malformed one, or what is skipped. */
static span free_text_at(const reduction *self, pm_offset at) {
    const reading *text = self->best;
    const pm_token_index token = reading_token_at(text, at);
    if (at < text->tokens->offsets[token]) {
        return reading_gap(text, token);
    }
    const bool is_fixed =
        self->by->grammar->symbols.items[text->tokens->kinds[token]].spelling != NULL;
    return is_fixed ? (span){at, at} : reading_token(text, token);
}

static bool remove_characters_at(reduction *self, pm_offset at) {
    const pm_source text = self->best->source;
    const span loose = free_text_at(self, at);
    for (uint32_t size = (loose.end - at) / 2; size > LONGEST_WINDOW; size /= 2) {
        pm_offset end = at + size;
        while ((text.text[end] & 0xC0) == 0x80) {
            end++;
        }
        if (try_in(self, text, (span){at, end}, text_of("", 0)) == TRIAL_KEPT) {
            return true;
        }
    }
    pm_offset end = at;
    for (uint32_t count = 0; count < LONGEST_WINDOW && end < loose.end; count++) {
        end = text_next(text, end);
        if (try_in(self, text, (span){at, end}, text_of("", 0)) == TRIAL_KEPT) {
            return true;
        }
    }
    return false;
}

/* Only where many characters would do: `\/` is not a plainer form of `\b`. */
static void lower_character_at(reduction *self, pm_offset at) {
    static const char *const plain[] = {"0", "1", "2", "3", "4", "5", "6",    "7", "8", "9", "a",
                                        "b", "c", "d", "e", "f", "x", "\001", "é", "€", "😀"};
    const token_places *places = &self->by->places;
    const pm_source text = self->best->source;
    const span loose = free_text_at(self, at);
    const span character = {at, text_next(text, at)};
    if (loose.end == loose.start || loose.end - loose.start > MOST_LOWERED) {
        return;
    }
    pm_dfa_state_id state = places->root;
    for (pm_offset before = loose.start; before < at; before++) {
        state = place_after(places, state, text.text[before]);
    }
    const bool is_wide =
        place_has_wide_edge(places, state, text.text[at]) || !isascii(text.text[at]);
    for (size_t i = 0; i < PM_COUNT_OF(plain) && is_wide; i++) {
        if (try_in(self, text, character, text_of(plain[i], strlen(plain[i]))) == TRIAL_KEPT) {
            return;
        }
    }
    const char lower[] = {(char)tolower((unsigned char)text.text[at]), '\0'};
    if (lower[0] != text.text[at]) {
        try_in(self, text, character, text_of(lower, 1));
    }
}

static void simplify_characters(reduction *self) {
    for (pm_offset at = 0; at < self->best->source.length && !is_spent(self);) {
        at = remove_characters_at(self, at) ? at : text_next(self->best->source, at);
    }
    for (pm_offset at = 0; at < self->best->source.length && !is_spent(self);
         at = text_next(self->best->source, at)) {
        lower_character_at(self, at);
    }
}

const reading *reduce(pm_pool *pool, examiner *self, const reading *text, reduce_trial *trial,
                      const void *goal) {
    static void (*const passes[])(reduction *) = {remove_chunks,   simplify_branches,
                                                  remove_windows,  remove_pairs,
                                                  simplify_tokens, simplify_characters};
    const session_backend *parser = self->task->parser;
    const bool is_slow = parser->command != NULL || parser->isolation != NULL;
    reduction work = {pool,
                      self,
                      text,
                      trial,
                      goal,
                      self->parses + (is_slow ? MOST_PROCESSES : MOST_PARSES),
                      .has_gained = true};
    while (work.has_gained && !is_spent(&work)) {
        work.has_gained = false;
        for (size_t i = 0; i < PM_COUNT_OF(passes); i++) {
            passes[i](&work);
        }
    }
    return work.best;
}
