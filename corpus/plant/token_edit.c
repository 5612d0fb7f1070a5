#include "corpus/plant/token_edit.h"

#include "corpus/plant/mistake.h"

#include <assert.h>
#include <ctype.h>

static bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

static bool is_line_end(char character) {
    return character == '\n' || character == '\r';
}

/* The text's two ends count as line ends. */
static char byte_before(const token_editor *self, pm_offset offset) {
    return (char)(offset == 0 ? '\n' : self->file->source.text[offset - 1]);
}

static char byte_at(const token_editor *self, pm_offset offset) {
    return (char)(offset == self->file->source.length ? '\n' : self->file->source.text[offset]);
}

static const char *separator(const token_editor *self, char left, char right) {
    if (is_blank(left) || is_line_end(left) || is_blank(right) || is_line_end(right)) {
        return "";
    }
    return self->spaced || (is_word_character(left) && is_word_character(right)) ? " " : "";
}

static text_edit replace_bytes(const token_editor *self, pm_offset start, pm_offset end,
                               const char *text) {
    const char before = byte_before(self, start);
    const char after = byte_at(self, end);
    if (*text == '\0') {
        return (text_edit){start, end, separator(self, before, after)};
    }
    return (text_edit){start, end,
                       pm_format(self->pool, "%s%s%s", separator(self, before, *text), text,
                                 separator(self, text[strlen(text) - 1], after))};
}

text_edit token_edit_delete(const token_editor *self, pm_token_index token) {
    const pm_offset start = file_token_start(self->file, token);
    const pm_offset end = file_token_end(self->file, token);
    pm_offset wide_start = start;
    pm_offset wide_end = end;
    while (is_blank(byte_before(self, wide_start))) {
        wide_start--;
    }
    while (is_blank(byte_at(self, wide_end))) {
        wide_end++;
    }
    const bool opens_line = is_line_end(byte_before(self, wide_start));
    const bool ends_line = is_line_end(byte_at(self, wide_end));
    if (opens_line && ends_line) {
        const bool has_line_feed = self->file->source.text[wide_end] == '\n';
        return replace_bytes(self, wide_start, wide_end + has_line_feed, "");
    }
    if (ends_line) {
        return replace_bytes(self, wide_start, wide_end, "");
    }
    return replace_bytes(self, start, opens_line || wide_start < start ? wide_end : end, "");
}

text_edit token_edit_insert(const token_editor *self, pm_token_index token, const char *text,
                            bool trailing) {
    const bool follows = token > 0 && (trailing || token == file_end(self->file));
    const pm_offset offset =
        follows ? file_gap_start(self->file, token) : file_token_start(self->file, token);
    return replace_bytes(self, offset, offset, text);
}

text_edit token_edit_replace(const token_editor *self, pm_token_index token, const char *text) {
    return replace_bytes(self, file_token_start(self->file, token),
                         file_token_end(self->file, token), text);
}

text_edit token_edit_swap(const token_editor *self, pm_token_index token) {
    const scanned_file *file = self->file;
    const pm_offset gap_start = file_token_end(file, token);
    const pm_offset gap_end = file_token_start(file, token + 1);
    const char *gap =
        gap_end > gap_start
            ? pm_copy_string(self->pool, file->source.text + gap_start, gap_end - gap_start)
            : separator(self, byte_before(self, file_token_end(file, token + 1)),
                        byte_at(self, file_token_start(file, token)));
    return replace_bytes(self, file_token_start(file, token), file_token_end(file, token + 1),
                         pm_format(self->pool, "%s%s%s",
                                   file_token_text(self->pool, file, token + 1), gap,
                                   file_token_text(self->pool, file, token)));
}

text_edit token_edit_truncate(const token_editor *self, pm_token_index token) {
    return (text_edit){file_gap_start(self->file, token), self->file->source.length, ""};
}

const char *misspell(pm_pool *pool, const char *word, pm_random *random) {
    const uint32_t length = (uint32_t)strlen(word);
    const uint32_t at = pm_random_below(random, length);
    char *typed = pm_copy_string(pool, word, length);
    switch (pm_random_below(random, 5)) {
    case 0:
        return pm_format(pool, "%.*s%s", (int)at, word, word + at + 1);
    case 1:
        return pm_format(pool, "%.*s%s", (int)at + 1, word, word + at);
    case 2:
        typed[at] = (char)('a' + pm_random_below(random, 26));
        return typed;
    case 3: {
        const uint32_t other = at + 1 < length ? at + 1 : at - 1;
        typed[at] = word[other];
        typed[other] = word[at];
        return typed;
    }
    default: {
        const unsigned char first = (unsigned char)word[0];
        typed[0] = (char)(islower(first) ? toupper(first) : tolower(first));
        return typed;
    }
    }
}

pm_source source_edited(pm_pool *pool, const pm_source *source, const text_edit *edits,
                        uint32_t count) {
    pm_text text = pm_text_new(pool);
    pm_offset copied = 0;
    for (uint32_t i = 0; i < count; i++) {
        assert(copied <= edits[i].start && edits[i].start <= edits[i].end);
        pm_text_add_bytes(&text, source->text + copied, edits[i].start - copied);
        pm_text_add(&text, edits[i].text);
        copied = edits[i].end;
    }
    pm_text_add_bytes(&text, source->text + copied, source->length - copied);
    pm_source edited = *source;
    edited.text = text.data;
    edited.length = (uint32_t)text.length;
    return edited;
}
