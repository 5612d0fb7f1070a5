/* `bench --self-test`: how often the regression detector is wrong on this machine. */
#ifndef HARNESS_REGRESS_SELF_TEST_H
#define HARNESS_REGRESS_SELF_TEST_H

#include "harness/session/session.h"

/* Prints the outcome. It has found something if a target is missed. */
exit_status detector_self_test(pm_pool *pool, const arguments *given, const session *chosen);

#endif
