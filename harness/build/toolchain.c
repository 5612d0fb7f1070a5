#include "harness/build/toolchain.h"

#include "emit/unit.h"
#include "harness/build/cache.h"
#include "harness/build/object_sizes.h"
#include "harness/build/steps.h"
#include "harness/build/user_code.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "harness/system/progress.h"
#include "support/interner.h"

#include <sys/stat.h>

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value != NULL && value[0] != '\0' ? value : NULL;
}

void toolchain_add_words(pm_pool *pool, pm_string_list *list, const char *words) {
    for (const char *at = words + strspn(words, " "); *at != '\0'; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        PM_PUSH(pool, list, pm_copy_string(pool, at, length));
        at += length;
    }
}

bool toolchain_flag_suits(const char *flag, bool is_cpp) {
    return !pm_starts_with(flag, "-std=") || (strstr(flag, "++") != NULL) == is_cpp;
}

toolchain toolchain_for_modules(pm_pool *pool) {
    const char *flags = setting("PARSEMARK_CFLAGS");
    toolchain self = {.compiler = setting("PARSEMARK_CC")};
    self.is_standard = self.compiler == NULL;
    const char *const usual[] = {path_name(PARSEMARK_COMPILER), "clang", "cc", "gcc"};
    for (size_t i = 0; i < PM_COUNT_OF(usual) && self.compiler == NULL; i++) {
        self.compiler = process_find(pool, usual[i]) != NULL ? usual[i] : NULL;
    }
    if (self.compiler == NULL) {
        self.compiler = "clang";
    }
    toolchain_add_words(pool, &self.flags, flags != NULL ? flags : PARSEMARK_MODULE_FLAGS);
    toolchain_add_words(pool, &self.flags, "-fPIC -fno-semantic-interposition");
    toolchain_add_words(pool, &self.link_flags, "-shared -Wl,-Bsymbolic -lm");
    return self;
}

typedef struct object {
    pm_file_list sources;    /* the `.c` file, then whichever of the job's files it may include */
    const user_source *user; /* instead of those */
    pm_string_list words;    /* that compile the user's source, all but `-c` and its path */
    bool is_runtime;
    cache_key key;
    const char *path;
} object;

typedef struct plan {
    build_job *job;
    PM_VECTOR(object) objects;
    const char *name; /* of the linked file */
} plan;

typedef struct builder {
    pm_pool *pool;
    const toolchain *tools;
    const char *root;    /* these three are set by open_cache */
    const char *folder;  /* of what this compiler made */
    const char *runtime; /* the runtime's files, written out */
    pm_interner planned; /* paths of objects that have a step */
} builder;

static const char *compiler_version(const builder *self) {
    process_spec spec = {0};
    PM_PUSH(self->pool, &spec.words, self->tools->compiler);
    PM_PUSH(self->pool, &spec.words, "--version");
    process_result result;
    process_run(self->pool, &spec, &result);
    return pm_copy_string(self->pool, result.output.data, strcspn(result.output.data, "\n"));
}

/* A launcher such as ccache, or a script, stays the same when the compiler behind it changes. */
static bool is_launcher(pm_pool *pool, const char *path) {
    static const char *const launchers[] = {"ccache", "distcc", "icecc"};
    for (size_t i = 0; i < PM_COUNT_OF(launchers); i++) {
        if (strstr(path_name(path), launchers[i]) != NULL) {
            return true;
        }
    }
    pm_file file;
    return file_try_read(pool, path, 1 << 16, &file) == NULL && pm_starts_with(file.data, "#!");
}

static bool open_cache(builder *self, const char *label) {
    if (self->folder != NULL) {
        return true;
    }
    pm_pool *pool = self->pool;
    const char *compiler = process_find(pool, self->tools->compiler);
    struct stat status;
    if (compiler == NULL || stat(compiler, &status) != 0) {
        say_error(
            "%s has to be compiled, and %s was not found; install clang (Debian: `apt install "
            "clang`) or set PARSEMARK_CC to a C compiler",
            label, self->tools->compiler);
        return false;
    }
    self->root = cache_folder(pool);
    if (self->root == NULL) {
        return false;
    }
    const char *identity = pm_format(pool, "%s %lld %lld", path_resolved(pool, compiler),
                                     (long long)status.st_size, (long long)status.st_mtime);
    cache_key compiler_key = {0};
    cache_key_add(&compiler_key, identity, strlen(identity));
    if (is_launcher(pool, path_resolved(pool, compiler))) {
        const char *version = compiler_version(self);
        cache_key_add(&compiler_key, version, strlen(version));
    }
    self->folder = pm_format(pool, "%s/%s-%.8s", self->root, path_name(compiler),
                             cache_key_name(pool, compiler_key));
    cache_key runtime_key = {0};
    for (uint32_t i = 0; i < pm_runtime_files.count; i++) {
        cache_key_add(&runtime_key, pm_runtime_files.items[i].data, pm_runtime_files.items[i].size);
    }
    self->runtime = pm_format(pool, "%s/sources/%s", self->root, cache_key_name(pool, runtime_key));
    return folder_make(pool, self->folder) &&
           cache_write_sources(pool, self->runtime, pm_runtime_files.items, pm_runtime_files.count);
}

