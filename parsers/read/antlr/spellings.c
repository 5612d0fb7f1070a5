/* Which tokens are keywords or operators: those whose rules all match one text, in whatever case.
 */
#include "read/antlr/reader.h"
#include "scanner/letter_case.h"

#include <strings.h>

enum {
    MOST_STEPS = 1000
};

typedef struct speller {
    pm_text text;
    uint32_t steps;
} speller;

/* The characters of a pattern that takes just one; otherwise none. */
static pm_char_set characters_of(speller *self, const pm_pattern *pattern) {
    pm_char_set set = pattern->set;
    const bool is_one = pattern->kind == PM_PATTERN_CHOICE ||
                        (pattern->kind == PM_PATTERN_SEQUENCE && pattern->children.count == 1);
    for (uint32_t i = 0; is_one && i < pattern->children.count; i++) {
        const pm_char_set part = ++self->steps < MOST_STEPS
                                     ? characters_of(self, pattern->children.items[i])
                                     : (pm_char_set){0};
        if (part.count == 0) {
            return part;
        }
        set = pm_char_set_union(self->text.pool, set, part);
    }
    return set;
}

static bool spell(speller *self, const pm_pattern *pattern) {
    pm_pool *pool = self->text.pool;
    if (pattern->kind == PM_PATTERN_SEQUENCE) {
        bool is_spelt = true;
        for (uint32_t i = 0; i < pattern->children.count && is_spelt; i++) {
            is_spelt = ++self->steps < MOST_STEPS && spell(self, pattern->children.items[i]);
        }
        return is_spelt;
    }
    const pm_char_set set = characters_of(self, pattern);
    if (set.count == 0 || set.count > 2 || set.ranges[0].first == 0 ||
        (set.ranges[0].first & ~0x7FFU) == 0xD800) {
        return false;
    }
    const uint32_t first = set.ranges[0].first;
    const pm_char_set cases =
        pm_char_set_in_both_cases(pool, pm_char_set_range(pool, first, first));
    pm_text_add_code_point(&self->text, first);
    return pm_char_set_difference(pool, set, cases).count == 0;
}

/* The text of a literal for this terminal, which has the case that the grammar's author chose. */
static const char *as_written(const pm_antlr_reader *self, const pm_interned *literal) {
    pm_text text = pm_text_new(self->pool);
    for (size_t i = 0; i < literal->size / sizeof(uint32_t); i++) {
        pm_text_add_code_point(&text, ((const uint32_t *)literal->bytes)[i]);
    }
    return text.data;
}

static void prefer_written_case(pm_antlr_reader *self) {
    for (uint32_t i = 0; i < self->literals.keys.count; i++) {
        const char *key = self->literal_keys.items[i];
        const uint32_t id = pm_interner_find(&self->terminal_keys, key, strlen(key));
        pm_symbol *symbol = id != PM_NOT_INTERNED ? &self->grammar->symbols.items[id] : NULL;
        if (symbol != NULL && symbol->spelling != NULL) {
            const char *written = as_written(self, &self->literals.keys.items[i]);
            if (key[0] == '\'' || strcasecmp(written, symbol->spelling) == 0) {
                symbol->spelling = written;
            }
        }
    }
}

void pm_antlr_find_spellings(pm_antlr_reader *self) {
    pm_grammar *grammar = self->grammar;
    pm_pool *scratch = pm_pool_child(self->pool);
    bool *is_seen = PM_NEW_ARRAY(scratch, bool, grammar->terminal_count);
    /* In a mode with pieces, or one that a piece leads to, a match may be a token's end alone. */
    bool *follows_piece = PM_NEW_ARRAY(scratch, bool, grammar->lexicon.modes.count);
    bool pops_after_piece = false;
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i];
        const pm_mode_id own = rule->modes.count > 0 ? rule->modes.items[0] : PM_INITIAL_MODE;
        const pm_mode_command last = rule->commands.count > 0
                                         ? rule->commands.items[rule->commands.count - 1]
                                         : (pm_mode_command){PM_MODE_BEGIN, own};
        if (rule->more) {
            *(last.verb == PM_MODE_POP ? &pops_after_piece : &follows_piece[last.mode]) = true;
        }
    }
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i];
        if (rule->terminal == PM_NO_SYMBOL) {
            continue;
        }
        const pm_mode_id mode = rule->modes.count > 0 ? rule->modes.items[0] : PM_INITIAL_MODE;
        const char **spelling = &grammar->symbols.items[rule->terminal].spelling;
        speller job = {pm_text_new(scratch), 0};
        const bool may_end_token =
            follows_piece[mode] || (pops_after_piece && mode != PM_INITIAL_MODE);
        const bool is_spelt = !may_end_token && rule->pattern != NULL &&
                              spell(&job, rule->pattern) && job.text.length > 0;
        const bool agrees =
            is_spelt && (!is_seen[rule->terminal] ||
                         (*spelling != NULL && strcmp(*spelling, job.text.data) == 0));
        *spelling = agrees ? pm_copy_string(self->pool, job.text.data, job.text.length) : NULL;
        is_seen[rule->terminal] = true;
    }
    pm_pool_delete(scratch);
    prefer_written_case(self);
}
