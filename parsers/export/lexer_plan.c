#include "export/lexer_plan.h"

#include "export/lazy_patterns.h"
#include "export/lexer_actions.h"
#include "grammar/modes.h"
#include "scanner/patterns.h"

#include <assert.h>
#include <ctype.h>

typedef struct planner {
    pm_pool *pool;
    const pm_generator *generator;
    const pm_lexicon *lexicon;
    pm_byte_encoder encoder;
    pm_regex_syntax syntax;
    pm_lexer_plan plan;
    pm_string_list *differences;
} planner;

static bool is_skipped(const pm_lexical_rule *rule) {
    return rule->terminal == PM_NO_SYMBOL;
}

static bool is_comment(const pm_lexical_rule *rule) {
    return is_skipped(rule) && rule->delimiters != NULL;
}

/* ---- Expressions ---- */

static const pm_pattern *bytes_of(const planner *self, const pm_lexical_rule *rule,
                                  const pm_pattern *pattern) {
    return pm_byte_pattern_of(&self->encoder, pattern, pm_nfa_options_for(rule));
}

static const pm_pattern *bytes_of_text(const planner *self, const pm_lexical_rule *rule,
                                       const char *text) {
    return bytes_of(self, rule, pm_pattern_of_text(self->pool, text, strlen(text)));
}

static const char *regex_of(const planner *self, const pm_pattern *bytes) {
    return pm_regex_of(self->pool, self->syntax, bytes);
}

static const char *joined(const planner *self, const char *left, const char *right) {
    return pm_format(self->pool, "%s%s%s", left, right[0] != '\0' ? self->syntax.gap : "", right);
}

static const char *delimiter_regex(const planner *self, const pm_lexical_rule *rule,
                                   const char *head, const char *tail) {
    const char *regex = regex_of(self, bytes_of_text(self, rule, head));
    if (rule->delimiters->fill == '\0') {
        return regex;
    }
    const char fill[] = {rule->delimiters->fill, '\0'};
    const char *fills =
        pm_format(self->pool, "%s*", regex_of(self, bytes_of_text(self, rule, fill)));
    return joined(self, joined(self, regex, fills),
                  regex_of(self, bytes_of_text(self, rule, tail)));
}

static pm_char_set first_bytes(pm_pool *pool, const pm_pattern *bytes) {
    pm_char_set first = bytes->set;
    const uint32_t count = bytes->children.count;
    for (uint32_t i = 0; i < (bytes->kind == PM_PATTERN_CHOICE ? count : PM_MIN(count, 1)); i++) {
        first = pm_char_set_union(pool, first, first_bytes(pool, bytes->children.items[i]));
    }
    return first;
}

/* ---- Actions ---- */

static const char *finish(planner *self, const pm_lexical_rule *rule, bool leaves) {
    return pm_lexer_action(self->generator, &self->plan, rule, leaves);
}

static const char *finish_with_error(planner *self, pm_symbol_id terminal, const char *message,
                                     bool leaves) {
    return finish(self, &(pm_lexical_rule){.terminal = terminal, .error = message}, leaves);
}

static void add_line(planner *self, pm_lexer_mode *mode, const char *regex, const char *action) {
    PM_PUSH(self->pool, &mode->lines, (pm_lexer_line){regex, action, self->plan.line_count++});
}

/* ---- Delimited text ---- */

static const char *within_line(const planner *self) {
    return self->syntax.lacks_nul ? "[^\\x00\\n\\r]" : "[^\\n\\r]";
}

static bool ends_with_line(const pm_delimiters *delimiters) {
    return strcmp(delimiters->close, "\n") == 0;
}

/* As Lua's `--` begins its `--[[`: the whole line, as one match, would hide the longer opener. */
static bool begins_another_opener(const planner *self, const pm_lexical_rule *rule) {
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *other = &self->lexicon->rules.items[i];
        if (other != rule && other->delimiters != NULL &&
            (pm_starts_with(other->delimiters->open, rule->delimiters->open) ||
             pm_starts_with(rule->delimiters->open, other->delimiters->open))) {
            return true;
        }
    }
    return false;
}

