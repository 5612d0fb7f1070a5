/* Files are grouped by extension and folder, and a few of each group are parsed; all are, once the
 * extension shows promise. A folder counts if half of its files fit the grammar. Of the extensions
 * with such folders, those are kept whose files use about as much of the grammar as the best one's.
 *
 * No file is left out just for being rejected, since that would hide a fault of the grammar. Only
 * names that call a file invalid leave it out. */
#include "harness/init/samples.h"

#include "harness/system/files.h"
#include "harness/system/patterns.h"
#include "support/interner.h"

#include <ctype.h>
#include <strings.h>

enum {
    PROBES = 3, /* files of a group that are tried at first */
    MOST_EXTENSIONS = 3,
    MOST_FOLDERS = 3 /* that are named one by one */
};

static const char INVALID_WORDS[] = "bad invalid fail fails failing failure error errors err "
                                    "illegal wrong broken negative reject malformed";
static const char SAMPLE_FOLDERS[] = "example examples sample samples valid corpus";
/* What any project has. Only a grammar that is named after one of these gets such files. */
static const char ROUTINE_EXTENSIONS[] =
    ".md .rst .am .ac .m4 .cmake .yml .expected .out .log .tree .errors .output";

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
    found_samples samples;
} sampler;

static uint32_t fitting(const tally *self) {
    return self->verdicts[FILE_ACCEPTED] + self->verdicts[FILE_AKIN];
}

static bool group_fits(const group *self) {
    return fitting(&self->found) > 0 && fitting(&self->found) >= self->found.verdicts[FILE_FOREIGN];
}

static const char *escaped(pm_pool *pool, const char *name) {
    pm_text out = pm_text_new(pool);
    for (; *name != '\0'; name++) {
        pm_text_format(&out, "%s%c", strchr("*?[{}\\", *name) != NULL ? "\\" : "", *name);
    }
    return out.data;
}

static const char *pattern_in(pm_pool *pool, const char *folder, const char *rest) {
    return strcmp(folder, ".") == 0 ? rest : path_join(pool, escaped(pool, folder), rest);
}

/* An exclusion for the first word of the path that calls it invalid, such as `bad_*`; or NULL. */
static const char *invalid_by_name(pm_pool *pool, const char *path) {
    for (const char *at = path; *at != '\0';) {
        size_t length = 0;
        while (isalpha((unsigned char)at[length])) {
            length++;
        }
        const char after = at[length];
        if (length > 0 && is_one_of(pm_copy_string(pool, at, length), INVALID_WORDS)) {
            const bool is_first = at == path || at[-1] == '/';
            const bool is_last = after == '/' || after == '\0';
            const bool ends_in_mark = !is_last && strchr("._-", after) != NULL;
            const bool starts_with_mark = !is_first && strchr("._-", at[-1]) != NULL;
            return pm_format(pool, "%s%.*s%s", is_first ? "" : "*",
                             (int)length + starts_with_mark + ends_in_mark, at - starts_with_mark,
                             is_last ? "" : "*");
        }
        at += PM_MAX(length, 1);
    }
    return NULL;
}

static void try_group(const sampler *self, group *files, uint32_t most) {
    files->found = (tally){0};
    const uint32_t count = PM_MIN(files->files.count, most);
    for (uint32_t i = 0; i < count; i++) {
        const char *path = files->files.items[(uint64_t)i * files->files.count / count];
        const file_evidence evidence = examiner_try(self->judge, path);
        if (evidence.verdict == FILE_ACCEPTED || invalid_by_name(self->pool, path) == NULL) {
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
        extension *kind = &all.items[index];
        const char *folder = path_folder(pool, path);
        const uint32_t place = pm_interner_add(&kind->folders, folder, strlen(folder));
        if (place == kind->groups.count) {
            PM_PUSH(pool, &kind->groups, (group){.folder = folder});
        }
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

static void add_once(pm_pool *pool, pm_string_list *list, const char *text) {
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], text) == 0) {
            return;
        }
    }
    PM_PUSH(pool, list, text);
}

/* One pattern for all the folders that fit, unless it would take in mostly something else. */
static void add_patterns(sampler *self, extension *kind) {
    pm_pool *pool = self->pool;
    const group *groups = kind->groups.items;
    qsort(kind->groups.items, kind->groups.count, sizeof *groups, best_group_first);
    const bool is_own = is_own_extension(self, kind->text);
    const char *around = groups[0].folder;
    uint32_t count = 0;
    for (; count < kind->groups.count && (is_own || group_fits(&groups[count])); count++) {
        around = folder_around(pool, around, groups[count].folder);
    }
    uint32_t foreign = 0;
    for (uint32_t i = count; i < kind->groups.count; i++) {
        foreign += folder_holds(around, groups[i].folder) * groups[i].found.verdicts[FILE_FOREIGN];
    }
    const char *files = pm_format(pool, "*%s", escaped(pool, kind->text));
    if (count > 1 && kind->text[0] != '\0' && foreign <= fitting(&kind->found) / 4) {
        PM_PUSH(pool, &self->samples.patterns,
                pattern_in(pool, around, pm_format(pool, "**/%s", files)));
        return;
    }
    for (uint32_t i = 0; i < PM_MIN(count, MOST_FOLDERS); i++) {
        PM_PUSH(pool, &self->samples.patterns, pattern_in(pool, groups[i].folder, files));
    }
}

