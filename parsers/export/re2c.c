/* The scanner for re2c. Text in memory ends in a NUL, so the end is tested only at a NUL. re2c
 * then refuses -b and -g, which the second form allows by taking any NUL for the end. */
#include "emit/c_writer.h"
#include "export/lexer_plan.h"
#include "export/writers.h"

static const char usage[] =
    "Zero a `lexer`. Point `text` and `cursor` at the input and `end` at the NUL behind it. "
    "next_token returns a "
    "token's code, and 0 at the end; its text runs from `token` to `cursor`.";

static const char declarations[] = "typedef struct lexer {\n"
                                   "    const unsigned char *text;\n"
                                   "    const unsigned char *end;\n"
                                   "    const unsigned char *token;\n"
                                   "    const unsigned char *cursor;\n";

static const char macros[] =
    "} lexer;\n\n"
    "#define TOKEN_TEXT ((const char *)token)\n"
    "#define TOKEN_LENGTH ((size_t)(cursor - token))\n"
    "#define MATCH_LENGTH ((size_t)(cursor - match))\n"
    "#define KEEP(length) (cursor = match + (length))\n"
    "#define GATHER (void)0\n"
    "#define ENTER(mode) goto mode\n"
    "#define LEAVE (void)0\n"
    "#define SKIP goto next\n\n"
    "#ifndef YIELD\n"
    "#define YIELD(code) return self->token = token, self->cursor = cursor, code\n"
    "#endif\n"
    "#ifndef LEXER_HEAD\n#define LEXER_HEAD int next_token(lexer *self)\n#endif\n\n";

static const char mode_macros[] = "#define MODES self->modes\n"
                                  "#define KEEP_OF_TOKEN(length) (cursor = token + (length))\n"
                                  "#define GO_ON goto go_on\n\n";

static const char settings[] = "/*!re2c\n"
                               "    re2c:define:YYCTYPE = \"unsigned char\";\n"
                               "    re2c:define:YYCURSOR = cursor;\n"
                               "    re2c:define:YYLIMIT = end;\n"
                               "    re2c:define:YYMARKER = marker;\n"
                               "    re2c:yyfill:enable = 0;\n"
                               "    re2c:empty-class = match-none;\n";

static void add_mode(const pm_lexer_mode *mode, bool ends_at_nul, pm_text *out) {
    pm_c_add_line(out, 1, "/*!re2c");
    for (uint32_t i = 0; i < mode->lines.count; i++) {
        pm_c_add_line(out, 2, "%s { %s }", mode->lines.items[i].regex, mode->lines.items[i].action);
    }
    pm_c_add_line(out, 2, "* { %s }", mode->otherwise);
    pm_c_add_line(out, 2, ends_at_nul ? "\"\\x00\" { KEEP(0); %s }" : "$ { %s }", mode->at_end);
    pm_c_add_line(out, 1, "*/");
}

static void add_starts(const pm_lexer_plan *plan, bool ends_at_nul, pm_text *out) {
    if (!plan->has_modes) {
        pm_text_add(out, "next:\n    token = match = cursor;\n");
    } else {
        pm_text_format(
            out, "next:\n    token = cursor;\n%s    match = cursor;\n    switch (START_INDEX) {\n",
            plan->has_pieces ? "go_on:\n" : "");
        for (uint32_t i = 1; i < plan->starts.count; i++) {
            pm_c_add_line(out, 1, "case %u: goto %s;", i, plan->starts.items[i].name);
        }
        pm_text_add(out, "    default: break;\n    }\n");
    }
    for (uint32_t i = 0; i < plan->starts.count; i++) {
        if (i > 0) {
            pm_text_format(out, "%s:\n", plan->starts.items[i].name);
        }
        add_mode(&plan->starts.items[i], ends_at_nul, out);
    }
}

static void write_scanner(pm_generator *generator, bool ends_at_nul, pm_export *result) {
    pm_text *out = &result->text;
    const pm_lexer_plan plan = pm_lexer_plan_of(
        generator, (pm_regex_syntax){" ", NULL, "multibyte", ends_at_nul}, &result->differences);
    if (plan.splits_greedily) {
        PM_PUSH(out->pool, &result->differences,
                "a token whose context varies in length as it does may end elsewhere");
    }
    pm_export_add_heading(generator, "The re2c scanner",
                          pm_format(out->pool, "%s%s", usage,
                                    ends_at_nul ? " A NUL within the input ends it too." : ""),
                          result);
    pm_lexer_plan_add_prelude(generator, &plan, out);
    pm_text_format(out, "%s%s%s%s", declarations,
                   plan.has_modes ? "    scanner_modes modes;\n" : "", macros,
                   plan.has_modes ? mode_macros : "");
    pm_text_format(out, "%s%s%s\n    multibyte = %s;\n*/\n\n", settings,
                   ends_at_nul ? "" : "    re2c:eof = 0;\n",
                   plan.has_contexts ? "    re2c:flags:tags = 1;\n" : "", plan.multibyte);
    pm_text_add(
        out, "LEXER_HEAD {\n"
             "    const unsigned char *const text = self->text;\n"
             "    const unsigned char *const end = self->end;\n"
             "    const unsigned char *cursor = self->cursor;\n"
             "    const unsigned char *token = cursor;\n"
             "    const unsigned char *marker = NULL;\n"
             "    const unsigned char *match = NULL;\n"
             "    size_t depth = 0;\n"
             "    size_t fills = 0;\n"
             "    (void)text, (void)end, (void)marker, (void)match, (void)depth, (void)fills;\n");
    if (plan.has_contexts) {
        pm_c_add_line(out, 1, "/*!stags:re2c format = \"const unsigned char *@@ = NULL; \"; */");
    }
    if (plan.text_start.lines.count > 0) {
        pm_text_add(out, "    if (cursor != text) {\n        SKIP;\n    }\n"
                         "    token = match = cursor;\n");
        add_mode(&plan.text_start, ends_at_nul, out);
    }
    add_starts(&plan, ends_at_nul, out);
    for (uint32_t i = 0; i < plan.delimited.count; i++) {
        pm_text_format(out, "%s:\n    match = cursor;\n", plan.delimited.items[i].name);
        add_mode(&plan.delimited.items[i], ends_at_nul, out);
    }
    pm_text_add(out, "}\n");
}

void pm_write_re2c(pm_generator *generator, pm_export *result) {
    write_scanner(generator, false, result);
}

void pm_write_re2c_sentinel(pm_generator *generator, pm_export *result) {
    write_scanner(generator, true, result);
}
