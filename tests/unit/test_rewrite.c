/* Rewriting keeps the language, and reaches its aim, on seeded random grammars.
 * PARSEMARK_TEST_ROUNDS asks for more of them. */
#include "tests/support/testing.h"

#include "ll/recursion.h"
#include "read/read.h"
#include "rewrite/rewrite.h"
#include "tests/support/earley.h"
#include "tests/support/random_grammar.h"

enum {
    USUAL_GRAMMARS = 160,
    LONGEST_STRING = 5,
    ALL_BUT_BNF = (1 << PM_REWRITE_BNF) - 1
};

static pm_rewritten rewrite(pm_pool *pool, const char *path, const char *text, uint32_t steps) {
    pm_source *source = PM_NEW(pool, pm_source);
    *source = pm_source_of(path, text, strlen(text));
    pm_diagnostics diagnostics = {.pool = pool};
    return pm_rewrite(pool, source, NULL, steps, &diagnostics);
}

typedef struct pair {
    const pm_grammar *grammars[2];
    pm_token_kind kinds[2][LONGEST_STRING];
} pair;

/* Both give the same first error, so a string that neither can continue need not grow. */
static bool agree_from(pair *self, uint32_t length) {
    const uint32_t error = earley_first_error(self->grammars[0], self->kinds[0], length);
    bool agree = error == earley_first_error(self->grammars[1], self->kinds[1], length);
    for (pm_symbol_id id = 1; agree && error >= length && length < LONGEST_STRING &&
                              id < pm_grammar_eof(self->grammars[0]);
         id++) {
        self->kinds[0][length] = (pm_token_kind)id;
        self->kinds[1][length] = (pm_token_kind)symbol_named(
            self->grammars[1], self->grammars[0]->symbols.items[id].name);
        agree = agree_from(self, length + 1);
    }
    return agree;
}

static bool has_brackets(const pm_grammar *grammar) {
    bool has_any = false;
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        has_any |= expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION ||
                   (expr->kind == PM_EXPR_CHOICE && expr->parent != NULL);
    }
    return has_any;
}

static pm_symbol_id first_symbol(const pm_expr *expr) {
    while (expr->kind == PM_EXPR_SEQUENCE && expr->children.count > 0) {
        expr = expr->children.items[0];
    }
    return expr->symbol;
}

static bool has_common_start(const pm_grammar *grammar) {
    bool has_any = false;
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        for (uint32_t i = 0; expr->kind == PM_EXPR_CHOICE && i < expr->children.count; i++) {
            const pm_symbol_id first = first_symbol(expr->children.items[i]);
            for (uint32_t j = 0; j < i && first != PM_NO_SYMBOL; j++) {
                has_any |= first == first_symbol(expr->children.items[j]);
            }
        }
    }
    return has_any;
}

static bool is_left_recursive(pm_generator *generator) {
    return pm_ll_left_recursions(pm_ll_work_of(generator))->list.count > 0;
}

static const char *fault_of(pm_generator *before, pm_generator *after, uint32_t steps) {
    const bool is_bnf = (steps >> PM_REWRITE_BNF & 1) != 0;
    if (!agree_from(&(pair){.grammars = {before->grammar, after->grammar}}, 0)) {
        return "the language differs";
    }
    if ((steps >> PM_REWRITE_LEFT_RECURSION & 1) != 0 && is_left_recursive(after)) {
        return "left recursion is left";
    }
    if ((steps >> PM_REWRITE_LEFT_FACTOR & 1) != 0 && !is_bnf && has_common_start(after->grammar)) {
        return "alternatives start alike";
    }
    return is_bnf && has_brackets(after->grammar) ? "brackets are left" : NULL;
}

static void rewriting_keeps_the_language_on_all_short_strings(void **state) {
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    const uint32_t count = wanted != NULL ? (uint32_t)strtoul(wanted, NULL, 10) : USUAL_GRAMMARS;
    uint32_t changed[PM_REWRITE_STEP_COUNT] = {0};
    for (uint32_t seed = 0; seed < count; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(11, seed);
        pm_generator *before = random_grammar(
            pool, &random, (grammar_recipe){2 + seed % 3, 2 + seed % 5 / 4, seed % 2 == 0, false});
        const uint32_t steps = (1 + seed % 7) << 1;
        const char *text = before->grammar->source->text;
        const pm_rewritten result = rewrite(pool, "random.atg", text, steps);
        const char *fault =
            result.text == NULL
                ? "it was refused"
                : fault_of(before, generator_of_text(pool, "rewritten.atg", result.text), steps);
        if (fault != NULL) {
            fail_msg("seed %u, steps %u: %s\n%s%s", seed, steps, fault, text,
                     result.text != NULL ? result.text : "");
        }
        for (uint32_t step = 0; step < PM_REWRITE_STEP_COUNT; step++) {
            changed[step] += result.changed[step].count > 0;
        }
        pm_pool_delete(pool);
    }
    for (uint32_t step = PM_REWRITE_LEFT_RECURSION; step < PM_REWRITE_STEP_COUNT; step++) {
        assert_true(changed[step] > count / 8);
    }
}

