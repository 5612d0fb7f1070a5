#include "harness/fuzz/fuzz.h"

#include "bench/timer.h"
#include "harness/build/user_code.h"
#include "harness/fuzz/campaign/accepted.h"
#include "harness/fuzz/campaign/deviations.h"
#include "harness/fuzz/campaign/findings.h"
#include "harness/fuzz/evidence/survey.h"
#include "harness/fuzz/schedule.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/render/escape.h"
#include "reports/render/words.h"

#include <signal.h>

enum {
    FILES_PER_REPLAY = 1000
};

static void note_plugin(pm_pool *pool, campaign *self, const fuzz_subject *subject) {
    const session_backend *plugin = subject->plugin;
    if (subject_came_compiled(subject)) {
        campaign_note(pool, self,
                      "%s %s, so coverage does not guide its fuzzing and few memory errors show; "
                      "pass its source as a plug-in for that.",
                      subject->name, plugin->command != NULL ? "is a command" : "came compiled");
    } else if (plugin->peer == NULL &&
               user_code_has_libraries(pool, self->plan.run->lang->settings.link)) {
        campaign_note(pool, self,
                      "The libraries of --link came compiled, so their coverage does not guide the "
                      "fuzzing and few of their memory errors show; link their sources for that.");
    }
    if (plugin->isolation != NULL) {
        campaign_note(pool, self,
                      "%s %s, so each parse has a process of its own, and leaks do not show.",
                      subject->name, plugin->isolation);
    }
}

static void note_limits(pm_pool *pool, campaign *self) {
    pm_string_list inexact = {0};
    for (uint32_t i = 0; i < self->plan.subjects.count; i++) {
        const fuzz_subject *subject = &self->plan.subjects.items[i];
        if (subject->may_differ) {
            PM_PUSH(pool, &inexact, subject->name);
        }
        if (subject->has_own_trees && self->plan.subjects.count > 1) {
            campaign_note(
                pool, self,
                "With this grammar's left recursion, no reading of an ambiguous input comes first, "
                "so the trees of %s are not compared with those of our other back ends.",
                subject->name);
        }
        if (subject->plugin != NULL) {
            note_plugin(pool, self, subject);
        }
    }
    if (self->plan.run != NULL && self->plan.subjects.count == 1) {
        campaign_note(pool, self, "With one back end there is no agreement to check.");
    } else if (inexact.count > 0) {
        campaign_note(pool, self,
                      "Conflicts were settled by rule in %s, so the languages may differ; that is "
                      "not counted as a finding.",
                      words_list(pool, inexact));
    }
}

static bool open_store(pm_pool *pool, campaign *self) {
    const char *folder = pm_format(pool, "%s/fuzz/%s", self->settings.store, self->plan.name);
    if (!folder_make(pool, folder)) {
        return false;
    }
    self->folder = path_resolved(pool, folder);
    return true;
}

json_t *fuzz_run(pm_pool *pool, const session *run, fuzz_settings settings) {
    campaign *self = campaign_new(pool, run, settings);
    acceptance_list accepted = {0};
    if (self == NULL || !accepted_read(pool, self, &accepted) || !open_store(pool, self) ||
        (settings.measures_coverage && !survey_prepare(pool, self))) {
        return NULL;
    }
    const double start = timer_now();
    self->deadline = start + settings.seconds;
    if (!campaign_write_seeds(pool, self)) {
        return NULL;
    }
    note_limits(pool, self);
    campaign_catch_signals(self);
    progress_begin("fuzzing %s for %g s on %s", words_count(pool, self->chosen.count, "target"),
                   settings.seconds, words_count(pool, self->jobs, "core"));
    findings_recheck(pool, self);
    deviations_probe(pool, self);
    schedule_run(pool, self);
    progress_end();
    findings_conclude(pool, self);
    accepted_apply(pool, self, accepted);
    accepted_note_unused(pool, self, accepted);
    survey_conclude(pool, self);
    const int caught = campaign_release_signals();
    if (caught != 0 && settings.is_part) {
        raise(caught);
    }
    json_object_update_new(self->record,
                           json_pack("{sf sf sI sI sb sb}", "seconds", settings.seconds, "elapsed",
                                     timer_now() - start, "cores", (json_int_t)self->jobs,
                                     "max_length", (json_int_t)settings.max_length, "bytes_only",
                                     settings.is_bytes_only, "interrupted", caught != 0));
    return campaign_finish(self);
}

