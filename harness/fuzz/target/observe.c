#include "observe.h"

/* What runs at every step must be as cheap as can be. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined", "memory")))

enum {
    /* libFuzzer clears and reads all of them for each input, so they are few, and may collide. */
    ACTION_COUNTER_BITS = 14,
    NOT_REACHED = '0',
    REACHED = '1',
    DISCOVERY_BITS = 17,
    SURVEYED_ACTION_BITS = 26,
    STEP_LEVELS = 64 /* two for each halving of the step bound */
};

static struct {
    uint8_t actions[1 << ACTION_COUNTER_BITS];
    uint8_t step_levels[STEP_LEVELS];
} counters __attribute__((section("__libfuzzer_extra_counters"), used, aligned(64)));

typedef struct reached {
    char *marks;
    uint32_t count;
} reached;

static struct {
    progress so_far;
    uint64_t first_step;
    uint64_t latest_steps;
    uint64_t last_step; /* that is allowed */
    uint64_t step_bound;
    uint32_t step_factor;
    uint32_t symbol_count;
    uintptr_t stack_end;
    double worst_share;
    subject_index number;
    const char *name;
    uint8_t hit; /* what a counter is set to */
    bool is_survey;
    reached states;
    reached symbols;
    uint8_t *action_bits;
    uint32_t action_count;
} watch = {.last_step = UINT64_MAX, .hit = 1};

/* libFuzzer does not tell a mutator what was new, so this keeps a rough account of its own. */
static bool is_discovered[1 << DISCOVERY_BITS];

UNCHECKED static inline void discover(uint64_t key) {
    bool *known = &is_discovered[key % (1 << DISCOVERY_BITS)];
    if (__builtin_expect(!*known, 0)) {
        *known = true;
        watch.so_far.discoveries++;
    }
}

progress observe_progress(void) {
    return watch.so_far;
}

uint64_t observe_latest_steps(void) {
    return watch.latest_steps;
}

void observe_configure(uint32_t step_factor, uint32_t symbol_count) {
    watch.step_factor = step_factor;
    watch.symbol_count = symbol_count;
}

void observe_without_counters(void) {
    watch.hit = 0;
}

static void mark(reached *self, uint32_t index, uint32_t count) {
    if (self->marks == NULL) {
        *self = (reached){memset(allocate((size_t)count + 1, 1), NOT_REACHED, count), count};
    }
    if (index < self->count) {
        self->marks[index] = REACHED;
    }
}

static void say_survey(void) {
    driver_say(SAYS_STATES "%s\n", watch.states.count > 0 ? watch.states.marks : "");
    driver_say(SAYS_SYMBOLS "%s\n", watch.symbols.count > 0 ? watch.symbols.marks : "");
    driver_say(SAYS_ACTIONS "%u\n", watch.action_count);
}

void observe_for_survey(void) {
    watch.is_survey = true;
    watch.action_bits = allocate(1 << SURVEYED_ACTION_BITS >> 3, 1);
    atexit(say_survey);
}

static void mark_symbol(pm_symbol_id symbol) {
    mark(&watch.symbols, symbol, watch.symbol_count);
}

void observe_tokens(const pm_tokens *tokens) {
    for (pm_token_index i = 0; watch.is_survey && i < tokens->count; i++) {
        mark_symbol(tokens->kinds[i]);
    }
}

void observe_tree(const pm_tree *tree) {
    for (pm_node_index i = 0; watch.is_survey && i < tree->count; i++) {
        mark_symbol(tree->nodes[i].symbol);
    }
}

/* How often an action was used is left out: that would fill the corpus with repetitions. */
UNCHECKED static inline uint64_t count_action(uint32_t machine, uint32_t state, uint32_t action) {
    const uint64_t key = (uint64_t)(state * 64 + machine) << 32 | action;
    const uint64_t mixed = (key ^ key >> 23) * UINT64_C(0x9E3779B97F4A7C15);
    counters.actions[mixed >> (64 - ACTION_COUNTER_BITS)] = watch.hit;
    discover(mixed >> (64 - DISCOVERY_BITS));
    return mixed;
}

static void survey_action(uint64_t mixed) {
    const uint64_t bit = mixed >> (64 - SURVEYED_ACTION_BITS);
    watch.action_count += (watch.action_bits[bit / 8] >> bit % 8 & 1) == 0;
    watch.action_bits[bit / 8] |= (uint8_t)(1 << bit % 8);
}

/* Declared by runtime/common/observe.h. */
void pm_observe_parser(uint32_t state, uint32_t state_count, uint32_t action);
void pm_observe_scanner(uint32_t state, uint32_t action);

UNCHECKED void pm_observe_parser(uint32_t state, uint32_t state_count, uint32_t action) {
    const uint64_t mixed = count_action(watch.number + 1, state, action);
    if (watch.is_survey) {
        survey_action(mixed);
        mark(&watch.states, state, state_count);
    }
}

UNCHECKED void pm_observe_scanner(uint32_t state, uint32_t action) {
    count_action(0, state, action);
}

/* The compiler calls this on every edge. libFuzzer owns the plain name, so the linker wraps it. */
void __wrap___sanitizer_cov_trace_pc(void);            /* NOLINT(bugprone-reserved-identifier) */
UNCHECKED void __wrap___sanitizer_cov_trace_pc(void) { /* NOLINT(bugprone-reserved-identifier) */
    discover((uintptr_t)__builtin_return_address(0) / 8);
    if (++watch.so_far.steps == watch.last_step) {
        driver_found("steps", watch.number, "%s takes more than the %llu steps that it may",
                     watch.name, (unsigned long long)watch.step_bound);
    }
    if ((uintptr_t)__builtin_frame_address(0) < watch.stack_end) {
        driver_found("depth", watch.number, "%s recurses far beyond its limit on depth",
                     watch.name);
    }
}

void observe_begin(subject_index number, const char *name, bounds allowed) {
    watch.number = number;
    watch.name = name;
    watch.step_bound = allowed.steps * watch.step_factor;
    watch.first_step = watch.so_far.steps;
    watch.last_step = watch.first_step + watch.step_bound;
    watch.stack_end =
        allowed.stack_bytes > 0 ? (uintptr_t)__builtin_frame_address(0) - allowed.stack_bytes : 0;
}

/* Coming nearer to the bound counts as new coverage, which leads the search to slow paths. */
void observe_end(void) {
    const uint64_t steps = watch.latest_steps = watch.so_far.steps - watch.first_step;
    watch.last_step = UINT64_MAX;
    watch.stack_end = 0;
    const uint64_t ratio = watch.step_bound / (steps + 1) + 1;
    const uint64_t squared = ratio < UINT32_MAX ? ratio * ratio : UINT64_MAX;
    counters.step_levels[__builtin_clzll(squared)] = watch.hit;
    const double share = (double)steps / (double)watch.step_bound;
    if (watch.number != NO_SUBJECT && share > watch.worst_share * 1.05) {
        watch.worst_share = share;
        driver_say(SAYS_STEPS "%.4f\n", share);
    }
}
