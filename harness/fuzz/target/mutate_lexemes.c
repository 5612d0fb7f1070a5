/* Mutations within one token, comment or run of blanks. The scanner's automaton says what may stand
 * there, so these reach the escapes, exponents and prefixes of any language. */
#include "lexeme.h"
#include "mutation.h"

#include <ctype.h>

enum {
    LONGEST_WALK = 8
};

typedef struct span {
    pm_offset start;
    pm_offset end;
} span;

static span span_of(const mutation *self, pm_token_index token) {
    const pm_tokens *tokens = &self->input->scan.tokens;
    return (span){tokens->offsets[token], tokens->offsets[token] + tokens->lengths[token]};
}

/* Names outnumber all else and have the least to explore, so every kind gets a like chance. */
static pm_token_index any_token_by_kind(mutation *self) {
    const pm_token_kind *kinds = self->input->scan.tokens.kinds;
    const uint64_t salt = pm_random_next(&self->random);
    pm_token_index best = any_class_token(self, 0, self->live_tokens);
    for (int i = 0; i < 6 && best != PM_NO_TOKEN; i++) {
        const pm_token_index other = any_class_token(self, 0, self->live_tokens);
        if (pm_random_next(&(pm_random){salt + kinds[other]}) >
            pm_random_next(&(pm_random){salt + kinds[best]})) {
            best = other;
        }
    }
    return best;
}

/* Copies the input up to a place within the token, and wanders on from there. */
static lexeme_state branch_off(mutation *self, span old, pm_offset *place) {
    const char *text = self->input->text + old.start;
    const uint32_t kept = below(self, old.end - old.start + 1);
    *place = old.start + kept;
    copy(self, 0, *place);
    const lexeme_state state = lexeme_after(lexeme_start(text, old.end - old.start), text, kept);
    return lexeme_wander(&self->out, state, 1 + (below(self, LONGEST_WALK) >> below(self, 2)),
                         &self->random);
}

/* The token keeps its kind, and its own ending where that still fits. */
bool respell_token(mutation *self) {
    const pm_token_index token = any_token_by_kind(self);
    for (int attempt = 0; attempt < 4 && token != PM_NO_TOKEN; attempt++) {
        const pm_token_kind kind = self->input->scan.tokens.kinds[token];
        const span old = span_of(self, token);
        pm_offset place = 0;
        self->out.length = 0;
        const lexeme_state state = branch_off(self, old, &place);
        place += below(self, 2) == 0 ? 0 : below(self, old.end - place + 1);
        if (lexeme_kind(lexeme_after(state, self->input->text + place, old.end - place)) == kind) {
            return copy_rest(self, place);
        }
        if (lexeme_kind(lexeme_finish(&self->out, state, &self->random)) == kind) {
            return copy_rest(self, old.end);
        }
    }
    return false;
}

/* A token that is right up to some point, where any byte follows, or its old ending, or nothing. */
bool misspell_token(mutation *self) {
    const pm_token_index token = any_token_by_kind(self);
    if (token == PM_NO_TOKEN) {
        return false;
    }
    const span old = span_of(self, token);
    pm_offset place = 0;
    branch_off(self, old, &place);
    const uint32_t way = below(self, 8);
    const char byte = (char)below(self, way == 1 ? 256 : 128);
    draft_add(&self->out, &byte, way >= 1 && way <= 3);
    return way == 0 || copy_rest(self, way == 7 ? old.end : place);
}

/* Something that yields no token, if that can be found: a comment, blanks, or a lexical error. */
bool insert_lexeme(mutation *self) {
    const pm_offset place = start_of(self->input, below(self, self->live_tokens));
    copy(self, 0, place);
    for (int attempt = 0; attempt < 16 && fuzz_automaton.start_count > 0; attempt++) {
        self->out.length = self->out.has_overflowed ? 0 : place;
        const uint32_t mode = below(self, 2) == 0 ? 0 : below(self, fuzz_automaton.start_count);
        const lexeme_state state = lexeme_wander(&self->out, fuzz_automaton.starts[mode],
                                                 1 + below(self, LONGEST_WALK), &self->random);
        if (lexeme_kind(lexeme_finish(&self->out, state, &self->random)) == 0) {
            break;
        }
    }
    return self->out.length > place && copy_rest(self, place);
}

/* Repeats a few bytes of a token or of the gap behind one: a long name, or many lines. */
bool stretch_lexeme(mutation *self) {
    const bool is_gap = below(self, 3) == 0;
    const pm_token_index token = is_gap ? below(self, self->live_tokens) : any_token_by_kind(self);
    if (token == PM_NO_TOKEN) {
        return false;
    }
    span old = span_of(self, token);
    old = is_gap ? (span){old.end, start_of(self->input, token + 1)} : old;
    const pm_offset start = old.start + below(self, old.end - old.start);
    const uint32_t wanted = 1 + (below(self, 4) >> below(self, 3));
    const uint32_t length = wanted < old.end - start ? wanted : old.end - start;
    const bool adds_lines = is_gap && (length == 0 || below(self, 2) == 0);
    copy(self, 0, start);
    for (uint32_t i = extra_copies(self, adds_lines ? 1 : length); i > 0; i--) {
        draft_add(&self->out, adds_lines ? "\n" : self->input->text + start,
                  adds_lines ? 1 : length);
    }
    return self->out.length > start && copy_rest(self, start);
}

/* Replaces a run of digits by a number at the edge of a machine's types. */
bool round_number(mutation *self) {
    static const char *const numbers[] = {"0",
                                          "1",
                                          "2",
                                          "00",
                                          "31",
                                          "32",
                                          "63",
                                          "64",
                                          "127",
                                          "128",
                                          "129",
                                          "255",
                                          "256",
                                          "308",
                                          "309",
                                          "999",
                                          "32767",
                                          "32768",
                                          "65535",
                                          "65536",
                                          "65537",
                                          "16777216",
                                          "2147483647",
                                          "2147483648",
                                          "4294967295",
                                          "4294967296",
                                          "9007199254740993",
                                          "9223372036854775807",
                                          "9223372036854775808",
                                          "18446744073709551615",
                                          "18446744073709551616"};
    const parsed_input *input = self->input;
    const pm_offset live = start_of(input, self->live_tokens);
    pm_offset start = below(self, live);
    for (uint32_t tried = 0; !isdigit((unsigned char)input->text[start]); tried++) {
        if (tried >= live) {
            return false;
        }
        start = (start + 1) % live;
    }
    while (start > 0 && isdigit((unsigned char)input->text[start - 1])) {
        start--;
    }
    const uint32_t count = sizeof numbers / sizeof *numbers;
    const char *number = numbers[below(self, below(self, 4) == 0 ? 3 : count)];
    copy(self, 0, start);
    draft_add(&self->out, number, strlen(number));
    return copy_rest(self, start + (pm_offset)strspn(input->text + start, "0123456789"));
}
