/* From lexer rules to regular expressions. A reference is replaced by the pattern of its rule, so
 * rules are taken in the order of their strongly connected components. A rule that calls itself
 * only at its end, R = A R | B, is the loop A* B (Arden's rule). Other recursion is no regular
 * language: it is unfolded as deep as a budget allows, and that depth is named as an approximation.
 */
#include "read/antlr/reader.h"
#include "runtime/common/utf8.h"
#include "scanner/dfa.h"
#include "scanner/letter_case.h"
#include "support/digraph.h"
#include "support/limits.h"

enum {
    UNFOLDING_BUDGET = 600, /* sets in one unfolded pattern, and states of its automaton */
    MOST_HEIGHT = 6 * PM_MAX_GRAMMAR_NESTING
};

/* A NULL pattern matches nothing. */
typedef struct measured {
    const pm_pattern *pattern;
    uint32_t size; /* in sets, once shared children are unfolded */
    uint32_t height;
} measured;

typedef struct builder {
    pm_antlr_reader *reader;
    pm_pool *pool;
    measured *of_rule;
    pm_antlr_rule_id rule;
} builder;

/* ---- Composing ---- */

static measured of_set(const builder *self, pm_char_set set) {
    return (measured){pm_pattern_of_set(self->pool, set), 1, 1};
}

static pm_char_set union_of(pm_pool *pool, const pm_char_set *sets, uint32_t count) {
    return count == 1 ? sets[0]
                      : pm_char_set_union(pool, union_of(pool, sets, count / 2),
                                          union_of(pool, sets + count / 2, count - count / 2));
}

/* Neighbouring alternatives of one character become one set, whose UTF-8 forms share their states.
 */
static measured join_sets(const builder *self, const measured *parts, uint32_t count,
                          uint32_t *at) {
    uint32_t end = *at;
    while (end < count && parts[end].pattern != NULL &&
           parts[end].pattern->kind == PM_PATTERN_SET) {
        end++;
    }
    if (end - *at < 2) {
        return parts[(*at)++];
    }
    pm_char_set *sets = PM_NEW_ARRAY(self->pool, pm_char_set, end - *at);
    uint32_t joined = 0;
    while (*at < end) {
        sets[joined++] = parts[(*at)++].pattern->set;
    }
    return of_set(self, union_of(self->pool, sets, joined));
}

static measured compose(const builder *self, pm_pattern_kind kind, const measured *parts,
                        uint32_t count, bool is_lazy) {
    pm_pattern *pattern = pm_pattern_new(self->pool, kind);
    measured whole = {pattern, 0, 1};
    for (uint32_t i = 0; i < count;) {
        const measured part =
            kind == PM_PATTERN_CHOICE ? join_sets(self, parts, count, &i) : parts[i++];
        if (part.pattern != NULL) {
            PM_PUSH(self->pool, &pattern->children, part.pattern);
            whole.size = PM_MIN(whole.size + part.size, (uint32_t)PM_MAX_NFA_STATES);
            whole.height = PM_MAX(whole.height, part.height + 1);
        }
    }
    const uint32_t kept = pattern->children.count;
    if (kind == PM_PATTERN_SEQUENCE ? kept < count : kind == PM_PATTERN_CHOICE && kept == 0) {
        return (measured){0};
    }
    if (kept == 0) {
        pattern->kind = PM_PATTERN_SEQUENCE;
    } else if (kept == 1 && (kind == PM_PATTERN_SEQUENCE || kind == PM_PATTERN_CHOICE)) {
        return (measured){pattern->children.items[0], whole.size, whole.height - 1};
    } else {
        pattern->is_lazy = is_lazy;
    }
    return whole;
}

static measured pair(const builder *self, pm_pattern_kind kind, measured first, measured second) {
    return compose(self, kind, (const measured[]){first, second}, 2, false);
}

const pm_pattern *pm_antlr_choice_of(pm_pool *pool, const pm_pattern *const *patterns,
                                     uint32_t count) {
    measured *parts = PM_NEW_ARRAY(pool, measured, count);
    for (uint32_t i = 0; i < count; i++) {
        parts[i].pattern = patterns[i];
    }
    return compose(&(builder){.pool = pool}, PM_PATTERN_CHOICE, parts, count, false).pattern;
}

/* ---- One rule ---- */

static pm_char_set cased(pm_pool *pool, pm_char_set set, bool ignores_case) {
    return ignores_case ? pm_char_set_in_both_cases(pool, set) : set;
}

