/* A valid file that is too long to be timed whole, cut down to a valid beginning. */
#ifndef HARNESS_COMPARE_BEGINNING_H
#define HARNESS_COMPARE_BEGINNING_H

#include "harness/session/session.h"

/* At most `bytes` of the file's text, with what is open there closed. False if no such text was
 * found that the referee accepts. */
bool beginning_of(pm_pool *pool, const session *run, const session_backend *referee,
                  const pm_source *whole, size_t bytes, pm_source *beginning);

#endif
