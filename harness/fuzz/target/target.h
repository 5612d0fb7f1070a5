/* A language's fuzzer: one program for a grammar, whose arguments say what to check. */
#ifndef HARNESS_FUZZ_TARGET_TARGET_H
#define HARNESS_FUZZ_TARGET_TARGET_H

#include "driver.h"
#include "harness/foreign/isolation.h"
#include "linked.h"

#include <regex.h>

typedef struct subject {
    const char *name;
    const pm_backend *backend;
    uint64_t steps_per_token;
    bool is_plugin;
    bool is_isolated;
    bool is_examined;
    const plugin_coverage *coverage;                         /* or NULL */
    int (*test_one_input)(const uint8_t *data, size_t size); /* of a libFuzzer target, or NULL */
    bool may_differ;
    bool has_own_trees;
    uint32_t dialect;
    uint32_t example_length; /* of the shortest input so far on which it did */
} subject;

typedef struct target target;

/* Each aborts at a finding. */
typedef void target_check(const target *self, fuzz_input input);
target_check check_backend;
target_check check_agreement;
target_check check_derivations;
target_check check_scanners;
target_check check_with_mutant; /* runs the target's own check */

struct target {
    target_check *check;
    const pm_scanner *scanner;
    subject *subjects;
    uint32_t subject_count;
    uint32_t max_depth;
    uint32_t error_distance;
    uint32_t step_factor;
    const pm_token_model *model;
    const char *examples;         /* or NULL */
    const regex_t *beyond_syntax; /* or NULL */
    const char *suspects;         /* or NULL */
    bool checks_positions;
    bool is_bytes_only;
    bool has_mutants;
    uint32_t mutant; /* the live one, or 0 to list those that are reached */
};

/* For the callbacks that libFuzzer gives no context. */
const target *the_target(void);

static inline bool has_trait(const subject *who, uint32_t trait) {
    return (who->backend->traits & trait) != 0;
}

#endif
