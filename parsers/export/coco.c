/* The grammar in Coco/R's own notation, without our extensions. Its C++ scanner reads bytes unless
 * the text has a byte-order mark, so characters beyond ASCII are spelt out in UTF-8. */
#include "export/lazy_patterns.h"
#include "export/writers.h"
#include "grammar/modes.h"
#include "ll/decisions.h"
#include "ll/recursion.h"
#include "scanner/dfa.h"

enum {
    LONGEST_DELIMITER = 2
};

typedef struct coco_writer {
    pm_pool *pool;
    const pm_generator *generator;
    const pm_lexicon *lexicon;
    pm_byte_encoder encoder;
    pm_interner sets;
    pm_text characters;
    pm_text body; /* all that follows the characters */
    pm_string_list *differences;
} coco_writer;

/* ---- Patterns ---- */

static void add_byte(pm_text *out, uint32_t byte) {
    if (byte < ' ' || byte > '~') {
        pm_text_format(out, "\\u%04x", byte);
    } else {
        pm_text_format(out, "%s%c", strchr("\\'\"", (int)byte) != NULL ? "\\" : "", (int)byte);
    }
}

static void add_string(pm_text *out, const char *text) {
    pm_text_add_char(out, '"');
    for (; *text != '\0'; text++) {
        add_byte(out, (uint8_t)*text);
    }
    pm_text_add_char(out, '"');
}

static void add_set(coco_writer *self, pm_char_set set) {
    const uint32_t known = self->sets.keys.count;
    const uint32_t index = pm_interner_add(&self->sets, set.ranges, set.count * sizeof *set.ranges);
    pm_text_format(&self->body, "set%u", index + 1);
    for (uint32_t i = 0; i < set.count && index == known; i++) {
        pm_text *out = &self->characters;
        pm_text_add(out, i == 0 ? pm_format(self->pool, "  set%u = '", index + 1) : " + '");
        add_byte(out, set.ranges[i].first);
        if (set.ranges[i].last > set.ranges[i].first) {
            pm_text_add(out, "'..'");
            add_byte(out, set.ranges[i].last);
        }
        pm_text_add(out, i + 1 == set.count ? "'.\n" : "'");
    }
}

static void add_pattern(coco_writer *self, const pm_pattern *bytes) {
    static const char *const marks[][3] = {[PM_PATTERN_SEQUENCE] = {"", " ", ""},
                                           [PM_PATTERN_CHOICE] = {"(", " | ", ")"},
                                           [PM_PATTERN_OPTION] = {"[", "", "]"},
                                           [PM_PATTERN_ITERATION] = {"{", "", "}"}};
    if (pm_byte_pattern_byte(bytes) > 0) {
        add_string(&self->body, (const char[]){(char)pm_byte_pattern_byte(bytes), '\0'});
    } else if (bytes->kind == PM_PATTERN_SET) {
        add_set(self, bytes->set);
    } else {
        for (uint32_t i = 0; i < bytes->children.count; i++) {
            pm_text_add(&self->body, marks[bytes->kind][i > 0]);
            add_pattern(self, bytes->children.items[i]);
        }
        pm_text_add(&self->body, marks[bytes->kind][2]);
    }
}

/* ---- The scanner ---- */

/* Coco/R has no modes, so it gets the initial one's rules, but for those that it would misread. */
static bool is_written(const pm_lexical_rule *rule) {
    return pm_rule_is_active_in(rule, PM_INITIAL_MODE) && !rule->at_text_start &&
           !pm_rule_is_piece(rule) && rule->keep == PM_KEEP_ALL;
}

static bool is_comment(const pm_lexical_rule *rule) {
    const pm_delimiters *ends = rule->delimiters;
    return ends != NULL && rule->terminal == PM_NO_SYMBOL && ends->fill == '\0' &&
           strlen(ends->open) <= LONGEST_DELIMITER && strlen(ends->close) <= LONGEST_DELIMITER &&
           is_written(rule);
}

/* NULL unless the rule is a pattern for valid text, wherever it stands. */
static const pm_pattern *bytes_of(const coco_writer *self, const pm_lexical_rule *rule,
                                  const pm_pattern *pattern) {
    if (pattern == NULL || rule->error != NULL || !is_written(rule)) {
        return NULL;
    }
    bool is_exact = true;
    const pm_pattern *bytes =
        pattern == rule->pattern
            ? pm_plain_pattern_of(&self->encoder, rule, &is_exact)
            : pm_byte_pattern_of(&self->encoder, pattern, pm_nfa_options_for(rule));
    if (!is_exact) {
        PM_PUSH(self->pool, self->differences, "a lazy loop is greedy");
    }
    return bytes;
}

