/* One step of a traced top-down parse. */
#ifndef PM_RUNTIME_LL_TRACE_H
#define PM_RUNTIME_LL_TRACE_H

#include "runtime/common/message.h"

enum {
    PM_LL_TRACED_SYMBOLS = 12 /* of a deeper stack only the top is shown */
};

typedef struct pm_ll_traced_stack {
    const char *const *names;
    const pm_symbol_id *symbols; /* the top is the last */
    uint32_t count;
} pm_ll_traced_stack;

/* The action is the verb, and then the vocabulary's symbol unless that is PM_NO_SYMBOL. */
void pm_ll_trace(const pm_request *request, pm_ll_traced_stack stack, pm_token_index next,
                 const char *verb, pm_symbol_id symbol);

/* The action of a step that found an error. */
pm_message pm_ll_error_action(const char *message, bool is_reported);

#endif
