/* The five top-down back ends, compiled for grammars at which top-down parsing tends to go wrong,
 * on all short inputs and on longer random ones. */
#include "emit/unit.h"
#include "harness/session/modules.h"
#include "harness/session/parsing.h"
#include "tests/support/earley.h"
#include "tests/support/random_grammar.h"
#include "tests/support/testing.h"
#include "tests/support/trees.h"

enum {
    BACKEND_COUNT = 6,
    DESCENT_COUNT = 3, /* the first ones, which share their decisions */
    MOST_SHORT_INPUTS = 1000,
    RANDOM_INPUTS = 200
};

typedef struct subject {
    pm_pool *pool;
    pm_generator *generator;
    const pm_vocabulary *vocabulary;
    const pm_backend *backends[BACKEND_COUNT];
    pm_fit_level fits[BACKEND_COUNT];
    bool is_context_free; /* no greedy token takes inputs away */
} subject;

/* In these productions ' stands for ". A traced back end is compiled only once, with a tree. */
static subject compile(pm_pool *pool, const char *greedy, const char *productions, bool traces) {
    char *text = pm_format(pool, "COMPILER S %s PRODUCTIONS %s END S.", greedy, productions);
    for (char *quote = text; (quote = strchr(quote, '\'')) != NULL;) {
        *quote = '"';
    }
    const pm_grammar *grammar = generator_of_text(pool, "test.atg", text)->grammar;
    subject self = {.pool = pool,
                    .generator =
                        pm_generator_new(pool, grammar, (pm_generator_options){.trace = traces}),
                    .vocabulary = vocabulary_of(pool, grammar),
                    .is_context_free = greedy[0] == '\0'};
    pm_strategy_list strategies = {0};
    pm_add_top_down_strategies(pool, &strategies);
    assert_int_equal(strategies.count, BACKEND_COUNT);
    build_job job = {.label = "top-down back ends"};
    const char *symbols[BACKEND_COUNT];
    for (uint32_t i = 0; i < BACKEND_COUNT; i++) {
        self.fits[i] = strategies.items[i].assess(&strategies.items[i], self.generator).level;
        assert_int_not_equal(self.fits[i], PM_FIT_UNUSABLE);
        const pm_unit unit = pm_unit_of_backend(self.generator, &strategies.items[i]);
        symbols[i] = unit.symbol;
        PM_APPEND(pool, &job.files, unit.files);
    }
    toolchain tools = toolchain_for_modules(pool);
    toolchain_add_words(pool, &tools.flags, "-O0 -std=c11 -Wall -Wextra -Wconversion -Werror");
    toolchain_add_words(pool, &tools.flags, "-DPM_CHECKED");
    assert_true(toolchain_build(pool, &tools, &job, 1, 1));
    for (uint32_t i = 0; i < BACKEND_COUNT; i++) {
        self.backends[i] = module_symbol(pool, job.output, symbols[i]);
        assert_non_null(self.backends[i]);
    }
    return self;
}

static bool errors_keep_their_distance(const pm_errors *errors, uint32_t distance) {
    for (uint32_t i = 1; i < errors->count; i++) {
        if (errors->items[i].token < errors->items[i - 1].token + PM_MAX(distance, 1)) {
            return false;
        }
    }
    return true;
}

/* The message names only tokens that can stand there; and all of them, if it is to be complete. */
static bool expects_rightly(const subject *self, pm_pool *pool, const pm_tokens *tokens,
                            const pm_errors *errors, bool is_complete) {
    const pm_grammar *grammar = self->generator->grammar;
    const pm_token_index wrong = errors->items[0].token;
    const char *message = pm_errors_message(errors, 0);
    pm_token_kind *kinds = pm_pool_copy(pool, tokens->kinds, wrong + 1, sizeof *kinds);
    for (pm_symbol_id token = 1; token < grammar->terminal_count; token++) {
        const bool is_eof = token == pm_grammar_eof(grammar);
        const char *name =
            is_eof ? "end of file" : pm_format(pool, "\"%s\"", self->vocabulary->spellings[token]);
        const bool is_named = pm_ends_with(message, " expected") && strstr(message, name) != NULL;
        kinds[wrong] = (pm_token_kind)token;
        if ((is_named || is_complete) &&
            is_named != (earley_first_error(grammar, kinds, wrong + !is_eof) > wrong)) {
            return false;
        }
    }
    return true;
}

