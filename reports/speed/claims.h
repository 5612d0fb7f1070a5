/* What compiler courses teach about these strategies, held against a benchmark. */
#ifndef REPORTS_SPEED_CLAIMS_H
#define REPORTS_SPEED_CLAIMS_H

#include "reports/render/page.h"

/* The back ends that the claims are about, with repeats. */
pm_string_list claims_backends(pm_pool *pool);

/* A row for each claim that the benchmark can speak to. */
table *claims_table(pm_pool *pool, const json_t *bench);
json_t *claims_to_json(pm_pool *pool, const json_t *bench);

/* Adds nothing if the benchmark can speak to no claim. */
void claims_add(page *self, const json_t *bench);

#endif
