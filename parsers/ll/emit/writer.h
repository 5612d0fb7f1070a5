/* What the generators of recursive-descent parsers share: lines, names, sets and messages. */
#ifndef PM_LL_EMIT_WRITER_H
#define PM_LL_EMIT_WRITER_H

#include "emit/c_writer.h"
#include "ll/decisions.h"

/* The tokens that the next one is known to be among, since it has just been tested. */
typedef pm_bitset pm_known;

#define PM_NOTHING_KNOWN ((pm_known){0})

static inline bool pm_known_within(pm_known known, pm_bitset tokens) {
    return known.words != NULL && pm_ll_is_subset(known, tokens);
}

typedef struct pm_rd_set {
    const char *name;
    bool is_hot; /* an error-free parse reads it */
} pm_rd_set;

typedef struct pm_rd_writer {
    pm_generator *generator;
    pm_ll_work *work;
    pm_pool *pool;
    pm_vocabulary vocabulary;
    pm_text definitions; /* what must stand in front of the productions' functions */
    pm_text *code;       /* where lines go */
    uint32_t indent;
    pm_interner set_keys;
    PM_VECTOR(pm_rd_set) sets;
} pm_rd_writer;

pm_rd_writer pm_rd_writer_new(pm_generator *generator, pm_ll_work *work);

PM_PRINTF(2) void pm_rd_line(pm_rd_writer *self, const char *format, ...);
/* A line that opens a block; one that closes a block and opens the next; and the closing brace. */
PM_PRINTF(2) void pm_rd_open(pm_rd_writer *self, const char *format, ...);
PM_PRINTF(2) void pm_rd_reopen(pm_rd_writer *self, const char *format, ...);
void pm_rd_close(pm_rd_writer *self);
/* Whether the last line is a `goto`. */
bool pm_rd_has_jumped(const pm_rd_writer *self);

static inline const char *pm_rd_constant(const pm_rd_writer *self, pm_symbol_id symbol) {
    return self->generator->constants[symbol];
}

const char *pm_rd_function_name(const pm_rd_writer *self, pm_symbol_id production);
void pm_rd_comment_production(pm_rd_writer *self, pm_symbol_id production);
/* A `case` line for each token. */
void pm_rd_cases(pm_rd_writer *self, pm_bitset tokens);

/* The name of a constant set, which is defined on first use. `owner`, if not NULL, may name it. */
const char *pm_rd_set_name(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner, bool is_hot);
size_t pm_rd_hot_set_bytes(const pm_rd_writer *self);

/* C that tells whether the next token is one of these, or is none of them. */
const char *pm_rd_test(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner);
const char *pm_rd_test_not(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner);

/* As a C expression, the message for a token that fits neither the node nor, if that is deletable,
 * what comes after it. It names only tokens that fit in every context. */
const char *pm_rd_error_message(pm_rd_writer *self, const pm_expr *expr);
/* One that names only the token found and the production. */
const char *pm_rd_unexpected_message(const pm_rd_writer *self, const pm_expr *expr);

#endif
