/* Recursive descent on grammars that are not LL(k): random ones in three notations, and some made
 * to be hard. PARSEMARK_TEST_ROUNDS asks for more grammars than the usual few. */
#include "tests/support/testing.h"

#include "emit/unit.h"
#include "harness/session/modules.h"
#include "harness/session/parsing.h"
#include "ll/descent_plan.h"
#include "ll/recursion.h"
#include "lr/catalog.h"
#include "read/read.h"
#include "tests/support/earley.h"
#include "tests/support/random_grammar.h"
#include "tests/support/reference_parsers.h"
#include "tests/support/trees.h"

enum {
    USUAL_GRAMMARS = 12,
    INPUTS_PER_GRAMMAR = 200
};

static const char *const styles[] = {"rd-plain", "rd-sets", "rd-sync"};

/* A traced back end is compiled only once, with a tree. */
static const pm_backend *compile(pm_pool *pool, const pm_grammar *grammar, const char *name) {
    pm_generator *generator =
        pm_generator_new(pool, grammar, (pm_generator_options){.trace = true});
    const pm_strategy_list strategies = pm_strategies(pool);
    const pm_unit unit = pm_unit_of_backend(generator, pm_strategy_find(&strategies, name));
    build_job job = {.label = "recursive descent"};
    PM_APPEND(pool, &job.files, unit.files);
    toolchain tools = toolchain_for_modules(pool);
    toolchain_add_words(pool, &tools.flags, "-O0 -std=c11 -Wall -Wextra -Wconversion -Werror");
    toolchain_add_words(pool, &tools.flags, "-DPM_CHECKED");
    if (!toolchain_build(pool, &tools, &job, 1, 1)) {
        fail_msg("%s does not compile for\n%s", name, grammar->source->text);
    }
    return module_symbol(pool, job.output, unit.symbol);
}

static void ignore_step(void *context, const char *stack, pm_token_index next, const char *action) {
    (void)context, (void)stack, (void)next, (void)action;
}

/* ---- Random grammars ---- */

typedef struct writer {
    pm_random *random;
    bool is_antlr;
    uint32_t rules;
    uint32_t terminals;
    pm_text text;
} writer;

static void write_terminal(writer *self) {
    pm_text_format(&self->text, " '%c'", 'a' + pm_random_below(self->random, self->terminals));
}

static void write_elements(writer *self, uint32_t count, bool may_nest) {
    static const char *const suffixes[] = {"", "?", "*", "+", "?\?", "*?", "+?"};
    for (; count > 0; count--) {
        if (self->is_antlr && may_nest && pm_random_percent(self->random, 30)) {
            pm_text_add(&self->text, " (");
            write_elements(self, 1 + pm_random_below(self->random, 2), false);
            if (pm_random_percent(self->random, 40)) {
                pm_text_add(&self->text, " |");
                write_elements(self, pm_random_below(self->random, 3), false);
            }
            pm_text_format(&self->text, " )%s", suffixes[pm_random_below(self->random, 7)]);
        } else if (!self->is_antlr && pm_random_percent(self->random, 5)) {
            pm_text_add(&self->text, " {}");
        } else if (pm_random_percent(self->random, 40)) {
            pm_text_format(&self->text, " r%u", pm_random_below(self->random, self->rules));
        } else {
            write_terminal(self);
        }
    }
}

/* Half of the alternatives are binary, prefix or postfix operators. */
static void write_alternative(writer *self, uint32_t rule) {
    const uint32_t shape = pm_random_below(self->random, 8);
    if (shape < 2 && self->is_antlr && pm_random_percent(self->random, 30)) {
        pm_text_add(&self->text, " <assoc=right>");
    }
    if (shape < 3) {
        pm_text_format(&self->text, " r%u", rule);
    }
    if (shape < 4) {
        write_terminal(self);
    }
    write_elements(
        self, shape < 4 ? pm_random_percent(self->random, 25) : pm_random_below(self->random, 4),
        true);
    if (shape < 2 || shape == 3) {
        pm_text_format(&self->text, " r%u", rule);
    }
    if (!self->is_antlr && pm_random_percent(self->random, 15)) {
        pm_text_add(&self->text, " %prec");
        write_terminal(self);
    }
}

