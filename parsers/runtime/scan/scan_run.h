/* What all scanners share: the loop around them, the token arrays, and every match that takes more
 * than noting a token. A scanner only finds the longest match, so all give the same results. */
#ifndef PM_RUNTIME_SCAN_RUN_H
#define PM_RUNTIME_SCAN_RUN_H

#include "parsemark/scanner.h"

/* What a match stands for. Token kinds follow from PM_SCAN_FIRST_TOKEN on, then the specials. */
typedef uint32_t pm_scan_action_id;

enum {
    PM_SCAN_NO_MATCH,
    PM_SCAN_SKIP,
    PM_SCAN_FIRST_TOKEN
};

/* A state of a pm_scan_table: the index of its first cell. Nothing matches from row 0. */
typedef uint32_t pm_scan_row;

/* `head`; with a fill, some number of those and `tail` follow. */
typedef struct pm_scan_delimiter {
    const char *head;
    const char *tail;
} pm_scan_delimiter;

typedef uint16_t pm_scan_mode_id;

/* These two are pm_mode_verb and pm_keep of the generator's grammar/lexicon.h. */
typedef enum pm_scan_verb {
    PM_SCAN_BEGIN,
    PM_SCAN_PUSH,
    PM_SCAN_PUSH_CURRENT,
    PM_SCAN_POP,
    PM_SCAN_DROP,
    PM_SCAN_CLEAR,
    PM_SCAN_SET_LINE_START
} pm_scan_verb;

typedef enum pm_scan_keep {
    PM_SCAN_KEEP_ALL,
    PM_SCAN_KEEP_FIRST,
    PM_SCAN_KEEP_ALL_BUT,
    PM_SCAN_KEEP_FIRST_OF_WHOLE
} pm_scan_keep;

typedef struct pm_scan_command {
    pm_scan_verb verb;
    pm_scan_mode_id mode;
} pm_scan_command;

/* Where a match starts. Each mode has a start state for each. */
typedef enum pm_scan_anchor {
    PM_SCAN_WITHIN_LINE,
    PM_SCAN_AT_TEXT_START,
    PM_SCAN_AT_LINE_START,
    PM_SCAN_ANCHOR_COUNT
} pm_scan_anchor;

/* Zeroed fields do not apply. */
typedef struct pm_scan_special {
    pm_symbol_id terminal; /* PM_NO_SYMBOL for what is skipped */
    const char *error;
    const char *maximum;     /* decimal digits without leading zeros */
    uint32_t context_length; /* bytes at the match's end that are given back */
    pm_scan_row pattern_row; /* for a context of varying length: matches the pattern alone */
    pm_scan_row context_row; /* on the match of that: matches the context alone */
    bool splits_greedily;    /* the pattern's longest match counts, and has no context_row */
    /* Delimited text, of which the match is only the opener. */
    const char *name;
    pm_scan_delimiter opener;
    pm_scan_delimiter closer;
    unsigned char fill;
    bool ends_with_line;
    bool nests;
    bool ignores_case;
    /* Only for a scanner with modes. */
    bool is_piece;
    bool ends_input;
    pm_scan_keep keep;
    uint32_t keep_count;
    const pm_scan_command *commands;
    uint32_t command_count;
    uint32_t commands_before_test;
    pm_scan_action_id if_stack_empty;
} pm_scan_special;

/* A character that is no token, but begins one. */
typedef struct pm_scan_beginning {
    unsigned char byte;
    const char *token;
} pm_scan_beginning;

typedef struct pm_scan_rules {
    pm_token_kind eof;
    pm_scan_action_id first_special;
    const pm_scan_special *specials;
    const pm_scan_beginning *beginnings;
    uint32_t beginning_count;
    /* 0 unless a match can depend on earlier ones, or leave the scan where it was. A scanner "with
     * modes" may thus have just one. */
    uint32_t mode_count;
    const pm_scan_action_id *end_actions; /* per start state, at the end of the text; or NULL */
} pm_scan_rules;

/* NULL unless the action is special. */
static inline const pm_scan_special *pm_scan_special_of(const pm_scan_rules *rules,
                                                        pm_scan_action_id action) {
    return action < rules->first_special ? NULL : &rules->specials[action - rules->first_special];
}

