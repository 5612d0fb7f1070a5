#include "harness/parse/parse_report.h"

#include "harness/parse/ambiguities.h"
#include "harness/parse/json_stream.h"
#include "harness/parse/repair.h"
#include "harness/parse/shown_errors.h"
#include "harness/parse/trace.h"
#include "harness/parse/tree_text.h"

typedef struct finished_parse {
    const session_backend *by;
    const pm_source *source;
    parse_outcome outcome;
    bool accepted;
    shown_errors errors;
    tree_view tree;
    trace_log trace;
    ambiguity_log ambiguities;
    pm_text printed;  /* by semantic actions */
    pm_text repaired; /* its data is NULL if there is no repair */
    bool repair_is_valid;
} finished_parse;

static json_t *json_of_text_buffer(const pm_text *text) {
    return text->data != NULL ? json_of_bytes(text->data, text->length) : json_null();
}

static void add_json_line(const parse_settings *settings, finished_parse *parse, pm_text *out) {
    json_t *record = json_pack("{s:o, s:s, s:b}", "file", json_of_text(parse->source->path),
                               "backend", parse->by->name, "accepted", parse->accepted);
    shown_errors_to_json(&parse->errors, record);
    ambiguities_to_json(&parse->ambiguities, record);
    if (parse->outcome.verdict == PM_LIMIT_REACHED) {
        json_object_set_new(record, "limit_reached", json_true());
    }
    if (parse->outcome.is_beyond_syntax) {
        json_object_set_new(record, "beyond_syntax", json_true());
    }
    if (parse->outcome.crash != NULL) {
        json_object_set_new(record, "crash", json_string(parse->outcome.crash));
    }
    if (parse->by->has_actions) {
        json_object_set_new(record, "output", json_of_text_buffer(&parse->printed));
    }
    if (settings->trace) {
        json_object_set_new(record, "trace", trace_to_json(&parse->trace));
    }
    if (settings->repair) {
        json_object_set_new(record, "repaired", json_of_text_buffer(&parse->repaired));
        json_object_set_new(record, "repaired_is_valid", json_boolean(parse->repair_is_valid));
    }
    if (settings->tree) {
        json_stream_begin(out, record, "tree");
        tree_add_json(&parse->tree, out);
        json_stream_end(out);
    } else {
        add_json(out, record);
    }
    pm_text_add_char(out, '\n');
}

static void add_text(const parse_settings *settings, finished_parse *parse, pm_text *out) {
    if (settings->run->backends.count > 1) {
        pm_text_format(out, "== %s ==\n", parse->by->name);
    }
    if (settings->trace) {
        trace_add_text(&parse->trace, out);
    }
    if (parse->printed.length > 0) {
        pm_text_add_bytes(out, parse->printed.data, parse->printed.length);
        pm_text_add(out, out->data[out->length - 1] == '\n' ? "" : "\n");
    }
    shown_errors_add_text(&parse->errors, settings->colour, out);
    ambiguities_add_text(&parse->ambiguities, settings->colour, out);
    if (settings->tree) {
        tree_add_text(&parse->tree, out);
    } else if (parse->accepted && !parse->by->has_actions) {
        add_harmless(out, parse->source->path);
        pm_text_add(out, ": ok\n");
    }
}

/* In the file's own encoding and line ends, so that it can replace the file. */
static void add_repaired_file(const finished_parse *parse, parse_output *output) {
    if (!parse->repair_is_valid) {
        add_harmless(&output->messages, parse->source->path);
        pm_text_format(&output->messages, ": note: %s did not repair every error\n",
                       parse->by->name);
    }
    const pm_text *text = &parse->repaired;
    const size_t start = output->results.length;
    if (text->data != NULL &&
        !pm_source_encode(parse->source, text->data, text->length, &output->results)) {
        pm_text_truncate(&output->results, start);
        pm_text_add_bytes(&output->results, text->data, text->length);
        add_harmless(&output->messages, parse->source->path);
        pm_text_format(&output->messages,
                       ": note: the repair cannot be written as %s, so it is UTF-8\n",
                       parse->source->encoding);
    }
}

