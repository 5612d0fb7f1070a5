/* The statements of a production's function. No token is tested twice where that can be helped. */
#include "emit/actions.h"
#include "ll/emit/descent.h"
#include "ll/level_decisions.h"

enum {
    MOST_CHAINED_ALTERNATIVES = 4, /* with more, a choice becomes a switch */
    MOST_ITEM_PARTS = 6            /* of the item in `item {separator item}` */
};

static const pm_decision *decision_at(const pm_descent *self, const pm_expr *expr) {
    return self->decisions->of[expr->id];
}

static pm_bitset first_of(const pm_descent *self, const pm_expr *expr) {
    return self->out.work->analysis->first[expr->id];
}

static const char *arguments_for(pm_descent *self, const pm_expr *symbol) {
    return self->style->arguments != NULL ? self->style->arguments(self, symbol) : "";
}

/* `loop` is the iteration right in front of the terminal, whose items the message names too. */
static void write_terminal(pm_descent *self, const pm_expr *terminal, pm_known known,
                           const pm_expr *loop) {
    pm_rd_writer *out = &self->out;
    const char *token = pm_rd_constant(out, terminal->symbol);
    if (pm_known_within(known, first_of(self, terminal))) {
        pm_rd_line(out, "at = rd_take(p, at);");
    } else if (self->style->write_terminal != NULL && self->style->write_terminal(self, terminal)) {
        return;
    } else if (loop != NULL) {
        pm_rd_line(out, "at = rd_expect_saying(p, at, %s%s, %s);", token,
                   arguments_for(self, terminal), pm_rd_error_message(out, loop));
    } else {
        pm_rd_line(out, "at = rd_expect(p, at, %s%s);", token, arguments_for(self, terminal));
    }
}

/* ---- Choices ---- */

/* The tokens for which the alternative has an arm of its own; NULL words if there are none. */
static pm_known arm_tokens(const pm_descent *self, const pm_decision *choice, pm_branch branch) {
    const pm_bitset tokens = pm_bitset_copy(self->out.pool, choice->tokens[branch]);
    pm_bitset_intersect(tokens, first_of(self, choice->expr->children.items[branch]));
    return pm_ll_is_empty(tokens) ? PM_NOTHING_KNOWN : tokens;
}

/* The alternative that needs no test, since it is deletable or the last that can apply. */
static pm_branch untested_branch(const pm_descent *self, const pm_decision *choice,
                                 pm_known known) {
    if (choice->empty != PM_NO_BRANCH || !pm_known_within(known, first_of(self, choice->expr))) {
        return choice->empty;
    }
    pm_branch last = choice->expr->children.count - 1;
    while (last > 0 && pm_ll_is_empty(choice->tokens[last])) {
        last--;
    }
    return last;
}

static bool has_last_arm(const pm_descent *self, const pm_decision *choice, pm_branch untested) {
    return untested != PM_NO_BRANCH || !self->style->guards_choices || choice->is_narrowed;
}

static void write_last_arm(pm_descent *self, const pm_decision *choice, pm_branch untested) {
    if (untested != PM_NO_BRANCH) {
        const bool is_known = untested != choice->empty && !choice->has_chooser;
        pm_descent_write(self, choice->expr->children.items[untested],
                         is_known ? choice->tokens[untested] : PM_NOTHING_KNOWN);
    } else if (has_last_arm(self, choice, untested)) {
        pm_rd_line(&self->out, "at = rd_error(p, at, %s);",
                   pm_rd_error_message(&self->out, choice->expr));
    }
}

/* Writes `if` and `else if` arms, and leaves the last one open. False if there were none. */
static bool write_arms(pm_descent *self, const pm_decision *choice, pm_branch untested) {
    bool is_open = false;
    for (pm_branch branch = 0; branch < choice->expr->children.count; branch++) {
        const pm_expr *alternative = choice->expr->children.items[branch];
        const pm_known tokens = arm_tokens(self, choice, branch);
        if (branch == untested || tokens.words == NULL) {
            continue;
        }
        const char *test = pm_rd_test(&self->out, tokens, alternative);
        if (is_open) {
            pm_rd_reopen(&self->out, "else if (%s)", test);
        } else {
            pm_rd_open(&self->out, "if (%s)", test);
        }
        is_open = true;
        pm_descent_write(self, alternative, tokens);
    }
    return is_open;
}

