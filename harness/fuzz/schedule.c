/* Weighted fair sharing of a campaign's time. Each target has a weight and is charged for the
 * seconds that it uses. A free core gives the next turn to the target that is furthest behind its
 * share. */
#include "harness/fuzz/schedule.h"

#include "bench/timer.h"
#include "harness/fuzz/campaign/corpus.h"
#include "harness/fuzz/campaign/deviations.h"
#include "harness/fuzz/campaign/findings.h"
#include "harness/fuzz/evidence/survey.h"
#include "harness/system/parallel.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"

#include <math.h>
#include <time.h>

static const double LEAST_TURN_SECONDS = 0.2;
static const double MOST_TURN_SECONDS = 600; /* so that a night cut short has seen every target */
/* Upkeep is merging a corpus and surveying it. Each of the two may take this much of a turn. */
static const double UPKEEP_SHARE = 0.2;
static const double FIRST_UPKEEP_SHARE = 0.08;
static const double LEAST_UPKEEP_SECONDS = 0.4;
static const double OVERTIME_SHARE = 0.02; /* of the campaign, likewise */
static const double LEAST_WEIGHT = 0.125;

enum {
    MOST_MOMENTS = 80
};

typedef struct account {
    target_index index;
    fuzz_target target; /* a joint one loses the back ends that are at fault */
    double weight;      /* 0 once it cannot run */
    double charged;     /* seconds, with those planned for the turns that are running */
    double upkeep;      /* the seconds that merging and surveying last took, or 0 */
    uint32_t running;
    bool has_begun;
    bool needs_upkeep;
} account;

/* The campaign's lock guards it. */
typedef struct schedule {
    campaign *owner;
    account *accounts;
    uint32_t count;
    double start;
    double usual_upkeep; /* a guess for a target that has had none */
    atomic_uint cores_done;
} schedule;

typedef struct turn {
    account *of; /* NULL when the time is up */
    fuzz_target target;
    double seconds; /* planned, with upkeep */
    double search_seconds;
} turn;

/* Agreement is slower than the rest, and finds the most, above all in a parser of the user's. A
 * search for repairs is slower still, and its weight makes it go early, when the others can still
 * make up for an overrun. */
static double weight_of(const fuzz_target *target) {
    return strcmp(target->check, CHECK_AGREEMENT) == 0     ? (target_examines(target) ? 8 : 2)
           : strcmp(target->check, CHECK_DERIVATIONS) == 0 ? 0.5
           : target_searches(target)                       ? 1.5
                                                           : 1;
}

static account *furthest_behind(const schedule *self, double *total_weight) {
    account *best = NULL;
    for (uint32_t i = 0; i < self->count; i++) {
        account *each = &self->accounts[i];
        if (each->weight == 0) {
            continue;
        }
        *total_weight += each->weight;
        const double lead =
            best == NULL ? 0 : each->charged / each->weight - best->charged / best->weight;
        if (best == NULL || lead < 0 || (lead == 0 && each->weight > best->weight)) {
            best = each;
        }
    }
    return best;
}

/* What the targets have had and what they can still get, were all cores free now. */
static double seconds_to_share(const schedule *self, double left) {
    const double whole = (self->owner->deadline - self->start) * self->owner->jobs;
    double lost = 0;
    double charged = 0;
    for (uint32_t i = 0; i < self->count; i++) {
        *(self->accounts[i].weight == 0 ? &lost : &charged) += self->accounts[i].charged;
    }
    return fmin(whole - lost, charged + left * self->owner->jobs);
}

/* The total weight of the other targets that have had no turn yet. */
static double waiting_weight(const schedule *self, const account *own) {
    double weight = 0;
    for (uint32_t i = 0; i < self->count; i++) {
        const account *each = &self->accounts[i];
        weight += each != own && !each->has_begun ? each->weight : 0;
    }
    return weight;
}

