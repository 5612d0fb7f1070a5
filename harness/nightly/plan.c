#include "harness/nightly/plan.h"

#include "harness/build/user_code.h"
#include "harness/store/recording.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/render/words.h"

#include <math.h>

enum {
    USUAL_SECONDS = 15 * 60,
    QUICK_SECONDS = 60,
    USUAL_KEPT_NIGHTS = 7,
    MOST_CONFIG_BYTES = 1 << 20
};

typedef struct planner {
    pm_pool *pool;
    const char *folder; /* of the configuration */
    config read;
    pm_diagnostics diagnostics;
    bool is_quick;
} planner;

static const char *located(const planner *self, const char *path) {
    const char *home = getenv("HOME");
    if (pm_starts_with(path, "~/") && home != NULL) {
        return path_join(self->pool, home, path + 2);
    }
    /* A bare `-` would be standard input. */
    const bool is_as_seen = path[0] == '/' || (strcmp(self->folder, ".") == 0 && path[0] != '-');
    return is_as_seen ? path : path_join(self->pool, self->folder, path);
}

static bool has_string(pm_string_list list, const char *text) {
    for (uint32_t i = 0; i < list.count; i++) {
        if (strcmp(list.items[i], text) == 0) {
            return true;
        }
    }
    return false;
}

static setting_list find(const planner *self, const config_section *section, const char *key) {
    return config_find(self->pool, &self->read, section, key);
}

static double number_or(const planner *self, const config_section *section, const char *key,
                        double fallback) {
    const setting_list found = find(self, section, key);
    return found.count > 0 ? found.items[0].number : fallback;
}

static const char *argument_for(const planner *self, const config_section *section) {
    return has_string(built_in_languages(self->pool), section->language)
               ? section->language
               : located(self, section->language);
}

static void check_backends(planner *self, const config_setting *setting) {
    const pm_strategy_list strategies = pm_strategies(self->pool);
    pm_string_list known = {0};
    toolchain_add_words(self->pool, &known, "main all");
    for (uint32_t i = 0; i < strategies.count; i++) {
        PM_PUSH(self->pool, &known, strategies.items[i].name);
    }
    for (const char *at = setting->text + strspn(setting->text, ", "); *at != '\0';
         at += strspn(at, ", ")) {
        const char *name = pm_copy_string(self->pool, at, strcspn(at, ", "));
        if (!has_string(known, name) && pm_strategy_find(&strategies, name) == NULL) {
            const char *suggestion = config_suggestion(self->pool, name, known);
            const pm_place place = {setting->place.source,
                                    setting->place.offset + (pm_offset)(at - setting->text)};
            pm_diagnose(&self->diagnostics, PM_ERROR, place, "there is no back end \"%.60s\"%s",
                        name,
                        suggestion[0] != '\0'
                            ? suggestion
                            : "; `parsemark list` shows their names, and plug-ins need none here");
        }
        at += strlen(name);
    }
}

static void check_settings(planner *self, const config_section *section) {
    for (uint32_t i = 0; i < section->settings.count; i++) {
        const config_setting *setting = &section->settings.items[i];
        const char *name = setting->key->name;
        const bool has_broken = find(self, section, "broken").count > 0;
        if (setting->key->kind == VALUE_BACKENDS) {
            check_backends(self, setting);
        } else if (setting->key->kind == VALUE_INPUT &&
                   !path_exists(located(self, setting->text))) {
            pm_diagnose(&self->diagnostics, PM_ERROR, setting->place,
                        "%s does not exist; a path starts from the configuration's folder",
                        located(self, setting->text));
        } else if (strcmp(name, "fixed") == 0 && !has_broken) {
            pm_diagnose(&self->diagnostics, PM_ERROR, setting->place,
                        "fixed needs broken beside it");
        } else if (strcmp(name, "cases") == 0 && has_broken) {
            pm_diagnose(&self->diagnostics, PM_ERROR, setting->place,
                        "cases counts planted errors; leave it out, or broken");
        } else if (strcmp(name, "slurm") == 0 && setting->text[0] != '-') {
            pm_diagnose(&self->diagnostics, PM_ERROR, setting->place,
                        "slurm takes one option of sbatch on each line, such as --partition=short");
        }
    }
}

static void check_languages(planner *self) {
    const pm_string_list built_in = built_in_languages(self->pool);
    pm_string_list names = {0};
    for (uint32_t i = 0; i < self->read.languages.count; i++) {
        const config_section *section = &self->read.languages.items[i];
        const char *argument = argument_for(self, section);
        const char *name = path_stem(self->pool, argument);
        if (!has_string(built_in, section->language) &&
            (!path_exists(argument) || path_is_folder(argument))) {
            pm_diagnose(&self->diagnostics, PM_ERROR, section->place,
                        "%s is neither a grammar file nor a built-in language (%s)%s", argument,
                        words_list(self->pool, built_in),
                        config_suggestion(self->pool, section->language, built_in));
        } else if (has_string(names, name)) {
            pm_diagnose(
                &self->diagnostics, PM_ERROR, section->place,
                "an earlier language is called %s too, and their results would be mixed; join "
                "the two sections, or rename a grammar file",
                name);
        }
        PM_PUSH(self->pool, &names, name);
        check_settings(self, section);
    }
}