static pm_string_list compiler_words(const builder *self) {
    pm_string_list words = {0};
    PM_PUSH(self->pool, &words, self->tools->compiler);
    PM_APPEND(self->pool, &words, self->tools->flags);
    PM_PUSH(self->pool, &words, pm_format(self->pool, "-I%s", self->runtime));
    return words;
}

static bool has_path(pm_file_list files, const char *path) {
    return pm_embedded_find(&(pm_embedded_files){files.items, files.count}, path) != NULL;
}

/* Compares file names without their folders, since an include may be relative to any folder. */
static bool may_include(const pm_file *file, const pm_file *other) {
    const char *name = path_name(other->path);
    const size_t length = strlen(name);
    for (const char *at = strstr(file->data, "#include"); at != NULL;
         at = strstr(at + 1, "#include")) {
        if (memmem(at, strcspn(at, "\n"), name, length) != NULL) {
            return true;
        }
    }
    return false;
}

static object object_of_file(const builder *self, const pm_file *file, pm_file_list neighbours,
                             pm_file_list replacements) {
    object made = {0};
    PM_PUSH(self->pool, &made.sources, *file);
    pm_file_list headers = {0};
    for (uint32_t next = 0; next < made.sources.count; next++) {
        const pm_file source = made.sources.items[next];
        pm_runtime_collect(self->pool, &source, false, &headers);
        for (uint32_t i = 0; i < neighbours.count; i++) {
            const pm_file *other = &neighbours.items[i];
            if (may_include(&source, other) && !has_path(made.sources, other->path)) {
                PM_PUSH(self->pool, &made.sources, *other);
            }
        }
    }
    for (uint32_t i = 0; i < replacements.count; i++) {
        if (strcmp(replacements.items[i].path, file->path) == 0) {
            made.sources.items[0] = replacements.items[i];
        } else if (has_path(headers, replacements.items[i].path)) {
            PM_PUSH(self->pool, &made.sources, replacements.items[i]);
        }
    }
    cache_key_add_strings(&made.key, self->tools->flags);
    cache_key_add_files(&made.key, made.sources);
    cache_key_add_files(&made.key, headers);
    return made;
}

/* One list of flags serves both languages, so a standard goes only to the language that it names.
 */
static pm_string_list user_words(const builder *self, const build_job *job,
                                 const user_source *user) {
    bool is_cpp = is_cpp_name(user->path);
    pm_string_list flags = {0};
    PM_APPEND(self->pool, &flags, user->flags);
    PM_APPEND(self->pool, &flags, job->user_flags);
    for (uint32_t i = 0; i < flags.count; i++) {
        is_cpp |= strcmp(flags.items[i], "-xc++") == 0;
    }
    pm_string_list words = compiler_words(self);
    toolchain_add_words(self->pool, &words, is_cpp ? "-x c++" : "-x c");
    for (uint32_t i = 0; i < flags.count; i++) {
        const char *flag = flags.items[i];
        if (toolchain_flag_suits(flag, is_cpp)) {
            PM_PUSH(self->pool, &words, flag);
        }
    }
    return words;
}

/* Only the preprocessor knows which headers a user's file depends on. */
static bool object_of_user_source(builder *self, const build_job *job, const user_source *user,
                                  object *made) {
    if (!open_cache(self, user->path)) {
        return false;
    }
    process_spec spec = {.words = user_words(self, job, user)};
    PM_PUSH(self->pool, &spec.words, "-E");
    PM_PUSH(self->pool, &spec.words, path_resolved(self->pool, user->path));
    process_result result;
    if (!process_run(self->pool, &spec, &result) || result.exit_code != 0) {
        toolchain_add_words(self->pool, &spec.words, "-o /dev/null"); /* to hear the errors alone */
        process_run(self->pool, &spec, &result);
        say_error("%s could not build %s:\n%.6000s", self->tools->compiler, user->path,
                  result.output.data);
        return false;
    }
    *made = (object){.user = user, .words = user_words(self, job, user)};
    cache_key_add_strings(&made->key, spec.words);
    cache_key_add(&made->key, result.output.data, result.output.length);
    return true;
}

