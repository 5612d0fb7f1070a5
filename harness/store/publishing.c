#include "harness/store/publishing.h"

#include "harness/store/pack.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "reports/site/exports.h"
#include "reports/site/site.h"

#include <dirent.h>
#include <fnmatch.h>
#include <unistd.h>

enum {
    MOST_PAGE_BYTES = 1 << 28
};

static bool explain_absence(const digest *found, const char *store_folder, const char *night_name) {
    if (night_name != NULL && found->now.night == NULL) {
        say_error("%s holds no night \"%s\"; `parsemark store list --json` shows them",
                  store_folder, night_name);
        return true;
    }
    if (found->now.runs.count == 0 && found->now.night == NULL) {
        say_error("%s holds no results; run `parsemark nightly` first, or name another store with "
                  "--store",
                  store_folder);
        return true;
    }
    return false;
}

/* The pages of an earlier report that this one lacks would pass for today's. */
static void remove_stale_pages(pm_pool *pool, const char *out, pm_file_list written) {
    DIR *folder = opendir(out);
    for (struct dirent *entry = NULL; folder != NULL && (entry = readdir(folder)) != NULL;) {
        const char *path = path_join(pool, out, entry->d_name);
        pm_file old;
        if (fnmatch("*-*.html", entry->d_name, 0) == 0 &&
            files_find(written, entry->d_name) == NULL &&
            file_try_read(pool, path, MOST_PAGE_BYTES, &old) == NULL && site_is_detail_page(&old)) {
            unlink(path);
        }
    }
    if (folder != NULL) {
        closedir(folder);
    }
}

exit_status publish_report(pm_pool *pool, const char *store_folder, const char *night_name,
                           const char *out, bool as_json, bool is_judging) {
    store *results = stores_open(pool, store_folder, STORE_READ);
    digest found;
    if (results == NULL || !stores_check(results, digest_load(pool, results, night_name, &found)) ||
        explain_absence(&found, store_folder, night_name)) {
        return EXIT_COULD_NOT_RUN;
    }
    pm_file_list files = exports_of(pool, &found);
    PM_APPEND(pool, &files, site_pages(pool, &found));
    for (uint32_t i = 0; i < files.count; i++) {
        if (!file_write(pool, path_join(pool, out, files.items[i].path), files.items[i].data,
                        files.items[i].size)) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    remove_stale_pages(pool, out, files);
    const char *index = path_join(pool, out, "index.html");
    if (as_json) {
        json_t *record = digest_to_json(&found);
        json_object_set_new(record, "report", json_of_text(index));
        print_json(record);
    } else {
        pm_text text = pm_text_new(pool);
        digest_write(&found, &text);
        pm_text_add(&text, "\nThe report: ");
        add_harmless(&text, index);
        puts(text.data);
    }
    return is_judging ? (exit_status)found.status : EXIT_ALL_WELL;
}
