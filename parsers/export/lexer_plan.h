/* A lexicon as the rules of a lex-like tool: the longest match wins, then the first rule.
 *
 * The actions are C, written with macros that each tool's file defines:
 *     TOKEN_TEXT, TOKEN_LENGTH   the token so far
 *     MATCH_LENGTH               the latest match, which in delimited text is a part of the token
 *     KEEP(n)                    gives back all but n bytes of that match
 *     GATHER                     the next match continues the token
 *     ENTER(mode)                scans on with the rules of that mode, which is for delimited text
 *     LEAVE                      the next match starts a token, in the lexicon's current mode
 *     SKIP                       scans on
 *     YIELD(code), END_OF_INPUT, LEXICAL_ERROR(message)
 * The user may define those last three, to take the tokens without leaving the scanner's loop.
 * They use the variables `depth` and `fills`. If the lexicon has modes, there are also:
 *     MODES                      the `scanner_modes` that the prelude declares
 *     KEEP_OF_TOKEN(n)           gives back all but n bytes of the token so far
 *     GO_ON                      scans on within the token, in the current mode
 * The tool's own start conditions then follow MODES, and it needs no stack or anchors itself. */
#ifndef PM_EXPORT_LEXER_PLAN_H
#define PM_EXPORT_LEXER_PLAN_H

#include "export/export.h"
#include "export/regex.h"

typedef struct pm_lexer_line {
    const char *regex;
    const char *action;
    uint32_t number; /* rising; a line that several modes share has the same in each */
} pm_lexer_line;

typedef struct pm_lexer_mode {
    const char *name;
    PM_VECTOR(pm_lexer_line) lines;
    const char *otherwise; /* the action for any other byte */
    const char *at_end;
} pm_lexer_mode;

typedef struct pm_lexer_plan {
    /* By START_INDEX: for each of the lexicon's modes one, or with anchors two, of which the first
     * is for a line's start. The very first has no name. */
    PM_VECTOR(pm_lexer_mode) starts;
    uint32_t line_count;
    pm_lexer_mode text_start;           /* of no lines, unless some rule matches there alone */
    PM_VECTOR(pm_lexer_mode) delimited; /* between an opener and its closer */
    const char *multibyte;              /* the definition of that name */
    bool has_contexts;
    bool has_varying_context; /* neither a pattern nor its context is a plain run of bytes */
    bool has_maximum;
    bool gathers;
    bool has_modes;
    bool has_anchors;
    bool has_pieces;
    bool splits_greedily;
    bool may_yield_empty;  /* so there may be more tokens than bytes */
    pm_mode_id ended_mode; /* an added one, in which anything is the end of the input */
} pm_lexer_plan;

/* The syntax's `name` refers to the definition `multibyte`, and `named` is left NULL. */
pm_lexer_plan pm_lexer_plan_of(const pm_generator *generator, pm_regex_syntax syntax,
                               pm_string_list *differences);

/* The C that the actions need besides the tool's macros: includes, token codes and helpers. In
 * lexer_actions.c. */
void pm_lexer_plan_add_prelude(const pm_generator *generator, const pm_lexer_plan *plan,
                               pm_text *out);

#endif