/* What a scanner with modes remembers from one match to the next. */
typedef struct pm_scan_state {
    pm_offset token_start; /* of the pieces so far; without any, where the next match starts */
    pm_scan_mode_id mode;
    pm_scan_mode_id *stack;
    uint32_t depth;
    uint32_t capacity;
    pm_offset line_start_known_at; /* anywhere else the byte in front decides */
    bool is_line_start;
    bool has_ended;
    /* For pm_scan_gets_on. */
    pm_offset stalled_at;
    uint32_t stalls;
    uint32_t least_depth;
    uint64_t reread;
} pm_scan_state;

/* The outcomes of earlier long matches; scan_table.c explains it. */
typedef struct pm_scan_memo {
    uint32_t *latest; /* per checkpoint, an entry's index or 0 */
    struct pm_scan_memo_entry *entries;
    uint32_t count;
    uint32_t capacity;
    uint32_t thinnings;
} pm_scan_memo;

typedef struct pm_scan_run pm_scan_run;

/* The first place from `at` on with one of the two bytes, or the text's length. */
typedef pm_offset pm_scan_finder(const pm_scan_run *run, pm_offset at, unsigned char one,
                                 unsigned char other);

struct pm_scan_run {
    const unsigned char *text;
    uint32_t length;
    pm_scan *scan;
    const pm_scan_rules *rules;
    pm_scan_finder *find; /* a stage may put a faster one here */
    pm_scan_memo memo;
    pm_scan_state state;
    pm_offset stretch_end; /* up to here the arrays have room for a token per byte */
    bool out_of_memory;
};

enum {
    PM_SCAN_SPARE_TOKENS = 96,
    PM_SCAN_MAX_CHEAP_BACKUP = 32 /* bytes that a match may read in vain without a note of it */
};

static inline bool pm_scan_is_line_start(const pm_scan_run *run, pm_offset at) {
    return at == run->state.line_start_known_at ? run->state.is_line_start
                                                : at == 0 || run->text[at - 1] == '\n';
}

/* For a scanner with modes: the number of the start state for a match from here. */
static inline uint32_t pm_scan_start_index(const pm_scan_run *run, pm_offset at) {
    const pm_scan_anchor anchor = !pm_scan_is_line_start(run, at) ? PM_SCAN_WITHIN_LINE
                                  : at == 0                       ? PM_SCAN_AT_TEXT_START
                                                                  : PM_SCAN_AT_LINE_START;
    return (uint32_t)run->state.mode * PM_SCAN_ANCHOR_COUNT + anchor;
}

/* Whether a match of so many bytes is for pm_scan_carefully: because its context has to be found,
 * or because it may give back too much to read that again. */
static inline bool pm_scan_needs_care(const pm_scan_rules *rules, pm_scan_action_id action,
                                      size_t length) {
    const pm_scan_special *special = pm_scan_special_of(rules, action);
    return special != NULL &&
           (special->pattern_row != 0 ||
            (rules->mode_count > 0 && length > PM_SCAN_MAX_CHEAP_BACKUP &&
             (special->keep != PM_SCAN_KEEP_ALL || special->if_stack_empty != PM_SCAN_NO_MATCH)));
}

/* Scans at least the matches that start from `at` up to `until`, and returns where the next one
 * starts. The arrays have room for a token per byte of that stretch, and the spare ones. */
typedef pm_offset pm_scan_stage(pm_scan_run *run, pm_offset at, pm_offset until);

/* A pm_scanner's `scan`, given its stage. */
bool pm_scan_drive(const char *text, uint32_t length, pm_scan *scan, const pm_scan_rules *rules,
                   pm_scan_stage *stage);

/* Carries out any action, PM_SCAN_NO_MATCH too, on the match from `start` to `end`. Returns where
 * the next match starts: the text's length if memory ran out. It may move the token arrays. */
pm_offset pm_scan_act(pm_scan_run *run, pm_scan_action_id action, pm_offset start, pm_offset end);

/* Ends the scan with an error, because it would take more than linear time. Returns the length. */
pm_offset pm_scan_give_up(pm_scan_run *run, pm_offset at);

/* Of an ASCII letter; any other byte stays as it is. */
static inline unsigned char pm_scan_other_case(unsigned char byte) {
    const unsigned char other = byte ^ ('a' ^ 'A');
    return (byte | other) >= 'a' && (byte | other) <= 'z' ? other : byte;
}

/* For a stage's own copy of the tokens, which it can keep in registers. */
static inline void pm_scan_put(pm_tokens *tokens, pm_token_kind kind, pm_offset offset,
                               uint32_t length) {
    tokens->kinds[tokens->count] = kind;
    tokens->offsets[tokens->count] = offset;
    tokens->lengths[tokens->count] = length;
    tokens->count++;
}

#endif
