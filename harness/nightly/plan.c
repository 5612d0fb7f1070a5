#include "harness/nightly/plan.h"

#include "harness/store/recording.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/render/words.h"

#include <math.h>

enum {
    USUAL_SECONDS = 15 * 60,
    QUICK_SECONDS = 60,
    USUAL_KEPT_NIGHTS = 7
};

typedef struct planner {
    pm_pool *pool;
    project configured;
    bool is_quick;
} planner;

static setting_list find(const planner *self, const config_section *section, const char *key) {
    return section_find(&self->configured, section, key);
}

static double number_or(const planner *self, const config_section *section, const char *key,
                        double fallback) {
    const setting_list found = find(self, section, key);
    return found.count > 0 ? found.items[0].number : fallback;
}

static void add_option(const planner *self, const config_setting *setting, planned_job *job) {
    const config_key *key = setting->key;
    const char *value = setting_value(&self->configured, setting);
    pm_string_list *options = (key->traits & KEY_COMPARES) != 0 ? &job->comparing : &job->options;
    if (key->kind != VALUE_SWITCH) {
        PM_PUSH(self->pool, options, pm_format(self->pool, "--%s=%s", key->option, value));
    } else if (setting->number != 0) {
        PM_PUSH(self->pool, options, pm_format(self->pool, "--%s", key->option));
    }
}

static planned_job plan_job(const planner *self, const config_section *section, job_kind kind) {
    const project *configured = &self->configured;
    planned_job job = {.kind = kind, .language = section_name(configured, section)};
    /* No option gives a language its name, or leaves files of a folder out. */
    const bool is_by_name =
        section_has(configured, section, "grammar") || section_has(configured, section, "exclude");
    if (is_by_name) {
        PM_PUSH(self->pool, &job.options, pm_format(self->pool, "--config=%s", configured->path));
    }
    const bool has_own_cases = kind == JOB_RECOVERY && find(self, section, "broken").count > 0;
    /* These come first, so that the configuration overrides them. */
    if (kind == JOB_RECOVERY) {
        toolchain_add_words(self->pool, &job.options,
                            self->is_quick && !has_own_cases ? "--examples=10 --cases=500"
                                                             : "--examples=10");
    } else if (kind == JOB_BENCH && self->is_quick) {
        toolchain_add_words(self->pool, &job.options, "--size=2M --rounds=11");
    }
    for (uint32_t k = 0; k < self->configured.read.keys.count; k++) {
        const config_key *key = &self->configured.read.keys.items[k];
        const setting_list found = find(self, section, key->name);
        const bool applies =
            (key->jobs & JOB_BIT(kind)) != 0 && !(has_own_cases && strcmp(key->name, "cases") == 0);
        for (uint32_t i = 0; i < found.count && applies; i++) {
            add_option(self, &found.items[i], &job);
        }
    }
    PM_PUSH(self->pool, &job.operands,
            is_by_name ? job.language : section_grammar(configured, section));
    if (!is_by_name && !has_own_cases) {
        PM_APPEND(self->pool, &job.operands, section_files(configured, section));
    }
    return job;
}

static bool read_config(project *self, const char *path) {
    const char *problem = project_read(self, path);
    if (problem != NULL) {
        say_error("cannot read %s: %s", path, problem);
        return false;
    }
    project_check(self);
    print_diagnostics(stderr, &self->diagnostics);
    return self->diagnostics.error_count == 0;
}

static const char *path_or(const planner *self, const char *key, const char *fallback) {
    const setting_list found = find(self, &self->configured.read.general, key);
    return found.count > 0 ? setting_value(&self->configured, &found.items[0]) : fallback;
}

