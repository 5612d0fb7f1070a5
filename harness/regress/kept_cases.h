/* The cases of a recovery study, as a baseline keeps them. */
#ifndef HARNESS_REGRESS_KEPT_CASES_H
#define HARNESS_REGRESS_KEPT_CASES_H

#include "harness/recovery/sheet.h"

/* Appends the files that hold the sheet's cases. */
void kept_cases_save(pm_pool *pool, const session *run, const case_set *cases,
                     const score_sheet *sheet, pm_file_list *files);

/* NULL after printing why. */
const case_set *kept_cases_load(pm_pool *pool, const session *run, pm_file_list files);

#endif
