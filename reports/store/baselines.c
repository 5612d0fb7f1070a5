#include "reports/store/baselines.h"

#include "reports/store/database.h"

/* The baselines that one saved under the name ?1 from the run ?2 would replace. */
#define RIVALS                                                                                     \
    "SELECT baselines.number FROM baselines JOIN runs old ON run = old.number, runs new"           \
    " WHERE name = ?1 AND new.number = ?2 AND old.kind = new.kind"                                 \
    " AND old.language = new.language AND old.machine = new.machine"

static void drop_unused_files(store *self) {
    database_script(
        self, "DELETE FROM baseline_files WHERE baseline NOT IN (SELECT number FROM baselines);"
              "DELETE FROM blobs WHERE hash NOT IN (SELECT hash FROM baseline_files UNION SELECT "
              "hash FROM samples)");
}

void database_set_baseline(store *self, const char *name, row_id number, pm_file_list files) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const row_id replaced = database_run(self, RIVALS, "ti", name, number);
    const row_id baseline = database_run(
        self, "INSERT INTO baselines VALUES (NULL, ?, ?) RETURNING number", "ti", name, number);
    for (uint32_t i = 0; i < files.count; i++) {
        database_run(self, "INSERT INTO baseline_files VALUES (?, ?, ?, ?)", "iitt", baseline,
                     (int64_t)i, files.items[i].path,
                     database_add_blob(self, scratch, &files.items[i]));
    }
    if (replaced != 0) {
        database_run(self, "DELETE FROM baselines WHERE number = ?", "i", replaced);
        drop_unused_files(self);
    }
    pm_pool_delete(scratch);
}

bool store_list_baselines(store *self, pm_pool *pool, stored_baseline_list *baselines) {
    sqlite3_stmt *rows = database_query(
        self,
        "SELECT " RUN_COLUMNS ", name, (SELECT total(length(data)) FROM baseline_files JOIN blobs"
        " USING (hash) WHERE baseline = baselines.number)"
        " FROM baselines JOIN runs ON run = runs.number ORDER BY date, id, name",
        "");
    while (database_next(self, rows)) {
        PM_PUSH(pool, baselines,
                (stored_baseline){database_text(pool, rows, RUN_COLUMN_COUNT),
                                  database_read_run(pool, rows),
                                  (uint64_t)sqlite3_column_int64(rows, RUN_COLUMN_COUNT + 1)});
    }
    return self->problem == NULL;
}

const stored_baseline *baselines_find(stored_baseline_list all, const char *name,
                                      const stored_run *like) {
    const stored_baseline *found = NULL;
    for (uint32_t i = 0; i < all.count; i++) {
        const stored_baseline *each = &all.items[i];
        if (strcmp(each->name, name) == 0 && strcmp(each->run.kind, like->kind) == 0 &&
            strcmp(each->run.language, like->language) == 0 &&
            (found == NULL || strcmp(found->run.machine, like->machine) != 0)) {
            found = each;
        }
    }
    return found;
}

bool store_load_baseline(store *self, pm_pool *pool, const stored_baseline *baseline,
                         pm_file_list *files) {
    sqlite3_stmt *rows = database_query(
        self,
        "SELECT path, hash, data FROM baselines JOIN runs ON run = runs.number"
        " JOIN baseline_files ON baseline = baselines.number LEFT JOIN blobs USING (hash)"
        " WHERE name = ? AND id = ? ORDER BY position",
        "tt", baseline->name, baseline->run.id);
    const uint32_t before = files->count;
    if (database_read_files(self, pool, rows, files) && files->count == before) {
        database_fail(self, "the baseline %s was replaced or pruned just now", baseline->name);
    }
    return self->problem == NULL;
}

bool store_copy_baseline(store *self, const stored_baseline *baseline, const char *name) {
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_file_list files = {0};
    database_begin(self);
    store_load_baseline(self, scratch, baseline, &files);
    database_set_baseline(self, name, database_find_run(self, &baseline->run), files);
    pm_pool_delete(scratch);
    return database_end(self);
}

bool store_drop_baselines(store *self, stored_baseline_list baselines) {
    database_begin(self);
    for (uint32_t i = 0; i < baselines.count; i++) {
        const char *name = baselines.items[i].name;
        const row_id run = database_find_run(self, &baselines.items[i].run);
        database_run(self, "DELETE FROM baselines WHERE name = ? AND run = ?", "ti", name, run);
        /* Or the next merge would bring it back. */
        database_run(self, "INSERT OR IGNORE INTO dropped_baselines VALUES (?, ?)", "ti", name,
                     run);
    }
    drop_unused_files(self);
    return database_end(self);
}

bool database_wants_baseline(store *self, const char *name, row_id number) {
    return database_run(
               self,
               "SELECT (SELECT count(*) FROM dropped_baselines WHERE name = ?1 AND run = ?2)"
               " + (SELECT count(*) FROM (" RIVALS
               " AND (old.date, old.id) >= (new.date, new.id)))",
               "ti", name, number) == 0;
}
