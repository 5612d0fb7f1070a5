#include "reports/render/escape.h"

#include "runtime/common/utf8.h"

/* What a format writes for an ASCII character, or NULL for the character itself. */
typedef const char *ascii_escape(char character);

static bool is_invisible(uint32_t code_point) {
    return code_point < 0x20 || (code_point >= 0x7F && code_point <= 0x9F) ||
           (code_point >= 0x2028 && code_point <= 0x202E) ||
           (code_point >= 0x2066 && code_point <= 0x2069);
}

static void add_ascii(pm_text *out, char character, ascii_escape *escape) {
    const char *replacement = escape(character);
    if (replacement != NULL) {
        pm_text_add(out, replacement);
    } else {
        pm_text_add_char(out, character);
    }
}

static void add_escaped(pm_text *out, const char *text, ascii_escape *escape) {
    const char *const end = text + strlen(text);
    while (text < end) {
        uint32_t code_point = 0;
        const uint32_t length = pm_utf8_decode(text, (size_t)(end - text), &code_point);
        const bool has_own_form = code_point < 0x80 && escape(*text) != NULL;
        if (!has_own_form && (code_point == PM_MALFORMED_BYTE || is_invisible(code_point))) {
            add_ascii(out, '\\', escape);
            pm_text_format(out, length == 1 ? "x%02X" : "u%04X",
                           length == 1 ? (unsigned char)*text : code_point);
        } else if (length == 1) {
            add_ascii(out, *text, escape);
        } else {
            pm_text_add_bytes(out, text, length);
        }
        text += length;
    }
}

static const char *in_terminal(char character) {
    return character == '\n' ? "\\n" : character == '\t' ? "\\t" : NULL;
}

void escape_terminal(pm_text *out, const char *text) {
    add_escaped(out, text, in_terminal);
}

static const char *in_terminal_lines(char character) {
    return character == '\n' ? "\n" : character == '\t' ? "\t" : NULL;
}

void escape_terminal_lines(pm_text *out, const char *text) {
    add_escaped(out, text, in_terminal_lines);
}

static const char *in_html(char character) {
    static const char *const forms[128] = {
        ['&'] = "&amp;",  ['<'] = "&lt;", ['>'] = "&gt;", ['"'] = "&quot;",
        ['\''] = "&#39;", ['\n'] = "\n",  ['\t'] = "\t"};
    return forms[(unsigned char)character];
}

void escape_html(pm_text *out, const char *text) {
    add_escaped(out, text, in_html);
}

static const char *in_csv(char character) {
    static const char *const forms[128] = {['"'] = "\"\"", ['\n'] = "\n", ['\t'] = "\t"};
    return forms[(unsigned char)character];
}

void escape_csv(pm_text *out, const char *text) {
    const char first = text[strspn(text, " ")];
    const bool is_formula = first != '\0' && strchr("=+-@\t\n", first) != NULL;
    /* Some spreadsheets split at semicolons and tabs. */
    const char *quote = is_formula || strpbrk(text, "\",;\t\n") != NULL ? "\"" : "";
    pm_text_format(out, "%s%s", quote, is_formula ? "'" : "");
    add_escaped(out, text, in_csv);
    pm_text_add(out, quote);
}

static const char *in_markdown(char character) {
    static const char *const forms[128] = {
        ['\\'] = "\\\\", ['`'] = "\\`",  ['*'] = "\\*",   ['_'] = "\\_",   ['['] = "\\[",
        [']'] = "\\]",   ['|'] = "\\|",  ['~'] = "\\~",   ['#'] = "\\#",   ['$'] = "\\$",
        ['<'] = "&lt;",  ['>'] = "&gt;", ['&'] = "&amp;", ['\n'] = "<br>", ['\t'] = " "};
    return forms[(unsigned char)character];
}

void escape_markdown(pm_text *out, const char *text) {
    add_escaped(out, text, in_markdown);
}

static const char *in_latex(char character) {
    static const char *const forms[128] = {
        ['\\'] = "\\textbackslash{}",
        ['~'] = "\\textasciitilde{}",
        ['^'] = "\\textasciicircum{}",
        ['<'] = "\\textless{}",
        ['>'] = "\\textgreater{}",
        ['|'] = "\\textbar{}",
        ['{'] = "\\{",
        ['}'] = "\\}",
        ['#'] = "\\#",
        ['$'] = "\\$",
        ['%'] = "\\%",
        ['&'] = "\\&",
        ['_'] = "\\_",
        /* At the start of a row, these would be arguments of the rule or line break before it. */
        ['['] = "{[}",
        ['*'] = "{*}",
        ['\n'] = " ",
        ['\t'] = " "};
    return forms[(unsigned char)character];
}

void escape_latex(pm_text *out, const char *text) {
    add_escaped(out, text, in_latex);
}

void escape_html_between(pm_text *out, const char *open, const char *text, const char *close) {
    pm_text_add(out, open);
    escape_html(out, text);
    pm_text_add(out, close);
}

void escape_labelled_line(pm_text *out, const char *label, const char *text) {
    pm_text_add(out, label);
    escape_terminal(out, text);
    pm_text_add_char(out, '\n');
}
