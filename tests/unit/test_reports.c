#include "tests/support/testing.h"

#include "reports/compare/highlights.h"
#include "reports/render/chart.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"
#include "reports/speed/claims.h"

#include <math.h>

static const char *escaped(pm_pool *pool, void (*escape)(pm_text *, const char *),
                           const char *text) {
    pm_text out = pm_text_new(pool);
    escape(&out, text);
    return out.data;
}

static void text_stays_text(void **state) {
    pm_pool *pool = *state;
    assert_string_equal(escaped(pool, escape_terminal, "a\033[2J\n\xFF\xC2\x9B\xE2\x80\xAEé"),
                        "a\\x1B[2J\\n\\xFF\\u009B\\u202Eé");
    assert_string_equal(escaped(pool, escape_html, "<a b=\"c\">&'\n\r"),
                        "&lt;a b=&quot;c&quot;&gt;&amp;&#39;\n\\x0D");
    assert_string_equal(escaped(pool, escape_csv, "plain"), "plain");
    assert_string_equal(escaped(pool, escape_csv, "a,\"b\"\nc"), "\"a,\"\"b\"\"\nc\"");
    assert_string_equal(escaped(pool, escape_csv, "=1+1"), "\"'=1+1\"");
    assert_string_equal(escaped(pool, escape_csv, " @x"), "\"' @x\"");
    assert_string_equal(escaped(pool, escape_markdown, "a|*b*\n[c](d)<e>"),
                        "a\\|\\*b\\*<br>\\[c\\](d)&lt;e&gt;");
    assert_string_equal(escaped(pool, escape_latex, "\\a{b}_%&\001"),
                        "\\textbackslash{}a\\{b\\}\\_\\%\\&\\textbackslash{}x01");
}

static void numbers_read_well(void **state) {
    pm_pool *pool = *state;
    assert_string_equal(words_number(pool, -1234567.891, 1), "-1,234,567.9");
    assert_string_equal(words_number(pool, -0.001, 2), "0.00");
    assert_string_equal(words_number(pool, NAN, 0), "–");
    assert_string_equal(words_measure(pool, 0.012345), "0.0123");
    assert_string_equal(words_measure(pool, 99.97), "100");
    assert_string_equal(words_measure(pool, 1204.4), "1,204");
    assert_string_equal(words_bytes(pool, 1), "1 byte");
    assert_string_equal(words_bytes(pool, 999999), "1.00 MB");
    assert_string_equal(words_bytes(pool, 16 << 20), "16.8 MB");
}

static table *sample_table(pm_pool *pool, const char *first_name) {
    static const table_column columns[] = {
        {"Name", .kind = COLUMN_SERIES},
        {"Speed", COLUMN_MEASURE, "MB/s", .preference = PREFER_HIGH},
        {"Found", COLUMN_PERCENT, .decimals = 1}};
    table *self = table_new(pool, "sample", NULL);
    table_add_columns(self, columns, PM_COUNT_OF(columns));
    table_add_text(self, first_name);
    table_add_figure(self, (figure){1234.5, 1200, 1300});
    table_add_number(self, 0.5);
    table_add_text(self, "é");
    table_add_number(self, 7);
    table_add_number(self, NAN);
    return self;
}

static const char *written(pm_pool *pool, table_format format) {
    pm_text out = pm_text_new(pool);
    table_write(sample_table(pool, "a_b"), format, &out);
    return out.data;
}

static void tables_come_in_every_format(void **state) {
    assert_string_equal(written(*state, TABLE_TERMINAL), "Name                Speed  Found\n"
                                                         "                     MB/s\n"
                                                         "----  -------------------  -----\n"
                                                         "a_b   1,234 (1,200–1,300)  50.0%\n"
                                                         "é      7.00                    –\n");
    assert_contains(written(*state, TABLE_TERMINAL_COLOUR), "\033[1;32m1,234\033[0m");
    assert_string_equal(written(*state, TABLE_CSV),
                        "Name,Speed (MB/s),Speed (MB/s) low,Speed (MB/s) high,Found\n"
                        "a_b,1234.5,1200,1300,0.5\n"
                        "é,7,,,\n");
    assert_string_equal(written(*state, TABLE_MARKDOWN), "| Name | Speed (MB/s) | Found |\n"
                                                         "|---|--:|--:|\n"
                                                         "| a\\_b | 1,234 (1,200–1,300) | 50.0% |\n"
                                                         "| é | 7.00 | – |\n");
    assert_string_equal(written(*state, TABLE_LATEX),
                        "\\begin{tabular}{lrr}\n\\toprule\nName & Speed (MB/s) & Found \\\\\n"
                        "\\midrule\na\\_b & 1,234 (1,200–1,300) & 50.0\\% \\\\\né & 7.00 & – \\\\\n"
                        "\\bottomrule\n\\end{tabular}\n");
}

