#include "harness/session/lexer_headers.h"

#include "harness/system/files.h"
#include "harness/system/shell_words.h"
#include "support/interner.h"

#include <sys/stat.h>

enum {
    MOST_HEADERS = 100,
    MOST_HEADER_BYTES = 1 << 20,
    FOLDERS_ABOVE = 3
};

typedef struct collection {
    pm_pool *pool;
    const char *folder; /* the scanner's */
    pm_string_list search_path;
    pm_interner names;
    PM_VECTOR(pm_source) headers;
    pm_string_list folders; /* of each */
} collection;

static bool try_folder(collection *self, const char *folder, const char *name) {
    const char *path = path_join(self->pool, folder, name);
    struct stat status;
    pm_file file;
    pm_source header;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        file_try_read(self->pool, path, MOST_HEADER_BYTES, &file) != NULL ||
        pm_source_decode(self->pool, name, file.data, file.size, (pm_decoding){0}, &header) !=
            NULL) {
        return false;
    }
    PM_PUSH(self->pool, &self->headers, header);
    PM_PUSH(self->pool, &self->folders, path_folder(self->pool, path));
    return true;
}

static void find_header(collection *self, const char *own_folder, const char *name) {
    bool is_found = try_folder(self, own_folder, name);
    for (uint32_t i = 0; i < self->search_path.count && !is_found; i++) {
        is_found = try_folder(self, self->search_path.items[i], name);
    }
    const char *folder = self->folder;
    for (int level = 0; level <= FOLDERS_ABOVE && !is_found; level++) {
        is_found = try_folder(self, folder, name) ||
                   try_folder(self, path_join(self->pool, folder, "include"), name);
        folder = path_join(self->pool, folder, "..");
    }
}

/* As for the compiler, only -I leads to a header in angle brackets. The system's are not read. */
static void find_on_path(collection *self, const char *name) {
    bool is_found = false;
    for (uint32_t i = 0; i < self->search_path.count && !is_found; i++) {
        const char *folder = self->search_path.items[i];
        is_found = !pm_starts_with(folder, "/usr/include") && try_folder(self, folder, name);
    }
}

static void find_included(collection *self, const char *folder, const char *text) {
    for (const char *at = text;
         self->headers.count < MOST_HEADERS && (at = strchr(at, '#')) != NULL;) {
        at += 1 + strspn(at + 1, " \t");
        if (!pm_starts_with(at, "include")) {
            continue;
        }
        at += strlen("include");
        at += strspn(at, " \t");
        const size_t length = *at == '"' || *at == '<' ? strcspn(at + 1, "\">\n") : 0;
        const uint32_t known = self->names.keys.count;
        if (length == 0 || pm_interner_add(&self->names, at + 1, length) != known) {
            continue;
        }
        if (*at == '"') {
            find_header(self, folder, self->names.keys.items[known].bytes);
        } else {
            find_on_path(self, self->names.keys.items[known].bytes);
        }
    }
}

/* Whoever compiles with them reports an unclosed quote. */
static void read_flags(collection *self, pm_string_list cflags) {
    pm_string_list flags = {0};
    for (uint32_t i = 0; i < cflags.count; i++) {
        shell_split(self->pool, cflags.items[i], &flags);
    }
    pm_text directives = pm_text_new(self->pool);
    for (uint32_t i = 0; i < flags.count; i++) {
        const char *flag = flags.items[i];
        if (flag[0] != '-' || flag[1] == '\0' || strchr("DUI", flag[1]) == NULL) {
            continue;
        }
        const char *value = flag[2] == '\0' && i + 1 < flags.count ? flags.items[++i] : flag + 2;
        const int length = (int)strcspn(value, "=");
        if (flag[1] == 'I') {
            PM_PUSH(self->pool, &self->search_path, value);
        } else {
            pm_text_format(&directives, "#%s %.*s %s\n", flag[1] == 'D' ? "define" : "undef",
                           length, value, value[length] == '=' ? value + length + 1 : "1");
        }
    }
    PM_PUSH(self->pool, &self->headers, pm_source_of("", directives.data, directives.length));
    PM_PUSH(self->pool, &self->folders, self->folder);
}

const pm_source *lexer_with_headers(pm_pool *pool, const pm_source *lexer, pm_string_list cflags) {
    collection self = {pool, path_folder(pool, lexer->path), .names = {.pool = pool}};
    read_flags(&self, cflags);
    find_included(&self, self.folder, lexer->text);
    for (uint32_t i = 0; i < self.headers.count; i++) {
        find_included(&self, self.folders.items[i], self.headers.items[i].text);
    }
    pm_source *whole = pm_pool_copy(pool, lexer, 1, sizeof *lexer);
    whole->headers = self.headers.items;
    whole->header_count = self.headers.count;
    return whole;
}
