#include "harness/build/user_code.h"

#include "harness/build/cache.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/shell_words.h"

#include <glob.h>
#include <strings.h>

typedef enum build_stage {
    STAGE_COMPILE = 1 << 0,
    STAGE_LINK = 1 << 1,
    STAGE_BOTH = STAGE_COMPILE | STAGE_LINK
} build_stage;

typedef enum flag_value {
    VALUE_JOINED, /* if it has one at all */
    VALUE_WORD,   /* joined, or the next word */
    VALUE_PATH    /* likewise */
} flag_value;

typedef struct flag_kind {
    const char *prefix;
    build_stage stages;
    flag_value value;
} flag_kind;

/* A flag goes where it belongs, whichever option brought it. The first match counts. */
static const flag_kind flag_kinds[] = {
    {"-I", STAGE_COMPILE, VALUE_PATH},       {"-isystem", STAGE_COMPILE, VALUE_PATH},
    {"-iquote", STAGE_COMPILE, VALUE_PATH},  {"-idirafter", STAGE_COMPILE, VALUE_PATH},
    {"-include", STAGE_COMPILE, VALUE_PATH}, {"-imacros", STAGE_COMPILE, VALUE_PATH},
    {"-D", STAGE_COMPILE, VALUE_WORD},       {"-U", STAGE_COMPILE, VALUE_WORD},
    {"-x", STAGE_COMPILE, VALUE_WORD},       {"-std=", STAGE_COMPILE, VALUE_JOINED},
    {"-mllvm", STAGE_COMPILE, VALUE_WORD},   {"-Xclang", STAGE_COMPILE, VALUE_WORD},
    {"-L", STAGE_LINK, VALUE_PATH},          {"-l", STAGE_LINK, VALUE_WORD},
    {"-Xlinker", STAGE_LINK, VALUE_WORD},    {"-Wl,", STAGE_LINK, VALUE_JOINED},
    {"-fuse-ld=", STAGE_LINK, VALUE_JOINED}, {"-W", STAGE_COMPILE, VALUE_JOINED},
    {"-f", STAGE_BOTH, VALUE_JOINED},        {"-m", STAGE_BOTH, VALUE_JOINED},
    {"-pthread", STAGE_BOTH, VALUE_JOINED},  {"-stdlib=", STAGE_BOTH, VALUE_JOINED},
    {"--coverage", STAGE_BOTH, VALUE_JOINED}};

/* A flag with its value, or a file's name. */
typedef struct user_word {
    const flag_kind *kind; /* or NULL */
    const char *text;      /* the value alone, if its kind takes a word or a path */
} user_word;

typedef PM_VECTOR(user_word) user_words;

typedef struct gathering {
    pm_pool *pool;
    build_job *job;
    pm_string_list library_folders;
    pm_string_list libraries;
    cache_key contents; /* of objects and archives */
    bool needs_cpp_library;
} gathering;

bool is_cpp_name(const char *path) {
    static const char *const extensions[] = {".cc", ".cpp", ".cxx", ".c++"};
    for (size_t i = 0; i < PM_COUNT_OF(extensions); i++) {
        if (strcasecmp(path_extension(path), extensions[i]) == 0) {
            return true;
        }
    }
    return false;
}

bool is_source_name(const char *path) {
    return strcasecmp(path_extension(path), ".c") == 0 || is_cpp_name(path);
}

static bool read_words(pm_pool *pool, const char *flags, user_words *read) {
    pm_string_list words = {0};
    if (!shell_split(pool, flags, &words)) {
        return false;
    }
    for (uint32_t i = 0; i < words.count; i++) {
        user_word word = {NULL, words.items[i]};
        for (size_t k = 0; k < PM_COUNT_OF(flag_kinds) && word.kind == NULL; k++) {
            word.kind = pm_starts_with(word.text, flag_kinds[k].prefix) ? &flag_kinds[k] : NULL;
        }
        if (word.kind != NULL && word.kind->value != VALUE_JOINED) {
            word.text += strlen(word.kind->prefix);
            word.text = word.text[0] == '\0' && i + 1 < words.count ? words.items[++i] : word.text;
        }
        PM_PUSH(pool, read, word);
    }
    return true;
}

