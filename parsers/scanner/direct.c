/* Writes the DFA as a directly coded scanner: a state is a label, and its edges are a few tests or
 * a switch that end in gotos. States are numbered breadth first, so those near the start get code,
 * and the rest of a large DFA stays in a table. The method is that of Bumbulis and Cowan, "RE2C: a
 * more versatile scanner generator", 1993. */
#include "scanner/direct.h"

#include "emit/c_writer.h"
#include "grammar/modes.h"
#include "scanner/emit.h"
#include "support/interner.h"

enum {
    /* Compilers take too long over a larger function, so deeper states stay in a table. */
    MAX_CODED_EDGES = 1500,
    MAX_CHAINED_TESTS = 4, /* more become a switch */
    SETS_PER_TABLE = 8,
    CASES_PER_LINE = 8,
    MIN_SKIPPED_SET = 80, /* a loop over so many ASCII bytes is free text, and tends to be long */
};

typedef struct edge {
    pm_byte_set bytes;
    pm_dfa_state_id target;
} edge;

typedef PM_VECTOR(edge) edge_list;

typedef struct coder {
    pm_pool *pool;
    const pm_generator *generator;
    const pm_scanner_work *work;
    const pm_dfa *dfa;
    bool skips_by_vector;
    uint32_t coded_count; /* the states below this have code */
    pm_text *out;         /* the code of the current state */
    pm_interner sets;
    /* What the code mentions. Nothing else is declared, since compilers warn of it. */
    bool *is_jumped_to;
    bool uses_token;
    bool uses_back_up;
    bool uses_table;
    bool uses_careful;
} coder;

/* ---- Edges ---- */

static edge_list edges_of(const coder *self, pm_dfa_state_id state, pm_byte_set bytes) {
    edge_list edges = {0};
    PM_FOR_EACH_BYTE(byte, bytes) {
        const pm_dfa_state_id target = pm_dfa_step(self->dfa, state, byte);
        const pm_byte_set same =
            pm_byte_set_intersection(bytes, pm_dfa_bytes_between(self->dfa, state, target));
        PM_PUSH(self->pool, &edges, (edge){same, target});
        bytes = pm_byte_set_difference(bytes, same);
    }
    return edges;
}

static const char *test_for(coder *self, pm_byte_set bytes) {
    const uint32_t count = pm_byte_set_count(bytes);
    const uint32_t first = pm_byte_set_next(bytes, 0);
    const uint32_t last = pm_byte_set_run_end(bytes, first);
    const char *low = pm_scanner_byte_literal(self->pool, first);
    if (count == 1) {
        return pm_format(self->pool, "*p == %s", low);
    }
    if (count == last - first + 1) {
        return last == PM_BYTE_COUNT - 1 ? pm_format(self->pool, "*p >= %s", low)
                                         : pm_format(self->pool, "*p >= %s && *p <= %s", low,
                                                     pm_scanner_byte_literal(self->pool, last));
    }
    if (count == 2) {
        return pm_format(self->pool, "*p == %s || *p == %s", low,
                         pm_scanner_byte_literal(self->pool, pm_byte_set_next(bytes, first + 1)));
    }
    const uint32_t set = pm_interner_add(&self->sets, &bytes, sizeof bytes);
    return pm_format(self->pool, "byte_sets_%u[*p] & 0x%02X", set / SETS_PER_TABLE,
                     1U << set % SETS_PER_TABLE);
}

static const char *jump_to(coder *self, pm_dfa_state_id target) {
    if (target >= self->coded_count) {
        self->uses_table = true;
        return "goto by_table;";
    }
    self->is_jumped_to[target] = true;
    return pm_format(self->pool, "goto state_%u;", target);
}

static void add_chain(coder *self, uint32_t depth, edge_list edges) {
    for (uint32_t i = 0; i < edges.count; i++) {
        pm_c_add_line(self->out, depth, "if (%s) { p++; %s }", test_for(self, edges.items[i].bytes),
                      jump_to(self, edges.items[i].target));
    }
}

