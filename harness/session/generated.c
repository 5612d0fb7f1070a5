#include "harness/session/generated.h"

#include "harness/session/parsing.h"
#include "harness/system/output.h"

enum {
    MOST_EXAMPLE_BYTES = 1 << 20,
    /* Examples only lend their style, which is not worth the usual budget of a search. */
    STEPS_PER_EXAMPLE = 100000,
    STEPS_PER_EXAMPLE_TOKEN = 200
};

/* Imported files are left out, so that a seed means the same programs whatever the store holds. */
static bool read_examples(pm_pool *pool, const session *run, const session_backend *referee,
                          author_examples *examples) {
    source_list sources = {0};
    if (!inputs_beside_grammar(pool, run->lang, "valid", &sources)) {
        return false;
    }
    size_t room = MOST_EXAMPLE_BYTES;
    uint32_t too_hard = 0;
    for (uint32_t i = 0; i < sources.count; i++) {
        if (sources.items[i].length > room) {
            continue;
        }
        room -= sources.items[i].length;
        pm_scan *scan = scan_new(pool);
        pm_result *result = result_new(pool);
        scan_source(pool, run->scanner, &sources.items[i], scan);
        pm_request request = session_request(run, &sources.items[i], scan);
        request.build_tree = true;
        request.max_steps =
            STEPS_PER_EXAMPLE + (uint64_t)STEPS_PER_EXAMPLE_TOKEN * scan->tokens.count;
        const pm_verdict verdict = scan->errors.count == 0
                                       ? backend_parse(pool, referee, &request, result).verdict
                                       : PM_REJECTED;
        too_hard += verdict == PM_LIMIT_REACHED;
        if (verdict == PM_ACCEPTED) {
            PM_PUSH(pool, examples,
                    (author_example){sources.items[i].text, &scan->tokens, &result->tree});
        }
    }
    if (too_hard > 0) {
        say_note(
            "generated programs do not imitate %u of the examples, on which %s reaches a limit",
            too_hard, referee->name);
    }
    return true;
}

author *generated_author(pm_pool *pool, const session *run, uint64_t seed) {
    const session_backend *referee = session_referee(pool, run);
    author_examples examples = {0};
    if (referee == NULL || !read_examples(pool, run, referee, &examples)) {
        return NULL;
    }
    /* Yacc grammars write lists as right recursion, and only table machines run them. */
    const author_setup setup = {.grammar = run->lang->grammar,
                                .scanner = run->scanner,
                                .referee = referee->backend,
                                .examples = examples,
                                .seed = seed,
                                .max_depth = PM_MIN(run->max_depth, PM_DEFAULT_MAX_DEPTH),
                                .lists_ignore_depth =
                                    run->lang->grammar->notation == PM_NOTATION_YACC,
                                .scans_are_dear = run->lang->host != NULL};
    return author_new(pool, &setup);
}

const pm_text *generated_program(author *by, const language *lang, size_t bytes) {
    const pm_text *program = author_write(by, bytes);
    if (program == NULL) {
        say_error("cannot generate a program of %s: %s", lang->argument, author_problem(by));
    }
    return program;
}

const char *generated_name(pm_pool *pool, const language *lang, uint32_t number) {
    const pm_string_list extensions = lang->grammar->extensions;
    return pm_format(pool, "generated-%04u%s", number,
                     extensions.count > 0 ? extensions.items[0] : ".txt");
}

bool inputs_generate(pm_pool *pool, const session *run, uint64_t seed, uint32_t count,
                     size_t bytes_each, source_list *sources) {
    pm_pool *scratch = pm_pool_child(pool);
    author *by = generated_author(scratch, run, seed);
    bool is_done = by != NULL;
    for (uint32_t i = 0; is_done && i < count; i++) {
        const pm_text *program = generated_program(by, run->lang, bytes_each);
        is_done = program != NULL;
        if (is_done) {
            PM_PUSH(pool, sources,
                    pm_source_of(generated_name(pool, run->lang, sources->count + 1),
                                 pm_copy_string(pool, program->data, program->length),
                                 program->length));
        }
    }
    pm_pool_delete(scratch);
    return is_done;
}

bool inputs_by_default(pm_pool *pool, const session *run, source_list *sources) {
    enum {
        SEED = 1,
        PROGRAMS = 3,
        BYTES_EACH = 1024
    };
    if (!inputs_of_corpus(pool, run->lang, "valid", sources)) {
        return false;
    }
    say_note("no PATH was given, so %s; \"-\" is standard input",
             sources->count > 0 ? "the language's corpus serves" : "generated programs serve");
    return sources->count > 0 || inputs_generate(pool, run, SEED, PROGRAMS, BYTES_EACH, sources);
}
