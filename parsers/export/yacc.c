/* The parsers for Bison, byacc and Lemon: the same plain rules that our LR back ends are made of.
 */
#include "export/lemon_precedence.h"
#include "export/writers.h"

typedef struct yacc_writer {
    const pm_grammar *grammar;
    const pm_bnf *bnf;
    const char **names; /* per symbol */
    pm_text *out;
} yacc_writer;

/* Lemon tells nonterminals by their small first letter. */
static yacc_writer writer_new(pm_generator *generator, pm_export *result) {
    pm_pool *pool = generator->pool;
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_BOTTOM_UP);
    const char **names = PM_NEW_ARRAY(pool, const char *, bnf->symbols.count);
    for (pm_symbol_id id = 0; id < bnf->symbols.count; id++) {
        const pm_bnf_symbol *symbol = &bnf->symbols.items[id];
        if (id < bnf->terminal_count) {
            names[id] = generator->constants[id];
        } else if (id < bnf->named_symbol_count) {
            names[id] = pm_format(pool, "n%s", generator->constants[id] + 1);
        } else if (symbol->origin != NULL) {
            names[id] =
                pm_format(pool, "h%s%s", generator->constants[symbol->origin->production] + 1,
                          strrchr(symbol->name, '_'));
        }
    }
    if (generator->grammar->wants_glr) {
        PM_PUSH(pool, &result->differences,
                "conflicts are settled for the shift or the earlier rule, without %glr-parser");
    }
    return (yacc_writer){generator->grammar, bnf, names, &result->text};
}

/* `tie` is the directive for tokens whose ties are left undecided, and so go to the shift. */
static void add_precedences(const yacc_writer *self, const char *tie, const char *end) {
    const pm_symbol *symbols = self->grammar->symbols.items;
    const char *const directives[] = {[PM_ASSOCIATES_UNDECLARED] = tie,
                                      [PM_ASSOCIATES_LEFT] = "%left",
                                      [PM_ASSOCIATES_RIGHT] = "%right",
                                      [PM_ASSOCIATES_NEVER] = "%nonassoc"};
    uint32_t highest = 0;
    for (pm_symbol_id id = 0; id < pm_grammar_eof(self->grammar); id++) {
        highest = PM_MAX(highest, symbols[id].precedence);
    }
    for (uint32_t level = 1; level <= highest; level++) {
        uint32_t count = 0;
        for (pm_symbol_id id = 0; id < pm_grammar_eof(self->grammar); id++) {
            if (symbols[id].precedence == level) {
                pm_text_format(self->out, "%s %s",
                               count++ == 0 ? directives[symbols[id].associativity] : "",
                               self->names[id]);
            }
        }
        pm_text_add(self->out, count > 0 ? end : "");
    }
}

static void add_right_side(const yacc_writer *self, const pm_rule *rule) {
    for (uint32_t i = 0; i < rule->length; i++) {
        const bool is_error = rule->right[i] == self->grammar->error_terminal;
        pm_text_format(self->out, " %s", is_error ? "error" : self->names[rule->right[i]]);
    }
}

static bool has_precedence(const yacc_writer *self, pm_symbol_id symbol) {
    return symbol < self->grammar->terminal_count &&
           self->grammar->symbols.items[symbol].precedence > 0;
}

/* The tools differ in which token lends a rule its precedence, so it is named wherever one could.
 * PM_NO_SYMBOL if none has any. */
static pm_symbol_id precedence_token(const yacc_writer *self, const pm_rule *rule) {
    bool matters = has_precedence(self, rule->precedence_of);
    for (uint32_t i = 0; i < rule->length; i++) {
        matters |= has_precedence(self, rule->right[i]);
    }
    return matters ? rule->precedence_of : PM_NO_SYMBOL;
}

static const char yacc_usage[] =
    "yyparse calls yylex, which the exported flex scanner defines, and yyerror, which is yours.";

static const char yacc_prologue[] = "%{\n"
                                    "#ifndef yylex\nint yylex(void);\n#endif\n"
                                    "#ifndef yyerror\nvoid yyerror(const char *message);\n#endif\n"
                                    "%}\n\n";

