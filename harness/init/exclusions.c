/* No file is left out just for being rejected, since that would hide a fault of the grammar. */
#include "harness/init/exclusions.h"

#include "harness/system/files.h"
#include "harness/system/patterns.h"

#include <ctype.h>

static const char INVALID_WORDS[] = "bad invalid fail fails failing failure error errors err "
                                    "illegal wrong broken negative reject malformed";

typedef struct narrowing {
    pm_pool *pool;
    const survey *project;
    examiner *judge;
    found_samples samples;
} narrowing;

const char *exclusion_by_name(pm_pool *pool, const char *path) {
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

static void add_once(pm_pool *pool, pm_string_list *list, const char *text) {
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], text) == 0) {
            return;
        }
    }
    PM_PUSH(pool, list, text);
}

/* What the patterns and exclusions so far come to, by their paths in the survey. */
static pm_string_list files_named(const narrowing *self) {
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
static void exclude_strays(narrowing *self, pm_string_list chosen, pm_string_list avoided) {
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
                         pm_format(pool, "./%s", pattern_escaped(pool, folders.items[f])));
            }
        }
        bool is_chosen = false;
        for (uint32_t c = 0; c < chosen.count; c++) {
            is_chosen = is_chosen || strcmp(chosen.items[c], path_extension(path)) == 0;
        }
        if (!is_chosen) {
            add_once(pool, &self->samples.exclusions,
                     pm_format(pool, "*%s", pattern_escaped(pool, path_extension(path))));
        }
    }
}

static bool is_rejected(file_verdict verdict) {
    return verdict == FILE_FOREIGN || verdict == FILE_AKIN;
}

/* A name counts if the grammar agrees with it on half of the files that bear it. In ANTLR's
 * collections, the errors that a file is expected to give stand beside it. */
static void exclude_invalid(narrowing *self) {
    pm_pool *pool = self->pool;
    const pm_string_list files = files_named(self);
    pm_string_list proposed = {0};
    uint32_t all_rejected = 0;
    for (uint32_t i = 0; i < files.count; i++) {
        const char *path = files.items[i];
        const bool has_errors =
            path_exists(pm_format(pool, "%s.errors", survey_path(pool, self->project, path)));
        const char *exclusion = has_errors ? pm_format(pool, "./%s", pattern_escaped(pool, path))
                                           : exclusion_by_name(pool, path);
        const bool rejects = is_rejected(examiner_try(self->judge, path).verdict);
        all_rejected += rejects;
        if (exclusion != NULL && rejects) {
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
        /* Valid files may be about errors, so that word needs a grammar that accepts the others. */
        const bool is_plain = strcasestr(proposed.items[p], "err") == NULL;
        const bool stands_out = 10 * (all_rejected - rejected) <= files.count - covered;
        if (2 * rejected >= covered &&
            (is_plain || stands_out || pm_starts_with(proposed.items[p], "./"))) {
            PM_PUSH(pool, &self->samples.exclusions, proposed.items[p]);
        }
    }
}

found_samples samples_narrowed(pm_pool *pool, const survey *project, examiner *judge,
                               pm_string_list patterns, pm_string_list extensions,
                               pm_string_list avoided) {
    narrowing self = {pool, project, judge, {.patterns = patterns}};
    exclude_strays(&self, extensions, avoided);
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
