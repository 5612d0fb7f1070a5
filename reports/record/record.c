#include "reports/record/record.h"

#include <math.h>

figure figure_of(double value) {
    return (figure){value, NAN, NAN};
}

figure figure_scaled(figure self, double factor) {
    return (figure){self.value * factor, self.low * factor, self.high * factor};
}

const char *record_text(const json_t *record, const char *key) {
    const char *text = json_string_value(json_object_get(record, key));
    return text != NULL ? text : "";
}

double record_number(const json_t *record, const char *key) {
    const json_t *value = json_object_get(record, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

figure record_figure(const json_t *record, const char *key) {
    return (figure){record_number(record, key), record_number(record, "low"),
                    record_number(record, "high")};
}

figure record_metric(const json_t *record, const char *key) {
    const json_t *interval = json_object_get(json_object_get(record, "intervals"), key);
    return (figure){record_number(record, key), record_number(interval, "low"),
                    record_number(interval, "high")};
}

size_t record_count(const json_t *record, const char *key) {
    return json_array_size(json_object_get(record, key));
}

pm_string_list record_texts(pm_pool *pool, const json_t *record, const char *key) {
    pm_string_list texts = {0};
    RECORD_FOR_EACH(text, record, key) {
        PM_PUSH(pool, &texts, json_string_value(text));
    }
    return texts;
}

bool record_flag(const json_t *record, const char *key) {
    const json_t *value = json_object_get(record, key);
    return json_is_true(value);
}

bool record_has_text(const json_t *record, const char *key, const char *text) {
    return strcmp(record_text(record, key), text) == 0;
}

const json_t *record_find(const json_t *records, const char *key, const char *text) {
    JSON_FOR_EACH(record, records) {
        if (record_has_text(record, key, text)) {
            return record;
        }
    }
    return NULL;
}

json_t *json_of_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_of_figure(figure value) {
    return json_pack("{sososo}", "value", json_of_number(value.value), "low",
                     json_of_number(value.low), "high", json_of_number(value.high));
}

void json_add_to_text(pm_text *out, const json_t *value, size_t flags) {
    char *dumped = json_dumps(value, flags);
    if (dumped == NULL) {
        pm_pool_exhausted(out->pool);
    }
    pm_text_add(out, dumped);
    free(dumped);
}

static void release_json(void *value) {
    json_decref(value);
}

json_t *json_in_pool(pm_pool *pool, json_t *value) {
    pm_pool_on_delete(pool, release_json, value);
    return value;
}
