#include "mutation.h"

#include "lexeme.h"

#include <stdio.h>

static bool some_subject_recovers(void) {
    const target *fuzzed = the_target();
    for (subject_index i = 0; i < fuzzed->subject_count; i++) {
        if (has_trait(&fuzzed->subjects[i], PM_RECOVERS)) {
            return true;
        }
    }
    return fuzzed->subject_count == 0;
}

void mutation_take_input(mutation *self, const parsed_input *input) {
    self->input = input;
    self->live_tokens = input->scan.tokens.count;
    self->live_subtrees = input->subtree_count;
    if (input->first_error != PM_NO_TOKEN && !some_subject_recovers() && below(self, 8) > 0) {
        self->live_tokens = input->first_error + 1;
        const pm_offset end = start_of(input, input->first_error);
        while (self->live_subtrees > 0 && input->subtrees[self->live_subtrees - 1].end > end) {
            self->live_subtrees--;
        }
    }
}

pm_token_index any_class_token(mutation *self, pm_token_index first, pm_token_index end) {
    const pm_tokens *tokens = &self->input->scan.tokens;
    const char *const *spellings = the_target()->scanner->vocabulary->spellings;
    const uint32_t count = end - first;
    const uint32_t shift = below(self, count);
    for (uint32_t i = 0; i < count; i++) {
        const pm_token_index token = first + (shift + i) % count;
        if (tokens->lengths[token] > 0 && spellings[tokens->kinds[token]] == NULL) {
            return token;
        }
    }
    return PM_NO_TOKEN;
}

uint32_t extra_copies(mutation *self, uint32_t bytes) {
    static const uint32_t limits[] = {8,    10,   16,   20,    32,    50,   64,  100,
                                      128,  200,  250,  256,   256,   500,  512, 1000,
                                      1024, 2048, 4096, 10000, 32768, 65536};
    const size_t room =
        self->out.capacity > self->input->length ? self->out.capacity - self->input->length : 0;
    const uint32_t most = (uint32_t)(room / (bytes > 0 ? bytes : 1));
    uint32_t fitting = 0;
    while (fitting < sizeof limits / sizeof *limits && limits[fitting] < most) {
        fitting++;
    }
    const uint32_t way = below(self, 8);
    if (way == 0) {
        return most;
    }
    if (way == 1 || fitting == 0) {
        return most > 0 ? 1 + below(self, most < 4 ? most : 4) : 0;
    }
    /* Passing a high limit passes the lower ones too, so the higher of two is taken. */
    const uint32_t one = below(self, fitting);
    const uint32_t other = below(self, fitting);
    return limits[one > other ? one : other] + 1 - below(self, 4);
}

static pm_token_index token_from(const parsed_input *input, pm_offset offset) {
    pm_token_index token = 0;
    while (input->scan.tokens.offsets[token] < offset) {
        token++;
    }
    return token;
}

/* Where digits can stand in one of the piece's tokens without changing its kind; or 0. */
static pm_offset place_for_digits(mutation *self, pm_offset start, pm_offset end) {
    const parsed_input *input = self->input;
    const pm_token_index token =
        any_class_token(self, token_from(input, start), token_from(input, end));
    if (token == PM_NO_TOKEN) {
        return 0;
    }
    const pm_offset first = input->scan.tokens.offsets[token];
    const pm_offset last = first + input->scan.tokens.lengths[token];
    const lexeme_state before = lexeme_start(input->text + first, last - first);
    for (pm_offset place = last; last <= end && place > first && last - place < 4; place--) {
        const lexeme_state within =
            lexeme_after(lexeme_after(before, input->text + first, place - first), "12", 2);
        if (lexeme_kind(lexeme_after(within, input->text + place, last - place)) ==
            input->scan.tokens.kinds[token]) {
            return place;
        }
    }
    return 0;
}

void add_copies(mutation *self, pm_offset start, pm_offset end, uint32_t copies) {
    const pm_offset place = below(self, 2) == 0 ? place_for_digits(self, start, end) : 0;
    for (uint32_t i = 0; i < copies && !self->out.has_overflowed; i++) {
        if (place == 0) {
            copy(self, start, end);
            continue;
        }
        char digits[sizeof "4294967295"];
        const size_t length = (size_t)snprintf(digits, sizeof digits, "%u", i);
        if (self->out.length + length + (self->input->length - start) + (end - start) >
            self->out.capacity) {
            return; /* the digits were not planned for */
        }
        copy(self, start, place);
        draft_add(&self->out, digits, length);
        copy(self, place, end);
    }
}
