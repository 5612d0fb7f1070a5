/* SQLite, for the files of this folder. A failure is sticky: the first is kept as the store's
 * problem, and every later statement does nothing, until the transaction ends. */
#ifndef REPORTS_STORE_DATABASE_H
#define REPORTS_STORE_DATABASE_H

#include "reports/store/store.h"
#include "support/interner.h"

#include <sqlite3.h>

typedef int64_t row_id; /* never 0 */

struct store {
    pm_pool *pool;
    sqlite3 *connection;
    const char *path;
    const char *problem;
    pm_interner texts; /* of the statements */
    PM_VECTOR(sqlite3_stmt *) statements;
};

/* `types` has a letter for each value: `t` a text or NULL, `i` an int64_t, `r` a double, which is
 * NULL if it is NAN, and `b` the bytes of a pm_file *. The values must outlive the rows. */
sqlite3_stmt *database_query(store *self, const char *sql, const char *types, ...);
/* Call it until it is false, which lets go of the file's lock. */
bool database_next(store *self, sqlite3_stmt *rows);
/* Runs the statement to its end; returns the first column of its first row, or 0. */
int64_t database_run(store *self, const char *sql, const char *types, ...);
/* Several statements without values. */
bool database_script(store *self, const char *sql);

const char *database_text(pm_pool *pool, sqlite3_stmt *row, int column);
double database_real(sqlite3_stmt *row, int column);

PM_PRINTF(2) void database_fail(store *self, const char *format, ...);

/* Waits for other writers. The end commits, or after a failure rolls back and is false. */
void database_begin(store *self);
bool database_end(store *self);

/* The columns of `runs` that database_read_run expects, from the first on. */
#define RUN_COLUMNS                                                                                \
    "id, date, runs.kind, runs.language, night, commit_id, grammar_hash, corpus_hash, compiler, "  \
    "flags, runs.machine, processor, version, seed, status"

enum {
    RUN_COLUMN_COUNT = 15
};

stored_run database_read_run(pm_pool *pool, sqlite3_stmt *row);

/* These belong within a transaction. */
row_id database_find_run(store *self, const stored_run *run); /* 0 if it is not there */
row_id database_add_run(store *self, const stored_run *run, const run_contents *contents);
void database_add_points(store *self, row_id number, const stored_run *run, const json_t *record);
void database_set_baseline(store *self, const char *name, row_id number, pm_file_list files);
/* False if it was dropped here, or one at least as new has its place. */
bool database_wants_baseline(store *self, const char *name, row_id number);
/* Keeps the bytes once, however many files have them, and returns their hash. */
const char *database_add_blob(store *self, pm_pool *pool, const pm_file *file);

/* Reads rows of a path, a hash and bytes. */
bool database_read_files(store *self, pm_pool *pool, sqlite3_stmt *rows, pm_file_list *files);

#endif
