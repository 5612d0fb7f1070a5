#include "harness/recovery/sheet.h"

#include <math.h>

static const struct {
    const char *title;
    tally counted;
    uint32_t needs;
} counts[] = {
    {"errors", TALLY_ERRORS, HAS_TRUTH},
    {"found", TALLY_FOUND, HAS_TRUTH},
    {"missed", TALLY_MISSED, HAS_TRUTH},
    {"located", TALLY_LOCATED, HAS_TRUTH},
    {"total_distance", TALLY_DISTANCE, HAS_TRUTH},
    {"messages", TALLY_MESSAGES, 0},
    {"spurious", TALLY_SPURIOUS, HAS_TRUTH},
    {"tokens_skipped", TALLY_SKIPPED, HAS_WORK},
    {"tokens_popped", TALLY_POPPED, HAS_WORK},
    {"tokens_inserted", TALLY_INSERTED, HAS_WORK},
    {"exact_repair", TALLY_EXACT, HAS_TRUTH | HAS_WORK},
    {"parsed_to_end", TALLY_FINISHED, HAS_WORK},
    {"fallbacks", TALLY_FALLBACKS, 0},
    {"crashed", TALLY_CRASHES, 0},
};

const char *case_kind_name(uint32_t kind) {
    return kind == CASE_KIND_SEVERAL ? "several" : mistake_kind_name(kind);
}

static void add_columns(table *lines) {
    static const table_column first[] = {{.title = "case", .kind = COLUMN_CODE},
                                         {.title = "source", .kind = COLUMN_CODE},
                                         {.title = "kind"},
                                         {.title = "tokens", .kind = COLUMN_NUMBER},
                                         {.title = "backend", .kind = COLUMN_SERIES},
                                         {.title = "rating"}};
    static const table_column last[] = {{.title = "tree_similarity", .kind = COLUMN_PERCENT},
                                        {.title = "nodes_changed", .kind = COLUMN_NUMBER},
                                        {.title = "steps", .kind = COLUMN_NUMBER},
                                        {.title = "time_ms", .kind = COLUMN_MEASURE}};
    table_add_columns(lines, first, PM_COUNT_OF(first));
    for (size_t i = 0; i < PM_COUNT_OF(counts); i++) {
        table_add_column(lines, (table_column){.title = counts[i].title, .kind = COLUMN_NUMBER});
    }
    table_add_columns(lines, last, PM_COUNT_OF(last));
}

static void add_line(table *lines, const score_sheet *self, const sheet_row *row, uint32_t column) {
    const case_score *score = &row->scores[column];
    const uint32_t *tallies = score->tallies;
    table_add_text(lines, row->name);
    table_add_text(lines, row->source_path);
    table_add_text(lines, sheet_has(self, column, HAS_TRUTH) ? case_kind_name(row->kind) : "");
    table_add_number(lines, row->tokens);
    table_add_text(lines, self->candidates.items[column].name);
    table_add_text(lines, sheet_has(self, column, HAS_TRUTH | HAS_WORK) ? score_rating(score) : "");
    for (size_t i = 0; i < PM_COUNT_OF(counts); i++) {
        const double count = tallies[counts[i].counted];
        table_add_number(lines, sheet_has(self, column, counts[i].needs) ? count : NAN);
    }
    const double whole = tallies[TALLY_FULL_SIMILARITY];
    table_add_number(lines, whole > 0 ? tallies[TALLY_SIMILARITY] / whole : NAN);
    table_add_number(lines, tallies[TALLY_TREES] > 0 ? (double)tallies[TALLY_NODES_CHANGED] : NAN);
    table_add_number(lines,
                     sheet_has(self, column, HAS_WORK | HAS_COST) ? (double)score->steps : NAN);
    table_add_number(lines, round(score->seconds * 1e9) / 1e6);
}

table *sheet_to_table(pm_pool *pool, const score_sheet *self) {
    table *lines = table_new(pool, "cases", NULL);
    add_columns(lines);
    for (uint32_t row = 0; row < self->rows.count; row++) {
        for (uint32_t column = 0; column < self->candidates.count; column++) {
            if (!score_is_left_out(&self->rows.items[row].scores[column])) {
                add_line(lines, self, &self->rows.items[row], column);
            }
        }
    }
    return lines;
}
