/* What the compiled scanners make of awkward input. Every text goes through all of them. */
#include "tests/support/scanners.h"

#include "tests/support/naive_scanner.h"
#include "tests/support/random_lexicon.h"

enum {
    MEGABYTE = 1 << 20,
    BLOCK_BYTES = 64
};

/* Much that is hard, in one lexicon. */
static const char awkward_grammar[] =
    "COMPILER S IGNORECASE\n"
    "CHARACTERS letter = 'k'..'z'. digit = '0'..'9'. inLine = ANY - '\\n'.\n"
    "TOKENS name = letter {letter}. \"sum\" \"unsorry\" \"mortorquo\" \"k\\u00e4\"\n"
    "  int = digit {digit} | digit {digit} CONTEXT(\"..\").\n"
    "  real = digit {digit} '.' {digit}. \"..\" \"[\" \"=\" \"-\" \"#\"\n"
    "  a = 'a'. ab = 'a' {'a'} 'b'.\n"
    "  c = 'c' CONTEXT({'c'} 'd'). d = 'd'.\n"
    "  e = 'e'. fifty = {\"eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee\"} 'f'.\n"
    "  label = 'g' {'g' | '_'} CONTEXT('_' {'_'} ':'). \"_\" \":\"\n"
    "  text = $long \"[\" \"=\" \"[\" TO \"]\" \"=\" \"]\".\n"
    "PRAGMAS option = '%' {inLine}.\n"
    "COMMENTS $long \"--[\" \"=\" \"[\" TO \"]\" \"=\" \"]\"\n"
    "COMMENTS FROM \"--\" TO '\\n'\n"
    "COMMENTS FROM \"#!\" TO '\\n' $first_line\n"
    "IGNORE '\\n'\n"
    "PRODUCTIONS S = . END S.";

static pm_pool *shared_pool;
static scanner_set microjava;
static scanner_set awkward;

static int load_all(void **state) {
    (void)state;
    shared_pool = pm_pool_new(NULL);
    microjava = load_scanners(generator_of_built_in(shared_pool, "microjava"));
    awkward = load_scanners(generator_of_text(shared_pool, "awkward.atg", awkward_grammar));
    return 0;
}

static int unload_all(void **state) {
    (void)state;
    pm_pool_delete(shared_pool);
    return 0;
}

static const char *first_message(pm_pool *pool, const scanner_set *set, const char *text) {
    const pm_scan *scan = scan_with_all(pool, set, text, PM_MAX(strlen(text), 1));
    assert_int_not_equal(scan->errors.count, 0);
    return pm_errors_message(&scan->errors, 0);
}

static pm_text repeated(pm_pool *pool, const char *unit, size_t count, const char *ending) {
    pm_text text = pm_text_new(pool);
    for (size_t i = 0; i < count; i++) {
        pm_text_add(&text, unit);
    }
    pm_text_add(&text, ending);
    return text;
}

static const pm_scan *scan_repeated(pm_pool *pool, const scanner_set *set, const char *unit,
                                    size_t count, const char *ending) {
    const pm_text text = repeated(pool, unit, count, ending);
    return scan_with_all(pool, set, text.data, text.length);
}

static void takes_the_longest_match(void **state) {
    assert_scan(*state, &microjava, "", "");
    assert_scan(*state, &microjava, "if iff i+++=1a",
                "if:2 ident:3 ident:1 pplus:2 plusas:2 number:1 ident:1");
    assert_scan(*state, &awkward, "aab aa [=x", "ab:3 a:1 a:1 [:1 =:1 name:1");
    assert_scan(*state, &awkward, "SuM sums MortorquO K\xC3\x84",
                "sum:3 name:4 mortorquo:9 k\xC3\xA4:3");
}

static void gives_back_a_context(void **state) {
    assert_scan(*state, &awkward, "12..3.4", "int:2 ..:2 real:3");
    assert_scan(*state, &awkward, "ccd c", "c:1 c:1 d:1 none:1 !4");
    assert_scan(*state, &awkward, "g_g___:", "label:5 _:1 ::1");
}

