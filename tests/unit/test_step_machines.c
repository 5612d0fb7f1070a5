/* Step machines of every reach, run from their tables, against the LR parser that they abridge.
 * PARSEMARK_TEST_ROUNDS asks for more grammars than the usual few. */
#include "tests/support/testing.h"

#include "harness/session/parsing.h"
#include "ll/decisions.h"
#include "ll/fast.h"
#include "lr/fast.h"
#include "runtime/recovery/stop.h"
#include "runtime/steps/step_machine.h"
#include "tests/support/random_grammar.h"

enum {
    USUAL_GRAMMARS = 60,
    INPUTS_PER_GRAMMAR = 40
};

typedef PM_VECTOR(const pm_step_machine *) machine_list;

static void add_machines(pm_pool *pool, pm_step_source source, machine_list *machines) {
    static const uint32_t reaches[] = {0, 1, 4};
    for (size_t i = 0; i < 2 * PM_COUNT_OF(reaches); i++) {
        const pm_step_machine *machine =
            pm_step_machine_of_reach(pool, &source, i % 2 == 1, reaches[i / 2]);
        if (machine != NULL) {
            PM_PUSH(pool, machines, machine);
        }
    }
}

static bool is_exact(pm_generator *generator, const char *name) {
    const pm_strategy_list strategies = pm_strategies(generator->pool);
    const pm_strategy *strategy = pm_strategy_find(&strategies, name);
    return strategy->assess(strategy, generator).level == PM_FIT_EXACT;
}

static pm_step_source lr_source(pm_generator *generator, const char *method) {
    return pm_lr_step_source(generator->pool,
                             pm_lr_automaton_for(generator, pm_lr_method_find(method)));
}

/* Forks need generated code, so test_agreement.c covers those. */
static machine_list machines_like(pm_generator *generator, const char *method) {
    machine_list machines = {0};
    add_machines(generator->pool, lr_source(generator, method), &machines);
    if (is_exact(generator, pm_format(generator->pool, "%s-fast", method)) &&
        is_exact(generator, "ll-fast") && pm_ll_decisions(pm_ll_work_of(generator))->k <= 1) {
        add_machines(generator->pool, pm_ll_step_source(generator), &machines);
    }
    return machines;
}

/* Returns whether the input is valid. */
static bool assert_agreement(pm_generator *generator, const char *method, machine_list machines,
                             const random_input *input) {
    pm_pool *pool = generator->pool;
    pm_request request = request_for_input(vocabulary_of(pool, generator->grammar), input);
    request.build_tree = true;
    pm_result *wanted = result_new(pool);
    const bool is_valid = pm_recover_stop(pm_lr_machine_for(generator, method, "dense"), &request,
                                          wanted) == PM_ACCEPTED;
    for (uint32_t i = 0; i < machines.count; i++) {
        const pm_step_tables *tables = &machines.items[i]->tables;
        pm_result found = {0};
        if (pm_step_accepts(tables, &request, &found) != is_valid) {
            fail_msg("%s machine %u on `%s`\n%s", method, i, input->text,
                     generator->grammar->source->text);
        }
        if (is_valid && tables->batches != NULL) {
            assert_int_equal(found.tree.count, wanted->tree.count);
            assert_memory_equal(found.tree.nodes, wanted->tree.nodes,
                                found.tree.count * sizeof(pm_node));
        }
        pm_result_release(&found);
    }
    return is_valid;
}

