/* Mistakes with quotes cut a line into the wrong tokens, which no edit of tokens can repair. So the
 * line is typed again in other ways, and the language's scanner tells what each would mean. */
#ifndef PM_RUNTIME_QUOTING_H
#define PM_RUNTIME_QUOTING_H

#include "runtime/recovery/model/counts.h"
#include "runtime/recovery/shared/recovery_parser.h"

enum {
    PM_REQUOTED_TOKENS = 24
};

/* The text from the first token up to `cut` becomes one literal, and the rest is scanned anew. */
typedef struct pm_requoting {
    pm_token_index first;
    pm_token_index end; /* the first token that stays as it is */
    pm_offset cut;      /* at the first token itself, its quote is removed instead */
    char quote;
    char escape; /* in front of each quote within: a backslash, or the quote again */
    pm_cost cost;
    uint32_t kind_count;
    pm_token_kind kinds[PM_REQUOTED_TOKENS];
} pm_requoting;

typedef PM_WORK_LIST(pm_requoting) pm_requoting_list;

/* For the lines of the error at hand and of the token before it, from the token `first` on and in
 * order. None if the request names no scanner. The caller frees them. */
pm_requoting_list pm_requotings_find(pm_recovery_parser *parser, pm_token_index first);

pm_retyping pm_requoting_retype(const pm_request *request, const pm_requoting *self);
/* Where a key is to be pressed. */
pm_offset pm_requoting_place(const pm_request *request, const pm_requoting *self);
void pm_requoting_advise(const pm_request *request, const pm_requoting *self, pm_message *out);

#endif
