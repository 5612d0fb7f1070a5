/* The page that `bench --out` writes. */
#ifndef REPORTS_SPEED_SPEED_PAGE_H
#define REPORTS_SPEED_SPEED_PAGE_H

#include "reports/render/page.h"

pm_text speed_page(pm_pool *pool, const json_t *record);

/* Its sections alone. */
void speed_page_add(page *self, const json_t *record);

#endif
