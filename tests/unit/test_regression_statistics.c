/* The regression detector and the search through history, on simulated timings. */
#include "tests/support/testing.h"

#include "bench/statistics/detector.h"
#include "reports/regress/history_report.h"
#include "support/random.h"

#include <math.h>

static double normal(pm_random *random) {
    double sum = -6;
    for (int i = 0; i < 12; i++) {
        sum += pm_random_below(random, 1000000) / 1e6;
    }
    return sum;
}

typedef struct simulation {
    pm_random random;
    double slowdown;
    double noise;
    uint32_t biased_pairs; /* so many at the start are 20% slower */
} simulation;

/* The machine's speed swings by a factor of two, and one timing in twenty is disturbed. */
static bool simulate(void *context, timed_pair *pairs, uint32_t count) {
    simulation *self = context;
    for (uint32_t i = 0; i < count; i++) {
        double seconds[2];
        const double load = 1 + pm_random_below(&self->random, 100) / 100.0;
        for (int side = 0; side < 2; side++) {
            seconds[side] = load * exp(self->noise * normal(&self->random)) *
                            (pm_random_percent(&self->random, 5) ? 2 : 1);
        }
        pairs[i] = (timed_pair){seconds[0], seconds[1] * (1 + self->slowdown) *
                                                (self->biased_pairs > 0 ? 1.2 : 1)};
        self->biased_pairs -= self->biased_pairs > 0;
    }
    return true;
}

static uint32_t count_verdicts(pm_pool *pool, simulation machine, uint32_t trials,
                               speed_verdict wanted) {
    const detector judge = {0.025, 20, simulate, &machine};
    uint32_t count = 0;
    for (uint32_t i = 0; i < trials; i++) {
        count += detector_confirm(pool, &judge, detector_measure(pool, &judge)).verdict == wanted;
    }
    return count;
}

static void verdicts_follow_the_true_change(void **state) {
    const pm_random random = pm_random_new(1, 0);
    assert_int_equal(count_verdicts(*state, (simulation){random, 0, 0.02, 0}, 2000, SPEED_SLOWER),
                     0);
    assert_int_equal(count_verdicts(*state, (simulation){random, 0, 0.3, 0}, 500, SPEED_SLOWER), 0);
    assert_in_range(count_verdicts(*state, (simulation){random, 0, 0.02, 0}, 100, SPEED_UNCHANGED),
                    99, 100);
    assert_in_range(count_verdicts(*state, (simulation){random, 0.05, 0.02, 0}, 100, SPEED_SLOWER),
                    99, 100);
    assert_in_range(count_verdicts(*state, (simulation){random, -0.05, 0.02, 0}, 100, SPEED_FASTER),
                    99, 100);
    /* Real, but not worth reporting. */
    assert_int_equal(
        count_verdicts(*state, (simulation){random, 0.01, 0.002, 0}, 100, SPEED_UNCHANGED), 100);
    assert_in_range(count_verdicts(*state, (simulation){random, 0, 0.3, 0}, 100, SPEED_TOO_NOISY),
                    99, 100);
}

static void a_passing_disturbance_is_not_confirmed(void **state) {
    simulation machine = {pm_random_new(2, 0), 0, 0.002, 1000};
    const detector judge = {0.025, 20, simulate, &machine};
    const detection first = detector_measure(*state, &judge);
    assert_int_equal(first.verdict, SPEED_SLOWER);
    machine.biased_pairs = 0;
    const detection second = detector_confirm(*state, &judge, first);
    assert_int_equal(second.verdict, SPEED_UNCHANGED);
    assert_true(second.is_rerun);
}

static void more_benchmarks_widen_the_interval(void **state) {
    double widths[2];
    for (int i = 0; i < 2; i++) {
        simulation machine = {pm_random_new(3, 0), 0, 0.3, 0};
        const estimate change =
            detector_measure(*state, &(detector){0.025, i == 0 ? 1 : 200, simulate, &machine})
                .change;
        widths[i] = change.high - change.low;
    }
    assert_true(widths[1] > 1.2 * widths[0]);
}

typedef double level_function(uint32_t night);

