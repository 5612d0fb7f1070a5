/* Edits of whole tokens. Most break the input, and so reach the handling of errors. */
#include "mutation.h"

/* Half of the edits go where a broken input first goes wrong, and so may repair it. */
static pm_token_index any_token(mutation *self) {
    const parsed_input *input = self->input;
    return input->first_error != PM_NO_TOKEN && below(self, 2) == 0
               ? input->first_error
               : below(self, self->live_tokens);
}

static bool put_token(mutation *self, uint32_t removed) {
    const pm_token_index token = any_token(self);
    copy(self, 0, start_of(self->input, token));
    draft_add_token(&self->out, (pm_token_kind)below(self, fuzz_syntax.terminal_count),
                    &self->random);
    return copy_rest(self, start_of(self->input, token + removed));
}

bool insert_token(mutation *self) {
    return put_token(self, 0);
}

bool replace_token(mutation *self) {
    return put_token(self, 1);
}

bool delete_tokens(mutation *self) {
    const pm_token_index token = any_token(self);
    copy(self, 0, start_of(self->input, token));
    return copy_rest(self, start_of(self->input, token + 1 + (below(self, 8) >> below(self, 4))));
}

bool swap_tokens(mutation *self) {
    const pm_token_index token = any_token(self);
    const parsed_input *input = self->input;
    copy(self, 0, start_of(input, token));
    copy(self, start_of(input, token + 1), start_of(input, token + 2));
    copy(self, start_of(input, token), start_of(input, token + 1));
    return copy_rest(self, start_of(input, token + 2));
}

bool repeat_tokens(mutation *self) {
    const pm_token_index token = any_token(self);
    const pm_offset start = start_of(self->input, token);
    const pm_offset end = start_of(self->input, token + 1 + below(self, 4));
    const uint32_t copies = extra_copies(self, end - start);
    copy(self, 0, start);
    add_copies(self, start, end, copies);
    return copies > 0 && end > start && copy_rest(self, start);
}

/* The input up to a token, then the donor from one on; or nothing, which cuts the input short. */
bool change_tail(mutation *self) {
    const parsed_input *donor = self->donor;
    const pm_offset tail = start_of(donor, below(self, donor->scan.tokens.count * 3 / 2));
    copy(self, 0, start_of(self->input, any_token(self)));
    draft_add(&self->out, donor->text + tail, donor->length - tail);
    return true;
}

/* A token takes the text of another of its kind, so that a use meets a declaration. */
bool reuse_name(mutation *self) {
    const pm_tokens *tokens = &self->input->scan.tokens;
    const pm_token_index token = any_class_token(self, 0, self->live_tokens);
    for (int attempt = 0; attempt < 8 && token != PM_NO_TOKEN; attempt++) {
        const pm_token_index other = any_class_token(self, 0, tokens->count);
        const char *text = self->input->text + tokens->offsets[other];
        if (tokens->kinds[other] == tokens->kinds[token] &&
            (tokens->lengths[other] != tokens->lengths[token] ||
             memcmp(text, self->input->text + tokens->offsets[token], tokens->lengths[token]) !=
                 0)) {
            copy(self, 0, tokens->offsets[token]);
            draft_add(&self->out, text, tokens->lengths[other]);
            return copy_rest(self, tokens->offsets[token] + tokens->lengths[token]);
        }
    }
    return false;
}
