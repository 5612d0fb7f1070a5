#include "tests/support/testing.h"

#include "parsemark/parsemark.h"

static const char list_text[] =
    "COMPILER L CHARACTERS d = '0'..'9'. TOKENS n = d {d}. COMMENTS FROM '#' TO '\\n'\n"
    "PRODUCTIONS L<out int v> = '(' {L<out v> | n (. v++; .) | \"pm_x\"} ')'. END L.";
static const pm_grammar_file list_grammar = {"list.atg", list_text, sizeof list_text - 1};

static void gather(void *text, const char *name, const char *code, size_t size) {
    assert_true(pm_starts_with(name, "list"));
    pm_text_add_bytes(text, code, size);
}

static void every_name_gets_the_prefix_but_no_token_does(void **state) {
    pm_language *language = pm_language_new(NULL);
    pm_text code = pm_text_new(*state);
    assert_int_equal(pm_language_read(language, &list_grammar, NULL, false), PM_STATUS_OK);
    assert_string_equal(pm_language_backend_name(language, 0), "rd-plain");
    assert_null(pm_language_backend_name(language, 10000));
    assert_int_equal(pm_language_emit(language, "lalr-packed", "table", "list", gather, &code),
                     PM_STATUS_OK);
    assert_contains(code.data, "list_verdict list_parse_text(");
    assert_contains(code.data, "\"pm_x\"");
    assert_null(strstr(code.data, "pm_result"));
    assert_null(strstr(code.data, "PM_"));
    pm_language_delete(language);
}

static void antlr_grammars_come_with_their_imports(void **state) {
    static const char parser[] = "parser grammar P; import Items; list : item* EOF ;";
    static const char items[] = "parser grammar Items; item : '+' | WORD ;";
    static const char lexer[] = "lexer grammar L; PLUS : '+' ; WORD : [\\p{L}]+ ;";
    const pm_grammar_file grammar = {"P.g4", parser, sizeof parser - 1};
    const pm_language_options options = {
        .lexer = &(pm_grammar_file){"L.g4", lexer, sizeof lexer - 1},
        .start = "item",
        .imports = &(pm_grammar_file){"base/Items.g4", items, sizeof items - 1},
        .import_count = 1};
    pm_language *language = pm_language_new(NULL);
    pm_text code = pm_text_new(*state);
    assert_int_equal(pm_language_read(language, &grammar, options.lexer, false), PM_STATUS_REFUSED);
    assert_contains(pm_language_message_at(language, 0).text, "cannot find Items.g4");
    assert_int_equal(pm_language_read_with(language, &grammar, &options), PM_STATUS_OK);
    assert_int_equal(pm_language_emit(language, "rd-plain", "table", "list", gather, &code),
                     PM_STATUS_OK);
    assert_contains(code.data, "from the grammar item");
    pm_language_delete(language);
}

static void refusals_come_with_located_messages(void **state) {
    (void)state;
    static const char broken[] = "COMPILER L PRODUCTIONS\r\n  L = Missing.\r\nEND L.";
    pm_language *language = pm_language_new(NULL);
    assert_int_equal(pm_language_read(language,
                                      &(pm_grammar_file){"l.atg", broken, sizeof broken - 1}, NULL,
                                      false),
                     PM_STATUS_REFUSED);
    const pm_language_message message = pm_language_message_at(language, 0);
    assert_string_equal(message.severity, "error");
    assert_string_equal(message.file, "l.atg");
    assert_int_equal(message.line, 2);
    assert_int_equal(message.column, 7);
    assert_contains(message.text, "Missing");
    assert_int_equal(pm_language_emit(language, "rd-plain", NULL, "list", gather, NULL),
                     PM_STATUS_REFUSED);
    assert_int_equal(pm_language_read(language, &list_grammar, NULL, false), PM_STATUS_OK);
    assert_int_equal(pm_language_emit(language, "rd-fancy", NULL, "list", gather, NULL),
                     PM_STATUS_REFUSED);
    assert_int_equal(pm_language_emit(language, "rd-plain", NULL, "../x", gather, NULL),
                     PM_STATUS_REFUSED);
    assert_contains(pm_language_message_at(language, 0).text, "prefix");
    pm_language_delete(language);
}

/* LeakSanitizer judges what each failure leaves behind. */
static void running_out_of_memory_anywhere_is_a_status(void **state) {
    pm_text code = pm_text_new(*state);
    uint32_t failures = 0;
    pm_status status = PM_STATUS_OUT_OF_MEMORY;
    for (size_t granted = 0; status == PM_STATUS_OUT_OF_MEMORY;
         granted += 1 + granted / 40, failures++) {
        size_t remaining = granted;
        const pm_allocator allocator = failing_allocator(&remaining);
        pm_language *language = pm_language_new(&allocator);
        status = language == NULL ? PM_STATUS_OUT_OF_MEMORY
                                  : pm_language_read(language, &list_grammar, NULL, true);
        for (uint32_t i = 0; i < 2 && status == PM_STATUS_OK; i++) {
            status = pm_language_emit(language, i == 0 ? "rd-sync" : "lalr-packed", NULL, "list",
                                      gather, &code);
        }
        pm_language_delete(language);
    }
    assert_int_equal(status, PM_STATUS_OK);
    assert_true(failures > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(every_name_gets_the_prefix_but_no_token_does),
        POOL_TEST(antlr_grammars_come_with_their_imports),
        POOL_TEST(refusals_come_with_located_messages),
        POOL_TEST(running_out_of_memory_anywhere_is_a_status),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