/* A generated file with the user's code in it may include their headers too. */
static bool treat_as_user_source(builder *self, const build_job *job, object *compiled) {
    pm_pool *pool = self->pool;
    if (!open_cache(self, job->label)) {
        return false;
    }
    const char *folder =
        pm_format(pool, "%s/sources/%s", self->root, cache_key_name(pool, compiled->key));
    user_source *user = PM_NEW(pool, user_source);
    user->path = path_join(pool, folder, compiled->sources.items[0].path);
    PM_PUSH(pool, &user->flags, pm_format(pool, "-I%s", folder));
    PM_PUSH(pool, &user->flags, pm_format(pool, "-iquote%s", folder));
    return cache_write_sources(pool, folder, compiled->sources.items, compiled->sources.count) &&
           object_of_user_source(self, job, user, compiled);
}

static bool make_plan(builder *self, build_job *job, plan *made) {
    pm_pool *pool = self->pool;
    *made = (plan){.job = job};
    pm_file_list runtime = {0};
    for (uint32_t i = 0; i < job->files.count; i++) {
        pm_runtime_collect(pool, &job->files.items[i], true, &runtime);
        if (is_source_name(job->files.items[i].path)) {
            object compiled =
                object_of_file(self, &job->files.items[i], job->files, job->replacements);
            if (job->holds_user_code && !treat_as_user_source(self, job, &compiled)) {
                return false;
            }
            PM_PUSH(pool, &made->objects, compiled);
        }
    }
    for (uint32_t i = 0; i < job->user_sources.count; i++) {
        object compiled;
        if (!object_of_user_source(self, job, &job->user_sources.items[i], &compiled)) {
            return false;
        }
        PM_PUSH(pool, &made->objects, compiled);
    }
    for (uint32_t i = 0; i < runtime.count; i++) {
        if (pm_ends_with(runtime.items[i].path, ".c")) {
            object compiled =
                object_of_file(self, &runtime.items[i], (pm_file_list){0}, job->replacements);
            compiled.is_runtime = true;
            PM_PUSH(pool, &made->objects, compiled);
        }
    }
    cache_key key = {0};
    for (uint32_t i = 0; i < made->objects.count; i++) {
        cache_key_add(&key, &made->objects.items[i].key, sizeof key);
    }
    cache_key_add_strings(&key, self->tools->link_flags);
    cache_key_add_strings(&key, job->link_inputs);
    if (job->link_contents != NULL) {
        cache_key_add(&key, job->link_contents, strlen(job->link_contents));
    }
    made->name = cache_key_name(pool, key);
    return true;
}

static object_sizes sizes_at(pm_pool *pool, const char *path) {
    pm_pool *scratch = pm_pool_child(pool);
    pm_file file;
    const object_sizes sizes = file_try_read(scratch, path, PTRDIFF_MAX / 2, &file) == NULL
                                   ? object_sizes_of(&file)
                                   : (object_sizes){0, 0};
    pm_pool_delete(scratch);
    return sizes;
}

