/* Recursive descent with recovery sets (Wirth, "Algorithms + Data Structures = Programs", 1976;
 * the general anchors of Mössenböck's lectures).
 *
 * Each function receives `sux`, the successors of all productions that are open. After an error
 * the parser skips to one of these or to what its own production still expects, and goes on
 * without reading to the place that can use the token. */
#ifndef PM_RUNTIME_RD_SETS_H
#define PM_RUNTIME_RD_SETS_H

#include "runtime/ll/rd_descent.h"
#include "runtime/ll/rd_recovery.h"

#if PM_TERMINAL_COUNT <= 128

/* The set itself, which fits into registers. */
typedef struct pm_rd_successors {
    uint64_t words[PM_LL_SET_WORDS];
} pm_rd_successors;

static inline pm_rd_successors rd_with(pm_rd_parser *p, pm_rd_successors sux,
                                       const uint64_t *more) {
    (void)p;
    for (uint32_t i = 0; i < PM_LL_SET_WORDS; i++) {
        sux.words[i] |= more[i];
    }
    return sux;
}

static inline bool rd_among(const pm_rd_parser *p, pm_rd_successors sux, pm_token_kind token) {
    (void)p;
    return ((token < 64 ? sux.words[0] : sux.words[PM_LL_SET_WORDS - 1]) >> (token % 64) & 1) != 0;
}

#else

/* How many sets of the parser's stack lead up to it. Wide sets in the frames of the call stack
 * would overflow that before the depth limit is reached. */
typedef struct pm_rd_successors {
    uint32_t count;
} pm_rd_successors;

static inline pm_rd_successors rd_with(pm_rd_parser *p, pm_rd_successors sux,
                                       const uint64_t *more) {
    uint64_t(*sets)[PM_LL_SET_WORDS] = pm_reserve(&p->result->allocator, p->sets, &p->set_capacity,
                                                  (size_t)sux.count + 1, sizeof *sets);
    if (sets == NULL) {
        pm_rd_stop(p, PM_OUT_OF_MEMORY);
    }
    p->sets = sets;
    for (uint32_t i = 0; i < PM_LL_SET_WORDS; i++) {
        sets[sux.count][i] = more[i] | (sux.count > 0 ? sets[sux.count - 1][i] : 0);
    }
    return (pm_rd_successors){sux.count + 1};
}

static inline bool rd_among(const pm_rd_parser *p, pm_rd_successors sux, pm_token_kind token) {
    return in_set((const uint64_t *)p->sets + (size_t)(sux.count - 1) * PM_LL_SET_WORDS, token);
}

#endif

static inline pm_rd_successors rd_end_of_file(pm_rd_parser *p) {
    uint64_t end[PM_LL_SET_WORDS] = {0};
    end[PM_EOF / 64] = UINT64_C(1) << (PM_EOF % 64);
    pm_rd_successors none;
    memset(&none, 0, sizeof none);
    return rd_with(p, none, end);
}

static PM_COLD pm_ll_cursor rd_skip_to(pm_rd_parser *p, pm_ll_cursor at, const uint64_t *anchors,
                                       pm_rd_successors sux) {
    while (!in_set(anchors, *at) && !rd_among(p, sux, *at)) {
        at = pm_rd_skip(p, at);
    }
    return at;
}

static PM_COLD pm_ll_cursor rd_recover(pm_rd_parser *p, pm_ll_cursor at, const uint64_t *anchors,
                                       pm_rd_successors sux, const char *message) {
    pm_rd_report(p, at, 0, message);
    return rd_skip_to(p, at, anchors, sux);
}

static PM_COLD pm_ll_cursor rd_miss(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                    const uint64_t *anchors, pm_rd_successors sux,
                                    const char *message) {
    pm_rd_report(p, at, token, message);
    return pm_rd_assume(p, rd_skip_to(p, at, anchors, sux), token);
}

static inline pm_ll_cursor rd_expect_saying(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                            const uint64_t *anchors, pm_rd_successors sux,
                                            const char *message) {
    if (PM_UNLIKELY(*at != token)) {
        return rd_miss(p, at, token, anchors, sux, message);
    }
    return rd_take(p, at);
}

static inline pm_ll_cursor rd_expect(pm_rd_parser *p, pm_ll_cursor at, pm_token_kind token,
                                     const uint64_t *anchors, pm_rd_successors sux) {
    return rd_expect_saying(p, at, token, anchors, sux, NULL);
}

static inline void rd_finish(pm_rd_parser *p, pm_ll_cursor at) {
    pm_rd_finish(p, at);
}

#endif
