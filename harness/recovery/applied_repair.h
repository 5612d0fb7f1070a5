/* What a recovery did to the input, from its edits and its tree together, so that input which it
 * dropped without saying so still counts. */
#ifndef HARNESS_RECOVERY_APPLIED_REPAIR_H
#define HARNESS_RECOVERY_APPLIED_REPAIR_H

#include "harness/recovery/candidate.h"

typedef enum token_fate {
    TOKEN_KEPT,
    TOKEN_SKIPPED, /* deleted, never reached, or without a leaf in the tree */
    TOKEN_POPPED
} token_fate;

typedef struct insertion {
    pm_token_index token; /* that it stands in front of */
    uint32_t order;
    pm_token_kind kind;
} insertion;

typedef struct applied_repair {
    uint8_t *fates;                  /* per token, a token_fate */
    PM_VECTOR(insertion) insertions; /* in reading order */
    uint32_t skipped;
    uint32_t popped;
    uint32_t lost_at_end; /* tokens in a row, up to the end of the file, that were not kept */
    bool stopped;         /* at an error, at a limit, or by a crash */
} applied_repair;

applied_repair applied_repair_of(pm_pool *pool, const pm_vocabulary *vocabulary,
                                 const scanned_file *broken, const trial *done);

/* Whether it leaves just the fixed file's token kinds. */
bool applied_repair_is_exact(const applied_repair *self, const file_pair *pair);

#endif
