/* From the forest to the tree of the chosen readings. */
#ifndef PM_RUNTIME_GLR_TREE_H
#define PM_RUNTIME_GLR_TREE_H

#include "runtime/glr/glr_forest.h"

/* Hears the actions of the chosen reading in their order: a rule, or 0 for a shift. */
typedef struct pm_glr_listener {
    void (*hear)(void *context, pm_rule_id rule);
    void *context;
} pm_glr_listener;

/* Replaces the flat tree by the tree of `root`, and tells the request of the ambiguities in it. The
 * listener, which may be NULL, hears nothing of what a single stack has read. */
void pm_forest_finish(pm_forest *forest, pm_phrase_id root, const pm_request *request,
                      const pm_glr_listener *listener);

#endif
