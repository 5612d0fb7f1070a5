/* The work that is timed: one scanner or back end, at one stage, over every document once. */
#ifndef BENCH_PASS_H
#define BENCH_PASS_H

#include "parsemark/scanner.h"
#include "support/vector.h"

typedef enum stage {
    STAGE_SCAN,
    STAGE_PARSE, /* tokens ready, no tree */
    STAGE_TREE,  /* tokens ready */
    STAGE_TOTAL, /* text to verdict */
    STAGE_COUNT
} stage;

const char *stage_name(stage self);

/* Each document is a request with its text and ready tokens. */
typedef PM_VECTOR(pm_request) document_list;

typedef struct pass {
    stage stage;
    document_list documents;
    const pm_scanner *scanner; /* for STAGE_SCAN and STAGE_TOTAL */
    const pm_backend *backend; /* for all but STAGE_SCAN */
    pm_scan *scan;             /* buffers, which passes may share */
    pm_result *result;
    bool allows_errors; /* the documents need not be accepted */
} pass;

/* A back end that scans for itself cannot be given ready tokens. */
bool stage_applies(stage self, const pm_backend *backend);

/* The seconds for all repeats, with buffers reused. NAN if a document was not accepted. */
double pass_time(const pass *self, uint32_t repeats);

/* The bytes allocated when every document starts with empty buffers, or NAN. */
double pass_allocation(const pass *self);

#endif
