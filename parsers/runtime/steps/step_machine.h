/* Running a step machine. It only tells valid input from invalid; a textbook parser then reads
 * invalid input again, to say what is wrong. */
#ifndef PM_RUNTIME_STEP_MACHINE_H
#define PM_RUNTIME_STEP_MACHINE_H

#include "runtime/common/hints.h"
#include "runtime/common/observe.h"
#include "runtime/steps/step_tables.h"

enum {
    PM_STEP_FIRST_DEPTH = 256,
    PM_STEP_LOG_SIZE = 512,
    PM_STEP_LOGGED_AT_ONCE = 4
};

typedef struct pm_step_run {
    pm_result *result;
    const pm_token_kind *kinds;
    pm_step_place *returns;
    uint32_t return_capacity;
    pm_node_index *marks;
    uint32_t mark_capacity;
    uint32_t mark_count;
    pm_token_index leaf_count;
} pm_step_run;

static inline bool pm_step_reserve_returns(pm_step_run *run, size_t depth) {
    pm_step_place *returns = pm_reserve(&run->result->allocator, run->returns,
                                        &run->return_capacity, depth, sizeof *returns);
    run->returns = returns != NULL ? returns : run->returns;
    run->result->out_of_memory |= returns == NULL;
    return returns != NULL;
}

static inline bool pm_step_reserve_tree(pm_step_run *run, size_t batch_count) {
    pm_result *result = run->result;
    pm_node *nodes =
        pm_reserve(&result->allocator, result->tree.nodes, &result->tree.capacity,
                   result->tree.count + batch_count * PM_STEP_BATCH_NODES + 1, sizeof *nodes);
    result->tree.nodes = nodes != NULL ? nodes : result->tree.nodes;
    pm_node_index *marks =
        pm_reserve(&result->allocator, run->marks, &run->mark_capacity,
                   run->mark_count + batch_count * PM_STEP_BATCH_MARKS + 2, sizeof *marks);
    run->marks = marks != NULL ? marks : run->marks;
    result->out_of_memory |= nodes == NULL || marks == NULL;
    return !result->out_of_memory;
}

/* Carries out the logged batches, with no branch but the loop's. False if memory ran out. */
static inline bool pm_step_build(pm_step_run *run, const pm_step_batch *batches,
                                 const uint16_t *log, const uint16_t *log_end) {
    if (!pm_step_reserve_tree(run, (size_t)(log_end - log))) {
        return false;
    }
    const pm_token_kind *kinds = run->kinds;
    pm_node *tree = run->result->tree.nodes;
    pm_node_index count = run->result->tree.count;
    pm_token_index token = run->leaf_count;
    pm_node_index *top = run->marks + run->mark_count;
    run->marks[0] = 0;
    for (; log < log_end; log++) {
        const pm_step_batch *batch = &batches[*log];
        pm_node *nodes = tree + count;
        top[PM_STEP_FRESH_MARK] = count;
        memcpy(nodes, batch->nodes, sizeof batch->nodes);
#pragma GCC unroll 8
        for (size_t i = 0; i < PM_STEP_BATCH_NODES; i++) {
            nodes[i].link = batch->nodes[i].link + top[batch->sources[i]];
        }
        nodes[batch->leaf] = (pm_node){kinds[token], token};
        pm_node_index marks[PM_STEP_BATCH_MARKS];
        for (size_t i = 0; i < PM_STEP_BATCH_MARKS; i++) {
            marks[i] = count + batch->marks[i];
        }
        memcpy(top + batch->base, marks, sizeof marks);
        top += batch->move;
        count += batch->node_count;
        token += batch->takes;
    }
    run->result->tree.count = count;
    run->leaf_count = token;
    run->mark_count = (uint32_t)(top - run->marks);
    return true;
}

/* Appends the numbers of the script's batches, four 16-bit lanes at a time: for the script
 * (first 7, count 2) it writes 7 8 9 10 and advances by 2. Returns the log's new end. */
