#include "harness/regress/instructions.h"

#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "harness/system/progress.h"

#include <math.h>

enum {
    COUNTED_BYTES = 1 << 20,
    MOST_FILES = 1000
};

/* harness/tools/counted.c */
extern const pm_embedded_files counted_program;

bool instructions_can_be_counted(pm_pool *pool) {
    if (process_find(pool, "valgrind") == NULL) {
        say_error("--callgrind needs Valgrind (Debian: `apt install valgrind`)");
        return false;
    }
    const toolchain tools = toolchain_for_modules(pool);
    for (uint32_t i = 0; i < tools.flags.count; i++) {
        if (pm_starts_with(tools.flags.items[i], "-fsanitize")) {
            say_error("Valgrind cannot run code with sanitizers; set PARSEMARK_CFLAGS=-O2");
            return false;
        }
    }
    return true;
}

static const char *build_program(pm_pool *pool) {
    toolchain tools = {.compiler = toolchain_for_modules(pool).compiler};
    toolchain_add_words(pool, &tools.flags, "-O1");
    toolchain_add_words(pool, &tools.link_flags, "-ldl");
    build_job job = {.label = "the instruction counter"};
    PM_PUSH(pool, &job.files, counted_program.items[0]);
    return toolchain_build(pool, &tools, &job, 1, 1) ? job.output : NULL;
}

static bool add_module(pm_pool *pool, const module_image *image, const char *folder,
                       pm_string_list *words) {
    const char *path = image != NULL ? module_image_write(pool, image, folder) : "";
    PM_PUSH(pool, words, path);
    PM_PUSH(pool, words, image != NULL ? image->symbol : "");
    return path != NULL;
}

static bool add_arguments(pm_pool *pool, benchmark_list benchmarks, side_name of,
                          const char *folder, pm_string_list *words) {
    const side *counted = &benchmarks.items[0].bed->sides[of];
    const module_image *usual = snapshot_find(counted->code, true, counted->code->scanner);
    bool is_written = true;
    size_t bytes = 0;
    for (uint32_t i = 0; i < PM_MIN(counted->documents.count, MOST_FILES) && bytes < COUNTED_BYTES;
         i++) {
        const pm_request *document = &counted->documents.items[i];
        const char *path = pm_format(pool, "%s/input-%u", folder, i);
        is_written = is_written && file_write(pool, path, document->text, document->length);
        PM_PUSH(pool, words, path);
        bytes += document->length;
    }
    PM_PUSH(pool, words, "--");
    for (uint32_t i = 0; i < benchmarks.count && is_written; i++) {
        const timed_code code = paired_code(&benchmarks.items[i], of);
        PM_PUSH(pool, words, stage_name(benchmarks.items[i].stage));
        is_written = add_module(pool, code.scanner != NULL ? code.scanner : usual, folder, words) &&
                     add_module(pool, code.backend, folder, words);
    }
    return is_written;
}

static double count_in(pm_pool *pool, const char *path) {
    pm_file dump;
    const char *line = file_try_read(pool, path, PTRDIFF_MAX / 2, &dump) == NULL
                           ? strstr(dump.data, "\ntotals: ")
                           : NULL;
    return line != NULL ? strtod(line + strlen("\ntotals: "), NULL) : NAN;
}

const double *instructions_count(pm_pool *pool, benchmark_list benchmarks, side_name of) {
    const char *folder = folder_temporary(pool);
    const char *program = folder != NULL ? build_program(pool) : NULL;
    if (program == NULL) {
        return NULL;
    }
    process_spec spec = {0};
    toolchain_add_words(pool, &spec.words,
                        "valgrind --tool=callgrind --quiet --main-stacksize=268435456 "
                        "--collect-atstart=no --toggle-collect=count_this --dump-after=count_this "
                        "--callgrind-out-file=%q{PARSEMARK_COUNTS}/counts");
    PM_PUSH(pool, &spec.environment, pm_format(pool, "PARSEMARK_COUNTS=%s", folder));
    PM_PUSH(pool, &spec.words, program);
    if (!add_arguments(pool, benchmarks, of, folder, &spec.words)) {
        return NULL;
    }
    progress_begin("counting the instructions of the %s code", of == SIDE_OLD ? "old" : "new");
    process_result result;
    bool is_counted = process_run(pool, &spec, &result) && result.exit_code == 0;
    progress_end();
    double *counts = PM_NEW_ARRAY(pool, double, benchmarks.count);
    for (uint32_t i = 0; i < benchmarks.count && is_counted; i++) {
        counts[i] = count_in(pool, pm_format(pool, "%s/counts.%u", folder, i + 1));
        is_counted = counts[i] > 0;
    }
    if (!is_counted) {
        say_error("Callgrind could not count the instructions; try without --callgrind:\n%.3000s",
                  result.output.data);
    }
    return is_counted ? counts : NULL;
}
