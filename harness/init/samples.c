/* Files are grouped by extension and folder, and a few of each group are parsed; all are, once the
 * extension shows promise. A folder counts if half of its files fit the grammar. Of the extensions
 * with such folders, those are kept whose files use about as much of the grammar as the best one's.
 */
#include "harness/init/samples.h"

#include "harness/system/files.h"
#include "harness/system/patterns.h"
#include "support/interner.h"

#include <assert.h>
#include <ctype.h>
#include <strings.h>

enum {
    PROBES = 3, /* files of a group that are tried at first */
    MOST_EXTENSIONS = 3,
    MOST_FOLDERS = 3 /* that are named one by one */
};

static const char SAMPLE_FOLDERS[] = "example examples sample samples valid corpus";
/* What any project has. Only a grammar that is named after one of these gets such files. */
static const char ROUTINE_EXTENSIONS[] =
    ".md .rst .am .ac .m4 .cmake .yml .expected .out .log .tree .errors .output";

/* Files of many kinds have these, so that one of them says nothing about those in other folders. */
static const char SHARED_EXTENSIONS[] =
    ".txt .in .inc .dat .data .input .src .test .t .conf .def .tmpl .sh .py .c .h .cc .cpp .hpp "
    ".java .js .go .rs .cs .rb .pl .json .xml .html";

typedef struct tally {
    uint32_t verdicts[FILE_ACCEPTED + 1];
    uint32_t kinds; /* the most that one file has */
} tally;

typedef struct group {
    const char *folder;
    pm_string_list files;
    tally found;
} group;

typedef struct extension {
    const char *text; /* with its dot, or "" */
    PM_VECTOR(group) groups;
    pm_interner folders;
    tally found; /* in the groups that fit */
} extension;

typedef PM_VECTOR(extension) extension_list;

typedef struct sampler {
    pm_pool *pool;
    const survey *project;
    const found_grammar *grammar;
    const char *name;
    examiner *judge;
    bool is_lenient;
    pm_string_list patterns;
} sampler;

static uint32_t fitting(const tally *self) {
    return self->verdicts[FILE_ACCEPTED] + self->verdicts[FILE_AKIN];
}

static bool group_fits(const group *self) {
    return fitting(&self->found) > 0 && fitting(&self->found) >= self->found.verdicts[FILE_FOREIGN];
}

static const char *pattern_in(pm_pool *pool, const char *folder, const char *rest) {
    return strcmp(folder, ".") == 0 ? rest : path_join(pool, pattern_escaped(pool, folder), rest);
}

static void try_group(const sampler *self, group *files, uint32_t most) {
    files->found = (tally){0};
    const uint32_t count = PM_MIN(files->files.count, most);
    for (uint32_t i = 0; i < count; i++) {
        const char *path = files->files.items[(uint64_t)i * files->files.count / count];
        const file_evidence evidence = examiner_try(self->judge, path);
        if (evidence.verdict == FILE_ACCEPTED || exclusion_by_name(self->pool, path) == NULL) {
            files->found.verdicts[evidence.verdict]++;
            files->found.kinds = PM_MAX(files->found.kinds, evidence.kinds);
        }
    }
}

/* Whether the grammar declares the extension, or is named after it. */
static bool is_own_extension(const sampler *self, const char *text) {
    const pm_string_list declared = self->grammar->lang->grammar->extensions;
    for (uint32_t i = 0; i < declared.count; i++) {
        if (strcasecmp(declared.items[i], text) == 0) {
            return true;
        }
    }
    const char *name = self->name + (pm_starts_with(self->name, "my-") ? strlen("my-") : 0);
    const size_t length = strlen(text);
    return length > 1 && strncasecmp(name, text + 1, length - 1) == 0 &&
           !isalpha((unsigned char)name[length - 1]);
}

static bool is_distinctive(const char *text) {
    return text[0] != '\0' && !is_one_of(text, SHARED_EXTENSIONS) &&
           !is_one_of(text, ROUTINE_EXTENSIONS);
}

static bool is_among_examples(const sampler *self, const char *path) {
    const char *home = path_folder(self->pool, self->grammar->path);
    for (const char *folder = path_folder(self->pool, path);
         strcmp(folder, home) != 0 && folder_holds(home, folder);
         folder = path_folder(self->pool, folder)) {
        if (is_one_of(path_name(folder), SAMPLE_FOLDERS)) {
            return true;
        }
    }
    return false;
}

