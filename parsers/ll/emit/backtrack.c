/* rd-backtrack: one function for each production, which runtime/ll/rd_backtrack.h can resume.
 *
 * Branches are tried in order. One that cannot even take the next token is passed over, so a choice
 * point is left only where the grammar has an LL(1) conflict. */
#include "emit/actions.h"
#include "ll/emit/emitters.h"
#include "ll/emit/writer.h"

typedef struct backtrack_writer {
    pm_rd_writer out;
    const pm_decisions *decisions;
    uint32_t point_count; /* of the function at hand */
    uint32_t label_count;
} backtrack_writer;

static void write_node(backtrack_writer *self, const pm_expr *expr, pm_known known);

static pm_bitset first_of(const backtrack_writer *self, const pm_expr *expr) {
    return self->out.work->analysis->first[expr->id];
}

static void write_label(backtrack_writer *self, const char *name, uint32_t number) {
    pm_text_format(self->out.code, "%s_%u:;\n", name, number);
}

static void write_return_if(backtrack_writer *self, const char *condition, const char *value) {
    pm_rd_open(&self->out, "if (%s)", condition);
    pm_rd_line(&self->out, "return %s;", value);
    pm_rd_close(&self->out);
}

static void write_expected(backtrack_writer *self, const pm_expr *expr) {
    pm_rd_line(&self->out, "bt_expected(p, at, %s);",
               pm_rd_set_name(&self->out, first_of(self, expr), expr,
                              self->out.work->analysis->deletable[expr->id]));
}

static void write_symbol(backtrack_writer *self, const pm_expr *expr, pm_known known) {
    pm_rd_writer *out = &self->out;
    const char *symbol = pm_rd_constant(out, expr->symbol);
    if (pm_ll_is_call(out->work, expr)) {
        pm_rd_line(out, "return bt_call(p, at, %s, %u);", symbol, ++self->point_count);
        write_label(self, "point", self->point_count);
        return;
    }
    if (!pm_known_within(known, first_of(self, expr))) {
        write_return_if(self, pm_format(out->pool, "*at != %s", symbol),
                        pm_format(out->pool, "bt_miss(p, at, %s)", symbol));
    }
    pm_rd_line(out, "at = bt_take(p, at);");
}

/* The tokens on which a branch is tried, and those of them on which a later one is tried too. */
typedef struct trial {
    pm_bitset tokens;
    pm_bitset shared;
} trial;

static const trial *trials_of(const backtrack_writer *self, const pm_decision *decision) {
    trial *trials = PM_NEW_ARRAY(self->out.pool, trial, pm_branch_count(decision->expr));
    for (pm_branch branch = 0; branch < pm_branch_count(decision->expr); branch++) {
        trials[branch] = (trial){pm_bitset_copy(self->out.pool, decision->tokens[branch]),
                                 pm_ll_new_set(self->out.work)};
    }
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &decision->conflicts.items[i];
        for (uint32_t j = 0; j < conflict->rivals.count; j++) {
            pm_bitset_add(trials[conflict->rivals.items[j]].tokens, conflict->token);
            if (j + 1 < conflict->rivals.count) {
                pm_bitset_add(trials[conflict->rivals.items[j]].shared, conflict->token);
            }
        }
    }
    return trials;
}

/* Returns the point at which the next branch is tried, or 0 if none ever is. */
static uint32_t write_remember(backtrack_writer *self, trial branch, bool is_tested) {
    if (pm_ll_is_empty(branch.shared)) {
        return 0;
    }
    const bool is_certain = is_tested && pm_ll_is_subset(branch.tokens, branch.shared);
    if (!is_certain) {
        pm_rd_open(&self->out, "if (%s)", pm_rd_test(&self->out, branch.shared, NULL));
    }
    pm_rd_line(&self->out, "bt_remember(p, at, %u);", ++self->point_count);
    if (!is_certain) {
        pm_rd_close(&self->out);
    }
    return self->point_count;
}

static void write_retry_label(backtrack_writer *self, uint32_t point) {
    if (point != 0) {
        write_label(self, "point", point);
    }
}

static pm_ll_expr_list parts_without_marks(const pm_ll_work *work, const pm_expr *expr) {
    pm_ll_expr_list parts = pm_ll_parts(work, expr);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < parts.count; i++) {
        if (!pm_ll_is_mark(parts.items[i])) {
            parts.items[kept++] = parts.items[i];
        }
    }
    parts.count = kept;
    return parts;
}

