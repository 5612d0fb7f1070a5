#include "harness/speed/benchmark.h"

#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/record/record.h"

#include <math.h>

void benchmark_note(benchmark *self, const char *format, ...) {
    pm_text note = pm_text_new(self->pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&note, format, values);
    va_end(values);
    json_array_append_new(self->notes, json_of_text(note.data));
}

void benchmark_mismatch(benchmark *self, const char *name, const char *file, const char *problem,
                        bool may_differ) {
    json_array_append_new(self->mismatches,
                          json_pack("{so so? so sb}", "name", json_of_text(name), "file",
                                    file != NULL ? json_of_text(file) : NULL, "problem",
                                    json_of_text(problem), "is_bug", !may_differ));
}

json_t *json_of_count(double count) {
    return isfinite(count) ? json_integer((json_int_t)count) : json_null();
}

json_t *json_of_estimate(estimate value, double factor) {
    return json_of_figure(figure_scaled((figure){value.value, value.low, value.high}, factor));
}

round_plan benchmark_plan(const benchmark *self) {
    const bench_settings *settings = &self->settings;
    return (round_plan){settings->rounds, settings->budget_seconds, settings->seed,
                        progress_update};
}