/* With fills, the match counts only if it has as many as the opener had. */
static const char *on_delimiter(const planner *self, const pm_delimiters *delimiters,
                                const char *head, const char *tail, const char *action) {
    if (delimiters->fill == '\0') {
        return action;
    }
    const size_t fixed = strlen(head) + strlen(tail);
    return pm_format(self->pool,
                     "if (MATCH_LENGTH %s fills + %zu) { KEEP(fills + %zu); %s } else { KEEP(1); }",
                     tail[0] == '\0' ? ">=" : "==", fixed, fixed, action);
}

static void plan_until_closer(planner *self, const pm_lexical_rule *rule, pm_lexer_mode *mode) {
    pm_pool *pool = self->pool;
    const pm_delimiters *ends = rule->delimiters;
    const char *close = pm_format(pool, "if (--depth == 0) { %s }", finish(self, rule, true));
    add_line(self, mode, delimiter_regex(self, rule, ends->close, ends->close_end),
             pm_format(pool, "%s %s", on_delimiter(self, ends, ends->close, ends->close_end, close),
                       mode->otherwise));
    pm_char_set stops = first_bytes(pool, bytes_of_text(self, rule, ends->close));
    if (ends->nested) {
        add_line(self, mode, delimiter_regex(self, rule, ends->open, ends->open_end),
                 pm_format(pool, "%s %s",
                           on_delimiter(self, ends, ends->open, ends->open_end, "depth++;"),
                           mode->otherwise));
        stops = pm_char_set_union(pool, stops,
                                  first_bytes(pool, bytes_of_text(self, rule, ends->open)));
    }
    const pm_char_set others =
        pm_char_set_difference(pool, pm_char_set_range(pool, 0, PM_LAST_BYTE), stops);
    add_line(self, mode, pm_format(pool, "%s+", regex_of(self, pm_pattern_of_set(pool, others))),
             mode->otherwise);
    mode->at_end = finish_with_error(
        self, rule->terminal, is_skipped(rule) ? "unclosed comment" : "unclosed token", true);
}

static void plan_delimited(planner *self, const pm_lexical_rule *rule, pm_lexer_mode *from) {
    pm_pool *pool = self->pool;
    const pm_delimiters *ends = rule->delimiters;
    const char *opener = delimiter_regex(self, rule, ends->open, ends->open_end);
    if (is_skipped(rule) && ends_with_line(ends) && !begins_another_opener(self, rule)) {
        add_line(self, from, joined(self, opener, pm_format(pool, "%s*", within_line(self))),
                 finish(self, rule, rule->at_text_start));
        return;
    }
    pm_lexer_mode mode = {.name =
                              pm_format(pool, "IN_%s_%u", is_skipped(rule) ? "COMMENT" : "TOKEN",
                                        self->plan.delimited.count + 1)};
    const bool gathers = !is_skipped(rule) || self->plan.has_modes;
    const char *go_on = pm_format(pool, "%sENTER(%s);", gathers ? "GATHER; " : "", mode.name);
    self->plan.gathers |= gathers;
    const char *count_fills = ends->fill == '\0'
                                  ? ""
                                  : pm_format(pool, "fills = MATCH_LENGTH - %zu; ",
                                              strlen(ends->open) + strlen(ends->open_end));
    add_line(self, from, opener, pm_format(pool, "depth = 1; %s%s", count_fills, go_on));
    if (ends_with_line(ends)) {
        mode.at_end = finish(self, rule, true);
        mode.otherwise = pm_format(pool, "KEEP(0); %s", mode.at_end);
        add_line(self, &mode, pm_format(pool, "%s+", within_line(self)), mode.at_end);
    } else {
        mode.otherwise = go_on;
        plan_until_closer(self, rule, &mode);
    }
    PM_PUSH(pool, &self->plan.delimited, mode);
}

/* ---- Rules ---- */

static bool is_plain_run(const pm_pattern *bytes) {
    bool is_plain = bytes->kind == PM_PATTERN_SET || bytes->kind == PM_PATTERN_SEQUENCE;
    for (uint32_t i = 0; i < bytes->children.count; i++) {
        is_plain = is_plain && is_plain_run(bytes->children.items[i]);
    }
    return is_plain;
}

