/* The generalised parser on random grammars, run from its tables without a compiler. Its judges are
 * an Earley recogniser, the LALR parser, and a search that tries alternatives as ANTLR does.
 * PARSEMARK_TEST_ROUNDS asks for more grammars than the usual few. */
#include "tests/support/testing.h"

#include "glr/points.h"
#include "glr/tables.h"
#include "harness/session/parsing.h"
#include "lr/catalog.h"
#include "lr/construct.h"
#include "lr/wording.h"
#include "runtime/glr/glr_parser.h"
#include "runtime/recovery/stop.h"
#include "support/interner.h"
#include "tests/support/earley.h"
#include "tests/support/random_grammar.h"
#include "tests/support/reference_parsers.h"

enum {
    USUAL_GRAMMARS = 300,
    MOST_TOKENS = 12,
    INPUTS_PER_GRAMMAR = 24
};

typedef struct outcome {
    pm_verdict verdict;
    pm_result *result;
    uint32_t ambiguities;
} outcome;

static const pm_glr_setup *running;

static void run_alone(pm_glr_stack *stack) {
    pm_glr_run_alone(running->tables, stack, running->builds_tree);
}

static bool are_equal(const pm_tree *one, const pm_tree *other) {
    return one->count == other->count &&
           memcmp(one->nodes, other->nodes, one->count * sizeof(pm_node)) == 0;
}

static bool count_ambiguity(void *count, const pm_ambiguity *found) {
    assert_false(are_equal(&found->chosen, &found->other));
    ++*(uint32_t *)count;
    return true;
}

static outcome parse_into(pm_result *result, pm_glr_setup setup, pm_request request) {
    outcome got = {.result = result};
    request.on_ambiguity = count_ambiguity;
    request.ambiguity_context = &got.ambiguities;
    running = &setup;
    got.verdict = pm_glr_parse(&setup, &request, result);
    running = NULL;
    return got;
}

static pm_glr_setup setup_of(pm_pool *pool, pm_generator *generator, size_t most_whole_cells) {
    return (pm_glr_setup){.tables = &pm_glr_plan_new(pool, generator, most_whole_cells)->tables,
                          .builds_tree = true,
                          .run_alone = run_alone};
}

static uint64_t grammar_count(void) {
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    return wanted != NULL ? strtoull(wanted, NULL, 10) : USUAL_GRAMMARS;
}

typedef struct subject {
    pm_generator *generator;
    const pm_vocabulary *vocabulary;
    pm_glr_setup whole;
    pm_glr_setup in_blocks;
} subject;

static subject subject_of(pm_pool *pool, pm_generator *generator) {
    return (subject){generator, vocabulary_of(pool, generator->grammar),
                     setup_of(pool, generator, SIZE_MAX), setup_of(pool, generator, 0)};
}

static void require(bool holds, const char *what, const subject *self, const random_input *input) {
    if (!holds) {
        fail_msg("%s on `%s`\n%s", what, input->text, self->generator->grammar->source->text);
    }
}

/* Holds every way to run the parser to the recogniser; and to each other, unless the order of
 * readings has no first, as ANTLR's has not under indirect left recursion. */
static outcome parse_every_way(pm_pool *pool, const subject *self, const random_input *input,
                               bool has_first_reading) {
    const pm_request request = request_for_input(self->vocabulary, input);
    const uint32_t first_error =
        earley_first_error(self->generator->grammar, input->tokens.kinds, input->tokens.count - 1);
    pm_glr_setup ways[] = {self->whole, self->in_blocks, self->whole, self->in_blocks};
    ways[2].run_alone = NULL;
    ways[3].builds_tree = false;
    outcome first = {0};
    for (size_t i = 0; i < PM_COUNT_OF(ways); i++) {
        const outcome got = parse_into(result_new(pool), ways[i], request);
        first = i == 0 ? got : first;
        if (first_error != EARLEY_ACCEPTED) {
            require(got.verdict == PM_REJECTED && got.result->errors.items[0].token == first_error,
                    "the first error is not the oracle's", self, input);
            assert_string_equal(got.result->errors.messages, first.result->errors.messages);
        } else {
            require(got.verdict == PM_ACCEPTED, "a sentence is refused", self, input);
            require(!ways[i].builds_tree || !has_first_reading ||
                        (are_equal(&got.result->tree, &first.result->tree) &&
                         got.ambiguities == first.ambiguities),
                    "two ways to run differ", self, input);
        }
    }
    return first;
}

