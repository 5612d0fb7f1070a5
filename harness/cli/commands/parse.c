#include "bench/allocation.h"
#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/parse/parse_report.h"
#include "harness/parse/shown_errors.h"
#include "harness/recovery/training.h"
#include "harness/session/generated.h"
#include "harness/session/host_scanner.h"
#include "harness/system/parallel.h"

#include <pthread.h>

enum {
    LARGE_FILE_BYTES = 2 << 20
};

/* Files are parsed on all cores, and take turns to print, in their order. */
typedef struct parse_job {
    parse_settings settings;
    pm_string_list files;
    source_list defaults; /* where there are no files */
    pthread_mutex_t lock;
    pthread_cond_t turn_changed;
    uint32_t turn;
    exit_status status;
} parse_job;

typedef struct file_job {
    parse_job *job;
    const char *path;
    const pm_source *ready; /* or NULL */
    pm_pool *pool;
    parse_output output;
    const char *problem;
    bool accepted;
    uint32_t index;
} file_job;

/* The turn stays with the file until it passes it on. */
static void wait_for_turn(const file_job *self) {
    parse_job *job = self->job;
    pthread_mutex_lock(&job->lock);
    while (job->turn != self->index) {
        pthread_cond_wait(&job->turn_changed, &job->lock);
    }
    pthread_mutex_unlock(&job->lock);
}

static void print_so_far(void *context) {
    file_job *self = context;
    wait_for_turn(self);
    fwrite(self->output.messages.data, 1, self->output.messages.length, stderr);
    fwrite(self->output.results.data, 1, self->output.results.length, stdout);
    pm_text_truncate(&self->output.messages, 0);
    pm_text_truncate(&self->output.results, 0);
}

static void parse_file(void *context) {
    file_job *self = context;
    const parse_settings *settings = &self->job->settings;
    const session *run = settings->run;
    self->output =
        (parse_output){pm_text_new(self->pool), pm_text_new(self->pool), print_so_far, self};
    pm_source source;
    if (self->ready != NULL) {
        source = *self->ready;
    } else {
        self->problem = input_try_read(self->pool, run->lang, self->path, &source);
    }
    if (self->problem != NULL) {
        return;
    }
    if (source.length >= LARGE_FILE_BYTES) {
        allocation_keep_nothing();
    }
    pm_scan *scan = scan_new(self->pool);
    scan->ceiling = run->instructions;
    /* A repair has to know of every malformed token. */
    scan->errors.limit = settings->repair ? 0 : settings->max_errors;
    scan_source(self->pool, run->scanner, &source, scan);
    host_note_stop(run->lang, &source);
    self->accepted = true;
    for (uint32_t i = 0; i < run->backends.count; i++) {
        pm_pool *scratch = pm_pool_child(self->pool);
        self->accepted &= parse_and_report(scratch, settings, &run->backends.items[i], &source,
                                           scan, &self->output);
        pm_pool_delete(scratch);
    }
}

static void parse_and_print(void *context, uint32_t index, uint32_t worker, pm_pool *scratch) {
    (void)worker;
    parse_job *job = context;
    const pm_source *ready = job->files.count == 0 ? &job->defaults.items[index] : NULL;
    file_job file = {job, ready != NULL ? ready->path : job->files.items[index], ready,
                     .pool = scratch};
    file.index = index;
    const bool had_memory = pm_pool_guard(scratch, parse_file, &file);
    wait_for_turn(&file);
    if (!had_memory) {
        say_error("out of memory on %s", file.path);
    } else if (file.problem != NULL) {
        say_error("%s", file.problem);
    } else {
        print_so_far(&file);
    }
    const exit_status status = !had_memory || file.problem != NULL ? EXIT_COULD_NOT_RUN
                               : file.accepted                     ? EXIT_ALL_WELL
                                                                   : EXIT_FOUND_SOMETHING;
    pthread_mutex_lock(&job->lock);
    job->status = PM_MAX(job->status, status);
    job->turn++;
    pthread_cond_broadcast(&job->turn_changed);
    pthread_mutex_unlock(&job->lock);
}

static exit_status run_parse(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    const bool repair = option_given(given, "repair");
    session run;
    parse_job job = {.lock = PTHREAD_MUTEX_INITIALIZER, .turn_changed = PTHREAD_COND_INITIALIZER};
    if (lang == NULL || !inputs_find(pool, lang, operands_from(given, 1), &job.files) ||
        !session_open(pool, lang, repair ? DEFAULT_ONE_DETERMINISTIC : DEFAULT_ONE_BACKEND, &run) ||
        (job.files.count == 0 && !inputs_by_default(pool, &run, &job.defaults))) {
        return EXIT_COULD_NOT_RUN;
    }
    job.settings = (parse_settings){
        .run = &run,
        .max_errors = (uint32_t)option_integer(given, "max-errors", DEFAULT_MAX_ERRORS),
        .json = option_given(given, "json"),
        .tree = option_given(given, "tree") || option_given(given, "abstract"),
        .abstract = option_given(given, "abstract"),
        .trace = given->settings.trace,
        .repair = repair,
        .colour = wants_colour(repair ? stderr : stdout)};
    for (uint32_t i = 0; i < run.backends.count; i++) {
        const session_backend *by = &run.backends.items[i];
        if (repair && !job.settings.json && (by->backend->traits & PM_RECOVERS) == 0) {
            say_error("%s stops at the first error, so it cannot repair; try -b lalr-packed+smart",
                      by->name);
            return EXIT_COULD_NOT_RUN;
        }
        if ((by->backend->traits & PM_USES_MODEL) != 0 && job.settings.model == NULL &&
            !training_for_session(pool, &run, option_texts(pool, given, "train"),
                                  &job.settings.model)) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    /* Actions may keep state, and what they print is caught by replacing stdout. */
    parallel_for(pool, job.files.count + job.defaults.count, given->settings.actions ? 1 : run.jobs,
                 parse_and_print, &job);
    return job.status;
}

static const option_spec options[] = {
    {"tree", 0, OPTION_FLAG, NULL, "print the parse tree", 0, 0},
    {"abstract", 0, OPTION_FLAG, NULL, "print the tree without punctuation and single-child chains",
     0, 0},
    {"trace", 0, OPTION_FLAG, NULL, "print stack, remaining input and action at every step", 0, 0},
    {"repair", 0, OPTION_FLAG, NULL,
     "print the repaired source; messages then go to standard error", 0, 0},
    {"train", 0, OPTION_TEXT, "PATH",
     "valid files for +smart to learn from (default: the language's corpus)", 0, 0},
    {"actions", 0, OPTION_FLAG, NULL, "run the grammar's semantic actions, which must be C", 0, 0},
    MAX_ERRORS_OPTION,
    {0}};

const command command_parse = {
    .name = "parse",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "parse files, and show errors, trees, traces or repairs",
    .description = "Parses each file with each chosen back end. Without -b, the one that suits the "
                   "grammar best runs: lalr-dense where it is exact.",
    .example = "parsemark parse microjava Sample.mj -b rd-sync,lalr-packed\n"
               "parsemark parse c broken.c -b lalr-packed+smart --repair",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER | SETTINGS_BACKENDS,
    .options = options,
    .run = run_parse,
};
