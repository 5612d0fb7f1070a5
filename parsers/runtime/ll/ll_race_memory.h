/* What a race (ll_race.h) keeps: its threads, its graph of calls, and what outlasts it. */
#ifndef PM_RUNTIME_LL_RACE_MEMORY_H
#define PM_RUNTIME_LL_RACE_MEMORY_H

#include "runtime/ll/ll_network.h"
#include "runtime/recovery/shared/triple_map.h"

#define PM_LL_SHARED 0U             /* in place of a rival's number plus 1 */
#define PM_LL_STILL_OPEN UINT32_MAX /* in place of how far a call has got */

/* A way of going on. A rival's own thread is in a production that the parser has open, and `frame`
 * is the depth. A shared one is in a call that the race has made, and `frame` is that. */
typedef struct pm_ll_thread {
    pm_ll_state_id state;
    uint32_t frame;
    uint32_t rival;
    pm_token_index token;
} pm_ll_thread;

/* A production called at one token, by any number of threads. Its lists end in PM_ABSENT. */
typedef struct pm_ll_call {
    pm_ll_state_id entry;
    pm_token_index start;
    pm_token_index furthest;
    uint32_t callers;
    uint32_t ends;    /* latest first, unless it is recalled */
    bool is_recalled; /* from an earlier race, so that it has no threads */
    uint64_t rivals;  /* a bit for each that waits for it */
} pm_ll_call;

typedef struct pm_ll_caller {
    pm_ll_thread resumed;
    uint32_t call;
    uint32_t next;
} pm_ll_caller;

typedef struct pm_ll_end {
    pm_token_index token;
    uint32_t next;
} pm_ll_end;

typedef PM_WORK_LIST(pm_ll_thread) pm_ll_threads;

typedef struct pm_ll_race_memory {
    pm_work_memory memory;
    pm_ll_threads ready;   /* at the token in hand */
    pm_ll_threads shifted; /* shared ones, at the next */
    pm_ll_threads waiting; /* all others: a heap by token, then rival */
    PM_WORK_LIST(pm_ll_call) calls;
    PM_WORK_LIST(pm_ll_caller) callers;
    PM_WORK_LIST(pm_ll_end) ends;
    /* A hash map for the token in hand, which a new stamp empties. */
    struct pm_ll_visit *visits;
    uint32_t visit_count;
    uint32_t visit_capacity;
    uint32_t stamp;
    /* From the entry and start of a finished call to its place in `summaries`: how far it got, its
     * ends, and PM_ABSENT. */
    pm_triple_map finished;
    pm_work_numbers summaries;
    pm_token_index finished_before; /* all of them start before this */
} pm_ll_race_memory;

void pm_ll_wait(pm_ll_race_memory *self, pm_ll_thread thread);
pm_ll_thread pm_ll_take_waiting(pm_ll_race_memory *self);

void pm_ll_forget_visits(pm_ll_race_memory *self);
/* The value stored under the key. A new key gets `value`, and PM_ABSENT is returned. */
uint32_t pm_ll_visit(pm_ll_race_memory *self, uint32_t first, uint32_t second, uint32_t value);

void pm_ll_add_end(pm_ll_race_memory *self, uint32_t call, pm_token_index token);
/* Fills a new call from an earlier race, if that finished it. */
void pm_ll_recall(pm_ll_race_memory *self, uint32_t call);
/* Keeps the longer of the calls that have no threads left. Returns the steps that it took. */
uint64_t pm_ll_keep_finished(pm_ll_race_memory *self);
/* For a race that starts at the token. */
void pm_ll_race_memory_clear(pm_ll_race_memory *self, pm_token_index token);
void pm_ll_race_memory_release(pm_ll_race_memory *self);

#endif
