#include "harness/host/workshop.h"

#include "emit/unit.h"
#include "harness/system/files.h"
#include "harness/system/process.h"
#include "support/limits.h"

enum {
    TOOL_SECONDS = 600
};

bool workshop_open(workshop *self) {
    const char *root = folder_temporary(self->pool);
    if (root == NULL) {
        return false;
    }
    /* Deep enough to hold a header that is included as ../../../parser.h. */
    self->folder = path_join(self->pool, path_resolved(self->pool, root), "host/scanner/build");
    bool is_written = true;
    for (uint32_t i = 0; i < host_glue_files.count && is_written; i++) {
        const pm_file *file = &host_glue_files.items[i];
        is_written =
            workshop_write(self, pm_format(self->pool, "pm_glue/%s", file->path), file->data);
    }
    const pm_file *header = pm_embedded_find(&pm_runtime_files, "parsemark/lexer.h");
    return is_written && workshop_write(self, header->path, header->data);
}

const char *workshop_path(const workshop *self, const char *name) {
    return path_join(self->pool, self->folder, name);
}

bool workshop_write(workshop *self, const char *name, const char *text) {
    return file_write(self->pool, workshop_path(self, name), text, strlen(text)) ||
           workshop_fail(self, "there is no room to build the scanner");
}

const char *workshop_read(const workshop *self, const char *name) {
    pm_file file;
    const char *path = name[0] == '/' ? name : workshop_path(self, name);
    return file_try_read(self->pool, path, PM_MAX_INPUT_BYTES, &file) == NULL ? file.data : NULL;
}

bool workshop_run(workshop *self, pm_string_list words) {
    const char *program = process_find(self->pool, words.items[0]);
    if (program == NULL) {
        return workshop_fail(self, "%s was not found; install it (Debian: apt install %s)",
                             words.items[0], path_name(words.items[0]));
    }
    process_spec spec = {.timeout_seconds = TOOL_SECONDS};
    /* Its messages are read, so they must be in English. */
    const char *const start[] = {"env", "-C", self->folder, "LC_ALL=C",
                                 program[0] == '/' ? program : path_resolved(self->pool, program)};
    for (size_t i = 0; i < PM_COUNT_OF(start); i++) {
        PM_PUSH(self->pool, &spec.words, start[i]);
    }
    for (uint32_t i = 1; i < words.count; i++) {
        PM_PUSH(self->pool, &spec.words, words.items[i]);
    }
    process_result result;
    const bool has_run = process_run(self->pool, &spec, &result) && result.exit_code == 0;
    self->problem = has_run ? NULL : result.output.data;
    return has_run;
}

bool workshop_fail(workshop *self, const char *format, ...) {
    pm_text text = pm_text_new(self->pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&text, format, values);
    va_end(values);
    self->problem = text.data;
    return false;
}

void workshop_note(workshop *self, const char *format, ...) {
    pm_text text = pm_text_new(self->pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&text, format, values);
    va_end(values);
    PM_PUSH(self->pool, &self->notes, text.data);
}
