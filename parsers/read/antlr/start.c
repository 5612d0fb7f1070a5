/* An ANTLR grammar has no start rule: its user calls any rule. So the choice is said aloud, unless
 * the user or the project's build files made it. */
#include "read/antlr/reader.h"
#include "support/digraph.h"

enum {
    MOST_RIVALS_NAMED = 6
};

typedef struct survey {
    const pm_antlr_reader *reader;
    pm_index_list *uses; /* by rule */
    bool *has_eof;
    bool *is_used; /* by another rule */
} survey;

static void look_through(const survey *self, pm_antlr_rule_id rule, const pm_antlr_node *node) {
    self->has_eof[rule] |= node->kind == PM_ANTLR_EOF;
    const pm_antlr_rule_id used = node->kind == PM_ANTLR_REFERENCE
                                      ? pm_antlr_find_rule(self->reader, node->text)
                                      : PM_NOT_INTERNED;
    if (used != PM_NOT_INTERNED && used != rule && !self->reader->rules.items[used].is_lexical) {
        PM_PUSH(self->reader->pool, &self->uses[rule], used);
        self->is_used[used] = true;
    }
    for (uint32_t i = 0; i < node->children.count; i++) {
        look_through(self, rule, node->children.items[i]);
    }
}

static bool is_parser_rule(const pm_antlr_reader *self, pm_antlr_rule_id id) {
    return id != PM_NOT_INTERNED && !self->rules.items[id].is_lexical;
}

static void name_rivals(const pm_antlr_reader *self, pm_index_list candidates) {
    pm_text names = pm_text_new(self->pool);
    for (uint32_t i = 1; i < candidates.count && i <= MOST_RIVALS_NAMED; i++) {
        pm_text_format(&names, "%s%s", i > 1 ? ", " : ", such as ",
                       self->rules.items[candidates.items[i]].name);
    }
    pm_diagnose_detail(self->diagnostics, "--start RULE chooses another%s", names.data);
}

static pm_antlr_rule_id choose_entry_point(const pm_antlr_reader *self) {
    pm_index_list found = {0};
    for (uint32_t i = 0; i < self->options->entry_points.count; i++) {
        const pm_antlr_rule_id id = pm_antlr_find_rule(self, self->options->entry_points.items[i]);
        bool is_new = is_parser_rule(self, id);
        for (uint32_t f = 0; f < found.count; f++) {
            is_new &= found.items[f] != id;
        }
        if (is_new) {
            PM_PUSH(self->pool, &found, id);
        }
    }
    if (found.count > 1) {
        const pm_antlr_rule *rule = &self->rules.items[found.items[0]];
        pm_diagnose(self->diagnostics, PM_NOTE, rule->place,
                    "the start rule is %s, the first of those that the project's build files name",
                    rule->name);
        name_rivals(self, found);
    }
    return found.count > 0 ? found.items[0] : PM_NOT_INTERNED;
}

/* Moves the first of the candidates that reach the most rules to the front. */
static void put_largest_first(const survey *self, pm_index_list candidates) {
    pm_pool *scratch = pm_pool_child(self->reader->pool);
    const uint32_t count = self->reader->rules.count;
    const pm_bitset *reached = pm_bitset_new_array(scratch, count, count);
    for (pm_antlr_rule_id id = 0; id < count; id++) {
        pm_bitset_add(reached[id], id);
    }
    pm_digraph_close(scratch, self->uses, count, reached);
    for (uint32_t i = 1; i < candidates.count; i++) {
        const pm_antlr_rule_id id = candidates.items[i];
        if (pm_bitset_count(reached[id]) > pm_bitset_count(reached[candidates.items[0]])) {
            candidates.items[i] = candidates.items[0];
            candidates.items[0] = id;
        }
    }
    pm_pool_delete(scratch);
}

static pm_antlr_rule_id choose_by_shape(const pm_antlr_reader *reader) {
    static const char *const reasons[] = {"has EOF and that no other rule uses",
                                          "no other rule uses", "the grammar has"};
    pm_pool *pool = reader->pool;
    const uint32_t count = reader->rules.count;
    const survey self = {reader, PM_NEW_ARRAY(pool, pm_index_list, count),
                         PM_NEW_ARRAY(pool, bool, count), PM_NEW_ARRAY(pool, bool, count)};
    for (pm_antlr_rule_id id = 0; id < count; id++) {
        if (is_parser_rule(reader, id)) {
            look_through(&self, id, reader->rules.items[id].body);
        }
    }
    for (uint32_t rank = 0; rank < PM_COUNT_OF(reasons); rank++) {
        pm_index_list candidates = {0};
        for (pm_antlr_rule_id id = 0; id < count; id++) {
            if (is_parser_rule(reader, id) && (self.is_used[id] ? 2U : !self.has_eof[id]) == rank) {
                PM_PUSH(pool, &candidates, id);
            }
        }
        if (candidates.count > 0) {
            put_largest_first(&self, candidates);
            const pm_antlr_rule *rule = &reader->rules.items[candidates.items[0]];
            pm_diagnose(reader->diagnostics, PM_NOTE, rule->place,
                        "the start rule is %s, the %s rule that %s", rule->name,
                        candidates.count == 1 ? "only" : "farthest-reaching", reasons[rank]);
            name_rivals(reader, candidates);
            return candidates.items[0];
        }
    }
    pm_diagnose(reader->diagnostics, PM_ERROR, reader->parser->name.place,
                "the grammar has no parser rule, whose name would start with a small letter");
    return PM_NOT_INTERNED;
}

pm_antlr_rule_id pm_antlr_choose_start(pm_antlr_reader *self) {
    const char *name = self->options->start;
    if (name != NULL) {
        const pm_antlr_rule_id id = pm_antlr_find_rule(self, name);
        if (is_parser_rule(self, id)) {
            return id;
        }
        pm_diagnose(self->diagnostics, PM_ERROR, (pm_place){self->grammar->source, 0},
                    "%s cannot be the start rule: %s", name,
                    id == PM_NOT_INTERNED ? "the grammar has no rule of this name"
                                          : "it is a lexer rule");
        return PM_NOT_INTERNED;
    }
    if (self->parser == NULL) {
        return 0; /* the list of tokens */
    }
    const pm_antlr_rule_id entry_point = choose_entry_point(self);
    return entry_point != PM_NOT_INTERNED ? entry_point : choose_by_shape(self);
}
