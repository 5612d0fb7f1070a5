/* `fuzz --self-test`: the proof that the search finds faults. */
#ifndef HARNESS_FUZZ_PROOF_SELF_TEST_H
#define HARNESS_FUZZ_PROOF_SELF_TEST_H

#include "harness/fuzz/settings.h"

#include <jansson.h>

/* Plants the named faults, or all that the session has a place for, and gives each search the
 * settings' time. Returns the record, which the pool owns; or NULL after printing why. */
json_t *fuzz_self_test(pm_pool *pool, const session *run, fuzz_settings settings,
                       pm_string_list names);

exit_status fuzz_self_test_status(const json_t *record);

#endif
