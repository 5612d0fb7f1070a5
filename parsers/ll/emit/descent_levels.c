/* What a production's function needs where it has levels, continuations or predictions. */
#include "ll/emit/descent.h"
#include "ll/level_decisions.h"

#include <assert.h>

const char *pm_descent_by_level(const pm_descent *self, pm_symbol_id production,
                                const char *const *values) {
    const uint32_t count = pm_ll_level_count(self->out.work, production);
    pm_text text = pm_text_new(self->out.pool);
    for (pm_ll_level level = 1; level < count; level++) {
        if (strcmp(values[level - 1], values[level]) != 0) {
            pm_text_format(&text, "level < %u ? %s : ", level, values[level - 1]);
        }
    }
    pm_text_add(&text, values[count - 1]);
    return text.data;
}

const char *pm_descent_state(const pm_descent *self, const pm_expr *expr) {
    return pm_format(self->out.pool, "%u%s", self->network->states[expr->id],
                     pm_ll_level_count(self->out.work, expr->production) > 1 ? " + level" : "");
}

const char *pm_descent_label(const pm_descent *self, pm_symbol_id continuation) {
    const pm_symbol_id corner = self->out.work->routines[continuation].corner;
    return pm_format(self->out.pool, "after_%s", pm_rd_constant(&self->out, corner) + 2);
}

static const char *level_argument(const pm_descent *self, const pm_expr *call) {
    const pm_ll_work *work = self->out.work;
    if (pm_ll_level_count(work, call->symbol) == 1) {
        return "";
    }
    const uint32_t count = pm_ll_level_count(work, call->production);
    const char **values = PM_NEW_ARRAY(self->out.pool, const char *, count);
    bool is_passed_on = count > 1;
    for (pm_ll_level level = 0; level < count; level++) {
        values[level] = pm_format(self->out.pool, "%u", pm_ll_callee_level(work, call, level));
        is_passed_on &= pm_ll_callee_level(work, call, level) == level;
    }
    return pm_format(self->out.pool, ", %s",
                     is_passed_on ? "level" : pm_descent_by_level(self, call->production, values));
}

void pm_descent_write_call(pm_descent *self, const pm_expr *call, const char *arguments) {
    pm_rd_writer *out = &self->out;
    if (pm_ll_is_continuation(out->work, call->symbol)) {
        pm_rd_line(out, "goto %s;", pm_descent_label(self, call->symbol));
        return;
    }
    const char *room =
        self->network != NULL && pm_bitset_has(self->network->predicting, call->symbol)
            ? pm_format(out->pool, "rd_descend(p, room, %s)", pm_descent_state(self, call))
            : "room - 1";
    pm_rd_line(out, "at = %s(p, at, %s%s%s);", pm_descent_call(self, call->symbol), room, arguments,
               level_argument(self, call));
}

/* A callee that ends in a loop never returns in front of a token on which that always goes on. */
static void drop_taken_by_callee(const pm_descent *self, const pm_expr *call, pm_ll_level level,
                                 pm_bitset tokens) {
    const pm_ll_work *work = self->out.work;
    const pm_expr *last = pm_ll_body(work, call->symbol);
    while (last->kind == PM_EXPR_SEQUENCE && last->children.count > 0) {
        last = last->children.items[last->children.count - 1];
    }
    if (last->kind == PM_EXPR_ITERATION) {
        const pm_decision *loop = self->decisions->of[last->id];
        const pm_ll_level own = pm_ll_callee_level(work, call, level);
        const pm_bitset taken =
            pm_bitset_copy(self->out.pool, pm_decision_selecting(loop, own, PM_ENTER));
        pm_bitset_subtract(taken, pm_decision_selecting(loop, own, PM_SKIP));
        pm_bitset_subtract(tokens, taken);
    }
}

void pm_descent_write_refusal(pm_descent *self, const pm_expr *part, const pm_expr *before) {
    pm_rd_writer *out = &self->out;
    const pm_ll_note note = pm_ll_note_of(out->work, part);
    assert(note.is_implied || note.refused != NULL);
    const uint32_t count = pm_ll_level_count(out->work, part->production);
    const char **tests = PM_NEW_ARRAY(out->pool, const char *, count);
    bool can_fail = false;
    for (pm_ll_level level = 0; level < count && !note.is_implied; level++) {
        const pm_bitset tokens = pm_bitset_copy(out->pool, note.refused[level]);
        if (before != NULL && pm_ll_is_call(out->work, before)) {
            drop_taken_by_callee(self, before, level, tokens);
        }
        tests[level] = pm_ll_is_empty(tokens) ? "false" : pm_rd_test(out, tokens, NULL);
        can_fail |= !pm_ll_is_empty(tokens);
    }
    if (can_fail) {
        pm_rd_open(out, "if (%s)", pm_descent_by_level(self, part->production, tests));
        pm_rd_line(out, "at = rd_error(p, at, %s);", pm_rd_unexpected_message(out, part));
        pm_rd_close(out);
    }
}
