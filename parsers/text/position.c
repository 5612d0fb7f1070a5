#include "text/position.h"

#include "runtime/common/utf8.h"

enum {
    SHOWN_BEFORE = 70,
    SHOWN_AFTER = 40
};

static bool is_line_end(char character) {
    return character == '\n' || character == '\r';
}

pm_position pm_locator_find(pm_locator *self, pm_offset offset) {
    const pm_source *source = self->source;
    offset = PM_MIN(offset, source->length);
    if (offset < self->offset) {
        const pm_locator from_line = {source, self->line_start, self->line_start,
                                      self->lines_passed, 0};
        *self = offset >= self->line_start ? from_line : (pm_locator){.source = source};
    }
    while (self->offset < offset) {
        const char *at = source->text + self->offset;
        uint32_t code_point = 0;
        self->offset += pm_utf8_decode(at, source->length - self->offset, &code_point);
        self->columns_passed++;
        if (at[0] == '\n' || (at[0] == '\r' && at[1] != '\n')) {
            self->lines_passed++;
            self->columns_passed = 0;
            self->line_start = self->offset;
        }
    }
    return (pm_position){self->lines_passed + 1, self->columns_passed + 1};
}

pm_position pm_source_position(const pm_source *source, pm_offset offset) {
    return pm_locator_find(&(pm_locator){.source = source}, offset);
}

static bool is_within(uint32_t code_point, const uint32_t (*ranges)[2], size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (code_point >= ranges[i][0] && code_point <= ranges[i][1]) {
            return true;
        }
    }
    return false;
}

/* Terminal cells. wcwidth would need a locale, which a library cannot count on. */
static uint32_t cell_width(uint32_t code_point) {
    static const uint32_t combining[][2] = {{0x300, 0x36F}, {0x20D0, 0x20FF}, {0xFE00, 0xFE0F}};
    static const uint32_t wide[][2] = {{0x1100, 0x115F}, {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},
                                       {0xF900, 0xFAFF}, {0xFE30, 0xFE6F},   {0xFF00, 0xFF60},
                                       {0xFFE0, 0xFFE6}, {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}};
    if (is_within(code_point, combining, PM_COUNT_OF(combining))) {
        return 0;
    }
    return is_within(code_point, wide, PM_COUNT_OF(wide)) ? 2 : 1;
}

/* Controls, invisible characters and those that reorder a line are shown as U+FFFD. */
static uint32_t visible(uint32_t code_point) {
    static const uint32_t hidden[][2] = {{0, 8},           {10, 0x1F},
                                         {0x7F, 0x9F},     {0x200B, 0x200F},
                                         {0x2028, 0x202E}, {0x2060, 0x2069},
                                         {0xFEFF, 0xFEFF}, {PM_MALFORMED_BYTE, PM_MALFORMED_BYTE}};
    return is_within(code_point, hidden, PM_COUNT_OF(hidden)) ? 0xFFFD : code_point;
}

static pm_offset excerpt_start(const pm_source *source, pm_offset offset) {
    pm_offset start = offset;
    for (uint32_t shown = 0; shown < SHOWN_BEFORE; shown++) {
        if (start == 0 || is_line_end(source->text[start - 1])) {
            break;
        }
        start--;
        for (uint32_t more = 1;
             more < PM_UTF8_MAX_BYTES && start > 0 && (source->text[start] & 0xC0) == 0x80 &&
             (source->text[start - 1] & 0x80) != 0;
             more++) {
            start--;
        }
    }
    return start;
}

void pm_source_add_excerpt(const pm_source *source, pm_offset offset, pm_text *out) {
    offset = PM_MIN(offset, source->length);
    char caret[3 + SHOWN_BEFORE * PM_UTF8_MAX_BYTES * 2];
    size_t caret_length = 0;
    pm_offset at = excerpt_start(source, offset);
    if (at > 0 && !is_line_end(source->text[at - 1])) {
        pm_text_add(out, "...");
        memset(caret, ' ', caret_length = 3);
    }
    uint32_t shown_after = 0;
    while (at < source->length && !is_line_end(source->text[at]) && shown_after < SHOWN_AFTER) {
        uint32_t code_point = 0;
        const uint32_t size = pm_utf8_decode(source->text + at, source->length - at, &code_point);
        code_point = visible(code_point);
        pm_text_add_code_point(out, code_point);
        if (at < offset) {
            memset(caret + caret_length, code_point == '\t' ? '\t' : ' ', cell_width(code_point));
            caret_length += cell_width(code_point);
        }
        at += size;
        /* A line that began in view may use the room that is left. */
        shown_after += at > offset && caret_length + (at - offset) > SHOWN_BEFORE;
    }
    pm_text_add(out, at < source->length && !is_line_end(source->text[at]) ? "...\n" : "\n");
    pm_text_add_bytes(out, caret, caret_length);
    pm_text_add(out, "^\n");
}
