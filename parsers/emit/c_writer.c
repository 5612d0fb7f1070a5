#include "emit/c_writer.h"

#include <stdio.h>

enum {
    INDENT = 4,
    LINE_WIDTH = 100
};

static const char *type_for(uint64_t largest) {
    return largest <= UINT8_MAX    ? "uint8_t"
           : largest <= UINT16_MAX ? "uint16_t"
           : largest <= UINT32_MAX ? "uint32_t"
                                   : "uint64_t";
}

uint32_t pm_c_size_for(uint64_t largest) {
    return largest <= UINT8_MAX ? 1 : largest <= UINT16_MAX ? 2 : largest <= UINT32_MAX ? 4 : 8;
}

size_t pm_c_add_array(pm_text *out, const char *type, const char *name, const uint32_t *values,
                      size_t count) {
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = PM_MAX(largest, values[i]);
    }
    pm_text_format(out, "static const %s %s[] = {", type != NULL ? type : type_for(largest), name);
    size_t column = LINE_WIDTH;
    for (size_t i = 0; i < PM_MAX(count, 1); i++) {
        char number[16];
        const size_t width =
            (size_t)snprintf(number, sizeof number, " %u,", count > 0 ? values[i] : 0);
        if (column + width > LINE_WIDTH) {
            pm_text_add(out, "\n   ");
            column = INDENT - 1;
        }
        pm_text_add_bytes(out, number, width);
        column += width;
    }
    pm_text_add(out, "\n};\n");
    return count * pm_c_size_for(largest);
}

void pm_c_add_string(pm_text *out, const char *bytes, size_t length) {
    pm_text_add_char(out, '"');
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)bytes[i];
        if (byte == '\n') {
            pm_text_add(out, "\\n");
        } else if (byte < ' ' || byte >= 0x7F) {
            pm_text_format(out, "\\%03o", byte);
        } else {
            const bool makes_trigraph = byte == '?' && i > 0 && bytes[i - 1] == '?';
            pm_text_add(out, byte == '"' || byte == '\\' || makes_trigraph ? "\\" : "");
            pm_text_add_char(out, bytes[i]);
        }
    }
    pm_text_add_char(out, '"');
}

/* Two characters that would close the comment, open another, or begin a trigraph. */
static bool must_be_parted(char before, char character) {
    return (before == '*' && character == '/') || (before == '/' && character == '*') ||
           (before == '?' && character == '?');
}

void pm_c_add_comment(pm_text *out, uint32_t depth, const char *text) {
    size_t line_start = out->length;
    pm_text_add_repeated(out, ' ', depth * INDENT);
    pm_text_add(out, "/*");
    for (bool must_break = false; *text != '\0';) {
        const size_t length = strcspn(text, " \n");
        const size_t column = out->length - line_start;
        if (must_break || (column + length + 4 > LINE_WIDTH && column > depth * INDENT + 2)) {
            pm_text_add_char(out, '\n');
            line_start = out->length;
            pm_text_add_repeated(out, ' ', depth * INDENT);
            pm_text_add(out, " *");
        }
        pm_text_add_char(out, ' ');
        for (size_t i = 0; i < length; i++) {
            pm_text_add(out, i > 0 && must_be_parted(text[i - 1], text[i]) ? "\\" : "");
            pm_text_add_bytes(out, (unsigned char)text[i] < ' ' ? " " : &text[i], 1);
        }
        must_break = text[length] == '\n';
        text += length + (text[length] != '\0');
    }
    pm_text_add(out, " */\n");
}

void pm_c_add_line(pm_text *out, uint32_t depth, const char *format, ...) {
    pm_text_add_repeated(out, ' ', depth * INDENT);
    va_list values;
    va_start(values, format);
    pm_text_vformat(out, format, values);
    va_end(values);
    pm_text_add_char(out, '\n');
}
