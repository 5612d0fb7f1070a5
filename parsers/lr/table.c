/* Turns a resolved automaton into sparse rows of the entries that runtime/lr/lr_entry.h defines,
 * and has a layout store them. It also copies the rules and kernels, which recovery needs. */
#include "lr/table.h"

#include "emit/c_writer.h"
#include "support/limits.h"
#include "text/host_lexer.h"

#include <assert.h>

typedef struct encoder {
    const pm_lr_table *table;
    pm_pool *scratch;
    pm_lr_entry *entering; /* per state of the automaton, the entry of a transition to it */
    pm_bitset terminals;
} encoder;

/* Fusion: a state that only reduces goes, and the transitions to it reduce at once. */
static pm_lr_entry *number_states(pm_lr_table *self, pm_pool *scratch) {
    const pm_lr_automaton *automaton = self->automaton;
    pm_lr_entry *entering = PM_NEW_ARRAY(scratch, pm_lr_entry, automaton->states.count);
    pm_index_list origins = {0};
    for (pm_lr_state state = 0; state < automaton->states.count; state++) {
        if (!self->layout->fuses ||
            !pm_lr_only_reduces(&automaton->states.items[state], automaton->bnf)) {
            entering[state] = origins.count;
            PM_PUSH(self->pool, &origins, state);
        }
    }
    const pm_lr_entry first_fused = origins.count + automaton->bnf->rules.count;
    for (pm_lr_state state = 1; state < automaton->states.count; state++) {
        if (entering[state] == 0) {
            entering[state] = first_fused + automaton->states.items[state].kernel[0].rule;
        }
    }
    self->origins = origins.items;
    self->machine.state_count = origins.count;
    const pm_lr_entry end = first_fused + (self->layout->fuses ? automaton->bnf->rules.count : 0);
    self->entry_width = PM_MAX(2, pm_c_size_for(end - 1));
    return entering;
}

static const pm_lr_node *node_of(const pm_lr_table *self, pm_lr_state state) {
    return &self->automaton->states.items[self->origins[state]];
}

static bool says_yyerrok(pm_pool *pool, const pm_expr *action) {
    if (action == NULL || strstr(action->code.text, "yyerrok") == NULL) {
        return false;
    }
    const pm_host_token_list tokens = pm_host_tokens_of(pool, action->code.text);
    for (uint32_t i = 0; i < tokens.count; i++) {
        if (pm_host_token_is(&tokens.items[i], "yyerrok")) {
            return true;
        }
    }
    return false;
}

static const uint8_t *find_recovery_ends(pm_pool *pool, const pm_bnf *bnf) {
    uint8_t *ends = NULL;
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        if (bnf->grammar->notation == PM_NOTATION_YACC &&
            says_yyerrok(pool, bnf->rules.items[id].action)) {
            ends = ends != NULL ? ends : PM_NEW_ARRAY(pool, uint8_t, bnf->rules.count);
            ends[id] = 1;
        }
    }
    return ends;
}

static void describe_grammar(pm_pool *pool, const pm_bnf *bnf, pm_lr_machine *machine) {
    pm_lr_rule *rules = PM_NEW_ARRAY(pool, pm_lr_rule, bnf->rules.count);
    pm_index_list symbols = {0};
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        rules[id] = (pm_lr_rule){rule->left, rule->length, symbols.count};
        for (uint32_t i = 0; i < rule->length; i++) {
            PM_PUSH(pool, &symbols, rule->right[i]);
        }
    }
    uint32_t *lengths = PM_NEW_ARRAY(pool, uint32_t, bnf->symbols.count);
    pm_rule_id *shortest_rules = PM_NEW_ARRAY(pool, pm_rule_id, bnf->symbols.count);
    for (pm_symbol_id symbol = 0; symbol < bnf->symbols.count; symbol++) {
        lengths[symbol] = bnf->symbols.items[symbol].shortest;
        shortest_rules[symbol] = bnf->symbols.items[symbol].shortest_rule;
    }
    *machine = (pm_lr_machine){.terminal_count = bnf->terminal_count,
                               .named_symbol_count = bnf->named_symbol_count,
                               .symbol_count = bnf->symbols.count,
                               .rule_count = bnf->rules.count,
                               .rules = rules,
                               .rule_symbols = symbols.items,
                               .shortest_lengths = lengths,
                               .shortest_rules = shortest_rules,
                               .error_terminal = bnf->grammar->error_terminal,
                               .ends_recovery = find_recovery_ends(pool, bnf)};
}

static void describe_kernels(pm_lr_table *self) {
    uint32_t *starts = PM_NEW_ARRAY(self->pool, uint32_t, self->machine.state_count + 1);
    pm_lr_item_list items = {0};
    for (pm_lr_state state = 0; state < self->machine.state_count; state++) {
        const pm_lr_node *node = node_of(self, state);
        for (uint32_t i = 0; i < node->kernel_count; i++) {
            PM_PUSH(self->pool, &items, node->kernel[i]);
        }
        starts[state + 1] = items.count;
    }
    self->machine.kernel_starts = starts;
    self->machine.kernel_items = items.items;
}

/* Leaves in `terminals` those for which the state has a cell. */
static uint32_t collect_terminals(const encoder *self, const pm_lr_node *node) {
    pm_bitset_clear(self->terminals);
    for (uint32_t i = 0; i < node->shift_count; i++) {
        pm_bitset_add(self->terminals, node->transitions[i].symbol);
    }
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        pm_bitset_unite(self->terminals, node->reductions[i].lookahead);
    }
    if (node->errors.word_count != 0) {
        pm_bitset_unite(self->terminals, node->errors);
    }
    return pm_bitset_count(self->terminals);
}

