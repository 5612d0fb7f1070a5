/* The lecture's parse loop over any pm_lr_machine, kept apart from the runtime's own. */
#ifndef TESTS_SUPPORT_LR_WALK_H
#define TESTS_SUPPORT_LR_WALK_H

#include "runtime/lr/lr_machine.h"
#include "support/text.h"

typedef struct lr_walk {
    pm_token_index first_error; /* PM_NO_TOKEN if the input is accepted */
    const char *steps;          /* `s1 r3 s2 sr4 acc`, the shifts of nonterminals included */
    const char *derivation;     /* `. r3 . r4`: a dot for each token, whatever the layout */
} lr_walk;

/* Fails the test if the machine stops shifting. */
lr_walk lr_walk_tokens(pm_pool *pool, const pm_lr_machine *machine, const pm_tokens *tokens);

#endif
