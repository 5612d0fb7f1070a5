/* The escape route of a stack: tokens that take the table from there to acceptance. */
#ifndef PM_RUNTIME_ESCAPE_ROUTE_H
#define PM_RUNTIME_ESCAPE_ROUTE_H

#include "runtime/recovery/shared/stack_store.h"

/* Looks for the route, unless that has been done. A table without conflicts or `error` rules has
 * one for every stack, and it is a shortest completion. */
bool pm_route_find(pm_stack_store *stacks, pm_stack stack);

/* The rest need a stack whose route was found, or one that lies on such a route. */

/* The route's first token; end of file where it ends. */
pm_token_kind pm_route_guide(const pm_stack_store *stacks, pm_stack stack);
/* Whether the token can follow somewhere along the route. */
bool pm_route_has_anchor(pm_stack_store *stacks, pm_stack stack, pm_token_kind kind);

/* Adds insertions in front of `token`: the route, up to where `kind`, an anchor, can follow. */
void pm_route_add_edits(pm_stack_store *stacks, pm_stack stack, pm_token_index token,
                        pm_token_kind kind, pm_edit_list *edits);

#endif
