/* What re2c and flex make of exported random lexicons, against the naive scanner, on text that is
 * damaged too; and of those with modes, against the stepper. PARSEMARK_LEXICONS sets how many are
 * compiled. */
#include "tests/support/testing.h"

#include "export/export.h"
#include "harness/peers/peers.h"
#include "harness/session/parsing.h"
#include "harness/system/process.h"
#include "scanner/stepper.h"
#include "tests/support/naive_scanner.h"
#include "tests/support/random_flex.h"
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

/* Lists each token's kind, offset and length. False if they go round in circles. */
static bool step_through(pm_pool *pool, const pm_scanner_work *work, const pm_text *text,
                         pm_index_list *tokens, uint32_t *errors) {
    pm_stepper stepper = {.work = work, .stacks = {.pool = pool}};
    pm_scan_place place = {0};
    pm_scan_step step;
    for (size_t left = 2 * text->length + 8; left > 0; left--) {
        if (!pm_stepper_next(&stepper, text->data, (uint32_t)text->length, true, &place, &step)) {
            return tokens->count / 3 < text->length + 8;
        }
        *errors += step.is_error;
        if (step.terminal != PM_NO_SYMBOL) {
            PM_PUSH(pool, tokens, step.terminal);
            PM_PUSH(pool, tokens, step.start);
            PM_PUSH(pool, tokens, place.at - step.start);
        }
    }
    return false;
}

static bool follows_modes(pm_pool *pool, const pm_scanner_work *work, const pm_scanner *scanner,
                          const pm_text *text, pm_scan *scan) {
    pm_index_list wanted = {0};
    uint32_t errors = 0;
    if (!step_through(pool, work, text, &wanted, &errors)) {
        return true;
    }
    assert_true(scanner->scan(text->data, (uint32_t)text->length, scan));
    const pm_tokens *tokens = &scan->tokens;
    for (uint32_t i = 0; i < wanted.count / 3; i++) {
        const uint32_t *token = wanted.items + 3 * i;
        if (i + 1 >= tokens->count || tokens->kinds[i] != token[0] ||
            tokens->offsets[i] != token[1] || tokens->lengths[i] != token[2]) {
            print_error("token %u should be of kind %u, at %u of %zu, and %u long\n", i, token[0],
                        token[1], text->length, token[2]);
            return false;
        }
    }
    return tokens->count == wanted.count / 3 + 1 && (errors > 0) == (scan->errors.count > 0);
}

/* Whether there was something to check: a known difference excuses the tool. */
static bool check_lexicon(pm_pool *pool, const char *tool, uint64_t seed, bool has_modes) {
    pm_random random = pm_random_new(seed, 0);
    language lang = {.name = "random",
                     .grammar = has_modes ? random_flex_new(pool, &random, seed % 3 != 0).grammar
                                          : random_lexicon_grammar(pool, &random, seed % 3 != 0)};
    lang.generator = pm_generator_new(pool, lang.grammar, (pm_generator_options){0});
    assert_true(pm_scanner_prepare(lang.generator, &(pm_diagnostics){.pool = pool}));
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
        pm_text text = (has_modes ? random_flex_text : random_lexical_text)(
            pool, &random, &lang.grammar->lexicon, pm_random_below(&random, NAIVE_MAX_TEXT));
        const peer_build *build = &built.builds.items[i % built.builds.count];
        if (pm_starts_with(build->options, "sentinel")) {
            pm_text_truncate(&text, strlen(text.data));
        }
        assert_true(has_modes || build->scanner->scan(text.data, (uint32_t)text.length, scan));
        if (has_modes ? !follows_modes(pool, lang.generator->scanner, build->scanner, &text, scan)
                      : !scans_as_defined(&lang.grammar->lexicon, &text, scan)) {
            fputs(pm_export_grammar(lang.generator, pm_exporter_find(tool)).text.data, stderr);
            fail_msg("%s %s differs with seed %u, on text %u", tool, build->options, (unsigned)seed,
                     i);
        }
    }
    return true;
}

static void check_tool(pm_pool *parent, const char *tool, bool has_modes) {
    if (process_find(parent, tool) == NULL) {
        skip();
    }
    const char *wanted = getenv("PARSEMARK_LEXICONS");
    const uint64_t count = wanted != NULL ? strtoul(wanted, NULL, 10) : LEXICONS;
    uint64_t checked = 0;
    for (uint64_t seed = 0; checked < count && seed < 20 * count; seed++) {
        pm_pool *pool = pm_pool_child(parent);
        checked += check_lexicon(pool, tool, seed, has_modes);
        pm_pool_delete(pool);
    }
    assert_int_equal(checked, count);
}

static void re2c_scans_as_defined(void **state) {
    check_tool(*state, "re2c", false);
}

static void flex_scans_as_defined(void **state) {
    check_tool(*state, "flex", false);
}

static void re2c_follows_modes(void **state) {
    check_tool(*state, "re2c", true);
}

static void flex_follows_modes(void **state) {
    check_tool(*state, "flex", true);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(re2c_scans_as_defined), POOL_TEST(flex_scans_as_defined),
        POOL_TEST(re2c_follows_modes), POOL_TEST(flex_follows_modes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
