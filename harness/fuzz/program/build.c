/* All targets share one program, so each parser is compiled once and there is one link. A plug-in
 * becomes a library of its own, where its names cannot clash with another's. */
#include "harness/fuzz/program/build.h"

#include "harness/build/user_code.h"
#include "harness/fuzz/target/protocol.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

#define GUIDED "-O1 -g1 -fno-omit-frame-pointer -fsanitize=fuzzer-no-link "
/* The driver counts steps in this callback. */
#define COUNTED "-fsanitize-coverage=trace-pc "
#define WRAPPED "-Wl,--wrap=__sanitizer_cov_trace_pc "
/* A plug-in finds the sanitizers in the program, and may be C++. */
#define LINKED "-fsanitize=fuzzer -fsanitize-link-c++-runtime -rdynamic "

typedef struct instrumentation {
    const char *flags;
    const char *driver_flags; /* without -g, so that a stack trace tells it from its subjects */
    bool counts_steps;
} instrumentation;

static const instrumentation instrumentations[] = {
    [FUZZ_ADDRESS] = {GUIDED "-fsanitize=address,undefined -fno-sanitize-recover=all", "", true},
    [FUZZ_MEMORY] = {GUIDED "-fsanitize=memory -fsanitize-memory-track-origins",
                     "-fsanitize=memory -fsanitize-memory-track-origins", true},
    [FUZZ_COVERAGE] = {"-O0 -fprofile-instr-generate -fcoverage-mapping", "", false}};

/* Asked what it would run, clang names each runtime library in quotes, installed or not. */
static bool has_runtime(pm_pool *pool, const char *clang, const instrumentation *how) {
    process_spec spec = {.timeout_seconds = 60};
    PM_PUSH(pool, &spec.words, clang);
    toolchain_add_words(pool, &spec.words, how->flags);
    toolchain_add_words(pool, &spec.words, "-### -fsanitize=fuzzer -x c /dev/null");
    process_result result;
    if (!process_run(pool, &spec, &result) || result.exit_code != 0 ||
        strstr(result.output.data, "libclang_rt.fuzzer") == NULL) {
        return false;
    }
    for (const char *word = result.output.data; *word != '\0'; word += strspn(word, "\"")) {
        const char *path = pm_copy_string(pool, word, strcspn(word, "\""));
        if (strstr(path, "libclang_rt.") != NULL && pm_ends_with(path, ".a") &&
            !path_exists(path)) {
            return false;
        }
        word += strlen(path);
    }
    return true;
}

static const char *find_clang(pm_pool *pool, const instrumentation *how) {
    const char *chosen = getenv("PARSEMARK_CLANG");
    const char *name = chosen != NULL && *chosen != '\0' ? chosen : "clang";
    const char *clang = process_find(pool, name);
    if (clang == NULL) {
        say_error("fuzzing needs clang, and `%s` was not found; install it (Debian: apt install "
                  "clang libclang-rt-dev llvm) or name it in PARSEMARK_CLANG",
                  name);
    } else if (!has_runtime(pool, clang, how)) {
        say_error("%s lacks libFuzzer or the sanitizers; install them (Debian: apt install "
                  "libclang-rt-dev) or name another clang in PARSEMARK_CLANG",
                  clang);
        clang = NULL;
    }
    return clang;
}

const char *llvm_tool(pm_pool *pool, const char *compiler, const char *name) {
    const char *beside = path_join(pool, path_folder(pool, path_resolved(pool, compiler)), name);
    return process_find(pool, path_exists(beside) ? beside : name);
}

static toolchain toolchain_of(pm_pool *pool, const char *clang, const char *flags,
                              const char *link_flags) {
    toolchain tools = {.compiler = clang};
    toolchain_add_words(pool, &tools.flags, flags);
    toolchain_add_words(pool, &tools.link_flags, link_flags);
    return tools;
}

/* As one object, which every language and every planted fault shares. */
static const char *build_driver(pm_pool *pool, const fuzzer *self, const char *clang,
                                const instrumentation *how, uint32_t jobs) {
    const toolchain tools = toolchain_of(
        pool, clang, pm_format(pool, "-O1 -fno-omit-frame-pointer %s", how->driver_flags),
        "-r -nostdlib -fno-sanitize=all");
    build_job job = {.label = "the fuzzer's driver", .files = self->driver_files};
    return toolchain_build(pool, &tools, &job, 1, jobs) ? job.output : NULL;
}

bool subject_came_compiled(const fuzz_subject *self) {
    return self->plugin_path != NULL && !is_source_name(self->plugin_path);
}

