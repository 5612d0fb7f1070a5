#include "harness/fuzz/campaign/deviations.h"

#include "bench/timer.h"
#include "harness/fuzz/campaign/accepted.h"
#include "harness/fuzz/campaign/findings.h"
#include "harness/fuzz/deviation/inquiry.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "reports/record/record.h"

#include <math.h>
#include <unistd.h>
#include <xxhash.h>

static const double PROBING_SHARE = 0.3; /* of the campaign */
static const double LEAST_PROBING_SECONDS = 2;
static const double EXAMINING_SHARE = 0.25; /* of a search */
static const double LEAST_EXAMINING_SECONDS = 0.3;

enum {
    MOST_NEW = 30 /* of one parser in one run */
};

typedef PM_VECTOR(const json_t *) stored_list;

static inquiry inquiry_into(const campaign *self, const fuzz_subject *parser, target_index row) {
    return (inquiry){self->plan.run,
                     self->plan.referee,
                     parser->plugin,
                     .is_valid_only =
                         strcmp(self->plan.targets.items[row].check, CHECK_DERIVATIONS) == 0,
                     .max_length = self->settings.max_length,
                     .least_processor_seconds = LEAST_EXAMINING_SECONDS,
                     .lifeline = self->lifeline};
}

/* `agreement` without the other parsers of the user's. */
static fuzz_target target_for(pm_pool *pool, const campaign *self, const fuzz_subject *parser) {
    fuzz_target target = self->plan.targets.items[fuzzer_find_target(&self->plan, CHECK_AGREEMENT)];
    for (uint32_t i = 0; i < self->plan.subjects.count; i++) {
        const fuzz_subject *other = &self->plan.subjects.items[i];
        target = other->is_examined && other != parser ? target_without(pool, target, other->name)
                                                       : target;
    }
    return target;
}

static sighting sighting_of_clue(pm_pool *pool, const campaign *self, const fuzz_subject *parser,
                                 const clue *found, bool is_derived) {
    const char *summary = pm_format(pool, "%s %s", parser->name, found->sentence);
    return (sighting){target_for(pool, self, parser),
                      {"", found->input.text, found->input.length},
                      pm_format(pool, "%s\n", summary),
                      {is_derived ? "rejection" : "disagreement", summary, .signature = summary},
                      parser,
                      .repeats = true,
                      .is_minimal = true};
}

static void describe(json_t *finding, const clue *found, const char *id, const char *target) {
    static const char *const directions[] = {"", "accepts", "rejects", "tree", "position"};
    json_object_update_new(finding, json_pack("{ss ss so ss}", "id", id, "target", target,
                                              "deviation", json_of_text(found->sentence),
                                              "direction", directions[found->way]));
    if (found->message != NULL) {
        json_object_set_new(finding, "message", json_of_text(found->message));
    }
}

static const char *fresh_id(pm_pool *pool, const sighting *seen, uint64_t attempt) {
    const char *summary = seen->failure.summary;
    return pm_format(pool, "deviation-%012llx",
                     (unsigned long long)XXH3_64bits_withSeed(summary, strlen(summary), attempt) >>
                         16);
}

/* By its summary, since a stored finding keeps its ID when its words change. */
static json_t *find_by_summary(json_t *findings, const char *summary) {
    const char *id = NULL;
    json_t *finding = NULL;
    json_object_foreach(findings, id, finding) {
        if (record_has_text(finding, "summary", summary)) {
            return finding;
        }
    }
    return NULL;
}

/* The ID that the words would give may be held by a finding whose own words have changed. */
static const char *id_for(pm_pool *pool, campaign *self, const sighting *seen) {
    char kept[64] = "";
    pthread_mutex_lock(&self->lock);
    const json_t *earlier = find_by_summary(self->findings, seen->failure.summary);
    earlier = earlier != NULL ? earlier : find_by_summary(self->passed, seen->failure.summary);
    strncpy(kept, record_text(earlier, "id"), sizeof kept - 1);
    pthread_mutex_unlock(&self->lock);
    if (kept[0] != '\0') {
        return pm_format(pool, "%s", kept);
    }
    for (uint64_t attempt = 0;; attempt++) {
        const char *id = fresh_id(pool, seen, attempt);
        pthread_mutex_lock(&self->lock);
        const json_t *holder = json_object_get(self->findings, id);
        const bool is_free =
            holder == NULL || record_has_text(holder, "summary", seen->failure.summary);
        pthread_mutex_unlock(&self->lock);
        if (is_free) {
            return id;
        }
    }
}

