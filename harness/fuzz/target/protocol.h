/* How parsemark and its fuzzers talk. libFuzzer passes over arguments that start with two dashes.
 */
#ifndef HARNESS_FUZZ_TARGET_PROTOCOL_H
#define HARNESS_FUZZ_TARGET_PROTOCOL_H

#include <stddef.h>
#include <stdint.h>

/* The values of OPTION_CHECK. The last three are also the names of their targets. */
#define CHECK_READER "reader"
#define CHECK_BACKEND "backend"
#define CHECK_AGREEMENT "agreement"
#define CHECK_DERIVATIONS "derivations"
#define CHECK_SCANNERS "scanners"

/* Of every fuzzer. */
#define OPTION_SECONDS "--seconds=" /* finer than -max_total_time, which also overruns */
#define OPTION_ABRUPT                                                                              \
    "--abrupt" /* then it exits, rather than passing over the remaining inputs                     \
                */
#define OPTION_PROCESSOR_TIME "--processor-time" /* those seconds are the processor's */
#define OPTION_WHILE "--while="                  /* the search ends early once this file is gone */
#define OPTION_SLOT "--slot="                    /* a file that holds an input_slot */
#define OPTION_SKIP "--skip="        /* a file with the input_hash of each input known to fail */
#define OPTION_THOROUGH "--thorough" /* try every fault injection on an input, and not a sample */
#define OPTION_CHECK "--check="
#define OPTION_SUBJECT "--subject=" /* a back end or a reader, by name */

/* Of a language's fuzzer. */
#define OPTION_SCANNER "--scanner="
#define OPTION_MAX_DEPTH "--max-depth="
#define OPTION_STEP_FACTOR "--step-factor="
#define OPTION_ERROR_DISTANCE "--error-distance="
#define OPTION_BYTES_ONLY "--bytes-only" /* plain libFuzzer: no grammar, no extra counters */
#define OPTION_MUTANT "--mutant="        /* the live one, or 0 to list those that are reached */
#define OPTION_SURVEY "--survey"         /* say at the end what was never reached */
#define OPTION_EXAMPLES "--examples="    /* a prefix; with a subject's number, where it differs */
#define OPTION_LIBRARY "--library="      /* the latest subject is the plug-in in this file */
#define OPTION_MAY_DIFFER "--may-differ" /* likewise of the latest subject */
#define OPTION_OWN_TREES "--own-trees"   /* likewise: only its trees may differ */
/* Likewise. Subjects with the same number above 0 settle their conflicts alike. */
#define OPTION_DIALECT "--dialect="

#define OPTION_ISOLATED "--isolated"   /* likewise: each of its parses gets a process */
#define OPTION_EXAMINED "--examined"   /* likewise: where it disagrees, the input is put aside */
#define OPTION_SUSPECTS "--suspects="  /* in this file, each behind a suspect_header */
#define OPTION_POSITIONS "--positions" /* even if only the place of the first error differs */
#define OPTION_BEYOND_SYNTAX "--beyond-syntax="

/* The plugin_coverage of a plug-in that was built to be isolated. */
#define COVERAGE_SYMBOL "pm_plugin_coverage"

#define NO_SUBJECT UINT32_MAX
#define MOST_MUTANTS 5000

/* Lines of the log. */
#define SAYS_STARTED "==parsemark== started"
#define SAYS_TIME "==parsemark== seconds: "
#define SAYS_OVER "==parsemark== the time is up"
#define SAYS_FOUND "==parsemark== found "                   /* KIND [SUBJECT] SENTENCE */
#define SAYS_DIFFERENCE "==parsemark== allowed difference " /* [SUBJECT] SENTENCE */
#define SAYS_PROGRAM "The derived program:\n"
#define SAYS_REACHED "==parsemark== reached mutant " /* [NUMBER] */
#define SAYS_CHANGED "==parsemark== the mutant changes the "
#define SAYS_STEPS "==parsemark== share of the step bound: "
#define SAYS_STATES "==parsemark== states: "   /* for each one, 1 if it was reached or else 0 */
#define SAYS_SYMBOLS "==parsemark== symbols: " /* likewise */
#define SAYS_ACTIONS "==parsemark== actions: " /* how many pairs of state and action were used */

/* The input being tried stands in a mapped file whose room was reserved beforehand. So it outlives
 * any end of either process, and needs no write to a disk that may be full by then. */
typedef struct input_slot {
    char target[96]; /* for the run that finds the slot abandoned */
    uint64_t executions;
    uint32_t is_occupied;
    uint32_t length;
    uint8_t bytes[];
} input_slot;

typedef struct suspect_header {
    uint32_t subject;
    uint32_t rank; /* how many like it have been seen */
    uint32_t length;
} suspect_header;

/* FNV-1a, since a fuzzer links no library. */
static inline uint64_t input_hash(const void *data, size_t size) {
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001B3);
    }
    return hash;
}

#endif
