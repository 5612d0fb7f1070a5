/* What a grammar says about characters: the input of the scanner generator. */
#ifndef PM_GRAMMAR_LEXICON_H
#define PM_GRAMMAR_LEXICON_H

#include "text/diagnostics.h"

typedef struct pm_char_range {
    uint32_t first; /* code points, both included */
    uint32_t last;
} pm_char_range;

/* Sorted ranges that neither overlap nor touch. Never changed once made. */
typedef struct pm_char_set {
    const pm_char_range *ranges;
    uint32_t count;
} pm_char_set;

pm_char_set pm_char_set_range(pm_pool *pool, uint32_t first, uint32_t last);
pm_char_set pm_char_set_union(pm_pool *pool, pm_char_set left, pm_char_set right);
pm_char_set pm_char_set_difference(pm_pool *pool, pm_char_set left, pm_char_set right);
bool pm_char_set_has(pm_char_set self, uint32_t code_point);
bool pm_char_sets_overlap(pm_char_set left, pm_char_set right);

typedef enum pm_pattern_kind {
    PM_PATTERN_SET,
    PM_PATTERN_SEQUENCE, /* of no children: the empty string */
    PM_PATTERN_CHOICE,
    PM_PATTERN_OPTION,    /* one child */
    PM_PATTERN_ITERATION, /* one child, zero or more times */
    /* The end of the text. It takes no bytes, but beats an equally long match without it. */
    PM_PATTERN_END
} pm_pattern_kind;

/* A regular expression over code points, or over bytes if its rule says so. Children may be shared.
 *
 * The ways through one rule have an order: that of a choice's children, with an option or iteration
 * taken before it is skipped, or after if it is lazy. As in ANTLR, once one way has matched, the
 * later ways of that rule that have passed anything lazy are given up. */
typedef struct pm_pattern pm_pattern;
struct pm_pattern {
    pm_pattern_kind kind;
    pm_char_set set;
    PM_VECTOR(const pm_pattern *) children;
    bool is_lazy; /* of an option or iteration */
};

pm_pattern *pm_pattern_new(pm_pool *pool, pm_pattern_kind kind);
pm_pattern *pm_pattern_of_set(pm_pool *pool, pm_char_set set);
pm_pattern *pm_pattern_of_text(pm_pool *pool, const char *utf8, size_t length);

/* Text between delimiters, which no regular expression describes once they nest or are counted.
 * The first closer ends it. A closer of "\n" is a line's end: LF, CR or the end of the text, which
 * is not consumed. With a `fill`, as in Lua's [==[ ]==], the opener is `open`, n fills and
 * `open_end`; the closer is `close`, the same n fills and `close_end`. */
typedef struct pm_delimiters {
    const char *open;
    const char *close;
    bool nested;
    char fill; /* or NUL */
    const char *open_end;
    const char *close_end;
} pm_delimiters;

/* A start condition of flex, or a lexer mode of ANTLR. A scan begins in PM_INITIAL_MODE, with an
 * empty stack of modes. */
typedef uint32_t pm_mode_id;

enum {
    PM_INITIAL_MODE = 0,
    PM_MAX_MODES = 4096
};

typedef struct pm_mode {
    const char *name;
    bool skips_ignored; /* the lexicon's ignored characters; the initial mode always does */
} pm_mode;

typedef enum pm_mode_verb {
    PM_MODE_BEGIN,         /* goes to the mode */
    PM_MODE_PUSH,          /* puts the current mode on the stack, and goes to the mode */
    PM_MODE_PUSH_CURRENT,  /* puts the current mode on the stack, and stays in it */
    PM_MODE_POP,           /* goes to the mode that it takes off the stack; if none, an error */
    PM_MODE_DROP,          /* takes a mode off the stack, if there is one, and stays where it is */
    PM_MODE_CLEAR,         /* empties the stack */
    PM_MODE_SET_LINE_START /* yy_set_bol(mode != 0) */
} pm_mode_verb;

typedef struct pm_mode_command {
    pm_mode_verb verb;
    pm_mode_id mode;
} pm_mode_command;

/* How much of a match is kept, after its context has been given back. The rest is scanned again.
 * A count beyond what there is stands for all there is. */
typedef enum pm_keep {
    PM_KEEP_ALL,
    PM_KEEP_FIRST,         /* `keep_count` bytes of this match: yyless(n) */
    PM_KEEP_ALL_BUT,       /* all but the last `keep_count` bytes: yyless(yyleng - n) */
    PM_KEEP_FIRST_OF_WHOLE /* counted from the token's first piece: yyless(n) after yymore() */
} pm_keep;

