#include "harness/fuzz/campaign/campaign.h"

#include "harness/fuzz/campaign/log.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/record/record.h"
#include "reports/render/words.h"

#include <ctype.h>
#include <signal.h>
#include <unistd.h>

enum {
    SHOWN_LOG_BYTES = 1500
};

static bool choose_targets(pm_pool *pool, campaign *self) {
    const pm_string_list wanted = self->settings.targets;
    pm_string_list names = {0};
    for (target_index i = 0; i < self->plan.targets.count; i++) {
        const char *name = self->plan.targets.items[i].name;
        if (names_have(names, name)) {
            say_error("a plug-in calls itself \"%s\", as a fuzz target does; rename it", name);
            return false;
        }
        PM_PUSH(pool, &names, name);
        if (wanted.count == 0 || names_have(wanted, name)) {
            PM_PUSH(pool, &self->chosen, i);
        }
    }
    for (uint32_t i = 0; i < wanted.count; i++) {
        if (!names_have(names, wanted.items[i])) {
            say_error("there is no target `%s`; with these back ends there are %s", wanted.items[i],
                      words_list(pool, names));
            return false;
        }
    }
    return true;
}

static json_t *start_record(pm_pool *pool, const campaign *self) {
    const language *lang = self->plan.run != NULL ? self->plan.run->lang : NULL;
    const bool has_file = lang != NULL && !lang->is_built_in;
    return json_pack("{s[] s[] s[] s[] so so? sI ss}", "targets", "examined", "differences",
                     "notes", "language", json_of_text(self->plan.name), "grammar",
                     has_file ? json_of_text(path_resolved(pool, lang->argument)) : NULL, "seed",
                     (json_int_t)self->settings.seed, "sanitizer",
                     self->settings.sanitizer == FUZZ_MEMORY ? "memory" : "address");
}

campaign *campaign_of_plan(pm_pool *pool, fuzzer plan, fuzz_settings settings) {
    campaign *self = PM_NEW(pool, campaign);
    *self = (campaign){.plan = plan,
                       .settings = settings,
                       .jobs = settings.jobs,
                       .work = folder_temporary(pool),
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .rows = json_in_pool(pool, json_array()),
                       .findings = json_in_pool(pool, json_object()),
                       .passed = json_in_pool(pool, json_object())};
    if (self->work == NULL) {
        return NULL;
    }
    self->folder = self->work = path_resolved(pool, self->work);
    self->lifeline = path_join(pool, self->work, "lifeline");
    self->record = json_in_pool(pool, start_record(pool, self));
    for (target_index i = 0; i < plan.targets.count; i++) {
        const fuzz_target *target = &plan.targets.items[i];
        json_array_append_new(
            self->rows, json_pack("{so ss si sf si si s[] s[] s[] s[] sn sn}", "name",
                                  json_of_text(target->name), "check", target->check, "executions",
                                  0, "seconds", 0.0, "edges", 0, "features", 0, "findings",
                                  "accepted", "fixed", "timeline", "coverage", "error"));
    }
    return file_write(pool, self->lifeline, "", 0) ? self : NULL;
}

campaign *campaign_plan(pm_pool *pool, const session *run, fuzz_settings settings) {
    fuzzer plan;
    const bool is_planned = run != NULL ? fuzzer_plan(pool, run, &settings, &plan)
                                        : fuzzer_plan_readers(pool, &settings, &plan);
    campaign *self = is_planned ? campaign_of_plan(pool, plan, settings) : NULL;
    return self != NULL && choose_targets(pool, self) ? self : NULL;
}

campaign *campaign_new(pm_pool *pool, const session *run, fuzz_settings settings) {
    campaign *self = campaign_plan(pool, run, settings);
    if (self == NULL || !fuzzer_build(pool, &self->plan, settings.sanitizer, (pm_file_list){0},
                                      settings.jobs, &self->program)) {
        return NULL;
    }
    json_object_set_new(self->record, "compiler", json_of_text(self->program.compiler_version));
    return self;
}

bool campaign_write_seeds(pm_pool *pool, const campaign *self) {
    bool is_written = true;
    for (uint32_t i = 0; i < self->chosen.count && is_written; i++) {
        const fuzz_target *target = &self->plan.targets.items[self->chosen.items[i]];
        const char *folder = campaign_work_file(pool, self, "seeds", target);
        is_written = folder_make(pool, folder) &&
                     (target->dictionary == NULL ||
                      file_write(pool, campaign_work_file(pool, self, "dictionary", target),
                                 target->dictionary, strlen(target->dictionary)));
        for (uint32_t s = 0; s < target->seeds.count && is_written; s++) {
            const pm_file *seed = &target->seeds.items[s];
            is_written =
                file_write(pool, path_join(pool, folder, seed->path), seed->data, seed->size);
        }
    }
    return is_written;
}

