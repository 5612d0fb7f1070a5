#include "harness/session/session.h"

#include "emit/unit.h"
#include "harness/build/user_code.h"
#include "harness/session/host_scanner.h"
#include "harness/session/modules.h"
#include "harness/session/plugin_habits.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "runtime/scan/scan_instructions.h"

#include <assert.h>

static const session_backend *find_backend(const backend_list *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].name, name) == 0) {
            return &list->items[i];
        }
    }
    return NULL;
}

static session_backend assess(const language *lang, const pm_strategy *strategy, const char *name) {
    return (session_backend){.name = name,
                             .strategy = strategy,
                             .fit = strategy->assess(strategy, lang->generator),
                             .has_actions = lang->generator->options.actions};
}

static bool is_general(const pm_strategy *strategy) {
    return (strategy->traits & PM_GENERAL) != 0;
}

/* Unless a Yacc grammar asks for GLR, its language is what is left once its conflicts are settled.
 */
static bool means_settled_conflicts(const language *lang) {
    return lang->grammar->notation == PM_NOTATION_YACC && !lang->grammar->wants_glr;
}

/* Main strategies that repair come first. A grammar that was written without regard to LR conflicts
 * has them in every automaton, so there a general parser comes before those are built. For
 * ANTLR so does recursive descent, which finds the tree without weighing every other reading. */
static uint32_t pass_of(const language *lang, const pm_strategy *strategy) {
    if (strategy->is_main && (strategy->traits & PM_REPAIRS) != 0) {
        return 0;
    }
    const bool expects_conflicts =
        lang->grammar->wants_glr || lang->grammar->notation == PM_NOTATION_ANTLR;
    const bool predicts_as_antlr = lang->grammar->notation == PM_NOTATION_ANTLR &&
                                   strategy->is_main && (strategy->traits & PM_RECOVERS) != 0;
    return predicts_as_antlr || (is_general(strategy) && expects_conflicts) ? 1 : 2;
}

/* The first of the best-fitting strategies. */
static bool find_best(pm_pool *pool, const language *lang, bool may_be_general,
                      session_backend *best) {
    const pm_strategy_list strategies = pm_strategies(pool);
    best->strategy = NULL;
    const pm_fit_level enough = means_settled_conflicts(lang) ? PM_FIT_RESOLVED : PM_FIT_EXACT;
    for (uint32_t pass = 0; pass < 3; pass++) {
        for (uint32_t i = 0; i < strategies.count; i++) {
            const pm_strategy *strategy = &strategies.items[i];
            if (strategy->is_variant || pass_of(lang, strategy) != pass ||
                (is_general(strategy) && !may_be_general)) {
                continue;
            }
            const session_backend next = assess(lang, strategy, strategy->name);
            if (best->strategy == NULL || next.fit.level < best->fit.level) {
                *best = next;
            }
            if (best->fit.level <= enough) {
                return true;
            }
        }
    }
    if (best->strategy == NULL || best->fit.level == PM_FIT_UNUSABLE) {
        say_error("no back end can run %s; `parsemark grammar check` says why", lang->argument);
        return false;
    }
    return true;
}

static void add_backend(pm_pool *pool, session *self, session_backend chosen) {
    for (uint32_t i = 0; i < self->backends.count; i++) {
        if (self->backends.items[i].strategy == chosen.strategy) {
            return;
        }
    }
    if (chosen.fit.level != PM_FIT_UNUSABLE) {
        PM_PUSH(pool, &self->backends, chosen);
    } else if (find_backend(&self->left_out, chosen.name) == NULL) {
        PM_PUSH(pool, &self->left_out, chosen);
    }
}

static void add_group(pm_pool *pool, session *self, const pm_strategy_list *strategies,
                      bool main_only) {
    for (uint32_t i = 0; i < strategies->count; i++) {
        const pm_strategy *strategy = &strategies->items[i];
        if (main_only ? strategy->is_main : !strategy->is_variant) {
            add_backend(pool, self, assess(self->lang, strategy, strategy->name));
        }
    }
}

static void add_general_unless_exact(pm_pool *pool, session *self,
                                     const pm_strategy_list *strategies) {
    for (uint32_t i = 0; i < self->backends.count; i++) {
        if (self->backends.items[i].fit.level == PM_FIT_EXACT) {
            return;
        }
    }
    for (uint32_t i = 0; i < strategies->count; i++) {
        const pm_strategy *strategy = &strategies->items[i];
        if (is_general(strategy)) {
            add_backend(pool, self, assess(self->lang, strategy, strategy->name));
        }
    }
}

