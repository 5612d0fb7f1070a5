#include "reports/record/metric.h"

#include "support/vector.h"

static const metric_spec metrics[] = {
    {"mb_per_s", "speed", "MB/s", 1, false},
    {"seconds", "time", "ms", -1, false},
    {"instructions", "instructions", "", -1, true},
    {"bytes_allocated", "bytes allocated", "bytes", -1, true},
    {"code_bytes", "code size", "bytes", -1, true},
    {"table_bytes", "table size", "bytes", -1, true},
    {"exact_repair", "exact repairs", "%", 1, true},
    {"errors_found", "errors found", "%", 1, true},
    {"spurious_per_case", "spurious messages", "per case", -1, true},
    {"tree_similarity", "tree similarity", "%", 1, true},
    {"parsed_to_end", "files parsed to the end", "%", 1, true},
    {"edges", "coverage", "edges", 0, false},
    {"executions", "executions", "", 0, false},
};

metric_spec metric_find(const char *key) {
    for (size_t i = 0; i < PM_COUNT_OF(metrics); i++) {
        if (strcmp(metrics[i].key, key) == 0) {
            return metrics[i];
        }
    }
    return (metric_spec){key, key, "", 0, false};
}