static void write_chain(pm_descent *self, const pm_decision *choice, pm_branch untested) {
    if (!write_arms(self, choice, untested)) {
        write_last_arm(self, choice, untested);
        return;
    }
    const bool is_blank =
        untested != PM_NO_BRANCH &&
        pm_ll_parts(self->out.work, choice->expr->children.items[untested]).count == 0;
    if (has_last_arm(self, choice, untested) && !is_blank) {
        pm_rd_reopen(&self->out, "else");
        write_last_arm(self, choice, untested);
    }
    pm_rd_close(&self->out);
}

/* The tokens on which the branch may be taken, with or without lookahead. */
static pm_bitset tokens_of_branch(const pm_descent *self, const pm_decision *decision,
                                  pm_branch branch) {
    const pm_bitset tokens = pm_bitset_copy(self->out.pool, decision->tokens[branch]);
    const uint32_t level_count = pm_ll_level_count(self->out.work, decision->expr->production);
    for (pm_ll_level level = 0; decision->selecting != NULL && level < level_count; level++) {
        pm_bitset_unite(tokens, pm_decision_selecting(decision, level, branch));
    }
    for (uint32_t i = 0; i < decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &decision->conflicts.items[i];
        for (uint32_t rival = 0; rival < conflict->rivals.count; rival++) {
            if (conflict->resolution == PM_RESOLVED_BY_LOOKAHEAD &&
                conflict->rivals.items[rival] == branch) {
                pm_bitset_add(tokens, conflict->token);
            }
        }
    }
    return tokens;
}

/* Names are far commoner than any one keyword or sign, and are the first class declared. */
static const char *switch_subject(pm_descent *self, const pm_decision *choice) {
    if (choice->has_chooser) {
        return pm_descent_choose(self, choice);
    }
    PM_FOR_EACH_BIT(token, first_of(self, choice->expr)) {
        if (self->out.work->grammar->symbols.items[token].spelling == NULL) {
            return pm_format(self->out.pool, "PM_USUALLY(*at, %s)",
                             pm_rd_constant(&self->out, token));
        }
    }
    return "*at";
}

static void write_switch(pm_descent *self, const pm_decision *choice, pm_branch untested) {
    pm_rd_writer *out = &self->out;
    pm_rd_open(out, "switch (%s)", switch_subject(self, choice));
    for (pm_branch branch = 0; branch < choice->expr->children.count; branch++) {
        const pm_known tokens = choice->has_chooser ? tokens_of_branch(self, choice, branch)
                                                    : arm_tokens(self, choice, branch);
        if (branch == untested || tokens.words == NULL || pm_ll_is_empty(tokens)) {
            continue;
        }
        if (choice->has_chooser) {
            pm_c_add_line(out->code, out->indent - 1, "case %u:", branch);
        } else {
            pm_rd_cases(out, tokens);
        }
        pm_descent_write(self, choice->expr->children.items[branch], tokens);
        if (!pm_rd_has_jumped(out)) {
            pm_rd_line(out, "break;");
        }
    }
    pm_c_add_line(out->code, out->indent - 1, "default:");
    write_last_arm(self, choice, untested);
    pm_rd_line(out, "break;");
    pm_rd_close(out);
}

static void write_choice(pm_descent *self, const pm_expr *expr, pm_known known) {
    const pm_decision *choice = decision_at(self, expr);
    if (choice->has_chooser) {
        write_switch(self, choice, choice->empty);
    } else if (expr->children.count > MOST_CHAINED_ALTERNATIVES) {
        write_switch(self, choice, untested_branch(self, choice, known));
    } else {
        write_chain(self, choice, untested_branch(self, choice, known));
    }
}

/* ---- Options and iterations ---- */

static bool wraps(const pm_descent *self, const pm_expr *expr) {
    return pm_ll_note_of(self->out.work, expr).wraps;
}

