#!/usr/bin/env bash
# Parsers that were not written for us: programs, and plug-ins with names and habits of their own.
source "$(dirname "$0")/../support/cli.sh"
source "$PROJECT/tests/support/sums.sh"

# Names that Jansson and the C library export too, in a plug-in and in a library that it links.
cat >names.c <<'END'
__attribute__((noinline)) long json_null(const char *text) { return text[0] == 'n'; }
__attribute__((noinline)) long error(const char *text) { return !json_null(text); }
END
cat >glue.c <<'END'
#include <parsemark/backend.h>
long error(const char *text);
static pm_verdict parse(const pm_request *request, pm_result *result) {
    if (error(request->text)) pm_result_add_error(result, PM_NO_TOKEN, 0, "not null");
    return request->text[0] == '2' ? PM_REJECTED_BEYOND_SYNTAX : pm_result_verdict(result);
}
const pm_backend pm_plugin = {PM_BACKEND_ABI, "mine", PM_READS_TEXT, parse};
END
gcc -w -shared -fPIC -I"$PROJECT/parsers/include" glue.c names.c -o whole.so
gcc -w -shared -fPIC -Wl,-z,now names.c -o libnames.so
echo null >null.json
echo 1 >1.json
echo 2 >2.json
for how in "whole.so" "glue.c --link ./libnames.so"; do
    # shellcheck disable=SC2086
    expect 1 parse json null.json 1.json 2.json --json --plugin $how
    json_lines 'map([.accepted, .crash, .beyond_syntax])' '[[true,null,null],[false,null,null],[false,null,true]]'
done
expect 1 parse json 1.json --json --plugin whole.so --beyond-syntax 'other' --beyond-syntax '^not n'
json .beyond_syntax true
expect 2 parse json 1.json --plugin whole.so --beyond-syntax '('
has err 'regular expression'

# A command. The first word of its file says what it does.
cat >check <<'END'
#!/bin/sh
case $(cat "$@") in
ok*) ;;
two*) printf 'x:2:3: error: second\nx:1:1: warning: mind\n\033[1mx:1:2:\033[0m first\n' >&2 && exit 1 ;;
line*) echo "check: $1:2: somewhere" && exit 3 ;;
words*) echo "syntax error at line 2, column 2" && exit 1 ;;
crash*) kill -SEGV $$ ;;
hang*) sleep 100 ;;
*) exit 1 ;;
esac
END
chmod +x check
for word in ok two line words crash hang silent; do printf '%s\n éé x\n' $word >$word; done
expect 1 parse json ok two line words silent crash --command './check {}' --json
json_lines 'map(.backend) | unique' '["check"]'
json_lines '.[:5] | map(.diagnostics | map([.line, .column, .message]))' \
    '[[],[[1,2,"first"],[2,3,"second"]],[[2,2,"somewhere"]],[[2,2,"syntax error at line 2, column 2"]],[[3,1,"rejected, without saying where"]]]'
json_lines '.[5].crash' '"crashed with a segmentation fault (SIGSEGV)"'
expect 1 parse json hang --command './check {}' --command-timeout 1 --json
json .crash '"did not end within 1 s"'

# shellcheck disable=SC2016
awkward=('$(touch made)' 'a; touch made' "it's" '-n')
for name in "${awkward[@]}"; do cp ok "./$name"; done
expect 0 parse json --json --command ./check --command 'cat {} | ./check' --command "sh -c './check {}'" -- "${awkward[@]}"
json_lines '[(map(.backend) | unique), length, all(.accepted)]' '[["cat","check","sh"],12,true]'
[[ ! -e made ]] || fail "a file's name was run"
expect 2 parse json ok --command 'no-such-program {}'
has err 'no program here'
mkdir elsewhere
printf '[sums.atg]\ncommand = ./check {}\n' >parsemark.conf
(cd elsewhere && expect 0 parse sums ../ok)
printf '[sums.atg]\ncommand = ./check < {}\n' >parsemark.conf
(cd elsewhere && expect 0 parse sums ../ok)
rm parsemark.conf

# A parser that prints its error and exits, and one that never resets its count of errors.
faulty sound
cat >quits.c <<'END'
#include <parsemark/backend.h>
#include <stdio.h>
#define pm_result_add_error(result, token, offset, message) quit(request->text, offset)
static void quit(const char *text, pm_offset offset) {
    int line = 1, column = 1;
    for (pm_offset at = 0; at < offset; at++) text[at] == '\n' ? (line++, column = 1) : column++;
    printf("line %d col %d: no sum\n", line, column);
    exit(1);
}
END
sed 's/"sound"/"quits"/' sound.c >>quits.c
sed 's/"sound"/"counts"/; s/^static volatile int largest/static int errors;\n&/; s/return PM_ACCEPTED/return errors > 0/; s/misbehave_at_error(depth);/errors++; &/' sound.c >counts.c
printf '1 +\n + 2;' >wrong.sum
printf '1;' >right.sum
three=(--plugin sound.c --plugin quits.c --plugin counts.c --jobs 1 --json)
expect 1 parse sums.atg wrong.sum right.sum "${three[@]}"
json_lines 'map([.accepted, .diagnostics[0].line, .diagnostics[0].column])' \
    '[[false,2,2],[false,2,2],[false,2,2],[true,null,null],[true,null,null],[true,null,null]]'
expect 0 recovery sums.atg -b rd-plain --cases 20 "${three[@]}"
json '[.results[] | select(.backend | IN("sound", "quits", "counts")) | [.errors_found, .spurious_per_case]] | [length, (unique | length), .[0][0] > 0]' '[3,1,true]'
