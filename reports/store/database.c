#include "reports/store/database.h"

#include "reports/store/schema.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

enum {
    PAUSE_MS = 10,
    LONGEST_WAIT_MS = 10 * 60 * 1000
};

void database_fail(store *self, const char *format, ...) {
    if (self->problem != NULL) {
        return;
    }
    pm_text problem = pm_text_new(self->pool);
    pm_text_format(&problem, "%s: ", self->path);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&problem, format, values);
    va_end(values);
    self->problem = problem.data;
}

static const char NO_LOCKS[] =
    "; file locks do not work there, so name a folder on another file system with --store";

static const char *remedy_for(int code) {
    if (code == SQLITE_IOERR_LOCK || code == SQLITE_IOERR_RDLOCK || code == SQLITE_IOERR_UNLOCK ||
        code == SQLITE_IOERR_CHECKRESERVEDLOCK) {
        return NO_LOCKS;
    }
    switch (code & 0xFF) {
    case SQLITE_FULL:
    case SQLITE_IOERR:
        return "; nothing stored was harmed. Free some space outside the store, such as "
               "parsemark's cache, since `store prune` needs room too; or name another folder with "
               "--store";
    case SQLITE_BUSY:
        return "; another program has held it for ten minutes";
    case SQLITE_NOTADB:
    case SQLITE_CORRUPT:
        return "; restore it from a copy, or name another folder with --store";
    case SQLITE_READONLY:
    case SQLITE_CANTOPEN:
        return "; check its permissions, or name another folder with --store";
    default:
        return "";
    }
}

static bool check(store *self, int code) {
    if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE) {
        database_fail(self, "%s%s", sqlite3_errmsg(self->connection),
                      remedy_for(sqlite3_extended_errcode(self->connection)));
    }
    return self->problem == NULL;
}

static sqlite3_stmt *statement_for(store *self, const char *sql) {
    const uint32_t number = pm_interner_add(&self->texts, sql, strlen(sql));
    if (number == self->statements.count) {
        PM_PUSH(self->pool, &self->statements, NULL);
    }
    sqlite3_stmt **statement = &self->statements.items[number];
    if (*statement == NULL) {
        check(self, sqlite3_prepare_v2(self->connection, sql, -1, statement, NULL));
    }
    sqlite3_reset(*statement);
    return *statement;
}

static sqlite3_stmt *bind_values(store *self, const char *sql, const char *types, va_list values) {
    sqlite3_stmt *statement = self->problem == NULL ? statement_for(self, sql) : NULL;
    for (int i = 0; types[i] != '\0' && self->problem == NULL; i++) {
        if (types[i] == 't') {
            check(self,
                  sqlite3_bind_text(statement, i + 1, va_arg(values, const char *), -1, NULL));
        } else if (types[i] == 'i') {
            check(self, sqlite3_bind_int64(statement, i + 1, va_arg(values, int64_t)));
        } else if (types[i] == 'r') {
            check(self, sqlite3_bind_double(statement, i + 1, va_arg(values, double)));
        } else {
            const pm_file *file = va_arg(values, const pm_file *);
            check(self, sqlite3_bind_blob64(statement, i + 1, file->data, file->size, NULL));
        }
    }
    return self->problem == NULL ? statement : NULL;
}

sqlite3_stmt *database_query(store *self, const char *sql, const char *types, ...) {
    va_list values;
    va_start(values, types);
    sqlite3_stmt *rows = bind_values(self, sql, types, values);
    va_end(values);
    return rows;
}

bool database_next(store *self, sqlite3_stmt *rows) {
    const int code = rows != NULL && self->problem == NULL ? sqlite3_step(rows) : SQLITE_DONE;
    if (check(self, code) && code == SQLITE_ROW) {
        return true;
    }
    sqlite3_reset(rows);
    return false;
}

int64_t database_run(store *self, const char *sql, const char *types, ...) {
    va_list values;
    va_start(values, types);
    sqlite3_stmt *rows = bind_values(self, sql, types, values);
    va_end(values);
    int64_t first = 0;
    for (bool is_first = true; database_next(self, rows); is_first = false) {
        if (is_first) {
            first = sqlite3_column_int64(rows, 0);
        }
    }
    return first;
}

