#include "reports/regress/history_report.h"

#include "reports/regress/regression_report.h"
#include "reports/render/words.h"

static const stored_run *run_at(const history_change *change, uint32_t point) {
    return change->of->points.items[point].run;
}

static int compare_changes(const void *left, const void *right) {
    const history_change *a = left;
    const history_change *b = right;
    const int by_date = strcmp(run_at(b, b->at.to)->date, run_at(a, a->at.to)->date);
    return by_date != 0 ? by_date : (a->of > b->of) - (a->of < b->of);
}

history_change_list history_changes(pm_pool *pool, series_list all, double smallest_effect) {
    history_change_list changes = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        history_find_changes(pool, &all.items[i], smallest_effect, &changes);
    }
    if (changes.count > 1) {
        qsort(changes.items, changes.count, sizeof *changes.items, compare_changes);
    }
    return changes;
}

const char *history_figure_title(pm_pool *pool, const series_key *key) {
    const char *title = metric_find(key->metric).title;
    return strcmp(key->stage, "size") == 0 || strcmp(key->stage, "recovery") == 0
               ? title
               : pm_format(pool, "%s %s", key->stage, title);
}

static const char *moment_of(pm_pool *pool, const stored_run *run) {
    return run->commit[0] != '\0'
               ? pm_format(pool, "%s (%.10s)", regression_commit(pool, run->commit), run->date)
               : pm_format(pool, "%.10s %.5s", run->date,
                           run->date + PM_MIN(strlen(run->date), 11));
}

const char *history_sentence(pm_pool *pool, const history_change *change) {
    const series_key *key = &change->of->key;
    return pm_format(pool, "%s: %s %s from %s to %s between %s and %s%s.", key->name,
                     history_figure_title(pool, key),
                     change->at.kind == CHANGE_STEP ? "went" : "drifted",
                     words_metric(pool, key->metric, change->at.before),
                     words_metric(pool, key->metric, change->at.after),
                     moment_of(pool, run_at(change, change->at.from)),
                     moment_of(pool, run_at(change, change->at.to)),
                     change->is_same_code ? ", with the same code, so the machine changed" : "");
}

table *history_table(pm_pool *pool, history_change_list changes) {
    const table_column columns[] = {{.title = "Name", .kind = COLUMN_SERIES},
                                    {.title = "Language"},
                                    {.title = "Figure"},
                                    {.title = "Verdict", .kind = COLUMN_VERDICT},
                                    {.title = "Before", .kind = COLUMN_NUMBER},
                                    {.title = "After", .kind = COLUMN_NUMBER},
                                    {.title = "Between"},
                                    {.title = "And"},
                                    {.title = "Machine"}};
    table *self = TABLE_OF(pool, "changes", NULL, columns);
    for (uint32_t i = 0; i < changes.count; i++) {
        const history_change *change = &changes.items[i];
        const series_key *key = &change->of->key;
        table_add_text(self, key->name);
        table_add_text(self, key->language);
        table_add_text(self, history_figure_title(pool, key));
        table_add_text(self, pm_format(pool, "%s %s",
                                       change->is_same_code ? "? machine's"
                                       : change->is_worse   ? "✗ worse,"
                                                            : "✓ better,",
                                       change->at.kind == CHANGE_STEP ? "step" : "drift"));
        table_add_shown(self, words_metric(pool, key->metric, change->at.before),
                        change->at.before);
        table_add_shown(self, words_metric(pool, key->metric, change->at.after), change->at.after);
        table_add_text(self, moment_of(pool, run_at(change, change->at.from)));
        table_add_text(self, moment_of(pool, run_at(change, change->at.to)));
        table_add_text(self,
                       key->machine[0] != '\0' ? run_at(change, change->at.to)->machine : "any");
    }
    return self;
}

static json_t *moment_to_json(const stored_run *run) {
    return json_pack("{ss ss ss}", "run", run->id, "date", run->date, "commit", run->commit);
}

json_t *history_change_to_json(const history_change *change) {
    const series_key *key = &change->of->key;
    return json_pack("{ss ss ss ss ss ss so so sb sb so so}", "language", key->language, "stage",
                     key->stage, "name", key->name, "metric", key->metric, "machine", key->machine,
                     "kind", change->at.kind == CHANGE_STEP ? "step" : "drift", "before",
                     json_of_number(change->at.before), "after", json_of_number(change->at.after),
                     "is_worse", change->is_worse, "same_code", change->is_same_code, "from",
                     moment_to_json(run_at(change, change->at.from)), "to",
                     moment_to_json(run_at(change, change->at.to)));
}
