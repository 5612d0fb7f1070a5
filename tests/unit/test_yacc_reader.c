/* Damaged `.y` and `.l` files are read or refused, and what is read can be rewritten.
 * PARSEMARK_TEST_ROUNDS asks for more damage. */
#include "tests/support/testing.h"

#include "harness/system/files.h"
#include "read/read.h"
#include "rewrite/rewrite.h"
#include "support/random.h"

enum {
    USUAL_ROUNDS = 300,
    LONGEST_PIECE = 24
};

static const char rust_scanner[] =
    "%x C\n%%\n0|01 \"NUMBER\"\n[\\w&&[^\\d]]+ \"NAME\"\n\"(?:\\\\.|[^\"\\n])*?\" \"STRING\"\n"
    "(?i)if \"IF\"\n\\x{3D} \"=\"\n; \";\"\n--.*?$ ;\n\\{ <+C>;\n<C>\\{ <+C>;\n<C>\\} <-C>;\n\\s+ "
    ";\n";

static pm_source fixture(pm_pool *pool, const char *name) {
    pm_file file;
    assert_true(
        file_read(pool, pm_format(pool, PARSEMARK_SOURCE_DIR "/tests/cli/fixtures/script/%s", name),
                  INT32_MAX, &file));
    return pm_source_of(name, file.data, file.size);
}

/* Pieces are dropped, or replaced by others of the same file; or its end is cut off. */
static pm_source damaged(pm_pool *pool, pm_random *random, pm_source source) {
    for (uint32_t edits = 1 + pm_random_below(random, 3); edits > 0 && source.length > 0; edits--) {
        const uint32_t at = pm_random_below(random, source.length);
        const uint32_t from = pm_random_below(random, source.length);
        const uint32_t added =
            pm_random_below(random, PM_MIN(source.length - from, (uint32_t)LONGEST_PIECE));
        const uint32_t rest =
            pm_random_percent(random, 8)
                ? source.length
                : at + pm_random_below(random, PM_MIN(source.length - at, (uint32_t)LONGEST_PIECE));
        pm_text text = pm_text_new(pool);
        pm_text_add_bytes(&text, source.text, at);
        pm_text_add_bytes(&text, source.text + from, pm_random_percent(random, 60) ? added : 0);
        pm_text_add_bytes(&text, source.text + rest, source.length - rest);
        source =
            pm_source_of(source.path, pm_copy_string(pool, text.data, text.length), text.length);
    }
    return source;
}

static bool is_read(pm_pool *pool, const pm_source *source, const pm_source *lexer) {
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_grammar *grammar = pm_grammar_read(pool, source, lexer, &diagnostics);
    assert_int_equal(grammar == NULL, diagnostics.error_count > 0);
    if (grammar != NULL) {
        pm_generator_prepare(pm_generator_new(pool, grammar, (pm_generator_options){0}),
                             &diagnostics);
    }
    for (uint32_t i = 0; i < diagnostics.list.count; i++) {
        const pm_place place = diagnostics.list.items[i].place;
        assert_true(place.source != NULL && place.offset <= place.source->length);
    }
    return grammar != NULL;
}

static void damage_is_read_or_refused(void **state) {
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    const uint32_t rounds = wanted != NULL ? (uint32_t)strtoul(wanted, NULL, 10) : USUAL_ROUNDS;
    const pm_source grammar = fixture(*state, "parser.y");
    const pm_source lexers[] = {fixture(*state, "lexer.l"),
                                pm_source_of("rust.l", rust_scanner, strlen(rust_scanner))};
    uint32_t rewritten = 0;
    for (uint32_t round = 0; round < rounds; round++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_random random = pm_random_new(17, round);
        const pm_source lexer = damaged(pool, &random, lexers[round % 2]);
        const pm_source source = damaged(pool, &random, grammar);
        assert_true(is_read(pool, &grammar, &lexer)); /* at worst, on token names */
        if (is_read(pool, &source, NULL)) {
            pm_diagnostics diagnostics = {.pool = pool};
            const char *text = pm_rewrite(pool, &source, NULL, UINT32_MAX, &diagnostics).text;
            assert_non_null(text);
            const pm_source result = pm_source_of("rewritten.y", text, strlen(text));
            if (!is_read(pool, &result, NULL)) {
                fail_msg("round %u: this cannot be read back:\n%s", round, text);
            }
            rewritten++;
        }
        pm_pool_delete(pool);
    }
    assert_in_range(rewritten, rounds / 10, rounds - rounds / 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(damage_is_read_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
