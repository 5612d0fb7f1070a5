/* Running the scanner and one back end on one source. Any thread may call these. */
#ifndef HARNESS_SESSION_PARSING_H
#define HARNESS_SESSION_PARSING_H

#include "harness/session/session.h"

/* Empty ones whose buffers are freed with the pool. */
pm_scan *scan_new(pm_pool *pool);
pm_result *result_new(pm_pool *pool);

void scan_source(pm_pool *pool, const pm_scanner *scanner, const pm_source *source, pm_scan *scan);

typedef struct parse_outcome {
    pm_verdict
        verdict; /* one of the first three; a lack of memory leaves through the pool's guard */
    bool is_beyond_syntax; /* of a rejection */
    const char *crash; /* NULL, or what a plug-in did: then the result is empty and means nothing */
} parse_outcome;

/* Clears the result and parses. A plug-in runs behind a guard, one call at a time unless it is
 * reentrant; what it returns is checked, and errors without a token are given theirs. */
parse_outcome backend_parse(pm_pool *pool, const session_backend *self, const pm_request *request,
                            pm_result *result);

/* The same without the guard, for a process that is there to crash. */
parse_outcome backend_parse_unguarded(pm_pool *pool, const session_backend *self,
                                      const pm_request *request, pm_result *result);

/* A back end that stopped has left only fragments. */
bool parse_has_tree(const session_backend *by, parse_outcome outcome);

/* Runs a job that calls the back end on so many bytes in all, behind the guard if it holds code of
 * the user's. Returns NULL, or how it crashed. */
const char *backend_guard(const session_backend *self, size_t input_bytes,
                          void (*job)(void *context), void *context);

/* No lexical error, and accepted. */
bool source_is_valid(pm_pool *pool, const session *run, const session_backend *referee,
                     const pm_source *source);

/* Lexical and syntax errors as the user sees them: a syntax error at a token that was reported as
 * malformed is dropped, and so are lexical errors past the place where a back end stopped for good.
 * `by` and `result` may be NULL. */
void collect_errors(const pm_source *source, const pm_scan *scan, const session_backend *by,
                    const pm_result *result, pm_diagnostics *diagnostics);

#endif
