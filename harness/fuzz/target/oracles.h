/* What the interface promises of any one result. Each returns NULL, or the broken promise as the
 * predicate of a sentence. */
#ifndef HARNESS_FUZZ_TARGET_ORACLES_H
#define HARNESS_FUZZ_TARGET_ORACLES_H

#include "parsemark/backend.h"

const char *flaw_of_tokens(const pm_tokens *tokens, uint32_t terminal_count, uint32_t length,
                           bool may_be_empty);
const char *flaw_of_errors(const pm_errors *errors, uint32_t token_count, uint32_t length);
const char *flaw_of_edits(const pm_edits *edits, const pm_request *request);

/* An accepted input's tree has every token as a leaf; a recovered one may leave some out. */
const char *flaw_of_tree(const pm_tree *tree, const pm_request *request, pm_symbol_id start,
                         bool is_accepted);

#endif