/* What becomes of a pattern that matches the empty string. */
typedef enum pm_empty_match {
    PM_EMPTY_IS_REFUSED, /* the grammar is in error, as in Coco/R */
    PM_EMPTY_IS_IGNORED, /* it matches only if it or its context takes a byte, as in flex */
    PM_EMPTY_IS_TAKEN    /* it matches if nothing longer does, but not at the end, as in ANTLR */
} pm_empty_match;

/* Among the rules of the current mode the longest match wins, and among equally long ones the first
 * rule. A delimited rule competes with the length of its opener, except that a delimited comment
 * beats any pattern, as in Coco/R. Zeroed fields do not apply.
 *
 * At the end of the text, the first rule of the current mode that matches there through a
 * PM_PATTERN_END is carried out: such a pattern alone is flex's <<EOF>>. That is repeated for as
 * long as it changes the mode or the stack's depth. Then the end-of-file token follows.
 *
 * Tokens may be empty. Matches that go round without getting further, or that push modes without
 * bound, end the scan with a lexical error. */
typedef struct pm_lexical_rule pm_lexical_rule;
struct pm_lexical_rule {
    pm_place place;
    pm_symbol_id terminal;           /* PM_NO_SYMBOL for what is skipped: comments and pragmas */
    const pm_pattern *pattern;       /* exactly one of these two */
    const pm_delimiters *delimiters; /* unclosed, it is an error and runs to the end of the text */
    const pm_pattern *context; /* must follow and counts as length, but stays; "\n" for flex's $ */
    const char *error;         /* the match is reported, and still yields its token */
    const char *maximum;       /* decimal digits: a larger number is reported likewise */
    bool at_text_start;        /* matches at offset 0 alone, as `#!` does */
    bool ignore_case;          /* letters of the pattern or delimiters match in either case */

    /* When it matches. */
    pm_index_list modes; /* in which it is active; none stands for the initial mode alone */
    /* flex's ^: at offset 0, or if the latest match that was not empty ended in LF. As in flex,
     * that is judged without the context, but before `keep` gives anything back. */
    bool at_line_start;
    bool matches_bytes; /* its sets hold bytes, 0 to 255; only ASCII letters have another case */
    bool is_leftmost_first; /* a match rules out all later ways through the rule, as in Perl */
    pm_empty_match empty;
    /* The pattern gets the longest start of the whole match that it matches, whether or not the
     * context matches the rest. flex does that where it takes both to vary in length. */
    bool splits_greedily;

    /* What it does, besides `terminal` and `error`. */
    pm_keep keep;
    uint32_t keep_count;
    /* yymore(): the match is a piece of a token. The next match that is not a piece ends the token:
     * what that one yields, reports or skips starts where the first piece did. Pieces that are left
     * at the end are dropped. It has no effect on a rule that yields a token. */
    bool more;
    PM_VECTOR(pm_mode_command) commands; /* in order */
    bool ends_input;                     /* yyterminate(): the end-of-file token follows at once */
    /* If the stack is empty after the first `commands_before_test` commands, then the rest are left
     * out, and the terminal, error, keep, more, commands and ends_input of this other rule hold
     * instead. It is not among the lexicon's rules, has no pattern, and may have a test itself. */
    const pm_lexical_rule *if_stack_empty;
    uint32_t commands_before_test;
};

typedef struct pm_lexicon {
    pm_char_set ignored;              /* skipped between tokens, before any rule is tried */
    PM_VECTOR(pm_lexical_rule) rules; /* by priority: readers put keywords before `ident` */
    bool scans_token_names;   /* no usable scanner was found, so each token is spelt by its name */
    PM_VECTOR(pm_mode) modes; /* by pm_mode_id; may be empty if there is only the initial one */
    /* Where no rule matches, one byte is skipped, as by flex's default rule. Otherwise one
     * character is an error, and the token `none`. */
    bool skips_unmatched;
} pm_lexicon;

static inline uint32_t pm_lexicon_mode_count(const pm_lexicon *self) {
    return PM_MAX(self->modes.count, 1);
}

/* Whether some token cannot be written without a CR, as in a protocol whose lines end in CR LF.
 * Sources of such a language keep their line ends. */
bool pm_lexicon_needs_carriage_returns(pm_pool *pool, const pm_lexicon *self);

#endif