/* Accepted ones take up no room, or a run with an empty store could pass with others unlisted. */
static bool has_room(pm_pool *pool, campaign *self, const fuzz_subject *parser) {
    acceptance_list accepted = {0};
    accepted_read(pool, self, &accepted);
    uint32_t count = 0;
    const char *id = NULL;
    json_t *finding = NULL;
    pthread_mutex_lock(&self->lock);
    json_object_foreach(self->findings, id, finding) {
        count += record_has_text(finding, "backend", parser->name) &&
                 record_has_text(finding, "status", "new") &&
                 accepted_find(accepted, finding) == NULL;
    }
    pthread_mutex_unlock(&self->lock);
    return count < MOST_NEW;
}

/* `id` is that of the stored finding which the clue continues, or NULL. */
static void enter(pm_pool *pool, campaign *self, const fuzz_subject *parser, const clue *found,
                  const char *id) {
    const fuzz_target *row = &self->plan.targets.items[campaign_examining_target(self)];
    const sighting seen =
        sighting_of_clue(pool, self, parser, found, strcmp(row->check, CHECK_DERIVATIONS) == 0);
    const bool is_stored = id != NULL;
    id = is_stored ? id : id_for(pool, self, &seen);
    if (findings_enter(self, id, NULL)) {
        return;
    }
    if (!is_stored && !has_room(pool, self, parser)) {
        campaign_note(pool, self,
                      "%s has more deviations than the %d that one run adds; the next run goes on.",
                      parser->name, MOST_NEW);
        return;
    }
    json_t *finding = findings_first_record(pool, self, &seen, id);
    describe(finding, found, id, row->name);
    if (!findings_enter(self, id, finding) && !finding_store(pool, self, finding, &seen)) {
        findings_record_unsaved(pool, self, &seen, id);
    }
}

/* The fuzzer has the sanitizers' report, and knows whose crash it is. */
static void take_crash(pm_pool *pool, campaign *self, const fuzz_subject *parser,
                       const clue *found) {
    const fuzz_target target = target_for(pool, self, parser);
    const pm_file input = {"", found->input.text, found->input.length};
    const launch replay = launch_replay_input(pool, self, &target, input, REPLAY_TO_REPORT);
    if (replay.has_started && replay.has_failed) {
        findings_take(pool, self, &target, input, replay.log);
    } else {
        campaign_note(pool, self, "%s %s on an input that passes in the fuzzer's build.",
                      parser->name, found->sentence);
    }
}

static void take_clues(pm_pool *pool, campaign *self, const fuzz_subject *parser, clue_list clues) {
    for (uint32_t i = 0; i < clues.count; i++) {
        const clue *found = &clues.items[i];
        pm_pool *scratch = pm_pool_child(pool);
        if (found->kind == CLUE_DEVIATION) {
            enter(scratch, self, parser, found, NULL);
        } else if (found->kind == CLUE_CRASH && !campaign_is_interrupted()) {
            take_crash(scratch, self, parser, found);
        } else if (found->kind == CLUE_ENCODING) {
            findings_add_difference(
                scratch, self, parser->name,
                pm_format(scratch,
                          "%s accepts malformed UTF-8, which `parse` can read as another encoding; "
                          "with --encoding utf-8 that is a deviation",
                          parser->name),
                (pm_file){"", found->input.text, found->input.length});
        }
        pm_pool_delete(scratch);
    }
}

static clue_list clues_of(pm_pool *pool, campaign *self, const inquiry *task,
                          const char *if_cut_short) {
    clue_list clues = {0};
    const char *name = task->parser->name;
    if (!inquiry_run(pool, task, &clues)) {
        campaign_add_error(pool, self, fuzzer_find_target(&self->plan, CHECK_AGREEMENT),
                           pm_format(pool, "the deviations of %s could not all be examined", name),
                           "");
    }
    if (clues.count > 0 && clues.items[clues.count - 1].kind == CLUE_CUT_SHORT) {
        campaign_note(pool, self, "The time did not suffice to %s %s.", if_cut_short, name);
    }
    return clues;
}

/* ---- Stored deviations, and probes ---- */