const pm_pattern *pm_antlr_literal_pattern(pm_pool *pool, const pm_antlr_node *literal,
                                           bool ignores_case) {
    pm_pattern *pattern = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    for (uint32_t i = 0; i < literal->code_points.count; i++) {
        const uint32_t character = literal->code_points.items[i];
        const pm_char_set set = pm_char_set_range(pool, character, character);
        PM_PUSH(pool, &pattern->children, pm_pattern_of_set(pool, cased(pool, set, ignores_case)));
    }
    return pattern->children.count == 1 ? pattern->children.items[0] : pattern;
}

static bool ignores_case(const builder *self) {
    return self->reader->rules.items[self->rule].letter_case == PM_ANTLR_CASE_IGNORED;
}

static bool is_set(const pm_antlr_node *node) {
    bool all = node->kind == PM_ANTLR_BLOCK || node->kind == PM_ANTLR_NOT ||
               (node->kind == PM_ANTLR_ALTERNATIVE && node->children.count == 1);
    for (uint32_t i = 0; i < node->children.count && all; i++) {
        all = is_set(node->children.items[i]);
    }
    return all || node->kind == PM_ANTLR_SET || node->kind == PM_ANTLR_ANY ||
           (node->kind == PM_ANTLR_LITERAL && node->code_points.count == 1);
}

pm_char_set pm_antlr_set_of(pm_pool *pool, const pm_antlr_node *node, bool ignores_case) {
    if (node->kind == PM_ANTLR_LITERAL) {
        const uint32_t character = node->code_points.items[0];
        return cased(pool, pm_char_set_range(pool, character, character), ignores_case);
    }
    pm_char_set *parts = PM_NEW_ARRAY(pool, pm_char_set, node->children.count + 2);
    parts[0] = cased(pool, node->set, ignores_case);
    parts[1] = node->properties;
    for (uint32_t i = 0; i < node->children.count; i++) {
        parts[i + 2] = pm_antlr_set_of(pool, node->children.items[i], ignores_case);
    }
    const pm_char_set set = union_of(pool, parts, node->children.count + 2);
    return node->kind == PM_ANTLR_NOT || node->kind == PM_ANTLR_ANY
               ? pm_char_set_difference(pool, pm_char_set_range(pool, 0, PM_MAX_CODE_POINT), set)
               : set;
}

static measured translate(const builder *self, const pm_antlr_node *node);

static measured translate_children(const builder *self, pm_pattern_kind kind,
                                   const pm_antlr_node *node, uint32_t count) {
    measured *parts = PM_NEW_ARRAY(self->pool, measured, count);
    for (uint32_t i = 0; i < count; i++) {
        parts[i] = translate(self, node->children.items[i]);
    }
    return compose(self, kind, parts, count, node->is_lazy);
}

static measured translate(const builder *self, const pm_antlr_node *node) {
    switch (node->kind) {
    case PM_ANTLR_BLOCK:
        return translate_children(self, PM_PATTERN_CHOICE, node, node->children.count);
    case PM_ANTLR_ALTERNATIVE:
        return translate_children(self, PM_PATTERN_SEQUENCE, node, node->children.count);
    case PM_ANTLR_OPTIONAL:
        return translate_children(self, PM_PATTERN_OPTION, node, 1);
    case PM_ANTLR_STAR:
        return translate_children(self, PM_PATTERN_ITERATION, node, 1);
    case PM_ANTLR_PLUS: {
        const measured once = translate(self, node->children.items[0]);
        return pair(self, PM_PATTERN_SEQUENCE, once,
                    compose(self, PM_PATTERN_ITERATION, &once, 1, node->is_lazy));
    }
    case PM_ANTLR_REFERENCE:
        return self->of_rule[pm_antlr_find_rule(self->reader, node->text)];
    case PM_ANTLR_EOF:
        return (measured){pm_pattern_new(self->pool, PM_PATTERN_END), 1, 1};
    case PM_ANTLR_LITERAL:
        return (measured){pm_antlr_literal_pattern(self->pool, node, ignores_case(self)),
                          node->code_points.count, 2};
    default:
        return of_set(self, pm_antlr_set_of(self->pool, node, ignores_case(self)));
    }
}

/* ---- Recursion ---- */

static bool is_own_reference(const builder *self, const pm_antlr_node *node) {
    return node->kind == PM_ANTLR_REFERENCE &&
           pm_antlr_find_rule(self->reader, node->text) == self->rule;
}