PM_ALWAYS_INLINE uint16_t *pm_step_log(uint16_t *log, pm_step_script script) {
    static const uint16_t rising[PM_STEP_LOGGED_AT_ONCE] = {0, 1, 2, 3};
    const uint64_t ones = UINT64_C(0x0001000100010001);
    uint64_t numbers;
    memcpy(&numbers, rising, sizeof numbers);
    numbers += (script & UINT16_MAX) * ones;
    uint16_t *end = log + (script >> 16);
    do {
        memcpy(log, &numbers, sizeof numbers);
        numbers += PM_STEP_LOGGED_AT_ONCE * ones;
        log += PM_STEP_LOGGED_AT_ONCE;
    } while (PM_UNLIKELY(log < end));
    return end;
}

/* The state is `next + back`. The two are not added up, so that each reaches the address of the
 * next cell in one operation. For a tree the loop only logs batches, since the stores of
 * building would hold up its loads. */
PM_ALWAYS_INLINE bool pm_step_loop(const pm_step_tables *tables, pm_step_run *run) {
    uint16_t log[PM_STEP_LOG_SIZE + PM_STEP_MAX_BATCHES + PM_STEP_LOGGED_AT_ONCE];
    uint16_t *log_end = log;
    pm_step_place *top = run->returns;
    const pm_step_place *limit = run->returns + run->return_capacity - 1;
    size_t next = 0;
    size_t back = 0;
    *top = 0;
    for (const pm_token_kind *at = run->kinds;;) {
        const char *column = (const char *)(tables->cells + tables->columns[*at]);
        PM_OPAQUE(column);
        column += next;
        PM_OPAQUE(column);
        const pm_step_cell *cell = (const pm_step_cell *)(const void *)(column + back);
        PM_OBSERVE_PARSER((next + back) / sizeof *cell, tables->state_count, tables->columns[*at]);
        if (tables->batches != NULL) {
            if (PM_UNLIKELY(log_end >= log + PM_STEP_LOG_SIZE)) {
                if (!pm_step_build(run, tables->batches, log, log_end)) {
                    return false;
                }
                log_end = log;
            }
            log_end = pm_step_log(log_end, tables->scripts[cell - tables->cells]);
        }
        size_t returns = cell->returns;
        size_t caller = *top;
        PM_OPAQUE(returns);
        PM_OPAQUE(caller);
        next = cell->next;
        PM_OPAQUE(next);
        back = caller & returns;
        PM_ASSERT(top >= run->returns && top < limit);
        top[1] = cell->pushed;
        top += cell->move;
        if (PM_UNLIKELY(cell->kind != PM_STEP_TAKE)) {
            if (tables->choose != NULL && cell->kind == PM_STEP_FORK) {
                next = cell->pushed + tables->choose(cell->next, at) * sizeof *cell;
            } else if (cell->kind != PM_STEP_LEAVE) {
                return cell->kind == PM_STEP_ACCEPT &&
                       (tables->batches == NULL ||
                        pm_step_build(run, tables->batches, log, log_end));
            }
        } else {
            at++;
        }
        if (PM_UNLIKELY(top == limit)) {
            const size_t depth = run->return_capacity;
            if (!pm_step_reserve_returns(run, depth + 1)) {
                return false;
            }
            top = run->returns + depth - 1;
            limit = run->returns + run->return_capacity - 1;
        }
    }
}

/* False for invalid input, and if memory ran out. */
PM_ALWAYS_INLINE bool pm_step_accepts(const pm_step_tables *tables, const pm_request *request,
                                      pm_result *result) {
    pm_step_run run = {.result = result, .kinds = request->tokens->kinds};
    const bool accepts =
        pm_step_reserve_returns(&run, PM_STEP_FIRST_DEPTH) && pm_step_loop(tables, &run);
    pm_resize(&result->allocator, run.returns, 0);
    pm_resize(&result->allocator, run.marks, 0);
    return accepts;
}

PM_ALWAYS_INLINE pm_verdict pm_step_parse(const pm_step_tables *tables, const pm_request *request,
                                          pm_result *result,
                                          pm_verdict (*explain)(const pm_request *, pm_result *)) {
    if (pm_step_accepts(tables, request, result) || result->out_of_memory) {
        return pm_result_verdict(result);
    }
    pm_result_clear(result);
    const pm_verdict verdict = explain(request, result);
    /* Parsing again must not hide from a fuzzer or a test that the machine refused valid input. */
    PM_ASSERT(verdict != PM_ACCEPTED);
    return verdict;
}

#endif
