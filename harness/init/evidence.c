#include "harness/init/evidence.h"

#include "harness/session/parsing.h"
#include "harness/system/files.h"
#include "support/interner.h"

enum {
    MOST_FILES = 30000,
    MOST_BYTES = 256 << 20,
    LONGEST_FILE = 4 << 20,
    LEAST_TOKENS = 3, /* for an accepted file to count */
    AKIN_TOKENS = 8,
    AKIN_KINDS = 5
};

struct examiner {
    pm_pool *pool;
    const survey *project;
    session run;
    const session_backend *referee;
    pm_interner paths;
    PM_VECTOR(file_evidence) known; /* by path */
    size_t bytes;
};

examiner *examiner_new(pm_pool *pool, const survey *project, const language *lang) {
    examiner *self = PM_NEW(pool, examiner);
    *self = (examiner){pool, project, .paths = {.pool = pool}};
    if (!session_open(pool, lang, DEFAULT_NO_BACKEND, &self->run)) {
        return NULL;
    }
    self->referee = session_referee(pool, &self->run);
    return self->referee != NULL ? self : NULL;
}

static file_evidence examine(pm_pool *pool, const examiner *self, const pm_source *source) {
    pm_scan *scan = scan_new(pool);
    pm_result *result = result_new(pool);
    scan->errors.limit = result->errors.limit = 1;
    scan_source(pool, self->run.scanner, source, scan);
    const pm_request request = session_request(&self->run, source, scan);
    const bool is_accepted =
        backend_parse(pool, self->referee, &request, result).verdict == PM_ACCEPTED &&
        scan->errors.count == 0;
    const pm_offset sound =
        PM_MIN(scan->errors.count > 0 ? scan->errors.items[0].offset : source->length,
               result->errors.count > 0 ? result->errors.items[0].offset : source->length);
    const pm_bitset kinds = pm_bitset_new(pool, self->run.lang->grammar->terminal_count);
    uint32_t tokens = 0;
    for (; scan->tokens.offsets[tokens] < sound; tokens++) {
        pm_bitset_add(kinds, scan->tokens.kinds[tokens]);
    }
    const uint32_t kind_count = pm_bitset_count(kinds);
    const file_verdict verdict =
        is_accepted
            ? (tokens >= LEAST_TOKENS && kind_count > 1 ? FILE_ACCEPTED : FILE_BLANK)
            : (tokens >= AKIN_TOKENS && kind_count >= AKIN_KINDS ? FILE_AKIN : FILE_FOREIGN);
    return (file_evidence){verdict, kind_count};
}

bool examiner_is_spent(const examiner *self) {
    return self->known.count >= MOST_FILES || self->bytes >= MOST_BYTES;
}

file_evidence examiner_try(examiner *self, const char *path) {
    const uint32_t index = pm_interner_find(&self->paths, path, strlen(path));
    if (index != PM_NOT_INTERNED) {
        return self->known.items[index];
    }
    file_evidence found = {FILE_UNTRIED, 0};
    if (examiner_is_spent(self)) {
        return found;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_file file;
    pm_source source;
    if (file_try_read(scratch, survey_path(scratch, self->project, path), LONGEST_FILE, &file) ==
        NULL) {
        self->bytes += file.size;
        const bool is_text = pm_source_decode(scratch, path, file.data, file.size,
                                              self->run.lang->decoding, &source) == NULL &&
                             memchr(source.text, '\0', source.length) == NULL;
        found = is_text ? examine(scratch, self, &source) : (file_evidence){FILE_FOREIGN, 0};
    }
    pm_pool_delete(scratch);
    pm_interner_add(&self->paths, path, strlen(path));
    PM_PUSH(self->pool, &self->known, found);
    return found;
}

bool examiner_is_lenient(examiner *self) {
    static const char prose[] = "Nobody would take this, which is plain English, for a program.\n"
                                "Nor does a second line, with its commas, make it one.\n";
    const pm_source source = pm_source_of("prose", prose, sizeof prose - 1);
    return examine(self->pool, self, &source).verdict == FILE_ACCEPTED;
}
