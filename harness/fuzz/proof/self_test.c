#include "harness/fuzz/proof/self_test.h"

#include "harness/fuzz/campaign/findings.h"
#include "harness/fuzz/proof/faults.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"
#include "reports/render/words.h"

typedef struct hunt {
    const fault *planted;
    campaign *owner; /* its program has the fault, and its store is temporary */
    json_t *result;
    const char *problem; /* or NULL; a literal */
} hunt;

typedef struct self_test {
    campaign *sound;
    PM_VECTOR(hunt) hunts;
    atomic_uint done;
} self_test;

static bool names_are_known(pm_pool *pool, pm_string_list names) {
    pm_string_list known = {0};
    for (const fault *each = faults; each->name != NULL; each++) {
        PM_PUSH(pool, &known, each->name);
    }
    for (uint32_t i = 0; i < names.count; i++) {
        if (!names_have(known, names.items[i])) {
            say_error("there is no fault `%s`; there are %s", names.items[i],
                      words_list(pool, known));
            return false;
        }
    }
    return true;
}

static bool add_hunt(pm_pool *pool, self_test *self, const fault *planted) {
    const campaign *sound = self->sound;
    pm_file changed;
    if (!fault_plant(pool, planted, &sound->plan, &changed)) {
        say_error("the fault %s no longer fits %s", planted->name, planted->file);
        return false;
    }
    campaign *owner = campaign_of_plan(pool, sound->plan, sound->settings);
    if (owner == NULL) {
        return false;
    }
    PM_PUSH(pool, &owner->chosen, fuzzer_find_target(&owner->plan, planted->target));
    json_t *result =
        json_in_pool(pool, json_pack("{ss ss ss ss sb}", "name", planted->name, "description",
                                     planted->description, "file", planted->file, "target",
                                     planted->target, "found", false));
    PM_PUSH(pool, &self->hunts, (hunt){planted, owner, result, NULL});
    say_note("planting %s", planted->name);
    return campaign_write_seeds(pool, owner) &&
           fuzzer_build(pool, &owner->plan, owner->settings.sanitizer,
                        (pm_file_list){&changed, 1, 1}, owner->jobs, &owner->program);
}

/* It counts only if the input fails again with the fault, and passes without it. */
static void judge(pm_pool *pool, campaign *sound, hunt *self, const fuzz_target *target,
                  pm_file input) {
    const launch again = launch_replay_input(pool, self->owner, target, input, REPLAY_TO_REPORT);
    if (launch_replay_input(pool, sound, target, input, REPLAY_TO_REPORT).has_failed) {
        self->problem = "the input that was found also fails without the fault; run `fuzz` itself";
    } else if (again.has_started && again.has_failed) {
        const sighting seen = sighting_of(pool, self->owner, target, input, again.log);
        json_t *finding = json_in_pool(pool, sighting_to_json(pool, self->owner, &seen, ""));
        static const char *const keys[] = {"kind", "summary", "bytes", "excerpt"};
        for (size_t i = 0; i < PM_COUNT_OF(keys); i++) {
            json_object_set(self->result, keys[i], json_object_get(finding, keys[i]));
        }
        json_object_set_new(self->result, "found", json_true());
    }
}

static void run_hunt(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    self_test *test = context;
    hunt *self = &test->hunts.items[index];
    campaign *owner = self->owner;
    const fuzz_target *target = &owner->plan.targets.items[owner->chosen.items[0]];
    slot *held = slot_new(scratch, owner);
    const launch search = held != NULL
                              ? launch_search(scratch, owner, target, owner->settings.seconds, held)
                              : (launch){0};
    if (!search.has_started || held->contents->executions == 0) {
        self->problem = "its fuzzer did not start";
        return;
    }
    json_object_set_new(self->result, "seconds", json_real(search.seconds));
    json_object_set_new(self->result, "executions",
                        json_integer((json_int_t)held->contents->executions));
    if (search.has_failed) {
        judge(scratch, test->sound, self, target, slot_input(scratch, held));
    }
    progress_update((double)++test->done / test->hunts.count);
}

static bool plant_faults(pm_pool *pool, self_test *self, pm_string_list names) {
    for (const fault *each = faults; each->name != NULL; each++) {
        const bool is_named = names_have(names, each->name);
        const char *obstacle = fault_obstacle(pool, each, &self->sound->plan);
        if (names.count > 0 ? !is_named : each->sanitizer != self->sound->settings.sanitizer) {
            continue;
        }
        if (obstacle != NULL) {
            campaign_note(pool, self->sound, "%s was not planted: %s.", each->name, obstacle);
        } else if (!add_hunt(pool, self, each)) {
            return false;
        }
    }
    if (self->hunts.count == 0) {
        say_error("no fault has a place in these back ends and this grammar; try microjava");
    }
    return self->hunts.count > 0;
}

json_t *fuzz_self_test(pm_pool *pool, const session *run, fuzz_settings settings,
                       pm_string_list names) {
    settings.has_seeds = false;
    self_test self = {.sound =
                          names_are_known(pool, names) ? campaign_new(pool, run, settings) : NULL};
    if (self.sound == NULL || !plant_faults(pool, &self, names)) {
        return NULL;
    }
    progress_begin("searching for %s, for up to %g s each",
                   words_count(pool, self.hunts.count, "fault"), settings.seconds);
    parallel_for(pool, self.hunts.count, settings.jobs, run_hunt, &self);
    progress_end();
    json_t *results = json_array();
    json_object_set_new(self.sound->record, "faults", results);
    json_object_del(self.sound->record, "targets");
    json_object_del(self.sound->record, "differences");
    for (uint32_t i = 0; i < self.hunts.count; i++) {
        const hunt *each = &self.hunts.items[i];
        if (each->problem != NULL) {
            say_error("%s: %s", each->planted->name, each->problem);
            json_object_set_new(each->result, "error", json_string(each->problem));
        }
        json_array_append(results, each->result);
    }
    return self.sound->record;
}

exit_status fuzz_self_test_status(const json_t *record) {
    exit_status status = EXIT_ALL_WELL;
    RECORD_FOR_EACH(result, record, "faults") {
        if (!record_has_text(result, "error", "")) {
            return EXIT_COULD_NOT_RUN;
        }
        if (!record_flag(result, "found")) {
            status = EXIT_FOUND_SOMETHING;
        }
    }
    return status;
}
