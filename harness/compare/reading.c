#include "harness/compare/reading.h"

#include "harness/compare/beginning.h"
#include "harness/session/parsing.h"
#include "harness/system/output.h"

enum {
    LONG_FILE = 32 << 20,
    PROBED_BYTES = 1 << 18,
    PROBES = 8
};

static bool tokens_would_not_fit(pm_pool *pool, const session *run, const pm_source *whole) {
    /* A token takes ten bytes, so with the text this comes to five and a half times the file. */
    static const double MOST_TOKENS_PER_BYTE = 0.45;
    double tokens = 0;
    for (size_t i = 0; i < PROBES && whole->length >= LONG_FILE; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        const char *from = whole->text + whole->length / PROBES * i;
        const char *line = i > 0 ? memchr(from, '\n', PROBED_BYTES) : NULL;
        const pm_source part = pm_source_of(
            whole->path, pm_copy_string(scratch, line != NULL ? line : from, PROBED_BYTES),
            PROBED_BYTES);
        pm_scan *scan = scan_new(scratch);
        scan->errors.limit = 1;
        scan_source(scratch, run->scanner, &part, scan);
        tokens += scan->tokens.count;
        pm_pool_delete(scratch);
    }
    return tokens > MOST_TOKENS_PER_BYTE * PROBES * PROBED_BYTES;
}

bool compare_read_sources(pm_pool *pool, const session *run, pm_string_list paths,
                          const bench_settings *limits, sorted_sources *sources) {
    if (paths.count == 0) {
        return sources_read_sorted(pool, run, paths, sources);
    }
    source_list all = {0};
    if (!inputs_read(pool, run->lang, paths, &all)) {
        return false;
    }
    session nobody = *run; /* whose referee is one that repairs, if any does */
    nobody.backends = (backend_list){0};
    const session_backend *referee = NULL;
    pm_string_list cut = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        const pm_source whole = all.items[i];
        if (whole.length <= limits->most_bytes || !tokens_would_not_fit(pool, run, &whole)) {
            continue;
        }
        if (referee == NULL) {
            referee = session_referee(pool, &nobody);
        }
        if (referee != NULL &&
            beginning_of(pool, run, referee, &whole, limits->generated_bytes, &all.items[i])) {
            PM_PUSH(pool, &cut, whole.path);
        }
    }
    if (!sources_sort(pool, run, all, false, sources)) {
        return false;
    }
    if (cut.count > 0) {
        json_object_set_new(sources->validity, "judged_by_beginning", json_of_strings(cut));
    }
    return true;
}