static turn next_turn(pm_pool *pool, schedule *self) {
    const fuzz_subject **subjects =
        PM_NEW_ARRAY(pool, const fuzz_subject *, self->owner->plan.subjects.count);
    pthread_mutex_lock(&self->owner->lock);
    const double left = self->owner->deadline - timer_now();
    double total_weight = 0;
    account *next = campaign_is_interrupted() ? NULL : furthest_behind(self, &total_weight);
    turn result = {0};
    const double upkeep = next != NULL && next->upkeep > 0 ? next->upkeep : self->usual_upkeep;
    if (next != NULL && (!next->has_begun || left > upkeep + LEAST_TURN_SECONDS)) {
        const double per_weight = seconds_to_share(self, left) / total_weight;
        double seconds = fmax(per_weight * next->weight - next->charged, 2 * upkeep);
        const double waiting = waiting_weight(self, next);
        seconds = fmin(seconds, left * self->owner->jobs * next->weight / (next->weight + waiting));
        /* A remainder that is too short for a turn of its own goes to this one. */
        if (left - seconds < 2 * upkeep && waiting == 0) {
            seconds = left;
        }
        seconds = fmin(fmin(seconds, left), MOST_TURN_SECONDS);
        /* Time that a first upkeep leaves is shared out again, but an overrun costs the last
         * target. */
        const bool is_guess = next->upkeep == 0 && !self->owner->settings.is_part;
        const double reserve =
            fmin(fmax(upkeep, is_guess ? seconds * FIRST_UPKEEP_SHARE : 0), seconds / 2);
        result = (turn){next, next->target, seconds, fmax(seconds - reserve, LEAST_TURN_SECONDS)};
        for (uint32_t i = 0; i < next->target.subjects.count; i++) {
            subjects[i] = next->target.subjects.items[i];
        }
        result.target.subjects.items = subjects;
        next->charged += fmax(seconds, LEAST_TURN_SECONDS);
        next->running++;
        next->has_begun = true;
    }
    pthread_mutex_unlock(&self->owner->lock);
    return result;
}

static void add_to(const json_t *row, const char *key, json_int_t amount) {
    json_t *number = json_object_get(row, key);
    json_integer_set(number, json_integer_value(number) + amount);
}

static json_int_t raise_to(const json_t *row, const char *key, json_int_t least) {
    json_t *number = json_object_get(row, key);
    json_integer_set(number, PM_MAX(json_integer_value(number), least));
    return json_integer_value(number);
}

static void add_work(pm_pool *pool, campaign *self, target_index target, const launch *search,
                     uint64_t executions) {
    const fuzz_timeline moments = fuzz_log_timeline(pool, search->log, search->seconds);
    const char *share = fuzz_log_last(pool, search->log, SAYS_STEPS);
    pthread_mutex_lock(&self->lock);
    json_t *row = json_array_get(self->rows, target);
    json_t *timeline = json_object_get(row, "timeline");
    const double before = record_number(row, "seconds");
    for (uint32_t i = 0; i < moments.count; i++) {
        const fuzz_moment *moment = &moments.items[i];
        json_array_append_new(timeline,
                              json_pack("[f I I]", round((before + moment->seconds) * 100) / 100,
                                        raise_to(row, "edges", moment->edges),
                                        raise_to(row, "features", moment->features)));
    }
    while (json_array_size(timeline) > MOST_MOMENTS) {
        for (size_t i = 1; i + 1 < json_array_size(timeline); i++) {
            json_array_remove(timeline, i);
        }
    }
    add_to(row, "executions", (json_int_t)executions);
    json_real_set(json_object_get(row, "seconds"), before + search->seconds);
    if (share != NULL) {
        json_object_set_new(
            row, "step_share",
            json_of_number(fmax(strtod(share, NULL), record_number(row, "step_share"))));
    }
    pthread_mutex_unlock(&self->lock);
}

/* A target that keeps meeting the same finding yields time to the others. */
static void heed_triage(campaign *self, account *own, triage found) {
    pthread_mutex_lock(&self->lock);
    subject_list *subjects = &own->target.subjects;
    const uint32_t least = strcmp(own->target.check, CHECK_AGREEMENT) == 0 ? 2 : 1;
    const uint32_t count = subjects->count;
    /* A parser of the user's stays until it has failed alike twice. */
    if (count > least &&
        (found.culprit == NULL || !found.culprit->is_examined || found.is_repeat)) {
        subjects->count = 0;
        for (uint32_t i = 0; i < count; i++) {
            if (subjects->items[i] != found.culprit) {
                subjects->items[subjects->count++] = subjects->items[i];
            }
        }
    }
    if (found.is_repeat && subjects->count == count && own->weight > LEAST_WEIGHT) {
        own->weight /= 2;
    }
    pthread_mutex_unlock(&self->lock);
}

static void give_up(pm_pool *pool, campaign *self, account *own, const char *problem,
                    const char *log) {
    campaign_add_error(pool, self, own->index, problem, log);
    pthread_mutex_lock(&self->lock);
    own->weight = 0;
    own->needs_upkeep = false;
    pthread_mutex_unlock(&self->lock);
}

/* Returns true if the search ran its full time. */
static bool search(pm_pool *pool, campaign *self, const turn *now, slot *held) {
    const launch done = launch_search(pool, self, &now->target, now->search_seconds, held);
    const uint64_t executions = held->contents->executions;
    add_work(pool, self, now->of->index, &done, executions);
    findings_add_differences(pool, self, &now->target, &done);
    deviations_take(pool, self, &now->target, &done);
    if (executions == 0) {
        if (!campaign_is_interrupted()) {
            give_up(pool, self, now->of,
                    done.has_started ? "the fuzzer ran nothing" : "the fuzzer did not start",
                    done.log);
        }
        return false;
    }
    if (done.has_failed) {
        const triage found =
            findings_take(pool, self, &now->target, slot_input(pool, held), done.log);
        heed_triage(self, now->of, found);
        held->stays = found.is_unsaved;
    }
    held->contents->is_occupied = held->stays;
    return !done.has_failed;
}

