/* A program is cached under a hash of the sources and settings. Its entry lists every header that
 * went into it, and holds while none of those has changed. */
#include "harness/host/host.h"

#include "emit/c_writer.h"
#include "harness/build/cache.h"
#include "harness/build/toolchain.h"
#include "harness/build/user_code.h"
#include "harness/host/assemble.h"
#include "harness/host/link.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"
#include "harness/system/progress.h"

#include <sys/stat.h>

static const char *stamp_of(pm_pool *pool, const char *path) {
    struct stat status;
    return path == NULL || stat(path, &status) != 0
               ? "missing"
               : pm_format(pool, "%lld %lld.%ld", (long long)status.st_size,
                           (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

static const char *key_of(const workshop *shop) {
    pm_pool *pool = shop->pool;
    const host_setup *setup = shop->setup;
    pm_string_list facts = {0};
    const char *const programs[] = {shop->compiler, "flex", "bison", "/proc/self/exe"};
    for (size_t i = 0; i < PM_COUNT_OF(programs); i++) {
        PM_PUSH(pool, &facts, stamp_of(pool, process_find(pool, programs[i])));
    }
    const pm_source *const sources[] = {setup->grammar->source, setup->lexer};
    for (size_t i = 0; i < PM_COUNT_OF(sources); i++) {
        PM_PUSH(pool, &facts, sources[i]->path);
        PM_PUSH(pool, &facts, path_resolved(pool, sources[i]->path));
        PM_PUSH(pool, &facts, sources[i]->text);
    }
    for (pm_symbol_id kind = 0; kind < setup->grammar->terminal_count; kind++) {
        PM_PUSH(pool, &facts, setup->grammar->symbols.items[kind].name);
    }
    for (uint32_t i = 0; i < shop->user.user_sources.count; i++) {
        PM_PUSH(pool, &facts, path_resolved(pool, shop->user.user_sources.items[i].path));
    }
    PM_APPEND(pool, &facts, shop->user.user_flags);
    PM_PUSH(pool, &facts, shop->user.link_contents);
    PM_APPEND(pool, &facts, shop->user.link_inputs);
    PM_APPEND(pool, &facts, setup->flex_flags);
    PM_PUSH(pool, &facts, "bison");
    PM_APPEND(pool, &facts, setup->bison_flags);
    PM_PUSH(pool, &facts, setup->is_steered ? "steered" : "alone");
    PM_APPEND(pool, &facts, setup->statements);
    cache_key key = {0};
    cache_key_add_strings(&key, facts);
    return cache_key_name(pool, key);
}

static bool load_entry(pm_pool *pool, const char *path, host_program *program) {
    json_t *entry = json_load_file(path, 0, NULL);
    const char *built = json_string_value(json_object_get(entry, "program"));
    json_t *stamps = json_object_get(entry, "stamps");
    bool holds = built != NULL && json_object_get(stamps, built) != NULL;
    for (void *at = json_object_iter(stamps); holds && at != NULL;
         at = json_object_iter_next(stamps, at)) {
        const char *stamp = json_string_value(json_object_iter_value(at));
        holds = stamp != NULL && strcmp(stamp, stamp_of(pool, json_object_iter_key(at))) == 0;
    }
    const json_t *notes = json_object_get(entry, "notes");
    for (size_t i = 0; holds && i < json_array_size(notes); i++) {
        const char *note = json_string_value(json_array_get(notes, i));
        PM_PUSH(pool, &program->notes, pm_format(pool, "%s", note != NULL ? note : ""));
    }
    program->path = holds ? pm_format(pool, "%s", built) : NULL;
    json_decref(entry);
    return holds;
}

static bool save_entry(workshop *shop, const char *path, host_program *program) {
    pm_pool *pool = shop->pool;
    pm_file built;
    if (!file_read(pool, workshop_path(shop, PROGRAM), PTRDIFF_MAX / 2, &built)) {
        return false;
    }
    cache_key key = {0};
    cache_key_add(&key, built.data, built.size);
    program->path = path_join(pool, path_folder(pool, path), cache_key_name(pool, key));
    program->notes = shop->notes;
    if (!file_write(pool, program->path, built.data, built.size)) {
        return false;
    }
    chmod(program->path, S_IRWXU | S_IRGRP | S_IXGRP | S_IROTH | S_IXOTH);
    PM_PUSH(pool, &shop->inputs, program->path);
    json_t *stamps = json_object();
    bool is_listed = true; /* not if a path is no UTF-8; then it is built each time */
    for (uint32_t i = 0; i < shop->inputs.count; i++) {
        const char *input = shop->inputs.items[i];
        if (input[0] == '/' && !pm_starts_with(input, shop->folder)) {
            is_listed &=
                json_object_set_new(stamps, input, json_string(stamp_of(pool, input))) == 0;
        }
    }
    pm_text text = pm_text_new(pool);
    add_json(&text, json_pack("{s:o, s:o, s:o}", "program", json_of_text(program->path), "notes",
                              json_of_strings(program->notes), "stamps", stamps));
    return !is_listed || file_write(pool, path, text.data, text.length);
}

static bool is_client_file(const pm_file *file) {
    return pm_starts_with(file->path, "client.");
}

/* As one object, which every scanner shares. */
static const char *build_server(const workshop *shop) {
    toolchain tools = {.compiler = shop->compiler};
    toolchain_add_words(shop->pool, &tools.flags, "-O2 -fPIE -D_GNU_SOURCE -U_FORTIFY_SOURCE");
    toolchain_add_words(shop->pool, &tools.link_flags, "-r -nostdlib");
    build_job job = {.label = "the host scanner's server"};
    for (uint32_t i = 0; i < host_glue_files.count; i++) {
        if (!is_client_file(&host_glue_files.items[i])) {
            PM_PUSH(shop->pool, &job.files, host_glue_files.items[i]);
        }
    }
    return toolchain_build(shop->pool, &tools, &job, 1, 1) ? job.output : NULL;
}

static bool build(workshop *shop, const char *entry, host_program *program) {
    const char *server = build_server(shop);
    if (server == NULL || !workshop_open(shop)) {
        return false;
    }
    progress_begin("building %s", shop->setup->lexer->path);
    const bool is_built = assemble_program(shop, server);
    progress_end();
    if (!is_built) {
        for (uint32_t i = 0; i < shop->notes.count; i++) {
            say_note("%s", shop->notes.items[i]);
        }
        say_error("%s", shop->problem);
    }
    return is_built && save_entry(shop, entry, program);
}

const host_program *host_build(pm_pool *pool, const host_setup *setup) {
    workshop shop = {
        .pool = pool, .setup = setup, .compiler = toolchain_for_modules(pool).compiler};
    const char *cache = cache_folder(pool);
    if (cache == NULL || !user_code_add(pool, setup->cflags, setup->link, &shop.user)) {
        return NULL;
    }
    const char *entry = pm_format(pool, "%s/host/%s.json", cache, key_of(&shop));
    host_program *program = PM_NEW(pool, host_program);
    return load_entry(pool, entry, program) || build(&shop, entry, program) ? program : NULL;
}

static void emit_client(pm_generator *generator, pm_text *out) {
    (void)generator;
    pm_text_add(out, "#include \"host/client.h\"\n\n"
                     "static bool scan_text(const char *text, uint32_t length, pm_scan *scan) {\n"
                     "    return pm_host_scan(text, length, scan, PM_EOF);\n"
                     "}\n\n#define PM_TABLE_BYTES 0\n");
}

const pm_scanner_strategy host_strategy = {
    .name = "host", .summary = "the project's own scanner, compiled and run", .emit = emit_client};

pm_unit host_unit(pm_generator *generator, const host_program *program) {
    pm_pool *pool = generator->pool;
    pm_unit unit = pm_unit_of_scanner(generator, &host_strategy);
    for (uint32_t i = 0; i < host_glue_files.count; i++) {
        pm_file file = host_glue_files.items[i];
        if (is_client_file(&file) || strcmp(file.path, "protocol.h") == 0 ||
            strcmp(file.path, "failure.h") == 0) {
            file.path = path_join(pool, "host", file.path);
            PM_PUSH(pool, &unit.files, file);
        }
    }
    pm_text assembly = pm_text_new(pool);
    pm_text_add(&assembly, ".pushsection .rodata\n.globl pm_host_program, pm_host_program_end\n"
                           "pm_host_program: .incbin \"");
    for (const char *at = program->path; *at != '\0'; at++) {
        pm_text_format(&assembly, "\\%03o", (unsigned char)*at);
    }
    pm_text_add(&assembly, "\"\npm_host_program_end:\n.popsection");
    pm_text copy = pm_text_new(pool);
    pm_text_add(&copy, "const char pm_host_program_path[] = ");
    pm_c_add_string(&copy, program->path, strlen(program->path));
    pm_text_add(&copy, ";\n__asm__(");
    pm_c_add_string(&copy, assembly.data, assembly.length);
    pm_text_add(&copy, ");\n");
    PM_PUSH(pool, &unit.files, (pm_file){"host/program.c", copy.data, copy.length});
    return unit;
}
