/* From token definitions to the DFA: refusals, warnings, UTF-8, and the drawing. */
#include "tests/support/testing.h"

#include "runtime/common/utf8.h"
#include "scanner/automaton.h"
#include "scanner/draw.h"
#include "scanner/vector/plan.h"

/* The tokens stand from line 2 on. */
static pm_generator *generator_of_tokens(pm_pool *pool, const char *tokens) {
    return generator_of_text(
        pool, "test.atg",
        pm_format(pool,
                  "COMPILER S CHARACTERS ab = \"ab\". letter = 'a'..'z'. any = ANY. TOKENS\n%s\n"
                  "PRODUCTIONS S = . END S.",
                  tokens));
}

static void assert_diagnosed(pm_generator *generator, pm_severity severity, uint32_t line,
                             const char *message) {
    pm_diagnostics diagnostics = {.pool = generator->pool};
    assert_int_equal(pm_scanner_prepare(generator, &diagnostics), severity != PM_ERROR);
    pm_diagnostics_sort(&diagnostics);
    assert_int_equal(diagnostics.list.count, 1);
    assert_int_equal(diagnostics.list.items[0].severity, severity);
    assert_int_equal(diagnostics.list.items[0].position.line, line);
    assert_contains(diagnostics.list.items[0].message, message);
}

static const pm_scanner_work *prepared(pm_generator *generator) {
    pm_diagnostics diagnostics = {.pool = generator->pool};
    assert_true(pm_scanner_prepare(generator, &diagnostics));
    assert_int_equal(diagnostics.list.count, 0);
    return generator->scanner;
}

static void set_pattern(pm_generator *generator, const pm_pattern *pattern) {
    generator->grammar->lexicon.rules.items[0].pattern = pattern;
}

static void refuses_empty_matches(void **state) {
    static const char *const patterns[] = {"{ab}", "[ab] {'c'}", "'c' | [ab]", "[ab] CONTEXT('c')"};
    for (size_t i = 0; i < PM_COUNT_OF(patterns); i++) {
        const char *tokens = pm_format(*state, "fine = 'x'.\nempty = %s.", patterns[i]);
        assert_diagnosed(generator_of_tokens(*state, tokens), PM_ERROR, 3,
                         "token empty matches the empty string");
    }
}

static void blames_the_token_whose_dfa_explodes(void **state) {
    pm_text tokens = pm_text_new(*state);
    pm_text_add(&tokens, "name = letter {letter}.\nbomb = {ab} 'a'");
    for (uint32_t i = 0; i < 40; i++) {
        pm_text_add(&tokens, " ab");
    }
    pm_text_add(&tokens, " '!'.\nlast = ab {ab} '?'.");
    assert_diagnosed(generator_of_tokens(*state, tokens.data), PM_ERROR, 3,
                     "token bomb makes the scanner's DFA too large");
}

static void refuses_patterns_that_unfold_or_nest_without_end(void **state) {
    for (uint32_t copies = 1; copies <= 2; copies++) {
        const pm_pattern *pattern = pm_pattern_of_text(*state, "", 0);
        for (uint32_t level = 0; level < (copies == 1 ? 100000 : 60); level++) {
            pm_pattern *outer = pm_pattern_new(*state, PM_PATTERN_SEQUENCE);
            for (uint32_t i = 0; i < copies; i++) {
                PM_PUSH(*state, &outer->children, pattern);
            }
            pattern = outer;
        }
        pm_generator *generator = generator_of_tokens(*state, "huge = ab ab.");
        set_pattern(generator, pattern);
        assert_diagnosed(generator, PM_ERROR, 2, "token huge is too large or too deeply nested");
    }
}

static void warns_of_tokens_that_never_match(void **state) {
    assert_diagnosed(generator_of_tokens(*state, "name = letter {letter}.\npair = ab ab."),
                     PM_WARNING, 3, "token pair can never match: token name takes its text");
    assert_diagnosed(generator_of_tokens(*state, "indent = '\\t' ab. IGNORE '\\t'"), PM_WARNING, 2,
                     "it starts with an ignored character");
    assert_diagnosed(
        generator_of_tokens(*state, "doc = \"--\" ab. COMMENTS FROM \"--\" TO '\\n' IGNORE '\\n'"),
        PM_WARNING, 2, "the comment from \"--\" takes its text");
}

static bool accepts(const pm_dfa *dfa, const char *bytes, uint32_t length) {
    pm_dfa_state_id state = dfa->roots.items[PM_ROOT_TOKEN];
    for (uint32_t i = 0; i < length; i++) {
        state = pm_dfa_step(dfa, state, (unsigned char)bytes[i]);
    }
    return dfa->actions[state] >= PM_SCAN_FIRST_TOKEN;
}

static uint64_t count_matches(const pm_dfa *dfa, pm_dfa_state_id state) {
    uint64_t count = dfa->actions[state] >= PM_SCAN_FIRST_TOKEN;
    for (uint32_t byte = 0; byte < PM_BYTE_COUNT && dfa->actions[state] == PM_SCAN_NO_MATCH;
         byte++) {
        const pm_dfa_state_id next = pm_dfa_step(dfa, state, byte);
        count += next == PM_DFA_DEAD ? 0 : count_matches(dfa, next);
    }
    return count;
}

