/* The shortest programs that together use every rule of a grammar. */
#ifndef HARNESS_SESSION_SMALL_PROGRAMS_H
#define HARNESS_SESSION_SMALL_PROGRAMS_H

#include "harness/session/inputs.h"
#include "harness/session/session.h"

typedef enum small_cover {
    COVER_RULES,     /* each alternative, and each option and list taken and left out */
    COVER_RULE_PAIRS /* each of those at each place where it can stand */
} small_cover;

/* Distinct, and the shortest first. No parser has seen them, so precedence may rule some out. Of
 * more than `most`, an even spread. The session's scanner is loaded. */
source_list small_programs(pm_pool *pool, const session *run, small_cover cover, uint32_t most);

#endif