static const pm_grammar *try_grammar(pm_pool *pool, pm_random *random, bool is_antlr) {
    static const char *const sides[] = {"left", "right", "nonassoc", "precedence", "token", "left"};
    writer self = {random, is_antlr, 1 + pm_random_below(random, 4), 3 + pm_random_below(random, 4),
                   pm_text_new(pool)};
    for (uint32_t i = 0; i < self.terminals && !is_antlr; i++) {
        pm_text_format(&self.text, "%%%s '%c'\n", sides[pm_random_below(random, 6)], 'a' + i);
    }
    pm_text_add(&self.text, is_antlr ? "grammar G;\nstart: r0 EOF;\n" : "%%\n");
    for (uint32_t rule = 0; rule < self.rules; rule++) {
        pm_text_format(&self.text, "r%u:", rule);
        for (uint32_t left = 2 + pm_random_below(random, 4); left > 0; left--) {
            write_alternative(&self, rule);
            pm_text_add(&self.text, left > 1 ? " |" : " ;\n");
        }
    }
    pm_source *source = PM_NEW(pool, pm_source);
    *source = pm_source_of(is_antlr ? "G.g4" : "random.y", self.text.data, self.text.length);
    pm_diagnostics diagnostics = {.pool = pool};
    return pm_grammar_read(pool, source, NULL, &diagnostics);
}

/* ANTLR takes no left recursion but that of a rule's own name at the start of an alternative. */
static bool antlr_would_take(pm_generator *generator) {
    pm_ll_work *work = pm_ll_work_of(generator);
    const uint32_t *groups = pm_ll_left_recursions(work)->groups;
    pm_ll_expr_list calls = {0};
    for (pm_symbol_id id = work->grammar->terminal_count; id < work->grammar->symbols.count; id++) {
        pm_ll_add_leading_calls(work, work->pool, pm_ll_body(work, id), &calls);
    }
    for (uint32_t i = 0; i < calls.count; i++) {
        const pm_expr *call = calls.items[i];
        if (groups[call->symbol] == groups[call->production] &&
            (call->symbol != call->production || call->parent->binding == 0 ||
             call->parent->children.items[0] != call)) {
            return false;
        }
    }
    return true;
}

static bool is_lalr(pm_generator *generator) {
    return pm_lr_fit_for(generator, pm_lr_method_find("lalr1"), &pm_lr_layouts[0]).level ==
           PM_FIT_EXACT;
}

static bool suits_the_test(pm_generator *generator) {
    const pm_descent_plan *plan = pm_descent_plan_of(generator);
    const pm_grammar *grammar = generator->grammar;
    if (grammar->notation == PM_NOTATION_YACC) {
        assert_non_null(plan->work);
    }
    return plan->work != NULL && pm_ll_is_reshaped(plan->work) && grammar->terminal_count > 3 &&
           grammar->exprs.count > 15 &&
           (grammar->notation != PM_NOTATION_ANTLR || antlr_would_take(generator)) &&
           (plan->fit.level == PM_FIT_EXACT || grammar->notation == PM_NOTATION_YACC);
}

static pm_generator *find_grammar(pm_pool *pool, pm_random *random, pm_notation notation) {
    const bool wants_lalr = notation == PM_NOTATION_COCO && pm_random_percent(random, 40);
    for (;;) {
        pm_pool *attempt = pm_pool_child(pool);
        const pm_grammar *grammar =
            notation == PM_NOTATION_COCO
                ? random_grammar(attempt, random, (grammar_recipe){4, 5, true, false})->grammar
                : try_grammar(attempt, random, notation == PM_NOTATION_ANTLR);
        pm_generator *generator =
            grammar != NULL ? pm_generator_new(attempt, grammar, (pm_generator_options){0}) : NULL;
        if (generator != NULL && (!wants_lalr || is_lalr(generator)) && suits_the_test(generator)) {
            return generator;
        }
        pm_pool_delete(attempt);
    }
}

