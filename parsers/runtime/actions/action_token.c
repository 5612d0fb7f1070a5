#include "runtime/actions/action_token.h"

#include "runtime/common/utf8.h"

void *pm_action_input_reserve(const pm_action_input *self, void *items, uint32_t *capacity,
                              size_t needed, size_t item_size) {
    void *grown = pm_reserve(&self->result->allocator, items, capacity, needed, item_size);
    self->result->out_of_memory |= grown == NULL;
    return grown;
}

static long long number_of(const char *text, uint32_t length) {
    if (length >= 4 && text[0] == '\'' && text[1] == '\\') {
        static const char escapes[] = "nrt0";
        const char *escape = (const char *)memchr(escapes, text[2], sizeof escapes - 1);
        return escape != NULL ? "\n\r\t"[escape - escapes] : text[2];
    }
    if (length >= 3 && text[0] == '\'') {
        uint32_t code_point = 0;
        pm_utf8_decode(text + 1, length - 1, &code_point);
        return code_point;
    }
    return strtoll(text, NULL, text[0] == '0' && (text[1] == 'x' || text[1] == 'X') ? 16 : 10);
}

pm_action_token pm_action_input_token(pm_action_input *self, pm_token_index next) {
    const pm_action_token none = {0, "", 0, 0, 0, 0};
    if (next == 0) {
        return none;
    }
    const pm_tokens *tokens = self->request->tokens;
    const uint32_t length = tokens->lengths[next - 1];
    const pm_offset offset = tokens->offsets[next - 1];
    char *text =
        pm_action_input_reserve(self, self->text, &self->text_capacity, (size_t)length + 1, 1);
    if (text == NULL) {
        return none;
    }
    self->text = memcpy(text, self->request->text + offset, length);
    text[length] = '\0';
    return (pm_action_token){tokens->kinds[next - 1], text, length, offset, number_of(text, length),
                             strtod(text, NULL)};
}
