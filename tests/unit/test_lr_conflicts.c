/* How conflicts are settled, explained and held against a back end, and where the limits lie. */
#include "tests/support/testing.h"

#include "emit/workbench.h"
#include "harness/system/output.h"
#include "lr/catalog.h"
#include "lr/explain/draw.h"
#include "tests/support/lr_walk.h"

static const char dangling_else[] = "S = 'if' S ['else' S] | 'x'.";

static pm_generator *yacc(pm_pool *pool, const char *text) {
    return generator_of_text(pool, "test.y", text);
}

static const char *checked(pm_generator *generator) {
    pm_diagnostics diagnostics = {.pool = generator->pool};
    pm_bottom_up_check(generator, &diagnostics);
    pm_text text = pm_text_new(generator->pool);
    add_diagnostics(&text, &diagnostics, false);
    return text.data;
}

static pm_fit fit_of(pm_generator *generator, const char *method) {
    return pm_lr_fit_for(generator, pm_lr_method_find(method), pm_lr_layout_find("dense"));
}

/* Which must be the same in every layout. */
static pm_token_index first_error(pm_generator *generator, const char *method, const char *words) {
    const pm_tokens tokens = tokens_of_words(generator->pool, generator->grammar, words);
    const pm_lr_machine *dense = pm_lr_machine_for(generator, method, "dense");
    const pm_token_index wanted = lr_walk_tokens(generator->pool, dense, &tokens).first_error;
    for (uint32_t i = 0; i < pm_lr_layout_count; i++) {
        const pm_lr_machine *machine = pm_lr_machine_for(generator, method, pm_lr_layouts[i].name);
        assert_int_equal(lr_walk_tokens(generator->pool, machine, &tokens).first_error, wanted);
    }
    return wanted;
}

static const char *derivation(pm_generator *generator, const char *words) {
    const pm_tokens tokens = tokens_of_words(generator->pool, generator->grammar, words);
    return lr_walk_tokens(generator->pool, pm_lr_machine_for(generator, "lalr", "list"), &tokens)
        .derivation;
}

static void precedence_orders_operators(void **state) {
    pm_generator *generator = yacc(*state, "%nonassoc '<'\n%left '+'\n%right '^'\n%%\n"
                                           "e: e '<' e | e '+' e | e '^' e | 'n';");
    assert_string_equal(derivation(generator, "n + n + n"), ". r4 . . r4 r2 . . r4 r2 ");
    assert_string_equal(derivation(generator, "n ^ n ^ n"), ". r4 . . r4 . . r4 r3 r3 ");
    assert_string_equal(derivation(generator, "n < n + n"), ". r4 . . r4 . . r4 r2 r1 ");
    assert_int_equal(first_error(generator, "lalr", "n < n < n"), 3);
    assert_string_equal(checked(generator), "");
    assert_int_equal(fit_of(generator, "slr").level, PM_FIT_EXACT);
    assert_int_equal(fit_of(generator, "lalr").level, PM_FIT_EXACT);
}

/* After `b a`, the merged lookahead lets %left reduce where only the shift is right. */
static void precedence_on_a_merged_lookahead_is_not_exact(void **state) {
    pm_generator *generator =
        yacc(*state, "%left 'a'\n%%\ns: s 'z' | 'a' x 'a' | 'b' x 'b';\nx: 'a' | 'a' 'a';");
    assert_int_equal(first_error(generator, "lr1", "b a a b"), PM_NO_TOKEN);
    assert_int_equal(first_error(generator, "lalr", "b a a b"), 2);
    assert_int_equal(fit_of(generator, "lr1").level, PM_FIT_EXACT);
    assert_int_equal(fit_of(generator, "lalr").level, PM_FIT_RESOLVED);
    assert_contains(fit_of(generator, "lalr").reason, "on \"a\" in x");
}

/* An LL(2) parser would take `a a b`. */
static void back_ends_that_ignore_precedence_are_not_exact(void **state) {
    pm_generator *generator = yacc(*state, "%left 'a'\n%%\ns: x 'a' 'c' | 'a' 'a' 'b';\nx: 'a';");
    assert_int_equal(first_error(generator, "lr1", "a a b"), 2);
    const pm_strategy_list all = pm_strategies(*state);
    static const char *const names[] = {"lr1-dense", "rd-plain", "rd-backtrack", "ll-table"};
    for (size_t i = 0; i < PM_COUNT_OF(names); i++) {
        const pm_strategy *strategy = pm_strategy_find(&all, names[i]);
        assert_int_equal(strategy->assess(strategy, generator).level,
                         i < 2 ? PM_FIT_EXACT : PM_FIT_RESOLVED);
    }
}

