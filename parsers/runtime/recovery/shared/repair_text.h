/* Putting a repair into words. A repair is a list of edits in reading order. */
#ifndef PM_RUNTIME_REPAIR_TEXT_H
#define PM_RUNTIME_REPAIR_TEXT_H

#include "runtime/common/message.h"

/* `"a b"`: what a run deletes, or what it inserts. Adds nothing if it has no such edit. */
void pm_repair_add_deleted(pm_message *out, const pm_request *request, const pm_edit *run,
                           uint32_t length);
void pm_repair_add_inserted(pm_message *out, const pm_request *request, const pm_edit *run,
                            uint32_t length);
uint32_t pm_repair_count_inserts(const pm_edit *edits, uint32_t count);

/* `"x y" inserted`, `"a b c" deleted` or `"a" replaced by "x y"`, for each run. */
void pm_repair_describe(pm_message *out, const pm_request *request, const pm_edit *edits,
                        uint32_t count);

#endif
