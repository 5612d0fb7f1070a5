/* Code coverage sees one loop where a table holds a whole parser, so table-driven code names each
 * state and action that it uses. Only a fuzzing build listens; elsewhere these are no code at all.
 */
#ifndef PM_RUNTIME_OBSERVE_H
#define PM_RUNTIME_OBSERVE_H

#ifdef PM_OBSERVED

#include <stdint.h>

/* `state` is below `state_count`. An action is any number that tells it from the state's others. */
void pm_observe_parser(uint32_t state, uint32_t state_count, uint32_t action);
void pm_observe_scanner(uint32_t state, uint32_t action);

#define PM_OBSERVE_PARSER(state, state_count, action)                                              \
    pm_observe_parser((uint32_t)(state), (uint32_t)(state_count), (uint32_t)(action))
#define PM_OBSERVE_SCANNER(state, action) pm_observe_scanner((uint32_t)(state), (uint32_t)(action))

#else

#define PM_OBSERVE_PARSER(state, state_count, action) ((void)0)
#define PM_OBSERVE_SCANNER(state, action) ((void)0)

#endif

#endif
