/* The contract, on compiled back ends of random grammars, with an Earley recogniser as the judge.
 * PARSEMARK_TEST_ROUNDS asks for more grammars than the usual few. */
#include "tests/support/testing.h"

#include "emit/unit.h"
#include "harness/session/modules.h"
#include "harness/session/parsing.h"
#include "tests/support/earley.h"
#include "tests/support/random_grammar.h"

enum {
    USUAL_GRAMMARS = 10,
    INPUTS_PER_GRAMMAR = 150
};

typedef struct tally {
    uint32_t accepted;
    uint32_t rejected;
    uint32_t repaired;
    uint32_t trees_compared;
} tally;

/* Every top-down strategy that can run, and two LR ones that differ from grammar to grammar. */
static backend_list compile(pm_pool *pool, pm_generator *generator, pm_random *random) {
    pm_strategy_list chosen = {0};
    pm_strategy_list bottom_up = {0};
    pm_add_top_down_strategies(pool, &chosen);
    pm_add_bottom_up_strategies(pool, &bottom_up);
    for (int i = 0; i < 2; i++) {
        const uint32_t half = bottom_up.count / 2;
        PM_PUSH(pool, &chosen, bottom_up.items[i * half + pm_random_below(random, half)]);
    }
    backend_list backends = {0};
    pm_string_list symbols = {0};
    build_job job = {.label = "a random grammar's back ends"};
    for (uint32_t i = 0; i < chosen.count; i++) {
        const pm_strategy *strategy = &chosen.items[i];
        const pm_fit fit = strategy->assess(strategy, generator);
        if (fit.level != PM_FIT_UNUSABLE) {
            const pm_unit unit = pm_unit_of_backend(generator, strategy);
            PM_APPEND(pool, &job.files, unit.files);
            PM_PUSH(pool, &symbols, unit.symbol);
            PM_PUSH(pool, &backends,
                    (session_backend){.name = strategy->name, .strategy = strategy, .fit = fit});
        }
    }
    toolchain tools = toolchain_for_modules(pool);
    toolchain_add_words(pool, &tools.flags, "-O0 -std=c11 -Wall -Wextra -Wconversion -Werror");
    toolchain_add_words(pool, &tools.flags, "-DPM_CHECKED");
    assert_true(backends.count == 0 || toolchain_build(pool, &tools, &job, 1, 1));
    for (uint32_t i = 0; i < symbols.count; i++) {
        backends.items[i].backend = module_symbol(pool, job.output, symbols.items[i]);
    }
    return backends;
}

/* The leaves of a repairing back end's tree are the repaired input. */
static bool leaves_are_a_sentence(pm_pool *pool, const pm_grammar *grammar, const pm_tree *tree) {
    pm_token_kind *kinds = PM_NEW_ARRAY(pool, pm_token_kind, tree->count);
    uint32_t count = 0;
    for (pm_node_index i = 0; i < tree->count; i++) {
        if (pm_grammar_is_terminal(grammar, tree->nodes[i].symbol)) {
            kinds[count++] = tree->nodes[i].symbol;
        }
    }
    return earley_first_error(grammar, kinds, count) == EARLEY_ACCEPTED;
}

/* Returns what is wrong, or NULL. `model` is the tree of an earlier exact back end. */
static const char *judge(pm_pool *pool, const pm_grammar *grammar, const session_backend *by,
                         pm_request request, uint32_t first_error, const pm_tree **model,
                         tally *counts) {
    pm_result *recognised = result_new(pool);
    pm_result *built = result_new(pool);
    const parse_outcome outcome = backend_parse(pool, by, &request, recognised);
    request.build_tree = true;
    if (backend_parse(pool, by, &request, built).verdict != outcome.verdict ||
        built->errors.count != recognised->errors.count) {
        return "building a tree changed the outcome";
    }
    const pm_tree *tree = &built->tree;
    if (parse_has_tree(by, outcome) &&
        (tree->count == 0 || tree->nodes[tree->count - 1].symbol != grammar->start ||
         tree->nodes[tree->count - 1].link != 0)) {
        return "the tree's root is not the start symbol";
    }
    if (outcome.verdict == PM_REJECTED && (by->backend->traits & PM_REPAIRS) != 0) {
        counts->repaired++;
        if (!leaves_are_a_sentence(pool, grammar, tree)) {
            return "the repair is not a sentence";
        }
    }
    if (outcome.verdict == PM_ACCEPTED && first_error != EARLEY_ACCEPTED) {
        return "it accepted what is not a sentence";
    }
    if (by->fit.level != PM_FIT_EXACT || outcome.verdict == PM_LIMIT_REACHED) {
        return NULL;
    }
    if (outcome.verdict == PM_REJECTED) {
        counts->rejected++;
        return built->errors.items[0].token == first_error ? NULL
                                                           : "its first error is not the oracle's";
    }
    counts->accepted++;
    counts->trees_compared += *model != NULL;
    *model = *model != NULL ? *model : tree;
    return (*model)->count == tree->count &&
                   memcmp((*model)->nodes, tree->nodes, tree->count * sizeof(pm_node)) == 0
               ? NULL
               : "its tree differs";
}

static bool suits_predictive_parsers(pm_pool *pool, pm_generator *generator) {
    const pm_strategy_list strategies = pm_strategies(pool);
    const pm_strategy *plain = pm_strategy_find(&strategies, "rd-plain");
    return plain->assess(plain, generator).level == PM_FIT_EXACT;
}

static void check_grammar(pm_pool *pool, uint64_t seed, tally *counts) {
    pm_random random = pm_random_new(seed, 0);
    const bool wants_ll = seed % 3 != 2;
    pm_generator *generator = NULL;
    do {
        generator = random_grammar(pool, &random, (grammar_recipe){4, 6, true, wants_ll});
    } while (generator->grammar->exprs.count < 12 ||
             (wants_ll && !suits_predictive_parsers(pool, generator)));
    const pm_grammar *grammar = generator->grammar;
    const backend_list backends = compile(pool, generator, &random);
    for (uint32_t round = 0; round < INPUTS_PER_GRAMMAR; round++) {
        const random_input input =
            random_near_sentence(pool, &random, generator, 1 + round % 7, round % 3);
        const uint32_t first_error =
            earley_first_error(grammar, input.tokens.kinds, input.tokens.count - 1);
        const pm_tree *model = NULL;
        for (uint32_t i = 0; i < backends.count; i++) {
            const char *fault = judge(pool, grammar, &backends.items[i],
                                      request_for_input(vocabulary_of(pool, grammar), &input),
                                      first_error, &model, counts);
            if (fault != NULL) {
                fail_msg("seed %d, %s on `%s`: %s\n%s", (int)seed, backends.items[i].name,
                         input.text, fault, grammar->source->text);
            }
        }
    }
}

static void exact_back_ends_agree_with_the_oracle_and_each_other(void **state) {
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    const uint64_t grammars = wanted != NULL ? strtoull(wanted, NULL, 10) : USUAL_GRAMMARS;
    tally counts = {0};
    for (uint64_t seed = 0; seed < grammars; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        check_grammar(pool, seed, &counts);
        pm_pool_delete(pool);
    }
    assert_true(counts.accepted > 1000 && counts.rejected > 1000);
    assert_true(counts.repaired > 100 && counts.trees_compared > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(exact_back_ends_agree_with_the_oracle_and_each_other)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
