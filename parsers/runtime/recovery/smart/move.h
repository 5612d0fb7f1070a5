/* One step of a repair, as its author would think of it. */
#ifndef PM_RUNTIME_MOVE_H
#define PM_RUNTIME_MOVE_H

#include "runtime/recovery/smart/quoting.h"

typedef enum pm_move_type {
    PM_MOVE_APPEND,   /* inserts `kind` on the line of the token before `token` */
    PM_MOVE_PREPEND,  /* inserts it after the line break in front of `token` */
    PM_MOVE_COMPLETE, /* inserts the escape route, as far as where `token` fits */
    PM_MOVE_DELETE,
    PM_MOVE_REPLACE, /* `token` by `kind` */
    PM_MOVE_JOIN,    /* `token` and the next, to `kind` */
    PM_MOVE_SWAP,    /* `token` and the next */
    PM_MOVE_REQUOTE
} pm_move_type;

typedef struct pm_move {
    pm_move_type type;
    pm_token_index token;
    pm_token_kind kind;
    pm_stack stack; /* in front of it */
    uint32_t previous;
    const pm_requoting *requoting;
} pm_move;

typedef PM_WORK_LIST(pm_move) pm_move_list;

static inline bool pm_move_only_inserts(pm_move move) {
    return move.type <= PM_MOVE_COMPLETE;
}

/* The first token that the move leaves as it is. */
static inline pm_token_index pm_move_end(pm_move move) {
    if (move.type == PM_MOVE_REQUOTE) {
        return move.requoting->end;
    }
    return move.token + (pm_move_only_inserts(move) ? 0U : move.type < PM_MOVE_JOIN ? 1U : 2U);
}

void pm_move_add_edits(pm_recovery_parser *parser, pm_move move, pm_edit_list *edits);
/* How many of the moves, from the first on, repair one mistake: those that lie close together, and
 * a closing bracket that goes with an inserted opening one. */
uint32_t pm_moves_of_one_mistake(const pm_request *request, const pm_move *moves, uint32_t count);
/* Says what to type, such as `insert ";" after "b"`. Returns where the message points. */
pm_offset pm_moves_advise(pm_recovery_parser *parser, const pm_move *moves, uint32_t count,
                          pm_message *out);

#endif
