#include "reports/runs/store_report.h"

#include "reports/compare/compare_report.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/recovery/recovery_report.h"
#include "reports/regress/regression_report.h"
#include "reports/render/words.h"
#include "reports/speed/speed_report.h"

const char *store_report_date(pm_pool *pool, const char *date) {
    return pm_format(pool, "%.10s %.5s UTC", date,
                     date + PM_MIN(strlen(date), sizeof "2000-01-01"));
}

const char *store_report_status(int status) {
    return status == 0 ? "✓ all well" : status == 1 ? "✗ found something" : "✗ could not run";
}

static table *begin_runs(pm_pool *pool, const char *title, const char *first, table_column last) {
    const table_column columns[] = {{.title = first},
                                    {.title = "Date"},
                                    {.title = "Command"},
                                    {.title = "Language"},
                                    {.title = "Commit"},
                                    {.title = "Machine"},
                                    last};
    return TABLE_OF(pool, "runs", title, columns);
}

static void add_run(table *self, const char *first, const stored_run *run, const char *last) {
    const char *const cells[] = {
        first,         store_report_date(self->pool, run->date),   run->kind,
        run->language, regression_commit(self->pool, run->commit), run->machine,
        last};
    for (size_t i = 0; i < PM_COUNT_OF(cells); i++) {
        table_add_text(self, cells[i]);
    }
}

table *store_report_runs(pm_pool *pool, stored_run_list runs) {
    table *self =
        begin_runs(pool, NULL, "Run", (table_column){.title = "Outcome", .kind = COLUMN_VERDICT});
    for (uint32_t i = 0; i < runs.count; i++) {
        add_run(self, pm_format(pool, "%.8s", runs.items[i].id), &runs.items[i],
                store_report_status(runs.items[i].status));
    }
    return self;
}

json_t *store_report_runs_json(stored_run_list runs) {
    json_t *all = json_array();
    for (uint32_t i = 0; i < runs.count; i++) {
        json_array_append_new(all, stored_run_to_json(&runs.items[i]));
    }
    return all;
}

table *store_report_baselines(pm_pool *pool, const char *title, stored_baseline_list baselines) {
    table *self =
        begin_runs(pool, title, "Name", (table_column){.title = "Size", .kind = COLUMN_NUMBER});
    for (uint32_t i = 0; i < baselines.count; i++) {
        const stored_baseline *each = &baselines.items[i];
        add_run(self, each->name, &each->run, words_bytes(pool, (double)each->bytes));
    }
    return self;
}

json_t *store_report_baselines_json(stored_baseline_list baselines) {
    json_t *all = json_array();
    for (uint32_t i = 0; i < baselines.count; i++) {
        json_t *each = stored_run_to_json(&baselines.items[i].run);
        json_object_set_new(each, "name", json_string(baselines.items[i].name));
        json_object_set_new(each, "bytes", json_integer((json_int_t)baselines.items[i].bytes));
        json_array_append_new(all, each);
    }
    return all;
}

void store_report_write_run(const stored_run *run, const json_t *record, table_format format,
                            pm_text *out) {
    static const struct {
        const char *kind;
        void (*write)(const json_t *record, table_format format, pm_text *out);
    } writers[] = {{"bench", speed_report_write},
                   {"recovery", recovery_report_write},
                   {"fuzz", fuzz_report_write},
                   {"compare", compare_report_write}};
    json_t *fields = json_in_pool(out->pool, stored_run_to_json(run));
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach(fields, key, value) {
        const char *text = json_is_integer(value) ? pm_format(out->pool, "%" JSON_INTEGER_FORMAT,
                                                              json_integer_value(value))
                                                  : json_string_value(value);
        if (text[0] != '\0') {
            words_add_wrapped(out, pm_format(out->pool, "%-14s", key), text);
        }
    }
    pm_text_add_char(out, '\n');
    for (size_t i = 0; i < PM_COUNT_OF(writers); i++) {
        if (strcmp(writers[i].kind, run->kind) == 0) {
            writers[i].write(record, format, out);
        }
    }
    regression_report_write(json_object_get(record, "comparison"), format, out);
}
