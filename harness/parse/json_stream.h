/* Records whose last member is too large to build as a value: the tokens of a file, or its tree. */
#ifndef HARNESS_PARSE_JSON_STREAM_H
#define HARNESS_PARSE_JSON_STREAM_H

#include "harness/system/output.h"

/* Adds the record's members, which it releases, and then `key`. The caller writes that member's
 * value piece by piece, and ends the record with json_stream_end. */
static inline void json_stream_begin(pm_text *out, json_t *record, const char *key) {
    const char *name = NULL;
    json_t *value = NULL;
    pm_text_add_char(out, '{');
    json_object_foreach(record, name, value) {
        add_json(out, json_string(name));
        pm_text_add(out, ": ");
        add_json(out, json_incref(value));
        pm_text_add(out, ", ");
    }
    json_decref(record);
    add_json(out, json_string(key));
    pm_text_add(out, ": ");
}

static inline void json_stream_end(pm_text *out) {
    pm_text_add_char(out, '}');
}

#endif
