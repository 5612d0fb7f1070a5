#include "runtime/recovery/escape.h"

#include "runtime/recovery/shared/escape_route.h"
#include "runtime/recovery/shared/repair_text.h"

enum {
    TRACED_GUIDES = 24
};

/* The last token with an escape route in front of it, or PM_NO_TOKEN. That is the next one, unless
 * a resolved conflict or an `error` rule has led the parser into a dead end. */
static pm_token_index last_way_out(pm_recovery_parser *parser) {
    if (pm_route_find(&parser->stacks, pm_recovery_stack(parser))) {
        return parser->next;
    }
    if (!pm_route_find(&parser->stacks, parser->trail[parser->settled])) {
        return PM_NO_TOKEN;
    }
    pm_token_index alive = parser->settled;
    for (pm_token_index dead = parser->next; dead - alive > 1;) {
        const pm_token_index middle = alive + (dead - alive) / 2;
        if (pm_route_find(&parser->stacks, parser->trail[middle])) {
            alive = middle;
        } else {
            dead = middle;
        }
    }
    return alive;
}

static void plan_repair(pm_recovery_parser *parser, pm_token_index from, pm_edit_list *edits) {
    pm_stack_store *stacks = &parser->stacks;
    pm_stack stack = parser->trail[from];
    pm_token_index anchor = from;
    for (; anchor < parser->next; anchor++) {
        PM_WORK_PUSH(&parser->memory, edits, (pm_edit){PM_EDIT_POP, anchor, 0});
    }
    for (; anchor < pm_recovery_last_token(parser) &&
           !pm_route_has_anchor(stacks, stack, pm_recovery_kind(parser, anchor));
         anchor++) {
        PM_WORK_PUSH(&parser->memory, edits, (pm_edit){PM_EDIT_DELETE, anchor, 0});
    }
    pm_route_add_edits(stacks, stack, anchor, pm_recovery_kind(parser, anchor), edits);
}

static void add_terminal(const pm_recovery_parser *parser, pm_token_kind kind, pm_message *out) {
    pm_message_add(out, " ");
    pm_message_add(out, kind == pm_machine_eof(parser->machine)
                            ? "#"
                            : parser->request->vocabulary->names[kind]);
}

/* Shows the route and its anchors, of a long one only the beginning. */
static void trace_route(pm_recovery_parser *parser) {
    pm_stack_store *stacks = &parser->stacks;
    const uint64_t steps = stacks->steps;
    const pm_token_kind eof = pm_machine_eof(parser->machine);
    pm_stack passed[TRACED_GUIDES];
    uint32_t count = 0;
    pm_token_kind guide = 0;
    pm_message text = {0};
    pm_message_add(&text, "escape route:");
    for (pm_stack stack = pm_recovery_stack(parser); count < TRACED_GUIDES && guide != eof;
         stack = pm_stack_after(stacks, stack, guide)) {
        passed[count++] = stack;
        guide = pm_route_guide(stacks, stack);
        add_terminal(parser, guide, &text);
    }
    pm_message_add(&text, guide == eof ? "; anchors:" : " ...; anchors so far:");
    for (pm_token_kind kind = 1; kind <= eof; kind++) {
        for (uint32_t i = 0; i < count; i++) {
            if (pm_stack_after(stacks, passed[i], kind) != PM_NO_STACK) {
                add_terminal(parser, kind, &text);
                break;
            }
        }
    }
    pm_replay_trace(&parser->replay, parser->next, text.text);
    stacks->steps = steps;
}

static void escape_from_error(pm_recovery_parser *parser, void *context) {
    (void)context;
    const pm_token_index from = last_way_out(parser);
    if (from == PM_NO_TOKEN) {
        pm_recovery_report_expected(parser);
        pm_recovery_give_up(parser);
        return;
    }
    pm_edit_list edits = {0};
    plan_repair(parser, from, &edits);
    pm_message message = {0};
    pm_repair_describe(&message, parser->request, edits.items, edits.count);
    pm_recovery_report(parser, from, parser->request->tokens->offsets[parser->next], message.text);
    if (parser->request->trace != NULL) {
        trace_route(parser);
    }
    for (uint32_t i = 0; i < edits.count; i++) {
        pm_recovery_edit(parser, edits.items[i]);
    }
    pm_work_free(&parser->memory, edits.items);
}

pm_verdict pm_recover_escape(const pm_lr_machine *machine, const pm_request *request,
                             pm_result *result) {
    return pm_recovery_parse(machine, request, result,
                             (pm_recovery_plan){.handle = escape_from_error});
}

void pm_escape_as_fallback(pm_recovery_parser *parser) {
    parser->result->fallbacks++;
    escape_from_error(parser, NULL);
}

bool pm_escape_stays_open(pm_recovery_parser *parser, const pm_edit *edits, uint32_t count) {
    pm_stack_store *stacks = &parser->stacks;
    pm_token_index next = edits[0].token;
    pm_stack stack = parser->trail[next];
    for (uint32_t i = 0; i < count; i++) {
        for (; next < edits[i].token; next++) {
            stack = pm_stack_after(stacks, stack, pm_recovery_kind(parser, next));
        }
        if (edits[i].kind == PM_EDIT_INSERT) {
            stack = pm_stack_after(stacks, stack, edits[i].inserted);
        } else {
            next++;
        }
    }
    return stack != PM_NO_STACK && pm_route_find(stacks, stack);
}
