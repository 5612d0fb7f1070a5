/* Start conditions. Our scanners have none, so each trip from the initial condition back to it,
 * such as a comment or a string, becomes one pattern. */
#ifndef PM_READ_LEX_TRIPS_H
#define PM_READ_LEX_TRIPS_H

#include "read/lex/effects.h"

/* Adds the trips that this rule opens to the lexicon. Returns NULL, or why that cannot be done. */
const char *pm_lex_add_trips(pm_lex_scanner *self, uint32_t opener);

#endif
