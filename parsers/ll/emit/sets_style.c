/* rd-sets: recovery sets, and a check in front of each choice, option and iteration. */
#include "ll/descent_plan.h"
#include "ll/emit/descent.h"
#include "ll/emit/emitters.h"

/* The plan holds, per node, the First of every part that its production has after it. */
static pm_bitset later_than(const pm_descent *self, const pm_expr *expr) {
    return ((const pm_bitset *)self->plan)[expr->id];
}

static const pm_bitset *find_later_tokens(const pm_ll_work *work) {
    const pm_grammar *grammar = work->grammar;
    const pm_bitset *later =
        pm_bitset_new_array(work->pool, grammar->exprs.count, grammar->terminal_count);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        for (uint32_t i = expr->children.count; i-- > 0;) {
            const pm_expr_id child = expr->children.items[i]->id;
            const pm_expr *next = work->successors[child];
            pm_bitset_unite(later[child], later[next != NULL ? next->id : id]);
            if (next != NULL || expr->kind == PM_EXPR_ITERATION) {
                pm_bitset_unite(later[child], work->analysis->first[next != NULL ? next->id : id]);
            }
        }
    }
    return later;
}

static const char *arguments(pm_descent *self, const pm_expr *symbol) {
    const pm_bitset later = later_than(self, symbol);
    const bool is_call = pm_ll_is_call(self->out.work, symbol);
    if (is_call && pm_ll_is_empty(later)) {
        return ", sux";
    }
    return pm_format(self->out.pool, is_call ? ", rd_with(p, sux, %s)" : ", %s, sux",
                     pm_rd_set_name(&self->out, later, NULL, is_call));
}

static void write_recovery(pm_descent *self, const pm_expr *expr) {
    pm_rd_writer *out = &self->out;
    const pm_bitset anchors = pm_bitset_copy(out->pool, later_than(self, expr));
    pm_bitset_unite(anchors, out->work->analysis->first[expr->id]);
    pm_rd_line(out, "at = rd_recover(p, at, %s, sux, %s);",
               pm_rd_set_name(out, anchors, NULL, false), pm_rd_error_message(out, expr));
}

/* Checking early lets the parser resume with one of the branches. */
static bool write_guard(pm_descent *self, const pm_expr *expr, pm_known known) {
    if (expr->kind != PM_EXPR_CHOICE && expr->kind != PM_EXPR_OPTION) {
        return false;
    }
    pm_rd_writer *out = &self->out;
    const pm_analysis *analysis = out->work->analysis;
    const pm_bitset expected = pm_bitset_copy(out->pool, analysis->first[expr->id]);
    const bool can_end =
        analysis->deletable[expr->id] && pm_ll_add_local_follow(out->work, expr, expected);
    if (pm_known_within(known, expected)) {
        return false;
    }
    pm_rd_open(out, "if (%s%s)", pm_rd_test_not(out, expected, expr),
               can_end ? " && !rd_among(p, sux, *at)" : "");
    write_recovery(self, expr);
    pm_rd_close(out);
    return true;
}

static bool guards_loop(const pm_descent *self, const pm_expr *loop, const pm_expr **separator) {
    (void)self;
    (void)loop;
    (void)separator;
    return true;
}

static void write_loop_exit(pm_descent *self, const pm_expr *loop) {
    pm_rd_writer *out = &self->out;
    const pm_bitset later = pm_bitset_copy(out->pool, later_than(self, loop));
    pm_bitset_unite(later, pm_descent_refused_starters(self, loop));
    if (pm_ll_is_empty(later)) {
        pm_rd_reopen(out, "else if (rd_among(p, sux, *at))");
    } else {
        pm_rd_reopen(out, "else if (%s || rd_among(p, sux, *at))", pm_rd_test(out, later, NULL));
    }
    pm_rd_line(out, "break;");
    pm_rd_reopen(out, "else");
    write_recovery(self, loop);
}

void pm_ll_emit_rd_sets(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    static const pm_descent_style style = {.header = "rd_sets.h",
                                           .recovers = true,
                                           .parameter = ", pm_rd_successors sux",
                                           .root_argument = ", rd_end_of_file(p)",
                                           .arguments = arguments,
                                           .write_guard = write_guard,
                                           .guards_loop = guards_loop,
                                           .write_loop_exit = write_loop_exit,
                                           .guards_choices = true};
    (void)self;
    pm_descent_emit(generator, &style, find_later_tokens(pm_descent_plan_of(generator)->work), out);
}
