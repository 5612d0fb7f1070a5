#include "harness/fuzz/campaign/kept_finding.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "reports/record/record.h"

#include <xxhash.h>

enum {
    KEPT_LOG_BYTES = 1 << 16,
    SHOWN_INPUT_BYTES = 400
};

static const char RECORD_NAME[] = "finding.json";

/* One stored finding may have stood for several C++ crashes. The one in its log keeps the name. */
static void keep_former_identity(pm_pool *pool, const campaign *self, sighting *seen) {
    sighting former = *seen;
    former.failure = fuzz_log_former_failure(pool, seen->log, self->program.path);
    pm_file log;
    if (strcmp(former.failure.signature, seen->failure.signature) == 0 ||
        file_try_read(pool, finding_file(pool, self, sighting_id(pool, &former), "log"), UINT32_MAX,
                      &log) != NULL) {
        return;
    }
    const fuzz_failure stored = fuzz_log_failure(pool, log.data, fuzz_log_program(pool, log.data));
    if (strcmp(stored.signature, seen->failure.signature) == 0) {
        seen->failure.signature = former.failure.signature;
        seen->failure.is_anonymous = former.failure.is_anonymous;
    }
}

sighting sighting_of(pm_pool *pool, const campaign *self, const fuzz_target *as_run, pm_file input,
                     const char *log) {
    sighting seen = {*as_run, input, log,
                     .failure = fuzz_log_failure(pool, log, self->program.path)};
    const uint32_t blamed = as_run->subjects.count == 1 ? 0 : seen.failure.subject;
    seen.culprit = blamed < as_run->subjects.count ? as_run->subjects.items[blamed] : NULL;
    keep_former_identity(pool, self, &seen);
    return seen;
}

const char *sighting_id(pm_pool *pool, const sighting *seen) {
    const char *key = pm_format(pool, "%s\n%s", seen->failure.signature,
                                seen->failure.is_anonymous ? seen->as_run.name : "");
    return pm_format(pool, "%s-%012llx", seen->failure.kind,
                     (unsigned long long)XXH3_64bits(key, strlen(key)) >> 16);
}

const char *finding_setting(pm_pool *pool, const campaign *self) {
    const char *sanitizer = self->settings.sanitizer == FUZZ_MEMORY ? "memory" : "address";
    const session *run = self->plan.run;
    return run == NULL ? sanitizer
                       : pm_format(pool, "%s, %s, depth %u, distance %u, steps %u%s", sanitizer,
                                   run->scanner_strategy->name, self->settings.max_depth,
                                   run->error_distance, self->settings.step_factor,
                                   run->lang->generator->options.trace ? ", trace" : "");
}

static bool has_subject(const fuzz_target *target, const fuzz_subject *subject) {
    for (uint32_t i = 0; i < target->subjects.count; i++) {
        if (target->subjects.items[i] == subject) {
            return true;
        }
    }
    return false;
}

static const char *command_for(pm_pool *pool, const campaign *self, const fuzz_target *as_run,
                               const char *input_path) {
    pm_text text = pm_text_new(pool);
    pm_text_format(&text, "%s --target %s", self->settings.command,
                   shell_quote(pool, as_run->name));
    const subject_list all =
        self->plan.targets.items[fuzzer_find_target(&self->plan, as_run->name)].subjects;
    for (uint32_t i = 0; i < all.count; i++) {
        if (!has_subject(as_run, all.items[i])) {
            pm_text_format(&text, " --without %s", shell_quote(pool, all.items[i]->name));
        }
    }
    pm_text_format(&text, " --replay %s", shell_quote(pool, input_path));
    return text.data;
}