static void becomes(pm_pool *pool, uint32_t steps, const char *productions, const char *wanted) {
    const char *text =
        rewrite(pool, "test.atg", pm_format(pool, "COMPILER S PRODUCTIONS %s END S.", productions),
                steps)
            .text;
    assert_non_null(text);
    pm_text flat = pm_text_new(pool);
    for (const char *at = text + strlen("COMPILER S "); *at != '\0'; at++) {
        if (!(*at == ' ' && (at[-1] == ' ' || at[-1] == '\n'))) {
            pm_text_add_char(&flat, (char)(*at == '\n' ? ' ' : *at));
        }
    }
    assert_string_equal(flat.data, pm_format(pool, "%s END S. ", wanted));
}

static void results_are_what_one_would_write(void **state) {
    static const char *const cases[][2] = {
        {"S = S '+' T | S '-' T | T. T = 'n'.", "PRODUCTIONS S = T {'+' T | '-' T}. T = 'n'."},
        {"S = S 'a' | .", "PRODUCTIONS S = {'a'}."},
        {"S = A 'a' | 'b'. A = S 'c' | 'd'.", "PRODUCTIONS S = ('b' | 'd' 'a') {'c' 'a'}."},
        {"S = 'i' S | 'i' S 'e' S | 'x'.", "PRODUCTIONS S = 'i' S ['e' S] | 'x'."},
        {"S = A | C. A = D '=' D. C = D '('. D = 'n'.",
         "PRODUCTIONS S = D ('=' D | '('). D = 'n'."},
        {"S = ['n' ':'] 'n' ';'.", "PRODUCTIONS S = 'n' (':' 'n' ';' | ';')."},
        {"S = A | 'a'. A = S.", "PRODUCTIONS S = 'a'."},
        {"S = 'a' | N [N]. N = 'n' N. U = 'a'.", "TOKENS 'n' PRODUCTIONS S = 'a'."},
        {"S = SYNC 'a' (. x .) {WEAK ',' 'a'}.", "PRODUCTIONS S = SYNC 'a' {WEAK ',' 'a'}."},
        /* Writing A and B out would never end, so they stay. */
        {"S = A | B. A = '(' A | 'a'. B = '(' B | 'b'.",
         "PRODUCTIONS S = A | B. A = '(' A | 'a'. B = '(' B | 'b'."}};
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        becomes(*state, ALL_BUT_BNF, cases[i][0], cases[i][1]);
    }
    becomes(
        *state, 1 << PM_REWRITE_BNF, "S = 'a' {',' 'a'} [';']. U = 'a'.",
        "PRODUCTIONS S = 'a' S_list S_opt. S_list = ',' 'a' S_list | . S_opt = ';' | . U = 'a'.");
}

static void a_rewrite_that_explodes_is_refused(void **state) {
    pm_text text = pm_text_new(*state);
    pm_text_add(&text, "COMPILER P0 PRODUCTIONS\n");
    for (int left = 0; left < 14; left++) {
        pm_text_format(&text, "P%d = 'x'", left);
        for (int right = 0; right < 14; right++) {
            pm_text_format(&text, " | P%d '%c' '%c'", right, 'a' + left, 'a' + right);
        }
        pm_text_add(&text, ".\n");
    }
    pm_text_add(&text, "END P0.");
    assert_null(rewrite(*state, "dense.atg", text.data, ALL_BUT_BNF).text);
    assert_non_null(rewrite(*state, "dense.atg", text.data, 1 << PM_REWRITE_BNF).text);
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(rewriting_keeps_the_language_on_all_short_strings),
                                       POOL_TEST(results_are_what_one_would_write),
                                       POOL_TEST(a_rewrite_that_explodes_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
