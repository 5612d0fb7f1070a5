/* First_k, Follow_k and the LL(k) classes on random grammars, against the textbook's definitions
 * worked out with explicit sets of strings on the plain rules. */
#include "ll/check/classify.h"
#include "ll/decisions.h"
#include "ll/recursion.h"
#include "tests/support/random_grammar.h"
#include "tests/support/testing.h"

/* A string is a number whose digits are its tokens, first token lowest; 0 is the empty string. */
enum {
    BASE = 5, /* `none`, three terminals and end of file */
    STRING_COUNT = BASE * BASE * BASE * BASE,
    GRAMMAR_COUNT = 250
};

typedef struct oracle {
    pm_pool *pool;
    const pm_bnf *bnf;
    uint32_t cut; /* BASE to the power of k */
    const pm_bitset *first;
    const pm_bitset *follow;
} oracle;

static pm_bitset concatenate(const oracle *self, pm_bitset heads, pm_bitset tails) {
    const pm_bitset strings = pm_bitset_new(self->pool, STRING_COUNT);
    PM_FOR_EACH_BIT(head, heads) {
        uint32_t scale = 1;
        while (scale <= head) {
            scale *= BASE;
        }
        PM_FOR_EACH_BIT(tail, tails) {
            pm_bitset_add(strings, (head + tail * scale) % self->cut);
            if (scale == self->cut) {
                break;
            }
        }
    }
    return strings;
}

static pm_bitset just(const oracle *self, uint32_t string) {
    const pm_bitset strings = pm_bitset_new(self->pool, STRING_COUNT);
    pm_bitset_add(strings, string);
    return strings;
}

static pm_bitset first_of_rest(const oracle *self, const pm_rule *rule, uint32_t from,
                               pm_bitset after) {
    for (uint32_t i = rule->length; i-- > from;) {
        after = concatenate(self, self->first[rule->right[i]], after);
    }
    return after;
}

static oracle oracle_for(pm_pool *pool, const pm_bnf *bnf, uint32_t k) {
    oracle self = {pool, bnf, 1, pm_bitset_new_array(pool, bnf->symbols.count, STRING_COUNT),
                   pm_bitset_new_array(pool, bnf->symbols.count, STRING_COUNT)};
    while (k-- > 0) {
        self.cut *= BASE;
    }
    for (pm_symbol_id token = 1; token < bnf->terminal_count; token++) {
        pm_bitset_add(self.first[token], token);
    }
    pm_bitset_add(self.follow[bnf->accept], 0);
    for (bool grew = true; grew;) {
        grew = false;
        for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
            const pm_rule *rule = &bnf->rules.items[id];
            grew |= pm_bitset_unite(self.first[rule->left],
                                    first_of_rest(&self, rule, 0, just(&self, 0)));
            pm_bitset after = self.follow[rule->left];
            for (uint32_t i = rule->length; i-- > 0;) {
                grew |= pm_bitset_unite(self.follow[rule->right[i]], after);
                after = concatenate(&self, self.first[rule->right[i]], after);
            }
        }
    }
    return self;
}

static bool rules_are_disjoint(const oracle *self, pm_symbol_id symbol, pm_bitset after) {
    const pm_index_list *rules = &self->bnf->symbols.items[symbol].rules;
    const pm_bitset seen = pm_bitset_new(self->pool, STRING_COUNT);
    for (uint32_t i = 0; i < rules->count; i++) {
        const pm_bitset strings =
            first_of_rest(self, &self->bnf->rules.items[rules->items[i]], 0, after);
        if (pm_bitset_overlaps(seen, strings)) {
            return false;
        }
        pm_bitset_unite(seen, strings);
    }
    return true;
}

static bool is_strong(const oracle *self) {
    for (pm_symbol_id id = self->bnf->terminal_count; id < self->bnf->symbols.count; id++) {
        if (!rules_are_disjoint(self, id, self->follow[id])) {
            return false;
        }
    }
    return true;
}

/* Visits each nonterminal with each set of strings that can follow it in a leftmost derivation. */
static bool is_full(const oracle *self, pm_interner *seen, pm_symbol_id symbol, pm_bitset after) {
    const uint32_t count = seen[symbol].keys.count;
    seen[symbol].pool = self->pool;
    if (pm_interner_add(&seen[symbol], after.words, after.word_count * sizeof(uint64_t)) < count) {
        return true;
    }
    bool holds = rules_are_disjoint(self, symbol, after);
    const pm_index_list *rules = &self->bnf->symbols.items[symbol].rules;
    for (uint32_t i = 0; i < rules->count; i++) {
        const pm_rule *rule = &self->bnf->rules.items[rules->items[i]];
        for (uint32_t j = 0; j < rule->length && holds; j++) {
            holds = is_full(self, seen, rule->right[j], first_of_rest(self, rule, j + 1, after));
        }
    }
    return holds;
}

static void assert_lists(const oracle *self, pm_prefix_search *search, const pm_prefix *empty,
                         uint32_t k, pm_bitset wanted) {
    pm_token_string_list strings = {0};
    assert_true(pm_prefix_list(search, empty, k, &strings));
    assert_int_equal(strings.count, pm_bitset_count(wanted));
    const pm_bitset listed = pm_bitset_new(self->pool, STRING_COUNT);
    for (uint32_t i = 0; i < strings.count; i++) {
        uint32_t number = 0;
        for (uint32_t j = strings.items[i].length; j-- > 0;) {
            number = number * BASE + strings.items[i].tokens[j];
        }
        pm_bitset_add(listed, number);
    }
    assert_true(pm_bitset_equals(listed, wanted));
}

