/* What `parse` prints about one file under one back end. */
#ifndef HARNESS_PARSE_PARSE_REPORT_H
#define HARNESS_PARSE_PARSE_REPORT_H

#include "harness/session/session.h"

typedef struct parse_settings {
    const session *run;
    const pm_token_model *model;
    uint32_t max_errors;
    bool json;
    bool tree;
    bool abstract;
    bool trace;
    bool repair;
    bool colour;
} parse_settings;

typedef struct parse_output {
    pm_text results;  /* for standard output */
    pm_text messages; /* for standard error: under --repair, all but the repaired source */
    void (*drain)(void *context); /* or NULL; prints both so far, and empties them */
    void *drain_context;
} parse_output;

/* Parses the scanned source and adds to the output. Returns whether it was accepted. */
bool parse_and_report(pm_pool *pool, const parse_settings *settings, const session_backend *by,
                      const pm_source *source, const pm_scan *scan, parse_output *output);

#endif
