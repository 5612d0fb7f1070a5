#include "harness/cli/commands.h"
#include "harness/parse/shown_errors.h"
#include "harness/parse/tree_text.h"
#include "harness/session/inputs.h"
#include "harness/system/files.h"
#include "harness/system/process.h"
#include "harness/system/progress.h"
#include "lr/explain/draw.h"
#include "scanner/draw.h"

enum {
    LAYOUT_SECONDS = 30
};

/* Each adds DOT, and returns an exit status; for EXIT_COULD_NOT_RUN it has printed why. */
typedef exit_status drawer(pm_pool *pool, const language *lang, const arguments *given,
                           pm_text *dot);

static exit_status draw_scanner(pm_pool *pool, const language *lang, const arguments *given,
                                pm_text *dot) {
    (void)pool;
    (void)given;
    pm_scanner_add_dot(lang->generator, dot);
    return EXIT_ALL_WELL;
}

static exit_status draw_automaton(pm_pool *pool, const language *lang, const arguments *given,
                                  pm_text *dot) {
    (void)pool;
    const char *problem = pm_lr_draw(lang->generator, option_text(given, "automaton", NULL), dot);
    if (problem != NULL) {
        say_error("%s", problem);
    }
    return problem == NULL ? EXIT_ALL_WELL : EXIT_COULD_NOT_RUN;
}

static exit_status draw_tree(pm_pool *pool, const language *lang, const arguments *given,
                             pm_text *dot) {
    if (given->operands.count < 2) {
        say_error("a tree needs a file to parse: parsemark grammar draw LANG PATH");
        return EXIT_COULD_NOT_RUN;
    }
    session run;
    pm_source source;
    if (!input_read(pool, lang, given->operands.items[1], &source) ||
        !session_open(pool, lang, DEFAULT_ONE_BACKEND, &run)) {
        return EXIT_COULD_NOT_RUN;
    }
    const session_backend *by = &run.backends.items[0];
    pm_scan *scan = scan_new(pool);
    pm_result *result = result_new(pool);
    scan->errors.limit = result->errors.limit = DEFAULT_MAX_ERRORS;
    scan_source(pool, run.scanner, &source, scan);
    pm_request request = session_request(&run, &source, scan);
    request.build_tree = true;
    const parse_outcome outcome = backend_parse(pool, by, &request, result);
    shown_errors errors = shown_errors_of(pool, &source, scan, by, result, DEFAULT_MAX_ERRORS);
    print_diagnostics(stderr, &errors.diagnostics);
    if (!parse_has_tree(by, outcome)) {
        say_error("%s leaves no tree for this file; choose a back end that recovers", by->name);
        return EXIT_COULD_NOT_RUN;
    }
    tree_add_dot(&(tree_view){&source, request.vocabulary, &scan->tokens, &result->tree,
                              .is_abstract = option_given(given, "abstract")},
                 dot);
    return errors.diagnostics.list.count == 0 ? EXIT_ALL_WELL : EXIT_FOUND_SOMETHING;
}

static const struct {
    const char *name;
    drawer *draw;
} drawings[] = {{"scanner", draw_scanner}, {"automaton", draw_automaton}, {"tree", draw_tree}};

/* Returns NULL, or why there is no picture. */
static const char *lay_out(pm_pool *pool, const char *dot_path, const char *svg_path) {
    if (process_find(pool, "dot") == NULL) {
        return "SVG needs Graphviz (Debian: `apt install graphviz`)";
    }
    process_spec spec = {.timeout_seconds = LAYOUT_SECONDS};
    toolchain_add_words(pool, &spec.words, "dot -Tsvg");
    PM_PUSH(pool, &spec.words, path_resolved(pool, dot_path));
    PM_PUSH(pool, &spec.words, pm_format(pool, "-o%s", svg_path));
    process_result result;
    progress_begin("laying out %s", path_name(dot_path));
    const bool is_drawn = process_run(pool, &spec, &result) && result.exit_code == 0;
    progress_end();
    if (is_drawn) {
        return NULL;
    }
    remove(svg_path);
    return result.timed_out
               ? pm_format(pool, "Graphviz needs over %d seconds for %s; try its `sfdp` on the DOT",
                           LAYOUT_SECONDS, path_name(dot_path))
               : pm_format(pool, "Graphviz failed: %.500s", result.output.data);
}