/* Equal counts leave no room for an overlong form or a surrogate. */
static void a_set_matches_the_utf8_of_its_members_and_nothing_else(void **state) {
    static const pm_char_range ranges[] = {
        {0x7E, 0x81},      {0x7C1, 0x841},     {0xFC0, 0x2000},     {0xD000, 0xE100},
        {0xFFFF, 0x11040}, {0x3FFF0, 0x40010}, {0x10FFF0, 0x10FFFF}};
    const pm_char_set set = {ranges, PM_COUNT_OF(ranges)};
    pm_generator *generator = generator_of_tokens(*state, "one = ab.");
    set_pattern(generator, pm_pattern_of_set(*state, set));
    const pm_dfa *dfa = &prepared(generator)->dfa;
    uint64_t members = 0;
    for (size_t i = 0; i < PM_COUNT_OF(ranges); i++) {
        for (uint32_t code_point = ranges[i].first; code_point <= ranges[i].last; code_point++) {
            char bytes[PM_UTF8_MAX_BYTES];
            const bool is_surrogate = code_point >= 0xD800 && code_point <= 0xDFFF;
            assert_int_equal(accepts(dfa, bytes, pm_utf8_encode(code_point, bytes)), !is_surrogate);
            members += !is_surrogate;
        }
    }
    assert_int_equal(count_matches(dfa, dfa->roots.items[PM_ROOT_TOKEN]), members);
}

static void the_textbook_dfa_has_four_states(void **state) {
    const pm_dfa *dfa = &prepared(generator_of_tokens(*state, "t = {ab} \"abb\"."))->dfa;
    /* And the dead state, that of ignored blanks, and a start of its own from which to reach it. */
    assert_int_equal(dfa->state_count, 4 + 3);
    assert_int_equal(dfa->class_count, 4);
}

static bool has_entry(const pm_vector_plan *plan, const char *text) {
    uint64_t key = 0;
    for (size_t i = 0; text[i] != '\0'; i++) {
        key |= (uint64_t)text[i] << 8 * i;
    }
    for (uint32_t i = 0; i < plan->entries.count; i++) {
        if (plan->entries.items[i].key == key) {
            return plan->entries.items[i].kind != PM_SCAN_FALLBACK;
        }
    }
    return false;
}

/* A plan that always fell back would scan correctly too, so agreement does not show this. */
static void the_vector_plan_covers_the_common_tokens(void **state) {
    pm_generator *generator = generator_of_built_in(*state, "microjava");
    const pm_grammar *grammar = generator->grammar;
    const pm_vector_plan *plan = pm_vector_plan_new(*state, prepared(generator));
    for (pm_symbol_id terminal = 0; terminal < grammar->terminal_count; terminal++) {
        const char *spelling = grammar->symbols.items[terminal].spelling;
        assert_true(spelling == NULL || has_entry(plan, spelling));
    }
    assert_int_equal(plan->usual_kinds['w'], symbol_named(grammar, "ident"));
    assert_int_equal(plan->usual_kinds['7'], symbol_named(grammar, "number"));
    assert_int_equal(plan->usual_kinds['\''], symbol_named(grammar, "charCon"));
    assert_int_equal(pm_byte_set_count(plan->spaces), 4);
    assert_int_equal(plan->fallback_digits, 10);

    generator = generator_of_built_in(*state, "json");
    plan = pm_vector_plan_new(*state, prepared(generator));
    assert_true(has_entry(plan, "false") && has_entry(plan, "0") && has_entry(plan, ":"));
    assert_true(plan->quotes[0].may_be_empty && plan->quotes[0].may_hold_more);
}

static void draws_characters_rather_than_bytes(void **state) {
    pm_generator *generator = generator_of_tokens(
        *state, "name = letter {letter}. escape = '\\\\' any. euro = '\\u20ac'. \"implements\"");
    prepared(generator);
    pm_text dot = pm_text_new(*state);
    pm_scanner_add_dot(generator, &dot);
    assert_contains(dot.data, "[label=\"a..z\"]");
    assert_contains(dot.data, "[label=\"\\\\\"]");
    assert_contains(dot.data, "[label=\"any\"]");
    assert_contains(dot.data, "[label=\"U+20AC\"]");
    assert_contains(dot.data, "\\\"implements\\\"");
    assert_contains(dot.data, "else ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(refuses_empty_matches),
        POOL_TEST(blames_the_token_whose_dfa_explodes),
        POOL_TEST(refuses_patterns_that_unfold_or_nest_without_end),
        POOL_TEST(warns_of_tokens_that_never_match),
        POOL_TEST(a_set_matches_the_utf8_of_its_members_and_nothing_else),
        POOL_TEST(the_textbook_dfa_has_four_states),
        POOL_TEST(the_vector_plan_covers_the_common_tokens),
        POOL_TEST(draws_characters_rather_than_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