static ssize_t catch_printed(void *text, const char *bytes, size_t size) {
    pm_text_add_bytes(text, bytes, size);
    return (ssize_t)size;
}

static void restore_output(void *original) {
    fclose(stdout);
    stdout = original;
}

/* Until `scope` is deleted, what actions print goes to the text: it belongs with the rest of this
 * parse's report, and must not break its JSON. */
static void catch_output(pm_pool *scope, const session_backend *by, pm_text *printed) {
    FILE *catcher = by->has_actions
                        ? fopencookie(printed, "w", (cookie_io_functions_t){.write = catch_printed})
                        : NULL;
    if (catcher != NULL) {
        FILE *original = stdout;
        setvbuf(catcher, NULL, _IONBF, 0);
        stdout = catcher;
        pm_pool_on_delete(scope, restore_output, original);
    }
}

static void find_repair(pm_pool *pool, const session *run, const pm_scan *scan,
                        const pm_result *result, finished_parse *parse) {
    const bool recovered = parse->outcome.verdict == PM_REJECTED && parse->outcome.crash == NULL &&
                           (parse->by->backend->traits & PM_RECOVERS) != 0;
    if (parse->outcome.verdict != PM_ACCEPTED && !recovered) {
        return;
    }
    parse->repaired = pm_text_new(pool);
    repair_add_text(run, parse->source, scan, result, &parse->repaired);
    const pm_source repaired =
        pm_source_of(parse->source->path, parse->repaired.data, parse->repaired.length);
    pm_pool *muted = pm_pool_child(pool);
    pm_text ignored = pm_text_new(pool);
    catch_output(muted, parse->by, &ignored);
    parse->repair_is_valid = parse->accepted || source_is_valid(muted, run, parse->by, &repaired);
    pm_pool_delete(muted);
}

bool parse_and_report(pm_pool *pool, const parse_settings *settings, const session_backend *by,
                      const pm_source *source, const pm_scan *scan, parse_output *output) {
    pm_request request = session_request(settings->run, source, scan);
    finished_parse parse = {.by = by, .source = source, .printed = pm_text_new(pool)};
    request.build_tree = settings->tree;
    request.model = settings->model;
    if (settings->trace) {
        trace_attach(pool, &parse.trace, &request);
    }
    if ((by->backend->traits & PM_GENERAL) != 0) {
        ambiguities_attach(pool, &parse.ambiguities, source, &request);
    }
    pm_result *result = result_new(pool);
    result->errors.limit = settings->max_errors;
    pm_pool *catching = pm_pool_child(pool);
    catch_output(catching, by, &parse.printed);
    parse.outcome = backend_parse(pool, by, &request, result);
    pm_pool_delete(catching);
    parse.errors = shown_errors_of(pool, source, scan, by, result, settings->max_errors);
    if (parse.outcome.crash != NULL) {
        pm_diagnose(&parse.errors.diagnostics, PM_ERROR, (pm_place){source, 0},
                    "%s %s %s on this file",
                    by->has_actions       ? "an action under"
                    : by->command != NULL ? "the command"
                                          : "the plug-in",
                    by->name, parse.outcome.crash);
    }
    parse.accepted =
        parse.outcome.verdict == PM_ACCEPTED && parse.errors.diagnostics.list.count == 0;
    static const pm_tree no_tree = {0};
    parse.tree = (tree_view){source,
                             request.vocabulary,
                             &scan->tokens,
                             parse_has_tree(by, parse.outcome) ? &result->tree : &no_tree,
                             settings->abstract,
                             output->drain,
                             output->drain_context};
    if (settings->repair) {
        find_repair(pool, settings->run, scan, result, &parse);
    }
    if (settings->json) {
        add_json_line(settings, &parse, &output->results);
    } else if (settings->repair) {
        add_text(settings, &parse, &output->messages);
        add_repaired_file(&parse, output);
    } else {
        add_text(settings, &parse, &output->results);
    }
    return parse.accepted;
}