static bool add_compile_step(builder *self, const char *label, object *compiled,
                             build_step_list *steps) {
    pm_pool *pool = self->pool;
    const char *name = cache_key_name(pool, compiled->key);
    compiled->path = pm_format(pool, "%s/%s.o", self->folder, name);
    const uint32_t known = self->planned.keys.count;
    /* The section table ends an object, so one that was cut short has no sizes. */
    const object_sizes sizes = sizes_at(pool, compiled->path);
    if (sizes.code + sizes.data > 0 ||
        pm_interner_add(&self->planned, name, strlen(name)) < known) {
        return true;
    }
    build_step step = {label, compiler_words(self), compiled->path, 0};
    const char *source = NULL;
    if (compiled->user != NULL) {
        step.words = compiled->words;
        source = path_resolved(pool, compiled->user->path);
    } else {
        const pm_file *first = &compiled->sources.items[0];
        const bool is_as_shipped =
            compiled->is_runtime && compiled->sources.count == 1 &&
            first->data == pm_embedded_find(&pm_runtime_files, first->path)->data;
        const char *folder =
            is_as_shipped ? self->runtime : pm_format(pool, "%s/sources/%s", self->root, name);
        if (!cache_write_sources(pool, folder, compiled->sources.items, compiled->sources.count)) {
            return false;
        }
        PM_PUSH(pool, &step.words, pm_format(pool, "-I%s", folder));
        PM_PUSH(pool, &step.words, pm_format(pool, "-iquote%s", folder)); /* before the runtime */
        source = path_join(pool, folder, first->path);
        toolchain_add_words(pool, &step.words, is_cpp_name(source) ? "-x c++" : "-x c");
        for (uint32_t i = 0; i < compiled->sources.count; i++) {
            step.weight += compiled->sources.items[i].size;
        }
    }
    PM_PUSH(pool, &step.words, "-c");
    PM_PUSH(pool, &step.words, source);
    PM_PUSH(pool, steps, step);
    return true;
}

static build_step link_step(const builder *self, const plan *planned) {
    pm_pool *pool = self->pool;
    build_step step = {.label = planned->job->label,
                       .output = path_join(pool, self->folder, planned->name)};
    PM_PUSH(pool, &step.words, self->tools->compiler);
    PM_APPEND(pool, &step.words, self->tools->flags);
    for (uint32_t i = 0; i < planned->objects.count; i++) {
        PM_PUSH(pool, &step.words, planned->objects.items[i].path);
    }
    PM_APPEND(pool, &step.words, self->tools->link_flags);
    PM_APPEND(pool, &step.words, planned->job->link_inputs);
    return step;
}

static bool record(const builder *self, const plan *planned, const char *version) {
    build_job *job = planned->job;
    job->output = path_join(self->pool, self->folder, planned->name);
    job->compiler_version = version;
    job->sizes = (build_sizes){0};
    for (uint32_t i = 0; i < planned->objects.count; i++) {
        const object_sizes sizes = sizes_at(self->pool, planned->objects.items[i].path);
        if (i == 0) {
            job->sizes = (build_sizes){sizes.code, sizes.data, 0};
        } else if (planned->objects.items[i].is_runtime) {
            job->sizes.runtime_code += sizes.code;
        } else if (job->files.count == 0) {
            job->sizes.code += sizes.code;
            job->sizes.data += sizes.data;
        }
    }
    return cache_save_entry(self->pool, job);
}

static bool build_plans(builder *self, const plan *plans, uint32_t count, uint32_t cores) {
    build_step_list compiles = {0};
    build_step_list links = {0};
    for (uint32_t p = 0; p < count; p++) {
        for (uint32_t i = 0; i < plans[p].objects.count; i++) {
            if (!add_compile_step(self, plans[p].job->label, &plans[p].objects.items[i],
                                  &compiles)) {
                return false;
            }
        }
        PM_PUSH(self->pool, &links, link_step(self, &plans[p]));
    }
    progress_begin("compiling %s%s", plans[0].job->label,
                   count > 1 ? pm_format(self->pool, " and %u more", count - 1) : "");
    bool built =
        build_steps_run(self->pool, compiles, cores) && build_steps_run(self->pool, links, cores);
    progress_end();
    const char *version = built ? compiler_version(self) : NULL;
    for (uint32_t p = 0; p < count && built; p++) {
        built = record(self, &plans[p], version);
    }
    cache_trim(self->pool, self->root);
    return built;
}

bool toolchain_build(pm_pool *pool, const toolchain *tools, build_job *jobs, uint32_t count,
                     uint32_t cores) {
    builder self = {.pool = pool, .tools = tools, .planned = {.pool = pool}};
    PM_VECTOR(plan) missing = {0};
    for (uint32_t i = 0; i < count; i++) {
        plan planned;
        if (!make_plan(&self, &jobs[i], &planned)) {
            return false;
        }
        if (tools->is_standard &&
            cache_load_entry(pool, path_join(pool, prebuilt_folder(pool), planned.name),
                             &jobs[i])) {
            continue;
        }
        if (!open_cache(&self, jobs[i].label)) {
            return false;
        }
        if (!cache_load_entry(pool, path_join(pool, self.folder, planned.name), &jobs[i])) {
            PM_PUSH(pool, &missing, planned);
        }
    }
    return missing.count == 0 || build_plans(&self, missing.items, missing.count, cores);
}