typedef struct tally {
    uint32_t accepted;
    uint32_t rejected;
    uint32_t trees_compared;
    uint32_t predicted;
} tally;

/* What the notation says the parse is. A Coco/R grammar with conflicts may say nothing. */
static reference_parse expected_parse(pm_pool *pool, pm_generator *generator,
                                      const pm_tokens *tokens) {
    if (generator->grammar->notation == PM_NOTATION_ANTLR) {
        return parse_in_order(pool, generator->grammar, tokens);
    }
    if (generator->grammar->notation == PM_NOTATION_COCO && !is_lalr(generator)) {
        return (reference_parse){0};
    }
    return parse_by_automaton(pool, pm_lr_automaton_for(generator, pm_lr_method_find("lalr1")),
                              tokens);
}

/* Returns what is wrong, or NULL. */
static const char *judge(pm_pool *pool, pm_generator *generator, const pm_backend *backend,
                         const random_input *input, tally *counts) {
    const pm_grammar *grammar = generator->grammar;
    const pm_tokens *tokens = &input->tokens;
    pm_request request = request_for_input(vocabulary_of(pool, grammar), input);
    request.build_tree = true;
    request.max_depth = 500;
    request.trace = ignore_step;
    pm_result *result = result_new(pool);
    const pm_verdict verdict = backend->parse(&request, result);
    if (verdict != pm_result_verdict(result)) {
        return "it reached a limit";
    }
    const bool is_accepted = verdict == PM_ACCEPTED;
    if ((is_accepted || (backend->traits & PM_RECOVERS) != 0) &&
        !tree_fits_edited_input(grammar, tokens, result)) {
        return "the tree does not fit the input and the edits";
    }
    const pm_token_index first_error = is_accepted ? PM_NO_TOKEN : result->errors.items[0].token;
    const uint32_t by_earley = earley_first_error(grammar, tokens->kinds, tokens->count - 1);
    /* Yacc's way of settling conflicts can take inputs away. */
    if (grammar->notation == PM_NOTATION_YACC ? first_error > by_earley
                                              : first_error != by_earley) {
        return "it disagrees with the Earley recogniser";
    }
    const reference_parse expected = expected_parse(pool, generator, tokens);
    if (expected.is_known && expected.first_error != first_error) {
        return pm_format(pool, "its first error is %d, not %d", (int)first_error,
                         (int)expected.first_error);
    }
    counts->accepted += is_accepted;
    counts->rejected += !is_accepted;
    counts->predicted += result->search_steps > 0;
    counts->trees_compared += expected.is_known && is_accepted;
    return expected.is_known && is_accepted &&
                   (expected.tree.count != result->tree.count ||
                    memcmp(expected.tree.items, result->tree.nodes,
                           expected.tree.count * sizeof(pm_node)) != 0)
               ? "its tree differs"
               : NULL;
}

static void check_inputs(pm_pool *pool, pm_generator *generator, const char *style,
                         pm_random *random, tally *counts) {
    const pm_backend *backend = compile(pool, generator->grammar, style);
    for (uint32_t round = 0; round < INPUTS_PER_GRAMMAR; round++) {
        pm_pool *scratch = pm_pool_child(pool);
        const random_input input = random_near_sentence(scratch, random, generator, 1 + round % 11,
                                                        round % 4 / 2 + round % 4 / 3);
        const char *fault = judge(scratch, generator, backend, &input, counts);
        if (fault != NULL) {
            fail_msg("%s on `%s`: %s\n%s", style, input.text, fault,
                     generator->grammar->source->text);
        }
        pm_pool_delete(scratch);
    }
}

