/* Encodes the LALR(1) automaton as runtime/glr/glr_tables.h says. Only what the grammar declares
 * settles a conflict here: precedence, and $greedy. Every other conflict keeps all its actions. */
#include "glr/tables.h"

#include "glr/points.h"
#include "lr/catalog.h"
#include "lr/construct.h"
#include "support/interner.h"

/* Takes one row after another. */
typedef struct matrix_builder {
    pm_pool *pool;
    bool is_whole;
    uint32_t columns;
    uint32_t row_blocks;
    uint32_t *row; /* in hand; padded to whole blocks */
    pm_index_list cells;
    pm_index_list blocks;
    pm_index_list rows;
    pm_interner known_blocks;
    pm_interner known_rows;
} matrix_builder;

typedef struct encoder {
    pm_glr_plan *plan;
    pm_pool *scratch;
    const pm_lr_automaton *automaton;
    pm_index_list forks;
    pm_interner known_forks;
    pm_index_list fork_starts;
    pm_index_list fork; /* in hand */
} encoder;

const char *pm_glr_limit(pm_generator *generator) {
    return pm_lr_unresolved_for(generator, pm_lr_method_find("lalr1"))->limit;
}

/* Precedence means what it does to the canonical automaton (see lr/fit.c), so that one serves where
 * LALR(1) would lose input to it. */
static const pm_lr_automaton *choose_automaton(pm_pool *pool, pm_generator *generator) {
    const pm_bitset greedy = generator->analysis->greedy;
    const pm_lr_automaton *merged = pm_lr_resolve(
        pool, pm_lr_unresolved_for(generator, pm_lr_method_find("lalr1")), greedy, true);
    if (merged->precedence_declines.rule == 0) {
        return merged;
    }
    const pm_lr_automaton *canonical = pm_lr_unresolved_for(generator, pm_lr_method_find("lr1"));
    if (canonical->limit != NULL) {
        return merged;
    }
    canonical = pm_lr_resolve(pool, canonical, greedy, true);
    return pm_lr_first_lost_shift(pool, merged, canonical).rule != 0 ? canonical : merged;
}

static pm_lr_array add_array(pm_glr_plan *self, const char *name, const char *meaning,
                             pm_index_list values) {
    const pm_lr_array array = pm_lr_array_of(self->pool, values, 1);
    PM_PUSH(self->pool, &self->members, (pm_lr_member){name, meaning, array, values.count});
    self->bytes += (size_t)values.count * array.width;
    return array;
}

static uint32_t add_number(pm_glr_plan *self, const char *name, uint32_t number) {
    PM_PUSH(self->pool, &self->members, (pm_lr_member){.name = name, .count = number});
    return number;
}

static matrix_builder matrix_new(pm_pool *pool, uint32_t columns, bool is_whole) {
    const uint32_t row_blocks = (columns + PM_GLR_BLOCK_SIZE - 1) / PM_GLR_BLOCK_SIZE;
    return (matrix_builder){
        .pool = pool,
        .is_whole = is_whole,
        .columns = columns,
        .row_blocks = row_blocks,
        .row = PM_NEW_ARRAY(pool, uint32_t, (size_t)row_blocks * PM_GLR_BLOCK_SIZE),
        .known_blocks = {.pool = pool},
        .known_rows = {.pool = pool}};
}

/* Leaves the row in hand empty. */
static void matrix_add_row(matrix_builder *self) {
    const size_t size = self->columns * sizeof *self->row;
    if (self->is_whole) {
        PM_APPEND(self->pool, &self->cells, ((pm_index_list){self->row, self->columns, 0}));
        memset(self->row, 0, size);
        return;
    }
    const uint32_t start = self->blocks.count;
    for (uint32_t i = 0; i < self->row_blocks; i++) {
        const pm_index_list block = {self->row + (size_t)i * PM_GLR_BLOCK_SIZE, PM_GLR_BLOCK_SIZE,
                                     0};
        const uint32_t number =
            pm_interner_add(&self->known_blocks, block.items, block.count * sizeof *block.items);
        if (number == self->cells.count / PM_GLR_BLOCK_SIZE) {
            PM_APPEND(self->pool, &self->cells, block);
        }
        PM_PUSH(self->pool, &self->blocks, number);
    }
    const uint32_t first_equal =
        self->row_blocks * pm_interner_add(&self->known_rows, self->blocks.items + start,
                                           self->row_blocks * sizeof *self->blocks.items);
    if (first_equal < start) {
        self->blocks.count = start;
    }
    PM_PUSH(self->pool, &self->rows, first_equal);
    memset(self->row, 0, size);
}