static void a_dangling_else_is_exact_and_shown_where_it_dangles(void **state) {
    pm_generator *generator = generator_of_productions(*state, dangling_else);
    assert_int_equal(fit_of(generator, "lalr").level, PM_FIT_EXACT);
    const char *text = checked(generator);
    assert_contains(text, "test.atg:2:5: warning: LALR(1) shift/reduce conflict in S on \"else\"");
    assert_contains(text, "shift:   S = \"if\" S . \"else\" S   (chosen)");
    assert_contains(text, "reduce:  S = \"if\" S .\n");
    assert_contains(text, "input:   \"if\" \"if\" \"x\" . \"else\"\n");
}

static void the_earlier_rule_wins_and_lr1_is_suggested(void **state) {
    pm_generator *generator = generator_of_productions(
        *state, "S = 'd' X 'b' | 'd' Y 'a' | X 'a' | Y 'b'.\nX = 'c'.\nY = 'c'.");
    assert_int_equal(first_error(generator, "lalr", "c a"), PM_NO_TOKEN);
    assert_int_equal(first_error(generator, "lalr", "c b"), 1);
    assert_int_equal(fit_of(generator, "lalr").level, PM_FIT_RESOLVED);
    assert_int_equal(fit_of(generator, "lr1").level, PM_FIT_EXACT);
    const char *text = checked(generator);
    assert_contains(text, ":4:5: warning: LALR(1) reduce/reduce conflict in Y on \"b\", \"a\"");
    assert_contains(text, "reduce:  X = \"c\" .   (chosen)");
    assert_contains(text, "input:   \"c\" . \"b\"\n");
    assert_contains(text, "LR(1) tells these apart");
}

static void a_conflict_is_blamed_on_its_action(void **state) {
    pm_generator *plain = generator_of_productions(*state, "X = 'a' 'b' 'c' | 'a' (. .) 'b' 'd'.");
    assert_string_equal(checked(plain), "");
    const char *text =
        checked(pm_generator_new(*state, plain->grammar, (pm_generator_options){.actions = true}));
    assert_contains(text, ":2:23: warning: LALR(1) shift/reduce conflict in X on \"b\", caused by "
                          "this semantic action");
    assert_contains(text, "input:   \"a\" . \"b\"\n");
}

static void conflicts_are_held_against_expect(void **state) {
    const char *rules = "%%\ne: e '+' e | 'n';";
    const char *met = checked(yacc(*state, pm_format(*state, "%%expect 1\n%s", rules)));
    assert_contains(met, "note: LALR(1) shift/reduce conflict");
    assert_null(strstr(met, "warning"));
    assert_contains(checked(yacc(*state, pm_format(*state, "%%expect 2\n%s", rules))),
                    "has 1 shift/reduce and 0 reduce/reduce conflicts, but");
}

static void conflicts_of_one_cause_share_a_message(void **state) {
    pm_text grammar = pm_text_new(*state);
    pm_text_add(&grammar, "E = 'n'");
    for (uint32_t i = 0; i < 30; i++) {
        pm_text_format(&grammar, " | E 'op%u' E", i);
    }
    pm_text_add(&grammar, ".");
    pm_diagnostics diagnostics = {.pool = *state};
    const pm_bottom_up_summary summary =
        pm_bottom_up_check(generator_of_productions(*state, grammar.data), &diagnostics);
    assert_int_equal(summary.automata.items[2].shift_reduce, 900);
    assert_int_equal(diagnostics.list.count, 30);
    const pm_string_list details = diagnostics.list.items[0].details;
    assert_true(details.count < 10);
    assert_contains(details.items[details.count - 1], "each level of precedence");
}

static void the_example_of_an_exponential_grammar_is_cut(void **state) {
    pm_text grammar = pm_text_new(*state);
    pm_text_add(&grammar, "S = A0 E. E = E '+' E | 'n'. A60 = 'a'.");
    for (uint32_t i = 0; i < 60; i++) {
        pm_text_format(&grammar, "\nA%u = A%u A%u.", i, i + 1, i + 1);
    }
    const char *text = checked(generator_of_productions(*state, grammar.data));
    assert_contains(text, "input:   ... \"a\"");
    assert_contains(text, "\"a\" \"n\" \"+\" \"n\" . \"+\"\n");
}

static void endless_reductions_become_errors(void **state) {
    /* The stack would grow; and two rules would take turns. */
    static const char *const grammars[] = {"S = E S 'a' | F 'b'. E = . F = .",
                                           "S = {E} F 'b'. E = ['a']. F = ."};
    for (size_t i = 0; i < PM_COUNT_OF(grammars); i++) {
        pm_generator *generator = generator_of_productions(*state, grammars[i]);
        for (uint32_t method = 1; method < pm_lr_method_count; method++) {
            const char *name = pm_lr_methods[method].name;
            assert_int_equal(first_error(generator, name, "b"), 0);
            assert_int_equal(fit_of(generator, name).level, PM_FIT_RESOLVED);
            assert_contains(fit_of(generator, name).reason, "reduce for ever on \"b\"");
        }
        assert_contains(checked(generator), "reduce for ever");
    }
}

