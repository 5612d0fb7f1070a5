/* Telling a refusal for a reason beyond syntax from a syntax error. */
#ifndef HARNESS_FOREIGN_BEYOND_SYNTAX_H
#define HARNESS_FOREIGN_BEYOND_SYNTAX_H

#include "parsemark/backend.h"

#include <regex.h>

#define BEYOND_SYNTAX_FLAGS (REG_EXTENDED | REG_NOSUB)

/* By the verdict, or because each message of a rejection matches. `pattern` may be NULL. */
static inline bool is_beyond_syntax(pm_verdict verdict, const pm_errors *errors,
                                    const regex_t *pattern) {
    bool all_match = verdict == PM_REJECTED && pattern != NULL && errors->count > 0;
    for (uint32_t i = 0; all_match && i < errors->count; i++) {
        all_match = regexec(pattern, pm_errors_message(errors, i), 0, NULL, 0) == 0;
    }
    return all_match || verdict == PM_REJECTED_BEYOND_SYNTAX;
}

#endif