static void note_difference(const planner *self, const pm_lexical_rule *rule, const char *what) {
    const pm_symbol *symbols = self->generator->grammar->symbols.items;
    PM_PUSH(self->pool, self->differences,
            pm_format(self->pool, "%s%s %s", is_skipped(rule) ? "skipped text" : "the token ",
                      is_skipped(rule) ? "" : symbols[rule->terminal].name, what));
}

static bool mentions_end(const pm_pattern *pattern) {
    bool mentions = pattern != NULL && pattern->kind == PM_PATTERN_END;
    for (uint32_t i = 0; pattern != NULL && i < pattern->children.count && !mentions; i++) {
        mentions = mentions_end(pattern->children.items[i]);
    }
    return mentions;
}

static void plan_pattern(planner *self, const pm_lexical_rule *rule, pm_lexer_mode *mode) {
    bool is_exact = true;
    const pm_pattern *bytes = pm_plain_pattern_of(&self->encoder, rule, &is_exact);
    const pm_pattern *context = rule->context != NULL ? bytes_of(self, rule, rule->context) : NULL;
    if (!is_exact) {
        note_difference(self, rule, "has greedy loops in place of its lazy ones");
    }
    if (!pm_rule_is_for_end(rule) && (mentions_end(rule->pattern) || mentions_end(rule->context))) {
        note_difference(self, rule, "cannot match the end of the text");
    }
    if (bytes == NULL || (rule->context != NULL && context == NULL)) {
        return;
    }
    const char *regex = regex_of(self, bytes);
    if (context != NULL && regex_of(self, context)[0] != '\0') {
        regex = joined(self, joined(self, regex[0] != '\0' ? regex : "\"\"", "/"),
                       regex_of(self, context));
        self->plan.has_contexts = true;
        self->plan.has_varying_context |=
            !is_plain_run(bytes) && !is_plain_run(context) && !rule->splits_greedily;
        self->plan.splits_greedily |= rule->splits_greedily;
    }
    if (regex[0] != '\0') {
        add_line(self, mode, regex, finish(self, rule, rule->at_text_start));
    }
}

/* The index into `starts` of the mode, at a line's start or within a line. */
static uint32_t start_index(const planner *self, pm_mode_id mode, bool is_within_line) {
    return self->plan.has_anchors ? 2 * mode + is_within_line : mode;
}

/* An empty match wins only where nothing else matches, so it is what the mode does otherwise. */
static void share_rule(planner *self, const pm_lexical_rule *rule, const pm_lexer_mode *planned) {
    const pm_index_list modes = pm_rule_modes(rule);
    const bool takes_empty = rule->empty == PM_EMPTY_IS_TAKEN && rule->pattern != NULL &&
                             rule->context == NULL && pm_pattern_is_nullable(rule->pattern) &&
                             !self->lexicon->skips_unmatched;
    for (uint32_t i = 0; i < modes.count; i++) {
        for (uint32_t index = start_index(self, modes.items[i], false);
             index <= start_index(self, modes.items[i], !rule->at_line_start); index++) {
            pm_lexer_mode *start = &self->plan.starts.items[index];
            PM_APPEND(self->pool, &start->lines, planned->lines);
            if (start->at_end == NULL && pm_rule_is_for_end(rule)) {
                start->at_end = pm_lexer_end_action(self->generator, &self->plan, rule);
            }
            if (start->otherwise == NULL && takes_empty) {
                start->otherwise = pm_format(self->pool, "KEEP(0); %s", finish(self, rule, false));
            }
        }
    }
}

static void plan_rule(planner *self, const pm_lexical_rule *rule) {
    pm_lexer_mode planned = {0};
    pm_lexer_mode *mode = rule->at_text_start ? &self->plan.text_start : &planned;
    if (rule->delimiters != NULL) {
        plan_delimited(self, rule, mode);
    } else {
        plan_pattern(self, rule, mode);
    }
    if (!rule->at_text_start) {
        share_rule(self, rule, &planned);
    }
}

