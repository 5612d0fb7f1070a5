/* Writing the report from the store, as `report` and `nightly` do. */
#ifndef HARNESS_STORE_PUBLISHING_H
#define HARNESS_STORE_PUBLISHING_H

#include "harness/store/stores.h"
#include "harness/system/exit_status.h"

/* Prints the verdict. `night_name` is NULL for the latest results. With `is_judging`, the status is
 * that of the runs; otherwise it says only whether the report was written. */
exit_status publish_report(pm_pool *pool, const char *store_folder, const char *night_name,
                           const char *out, bool as_json, bool is_judging);

#endif
