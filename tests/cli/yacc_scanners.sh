#!/usr/bin/env bash
# `.l` files: the tokens of flex itself, grmtools' form, and what cannot be honoured.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

# scans GRAMMAR TEXT TOKENS
scans() {
    printf '%s' "$2" >text
    expect 0 scan "$1" text --json --scanner table
    same "$(jq -r '[.tokens[:-1][] | .kind + ":" + .text] | join(" ")' out)" "$3"
}

cp -r "$PROJECT/tests/cli/fixtures/script" .
scans script/parser.y "IF a<=1.25 'it''s\\'' /* * / **/ ; # 'x
[- [- -] -] Echo 12! ''' printer # end" \
    "IF:IF NAME:a LESS_EQUAL:<= NUMBER:1.25 STRING:'it''s\\'' ;:; PRINT:Echo STRING:12 NAME:''' NAME:printer"
# Without an <<EOF>> rule, flex lets a comment end with the text.
printf "x ? /* open" >text
expect 1 scan script/parser.y text --json --scanner table
json '[.diagnostics[] | [.column, .message]]' '[[3,"unexpected character \"?\""]]'

# Each folder holds texts that flex and Bison accept or reject, and a scanner that is understood.
for folder in "$PROJECT"/tests/cli/fixtures/flex/*/; do
    for file in "$folder"*.txt; do
        [[ $file == */invalid.txt ]] && verdict=1 || verdict=0
        expect "$verdict" parse "$folder/g.y" "$file" -b lalr-dense+stop --scanner table
        ! grep approximated err || fail "$folder is not understood"
    done
done

# On a jumble of openers, closers and words, tokens end where those of flex do.
if command -v flex >/dev/null; then
    cat >oracle.c <<'EOF'
enum { TOK_NUMBER = 258, TOK_NAME, TOK_STRING, TOK_IF, TOK_ELSE, TOK_WHILE, TOK_PRINT, TOK_LESS_EQUAL };
static int column = 1;
#define YY_USER_ACTION column += yyleng;
#define yyerror(message) return '?'
#include "flex.c"
int main(void) { while (yylex() != 0) printf("%d\n", column); }
EOF
    flex -o flex.c script/lexer.l
    "${CC:-clang}" -w -o oracle oracle.c
    awk 'BEGIN { n = split("/*|*/|*|/|[-|-]|-|\047|\047\047|\\|if|If|e|1|.|!|<|=| |echo|?", piece, "|")
        for (i = 0; i < 30000; i++) { seed = (seed * 1103 + 12345) % 1000003; printf "%s", piece[seed % n + 1] }
    }' | sed 's/\(.\{40\}\)/\1-] -] /g' >jumble
    ./oracle <jumble >wanted
    expect 1 scan script/parser.y jumble --json --scanner table
    (($(wc -l <wanted) > 5000)) || fail "the jumble holds too few tokens"
    jq '.tokens[:-1][] | .column + (.text | length)' out | head -n "$(wc -l <wanted)" | cmp - wanted ||
        fail "the tokens differ from those of flex"
fi

# grmtools: names are quoted, and patterns are Rust's, where the first alternative that matches wins.
mkdir rust
cat >rust/list.y <<'EOF'
%start List
%epp WORD "word"
%%
List -> Result<Vec<u64>, Box<dyn Error>>: | List Item { let x: &'input str = "}"; } ;
Item -> (): "WORD" | 'TEXT' | "A" | "ARROW" ;
EOF
cat >rust/list.l <<'EOF'
%x COMMENT
%%
0|01 "A"
\w+ "WORD"
"(?:\\\\|\\"|[^"\n])*" "TEXT"
-> 'ARROW'
/\*.*?\*/ ;
--.*?$ ;
\{ <+COMMENT>;
<COMMENT>\{ <+COMMENT>;
<COMMENT>\} <-COMMENT>;
<COMMENT>. ;
\s+ ;
EOF
scans rust/list.y '01 0 "\\" /* a */ größe /* b
*/ "b" { { } } -> -- c' 'WORD:01 A:0 TEXT:"\\" WORD:größe TEXT:"b" ARROW:->'

# What cannot be known is named, with what was assumed.
mkdir old
cat >old/gram.y <<'EOF'
@PURE_PARSER@
%token IDENTIFIER TYPE_NAME IF THEN NUMBER
%%
s: | s IDENTIFIER | s TYPE_NAME | s IF | s THEN | s NUMBER { strict = 1; } | s '\n' { raw(); };
EOF
cat >old/scan.l <<'EOF'
%{
#include "keywords.h"
int strict;
%}
%x RAW
%%
if          KEYWORD(IF);
then        GIVE(THEN);
[a-z]+      { count(); return (check_type()); }
[0-9]+      { if (too_large(yytext)) yyerror("too large"); return yy::parser::make_NUMBER(yytext, loc); }
"@"[a-z]+   yypush_buffer_state(open_file(yytext + 1));
"?"         REJECT;
"!"         complain("not this");
\n          if (!strict) return '\n';
<RAW>.      return IDENTIFIER;
%%
int check_type(void) { if (is_type(yytext)) return TYPE_NAME; return IDENTIFIER; }
void raw(void) { BEGIN(RAW); }
EOF
echo '#define KEYWORD(token) return token' >old/keywords.h
scans old/gram.y 'if then iffy 12 @file ?!' 'IF:if THEN:then IDENTIFIER:iffy NUMBER:12'
expect 0 grammar check old/gram.y --json
json '[.diagnostics[] | select(.file == "old/scan.l") | .line]' '[3,8,8,9,10,11,12,13,18]'
for said in 'the parser sets this variable' 'GIVE is not defined here, and is taken to return THEN' \
    'depends on is_type(); it is taken to return IDENTIFIER' 'whether it fails depends on too_large()' \
    'an included file' 'REJECT is taken' 'complain() is not defined here' \
    'raw is approximated: the parser changes the start condition' 'use --scanner host' \
    'no rule of old/scan.l returns TYPE_NAME' '@PURE_PARSER@ is left'; do
    has out "$said"
done

# No keyword is made up from the name of a token.
echo '%token ID KW_IF %% s: ID | s ID | s KW_IF;' >words.y
printf '%%%%\n[a-z]+ { int k = keyword(yytext); return k ? k : ID; }\n' >words.l
scans words.y 'if x' 'ID:if ID:x'
has err 'depends on keyword(); it is taken to return ID'

# A scanner that cannot be used leaves token names, and says so.
for rule in '[a-z return IF;' '. return next_token();' '(a|b){99999}{99999} return IF;'; do
    printf '%%%%\n%s\n' "$rule" >broken.l
    expect 0 grammar check old/gram.y --lexer broken.l
    has out 'broken.l:2:1: warning:'
    has out 'so the input is token names'
done
printf '%%%%\nif\xC2\xA0return\xC2\xA0IF;\n' >pasted.l
expect 0 grammar check old/gram.y --lexer pasted.l
has out 'pasted.l:2:1: warning: this pattern holds a no-break space'
expect 2 grammar check old/gram.y --lexer missing.l
expect 2 grammar check json --lexer broken.l