static pm_generator *grammar_number(pm_pool *pool, uint32_t number) {
    pm_random random = pm_random_new(7, number);
    const grammar_recipe recipe = {3, BASE - 2, number % 2 == 0, number % 4 < 2};
    return random_grammar(pool, &random, recipe);
}

static void first_and_follow_match_their_definitions(void **state) {
    for (uint32_t number = 0; number < GRAMMAR_COUNT / 2; number++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_generator *generator = grammar_number(pool, number);
        const pm_grammar *grammar = generator->grammar;
        const uint32_t k = 1 + number / 4 % PM_MAX_LOOKAHEAD;
        const oracle wanted = oracle_for(pool, pm_generator_bnf(generator, PM_BNF_TOP_DOWN), k);
        pm_prefix_search search = pm_prefix_search_new(pm_ll_work_of(generator), pool);
        for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
            const pm_expr *body = grammar->symbols.items[id].body;
            assert_lists(&wanted, &search, pm_prefix_from(&search, pool, body, body), k,
                         wanted.first[id]);
            assert_lists(&wanted, &search, pm_prefix_after(&search, pool, body, NULL), k,
                         wanted.follow[id]);
        }
        pm_pool_delete(pool);
    }
}

/* The k that the decisions use if lookahead settles all conflicts; otherwise 0. */
static uint32_t strong_k(pm_ll_work *work) {
    const pm_decisions *decisions = pm_ll_decisions(work);
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        for (uint32_t j = 0; j < decision->conflicts.count; j++) {
            if (decision->conflicts.items[j].resolution != PM_RESOLVED_BY_LOOKAHEAD) {
                return 0;
            }
        }
    }
    return decisions->k;
}

/* Returns the least k, or 0. */
static uint32_t assert_classes(pm_generator *generator) {
    pm_pool *pool = generator->pool;
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_TOP_DOWN);
    uint32_t least_full = 0;
    uint32_t least_strong = 0;
    for (uint32_t k = 1; k <= PM_MAX_LOOKAHEAD && least_strong == 0; k++) {
        const oracle wanted = oracle_for(pool, bnf, k);
        pm_interner *seen = PM_NEW_ARRAY(pool, pm_interner, bnf->symbols.count);
        if (least_full == 0 && is_full(&wanted, seen, bnf->accept, just(&wanted, 0))) {
            least_full = k;
        }
        least_strong = is_strong(&wanted) ? k : 0;
    }
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_top_down_summary summary = pm_ll_classify(work);
    const bool has_greedy = !pm_ll_is_empty(generator->analysis->greedy);
    if (summary.is_ll_k != (least_full > 0 ? PM_YES : PM_NO) || summary.k != least_full ||
        summary.is_ll1 != (least_full == 1) || (!has_greedy && strong_k(work) != least_strong)) {
        fail_msg("LL(%u) and strong LL(%u), not %u and %u:\n%s", least_full, least_strong,
                 summary.k, strong_k(work), generator->grammar->source->text);
    }
    return least_full;
}

static void classes_match_their_definitions(void **state) {
    uint32_t counts[PM_MAX_LOOKAHEAD + 1] = {0};
    for (uint32_t number = 0; number < GRAMMAR_COUNT; number++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_generator *generator = grammar_number(pool, number);
        if (pm_ll_left_recursions(pm_ll_work_of(generator))->list.count == 0) {
            counts[assert_classes(generator)]++;
        }
        pm_pool_delete(pool);
    }
    assert_true(counts[0] > 0 && counts[1] > 0 && counts[2] > 0 && counts[3] > 0);
}

static void context_lowers_the_least_k(void **state) {
    pm_generator *strong_3 = generator_of_productions(
        *state, "S = \"a\" A \"a\" \"a\" | \"b\" A \"b\" \"a\". A = [\"b\"].");
    assert_int_equal(assert_classes(strong_3), 2);
    assert_int_equal(strong_k(pm_ll_work_of(strong_3)), 3);

    pm_generator *never_strong =
        generator_of_productions(*state, "S = \"a\" A \"a\" | \"b\" A \"b\" \"a\". A = [\"b\"].");
    assert_int_equal(assert_classes(never_strong), 2);
    assert_int_equal(strong_k(pm_ll_work_of(never_strong)), 0);
}

static void four_tokens_are_the_most(void **state) {
    const char *three = "S = A \"b\" | A \"c\". A = \"a\" \"a\" \"a\".";
    const char *four = "S = A \"b\" | A \"c\". A = \"a\" \"a\" \"a\" \"a\".";
    assert_int_equal(assert_classes(generator_of_productions(*state, three)), 4);
    assert_int_equal(assert_classes(generator_of_productions(*state, four)), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(first_and_follow_match_their_definitions),
                                       POOL_TEST(classes_match_their_definitions),
                                       POOL_TEST(context_lowers_the_least_k),
                                       POOL_TEST(four_tokens_are_the_most)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
