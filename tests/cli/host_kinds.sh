#!/usr/bin/env bash
# --scanner host: however a flex scanner is declared, and whatever it leans on.
# shellcheck disable=SC2016 # dollars are Bison's
source "$(dirname "$0")/../support/cli.sh"

# tokens FILE WANTED [OPTION...]: kinds and texts, for the grammar g.y of this folder.
tokens() {
    expect 0 scan g.y "$1" --scanner host --json "${@:3}"
    json '[.tokens[:-1][] | "\(.kind)=\(.text)"] | join(" ")' "\"$2\""
}
project() { mkdir "$SCRATCH/$1" && cd "$SCRATCH/$1" && echo 'ab 12' >in; }
RULES='%token WORD NUMBER
%%
s: WORD NUMBER;'

# Reentrant and prefixed, with a context, a header under an odd name, and output files of its own.
project reentrant
cat >g.y <<END
%define api.pure full
%define api.prefix {my}
%define api.token.prefix {T_}
%locations
%output "$PWD/never.c"
%code requires { struct context { int words; }; }
%param {void *scanner} {struct context *context}
%union { int number; }
$RULES
END
cat >g.l <<'END'
%option reentrant bison-bridge bison-locations prefix="my" extra-type="struct context *"
%option outfile="never.c" header-file="never.h"
%{
#include "../made/numbers.h"
#define YYSTYPE MYSTYPE
#define YYLTYPE MYLTYPE
#define YY_DECL int mylex(YYSTYPE *yylval_param, YYLTYPE *yylloc_param, void *yyscanner, struct context *context)
%}
%%
[a-z]+  { context->words++; yylloc->first_line = 1; return T_WORD; }
[0-9]+  { yylval->number = 1; return yyextra->words == 1 ? T_NUMBER : T_WORD; }
END
tokens in 'WORD=ab NUMBER=12'
tokens in 'WORD=ab WORD=12' --scanner-setup 'context->words = 5'
same "$(echo ./*)" './g.l ./g.y ./in'

# A wrapper in the grammar, which includes the scanner.
project included
cat >g.y <<END
%{
int yylex(void);
%}
$RULES
%%
#define YY_DECL static int raw(void)
#include "lex.yy.c"
int yylex(void) { int token; while ((token = raw()) == '#') {} return token; }
int main(void) { return yyparse(); }
END
printf '%%%%\n[a-z]+ return WORD;\n[0-9]+ return NUMBER;\n# return 35;\n' >g.l
echo '# ab # 12' >in
tokens in 'WORD=ab NUMBER=12'

# Bison's C++ tokens, from a scanner that is a class, and throws.
project cpp
cat >g.y <<END
%skeleton "lalr1.cc"
%define api.namespace {app}
%define api.value.type variant
%define api.token.constructor
%code { app::parser::symbol_type yylex(); }
%token <int> OTHER "other one"
$RULES
END
cat >g.l <<'END'
%option c++ noyywrap yyclass="app::lexer"
%{
#include "g.hh"
namespace app {
struct driver { std::string seen; };
struct lexer : yyFlexLexer {
    explicit lexer(driver &owner) : owner(owner) {}
    parser::symbol_type next(driver &);
    driver &owner;
};
}
#undef YY_DECL
#define YY_DECL app::parser::symbol_type app::lexer::next(driver &given)
%}
%%
[a-z]+  { owner.seen += yytext; return parser::make_WORD(); }
[0-9]+  return given.seen == "ab" ? parser::make_NUMBER() : parser::make_OTHER(1);
!       throw parser::syntax_error("no shouting");
<<EOF>> return parser::make_YYEOF();
END
tokens in 'WORD=ab NUMBER=12'
echo 'ab ! 12' >loud
expect 1 scan g.y loud --scanner host
has "$SCRATCH/out" 'loud:1:4: error: no shouting'

