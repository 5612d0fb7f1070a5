/* The runtime's parse loop, given tables from memory in place of generated constants. */
#include "tests/support/testing.h"

#include "lr/catalog.h"
#include "runtime/lr/lr_packed.h"

static pm_lr_machine lr_machine;
static uint32_t *lr_rule_lengths;
static uint32_t *lr_rule_columns;

static pm_verdict note_recovery(const pm_lr_machine *machine, const pm_request *request,
                                pm_result *result) {
    assert_ptr_equal(machine, &lr_machine);
    assert_non_null(request);
    assert_int_equal(result->tree.count, 0);
    return PM_REJECTED;
}

#define PM_TREE 1
#define PM_TRACE 0
#define PM_ACTIONS 0
#define PM_LR_ON_TERMINAL pm_lr_packed_on_terminal
#define PM_LR_GOTOS pm_lr_packed_gotos
#define PM_LR_ON_NONTERMINAL pm_lr_packed_on_nonterminal
#define PM_LR_FUSED 1
#define PM_LR_RECOVER note_recovery
#include "runtime/lr/lr_parser.h"

enum {
    MILLION = 1000000
};

static const pm_grammar *load(pm_pool *pool, const char *productions) {
    pm_generator *generator = generator_of_productions(pool, productions);
    lr_machine = *pm_lr_machine_for(generator, "lalr", "packed");
    lr_rule_lengths = PM_NEW_ARRAY(pool, uint32_t, lr_machine.rule_count);
    lr_rule_columns = PM_NEW_ARRAY(pool, uint32_t, lr_machine.rule_count);
    for (pm_rule_id rule = 1; rule < lr_machine.rule_count; rule++) {
        lr_rule_lengths[rule] = lr_machine.rules[rule].length;
        lr_rule_columns[rule] = pm_lr_nonterminal_column(&lr_machine, lr_machine.rules[rule].left);
    }
    return generator->grammar;
}

static pm_verdict parse(const pm_tokens *tokens, pm_result *result) {
    return parse_tokens(&(pm_request){.tokens = tokens, .build_tree = true}, result);
}

/* `openers` times the first word, `closers` times the second, and end of file. */
static pm_tokens repeated(pm_pool *pool, const pm_grammar *grammar, const char *words,
                          uint32_t openers, uint32_t closers) {
    const pm_token_kind *sample = tokens_of_words(pool, grammar, words).kinds;
    const uint32_t count = openers + closers + 1;
    const pm_tokens tokens = {.kinds = PM_NEW_ARRAY(pool, pm_token_kind, count), .count = count};
    for (uint32_t i = 0; i < count; i++) {
        tokens.kinds[i] = sample[(i >= openers) + (i + 1 == count)];
    }
    return tokens;
}

static void the_tree_has_empty_productions_and_no_helpers(void **state) {
    const pm_grammar *grammar = load(*state, "S = E {'a' T} ';'. E = . T = 'b' E.");
    const pm_tokens tokens = tokens_of_words(*state, grammar, "a b a b ;");
    pm_result result = {0};
    assert_int_equal(parse(&tokens, &result), PM_ACCEPTED);
    pm_text nodes = pm_text_new(*state);
    for (uint32_t i = 0; i < result.tree.count; i++) {
        const pm_node node = result.tree.nodes[i];
        pm_text_format(&nodes, "%s%u ", grammar->symbols.items[node.symbol].name, node.link);
    }
    pm_result_release(&result);
    assert_string_equal(nodes.data, "E0 a0 b1 E3 T2 a2 b3 E7 T6 ;4 S0 ");
}

static void an_error_goes_to_the_recovery_with_an_empty_result(void **state) {
    const pm_grammar *grammar = load(*state, "S = {'a'} 'b'.");
    static const char *const inputs[] = {"", "a a", "a b b", "none", "a none b", "a b none"};
    pm_result result = {0};
    for (size_t i = 0; i < PM_COUNT_OF(inputs); i++) {
        const pm_tokens tokens = tokens_of_words(*state, grammar, inputs[i]);
        assert_int_equal(parse(&tokens, &result), PM_REJECTED);
    }
    pm_result_release(&result);
}

static void expect_nodes(const pm_tokens *tokens, uint32_t count) {
    pm_result result = {0};
    assert_int_equal(parse(tokens, &result), PM_ACCEPTED);
    assert_int_equal(result.tree.count, count);
    pm_result_release(&result);
}

static void lists_take_a_million_items(void **state) {
    pm_tokens tokens = repeated(*state, load(*state, "S = {'a'} 'b'."), "a b", MILLION, 1);
    expect_nodes(&tokens, MILLION + 2);
    tokens = repeated(*state, load(*state, "S = 'a' S | 'b'."), "a b", MILLION, 1);
    expect_nodes(&tokens, 2 * MILLION + 2);
}

/* The empty rule makes reductions grow the stack too. */
static void nesting_has_no_limit(void **state) {
    const pm_grammar *grammar = load(*state, "S = ['(' E S ')']. E = .");
    const pm_tokens tokens = repeated(*state, grammar, "( )", MILLION, MILLION);
    expect_nodes(&tokens, 4 * MILLION + 1);
}

static void any_allocation_may_fail(void **state) {
    const pm_tokens tokens = repeated(*state, load(*state, "S = ['(' S ')']."), "( )", 2000, 2000);
    size_t granted = 0;
    for (pm_verdict verdict = PM_OUT_OF_MEMORY; verdict != PM_ACCEPTED; granted++) {
        size_t remaining = granted;
        pm_result result = {.allocator = failing_allocator(&remaining)};
        verdict = parse(&tokens, &result);
        assert_true(verdict == PM_ACCEPTED ? result.tree.count == 6001
                                           : verdict == PM_OUT_OF_MEMORY && result.out_of_memory);
        pm_result_release(&result);
    }
    assert_true(granted > 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(the_tree_has_empty_productions_and_no_helpers),
        POOL_TEST(an_error_goes_to_the_recovery_with_an_empty_result),
        POOL_TEST(lists_take_a_million_items),
        POOL_TEST(nesting_has_no_limit),
        POOL_TEST(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
