/* What the keys of a record measure. */
#ifndef REPORTS_RECORD_METRIC_H
#define REPORTS_RECORD_METRIC_H

#include <stdbool.h>

typedef struct metric_spec {
    const char *key;
    const char *title; /* `speed` */
    const char *unit;  /* `MB/s`; "" for a count, and `%` for a share from 0 to 1 */
    int direction;     /* 1 if more is better, -1 if less is, 0 if it is not judged */
    bool is_exact;     /* it repeats exactly, so any change is real */
} metric_spec;

/* One that this release does not know is shown by its key, and not judged. */
metric_spec metric_find(const char *key);

#endif
