#include "runtime/recovery/cpct.h"

#include "runtime/recovery/cpct/cpct_search.h"
#include "runtime/recovery/escape.h"
#include "runtime/recovery/shared/repair_text.h"

/* The paper leaves the choice open. This takes the first of those that end soonest. */
static const pm_edit *choose(const pm_cpct_repairs *repairs) {
    const uint32_t last = repairs->cost - 1;
    const pm_edit *chosen = repairs->edits.items;
    for (uint32_t i = 1; i < repairs->count; i++) {
        const pm_edit *repair = &repairs->edits.items[(size_t)i * repairs->cost];
        if (repair[last].token < chosen[last].token) {
            chosen = repair;
        }
    }
    return chosen;
}

static void make_repair(pm_recovery_parser *parser, const pm_cpct_repairs *repairs,
                        const pm_edit *chosen) {
    pm_message message = {0};
    pm_repair_describe(&message, parser->request, chosen, repairs->cost);
    if (repairs->count > 1) {
        pm_message_add(&message, repairs->is_partial ? " (one of at least " : " (one of ");
        pm_message_add_number(&message, repairs->count);
        pm_message_add(&message, " equally good repairs)");
    }
    pm_recovery_report(parser, parser->next, parser->request->tokens->offsets[parser->next],
                       message.text);
    for (uint32_t i = 0; i < repairs->cost; i++) {
        pm_recovery_edit(parser, chosen[i]);
    }
}

static void repair_error(pm_recovery_parser *parser, void *context) {
    (void)context;
    const pm_cpct_repairs repairs = pm_cpct_search(parser);
    const pm_edit *chosen = repairs.count > 0 ? choose(&repairs) : NULL;
    if (chosen != NULL && pm_escape_stays_open(parser, chosen, repairs.cost)) {
        make_repair(parser, &repairs, chosen);
    } else {
        pm_escape_as_fallback(parser);
    }
    pm_work_free(&parser->memory, repairs.edits.items);
}

pm_verdict pm_recover_cpct(const pm_lr_machine *machine, const pm_request *request,
                           pm_result *result) {
    return pm_recovery_parse(machine, request, result, (pm_recovery_plan){.handle = repair_error});
}
