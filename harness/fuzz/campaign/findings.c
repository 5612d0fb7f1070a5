#include "harness/fuzz/campaign/findings.h"

#include "bench/timer.h"
#include "harness/fuzz/campaign/shrink.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "reports/record/record.h"
#include "reports/render/words.h"

#include <math.h>
#include <time.h>

/* Bounds on the time for minimising one finding. The next run continues what is left undone. */
static const double LEAST_SHRINKING_SECONDS = 1;
static const double MOST_SHRINKING_SECONDS = 120;
static const double SHRINKING_SHARE = 0.25;

/* ---- One sighting ---- */

bool findings_enter(campaign *self, const char *id, json_t *finding) {
    pthread_mutex_lock(&self->lock);
    const json_t *entered = json_object_get(self->findings, id);
    if (entered != NULL) {
        json_t *count = json_object_get(entered, "sightings");
        json_integer_set(count, json_integer_value(count) + 1);
    } else if (finding != NULL) {
        json_object_set_new(self->findings, id, json_deep_copy(finding));
    }
    pthread_mutex_unlock(&self->lock);
    return entered != NULL;
}

static void update_entered(campaign *self, json_t *changes) {
    pthread_mutex_lock(&self->lock);
    json_t *entered = json_object_get(self->findings, record_text(changes, "id"));
    json_object_update_new(entered, json_deep_copy(changes));
    pthread_mutex_unlock(&self->lock);
}

/* Replaces the sighting if its input fails on that target, and alike if a signature is given. */
static bool fails_on(pm_pool *pool, campaign *self, const fuzz_target *target,
                     const char *signature, sighting *seen) {
    const launch replay = launch_replay_input(pool, self, target, seen->input, REPLAY_TO_REPORT);
    if (!replay.has_started || !replay.has_failed) {
        return false;
    }
    sighting again = sighting_of(pool, self, target, seen->input, replay.log);
    if (signature != NULL && strcmp(again.failure.signature, signature) != 0) {
        return false;
    }
    again.repeats = true;
    *seen = again;
    return true;
}

/* Assigns a joint target's failure to one back end, or to the scanner, if it also fails there
 * alone. */
static void narrow(pm_pool *pool, campaign *self, sighting *seen) {
    const char *signature = seen->failure.signature;
    const fuzz_target joint = seen->as_run;
    const target_index scanners = fuzzer_find_target(&self->plan, CHECK_SCANNERS);
    if (joint.subjects.count == 0 || scanners == NO_TARGET ||
        (seen->failure.subject == NO_SUBJECT &&
         fails_on(pool, self, &self->plan.targets.items[scanners], signature, seen))) {
        return;
    }
    if (strcmp(joint.check, CHECK_BACKEND) == 0 ||
        strcmp(seen->failure.kind, "disagreement") == 0) {
        return;
    }
    for (uint32_t i = joint.subjects.count; i-- > 0;) {
        /* The input of `derivations` means nothing to another target. */
        fuzz_target alone = joint;
        alone.subjects = (subject_list){&joint.subjects.items[i], 1, 1};
        const target_index own = fuzzer_find_target(&self->plan, joint.subjects.items[i]->name);
        if (strcmp(joint.check, CHECK_AGREEMENT) == 0 && own != NO_TARGET) {
            alone = self->plan.targets.items[own];
        }
        if ((seen->culprit == NULL || seen->culprit == joint.subjects.items[i]) &&
            fails_on(pool, self, &alone, signature, seen)) {
            return;
        }
    }
}

static json_t *present_time(void) {
    char text[sizeof "2000-01-01T00:00:00Z"];
    struct tm parts;
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&(time_t){time(NULL)}, &parts));
    return json_string(text);
}

json_t *findings_first_record(pm_pool *pool, const campaign *self, const sighting *seen,
                              const char *id) {
    const json_t *stored = finding_load(pool, self, id);
    const bool was_fixed = record_has_text(stored, "status", "fixed");
    const bool is_known = stored != NULL && !was_fixed;
    json_t *finding = json_in_pool(
        pool, sighting_to_json(pool, self, seen, finding_file(pool, self, id, "input")));
    json_object_update_new(
        finding,
        json_pack("{ss sb so so si}", "status", is_known ? "known" : "new", "was_fixed", was_fixed,
                  "log", json_of_text(finding_file(pool, self, id, "log")), "first_seen",
                  is_known ? json_of_text(record_text(stored, "first_seen")) : present_time(),
                  "sightings", 1));
    return finding;
}

