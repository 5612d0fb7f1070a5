/* The error model: the cost of each kind of typo, whatever the language. A token's role is read
 * off its spelling alone. */
#ifndef PM_RUNTIME_ERROR_MODEL_H
#define PM_RUNTIME_ERROR_MODEL_H

#include "runtime/recovery/model/counts.h"
#include "runtime/recovery/model/layout.h"

#define PM_NO_TYPO (1000 * PM_BIT)

/* Where the typo stands. */
typedef enum pm_typo_setting {
    PM_TYPO_ALONE,
    PM_TYPO_AT_LINE_END,
    PM_TYPO_BY_TWIN, /* next to a token of its own kind */
    PM_TYPO_IN_RUN,  /* straight after another of its sort */
    PM_TYPO_PARTNER  /* it closes a bracket that was mistaken too */
} pm_typo_setting;

/* Whether a token of this kind may open or close something: a bracket or a keyword. A typo with
 * any other shows within a few tokens. */
bool pm_typo_may_show_late(const pm_vocabulary *vocabulary, pm_token_kind kind);

/* That a token of this kind was left out; that this token is one too many; or that it was typed
 * for one of this kind. */
pm_cost pm_typo_omission(const pm_laid_out *file, pm_token_kind kind, pm_typo_setting setting);
pm_cost pm_typo_surplus(const pm_laid_out *file, pm_token_index token, pm_typo_setting setting);
pm_cost pm_typo_confusion(const pm_laid_out *file, pm_token_index token, pm_token_kind kind,
                          pm_typo_setting setting);
/* That this token and the next were exchanged; or typed for one of this kind. Or PM_NO_TYPO. */
pm_cost pm_typo_exchange(const pm_laid_out *file, pm_token_index token);
pm_cost pm_typo_split(const pm_laid_out *file, pm_token_index token, pm_token_kind kind);
/* That the author broke off in front of this token, with so many tokens still owed. */
pm_cost pm_typo_breaking_off(const pm_laid_out *file, pm_token_index token, uint32_t owed);

#endif
