/* ll-table: the tables that runtime/ll/ll_machine.h describes; ll-fast adds a step machine. */
#include "emit/actions.h"
#include "emit/c_writer.h"
#include "ll/emit/emitters.h"
#include "ll/fast.h"
#include "ll/table.h"

typedef struct encoder {
    pm_generator *generator;
    pm_pool *pool;
    pm_ll_table table;
    pm_index_list lookahead;
    uint32_t *placed_tests; /* per lookahead node: its offset plus 1, once it has one */
    pm_index_list rule_starts;
    pm_index_list rule_symbols;
    uint32_t longest_rule;
} encoder;

static uint32_t encode_test(encoder *self, pm_lookahead_id id) {
    if (self->placed_tests[id] != 0) {
        return self->placed_tests[id] - 1;
    }
    const pm_lookahead_node *node =
        pm_lookahead_node_at(&self->table.decisions->lookahead_nodes, id);
    for (uint32_t i = 0; i < node->edge_count; i++) {
        if (!node->edges[i].is_final) {
            encode_test(self, node->edges[i].target);
        }
    }
    self->placed_tests[id] = self->lookahead.count + 1;
    PM_PUSH(self->pool, &self->lookahead, node->distance);
    PM_PUSH(self->pool, &self->lookahead, node->otherwise);
    PM_PUSH(self->pool, &self->lookahead, node->edge_count);
    for (uint32_t i = 0; i < node->edge_count; i++) {
        const pm_lookahead_edge edge = node->edges[i];
        PM_PUSH(self->pool, &self->lookahead, edge.token);
        PM_PUSH(self->pool, &self->lookahead,
                edge.is_final ? edge.target * 2 + 1 : (self->placed_tests[edge.target] - 1) * 2);
    }
    return self->placed_tests[id] - 1;
}

static uint32_t encode_decision(encoder *self, const pm_ll_row *row,
                                const pm_ll_conflict *conflict) {
    const uint32_t first_test = encode_test(self, conflict->lookahead.root);
    const uint32_t offset = self->lookahead.count;
    PM_PUSH(self->pool, &self->lookahead, first_test);
    PM_PUSH(self->pool, &self->lookahead, conflict->rivals.count);
    for (uint32_t i = 0; i < conflict->rivals.count; i++) {
        PM_PUSH(self->pool, &self->lookahead, conflict->rivals.items[i]);
        PM_PUSH(self->pool, &self->lookahead, row->rules[conflict->rivals.items[i]]);
    }
    return offset;
}

static void encode_row(encoder *self, const pm_ll_row *row, uint32_t *entries) {
    for (pm_branch branch = 0; branch < row->rule_count; branch++) {
        PM_FOR_EACH_BIT(token, row->tokens[branch]) {
            entries[token] = row->rules[branch];
        }
    }
    for (uint32_t i = 0; row->decision != NULL && i < row->decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &row->decision->conflicts.items[i];
        if (conflict->resolution == PM_RESOLVED_BY_LOOKAHEAD) {
            entries[conflict->token] =
                self->table.bnf->rules.count + encode_decision(self, row, conflict);
        }
    }
}

/* An action within a rule is a helper, which passes the action in its own rule. */
static void encode_rule(encoder *self, const pm_rule *rule) {
    const pm_bnf *bnf = self->table.bnf;
    const bool runs_actions = self->generator->options.actions;
    const uint32_t pass = bnf->symbols.count + bnf->named_symbol_count;
    const uint32_t start = self->rule_symbols.count;
    if (runs_actions && rule->action != NULL) {
        PM_PUSH(self->pool, &self->rule_symbols, pass + rule->action->id);
    }
    for (uint32_t i = rule->length; i-- > 0;) {
        const pm_expr *origin = rule->origins[i];
        if (runs_actions && origin != NULL && origin->kind == PM_EXPR_SYMBOL &&
            pm_actions_care_for(origin)) {
            PM_PUSH(self->pool, &self->rule_symbols, pass + origin->id);
        }
        PM_PUSH(self->pool, &self->rule_symbols, rule->right[i]);
    }
    PM_PUSH(self->pool, &self->rule_starts, self->rule_symbols.count);
    self->longest_rule = PM_MAX(self->longest_rule, self->rule_symbols.count - start);
}

