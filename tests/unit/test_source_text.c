#include "tests/support/testing.h"

#include "support/random.h"

#define DECODE(literal, encoding) decode(*state, literal, sizeof(literal) - 1, encoding)

static pm_source decode(pm_pool *pool, const char *bytes, size_t size, const char *encoding) {
    pm_source source;
    assert_null(
        pm_source_decode(pool, "file", bytes, size, (pm_decoding){encoding, false}, &source));
    return source;
}

static void every_saved_form_gives_one_text_and_is_written_back(void **state) {
#define FORM(literal, is_guess)                                                                    \
    { literal, sizeof(literal) - 1, is_guess }
    static const struct {
        const char *bytes;
        size_t size;
        bool is_guess;
    } forms[] = {
        FORM("x\xC3\xA9\ny\n", false),
        FORM("\xEF\xBB\xBFx\xC3\xA9\ny\n", false),
        FORM("x\xC3\xA9\r\ny\r\n", false),
        FORM("x\xC3\xA9\ry\r", false),
        FORM("x\xC3\xA9\r\ny\r\n\x1A", false),
        FORM("x\xE9\ny\n", true),
        FORM("\xFF\xFEx\0\xE9\0\r\0\n\0y\0\r\0\n\0", false),
        FORM("\xFE\xFF\0x\0\xE9\0\n\0y\0\n", false),
        FORM("x\0\xE9\0\n\0y\0\n\0", true),
        FORM("\0x\0\xE9\0\n\0y\0\n", true),
        FORM("\xFF\xFE\0\0x\0\0\0\xE9\0\0\0\n\0\0\0y\0\0\0\n\0\0\0", false),
    };
    for (size_t i = 0; i < PM_COUNT_OF(forms); i++) {
        const pm_source source = decode(*state, forms[i].bytes, forms[i].size, NULL);
        assert_string_equal(source.text, "x\xC3\xA9\ny\n");
        assert_int_equal(source.length, 6);
        assert_int_equal(source.guess != NULL, forms[i].is_guess);
        pm_text saved = pm_text_new(*state);
        assert_true(pm_source_encode(&source, source.text, source.length, &saved));
        assert_int_equal(saved.length, forms[i].size);
        assert_memory_equal(saved.data, forms[i].bytes, forms[i].size);
    }
}

static void a_named_encoding_settles_an_ambiguity(void **state) {
    assert_contains(DECODE("\xA4", NULL).guess, "--encoding");
    assert_string_equal(DECODE("\xA4", NULL).text, "\xC2\xA4");
    assert_string_equal(DECODE("\xA4", "iso-8859-15").text, "\xE2\x82\xAC");
    assert_null(DECODE("\xA4", "iso-8859-15").guess);
    assert_string_equal(DECODE("\xA4", "utf8").text, "\xA4");
    assert_null(DECODE("\xA4", "utf8").guess);
    assert_contains(DECODE("\xFE\xFF\0a", "utf8").guess, "looks like UTF-16BE");
    assert_contains(DECODE("a\0b\0", "utf8").guess, "looks like UTF-16LE");
    assert_string_equal(DECODE("\xFE\xFF\0a", "UTF-16").text, "a");
    pm_source source;
    assert_contains(
        pm_source_decode(*state, "file", "", 0, (pm_decoding){"klingon", false}, &source),
        "klingon");
}

static void broken_encodings_keep_their_place(void **state) {
    assert_string_equal(DECODE("\xEF", NULL).text, "\xC3\xAF");
    assert_string_equal(DECODE("\xC3\xA9\xE9", NULL).text, "\xC3\xA9\xE9");
    assert_contains(DECODE("\xC3\xA9\xE9", NULL).guess, "mixes");
    assert_string_equal(DECODE("\xFF\xFEx\0\0\xD8y\0z", NULL).text, "x\xFFy\xFF");
    assert_string_equal(DECODE("\xFF\xFEx\0\x1A", NULL).text, "x");
    assert_int_equal(DECODE("123\0", NULL).length, 4);
    assert_int_equal(DECODE("", NULL).length, 0);
}

static void columns_count_code_points(void **state) {
    (void)state;
    static const char text[] = "\t\xE4\xB8\xAD\xE6\x96\x87?\r\n\xFFz\rq";
    const pm_source source = pm_source_of("file", text, sizeof text - 1);
    static const uint32_t expected[][3] = {
        {7, 1, 4}, {11, 2, 2}, {14, 3, 2}, {13, 3, 1}, {0, 1, 1}};
    pm_locator locator = {.source = &source};
    for (size_t i = 0; i < PM_COUNT_OF(expected); i++) {
        const pm_position position = pm_locator_find(&locator, expected[i][0]);
        assert_int_equal(position.line, expected[i][1]);
        assert_int_equal(position.column, expected[i][2]);
    }
}

static const char *excerpt(pm_pool *pool, const char *text, size_t length, pm_offset offset) {
    const pm_source source = pm_source_of("file", text, length);
    pm_text out = pm_text_new(pool);
    pm_source_add_excerpt(&source, offset, &out);
    return out.data;
}

static void the_caret_stands_under_its_character(void **state) {
    assert_string_equal(excerpt(*state, "a\n\t\xE4\xB8\xAD?\x1B\nb", 10, 6),
                        "\t\xE4\xB8\xAD?\xEF\xBF\xBD\n\t  ^\n");
    const char *line = pm_format(*state, "%05000d?%05000d", 0, 0);
    const char *cut = excerpt(*state, line, 10001, 5000);
    const char *caret_line = strchr(cut, '\n') + 1;
    assert_true(pm_starts_with(cut, "...0") && pm_starts_with(caret_line - 5, "0...\n"));
    assert_in_range(caret_line - cut, 60, 130);
    assert_int_equal(cut[strchr(caret_line, '^') - caret_line], '?');
}

static void any_bytes_decode_and_give_a_short_excerpt(void **state) {
    for (uint64_t seed = 0; seed < 3000; seed++) {
        static const char alphabet[] = "\0\0a\r\n\x80\xBF\xC3\xE4\xEF\xBB\xF0\xFE\xFF\xD8\x1A";
        pm_random random = pm_random_new(seed, 0);
        const uint32_t size = pm_random_below(&random, seed % 2 == 0 ? 8 : 400);
        char *bytes = PM_NEW_ARRAY(*state, char, size);
        const uint32_t first = seed % 3 == 0 ? 5 : 0;
        for (uint32_t i = 0; i < size; i++) {
            bytes[i] = alphabet[first + pm_random_below(&random, sizeof alphabet - 1 - first)];
        }
        const pm_source source = decode(*state, bytes, size, NULL);
        assert_int_equal(source.text[source.length], '\0');
        assert_in_range(strlen(excerpt(*state, source.text, source.length,
                                       pm_random_below(&random, source.length + 1))),
                        3, 1500);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(every_saved_form_gives_one_text_and_is_written_back),
        POOL_TEST(a_named_encoding_settles_an_ambiguity),
        POOL_TEST(broken_encodings_keep_their_place),
        POOL_TEST(columns_count_code_points),
        POOL_TEST(the_caret_stands_under_its_character),
        POOL_TEST(any_bytes_decode_and_give_a_short_excerpt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