static bool is_candidate(const sampler *self, const char *path) {
    const char *text = path_extension(path);
    if (is_own_extension(self, text)) {
        return strcmp(path, self->grammar->path) != 0;
    }
    const bool is_example = is_among_examples(self, path);
    return (is_example || !is_grammar_or_scanner(path)) && !is_one_of(text, ROUTINE_EXTENSIONS) &&
           !pm_starts_with(path_name(path), "parsemark") && (!self->is_lenient || is_example);
}

static extension_list group_files(const sampler *self, pm_string_list avoided) {
    pm_pool *pool = self->pool;
    extension_list all = {0};
    pm_interner texts = {.pool = pool};
    for (uint32_t i = 0; i < self->project->files.count; i++) {
        const char *path = self->project->files.items[i];
        bool is_wanted = is_candidate(self, path);
        for (uint32_t a = 0; a < avoided.count && is_wanted; a++) {
            is_wanted = !folder_holds(avoided.items[a], path);
        }
        if (!is_wanted) {
            continue;
        }
        const char *text = path_extension(path);
        const uint32_t index = pm_interner_add(&texts, text, strlen(text));
        if (index == all.count) {
            PM_PUSH(pool, &all, (extension){.text = text, .folders = {.pool = pool}});
        }
        assert(index < all.count);
        extension *kind = &all.items[index];
        const char *folder = path_folder(pool, path);
        const uint32_t place = pm_interner_add(&kind->folders, folder, strlen(folder));
        if (place == kind->groups.count) {
            PM_PUSH(pool, &kind->groups, (group){.folder = folder});
        }
        assert(place < kind->groups.count);
        PM_PUSH(pool, &kind->groups.items[place].files, path);
    }
    return all;
}

/* Every extension gets its first group tried before any gets its second, in case the budget ends.
 */
static void probe(const sampler *self, extension_list all) {
    bool has_more = true;
    for (uint32_t round = 0; has_more; round++) {
        has_more = false;
        for (uint32_t i = 0; i < all.count; i++) {
            if (round < all.items[i].groups.count) {
                try_group(self, &all.items[i].groups.items[round], PROBES);
                has_more = true;
            }
        }
    }
}

static void examine_extension(const sampler *self, extension *kind) {
    bool shows_promise = is_own_extension(self, kind->text);
    for (uint32_t i = 0; i < kind->groups.count; i++) {
        shows_promise = shows_promise || fitting(&kind->groups.items[i].found) > 0;
    }
    for (uint32_t i = 0; i < kind->groups.count && shows_promise; i++) {
        group *each = &kind->groups.items[i];
        try_group(self, each, UINT32_MAX);
        for (file_verdict verdict = 0; verdict <= FILE_ACCEPTED && group_fits(each); verdict++) {
            kind->found.verdicts[verdict] += each->found.verdicts[verdict];
            kind->found.kinds = PM_MAX(kind->found.kinds, each->found.kinds);
        }
    }
}

/* Accepted files come before any that merely start well. */
static uint64_t merit_of(const extension *kind) {
    const tally *found = &kind->found;
    return ((uint64_t)(found->verdicts[FILE_ACCEPTED] > 0) << 48) |
           (uint64_t)found->kinds * PM_MIN(fitting(found), 1000);
}

static int best_extension_first(const void *left, const void *right) {
    const uint64_t a = merit_of(left);
    const uint64_t b = merit_of(right);
    return a != b ? (a > b ? -1 : 1)
                  : strcmp(((const extension *)left)->text, ((const extension *)right)->text);
}

static int best_group_first(const void *left, const void *right) {
    const group *a = left;
    const group *b = right;
    const uint32_t merits[] = {group_fits(a) * fitting(&a->found),
                               group_fits(b) * fitting(&b->found)};
    return merits[0] != merits[1] ? (merits[0] > merits[1] ? -1 : 1) : strcmp(a->folder, b->folder);
}

/* One pattern for all the folders that fit, unless it would take in much of something else. A
 * distinctive extension is the language's wherever it stands, even where its files are rejected. */
