#include "tests/support/testing.h"

#include "read/read.h"
#include "support/limits.h"

static pm_grammar *read_text(pm_pool *pool, const char *text, pm_text *messages) {
    pm_source *source = PM_NEW(pool, pm_source);
    *source = pm_source_of("g.atg", text, strlen(text));
    pm_diagnostics diagnostics = {.pool = pool};
    pm_grammar *grammar = pm_grammar_read(pool, source, NULL, &diagnostics);
    pm_diagnostics_sort(&diagnostics);
    *messages = pm_text_new(pool);
    for (uint32_t i = 0; i < diagnostics.list.count; i++) {
        const pm_diagnostic *one = &diagnostics.list.items[i];
        assert_true(one->place.offset <= source->length);
        pm_text_format(messages, "%u:%u %s: %s\n", one->position.line, one->position.column,
                       pm_severity_name(one->severity), one->message);
    }
    assert_int_equal(grammar == NULL, diagnostics.error_count > 0);
    return grammar;
}

static const pm_grammar *accepted(pm_pool *pool, const char *text) {
    pm_text messages;
    const pm_grammar *grammar = read_text(pool, text, &messages);
    if (grammar == NULL) {
        fail_msg("%s", messages.data);
    }
    return grammar;
}

static const char *body_of(const pm_grammar *grammar, const char *production) {
    pm_text text = pm_text_new(grammar->pool);
    pm_grammar_add_expr(grammar, grammar->symbols.items[symbol_named(grammar, production)].body,
                        &text);
    return text.data;
}

static const char *terminals_of(const pm_grammar *grammar) {
    pm_text text = pm_text_new(grammar->pool);
    for (pm_symbol_id id = 0; id < grammar->terminal_count; id++) {
        pm_text_add(&text, id > 0 ? " " : "");
        pm_grammar_add_symbol(grammar, id, &text);
    }
    return text.data;
}

static void tokens_are_numbered_as_declared_then_as_used(void **state) {
    const pm_grammar *grammar = accepted(
        *state,
        "COMPILER S CHARACTERS d = '0'..'9'. TOKENS n = d {d}. plus = '+'. \"if\"\n"
        "PRAGMAS p = '$' d. (. skip .) PRODUCTIONS S = \"x\" n \"+\" plus 'if' 'y'. END S.");
    assert_string_equal(terminals_of(grammar), "none n \"+\" \"if\" \"x\" \"y\" eof");
    assert_string_equal(body_of(grammar, "S"), "\"x\" n \"+\" \"+\" \"if\" \"y\"");
    /* Literals come before the classes that they would lose to. */
    assert_int_equal(grammar->lexicon.rules.items[4].terminal, symbol_named(grammar, "n"));
    assert_int_equal(grammar->lexicon.rules.items[5].terminal, PM_NO_SYMBOL);
}

static void host_code_in_any_language_is_passed_over(void **state) {
    const pm_grammar *grammar =
        accepted(*state, "$namespace=A.B\nimport java.util.*; /* COMPILER */\nCOMPILER S\n"
                         "  String s = \"TOKENS\"; char c = '\"'; // PRODUCTIONS\n"
                         "PRODUCTIONS\n S<. out List<int> x .> (. f(.5); s = \".)\"; /* .) */ .)\n"
                         " = IF (a(b) && c == ')') T<out x, \">\"> (. fn f<'a>(x: &'a str) .)\n"
                         " | 'b' (. x = a // b .) 'c'.\n T<int y> = 'a' (..). END S.");
    assert_string_equal(body_of(grammar, "S"), "T | \"b\" \"c\"");
    const pm_symbol *start = &grammar->symbols.items[grammar->start];
    assert_string_equal(start->attributes.text, " out List<int> x ");
    assert_string_equal(start->locals.text, " f(.5); s = \".)\"; /* .) */ ");
    assert_string_equal(start->body->children.items[0]->children.items[0]->code.text,
                        "a(b) && c == ')'");
    assert_contains(grammar->declarations.text, "import java.util.*;");
    assert_contains(grammar->declarations.text, "char c");
    assert_null(strstr(grammar->declarations.text, "COMPILER S"));
}

