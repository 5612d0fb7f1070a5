/* Data alone, so that the configuration's fuzz target links it without the rest of the harness. */
#include "harness/session/settings.h"
#include "harness/system/parallel.h"

#define FIELD(name) offsetof(run_settings, name)

const setting_spec setting_specs[] = {
    {"backend", "backends", FIELD(backends), SETTING_LIST, SETTINGS_BACKENDS,
     SETTING_NAMES_BACKENDS | SETTING_IS_FUZZED, .value_name = "NAME",
     .help = "back ends, repeatable or comma-separated; also `main` and `all`", .letter = 'b'},
    {"plugin", "plugin", FIELD(plugins), SETTING_LIST, SETTINGS_BACKENDS,
     SETTING_IS_INPUT | SETTING_IS_FUZZED | SETTING_ONE_LANGUAGE, .value_name = "FILE",
     .help = "add your own parser, a C, C++ or .so file; repeatable"},
    {"cflags", "cflags", FIELD(cflags), SETTING_LIST, SETTINGS_BACKENDS | SETTINGS_SCANNER,
     SETTING_IS_FLAGS | SETTING_IS_FUZZED | SETTING_ONE_LANGUAGE, .value_name = "FLAGS",
     .help = "for compiling your code, quoted as in a shell; repeatable"},
    {"link", "link", FIELD(link), SETTING_LIST, SETTINGS_BACKENDS | SETTINGS_SCANNER,
     SETTING_IS_FLAGS | SETTING_IS_FUZZED | SETTING_ONE_LANGUAGE, .value_name = "FLAGS",
     .help = "sources, objects and libraries to build your code with; repeatable"},
    {"max-depth", "max-depth", FIELD(max_depth), SETTING_INTEGER, SETTINGS_BACKENDS,
     SETTING_IS_FUZZED, .value_name = "N",
     .help = "productions that recursive back ends may nest (default and most: 200000)", .least = 1,
     .most = DEEPEST_RECURSION},
    {"error-distance", "error-distance", FIELD(error_distance), SETTING_INTEGER, SETTINGS_BACKENDS,
     SETTING_IS_FUZZED, .value_name = "N",
     .help = "tokens to accept after an error before another is reported (default 3)",
     .most = 1000000},
    {"scanner", "scanner", FIELD(scanner), SETTING_TEXT, SETTINGS_SCANNER, SETTING_IS_FUZZED,
     .value_name = "NAME", .help = "table, direct or vector (default)"},
    {"instructions", "instructions", FIELD(instructions), SETTING_TEXT, SETTINGS_SCANNER, 0,
     .value_name = "SET",
     .help = "for the vector scanner: portable, avx2, avx512 or best (default)"},
    {"lexer", "lexer", FIELD(lexer), SETTING_TEXT, SETTINGS_LANGUAGE,
     SETTING_IS_INPUT | SETTING_IS_FUZZED | SETTING_ONE_LANGUAGE, .value_name = "FILE",
     .help = "a Yacc grammar's .l file or none, or an ANTLR lexer grammar (default: beside it)"},
    {"start", "start", FIELD(start), SETTING_TEXT, SETTINGS_LANGUAGE,
     SETTING_IS_FUZZED | SETTING_ONE_LANGUAGE, .value_name = "RULE",
     .help = "the start symbol (default: the grammar's own; for ANTLR, from desc.xml or pom.xml)"},
    {"encoding", "encoding", FIELD(encoding), SETTING_TEXT, SETTINGS_LANGUAGE, SETTING_IS_FUZZED,
     .value_name = "NAME",
     .help = "of the files, and of a grammar that leaves its own unclear (default: detected)"},
    {"actions", NULL, FIELD(actions), SETTING_FLAG, .traits = 0},
    {"trace", NULL, FIELD(trace), SETTING_FLAG, .traits = SETTING_IS_FUZZED},
    {"seed", NULL, FIELD(seed), SETTING_INTEGER, SETTINGS_SEED, 0, .value_name = "N",
     .help = "the same seed gives the same result (default 1)", .most = (double)INT64_MAX},
    {"jobs", NULL, FIELD(jobs), SETTING_INTEGER, SETTINGS_COMMON, 0, .value_name = "N",
     .help = "cores to use (default: all)", .least = 1, .most = 1024, .letter = 'j'},
    {"store", NULL, FIELD(store), SETTING_TEXT, SETTINGS_COMMON, 0, .value_name = "DIR",
     .help = "for results, corpora and findings (default: $PARSEMARK_STORE or .parsemark)"},
};

const uint32_t setting_spec_count = PM_COUNT_OF(setting_specs);