/* What a plugin_coverage needs is hidden in the plug-in's library. */
static const char coverage_source[] =
    "#define HIDDEN __attribute__((weak, visibility(\"hidden\")))\n"
    "HIDDEN extern char __start___sancov_cntrs[], __stop___sancov_cntrs[];\n"
    "HIDDEN int __llvm_profile_write_file(void);\n"
    "__attribute__((visibility(\"default\"))) void *" COVERAGE_SYMBOL "[] = {\n"
    "    __start___sancov_cntrs, __stop___sancov_cntrs, (void *)__llvm_profile_write_file};\n";

static const char *build_plugin(pm_pool *pool, const run_settings *settings,
                                const session_backend *plugin, const char *clang,
                                const instrumentation *how) {
    const char *path = plugin->plugin_path;
    const char *chosen = getenv("PARSEMARK_CFLAGS");
    build_job job = {.label = pm_format(pool, "%s for fuzzing", plugin->name),
                     .files = plugin->command_files};
    const char *flags = pm_format(pool, "-O1 %s", how->driver_flags);
    if (plugin->command == NULL) {
        flags = pm_format(pool, "%s %s %s", chosen != NULL ? chosen : "", how->flags,
                          how->counts_steps ? COUNTED : "");
        PM_PUSH(pool, &job.user_sources, (user_source){.path = path});
    }
    if (plugin->isolation != NULL) {
        PM_PUSH(pool, &job.files,
                (pm_file){"coverage.c", coverage_source, sizeof coverage_source - 1});
    }
    const bool is_users = plugin->command == NULL && plugin->peer == NULL;
    const toolchain tools = toolchain_of(pool, clang, pm_format(pool, "%s -fPIC", flags),
                                         WRAPPED "-shared -Wl,-Bsymbolic -lm");
    return (!is_users || user_code_add(pool, settings->cflags, settings->link, &job)) &&
                   toolchain_build(pool, &tools, &job, 1, (uint32_t)settings->jobs)
               ? job.output
               : NULL;
}

static bool build_plugins(pm_pool *pool, const fuzzer *self, fuzz_instrument instrument,
                          fuzz_program *built) {
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        const fuzz_subject *subject = &self->subjects.items[i];
        const bool is_as_it_came =
            subject_came_compiled(subject) && subject->plugin->command == NULL;
        if (instrument == FUZZ_MEMORY && is_as_it_came) {
            say_error("MemorySanitizer must see every write, and %s came compiled; pass its source",
                      subject->plugin_path);
            return false;
        }
        if (subject->plugin_path != NULL) {
            built->libraries[i] =
                is_as_it_came ? path_resolved(pool, subject->plugin_path)
                              : build_plugin(pool, &self->run->lang->settings, subject->plugin,
                                             built->compiler, &instrumentations[instrument]);
            if (built->libraries[i] == NULL) {
                return false;
            }
        }
    }
    return true;
}

static pm_file_list with_changes(pm_pool *pool, pm_file_list files, pm_file_list changed) {
    pm_file_list result = {0};
    for (uint32_t i = 0; i < files.count; i++) {
        const pm_file *other = pm_embedded_find(&(pm_embedded_files){changed.items, changed.count},
                                                files.items[i].path);
        PM_PUSH(pool, &result, other != NULL ? *other : files.items[i]);
    }
    return result;
}

bool fuzzer_build(pm_pool *pool, const fuzzer *self, fuzz_instrument instrument,
                  pm_file_list changed, uint32_t jobs, fuzz_program *built) {
    const instrumentation *how = &instrumentations[instrument];
    *built = (fuzz_program){.libraries = PM_NEW_ARRAY(pool, const char *, self->subjects.count),
                            .compiler = find_clang(pool, how)};
    const char *driver = built->compiler != NULL && build_plugins(pool, self, instrument, built)
                             ? build_driver(pool, self, built->compiler, how, jobs)
                             : NULL;
    if (driver == NULL) {
        return false;
    }
    /* Without PIE, a sanitizer also starts where the kernel randomises more bits than it expects.
     */
    const bool counts_steps = how->counts_steps && self->run != NULL;
    const toolchain tools = toolchain_of(
        pool, built->compiler,
        pm_format(pool, "%s %s %s", how->flags, counts_steps ? COUNTED : "", self->flags),
        instrument == FUZZ_MEMORY ? WRAPPED LINKED : WRAPPED LINKED "-no-pie");
    build_job job = {.label = instrument == FUZZ_COVERAGE ? "the fuzz targets for llvm-cov"
                                                          : "the fuzz targets",
                     .files = with_changes(pool, self->files, changed),
                     .replacements = changed};
    PM_PUSH(pool, &job.link_inputs, driver);
    toolchain_add_words(pool, &job.link_inputs, self->libraries);
    if (!toolchain_build(pool, &tools, &job, 1, jobs)) {
        return false;
    }
    built->path = job.output;
    built->compiler_version = job.compiler_version;
    return true;
}