/* Only Yacc's notation allows cycles. */
static pm_generator *random_yacc_grammar(pm_pool *pool, pm_random *random) {
    pm_text text = pm_text_new(pool);
    pm_text_add(&text, "%%\n");
    for (uint32_t left = 0; left < 3; left++) {
        pm_text_format(&text, "%c: '%c'", 'A' + left, 'a' + left);
        for (uint32_t count = 1 + pm_random_below(random, 3); count > 0; count--) {
            pm_text_add(&text, " |");
            for (uint32_t length = pm_random_below(random, 5); length > 0; length--) {
                const uint32_t symbol = pm_random_below(random, 5);
                pm_text_format(&text, symbol < 3 ? " %c" : " '%c'",
                               symbol < 3 ? 'A' + symbol : 'a' + symbol - 3);
            }
        }
        pm_text_add(&text, ";\n");
    }
    return generator_of_text(pool, "random.y", text.data);
}

static pm_generator *as_yacc(pm_pool *pool, const pm_generator *written) {
    ((pm_grammar *)written->grammar)->notation = PM_NOTATION_YACC;
    return pm_generator_new(pool, written->grammar, (pm_generator_options){0});
}

static void accepts_the_language_and_builds_the_tree_that_lalr_finds(void **state) {
    uint32_t rejected = 0;
    uint32_t cyclic = 0;
    uint32_t beyond_lalr = 0;
    uint32_t ambiguous_as_lalr = 0;
    for (uint64_t seed = 0; seed < grammar_count(); seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 0);
        const grammar_recipe recipe = {4, 3, seed % 3 == 1, false};
        const subject self =
            subject_of(pool, seed % 3 == 0 ? random_yacc_grammar(pool, &random)
                                           : as_yacc(pool, random_grammar(pool, &random, recipe)));
        const pm_lr_machine *lalr = pm_lr_machine_for(self.generator, "lalr", "dense");
        cyclic += self.whole.tables->has_cycles;
        for (uint32_t round = 0; round < INPUTS_PER_GRAMMAR; round++) {
            const random_input input =
                random_near_sentence(pool, &random, self.generator, 1 + round % 5, round % 2);
            if (input.tokens.count > MOST_TOKENS) {
                continue;
            }
            const outcome got = parse_every_way(pool, &self, &input, true);
            pm_request request = request_for_input(self.vocabulary, &input);
            request.build_tree = true;
            pm_result *model = result_new(pool);
            if (got.verdict == PM_REJECTED) {
                rejected++;
            } else if (pm_recover_stop(lalr, &request, model) == PM_REJECTED) {
                beyond_lalr++;
            } else if (!self.whole.tables->has_cycles) {
                require(are_equal(&got.result->tree, &model->tree), "the tree is not LALR's", &self,
                        &input);
                ambiguous_as_lalr += got.ambiguities > 0;
            }
        }
        pm_pool_delete(pool);
    }
    assert_true(rejected > 500 && cyclic > 30 && beyond_lalr > 100 && ambiguous_as_lalr > 100);
}

static bool is_operator_alternative(const pm_expr *alternative) {
    return alternative->kind == PM_EXPR_SEQUENCE && alternative->children.count > 1 &&
           alternative->children.items[0]->symbol == alternative->production;
}

/* Gives the grammar ANTLR's meaning, with lazy loops and right associativity here and there. */
static pm_generator *as_ordered(pm_pool *pool, pm_random *random, const pm_generator *written) {
    pm_grammar *grammar = (pm_grammar *)written->grammar;
    grammar->notation = PM_NOTATION_ANTLR;
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        pm_expr *expr = grammar->exprs.items[id];
        const bool is_optional = expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION;
        expr->is_lazy = is_optional && pm_random_percent(random, 15);
        bool is_left_recursive = false;
        for (uint32_t i = 0; i < expr->children.count; i++) {
            is_left_recursive |= expr->parent == NULL && expr->kind == PM_EXPR_CHOICE &&
                                 is_operator_alternative(expr->children.items[i]);
        }
        for (uint32_t i = 0; i < expr->children.count && is_left_recursive; i++) {
            pm_expr *alternative = expr->children.items[i];
            alternative->binding =
                alternative->kind == PM_EXPR_SEQUENCE ? expr->children.count - i : 0;
            alternative->binds_right = pm_random_percent(random, 25);
        }
    }
    return pm_generator_new(pool, grammar, (pm_generator_options){0});
}

