/* An LR back end as C: its tables, and the names by which runtime/lr/lr_parser.h finds them. */
#ifndef PM_LR_EMIT_H
#define PM_LR_EMIT_H

#include "emit/generator.h"
#include "lr/table.h"

/* `recovery` is the X of recovery/X.h and pm_recover_X. */
void pm_lr_emit(pm_generator *generator, const pm_lr_table *table, const char *recovery,
                pm_text *out);

/* A constant struct with these members, behind the arrays that it points to. */
void pm_lr_emit_struct(pm_pool *scratch, const char *type, const char *name,
                       pm_lr_member_list members, pm_text *out);

#endif
