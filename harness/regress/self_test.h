/* `bench --self-test`: how often the regression detector is wrong on this machine. */
#ifndef HARNESS_REGRESS_SELF_TEST_H
#define HARNESS_REGRESS_SELF_TEST_H

#include "harness/session/session.h"

typedef struct self_test_settings {
    double threshold; /* the smallest change in time worth reporting, as a fraction */
    uint32_t trials;
    size_t bytes; /* of generated input */
    bool as_json;
} self_test_settings;

/* Prints the outcome. It has found something if a target is missed. */
exit_status detector_self_test(pm_pool *pool, self_test_settings settings, const session *chosen);

#endif
