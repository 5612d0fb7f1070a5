#include "harness/recovery/cases.h"

#include "harness/system/output.h"
#include "reports/record/record.h"

enum {
    FILES_NAMED = 10
};

static const struct {
    const char *reason;
    const char *description;
} faults[CASE_FAULT_COUNT] = {
    [CASE_UNREADABLE] = {"unreadable", "a file could not be read"},
    [CASE_NO_FIXED_FILE] = {"no_fixed_file", "no fixed file has the broken file's name"},
    [CASE_NO_BROKEN_FILE] = {"no_broken_file", "no broken file has the fixed file's name"},
    [CASE_BROKEN_IS_VALID] = {"broken_is_valid", "the broken file is valid"},
    [CASE_LEXICAL_ONLY] = {"lexical_only", "the broken file has lexical errors alone"},
    [CASE_FIXED_IS_INVALID] = {"fixed_is_invalid", "the fixed file is not valid"},
    [CASE_TOO_DIFFERENT] = {"too_different", "the fix is a rewrite"},
    [CASE_LIMIT_REACHED] = {"limit_reached", "parsing it reaches a limit"},
    [CASE_TRUTH_MISMATCH] = {"truth_mismatch", "the files differ from their recorded truth"},
    [CASE_SOURCE_IS_INVALID] = {"source_is_invalid", "errors are planted in valid files alone"},
    [CASE_NO_ROOM] = {"no_room", "no place was found for the errors asked for"},
};

case_set *case_set_new(pm_pool *pool, const session *run) {
    session nobody = *run;
    nobody.backends = (backend_list){0};
    const session_backend *referee = session_referee(pool, &nobody);
    if (referee == NULL) {
        return NULL;
    }
    case_set *self = PM_NEW(pool, case_set);
    self->referee = referee;
    self->judge = (judge){run->scanner, referee->backend, run->max_depth};
    return self;
}

case_fault case_set_load(pm_pool *pool, const case_set *self, uint32_t index, study_case *loaded) {
    *loaded = (study_case){0};
    const case_fault fault = self->make(pool, self, index, loaded);
    if (fault == CASE_USABLE && self->has_truth &&
        !truth_establish(pool, &self->judge, &loaded->pair, &loaded->truth)) {
        return CASE_LIMIT_REACHED;
    }
    return fault;
}

json_t *unusable_to_json(const unusable_list *files) {
    json_t *reasons = json_array();
    for (uint32_t fault = CASE_USABLE + 1; fault < CASE_FAULT_COUNT; fault++) {
        json_t *names = json_array();
        json_int_t count = 0;
        for (uint32_t i = 0; i < files->count; i++) {
            if (files->items[i].fault == fault && ++count <= FILES_NAMED) {
                json_array_append_new(names, json_of_text(files->items[i].name));
            }
        }
        if (count > 0) {
            json_array_append_new(
                reasons, json_pack("{ss ss sI sO}", "reason", faults[fault].reason, "description",
                                   faults[fault].description, "count", count, "files", names));
        }
        json_decref(names);
    }
    return reasons;
}

void unusable_say(const unusable_list *files) {
    json_t *reasons = unusable_to_json(files);
    for (size_t i = 0; i < json_array_size(reasons); i++) {
        const json_t *reason = json_array_get(reasons, i);
        say_note("%.0f not used, because %s; the first is %s", record_number(reason, "count"),
                 record_text(reason, "description"),
                 json_string_value(json_array_get(json_object_get(reason, "files"), 0)));
    }
    json_decref(reasons);
}