static void add_switch(coder *self, edge_list edges) {
    pm_c_add_line(self->out, 1, "switch (*p) {");
    for (uint32_t i = 0; i < edges.count; i++) {
        uint32_t cases = 0;
        PM_FOR_EACH_BYTE(byte, edges.items[i].bytes) {
            const char *gap = cases == 0 ? "    " : cases % CASES_PER_LINE == 0 ? "\n    " : " ";
            pm_text_format(self->out, "%scase %s:", gap, pm_scanner_byte_literal(self->pool, byte));
            cases++;
        }
        pm_text_format(self->out, "%sp++; %s\n", cases > CASES_PER_LINE / 2 ? "\n        " : " ",
                       jump_to(self, edges.items[i].target));
    }
    pm_c_add_line(self->out, 1, "default: break;");
    pm_c_add_line(self->out, 1, "}");
}

/* ASCII comes first, as the likeliest; NUL last, as it may be the text's end. */
static void add_edges(coder *self, pm_dfa_state_id state, pm_byte_set bytes) {
    const pm_byte_set beyond_ascii = pm_byte_set_range(PM_ASCII_COUNT, PM_BYTE_COUNT - 1);
    const edge_list ascii = edges_of(
        self, state, pm_byte_set_intersection(bytes, pm_byte_set_range(1, PM_ASCII_COUNT - 1)));
    const edge_list others = edges_of(self, state, pm_byte_set_intersection(bytes, beyond_ascii));
    if (ascii.count > MAX_CHAINED_TESTS) {
        add_switch(self, ascii);
    } else {
        add_chain(self, 1, ascii);
    }
    if (others.count > MAX_CHAINED_TESTS) {
        pm_c_add_line(self->out, 1, "if (*p >= 0x80) {");
        add_chain(self, 2, others);
        pm_c_add_line(self->out, 1, "}");
    } else {
        add_chain(self, 1, others);
    }
    if (pm_byte_set_has(bytes, 0)) {
        pm_c_add_line(self->out, 1, "if (*p == 0 && p != text + run->length) { p++; %s }",
                      jump_to(self, pm_dfa_step(self->dfa, state, 0)));
    }
}

/* ---- States ---- */

static pm_byte_set loop_of(const coder *self, pm_dfa_state_id state) {
    const pm_byte_set loop = pm_dfa_bytes_between(self->dfa, state, state);
    return state == PM_DFA_DEAD ? (pm_byte_set){0}
                                : pm_byte_set_difference(loop, pm_byte_set_range(0, 0));
}

static void add_loop(coder *self, pm_byte_set loop) {
    const char *test = test_for(self, loop);
    const pm_byte_set ascii = pm_byte_set_range(0, PM_ASCII_COUNT - 1);
    if (self->skips_by_vector &&
        pm_byte_set_count(pm_byte_set_intersection(loop, ascii)) >= MIN_SKIPPED_SET) {
        pm_c_add_line(self->out, 1, "if (%s) {", test);
        pm_c_add_line(self->out, 2, "static const pm_scan_set loop = %s;",
                      pm_scanner_set_literal(self->pool, loop));
        pm_c_add_line(self->out, 2, "p = pm_scan_skip(run, p, &loop);");
        pm_c_add_line(self->out, 1, "}");
    }
    pm_c_add_line(self->out, 1, "while (%s) { p++; }", test);
}

/* A state within a keyword differs from the identifier's loop in a byte or two. It tests those,
 * and leaves the rest to that state, its model. Narrows `bytes`; PM_DFA_DEAD if it has no model. */
static pm_dfa_state_id find_model(const coder *self, pm_dfa_state_id state, pm_byte_set *bytes) {
    const pm_dfa *dfa = self->dfa;
    const pm_dfa_state_id model = pm_dfa_usual_target(dfa, state, *bytes);
    if (model >= self->coded_count || dfa->actions[model] != dfa->actions[state] ||
        pm_dfa_step_end(dfa, model) != pm_dfa_step_end(dfa, state) ||
        pm_byte_set_count(loop_of(self, model)) == 0 ||
        !pm_byte_set_is_within(pm_dfa_live_bytes(dfa, model), *bytes)) {
        return PM_DFA_DEAD;
    }
    pm_byte_set differing = {0};
    PM_FOR_EACH_BYTE(byte, *bytes) {
        if (pm_dfa_step(dfa, state, byte) != pm_dfa_step(dfa, model, byte)) {
            pm_byte_set_add(&differing, byte);
        }
    }
    *bytes = differing;
    return model;
}

