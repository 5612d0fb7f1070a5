/* The characters that have a Unicode property, by the names that ANTLR takes in \p{...}. */
#ifndef PM_READ_ANTLR_UNICODE_H
#define PM_READ_ANTLR_UNICODE_H

#include "grammar/lexicon.h"
#include "support/files.h"

extern const pm_embedded_files pm_unicode_files;

/* False if the build found no Unicode Character Database. */
bool pm_unicode_is_available(void);

/* A general category, script or binary property (`Lu`, `Greek`, `ID_Start`), a block (`InThai`), or
 * `Property=Value`. Case, spaces, hyphens and underscores do not matter. False if it is unknown. */
bool pm_unicode_property(pm_pool *pool, const char *name, pm_char_set *set);

#endif