/* Separate runs differ by 3.5%, and one night in thirty is busy. */
static history_change_list changes_in(pm_pool *pool, const char *metric, uint32_t nights,
                                      uint64_t seed, level_function *level, bool is_code_constant) {
    series *of = PM_NEW(pool, series);
    of->key = (series_key){"json", "parse", "rd-plain", metric, "", ""};
    pm_random random = pm_random_new(seed, nights);
    stored_run *runs = PM_NEW_ARRAY(pool, stored_run, nights);
    for (uint32_t i = 0; i < nights; i++) {
        runs[i] = (stored_run){.commit = pm_format(pool, "c%u", i), .date = "2026-01-01T00:00:00Z"};
        const double noise =
            exp(0.025 * normal(&random)) * (pm_random_below(&random, 30) == 0 ? 0.6 : 1);
        PM_PUSH(pool, &of->points,
                (series_point){&runs[i],
                               figure_of(level(i) * (metric_find(metric).is_exact ? 1 : noise)),
                               is_code_constant ? 1 : i + 1});
    }
    history_change_list changes = {0};
    history_find_changes(pool, of, HISTORY_SMALLEST_EFFECT, &changes);
    return changes;
}

static double steady(uint32_t night) {
    (void)night;
    return 1000;
}

static double slower_for_a_while(uint32_t night) {
    return night >= 137 && night < 400 ? 800 : 1000;
}

static double sinking(uint32_t night) {
    return 1000 * pow(0.9995, night);
}

static double growing_then_jumping(uint32_t night) {
    return 1000 + 10 * PM_MIN(night, 4) + (night >= 8 ? 500 : 0);
}

static void noise_alone_is_rarely_a_change(void **state) {
    static const uint32_t lengths[] = {6, 12, 40, 300};
    for (size_t i = 0; i < PM_COUNT_OF(lengths); i++) {
        uint32_t alarms = 0;
        for (uint64_t seed = 0; seed < 100; seed++) {
            alarms += changes_in(*state, "mb_per_s", lengths[i], seed, steady, false).count > 0;
        }
        assert_in_range(alarms, 0, 2);
    }
}

static void steps_are_placed_between_their_commits(void **state) {
    uint32_t exact = 0;
    for (uint64_t seed = 0; seed < 20; seed++) {
        const history_change_list changes =
            changes_in(*state, "mb_per_s", 700, seed, slower_for_a_while, false);
        assert_int_equal(changes.count, 2);
        assert_true(changes.items[0].is_worse && !changes.items[1].is_worse);
        assert_in_range(changes.items[0].at.to, 135, 139);
        assert_float_equal(changes.items[0].at.after, 800, 15);
        exact += strstr(history_sentence(*state, changes.items),
                        "between c136 (2026-01-01) and c137") != NULL &&
                 changes.items[1].at.to == 400;
    }
    assert_in_range(exact, 17, 20);
    const history_change_list changes =
        changes_in(*state, "mb_per_s", 700, 0, slower_for_a_while, true);
    assert_contains(history_sentence(*state, changes.items), "the machine changed");
}

static void a_slope_is_one_drift(void **state) {
    for (uint64_t seed = 0; seed < 10; seed++) {
        const history_change_list changes =
            changes_in(*state, "mb_per_s", 300, seed, sinking, false);
        assert_int_equal(changes.count, 1);
        assert_int_equal(changes.items[0].at.kind, CHANGE_DRIFT);
        assert_int_equal(changes.items[0].at.to, 299);
        assert_float_equal(changes.items[0].at.after, sinking(299), 15);
    }
}

static void exact_figures_need_no_repeats(void **state) {
    const history_change_list changes =
        changes_in(*state, "code_bytes", 9, 0, growing_then_jumping, false);
    assert_int_equal(changes.count, 2);
    assert_true(changes.items[0].at.kind == CHANGE_DRIFT && changes.items[0].at.to == 3);
    assert_true(changes.items[1].at.kind == CHANGE_STEP && changes.items[1].at.to == 8 &&
                changes.items[1].is_worse);
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(verdicts_follow_the_true_change),
                                       POOL_TEST(a_passing_disturbance_is_not_confirmed),
                                       POOL_TEST(more_benchmarks_widen_the_interval),
                                       POOL_TEST(noise_alone_is_rarely_a_change),
                                       POOL_TEST(steps_are_placed_between_their_commits),
                                       POOL_TEST(a_slope_is_one_drift),
                                       POOL_TEST(exact_figures_need_no_repeats)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