/* Writes the terminal's rules as alternatives. False if it has none. */
static bool add_forms(coco_writer *self, pm_symbol_id terminal, const char *before) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &self->lexicon->rules.items[i];
        const pm_pattern *bytes =
            rule->terminal == terminal ? bytes_of(self, rule, rule->pattern) : NULL;
        if (bytes == NULL) {
            continue;
        }
        pm_text_add(&self->body, count++ == 0 ? before : "\n    | ");
        add_pattern(self, bytes);
        const pm_pattern *context = bytes_of(self, rule, rule->context);
        if (context != NULL) {
            pm_text_add(&self->body, " CONTEXT (");
            add_pattern(self, context);
            pm_text_add_char(&self->body, ')');
        }
    }
    return count > 0;
}

/* Coco/R tells a keyword from a name only if it is one string, declared after the names. */
static bool is_literal(const pm_grammar *grammar, pm_symbol_id terminal) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i];
        if (rule->terminal == terminal && rule->error == NULL) {
            count += rule->context == NULL && is_written(rule) ? 1 : 2;
        }
    }
    return grammar->symbols.items[terminal].spelling != NULL && count == 1;
}

pm_index_list pm_export_coco_tokens(pm_generator *generator) {
    pm_index_list order = {0};
    for (uint32_t pass = 0; pass < 2; pass++) {
        for (pm_symbol_id id = PM_TERMINAL_NONE + 1; id < pm_grammar_eof(generator->grammar);
             id++) {
            if (is_literal(generator->grammar, id) == (pass == 1)) {
                PM_PUSH(generator->pool, &order, id);
            }
        }
    }
    return order;
}

static void add_tokens(coco_writer *self, pm_index_list order) {
    const pm_grammar *grammar = self->generator->grammar;
    pm_text_add(&self->body, "\nTOKENS\n");
    for (uint32_t i = 0; i < order.count; i++) {
        const pm_symbol_id terminal = order.items[i];
        pm_text_format(&self->body, "  %s = ", self->generator->constants[terminal]);
        if (is_literal(grammar, terminal)) {
            add_string(&self->body, grammar->symbols.items[terminal].spelling);
        } else if (!add_forms(self, terminal, "")) {
            pm_text_format(&self->body, "\"\\u00ff%u\" /* never in UTF-8 */", terminal);
        }
        pm_text_add(&self->body, ".\n");
    }
    if (add_forms(self, PM_NO_SYMBOL, "\nPRAGMAS\n  skipped = ")) {
        pm_text_add(&self->body, ".\n");
    }
}

static void add_comments(coco_writer *self) {
    for (uint32_t i = 0; i < self->lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &self->lexicon->rules.items[i];
        if (is_comment(rule)) {
            pm_text_add(&self->body, "\nCOMMENTS FROM ");
            add_string(&self->body, rule->delimiters->open);
            pm_text_add(&self->body, " TO ");
            add_string(&self->body, rule->delimiters->close);
            pm_text_add(&self->body, rule->delimiters->nested ? " NESTED" : "");
        } else if (rule->delimiters != NULL) {
            PM_PUSH(self->pool, self->differences,
                    pm_format(self->pool, "there is no text from %s%s to its closer",
                              rule->delimiters->open,
                              rule->delimiters->fill != '\0' ? rule->delimiters->open_end : ""));
        } else if (rule->at_text_start) {
            PM_PUSH(self->pool, self->differences, "no rule matches at the text's start alone");
        }
    }
    const pm_char_set ignored =
        pm_char_set_difference(self->pool, self->lexicon->ignored,
                               pm_char_set_range(self->pool, PM_ASCII_COUNT, UINT32_MAX - 1));
    if (ignored.count > 0) {
        pm_text_add(&self->body, "\n\nIGNORE ");
        add_set(self, ignored);
    }
}

static bool ignores_case(const pm_lexicon *lexicon) {
    bool ignores = false;
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        ignores |= lexicon->rules.items[i].ignore_case;
    }
    return ignores;
}

/* ---- The parser ---- */

