/* Which rules of a `.y` file can take part in a sentence. */
#ifndef PM_READ_YACC_USEFULNESS_H
#define PM_READ_YACC_USEFULNESS_H

#include "read/yacc/document.h"

/* `ends` comes in true for the tokens at hand, and goes out true also for each nonterminal that
 * derives a string of them. Returns the same for each rule. */
const bool *pm_yacc_find_ending(pm_pool *pool, const pm_yacc_document *document, bool *ends);

/* How many rules a sentence of the tokens at hand can use; `ends` is as above. */
uint32_t pm_yacc_count_useful(pm_pool *pool, const pm_yacc_document *document, bool *ends);

#endif