bool campaign_is_chosen(const campaign *self, target_index target) {
    for (uint32_t i = 0; i < self->chosen.count; i++) {
        if (self->chosen.items[i] == target) {
            return true;
        }
    }
    return false;
}

target_index campaign_examining_target(const campaign *self) {
    const target_index agreement = fuzzer_find_target(&self->plan, CHECK_AGREEMENT);
    const target_index derivations = fuzzer_find_target(&self->plan, CHECK_DERIVATIONS);
    return campaign_is_chosen(self, agreement)     ? agreement
           : campaign_is_chosen(self, derivations) ? derivations
                                                   : NO_TARGET;
}

/* A target that was not chosen still shows if it was blamed for something. */
json_t *campaign_finish(campaign *self) {
    for (target_index i = 0; i < self->plan.targets.count; i++) {
        json_t *row = json_array_get(self->rows, i);
        if (campaign_is_chosen(self, i) || json_array_size(json_object_get(row, "findings")) > 0) {
            json_array_append(json_object_get(self->record, "targets"), row);
        }
    }
    return self->record;
}

fuzz_target target_without(pm_pool *pool, fuzz_target target, const char *subject) {
    const subject_list all = target.subjects;
    target.subjects = (subject_list){0};
    for (uint32_t i = 0; i < all.count; i++) {
        if (all.count == 1 || strcmp(all.items[i]->name, subject) != 0) {
            PM_PUSH(pool, &target.subjects, all.items[i]);
        }
    }
    return target;
}

fuzz_target campaign_target(pm_pool *pool, const campaign *self, target_index target) {
    fuzz_target result = self->plan.targets.items[target];
    for (uint32_t i = 0; i < self->settings.without.count; i++) {
        result = target_without(pool, result, self->settings.without.items[i]);
    }
    return result;
}

const char *campaign_folder(pm_pool *pool, const campaign *self, const char *kind,
                            const char *name) {
    char *safe = pm_format(pool, "%.100s", name);
    for (char *at = safe; *at != '\0'; at++) {
        if (!isalnum((unsigned char)*at) && strchr("+-", *at) == NULL) {
            *at = '_';
        }
    }
    return pm_format(pool, "%s/%s/%s", self->folder, kind, safe);
}

const char *campaign_work_file(pm_pool *pool, const campaign *self, const char *kind,
                               const fuzz_target *target) {
    return pm_format(pool, "%s/%s-%s", self->work, kind, target->name);
}

const char *campaign_scratch_folder(pm_pool *pool, campaign *self) {
    char *path = pm_format(pool, "%s/scratch-%u", self->work, self->serial++);
    if (!folder_try_make(pool, path)) {
        return NULL;
    }
    folder_remove_with(pool, path);
    return path;
}

void campaign_note(pm_pool *pool, campaign *self, const char *format, ...) {
    pm_text text = pm_text_new(pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&text, format, values);
    va_end(values);
    json_t *note = json_of_text(text.data);
    pthread_mutex_lock(&self->lock);
    bool is_new = true;
    RECORD_FOR_EACH(earlier, self->record, "notes") {
        is_new = is_new && !json_equal(earlier, note);
    }
    if (is_new) {
        json_array_append(json_object_get(self->record, "notes"), note);
    }
    json_decref(note);
    pthread_mutex_unlock(&self->lock);
}

void campaign_set(campaign *self, target_index target, const char *key, json_t *value) {
    pthread_mutex_lock(&self->lock);
    json_object_set_new(json_array_get(self->rows, target), key, value);
    pthread_mutex_unlock(&self->lock);
}

void campaign_add_error(pm_pool *pool, campaign *self, target_index target, const char *problem,
                        const char *log) {
    const char *tail = fuzz_log_tail(log, SHOWN_LOG_BYTES);
    campaign_set(self, target, "error",
                 json_of_text(pm_format(pool, "%s%s%s", problem, *tail != '\0' ? "\n" : "", tail)));
}

static const int ending_signals[] = {SIGINT, SIGTERM};
static struct sigaction earlier_actions[PM_COUNT_OF(ending_signals)];
static const char *watched_lifeline;
static atomic_int caught_signal;

static void cut_lifeline(int number) {
    caught_signal = number;
    unlink(watched_lifeline);
}

void campaign_catch_signals(const campaign *self) {
    watched_lifeline = self->lifeline;
    const struct sigaction action = {.sa_handler = cut_lifeline, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < PM_COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], &action, &earlier_actions[i]);
    }
}

int campaign_release_signals(void) {
    for (size_t i = 0; i < PM_COUNT_OF(ending_signals); i++) {
        sigaction(ending_signals[i], &earlier_actions[i], NULL);
    }
    return caught_signal;
}

bool campaign_is_interrupted(void) {
    return caught_signal != 0;
}
