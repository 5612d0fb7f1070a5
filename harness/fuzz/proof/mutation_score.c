/* First each target searches with no mutant live, which gives it a corpus and tells which mutants
 * it reaches. Then each mutant is searched for by a back end's own target and by a joint one, among
 * those that reach it. target/check_mutant.c says how a change of behaviour is seen without an
 * oracle. */
#include "harness/fuzz/proof/mutation_score.h"

#include "emit/unit.h"
#include "harness/fuzz/campaign/launch.h"
#include "harness/fuzz/proof/mutants.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "harness/system/progress.h"
#include "reports/render/words.h"

enum {
    WARM_UP_FACTOR = 5 /* of the time for one mutant */
};

typedef struct scoring {
    campaign *owner;
    mutant_list mutants;
    const char **logs; /* per target, of its search without a mutant; NULL unless it was chosen */
    json_t **results;  /* per mutant */
    atomic_uint done;
    atomic_bool has_failed;
} scoring;

pm_string_list mutation_score_backends(pm_pool *pool, const language *lang) {
    static const char *const wanted[] = {"rd-sets",         "rd-sync",         "rd-backtrack",
                                         "ll-table",        "ll-fast",         "lalr-fast",
                                         "lalr-list+panic", "lalr-dense+cpct", "lalr-packed+smart"};
    const pm_strategy_list strategies = pm_strategies(pool);
    pm_string_list names = {0};
    for (size_t i = 0; i < PM_COUNT_OF(wanted); i++) {
        const pm_strategy *strategy = pm_strategy_find(&strategies, wanted[i]);
        if (strategy->assess(strategy, lang->generator).level != PM_FIT_UNUSABLE) {
            PM_PUSH(pool, &names, wanted[i]);
        }
    }
    return names;
}

static pm_file_list runtime_of(pm_pool *pool, const fuzzer *plan) {
    pm_file_list needed = {0};
    for (uint32_t i = 0; i < plan->files.count; i++) {
        pm_runtime_collect(pool, &plan->files.items[i], true, &needed);
    }
    pm_file_list files = {0};
    for (uint32_t i = 0; i < needed.count; i++) {
        if (pm_starts_with(needed.items[i].path, "runtime/")) {
            PM_PUSH(pool, &files, needed.items[i]);
        }
    }
    return files;
}

static void fail(scoring *self, const fuzz_target *target, const char *problem) {
    if (!atomic_exchange(&self->has_failed, true)) {
        say_error("%s %s", target->name, problem);
    }
}

/* The slot is NULL after a failure. */
static launch search_for(pm_pool *pool, scoring *self, const fuzz_target *target, uint32_t number,
                         slot **held) {
    const double seconds = self->owner->settings.seconds * (number == 0 ? WARM_UP_FACTOR : 1);
    *held = self->has_failed ? NULL : slot_new(pool, self->owner);
    const launch search = *held != NULL
                              ? launch_mutant(pool, self->owner, target, seconds, *held, number)
                              : (launch){.log = ""};
    if (!search.has_started || (*held)->contents->executions == 0) {
        fail(self, target, "could not be fuzzed; run `fuzz` itself");
        *held = NULL;
    }
    return search;
}

static void warm_up(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    scoring *self = context;
    const target_index chosen = self->owner->chosen.items[index];
    const fuzz_target *target = &self->owner->plan.targets.items[chosen];
    slot *held = NULL;
    const launch search = search_for(scratch, self, target, 0, &held);
    if (search.has_failed) {
        fail(self, target,
             pm_format(scratch, "fails without a mutant (%s); run `fuzz` itself",
                       fuzz_log_failure(scratch, search.log, self->owner->program.path).summary));
    }
    self->logs[chosen] = strdup(search.log);
}

/* Of the targets with this check that reach the mutant, each mutant takes another; or NULL. */
static const fuzz_target *target_for(pm_pool *pool, const scoring *self, uint32_t number,
                                     const char *check) {
    const char *said = pm_format(pool, SAYS_REACHED "[%u]", number);
    const uint32_t count = self->owner->plan.targets.count;
    for (uint32_t i = 0; i < count; i++) {
        const target_index index = (number + i) % count;
        const fuzz_target *target = &self->owner->plan.targets.items[index];
        if (self->logs[index] != NULL && strcmp(target->check, check) == 0 &&
            strstr(self->logs[index], said) != NULL) {
            return target;
        }
    }
    return NULL;
}