static void a_shown_number_is_exported_as_the_number_alone(void **state) {
    static const table_column columns[] = {{.title = "Change", .kind = COLUMN_NUMBER}};
    table *self = TABLE_OF(*state, "shown", NULL, columns);
    table_add_shown(self, "+12.0%", 0.12);
    table_add_shown(self, "1,234 ms", 1.234);
    table_add_shown(self, "–", NAN);
    pm_text out = pm_text_new(*state);
    table_write(self, TABLE_CSV, &out);
    assert_string_equal(out.data, "Change\n0.12\n1.234\n\n");
}

static void a_page_escapes_whatever_it_is_given(void **state) {
    const char *markup = "</script><i>";
    page *self = page_new(*state, markup, markup);
    page_begin_section(self, markup, markup);
    page_add_paragraph(self, "%s", markup);
    page_add_code(self, markup);
    const table *source = sample_table(*state, markup);
    page_add_table(self, source);
    const chart bars = chart_of_column(source, 1, markup, markup);
    page_add_charts(self, &bars, 1);
    const char *html = page_finish(self).data;
    assert_null(strstr(html, "<i>"));
    assert_contains(html, "\"series\":\"\\u003c/script>\\u003ci>\"");
    assert_contains(html, "<td class=\"number best\" data-value=\"1234.5\">1,234");
    assert_contains(html, "Chart.js v");
}

static void each_series_keeps_a_colour_of_its_own(void **state) {
    page *self = page_new(*state, "", "");
    pm_interner colours = {.pool = *state};
    for (uint32_t i = 0; i < 2 * 80; i++) {
        const char *colour = page_colour(self, pm_format(*state, "back end %u", i % 80));
        assert_int_equal(pm_interner_add(&colours, colour, strlen(colour)), i % 80);
    }
}

/* A comparison in which rd-sync has this speed, as a multiple of rd-plain's. */
static json_t *comparison_with(pm_pool *pool, figure ratio) {
    const figure inverse = {1 / ratio.value, 1 / ratio.high, 1 / ratio.low};
    return json_in_pool(pool,
                        json_pack("{s{s[{ss ss sf s{so}} {ss ss sf s{so}}]}}", "bench", "results",
                                  "stage", "parse", "name", "rd-plain", "mtokens_per_s", 100.0,
                                  "times_as_fast_as", "rd-sync", json_of_figure(inverse), "stage",
                                  "parse", "name", "rd-sync", "mtokens_per_s", 100 * ratio.value,
                                  "times_as_fast_as", "rd-plain", json_of_figure(ratio)));
}

static const char *claims_with(pm_pool *pool, figure ratio) {
    page *self = page_new(pool, "", "");
    claims_add(self, json_object_get(comparison_with(pool, ratio), "bench"));
    return self->body.data;
}

static void a_verdict_needs_the_whole_interval(void **state) {
    assert_contains(claims_with(*state, (figure){0.99, 0.96, 1.01}), "✓ holds");
    assert_contains(claims_with(*state, (figure){0.99, 0.94, 1.01}), "? too close");
    assert_contains(claims_with(*state, (figure){0.90, 0.88, 0.94}), "✗ not here");
    assert_null(strstr(claims_with(*state, (figure){1, 1, 1}), "Recovery sets"));
}

static void only_a_clear_lead_is_called_one(void **state) {
    const highlight_list clear =
        highlights_of(*state, comparison_with(*state, (figure){0.8, 0.7, 0.9}));
    assert_int_equal(clear.count, 1);
    assert_string_equal(clear.items[0].sentence, "rd-plain parses 100 million tokens a second, "
                                                 "1.25 times as fast as rd-sync, the slowest.");
    const highlight_list close =
        highlights_of(*state, comparison_with(*state, (figure){0.8, 0.7, 1.1}));
    assert_string_equal(
        close.items[0].sentence,
        "rd-plain parses 100 million tokens a second; rd-sync cannot be told from it.");
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(text_stays_text),
                                       POOL_TEST(numbers_read_well),
                                       POOL_TEST(tables_come_in_every_format),
                                       POOL_TEST(a_shown_number_is_exported_as_the_number_alone),
                                       POOL_TEST(a_page_escapes_whatever_it_is_given),
                                       POOL_TEST(each_series_keeps_a_colour_of_its_own),
                                       POOL_TEST(a_verdict_needs_the_whole_interval),
                                       POOL_TEST(only_a_clear_lead_is_called_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