/* The input of a rejection that was stored without its cause is a list of choices. */
static bool read_stored_text(pm_pool *pool, const campaign *self, const json_t *stored,
                             pm_source *text) {
    const bool is_in_log = record_has_text(stored, "kind", "rejection") &&
                           json_object_get(stored, "deviation") == NULL;
    pm_file file;
    if (file_try_read(
            pool, finding_file(pool, self, record_text(stored, "id"), is_in_log ? "log" : "input"),
            UINT32_MAX - 1, &file) != NULL) {
        return false;
    }
    const char *start = is_in_log ? strstr(file.data, SAYS_PROGRAM) : file.data;
    start += start != NULL && is_in_log ? strlen(SAYS_PROGRAM) : 0;
    const char *end = start == NULL ? NULL
                      : is_in_log   ? strstr(start, "\n" SAYS_FOUND)
                                    : start + file.size;
    if (end != NULL) {
        *text = pm_source_of(NULL, pm_copy_string(pool, start, (size_t)(end - start)),
                             (size_t)(end - start));
    }
    return end != NULL;
}

/* It goes on as the cause of the same words, or else as the first that its input shows. */
static void continue_stored(pm_pool *pool, campaign *self, const fuzz_subject *parser,
                            const json_t *stored, uint32_t index, clue_list clues) {
    const clue *heir = NULL;
    bool has_passed = false;
    for (uint32_t i = 0; i < clues.count; i++) {
        const clue *found = &clues.items[i];
        has_passed |= found->stored == index && found->kind == CLUE_PASSED;
        if (found->stored == index && found->kind == CLUE_DEVIATION &&
            (heir == NULL || record_has_text(stored, "deviation", found->sentence))) {
            heir = found;
        }
    }
    if (heir != NULL) {
        enter(pool, self, parser, heir, record_text(stored, "id"));
    } else if (has_passed) {
        pthread_mutex_lock(&self->lock);
        json_t *passed = json_deep_copy(stored);
        json_object_set_new(
            passed, "target",
            json_string(self->plan.targets.items[campaign_examining_target(self)].name));
        json_object_set_new(self->passed, record_text(stored, "id"), passed);
        pthread_mutex_unlock(&self->lock);
    } else if (!record_has_text(stored, "status", "fixed")) {
        campaign_note(pool, self, "The stored finding %s could not be checked, and stays open.",
                      record_text(stored, "id"));
    }
}

typedef struct probing {
    campaign *owner;
    subject_list parsers;
    double seconds; /* for each */
} probing;

static void probe_parser(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    const probing *work = context;
    campaign *self = work->owner;
    const fuzz_subject *parser = work->parsers.items[index];
    inquiry task = inquiry_into(self, parser, campaign_examining_target(self));
    task.probes = !self->settings.is_bytes_only;
    task.seconds = work->seconds;
    task.least_processor_seconds = LEAST_PROBING_SECONDS;
    task.suspects = self->settings.seeds;
    stored_list stored = {0};
    const pm_string_list ids = finding_stored_ids(scratch, self);
    for (uint32_t i = 0; i < ids.count; i++) {
        const json_t *each = finding_load(scratch, self, ids.items[i]);
        pm_source text;
        if (finding_deviant(self, each) == parser && finding_can_be_examined(self, each) &&
            read_stored_text(scratch, self, each, &text)) {
            PM_PUSH(scratch, &stored, each);
            PM_PUSH(scratch, &task.stored, text);
        }
    }
    const clue_list clues = clues_of(scratch, self, &task, "try every probe on");
    for (uint32_t i = 0; i < stored.count; i++) {
        continue_stored(scratch, self, parser, stored.items[i], i, clues);
    }
    take_clues(scratch, self, parser, clues);
}

void deviations_probe(pm_pool *pool, campaign *self) {
    const target_index row = campaign_examining_target(self);
    const subject_list all =
        row != NO_TARGET ? campaign_target(pool, self, row).subjects : (subject_list){0};
    probing work = {.owner = self};
    for (uint32_t i = 0; i < all.count; i++) {
        if (all.items[i]->is_examined) {
            PM_PUSH(pool, &work.parsers, all.items[i]);
            json_array_append_new(json_object_get(self->record, "examined"),
                                  json_of_text(all.items[i]->name));
        }
    }
    if (work.parsers.count > 0) {
        work.seconds =
            self->settings.seconds * PROBING_SHARE / ceil((double)work.parsers.count / self->jobs);
        parallel_for(pool, work.parsers.count, self->jobs, probe_parser, &work);
    }
}

/* ---- What a search has put aside ---- */

typedef struct suspect {
    suspect_header header;
    pm_source text;
} suspect;