void pm_descent_enter(pm_descent *self, const char *keyword, const pm_expr *expr) {
    pm_rd_writer *out = &self->out;
    const pm_decision *decision = decision_at(self, expr);
    if (decision->has_chooser) {
        pm_rd_open(out, "%s (%s == RD_ENTER)", keyword, pm_descent_choose(self, decision));
    } else {
        pm_rd_open(out, "%s (%s)", keyword, pm_rd_test(out, decision->tokens[PM_ENTER], expr));
    }
    if (wraps(self, expr)) {
        pm_rd_line(out, "rd_wrap(p, at, first, %s);",
                   pm_rd_constant(out, pm_ll_owner(out->work, expr->production)));
    }
}

pm_bitset pm_descent_refused_starters(const pm_descent *self, const pm_expr *loop) {
    return decision_at(self, loop)->is_narrowed ? first_of(self, loop)
                                                : pm_ll_new_set(self->out.work);
}

/* What the next token is among, once the option or iteration has been entered. */
static pm_known known_within(const pm_descent *self, const pm_expr *expr) {
    return pm_ll_is_reshaped(self->out.work)
               ? tokens_of_branch(self, decision_at(self, expr), PM_ENTER)
               : first_of(self, expr);
}

/* The choice that is the whole body, if the tests of its alternatives can serve for entering. */
static const pm_decision *merged_choice(const pm_descent *self, const pm_expr *expr) {
    const pm_expr *body = pm_ll_unwrapped(expr->children.items[0]);
    if (pm_ll_is_reshaped(self->out.work) &&
        (wraps(self, expr) || self->out.work->analysis->deletable[body->id] ||
         decision_at(self, expr)->is_narrowed)) {
        return NULL;
    }
    const bool merges = body->kind == PM_EXPR_CHOICE && !decision_at(self, expr)->has_chooser &&
                        !decision_at(self, body)->has_chooser &&
                        body->children.count <= MOST_CHAINED_ALTERNATIVES &&
                        !pm_ll_is_empty(first_of(self, body));
    return merges ? decision_at(self, body) : NULL;
}

/* Writes the arms that enter, and leaves the last one open. */
static void write_entering(pm_descent *self, const pm_expr *expr) {
    const pm_decision *choice = merged_choice(self, expr);
    if (choice != NULL) {
        write_arms(self, choice, PM_NO_BRANCH);
    } else {
        pm_descent_enter(self, "if", expr);
        pm_descent_write(self, expr->children.items[0], known_within(self, expr));
    }
}

static bool is_guarded(const pm_descent *self, const pm_expr *loop, const pm_expr **separator) {
    *separator = NULL;
    return self->style->guards_loop != NULL && self->style->guards_loop(self, loop, separator);
}

static void write_loop_exit(pm_descent *self, const pm_expr *loop) {
    const pm_expr *separator = NULL;
    if (is_guarded(self, loop, &separator)) {
        self->style->write_loop_exit(self, loop);
    } else {
        pm_rd_reopen(&self->out, "else");
        pm_rd_line(&self->out, "break;");
    }
    pm_rd_close(&self->out);
}

static void write_parts(pm_descent *self, const pm_expr *const *parts, uint32_t count,
                        pm_known known);

/* The test whether to go round, and the first part of the body. */
static void write_separator(pm_descent *self, const pm_expr *loop, const pm_expr *separator) {
    pm_descent_enter(self, "if", loop);
    pm_descent_write(self, separator, first_of(self, loop));
    write_loop_exit(self, loop);
}

static void write_iteration(pm_descent *self, const pm_expr *loop) {
    const pm_expr *separator = NULL;
    if (!is_guarded(self, loop, &separator) && merged_choice(self, loop) == NULL) {
        pm_descent_enter(self, "while", loop);
        pm_descent_write(self, loop->children.items[0], known_within(self, loop));
    } else if (separator != NULL) {
        const pm_ll_expr_list body = pm_ll_parts(self->out.work, loop->children.items[0]);
        pm_rd_open(&self->out, "for (;;)");
        write_separator(self, loop, body.items[0]);
        write_parts(self, body.items + 1, body.count - 1, PM_NOTHING_KNOWN);
    } else {
        pm_rd_open(&self->out, "for (;;)");
        write_entering(self, loop);
        write_loop_exit(self, loop);
    }
    pm_rd_close(&self->out);
}