static void add_patterns(sampler *self, extension *kind) {
    pm_pool *pool = self->pool;
    const group *groups = kind->groups.items;
    qsort(kind->groups.items, kind->groups.count, sizeof *groups, best_group_first);
    const bool takes_all = is_own_extension(self, kind->text) || is_distinctive(kind->text);
    const char *around = groups[0].folder;
    uint32_t count = 0;
    for (; count < kind->groups.count && (takes_all || group_fits(&groups[count])); count++) {
        around = folder_around(pool, around, groups[count].folder);
    }
    uint32_t foreign = 0;
    for (uint32_t i = count; i < kind->groups.count; i++) {
        foreign += folder_holds(around, groups[i].folder) * groups[i].found.verdicts[FILE_FOREIGN];
    }
    const char *files = pm_format(pool, "*%s", pattern_escaped(pool, kind->text));
    if (count > 1 && kind->text[0] != '\0' && foreign <= fitting(&kind->found) / 4) {
        PM_PUSH(pool, &self->patterns, pattern_in(pool, around, pm_format(pool, "**/%s", files)));
        return;
    }
    for (uint32_t i = 0; i < PM_MIN(count, MOST_FOLDERS); i++) {
        PM_PUSH(pool, &self->patterns, pattern_in(pool, groups[i].folder, files));
    }
}

static found_samples search(sampler self, pm_string_list avoided) {
    const extension_list all = group_files(&self, avoided);
    probe(&self, all);
    for (uint32_t i = 0; i < all.count; i++) {
        examine_extension(&self, &all.items[i]);
    }
    if (all.count > 0) {
        qsort(all.items, all.count, sizeof *all.items, best_extension_first);
    }
    pm_string_list chosen = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        const tally *found = &all.items[i].found;
        const bool is_second =
            chosen.count < MOST_EXTENSIONS &&
            (is_distinctive(all.items[i].text) || found->verdicts[FILE_ACCEPTED] >= PROBES) &&
            2 * found->kinds >= all.items[0].found.kinds &&
            2 * found->verdicts[FILE_ACCEPTED] > fitting(found) + found->verdicts[FILE_FOREIGN];
        const bool is_own = is_own_extension(&self, all.items[i].text);
        if (fitting(found) > 0 ? i == 0 || is_second || is_own : is_own && chosen.count == 0) {
            PM_PUSH(self.pool, &chosen, all.items[i].text);
            add_patterns(&self, &all.items[i]);
        }
    }
    return samples_narrowed(self.pool, self.project, self.judge, self.patterns, chosen, avoided);
}

static bool holds_tests(const sampler *self, const char *folder) {
    for (; strcmp(folder, ".") != 0; folder = path_folder(self->pool, folder)) {
        if (is_one_of(path_name(folder), SAMPLE_FOLDERS) ||
            pm_starts_with(path_name(folder), "test")) {
            return true;
        }
    }
    return false;
}

/* Without evidence: the largest group that looks like the inputs of tests. */
static const char *guess_from_names(const sampler *self, pm_string_list avoided) {
    const extension_list all = group_files(self, avoided);
    const char *guess = NULL;
    uint32_t most = 0;
    for (uint32_t i = 0; i < all.count; i++) {
        const char *text = all.items[i].text;
        const bool is_own = is_own_extension(self, text);
        const bool may_be_input =
            text[0] == '\0' || is_distinctive(text) || is_one_of(text, ".txt .in");
        for (uint32_t g = 0; g < all.items[i].groups.count; g++) {
            const group *each = &all.items[i].groups.items[g];
            const uint32_t merit = is_own ? UINT32_MAX / 2 + each->files.count
                                   : may_be_input && holds_tests(self, each->folder)
                                       ? each->files.count
                                       : 0;
            if (merit > most) {
                most = merit;
                guess = pattern_in(self->pool, each->folder,
                                   pm_format(self->pool, "*%s", pattern_escaped(self->pool, text)));
            }
        }
    }
    return guess;
}

found_samples samples_find(pm_pool *pool, const survey *project, found_grammar_list grammars,
                           uint32_t index, const char *name, examiner *judge) {
    const sampler self = {pool, project, &grammars.items[index],
                          name, judge,   .is_lenient = judge != NULL && examiner_is_lenient(judge)};
    /* What lies in another grammar's folder is that one's, unless there is nothing else. */
    pm_string_list others = {0};
    for (uint32_t i = 0; i < grammars.count; i++) {
        const char *folder = path_folder(pool, grammars.items[i].path);
        if (!folder_holds(folder, self.grammar->path)) {
            PM_PUSH(pool, &others, folder);
        }
    }
    found_samples found = judge != NULL ? search(self, others) : (found_samples){0};
    if (judge != NULL && found.files == 0 && others.count > 0) {
        found = search(self, (pm_string_list){0});
    }
    found.guess = found.files == 0 ? guess_from_names(&self, others) : NULL;
    return found;
}
