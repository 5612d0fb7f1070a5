#include "harness/session/modules.h"

#include "harness/build/object_sizes.h"
#include "harness/build/user_code.h"
#include "harness/foreign/beyond_syntax.h"
#include "harness/foreign/own_symbols.h"
#include "harness/session/command_plugin.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

#include <dlfcn.h>

/* Nothing is ever unloaded, so that a sanitizer's report at exit can still name the functions. */
static void *open_module(pm_pool *pool, const char *path, int flags) {
    return open_with_own_symbols(strchr(path, '/') != NULL ? path : path_join(pool, ".", path),
                                 flags);
}

const void *module_symbol(pm_pool *pool, const char *path, const char *symbol) {
    void *module = open_module(pool, path, RTLD_NOW);
    const void *address = module != NULL ? dlsym(module, symbol) : NULL;
    if (address == NULL) {
        say_error("cannot load a compiled module: %s", dlerror());
    }
    return address;
}

static const char *fault_of(const pm_backend *backend) {
    static const char name_characters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.";
    if (backend == NULL) {
        return "it defines neither `const pm_backend pm_plugin` nor LLVMFuzzerTestOneInput; see "
               "parsemark/backend.h";
    }
    if (backend->abi_version == 0) {
        return "its abi_version is 0; set it to PM_BACKEND_ABI";
    }
    if (backend->abi_version > PM_BACKEND_ABI) {
        return "it was built for a newer interface; upgrade parsemark, or rebuild it with this "
               "header";
    }
    if (backend->name == NULL || backend->name[0] == '\0' || backend->name[0] == '.' ||
        strlen(backend->name) > 64 ||
        backend->name[strspn(backend->name, name_characters)] != '\0') {
        return "its name must be 1 to 64 letters, digits and `_-+.`, and not begin with a dot";
    }
    return backend->parse == NULL ? "its `parse` is NULL" : NULL;
}

static bool build(pm_pool *pool, const run_settings *settings, build_job *job,
                  session_backend *loaded) {
    const toolchain tools = toolchain_for_modules(pool);
    if (!toolchain_build(pool, &tools, job, 1, (uint32_t)settings->jobs)) {
        return false;
    }
    loaded->module_path = job->output;
    loaded->sizes = job->sizes;
    loaded->compiler_version = job->compiler_version;
    return true;
}

/* A libFuzzer target never runs in this process, and may need what only a fuzzer has. */
static bool is_libfuzzer_target(pm_pool *pool, const char *path) {
    void *module = open_module(pool, path, RTLD_LAZY);
    return module != NULL && dlsym(module, "pm_plugin") == NULL &&
           dlsym(module, "LLVMFuzzerTestOneInput") != NULL;
}

static bool open_plugin(pm_pool *pool, session_backend *loaded) {
    void *module = open_module(pool, loaded->module_path, RTLD_NOW);
    const char *problem = module == NULL ? pm_format(pool, "%s", dlerror()) : NULL;
    const pm_backend *backend = module != NULL ? dlsym(module, "pm_plugin") : NULL;
    if (backend == NULL && is_libfuzzer_target(pool, loaded->module_path)) {
        loaded->name = command_name(pool, shell_quote(pool, path_stem(pool, loaded->plugin_path)));
        loaded->gives_no_verdict = true;
        const pm_backend named = {PM_BACKEND_ABI, loaded->name, .traits = PM_READS_TEXT};
        loaded->backend = pm_pool_copy(pool, &named, 1, sizeof named);
        return true;
    }
    if (problem != NULL) {
        say_error("cannot load the plug-in %s: %s; a plug-in is a C or C++ file or a shared "
                  "object, and --link adds what it needs",
                  loaded->plugin_path, problem);
        return false;
    }
    if (backend == NULL || fault_of(backend) != NULL) {
        say_error("cannot use the plug-in %s: %s", loaded->plugin_path, fault_of(backend));
        return false;
    }
    loaded->name = backend->name;
    loaded->backend = backend;
    return true;
}

