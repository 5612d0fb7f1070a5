#include "harness/compare/messages.h"

#include "harness/parse/shown_errors.h"
#include "harness/recovery/training.h"
#include "reports/record/record.h"

enum {
    MOST_FILES = 100,
    MOST_BYTES = 16 << 20, /* of all those files, and of each */
    MOST_MESSAGES = 10,    /* of one back end on one file */
    MOST_EXCERPTS = 5
};

/* The first place in each of the first lines that any message points into. */
static json_t *excerpts_of(pm_pool *pool, pm_diagnostics *all) {
    pm_diagnostics_sort(all);
    json_t *excerpts = json_array();
    uint32_t shown_line = 0;
    for (uint32_t i = 0; i < all->list.count && json_array_size(excerpts) < MOST_EXCERPTS; i++) {
        const pm_diagnostic *error = &all->list.items[i];
        if (error->position.line != shown_line) {
            shown_line = error->position.line;
            pm_text text = pm_text_new(pool);
            pm_source_add_excerpt(error->place.source, error->place.offset, &text);
            json_array_append_new(excerpts, json_pack("{sI so}", "line", (json_int_t)shown_line,
                                                      "text", json_of_text(text.data)));
        }
    }
    return excerpts;
}

static json_t *messages_of_file(pm_pool *pool, const session *run, const pm_token_model *model,
                                const pm_source *source) {
    pm_scan *scan = scan_new(pool);
    pm_result *result = result_new(pool);
    scan->errors.limit = result->errors.limit = MOST_MESSAGES;
    scan_source(pool, run->scanner, source, scan);
    pm_request request = session_request(run, source, scan);
    request.model = model;
    pm_diagnostics all = {.pool = pool};
    json_t *results = json_in_pool(pool, json_array());
    for (uint32_t i = 0; i < run->backends.count; i++) {
        const session_backend *who = &run->backends.items[i];
        const parse_outcome outcome = backend_parse(pool, who, &request, result);
        shown_errors errors = shown_errors_of(pool, source, scan, who, result, MOST_MESSAGES);
        const bool is_accepted =
            outcome.verdict == PM_ACCEPTED && errors.diagnostics.list.count == 0;
        json_t *row = json_pack("{so sb ss?}", "backend", json_of_text(who->name), "accepted",
                                is_accepted, "crash", outcome.crash);
        json_array_append_new(results, row);
        shown_errors_to_json(&errors, row);
        PM_APPEND(pool, &all.list, errors.diagnostics.list);
    }
    return json_pack("{so so sO}", "file", json_of_text(source->path), "excerpts",
                     excerpts_of(pool, &all), "results", results);
}

json_t *messages_side_by_side(pm_pool *pool, const session *run, source_list invalid) {
    const pm_token_model *model = NULL;
    if (invalid.count > 0 && !training_for_session(pool, run, (pm_string_list){0}, &model)) {
        return NULL;
    }
    json_t *files = json_in_pool(pool, json_array());
    size_t bytes = 0;
    for (uint32_t i = 0;
         i < invalid.count && json_array_size(files) < MOST_FILES && bytes < MOST_BYTES; i++) {
        if (invalid.items[i].length > MOST_BYTES) {
            continue;
        }
        pm_pool *scratch = pm_pool_child(pool);
        json_array_append_new(files, messages_of_file(scratch, run, model, &invalid.items[i]));
        pm_pool_delete(scratch);
        bytes += invalid.items[i].length;
    }
    return files;
}
