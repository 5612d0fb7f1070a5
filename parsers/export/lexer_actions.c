#include "export/lexer_actions.h"

#include "emit/c_writer.h"
#include "grammar/modes.h"
#include "scanner/automaton.h"

typedef struct action {
    const pm_generator *generator;
    pm_lexer_plan *plan;
    bool leaves;
    bool is_at_end;
    pm_text code;
} action;

const char *pm_lexer_report(pm_pool *pool, const char *message) {
    pm_text code = pm_text_new(pool);
    pm_text_add(&code, "LEXICAL_ERROR(");
    pm_c_add_string(&code, message, strlen(message));
    pm_text_add(&code, "); ");
    return code.data;
}

static void add_command(action *self, pm_mode_command command) {
    pm_text *code = &self->code;
    self->leaves = true;
    if (command.verb == PM_MODE_PUSH || command.verb == PM_MODE_PUSH_CURRENT) {
        pm_text_add(code, "PUSH_MODE; ");
    }
    if (command.verb == PM_MODE_BEGIN || command.verb == PM_MODE_PUSH) {
        pm_text_format(code, "MODES.current = %u; ", command.mode);
    } else if (command.verb == PM_MODE_POP) {
        pm_text_add(code, "POP_MODE; ");
    } else if (command.verb == PM_MODE_DROP) {
        pm_text_add(code, "MODES.depth -= MODES.depth > 0; ");
    } else if (command.verb == PM_MODE_CLEAR) {
        pm_text_add(code, "MODES.depth = 0; ");
    } else if (command.verb == PM_MODE_SET_LINE_START) {
        pm_text_format(code, "MODES.is_within_line = %d; ", command.mode == 0);
    }
}

static void add_keep(action *self, const pm_lexical_rule *rule) {
    const uint32_t count = rule->keep_count;
    if (rule->keep == PM_KEEP_ALL_BUT) {
        pm_text_format(&self->code, "KEEP(MATCH_LENGTH > %u ? MATCH_LENGTH - %u : 0); ", count,
                       count);
    } else if (rule->keep == PM_KEEP_FIRST) {
        pm_text_format(&self->code, "if (MATCH_LENGTH > %u) { KEEP(%u); } ", count, count);
    } else if (rule->keep == PM_KEEP_FIRST_OF_WHOLE) {
        pm_text_format(&self->code, "if (TOKEN_LENGTH > %u) { KEEP_OF_TOKEN(%u); } ", count, count);
    }
}

static void add_checks(action *self, const pm_lexical_rule *rule) {
    pm_pool *pool = self->generator->pool;
    if (!self->is_at_end) {
        add_keep(self, rule);
    }
    if (rule->error != NULL) {
        pm_text_add(&self->code, pm_lexer_report(pool, rule->error));
    } else if (rule->maximum != NULL) {
        self->plan->has_maximum = true;
        pm_text_format(&self->code, "if (exceeds(TOKEN_TEXT, TOKEN_LENGTH, \"%s\")) %s",
                       pm_scanner_maximum(rule), pm_lexer_report(pool, "number is too large"));
    }
}

static void add_ending(action *self, const pm_lexical_rule *rule) {
    pm_text *code = &self->code;
    if (rule->ends_input) {
        pm_text_format(code, "MODES.current = %u; ", self->plan->ended_mode);
    } else if (self->is_at_end) {
        pm_text_format(code,
                       "if (MODES.current == mode_before && MODES.depth == depth_before) { "
                       "MODES.current = %u; } ",
                       self->plan->ended_mode);
    }
    if (pm_rule_is_piece(rule)) {
        pm_text_add(code, "GATHER; GO_ON;");
        return;
    }
    pm_text_add(code, self->leaves || rule->ends_input ? "LEAVE; " : "");
    if (rule->terminal == PM_NO_SYMBOL) {
        pm_text_add(code, "SKIP;");
    } else {
        pm_text_format(code, "YIELD(%s);", self->generator->constants[rule->terminal]);
    }
}

static void add_rule(action *self, const pm_lexical_rule *rule) {
    for (uint32_t i = 0; i <= rule->commands.count; i++) {
        if (rule->if_stack_empty != NULL && i == rule->commands_before_test) {
            pm_text_add(&self->code, "if (MODES.depth == 0) { ");
            add_rule(self, rule->if_stack_empty);
            pm_text_add(&self->code, " } ");
        }
        if (i < rule->commands.count) {
            add_command(self, rule->commands.items[i]);
        }
    }
    add_checks(self, rule);
    add_ending(self, rule);
}