/* If the parts begin with `item {separator item}`, writes that with the item's code just once, and
 * returns how many parts it was. In a reshaped grammar the two items may differ in their levels. */
static uint32_t write_list(pm_descent *self, const pm_expr *const *parts, uint32_t count) {
    uint32_t length = 0;
    while (length < count && length < MOST_ITEM_PARTS && parts[length]->kind == PM_EXPR_SYMBOL) {
        length++;
    }
    if (length == 0 || length == count || parts[length]->kind != PM_EXPR_ITERATION ||
        pm_ll_is_reshaped(self->out.work)) {
        return 0;
    }
    const pm_expr *loop = parts[length];
    const pm_expr *separator = NULL;
    if (is_guarded(self, loop, &separator) && separator == NULL) {
        return 0;
    }
    const pm_ll_expr_list body = pm_ll_parts(self->out.work, loop->children.items[0]);
    if (body.count != length + 1 || self->out.work->analysis->deletable[body.items[0]->id]) {
        return 0;
    }
    for (uint32_t i = 0; i < length; i++) {
        if (!pm_ll_are_alike(parts[i], body.items[i + 1])) {
            return 0;
        }
    }
    pm_rd_open(&self->out, "for (;;)");
    write_parts(self, parts, length, PM_NOTHING_KNOWN);
    write_separator(self, loop, body.items[0]);
    pm_rd_close(&self->out);
    return length + 1;
}

/* ---- Sequences ---- */

static void write_part(pm_descent *self, const pm_expr *part, pm_known known,
                       const pm_expr *before) {
    const pm_ll_note note = pm_ll_note_of(self->out.work, part);
    /* No decision chooses a terminal that is refused. */
    if (note.refused != NULL &&
        !(part->kind == PM_EXPR_SYMBOL && pm_known_within(known, first_of(self, part)))) {
        pm_descent_write_refusal(self, part, before);
    }
    if (pm_ll_is_terminal(self->out.work, part)) {
        write_terminal(self, part, known,
                       before != NULL && before->kind == PM_EXPR_ITERATION ? before : NULL);
    } else if (part->kind == PM_EXPR_SYMBOL) {
        const bool is_jump = pm_ll_is_continuation(self->out.work, part->symbol);
        pm_descent_write_call(self, part, is_jump ? "" : arguments_for(self, part));
    } else if (part->kind == PM_EXPR_CHOICE) {
        write_choice(self, part, known);
    } else if (part->kind == PM_EXPR_OPTION) {
        write_entering(self, part);
        pm_rd_close(&self->out);
    } else if (part->kind == PM_EXPR_ITERATION) {
        write_iteration(self, part);
    }
    if (self->out.generator->options.actions && pm_actions_care_for(part)) {
        pm_rd_line(&self->out, "pm_actions_pass(p->actions, %u, pm_rd_index(p, at));",
                   (note.original != NULL ? note.original : part)->id);
    }
}

static void write_parts(pm_descent *self, const pm_expr *const *parts, uint32_t count,
                        pm_known known) {
    const pm_expr *before = NULL;
    for (uint32_t i = 0; i < count; i++) {
        if (self->style->write_guard != NULL && self->style->write_guard(self, parts[i], known)) {
            known = PM_NOTHING_KNOWN;
        }
        const uint32_t listed = write_list(self, parts + i, count - i);
        if (listed > 0) {
            i += listed - 1;
        } else {
            write_part(self, parts[i], known, before);
        }
        if (!pm_ll_is_mark(parts[i])) {
            known = PM_NOTHING_KNOWN;
            before = parts[i];
        }
    }
}

void pm_descent_write(pm_descent *self, const pm_expr *expr, pm_known known) {
    const pm_ll_expr_list parts = pm_ll_parts(self->out.work, expr);
    write_parts(self, parts.items, parts.count, known);
}
