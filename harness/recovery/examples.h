/* Cases shown in full, for the report's case browser. */
#ifndef HARNESS_RECOVERY_EXAMPLES_H
#define HARNESS_RECOVERY_EXAMPLES_H

#include "harness/recovery/sheet.h"

/* Up to `count` rows, those on which the back ends disagree most coming first. */
pm_index_list examples_choose(pm_pool *pool, const score_sheet *sheet, uint32_t count);

/* `trials` and `assessments` are per candidate. */
json_t *example_to_json(pm_pool *pool, const pm_vocabulary *vocabulary, const score_sheet *sheet,
                        const sheet_row *row, const study_case *subject, const trial *trials,
                        const assessment *assessments);

#endif
