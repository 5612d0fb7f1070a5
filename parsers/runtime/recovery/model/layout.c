#include "runtime/recovery/model/layout.h"

enum {
    TAB_WIDTH = 4,
    WIDEST_STEP = 8,
    HASHED_BYTES = 32
};

pm_indent pm_layout_indent(const pm_laid_out *file, pm_token_index token) {
    const pm_tokens *tokens = file->tokens;
    if (token + 1 >= tokens->count) {
        return 0;
    }
    const pm_offset gap = token == 0 ? 0 : tokens->offsets[token - 1] + tokens->lengths[token - 1];
    pm_offset at = tokens->offsets[token];
    while (at > gap && file->text[at - 1] != '\n' && file->text[at - 1] != '\r') {
        at--;
    }
    /* A line end may itself be a token, or the end of one. */
    if (at > 0 && file->text[at - 1] != '\n' && file->text[at - 1] != '\r') {
        return PM_SAME_LINE;
    }
    pm_indent indent = 0;
    for (; at < tokens->offsets[token] && (file->text[at] == ' ' || file->text[at] == '\t'); at++) {
        indent += file->text[at] == ' ' ? 1 : TAB_WIDTH - indent % TAB_WIDTH;
    }
    return indent;
}

pm_indent pm_layout_step(const pm_laid_out *file, pm_token_index first, pm_token_index end) {
    uint32_t seen[WIDEST_STEP + 1] = {0};
    pm_indent usual = TAB_WIDTH;
    pm_indent last = 0;
    for (pm_token_index token = first; token < end; token++) {
        const pm_indent indent = pm_layout_indent(file, token);
        if (indent == PM_SAME_LINE) {
            continue;
        }
        if (indent > last && indent - last <= WIDEST_STEP && ++seen[indent - last] > seen[usual]) {
            usual = indent - last;
        }
        last = indent;
    }
    return usual;
}

uint32_t pm_layout_word(const pm_laid_out *file, pm_token_index token) {
    const pm_tokens *tokens = file->tokens;
    if (file->vocabulary->spellings[tokens->kinds[token]] != NULL) {
        return 0;
    }
    uint32_t hash = tokens->lengths[token];
    for (uint32_t i = 0; i < tokens->lengths[token] && i < HASHED_BYTES; i++) {
        hash = pm_hash_step(hash, (unsigned char)file->text[tokens->offsets[token] + i]);
    }
    return hash | 1;
}