bool plan_make(pm_pool *pool, const night_settings *settings, night_plan *self) {
    planner maker = {pool, project_empty(pool), settings->is_quick};
    const bool is_named = settings->config_path != NULL;
    if ((is_named || path_exists(CONFIG_FILE_NAME)) &&
        !read_config(&maker.configured, is_named ? settings->config_path : CONFIG_FILE_NAME)) {
        return false;
    }
    const pm_string_list built_in =
        maker.configured.read.languages.count == 0 ? built_in_languages(pool) : (pm_string_list){0};
    for (uint32_t i = 0; i < built_in.count; i++) {
        PM_PUSH(pool, &maker.configured.read.languages,
                (config_section){.heading = built_in.items[i]});
    }
    const config_section *general = &maker.configured.read.general;
    *self = (night_plan){
        .store = settings->shared->store != NULL
                     ? settings->shared->store
                     : path_or(&maker, "store", settings_store(settings->shared)),
        .report = settings->report != NULL ? settings->report
                                           : path_or(&maker, "report", "parsemark-report"),
        .commit = run_describe(pool, "nightly", maker.configured.folder).commit,
        .seconds = settings->duration != NULL ? config_duration(settings->duration)
                   : maker.is_quick           ? QUICK_SECONDS
                                              : number_or(&maker, general, "time", USUAL_SECONDS),
        .kept_nights = (uint32_t)number_or(&maker, general, "keep", USUAL_KEPT_NIGHTS)};
    if (!(self->seconds >= 1 && self->seconds <= 1e7)) {
        say_error("--time needs a duration of a second or more, such as 90, 45m or 6h");
        return false;
    }
    const setting_list slurm = find(&maker, general, "slurm");
    for (uint32_t i = 0; i < slurm.count; i++) {
        PM_PUSH(pool, &self->slurm_options, slurm.items[i].text);
    }
    for (job_kind kind = 0; kind < JOB_KIND_COUNT; kind++) {
        for (uint32_t i = 0; i < maker.configured.read.languages.count; i++) {
            const config_section *section = &maker.configured.read.languages.items[i];
            if (((uint32_t)number_or(&maker, section, "run", ALL_JOBS) & JOB_BIT(kind)) != 0) {
                PM_PUSH(pool, &self->jobs, plan_job(&maker, section, kind));
            }
        }
    }
    return true;
}

/* NULL if one is not UTF-8, which json_pack passes on. */
static json_t *exact_strings(pm_string_list list) {
    json_t *array = json_array();
    for (uint32_t i = 0; i < list.count; i++) {
        if (json_array_append_new(array, json_string(list.items[i])) != 0) {
            json_decref(array);
            return NULL;
        }
    }
    return array;
}

json_t *plan_to_json(pm_pool *pool, const night_plan *self) {
    json_t *jobs = json_array();
    for (uint32_t i = 0; i < self->jobs.count; i++) {
        const planned_job *job = &self->jobs.items[i];
        json_array_append_new(jobs, json_pack("{ss ss so so so}", "kind", job_kind_name(job->kind),
                                              "language", job->language, "options",
                                              exact_strings(job->options), "comparing",
                                              exact_strings(job->comparing), "operands",
                                              exact_strings(job->operands)));
    }
    const bool has_all = json_array_size(jobs) == self->jobs.count;
    json_t *kept =
        json_in_pool(pool, json_pack("{ss ss sf sI so}", "report", self->report, "commit",
                                     self->commit, "seconds", self->seconds, "keep",
                                     (json_int_t)self->kept_nights, "jobs", jobs));
    if (kept == NULL || !has_all) {
        say_error("the paths of a night must be UTF-8; rename the file, or start from its folder");
        return NULL;
    }
    return kept;
}

static pm_string_list strings_under(pm_pool *pool, const json_t *record, const char *key) {
    pm_string_list list = {0};
    RECORD_FOR_EACH(item, record, key) {
        PM_PUSH(pool, &list, json_is_string(item) ? json_string_value(item) : "");
    }
    return list;
}

night_plan plan_from_json(pm_pool *pool, const json_t *kept, const char *store_folder) {
    night_plan self = {.store = store_folder,
                       .report = record_text(kept, "report"),
                       .commit = record_text(kept, "commit"),
                       .seconds = record_number(kept, "seconds"),
                       .kept_nights = (uint32_t)json_integer_value(json_object_get(kept, "keep"))};
    RECORD_FOR_EACH(job, kept, "jobs") {
        job_kind kind = 0;
        while (kind < JOB_FUZZ && !record_has_text(job, "kind", job_kind_name(kind))) {
            kind++;
        }
        PM_PUSH(pool, &self.jobs,
                (planned_job){
                    kind, record_text(job, "language"), strings_under(pool, job, "options"),
                    strings_under(pool, job, "comparing"), strings_under(pool, job, "operands")});
    }
    return self;
}
