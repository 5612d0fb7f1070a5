/* The ambiguities that a general parser met in a file, each with two readings. */
#ifndef HARNESS_PARSE_AMBIGUITIES_H
#define HARNESS_PARSE_AMBIGUITIES_H

#include "harness/system/output.h"

typedef struct ambiguity {
    pm_offset offset;
    pm_offset end;
    const char *symbol;
    const char *readings[2]; /* the chosen one first */
} ambiguity;

typedef struct ambiguity_log {
    pm_pool *pool;
    const pm_source *source;
    const pm_request *request; /* NULL unless attached */
    PM_VECTOR(ambiguity) found;
    bool has_more;
} ambiguity_log;

/* Makes the request ask for ambiguities. Both must stay in place until the parse is over. */
void ambiguities_attach(pm_pool *pool, ambiguity_log *self, const pm_source *source,
                        pm_request *request);

/* As warnings. */
void ambiguities_add_text(const ambiguity_log *self, bool colour, pm_text *out);
/* Sets "ambiguities", and "more_ambiguities" if some are left out; nothing unless attached. */
void ambiguities_to_json(const ambiguity_log *self, json_t *record);

#endif
