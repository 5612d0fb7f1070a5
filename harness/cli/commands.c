#include "harness/cli/commands.h"

const command *const all_commands[] = {
    &command_compare,
    &command_init,
    &command_list,
    &command_scan,
    &command_parse,
    &command_grammar_check,
    &command_grammar_sets,
    &command_grammar_table,
    &command_grammar_rewrite,
    &command_grammar_draw,
    &command_grammar_export,
    &command_emit,
    &command_corpus_generate,
    &command_corpus_break,
    &command_corpus_import,
    &command_fuzz,
    &command_bench,
    &command_recovery,
    &command_nightly,
    &command_report,
    &command_history,
    &command_store_list,
    &command_store_show,
    &command_store_merge,
    &command_store_prune,
};

const uint32_t command_count = PM_COUNT_OF(all_commands);