static pm_generator *random_expressions(pm_pool *pool, pm_random *random) {
    static const char *const operators[] = {
        "E \"+\" E", "E \"*\" E",         "E (\"-\" | \"/\") E", "\"-\" E", "\"~\" E",
        "E \"!\"",   "E \"(\" [E] \")\"", "E \"?\" E \":\" E",   "E Op E",  "E \"<\" [\"=\"] E"};
    pm_text text = pm_text_new(pool);
    pm_text_add(&text, pm_random_percent(random, 50) ? "S = E {E}. E = " : "S = E [Op]. E = ");
    bool is_taken[PM_COUNT_OF(operators)] = {false};
    for (uint32_t i = 0; i < 6; i++) {
        const uint32_t drawn = pm_random_below(random, PM_COUNT_OF(operators));
        pm_text_format(&text, "%s%s", is_taken[drawn] ? "" : operators[drawn],
                       is_taken[drawn] ? "" : " | ");
        is_taken[drawn] = true;
    }
    pm_text_add(&text, "E \"%\" E | \"(\" E \")\" | \"n\". Op = \"&\" | \"^\".");
    return generator_of_productions(pool, text.data);
}

static void only_operators_leave_a_first_reading(void **state) {
    static const struct {
        const char *productions;
        bool may_differ;
    } cases[] = {{"S = S \"+\" S | S \"!\" | \"n\".", false},
                 {"S = A \"!\" | \"n\". A = S \"?\".", false}, /* LALR(1), so it has one tree */
                 {"S = {S \"c\"} | \"c\".", true},
                 {"S = A \"a\" A | A \"c\" | \"b\". A = \"b\" | S S.", true}};
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        pm_generator *generator = generator_of_productions(*state, cases[i].productions);
        assert_int_equal(pm_glr_may_choose_other_trees(generator), cases[i].may_differ);
    }
}

/* Then different derivations have different trees. */
static bool has_distinct_rules(pm_pool *pool, const pm_bnf *bnf) {
    pm_interner texts = {.pool = pool};
    for (pm_rule_id id = 0; id < bnf->rules.count; id++) {
        const char *text = pm_lr_item_text(pool, bnf, id, PM_NO_DOT);
        pm_interner_add(&texts, text, strlen(text));
    }
    return texts.keys.count == bnf->rules.count;
}

/* Reverses each choice, so that the first parse is what was the last. */
static void mirror(const pm_grammar *grammar) {
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        for (uint32_t i = 0; expr->kind == PM_EXPR_CHOICE && i < expr->children.count / 2; i++) {
            pm_expr *front = expr->children.items[i];
            expr->children.items[i] = expr->children.items[expr->children.count - 1 - i];
            expr->children.items[expr->children.count - 1 - i] = front;
        }
    }
}

static bool is_tree_of(reference_parse parse, const pm_tree *tree) {
    return are_equal(&(pm_tree){parse.tree.items, parse.tree.count, 0}, tree);
}

