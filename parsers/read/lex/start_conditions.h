/* Start conditions. Our scanners have none, so each region of text from leaving the initial
 * condition to returning to it, such as a comment or a string, becomes one pattern. */
#ifndef PM_READ_LEX_START_CONDITIONS_H
#define PM_READ_LEX_START_CONDITIONS_H

#include "read/lex/effects.h"

/* Adds the regions that this rule opens to the lexicon. Returns NULL, or why that cannot be done.
 */
const char *pm_lex_add_regions(pm_lex_scanner *self, uint32_t opener);

#endif