/* The first of each kind go first. */
static int by_promise(const void *left, const void *right) {
    const suspect_header *a = &((const suspect *)left)->header;
    const suspect_header *b = &((const suspect *)right)->header;
    const uint64_t costs[] = {(uint64_t)a->rank * (a->length + 8),
                              (uint64_t)b->rank * (b->length + 8)};
    return (costs[0] > costs[1]) - (costs[0] < costs[1]);
}

static source_list suspects_of(pm_pool *pool, const launch *search, uint32_t number) {
    pm_file file;
    PM_VECTOR(suspect) suspects = {0};
    const bool is_read = search->suspects != NULL &&
                         file_try_read(pool, search->suspects, UINT32_MAX, &file) == NULL;
    for (size_t at = 0; is_read && at + sizeof(suspect_header) <= file.size;) {
        suspect_header header;
        memcpy(&header, file.data + at, sizeof header);
        at += sizeof header;
        if (header.subject == number && header.length <= file.size - at) {
            PM_PUSH(pool, &suspects,
                    (suspect){header, pm_source_of(
                                          NULL, pm_copy_string(pool, file.data + at, header.length),
                                          header.length)});
        }
        at += header.length;
    }
    source_list texts = {0};
    if (suspects.count > 0) {
        qsort(suspects.items, suspects.count, sizeof *suspects.items, by_promise);
    }
    for (uint32_t i = 0; i < suspects.count; i++) {
        PM_PUSH(pool, &texts, suspects.items[i].text);
    }
    return texts;
}

void deviations_take(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                     const launch *search) {
    uint32_t parsers = 0;
    for (uint32_t i = 0; i < as_run->subjects.count; i++) {
        parsers += as_run->subjects.items[i]->is_examined;
    }
    for (uint32_t i = 0; i < as_run->subjects.count; i++) {
        const fuzz_subject *parser = as_run->subjects.items[i];
        const source_list suspects =
            parser->is_examined ? suspects_of(pool, search, i) : (source_list){0};
        if (suspects.count > 0) {
            inquiry task = inquiry_into(self, parser, campaign_examining_target(self));
            task.suspects = suspects;
            task.seconds =
                fmin(search->seconds * EXAMINING_SHARE, self->deadline - timer_now()) / parsers;
            task.seconds = fmax(task.seconds, 0);
            take_clues(pool, self, parser,
                       clues_of(pool, self, &task, "examine every input that was put aside for"));
        }
    }
    unlink(search->suspects != NULL ? search->suspects : "");
}

void deviations_of_replay(pm_pool *pool, campaign *self, const fuzz_target *as_run,
                          const launch *replay, pm_string_list paths, const char *shown_path,
                          json_t *findings) {
    const bool is_derived = strcmp(as_run->check, CHECK_DERIVATIONS) == 0;
    for (uint32_t i = 0; i < as_run->subjects.count; i++) {
        const fuzz_subject *parser = as_run->subjects.items[i];
        if (!parser->is_examined || (!is_derived && strcmp(as_run->check, CHECK_AGREEMENT) != 0)) {
            continue;
        }
        inquiry task = inquiry_into(self, parser, fuzzer_find_target(&self->plan, as_run->name));
        task.stored = suspects_of(pool, replay, is_derived ? i : NO_SUBJECT);
        for (uint32_t p = 0; p < paths.count && !is_derived; p++) {
            pm_file file = {.data = ""};
            file_try_read(pool, paths.items[p], UINT32_MAX - 1, &file);
            PM_PUSH(pool, &task.stored, pm_source_of(paths.items[p], file.data, file.size));
        }
        const clue_list clues = clues_of(pool, self, &task, "examine");
        for (uint32_t c = 0; c < clues.count; c++) {
            const clue *found = &clues.items[c];
            const sighting seen = sighting_of_clue(pool, self, parser, found, is_derived);
            if (found->kind != CLUE_DEVIATION ||
                record_find(findings, "summary", seen.failure.summary) != NULL) {
                continue;
            }
            const char *path = shown_path == NULL && found->stored < task.stored.count
                                   ? task.stored.items[found->stored].path
                                   : shown_path;
            json_t *finding = sighting_to_json(pool, self, &seen, path != NULL ? path : "");
            describe(finding, found, fresh_id(pool, &seen, 0), as_run->name);
            json_object_set_new(finding, "output", json_string(""));
            json_array_append_new(findings, finding);
        }
    }
}
