/* Pumps an input u v w x y into u v^n w x^n y, for n that doubles, and compares the steps that each
 * further copy costs. Differences cancel all that is constant, so linear code has the same cost for
 * a copy at every size, however high that is, and quadratic code doubles it in the end. A rise only
 * makes the test go on to the next size. It is a finding once the cost has nearly doubled twice
 * running, at a size beyond every window that a recovery looks through. */
#define _POSIX_C_SOURCE 200809L /* NOLINT(bugprone-reserved-identifier) */

#include "growth.h"

#include "checked_run.h"
#include "observe.h"
#include "support/random.h"

#include <signal.h>

enum {
    INPUTS_PER_TEST = 512,
    REPLAYED_TESTS = 6,
    LONGEST_PUMPED_INPUT = 1024, /* bytes */
    LONGEST_PIECE = 6,           /* units, which are tokens or bytes */
    FIRST_UNITS = 96,
    REPAIR_STEPS_PER_TOKEN = 64,
    CONVINCING_UNITS = 8192,
    MOST_UNITS = 1 << 16,
    MOST_BYTES = 1 << 22
};

static const double SUSPICIOUS_RISE = 1.01;
static const double QUADRATIC_RISE = 1.6; /* n log n stays below 1.2 at these sizes */

typedef struct piece {
    pm_offset start;
    pm_offset end;
} piece;

typedef struct pump {
    const target *by;
    fuzz_input input;
    piece pieces[2]; /* in order; the second may be empty */
    uint32_t units;  /* in both */
    subject_index number;
    const char *name;
} pump;

typedef struct effort {
    double steps;
    double search_steps; /* of a back end that is held to a budget instead */
    bool has_verdict;
} effort;

typedef effort measure(const pump *self, fuzz_input pumped);

static effort measure_backend(const pump *self, fuzz_input pumped) {
    scanned input;
    scanned_fill(&input, self->by, pumped);
    input.request.max_depth = PM_DEFAULT_MAX_DEPTH / 8; /* sanitizers make frames large */
    input.request.max_steps = (uint64_t)REPAIR_STEPS_PER_TOKEN * input.tokens.count;
    checked_parse given = {0};
    parse_checked(self->by, 0, input.request, true, &given);
    const bool searches = has_trait(&self->by->subjects[0], PM_SEARCHES | PM_GENERAL);
    const effort spent = {(double)observe_latest_steps(),
                          searches ? (double)given.result.search_steps : 0,
                          given.verdict != PM_LIMIT_REACHED};
    pm_result_release(&given.result);
    scanned_release(&input);
    return spent;
}

static effort measure_scanner(const pump *self, fuzz_input pumped) {
    pm_scan scan = {0};
    scan_checked(fuzz_parsers.scanners[self->number], self->number, pumped, &scan);
    pm_scan_release(&scan);
    return (effort){.steps = (double)observe_latest_steps(), .has_verdict = true};
}

static effort effort_at(const pump *self, measure *run, uint32_t copies) {
    size_t length = self->input.length;
    for (int i = 0; i < 2; i++) {
        length += (size_t)(self->pieces[i].end - self->pieces[i].start) * copies;
    }
    if (length > MOST_BYTES) {
        return (effort){0};
    }
    char *text = allocate(length + 1, 1);
    char *end = text;
    pm_offset done = 0;
    for (int i = 0; i < 2; i++) {
        const piece each = self->pieces[i];
        memcpy(end, self->input.text + done, each.start - done);
        end += each.start - done;
        for (uint32_t copy = 0; copy < copies; copy++, end += each.end - each.start) {
            memcpy(end, self->input.text + each.start, each.end - each.start);
        }
        done = each.start;
    }
    memcpy(end, self->input.text + done, self->input.length - done);
    const effort spent = run(self, (fuzz_input){text, (uint32_t)length, self->input.hash});
    free(text);
    return spent;
}

