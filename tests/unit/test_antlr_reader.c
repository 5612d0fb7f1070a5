/* What the reader makes of `.g4` files. tests/cli/antlr_oracle.sh compares with ANTLR itself. */
#include "tests/support/testing.h"

#include "read/antlr/unicode.h"
#include "read/read.h"

typedef struct outcome {
    const pm_grammar *grammar;
    const char *messages; /* each as `line:column: severity: message` */
} outcome;

static outcome read_as(pm_pool *pool, const char *path, const char *text, const char *start) {
    const pm_source source = pm_source_of(path, text, strlen(text));
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_grammar *grammar =
        pm_grammar_read_with(pool, pm_pool_copy(pool, &source, 1, sizeof source),
                             &(pm_read_options){.start = start}, &diagnostics);
    pm_diagnostics_sort(&diagnostics);
    pm_text messages = pm_text_new(pool);
    for (uint32_t i = 0; i < diagnostics.list.count; i++) {
        const pm_diagnostic *each = &diagnostics.list.items[i];
        pm_text_format(&messages, "%u:%u: %s: %s\n", each->position.line, each->position.column,
                       pm_severity_name(each->severity), each->message);
    }
    return (outcome){grammar, messages.data};
}

/* The rules start on line 2. */
static outcome read_rules(pm_pool *pool, const char *rules) {
    return read_as(pool, "G.g4", pm_format(pool, "grammar G;\n%s", rules), NULL);
}

static const char *productions_of(pm_pool *pool, const char *rules) {
    const pm_grammar *grammar = read_rules(pool, rules).grammar;
    assert_non_null(grammar);
    pm_text text = pm_text_new(pool);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        pm_text_format(&text, "%s = ", grammar->symbols.items[id].name);
        pm_grammar_add_expr(grammar, grammar->symbols.items[id].body, &text);
        pm_text_add(&text, ". ");
    }
    return text.data;
}

static void errors_are_located(void **state) {
    static const char *const cases[][2] = {
        {"s : a\na : 'x' ;", "3:1: error: the rule s lacks its \";\" before this one"},
        {"s : 'x ;", "2:5: error: this literal is never closed"},
        {"s : ('x' ;", "2:10: error: expected \")\", but found \";\""},
        {"s : 'x' { if (a) { ;", "2:9: error: this action is never closed"},
        {"s : 'x' ; /* a", "2:11: error: this comment is never closed"},
        {"s : \"x\" ;", "2:5: error: ANTLR writes literals in single quotes"},
        {"s : 'x'^ ;", "2:8: error: ^ builds trees in ANTLR 3"},
        {"s : '' ;", "2:5: error: a literal cannot be empty"},
        {"s : t ;", "2:5: error: t is undefined"},
        {"s : [a-z] ;", "2:5: error: a set can only stand in a lexer rule"},
        {"s : ~('a' 'b') ;", "2:7: error: in a parser rule, ~ takes only single tokens"},
        {"s : 'x' ;\ns : 'y' ;", "3:1: error: s is already defined on line 2"},
        {"s : 'x' s ;", "2:1: error: s is not terminalizable"},
        {"A : 'x' ;", "1:9: error: the grammar has no parser rule"},
        {"s : A ; A : '\\u12' ;", "2:14: error: \\u takes four"},
        {"s : A ; A : [z-a] ;", "2:14: error: this range runs backwards"},
        {"s : A ; A : [\\p{Nothing}] ;", "2:14: error: there is no Unicode property Nothing"},
        {"s : A ; A : ~'ab' ;", "2:13: error: ~ takes only single characters"},
        {"s : A ; A : B ;", "2:13: error: B is undefined"},
        {"s : A ; A : s ;", "2:13: error: s is a parser rule"},
        {"s : A ; A : 'a' -> hide ;", "2:20: error: hide is no lexer command"},
        {"s : A ; A : 'a' -> type ;", "2:20: error: type takes an argument"},
        {"s : A ; A : 'a' -> type(B) ;", "2:9: error: A has type(B), but"},
        {"s : A ; A : 'a' -> pushMode(M) ;", "2:29: error: there is no mode M"},
        {"import Other; s : 'x' ;", "2:8: error: cannot find Other.g4"},
    };
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        const outcome result = read_rules(*state, cases[i][0]);
        assert_contains(result.messages, cases[i][1]);
        assert_null(result.grammar);
    }
}