static void minimise(pm_pool *pool, campaign *self, sighting seen, json_t *finding) {
    const double now = timer_now();
    const double allowed =
        fmin(fmin(self->settings.seconds * SHRINKING_SHARE, self->deadline - now),
             MOST_SHRINKING_SECONDS);
    const size_t size = seen.input.size;
    const bool is_minimal = shrink_input(pool, self, &seen.as_run,
                                         now + fmax(allowed, LEAST_SHRINKING_SECONDS), &seen.input);
    const fuzz_target target = seen.as_run;
    if (seen.input.size < size && !fails_on(pool, self, &target, seen.failure.signature, &seen)) {
        return;
    }
    seen.is_minimal = is_minimal;
    json_t *changes =
        json_in_pool(pool, sighting_to_json(pool, self, &seen, record_text(finding, "input")));
    json_object_update(finding, changes);
    if (finding_store(pool, self, finding, &seen)) {
        update_entered(self, changes);
    }
}

void findings_record_unsaved(pm_pool *pool, campaign *self, const sighting *seen, const char *id) {
    pm_text hex = pm_text_new(pool);
    for (size_t i = 0; i < seen->input.size; i++) {
        pm_text_format(&hex, "%02x", (unsigned char)seen->input.data[i]);
    }
    update_entered(self,
                   json_in_pool(pool, json_pack("{ss ss}", "id", id, "unsaved_hex", hex.data)));
    campaign_note(pool, self,
                  "A finding could not be stored. Its input is shown in hexadecimal, and the next "
                  "run tries again.");
}

/* It is stored before it is minimised, which may take long. */
static triage keep(pm_pool *pool, campaign *self, const sighting *seen) {
    const char *id = sighting_id(pool, seen);
    json_t *finding = findings_first_record(pool, self, seen, id);
    triage result = {.culprit = seen->culprit, .is_repeat = findings_enter(self, id, finding)};
    if (result.is_repeat) {
        return result;
    }
    result.is_unsaved = !finding_store(pool, self, finding, seen);
    if (result.is_unsaved) {
        findings_record_unsaved(pool, self, seen, id);
        return result;
    }
    if (record_has_text(finding, "status", "new")) {
        pm_text line = pm_text_new(pool);
        add_harmless(&line, record_text(finding, "summary"));
        say_note("found %s in %s: %s", id, seen->as_run.name, line.data);
    }
    if (seen->repeats && !seen->is_minimal) {
        minimise(pool, self, *seen, finding);
    }
    return result;
}

triage findings_take(pm_pool *pool, campaign *self, const fuzz_target *as_run, pm_file input,
                     const char *log) {
    launch_skip(pool, self, as_run, input);
    sighting seen = sighting_of(pool, self, as_run, input, log);
    const bool needs_culprit = seen.culprit == NULL && as_run->subjects.count > 1;
    if (!needs_culprit && findings_enter(self, sighting_id(pool, &seen), NULL)) {
        return (triage){.culprit = seen.culprit, .is_repeat = true};
    }
    if (fails_on(pool, self, as_run, NULL, &seen)) {
        narrow(pool, self, &seen);
    } else if (strcmp(seen.failure.kind, "timeout") == 0) {
        campaign_note(pool, self, "A timeout of %s did not repeat; the machine may have stalled.",
                      as_run->name);
        return (triage){0};
    } else if (strcmp(seen.failure.summary, SUMMARY_OF_SILENCE) == 0) {
        campaign_note(pool, self,
                      "A search of %s ended without a report, and its input passes; the system may "
                      "have killed it.",
                      as_run->name);
        return (triage){0};
    }
    return keep(pool, self, &seen);
}

/* ---- Earlier runs ---- */

static bool lists_subject(const json_t *stored, const char *name) {
    RECORD_FOR_EACH(subject, stored, "subjects") {
        if (json_is_string(subject) && strcmp(json_string_value(subject), name) == 0) {
            return true;
        }
    }
    return false;
}

/* The target as it was then. False if this run lacks it or one of its back ends. */
static bool target_of_stored(pm_pool *pool, const campaign *self, const json_t *stored,
                             fuzz_target *as_run) {
    const target_index index = fuzzer_find_target(&self->plan, record_text(stored, "target"));
    if (index == NO_TARGET || !campaign_is_chosen(self, index)) {
        return false;
    }
    *as_run = self->plan.targets.items[index];
    const subject_list all = as_run->subjects;
    as_run->subjects = (subject_list){0};
    for (uint32_t i = 0; i < all.count; i++) {
        if (lists_subject(stored, all.items[i]->name)) {
            PM_PUSH(pool, &as_run->subjects, all.items[i]);
        }
    }
    return as_run->subjects.count == json_array_size(json_object_get(stored, "subjects"));
}

typedef struct recheck {
    campaign *owner;
    pm_string_list ids;
    atomic_uint left_out;
} recheck;

