/* The figures of a record that are followed from run to run. */
#ifndef REPORTS_STORE_FIGURES_H
#define REPORTS_STORE_FIGURES_H

#include "reports/record/metric.h"
#include "reports/store/store.h"

/* Figures are comparable only if their keys are equal. */
typedef struct series_key {
    const char *language;
    const char *stage;   /* `scan`, `parse`, `tree` or `total`; `size`, `recovery` or `fuzz` */
    const char *name;    /* the scanner, back end or fuzz target */
    const char *metric;  /* its key in the record: `mb_per_s`, `code_bytes`, `exact_repair` */
    const char *machine; /* `name: processor`; "" for a figure that is the same on any machine */
    const char *input;   /* a hash; "" for a figure that depends on no input */
} series_key;

typedef struct keyed_figure {
    series_key key;
    figure measured;
    int64_t code; /* a hash of the compiled code that was timed, or 0 */
} keyed_figure;

typedef PM_VECTOR(keyed_figure) keyed_figure_list;

keyed_figure_list figures_of_run(pm_pool *pool, const stored_run *run, const json_t *record);

/* The record of a `bench`, `recovery` or `fuzz`, or that part of a `compare`; otherwise NULL. */
const json_t *record_part(const stored_run *run, const json_t *record, const char *kind);

#endif