static void an_unknown_escape_stands_for_its_character(void **state) {
    const outcome result = read_rules(*state, "s : A ; A : 'a\\q' ;");
    assert_contains(result.messages, "2:15: warning: ANTLR knows no such escape");
    assert_string_equal(result.grammar->symbols.items[1].spelling, "aq");
}

static void target_code_is_passed_over(void **state) {
    assert_string_equal(
        productions_of(*state,
                       "options { language = Java; } @parser::members { char c = '}'; /* } */ }\n"
                       "s [int[] a] returns [String b = \"]\"] throws E, f.G locals [int c]\n"
                       "  options { k = 1; } @init { } : x=t[1] y+='a'<node=N> { it's } # One\n"
                       "  | (options { greedy = true; } : 'b')+ # Two ;\n"
                       "  catch [E e] { } finally { }\n"
                       "t [int n] : 'c' ;"),
        "s = t \"a\" | \"b\" {\"b\"}. t = \"c\". ");
}

static void predicates_are_named(void **state) {
    const outcome result = read_rules(*state, "options { superClass = Base; }\n"
                                              "s : {a()}? A { b(); } | {c()}?<fail='d'> B ;\n"
                                              "unused : {e()}? ;\n"
                                              "A : 'a' {f()}? ;\n"
                                              "B : 'b' { g(); } ;");
    assert_int_equal(result.grammar->approximations.count, 4);
    assert_contains(result.messages, "2:24: warning: G: the superClass Base is not honoured");
    assert_contains(result.messages, "3:5: warning: s: 2 predicates are not honoured");
    assert_contains(result.messages, "5:9: warning: A: the predicate is not honoured");
    assert_contains(result.messages, "6:9: warning: B: the action is skipped");
}

static void only_inexact_recursion_is_named(void **state) {
    static const char *const cases[][2] = {
        {"A : 'a' | 'b' A ;", NULL},
        {"A : '(' (A | ~[()])* ')' ;", NULL},
        {"A : 'a' ; fragment B : '<' B? '>' ;", NULL},
        {"A : '/*' (A | .)*? '*/' ;", "each /* needs its own */"},
        {"A : '<' A? '>' ;", "the recursion is followed only 32 levels deep"},
        {"A : '/*' (A | .)*? '*/' ; B : '/**' ;", "the recursion is followed only"}};
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        const outcome result = read_rules(*state, pm_format(*state, "s : A ; %s", cases[i][0]));
        assert_int_equal(result.grammar->approximations.count, cases[i][1] != NULL);
        if (cases[i][1] != NULL) {
            assert_contains(result.grammar->approximations.items[0].assumption, cases[i][1]);
        }
    }
}

static void unfolding_yields_to_the_size_of_the_scanner(void **state) {
    generator_of_text(*state, "G.g4",
                      "grammar G; s : PATH ; PATH : '$' ('.' [a-z]* INDEX?)* ;\n"
                      "fragment INDEX : '[' (INDEX | ~']')* ']' ;");
}

static void eof_leaves_the_productions(void **state) {
    assert_string_equal(productions_of(*state, "s : 'a'* e ; e : ';' | EOF ;"),
                        "s = {\"a\"} e. e = \";\" | . ");
    assert_string_equal(productions_of(*state, "s : ('a' e)* EOF ; e : ';' | EOF ;"),
                        "s = {\"a\" e} [\"a\" e]. e = \";\". e = . ");
}

static void the_start_rule_is_stated(void **state) {
    assert_contains(read_rules(*state, "a : 'x' ; b : 'y' EOF ;").messages,
                    "2:11: note: the start rule is b, the only rule that has EOF");
    assert_contains(
        read_rules(*state, "a : 'x' ; b : c ; c : 'y' ;").messages,
        "note: the start rule is b, the farthest-reaching rule that no other rule uses");
    assert_contains(read_rules(*state, "a : b? ; b : 'y' a ;").messages, "the start rule is a");
    assert_contains(read_rules(*state, "a : 'x' ;").messages, "note: a does not end in EOF");
}

static void the_start_symbol_can_be_chosen_in_every_notation(void **state) {
    static const char *const cases[][2] = {
        {"g.g4", "grammar G; a : b 'x' ; b : 'y' ;"},
        {"g.y", "%%\na : b 'x' ; b : 'y' ;"},
        {"g.atg", "COMPILER a PRODUCTIONS a = b \"x\". b = \"y\". END a."}};
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        const pm_grammar *grammar = read_as(*state, cases[i][0], cases[i][1], "b").grammar;
        assert_string_equal(grammar->symbols.items[grammar->start].name, "b");
        const outcome refused = read_as(*state, cases[i][0], cases[i][1], "c");
        assert_null(refused.grammar);
        assert_contains(refused.messages, "c cannot be the start");
    }
}