static bool load_file(pm_pool *pool, const run_settings *settings, const char *path,
                      session_backend *loaded) {
    loaded->plugin_path = loaded->module_path = path;
    pm_file file;
    if (!file_read(pool, path, PTRDIFF_MAX / 2, &file)) {
        return false;
    }
    if (!is_source_name(path)) {
        const object_sizes sizes = object_sizes_of(&file);
        loaded->sizes = (build_sizes){sizes.code, sizes.data, 0};
        return open_plugin(pool, loaded);
    }
    build_job job = {.label = path};
    PM_PUSH(pool, &job.user_sources, (user_source){.path = path});
    return user_code_add(pool, settings->cflags, settings->link, &job) &&
           build(pool, settings, &job, loaded) && open_plugin(pool, loaded);
}

/* Commands that run one program are told apart by a number. */
static const char *name_of_command(pm_pool *pool, pm_string_list commands, uint32_t index) {
    const char *name = command_name(pool, commands.items[index]);
    uint32_t number = 1;
    for (uint32_t i = 0; i < index; i++) {
        number += strcmp(command_name(pool, commands.items[i]), name) == 0;
    }
    return number > 1 ? pm_format(pool, "%s-%u", name, number) : name;
}

static bool load_command(pm_pool *pool, const run_settings *settings, uint32_t index,
                         const char *extension, session_backend *loaded) {
    loaded->command = settings->commands.items[index];
    const char *name = name_of_command(pool, settings->commands, index);
    if (!command_plugin_files(pool, loaded->command, name, extension, loaded->timeout_seconds,
                              &loaded->command_files)) {
        return false;
    }
    build_job job = {.label = pm_format(pool, "the glue for %s", name),
                     .files = loaded->command_files};
    if (!build(pool, settings, &job, loaded)) {
        return false;
    }
    loaded->plugin_path = loaded->module_path;
    loaded->sizes = (build_sizes){0};
    loaded->compiler_version = "unknown";
    return open_plugin(pool, loaded);
}

static void free_pattern(void *pattern) {
    regfree(pattern);
}

static bool compile_pattern(pm_pool *pool, const char *text, regex_t *pattern) {
    const int failure = regcomp(pattern, text, BEYOND_SYNTAX_FLAGS);
    if (failure != 0) {
        char reason[200];
        regerror(failure, pattern, reason, sizeof reason);
        say_error("--beyond-syntax takes an extended regular expression, and %s is none: %s", text,
                  reason);
        return false;
    }
    pm_pool_on_delete(pool, free_pattern, pattern);
    return true;
}

bool plugins_load(pm_pool *pool, const run_settings *settings, const char *extension,
                  backend_list *plugins) {
    const char *patterns = settings_beyond_syntax(pool, settings);
    regex_t *pattern = patterns != NULL ? PM_NEW(pool, regex_t) : NULL;
    if (patterns != NULL && !compile_pattern(pool, patterns, pattern)) {
        return false;
    }
    const pm_string_list paths = settings->plugins;
    for (uint32_t i = 0; i < paths.count + settings->commands.count; i++) {
        session_backend loaded = {.compiler_version = "unknown",
                                  .beyond_syntax = pattern,
                                  .timeout_seconds = (uint32_t)settings->command_timeout};
        if (i < paths.count ? !load_file(pool, settings, paths.items[i], &loaded)
                            : !load_command(pool, settings, i - paths.count, extension, &loaded)) {
            return false;
        }
        PM_PUSH(pool, plugins, loaded);
    }
    return true;
}

const pm_backend *plugin_load_copy(pm_pool *pool, const session_backend *plugin) {
    pm_pool *scratch = pm_pool_child(pool);
    const char *folder = folder_temporary(scratch);
    const char *path = folder != NULL ? path_join(scratch, folder, "copy.so") : NULL;
    pm_file file;
    void *module =
        path != NULL &&
                file_try_read(scratch, plugin->module_path, PTRDIFF_MAX / 2, &file) == NULL &&
                file_write(scratch, path, file.data, file.size)
            ? open_module(scratch, path, RTLD_NOW)
            : NULL;
    pm_pool_delete(scratch);
    return module != NULL ? dlsym(module, "pm_plugin") : plugin->backend;
}
