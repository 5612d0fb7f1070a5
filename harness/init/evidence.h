/* What a grammar makes of a project's files, each parsed at most once and within a budget. */
#ifndef HARNESS_INIT_EVIDENCE_H
#define HARNESS_INIT_EVIDENCE_H

#include "harness/init/survey.h"
#include "harness/session/session.h"

typedef enum file_verdict {
    FILE_UNTRIED, /* for its size, or because the budget is spent */
    FILE_FOREIGN, /* rejected from its start, or no text */
    FILE_BLANK,   /* accepted, but with too few tokens to mean anything */
    FILE_AKIN,    /* rejected, after a good many tokens that fit */
    FILE_ACCEPTED
} file_verdict;

typedef struct file_evidence {
    file_verdict verdict;
    uint32_t kinds; /* of tokens, before any error */
} file_evidence;

typedef struct examiner examiner;

/* Compiles generated code alone. NULL after printing why. */
examiner *examiner_new(pm_pool *pool, const survey *project, const language *lang);

file_evidence examiner_try(examiner *self, const char *path);

/* Whether the grammar accepts plain prose, so that accepting a file proves nothing. */
bool examiner_is_lenient(examiner *self);

bool examiner_is_spent(const examiner *self);

#endif
