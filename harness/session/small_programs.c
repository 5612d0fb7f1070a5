/* Each symbol gets its cheapest way from the start symbol, by relaxing until nothing changes. A
 * program is that way, one chosen rule, and the shortest derivation of everything else: the idea of
 * Purdom, "A Sentence Generator for Testing Parsers", 1972, with a sentence for each rule. */
#include "harness/session/small_programs.h"

#include "corpus/generate/token_text.h"
#include "grammar/bnf.h"
#include "support/interner.h"

enum {
    MOST_TOKENS = 200,
    DEEPEST = 2000
};

#define NO_RULE UINT32_MAX

/* A place on the right side of a rule. */
typedef struct way {
    pm_rule_id rule;
    uint32_t position;
    uint64_t cost; /* tokens around it, in the whole program */
} way;

typedef struct choice {
    pm_rule_id rule;
    uint32_t position; /* where `inner` is used */
    pm_rule_id inner;  /* or NO_RULE */
} choice;

typedef struct writer {
    const pm_bnf *bnf;
    speller *spelling;
    way *ways;
    pm_text text;
    const char *latest; /* token */
    uint32_t token_count;
    bool has_failed;
} writer;

/* UINT64_MAX if it derives nothing. */
static uint64_t rule_cost(const pm_bnf *bnf, const pm_rule *rule) {
    uint64_t cost = 0;
    for (uint32_t i = 0; i < rule->length; i++) {
        if (bnf->symbols.items[rule->right[i]].shortest == PM_UNDERIVABLE) {
            return UINT64_MAX;
        }
        cost += bnf->symbols.items[rule->right[i]].shortest;
    }
    return cost;
}

static way *find_ways(pm_pool *pool, const pm_bnf *bnf) {
    way *ways = PM_NEW_ARRAY(pool, way, bnf->symbols.count);
    for (pm_symbol_id symbol = 0; symbol < bnf->symbols.count; symbol++) {
        ways[symbol] = (way){NO_RULE, 0, symbol == bnf->grammar->start ? 0 : UINT64_MAX};
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (pm_rule_id id = 1; id < bnf->rules.count; id++) {
            const pm_rule *rule = &bnf->rules.items[id];
            const uint64_t own = rule_cost(bnf, rule);
            const uint64_t around = ways[rule->left].cost;
            for (uint32_t i = 0; i < rule->length && own != UINT64_MAX && around != UINT64_MAX;
                 i++) {
                const uint64_t cost = around + own - bnf->symbols.items[rule->right[i]].shortest;
                if (cost < ways[rule->right[i]].cost) {
                    ways[rule->right[i]] = (way){id, i, cost};
                    has_changed = true;
                }
            }
        }
    }
    return ways;
}

static void write_token(writer *self, pm_token_kind kind) {
    if (kind == pm_grammar_eof(self->bnf->grammar)) {
        return;
    }
    const char *text = speller_sample(self->spelling, kind);
    const char *gap = text == NULL || self->latest == NULL
                          ? ""
                          : speller_separator(self->spelling, self->latest, strlen(self->latest),
                                              text, strlen(text));
    self->has_failed |= text == NULL || gap == NULL || ++self->token_count > MOST_TOKENS;
    if (!self->has_failed) {
        pm_text_format(&self->text, "%s%s", gap, text);
        self->latest = text;
    }
}

/* The shortest derivations of a rule's symbols from `first` up to `end`. */
static void write_part(writer *self, pm_rule_id id, uint32_t first, uint32_t end, uint32_t depth) {
    const pm_rule *rule = &self->bnf->rules.items[id];
    self->has_failed |= depth > DEEPEST;
    for (uint32_t i = first; i < PM_MIN(end, rule->length) && !self->has_failed; i++) {
        const pm_bnf_symbol *symbol = &self->bnf->symbols.items[rule->right[i]];
        if (rule->right[i] < self->bnf->terminal_count) {
            write_token(self, (pm_token_kind)rule->right[i]);
        } else if (symbol->shortest > 0) {
            write_part(self, symbol->shortest_rule, 0, UINT32_MAX, depth + 1);
        }
    }
}

static bool write_program(pm_pool *scratch, writer *self, choice chosen) {
    *self = (writer){self->bnf, self->spelling, self->ways, .text = pm_text_new(scratch)};
    PM_VECTOR(way) path = {0};
    for (way at = self->ways[self->bnf->rules.items[chosen.rule].left]; at.rule != NO_RULE;
         at = self->ways[self->bnf->rules.items[at.rule].left]) {
        PM_PUSH(scratch, &path, at);
    }
    for (uint32_t i = path.count; i-- > 0;) {
        write_part(self, path.items[i].rule, 0, path.items[i].position, 0);
    }
    if (chosen.inner == NO_RULE) {
        write_part(self, chosen.rule, 0, UINT32_MAX, 0);
    } else {
        write_part(self, chosen.rule, 0, chosen.position, 0);
        write_part(self, chosen.inner, 0, UINT32_MAX, 0);
        write_part(self, chosen.rule, chosen.position + 1, UINT32_MAX, 0);
    }
    for (uint32_t i = 0; i < path.count; i++) {
        write_part(self, path.items[i].rule, path.items[i].position + 1, UINT32_MAX, 0);
    }
    return !self->has_failed;
}

static int shortest_first(const void *left, const void *right) {
    const pm_source *a = left;
    const pm_source *b = right;
    return a->length != b->length ? (a->length > b->length) - (a->length < b->length)
                                  : strcmp(a->text, b->text);
}

source_list small_programs(pm_pool *pool, const session *run, small_cover cover, uint32_t most) {
    pm_pool *scratch = pm_pool_child(pool);
    const pm_bnf *bnf =
        pm_bnf_lower(scratch, run->lang->generator->analysis, PM_BNF_TOP_DOWN, false);
    writer self = {bnf, speller_new(scratch, run->lang->grammar, run->scanner),
                   .ways = find_ways(scratch, bnf)};
    PM_VECTOR(choice) choices = {0};
    for (pm_rule_id id = 1; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        if (self.ways[rule->left].cost == UINT64_MAX || rule_cost(bnf, rule) == UINT64_MAX) {
            continue;
        }
        PM_PUSH(scratch, &choices, (choice){id, 0, NO_RULE});
        for (uint32_t i = 0; i < rule->length && cover == COVER_RULE_PAIRS; i++) {
            const pm_index_list inner = bnf->symbols.items[rule->right[i]].rules;
            for (uint32_t k = 0; k < inner.count; k++) {
                if (rule_cost(bnf, &bnf->rules.items[inner.items[k]]) != UINT64_MAX) {
                    PM_PUSH(scratch, &choices, (choice){id, i, inner.items[k]});
                }
            }
        }
    }
    source_list programs = {0};
    pm_interner seen = {.pool = scratch};
    const uint32_t count = PM_MIN(choices.count, most);
    for (uint32_t i = 0; i < count; i++) {
        if (write_program(scratch, &self, choices.items[(uint64_t)i * choices.count / count]) &&
            pm_interner_add(&seen, self.text.data, self.text.length) == programs.count) {
            PM_PUSH(pool, &programs,
                    pm_source_of(NULL, pm_copy_string(pool, self.text.data, self.text.length),
                                 self.text.length));
        }
    }
    pm_pool_delete(scratch);
    if (programs.count > 0) {
        qsort(programs.items, programs.count, sizeof *programs.items, shortest_first);
    }
    return programs;
}
