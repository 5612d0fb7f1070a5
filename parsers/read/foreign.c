#include "read/foreign.h"

#include <ctype.h>
#include <strings.h>

static bool has(const char *text, const char *mark) {
    return strstr(text, mark) != NULL;
}

/* The rest of the first line that is a name and then the sign; or NULL. */
static const char *first_rule(const char *text, const char *sign) {
    for (const char *at = text; *at != '\0'; at += *at == '\n') {
        const char *name = at += strspn(at, " \t");
        while (isalnum((unsigned char)*at) || (*at != '\0' && strchr("_-()", *at) != NULL)) {
            at++;
        }
        at += at > name ? strspn(at, " \t") : 0;
        if (at > name && pm_starts_with(at, sign)) {
            return at + strlen(sign);
        }
        at += strcspn(at, "\n");
    }
    return NULL;
}

/* Its rules end in a full stop, and have no literals. */
static bool is_lemon(const char *text) {
    const char *rule = first_rule(text, "::=");
    return rule != NULL && rule[strcspn(rule, ".'\"[:*+?<")] == '.';
}

static bool is_tree_sitter(const char *text) {
    return (has(text, "grammar(") && has(text, "rules:")) ||
           (has(text, "\"rules\"") &&
            (has(text, "\"SYMBOL\"") || has(text, "\"STRING\"") || has(text, "\"PATTERN\"")));
}

static bool is_peg(const char *text) {
    return first_rule(text, "<-") != NULL || first_rule(text, "←") != NULL;
}

static bool is_w3c_ebnf(const char *text) {
    return has(text, "::=");
}

static bool is_abnf(const char *text) {
    return first_rule(text, "=") != NULL &&
           (has(text, "%x") || has(text, "=/") || has(text, " 1*") ||
            (has(text, " / ") && !has(text, ";\n")));
}

static bool is_javacc(const char *text) {
    return has(text, "PARSER_BEGIN");
}

static const pm_foreign_notation notations[] = {
    {"a Lemon grammar", ".lemon .lem ", is_lemon,
     "`lemon -g FILE` prints its rules without actions; put them after %% in a .y file, with "
     "`a ::= b C. [D]` as `a: b C %prec D;`, and declare the tokens with %token, %left and %right",
     "Yacc has no %fallback and no %wildcard: give each its own rule"},
    {"a tree-sitter grammar", "", is_tree_sitter,
     "write it as a .g4 file: seq, choice, repeat and optional are a b, a | b, a* and a?; tokens "
     "become lexer rules, and extras get `-> skip`",
     "tree-sitter's scanner asks the parser which tokens may come; here lexer modes have to say "
     "so"},
    {"a parsing expression grammar (PEG)", ".peg .leg .pegjs .peggy .pest .ohm ", is_peg,
     "write it as a .g4 file: `a <- b / c` is `a : b | c ;`, and rules for words and numbers "
     "become lexer rules",
     "& and ! have no counterpart, and a later alternative is still tried when an earlier one "
     "matches but leads nowhere"},
    {"a JavaCC grammar", ".jj .jjt ", is_javacc,
     "`jjdoc -TEXT FILE` prints its rules without Java; write them as a .g4 file, with a lexer "
     "rule "
     "for each TOKEN and SKIP",
     NULL},
    {"a grammar in BNF or W3C EBNF", ".ebnf .bnf ", is_w3c_ebnf,
     "write it as a .g4 file: `a ::= b | \"c\"` is `a : b | 'c' ;`, #x20 is '\\u0020' and [^x] is "
     "~[x]; rules for tokens start with a capital",
     "a difference A - B has no counterpart: of two lexer rules that match alike, the first wins"},
    {"an ABNF grammar", ".abnf ", is_abnf,
     "write it as a .g4 file: `a = b / c` is `a : b | c ;`, *x is x*, 1*x is x+, [x] is x? and "
     "%x41-5A is [A-Z]",
     "ABNF has no scanner and its strings ignore case: make each character a token, and set "
     "caseInsensitive"},
};

static bool has_extension(const pm_foreign_notation *notation, const char *path) {
    const char *extension = strrchr(path, '.');
    for (const char *at = notation->extensions; extension != NULL && *at != '\0';) {
        const size_t length = strcspn(at, " ");
        if (length == strlen(extension) && strncasecmp(at, extension, length) == 0) {
            return true;
        }
        at += length + 1;
    }
    return false;
}

const pm_foreign_notation *pm_foreign_notation_of_path(const char *path) {
    for (size_t i = 0; i < PM_COUNT_OF(notations); i++) {
        if (has_extension(&notations[i], path)) {
            return &notations[i];
        }
    }
    return NULL;
}

const pm_foreign_notation *pm_foreign_notation_of_text(const char *text) {
    for (size_t i = 0; i < PM_COUNT_OF(notations); i++) {
        if (notations[i].has_marks(text)) {
            return &notations[i];
        }
    }
    return NULL;
}

void pm_diagnose_foreign(pm_diagnostics *diagnostics, const pm_source *source,
                         const pm_foreign_notation *notation) {
    pm_diagnose(diagnostics, PM_ERROR, (pm_place){source, 0},
                "this is %s, but only Coco/R (.atg), Yacc (.y) and ANTLR 4 (.g4) grammars are read",
                notation->name);
    pm_diagnose_detail(diagnostics, "remedy: %s", notation->remedy);
    if (notation->caution != NULL) {
        pm_diagnose_detail(diagnostics, "mind that %s", notation->caution);
    }
    pm_diagnose_detail(diagnostics, "the parser that is made from this file can then be measured "
                                    "and fuzzed beside ours, with --plugin or --command");
}
