/* The grammar as data for the mutator: `fuzz_syntax` of target/linked.h. */
#ifndef HARNESS_FUZZ_PROGRAM_SYNTAX_H
#define HARNESS_FUZZ_PROGRAM_SYNTAX_H

#include "harness/session/session.h"

/* The session's scanner is loaded. The text is the same in every campaign, so that findings repeat.
 */
void syntax_add_definition(const session *run, pm_text *out);

#endif