/* It counts as caught only if the input passes without it. */
static bool is_caught(pm_pool *pool, scoring *self, const fuzz_target *target, uint32_t number,
                      json_t *result) {
    slot *held = NULL;
    const launch search = search_for(pool, self, target, number, &held);
    if (held == NULL) {
        return false;
    }
    const char *changed = fuzz_log_last(pool, search.log, SAYS_CHANGED);
    if (changed != NULL) {
        json_object_set_new(result, "changes", json_of_text(changed));
    }
    json_object_set_new(
        result, "outcome",
        json_string(json_object_get(result, "changes") != NULL ? "survived" : "unchanged"));
    if (!search.has_failed) {
        return false;
    }
    if (launch_replay_input(pool, self->owner, target, slot_input(pool, held), REPLAY_AS_SEARCHED)
            .has_failed) {
        fail(self, target, "found an input that also fails without a mutant; run `fuzz` itself");
    }
    const fuzz_failure failure = fuzz_log_failure(pool, search.log, self->owner->program.path);
    json_object_update_new(result,
                           json_pack("{ss so so so}", "outcome", "caught", "target",
                                     json_of_text(target->name), "kind", json_of_text(failure.kind),
                                     "summary", json_of_text(failure.summary)));
    return true;
}

static void hunt(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    scoring *self = context;
    const uint32_t number = index + 1;
    const fuzz_target *scanners = target_for(scratch, self, number, CHECK_SCANNERS);
    const fuzz_target *own = target_for(scratch, self, number, CHECK_BACKEND);
    const fuzz_target *joint = target_for(scratch, self, number, CHECK_AGREEMENT);
    const fuzz_target *targets[] = {scanners, own, scanners == NULL ? joint : NULL};
    for (size_t i = 0; i < PM_COUNT_OF(targets); i++) {
        if (targets[i] != NULL &&
            is_caught(scratch, self, targets[i], number, self->results[index])) {
            break;
        }
    }
    progress_update((double)++self->done / self->mutants.count);
}

static json_t *first_result(const mutant *each) {
    return json_pack("{so sI ss so ss}", "file", json_of_text(each->file), "line",
                     (json_int_t)each->line, "change", each->change, "code",
                     json_of_text(each->code), "outcome", "unreached");
}

static void run_searches(pm_pool *pool, scoring *self) {
    campaign *owner = self->owner;
    progress_begin("searching for %s, for %g s of processor time in each target",
                   words_count(pool, self->mutants.count, "mutant"), owner->settings.seconds);
    parallel_for(pool, owner->chosen.count, owner->jobs, warm_up, self);
    parallel_for(pool, self->has_failed ? 0 : self->mutants.count, owner->jobs, hunt, self);
    progress_end();
    for (uint32_t i = 0; i < owner->plan.targets.count; i++) {
        free((void *)self->logs[i]);
    }
}

json_t *fuzz_mutation_score(pm_pool *pool, const session *run, fuzz_settings settings,
                            uint32_t count) {
    campaign *owner = campaign_plan(pool, run, settings);
    if (owner == NULL) {
        return NULL;
    }
    /* Derivations are valid programs, which the other targets have among their inputs. */
    const pm_index_list chosen = owner->chosen;
    owner->chosen.count = 0;
    for (uint32_t i = 0; i < chosen.count; i++) {
        const fuzz_target *target = &owner->plan.targets.items[chosen.items[i]];
        if (strcmp(target->check, CHECK_DERIVATIONS) != 0) {
            owner->chosen.items[owner->chosen.count++] = chosen.items[i];
        }
    }
    const pm_file_list files = runtime_of(pool, &owner->plan);
    scoring self = {.owner = owner,
                    .mutants = mutants_choose(pool, files, count, settings.seed),
                    .logs = PM_NEW_ARRAY(pool, const char *, owner->plan.targets.count),
                    .results = PM_NEW_ARRAY(pool, json_t *, count)};
    if (!campaign_write_seeds(pool, owner) ||
        !fuzzer_build(pool, &owner->plan, settings.sanitizer,
                      mutants_plant(pool, files, self.mutants), owner->jobs, &owner->program)) {
        return NULL;
    }
    json_t *results = json_array();
    for (uint32_t i = 0; i < self.mutants.count; i++) {
        self.results[i] = first_result(&self.mutants.items[i]);
        json_array_append_new(results, self.results[i]);
    }
    json_object_del(owner->record, "targets");
    json_object_del(owner->record, "differences");
    json_object_update_new(owner->record,
                           json_pack("{so sf so}", "mutants", results, "seconds", settings.seconds,
                                     "compiler", json_of_text(owner->program.compiler_version)));
    run_searches(pool, &self);
    return self.has_failed ? NULL : owner->record;
}
