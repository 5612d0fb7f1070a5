/* What a workload costs in memory, and what trees would cost with other allocators. */
#include "harness/speed/workload.h"

#include "bench/peak.h"
#include "bench/statistics/statistics.h"
#include "bench/timer.h"
#include "bench/tree_builders.h"
#include "harness/session/parsing.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"

#include <math.h>

enum {
    MOST_REPLAYED_NODES = 4000000
};

json_t *workload_peaks(const benchmark *bench, const workload *self) {
    json_t *rows = json_in_pool(bench->pool, json_array());
    pm_request largest = {0};
    for (uint32_t i = 0; i < self->documents.count; i++) {
        if (self->documents.items[i].length > largest.length) {
            largest = self->documents.items[i];
        }
    }
    for (uint32_t i = 0; i < bench->run->backends.count && largest.length > 0; i++) {
        const session_backend *who = &bench->run->backends.items[i];
        if (who->plugin_path != NULL || self->backend_stages[i] == 0) {
            continue;
        }
        double peaks[2];
        for (int with_tree = 0; with_tree < 2; with_tree++) {
            largest.build_tree = with_tree;
            peaks[with_tree] = peak_bytes(bench->run->scanner, who->backend, largest);
        }
        json_array_append_new(rows, json_pack("{ss sI so so}", "name", who->name, "input_bytes",
                                              (json_int_t)largest.length, "peak_bytes",
                                              json_of_count(peaks[0]), "peak_bytes_with_tree",
                                              json_of_count(peaks[1])));
    }
    return rows;
}

static double gather_trees(pm_pool *pool, const benchmark *bench, const workload *load,
                           tree_replay *replay) {
    pm_result *result = result_new(pool);
    double nodes = 0;
    for (uint32_t i = 0; i < load->documents.count && nodes < MOST_REPLAYED_NODES; i++) {
        pm_request request = load->documents.items[i];
        request.build_tree = true;
        if (backend_parse(pool, bench->referee, &request, result).verdict == PM_ACCEPTED) {
            const uint32_t count = result->tree.count;
            PM_PUSH(pool, &replay->trees,
                    (pm_tree){pm_pool_copy(pool, result->tree.nodes, count, sizeof(pm_node)), count,
                              count});
            nodes += count;
        }
    }
    return nodes;
}

json_t *workload_time_allocators(benchmark *bench, const workload *self) {
    json_t *rows = json_in_pool(bench->pool, json_array());
    pm_pool *scratch = pm_pool_child(bench->pool);
    tree_replay replay = {.terminal_count = bench->run->lang->grammar->terminal_count};
    const double nodes = gather_trees(scratch, bench, self, &replay);
    const tree_builder_list builders =
        nodes > 0 ? tree_builders(scratch, &replay) : (tree_builder_list){0};
    PM_VECTOR(timed_task) tasks = {0};
    uint64_t expected = 0;
    for (uint32_t i = 0; i < builders.count; i++) {
        const uint64_t digest = tree_builder_digest(builders.items[i]);
        if (i == 0) {
            expected = digest;
        }
        if (digest == expected) {
            PM_PUSH(scratch, &tasks,
                    (timed_task){.run = tree_builder_time, .context = builders.items[i]});
        } else {
            benchmark_mismatch(bench, tree_builder_name(builders.items[i]), NULL,
                               "builds other trees, and is not timed", false);
        }
    }
    progress_begin("timing trees with each allocator");
    const uint32_t rounds =
        timer_run_rounds(scratch, tasks.items, tasks.count, benchmark_plan(bench)).rounds;
    progress_end();
    for (uint32_t i = 0; i < tasks.count; i++) {
        const timed_task *task = &tasks.items[i];
        const estimate seconds = stats_median(scratch, task->seconds, rounds);
        const estimate ratio =
            stats_paired_ratio(scratch, task->seconds, tasks.items[0].seconds, rounds);
        json_array_append_new(
            rows,
            json_pack("{ss ss sI so so}", "name", tree_builder_name(task->context), "summary",
                      tree_builder_summary(task->context), "nodes", (json_int_t)nodes,
                      "ns_per_node", json_of_estimate(seconds, 1e9 / nodes), "time_against_flat",
                      json_of_estimate(i > 0 ? ratio : (estimate){1, NAN, NAN}, 1)));
    }
    pm_pool_delete(scratch);
    return rows;
}
