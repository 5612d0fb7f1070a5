/* The public interface: each call is a job under the pool's guard. */
#include "parsemark/parsemark.h"

#include "emit/standalone.h"
#include "read/read.h"

struct pm_language {
    pm_pool *pool;
    pm_pool *grammar_pool;
    pm_strategy_list strategies;
    pm_generator *generator; /* NULL unless a usable grammar was read */
    pm_diagnostics diagnostics;
    bool is_exhausted;
};

const char *pm_version(void) {
    return PM_VERSION;
}

typedef struct creation {
    pm_pool *pool;
    pm_language *made;
} creation;

static void create(void *context) {
    creation *job = context;
    job->made = PM_NEW(job->pool, pm_language);
    job->made->pool = job->made->diagnostics.pool = job->pool;
    job->made->strategies = pm_strategies(job->pool);
}

pm_language *pm_language_new(const pm_allocator *allocator) {
    creation job = {pm_pool_new(allocator), NULL};
    if (job.pool == NULL || !pm_pool_guard(job.pool, create, &job)) {
        pm_pool_delete(job.pool);
        return NULL;
    }
    return job.made;
}

void pm_language_delete(pm_language *self) {
    if (self != NULL) {
        pm_pool_delete(self->pool);
    }
}

typedef struct call {
    pm_language *self;
    void (*work)(pm_language *self, const void *parameters);
    const void *parameters;
} call;

static void work_and_sort(void *context) {
    const call *job = context;
    job->work(job->self, job->parameters);
    pm_diagnostics_sort(&job->self->diagnostics);
}

static pm_status run(call job) {
    pm_language *self = job.self;
    self->diagnostics.list.count = self->diagnostics.error_count = 0;
    self->is_exhausted = self->is_exhausted || !pm_pool_guard(self->pool, work_and_sort, &job);
    if (self->is_exhausted) {
        self->diagnostics.list.count = 0;
        return PM_STATUS_OUT_OF_MEMORY;
    }
    return self->diagnostics.error_count == 0 ? PM_STATUS_OK : PM_STATUS_REFUSED;
}

typedef struct reading {
    pm_language *self;
    const pm_grammar_file *grammar;
    const pm_language_options *options;
} reading;

static const pm_source *decode(pm_language *self, const pm_grammar_file *file) {
    pm_pool *pool = self->grammar_pool;
    pm_source *source = PM_NEW(pool, pm_source);
    const char *problem = pm_source_decode(pool, pm_format(pool, "%s", file->name), file->bytes,
                                           file->size, (pm_decoding){0}, source);
    if (problem != NULL) {
        pm_diagnose(&self->diagnostics, PM_ERROR, (pm_place){source, 0}, "%s", problem);
    }
    return source;
}

static const pm_source *find_import(void *context, const pm_source *user, const char *name) {
    (void)user;
    const reading *job = context;
    for (size_t i = 0; i < job->options->import_count; i++) {
        const pm_grammar_file *file = &job->options->imports[i];
        const char *slash = strrchr(file->name, '/');
        if (strcmp(slash != NULL ? slash + 1 : file->name, name) == 0) {
            return decode(job->self, file);
        }
    }
    return NULL;
}

static void read_grammar(pm_language *self, const void *parameters) {
    reading job = *(const reading *)parameters;
    const pm_language_options *options = job.options;
    pm_pool_delete(self->grammar_pool);
    self->generator = NULL;
    self->grammar_pool = pm_pool_child(self->pool);
    self->diagnostics = (pm_diagnostics){.pool = self->grammar_pool};
    const pm_source *source = decode(self, job.grammar);
    const pm_read_options with = {options->lexer != NULL ? decode(self, options->lexer) : NULL,
                                  options->start, .find = find_import, .context = &job};
    const pm_grammar *grammar =
        pm_grammar_read_with(self->grammar_pool, source, &with, &self->diagnostics);
    if (grammar != NULL) {
        pm_generator *generator = pm_generator_new(
            self->grammar_pool, grammar, (pm_generator_options){.actions = options->actions});
        self->generator = pm_generator_prepare(generator, &self->diagnostics) ? generator : NULL;
    }
}

pm_status pm_language_read_with(pm_language *self, const pm_grammar_file *grammar,
                                const pm_language_options *options) {
    return run((call){self, read_grammar, &(reading){self, grammar, options}});
}

pm_status pm_language_read(pm_language *self, const pm_grammar_file *grammar,
                           const pm_grammar_file *lexer, bool actions) {
    return pm_language_read_with(self, grammar,
                                 &(pm_language_options){.lexer = lexer, .actions = actions});
}

uint32_t pm_language_message_count(const pm_language *self) {
    return self->diagnostics.list.count;
}

pm_language_message pm_language_message_at(const pm_language *self, uint32_t index) {
    if (index >= self->diagnostics.list.count) {
        return (pm_language_message){0};
    }
    const pm_diagnostic *found = &self->diagnostics.list.items[index];
    return (pm_language_message){pm_severity_name(found->severity),
                                 found->place.source != NULL ? found->place.source->path : "",
                                 found->position.line, found->position.column, found->message};
}

const char *pm_language_backend_name(const pm_language *self, uint32_t index) {
    return index < self->strategies.count ? self->strategies.items[index].name : NULL;
}

typedef struct emission {
    const char *backend;
    const char *scanner;
    const char *prefix;
    pm_file_receiver *receive;
    void *context;
} emission;

static void emit_files(pm_language *self, const void *parameters) {
    const emission *job = parameters;
    const pm_strategy *backend = pm_strategy_find(&self->strategies, job->backend);
    const pm_scanner_strategy *scanner = pm_scanner_strategy_find(job->scanner);
    const char *problem = self->generator == NULL ? "no usable grammar has been read"
                          : backend == NULL       ? "there is no back end of that name"
                          : scanner == NULL       ? "there is no scanner of that name"
                          : !pm_is_valid_prefix(job->prefix)
                              ? "the prefix is not a lower-case C identifier"
                              : NULL;
    if (problem != NULL) {
        pm_diagnose(&self->diagnostics, PM_ERROR, (pm_place){0}, "%s", problem);
        return;
    }
    const pm_fit fit = backend->assess(backend, self->generator);
    if (fit.level != PM_FIT_EXACT) {
        pm_diagnose(&self->diagnostics, fit.level == PM_FIT_UNUSABLE ? PM_ERROR : PM_WARNING,
                    fit.place, "%s", fit.reason);
    }
    if (fit.level == PM_FIT_UNUSABLE) {
        return;
    }
    const pm_file_list files = pm_standalone_files(self->generator, scanner, backend, job->prefix);
    for (uint32_t i = 0; i < files.count; i++) {
        job->receive(job->context, files.items[i].path, files.items[i].data, files.items[i].size);
    }
}

pm_status pm_language_emit(pm_language *self, const char *backend, const char *scanner,
                           const char *prefix, pm_file_receiver *receive, void *context) {
    return run((call){self, emit_files, &(emission){backend, scanner, prefix, receive, context}});
}
