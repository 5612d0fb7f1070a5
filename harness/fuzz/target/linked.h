/* What parsemark generates for a language's fuzzer: its parsers, and its grammar as data. */
#ifndef HARNESS_FUZZ_TARGET_LINKED_H
#define HARNESS_FUZZ_TARGET_LINKED_H

#include "parsemark/scanner.h"

typedef struct linked_backend {
    const char *name;
    const pm_backend *backend;
    uint64_t steps_per_token;
} linked_backend;

/* Each list ends in NULL. */
typedef struct linked_parsers {
    const pm_scanner *const *scanners;
    const linked_backend *backends;
    uint64_t plugin_steps_per_token;
    /* These three are NULL if no back end reads a model. */
    const char *const *training_texts;
    pm_token_model *(*new_model)(const pm_vocabulary *vocabulary, const pm_allocator *allocator);
    bool (*train)(pm_token_model *model, const char *text, uint32_t length,
                  const pm_tokens *tokens);
} linked_parsers;

extern const linked_parsers fuzz_parsers;

typedef struct linked_host {
    const pm_scanner *scanner; /* the project's own, or NULL */
    bool has_generated;        /* the other scanners are meant to read as it does */
} linked_host;

extern const linked_host fuzz_host;

/* Row r holds items[starts[r]] up to items[starts[r + 1]]. */
typedef struct ragged_array {
    const uint32_t *starts;
    const uint32_t *items;
} ragged_array;

static inline uint32_t row_length(ragged_array self, uint32_t row) {
    return self.starts[row + 1] - self.starts[row];
}

static inline const uint32_t *row_items(ragged_array self, uint32_t row) {
    return self.items + self.starts[row];
}

/* The grammar in BNF, without the rules that need a token which cannot be written. */
typedef struct linked_syntax {
    uint32_t terminal_count;
    pm_symbol_id start;
    const uint32_t *rule_lefts;
    ragged_array rule_symbols;
    ragged_array symbol_rules;   /* the first leads to the shortest derivation */
    const uint32_t *text_starts; /* per terminal, likewise into `texts` */
    const char *const *texts;
    const char *separator;
    /* Per terminal: in the scanner's mode there, a separator would not be skipped. */
    const uint32_t *clings_left;
    const uint32_t *clings_right;
    bool has_modes; /* then the generated scanners may give empty tokens */
    /* Per terminal: precedence or $greedy makes a parser refuse some derivations that hold it. */
    const uint32_t *restricts;
    /* An LALR table: per state, pairs of a symbol and an action, by rising symbol. An action is a
     * state to shift to, or state_count plus a rule. No states, if it would be too large. */
    uint32_t state_count;
    ragged_array actions;
    const uint32_t *default_actions;
    /* The budget of a back end that searches. */
    uint64_t search_budget;
    uint64_t search_budget_per_token;
} linked_syntax;

extern const linked_syntax fuzz_syntax;

enum {
    NO_TOKEN_DISTANCE = 1 << 20
};

/* The scanner's automaton over classes of bytes. It has no starts if it would be too large. */
typedef struct linked_automaton {
    uint32_t class_count;
    const uint32_t *class_of; /* per byte */
    ragged_array class_bytes;
    const uint32_t *next; /* a row of classes per state; state 0 leads nowhere */
    uint32_t start_count;
    const uint32_t *starts; /* the initial mode's comes first */
    const uint32_t *kinds;  /* per state: the token that ends there, or 0 */
    /* Per state: the bytes up to the nearest token. If none can be reached, NO_TOKEN_DISTANCE plus
     * those up to any other match. */
    const uint32_t *distances;
} linked_automaton;

extern const linked_automaton fuzz_automaton;

#endif
