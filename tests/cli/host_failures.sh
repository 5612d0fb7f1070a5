#!/usr/bin/env bash
# --scanner host: nothing leaks from file to file, and a scanner that fails loses no other result.
source "$(dirname "$0")/../support/cli.sh"

printf '%%token WORD OTHER\n%%%%\ns: %%empty | s WORD;\n' >g.y
cat >g.l <<'END'
%x LOST
%{
#include "g.tab.h"
#include <sys/mman.h>
static int is_spoilt;
static int deeper(int depth) { volatile char room[999]; room[0] = 1; return deeper(depth + 1) + room[0]; }
%}
%%
crash    *(volatile int *)0 = 1;
deep     deeper(0);
exit     { fprintf(stderr, "I give up\n"); exit(0); }
vanish   _exit(0);
hang     for (volatile int i = 1; i;) {}
spoil    { is_spoilt = 1; setenv("SPOILT", "1", 1); rand(); chdir("/"); fclose(yyin); BEGIN(LOST); return 0; }
map      { is_spoilt = 1; mmap(0, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0); }
print    { puts("NOISE"); fflush(stdout); fputs("NOISE\n", stderr); }
touch    fclose(fopen("touched", "w"));
clean    return is_spoilt || getenv("SPOILT") || rand() != (srand(1), rand()) || access("g.l", F_OK) ? OTHER : WORD;
[a-z]+   return WORD;
END
FILES=()
for word in crash deep exit vanish hang spoil map print touch; do
    echo "first $word" >"$word"
    FILES+=("$word" clean)
done
echo clean >clean

# The user's code runs only when asked for.
"$PARSEMARK" scan g.y touch >out 2>err || true
[[ ! -e touched ]] || fail "the scanner ran unasked"

PARSEMARK_SCANNER_SECONDS=1 expect 1 parse g.y "${FILES[@]}" --scanner host --json --jobs 1
json_lines 'map(select(.file == "clean") | .accepted) | [length, all]' '[9,true]'
json_lines 'map(select(.accepted | not) | .file)' '["crash","deep","exit","vanish","hang"]'
message() { json_lines "map(select(.file == \"$1\"))[0].diagnostics | map([.column, .message])" "[[$2,\"the scanner failed: $3\"]]"; }
message crash 7 'it crashed with a segmentation fault (SIGSEGV)'
message deep 7 'it crashed with a segmentation fault (SIGSEGV)'
message exit 7 'it called exit(0), after printing: I give up'
message hang 7 'it seems to hang'
message vanish 1 'its process ended'
lacks out NOISE
lacks err NOISE
[[ -e touched ]] || fail "the scanner did not run"

expect 2 scan g.y clean --scanner host --lexer none
has err '--scanner host needs --lexer'
printf '%%%%\n[a-z return WORD;\n' >bad.l
expect 2 scan g.y clean --scanner host --lexer bad.l
has err 'flex cannot read bad.l'
has err 'bad.l:2:'

# A message that is put together at run time reaches the user, whoever defines yyerror.
cat >worded.l <<'END'
%{
#include "g.tab.h"
static char message[40];
void yyerror(const char *);
%}
%%
[a-z]+ return WORD;
[0-9]  { sprintf(message, "digit %s", yytext); yyerror(message); }
END
expect 1 scan g.y - --scanner host --lexer worded.l <<<'a 1 2 b 3'
has out '1:3: error: digit 1'
printf '%%%%\nvoid yyerror(const char *text) { fprintf(stderr, "own %%s\\n", text); }\n' >>worded.l
expect 1 scan g.y - --scanner host --lexer worded.l <<<'a 1 2 b 3'
has out '1:3: error: own digit 1'
has out '1:5: error: own digit 2'
has out '1:9: error: own digit 3'

# Checking a program as it grows can take quadratic time, so those that are timed are short.
expect 0 bench g.y --scanner host --lexer worded.l -b lalr-dense --size 96K --rounds 6 --json
json '.input.files' 3
