#include "harness/recovery/truth_file.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/record/record.h"
#include "support/limits.h"
#include "text/position.h"

#include <inttypes.h>

static const char FORMAT[] = "parsemark-truth";

enum {
    VERSION = 1,
    SHOWN_BYTES = 200
};

json_t *truth_file_new(const char *language_name, uint64_t seed, json_t *planting) {
    return json_pack("{ss si so sI sO s{}}", "format", FORMAT, "version", VERSION, "language",
                     json_of_text(language_name), "seed", (json_int_t)seed, "planting", planting,
                     "cases");
}

static json_t *range_to_json(const scanned_file *file, token_range range) {
    const pm_offset start = file_token_start(file, range.first);
    const pm_offset end = range_size(range) == 0 ? start : file_token_end(file, range.end - 1);
    return json_pack(
        "{sI sI so}", "token", (json_int_t)range.first, "count", (json_int_t)range_size(range),
        "text",
        json_of_bytes(file->source.text + start, PM_MIN(end - start, (uint32_t)SHOWN_BYTES)));
}

/* Keys are JSON strings, which a name with malformed bytes is not. */
static const char *key_of(pm_pool *pool, const char *name) {
    return json_string_value(json_in_pool(pool, json_of_text(name)));
}

void truth_file_add(pm_pool *pool, json_t *self, const pm_vocabulary *vocabulary,
                    const study_case *planted) {
    const file_pair *pair = &planted->pair;
    pm_locator locator = {.source = &pair->broken.source};
    json_t *errors = json_array();
    for (uint32_t i = 0; i < pair->changes.count; i++) {
        const token_change change = pair->changes.items[i];
        const pm_position position =
            pm_locator_find(&locator, file_token_start(&pair->broken, change.broken.first));
        json_array_append_new(
            errors, json_pack("{ss sI sI so so}", "kind",
                              mistake_kind_name(mistake_classify(vocabulary, pair, change)), "line",
                              (json_int_t)position.line, "column", (json_int_t)position.column,
                              "broken", range_to_json(&pair->broken, change.broken), "fixed",
                              range_to_json(&pair->fixed, change.fixed)));
    }
    json_object_set_new(json_object_get(self, "cases"), key_of(pool, planted->name),
                        json_pack("{so ss so}", "source", json_of_text(planted->source_path),
                                  "fingerprint", pm_format(pool, "%016" PRIx64, planted->source),
                                  "errors", errors));
}

bool truth_file_write(pm_pool *pool, json_t *self, const char *path) {
    pm_text text = pm_text_new(pool);
    add_json(&text, json_incref(self));
    pm_text_add_char(&text, '\n');
    return file_write(pool, path, text.data, text.length);
}

const json_t *truth_file_read(pm_pool *pool, const char *path) {
    pm_file file;
    if (!file_read(pool, path, PM_MAX_INPUT_BYTES, &file)) {
        return NULL;
    }
    json_error_t error;
    const json_t *self =
        json_in_pool(pool, json_loadb(file.data, file.size, JSON_ALLOW_NUL, &error));
    if (self == NULL) {
        say_error("%s:%d:%d: %s; make it again with `parsemark corpus break`, or remove it", path,
                  error.line, error.column, error.text);
    } else if (record_has_text(self, "format", FORMAT) &&
               record_number(self, "version") > VERSION) {
        say_error("%s has version %.0f, and this parsemark reads up to %d; use a newer one", path,
                  record_number(self, "version"), VERSION);
    } else if (!record_has_text(self, "format", FORMAT) ||
               !json_is_object(json_object_get(self, "cases"))) {
        say_error("%s was not written by `parsemark corpus break`; move it away", path);
    } else {
        return self;
    }
    return NULL;
}

/* A range that makes no sense lies outside every file. */
static token_range range_from_json(const json_t *range) {
    const double first = record_number(range, "token");
    const double count = record_number(range, "count");
    if (!(first >= 0 && count >= 0 && first + count < PM_NO_TOKEN)) {
        return (token_range){PM_NO_TOKEN, PM_NO_TOKEN};
    }
    return (token_range){(pm_token_index)first, (pm_token_index)(first + count)};
}

bool truth_file_recall(pm_pool *pool, const json_t *self, study_case *named) {
    const json_t *entry =
        json_object_get(json_object_get(self, "cases"), key_of(pool, named->name));
    if (entry == NULL) {
        return false;
    }
    named->source_path = record_text(entry, "source");
    named->source = strtoull(record_text(entry, "fingerprint"), NULL, 16);
    const json_t *errors = json_object_get(entry, "errors");
    for (size_t i = 0; i < json_array_size(errors); i++) {
        const json_t *error = json_array_get(errors, i);
        PM_PUSH(pool, &named->pair.changes,
                (token_change){range_from_json(json_object_get(error, "broken")),
                               range_from_json(json_object_get(error, "fixed"))});
    }
    return true;
}
