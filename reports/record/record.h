/* Reading the JSON records that experiments write. A record may be NULL or lack any key. */
#ifndef REPORTS_RECORD_RECORD_H
#define REPORTS_RECORD_RECORD_H

#include "support/text.h"
#include "support/vector.h"

#include <jansson.h>

/* A value and its interval; NAN stands for whatever is missing. */
typedef struct figure {
    double value;
    double low;
    double high;
} figure;

#define JSON_FOR_EACH(item, array)                                                                 \
    for (size_t item##_position = 0; item##_position < json_array_size(array); item##_position++)  \
        for (const json_t *(item) = json_array_get(array, item##_position); (item) != NULL;        \
             (item) = NULL)

/* Runs through the array under the key. */
#define RECORD_FOR_EACH(item, record, key) JSON_FOR_EACH(item, json_object_get(record, key))

/* A value without an interval. */
figure figure_of(double value);
figure figure_scaled(figure self, double factor);

/* "" and NAN where the key is missing or null. */
const char *record_text(const json_t *record, const char *key);
double record_number(const json_t *record, const char *key);
/* The number under `key`, between the record's "low" and "high". */
figure record_figure(const json_t *record, const char *key);
/* The same, with the interval under "intervals" and the key, as recovery records have it. */
figure record_metric(const json_t *record, const char *key);
/* The length of the array under the key, and its strings. */
size_t record_count(const json_t *record, const char *key);
pm_string_list record_texts(pm_pool *pool, const json_t *record, const char *key);
bool record_flag(const json_t *record, const char *key);
bool record_has_text(const json_t *record, const char *key, const char *text);

/* The first of an array's records that has this text under the key, or NULL. */
const json_t *record_find(const json_t *records, const char *key, const char *text);

/* For experiments, as they write a record: null for NAN and the infinities. */
json_t *json_of_number(double value);
/* {"value", "low", "high"} */
json_t *json_of_figure(figure value);

/* Appends the value as JSON, with the flags of json_dumps. */
void json_add_to_text(pm_text *out, const json_t *value, size_t flags);

/* Hands the value over to the pool, and returns it. */
json_t *json_in_pool(pm_pool *pool, json_t *value);

#endif