static void keywords_have_spellings(void **state) {
    const pm_grammar *grammar =
        read_rules(*state, "s : IF DO OP ; IF : I [fF] ; fragment I : 'i' | 'I' ;\n"
                           "DO options { caseInsensitive = true; } : 'do' ; OP : '+' | '-' ;")
            .grammar;
    assert_string_equal(grammar->symbols.items[1].spelling, "IF");
    assert_string_equal(grammar->symbols.items[2].spelling, "do");
    assert_null(grammar->symbols.items[3].spelling);
}

static void properties_go_by_all_their_names(void **state) {
    static const struct {
        const char *name;
        uint32_t member;
        uint32_t other;
    } cases[] = {{"Lu", 0xC9, 'a'},
                 {"uppercase-letter", 'A', '1'},
                 {"gc=L", 0x4E2D, '_'},
                 {"LC", 'a', 0x4E2D},
                 {"digit", 0x663, 'a'},
                 {"Cyrl", 0x416, 'Z'},
                 {"Script=Han", 0x20000, 0x3042},
                 {"InLatin_1_Supplement", 0xFF, 0x100},
                 {"Block=Basic Latin", 0x7F, 0x80},
                 {"WSpace", 0xA0, 0x200B},
                 {"XID_Continue", '_', '$'},
                 {"Grapheme_Cluster_Break=Regional_Indicator", 0x1F1E6, 'R'},
                 {"EmojiPresentation=TextDefault", '#', 0x1F600}};
    pm_char_set set;
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        assert_true(pm_unicode_property(*state, cases[i].name, &set));
        assert_true(pm_char_set_has(set, cases[i].member));
        assert_false(pm_char_set_has(set, cases[i].other));
    }
    static const char *const unknown[] = {"", "=", "In", "gc=", "values=Lu", "Lu;Ll", "Q"};
    for (size_t i = 0; i < PM_COUNT_OF(unknown); i++) {
        assert_false(pm_unicode_property(*state, unknown[i], &set));
    }
}

static void other_notations_are_recognised(void **state) {
    static const char *const cases[][3] = {
        {"parse.y", "%token_type {int}\nsum(A) ::= sum(B) PLUS N. { A = B; }\n", "a Lemon grammar"},
        {"grammar.js", "module.exports = grammar({\n rules: { a: $ => 'a' } });", "a tree-sitter"},
        {"grammar.json", "{\"rules\": {\"a\": {\"type\": \"SYMBOL\"}}}", "a tree-sitter"},
        {"grammar.json", "{\"rules\": {\"a\": {\"type\": \"STRING\"}}}", "a tree-sitter"},
        {"sums.txt", "Sum <- Digit ('+' Digit)*\n", "(PEG)"},
        {"sums.pegjs", "sum = digit\n", "(PEG)"},
        {"uri.txt", "scheme = 1*ALPHA\nport = *DIGIT\n", "an ABNF grammar"},
        {"xml.txt", "[1] document ::= prolog element Misc*\n", "W3C EBNF"},
        {"sums.g4", "sum ::= digit ('+' digit)*\n", "W3C EBNF"},
        {"Sums.jj", "PARSER_BEGIN(Sums)\n", "a JavaCC grammar"},
        {"g.y.in", "%%\na : b {\nx = 1 / 2\n} ;", "b is undefined"},
        {"broken.y", "/* a ::= b. */\n%%\na : b ;", "b is undefined"}};
    for (size_t i = 0; i < PM_COUNT_OF(cases); i++) {
        assert_contains(read_as(*state, cases[i][0], cases[i][1], NULL).messages, cases[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(errors_are_located),
                                       POOL_TEST(an_unknown_escape_stands_for_its_character),
                                       POOL_TEST(target_code_is_passed_over),
                                       POOL_TEST(predicates_are_named),
                                       POOL_TEST(only_inexact_recursion_is_named),
                                       POOL_TEST(unfolding_yields_to_the_size_of_the_scanner),
                                       POOL_TEST(eof_leaves_the_productions),
                                       POOL_TEST(the_start_rule_is_stated),
                                       POOL_TEST(the_start_symbol_can_be_chosen_in_every_notation),
                                       POOL_TEST(keywords_have_spellings),
                                       POOL_TEST(properties_go_by_all_their_names),
                                       POOL_TEST(other_notations_are_recognised)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
