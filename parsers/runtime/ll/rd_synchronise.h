/* Skipping to the anchors of a synchronisation point. */
#ifndef PM_RUNTIME_RD_SYNCHRONISE_H
#define PM_RUNTIME_RD_SYNCHRONISE_H

#include "runtime/ll/rd_recovery.h"

/* A bracket that is opened in skipped text is closed there too, and so is no anchor. */
typedef enum pm_rd_role {
    PM_RD_OTHER,
    PM_RD_OPENER, /* ( and [ hide closers and commas */
    PM_RD_CLOSER,
    PM_RD_OPENING_BRACE, /* hides everything */
    PM_RD_CLOSING_BRACE,
    PM_RD_COMMA
} pm_rd_role;

typedef struct pm_rd_sync_point {
    const uint64_t *expected;
    const uint64_t *anchors;     /* skipping stops in front of these, and end of file is one */
    const uint64_t *terminators; /* it stops behind these if an expected token is next */
    const uint8_t *roles;        /* per terminal, its pm_rd_role */
    const char *message;
} pm_rd_sync_point;

/* Reports an error. Unless the token is expected or an anchor, skips it and more. */
pm_ll_cursor pm_rd_synchronise(pm_rd_parser *self, pm_ll_cursor at, const pm_rd_sync_point *point);

#endif