static void skips_comments_and_pragmas(void **state) {
    assert_scan(*state, &microjava, "a/*/**/*/b// \xFF", "ident:1 ident:1");
    assert_scan(*state, &microjava, "a /*/**/", "ident:1 !2");
    assert_scan(*state, &microjava, "/*/", "!0");
    assert_scan(*state, &microjava, "/*\xEF*/ //x\ry", "ident:1");
    assert_scan(*state, &awkward, "#!x\n#!", "#:1 none:1 !5");
    assert_scan(*state, &awkward, "% \xE9 x\nk", "name:1");
    assert_scan(*state, &awkward, "--[=[ ]]\n]==] ]=]- --[=x\nk", "-:1 name:1");
    assert_scan(*state, &awkward, "[==[]=]]==] [[", "text:11 text:2 !12");
}

static void errors_still_yield_tokens(void **state) {
    assert_scan(*state, &microjava, "2147483647 0002147483647 2147483648",
                "number:10 number:13 number:10 !25");
    assert_scan(*state, &microjava, "'' '\xE4\xB8\xAD' '\\q'",
                "charCon:2 charCon:5 charCon:4 !0 !9");
    assert_scan(*state, &microjava, "\xEF", "none:1 !0");
    assert_scan(*state, &microjava, "\xE4\xB8\xAD\xED\xA0\x80",
                "none:3 none:1 none:1 none:1 !0 !3 !4 !5");
}

static void messages_name_the_cause(void **state) {
    static const char *const cases[][2] = {
        {"\xE2\x80\x9C", "smart quote (U+201C): type a plain \" instead"},
        {"\xE2\x80\x99", "smart quote"},
        {"\xC2\xA0", "no-break space"},
        {"\xE2\x80\x8B", "zero-width space"},
        {"\xE2\x80\x93", "en dash"},
        {"a\xEF\xBB\xBF", "byte order mark"},
        {"", "NUL"},
        {"\xEF", "0xEF: the file is not UTF-8; name its encoding with --encoding"},
        {"\xC3\xA4", "\"\xC3\xA4\" (U+00E4)"},
        {"a & b", "\"&\": incomplete or malformed \"&&\""},
        {"/* /* */", "unclosed comment"},
        {"99999999999", "number 99999999999 is too large; the largest is 2147483647"},
    };
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        assert_contains(first_message(*state, &microjava, cases[i][0]), cases[i][1]);
    }
    assert_contains(first_message(*state, &awkward, "[==[ ]=]"), "\"]==]\"");
}

/* In quadratic time, each of these would take many minutes. */
static void time_stays_linear(void **state) {
    assert_int_equal(scan_repeated(*state, &microjava, "/**/", 1000000, "x")->tokens.count, 2);
    assert_int_equal(scan_repeated(*state, &microjava, "/*", MEGABYTE / 2, "")->errors.count, 1);
    assert_int_equal(scan_repeated(*state, &awkward, "[==[", 50000, "")->errors.count, 1);
    const uint32_t count = MEGABYTE / 8;
    assert_int_equal(scan_repeated(*state, &awkward, "a", count, "")->tokens.count, count + 1);
    assert_int_equal(scan_repeated(*state, &awkward, "c", count, "d")->tokens.count, count + 2);
}

/* Fifty walks pass each place in different states, more than the memo has room for. */
static void a_crowded_memo_is_thinned_out(void **state) {
    const pm_scan *scan = scan_repeated(*state, &awkward, "e", 10049, "f");
    assert_int_equal(scan->tokens.count, 49 + 2);
    assert_int_equal(scan->tokens.lengths[49], 10001);
}

static void tokens_cross_block_edges_and_end_at_a_page_edge(void **state) {
    static const char *const tokens[] = {"while",       "whiles",  "a_name_longer_than_any_key",
                                         "<=",          "+++",     "12345678901",
                                         "'x'",         "'\\n''",  "/* / */",
                                         "&",           "// x\ny", "// '\n'/'",
                                         "+//\n",       "12ab",    "'\"'",
                                         "\xE2\x82\xAC"};
    for (size_t i = 0; i < PM_COUNT_OF(tokens); i++) {
        for (int column = BLOCK_BYTES - 20; column <= BLOCK_BYTES + 2; column++) {
            const char *text = pm_format(*state, "a;%*s%s%*s", column - 2, "", tokens[i], 140, ";");
            assert_scans_as_defined(&microjava, text, strlen(text));
        }
    }
    const pm_text text =
        repeated(*state, "x1 += 'c'; /* while */ if (12 <= long_name) //\n", 5, "");
    for (size_t length = 0; length <= text.length; length++) {
        assert_scans_as_defined(&microjava, pm_copy_string(*state, text.data, length), length);
    }
    for (size_t length = BLOCK_BYTES - 2; length <= 2 * BLOCK_BYTES + 2; length++) {
        const pm_scan *scan =
            scan_repeated(*state, &microjava, "x", length, repeated(*state, " ;", 70, "").data);
        assert_int_equal(scan->tokens.lengths[0], length);
    }
}