static void chooses_as_antlr_does(void **state) {
    uint32_t ambiguous = 0;
    uint32_t with_operators = 0;
    uint32_t checked_ambiguities = 0;
    for (uint64_t seed = 0; seed < grammar_count(); seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 1);
        const bool has_operators = seed % 4 == 0;
        const grammar_recipe recipe = {4, 3, seed % 4 != 1, seed % 4 == 3};
        const subject self =
            subject_of(pool, as_ordered(pool, &random,
                                        has_operators ? random_expressions(pool, &random)
                                                      : random_grammar(pool, &random, recipe)));
        const pm_bnf *bnf = pm_generator_bnf(self.generator, PM_BNF_TOP_DOWN);
        const bool has_order = has_operators || pm_glr_has_first_reading(pool, bnf);
        const bool is_plain = !has_operators && !recipe.ebnf && has_distinct_rules(pool, bnf) &&
                              !pm_lr_find_recursions(pool, bnf).left;
        for (uint32_t round = 0; round < INPUTS_PER_GRAMMAR; round++) {
            const random_input input =
                random_near_sentence(pool, &random, self.generator, 1 + round % 6, round % 4 == 0);
            if (input.tokens.count > MOST_TOKENS) {
                continue;
            }
            const pm_grammar *grammar = self.generator->grammar;
            const reference_parse first = parse_in_order(pool, grammar, &input.tokens);
            const outcome got = parse_every_way(pool, &self, &input, has_order && first.is_known);
            if (!has_order || !first.is_known || first.first_error != PM_NO_TOKEN) {
                continue;
            }
            require(is_tree_of(first, &got.result->tree), "the tree is not the first", &self,
                    &input);
            ambiguous += got.ambiguities > 0;
            with_operators += has_operators;
            if (is_plain) {
                mirror(grammar);
                const reference_parse last = parse_in_order(pool, grammar, &input.tokens);
                mirror(grammar);
                require(!last.is_known ||
                            is_tree_of(last, &got.result->tree) == (got.ambiguities == 0),
                        "an ambiguity is missed or made up", &self, &input);
                checked_ambiguities += last.is_known && got.ambiguities > 0;
            }
        }
        pm_pool_delete(pool);
    }
    assert_true(ambiguous > 100 && with_operators > 200 && checked_ambiguities > 5);
}

/* A single stack reads the loop's round, before it is known to which `s` that belongs. */
static void a_lazy_loop_leaves_its_round_to_the_outer_rule(void **state) {
    pm_generator *generator = generator_of_text(*state, "G.g4",
                                                "grammar G; top: s EOF; s: | 'a' s ('a' t)*?;"
                                                "t: 'b' s 'c' | 'c' t ('a' | 'b' 'a' s)?;");
    const subject self = subject_of(*state, generator);
    static const char words[] = "a a a c b c ";
    const random_input input = {tokens_of_words(*state, generator->grammar, words), words,
                                sizeof words - 1};
    const outcome got = parse_every_way(*state, &self, &input, true);
    assert_true(
        is_tree_of(parse_in_order(*state, generator->grammar, &input.tokens), &got.result->tree));
}

static random_input repeated(pm_pool *pool, const pm_generator *generator, const char *front,
                             const char *middle, const char *back, uint32_t count) {
    pm_text words = pm_text_new(pool);
    for (uint32_t i = 0; i <= 2 * count; i++) {
        pm_text_format(&words, "%s ", i < count ? front : i == count ? middle : back);
    }
    return (random_input){tokens_of_words(pool, generator->grammar, words.data), words.data,
                          (uint32_t)words.length};
}

static outcome parse_repeated(pm_pool *pool, const subject *self, const char *front,
                              const char *middle, const char *back, uint32_t count) {
    const random_input input = repeated(pool, self->generator, front, middle, back, count);
    const outcome got =
        parse_into(result_new(pool), self->whole, request_for_input(self->vocabulary, &input));
    assert_int_equal(got.verdict, PM_ACCEPTED);
    return got;
}

static int64_t steps_for(pm_pool *pool, const subject *self, uint32_t half) {
    return (int64_t)parse_repeated(pool, self, "a", "a", "a", half).result->search_steps;
}

/* Without binarised reductions, the first of these would take n to the fifth steps. */
static void steps_grow_at_most_cubically(void **state) {
    static const char *const grammars[] = {"%%\ns: s s s s | s s | 'a';", "%%\ns: s s | 'a' | ;",
                                           "%%\ns: l l; l: l 'a' | l l | 'a';",
                                           "%%\ns: 'a' | s 'a' s | s s s;"};
    for (size_t i = 0; i < PM_COUNT_OF(grammars); i++) {
        subject self = subject_of(*state, generator_of_text(*state, "g.y", grammars[i]));
        /* With a tree, from 25 tokens to 49: the cube is 7.5, and the fourth power 14.8. */
        assert_true(steps_for(*state, &self, 24) < 12 * steps_for(*state, &self, 12));
        /* Without, the steps are a polynomial whose fourth differences vanish. */
        self.whole.builds_tree = false;
        static const int64_t binomials[] = {1, -4, 6, -4, 1};
        int64_t difference = 0;
        for (uint32_t j = 0; j < PM_COUNT_OF(binomials); j++) {
            difference += binomials[j] * steps_for(*state, &self, 8 + 2 * j);
        }
        assert_int_equal(difference, 0);
        assert_true(steps_for(*state, &self, 16) > 4 * steps_for(*state, &self, 8));
    }
}

