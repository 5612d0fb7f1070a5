/* Questions about a lexicon's modes, and about what its rules do besides yielding a token. */
#ifndef PM_GRAMMAR_MODES_H
#define PM_GRAMMAR_MODES_H

#include "grammar/lexicon.h"

/* Those in which it is active; never none. Not to be changed. */
pm_index_list pm_rule_modes(const pm_lexical_rule *rule);
bool pm_rule_is_active_in(const pm_lexical_rule *rule, pm_mode_id mode);

static inline bool pm_rule_is_piece(const pm_lexical_rule *rule) {
    return rule->more && rule->terminal == PM_NO_SYMBOL;
}

/* Whether a match bears on those after it: through the modes, or by where they start. */
static inline bool pm_rule_has_effects(const pm_lexical_rule *rule) {
    return pm_rule_is_piece(rule) || rule->keep != PM_KEEP_ALL || rule->commands.count > 0 ||
           rule->ends_input || rule->if_stack_empty != NULL;
}

/* As flex's <<EOF>>. */
static inline bool pm_rule_is_for_end(const pm_lexical_rule *rule) {
    return rule->pattern != NULL && rule->pattern->kind == PM_PATTERN_END;
}

/* Whether the meaning of a text can depend on where it stands, other than at the very start. */
bool pm_lexicon_has_modes(const pm_lexicon *lexicon);

/* Whether a rule over bytes tells those beyond ASCII apart. The sources of such a language must
 * reach the scanner in the encoding that they have. */
bool pm_lexicon_reads_encoding(pm_pool *pool, const pm_lexicon *lexicon);

static inline bool pm_mode_skips_ignored(const pm_lexicon *lexicon, pm_mode_id mode) {
    return mode == PM_INITIAL_MODE || lexicon->modes.items[mode].skips_ignored;
}

const char *pm_mode_name(const pm_lexicon *lexicon, pm_mode_id mode);

/* In words: "push string", "keep 2". */
pm_string_list pm_rule_effects(pm_pool *pool, const pm_lexicon *lexicon,
                               const pm_lexical_rule *rule);

#endif