const char *pm_lexer_action(const pm_generator *generator, pm_lexer_plan *plan,
                            const pm_lexical_rule *rule, bool leaves) {
    action self = {generator, plan, leaves || plan->has_anchors || plan->has_pieces, false,
                   pm_text_new(generator->pool)};
    pm_text_add(&self.code, plan->has_anchors ? "NOTE_LINE; " : "");
    add_rule(&self, rule);
    return self.code.data;
}

const char *pm_lexer_end_action(const pm_generator *generator, pm_lexer_plan *plan,
                                const pm_lexical_rule *rule) {
    action self = {generator, plan, true, true, pm_text_new(generator->pool)};
    pm_text_add(&self.code, rule->ends_input && rule->if_stack_empty == NULL
                                ? "{ "
                                : "{ const size_t mode_before = MODES.current; "
                                  "const size_t depth_before = MODES.depth; ");
    add_rule(&self, rule);
    pm_text_add(&self.code, " }");
    return self.code.data;
}

static const char mode_declarations[] =
    "#ifndef MAX_MODE_DEPTH\n#define MAX_MODE_DEPTH 10000\n#endif\n\n"
    "/* It starts zeroed. */\n"
    "typedef struct scanner_modes {\n"
    "    size_t current;\n"
    "    size_t is_within_line;\n"
    "    size_t depth;\n"
    "    unsigned short stack[MAX_MODE_DEPTH];\n"
    "} scanner_modes;\n\n"
    "#define PUSH_MODE \\\n"
    "    if (MODES.depth == MAX_MODE_DEPTH) { LEXICAL_ERROR(\"modes are nested too deeply\"); } "
    "\\\n"
    "    else MODES.stack[MODES.depth++] = (unsigned short)MODES.current\n"
    "#define POP_MODE \\\n"
    "    if (MODES.depth == 0) { LEXICAL_ERROR(\"nothing is open that this could close\"); } \\\n"
    "    else MODES.current = MODES.stack[--MODES.depth]\n"
    "#define NOTE_LINE \\\n"
    "    if (TOKEN_LENGTH > 0) MODES.is_within_line = TOKEN_TEXT[TOKEN_LENGTH - 1] != '\\n'\n"
    "#define RESET_MODES (MODES.current = MODES.is_within_line = MODES.depth = 0)\n";

void pm_lexer_plan_add_prelude(const pm_generator *generator, const pm_lexer_plan *plan,
                               pm_text *out) {
    pm_text_add(out, "#include <stdio.h>\n#include <string.h>\n\n"
                     "#ifndef LEXICAL_ERROR\n"
                     "#define LEXICAL_ERROR(message) fprintf(stderr, \"%s\\n\", message)\n"
                     "#endif\n\n"
                     "#ifndef END_OF_INPUT\n#define END_OF_INPUT YIELD(0)\n#endif\n\n"
                     "/* As in the exported parsers. 0 is the end of the input. */\n"
                     "#ifndef TOKEN_CODES_DECLARED\nenum {\n");
    for (pm_symbol_id id = 0; id < pm_grammar_eof(generator->grammar); id++) {
        pm_c_add_line(out, 1, "%s = %u,", generator->constants[id], id + PM_EXPORT_CODE_OFFSET);
    }
    pm_text_add(out, "};\n#endif\n\n");
    pm_text_format(out, "#define MAY_YIELD_EMPTY_TOKENS %d\n\n", plan->may_yield_empty);
    if (plan->has_modes) {
        pm_text_add(out, mode_declarations);
        pm_text_format(out, "#define START_INDEX %s\n\n",
                       plan->has_anchors ? "(2 * MODES.current + MODES.is_within_line)"
                                         : "MODES.current");
    }
    if (plan->has_maximum) {
        pm_text_add(
            out,
            "static inline int exceeds(const char *digits, size_t length, const char *most) {\n"
            "    const size_t allowed = strlen(most);\n"
            "    if (length < allowed || strspn(digits, \"0123456789\") < length) {\n"
            "        return 0;\n"
            "    }\n"
            "    for (; length > allowed && *digits == '0'; length--) {\n"
            "        digits++;\n"
            "    }\n"
            "    return length > allowed || memcmp(digits, most, allowed) > 0;\n"
            "}\n\n");
    }
}