/* A loop would change the order of the ways through the rule, which matters beside a lazy one. */
static bool can_be_loop(const builder *self, const pm_antlr_node *node, bool is_last) {
    bool can = !node->is_lazy && (is_last || !is_own_reference(self, node));
    is_last &= node->kind != PM_ANTLR_STAR && node->kind != PM_ANTLR_PLUS;
    for (uint32_t i = 0; i < node->children.count && can; i++) {
        can = can_be_loop(
            self, node->children.items[i],
            is_last && (node->kind != PM_ANTLR_ALTERNATIVE || i + 1 == node->children.count));
    }
    return can;
}

/* A: what can stand in front of the rule's call of itself. */
static measured before_own_reference(const builder *self, const pm_antlr_node *node) {
    const uint32_t count = node->children.count;
    if (is_own_reference(self, node)) {
        return compose(self, PM_PATTERN_SEQUENCE, NULL, 0, false);
    }
    if (node->kind == PM_ANTLR_ALTERNATIVE && count > 0) {
        return pair(self, PM_PATTERN_SEQUENCE,
                    translate_children(self, PM_PATTERN_SEQUENCE, node, count - 1),
                    before_own_reference(self, node->children.items[count - 1]));
    }
    measured *parts = PM_NEW_ARRAY(self->pool, measured, count);
    for (uint32_t i = 0; i < count; i++) {
        parts[i] = before_own_reference(self, node->children.items[i]);
    }
    return compose(self, PM_PATTERN_CHOICE, parts, count, false);
}

/* Translates the rule with the patterns that its references have so far. */
static measured translate_rule(builder *self, pm_antlr_rule_id id) {
    const pm_antlr_node *body = self->reader->rules.items[id].body;
    self->rule = id;
    measured *parts = PM_NEW_ARRAY(self->pool, measured, body->children.count);
    const pm_pattern **patterns =
        PM_NEW_ARRAY(self->pool, const pm_pattern *, body->children.count);
    for (uint32_t i = 0; i < body->children.count; i++) {
        parts[i] = translate(self, body->children.items[i]);
        patterns[i] = parts[i].pattern;
    }
    self->reader->alternative_patterns[id] = patterns;
    return compose(self, PM_PATTERN_CHOICE, parts, body->children.count, false);
}

static void make_loop(builder *self, pm_antlr_rule_id id) {
    const measured round = before_own_reference(self, self->reader->rules.items[id].body);
    self->of_rule[id] =
        pair(self, PM_PATTERN_SEQUENCE, compose(self, PM_PATTERN_ITERATION, &round, 1, false),
             translate_rule(self, id));
    translate_rule(self, id);
}

/* Beside a lazy loop, the order of the ways tells states apart, and each level multiplies them. */
static bool is_within_budget(const builder *self, measured unfolded) {
    if (unfolded.pattern == NULL || unfolded.size > UNFOLDING_BUDGET) {
        return unfolded.pattern == NULL;
    }
    pm_nfa nfa = {.pool = pm_pool_child(self->pool)};
    const pm_nfa_state_id final = pm_nfa_begin_part(&nfa, (pm_nfa_part){.action = PM_SCAN_SKIP});
    pm_index_list root = {0};
    PM_PUSH(nfa.pool, &root,
            pm_nfa_add_pattern(&nfa, unfolded.pattern, (pm_nfa_options){0}, final));
    const pm_subset_options limits = {.max_states = UNFOLDING_BUDGET,
                                      .max_cells = PM_MAX_DFA_CELLS,
                                      .max_steps = PM_MAX_DFA_STEPS / 10};
    const bool fits = !nfa.is_too_large &&
                      pm_dfa_of_nfa(nfa.pool, &nfa, &root, 1, limits).exploding_part == PM_NO_PART;
    pm_pool_delete(nfa.pool);
    return fits;
}

static void unfold_once_more(builder *self, pm_index_list members) {
    for (uint32_t i = 0; i < members.count; i++) {
        self->of_rule[members.items[i]] = translate_rule(self, members.items[i]);
    }
}

/* Each round lets every rule nest one level deeper at least. The first rounds find how many fit. */
static void unfold(builder *self, pm_index_list members) {
    uint32_t depth = 0;
    for (bool fits = true; fits && depth < self->reader->most_unfolding; depth += fits) {
        unfold_once_more(self, members);
        for (uint32_t i = 0; i < members.count && fits && depth >= PM_ANTLR_LEAST_UNFOLDING; i++) {
            fits = is_within_budget(self, self->of_rule[members.items[i]]);
        }
    }
    for (uint32_t i = 0; i < members.count; i++) {
        self->of_rule[members.items[i]] = (measured){0};
    }
    for (uint32_t round = 0; round < depth; round++) {
        unfold_once_more(self, members);
    }
    self->reader->unfolded_depths[members.items[0]] = depth;
}

