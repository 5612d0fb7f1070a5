#include "reports/fuzz/mutation_report.h"

#include "reports/render/words.h"

typedef enum outcome {
    CAUGHT,
    SURVIVED,
    UNCHANGED,
    UNREACHED,
    OUTCOME_COUNT
} outcome;

static const char *const outcome_names[OUTCOME_COUNT] = {"caught", "survived", "unchanged",
                                                         "unreached"};

static const char *folder_of(pm_pool *pool, const json_t *mutant) {
    const char *file = record_text(mutant, "file");
    const char *slash = strrchr(file, '/');
    return pm_copy_string(pool, file, slash != NULL ? (size_t)(slash - file) : 0);
}

/* In one folder, or in all for NULL. */
static uint32_t count_of(pm_pool *pool, const json_t *record, const char *folder, outcome wanted) {
    uint32_t count = 0;
    RECORD_FOR_EACH(mutant, record, "mutants") {
        count += record_has_text(mutant, "outcome", outcome_names[wanted]) &&
                 (folder == NULL || strcmp(folder_of(pool, mutant), folder) == 0);
    }
    return count;
}

static table *folder_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Folder", .kind = COLUMN_TEXT},
                                           {"Caught", .kind = COLUMN_NUMBER},
                                           {"Survived", .kind = COLUMN_NUMBER},
                                           {"No change seen", .kind = COLUMN_NUMBER},
                                           {"Never reached", .kind = COLUMN_NUMBER}};
    table *self = TABLE_OF(pool, "mutants", NULL, columns);
    json_t *listed = json_in_pool(pool, json_object());
    RECORD_FOR_EACH(mutant, record, "mutants") {
        const char *folder = folder_of(pool, mutant);
        if (json_object_get(listed, folder) == NULL) {
            json_object_set_new(listed, folder, json_true());
            table_add_text(self, folder);
            for (outcome each = CAUGHT; each < OUTCOME_COUNT; each++) {
                table_add_number(self, count_of(pool, record, folder, each));
            }
        }
    }
    return self;
}

static table *survivor_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Survivor", .kind = COLUMN_TEXT},
                                           {"Mutation", .kind = COLUMN_TEXT},
                                           {"Changes", .kind = COLUMN_TEXT}};
    table *self = TABLE_OF(pool, "survivors", NULL, columns);
    RECORD_FOR_EACH(mutant, record, "mutants") {
        if (record_has_text(mutant, "outcome", outcome_names[SURVIVED])) {
            table_add_text(self, pm_format(pool, "%s:%.0f", record_text(mutant, "file"),
                                           record_number(mutant, "line")));
            table_add_text(self, record_text(mutant, "change"));
            table_add_text(self, record_text(mutant, "changes"));
        }
    }
    return self;
}

static const char *verdict_of(pm_pool *pool, const json_t *record) {
    const uint32_t caught = count_of(pool, record, NULL, CAUGHT);
    const uint32_t changing = caught + count_of(pool, record, NULL, SURVIVED);
    return pm_format(
        pool,
        "Fuzzing caught %u of %s seen to change behaviour%s, with %g s of processor time for each "
        "search. Another %u changed no output on any input that was tried, and %u were never "
        "reached; those are not scored.",
        caught, words_count(pool, changing, "mutant"),
        changing > 0 ? pm_format(pool, " (%u%%)", 100 * caught / changing) : "",
        record_number(record, "seconds"), count_of(pool, record, NULL, UNCHANGED),
        count_of(pool, record, NULL, UNREACHED));
}

void mutation_report_write(const json_t *record, table_format format, pm_text *out) {
    if (count_of(out->pool, record, NULL, SURVIVED) > 0) {
        table_write(survivor_table(out->pool, record), format, out);
        pm_text_add_char(out, '\n');
    }
    table_write(folder_table(out->pool, record), format, out);
    pm_text_add_char(out, '\n');
    words_add_wrapped(out, "", verdict_of(out->pool, record));
}

void mutation_report_add(page *self, const json_t *record) {
    page_begin_section(self, "score", "Mutation score");
    page_add_paragraph(self, "%s", verdict_of(self->pool, record));
    page_add_table(self, folder_table(self->pool, record));
    if (count_of(self->pool, record, NULL, SURVIVED) > 0) {
        page_add_table(self, survivor_table(self->pool, record));
    }
    page_add_notes(self, record_texts(self->pool, record, "notes"));
}