static void add_yacc_rules(const yacc_writer *self, const char *empty) {
    pm_text_format(self->out, "%%start %s\n\n%%%%\n", self->names[self->grammar->start]);
    const pm_rule *rules = self->bnf->rules.items;
    for (pm_rule_id id = 1; id < self->bnf->rules.count; id++) {
        const pm_rule *rule = &rules[id];
        if (rule->left != rules[id - 1].left) {
            pm_text_format(self->out, "%s\n%s\n    :", id > 1 ? "    ;\n" : "",
                           self->names[rule->left]);
        } else {
            pm_text_add(self->out, "    |");
        }
        add_right_side(self, rule);
        pm_text_add(self->out, rule->length == 0 ? empty : "");
        if (precedence_token(self, rule) != PM_NO_SYMBOL) {
            pm_text_format(self->out, " %%prec %s", self->names[precedence_token(self, rule)]);
        }
        pm_text_add_char(self->out, '\n');
    }
    pm_text_add(self->out, "    ;\n");
}

void pm_write_bison(pm_generator *generator, pm_export *result) {
    const yacc_writer self = writer_new(generator, result);
    pm_export_add_heading(generator, "The Bison parser", yacc_usage, result);
    pm_text_format(self.out,
                   "%s/* Codes are the numbers of the symbols, which saves a table. Code 2 is "
                   "Bison's invalid token. */\n%%require \"3.6\"\n%%define api.token.raw\n\n",
                   yacc_prologue);
    for (pm_symbol_id id = PM_TERMINAL_NONE + 1; id < pm_grammar_eof(self.grammar); id++) {
        pm_text_format(self.out, "%%token %s\n", self.names[id]);
    }
    add_precedences(&self, "%precedence", "\n");
    add_yacc_rules(&self, " %empty");
}

void pm_write_byacc(pm_generator *generator, pm_export *result) {
    const yacc_writer self = writer_new(generator, result);
    pm_export_add_heading(generator, "The byacc parser", yacc_usage, result);
    pm_text_format(self.out, "%s%%token error 1\n", yacc_prologue);
    for (pm_symbol_id id = 0; id < pm_grammar_eof(self.grammar); id++) {
        pm_text_format(self.out, "%%token %s %u\n", self.names[id], id + PM_EXPORT_CODE_OFFSET);
    }
    add_precedences(&self, "%right", "\n");
    add_yacc_rules(&self, " /* empty */");
}

static const char lemon_usage[] =
    "Give ParseAlloc the address of a zeroed int, then give Parse each token's code and at last 0. "
    "The int becomes 1 at a syntax error, and 2 when the stack is full.";

void pm_write_lemon(pm_generator *generator, pm_export *result) {
    const yacc_writer self = writer_new(generator, result);
    const bool *loses_precedence = pm_lemon_drop_precedences(generator, &result->differences);
    pm_export_add_heading(generator, "The Lemon parser", lemon_usage, result);
    pm_text_add(self.out, "\n%token_type {char}\n%stack_size 10000\n%extra_context {int *failure}\n"
                          "%syntax_error { *failure = 1; }\n%stack_overflow { *failure = 2; }\n\n"
                          "%token UNUSED.\n");
    for (pm_symbol_id id = 0; id < pm_grammar_eof(self.grammar); id++) {
        pm_text_format(self.out, "%%token %s.\n", self.names[id]);
    }
    add_precedences(&self, "%right", ".\n");
    const pm_rule *rules = self.bnf->rules.items;
    pm_text_format(self.out, "\ninput ::= %s.\n", self.names[self.grammar->start]);
    for (pm_rule_id id = 1; id < self.bnf->rules.count; id++) {
        const pm_rule *rule = &rules[id];
        pm_text_format(self.out, "%s%s ::=", rule->left != rules[id - 1].left ? "\n" : "",
                       self.names[rule->left]);
        add_right_side(&self, rule);
        pm_text_add_char(self.out, '.');
        if (precedence_token(&self, rule) != PM_NO_SYMBOL) {
            pm_text_format(self.out, " [%s]",
                           self.names[loses_precedence[id] ? PM_TERMINAL_NONE
                                                           : precedence_token(&self, rule)]);
        }
        pm_text_add_char(self.out, '\n');
    }
}