/* Adds the characters that a match can begin with, and returns whether it can be empty. */
static bool add_first_characters(pm_pool *pool, const pm_pattern *pattern, pm_char_set *first) {
    const bool is_sequence = pattern->kind == PM_PATTERN_SEQUENCE;
    bool can_be_empty = pattern->kind != PM_PATTERN_SET && pattern->kind != PM_PATTERN_CHOICE;
    *first = pm_char_set_union(pool, *first, pattern->set);
    for (uint32_t i = 0; i < pattern->children.count && (can_be_empty || !is_sequence); i++) {
        const bool child_can = add_first_characters(pool, pattern->children.items[i], first);
        can_be_empty = is_sequence ? child_can : can_be_empty || child_can;
    }
    return can_be_empty;
}

static bool can_begin_with_ignored(const planner *self, const pm_pattern *pattern) {
    pm_char_set first = {0};
    add_first_characters(self->pool, pattern, &first);
    const pm_char_set others = pm_char_set_difference(self->pool, first, self->lexicon->ignored);
    return pm_char_set_difference(self->pool, first, others).count > 0;
}

/* What our scanners cut short at an ignored character or a comment's opener. NULL if nothing. */
static const char *hidden_prefix(const planner *self, const pm_lexical_rule *rule) {
    pm_pool *pool = self->pool;
    const pm_delimiters *own = rule->delimiters;
    pm_pattern *whole = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    PM_PUSH(pool, &whole->children,
            own != NULL ? pm_pattern_of_text(pool, own->open, strlen(own->open)) : rule->pattern);
    if (rule->context != NULL) {
        PM_PUSH(pool, &whole->children, rule->context);
    }
    const pm_index_list modes = pm_rule_modes(rule);
    bool meets_ignored = false;
    for (uint32_t i = 0; i < modes.count; i++) {
        meets_ignored |= pm_mode_skips_ignored(self->lexicon, modes.items[i]);
    }
    if (meets_ignored && can_begin_with_ignored(self, whole)) {
        return "an ignored character";
    }
    const pm_pattern *bytes = own == NULL ? bytes_of(self, rule, whole) : NULL;
    for (uint32_t i = 0; i < self->lexicon->rules.count && bytes != NULL; i++) {
        const pm_lexical_rule *comment = &self->lexicon->rules.items[i];
        bool meets = false;
        for (uint32_t j = 0; j < modes.count && is_comment(comment); j++) {
            meets |= pm_rule_is_active_in(comment, modes.items[j]);
        }
        if (!meets || comment->at_text_start) {
            continue;
        }
        const pm_delimiters *ends = comment->delimiters;
        const char *opener =
            pm_format(pool, "%s%s", ends->open, ends->fill != '\0' ? ends->open_end : "");
        const uint32_t length = (uint32_t)strlen(opener);
        pm_char_set *sets = PM_NEW_ARRAY(pool, pm_char_set, length);
        for (uint32_t at = 0; at < length; at++) {
            sets[at] = pm_char_set_range(pool, (uint8_t)opener[at], (uint8_t)opener[at]);
        }
        if (pm_byte_pattern_runs_past(bytes, sets, length)) {
            return pm_format(pool, "the comment opener %s", opener);
        }
    }
    return NULL;
}

/* ---- Modes ---- */

static void name_starts(planner *self) {
    pm_lexer_plan *plan = &self->plan;
    plan->has_modes = pm_lexicon_has_modes(self->lexicon) || self->lexicon->modes.count > 1;
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &self->lexicon->rules.items[i];
        plan->has_anchors |= rule->at_line_start;
        plan->may_yield_empty |= rule->pattern != NULL &&
                                 (rule->context != NULL || rule->empty == PM_EMPTY_IS_TAKEN) &&
                                 pm_pattern_is_nullable(rule->pattern);
        plan->may_yield_empty |= pm_rule_is_for_end(rule);
        for (; rule != NULL; rule = rule->if_stack_empty) {
            plan->has_pieces |= pm_rule_is_piece(rule);
            plan->may_yield_empty |= rule->keep != PM_KEEP_ALL;
        }
    }
    plan->gathers = plan->has_pieces;
    plan->ended_mode = pm_lexicon_mode_count(self->lexicon);
    for (pm_mode_id mode = 0; mode < plan->ended_mode + plan->has_modes; mode++) {
        const char *name = mode == plan->ended_mode ? "ended" : pm_mode_name(self->lexicon, mode);
        char *label = pm_format(self->pool, "MODE_%u_%.32s", mode, name);
        for (char *at = label; *at != '\0'; at++) {
            *at = isalnum((unsigned char)*at) ? *at : (char)'_';
        }
        if (plan->has_anchors) {
            PM_PUSH(self->pool, &plan->starts,
                    (pm_lexer_mode){.name = pm_format(self->pool, "%s_AT_LINE_START", label)});
        }
        PM_PUSH(self->pool, &plan->starts, (pm_lexer_mode){.name = label});
    }
    assert(plan->starts.items != NULL);
    plan->starts.items[0].name = NULL;
}