json_t *sighting_to_json(pm_pool *pool, const campaign *self, const sighting *seen,
                         const char *input_path) {
    const fuzz_failure *failure = &seen->failure;
    json_t *frames = json_array();
    for (uint32_t i = 0; i < failure->frame_count; i++) {
        const fuzz_frame *frame = &failure->frames[i];
        json_array_append_new(
            frames, json_pack("{so so sI}", "function", json_of_text(frame->function), "file",
                              json_of_text(frame->file), "line", (json_int_t)frame->line));
    }
    json_t *subjects = json_array();
    for (uint32_t i = 0; i < seen->as_run.subjects.count; i++) {
        json_array_append_new(subjects, json_of_text(seen->as_run.subjects.items[i]->name));
    }
    const char *summary = failure->summary;
    if (failure->frame_count > 0) {
        const fuzz_frame *top = &failure->frames[0];
        summary = pm_format(pool, "%s in %s (%s%s%.0u)", summary, top->function,
                            path_name(top->file), top->line > 0 ? ":" : "", top->line);
    }
    const session_backend *culprit = seen->culprit != NULL ? seen->culprit->plugin : NULL;
    const char *plugin = culprit != NULL && culprit->command == NULL ? culprit->plugin_path : NULL;
    return json_pack("{so so so so so? so? so so so so sI so sb sb so}", "id",
                     json_of_text(sighting_id(pool, seen)), "kind", json_of_text(failure->kind),
                     "summary", json_of_text(summary), "target", json_of_text(seen->as_run.name),
                     "backend", seen->culprit != NULL ? json_of_text(seen->culprit->name) : NULL,
                     "plugin", plugin != NULL ? json_of_text(path_resolved(pool, plugin)) : NULL,
                     "subjects", subjects, "frames", frames, "input", json_of_text(input_path),
                     "reproduce", json_of_text(command_for(pool, self, &seen->as_run, input_path)),
                     "bytes", (json_int_t)seen->input.size, "excerpt",
                     json_of_bytes(seen->input.data, PM_MIN(seen->input.size, SHOWN_INPUT_BYTES)),
                     "repeats", seen->repeats, "minimal", seen->is_minimal, "setting",
                     json_of_text(finding_setting(pool, self)));
}

const fuzz_subject *finding_deviant(const campaign *self, const json_t *stored) {
    const bool is_deviation = (record_has_text(stored, "kind", "disagreement") ||
                               record_has_text(stored, "kind", "rejection")) &&
                              !record_has_text(stored, "target", CHECK_SCANNERS);
    for (uint32_t i = 0; i < self->plan.subjects.count && is_deviation; i++) {
        const fuzz_subject *subject = &self->plan.subjects.items[i];
        if (subject->is_examined && record_has_text(stored, "backend", subject->name)) {
            return subject;
        }
    }
    return NULL;
}

bool finding_can_be_examined(const campaign *self, const json_t *stored) {
    const target_index target = campaign_examining_target(self);
    const bool is_misplaced = record_has_text(stored, "direction", "position");
    const bool is_valid = record_has_text(stored, "kind", "rejection") ||
                          record_has_text(stored, "direction", "rejects");
    return target != NO_TARGET &&
           !names_have(self->settings.without, record_text(stored, "backend")) &&
           (is_valid || target == fuzzer_find_target(&self->plan, CHECK_AGREEMENT)) &&
           (!is_misplaced || self->plan.run->lang->settings.positions);
}

const char *finding_file(pm_pool *pool, const campaign *self, const char *id, const char *name) {
    return path_join(pool, campaign_folder(pool, self, "findings", id), name);
}

static bool store_file(pm_pool *pool, const campaign *self, const json_t *finding, const char *name,
                       const char *data, size_t size) {
    return file_write(pool, finding_file(pool, self, record_text(finding, "id"), name), data, size);
}

bool finding_store_record(pm_pool *pool, const campaign *self, const json_t *finding) {
    pm_text text = pm_text_new(pool);
    add_json(&text, json_deep_copy(finding));
    pm_text_add_char(&text, '\n');
    return store_file(pool, self, finding, RECORD_NAME, text.data, text.length);
}

bool finding_store(pm_pool *pool, const campaign *self, const json_t *finding,
                   const sighting *seen) {
    const char *log = fuzz_log_tail(seen->log, KEPT_LOG_BYTES);
    const char *script = pm_format(pool, "%s\n", record_text(finding, "reproduce"));
    return store_file(pool, self, finding, "input", seen->input.data, seen->input.size) &&
           store_file(pool, self, finding, "log", log, strlen(log)) &&
           store_file(pool, self, finding, "reproduce", script, strlen(script)) &&
           finding_store_record(pool, self, finding);
}

json_t *finding_load(pm_pool *pool, const campaign *self, const char *id) {
    json_t *stored =
        json_load_file(finding_file(pool, self, id, RECORD_NAME), JSON_ALLOW_NUL, NULL);
    return stored != NULL && record_has_text(json_in_pool(pool, stored), "id", id) ? stored : NULL;
}

pm_string_list finding_stored_ids(pm_pool *pool, const campaign *self) {
    const pm_string_list paths =
        folder_list_if_any(pool, path_join(pool, self->folder, "findings"));
    pm_string_list ids = {0};
    for (uint32_t i = 0; i < paths.count; i++) {
        if (strcmp(path_name(paths.items[i]), RECORD_NAME) == 0) {
            PM_PUSH(pool, &ids, path_name(path_folder(pool, paths.items[i])));
        }
    }
    return ids;
}
