/* The errors of a broken file, found as its author would find them: parse, repair what the parser
 * stopped at with the fewest of the fix's changes, and parse again. So a change that repairs no
 * syntax error is no error, and each error is known to show at one token, however far from its
 * place. */
#ifndef HARNESS_RECOVERY_TRUTH_H
#define HARNESS_RECOVERY_TRUTH_H

#include "corpus/plant/mistake.h"

/* One stop of the parser. Indices are the broken file's. */
typedef struct symptom {
    pm_token_index noticed;
    pm_token_index place_first; /* the tokens that a message may point at and be right */
    pm_token_index place_last;
    uint32_t error;
} symptom;

typedef struct ground_truth {
    PM_VECTOR(symptom) symptoms; /* in the order noticed */
    /* An error has one symptom, or two if both brackets of a pair are missing or extra. */
    PM_VECTOR(mistake_kind) errors;
    uint32_t unrelated_changes;
} ground_truth;

/* The pair's fixed file is valid, and its changes are consistent. False if a parse reached a limit.
 */
bool truth_establish(pm_pool *pool, const judge *referee, const file_pair *pair,
                     ground_truth *truth);

#endif
