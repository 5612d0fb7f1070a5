/* Running other generators on an exported grammar. */
#ifndef HARNESS_PEERS_TOOLS_H
#define HARNESS_PEERS_TOOLS_H

#include "harness/session/language.h"

typedef struct tool_output {
    const char *tool;
    const char *options;
    const char *obstacle; /* NULL, or why there are no files */
    const char *version;
    pm_file_list files; /* `lexer.h`, `parser.h`, or Coco/R's, with `.inc` for `.cpp` */
    pm_string_list differences;
} tool_output;

/* Runs each tool at most once with the same options. Start from one with the first two fields. */
typedef struct tool_runner {
    pm_pool *pool;
    const language *lang;
    PM_VECTOR(const tool_output *) done;
} tool_runner;

/* `tool` is an exporter's name. Options that begin with a word choose the exporter `tool-word`. */
const tool_output *tool_run(tool_runner *self, const char *tool, const char *options);

#endif
