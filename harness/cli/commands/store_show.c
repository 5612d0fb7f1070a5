#include "harness/cli/commands.h"
#include "harness/cli/tables.h"
#include "harness/store/pack.h"
#include "harness/store/stores.h"
#include "harness/system/output.h"
#include "reports/runs/store_report.h"

static exit_status run_store_show(pm_pool *pool, const arguments *given) {
    const char *id = given->operands.items[0];
    store *results = stores_open(pool, settings_store(&given->settings), STORE_READ);
    stored_run_list runs = {0};
    if (results == NULL ||
        !stores_check(results, store_list_runs(results, pool, (run_filter){.id = id}, &runs))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (runs.count != 1) {
        say_error("%u runs have an id that starts with \"%s\"; `parsemark store list` shows them",
                  runs.count, id);
        return EXIT_COULD_NOT_RUN;
    }
    const stored_run *run = &runs.items[0];
    json_t *record = store_load_record(results, pool, run->id);
    pm_file_list files = {0};
    if (!stores_check(results, store_load_samples(results, pool, run->id, &files))) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "json")) {
        json_t *samples = json_object();
        for (uint32_t i = 0; i < files.count; i++) {
            json_object_set(samples, files.items[i].path,
                            files_find_json(pool, files, files.items[i].path));
        }
        print_json(json_pack("{so sO so}", "run", stored_run_to_json(run), "record", record,
                             "samples", samples));
    } else {
        pm_text out = pm_text_new(pool);
        store_report_write_run(run, record, terminal_format(), &out);
        fputs(out.data, stdout);
    }
    return EXIT_ALL_WELL;
}

const command command_store_show = {
    .name = "store show",
    .operands = "ID",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print a stored run again",
    .description = "ID is a run's id, or its beginning. --json adds the raw samples.",
    .example = "parsemark store show 3f2a9c1d --json",
    .run = run_store_show};
