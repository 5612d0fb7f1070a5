/* Running the scanner and a back end on one input, and checking all that can be checked without
 * another back end. */
#ifndef HARNESS_FUZZ_TARGET_CHECKED_RUN_H
#define HARNESS_FUZZ_TARGET_CHECKED_RUN_H

#include "target.h"

/* Fills `scan`, which may have a ceiling or an allocator. False only if that allocator refused. */
bool scan_checked(const pm_scanner *scanner, subject_index number, fuzz_input input, pm_scan *scan);

typedef struct scanned {
    pm_request request;
    pm_tokens tokens; /* in blocks without spare room, where ASan sees any read past the end */
    bool has_lexical_errors;
} scanned;

void scanned_fill(scanned *self, const target *by, fuzz_input input);
void scanned_release(const scanned *self);

/* With room for exactly so many. */
pm_tokens tokens_new(uint32_t count);
void tokens_release(const pm_tokens *self);

typedef struct checked_parse {
    pm_verdict verdict;
    pm_token_index first_error; /* PM_NO_TOKEN unless it rejects and says where */
    pm_result result;           /* may come with an allocator, or a limit on errors */
} checked_parse;

void parse_checked(const target *self, subject_index number, pm_request request, bool build_tree,
                   checked_parse *given);

/* The context of failing_resize, which refuses one request. */
typedef struct failing_allocator {
    uint32_t grants_left;
    bool has_refused;
} failing_allocator;

void *failing_resize(void *context, void *block, size_t size);

/* A check that costs another parse is made on one input in four, and on all when replaying. Each
 * `check` below 4 has a sample of its own. */
bool is_in_sample(fuzz_input input, uint32_t check);

/* A search for repairs may take 10,000 times as long as a parse. Half of the inputs get a small
 * budget, a quarter twice that, and so on up to the usual one, so each size gets a like share of
 * the time. */
uint64_t repair_budget_for(fuzz_input input);

/* Fault injections cost many runs, so a search tries one of them on a sample of the inputs. */
typedef struct injection_range {
    uint32_t first;
    uint32_t end;
} injection_range;

injection_range injections_for(fuzz_input input);

#endif
