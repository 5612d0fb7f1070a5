/* Notations that are not read, but known well enough to say what to do with them. */
#ifndef PM_READ_FOREIGN_H
#define PM_READ_FOREIGN_H

#include "text/diagnostics.h"

typedef struct pm_foreign_notation {
    const char *name;       /* with its article */
    const char *extensions; /* each followed by a space */
    bool (*has_marks)(const char *text);
    const char *remedy;
    const char *caution; /* what the remedy changes, or NULL */
} pm_foreign_notation;

/* NULL if there is no sign of one. The signs in a text are weak: ask only after reading failed. */
const pm_foreign_notation *pm_foreign_notation_of_path(const char *path);
const pm_foreign_notation *pm_foreign_notation_of_text(const char *text);

void pm_diagnose_foreign(pm_diagnostics *diagnostics, const pm_source *source,
                         const pm_foreign_notation *notation);

#endif
