#include "runtime/recovery/panic.h"

#include "runtime/recovery/shared/escape_route.h"
#include "runtime/recovery/shared/recovery_parser.h"

/* The highest part of the current stack that the token can follow, or PM_NO_STACK. Only failures
 * are memoised: a walk that succeeds is amortised over the frames that are then popped. */
static pm_stack find_resume_point(pm_recovery_parser *parser, pm_token_kind kind) {
    pm_stack_store *stacks = &parser->stacks;
    pm_stack end = pm_recovery_stack(parser);
    for (; end != PM_NO_STACK &&
           pm_stack_recall(stacks, end, PM_TOPIC_NO_RESUME_POINT, kind) == PM_ABSENT;
         end = pm_stack_pop(stacks, end, 1)) {
        if (pm_stack_after(stacks, end, kind) != PM_NO_STACK) {
            return end;
        }
    }
    for (pm_stack at = pm_recovery_stack(parser); at != end; at = pm_stack_pop(stacks, at, 1)) {
        if (pm_stack_top(stacks, at).depth % PM_MEMO_STRIDE == 0) {
            pm_stack_remember(stacks, at, PM_TOPIC_NO_RESUME_POINT, kind, 0);
        }
    }
    return PM_NO_STACK;
}

static void skip_token(pm_recovery_parser *parser) {
    pm_recovery_edit(parser, (pm_edit){PM_EDIT_DELETE, parser->next, 0});
}

static bool can_skip(const pm_recovery_parser *parser) {
    return parser->next < pm_recovery_last_token(parser) && !parser->memory.has_failed &&
           !parser->result->out_of_memory;
}

/* Where the textbook gives up, at end of file, the escape route completes the tree. */
static void finish_by_route(pm_recovery_parser *parser) {
    pm_stack_store *stacks = &parser->stacks;
    pm_stack stack = pm_recovery_stack(parser);
    for (uint32_t count = 1; !pm_route_find(stacks, stack); count *= 2) {
        const uint32_t depth = pm_stack_top(stacks, stack).depth;
        if (depth <= 1) {
            pm_recovery_give_up(parser);
            return;
        }
        stack = pm_stack_pop(stacks, stack, count < depth ? count : depth - 1);
    }
    pm_recovery_pop_to(parser, stack);
    while (!parser->result->out_of_memory && !parser->memory.has_failed) {
        const pm_token_kind guide = pm_route_guide(stacks, pm_recovery_stack(parser));
        if (guide == pm_machine_eof(parser->machine)) {
            return;
        }
        pm_recovery_edit(parser, (pm_edit){PM_EDIT_INSERT, parser->next, guide});
    }
}

/* As Yacc does: pops until `error` can be shifted, shifts it, and skips tokens until one fits.
 * False if no state takes `error`, or no token fits. */
static bool use_error_rule(pm_recovery_parser *parser) {
    const pm_symbol_id error = parser->machine->error_terminal;
    const pm_stack resume_point =
        error == PM_NO_SYMBOL ? PM_NO_STACK : find_resume_point(parser, (pm_token_kind)error);
    if (resume_point == PM_NO_STACK) {
        return false;
    }
    pm_recovery_pop_to(parser, resume_point);
    pm_recovery_assume(parser, (pm_token_kind)error);
    while (pm_stack_after(&parser->stacks, pm_recovery_stack(parser),
                          pm_recovery_kind(parser, parser->next)) == PM_NO_STACK) {
        if (!can_skip(parser)) {
            return false;
        }
        skip_token(parser);
    }
    return true;
}

static void panic_at_error(pm_recovery_parser *parser, void *context) {
    (void)context;
    pm_recovery_heed_yyerrok(parser);
    pm_recovery_report_expected(parser);
    if (use_error_rule(parser)) {
        return;
    }
    for (;; skip_token(parser)) {
        const pm_stack resume_point =
            find_resume_point(parser, pm_recovery_kind(parser, parser->next));
        if (resume_point != PM_NO_STACK) {
            pm_recovery_pop_to(parser, resume_point);
            return;
        }
        if (!can_skip(parser)) {
            finish_by_route(parser);
            return;
        }
    }
}

static int compare_edits(const void *one, const void *other) {
    const pm_token_index token = ((const pm_edit *)one)->token;
    const pm_token_index other_token = ((const pm_edit *)other)->token;
    return (token > other_token) - (token < other_token);
}

pm_verdict pm_recover_panic(const pm_lr_machine *machine, const pm_request *request,
                            pm_result *result) {
    const pm_verdict verdict = pm_recovery_parse(
        machine, request, result, (pm_recovery_plan){.handle = panic_at_error, .may_pop = true});
    /* A pop reaches back past earlier edits. Inserts come last, and are in order already. */
    uint32_t removals = result->edits.count;
    while (removals > 0 && result->edits.items[removals - 1].kind == PM_EDIT_INSERT) {
        removals--;
    }
    if (removals > 1) {
        qsort(result->edits.items, removals, sizeof(pm_edit), compare_edits);
    }
    return verdict;
}