static bool load_plugins(pm_pool *pool, session *self, const pm_strategy_list *strategies,
                         backend_list *plugins) {
    const run_settings *settings = &self->lang->settings;
    const pm_string_list extensions = self->lang->grammar->extensions;
    backend_list all = {0};
    if (!plugins_load(pool, settings, extensions.count > 0 ? extensions.items[0] : "", &all)) {
        return false;
    }
    for (uint32_t i = 0; i < all.count; i++) {
        const session_backend *plugin = &all.items[i];
        if (pm_strategy_find(strategies, plugin->name) != NULL ||
            find_backend(&all, plugin->name) != plugin) {
            say_error("the plug-in %s calls itself \"%s\", which another back end does; rename it",
                      plugin->command != NULL ? plugin->command : plugin->plugin_path,
                      plugin->name);
            return false;
        }
        PM_PUSH(pool, plugin->gives_no_verdict ? &self->crash_targets : plugins, *plugin);
    }
    return true;
}

/* One message for the back ends that share a reason. */
static void explain_fits(pm_pool *pool, const backend_list *list, const char *predicate) {
    pm_diagnostics diagnostics = {.pool = pool};
    bool *is_told = PM_NEW_ARRAY(pool, bool, list->count);
    for (uint32_t i = 0; i < list->count; i++) {
        const pm_fit *fit = &list->items[i].fit;
        if (is_told[i] || fit->level == PM_FIT_EXACT) {
            continue;
        }
        pm_text names = pm_text_new(pool);
        for (uint32_t j = i; j < list->count; j++) {
            if (list->items[j].fit.level == fit->level &&
                strcmp(list->items[j].fit.reason, fit->reason) == 0) {
                pm_text_format(&names, "%s%s", j > i ? ", " : "", list->items[j].name);
                is_told[j] = true;
            }
        }
        pm_diagnose(&diagnostics, PM_WARNING, fit->place, "%s %s: %s", names.data, predicate,
                    fit->reason);
    }
    print_diagnostics(stderr, &diagnostics);
}

static bool add_named(pm_pool *pool, session *self, const pm_strategy_list *strategies,
                      const backend_list *plugins, const char *name) {
    const pm_strategy *strategy = pm_strategy_find(strategies, name);
    if (strategy != NULL) {
        add_backend(pool, self, assess(self->lang, strategy, name));
    } else if (strcmp(name, "main") == 0 || strcmp(name, "all") == 0) {
        add_group(pool, self, strategies, strcmp(name, "main") == 0);
    } else if (find_backend(plugins, name) == NULL &&
               find_backend(&self->crash_targets, name) == NULL) {
        say_error("there is no back end \"%s\"; `parsemark list` shows their names", name);
        return false;
    }
    return true;
}

static bool select_instructions(const char *name, pm_instruction_set *selected) {
    for (pm_instruction_set set = PM_INSTRUCTIONS_BEST; set <= PM_INSTRUCTIONS_AVX512; set++) {
        if (strcmp(name, pm_instruction_set_name(set)) != 0) {
            continue;
        }
        if (set > pm_instructions_up_to(set)) {
            say_error("this processor cannot run --instructions %s; its best is %s", name,
                      pm_instruction_set_name(pm_instructions_up_to(set)));
            return false;
        }
        *selected = set;
        return true;
    }
    say_error("--instructions takes portable, avx2, avx512 or best, not \"%s\"", name);
    return false;
}