static bool is_proper_prefix(const pm_ll_expr_list *shorter, const pm_ll_expr_list *longer) {
    if (shorter->count == 0 || shorter->count >= longer->count) {
        return false;
    }
    for (uint32_t i = 0; i < shorter->count; i++) {
        const pm_expr *one = shorter->items[i];
        const pm_expr *other = longer->items[i];
        if (one->kind == PM_EXPR_SYMBOL ? other->kind != one->kind || other->symbol != one->symbol
                                        : !pm_ll_are_alike(one, other)) {
            return false;
        }
    }
    return true;
}

/* In `"if" c S | "if" c S "else" S`, the first alternative must not end before a greedy "else". */
static void write_greedy_guard(backtrack_writer *self, const pm_ll_expr_list *alternatives,
                               uint32_t count, pm_branch branch) {
    const pm_ll_work *work = self->out.work;
    const pm_bitset taken = pm_ll_new_set(work);
    for (pm_branch other = 0; other < count; other++) {
        if (is_proper_prefix(&alternatives[branch], &alternatives[other])) {
            pm_bitset_unite(taken,
                            first_of(self, alternatives[other].items[alternatives[branch].count]));
        }
    }
    pm_bitset_intersect(taken, work->analysis->greedy);
    if (!pm_ll_is_empty(taken)) {
        write_return_if(self, pm_rd_test(&self->out, taken, NULL), "bt_fail(p, at)");
    }
}

/* The deletable alternative takes wrong tokens too, so that what follows says what it expects. */
static const char *test_of_empty(backtrack_writer *self, const pm_decision *choice,
                                 const trial *trials) {
    const pm_bitset others = pm_bitset_copy(self->out.pool, first_of(self, choice->expr));
    pm_bitset_subtract(others, trials[choice->empty].tokens);
    return pm_rd_test_not(&self->out, others, NULL);
}

static void write_choice(backtrack_writer *self, const pm_expr *expr) {
    pm_rd_writer *out = &self->out;
    const pm_decision *choice = self->decisions->of[expr->id];
    const trial *trials = trials_of(self, choice);
    const uint32_t count = expr->children.count;
    const uint32_t done = ++self->label_count;
    pm_ll_expr_list *parts = PM_NEW_ARRAY(out->pool, pm_ll_expr_list, count);
    for (pm_branch branch = 0; branch < count; branch++) {
        parts[branch] = parts_without_marks(out->work, expr->children.items[branch]);
    }
    if (choice->empty != PM_NO_BRANCH) {
        write_expected(self, expr);
    }
    for (pm_branch branch = 0; branch < count; branch++) {
        const pm_expr *alternative = expr->children.items[branch];
        const bool is_empty = branch == choice->empty;
        pm_rd_open(out, "if (%s)",
                   is_empty ? test_of_empty(self, choice, trials)
                            : pm_rd_test(out, trials[branch].tokens, alternative));
        const uint32_t retry = write_remember(self, trials[branch], !is_empty);
        write_node(self, alternative, is_empty ? PM_NOTHING_KNOWN : trials[branch].tokens);
        if (choice->conflicts.count > 0) {
            write_greedy_guard(self, parts, count, branch);
        }
        pm_rd_line(out, "goto chosen_%u;", done);
        pm_rd_close(out);
        write_retry_label(self, retry);
    }
    if (choice->empty == PM_NO_BRANCH) {
        write_expected(self, expr);
    }
    pm_rd_line(out, "return bt_fail(p, at);");
    write_label(self, "chosen", done);
}

static void write_bracket(backtrack_writer *self, const pm_expr *expr) {
    pm_rd_writer *out = &self->out;
    const pm_expr *body = expr->children.items[0];
    const bool is_loop = expr->kind == PM_EXPR_ITERATION;
    const bool may_stall = is_loop && out->work->analysis->deletable[body->id];
    const trial enter = trials_of(self, self->decisions->of[expr->id])[PM_ENTER];
    pm_bitset_intersect(enter.tokens, first_of(self, expr));
    pm_bitset_intersect(enter.shared, first_of(self, expr));
    pm_rd_open(out, "%s (%s)", is_loop ? "while" : "if", pm_rd_test(out, enter.tokens, expr));
    const uint32_t retry = write_remember(self, enter, true);
    if (may_stall) {
        write_return_if(self, "!bt_begin_round(p, at)", "bt_fail(p, at)");
    }
    write_node(self, body, enter.tokens);
    if (may_stall) {
        write_return_if(self, "!bt_end_round(p, at)", "bt_fail(p, at)");
    }
    if (!is_loop) {
        pm_rd_reopen(out, "else");
        write_expected(self, expr);
    }
    pm_rd_close(out);
    if (is_loop) {
        write_expected(self, expr);
    }
    write_retry_label(self, retry);
}