static void check_random_grammars(pm_pool *pool, pm_notation notation) {
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    const uint64_t grammars = wanted != NULL ? strtoull(wanted, NULL, 10) : USUAL_GRAMMARS;
    tally counts = {0};
    for (uint64_t seed = 0; seed < grammars; seed++) {
        pm_pool *scratch = pm_pool_child(pool);
        pm_random random = pm_random_new(seed, notation);
        check_inputs(scratch, find_grammar(scratch, &random, notation), styles[seed % 3], &random,
                     &counts);
        pm_pool_delete(scratch);
    }
    assert_true(counts.accepted > 300 && counts.rejected > 300);
    assert_true(counts.trees_compared > 50 && counts.predicted > 50);
}

static void ebnf_keeps_its_whole_language(void **state) {
    check_random_grammars(*state, PM_NOTATION_COCO);
}

static void yacc_grammars_parse_as_lalr_does(void **state) {
    check_random_grammars(*state, PM_NOTATION_YACC);
}

static void antlr_grammars_take_the_first_whole_parse(void **state) {
    check_random_grammars(*state, PM_NOTATION_ANTLR);
}

/* ---- Grammars made to be hard ---- */

/* Here conflicts stay, so only precedence takes inputs away, and these grammars declare none. */
static void glr_grammars_keep_their_whole_language(void **state) {
    pm_generator *generator = generator_of_text(
        *state, "glr.y",
        "%glr-parser\n%%\ns: | s d | s e ';';\nd: t '(' 'x' ')' '=' e ';' | t 'x' ';';\n"
        "t: 'x' | t '*';\ne: 'x' | e '(' e ')' | e '*' e;");
    const pm_backend *backend = compile(*state, generator->grammar, "rd-sync");
    pm_random random = pm_random_new(1, 0);
    uint32_t lost_by_lalr = 0;
    for (uint32_t round = 0; round < INPUTS_PER_GRAMMAR; round++) {
        const random_input input = random_near_sentence(*state, &random, generator, 12, round % 2);
        const pm_tokens *tokens = &input.tokens;
        const pm_request request =
            request_for_input(vocabulary_of(*state, generator->grammar), &input);
        pm_result *result = result_new(*state);
        const pm_token_index first_error = backend->parse(&request, result) == PM_ACCEPTED
                                               ? PM_NO_TOKEN
                                               : result->errors.items[0].token;
        assert_int_equal(first_error,
                         earley_first_error(generator->grammar, tokens->kinds, tokens->count - 1));
        lost_by_lalr += expected_parse(*state, generator, tokens).first_error != first_error;
    }
    assert_true(lost_by_lalr > 10);
}

static void left_recursion_of_every_kind_builds_the_written_tree(void **state) {
    static const char *const grammars[] = {
        "%%\np: 'x' | f | c;\nf: p '.' 'x';\nc: p '.' 'x' '(' l ')' | f '!';\nl: | l p;",
        "%left 'b'\n%left HIGH\n%%\na: e a 'c' | 'd' | 'e' a;\ne: 'b' | %prec HIGH;",
        "%%\nl: | l i;\ni: | 'x' | '{' l '}' | l ';';",
        "%nonassoc '<'\n%left '+'\n%right '^'\n%%\ne: e '<' e | e '+' e | e '^' e | '+' e | 'n';"};
    tally counts = {0};
    pm_random random = pm_random_new(1, 0);
    for (uint32_t i = 0; i < PM_COUNT_OF(grammars); i++) {
        check_inputs(*state, generator_of_text(*state, "hard.y", grammars[i]), styles[(i + 1) % 3],
                     &random, &counts);
    }
    assert_true(counts.trees_compared > 200);
}

typedef struct subject {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_backend *backend;
} subject;

static subject subject_of(pm_pool *pool, const char *productions) {
    const pm_grammar *grammar = generator_of_productions(pool, productions)->grammar;
    return (subject){pool, grammar, compile(pool, grammar, "rd-sync")};
}