# What is missing is supplied if that is safe, and otherwise named.
project missing
printf '%%{\nint strict = 1;\n%%}\n%s\n' "$RULES" >g.y
cat >g.l <<'END'
%{
extern int strict, lines;
int classify(const char *);
%}
%%
[a-z]+  { lines++; return strict ? classify(yytext) : NUMBER; }
[0-9]+  return isdigit(*yytext) ? NUMBER : WORD;
[!]     yyerror("stray character '%s'", yytext);
END
expect 2 scan g.y in --scanner host
has "$SCRATCH/err" 'g.l needs classify; give --link'
printf '#include "y.tab.h"\nint classify(const char *text) { return WORD; }\nint main(void) {}\n' >more.c
tokens in 'WORD=ab NUMBER=12' --link more.c
has "$SCRATCH/err" 'start as zero here: lines;'
expect 1 scan g.y - --scanner host --link more.c <<<'ab !'
has "$SCRATCH/out" '1:4: error: stray character'

# An older header is passed over, and a changed one builds the scanner again.
project stale
printf '%%token OLD\n%s\n' "$RULES" >old.y
bison --defines=g.tab.h -o /dev/null old.y
rm old.y
echo "$RULES" >g.y
printf '%%{\n#include "g.tab.h"\n#include <choice.h>\n%%}\n%%%%\n[a-z]+ return CHOICE;\n' >g.l
expect 2 scan g.y in --scanner host
has "$SCRATCH/err" 'needs choice.h, which was not found; name its folder with --cflags'
mkdir include
echo '#define CHOICE WORD' >include/choice.h
tokens in 'WORD=ab' --cflags -Iinclude
echo '#define CHOICE NUMBER' >include/choice.h
tokens in 'NUMBER=ab' --cflags -Iinclude

# The text of each token: in pieces, given back, read by hand, delayed, invented and included.
project places
printf '%%token WORD STRING RAW MORE LESS NEW\n%%%%\ns: WORD;\n' >g.y
cat >g.l <<'END'
%x QUOTED COMMENT
%{
#include "g.tab.h"
#define YY_DECL static int raw(void)
static const char *folder;
%}
%%
[a-z]+        return WORD;
"/*"          BEGIN(COMMENT);
<COMMENT>"*/" BEGIN(INITIAL);
\"            BEGIN(QUOTED);
<QUOTED>[^"]  ;
<QUOTED>\"    { BEGIN(INITIAL); return STRING; }
"<"           { while (input() != '>') {} return RAW; }
"+"           yymore();
"="           return MORE;
[0-9]+        { yyless(1); return LESS; }
"%"[a-z]      { unput(yytext[1]); return LESS; }
"@"           yypush_buffer_state(yy_create_buffer(fopen(folder, "r"), YY_BUF_SIZE));
<<EOF>>       { yypop_buffer_state(); if (!YY_CURRENT_BUFFER) return 0; }
%%
int yylex(void) { /* puts NEW in front of each MORE */
    static int held;
    int token = held ? held : raw();
    return (held = !held && token == MORE ? token : 0) ? NEW : token;
}
END
SETUP=(--scanner-setup 'char *name; asprintf(&name, "%s.part", path); folder = name')
echo 'x /* c */ "a b" <r s> ++= 12 %q @ z' >in
echo 'one two' >in.part
tokens in 'WORD=x STRING=\"a b\" RAW=<r s> NEW= MORE=++= LESS=1 LESS=2 LESS=% WORD=q WORD= WORD= WORD=z' "${SETUP[@]}"
# Far past flex's buffer, and with a token that is longer than it.
{ printf 'word %.0s' {1..9000} && printf 'a%.0s' {1..40000} && printf '\n "end"'; } >long
expect 0 scan g.y long --scanner host --json "${SETUP[@]}"
json '[(.tokens[:9000] | map(.text) | unique), (.tokens[9000].text | length), .tokens[9001].text]' '[["word"],40000,"\"end\""]'

# A scanner that reads from its own variables, and never stops returning its last token.
project own-input
printf '%%token WORD END\n%%%%\ns: WORD END { YYACCEPT; };\n' >g.y
cat >g.l <<'END'
%{
static const char *unread;
#define YY_INPUT(buffer, count, room) count = *unread ? (buffer[0] = *unread++, 1) : 0
%}
%%
[a-z]+  return WORD;
<<EOF>> return END;
END
tokens in 'WORD=ab END='
has "$SCRATCH/err" 'YY_INPUT does not read yyin'
tokens in 'WORD=ab END=' --scanner-setup 'unread = text'
