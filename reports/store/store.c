#include "reports/store/database.h"

#include <inttypes.h>
#include <time.h>
#include <xxhash.h>

const char *store_hash(pm_pool *pool, const void *bytes, size_t size) {
    const XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return pm_format(pool, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

const char *store_date(pm_pool *pool, double days_ago) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const time_t then = now.tv_sec - (time_t)(days_ago * 86400);
    struct tm fields;
    char seconds[sizeof "2000-01-01T00:00:00"] = "";
    strftime(seconds, sizeof seconds, "%Y-%m-%dT%H:%M:%S", gmtime_r(&then, &fields));
    return pm_format(pool, "%s.%03ldZ", seconds, now.tv_nsec / 1000000);
}

const char *store_new_id(pm_pool *pool) {
    uint64_t bits = 0;
    sqlite3_randomness(sizeof bits, &bits);
    return pm_format(pool, "%016" PRIx64, bits);
}

const char *database_add_blob(store *self, pm_pool *pool, const pm_file *file) {
    const char *hash = store_hash(pool, file->data, file->size);
    if (database_run(self, "SELECT count(*) FROM blobs WHERE hash = ?", "t", hash) == 0) {
        database_run(self, "INSERT INTO blobs VALUES (?, ?)", "tb", hash, file);
    }
    return hash;
}

bool database_read_files(store *self, pm_pool *pool, sqlite3_stmt *rows, pm_file_list *files) {
    while (database_next(self, rows)) {
        const char *bytes = sqlite3_column_blob(rows, 2);
        const size_t size = (size_t)sqlite3_column_bytes(rows, 2);
        const pm_file file = {database_text(pool, rows, 0),
                              pm_copy_string(pool, bytes != NULL ? bytes : "", size), size};
        if (strcmp(store_hash(pool, file.data, size), database_text(pool, rows, 1)) != 0) {
            database_fail(self, "the stored file %s is damaged; save its baseline again",
                          file.path);
        }
        PM_PUSH(pool, files, file);
    }
    return self->problem == NULL;
}

static const char *or_empty(const char *text) {
    return text != NULL ? text : "";
}

row_id database_find_run(store *self, const stored_run *run) {
    return database_run(self, "SELECT number FROM runs WHERE id = ?", "t", run->id);
}

row_id database_add_run(store *self, const stored_run *run, const run_contents *contents) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const row_id number = database_run(
        self, "INSERT INTO runs VALUES (NULL, ?,?,?,?,?,?,?,?,?,?,?,?,?,?,?) RETURNING number",
        "tttttttttttttii", run->id, run->date, run->kind, or_empty(run->language),
        or_empty(run->night), or_empty(run->commit), or_empty(run->grammar_hash),
        or_empty(run->corpus_hash), or_empty(run->compiler), or_empty(run->flags),
        or_empty(run->machine), or_empty(run->processor), or_empty(run->version),
        (int64_t)run->seed, (int64_t)run->status);
    pm_text json = pm_text_new(scratch);
    json_add_to_text(&json, contents->record, JSON_COMPACT);
    database_run(self, "INSERT INTO records VALUES (?, ?)", "it", number, json.data);
    for (uint32_t i = 0; i < contents->samples.count; i++) {
        const pm_file *sample = &contents->samples.items[i];
        database_run(self, "INSERT INTO samples VALUES (?, ?, ?)", "itt", number, sample->path,
                     database_add_blob(self, scratch, sample));
    }
    stored_run described = *run;
    described.language = or_empty(run->language);
    described.machine = or_empty(run->machine);
    described.processor = or_empty(run->processor);
    database_add_points(self, number, &described, contents->record);
    pm_pool_delete(scratch);
    return number;
}

bool store_add_runs(store *self, stored_run *runs, const run_contents *contents, uint32_t count) {
    database_begin(self);
    for (uint32_t i = 0; i < count; i++) {
        if (runs[i].id == NULL) {
            runs[i].id = store_new_id(self->pool);
        }
        if (runs[i].date == NULL) {
            runs[i].date = store_date(self->pool, 0);
        }
        const row_id number = database_add_run(self, &runs[i], &contents[i]);
        if (contents[i].baseline != NULL) {
            database_set_baseline(self, contents[i].baseline, number, contents[i].baseline_files);
        }
    }
    return database_end(self);
}