static pm_lr_row empty_row(pm_pool *pool, uint32_t capacity) {
    return (pm_lr_row){PM_NEW_ARRAY(pool, pm_lr_cell, capacity), 0, capacity};
}

static pm_lr_row terminal_row(const encoder *self, const pm_lr_node *node) {
    pm_lr_row row = empty_row(self->scratch, collect_terminals(self, node));
    PM_FOR_EACH_BIT(terminal, self->terminals) {
        const pm_lr_action action = pm_lr_action_of(node, terminal);
        pm_lr_entry entry = 0;
        if (action.operation == PM_LR_SHIFT) {
            entry = self->entering[action.target];
        } else if (action.operation != PM_LR_ERROR) {
            entry = self->table->machine.state_count + action.target;
        }
        row.items[row.count++] = (pm_lr_cell){pm_lr_terminal_column(terminal), entry};
    }
    return row;
}

static pm_lr_row nonterminal_row(const encoder *self, const pm_lr_node *node) {
    pm_lr_row row = empty_row(self->scratch, node->transition_count - node->shift_count);
    for (uint32_t i = node->shift_count; i < node->transition_count; i++) {
        const pm_lr_transition transition = node->transitions[i];
        row.items[row.count++] =
            (pm_lr_cell){pm_lr_nonterminal_column(&self->table->machine, transition.symbol),
                         self->entering[transition.target]};
    }
    return row;
}

static pm_lr_actions encode(const encoder *self) {
    const pm_lr_machine *machine = &self->table->machine;
    const uint32_t count = machine->state_count;
    pm_lr_actions actions = {
        .terminals = {NULL, count, machine->terminal_count - 1},
        .nonterminals = {NULL, count, machine->symbol_count - machine->terminal_count - 1}};
    uint64_t cells = 0;
    for (pm_lr_state state = 0; state < count; state++) {
        const pm_lr_node *node = node_of(self->table, state);
        cells += collect_terminals(self, node) + node->transition_count - node->shift_count;
    }
    if (cells > PM_MAX_LR_TABLE_ENTRIES) {
        return actions;
    }
    pm_lr_entry *defaults = PM_NEW_ARRAY(self->scratch, pm_lr_entry, count);
    actions.terminals.rows = PM_NEW_ARRAY(self->scratch, pm_lr_row, count);
    actions.nonterminals.rows = PM_NEW_ARRAY(self->scratch, pm_lr_row, count);
    actions.defaults = defaults;
    for (pm_lr_state state = 0; state < count; state++) {
        const pm_lr_node *node = node_of(self->table, state);
        const pm_rule_id commonest = pm_lr_default_rule(node);
        defaults[state] = commonest == 0 ? 0 : count + commonest;
        actions.terminals.rows[state] = terminal_row(self, node);
        actions.nonterminals.rows[state] = nonterminal_row(self, node);
    }
    return actions;
}

const pm_lr_table *pm_lr_table_new(pm_pool *pool, const pm_lr_automaton *automaton,
                                   const pm_lr_layout *layout) {
    assert(automaton->limit == NULL);
    pm_lr_table *self = PM_NEW(pool, pm_lr_table);
    *self = (pm_lr_table){.pool = pool, .automaton = automaton, .layout = layout};
    pm_pool *scratch = pm_pool_child(pool);
    describe_grammar(pool, automaton->bnf, &self->machine);
    const encoder encoding = {self, scratch, number_states(self, scratch),
                              pm_bitset_new(scratch, automaton->bnf->terminal_count)};
    describe_kernels(self);
    const pm_lr_actions actions = encode(&encoding);
    self->machine.action = layout->storage->action;
    self->machine.tables = layout->storage->lay_out(self, &actions, scratch);
    pm_pool_delete(scratch);
    return self;
}

pm_lr_array pm_lr_array_of(pm_pool *pool, pm_index_list values, uint32_t least_width) {
    uint32_t largest = 0;
    for (uint32_t i = 0; i < values.count; i++) {
        largest = PM_MAX(largest, values.items[i]);
    }
    const uint32_t width = PM_MAX(least_width, pm_c_size_for(largest));
    void *items = pm_pool_resize(pool, NULL, values.count, width);
    for (uint32_t i = 0; i < values.count; i++) {
        if (width == 1) {
            ((uint8_t *)items)[i] = (uint8_t)values.items[i];
        } else if (width == 2) {
            ((uint16_t *)items)[i] = (uint16_t)values.items[i];
        } else {
            ((uint32_t *)items)[i] = values.items[i];
        }
    }
    return (pm_lr_array){items, width};
}

pm_lr_array pm_lr_table_add_array(pm_lr_table *self, const char *name, const char *meaning,
                                  pm_index_list values, uint32_t least_width) {
    const pm_lr_array array = pm_lr_array_of(self->pool, values, least_width);
    PM_PUSH(self->pool, &self->members, (pm_lr_member){name, meaning, array, values.count});
    self->bytes += (size_t)values.count * array.width;
    return array;
}

uint32_t pm_lr_table_add_number(pm_lr_table *self, const char *name, uint32_t number) {
    PM_PUSH(self->pool, &self->members, (pm_lr_member){.name = name, .count = number});
    return number;
}