static void add_option(const planner *self, const config_setting *setting, planned_job *job) {
    const config_key *key = setting->key;
    const bool is_number = key->kind == VALUE_COUNT || key->kind == VALUE_PERCENT;
    const char *value = key->kind == VALUE_INPUT ? located(self, setting->text)
                        : key->kind == VALUE_FLAGS
                            ? user_flags_from(self->pool, setting->text, self->folder)
                        : is_number ? pm_format(self->pool, "%.16g", setting->number)
                                    : setting->text;
    pm_string_list *options = (key->traits & KEY_COMPARES) != 0 ? &job->comparing : &job->options;
    if (key->kind != VALUE_SWITCH) {
        PM_PUSH(self->pool, options, pm_format(self->pool, "--%s=%s", key->option, value));
    } else if (setting->number != 0) {
        PM_PUSH(self->pool, options, pm_format(self->pool, "--%s", key->option));
    }
}

static planned_job plan_job(const planner *self, const config_section *section, job_kind kind) {
    const char *argument = argument_for(self, section);
    planned_job job = {.kind = kind, .language = path_stem(self->pool, argument)};
    const bool has_own_cases = kind == JOB_RECOVERY && find(self, section, "broken").count > 0;
    /* These come first, so that the configuration overrides them. */
    if (kind == JOB_RECOVERY) {
        toolchain_add_words(self->pool, &job.options,
                            self->is_quick && !has_own_cases ? "--examples=10 --cases=500"
                                                             : "--examples=10");
    } else if (kind == JOB_BENCH && self->is_quick) {
        toolchain_add_words(self->pool, &job.options, "--size=2M --rounds=11");
    }
    for (uint32_t k = 0; k < self->read.keys.count; k++) {
        const config_key *key = &self->read.keys.items[k];
        const setting_list found = find(self, section, key->name);
        const bool applies =
            (key->jobs & JOB_BIT(kind)) != 0 && !(has_own_cases && strcmp(key->name, "cases") == 0);
        for (uint32_t i = 0; i < found.count && applies; i++) {
            add_option(self, &found.items[i], &job);
        }
    }
    PM_PUSH(self->pool, &job.operands, argument);
    const setting_list files = find(self, section, "files");
    for (uint32_t i = 0; i < files.count && !has_own_cases; i++) {
        PM_PUSH(self->pool, &job.operands, located(self, files.items[i].text));
    }
    return job;
}

static bool read_config(planner *self, const char *path) {
    pm_file file;
    if (!file_read(self->pool, path, MOST_CONFIG_BYTES, &file)) {
        return false;
    }
    pm_source *source = PM_NEW(self->pool, pm_source);
    const char *problem =
        pm_source_decode(self->pool, path, file.data, file.size, (pm_decoding){0}, source);
    if (problem != NULL) {
        say_error("cannot read %s: %s", path, problem);
        return false;
    }
    self->folder = path_folder(self->pool, path);
    self->read = config_read(self->pool, source, &self->diagnostics);
    check_settings(self, &self->read.general);
    check_languages(self);
    print_diagnostics(stderr, &self->diagnostics);
    return self->diagnostics.error_count == 0;
}

static const char *path_or(const planner *self, const char *key, const char *fallback) {
    const setting_list found = find(self, &self->read.general, key);
    return found.count > 0 ? located(self, found.items[0].text) : fallback;
}

bool plan_make(pm_pool *pool, const night_settings *settings, night_plan *self) {
    planner maker = {
        .pool = pool, .folder = ".", .diagnostics = {.pool = pool}, .is_quick = settings->is_quick};
    const bool is_named = settings->config_path != NULL;
    if ((is_named || path_exists(CONFIG_FILE_NAME)) &&
        !read_config(&maker, is_named ? settings->config_path : CONFIG_FILE_NAME)) {
        return false;
    }
    const pm_string_list built_in =
        maker.read.languages.count == 0 ? built_in_languages(pool) : (pm_string_list){0};
    for (uint32_t i = 0; i < built_in.count; i++) {
        PM_PUSH(pool, &maker.read.languages, (config_section){.language = built_in.items[i]});
    }
    const config_section *general = &maker.read.general;
    *self = (night_plan){
        .store = settings->shared->store != NULL
                     ? settings->shared->store
                     : path_or(&maker, "store", settings_store(settings->shared)),
        .report = settings->report != NULL ? settings->report
                                           : path_or(&maker, "report", "parsemark-report"),
        .commit = run_describe(pool, "nightly", maker.folder).commit,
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
        for (uint32_t i = 0; i < maker.read.languages.count; i++) {
            const config_section *section = &maker.read.languages.items[i];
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
