#include "harness/fuzz/readers/readers.h"

#define CHECK(function) function, #function
#define GRAMMAR_SOURCES "parsers harness/fuzz/readers/grammars.c"
#define RANDOM_SOURCES                                                                             \
    "parsers harness/session/equality.h tests/support/random_languages.c "                         \
    "tests/support/random_languages.h tests/support/earley.c tests/support/earley.h "              \
    "tests/support/naive_scanner.c tests/support/naive_scanner.h tests/support/random_grammar.c "  \
    "tests/support/random_grammar.h tests/support/random_lexicon.c tests/support/random_lexicon.h"

const fuzz_reader fuzz_readers[] = {
    {"atg", CHECK(fuzz_read_atg), ".atg", GRAMMAR_SOURCES,
     "COMPILER IGNORECASE CHARACTERS TOKENS PRAGMAS COMMENTS FROM TO NESTED IGNORE PRODUCTIONS END "
     "ANY CONTEXT WEAK SYNC IF CHR( EOF (. .) <. .> .. /* */ // \\u \\x \\n \"a\" 'a' {A} [A] (A|) "
     "A=\"a\". $files $greedy $samples $errors $message $max $long $first_line",
     ""},
    {"yacc", CHECK(fuzz_read_yacc), ".y", GRAMMAR_SOURCES,
     "%% %{ %} %token %left %right %nonassoc %precedence %prec %empty %expect %expect-rr %start "
     "%type %nterm %union %define %code %destructor %dprec %merge %epp error $$ $1 $<a>1 @1 <a> "
     "[a] "
     "'+' \"a\" a:a; {} /* */ //",
     ""},
    {"lex", CHECK(fuzz_read_lex), ".l", GRAMMAR_SOURCES,
     "%% %{ %} %option %x %s case-insensitive return NUMBER NAME STRING IF \"NUMBER\" \"NAME\" '+' "
     "yytext[0] BEGIN( <<EOF>> <*> [[:alpha:]] [^ {1,3} {-} (?i: \\n \\x \\d \\p{L} .* /* */",
     ""},
    {"antlr", CHECK(fuzz_read_antlr), ".g4", GRAMMAR_SOURCES,
     "grammar lexer parser fragment mode import options{ tokens{ channels{ caseInsensitive=true; "
     "returns locals catch finally EOF -> skip more popMode pushMode( type( channel( HIDDEN "
     "<assoc=right> *? +? ?\? .. += {}? 'a' [a-z] \\u \\u{ \\p{L} a:a; A:A; /* */ //",
     ""},
    {"encodings", CHECK(fuzz_read_encodings), ".mj", "harness/fuzz/readers/encodings.c",
     "\xEF\xBB\xBF \xFF\xFE \xFE\xFF \r\n \x1A \xC3\xA9 \xE2\x80\x9C \xF0\x9F\x98\x80 \xED\xA0\x80 "
     "\x3D\xD8\x01\xDE \x81 \x1B",
     ""},
    {"configuration", CHECK(fuzz_read_configuration), ".conf",
     "harness/fuzz/readers/configuration.c harness/project/config.c harness/project/config.h "
     "harness/session/settings_table.c harness/session/settings.h harness/system/patterns.h "
     "harness/system/parallel.h",
     "[json] [ ] = # \" , % 1.5h 10m 4M yes no nan inf 1e9 time run backends size threshold",
     "-lm"},
    {"random-grammars", NULL, "fuzz_random_grammar", ".choices", RANDOM_SOURCES, "abc", ""},
    {"random-scanners", NULL, "fuzz_random_scanner", ".choices", RANDOM_SOURCES, "\xC3\xA9 \r\n",
     ""},
    {0}};