/* A single input is copied, since libFuzzer takes no pipe. */
static bool find_inputs(pm_pool *pool, const char *input, pm_string_list *paths) {
    if (path_is_folder(input)) {
        const bool is_listed = folder_list(pool, path_resolved(pool, input), paths);
        if (is_listed && paths->count == 0) {
            say_error("the folder %s has no file to replay", input);
        }
        return is_listed && paths->count > 0;
    }
    pm_file file;
    const char *work =
        file_read(pool, input, UINT32_MAX - 1, &file) ? folder_temporary(pool) : NULL;
    if (work == NULL) {
        return false;
    }
    PM_PUSH(pool, paths, path_join(pool, path_resolved(pool, work), "input"));
    return file_write(pool, paths->items[0], file.data, file.size);
}

static void replay_on(pm_pool *pool, campaign *self, target_index index, pm_string_list paths,
                      const char *input) {
    const fuzz_target target = campaign_target(pool, self, index);
    json_t *row = json_array_get(self->rows, index);
    for (uint32_t next = 0; next < paths.count;) {
        const uint32_t count = PM_MIN(paths.count - next, FILES_PER_REPLAY);
        const launch replay =
            launch_replay(pool, self, &target, (pm_string_list){paths.items + next, count, count},
                          REPLAY_TO_REPORT);
        if (!replay.has_started) {
            campaign_add_error(pool, self, index, "the fuzzer did not start", replay.log);
            return;
        }
        deviations_of_replay(pool, self, &target, &replay,
                             (pm_string_list){paths.items + next, replay.passed, count},
                             path_is_folder(input) ? NULL : input,
                             json_object_get(row, "findings"));
        next += PM_MIN(replay.passed + 1, count);
        json_object_set_new(row, "executions", json_integer(next));
        pm_file file = {.data = ""};
        if (replay.has_failed) {
            file_try_read(pool, paths.items[next - 1], UINT32_MAX, &file);
            sighting seen = sighting_of(pool, self, &target, file, replay.log);
            seen.repeats = true;
            json_t *finding = sighting_to_json(
                pool, self, &seen, path_is_folder(input) ? paths.items[next - 1] : input);
            json_object_set_new(finding, "output", json_of_text(replay.log));
            json_array_append_new(json_object_get(row, "findings"), finding);
        }
    }
}

json_t *fuzz_replay(pm_pool *pool, const session *run, fuzz_settings settings, const char *input) {
    pm_string_list paths = {0};
    settings.has_seeds = false;
    campaign *self = find_inputs(pool, input, &paths) ? campaign_new(pool, run, settings) : NULL;
    acceptance_list accepted = {0};
    if (self == NULL || !accepted_read(pool, self, &accepted)) {
        return NULL;
    }
    for (uint32_t i = 0; i < self->chosen.count; i++) {
        replay_on(pool, self, self->chosen.items[i], paths, input);
    }
    accepted_apply(pool, self, accepted);
    return campaign_finish(self);
}

const char *fuzz_fatal_finding(const json_t *record, const char *target) {
    const json_t *row = record_find(json_object_get(record, "targets"), "name", target);
    RECORD_FOR_EACH(finding, row, "findings") {
        if (record_has_text(finding, "kind", "timeout") ||
            record_has_text(finding, "kind", "steps") ||
            record_has_text(finding, "kind", "out-of-memory") ||
            pm_starts_with(record_text(finding, "summary"), SUMMARY_OF_EXIT)) {
            return record_text(finding, "summary");
        }
    }
    return NULL;
}

void fuzz_say_errors(pm_pool *pool, const json_t *record) {
    RECORD_FOR_EACH(target, record, "targets") {
        if (!record_has_text(target, "error", "")) {
            pm_text text = pm_text_new(pool);
            escape_terminal_lines(&text, record_text(target, "error"));
            say_error("%s was not fuzzed: %s", record_text(target, "name"), text.data);
        }
    }
}

exit_status fuzz_status(const json_t *record) {
    const fuzz_totals totals = fuzz_report_totals(record);
    return totals.errors > 0     ? EXIT_COULD_NOT_RUN
           : totals.findings > 0 ? EXIT_FOUND_SOMETHING
                                 : EXIT_ALL_WELL;
}