/* Returns false if this run cannot tell whether it is fixed. */
static bool recheck_stored(pm_pool *pool, campaign *self, const json_t *stored) {
    const char *id = record_text(stored, "id");
    if (finding_deviant(self, stored) != NULL) {
        return finding_can_be_examined(self, stored);
    }
    fuzz_target as_run;
    pm_file input;
    if (!target_of_stored(pool, self, stored, &as_run) ||
        file_try_read(pool, finding_file(pool, self, id, "input"), UINT32_MAX, &input) != NULL) {
        return false;
    }
    const launch replay = launch_replay_input(pool, self, &as_run, input, REPLAY_TO_REPORT);
    if (replay.has_started && replay.has_failed) {
        launch_skip(pool, self, &as_run, input);
        sighting seen = sighting_of(pool, self, &as_run, input, replay.log);
        const bool is_same = strcmp(sighting_id(pool, &seen), id) == 0;
        seen.repeats = true;
        seen.is_minimal = is_same && record_flag(stored, "minimal");
        keep(pool, self, &seen);
        if (is_same) {
            return true;
        }
    }
    if (!replay.has_started || !record_has_text(stored, "setting", finding_setting(pool, self))) {
        return false;
    }
    pthread_mutex_lock(&self->lock);
    json_object_set_new(self->passed, id, json_deep_copy(stored));
    pthread_mutex_unlock(&self->lock);
    return true;
}

static void recheck_slot(pm_pool *pool, campaign *self, slot *abandoned) {
    const target_index index = fuzzer_find_target(&self->plan, abandoned->contents->target);
    abandoned->stays = index == NO_TARGET;
    sighting seen = {.input = slot_input(pool, abandoned)};
    if (index != NO_TARGET && fails_on(pool, self, &self->plan.targets.items[index], NULL, &seen)) {
        narrow(pool, self, &seen);
        abandoned->stays = keep(pool, self, &seen).is_unsaved;
    }
}

static void recheck_id(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    recheck *work = context;
    const json_t *stored = finding_load(scratch, work->owner, work->ids.items[index]);
    if (stored == NULL || campaign_is_interrupted() ||
        !recheck_stored(scratch, work->owner, stored)) {
        work->left_out += !record_has_text(stored, "status", "fixed");
    }
}

void findings_recheck(pm_pool *pool, campaign *self) {
    recheck work = {.owner = self, .ids = finding_stored_ids(pool, self)};
    parallel_for(pool, work.ids.count, self->jobs, recheck_id, &work);
    if (work.left_out > 0) {
        campaign_note(
            pool, self,
            "The store has %s that this run could not check, for lack of the same target, "
            "back ends or options.",
            words_count(pool, work.left_out, "open finding"));
    }
    pm_pool *scratch = pm_pool_child(pool);
    const slot_list slots = slots_abandoned(scratch, self);
    for (uint32_t i = 0; i < slots.count; i++) {
        recheck_slot(scratch, self, slots.items[i]);
    }
    pm_pool_delete(scratch);
}

static void add_to_row(const campaign *self, const char *key, json_t *finding) {
    const target_index index = fuzzer_find_target(&self->plan, record_text(finding, "target"));
    json_array_append(json_object_get(json_array_get(self->rows, index), key), finding);
}

void findings_conclude(pm_pool *pool, campaign *self) {
    const char *id = NULL;
    json_t *finding = NULL;
    json_object_foreach(self->findings, id, finding) {
        add_to_row(self, "findings", finding);
    }
    json_object_foreach(self->passed, id, finding) {
        if (json_object_get(self->findings, id) != NULL ||
            record_has_text(finding, "status", "fixed")) {
            continue;
        }
        json_object_set_new(finding, "status", json_string("fixed"));
        json_object_set_new(finding, "input", json_of_text(finding_file(pool, self, id, "input")));
        finding_store_record(pool, self, finding);
        /* One that never repeated proves nothing by passing. */
        if (record_flag(finding, "repeats")) {
            add_to_row(self, "fixed", finding);
        }
    }
}

/* ---- Allowed differences ---- */

void findings_add_difference(pm_pool *pool, campaign *self, const char *backend,
                             const char *sentence, pm_file input) {
    const char *path = campaign_folder(pool, self, "differences", backend);
    pthread_mutex_lock(&self->lock);
    json_t *differences = json_object_get(self->record, "differences");
    const bool is_new = record_find(differences, "backend", backend) == NULL;
    if (is_new) {
        json_array_append_new(
            differences, json_pack("{so so so so}", "backend", json_of_text(backend), "summary",
                                   json_of_text(sentence), "input", json_of_text(path), "excerpt",
                                   json_of_bytes(input.data, input.size)));
    }
    pthread_mutex_unlock(&self->lock);
    if (is_new) {
        file_write(pool, path, input.data, input.size);
    }
}

void findings_add_differences(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                              const launch *search) {
    for (uint32_t i = 0; i < as_run->subjects.count; i++) {
        const char *sentence =
            fuzz_log_last(pool, search->log, pm_format(pool, SAYS_DIFFERENCE "[%u] ", i));
        pm_file input;
        if (sentence != NULL && file_try_read(pool, pm_format(pool, "%s%u", search->examples, i),
                                              UINT32_MAX, &input) == NULL) {
            findings_add_difference(pool, self, as_run->subjects.items[i]->name, sentence, input);
        }
    }
}