static void add_expr(coco_writer *self, const pm_expr *expr) {
    static const char *const marks[][3] = {[PM_EXPR_SEQUENCE] = {"", "", ""},
                                           [PM_EXPR_CHOICE] = {" (", " |", " )"},
                                           [PM_EXPR_OPTION] = {" [", "", " ]"},
                                           [PM_EXPR_ITERATION] = {" {", "", " }"}};
    if (expr->kind == PM_EXPR_SYMBOL) {
        pm_text_format(&self->body, " %s%s", expr->weak ? "WEAK " : "",
                       expr->symbol == pm_grammar_eof(self->generator->grammar)
                           ? "EOF"
                           : self->generator->constants[expr->symbol]);
    } else if (expr->kind == PM_EXPR_SYNC) {
        pm_text_add(&self->body, " SYNC");
    } else if (expr->children.count > 0) {
        const bool is_body = expr->parent == NULL && expr->kind == PM_EXPR_CHOICE;
        for (uint32_t i = 0; i < expr->children.count; i++) {
            pm_text_add(&self->body, !is_body ? marks[expr->kind][i > 0] : i > 0 ? "\n    |" : "");
            add_expr(self, expr->children.items[i]);
        }
        pm_text_add(&self->body, is_body ? "" : marks[expr->kind][2]);
    }
}

static void add_productions(coco_writer *self) {
    const pm_grammar *grammar = self->generator->grammar;
    pm_text_add(&self->body, "\n\nPRODUCTIONS\n");
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (pm_bitset_has(self->generator->analysis->reachable, id)) {
            pm_text_format(&self->body, "  %s =", self->generator->constants[id]);
            add_expr(self, grammar->symbols.items[id].body);
            pm_text_add(&self->body, ".\n");
        }
    }
}

const char *pm_export_coco_parser_obstacle(pm_generator *generator) {
    pm_ll_work *work = pm_ll_work_of(generator);
    const pm_left_recursions *recursions = pm_ll_left_recursions(work);
    if (recursions->list.count > 0) {
        return pm_format(work->pool, "%s never returns, since it is left-recursive",
                         pm_ll_name(work, recursions->list.items[0].call->production));
    }
    const pm_decisions *decisions = pm_ll_decisions(work);
    for (uint32_t i = 0; i < decisions->in_conflict.count; i++) {
        const pm_decision *decision = decisions->in_conflict.items[i];
        for (uint32_t j = 0; j < decision->conflicts.count; j++) {
            const pm_ll_conflict *conflict = &decision->conflicts.items[j];
            if (conflict->resolution != PM_RESOLVED_GREEDILY) {
                return pm_format(work->pool,
                                 "%s always takes its first alternative on %s, an LL(1) conflict",
                                 pm_ll_name(work, decision->expr->production),
                                 pm_ll_spell(work, &conflict->token, 1));
            }
        }
    }
    return NULL;
}

void pm_write_coco(pm_generator *generator, pm_export *result) {
    pm_pool *pool = generator->pool;
    coco_writer self = {pool,
                        generator,
                        &generator->grammar->lexicon,
                        pm_byte_encoder_new(pool),
                        {.pool = pool},
                        pm_text_new(pool),
                        pm_text_new(pool),
                        &result->differences};
    if (pm_lexicon_has_modes(self.lexicon)) {
        PM_PUSH(pool, &result->differences,
                "the scanner has no modes, anchors, tokens of several pieces or rules for the end, "
                "since Coco/R cannot express them: only the initial mode's rules are written");
    }
    if (self.lexicon->skips_unmatched) {
        PM_PUSH(pool, &result->differences, "a byte that no rule matches is not skipped");
    }
    add_tokens(&self, pm_export_coco_tokens(generator));
    add_comments(&self);
    add_productions(&self);
    const char *obstacle = pm_export_coco_parser_obstacle(generator);
    if (obstacle != NULL) {
        PM_PUSH(pool, &result->differences, obstacle);
    }
    pm_export_add_heading(generator, "The Coco/R grammar",
                          "It reads UTF-8 without a byte-order mark. A malformed token is a stray "
                          "character to it, and no number is too large.",
                          result);
    const char *start = generator->constants[generator->grammar->start];
    pm_text_format(&result->text, "COMPILER %s\n%s\nCHARACTERS\n%s%sEND %s.\n", start,
                   ignores_case(self.lexicon) ? "\nIGNORECASE\n" : "", self.characters.data,
                   self.body.data, start);
}
