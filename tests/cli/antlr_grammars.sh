#!/bin/bash
# An ANTLR grammar's files are found, and the commands work on it.
# shellcheck source=tests/support/cli.sh
source "$(dirname "$0")/../support/cli.sh"

mkdir -p sql/imports sql/examples elsewhere
cat >sql/SqlParser.g4 <<'END'
parser grammar SqlParser;
options { tokenVocab = SqlLexer; }
script : (query ';')* EOF ;
query : 'select' value (',' value)* ;
value : value '+' value | NAME | BYTES ;
END
cat >sql/SqlLexer.g4 <<'END'
lexer grammar SqlLexer;
options { caseInsensitive = true; }
import Signs;
SELECT : 'select' ;
BYTES options { caseInsensitive = false; } : 'X\'' [0-9A-F]* '\'' ;
NAME : [a-zä]+ | '"' ~["q]* '"' ;
COMMENT : '/*' (COMMENT | .)*? '*/' -> skip ;
END
cat >sql/imports/Signs.g4 <<'END'
lexer grammar Signs;
SEMICOLON : ';' ; COMMA : ',' ; PLUS : '+' ; SPACE : [ \n] -> skip ;
END
echo "SeLeCt Ä + X'0A', \"B\"; select a + b + c, d; select e;" >sql/examples/good.sql
echo 'select ;' >sql/examples/bad.sql
echo "line 1:7 mismatched input ';'" >sql/examples/bad.sql.errors
echo '(script)' >sql/examples/good.sql.tree

# Either half names the whole, and the choice of the start rule is said aloud.
for half in SqlParser SqlLexer; do
    expect 1 parse "sql/$half.g4" sql/examples -b rd-sync --json
    json_lines 'map([.file, .accepted])' '[["sql/examples/bad.sql",false],["sql/examples/good.sql",true]]'
    has err 'note: the start rule is script'
done

# Case is folded before ~ applies, and not at all in a rule that says so.
expect 1 parse sql/SqlParser.g4 - -b rd-sync <<<'select "Q";'
expect 1 parse sql/SqlParser.g4 - -b rd-sync <<<"select x'0A';"
expect 0 parse sql/SqlParser.g4 - -b rd-sync <<<"$(printf '/*%.0s' {1..100}) $(printf '*/ %.0s' {1..100})"

# Without a path, the valid examples serve.
expect 0 parse sql/SqlParser.g4 -b rd-sync --json
json_lines 'map(.file | select(contains("examples")))' '["sql/examples/good.sql"]'
expect 0 recovery sql/SqlParser.g4 -b rd-sync --cases 20 --json
json '.cases > 0 and .results[0].errors_found > 0.5' true

# --start goes before desc.xml, and that before pom.xml.
echo '<project><!-- <configuration><entryPoint>script</entryPoint></configuration> -->
<configuration><entryPoint> query </entryPoint></configuration></project>' >sql/pom.xml
expect 0 grammar sets sql/SqlParser.g4
has err 'script is unreachable from the start rule query'
lacks err 'note:'
echo '<desc><test><entry-point>value</entry-point></test></desc>' >sql/desc.xml
expect 0 grammar sets sql/SqlParser.g4
has err 'the start rule is value, the first of those'
expect 0 grammar sets sql/SqlParser.g4 --start script
lacks err 'start rule'
expect 2 grammar sets sql/SqlParser.g4 --start NAME
has err 'it is a lexer rule'

mv sql/SqlParser.g4 elsewhere
expect 2 grammar sets elsewhere/SqlParser.g4
has err 'SqlParser.g4:2:24: error: cannot find SqlLexer.g4'
expect 0 grammar sets elsewhere/SqlParser.g4 --lexer sql/SqlLexer.g4
expect 0 grammar sets sql/SqlLexer.g4
has err 'any sequence of its tokens'
expect 2 grammar rewrite elsewhere/SqlParser.g4

# LR conflicts are no fault of an ANTLR grammar, and no remedy names what it cannot use.
cat >Ifs.g4 <<'END'
grammar Ifs;
top : s EOF ;
s : 'if' s ('else' s)? | e '!' | e '?' | ('y'+ 'z')? 'y'+ ;
e : e '+' 'x' | 'x' ;
END
expect 0 grammar check Ifs.g4
has out 'note: LALR(1) shift/reduce conflict in s on "else"'
lacks out 'warning:'
expect 0 grammar check Ifs.g4 --top-down
has out 'left-factor'
has out 'the token can also follow'
lacks out 'greedy if'
lacks out 'grammar rewrite'

# An example that takes long to parse does not hold up the generator.
mkdir -p odd/examples
echo "grammar Odd; top : p EOF ; p : 'a' p 'a' | 'a' ;" >odd/Odd.g4
printf 'a%.0s' {1..301} >odd/examples/long.txt
expect 0 corpus generate odd/Odd.g4 --scanner table --size 9
has err 'do not imitate 1 of the examples'

# --start in the other notations.
expect 0 parse json - --start Array -b rd-plain <<<'[1]'
expect 1 parse json - --start Array -b rd-plain <<<'1'
lacks err unreachable