static void plan_ignored(planner *self) {
    const pm_pattern *ignored = pm_byte_pattern_of(
        &self->encoder, pm_pattern_of_set(self->pool, self->lexicon->ignored), (pm_nfa_options){0});
    pm_lexical_rule rule = {.terminal = PM_NO_SYMBOL};
    for (pm_mode_id mode = 0; mode < self->plan.ended_mode; mode++) {
        if (pm_mode_skips_ignored(self->lexicon, mode)) {
            PM_PUSH(self->pool, &rule.modes, mode);
        }
    }
    pm_lexer_mode planned = {0};
    if (ignored != NULL) {
        add_line(self, &planned,
                 pm_format(self->pool, ignored->kind == PM_PATTERN_SET ? "%s+" : "%s",
                           regex_of(self, ignored)),
                 finish(self, &rule, false));
    }
    share_rule(self, &rule, &planned);
}

/* What each mode does where no rule matches, and at the end. */
static void plan_defaults(planner *self) {
    pm_lexer_plan *plan = &self->plan;
    const char *at_end = plan->has_modes ? "RESET_MODES; LEAVE; END_OF_INPUT;" : "END_OF_INPUT;";
    const bool skips = self->lexicon->skips_unmatched;
    const pm_lexer_line stray = {self->syntax.name,
                                 finish_with_error(self, skips ? PM_NO_SYMBOL : PM_TERMINAL_NONE,
                                                   skips ? NULL : "unexpected character", false),
                                 plan->line_count++};
    for (uint32_t i = 0; i < plan->starts.count; i++) {
        pm_lexer_mode *start = &plan->starts.items[i];
        if (i >= start_index(self, plan->ended_mode, false)) {
            start->otherwise = at_end;
        } else if (start->otherwise == NULL) {
            start->otherwise = stray.action;
            if (!skips) {
                PM_PUSH(self->pool, &start->lines, stray);
            }
        }
        start->at_end = start->at_end != NULL ? start->at_end : at_end;
    }
    plan->text_start.name = "AT_TEXT_START";
    plan->text_start.otherwise = "KEEP(0); LEAVE; SKIP;";
    plan->text_start.at_end = plan->has_modes ? "LEAVE; SKIP;" : at_end;
}

pm_lexer_plan pm_lexer_plan_of(const pm_generator *generator, pm_regex_syntax syntax,
                               pm_string_list *differences) {
    planner self = {.pool = generator->pool,
                    .generator = generator,
                    .lexicon = &generator->grammar->lexicon,
                    .encoder = pm_byte_encoder_new(generator->pool),
                    .syntax = syntax,
                    .differences = differences};
    self.plan.multibyte = regex_of(&self, self.encoder.multibyte);
    self.syntax.named = self.encoder.multibyte;
    name_starts(&self);
    plan_ignored(&self);
    /* Comments go first, since they beat a token of their opener's length. */
    for (uint32_t pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < self.lexicon->rules.count; i++) {
            if (is_comment(&self.lexicon->rules.items[i]) == (pass == 0)) {
                plan_rule(&self, &self.lexicon->rules.items[i]);
            }
        }
    }
    plan_defaults(&self);
    for (uint32_t i = 0; i < self.lexicon->rules.count; i++) {
        const char *prefix = hidden_prefix(&self, &self.lexicon->rules.items[i]);
        if (prefix != NULL) {
            note_difference(&self, &self.lexicon->rules.items[i],
                            pm_format(self.pool, "can begin with %s", prefix));
        }
    }
    return self.plan;
}