static const char local_conflicts[] = "%%\nlist: | list item;\n"
                                      "item: x 'a' 'b' | y 'a' 'c' | '(' list ')' | 'd';\n"
                                      "x: 'n'; y: 'n';";

static void a_single_stack_takes_over_after_a_conflict(void **state) {
    subject self = subject_of(*state, generator_of_text(*state, "g.y", local_conflicts));
    self.whole.builds_tree = false;
    const uint64_t steps =
        parse_repeated(*state, &self, "", "n a c", "( d )", 10).result->search_steps;
    assert_true(steps > 0);
    assert_int_equal(parse_repeated(*state, &self, "", "n a c", "( d )", 1000).result->search_steps,
                     steps);
}

/* Long enough for many sweeps, and too deep for any recursion. */
static void deep_and_long_input_keeps_its_tree(void **state) {
    const subject self = subject_of(*state, generator_of_text(*state, "g.y", local_conflicts));
    const random_input input = repeated(*state, self.generator, "n a b (", "d", ") n a b", 10000);
    pm_request request = request_for_input(self.vocabulary, &input);
    request.build_tree = true;
    pm_result *model = result_new(*state);
    assert_int_equal(
        pm_recover_stop(pm_lr_machine_for(self.generator, "lalr", "dense"), &request, model),
        PM_ACCEPTED);
    pm_glr_setup setup = self.whole;
    assert_true(
        are_equal(&parse_into(result_new(*state), setup, request).result->tree, &model->tree));
    setup.run_alone = NULL;
    assert_true(
        are_equal(&parse_into(result_new(*state), setup, request).result->tree, &model->tree));
}

static void limits_on_steps_and_memory_end_the_parse(void **state) {
    pm_random random = pm_random_new(0, 0);
    const subject self = subject_of(
        *state,
        as_ordered(*state, &random,
                   generator_of_productions(*state, "S = {E \";\"}. E = \"n\" {\"+\" E}.")));
    const char *const endings[] = {"n ;", "n n"};
    for (size_t i = 0; i < PM_COUNT_OF(endings); i++) {
        const random_input input =
            repeated(*state, self.generator, "n + n + n + n ;", endings[i], "", 400);
        pm_request request = request_for_input(self.vocabulary, &input);
        pm_verdict verdict = PM_OUT_OF_MEMORY;
        size_t granted = 0;
        for (; verdict == PM_OUT_OF_MEMORY; granted++) {
            size_t remaining = granted;
            pm_result result = {.allocator = failing_allocator(&remaining)};
            verdict = parse_into(&result, self.whole, request).verdict;
            pm_result_release(&result);
        }
        assert_true(granted > 20);
        assert_int_equal(verdict, i == 0 ? PM_ACCEPTED : PM_REJECTED);
        for (request.max_steps = 1; request.max_steps < 200; request.max_steps++) {
            const outcome got = parse_into(result_new(*state), self.whole, request);
            assert_int_equal(got.verdict, PM_LIMIT_REACHED);
            assert_contains(got.result->errors.messages, "too many readings");
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(accepts_the_language_and_builds_the_tree_that_lalr_finds),
        POOL_TEST(chooses_as_antlr_does),
        POOL_TEST(a_lazy_loop_leaves_its_round_to_the_outer_rule),
        POOL_TEST(only_operators_leave_a_first_reading),
        POOL_TEST(steps_grow_at_most_cubically),
        POOL_TEST(a_single_stack_takes_over_after_a_conflict),
        POOL_TEST(deep_and_long_input_keeps_its_tree),
        POOL_TEST(limits_on_steps_and_memory_end_the_parse)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
