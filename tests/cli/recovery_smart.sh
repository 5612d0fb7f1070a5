#!/usr/bin/env bash
# +smart on one mistake of each sort: what it says, where, and what --repair makes of it.
source "$(dirname "$0")/../support/cli.sh"

# repairs LANG BROKEN REPAIRED LINE:COLUMN MESSAGE. The format in `frame` surrounds both texts.
repairs() {
    # shellcheck disable=SC2059
    printf "$frame" "$2" >broken && printf "$frame" "$3" >repaired
    expect 1 parse "$1" broken -b lalr-dense+smart --repair --json
    jq -j .repaired out | diff repaired - >&2 || fail "wrong repair of: $2"
    json .repaired_is_valid true
    jq -r '.diagnostics[] | "\(.line):\(.column) \(.message)"' out >said
    has said "$4 $5"
}

frame='int main() {\n    %s\n    return 0; /* done */\n}\n'
repairs c 'n = 3   // three' 'n = 3;   // three' 2:10 'insert ";" after "3"'
repairs c 'whiel (n > 0) n--;' 'while (n > 0) n--;' 2:5 'replace "whiel" with "while"'
repairs c 'if (a => b) n++;' 'if (a >= b) n++;' 2:11 'replace "= >" with ">="'
repairs c 'if a > b {}' 'if (a > b) {}' 2:8 'insert "(" before "a", and insert ")" after "b"'
repairs c 'printf{"%d", n};' 'printf("%d", n);' 2:19 'replace "}" with ")"'
has said '2:11 replace "{" with "("'
# The mistake lies in front of where it shows.
repairs c $'if (a);\n        b++;\n    else\n        c++;' $'if (a)\n        b++;\n    else\n        c++;' \
    2:11 'delete ";"'
repairs c $'while (a) {\n        a--;\n    b++;' $'while (a) {\n        a--; }\n    b++;' \
    4:5 'insert "}" before "b"'
# Two mistakes, of which the first shows only after the second.
repairs c $'while (a)\n        a--;\n        b = 1\n    }' $'while (a) {\n        a--;\n        b = 1;\n    }' \
    2:14 'insert "{" after ")"'
has said '4:14 insert ";" after "1"'
# The text was cut into the wrong tokens.
repairs c 'puts("say "hello" twice");' 'puts("say \"hello\" twice");' 2:15 'put \ before each "'
repairs c 'printf("sum: %d, n);' 'printf("sum: %d", n);' 2:20 'put the quote " after "sum: %d"'
repairs c 'puts(hello");  // greet' 'puts("hello");  // greet' 2:10 'put the quote " before "hello"'
repairs c 'scanf(%d %d, &a, &b);' 'scanf("%d %d", &a, &b);' 2:11 'put the quote " around "%d %d"'

frame='program p;\nbegin\n  %s\nend.\n'
repairs pascal "writeln('it's late')" "writeln('it''s late')" 3:14 "put ' before each '"
repairs pascal 'a = 1' 'a := 1' 3:5 'replace "=" with ":="'

frame='%s\n'
repairs lua $'if a then\n  f()\nelse if b then\n  g()\nend' $'if a then\n  f()\nelseif b then\n  g()\nend' \
    3:1 'replace "else if" with "elseif"'
printf '%s\n' "progr'm P { }" >quote.mj
expect 1 parse microjava quote.mj -b lalr-dense+smart --repair --json
json .repaired_is_valid true
repairs json '["a" "b"]' '["a", "b"]' 1:5 'insert ","'

# No repair is a matter of chance.
expect 0 recovery microjava "$PROJECT/corpus/languages/microjava/valid" --cases 15 -b lalr-dense+smart --csv one.csv --jobs 1
expect 0 recovery microjava "$PROJECT/corpus/languages/microjava/valid" --cases 15 -b lalr-dense+smart --csv two.csv --jobs 3
untimed() { awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /time/) t = i } { $t = ""; print }' "$1"; }
same "$(untimed one.csv | cksum)" "$(untimed two.csv | cksum)"
