#include "bench/pass.h"

#include "bench/allocation.h"
#include "bench/timer.h"

#include <math.h>

const char *stage_name(stage self) {
    static const char *const names[STAGE_COUNT] = {"scan", "parse", "tree", "total"};
    return names[self];
}

bool stage_applies(stage self, const pm_backend *backend) {
    const bool reads_tokens = (backend->traits & PM_READS_TEXT) == 0;
    const bool builds_tree = (backend->traits & PM_BUILDS_TREE) != 0;
    return self == STAGE_TOTAL || (self == STAGE_PARSE && reads_tokens) ||
           (self == STAGE_TREE && reads_tokens && builds_tree);
}

static bool needs_scanner(const pass *self) {
    return self->stage == STAGE_SCAN ||
           (self->stage == STAGE_TOTAL && (self->backend->traits & PM_READS_TEXT) == 0);
}

static bool run_document(const pass *self, pm_request request) {
    if (needs_scanner(self)) {
        if (!self->scanner->scan(request.text, request.length, self->scan) &&
            !self->allows_errors) {
            return false;
        }
        request.tokens = &self->scan->tokens;
    }
    if (self->stage == STAGE_SCAN) {
        return true;
    }
    request.build_tree = self->stage == STAGE_TREE;
    pm_result_clear(self->result);
    return self->backend->parse(&request, self->result) == PM_ACCEPTED || self->allows_errors;
}

double pass_time(const pass *self, uint32_t repeats) {
    const stopwatch watch = stopwatch_start();
    for (uint32_t repeat = 0; repeat < repeats; repeat++) {
        for (uint32_t i = 0; i < self->documents.count; i++) {
            if (!run_document(self, self->documents.items[i])) {
                return NAN;
            }
        }
    }
    return stopwatch_seconds(&watch);
}

double pass_allocation(const pass *self) {
    const double before = allocation_total();
    bool is_accepted = true;
    for (uint32_t i = 0; i < self->documents.count && is_accepted && !isnan(before); i++) {
        pm_scan scan = {0};
        pm_result result = {0};
        pass fresh = *self;
        fresh.scan = &scan;
        fresh.result = &result;
        is_accepted = run_document(&fresh, self->documents.items[i]);
        pm_scan_release(&scan);
        pm_result_release(&result);
    }
    return is_accepted ? allocation_total() - before : NAN;
}
