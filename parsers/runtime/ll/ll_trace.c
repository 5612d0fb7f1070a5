#include "runtime/ll/ll_trace.h"

void pm_ll_trace(const pm_request *request, pm_ll_traced_stack stack, pm_token_index next,
                 const char *verb, pm_symbol_id symbol) {
    if (request->trace == NULL) {
        return;
    }
    pm_message shown = {0};
    const uint32_t hidden =
        stack.count > PM_LL_TRACED_SYMBOLS ? stack.count - PM_LL_TRACED_SYMBOLS : 0;
    pm_message_add(&shown, hidden > 0 ? "..." : "");
    for (uint32_t i = hidden; i < stack.count; i++) {
        pm_message_add(&shown, i > 0 ? " " : "");
        pm_message_add(&shown, stack.names[stack.symbols[i]]);
    }
    pm_message action = {0};
    pm_message_add(&action, verb);
    if (symbol != PM_NO_SYMBOL) {
        pm_message_add(&action, " ");
        pm_message_add_symbol(&action, request->vocabulary, symbol);
    }
    request->trace(request->trace_context, shown.text, next, action.text);
}

pm_message pm_ll_error_action(const char *message, bool is_reported) {
    pm_message action = {0};
    pm_message_add(&action, is_reported ? "error: " : "error, not reported: ");
    pm_message_add(&action, message);
    return action;
}
