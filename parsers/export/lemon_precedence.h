/* Making Lemon settle conflicts as Yacc does. */
#ifndef PM_EXPORT_LEMON_PRECEDENCE_H
#define PM_EXPORT_LEMON_PRECEDENCE_H

#include "emit/generator.h"

/* Per bottom-up rule, whether Lemon must get it without its precedence. Where that is not enough,
 * adds a difference. */
const bool *pm_lemon_drop_precedences(pm_generator *generator, pm_string_list *differences);

#endif