static bool save(pm_pool *pool, const char *folder, const char *name, const pm_text *dot,
                 pm_string_list *paths) {
    const char *dot_path = path_join(pool, folder, pm_format(pool, "%s.dot", name));
    const char *svg_path = path_join(pool, folder, pm_format(pool, "%s.svg", name));
    if (!file_write(pool, dot_path, dot->data, dot->length)) {
        return false;
    }
    PM_PUSH(pool, paths, dot_path);
    const char *problem = lay_out(pool, dot_path, svg_path);
    if (problem != NULL) {
        say_note("%s", problem);
    } else {
        PM_PUSH(pool, paths, svg_path);
    }
    return true;
}

static bool print_drawing(pm_pool *pool, const arguments *given, const char *name,
                          const pm_text *dot) {
    pm_file shown = {name, dot->data, dot->length};
    if (option_given(given, "svg")) {
        const char *folder = folder_temporary(pool);
        pm_string_list paths = {0};
        if (folder == NULL || !save(pool, folder, name, dot, &paths) || paths.count < 2 ||
            !file_read(pool, paths.items[1], PTRDIFF_MAX / 2, &shown)) {
            return false;
        }
    }
    if (option_given(given, "json")) {
        print_json(json_pack("{s:s, s:o}", "drawing", name,
                             option_given(given, "svg") ? "svg" : "dot",
                             json_of_bytes(shown.data, shown.size)));
    } else {
        fwrite(shown.data, 1, shown.size, stdout);
    }
    return true;
}

static exit_status run_draw(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    if (lang == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    const char *folder = option_text(given, "out", NULL);
    const bool has_input = given->operands.count > 1;
    const char *wanted = option_text(given, "what",
                                     folder != NULL ? NULL
                                     : has_input    ? "tree"
                                                    : "automaton");
    pm_string_list paths = {0};
    exit_status status = EXIT_ALL_WELL;
    bool is_known = false;
    for (size_t i = 0; i < PM_COUNT_OF(drawings); i++) {
        const char *name = drawings[i].name;
        if (wanted != NULL ? strcmp(wanted, name) != 0
                           : drawings[i].draw == draw_tree && !has_input) {
            continue;
        }
        is_known = true;
        pm_text dot = pm_text_new(pool);
        status = drawings[i].draw(pool, lang, given, &dot);
        if (status == EXIT_COULD_NOT_RUN ||
            !(folder != NULL ? save(pool, folder, name, &dot, &paths)
                             : print_drawing(pool, given, name, &dot))) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    if (!is_known) {
        say_error("--what takes scanner, automaton or tree, not \"%s\"", wanted);
        return EXIT_COULD_NOT_RUN;
    }
    if (folder != NULL && option_given(given, "json")) {
        print_json(json_pack("{s:o}", "files", json_of_strings(paths)));
        return status;
    }
    for (uint32_t i = 0; i < paths.count; i++) {
        puts(paths.items[i]);
    }
    return status;
}

static const option_spec options[] = {
    {"what", 0, OPTION_TEXT, "NAME",
     "scanner, automaton or tree (default: tree with a PATH, else automaton; with --out, all)", 0,
     0},
    {"automaton", 0, OPTION_TEXT, "NAME", "lr0, slr1, lalr1 (default) or lr1", 0, 0},
    {"abstract", 0, OPTION_FLAG, NULL, "draw the tree without punctuation and single-child chains",
     0, 0},
    {"backend", 'b', OPTION_TEXT, "NAME", "the back end that builds the tree", 0, 0},
    {"svg", 0, OPTION_FLAG, NULL, "print SVG instead of DOT; needs Graphviz", 0, 0},
    {"out", 'o', OPTION_TEXT, "DIR",
     "write DOT files there, and SVG too where Graphviz is installed", 0, 0},
    {0}};

const command command_grammar_draw = {
    .name = "grammar draw",
    .operands = "LANG [PATH]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "draw the scanner's DFA, the LR automaton or a parse tree",
    .example = "parsemark grammar draw json --what scanner --svg > scanner.svg\n"
               "parsemark grammar draw json config.json --out drawings",
    .setting_groups = SETTINGS_LANGUAGE,
    .options = options,
    .run = run_draw,
};
