/* Interleaved timing: each round samples every task once, in random order, so that a machine's
 * drift falls on all alike and samples can be paired by round. Short tasks are repeated within a
 * sample until the clock's own cost vanishes. */
#include "bench/timer.h"

#include "bench/statistics/statistics.h"
#include "support/random.h"

#include <math.h>
#include <sys/resource.h>
#include <time.h>

/* Reading the clock takes some tens of nanoseconds, which must vanish in a sample. */
static const double SHORTEST_SAMPLE = 20e-6;

enum {
    MOST_REPEATS = 1 << 16
};

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double timer_now(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

static double running_time(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

static stopwatch switches_so_far(void) {
    struct rusage usage = {0};
#ifdef RUSAGE_THREAD
    getrusage(RUSAGE_THREAD, &usage);
#endif
    return (stopwatch){.sleeps = usage.ru_nvcsw, .preemptions = usage.ru_nivcsw};
}

stopwatch stopwatch_start(void) {
    stopwatch self = switches_so_far();
    self.running_start = running_time();
    self.start = timer_now();
    return self;
}

double stopwatch_seconds(const stopwatch *self) {
    const double elapsed = timer_now() - self->start;
    const double running = running_time() - self->running_start;
    const stopwatch now = switches_so_far();
    const bool has_only_waited = now.sleeps == self->sleeps && now.preemptions != self->preemptions;
    return has_only_waited && running > 0 ? fmin(elapsed, running) : elapsed;
}

/* Grows the task's buffers, brings its code into memory and settles its repeats. */
static bool warm_up(timed_task *task) {
    task->repeats = 1;
    double seconds = task->run(task->context, 1);
    if (seconds < 100 * SHORTEST_SAMPLE) {
        seconds = task->run(task->context, 1); /* page faults may have been most of the first */
    }
    while (seconds < SHORTEST_SAMPLE && task->repeats < MOST_REPEATS) {
        task->repeats *= 2;
        seconds = task->run(task->context, task->repeats);
    }
    return !isnan(seconds);
}

static void shuffle(uint32_t *order, uint32_t count, pm_random *random) {
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t other = pm_random_below(random, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
}

static uint32_t affordable_rounds(round_plan plan, double seconds_each) {
    const double affordable = fmax(plan.budget_seconds / seconds_each, STATS_LEAST_SAMPLES);
    return plan.budget_seconds > 0 && affordable < plan.rounds ? (uint32_t)affordable : plan.rounds;
}

static void take_sample(timed_task *task, uint32_t round) {
    if (task->seconds == NULL) {
        return;
    }
    task->seconds[round] = task->run(task->context, task->repeats) / task->repeats;
    if (isnan(task->seconds[round])) {
        task->seconds = NULL;
    }
}

round_summary timer_run_rounds(pm_pool *pool, timed_task *tasks, uint32_t count, round_plan plan) {
    const double start = timer_now();
    const double processor_start = running_time();
    for (uint32_t i = 0; i < count; i++) {
        tasks[i].seconds = warm_up(&tasks[i]) ? PM_NEW_ARRAY(pool, double, plan.rounds) : NULL;
    }
    const uint32_t rounds = affordable_rounds(plan, timer_now() - start);
    uint32_t *order = PM_NEW_ARRAY(pool, uint32_t, count);
    pm_random random = pm_random_new(plan.seed, 0);
    for (uint32_t round = 0; round < rounds; round++) {
        if (plan.show_progress != NULL) {
            plan.show_progress((round + 1.0) / (rounds + 1.0));
        }
        shuffle(order, count, &random);
        for (uint32_t i = 0; i < count; i++) {
            take_sample(&tasks[order[i]], round);
        }
    }
    const double running = running_time() - processor_start;
    return (round_summary){rounds, fmin(1, running / (timer_now() - start))};
}
