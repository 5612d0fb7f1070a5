#include "tests/support/testing.h"

#include "bench/statistics/statistics.h"
#include "bench/timer.h"

#include <math.h>
#include <time.h>

#define assert_near(value, wanted, tolerance) assert_true(fabs((value) - (wanted)) <= (tolerance))

static void percentiles_interpolate(void **state) {
    (void)state;
    double samples[] = {40, 15, 50, 20, 35};
    stats_sort(samples, PM_COUNT_OF(samples));
    assert_near(stats_percentile(samples, 5, 0), 15, 0);
    assert_near(stats_percentile(samples, 5, 0.4), 29, 1e-12);
    assert_near(stats_percentile(samples, 5, 0.99), 49.6, 1e-12);
    assert_near(stats_percentile(samples, 5, 1), 50, 0);
    assert_near(stats_percentile(samples, 1, 0.5), 15, 0);
    assert_true(isnan(stats_percentile(samples, 0, 0.5)));
}

/* The ranks, from 1, come from exact sums of binomial coefficients. */
static void median_intervals_have_the_binomial_ranks(void **state) {
    static const struct {
        size_t count;
        double low;
        double high;
    } expected[] = {{1, 1, 1},   {5, 1, 5},     {6, 1, 6},        {10, 2, 9},
                    {21, 6, 16}, {100, 40, 61}, {2000, 956, 1045}};
    for (size_t i = 0; i < PM_COUNT_OF(expected); i++) {
        const size_t count = expected[i].count;
        double *falling = PM_NEW_ARRAY(*state, double, count);
        for (size_t j = 0; j < count; j++) {
            falling[j] = (double)(count - j);
        }
        const estimate median = stats_median(*state, falling, count);
        assert_near(median.value, (double)(count + 1) / 2, 0);
        assert_near(median.low, expected[i].low, 0);
        assert_near(median.high, expected[i].high, 0);
    }
    assert_true(isnan(stats_median(*state, NULL, 0).value));
}

static void pairing_cancels_drift(void **state) {
    const double slow[] = {2, 4, 20, 6, 200, 8, 3};
    const double fast[] = {1, 2, 10, 3, 100, 4, 1};
    const estimate ratio = stats_paired_ratio(*state, slow, fast, PM_COUNT_OF(slow));
    assert_near(ratio.value, 2, 0);
    assert_near(ratio.low, 2, 0);
    assert_near(ratio.high, 3, 0);
}

/* Resampling 50 successes in 100 gives Binomial(100, 1/2), whose 95% lie from 40 to 60. */
static void bootstrap_matches_the_binomial(void **state) {
    double successes[100];
    double trials[100];
    for (size_t i = 0; i < 100; i++) {
        successes[i] = (double)(i % 2);
        trials[i] = 1;
    }
    const estimate rate = stats_bootstrap_rate(*state, successes, trials, 100, 7);
    assert_near(rate.value, 0.5, 0);
    assert_near(rate.low, 0.40, 0.011);
    assert_near(rate.high, 0.60, 0.011);
}

static void bootstrap_follows_its_seed(void **state) {
    const double found[] = {3, 0, 17, 5, 1, 9, 2, 11};
    const double planted[] = {4, 0, 31, 5, 7, 13, 3, 19};
    const estimate first = stats_bootstrap_rate(*state, found, planted, 8, 1);
    assert_near(first.value, 48.0 / 82, 1e-15);
    assert_true(stats_bootstrap_rate(*state, found, planted, 8, 1).low == first.low);
    assert_true(stats_bootstrap_rate(*state, found, planted, 8, 2).low != first.low);
    assert_true(isnan(stats_bootstrap_rate(*state, found, planted, 1, 1).low));
    assert_true(isnan(stats_bootstrap_rate(*state, found + 1, planted + 1, 1, 1).value));
}

/* A task that only says how long it took, and signs a shared diary. */
typedef struct pretender {
    char name;
    double seconds;
    uint32_t calls_left;
    pm_text *diary;
} pretender;

static double pretend(void *context, uint32_t repeats) {
    pretender *self = context;
    pm_text_add_char(self->diary, self->name);
    return self->calls_left-- == 0 ? NAN : self->seconds * repeats;
}

static const char *order_of_calls(pm_pool *pool, uint64_t seed) {
    pm_text diary = pm_text_new(pool);
    pretender all[] = {{'a', 1, 99, &diary}, {'b', 2, 99, &diary}, {'c', 3, 99, &diary}};
    timed_task tasks[] = {
        {pretend, &all[0], NULL, 0}, {pretend, &all[1], NULL, 0}, {pretend, &all[2], NULL, 0}};
    timer_run_rounds(pool, tasks, 3, (round_plan){.rounds = 60, .seed = seed});
    assert_near(tasks[1].seconds[59], 2, 0);
    return diary.data;
}

static void rounds_are_interleaved_and_shuffled(void **state) {
    const char *calls = order_of_calls(*state, 1);
    assert_int_equal(strlen(calls), 3 * (1 + 60));
    static const char *const orders[] = {"abc", "acb", "bac", "bca", "cab", "cba"};
    uint32_t total = 0;
    for (size_t i = 0; i < PM_COUNT_OF(orders); i++) {
        uint32_t seen = 0;
        for (const char *round = calls + 3; *round != '\0'; round += 3) {
            seen += strncmp(round, orders[i], 3) == 0;
        }
        assert_true(seen > 0);
        total += seen;
    }
    assert_int_equal(total, 60);
    assert_string_equal(order_of_calls(*state, 1), calls);
    assert_string_not_equal(order_of_calls(*state, 2), calls);
}

static void short_tasks_repeat_and_failing_ones_drop_out(void **state) {
    pm_text diary = pm_text_new(*state);
    pretender all[] = {{'a', 1e-6, 99, &diary}, {'b', 1, 3, &diary}};
    timed_task tasks[] = {{pretend, &all[0], NULL, 0}, {pretend, &all[1], NULL, 0}};
    const round_plan plan = {.rounds = 50, .budget_seconds = 1e-15};
    assert_int_equal(timer_run_rounds(*state, tasks, 2, plan).rounds, STATS_LEAST_SAMPLES);
    assert_int_equal(tasks[0].repeats, 32);
    assert_near(tasks[0].seconds[0], 1e-6, 1e-18);
    assert_null(tasks[1].seconds);
}

static void a_stopwatch_counts_sleep(void **state) {
    (void)state;
    const stopwatch watch = stopwatch_start();
    assert_int_equal(nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL), 0);
    assert_true(stopwatch_seconds(&watch) >= 0.02);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(percentiles_interpolate),
                                       POOL_TEST(median_intervals_have_the_binomial_ranks),
                                       POOL_TEST(pairing_cancels_drift),
                                       cmocka_unit_test(a_stopwatch_counts_sleep),
                                       POOL_TEST(bootstrap_matches_the_binomial),
                                       POOL_TEST(bootstrap_follows_its_seed),
                                       POOL_TEST(rounds_are_interleaved_and_shuffled),
                                       POOL_TEST(short_tasks_repeat_and_failing_ones_drop_out)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
