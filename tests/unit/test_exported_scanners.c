/* What re2c and flex make of exported random lexicons, against the naive scanner, on text that is
 * damaged too. PARSEMARK_LEXICONS sets how many are compiled. */
#include "tests/support/testing.h"

#include "export/export.h"
#include "harness/peers/peers.h"
#include "harness/session/parsing.h"
#include "harness/system/process.h"
#include "tests/support/naive_scanner.h"
#include "tests/support/random_lexicon.h"

#include <stdio.h>

enum {
    LEXICONS = 3,
    TEXTS = 60
};

static bool scans_as_defined(const pm_lexicon *lexicon, const pm_text *text, const pm_scan *scan) {
    const pm_tokens *tokens = &scan->tokens;
    uint32_t count = 0;
    uint32_t errors = 0;
    for (pm_offset at = 0; at < text->length;) {
        const naive_match match = naive_match_at(lexicon, text->data, (uint32_t)text->length, at);
        errors += match.is_error;
        if (match.terminal != PM_NO_SYMBOL) {
            if (count + 1 >= tokens->count || tokens->kinds[count] != match.terminal ||
                tokens->offsets[count] != at || tokens->lengths[count] != match.end - at) {
                print_error("kind %u should be `%.*s`, before `%.8s`\n", match.terminal,
                            (int)(match.end - at), text->data + at, text->data + match.end);
                return false;
            }
            count++;
        }
        at = match.end;
    }
    return count + 1 == tokens->count && errors == scan->errors.count;
}

/* Whether there was something to check: a known difference excuses the tool. */
static bool check_lexicon(pm_pool *pool, const char *tool, uint64_t seed) {
    pm_random random = pm_random_new(seed, 0);
    language lang = {.name = "random",
                     .grammar = random_lexicon_grammar(pool, &random, seed % 3 != 0)};
    lang.generator = pm_generator_new(pool, lang.grammar, (pm_generator_options){0});
    if (pm_export_grammar(lang.generator, pm_exporter_find(tool)).differences.count > 0) {
        return false;
    }
    const peer built =
        peers_build(pool, &(session){.lang = &lang, .jobs = 2}, PEERS_TO_TIME, tool).items[0];
    /* re2c must take every choice of options, or a slow one would stand for it. */
    if (built.builds.count == 0 || (built.obstacle != NULL && strcmp(tool, "re2c") == 0)) {
        fail_msg("seed %u: %s", (unsigned)seed, built.obstacle);
    }
    pm_scan *scan = scan_new(pool);
    for (uint32_t i = 0; i < TEXTS; i++) {
        pm_text text = random_lexical_text(pool, &random, &lang.grammar->lexicon,
                                           pm_random_below(&random, NAIVE_MAX_TEXT));
        const peer_build *build = &built.builds.items[i % built.builds.count];
        if (pm_starts_with(build->options, "sentinel")) {
            pm_text_truncate(&text, strlen(text.data));
        }
        assert_true(build->scanner->scan(text.data, (uint32_t)text.length, scan));
        if (!scans_as_defined(&lang.grammar->lexicon, &text, scan)) {
            fputs(pm_export_grammar(lang.generator, pm_exporter_find(tool)).text.data, stderr);
            fail_msg("%s %s differs with seed %u, on text %u", tool, build->options, (unsigned)seed,
                     i);
        }
    }
    return true;
}

static void check_tool(pm_pool *parent, const char *tool) {
    if (process_find(parent, tool) == NULL) {
        skip();
    }
    const char *wanted = getenv("PARSEMARK_LEXICONS");
    const uint64_t count = wanted != NULL ? strtoul(wanted, NULL, 10) : LEXICONS;
    uint64_t checked = 0;
    for (uint64_t seed = 0; checked < count && seed < 20 * count; seed++) {
        pm_pool *pool = pm_pool_child(parent);
        checked += check_lexicon(pool, tool, seed);
        pm_pool_delete(pool);
    }
    assert_int_equal(checked, count);
}

static void re2c_scans_as_defined(void **state) {
    check_tool(*state, "re2c");
}

static void flex_scans_as_defined(void **state) {
    check_tool(*state, "flex");
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(re2c_scans_as_defined),
                                       POOL_TEST(flex_scans_as_defined)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