static bool may_be_backed_up_to(const pm_dfa *dfa, pm_dfa_state_id state) {
    for (uint32_t c = 0; c < dfa->class_count && dfa->actions[state] != PM_SCAN_NO_MATCH; c++) {
        const pm_dfa_state_id target = pm_dfa_row(dfa, state)[c];
        if (target != PM_DFA_DEAD && dfa->actions[target] == PM_SCAN_NO_MATCH) {
            return true;
        }
    }
    return false;
}

static const char *token_statement(coder *self, pm_symbol_id terminal) {
    self->uses_token = true;
    return pm_format(self->pool, "kind = %s; goto token;", self->generator->constants[terminal]);
}

/* The commonest effects need no call: to be a piece, and to begin a mode. */
static bool is_coded_in_place(const pm_special_action *special) {
    const pm_lexical_rule *rule = special->rule;
    return !special->may_be_empty && rule->delimiters == NULL && rule->context == NULL &&
           rule->error == NULL && rule->maximum == NULL && rule->keep == PM_KEEP_ALL &&
           !rule->ends_input && rule->if_stack_empty == NULL &&
           (rule->commands.count == 0 ||
            (rule->commands.count == 1 && rule->commands.items[0].verb == PM_MODE_BEGIN));
}

static void add_effects(coder *self, const pm_lexical_rule *rule) {
    if (rule->commands.count > 0) {
        pm_c_add_line(self->out, 1, "run->state.mode = %u;", rule->commands.items[0].mode);
    }
    pm_c_add_line(self->out, 1, "%s",
                  rule->terminal != PM_NO_SYMBOL ? token_statement(self, rule->terminal)
                  : rule->more                   ? "goto piece;"
                                                 : "goto next;");
}

static void add_stop(coder *self, pm_scan_action_id action) {
    const pm_scanner_work *work = self->work;
    const pm_special_action *special = pm_scanner_special(work, action);
    if (special != NULL && is_coded_in_place(special)) {
        add_effects(self, special->rule);
        return;
    }
    const pm_symbol_id terminal = pm_scanner_terminal(work, action);
    self->uses_back_up |= action == PM_SCAN_NO_MATCH || special != NULL;
    if (action == PM_SCAN_NO_MATCH || action == PM_SCAN_SKIP) {
        pm_c_add_line(self->out, 1, action == PM_SCAN_SKIP ? "goto next;" : "goto back_up;");
    } else if (special == NULL) {
        pm_c_add_line(self->out, 1, "%s", token_statement(self, terminal));
    } else {
        const uint32_t safe_digits = pm_scanner_safe_digits(work, action);
        if (safe_digits > 0) {
            pm_c_add_line(self->out, 1, "if (p - start <= %u) { %s }", safe_digits,
                          token_statement(self, terminal));
        }
        pm_c_add_line(self->out, 1, "action = %u; mark = p; goto back_up; /* specials[%u] */",
                      action, action - work->first_special);
    }
}

static void add_state(coder *self, pm_dfa_state_id state) {
    const pm_scan_action_id action = self->dfa->actions[state];
    const pm_byte_set loop = loop_of(self, state);
    pm_byte_set bytes = pm_byte_set_difference(pm_dfa_live_bytes(self->dfa, state), loop);
    pm_dfa_state_id model = PM_DFA_DEAD;
    if (pm_byte_set_count(loop) > 0) {
        add_loop(self, loop);
    } else {
        model = find_model(self, state, &bytes);
    }
    if (may_be_backed_up_to(self->dfa, state)) {
        pm_c_add_line(self->out, 1, "action = %u; mark = p;", action);
    }
    add_edges(self, state, bytes);
    if (pm_dfa_step_end(self->dfa, state) != PM_DFA_DEAD) {
        pm_c_add_line(self->out, 1, "if (p == text + run->length) { goto carefully; }");
    }
    if (model != PM_DFA_DEAD) {
        pm_c_add_line(self->out, 1, "%s", jump_to(self, model));
    } else {
        add_stop(self, action);
    }
}

/* ---- The function ---- */

/* States are numbered breadth first, so the coded ones are those that short tokens pass through. */
static uint32_t count_coded_states(const coder *self) {
    uint32_t count = self->dfa->roots.items[PM_ROOT_TOKEN];
    for (uint32_t edges = 0; count < self->dfa->state_count && edges < MAX_CODED_EDGES; count++) {
        edges += 1 + edges_of(self, count, pm_dfa_live_bytes(self->dfa, count)).count;
    }
    return count;
}

