/* rd-sync: the plain parser, with a check at each synchronisation point. */
#include "ll/descent_plan.h"
#include "ll/emit/descent.h"
#include "ll/emit/emitters.h"
#include "ll/sync_points.h"

typedef struct sync_writing {
    const pm_sync_plan *plan;
    pm_interner *defined; /* the points that have their constant, by address */
} sync_writing;

static const sync_writing *writing_of(const pm_descent *self) {
    return self->plan;
}

static const pm_sync_point *point_at(const pm_descent *self, const pm_expr *expr) {
    return writing_of(self)->plan->at[expr->id];
}

static const char *message_at(pm_descent *self, const pm_sync_point *point) {
    if (point->kind == PM_SYNC_RESTART) {
        return "\"end of file expected\"";
    }
    const pm_expr *next = self->out.work->successors[point->expr->id];
    return pm_rd_error_message(&self->out,
                               point->kind == PM_SYNC_MARK && next != NULL ? next : point->expr);
}

/* The address of the point's constant, which is defined on first use. */
static const char *address_of(pm_descent *self, const pm_sync_point *point) {
    pm_rd_writer *out = &self->out;
    const sync_writing *writing = writing_of(self);
    const uint32_t count = writing->defined->keys.count;
    const uint32_t id = pm_interner_add(writing->defined, &point, sizeof point);
    if (count == 0) {
        pm_c_add_array(&out->definitions, "uint8_t", "token_roles", writing->plan->roles,
                       out->work->grammar->terminal_count);
    }
    if (id == count) {
        const char *expected = pm_rd_set_name(out, point->expected, NULL, false);
        const char *anchors = pm_rd_set_name(out, point->anchors, NULL, false);
        const char *terminators = pm_rd_set_name(out, point->terminators, NULL, false);
        pm_c_add_comment(
            &out->definitions, 0,
            pm_format(out->pool, "%s: %s",
                      pm_ll_name(out->work, pm_ll_owner(out->work, point->expr->production)),
                      pm_sync_point_describe(out->work, point)));
        pm_text_format(&out->definitions,
                       "static const pm_rd_sync_point sync_point_%u = {\n"
                       "    %s, %s, %s, token_roles,\n    %s};\n",
                       id, expected, anchors, terminators, message_at(self, point));
    }
    return pm_format(out->pool, "&sync_point_%u", id);
}

static void write_synchronise(pm_descent *self, const pm_sync_point *point) {
    pm_rd_line(&self->out, "at = rd_synchronise(p, at, %s);", address_of(self, point));
}

static bool write_guard(pm_descent *self, const pm_expr *expr, pm_known known) {
    const pm_sync_point *point = point_at(self, expr);
    if (point == NULL || (point->kind != PM_SYNC_MARK && point->kind != PM_SYNC_OPTION) ||
        pm_known_within(known, point->expected)) {
        return false;
    }
    pm_rd_open(&self->out, "if (%s)", pm_rd_test_not(&self->out, point->expected, NULL));
    write_synchronise(self, point);
    pm_rd_close(&self->out);
    return true;
}

static bool write_terminal(pm_descent *self, const pm_expr *terminal) {
    const pm_sync_point *point = point_at(self, terminal);
    if (point != NULL) {
        pm_rd_line(&self->out, "at = rd_expect_weak(p, at, %s, %s);",
                   pm_rd_constant(&self->out, terminal->symbol), address_of(self, point));
    }
    return point != NULL;
}

static const pm_expr *separator_of(const pm_descent *self, const pm_expr *loop) {
    return pm_ll_parts(self->out.work, loop->children.items[0]).items[0];
}

static bool guards_loop(const pm_descent *self, const pm_expr *loop, const pm_expr **separator) {
    const pm_sync_point *point = point_at(self, loop);
    if (point != NULL && point->kind == PM_SYNC_SEPARATOR) {
        *separator = separator_of(self, loop);
    }
    return point != NULL;
}

/* The round goes on with the separator or without it; either way a token gets read. */
static void write_separator_recovery(pm_descent *self, const pm_expr *loop) {
    pm_rd_writer *out = &self->out;
    const pm_analysis *analysis = out->work->analysis;
    const pm_expr *separator = separator_of(self, loop);
    const pm_bitset starters = pm_bitset_copy(out->pool, analysis->follow[separator->id]);
    pm_bitset_subtract(starters, analysis->follow[loop->id]);
    pm_descent_enter(self, "if", loop);
    pm_descent_write(self, separator, analysis->first[loop->id]);
    pm_rd_reopen(out, "else if (%s)", pm_rd_test(out, starters, NULL));
    pm_rd_line(out, "at = pm_rd_assume(p, at, %s);",
               pm_rd_constant(out, pm_bitset_next(analysis->first[loop->id], 0)));
    pm_rd_reopen(out, "else");
    pm_rd_line(out, "break;");
    pm_rd_close(out);
}

static void write_loop_exit(pm_descent *self, const pm_expr *loop) {
    pm_rd_writer *out = &self->out;
    const pm_sync_point *point = point_at(self, loop);
    const pm_bitset exits = pm_bitset_copy(out->pool, out->work->analysis->follow[loop->id]);
    pm_bitset_unite(exits, pm_descent_refused_starters(self, loop));
    if (point->kind == PM_SYNC_LOOP) {
        pm_bitset_add(exits, pm_grammar_eof(out->work->grammar));
    }
    pm_rd_reopen(out, "else if (%s)", pm_rd_test(out, exits, NULL));
    pm_rd_line(out, "break;");
    pm_rd_reopen(out, "else");
    write_synchronise(self, point);
    if (point->kind == PM_SYNC_SEPARATOR) {
        write_separator_recovery(self, loop);
    }
}

static void write_restart(pm_descent *self, const char *call) {
    const pm_sync_point *point = writing_of(self)->plan->restart;
    if (point != NULL) {
        pm_rd_open(&self->out, "while (*at != PM_EOF)");
        pm_rd_line(&self->out, "at = rd_restart(p, at, %s);", address_of(self, point));
        pm_rd_line(&self->out, "%s", call);
        pm_rd_close(&self->out);
    }
}

void pm_ll_emit_rd_sync(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    static const pm_descent_style style = {.header = "rd_sync.h",
                                           .recovers = true,
                                           .parameter = "",
                                           .root_argument = "",
                                           .write_guard = write_guard,
                                           .write_terminal = write_terminal,
                                           .guards_loop = guards_loop,
                                           .write_loop_exit = write_loop_exit,
                                           .write_restart = write_restart};
    (void)self;
    pm_interner defined = {.pool = generator->pool};
    const sync_writing writing = {pm_ll_sync_plan(pm_descent_plan_of(generator)->work), &defined};
    pm_descent_emit(generator, &style, &writing, out);
}
