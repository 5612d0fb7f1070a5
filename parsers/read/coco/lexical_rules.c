/* From the declarations, in any order, to the lexicon that Coco/R's scanner would follow. */
#include "read/coco/reader.h"

#include "runtime/common/utf8.h"

void pm_coco_add_rule(pm_coco_reader *self, pm_coco_rank rank, pm_lexical_rule rule) {
    if (rule.terminal == PM_COCO_PRAGMA) {
        rule.terminal = PM_NO_SYMBOL;
    }
    rule.ignore_case = self->ignores_case;
    PM_PUSH(self->pool, &self->rules[rank], rule);
}

static void ignore(pm_coco_reader *self, uint32_t first, uint32_t last) {
    pm_char_set *ignored = &self->grammar->lexicon.ignored;
    *ignored = pm_char_set_union(self->pool, *ignored, pm_char_set_range(self->pool, first, last));
}

/* A token without a definition belongs to a hand-written scanner, which we do not have. */
static void spell_undefined_tokens(pm_coco_reader *self) {
    pm_grammar *grammar = self->grammar;
    const pm_bitset defined = pm_bitset_new(self->pool, grammar->terminal_count);
    for (pm_coco_rank rank = PM_COCO_LITERALS; rank < PM_COCO_ERRORS; rank++) {
        for (uint32_t i = 0; i < self->rules[rank].count; i++) {
            if (self->rules[rank].items[i].terminal != PM_NO_SYMBOL) {
                pm_bitset_add(defined, self->rules[rank].items[i].terminal);
            }
        }
    }
    for (pm_symbol_id terminal = 1; terminal < pm_grammar_eof(grammar); terminal++) {
        if (pm_bitset_has(defined, terminal)) {
            continue;
        }
        const pm_symbol *token = &grammar->symbols.items[terminal];
        pm_diagnose(self->diagnostics, PM_WARNING, token->place,
                    "%s has no definition, so its name stands for it in the input", token->name);
        const pm_pattern *name = pm_pattern_of_text(self->pool, token->name, strlen(token->name));
        pm_coco_add_rule(
            self, PM_COCO_LITERALS,
            (pm_lexical_rule){.place = token->place, .terminal = terminal, .pattern = name});
        grammar->lexicon.scans_token_names = self->rules[PM_COCO_CLASSES].count == 0;
    }
    if (grammar->lexicon.scans_token_names) {
        ignore(self, '\t', '\r');
    }
}

/* Coco/R's comment takes its closer with it, which shows where line ends are not ignored. */
static const pm_pattern *comment_with_its_line_end(pm_pool *pool, const char *opener) {
    const pm_char_set line_end = pm_char_set_range(pool, '\n', '\n');
    const pm_char_set all = pm_char_set_range(pool, 0, PM_MAX_CODE_POINT);
    pm_pattern *text = pm_pattern_new(pool, PM_PATTERN_ITERATION);
    pm_pattern *end = pm_pattern_new(pool, PM_PATTERN_OPTION);
    pm_pattern *comment = pm_pattern_of_text(pool, opener, strlen(opener));
    PM_PUSH(pool, &text->children,
            pm_pattern_of_set(pool, pm_char_set_difference(pool, all, line_end)));
    PM_PUSH(pool, &end->children, pm_pattern_of_set(pool, line_end));
    PM_PUSH(pool, &comment->children, text);
    PM_PUSH(pool, &comment->children, end);
    return comment;
}

void pm_coco_finish_lexicon(pm_coco_reader *self) {
    pm_lexicon *lexicon = &self->grammar->lexicon;
    ignore(self, ' ', ' ');
    spell_undefined_tokens(self);
    for (pm_coco_rank rank = PM_COCO_LITERALS; rank < PM_COCO_RANK_COUNT; rank++) {
        PM_APPEND(self->pool, &lexicon->rules, self->rules[rank]);
    }
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        pm_lexical_rule *rule = &lexicon->rules.items[i];
        if (rule->delimiters != NULL && rule->delimiters->fill == '\0' &&
            strcmp(rule->delimiters->close, "\n") == 0 &&
            !pm_char_set_has(lexicon->ignored, '\n')) {
            rule->pattern = comment_with_its_line_end(self->pool, rule->delimiters->open);
            rule->delimiters = NULL;
        }
    }
    pm_coco_finish_pieces(self);
}
