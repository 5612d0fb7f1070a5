/* Derivations that the referee accepts.
 *
 * A derivation is not always a valid program: precedence and other resolved conflicts take
 * sentences out of a language, and tokens may merge. So the text is scanned and parsed as it grows,
 * and taken back to before the first error. To keep that linear, the middle of the main list is
 * left out of all checks but the last. */
#ifndef CORPUS_GENERATE_CHECKING_H
#define CORPUS_GENERATE_CHECKING_H

#include "corpus/generate/derivation.h"

typedef struct checker checker;

checker *checker_new(pm_pool *pool, derivation *subject, const pm_scanner *scanner,
                     const pm_backend *referee, uint32_t max_depth, bool scans_are_dear);

/* Derives one program. Unless it is accepted, it adds nothing to the coverage. */
pm_verdict checker_derive(checker *self);

#endif