/* Each piece at each place in a block, for the kernels that carry quotes and comments over. */
static void quotes_and_comments_mislead_no_kernel(void **state) {
    static const char *const pieces[] = {
        "\"it's\" 'a'",   "'say \"' x \"'\"", "\"--\" a",
        "-- \"\n\"\"",    "--[[\n]] a",       "--[ x\n-1",
        "---[[\n1..2",    "\"a\\\"\" b",      "'\n' a",
        "a.b...5 .5",     "12345678901.5e3",  "0x1p-4 3e",
        "0xaF 0x 10x5",   "0x1g 0x1.8",       "0xabcdefabcdef.1",
        "\"\xC3\xA9\" a", "--\xC3\xA9\ra",    "functions function functio"};
    const scanner_set lua = load_scanners(generator_of_built_in(*state, "lua"));
    for (size_t i = 0; i < PM_COUNT_OF(pieces); i++) {
        for (int column = 0; column <= BLOCK_BYTES + 2; column++) {
            const char *text = pm_format(*state, "a;%*s%s\n%*s", column, "", pieces[i], 200, ";");
            scan_with_all(*state, &lua, text, strlen(text));
        }
    }
    /* Longer than a block, and than the stretch of one turn; dense text stands around them. */
    static const char *const brackets[][2] = {
        {"\"", "\""}, {"'", "\\n'"}, {"--", "\n"}, {"a", " "}, {"\"", "\n"}};
    const char *dense = repeated(*state, "(;)", 90, "").data;
    for (size_t i = 0; i < PM_COUNT_OF(brackets); i++) {
        for (size_t length = 40; length < 20000; length += length < 130 ? 1 : 4999) {
            const char *text =
                pm_format(*state, "%s%s%s%s%s", dense, brackets[i][0],
                          repeated(*state, "7", length, "").data, brackets[i][1], dense);
            scan_with_all(*state, &lua, text, strlen(text));
        }
    }
}

/* Random text of the few bytes that comments and quotes are made of, far apart and close up. */
static void block_comments_mislead_no_kernel(void **state) {
    static const char *const pieces[] = {"/*", "*/", "*/", "/* ", " */", "/**/", "//", "\n",
                                         "\n", "/",  "*",  "'",   "'*'", "+",    "7"};
    pm_random random = pm_random_new(0, 0);
    for (uint32_t round = 0; round < 200; round++) {
        pm_pool *pool = pm_pool_child(*state);
        pm_text text = pm_text_new(pool);
        const uint32_t gap = round % 100 == 0 ? 9000 : 1U << round % 8;
        while (text.length < 300 + 3 * gap) {
            pm_text_format(&text, "%s%*s", pieces[pm_random_below(&random, PM_COUNT_OF(pieces))],
                           (int)pm_random_below(&random, gap),
                           pm_random_percent(&random, 30) ? "x" : "");
        }
        scan_with_all(pool, &microjava, text.data, text.length);
        pm_pool_delete(pool);
    }
}

static void errors_past_the_limit_are_counted(void **state) {
    const pm_text text = repeated(*state, "? '' 99999999999 ", 100, "/*");
    for (uint32_t i = 0; i < microjava.scanners.count; i++) {
        pm_scan scan = {.errors = {.limit = 2}};
        for (int round = 0; round < 2; round++) {
            assert_true(microjava.scanners.items[i]->scan(text.data, text.length, &scan));
            assert_int_equal(scan.errors.count, 2);
            assert_int_equal(scan.errors.omitted, 299);
            assert_int_equal(scan.tokens.count, 301);
        }
        pm_scan_release(&scan);
    }
}

