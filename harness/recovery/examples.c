#include "harness/recovery/examples.h"

#include "harness/system/output.h"
#include "text/position.h"

enum {
    MOST_SHOWN = 8,     /* messages, and changes, of one candidate */
    CONTEXT_BYTES = 30, /* on either side of a change */
    CHANGE_BYTES = 120,
    LINE_BYTES = 160,
    WHOLE_FILE_LINES = 40, /* of a longer file, only lines near an error or a message are shown */
    LINES_AROUND = 3
};

typedef struct ranked_row {
    uint32_t row;
    uint64_t ratings_apart;
    uint64_t counts_apart;
} ranked_row;

static uint64_t apart(uint64_t a, uint64_t b) {
    return a > b ? a - b : b - a;
}

static uint64_t rating_rank(const uint32_t *tallies) {
    return 2 * tallies[TALLY_EXCELLENT] + tallies[TALLY_GOOD];
}

/* Sums over all pairs of back ends. */
static ranked_row disagreement(const score_sheet *sheet, uint32_t row) {
    const case_score *scores = sheet->rows.items[row].scores;
    ranked_row ranked = {.row = row};
    for (uint32_t one = 0; one < sheet->candidates.count; one++) {
        for (uint32_t other = 0; other < one && sheet_has(sheet, one, HAS_COST); other++) {
            if (score_is_left_out(&scores[one]) || score_is_left_out(&scores[other])) {
                continue;
            }
            const uint32_t *a = scores[one].tallies;
            const uint32_t *b = scores[other].tallies;
            ranked.ratings_apart += apart(rating_rank(a), rating_rank(b));
            ranked.counts_apart += apart(a[TALLY_MESSAGES], b[TALLY_MESSAGES]);
        }
    }
    return ranked;
}

static int most_disagreement_first(const void *left, const void *right) {
    const ranked_row *a = left;
    const ranked_row *b = right;
    if (a->ratings_apart != b->ratings_apart) {
        return a->ratings_apart > b->ratings_apart ? -1 : 1;
    }
    if (a->counts_apart != b->counts_apart) {
        return a->counts_apart > b->counts_apart ? -1 : 1;
    }
    return (a->row > b->row) - (a->row < b->row);
}

pm_index_list examples_choose(pm_pool *pool, const score_sheet *sheet, uint32_t count) {
    ranked_row *ranking = PM_NEW_ARRAY(pool, ranked_row, sheet->rows.count);
    for (uint32_t row = 0; row < sheet->rows.count; row++) {
        ranking[row] = disagreement(sheet, row);
    }
    qsort(ranking, sheet->rows.count, sizeof *ranking, most_disagreement_first);
    pm_index_list rows = {0};
    for (uint32_t i = 0; i < PM_MIN(count, sheet->rows.count); i++) {
        PM_PUSH(pool, &rows, ranking[i].row);
    }
    return rows;
}

/* ---- One example ---- */

typedef struct exhibit {
    pm_pool *pool;
    const pm_vocabulary *vocabulary;
    const scanned_file *broken;
    pm_index_list line_starts; /* with one more, past the end of the text */
    pm_offset *focus;          /* per line, an offset of interest in it plus 1; 0 if it has none */
} exhibit;

static exhibit exhibit_new(pm_pool *pool, const pm_vocabulary *vocabulary,
                           const scanned_file *broken) {
    exhibit self = {.pool = pool, .vocabulary = vocabulary, .broken = broken};
    PM_PUSH(pool, &self.line_starts, 0);
    for (pm_offset offset = 0; offset <= broken->source.length; offset++) {
        if (offset == broken->source.length || broken->source.text[offset] == '\n') {
            PM_PUSH(pool, &self.line_starts, offset + 1);
        }
    }
    self.focus = PM_NEW_ARRAY(pool, pm_offset, self.line_starts.count);
    return self;
}

/* {"line", "column"}; the line will be among those shown. */
static json_t *point_at(exhibit *self, pm_offset offset) {
    const pm_position position = pm_source_position(&self->broken->source, offset);
    pm_offset *focus = &self->focus[PM_MIN(position.line, self->line_starts.count) - 1];
    *focus = *focus == 0 ? offset + 1 : *focus;
    return json_pack("{sI sI}", "line", (json_int_t)position.line, "column",
                     (json_int_t)position.column);
}