static void the_older_dialects_are_read(void **state) {
    const pm_grammar *grammar = accepted(
        *state,
        "COMPILER S $CN (* a (* nested *) comment *)\n"
        "CHARACTERS eol = CHR(13). notA = ANY - 'a' - CHR(0) .. CHR(31) - '\\'.\n"
        "IGNORE CASE IGNORE CHR(9) .. CHR(13) COMMENTS FROM '--' TO eol\n"
        "TOKENS word = notA. NAMES slash = \"\\\". PRODUCTIONS S = word \"\\\" 'Do' 'dO'. END S.");
    assert_string_equal(terminals_of(grammar), "none word \"\\\\\" \"Do\" eof");
    assert_string_equal(grammar->lexicon.rules.items[2].delimiters->close, "\n");
    const pm_char_set not_a = grammar->lexicon.rules.items[3].pattern->set;
    assert_false(pm_char_set_has(not_a, 'A') || pm_char_set_has(not_a, '\\') ||
                 pm_char_set_has(not_a, 31));
    assert_true(pm_char_set_has(not_a, 'b'));
}

static void any_leaves_out_what_its_production_offers_instead(void **state) {
    const pm_grammar *grammar =
        accepted(*state, "COMPILER S PRODUCTIONS S = A B C D. A = {'a' | ANY} 'b'.\n"
                         "B = ['c'] ANY 'a'. C = 'a' ANY. D = (ANY | ) 'c'. END S.");
    assert_string_equal(body_of(grammar, "A"), "{\"a\" | \"c\" | ANY} \"b\"");
    assert_string_equal(body_of(grammar, "B"), "[\"c\"] (\"a\" | \"b\" | ANY) \"a\"");
    assert_string_equal(body_of(grammar, "C"), "\"a\" (\"a\" | \"b\" | \"c\" | ANY)");
    assert_string_equal(body_of(grammar, "D"), "(\"a\" | \"b\" | ANY | ) \"c\"");
}

static void a_context_belongs_to_its_own_alternative(void **state) {
    const pm_grammar *grammar = accepted(
        *state,
        "COMPILER S TOKENS n = '1' ('2' CONTEXT ('..') | '3') | '4'. PRODUCTIONS S = n. END S.");
    assert_int_equal(grammar->lexicon.rules.count, 2);
    assert_non_null(grammar->lexicon.rules.items[0].context);
    assert_null(grammar->lexicon.rules.items[1].context);
}

