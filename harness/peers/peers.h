/* Other tools' scanners and parsers for the same grammar, built behind our own interfaces with our
 * own compiler and flags. The glue is in bench/peers/. */
#ifndef HARNESS_PEERS_PEERS_H
#define HARNESS_PEERS_PEERS_H

#include "bench/pass.h"
#include "harness/session/session.h"

/* A peer at one stage, made with one choice of options. */
typedef struct peer_build {
    const char *options;
    const pm_scanner *scanner; /* at STAGE_SCAN */
    session_backend who; /* a plug-in; at STAGE_SCAN it has no `parse`, and serves the guard */
} peer_build;

typedef struct peer {
    const char *name;
    stage stage;
    PM_VECTOR(peer_build) builds;
    const char *obstacle;       /* why there is none */
    pm_string_list differences; /* how its language is known to differ */
} peer;

typedef PM_VECTOR(peer) peer_list;

typedef enum peer_purpose {
    PEERS_TO_TIME = 1 << 0,    /* all, with each choice of options that may be the fastest */
    PEERS_AS_ORACLES = 1 << 1, /* those that give a verdict and the place of the first error */
    PEERS_THAT_RECOVER = 1 << 2
} peer_purpose;

/* A peer that cannot be built is listed all the same. `only` is a name, or NULL for all. */
peer_list peers_build(pm_pool *pool, const session *run, peer_purpose purpose, const char *only);

/* Adds them to the session as plug-ins, and says which were left out and why. */
void peers_join(pm_pool *pool, session *run, peer_purpose purpose);

#endif