static pm_glr_matrix add_matrix(pm_glr_plan *plan, const char *name, const matrix_builder *built) {
    pm_pool *pool = plan->pool;
    pm_glr_matrix matrix = {
        .cells = add_array(plan, pm_format(pool, "%s.cells", name), name, built->cells)};
    matrix.columns = add_number(plan, pm_format(pool, "%s.columns", name), built->columns);
    if (!built->is_whole) {
        matrix.blocks = add_array(plan, pm_format(pool, "%s.blocks", name),
                                  "the rows, as numbers of blocks", built->blocks);
        matrix.rows = add_array(plan, pm_format(pool, "%s.rows", name),
                                "per state, where its row begins", built->rows);
    }
    return matrix;
}

static pm_lr_entry reduce_entry(const encoder *self, pm_rule_id rule, pm_rule_id own) {
    return self->automaton->states.count + (rule == own ? self->automaton->bnf->rules.count : rule);
}

/* `shift` is the entry for shifting the terminal, or 0. */
static pm_lr_entry conflict_entry(encoder *self, const pm_lr_node *node, pm_symbol_id terminal,
                                  pm_lr_entry shift, pm_rule_id own) {
    const pm_bnf *bnf = self->automaton->bnf;
    if (shift != 0 && bnf->grammar->symbols.items[terminal].greedy) {
        return shift;
    }
    self->fork.count = 0;
    if (shift != 0) {
        PM_PUSH(self->scratch, &self->fork, shift);
    }
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        if (pm_bitset_has(node->reductions[i].lookahead, terminal)) {
            PM_PUSH(self->scratch, &self->fork, reduce_entry(self, node->reductions[i].rule, own));
        }
    }
    PM_PUSH(self->scratch, &self->fork, 0);
    const uint32_t number = pm_interner_add(&self->known_forks, self->fork.items,
                                            self->fork.count * sizeof *self->fork.items);
    if (number == self->fork_starts.count) {
        PM_PUSH(self->scratch, &self->fork_starts, self->forks.count);
        PM_APPEND(self->scratch, &self->forks, self->fork);
    }
    return self->automaton->states.count + bnf->rules.count + self->fork_starts.items[number];
}

static void fill_actions(encoder *self, const pm_lr_node *node, pm_rule_id own, pm_lr_entry *row) {
    for (uint32_t i = 0; i < node->reduction_count; i++) {
        const pm_lr_entry entry = reduce_entry(self, node->reductions[i].rule, own);
        PM_FOR_EACH_BIT(terminal, node->reductions[i].lookahead) {
            row[terminal] = pm_lr_set_has(node->conflicts, terminal) ? 0 : entry;
        }
    }
    for (uint32_t i = 0; i < node->shift_count; i++) {
        const pm_lr_transition shift = node->transitions[i];
        row[shift.symbol] =
            shift.target == PM_LR_ACCEPTING ? self->automaton->states.count : shift.target;
    }
    PM_FOR_EACH_BIT(terminal, node->conflicts) {
        row[terminal] = conflict_entry(self, node, terminal, row[terminal], own);
    }
    PM_FOR_EACH_BIT(terminal, node->errors) {
        row[terminal] = 0;
    }
}

static void add_states(encoder *self, size_t most_whole_cells) {
    pm_glr_tables *tables = &self->plan->tables;
    const size_t count = tables->state_count;
    matrix_builder actions = matrix_new(self->scratch, tables->terminal_count,
                                        count * tables->terminal_count <= most_whole_cells);
    matrix_builder gotos = matrix_new(self->scratch, tables->nonterminal_count,
                                      count * tables->nonterminal_count <= most_whole_cells);
    const pm_index_list own_rules = pm_lr_zeros(self->scratch, tables->state_count);
    PM_PUSH(self->scratch, &self->forks, 0);
    for (pm_lr_state state = 0; state < count; state++) {
        const pm_lr_node *node = &self->automaton->states.items[state];
        own_rules.items[state] = actions.is_whole ? 0 : pm_lr_default_rule(node);
        fill_actions(self, node, own_rules.items[state], actions.row);
        matrix_add_row(&actions);
        for (uint32_t i = node->shift_count; i < node->transition_count; i++) {
            const pm_lr_transition transition = node->transitions[i];
            gotos.row[transition.symbol - tables->terminal_count] = transition.target;
        }
        matrix_add_row(&gotos);
    }
    tables->actions = add_matrix(self->plan, "actions", &actions);
    tables->gotos = add_matrix(self->plan, "gotos", &gotos);
    if (!actions.is_whole) {
        tables->own_rules =
            add_array(self->plan, "own_rules", "per state, its commonest reduction", own_rules);
    }
    tables->forks = add_array(self->plan, "forks", "the actions of each conflict", self->forks);
}

