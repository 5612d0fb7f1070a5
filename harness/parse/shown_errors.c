#include "harness/parse/shown_errors.h"

#include "harness/system/output.h"

shown_errors shown_errors_of(pm_pool *pool, const pm_source *source, const pm_scan *scan,
                             const session_backend *by, const pm_result *result, uint32_t limit) {
    shown_errors self = {source, {.pool = pool}, 0};
    collect_errors(source, scan, by, result, &self.diagnostics);
    pm_diagnostics_sort(&self.diagnostics);
    if (limit != 0 && self.diagnostics.list.count >= limit) {
        self.omitted = (uint64_t)self.diagnostics.list.count - limit + scan->errors.omitted +
                       (result != NULL ? result->errors.omitted : 0);
        self.diagnostics.list.count = limit;
    }
    return self;
}

void shown_errors_add_text(shown_errors *self, bool colour, pm_text *out) {
    add_diagnostics(out, &self->diagnostics, colour);
    if (self->omitted > 0) {
        add_harmless(out, self->source->path);
        pm_text_format(
            out, ": note: up to %llu more errors are not shown; --max-errors raises the limit\n",
            (unsigned long long)self->omitted);
    }
    if (self->source->guess != NULL) {
        say_note("%s: %s", self->source->path, self->source->guess);
    }
}

void shown_errors_to_json(shown_errors *self, json_t *record) {
    json_object_set_new(record, "diagnostics", diagnostics_to_json(&self->diagnostics, false));
    if (self->omitted > 0) {
        json_object_set_new(record, "omitted_diagnostics", json_integer((json_int_t)self->omitted));
    }
    if (self->source->guess != NULL) {
        json_object_set_new(record, "encoding_note", json_of_text(self->source->guess));
    }
}
