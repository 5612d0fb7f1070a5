#!/usr/bin/env bash
# However an editor saved a source or a grammar, the result and its positions are the same.
source "$(dirname "$0")/../support/cli.sh"

cat >clean.atg <<'TEXT'
COMPILER Menu
$files ".menu".
CHARACTERS letter = 'a'..'z' + "é". cr = '\r'. lf = '\n'.
TOKENS word = letter {letter}.
COMMENTS FROM "#" TO cr lf
IGNORE cr + lf
PRODUCTIONS
  Menu = {word "€" ";"}.
  Unused = word.
END Menu.
TEXT
printf '# à la carte\ncafé € ;\n\nthé € thé €;\n' >clean.menu

save_as() {
    case $1 in
    bom) printf '\xEF\xBB\xBF' && cat ;;
    utf16le) printf '\xFF\xFE' && sed 's/$/\r/' | iconv -f UTF-8 -t UTF-16LE ;;
    utf16be) printf '\xFE\xFF' && iconv -f UTF-8 -t UTF-16BE ;;
    unmarked) iconv -f UTF-8 -t UTF-16LE ;;
    windows) iconv -f UTF-8 -t WINDOWS-1252 ;;
    crlf) sed 's/$/\r/' ;;
    cr) tr '\n' '\r' ;;
    unended) head -c -1 ;;
    ctrlz) cat && printf '\x1A' ;;
    esac
}

for form in bom utf16le utf16be unmarked windows crlf cr unended ctrlz; do
    mkdir "Zoë's $form"
    save_as "$form" <clean.atg >"MY $form.ATG"
    save_as "$form" <clean.menu >"Zoë's $form/À LA.MENU"
    expect 1 parse "MY $form.ATG" "Zoë's $form" -b rd-plain --scanner table --json
    json '.diagnostics | map([.line, .column])' '[[4,7]]'
    has err "MY $form.ATG:9:3: warning:"
done

# A Yacc grammar, and the scanner that is found beside it.
printf '%%token WORD\n%%%%\nmenu: | menu WORD \x27€\x27 \x27;\x27 ;\nunused: WORD;\n' >clean.y
printf '%%%%\n#.* ;\n[a-zé]+ return WORD;\n€ return \x27€\x27;\n; return yytext[0];\n' >clean.l
for form in bom utf16le utf16be unmarked windows crlf cr unended ctrlz; do
    save_as "$form" <clean.y >"YOUR $form.Y"
    save_as "$form" <clean.l >"YOUR $form.L"
    expect 1 parse "YOUR $form.Y" "Zoë's $form" -b lalr-dense+stop --scanner table --json
    json '.diagnostics | map([.line, .column])' '[[4,7]]'
    has err "YOUR $form.Y:4:1: warning:"
done

expect 1 parse clean.atg "Zoë's windows" -b rd-plain --scanner table
has err "read as Windows-1252; --encoding"
printf 'caf\xE9 \xA4;' >latin9.menu
expect 1 parse clean.atg latin9.menu -b rd-plain --scanner table
expect 0 parse clean.atg latin9.menu -b rd-plain --scanner table --encoding ISO-8859-15
lacks err "--encoding"

printf '\xEF' >one-byte.json
expect 1 parse json one-byte.json -b main --json
json_lines 'map(.diagnostics[0] | [.line, .column]) | unique' '[[1,1]]'

# A language whose tokens hold CR keeps it.
printf '%s\n' 'COMPILER H TOKENS end = "\r\n". PRODUCTIONS H = "GET" end. END H.' >protocol.atg
printf 'GET\r\n' >request
expect 0 parse protocol.atg request -b rd-plain --scanner table

# The second byte of this Shift JIS character is that of a backslash, and a real one follows it.
printf '["\x95\x5C\\"~"]' >japanese.json
expect 0 parse json japanese.json --encoding shift_jis -b rd-plain
printf '["caf\xE9"]' >western.json
for command in scan parse; do
    expect 0 $command json western.json
    has err "read as Windows-1252"
    lacks out "Windows-1252"
done

# A scanner that names bytes by their numbers gets the file's own.
printf '%%token WORD\n%%%%\ns: WORD;\n' >bytes.y
printf '%%option nodefault\n%%%%\ncaf\\xE9 return WORD;\n' >bytes.l
printf 'caf\xE9' >latin1.txt
printf 'café' >utf8.txt
expect 0 parse bytes.y latin1.txt -b lalr-dense+stop --scanner table
expect 1 parse bytes.y utf8.txt -b lalr-dense+stop --scanner table