/* The input is `opening` so many times, the core, and `closing` as often. */
static pm_verdict parse_nest(const subject *self, const char *const words[3], uint32_t count,
                             pm_result *result) {
    pm_text text = pm_text_new(self->pool);
    for (uint32_t i = 0; i <= 2 * count; i++) {
        pm_text_add(&text, words[(i >= count) + (i > count)]);
    }
    const random_input input = {tokens_of_words(self->pool, self->grammar, text.data), text.data,
                                (uint32_t)text.length};
    const pm_request request = request_for_input(vocabulary_of(self->pool, self->grammar), &input);
    return self->backend->parse(&request, result);
}

static const char nested[] = "S = A \"a\" | A \"b\". A = \"(\" S \")\" | \"x\".";
static const char *const nest[] = {"( ", "x a ", ") b "};

static void nested_common_prefixes_take_linear_steps(void **state) {
    const subject self = subject_of(*state, nested);
    pm_result *shallow = result_new(*state);
    pm_result *deep = result_new(*state);
    assert_int_equal(parse_nest(&self, nest, 200, shallow), PM_ACCEPTED);
    assert_int_equal(parse_nest(&self, nest, 2000, deep), PM_ACCEPTED);
    assert_in_range(deep->search_steps, 9 * shallow->search_steps, 11 * shallow->search_steps);
}

static void prediction_notices_each_failed_allocation(void **state) {
    const subject self = subject_of(*state, nested);
    pm_verdict verdict = PM_OUT_OF_MEMORY;
    size_t granted = 0;
    for (; verdict == PM_OUT_OF_MEMORY; granted++) {
        size_t remaining = granted;
        pm_result result = {.allocator = failing_allocator(&remaining)};
        verdict = parse_nest(&self, nest, 150, &result);
        pm_result_release(&result);
    }
    assert_int_equal(verdict, PM_ACCEPTED);
    assert_true(granted > 20);
}

/* Only the end of the input tells where its middle is. */
static void lookahead_stops_at_its_budget(void **state) {
    const subject hard = subject_of(*state, "S = P. P = \"a\" P \"a\" | \"a\".");
    pm_result *result = result_new(*state);
    assert_int_equal(parse_nest(&hard, (const char *[]){"a ", "a ", "a "}, 20, result),
                     PM_ACCEPTED);
    assert_int_equal(parse_nest(&hard, (const char *[]){"a ", "a ", "a "}, 600, result),
                     PM_LIMIT_REACHED);
    assert_contains(pm_errors_message(&result->errors, 0), "looking ahead from here exceeds");
}

static void any_number_of_branches_may_compete(void **state) {
    pm_text text = pm_text_new(*state);
    for (uint32_t i = 0; i < 150; i++) {
        pm_text_format(&text, "%s {\"a\"} \"k%u\"", i == 0 ? "S =" : " |", i);
    }
    const subject self = subject_of(*state, pm_format(*state, "%s.", text.data));
    for (uint32_t i = 0; i < 150; i++) {
        const char *const words[] = {"a ", pm_format(*state, "k%u ", i), ""};
        assert_int_equal(parse_nest(&self, words, 6, result_new(*state)), PM_ACCEPTED);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(ebnf_keeps_its_whole_language),
        POOL_TEST(yacc_grammars_parse_as_lalr_does),
        POOL_TEST(antlr_grammars_take_the_first_whole_parse),
        POOL_TEST(glr_grammars_keep_their_whole_language),
        POOL_TEST(left_recursion_of_every_kind_builds_the_written_tree),
        POOL_TEST(nested_common_prefixes_take_linear_steps),
        POOL_TEST(prediction_notices_each_failed_allocation),
        POOL_TEST(lookahead_stops_at_its_budget),
        POOL_TEST(any_number_of_branches_may_compete)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