static void each_fault_is_named_at_its_place(void **state) {
    static const char *const cases[][2] = {
        {"PRODUCTIONS S = 'a' Y Z Z. Y = 'b'.", "2:23 error: Z is undefined"},
        {"PRODUCTIONS S = 'a' Y | 'c'. Y = 'b' Y.", "2:30 error: Y is not terminalizable"},
        {"PRODUCTIONS S = 'a' | Y. Y = 'b' | ['c'] S.", "2:13 error: S is circular: S -> Y -> S"},
        {"PRODUCTIONS S = 'a'. U = 'b'.", "2:22 warning: U is unreachable"},
        {"PRODUCTIONS S = 'a'. S = 'b'.", "2:22 error: S has a production already"},
        {"PRODUCTIONS T = 'a'.", "1:10 error: the start symbol S"},
        {"PRODUCTIONS S = T T = 'a'.", "2:19 error: the production S lacks its \".\""},
        {"PRODUCTIONS S = ('a' | 'b'].", "2:27 error: \")\" for the \"(\" at 2:17 expected"},
        {"PRODUCTIONS S = 'a' (. x; 'b' (. y; .).", "2:21 error: this \"(.\" lacks its \".)\""},
        {"PRODUCTIONS S = \"a.", "2:17 error: this string lacks its closing quote"},
        {"PRODUCTIONS S = '\\q'.", "2:18 error: unknown escape"},
        {"PRODUCTIONS S = \xE2\x80\x9C"
         "a\".",
         "2:17 error: unexpected smart quote"},
        {"PRODUCTIONS S = \"\".", "2:17 error: a token cannot be the empty string"},
        {"PRODUCTIONS S = WEAK T. T = 'a'.", "2:22 error: only a token can be WEAK"},
        {"PRODUCTIONS S = 'a' /* /* */.", "2:21 error: this comment is never closed"},
        {"PRODUCTIONS S = {'a' (';' | EOF)}.", "2:29 warning: EOF is read as the empty string"},
        {"$greedy 'b'. PRODUCTIONS S = 'a'.", "2:9 error: this is no token"},
        {"CHARACTERS c = 'z'..'a'. PRODUCTIONS S = .", "2:16 error: this range ends before"},
        {"CHARACTERS c = 'a' - 'a'. PRODUCTIONS S = .", "2:12 error: the character set c is empty"},
        {"CHARACTERS c = 'a'. PRODUCTIONS S = c.", "2:37 error: c is a character set"},
        {"TOKENS t = c. PRODUCTIONS S = t.", "2:12 error: c is not declared"},
        {"TOKENS t = 'a'. u = \"a\". PRODUCTIONS S = t.", "2:21 error: this text is already"},
        {"TOKENS t = 'a' $push m. PRODUCTIONS S = t.", "2:22 error: m is not declared above"},
        {"$modes m m. PRODUCTIONS S = .", "2:10 error: there is a mode m already"},
        {"TOKENS t = 'a' $more. PRODUCTIONS S = t.", "2:16 error: a piece of a token is declared"},
        {"TOKENS t PRODUCTIONS S = t.", "2:8 warning: t has no definition"},
        {"TOKENS t = 'a'. PRODUCTIONS S = t. t = 'b'.", "2:36 error: t is a token"},
        {"PRAGMAS p = '#'. PRODUCTIONS S = p.", "2:34 error: this is a pragma"},
        {"COMMENTS FROM {'a'} TO 'b' PRODUCTIONS S = .", "2:15 error: a comment's delimiter"},
        {"TOKENS $file '.x'. PRODUCTIONS S = .", "2:8 error: a declaration, a section or"},
    };
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        pm_text messages;
        read_text(*state, pm_format(*state, "COMPILER S\n%s\nEND S.", cases[i][0]), &messages);
        assert_contains(messages.data, cases[i][1]);
        assert_ptr_equal(strchr(messages.data, '\n'), messages.data + messages.length - 1);
    }
    pm_text messages;
    read_text(*state, "COMPILER S PRODUCTIONS S = {'a'} EOF. END S.", &messages);
    assert_string_equal(messages.data, "");
}

static void what_passes_a_limit_is_refused(void **state) {
    static const struct {
        const char *front, *repeated;
        uint32_t count;
        const char *message;
    } cases[] = {
        {"PRODUCTIONS S = ", "(", 100000, "nested too deeply"},
        {"TOKENS t = ", "{", 100000, "nested too deeply"},
        {"PRODUCTIONS S = ", "S ", PM_MAX_EXPRESSIONS + 1, "the productions are too large"},
        {"PRODUCTIONS S = ", "ANY ", PM_MAX_WILDCARDS + 1, "too many ANY"},
    };
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        pm_text text = pm_text_new(*state);
        pm_text_format(&text, "COMPILER S %s", cases[i].front);
        for (uint32_t n = 0; n < cases[i].count; n++) {
            pm_text_add(&text, cases[i].repeated);
        }
        pm_text_add(&text, ". END S.");
        pm_text messages;
        assert_null(read_text(*state, text.data, &messages));
        assert_contains(messages.data, cases[i].message);
    }
}

static void a_grammar_cut_off_anywhere_gets_a_message(void **state) {
    const char *whole = generator_of_built_in(*state, "json")->grammar->source->text;
    const size_t end = (size_t)(strrchr(whole, '.') - whole);
    for (size_t length = 0; length <= end; length++) {
        pm_pool *scratch = pm_pool_child(*state);
        pm_text messages;
        assert_null(read_text(scratch, pm_copy_string(scratch, whole, length), &messages));
        pm_pool_delete(scratch);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(tokens_are_numbered_as_declared_then_as_used),
        POOL_TEST(host_code_in_any_language_is_passed_over),
        POOL_TEST(the_older_dialects_are_read),
        POOL_TEST(any_leaves_out_what_its_production_offers_instead),
        POOL_TEST(a_context_belongs_to_its_own_alternative),
        POOL_TEST(each_fault_is_named_at_its_place),
        POOL_TEST(what_passes_a_limit_is_refused),
        POOL_TEST(a_grammar_cut_off_anywhere_gets_a_message),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
