#include "harness/fuzz/fuzz.h"

#include "harness/system/files.h"
#include "harness/system/process.h"

enum {
    /* Within reach of short inputs, and of the usual stack with ASan's large frames. */
    FUZZED_MAX_DEPTH = 1000
};

static bool is_among(const char *name, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static const char *repeating_command(pm_pool *pool, const session *run, const arguments *given) {
    static const char *const with_paths[] = {"plugin", "lexer", "source"};
    static const char *const with_words[] = {"scanner", "encoding",  "max-depth",  "error-distance",
                                             "timeout", "sanitizer", "step-factor"};
    pm_text text = pm_text_new(pool);
    const char *grammar = run == NULL              ? FUZZ_READERS
                          : run->lang->is_built_in ? run->lang->argument
                                                   : path_resolved(pool, run->lang->argument);
    pm_text_format(&text, "%s fuzz %s", shell_quote(pool, path_resolved(pool, "/proc/self/exe")),
                   shell_quote(pool, grammar));
    for (uint32_t i = 0; i < given->options.count; i++) {
        const given_option *option = &given->options.items[i];
        const char *name = option->spec->name;
        if (is_among(name, with_paths, PM_COUNT_OF(with_paths))) {
            pm_text_format(&text, " --%s %s", name,
                           shell_quote(pool, path_resolved(pool, option->text)));
        } else if (option->spec->letter == 'b' ||
                   is_among(name, with_words, PM_COUNT_OF(with_words))) {
            pm_text_format(&text, " --%s %s", name, shell_quote(pool, option->text));
        } else if (strcmp(name, "trace") == 0 || strcmp(name, "peers") == 0) {
            pm_text_format(&text, " --%s", name);
        }
    }
    return text.data;
}

fuzz_settings fuzz_settings_for(pm_pool *pool, const session *run, const arguments *given) {
    return (fuzz_settings){.seconds = 60,
                           .max_length = run != NULL ? 4096 : 512,
                           /* A grammar of a few lines can take its analysis to the limits. */
                           .input_timeout = run != NULL ? 5 : 60,
                           .jobs = option_jobs(given),
                           .step_factor = 1,
                           .has_seeds = true,
                           .is_part = true,
                           .max_depth =
                               (uint32_t)option_integer(given, "max-depth", FUZZED_MAX_DEPTH),
                           .seed = option_seed(given),
                           .store = option_store(given),
                           .command = repeating_command(pool, run, given)};
}