static uint32_t first_error_of(const pm_result *result) {
    return result->errors.count == 0 ? EARLEY_ACCEPTED : result->errors.items[0].token;
}

static bool agree(const pm_result *one, const pm_result *other) {
    return first_error_of(one) == first_error_of(other) &&
           (one->errors.count > 0 ||
            (one->tree.count == other->tree.count &&
             memcmp(one->tree.nodes, other->tree.nodes, one->tree.count * sizeof(pm_node)) == 0));
}

/* Returns what is wrong, or NULL. `model` is the result of the first back end. */
static const char *judge(const subject *self, pm_pool *pool, uint32_t index,
                         const pm_request *request, const pm_result *result,
                         const pm_result *model) {
    const pm_grammar *grammar = self->generator->grammar;
    const pm_tokens *tokens = request->tokens;
    const pm_backend *backend = self->backends[index];
    if ((result->errors.count == 0 || (backend->traits & PM_RECOVERS) != 0) &&
        !tree_fits_edited_input(grammar, tokens, result)) {
        return "the tree does not fit the input and the edits";
    }
    if (!errors_keep_their_distance(&result->errors, request->error_distance)) {
        return "errors are out of order or too close";
    }
    const bool is_alike =
        self->fits[0] == PM_FIT_EXACT ? self->fits[index] == PM_FIT_EXACT : index < DESCENT_COUNT;
    if (is_alike && !agree(result, model)) {
        return "it disagrees with rd-plain";
    }
    if (self->fits[index] != PM_FIT_EXACT || !self->is_context_free) {
        return NULL;
    }
    if (first_error_of(result) != earley_first_error(grammar, tokens->kinds, tokens->count - 1)) {
        return "it disagrees with the Earley recogniser";
    }
    const bool is_complete = !pm_starts_with(backend->name, "rd-") || strstr(backend->name, "back");
    if (result->errors.count > 0 &&
        !expects_rightly(self, pool, tokens, &result->errors, is_complete)) {
        return pm_errors_message(&result->errors, 0);
    }
    return NULL;
}

static void check_input(const subject *self, const random_input *input, uint32_t distance) {
    pm_pool *pool = pm_pool_child(self->pool);
    pm_request request = request_for_input(self->vocabulary, input);
    request.build_tree = true;
    request.error_distance = distance;
    const pm_result *model = NULL;
    for (uint32_t i = 0; i < BACKEND_COUNT; i++) {
        pm_result *result = result_new(pool);
        const pm_verdict verdict = self->backends[i]->parse(&request, result);
        model = i == 0 ? result : model;
        const char *fault = verdict != pm_result_verdict(result)
                                ? "it reached a limit"
                                : judge(self, pool, i, &request, result, model);
        if (fault != NULL) {
            fail_msg("%s on `%s`: %s\n%s", self->backends[i]->name, input->text, fault,
                     self->generator->grammar->source->text);
        }
    }
    pm_pool_delete(pool);
}

/* The inputs in order of length, as numerals whose digits are the terminals. */
static random_input input_number(const subject *self, pm_pool *pool, uint32_t number) {
    const pm_grammar *grammar = self->generator->grammar;
    const uint32_t base = grammar->terminal_count - 2;
    pm_text words = pm_text_new(pool);
    for (; number > 0; number = (number - 1) / base) {
        pm_text_format(&words, "%s ", self->vocabulary->spellings[1 + (number - 1) % base]);
    }
    return (random_input){tokens_of_words(pool, grammar, words.data), words.data,
                          (uint32_t)words.length};
}

static void check_inputs(const subject *self) {
    pm_random random = pm_random_new(1, 0);
    for (uint32_t number = 0; number < MOST_SHORT_INPUTS + RANDOM_INPUTS; number++) {
        pm_pool *pool = pm_pool_child(self->pool);
        const random_input input =
            number < MOST_SHORT_INPUTS
                ? input_number(self, pool, number)
                : random_near_sentence(pool, &random, self->generator, 12, number % 4);
        check_input(self, &input, number % 5);
        pm_pool_delete(pool);
    }
}

static void check_grammar(pm_pool *pool, const char *greedy, const char *productions,
                          pm_fit_level descent_fit, pm_fit_level table_fit) {
    const subject self = compile(pool, greedy, productions, true);
    assert_int_equal(self.fits[0], descent_fit);
    assert_int_equal(self.fits[BACKEND_COUNT - 1], table_fit);
    check_inputs(&self);
}