bool session_select(pm_pool *pool, const language *lang, default_backends fallback, session *self) {
    const run_settings *settings = &lang->settings;
    *self = (session){
        .lang = lang,
        .scanner_strategy =
            lang->host != NULL ? &host_strategy : pm_scanner_strategy_find(settings->scanner),
        .max_depth = settings->max_depth > 0 ? (uint32_t)settings->max_depth : DEEPEST_RECURSION,
        .error_distance = (uint32_t)settings->error_distance,
        .jobs = (uint32_t)settings->jobs};
    if (self->scanner_strategy == NULL) {
        say_error("there is no scanner \"%s\"; `parsemark list` shows their names",
                  settings->scanner);
        return false;
    }
    if (!select_instructions(settings->instructions, &self->instructions)) {
        return false;
    }
    const pm_strategy_list strategies = pm_strategies(pool);
    const pm_string_list names = settings->backends;
    backend_list plugins = {0};
    if (!load_plugins(pool, self, &strategies, &plugins)) {
        return false;
    }
    for (uint32_t i = 0; i < names.count; i++) {
        if (!add_named(pool, self, &strategies, &plugins, names.items[i])) {
            return false;
        }
    }
    if ((fallback == DEFAULT_ONE_BACKEND || fallback == DEFAULT_ONE_DETERMINISTIC) &&
        self->crash_targets.count > 0 && self->backends.count + plugins.count == 0) {
        say_error("%s is a libFuzzer target, which gives no verdict; `parsemark fuzz` can run it",
                  self->crash_targets.items[0].plugin_path);
        return false;
    }
    const bool by_default = names.count == 0 && fallback != DEFAULT_NO_BACKEND;
    if (by_default && fallback != DEFAULT_ONE_BACKEND && fallback != DEFAULT_ONE_DETERMINISTIC) {
        add_group(pool, self, &strategies, fallback != DEFAULT_ALL_BACKENDS);
    }
    if (by_default && fallback == DEFAULT_MAIN_AND_EXACT) {
        add_general_unless_exact(pool, self, &strategies);
    }
    explain_fits(pool, &self->left_out, "cannot run this grammar");
    if (by_default && self->backends.count == 0 && plugins.count == 0) {
        session_backend best;
        if (!find_best(pool, lang, fallback != DEFAULT_ONE_DETERMINISTIC, &best)) {
            return false;
        }
        add_backend(pool, self, best);
    }
    if (!means_settled_conflicts(lang)) {
        explain_fits(pool, &self->backends, "may accept less than the grammar does");
    }
    PM_APPEND(pool, &self->backends, plugins);
    if (self->backends.count + self->crash_targets.count == 0 && names.count > 0) {
        say_error(
            "none of the chosen back ends can run %s; `parsemark list` with the grammar shows "
            "which can",
            lang->argument);
        return false;
    }
    return true;
}

void session_add(pm_pool *pool, session *self, const char *name) {
    const pm_strategy_list strategies = pm_strategies(pool);
    const pm_strategy *strategy = pm_strategy_find(&strategies, name);
    if (strategy != NULL && find_backend(&self->backends, name) == NULL) {
        add_backend(pool, self, assess(self->lang, strategy, name));
    }
}

typedef struct module_batch {
    PM_VECTOR(build_job) jobs;
    pm_string_list symbols;
    PM_VECTOR(const void *) descriptors;
} module_batch;

static void add_module(pm_pool *pool, module_batch *batch, const session *self, const char *name,
                       pm_unit unit) {
    PM_PUSH(pool, &batch->jobs,
            (build_job){.label = pm_format(pool, "%s for %s", name, self->lang->name),
                        .files = unit.files});
    PM_PUSH(pool, &batch->symbols, unit.symbol);
}

uint32_t session_scanner_count(const session *self) {
    return self->lang->host != NULL ? 1 : pm_scanner_strategy_count;
}

const pm_scanner_strategy *session_scanner_at(const session *self, uint32_t index) {
    return self->lang->host != NULL ? &host_strategy : &pm_scanner_strategies[index];
}

pm_unit session_scanner_unit(const session *self, const char *name) {
    const language *lang = self->lang;
    if (strcmp(name, host_strategy.name) != 0) {
        return pm_unit_of_scanner(lang->generator, pm_scanner_strategy_find(name));
    }
    assert(lang->host != NULL);
    return host_unit(lang->generator, lang->host->program);
}

static void add_scanner(pm_pool *pool, module_batch *batch, const session *self,
                        const pm_scanner_strategy *strategy) {
    add_module(pool, batch, self, pm_format(pool, "the %s scanner", strategy->name),
               session_scanner_unit(self, strategy->name));
}

static bool load_modules(pm_pool *pool, module_batch *batch, const session *self) {
    const toolchain tools = toolchain_for_modules(pool);
    if (!toolchain_build(pool, &tools, batch->jobs.items, batch->jobs.count, self->jobs)) {
        return false;
    }
    for (uint32_t i = 0; i < batch->jobs.count; i++) {
        const void *descriptor =
            module_symbol(pool, batch->jobs.items[i].output, batch->symbols.items[i]);
        if (descriptor == NULL) {
            return false;
        }
        PM_PUSH(pool, &batch->descriptors, descriptor);
    }
    return true;
}