static void machines_agree_with_the_textbook(void **state) {
    static const char *const methods[] = {"lalr", "slr", "lr1"};
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    const uint64_t grammars = wanted != NULL ? strtoull(wanted, NULL, 10) : USUAL_GRAMMARS;
    uint64_t valid = 0;
    uint64_t without_machine = 0; /* some very ambiguous grammars have too many windows */
    for (uint64_t seed = 0; seed < grammars; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 0);
        pm_generator *generator =
            random_grammar(pool, &random, (grammar_recipe){4, 6, seed % 5 != 0, seed % 2 == 0});
        const char *method = methods[seed % PM_COUNT_OF(methods)];
        const machine_list machines = machines_like(generator, method);
        without_machine += machines.count == 0;
        for (uint32_t round = 0; round < INPUTS_PER_GRAMMAR; round++) {
            const random_input input =
                random_near_sentence(pool, &random, generator, 1 + round, round % 3 / 2);
            valid += assert_agreement(generator, method, machines, &input);
        }
        pm_pool_delete(pool);
    }
    assert_in_range(without_machine, 0, grammars / 20);
    assert_in_range(valid, grammars * INPUTS_PER_GRAMMAR / 4,
                    grammars * INPUTS_PER_GRAMMAR * 9 / 10);
}

static random_input nested_input(pm_generator *generator, uint32_t depth) {
    pm_text words = pm_text_new(generator->pool);
    for (uint32_t i = 0; i <= 2 * depth; i++) {
        pm_text_add(&words, i < depth ? "- ( " : i == depth ? "x " : ") ");
    }
    return (random_input){tokens_of_words(generator->pool, generator->grammar, words.data),
                          words.data, (uint32_t)words.length};
}

static const char nesting[] = "A = \"-\" A | B. B = C. C = D. D = E. E = F. F = G. G = H. H = I. "
                              "I = J. J = \"x\" | \"(\" A \")\".";

static void stacks_grow_and_long_steps_take_several_batches(void **state) {
    pm_generator *generator = generator_of_productions(*state, nesting);
    const random_input input = nested_input(generator, 2000);
    const machine_list machines = machines_like(generator, "lalr");
    assert_int_equal(machines.count, 12);
    assert_true(assert_agreement(generator, "lalr", machines, &input));
}

static void survives_every_failed_allocation(void **state) {
    pm_generator *generator = generator_of_productions(*state, nesting);
    const random_input input = nested_input(generator, 300);
    const pm_request request = request_for_input(vocabulary_of(*state, generator->grammar), &input);
    const pm_step_source source = pm_ll_step_source(generator);
    const pm_step_machine *machine = pm_step_machine_new(*state, &source, true);
    bool accepts = false;
    for (size_t granted = 0; !accepts; granted++) {
        size_t remaining = granted;
        pm_result result = {.allocator = failing_allocator(&remaining)};
        accepts = pm_step_accepts(&machine->tables, &request, &result);
        assert_true(accepts != result.out_of_memory);
        pm_result_release(&result);
    }
}

static uint32_t count_steps_without_a_token(const pm_step_machine *machine) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < machine->cell_count; i++) {
        count += machine->tables.cells[i].kind == PM_STEP_LEAVE;
    }
    return count;
}

static void brackets_cost_no_step(void **state) {
    pm_generator *generator = generator_of_built_in(*state, "json");
    const pm_step_source sources[] = {pm_ll_step_source(generator), lr_source(generator, "lalr")};
    for (size_t i = 0; i < PM_COUNT_OF(sources); i++) {
        assert_int_equal(
            count_steps_without_a_token(pm_step_machine_new(*state, &sources[i], false)), 0);
    }
}

/* Its pending operators make 2^20 different stacks. */
static void many_levels_of_precedence_shorten_the_reach(void **state) {
    pm_text productions = pm_text_new(*state);
    for (int level = 'A'; level < 'A' + 20; level++) {
        pm_text_format(&productions, "%c = %c \"o%c\" %c | %c. ", level, level, level, level + 1,
                       level + 1);
    }
    pm_text_add(&productions, "U = \"x\" | \"(\" A \")\".");
    const pm_step_source source =
        lr_source(generator_of_productions(*state, productions.data), "lalr");
    const pm_step_machine *machine = pm_step_machine_new(*state, &source, false);
    assert_non_null(machine);
    assert_in_range(machine->reach, 1, 6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(machines_agree_with_the_textbook),
        POOL_TEST(stacks_grow_and_long_steps_take_several_batches),
        POOL_TEST(survives_every_failed_allocation),
        POOL_TEST(brackets_cost_no_step),
        POOL_TEST(many_levels_of_precedence_shorten_the_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