static double keep_up(pm_pool *pool, campaign *self, target_index index, const fuzz_target *target,
                      double turn_seconds) {
    const double start = timer_now();
    const double spare =
        fmax(self->deadline - start, 0) / 2 + self->settings.seconds * OVERTIME_SHARE;
    const double allowed = fmax(fmin(turn_seconds * UPKEEP_SHARE, spare), LEAST_UPKEEP_SECONDS);
    if (!campaign_is_interrupted()) {
        corpus_merge(pool, self, index, target, allowed);
        survey_target(pool, self, index, target, allowed);
    }
    return timer_now() - start;
}

static void take_turn(pm_pool *pool, schedule *self, const turn *now, slot *held) {
    campaign *owner = self->owner;
    account *own = now->of;
    const double start = timer_now();
    bool is_whole = false;
    if (held == NULL) {
        give_up(pool, owner, own, "neither the store nor TMPDIR has room; free some", "");
    } else {
        is_whole = search(pool, owner, now, held);
    }
    pthread_mutex_lock(&owner->lock);
    const bool keeps_up = is_whole && own->running == 1;
    own->running -= !keeps_up;
    own->needs_upkeep = !keeps_up && own->weight > 0;
    pthread_mutex_unlock(&owner->lock);
    const double upkeep =
        keeps_up ? keep_up(pool, owner, own->index, &now->target, now->seconds) : 0;
    pthread_mutex_lock(&owner->lock);
    if (keeps_up) {
        own->running--;
        own->upkeep = upkeep;
        self->usual_upkeep = (self->usual_upkeep + fmin(upkeep, now->seconds / 4)) / 2;
    }
    own->charged += timer_now() - start - fmax(now->seconds, LEAST_TURN_SECONDS);
    pthread_mutex_unlock(&owner->lock);
}

/* A core keeps its slot, since the disk may fill up later. */
static void work_on_core(pm_pool *pool, schedule *self) {
    slot *held = NULL;
    for (bool has_turn = true; has_turn;) {
        pm_pool *scratch = pm_pool_child(pool);
        const turn now = next_turn(scratch, self);
        has_turn = now.of != NULL;
        if (has_turn) {
            if (held == NULL || held->stays) {
                held = slot_new(pool, self->owner);
            }
            take_turn(scratch, self, &now, held);
        }
        pm_pool_delete(scratch);
    }
}

/* Through the pool, so that it also happens when memory runs out. */
static void finish_core(void *context) {
    schedule *self = context;
    self->cores_done++;
}

static void run_task(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    schedule *self = context;
    if (index < self->owner->jobs) {
        pm_pool_on_delete(scratch, finish_core, self);
        work_on_core(scratch, self);
    }
    while (index == self->owner->jobs && self->cores_done < self->owner->jobs) {
        const double left = self->owner->deadline - timer_now();
        progress_update(fmin(1, 1 - left / self->owner->settings.seconds));
        nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    }
}

static void finish_account(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    schedule *self = context;
    const account *own = &self->accounts[index];
    if (own->needs_upkeep) {
        keep_up(scratch, self->owner, own->index, &own->target, own->charged);
    }
    pthread_mutex_lock(&self->owner->lock);
    const json_t *row = json_array_get(self->owner->rows, own->index);
    const bool has_run = own->weight == 0 || record_number(row, "executions") > 0;
    pthread_mutex_unlock(&self->owner->lock);
    if (!has_run) {
        campaign_add_error(scratch, self->owner, own->index,
                           "the campaign was interrupted before its turn", "");
    }
}

void schedule_run(pm_pool *pool, campaign *self) {
    schedule plan = {.owner = self,
                     .accounts = PM_NEW_ARRAY(pool, account, self->chosen.count),
                     .count = self->chosen.count,
                     .start = timer_now(),
                     .usual_upkeep = self->settings.is_part ? 0 : LEAST_UPKEEP_SECONDS};
    for (uint32_t i = 0; i < plan.count; i++) {
        fuzz_target target = campaign_target(pool, self, self->chosen.items[i]);
        target.subjects.items = pm_pool_copy(pool, target.subjects.items, target.subjects.count,
                                             sizeof *target.subjects.items);
        plan.accounts[i] = (account){self->chosen.items[i], target, .weight = weight_of(&target)};
    }
    parallel_for(pool, self->jobs + 1, self->jobs + 1, run_task, &plan);
    parallel_for(pool, plan.count, self->jobs, finish_account, &plan);
}
