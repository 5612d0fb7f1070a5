/* The scanner for flex. Only a context of varying length keeps it from flex's full tables. */
#include "export/lexer_plan.h"
#include "export/writers.h"

static const char usage[] = "yylex returns a token's code, and 0 at the end of the input. It links "
                            "with the exported parsers for Bison and byacc as it is.";

static const char declarations[] = "static size_t depth;\n"
                                   "static size_t fills;\n"
                                   "static size_t gathered;\n\n"
                                   "#define TOKEN_TEXT yytext\n"
                                   "#define TOKEN_LENGTH ((size_t)yyleng)\n"
                                   "#define MATCH_LENGTH (TOKEN_LENGTH - gathered)\n"
                                   "#define KEEP(length) yyless((int)(gathered + (length)))\n"
                                   "#define GATHER gathered = TOKEN_LENGTH; yymore()\n"
                                   "#define ENTER(mode) BEGIN(mode); break\n"
                                   "#define SKIP break\n"
                                   "#ifndef YIELD\n#define YIELD(code) return code\n#endif\n";

static const char mode_declarations[] =
    "static scanner_modes modes;\n"
    "#define MODES modes\n"
    "#define KEEP_OF_TOKEN(length) yyless(length)\n"
    "#define GO_ON BEGIN(conditions[START_INDEX]); break\n"
    "#define LEAVE gathered = 0; BEGIN(conditions[START_INDEX])\n";

typedef PM_VECTOR(const pm_lexer_mode *) mode_list;

static const char *condition_of(const pm_lexer_mode *mode) {
    return mode->name != NULL ? mode->name : "INITIAL";
}

/* A line that several modes share is written once, with all their names. */
static void add_lines(const pm_lexer_plan *plan, mode_list modes, pm_text *out) {
    uint32_t *done = PM_NEW_ARRAY(out->pool, uint32_t, modes.count);
    for (uint32_t number = 0; number < plan->line_count; number++) {
        const pm_lexer_line *line = NULL;
        for (uint32_t i = 0; i < modes.count; i++) {
            const pm_lexer_mode *mode = modes.items[i];
            if (done[i] < mode->lines.count && mode->lines.items[done[i]].number == number) {
                pm_text_format(out, "%c%s", line == NULL ? '<' : ',', condition_of(mode));
                line = &mode->lines.items[done[i]++];
            }
        }
        if (line != NULL) {
            pm_text_format(out, ">%s { %s }\n", line->regex, line->action);
        }
    }
    for (uint32_t i = 0; i < modes.count; i++) {
        const pm_lexer_mode *mode = modes.items[i];
        pm_text_format(out, "\n<%s>.|\\n { %s }\n", condition_of(mode), mode->otherwise);
        pm_text_format(out, "<%s><<EOF>> { yyleng = (int)gathered; %s }\n", condition_of(mode),
                       mode->at_end);
    }
}

static mode_list all_modes(pm_pool *pool, const pm_lexer_plan *plan) {
    mode_list modes = {0};
    for (uint32_t i = 0; i < plan->starts.count; i++) {
        PM_PUSH(pool, &modes, &plan->starts.items[i]);
    }
    if (plan->text_start.lines.count > 0) {
        PM_PUSH(pool, &modes, &plan->text_start);
    }
    for (uint32_t i = 0; i < plan->delimited.count; i++) {
        PM_PUSH(pool, &modes, &plan->delimited.items[i]);
    }
    return modes;
}

void pm_write_flex(pm_generator *generator, pm_export *result) {
    pm_text *out = &result->text;
    const pm_lexer_plan plan = pm_lexer_plan_of(
        generator, (pm_regex_syntax){.gap = "", .name = "{multibyte}"}, &result->differences);
    const bool has_start = plan.text_start.lines.count > 0;
    if (plan.has_varying_context) {
        PM_PUSH(generator->pool, &result->differences,
                "a token whose context varies in length as it does may end elsewhere");
    }
    pm_export_add_heading(generator, "The flex scanner", usage, result);
    pm_text_format(out,
                   "%%option 8bit never-interactive nodefault noinput nounput noyywrap%s\n\n%%{\n",
                   plan.gathers ? " yymore" : "");
    pm_lexer_plan_add_prelude(generator, &plan, out);
    pm_text_add(out, declarations);
    pm_text_add(out, plan.has_modes ? mode_declarations
                                    : "#define LEAVE gathered = 0; BEGIN(INITIAL)\n");
    if (plan.has_modes || has_start) {
        pm_text_format(out, "#define YY_USER_INIT %sBEGIN(%s)\n",
                       plan.has_modes ? "RESET_MODES; " : "",
                       has_start ? plan.text_start.name : "INITIAL");
    }
    pm_text_add(out, "%}\n\n");
    const mode_list modes = all_modes(out->pool, &plan);
    for (uint32_t i = 1; i < modes.count; i++) {
        pm_text_format(out, "%%x %s\n", modes.items[i]->name);
    }
    pm_text_format(out, "\nmultibyte %s\n\n%%%%\n", plan.multibyte);
    for (uint32_t i = 0; i < plan.starts.count && plan.has_modes; i++) {
        pm_text_format(out, "%s        %s,\n%s",
                       i == 0 ? "    static const int conditions[] = {\n" : "",
                       condition_of(modes.items[i]), i + 1 == plan.starts.count ? "    };\n" : "");
    }
    pm_text_add(out, "    (void)depth, (void)fills;\n\n");
    add_lines(&plan, modes, out);
}