void pm_antlr_name_bounds(pm_antlr_reader *self, pm_antlr_rule_id rule) {
    pm_index_list pending = {0};
    PM_PUSH(self->pool, &pending, rule);
    while (pending.count > 0) {
        const pm_antlr_rule_id id = pending.items[--pending.count];
        if (self->unfolded_depths[id] > 0) {
            pm_antlr_approximate(self, self->rules.items[id].place, self->rules.items[id].name,
                                 pm_format(self->pool,
                                           "the recursion is followed only %u levels deep",
                                           self->unfolded_depths[id]));
        }
        self->deepest_unfolding = PM_MAX(self->deepest_unfolding, self->unfolded_depths[id]);
        PM_APPEND(self->pool, &pending, self->references[id]);
        self->unfolded_depths[id] = self->references[id].count = 0;
    }
}

static void translate_component(builder *self, pm_index_list members) {
    const pm_antlr_rule_id first = self->rule = members.items[0];
    bool is_recursive = members.count > 1;
    for (uint32_t i = 0; i < self->reader->references[first].count; i++) {
        is_recursive |= self->reader->references[first].items[i] == first;
    }
    if (!is_recursive) {
        self->of_rule[first] = translate_rule(self, first);
    } else if (members.count == 1 &&
               can_be_loop(self, self->reader->rules.items[first].body, true)) {
        make_loop(self, first);
    } else {
        unfold(self, members);
    }
}

/* ---- All rules ---- */

static void check(const builder *self, const pm_antlr_node *node) {
    pm_antlr_reader *reader = self->reader;
    if (node->kind == PM_ANTLR_NOT && !is_set(node)) {
        pm_diagnose(reader->diagnostics, PM_ERROR, node->place,
                    "~ takes only single characters, ranges and sets");
    } else if (node->kind == PM_ANTLR_REFERENCE) {
        const pm_antlr_rule_id id = pm_antlr_find_rule(reader, node->text);
        if (id == PM_NOT_INTERNED || !reader->rules.items[id].is_lexical) {
            pm_diagnose(reader->diagnostics, PM_ERROR, node->place,
                        id == PM_NOT_INTERNED
                            ? "%s is undefined: no rule has this name"
                            : "%s is a parser rule, which a lexer rule cannot use",
                        node->text);
        } else {
            PM_PUSH(self->pool, &self->reader->references[self->rule], id);
        }
    }
    for (uint32_t i = 0; i < node->children.count; i++) {
        check(self, node->children.items[i]);
    }
}

static void check_size(const builder *self, pm_index_list members) {
    for (uint32_t i = 0; i < members.count; i++) {
        const pm_antlr_rule *rule = &self->reader->rules.items[members.items[i]];
        const measured whole = self->of_rule[members.items[i]];
        if (whole.size >= PM_MAX_NFA_STATES || whole.height > MOST_HEIGHT) {
            pm_diagnose(self->reader->diagnostics, PM_ERROR, rule->place,
                        "%s is too large or too deeply nested, once the rules that it uses are put "
                        "in: the limit is %d characters and sets",
                        rule->name, PM_MAX_NFA_STATES);
            return;
        }
    }
}

void pm_antlr_make_patterns(pm_antlr_reader *reader) {
    pm_pool *pool = reader->pool;
    const uint32_t count = reader->rules.count;
    const uint32_t earlier_errors = reader->diagnostics->error_count;
    builder self = {reader, pool, PM_NEW_ARRAY(pool, measured, count), 0};
    reader->references = PM_NEW_ARRAY(pool, pm_index_list, count);
    reader->unfolded_depths = PM_NEW_ARRAY(pool, uint32_t, count);
    reader->alternative_patterns = PM_NEW_ARRAY(pool, const pm_pattern **, count);
    for (; self.rule < count; self.rule++) {
        if (reader->rules.items[self.rule].is_lexical) {
            check(&self, reader->rules.items[self.rule].body);
        }
    }
    const uint32_t *components = pm_digraph_components(pool, reader->references, count);
    pm_index_list *members = PM_NEW_ARRAY(pool, pm_index_list, count);
    for (pm_antlr_rule_id id = 0; id < count; id++) {
        if (reader->rules.items[id].is_lexical) {
            PM_PUSH(pool, &members[components[id]], id);
        }
    }
    for (uint32_t i = 0; i < count && reader->diagnostics->error_count == earlier_errors; i++) {
        if (members[i].count > 0) {
            translate_component(&self, members[i]);
            check_size(&self, members[i]);
        }
    }
}
