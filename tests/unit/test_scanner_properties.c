/* The scanners against each other and against the naive one, on seeded random lexicons.
 * PARSEMARK_LEXICONS sets how many are compiled. */
#include "tests/support/scanners.h"

#include "scanner/automaton.h"
#include "support/interner.h"
#include "tests/support/naive_scanner.h"
#include "tests/support/random_languages.h"
#include "tests/support/random_lexicon.h"

enum {
    COMPILED_LEXICONS = 12,
    INTERPRETED_LEXICONS = 150,
    SHORT_TEXTS = 25,
    LONG_TEXTS = 12,
    LONG_TEXT_BYTES = 6000
};

static void compiled_scanners_agree(void **state) {
    const char *wanted = getenv("PARSEMARK_LEXICONS");
    const uint64_t count = wanted != NULL ? strtoul(wanted, NULL, 10) : COMPILED_LEXICONS;
    for (uint64_t seed = 0; seed < count; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 0);
        const pm_grammar *grammar = random_lexicon_grammar(pool, &random, seed % 3 != 0);
        const scanner_set scanners =
            load_scanners(pm_generator_new(pool, grammar, (pm_generator_options){0}));
        for (uint32_t i = 0; i < SHORT_TEXTS; i++) {
            const pm_text text = random_lexical_text(pool, &random, &grammar->lexicon,
                                                     pm_random_below(&random, NAIVE_MAX_TEXT));
            assert_scans_as_defined(&scanners, text.data, text.length);
        }
        for (uint32_t i = 0; i < LONG_TEXTS; i++) {
            const pm_text text = random_lexical_text(pool, &random, &grammar->lexicon,
                                                     pm_random_below(&random, LONG_TEXT_BYTES));
            scan_with_all(pool, &scanners, text.data, text.length);
        }
        pm_pool_delete(pool);
    }
}

/* By Moore's algorithm, which tells states apart round by round. */
static uint32_t count_distinct_states(pm_pool *pool, const pm_dfa *dfa) {
    const uint32_t *groups = dfa->actions;
    uint32_t *signature = PM_NEW_ARRAY(pool, uint32_t, dfa->class_count + 1);
    for (uint32_t count = 0;;) {
        pm_interner signatures = {.pool = pool};
        uint32_t *finer = PM_NEW_ARRAY(pool, uint32_t, dfa->state_count);
        for (pm_dfa_state_id state = 0; state < dfa->state_count; state++) {
            for (uint32_t c = 0; c < dfa->class_count; c++) {
                signature[c] = groups[pm_dfa_row(dfa, state)[c]];
            }
            signature[dfa->class_count] = groups[state];
            finer[state] =
                pm_interner_add(&signatures, signature, (dfa->class_count + 1) * sizeof *signature);
        }
        if (signatures.keys.count == count) {
            return count;
        }
        count = signatures.keys.count;
        groups = finer;
    }
}

static void automata_are_right_and_minimal(void **state) {
    for (uint64_t seed = 0; seed < INTERPRETED_LEXICONS; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(seed, 1);
        const pm_grammar *grammar = random_lexicon_grammar(pool, &random, seed % 5 == 0);
        pm_diagnostics diagnostics = {.pool = pool};
        const pm_scanner_work *work = pm_scanner_work_new(pool, grammar, &diagnostics);
        assert_non_null(work);
        assert_int_equal(count_distinct_states(pool, &work->dfa), work->dfa.state_count);
        for (uint32_t i = 0; i < SHORT_TEXTS; i++) {
            const pm_text text = random_lexical_text(pool, &random, &grammar->lexicon, 30);
            assert_null(flaw_of_first_match(work, text.data, (uint32_t)text.length));
        }
        pm_pool_delete(pool);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(automata_are_right_and_minimal),
        POOL_TEST(compiled_scanners_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