/* Each subset of the terminals `t` is the lookahead of its own copy of every inner state. */
static pm_generator *grammar_of_subsets(pm_pool *pool, uint32_t count) {
    pm_text grammar = pm_text_new(pool);
    pm_text_add(&grammar, "S = 'x'");
    for (uint32_t i = 0; i < count; i++) {
        pm_text_format(&grammar, " | 'p%u' S ['t%u']", i, i);
    }
    pm_text_add(&grammar, ".");
    return generator_of_productions(pool, grammar.data);
}

static void lr1_stops_at_its_limit_and_the_others_go_on(void **state) {
    pm_generator *generator = grammar_of_subsets(*state, 20);
    assert_contains(checked(generator), "note: the LR(1) automaton takes more than 50000 states");
    assert_int_equal(fit_of(generator, "lr1").level, PM_FIT_UNUSABLE);
    assert_null(pm_lr_machine_for(generator, "lr1", "list"));
    pm_text dot = pm_text_new(*state);
    assert_contains(pm_lr_draw(generator, "lr1", &dot), "50000 states");
    assert_int_equal(first_error(generator, "lalr", "p1 p2 x t2 t1"), PM_NO_TOKEN);
}

static void a_table_too_large_for_one_layout_runs_in_another(void **state) {
    pm_text grammar = pm_text_new(*state);
    for (uint32_t i = 0; i < 3300; i++) {
        pm_text_format(&grammar, "A%u = 'a' A%u | 'b'.\n", i, i + 1);
    }
    pm_text_add(&grammar, "A3300 = 'c'.");
    pm_generator *generator = generator_of_productions(*state, grammar.data);
    assert_contains(fit_of(generator, "lalr").reason, "more than 20000000 entries");
    const pm_tokens tokens = tokens_of_words(*state, generator->grammar, "a a a b");
    assert_int_equal(
        lr_walk_tokens(*state, pm_lr_machine_for(generator, "lalr", "list"), &tokens).first_error,
        PM_NO_TOKEN);
}

static void entries_widen_with_the_grammar(void **state) {
    pm_text grammar = pm_text_new(*state);
    pm_text_add(&grammar, "S = 'end'");
    for (uint32_t i = 0; i < 33000; i++) {
        pm_text_add(&grammar, " |");
        for (uint32_t rest = i, digit = 0; digit < 3; digit++, rest /= 33) {
            pm_text_format(&grammar, " 'd%u'", rest % 33);
        }
    }
    pm_text_add(&grammar, ".");
    pm_generator *generator = generator_of_productions(*state, grammar.data);
    const pm_lr_table *fused =
        pm_lr_table_for(generator, pm_lr_method_find("lalr"), pm_lr_layout_find("fused"));
    assert_int_equal(fused->entry_width, 4);
    const pm_tokens tokens = tokens_of_words(*state, generator->grammar, "d32 d9 d30");
    assert_string_equal(lr_walk_tokens(*state, &fused->machine, &tokens).derivation,
                        ". . . r33001 ");
}

typedef struct job {
    pm_pool *pool;
    const pm_grammar *grammar;
} job;

static void check_and_draw(void *context) {
    const job *work = context;
    pm_generator *generator =
        pm_generator_new(work->pool, work->grammar, (pm_generator_options){0});
    pm_diagnostics diagnostics = {.pool = work->pool};
    pm_bottom_up_check(generator, &diagnostics);
    pm_text dot = pm_text_new(work->pool);
    pm_lr_draw(generator, NULL, &dot);
}

/* The sanitizers watch for what a failure would leave behind. */
static void generation_survives_running_out_of_memory(void **state) {
    job work = {.grammar = generator_of_productions(*state, dangling_else)->grammar};
    size_t granted = 1;
    for (bool finished = false; !finished; granted += 7) {
        size_t remaining = granted;
        const pm_allocator allocator = failing_allocator(&remaining);
        work.pool = pm_pool_new(&allocator);
        finished = pm_pool_guard(work.pool, check_and_draw, &work);
        assert_true(finished || remaining == 0);
        pm_pool_delete(work.pool);
    }
    assert_true(granted > 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(precedence_orders_operators),
        POOL_TEST(precedence_on_a_merged_lookahead_is_not_exact),
        POOL_TEST(back_ends_that_ignore_precedence_are_not_exact),
        POOL_TEST(a_dangling_else_is_exact_and_shown_where_it_dangles),
        POOL_TEST(the_earlier_rule_wins_and_lr1_is_suggested),
        POOL_TEST(a_conflict_is_blamed_on_its_action),
        POOL_TEST(conflicts_are_held_against_expect),
        POOL_TEST(conflicts_of_one_cause_share_a_message),
        POOL_TEST(the_example_of_an_exponential_grammar_is_cut),
        POOL_TEST(endless_reductions_become_errors),
        POOL_TEST(lr1_stops_at_its_limit_and_the_others_go_on),
        POOL_TEST(a_table_too_large_for_one_layout_runs_in_another),
        POOL_TEST(entries_widen_with_the_grammar),
        POOL_TEST(generation_survives_running_out_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