static void survives_every_failed_allocation(void **state) {
    const pm_text text = repeated(*state, "k ? 1..2 ", 600, repeated(*state, "a", 900, " [[").data);
    const pm_scan *whole = scan_with_all(*state, &awkward, text.data, text.length);
    for (uint32_t i = 0; i < awkward.scanners.count; i++) {
        bool has_succeeded = false;
        for (size_t granted = 0; !has_succeeded; granted++) {
            size_t remaining = granted;
            pm_scan scan = {.allocator = failing_allocator(&remaining)};
            has_succeeded = awkward.scanners.items[i]->scan(text.data, text.length, &scan);
            if (!has_succeeded) {
                assert_int_equal(remaining, 0);
                remaining = SIZE_MAX;
                assert_true(awkward.scanners.items[i]->scan(text.data, text.length, &scan));
            }
            assert_int_equal(scan.tokens.count, whole->tokens.count);
            assert_int_equal(scan.errors.count, whole->errors.count);
            pm_scan_release(&scan);
        }
    }
}

static void token_arrays_end_up_nearly_full(void **state) {
    const pm_scan *scan = scan_repeated(*state, &microjava, "count = count + 1;\n", 20000, "");
    assert_in_range(scan->tokens.capacity, scan->tokens.count, scan->tokens.count / 4 * 5);
}

static void assert_random_texts_scan_as_defined(const scanner_set *set, uint32_t count) {
    pm_random random = pm_random_new(0, 0);
    for (uint32_t i = 0; i < count; i++) {
        const pm_text text =
            random_lexical_text(set->pool, &random, &set->grammar->lexicon, NAIVE_MAX_TEXT);
        assert_scans_as_defined(set, text.data, text.length);
    }
}

static void built_in_languages_scan_as_defined(void **state) {
    static const char *const others[] = {"json"};
    assert_random_texts_scan_as_defined(&microjava, 40);
    assert_random_texts_scan_as_defined(&awkward, 40);
    for (size_t i = 0; i < PM_COUNT_OF(others); i++) {
        const scanner_set set = load_scanners(generator_of_built_in(*state, others[i]));
        assert_random_texts_scan_as_defined(&set, 40);
    }
}

/* Too many states for code, too many cells for 16 bits, and more keywords than the plan lists. */
static void a_huge_dfa_scans_as_defined(void **state) {
    pm_random random = pm_random_new(1, 0);
    pm_text grammar = pm_text_new(*state);
    pm_text_add(&grammar, "COMPILER S CHARACTERS letter = 'a'..'z'. digit = '0'..'9'.\n"
                          "TOKENS name = letter {letter | digit}.");
    for (uint32_t i = 0; i < 1100; i++) {
        pm_text_format(&grammar, " \"%c%c%u\"", 'a' + pm_random_below(&random, 26),
                       'a' + pm_random_below(&random, 26), i);
    }
    pm_text_add(&grammar, " IGNORE '\\n' PRODUCTIONS S = name. END S.");
    const scanner_set set = load_scanners(generator_of_text(*state, "huge.atg", grammar.data));
    assert_random_texts_scan_as_defined(&set, 4);
}

static void a_grammar_without_tokens_has_scanners(void **state) {
    const scanner_set set = load_scanners(generator_of_productions(*state, "S = ."));
    assert_scan(*state, &set, " x\n", "none:1 !1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(takes_the_longest_match),
        POOL_TEST(gives_back_a_context),
        POOL_TEST(skips_comments_and_pragmas),
        POOL_TEST(errors_still_yield_tokens),
        POOL_TEST(messages_name_the_cause),
        POOL_TEST(time_stays_linear),
        POOL_TEST(a_crowded_memo_is_thinned_out),
        POOL_TEST(tokens_cross_block_edges_and_end_at_a_page_edge),
        POOL_TEST(quotes_and_comments_mislead_no_kernel),
        POOL_TEST(block_comments_mislead_no_kernel),
        POOL_TEST(errors_past_the_limit_are_counted),
        POOL_TEST(survives_every_failed_allocation),
        POOL_TEST(token_arrays_end_up_nearly_full),
        POOL_TEST(built_in_languages_scan_as_defined),
        POOL_TEST(a_huge_dfa_scans_as_defined),
        POOL_TEST(a_grammar_without_tokens_has_scanners),
    };
    return cmocka_run_group_tests(tests, load_all, unload_all);
}
