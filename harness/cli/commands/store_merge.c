#include "harness/cli/commands.h"
#include "harness/store/stores.h"
#include "harness/system/output.h"
#include "reports/render/words.h"

static exit_status run_store_merge(pm_pool *pool, const arguments *given) {
    merge_counts added = {0};
    bool is_whole = true;
    for (uint32_t i = 0; i < given->operands.count; i++) {
        merge_counts counts = added;
        if (stores_merge(pool, settings_store(&given->settings), given->operands.items[i],
                         &counts)) {
            added = counts;
        } else {
            is_whole = false;
        }
    }
    if (option_given(given, "json")) {
        print_json(json_pack("{sI sI sI}", "runs", (json_int_t)added.runs, "baselines",
                             (json_int_t)added.baselines, "files", (json_int_t)added.files));
    } else {
        printf("Added %s, %s and %s of corpora and findings.\n",
               words_count(pool, added.runs, "run"), words_count(pool, added.baselines, "baseline"),
               words_count(pool, added.files, "file"));
    }
    return is_whole ? EXIT_ALL_WELL : EXIT_COULD_NOT_RUN;
}

const command command_store_merge = {
    .name = "store merge",
    .operands = "DIR...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "add the contents of other stores to this one",
    .description =
        "Adds the runs, baselines, corpora and findings that this store lacks, so merging "
        "twice changes nothing. The other stores are only read. A baseline holds "
        "compiled code, which --against runs: merge only stores that you trust.",
    .example = "parsemark store merge laptop/.parsemark server/.parsemark --store all",
    .run = run_store_merge};