bool database_script(store *self, const char *sql) {
    return self->problem == NULL &&
           check(self, sqlite3_exec(self->connection, sql, NULL, NULL, NULL));
}

const char *database_text(pm_pool *pool, sqlite3_stmt *row, int column) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text != NULL && text[0] != '\0' ? pm_copy_string(pool, text, strlen(text)) : "";
}

double database_real(sqlite3_stmt *row, int column) {
    return sqlite3_column_type(row, column) == SQLITE_NULL ? NAN
                                                           : sqlite3_column_double(row, column);
}

void database_begin(store *self) {
    self->problem = NULL;
    database_script(self, "BEGIN IMMEDIATE");
}

bool database_end(store *self) {
    if (!database_script(self, "COMMIT") && !sqlite3_get_autocommit(self->connection)) {
        sqlite3_exec(self->connection, "ROLLBACK", NULL, NULL, NULL);
    }
    return self->problem == NULL;
}

static void disconnect(void *object) {
    sqlite3 *connection = object;
    for (sqlite3_stmt *open = NULL; (open = sqlite3_next_stmt(connection, NULL)) != NULL;) {
        sqlite3_finalize(open);
    }
    sqlite3_close(connection);
}

/* SQLite takes a lack of locks for another program's lock; only errno tells them apart. */
static int wait_for_lock(void *context, int tries) {
    if (errno == ENOLCK) {
        database_fail(context, "it cannot be locked%s", NO_LOCKS);
        return 0;
    }
    sqlite3_sleep(PAUSE_MS);
    return tries < LONGEST_WAIT_MS / PAUSE_MS;
}

static bool connect_to(store *self, const char *name, int flags) {
    const int code = sqlite3_open_v2(name, &self->connection, flags, NULL);
    if (self->connection == NULL) {
        pm_pool_exhausted(self->pool);
    }
    pm_pool_on_delete(self->pool, disconnect, self->connection);
    sqlite3_busy_handler(self->connection, wait_for_lock, self);
    self->texts = (pm_interner){.pool = self->pool};
    self->statements.count = 0;
    return check(self, code);
}

/* A reader upgrades a private copy, which SQLite deletes when it is closed. */
static void switch_to_copy(store *self) {
    sqlite3 *original = self->connection;
    if (!connect_to(self, "", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE) || original == NULL) {
        return;
    }
    sqlite3_backup *copying = sqlite3_backup_init(self->connection, "main", original, "main");
    sqlite3_backup_step(copying, -1);
    check(self, copying != NULL ? sqlite3_backup_finish(copying) : SQLITE_ERROR);
}

store *store_open_with(pm_pool *pool, const char *folder, store_access wanted, schema layout,
                       const char **problem) {
    store *self = PM_NEW(pool, store);
    *self = (store){.pool = pool, .path = pm_format(pool, "%s/" STORE_FILE_NAME, folder)};
    /* Some builds of SQLite take a name that starts with `file:` for a URI. */
    const char *name = folder[0] == '/' ? self->path : pm_format(pool, "./%s", self->path);
    const bool is_missing = access(name, F_OK) != 0 && errno == ENOENT;
    uint32_t version = 0;
    /* Even a reader may have to roll back what a killed writer left. */
    if ((wanted == STORE_WRITE || !is_missing) &&
        connect_to(self, name,
                   SQLITE_OPEN_READWRITE | (wanted == STORE_WRITE ? SQLITE_OPEN_CREATE : 0))) {
        version = schema_version_of(self, layout);
    }
    if (self->problem == NULL && version < layout.version) {
        if (wanted == STORE_READ) {
            switch_to_copy(self);
        }
        if (self->problem == NULL) {
            schema_upgrade(self, layout);
        }
    }
    if (wanted == STORE_READ) {
        database_script(self, "PRAGMA query_only = ON");
    }
    *problem = self->problem;
    return self->problem == NULL ? self : NULL;
}

store *store_open(pm_pool *pool, const char *folder, store_access access, const char **problem) {
    return store_open_with(pool, folder, access, current_schema, problem);
}

const char *store_problem(const store *self) {
    return self->problem;
}
