/* The case browser: one broken file at a time, with each back end's messages and repair. */
#ifndef REPORTS_RECOVERY_RECOVERY_BROWSER_H
#define REPORTS_RECOVERY_RECOVERY_BROWSER_H

#include "reports/render/page.h"

/* Takes a recovery record's "examples". */
void recovery_browser_add(page *self, const json_t *examples);

#endif