static void write_node(backtrack_writer *self, const pm_expr *expr, pm_known known) {
    if (expr->kind == PM_EXPR_SYMBOL) {
        write_symbol(self, expr, known);
    } else if (expr->kind == PM_EXPR_CHOICE) {
        write_choice(self, expr);
    } else if (expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION) {
        write_bracket(self, expr);
    }
    for (uint32_t i = 0; expr->kind == PM_EXPR_SEQUENCE && i < expr->children.count; i++) {
        write_node(self, expr->children.items[i], known);
        if (!pm_ll_is_mark(expr->children.items[i])) {
            known = PM_NOTHING_KNOWN;
        }
    }
    if (self->out.generator->options.actions && pm_actions_care_for(expr)) {
        pm_rd_line(&self->out, "bt_add_event(p, at, BT_PASS, %u);", expr->id);
    }
}

static void write_production(backtrack_writer *self, pm_symbol_id production, pm_text *code) {
    pm_rd_writer *out = &self->out;
    pm_text body = pm_text_new(out->pool);
    self->point_count = self->label_count = 0;
    out->code = &body;
    out->indent = 1;
    write_node(self, pm_ll_body(out->work, production), PM_NOTHING_KNOWN);

    out->code = code;
    out->indent = 0;
    pm_text_add(code, "\n");
    pm_rd_comment_production(out, production);
    pm_rd_open(out, "static bt_point %s(bt_parser *p, pm_ll_cursor at, bt_point from)",
               pm_rd_function_name(out, production));
    if (self->point_count == 0) {
        pm_rd_line(out, "(void)from;");
    } else {
        pm_rd_line(out, "switch (from) {");
        for (uint32_t point = 1; point <= self->point_count; point++) {
            pm_rd_line(out, "case %u: goto point_%u;", point, point);
        }
        pm_rd_line(out, "}");
    }
    pm_text_add(code, body.data);
    pm_rd_line(out, "return bt_return(p, at);");
    pm_rd_close(out);
}

void pm_ll_emit_rd_backtrack(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    (void)self;
    const pm_grammar *grammar = generator->grammar;
    backtrack_writer writer = {.out = pm_rd_writer_new(generator, pm_ll_work_of(generator))};
    writer.decisions = pm_ll_decisions(writer.out.work);
    pm_text functions = pm_text_new(generator->pool);
    pm_text names = pm_text_new(generator->pool);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const bool is_reached = pm_bitset_has(generator->analysis->reachable, id);
        if (is_reached) {
            write_production(&writer, id, &functions);
        }
        pm_c_add_line(&names, 1, "%s,", is_reached ? pm_rd_function_name(&writer.out, id) : "NULL");
    }
    const char *scannable =
        pm_rd_set_name(&writer.out, generator->analysis->scannable, NULL, false);
    if (generator->options.actions) {
        pm_emit_top_down_actions(generator, out);
    }
    pm_text_format(
        out,
        "#include \"runtime/ll/rd_backtrack.h\"\n\n%s%s\n"
        "static bt_function *const bt_functions[] = {\n%s};\n\n"
        "static pm_verdict parse_tokens(const pm_request *request, pm_result *result) {\n"
        "    static const bt_program program = {bt_functions, %s, %s, %d, %d};\n"
        "    return bt_run(&program, request, result);\n"
        "}\n\n"
        "#define PM_TABLE_BYTES (%zu + sizeof bt_functions)\n",
        writer.out.definitions.data, functions.data, names.data,
        generator->constants[grammar->start], scannable, PM_MAX_BACKTRACK_STEPS,
        PM_MAX_BACKTRACK_STEPS_PER_TOKEN, pm_rd_hot_set_bytes(&writer.out));
}