static size_t character_start(const char *text, size_t offset) {
    for (int back = 0; back < 3 && offset > 0 && ((unsigned char)text[offset] & 0xC0) == 0x80;
         back++) {
        offset--;
    }
    return offset;
}

/* A NUL would end the text for those who read the record, so it is shown as its picture. */
static void add_source(pm_text *out, const char *text, size_t start, size_t end) {
    for (size_t i = start; i < end; i++) {
        if (text[i] == '\0') {
            pm_text_add(out, "␀");
        } else {
            pm_text_add_char(out, text[i]);
        }
    }
}

/* The part of the text from `start` to `end` that lies within `reach` bytes of `centre`. */
static json_t *text_around(const exhibit *self, size_t start, size_t end, size_t centre,
                           size_t reach) {
    const char *text = self->broken->source.text;
    const size_t first = centre > start + reach ? character_start(text, centre - reach) : start;
    const size_t last = centre + reach < end ? character_start(text, centre + reach) : end;
    pm_text shown = pm_text_new(self->pool);
    pm_text_add(&shown, first > start ? "…" : "");
    add_source(&shown, text, first, last);
    pm_text_add(&shown, last < end ? "…" : "");
    return json_of_bytes(shown.data, shown.length);
}

static json_t *shortened(pm_pool *pool, const char *text, size_t length) {
    pm_text shown = pm_text_new(pool);
    if (length > CHANGE_BYTES) {
        add_source(&shown, text, 0, character_start(text, CHANGE_BYTES / 2));
        pm_text_add(&shown, " … ");
        add_source(&shown, text, character_start(text, length - CHANGE_BYTES / 2), length);
    } else {
        add_source(&shown, text, 0, length);
    }
    return json_of_bytes(shown.data, shown.length);
}

/* What is only inserted stands behind the token before, as people would type a lost `;`. */
static json_t *change_to_json(exhibit *self, token_range removed, const char *inserted,
                              size_t inserted_length) {
    const scanned_file *file = self->broken;
    const char *text = file->source.text;
    const bool removes = range_size(removed) > 0;
    const pm_offset start =
        removes ? file_token_start(file, removed.first) : file_gap_start(file, removed.first);
    const pm_offset end = removes ? file_token_end(file, removed.end - 1) : start;
    const char *line_feed = memrchr(text, '\n', start);
    size_t line_start = line_feed == NULL ? 0 : (size_t)(line_feed - text) + 1;
    line_start = PM_MIN(line_start + strspn(text + line_start, " \t"), start);
    json_t *change = point_at(self, start);
    json_object_update_new(
        change,
        json_pack("{so so so so}", "before",
                  text_around(self, line_start, start, start, CONTEXT_BYTES), "removed",
                  shortened(self->pool, text + start, end - start), "inserted",
                  shortened(self->pool, inserted, inserted_length), "after",
                  text_around(self, end, end + strcspn(text + end, "\n"), end, CONTEXT_BYTES)));
    return change;
}

static json_t *fix_to_json(exhibit *self, const file_pair *pair) {
    json_t *changes = json_array();
    for (uint32_t i = 0; i < PM_MIN(pair->changes.count, (uint32_t)MOST_SHOWN); i++) {
        const token_change change = pair->changes.items[i];
        const pm_offset start = file_token_start(&pair->fixed, change.fixed.first);
        const pm_offset end = PM_MAX(file_gap_start(&pair->fixed, change.fixed.end), start);
        json_array_append_new(
            changes,
            change_to_json(self, change.broken, pair->fixed.source.text + start, end - start));
    }
    return changes;
}

static void add_repair(exhibit *self, const applied_repair *repaired, json_t *result) {
    json_t *changes = json_array();
    json_int_t count = 0;
    uint32_t next = 0;
    for (pm_token_index token = 0; token <= file_end(self->broken); token++) {
        const pm_token_index first = token;
        while (repaired->fates[token] != TOKEN_KEPT) {
            token++;
        }
        const uint32_t first_insertion = next;
        while (next < repaired->insertions.count &&
               repaired->insertions.items[next].token <= token) {
            next++;
        }
        if ((first == token && first_insertion == next) || ++count > MOST_SHOWN) {
            continue;
        }
        pm_text inserted = pm_text_new(self->pool);
        for (uint32_t i = first_insertion; i < next; i++) {
            const pm_token_kind kind = repaired->insertions.items[i].kind;
            const char *spelling = self->vocabulary->spellings[kind];
            pm_text_format(&inserted, spelling != NULL ? "%s%s" : "%s‹%s›",
                           i == first_insertion ? "" : " ",
                           spelling != NULL ? spelling : self->vocabulary->names[kind]);
        }
        json_array_append_new(changes, change_to_json(self, (token_range){first, token},
                                                      inserted.data, inserted.length));
    }
    json_object_set_new(result, "repair", changes);
    json_object_set_new(result, "change_count", json_integer(count));
}

