/* Every command. Each is defined in the file of its name under harness/cli/commands/. */
#ifndef HARNESS_CLI_COMMANDS_H
#define HARNESS_CLI_COMMANDS_H

#include "harness/cli/command.h"

extern const command command_compare;
extern const command command_init;
extern const command command_list;
extern const command command_scan;
extern const command command_parse;
extern const command command_grammar_check;
extern const command command_grammar_sets;
extern const command command_grammar_table;
extern const command command_grammar_rewrite;
extern const command command_grammar_draw;
extern const command command_grammar_export;
extern const command command_emit;
extern const command command_corpus_generate;
extern const command command_corpus_break;
extern const command command_corpus_import;
extern const command command_fuzz;
extern const command command_bench;
extern const command command_recovery;
extern const command command_nightly;
extern const command command_report;
extern const command command_history;
extern const command command_store_list;
extern const command command_store_show;
extern const command command_store_merge;
extern const command command_store_prune;

/* In the order in which help shows them. */
extern const command *const all_commands[];
extern const uint32_t command_count;

#endif
