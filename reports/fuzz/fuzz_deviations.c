/* The deviations of the user's parsers, side by side. */
#include "reports/fuzz/fuzz_report.h"

enum {
    SHOWN_BYTES = 36
};

typedef PM_VECTOR(const json_t *) finding_list;

static int by_words(const void *left, const void *right) {
    return strcmp(record_text(*(const json_t *const *)left, "deviation"),
                  record_text(*(const json_t *const *)right, "deviation"));
}

static finding_list deviations_of(pm_pool *pool, const json_t *record) {
    static const char *const keys[] = {"findings", "accepted"};
    finding_list found = {0};
    RECORD_FOR_EACH(target, record, "targets") {
        for (size_t i = 0; i < PM_COUNT_OF(keys); i++) {
            RECORD_FOR_EACH(finding, target, keys[i]) {
                if (json_object_get(finding, "deviation") != NULL) {
                    PM_PUSH(pool, &found, finding);
                }
            }
        }
    }
    if (found.count > 0) {
        qsort(found.items, found.count, sizeof(const json_t *), by_words);
    }
    return found;
}

const char *fuzz_report_example(pm_pool *pool, const json_t *finding) {
    const json_t *excerpt = json_object_get(finding, "excerpt");
    const char *bytes = json_string_value(excerpt);
    pm_text text = pm_text_new(pool);
    size_t at = 0;
    for (; at < json_string_length(excerpt) && (at < SHOWN_BYTES || (bytes[at] & 0xC0) == 0x80);
         at++) {
        const unsigned char byte = (unsigned char)bytes[at];
        pm_text_format(&text, byte < ' ' || byte == 0x7F ? "<%02X>" : "%c", byte);
    }
    pm_text_add(&text, at < json_string_length(excerpt) ? "…" : "");
    return text.data;
}

table *fuzz_report_deviation_table(pm_pool *pool, const json_t *record) {
    static const table_column columns[] = {{"Deviation", .kind = COLUMN_TEXT},
                                           {"Example", .kind = COLUMN_CODE}};
    const finding_list found = deviations_of(pool, record);
    const pm_string_list parsers = record_texts(pool, record, "examined");
    if (found.count == 0 || parsers.count == 0) {
        return NULL;
    }
    table *self = TABLE_OF(pool, "deviations", NULL, columns);
    for (uint32_t p = 0; p < parsers.count; p++) {
        table_add_column(self, (table_column){parsers.items[p], .kind = COLUMN_VERDICT});
    }
    for (uint32_t first = 0, end = 0; first < found.count; first = end) {
        while (end < found.count && by_words(&found.items[first], &found.items[end]) == 0) {
            end++;
        }
        table_add_text(self, record_text(found.items[first], "deviation"));
        table_add_text(self, fuzz_report_example(pool, found.items[first]));
        for (uint32_t p = 0; p < parsers.count; p++) {
            const char *cell = "–";
            for (uint32_t i = first; i < end; i++) {
                if (record_has_text(found.items[i], "backend", parsers.items[p])) {
                    cell = json_object_get(found.items[i], "reason") != NULL
                               ? "? accepted"
                               : pm_format(pool, "✗ %s", record_text(found.items[i], "status"));
                }
            }
            table_add_text(self, cell);
        }
    }
    return self;
}

void fuzz_report_add_deviations(page *self, const json_t *record) {
    const table *matrix = fuzz_report_deviation_table(self->pool, record);
    if (matrix == NULL) {
        return;
    }
    page_add_heading(self, "Deviations from the grammar");
    page_add_table(self, matrix);
    page_add_note(self, "Each row is one cause. A dash means that it was not seen in that parser. "
                        "N stands for digits, and <09> for the byte of that value.");
    RECORD_FOR_EACH(target, record, "targets") {
        RECORD_FOR_EACH(finding, target, "accepted") {
            page_add_note(self, "Accepted: %s. %s", record_text(finding, "summary"),
                          record_text(finding, "reason"));
        }
    }
}