/* `fates` is NULL for lexical errors. */
static json_t *messages_to_json(exhibit *self, const pm_errors *errors, const message_fate *fates,
                                bool has_truth) {
    json_t *messages = json_array();
    for (uint32_t i = 0; i < errors->count && json_array_size(messages) < MOST_SHOWN; i++) {
        if (fates == NULL || fates[i] != MESSAGE_HIDDEN) {
            json_t *message = point_at(self, errors->items[i].offset);
            json_object_set_new(message, "message", json_of_text(pm_errors_message(errors, i)));
            json_object_set_new(
                message, "spurious",
                json_boolean(has_truth && fates != NULL && fates[i] == MESSAGE_SPURIOUS));
            json_array_append_new(messages, message);
        }
    }
    return messages;
}

static json_t *result_to_json(exhibit *self, const score_sheet *sheet, uint32_t column,
                              const trial *done, const assessment *assessed) {
    const uint32_t *tallies = assessed->score.tallies;
    json_t *result = json_pack(
        "{so ss? sI sI sb so? so}", "backend", json_of_text(sheet->candidates.items[column].name),
        "rating",
        sheet_has(sheet, column, HAS_TRUTH | HAS_WORK) ? score_rating(&assessed->score) : NULL,
        "missed", (json_int_t)tallies[TALLY_MISSED], "message_count",
        (json_int_t)tallies[TALLY_MESSAGES] - self->broken->scan->errors.count, "stopped",
        assessed->repair.stopped, "crash", done->crash != NULL ? json_of_text(done->crash) : NULL,
        "messages",
        messages_to_json(self, &done->result->errors, assessed->message_fates,
                         sheet_has(sheet, column, HAS_TRUTH)));
    if (!assessed->repair.stopped && sheet_has(sheet, column, HAS_WORK)) {
        add_repair(self, &assessed->repair, result);
    }
    return result;
}

static json_t *lines_to_json(const exhibit *self) {
    const uint32_t count = self->line_starts.count - 1;
    json_t *lines = json_array();
    for (uint32_t line = 0; line < count; line++) {
        bool is_shown = count <= WHOLE_FILE_LINES;
        for (uint32_t near = line - PM_MIN(line, (uint32_t)LINES_AROUND);
             near <= line + LINES_AROUND && near < count; near++) {
            is_shown |= self->focus[near] != 0;
        }
        if (is_shown) {
            const size_t start = self->line_starts.items[line];
            const size_t end = self->line_starts.items[line + 1] - 1;
            const size_t focus = PM_MAX((size_t)self->focus[line], start + LINE_BYTES / 2);
            json_array_append_new(lines,
                                  json_pack("{sI so}", "line", (json_int_t)line + 1, "text",
                                            text_around(self, start, end, focus, LINE_BYTES / 2)));
        }
    }
    return lines;
}

json_t *example_to_json(pm_pool *pool, const pm_vocabulary *vocabulary, const score_sheet *sheet,
                        const sheet_row *row, const study_case *subject, const trial *trials,
                        const assessment *assessments) {
    exhibit self = exhibit_new(pool, vocabulary, &subject->pair.broken);
    const bool has_truth = sheet_has(sheet, 0, HAS_TRUTH);
    json_t *fix = has_truth ? fix_to_json(&self, &subject->pair) : NULL;
    json_t *lexical = messages_to_json(&self, &self.broken->scan->errors, NULL, has_truth);
    json_t *results = json_array();
    for (uint32_t i = 0; i < sheet->candidates.count; i++) {
        if (sheet->candidates.items[i].role == CANDIDATE_BACKEND && !trials[i].rejects_original) {
            json_array_append_new(results,
                                  result_to_json(&self, sheet, i, &trials[i], &assessments[i]));
        }
    }
    return json_pack("{so ss? so? so so so}", "case", json_of_text(row->name), "kind",
                     has_truth ? case_kind_name(row->kind) : NULL, "fix", fix, "lexical_errors",
                     lexical, "results", results, "lines", lines_to_json(&self));
}