/* What the patterns and exclusions so far come to, by their paths in the survey. */
static pm_string_list files_named(const sampler *self) {
    const char *prefix = survey_path(self->pool, self->project, "");
    const path_exclusions exclusions = {".", self->samples.exclusions};
    pm_string_list files = {0};
    for (uint32_t i = 0; i < self->samples.patterns.count; i++) {
        const pm_string_list matches =
            pattern_expand(self->pool, self->project->folder, self->samples.patterns.items[i]);
        for (uint32_t m = 0; m < matches.count; m++) {
            const char *path = matches.items[m] + strlen(prefix);
            if (!path_is_excluded(self->pool, &exclusions, path)) {
                PM_PUSH(self->pool, &files, path);
            }
        }
    }
    paths_sort(&files);
    return files;
}

/* What a pattern takes in by the way: folders that were passed over, and other extensions. */
static void exclude_strays(sampler *self, pm_string_list chosen, pm_string_list avoided) {
    pm_pool *pool = self->pool;
    pm_string_list folders = {0};
    PM_APPEND(pool, &folders, self->project->passed_over);
    PM_APPEND(pool, &folders, avoided);
    const pm_string_list files = files_named(self);
    for (uint32_t i = 0; i < files.count; i++) {
        const char *path = files.items[i];
        for (uint32_t f = 0; f < folders.count; f++) {
            if (folder_holds(folders.items[f], path)) {
                add_once(pool, &self->samples.exclusions,
                         pm_format(pool, "./%s", escaped(pool, folders.items[f])));
            }
        }
        bool is_chosen = false;
        for (uint32_t c = 0; c < chosen.count; c++) {
            is_chosen = is_chosen || strcmp(chosen.items[c], path_extension(path)) == 0;
        }
        if (!is_chosen) {
            add_once(pool, &self->samples.exclusions,
                     pm_format(pool, "*%s", escaped(pool, path_extension(path))));
        }
    }
}

static bool is_rejected(file_verdict verdict) {
    return verdict == FILE_FOREIGN || verdict == FILE_AKIN;
}

/* A name counts if the grammar agrees with it on most files that bear it. In ANTLR's collections,
 * the errors that a file is expected to give stand beside it. */
static void exclude_invalid(sampler *self) {
    pm_pool *pool = self->pool;
    const pm_string_list files = files_named(self);
    pm_string_list proposed = {0};
    for (uint32_t i = 0; i < files.count; i++) {
        const char *path = files.items[i];
        const bool has_errors =
            path_exists(pm_format(pool, "%s.errors", survey_path(pool, self->project, path)));
        const char *exclusion =
            has_errors ? pm_format(pool, "./%s", escaped(pool, path)) : invalid_by_name(pool, path);
        if (exclusion != NULL && is_rejected(examiner_try(self->judge, path).verdict)) {
            add_once(pool, &proposed, exclusion);
        }
    }
    for (uint32_t p = 0; p < proposed.count; p++) {
        const path_exclusions one = {".", {&proposed.items[p], 1, 1}};
        uint32_t covered = 0;
        uint32_t rejected = 0;
        for (uint32_t i = 0; i < files.count; i++) {
            if (path_is_excluded(pool, &one, files.items[i])) {
                covered++;
                rejected += is_rejected(examiner_try(self->judge, files.items[i]).verdict);
            }
        }
        if (2 * rejected > covered) {
            PM_PUSH(pool, &self->samples.exclusions, proposed.items[p]);
        }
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
            chosen.count < MOST_EXTENSIONS && 2 * found->kinds >= all.items[0].found.kinds &&
            2 * found->verdicts[FILE_ACCEPTED] > fitting(found) + found->verdicts[FILE_FOREIGN];
        const bool is_own = is_own_extension(&self, all.items[i].text);
        if (fitting(found) > 0 ? i == 0 || is_second || is_own : is_own && chosen.count == 0) {
            PM_PUSH(self.pool, &chosen, all.items[i].text);
            add_patterns(&self, &all.items[i]);
        }
    }
    exclude_strays(&self, chosen, avoided);
    exclude_invalid(&self);
    const pm_string_list files = files_named(&self);
    for (uint32_t i = 0; i < files.count; i++) {
        const file_verdict verdict = examiner_try(self.judge, files.items[i]).verdict;
        self.samples.tried += verdict != FILE_UNTRIED;
        self.samples.accepted += verdict != FILE_UNTRIED && !is_rejected(verdict);
    }
    self.samples.files = files.count;
    return files.count > 0 ? self.samples : (found_samples){0};
}

found_samples samples_find(pm_pool *pool, const survey *project, found_grammar_list grammars,
                           uint32_t index, const char *name, examiner *judge) {
    const sampler self = {pool, project, &grammars.items[index],
                          name, judge,   .is_lenient = examiner_is_lenient(judge)};
    /* What lies in another grammar's folder is that one's, unless there is nothing else. */
    pm_string_list others = {0};
    for (uint32_t i = 0; i < grammars.count; i++) {
        const char *folder = path_folder(pool, grammars.items[i].path);
        if (!folder_holds(folder, self.grammar->path)) {
            PM_PUSH(pool, &others, folder);
        }
    }
    const found_samples near = search(self, others);
    return near.files > 0 || others.count == 0 ? near : search(self, (pm_string_list){0});
}