size_t pm_ll_emit_machine(pm_generator *generator, pm_text *out) {
    encoder self = {
        .generator = generator, .pool = generator->pool, .table = pm_ll_table_of(generator)};
    const pm_bnf *bnf = self.table.bnf;
    const size_t entry_count = (size_t)self.table.row_count * bnf->terminal_count;
    uint32_t *entries = PM_NEW_ARRAY(self.pool, uint32_t, entry_count);
    uint32_t *is_scannable = PM_NEW_ARRAY(self.pool, uint32_t, bnf->terminal_count);
    self.placed_tests =
        PM_NEW_ARRAY(self.pool, uint32_t, self.table.decisions->lookahead_nodes.keys.count);
    for (uint32_t i = 0; i < self.table.row_count; i++) {
        encode_row(&self, &self.table.rows[i], entries + (size_t)i * bnf->terminal_count);
    }
    PM_PUSH(self.pool, &self.rule_starts, 0);
    for (pm_rule_id rule = 0; rule < bnf->rules.count; rule++) {
        encode_rule(&self, &bnf->rules.items[rule]);
    }
    PM_FOR_EACH_BIT(token, generator->analysis->scannable) {
        is_scannable[token] = 1;
    }
    pm_text_format(out,
                   "#define LL_SYMBOL_COUNT %uU\n#define LL_RULE_COUNT %uU\n"
                   "#define LL_LONGEST_RULE %uU\n#define LL_START %s\n#define LL_K %u\n\n",
                   bnf->symbols.count, bnf->rules.count, self.longest_rule,
                   generator->constants[generator->grammar->start], self.table.decisions->k);
    size_t bytes = pm_c_add_array(out, NULL, "ll_table", entries, entry_count);
    bytes +=
        pm_c_add_array(out, NULL, "ll_rule_starts", self.rule_starts.items, self.rule_starts.count);
    bytes += pm_c_add_array(out, NULL, "ll_rule_symbols", self.rule_symbols.items,
                            self.rule_symbols.count);
    pm_c_add_array(out, "uint32_t", "ll_lookahead", self.lookahead.items, self.lookahead.count);
    pm_c_add_array(out, "uint8_t", "ll_is_scannable", is_scannable, bnf->terminal_count);
    pm_text_add(out, "\n#include \"runtime/ll/ll_tables.h\"\n");
    return bytes + self.lookahead.count * sizeof(uint32_t);
}

static void add_string_line(pm_text *out, const char *string) {
    pm_text_add(out, "    ");
    pm_c_add_string(out, string, strlen(string));
    pm_text_add(out, ",\n");
}

static void add_trace_texts(pm_pool *pool, const pm_bnf *bnf, pm_text *out) {
    pm_text_add(out, "\nstatic const char *const ll_names[] = {\n");
    for (pm_symbol_id id = 0; id < bnf->symbols.count; id++) {
        pm_text name = pm_text_new(pool);
        pm_bnf_add_symbol(bnf, id, &name);
        add_string_line(out, name.data);
    }
    pm_text_add(out, "};\n\nstatic const char *const ll_expansions[] = {\n");
    for (pm_rule_id rule = 0; rule < bnf->rules.count; rule++) {
        add_string_line(out, pm_format(pool, "expand %s", pm_ll_table_rule_text(pool, bnf, rule)));
    }
    pm_text_add(out, "};\n");
}

void pm_ll_emit_ll_table(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    (void)self;
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_TOP_DOWN);
    if (generator->options.actions) {
        pm_emit_top_down_actions(generator, out);
    }
    pm_text rules = pm_text_new(generator->pool);
    pm_text_add(&rules, "The rules:");
    for (pm_rule_id rule = 1; rule < bnf->rules.count; rule++) {
        pm_text_format(&rules, "\n%u: %s", rule, pm_ll_table_rule_text(generator->pool, bnf, rule));
    }
    pm_c_add_comment(out, 0, rules.data);
    const size_t bytes = pm_ll_emit_machine(generator, out);
    if (generator->options.trace) {
        add_trace_texts(generator->pool, bnf, out);
    }
    pm_text_format(out, "\n#include \"runtime/ll/ll_parser.h\"\n\n#define PM_TABLE_BYTES %zu\n",
                   bytes);
}

void pm_ll_emit_ll_fast(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    if (generator->options.actions || generator->options.trace) {
        pm_ll_emit_ll_table(self, generator, out);
        return;
    }
    pm_text_add(out, "#define parse_tokens parse_by_the_book\n");
    pm_ll_emit_ll_table(self, generator, out);
    pm_text_add(out, "#undef parse_tokens\n");
    const bool forks = pm_ll_decisions(pm_ll_work_of(generator))->k > 1;
    pm_text_add(out, forks ? "\n#include \"runtime/ll/ll_fork.h\"\n" : "");
    const pm_step_source source = pm_ll_step_source(generator);
    pm_pool *scratch = pm_pool_child(generator->pool);
    pm_step_emit(pm_step_machine_new(scratch, &source, false),
                 pm_step_machine_new(scratch, &source, true), forks ? "ll_choose_rival" : NULL,
                 out);
    pm_pool_delete(scratch);
}