static bool is_file(user_word word) {
    return word.kind == NULL && word.text[0] != '-';
}

static void add_flag(pm_pool *pool, user_word word, pm_string_list *list) {
    const char *prefix =
        word.kind != NULL && word.kind->value != VALUE_JOINED ? word.kind->prefix : "";
    if (strlen(prefix) > 2) {
        PM_PUSH(pool, list, prefix);
        prefix = "";
    }
    PM_PUSH(pool, list, pm_format(pool, "%s%s", prefix, word.text));
}

const char *user_flags_from(pm_pool *pool, const char *flags, const char *folder) {
    user_words words = {0};
    if (!read_words(pool, flags, &words)) {
        return flags; /* building will say what is wrong */
    }
    pm_string_list moved = {0};
    for (uint32_t i = 0; i < words.count; i++) {
        user_word word = words.items[i];
        const char *path = path_join(pool, folder, word.text);
        /* `-include stdio.h` names no file of the user's. */
        const bool is_path = is_file(word) || (word.kind != NULL &&
                                               word.kind->value == VALUE_PATH && path_exists(path));
        word.text = is_path && word.text[0] != '/' ? path : word.text;
        add_flag(pool, word, &moved);
    }
    return shell_join(pool, moved);
}

bool user_code_has_libraries(pm_pool *pool, pm_string_list link) {
    user_words words = {0};
    for (uint32_t i = 0; i < link.count; i++) {
        read_words(pool, link.items[i], &words);
    }
    for (uint32_t i = 0; i < words.count; i++) {
        const user_word word = words.items[i];
        const bool is_library = word.kind != NULL && strcmp(word.kind->prefix, "-l") == 0;
        if (is_library
                ? strstr(" m dl rt pthread stdc++ ", pm_format(pool, " %s ", word.text)) == NULL
                : is_file(word) && !is_source_name(word.text)) {
            return true;
        }
    }
    return false;
}

static bool add_contents(gathering *self, const char *path) {
    static const char *const cpp_marks[] = {"__gxx_personality", "_ZNSt", "_ZSt", "_Znw",
                                            "_ZTVN10"};
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_file file;
    const bool is_read = file_read(scratch, path, PTRDIFF_MAX / 2, &file);
    if (is_read) {
        cache_key_add(&self->contents, file.data, file.size);
        for (size_t i = 0; i < PM_COUNT_OF(cpp_marks); i++) {
            self->needs_cpp_library |=
                memmem(file.data, file.size, cpp_marks[i], strlen(cpp_marks[i])) != NULL;
        }
    }
    pm_pool_delete(scratch);
    return is_read;
}

/* So that a shared library is found again when what we link is loaded. */
static void add_run_path(gathering *self, const char *folder) {
    const char *const words[] = {"-Xlinker", "-rpath", "-Xlinker", folder};
    for (size_t i = 0; i < PM_COUNT_OF(words); i++) {
        PM_PUSH(self->pool, &self->job->link_inputs, words[i]);
    }
}

static bool add_file(gathering *self, const char *name) {
    const char *path = path_resolved(self->pool, name);
    if (!is_source_name(name)) {
        PM_PUSH(self->pool, &self->job->link_inputs, path);
        if (strstr(path_name(path), ".so") != NULL) {
            add_run_path(self, path_folder(self->pool, path));
        }
        return add_contents(self, name);
    }
    for (uint32_t i = 0; i < self->job->user_sources.count; i++) {
        if (strcmp(path_resolved(self->pool, self->job->user_sources.items[i].path), path) == 0) {
            return true;
        }
    }
    PM_PUSH(self->pool, &self->job->user_sources,
            (user_source){.path = pm_format(self->pool, "%s", name)});
    return true;
}