static void add_rules(pm_glr_plan *self, pm_pool *scratch, const pm_bnf *bnf) {
    const pm_index_list lengths = pm_lr_zeros(scratch, bnf->rules.count);
    const pm_index_list lefts = pm_lr_zeros(scratch, bnf->rules.count);
    const pm_index_list items = pm_lr_zeros(scratch, bnf->rules.count);
    const pm_index_list ranks = pm_lr_zeros(scratch, bnf->rules.count);
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        lengths.items[id] = rule->length;
        lefts.items[id] = rule->left - bnf->terminal_count;
        items.items[id] = id == 0 ? 0 : items.items[id - 1] + lengths.items[id - 1];
        ranks.items[id] = id == 0 ? 0 : rule->alternative->rank;
    }
    self->tables.lengths = add_array(self, "lengths", "per rule, its length", lengths);
    self->tables.lefts = add_array(self, "lefts", "per rule, its nonterminal", lefts);
    self->tables.items = add_array(self, "items", "per rule, its first item", items);
    self->tables.ranks = add_array(self, "ranks", "per rule, its dynamic precedence", ranks);
    const pm_index_list scannable = pm_lr_zeros(scratch, bnf->terminal_count);
    for (pm_symbol_id id = PM_TERMINAL_NONE + 1; id < bnf->terminal_count; id++) {
        scannable.items[id] =
            id != bnf->grammar->error_terminal && bnf->symbols.items[id].shortest != PM_UNDERIVABLE;
    }
    self->tables.scannable =
        add_array(self, "scannable", "per terminal, whether some text is one", scannable);
}

static void add_points(pm_glr_plan *self, pm_glr_point_lists lists) {
    pm_glr_points *points = &self->tables.points;
    self->tables.order = (pm_glr_order)add_number(self, "order", PM_GLR_BY_ALTERNATIVES);
    points->count = add_number(self, "points.count", lists.first.count);
    points->first = add_array(self, "points.first", "per point, its first successor", lists.first);
    points->second = add_array(self, "points.second", "and its second", lists.second);
    points->bindings =
        add_array(self, "points.bindings", "per point, its operator's binding", lists.bindings);
    points->operands =
        add_array(self, "points.operands", "and the least in its operand", lists.operands);
    points->places = add_array(self, "points.places", "per item, its point and role", lists.places);
    points->entries =
        add_array(self, "points.entries", "per nonterminal, its first point", lists.entries);
    points->ends = add_array(self, "points.ends", "and its production's last", lists.ends);
    points->operators =
        add_array(self, "points.operators", "per rule, whether it is an operator", lists.operators);
}

/* Exact back ends must build one tree. Under Coco/R's notation that is the top-down parsers', and
 * where LALR(1) is exact too, its order gives the same and is cheaper. */
static bool chooses_top_down(pm_generator *generator) {
    if (generator->grammar->notation != PM_NOTATION_COCO) {
        return generator->grammar->notation == PM_NOTATION_ANTLR;
    }
    return pm_lr_fit_for(generator, pm_lr_method_find("lalr1"), pm_lr_layout_find("list")).level !=
           PM_FIT_EXACT;
}

bool pm_glr_may_choose_other_trees(pm_generator *generator) {
    return chooses_top_down(generator) &&
           !pm_glr_has_first_reading(generator->pool, pm_generator_bnf(generator, PM_BNF_TOP_DOWN));
}

const pm_glr_plan *pm_glr_plan_new(pm_pool *pool, pm_generator *generator,
                                   size_t most_whole_cells) {
    pm_glr_plan *self = PM_NEW(pool, pm_glr_plan);
    self->pool = pool;
    pm_pool *scratch = pm_pool_child(pool);
    encoder encoding = {.plan = self,
                        .scratch = scratch,
                        .automaton = choose_automaton(scratch, generator),
                        .known_forks = {.pool = scratch}};
    const pm_bnf *bnf = encoding.automaton->bnf;
    pm_glr_tables *tables = &self->tables;
    tables->state_count = add_number(self, "state_count", encoding.automaton->states.count);
    tables->rule_count = add_number(self, "rule_count", bnf->rules.count);
    tables->terminal_count = add_number(self, "terminal_count", bnf->terminal_count);
    tables->named_count =
        add_number(self, "named_count", bnf->named_symbol_count - bnf->terminal_count);
    tables->nonterminal_count =
        add_number(self, "nonterminal_count", bnf->symbols.count - bnf->terminal_count);
    tables->has_cycles = add_number(self, "has_cycles", pm_lr_find_recursions(scratch, bnf).silent);
    add_states(&encoding, most_whole_cells);
    add_rules(self, scratch, bnf);
    if (chooses_top_down(generator)) {
        add_points(self, pm_glr_find_points(scratch, bnf));
    }
    pm_pool_delete(scratch);
    return self;
}