/* After `a`, the tokens `d e` tell A to stay empty, which is right only after `c`. */
static void lookahead_from_another_context_does_not_move_the_error(void **state) {
    check_grammar(*state, "",
                  "S = {'a' A 'c' | 'c' A 'd' 'e' | 'e' B 'c' S 'a'}."
                  "A = ['d' 'a']. B = 'd' 'e' 'e' 'a' | 'd' | 'd' 'e' 'e' 'd'.",
                  PM_FIT_EXACT, PM_FIT_EXACT);
}

/* On `a e`, O is skipped and `c` assumed, and then S meets the same tokens again. */
static void recovery_moves_on_where_lookahead_would_not(void **state) {
    check_grammar(*state, "", "S = O 'c' S | 'd' {O 'c'} 'd' O 'a' 'e'. O = ['a' 'b'].",
                  PM_FIT_EXACT, PM_FIT_EXACT);
}

static void deletable_bodies_do_not_loop(void **state) {
    check_grammar(*state, "", "S = {A | ['b']} 'c' {{'a'} [A]} 'b'. A = | 'a' 'c' | 'a' 'b'.",
                  PM_FIT_RESOLVED, PM_FIT_RESOLVED);
}

static void backtracking_returns_into_finished_productions(void **state) {
    check_grammar(*state, "", "S = A 'a' 'b' | A A 'c'. A = {'a'} | 'b' S.", PM_FIT_EXACT,
                  PM_FIT_RESOLVED);
}

static void greedy_tokens_are_taken_by_all(void **state) {
    check_grammar(*state, "$greedy 'g'.", "S = {'a' {'g' 'a'} | 'g' 'b' B}. B = | 'g' S 'c'.",
                  PM_FIT_EXACT, PM_FIT_EXACT);
}

static void weak_and_sync_marks_keep_the_contract(void **state) {
    check_grammar(*state, "",
                  "S = {A}. A = SYNC ('if' A ['else' A] | '{' S WEAK '}' |"
                  "'x' {WEAK ',' 'x'} SYNC ';').",
                  PM_FIT_EXACT, PM_FIT_EXACT);
}

static const char lists[] = "S = {'x' L ';' | '{' S '}'}. L = '(' [L {',' L} [',']] ')' | 'x'.";

static void chosen_points_keep_the_contract(void **state) {
    const subject self = compile(*state, "", lists, false);
    check_inputs(&self);
}

static void no_allocation_may_fail_unnoticed(void **state) {
    const subject self = compile(*state, "", lists, false);
    pm_random random = pm_random_new(2, 0);
    for (uint32_t round = 0; round < 20 * BACKEND_COUNT; round++) {
        const pm_backend *backend = self.backends[round % BACKEND_COUNT];
        const random_input input =
            random_near_sentence(*state, &random, self.generator, 60, round % 3);
        pm_request request = request_for_input(self.vocabulary, &input);
        request.build_tree = round % 2 == 0;
        pm_result *wanted = result_new(*state);
        const pm_verdict wanted_verdict = backend->parse(&request, wanted);
        pm_verdict verdict = PM_OUT_OF_MEMORY;
        for (size_t granted = 0; verdict == PM_OUT_OF_MEMORY; granted++) {
            size_t remaining = granted;
            pm_result result = {.allocator = failing_allocator(&remaining)};
            verdict = backend->parse(&request, &result);
            if (verdict != PM_OUT_OF_MEMORY) {
                assert_int_equal(verdict, wanted_verdict);
                assert_int_equal(result.errors.count, wanted->errors.count);
                assert_int_equal(result.edits.count, wanted->edits.count);
                assert_int_equal(result.tree.count, wanted->tree.count);
            }
            pm_result_release(&result);
        }
        assert_true(request.build_tree || wanted->tree.capacity == 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(lookahead_from_another_context_does_not_move_the_error),
        POOL_TEST(recovery_moves_on_where_lookahead_would_not),
        POOL_TEST(deletable_bodies_do_not_loop),
        POOL_TEST(backtracking_returns_into_finished_productions),
        POOL_TEST(greedy_tokens_are_taken_by_all),
        POOL_TEST(weak_and_sync_marks_keep_the_contract),
        POOL_TEST(chosen_points_keep_the_contract),
        POOL_TEST(no_allocation_may_fail_unnoticed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
