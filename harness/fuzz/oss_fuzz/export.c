#include "harness/fuzz/oss_fuzz/export.h"

#include "emit/c_writer.h"
#include "emit/unit.h"
#include "harness/fuzz/campaign/campaign.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/render/words.h"

#include <ctype.h>
#include <sys/stat.h>

extern const pm_embedded_files oss_fuzz_files;

typedef struct export {
    pm_pool *pool;
    const char *folder;
    pm_text manifest;
    bool has_failed;
}
export;

static void put(export *self, const char *path, const char *data, size_t size) {
    self->has_failed =
        self->has_failed ||
        !file_write(self->pool, path_join(self->pool, self->folder, path), data, size);
}

/* `role` is how build.sh compiles the `.c` files among them. */
static void put_sources(export *self, const char *role, pm_file_list files) {
    for (uint32_t i = 0; i < files.count; i++) {
        const pm_file *file = &files.items[i];
        put(self, path_join(self->pool, "src", file->path), file->data, file->size);
        if (pm_ends_with(file->path, ".c")) {
            pm_text_format(&self->manifest, "%s src/%s\n", role, file->path);
        }
    }
}

/* OSS-Fuzz allows letters, digits, `_` and `-`. */
static const char *program_name(pm_pool *pool, const fuzzer *plan, const fuzz_target *target) {
    char *name = pm_format(pool, "%s_%s", plan->name, target->name);
    for (char *at = name; *at != '\0'; at++) {
        if (!isalnum((unsigned char)*at) && *at != '-') {
            *at = '_';
        }
    }
    return name;
}

static void put_target(export *self, const campaign *owner, const fuzz_target *target) {
    pm_pool *pool = self->pool;
    const char *name = program_name(pool, &owner->plan, target);
    pm_text_format(&self->manifest, "target %s\n", name);
    const pm_string_list options =
        fuzzer_options(pool, &owner->plan, target, &owner->settings, NULL);
    pm_text source = pm_text_new(pool);
    pm_text_add(&source, "const char *fuzzer_fixed_options[] = {\n");
    for (uint32_t i = 0; i < options.count; i++) {
        pm_text_add(&source, "    ");
        pm_c_add_string(&source, options.items[i], strlen(options.items[i]));
        pm_text_add(&source, ",\n");
    }
    pm_text_add(&source, "    0};\n");
    put(self, pm_format(pool, "targets/%s.c", name), source.data, source.length);
    const char *limits = pm_format(pool, "[libfuzzer]\nmax_len = %u\n", owner->settings.max_length);
    put(self, pm_format(pool, "targets/%s.options", name), limits, strlen(limits));
    if (target->dictionary != NULL) {
        put(self, pm_format(pool, "targets/%s.dict", name), target->dictionary,
            strlen(target->dictionary));
    }
    for (uint32_t i = 0; i < target->seeds.count; i++) {
        const pm_file *seed = &target->seeds.items[i];
        put(self, pm_format(pool, "seeds/%s/%s", name, seed->path), seed->data, seed->size);
    }
}

bool fuzz_export(pm_pool *pool, const session *run, fuzz_settings settings, const char *folder) {
    bool has_plugins = run != NULL && run->crash_targets.count > 0;
    for (uint32_t i = 0; run != NULL && i < run->backends.count; i++) {
        has_plugins |= run->backends.items[i].plugin_path != NULL;
    }
    if (has_plugins) {
        say_error(
            "--export writes generated back ends alone; leave out --plugin, --command and --peers");
        return false;
    }
    const campaign *owner = campaign_plan(pool, run, settings);
    if (owner == NULL) {
        return false;
    }
    const fuzzer *plan = &owner->plan;
    export self = {pool, folder, pm_text_new(pool), false};
    pm_text_format(&self.manifest, "flags %s%s\nlibraries %s\n", plan->flags,
                   run != NULL ? " -fsanitize-coverage=trace-pc" : "", plan->libraries);
    pm_file_list runtime = {0};
    for (uint32_t i = 0; i < plan->files.count; i++) {
        pm_runtime_collect(pool, &plan->files.items[i], true, &runtime);
    }
    put_sources(&self, "subject", plan->files);
    put_sources(&self, "subject", runtime);
    put_sources(&self, "driver", plan->driver_files);
    for (uint32_t i = 0; i < owner->chosen.count; i++) {
        const fuzz_target target = campaign_target(pool, owner, owner->chosen.items[i]);
        put_target(&self, owner, &target);
    }
    put(&self, "manifest", self.manifest.data, self.manifest.length);
    const pm_file *script = pm_embedded_find(&oss_fuzz_files, "build.sh");
    put(&self, script->path, script->data, script->size);
    if (!self.has_failed) {
        const char *path = path_join(pool, folder, script->path);
        chmod(path, 0755);
        say_note("wrote %s; %s builds them into $OUT",
                 words_count(pool, owner->chosen.count, "target"), path);
    }
    return !self.has_failed;
}