/* What a copy costs between the last two of three sizes, over its cost between the first two. */
static double rise_of(double small, double medium, double large) {
    return medium > small ? (large - medium) / (medium - small) / 2 : 0;
}

static void compare_sizes(const pump *self, measure *run) {
    uint32_t copies = (FIRST_UNITS + self->units - 1) / self->units;
    effort small = effort_at(self, run, copies);
    effort medium = effort_at(self, run, copies *= 2);
    for (double earlier_rise = 0; medium.has_verdict && copies * self->units < MOST_UNITS;) {
        const effort large = effort_at(self, run, copies *= 2);
        const double rise = rise_of(small.steps, medium.steps, large.steps);
        if (!large.has_verdict || rise < SUSPICIOUS_RISE ||
            rise_of(small.search_steps, medium.search_steps, large.search_steps) >
                SUSPICIOUS_RISE) {
            return;
        }
        if (rise > QUADRATIC_RISE && earlier_rise > QUADRATIC_RISE &&
            copies * self->units >= CONVINCING_UNITS) {
            driver_say(
                "Bytes %u up to %u and %u up to %u were repeated. %u copies take %.0f steps, "
                "and %u copies take %.0f.\n",
                self->pieces[0].start, self->pieces[0].end, self->pieces[1].start,
                self->pieces[1].end, copies / 2, medium.steps, copies, large.steps);
            driver_found("steps", self->number,
                         "%s takes quadratic time or worse when a part of the input is repeated",
                         self->name);
        }
        earlier_rise = rise;
        small = medium;
        medium = large;
    }
}

/* libFuzzer's alarm allows the time for one short input. Here the bounds on steps end a hang. */
static void test_growth(const pump *self, measure *run) {
    sigset_t alarm;
    sigemptyset(&alarm);
    sigaddset(&alarm, SIGALRM);
    pthread_sigmask(SIG_BLOCK, &alarm, NULL);
    compare_sizes(self, run);
    pthread_sigmask(SIG_UNBLOCK, &alarm, NULL);
}

static uint32_t test_count(fuzz_input input) {
    if (input.length == 0 || input.length > LONGEST_PUMPED_INPUT) {
        return 0;
    }
    return driver_is_thorough() ? REPLAYED_TESTS : (input.hash >> 20) % INPUTS_PER_TEST == 0;
}

/* Units start at these offsets, or at every byte if there are none. */
static void choose_pieces(pump *self, const pm_offset *offsets, uint32_t count, pm_random *random) {
    uint32_t at = 0;
    self->units = 0;
    for (int i = 0; i < 2; i++) {
        const uint32_t first = at + pm_random_below(random, count - at);
        const uint32_t wanted =
            i == 1 && pm_random_percent(random, 50)
                ? 0
                : 1 + (pm_random_below(random, LONGEST_PIECE) >> pm_random_below(random, 2));
        at = first + wanted < count ? first + wanted : count;
        self->pieces[i] =
            offsets != NULL ? (piece){offsets[first], offsets[at]} : (piece){first, at};
        self->units += at - first;
    }
}

void check_backend_growth(const target *self, fuzz_input input, const pm_tokens *tokens) {
    pump test = {.by = self, .input = input, .name = self->subjects[0].name};
    pm_random random = {input.hash};
    for (uint32_t i = tokens->count > 1 ? test_count(input) : 0; i > 0; i--) {
        choose_pieces(&test, tokens->offsets, tokens->count - 1, &random);
        test_growth(&test, measure_backend);
    }
}

void check_scanner_growth(const target *self, fuzz_input input) {
    pump test = {.by = self, .input = input};
    pm_random random = {input.hash};
    for (uint32_t i = test_count(input); i > 0; i--) {
        choose_pieces(&test, NULL, input.length, &random);
        for (test.number = 0; fuzz_parsers.scanners[test.number] != NULL; test.number++) {
            test.name = fuzz_parsers.scanners[test.number]->name;
            test_growth(&test, measure_scanner);
        }
    }
}