/* The jump to the state in which a match starts. Without modes the usual one is the next line. */
static const char *dispatch(coder *self) {
    const pm_scanner_work *work = self->work;
    pm_text code = pm_text_new(self->pool);
    if (!work->has_modes) {
        const pm_dfa_state_id first = self->dfa->roots.items[PM_ROOT_TEXT_START];
        if (first != self->dfa->roots.items[PM_ROOT_TOKEN]) {
            pm_c_add_line(&code, 1, "if (p == text) { %s }", jump_to(self, first));
        }
        return code.data;
    }
    pm_c_add_line(&code, 1, "switch (run->state.mode) {");
    for (pm_mode_id mode = pm_scanner_mode_count(work); mode-- > 0;) {
        const pm_dfa_state_id usual = pm_scanner_start(work, mode, PM_SCAN_WITHIN_LINE);
        const pm_dfa_state_id line = pm_scanner_start(work, mode, PM_SCAN_AT_LINE_START);
        const pm_dfa_state_id first = pm_scanner_start(work, mode, PM_SCAN_AT_TEXT_START);
        const char *at_line = "pm_scan_is_line_start(run, (pm_offset)(p - text))";
        pm_c_add_line(&code, 1,
                      "%s:", mode == 0 ? "default" : pm_format(self->pool, "case %u", mode));
        if (first != line) {
            pm_c_add_line(&code, 2, "if (p == text && %s) { %s }", at_line, jump_to(self, first));
        }
        if (line != usual) {
            pm_c_add_line(&code, 2, "if (%s) { %s }", at_line, jump_to(self, line));
        }
        pm_c_add_line(&code, 2, "%s", jump_to(self, usual));
    }
    pm_text_add(&code, "    }\n");
    return code.data;
}

/* Codes the states that the roots' code leads to; the text of any other stays NULL. */
static pm_text *code_states(coder *self) {
    pm_text *code = PM_NEW_ARRAY(self->pool, pm_text, self->coded_count);
    const pm_dfa_state_id start = self->dfa->roots.items[PM_ROOT_TOKEN];
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (pm_dfa_state_id state = 0; state < self->coded_count; state++) {
            if (code[state].data == NULL &&
                ((state == start && !self->work->has_modes) || self->is_jumped_to[state])) {
                code[state] = pm_text_new(self->pool);
                self->out = &code[state];
                add_state(self, state);
                has_grown = true;
            }
        }
    }
    return code;
}

static size_t add_set_tables(const coder *self, pm_text *out) {
    size_t bytes = 0;
    for (uint32_t first = 0; first < self->sets.keys.count; first += SETS_PER_TABLE) {
        uint32_t bits[PM_BYTE_COUNT] = {0};
        for (uint32_t i = first; i < PM_MIN(first + SETS_PER_TABLE, self->sets.keys.count); i++) {
            PM_FOR_EACH_BYTE(byte, *(const pm_byte_set *)self->sets.keys.items[i].bytes) {
                bits[byte] |= 1U << (i - first);
            }
        }
        pm_text_add(out, first == 0 ? "/* Per byte, a bit for each set that holds it. */\n" : "");
        bytes += pm_c_add_array(out, "uint8_t",
                                pm_format(self->pool, "byte_sets_%u", first / SETS_PER_TABLE), bits,
                                PM_BYTE_COUNT);
        pm_text_add_char(out, '\n');
    }
    return bytes;
}

static void add_prologue(const coder *self, const char *dispatch_code, pm_text *out) {
    pm_text_add(
        out, "static pm_offset scan_directly(pm_scan_run *run, pm_offset at, pm_offset until) {\n"
             "    const unsigned char *const text = run->text;\n"
             "    const unsigned char *const stop = text + until;\n"
             "    const unsigned char *p = text + at;\n"
             "    const unsigned char *start;\n"
             "    const unsigned char *mark; /* the end of the match to back up to */\n"
             "    pm_scan_action_id action;\n"
             "    pm_tokens tokens = run->scan->tokens;\n");
    pm_text_add(out, self->uses_token ? "    pm_token_kind kind;\n" : "");
    const bool has_modes = self->work->has_modes;
    if (has_modes) {
        pm_text_add(out, "    const unsigned char *first = text + run->state.token_start;\n"
                         "    goto piece;\n"
                         "next:\n"
                         "    first = p;\n");
    }
    pm_text_format(out,
                   "%s:\n"
                   "    if (p >= stop) {\n"
                   "%s"
                   "        run->scan->tokens.count = tokens.count;\n"
                   "        return (pm_offset)(p - text);\n"
                   "    }\n"
                   "    start = mark = p;\n"
                   "    action = PM_SCAN_NO_MATCH;\n"
                   "%s",
                   has_modes ? "piece" : "next",
                   has_modes ? "        run->state.token_start = (pm_offset)(first - text);\n" : "",
                   dispatch_code);
}