stored_run database_read_run(pm_pool *pool, sqlite3_stmt *row) {
    stored_run run = {.seed = (uint64_t)sqlite3_column_int64(row, 13),
                      .status = sqlite3_column_int(row, 14)};
    const char **const texts[] = {&run.id,       &run.date,   &run.kind,         &run.language,
                                  &run.night,    &run.commit, &run.grammar_hash, &run.corpus_hash,
                                  &run.compiler, &run.flags,  &run.machine,      &run.processor,
                                  &run.version};
    for (size_t i = 0; i < PM_COUNT_OF(texts); i++) {
        *texts[i] = database_text(pool, row, (int)i);
    }
    return run;
}

bool store_list_runs(store *self, pm_pool *pool, run_filter filter, stored_run_list *runs) {
    sqlite3_stmt *rows = database_query(
        self,
        "SELECT * FROM (SELECT " RUN_COLUMNS ", number FROM runs"
        " WHERE (?1 IS NULL OR substr(id, 1, length(?1)) = ?1) AND (?2 IS NULL OR kind = ?2)"
        " AND (?3 IS NULL OR language = ?3) AND (?4 IS NULL OR night = ?4)"
        " AND (?5 IS NULL OR machine = ?5) ORDER BY date DESC, id DESC LIMIT ?6) ORDER BY date, id",
        "ttttti", filter.id, filter.kind, filter.language, filter.night, filter.machine,
        filter.newest > 0 ? (int64_t)filter.newest : INT64_C(-1));
    while (database_next(self, rows)) {
        PM_PUSH(pool, runs, database_read_run(pool, rows));
    }
    return self->problem == NULL;
}

json_t *store_load_record(store *self, pm_pool *pool, const char *id) {
    sqlite3_stmt *rows = database_query(
        self, "SELECT json FROM records JOIN runs ON run = number WHERE id = ?", "t", id);
    json_t *record = NULL;
    while (database_next(self, rows)) {
        record = json_loads((const char *)sqlite3_column_text(rows, 0), JSON_ALLOW_NUL, NULL);
    }
    if (record == NULL) {
        database_fail(self, "the record of the run %s is missing or damaged", id);
        return NULL;
    }
    return json_in_pool(pool, record);
}

bool store_load_samples(store *self, pm_pool *pool, const char *id, pm_file_list *samples) {
    sqlite3_stmt *rows =
        database_query(self,
                       "SELECT path, hash, data FROM samples JOIN runs ON run = number"
                       " LEFT JOIN blobs USING (hash) WHERE id = ? ORDER BY path",
                       "t", id);
    return database_read_files(self, pool, rows, samples);
}

stored_night_list nights_of_runs(pm_pool *pool, stored_run_list runs) {
    stored_night_list nights = {0};
    pm_interner names = {.pool = pool};
    for (uint32_t i = 0; i < runs.count; i++) {
        const stored_run *run = &runs.items[i];
        if (run->night[0] == '\0') {
            continue;
        }
        const uint32_t number = pm_interner_add(&names, run->night, strlen(run->night));
        if (number >= nights.count || nights.items == NULL) {
            PM_PUSH(pool, &nights, (stored_night){.name = run->night, .date = run->date});
        }
        stored_night *night = &nights.items[number];
        night->commit = run->commit;
        night->machine = run->machine;
        /* The summary comes last, and knows of jobs that failed or were run again. */
        night->is_finished = strcmp(run->kind, "nightly") == 0;
        night->status = night->is_finished ? run->status : PM_MAX(night->status, run->status);
        PM_PUSH(pool, &night->runs, *run);
    }
    return nights;
}

json_t *stored_run_to_json(const stored_run *self) {
    const char *const fields[][2] = {{"id", self->id},
                                     {"date", self->date},
                                     {"kind", self->kind},
                                     {"language", self->language},
                                     {"night", self->night},
                                     {"commit", self->commit},
                                     {"grammar_hash", self->grammar_hash},
                                     {"corpus_hash", self->corpus_hash},
                                     {"compiler", self->compiler},
                                     {"flags", self->flags},
                                     {"machine", self->machine},
                                     {"processor", self->processor},
                                     {"version", self->version}};
    json_t *run = json_pack("{sI si}", "seed", (json_int_t)self->seed, "status", self->status);
    for (size_t i = 0; i < PM_COUNT_OF(fields); i++) {
        json_object_set_new(run, fields[i][0], json_string(or_empty(fields[i][1])));
    }
    return run;
}