void session_study_plugins(pm_pool *pool, session *self) {
    for (uint32_t i = 0; i < self->backends.count; i++) {
        session_backend *each = &self->backends.items[i];
        if (each->module_path != NULL && each->command == NULL && !each->is_studied) {
            each->is_studied = true;
            plugin_study_habits(pool, self, each);
            each->pristine = each->isolation != NULL ? plugin_load_copy(pool, each) : NULL;
        }
    }
}

bool session_load(pm_pool *pool, session *self) {
    if (self->lang->host != NULL && !host_load(self->lang)) {
        return false;
    }
    module_batch batch = {0};
    add_scanner(pool, &batch, self, self->scanner_strategy);
    for (uint32_t i = 0; i < self->backends.count; i++) {
        const session_backend *chosen = &self->backends.items[i];
        if (chosen->backend == NULL) {
            add_module(pool, &batch, self, chosen->name,
                       pm_unit_of_backend(self->lang->generator, chosen->strategy));
            const run_settings *settings = &self->lang->settings;
            if (chosen->has_actions && !user_code_add(pool, settings->cflags, settings->link,
                                                      &batch.jobs.items[batch.jobs.count - 1])) {
                return false;
            }
        }
    }
    if (!load_modules(pool, &batch, self)) {
        return false;
    }
    self->scanner = batch.descriptors.items[0];
    for (uint32_t i = 0, module = 1; i < self->backends.count; i++) {
        session_backend *chosen = &self->backends.items[i];
        if (chosen->backend == NULL) {
            chosen->backend = batch.descriptors.items[module];
            chosen->sizes = batch.jobs.items[module].sizes;
            chosen->compiler_version = batch.jobs.items[module++].compiler_version;
        }
    }
    session_study_plugins(pool, self);
    return true;
}

bool session_open(pm_pool *pool, const language *lang, default_backends fallback, session *self) {
    if (!session_select(pool, lang, fallback, self)) {
        return false;
    }
    for (uint32_t i = 0; i < self->crash_targets.count; i++) {
        say_note("%s is a libFuzzer target and gives no verdict, so only fuzzing uses it",
                 self->crash_targets.items[i].name);
    }
    if (self->backends.count == 0 && self->crash_targets.count > 0 &&
        fallback != DEFAULT_NO_BACKEND) {
        say_error("none of the chosen back ends gives a verdict");
        return false;
    }
    return session_load(pool, self);
}

const loaded_scanner *session_load_all_scanners(pm_pool *pool, const session *self) {
    module_batch batch = {0};
    for (uint32_t i = 0; i < session_scanner_count(self); i++) {
        add_scanner(pool, &batch, self, session_scanner_at(self, i));
    }
    if (!load_modules(pool, &batch, self)) {
        return NULL;
    }
    loaded_scanner *scanners = PM_NEW_ARRAY(pool, loaded_scanner, batch.descriptors.count);
    for (uint32_t i = 0; i < batch.descriptors.count; i++) {
        scanners[i] = (loaded_scanner){batch.descriptors.items[i], batch.jobs.items[i].sizes};
    }
    return scanners;
}

const session_backend *session_referee(pm_pool *pool, const session *self) {
    for (uint32_t i = 0; i < self->backends.count; i++) {
        const session_backend *chosen = &self->backends.items[i];
        if (chosen->strategy != NULL && chosen->backend != NULL &&
            chosen->fit.level == PM_FIT_EXACT &&
            !(is_general(chosen->strategy) && means_settled_conflicts(self->lang))) {
            return chosen;
        }
    }
    session alone = *self;
    alone.backends = (backend_list){PM_NEW(pool, session_backend), 1, 1};
    return find_best(pool, self->lang, true, alone.backends.items) && session_load(pool, &alone)
               ? alone.backends.items
               : NULL;
}

pm_request session_request(const session *self, const pm_source *source, const pm_scan *scan) {
    pm_request request = pm_request_for(self->scanner, source->text, source->length, scan);
    request.path = source->path;
    request.max_depth = self->max_depth;
    request.error_distance = self->error_distance;
    return request;
}