static bool add_files(gathering *self, const char *option, const char *pattern) {
    if (path_exists(pattern)) {
        return add_file(self, pm_format(self->pool, "%s", pattern));
    }
    glob_t found = {0};
    const bool exists = glob(pattern, 0, NULL, &found) == 0;
    if (!exists) {
        say_error("--%s names %s, and there is no such file", option, pattern);
    }
    bool is_added = exists;
    for (size_t i = 0; is_added && i < found.gl_pathc; i++) {
        is_added = add_file(self, pm_format(self->pool, "%s", found.gl_pathv[i]));
    }
    globfree(&found);
    return is_added;
}

static void add_user_flag(gathering *self, user_word word, build_stage usual) {
    const build_stage stages = word.kind != NULL ? word.kind->stages : usual;
    const char *prefix = word.kind != NULL ? word.kind->prefix : "";
    if (word.kind != NULL && word.kind->value == VALUE_PATH) {
        word.text = path_resolved(self->pool, word.text);
    }
    if ((stages & STAGE_COMPILE) != 0) {
        add_flag(self->pool, word, &self->job->user_flags);
    }
    if ((stages & STAGE_LINK) != 0) {
        add_flag(self->pool, word, &self->job->link_inputs);
    }
    if (strcmp(prefix, "-L") == 0) {
        PM_PUSH(self->pool, &self->library_folders, word.text);
        add_run_path(self, word.text);
    } else if (strcmp(prefix, "-l") == 0) {
        PM_PUSH(self->pool, &self->libraries, word.text);
    }
    self->needs_cpp_library |= strcmp(prefix, "-x") == 0 && strcmp(word.text, "c++") == 0;
}

static bool add_option(gathering *self, const char *option, pm_string_list texts,
                       build_stage usual) {
    user_words words = {0};
    for (uint32_t i = 0; i < texts.count; i++) {
        if (!read_words(self->pool, texts.items[i], &words)) {
            say_error("a quote is left open in --%s %s", option, texts.items[i]);
            return false;
        }
    }
    for (uint32_t i = 0; i < words.count; i++) {
        if (!is_file(words.items[i])) {
            add_user_flag(self, words.items[i], usual);
        } else if (!add_files(self, option, words.items[i].text)) {
            return false;
        }
    }
    return true;
}

/* An archive is copied into what we link, which is stale once the archive changes. */
static bool add_archives(gathering *self) {
    for (uint32_t i = 0; i < self->libraries.count; i++) {
        const char *name = self->libraries.items[i];
        name = name[0] == ':' ? name + 1 : pm_format(self->pool, "lib%s.a", name);
        for (uint32_t k = 0; k < self->library_folders.count; k++) {
            const char *path = path_join(self->pool, self->library_folders.items[k], name);
            if (path_exists(path) && !add_contents(self, path)) {
                return false;
            }
        }
    }
    return true;
}

bool user_code_add(pm_pool *pool, pm_string_list cflags, pm_string_list link, build_job *job) {
    gathering self = {.pool = pool, .job = job};
    job->holds_user_code = true;
    if (!add_option(&self, "cflags", cflags, STAGE_COMPILE) ||
        !add_option(&self, "link", link, STAGE_LINK) || !add_archives(&self)) {
        return false;
    }
    for (uint32_t i = 0; i < job->user_sources.count; i++) {
        self.needs_cpp_library |= is_cpp_name(job->user_sources.items[i].path);
    }
    for (uint32_t i = 0; i < job->files.count; i++) {
        self.needs_cpp_library |= is_cpp_name(job->files.items[i].path);
    }
    bool has_other_library = false;
    for (uint32_t i = 0; i < job->link_inputs.count; i++) {
        has_other_library |= strcmp(job->link_inputs.items[i], "-stdlib=libc++") == 0;
    }
    if (self.needs_cpp_library) {
        PM_PUSH(pool, &job->link_inputs, has_other_library ? "-lc++" : "-lstdc++");
    }
    PM_PUSH(pool, &job->link_inputs, "-lm"); /* again, since an archive may need it */
    job->link_contents = cache_key_name(pool, self.contents);
    return true;
}
