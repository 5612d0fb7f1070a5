#include "harness/session/modules.h"

#include "harness/build/object_sizes.h"
#include "harness/build/user_code.h"
#include "harness/system/files.h"
#include "harness/system/output.h"

#include <dlfcn.h>

/* Nothing is ever unloaded, so that a sanitizer's report at exit can still name the functions. */
static void *open_module(pm_pool *pool, const char *path) {
    return dlopen(strchr(path, '/') != NULL ? path : path_join(pool, ".", path),
                  RTLD_NOW | RTLD_LOCAL);
}

const void *module_symbol(pm_pool *pool, const char *path, const char *symbol) {
    void *module = open_module(pool, path);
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
        return "it does not define `const pm_backend pm_plugin`; see parsemark/backend.h";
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

bool plugin_load(pm_pool *pool, const run_settings *settings, const char *path,
                 session_backend *loaded) {
    *loaded = (session_backend){.plugin_path = path, .compiler_version = "unknown"};
    pm_file file;
    if (!file_read(pool, path, PTRDIFF_MAX / 2, &file)) {
        return false;
    }
    const char *module_path = path;
    if (is_source_name(path)) {
        const toolchain tools = toolchain_for_modules(pool);
        build_job job = {.label = path};
        PM_PUSH(pool, &job.user_sources, (user_source){.path = path});
        if (!user_code_add(pool, settings->cflags, settings->link, &job) ||
            !toolchain_build(pool, &tools, &job, 1, (uint32_t)settings->jobs)) {
            return false;
        }
        module_path = job.output;
        loaded->sizes = job.sizes;
        loaded->compiler_version = job.compiler_version;
    } else {
        const object_sizes sizes = object_sizes_of(&file);
        loaded->sizes = (build_sizes){sizes.code, sizes.data, 0};
    }
    void *module = open_module(pool, module_path);
    if (module == NULL) {
        say_error("cannot load the plug-in %s: %s; a plug-in is a C or C++ file or a shared "
                  "object, and --link adds what it needs",
                  path, dlerror());
        return false;
    }
    const pm_backend *backend = dlsym(module, "pm_plugin");
    if (fault_of(backend) != NULL) {
        say_error("cannot use the plug-in %s: %s", path, fault_of(backend));
        return false;
    }
    loaded->name = backend->name;
    loaded->backend = backend;
    return true;
}