static void add_handover(const coder *self, const char *label, const char *call, pm_text *out) {
    const bool has_modes = self->work->has_modes;
    pm_text_format(
        out,
        "%s%s"
        "    run->scan->tokens.count = tokens.count;\n"
        "    at = (pm_offset)(start - text);\n"
        "    p = text + %s;\n"
        "    tokens = run->scan->tokens;\n"
        "%s"
        "    goto next;\n",
        label, has_modes ? "    run->state.token_start = (pm_offset)(first - text);\n" : "", call,
        has_modes ? "    first = text + run->state.token_start;\n"
                    "    if (first != p) { goto piece; }\n"
                  : "");
}

static void add_epilogue(const coder *self, pm_text *out) {
    pm_text_add(out, self->uses_back_up ? "back_up:\n" : "");
    if (pm_scanner_may_need_care(self->work)) {
        pm_c_add_line(out, 1,
                      "if (pm_scan_needs_care(&rules, action, (size_t)(mark - start))) { goto "
                      "carefully; }");
    }
    if (self->uses_careful) {
        pm_c_add_line(out, 1, "if (p - mark > %d) { goto carefully; }", PM_SCAN_MAX_CHEAP_BACKUP);
    }
    add_handover(self, "", "pm_scan_act(run, action, at, (pm_offset)(mark - text))", out);
    if (self->uses_careful) {
        add_handover(self, "carefully:\n",
                     "pm_scan_carefully(run, &table, at, (pm_offset)(p - text))", out);
    }
    if (self->uses_table) {
        add_handover(self, "by_table:\n", "pm_scan_by_table(run, &rules, &table, at, at + 1)", out);
    }
    if (self->uses_token) {
        const char *first = self->work->has_modes ? "first" : "start";
        pm_text_format(
            out,
            "token:\n"
            "    pm_scan_put(&tokens, kind, (pm_offset)(%s - text), (uint32_t)(p - %s));\n"
            "    goto next;\n",
            first, first);
    }
    pm_text_add(out, "}\n");
}

size_t pm_scanner_add_direct(const pm_generator *generator, bool skips_by_vector, pm_text *out) {
    pm_pool *scratch = pm_pool_child(generator->pool);
    const pm_dfa *dfa = &generator->scanner->dfa;
    coder self = {.pool = scratch,
                  .generator = generator,
                  .work = generator->scanner,
                  .dfa = dfa,
                  .skips_by_vector = skips_by_vector,
                  .sets = {.pool = scratch},
                  .is_jumped_to = PM_NEW_ARRAY(scratch, bool, dfa->state_count)};
    self.coded_count = count_coded_states(&self);
    self.uses_careful = pm_scanner_may_need_care(self.work) || dfa->reads_end ||
                        pm_scanner_looks_far_ahead(scratch, self.work);
    const char *dispatch_code = dispatch(&self);
    const pm_text *code = code_states(&self);

    const bool has_table = self.uses_table || self.uses_careful;
    pm_text_format(out, "#include \"runtime/scan/%s.h\"\n\n",
                   has_table ? "scan_table" : "scan_run");
    pm_scanner_add_rules(generator, out);
    size_t bytes = has_table ? pm_scanner_add_table(generator, out) : 0;
    bytes += add_set_tables(&self, out);
    add_prologue(&self, dispatch_code, out);
    for (pm_dfa_state_id state = 0; state < self.coded_count; state++) {
        if (self.is_jumped_to[state]) {
            pm_text_format(out, "state_%u:\n", state);
        }
        pm_text_add(out, code[state].data == NULL ? "" : code[state].data);
    }
    add_epilogue(&self, out);
    pm_pool_delete(scratch);
    return bytes;
}
