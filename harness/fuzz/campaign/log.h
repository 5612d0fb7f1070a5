/* Reading what libFuzzer, the sanitizers and our targets print. */
#ifndef HARNESS_FUZZ_CAMPAIGN_LOG_H
#define HARNESS_FUZZ_CAMPAIGN_LOG_H

#include "harness/fuzz/target/protocol.h"
#include "support/text.h"
#include "support/vector.h"

#define SUMMARY_OF_EXIT "a call of exit()"
#define SUMMARY_OF_SILENCE "the process ended"

enum {
    GROUPING_FRAMES = 3
};

typedef struct fuzz_frame {
    const char *function;
    const char *file; /* as log_source_name gives it, or a library's name */
    uint32_t line;    /* or 0 */
} fuzz_frame;

typedef struct fuzz_failure {
    const char *kind;
    const char *summary; /* one line */
    uint32_t subject;    /* the one that the target blamed, or NO_SUBJECT */
    /* The top of the stack within the code under test; none where that is a matter of chance. */
    fuzz_frame frames[GROUPING_FRAMES];
    uint32_t frame_count;
    /* Alike for failures that count as one. It holds no line numbers, so it outlasts edits. */
    const char *signature;
    bool is_anonymous; /* the signature does not tell whose failure it is */
} fuzz_failure;

/* Of a run of this program that ended badly. */
fuzz_failure fuzz_log_failure(pm_pool *pool, const char *log, const char *program);
/* The same as it was read when C++ frames went unrecognised. Stored findings are named after that.
 */
fuzz_failure fuzz_log_former_failure(pm_pool *pool, const char *log, const char *program);
/* The name of the program that wrote a stored log, or "" if no stack shows it. */
const char *fuzz_log_program(pm_pool *pool, const char *log);

/* A compiled file's path without the cache's folders; a user's file keeps its whole path. */
const char *log_source_name(const char *path);

bool fuzz_log_has_started(const char *log);
/* LeakSanitizer cannot work under a debugger, or where a container forbids ptrace. */
bool fuzz_log_leak_checker_failed(const char *log);

/* What follows the marker's last occurrence on its line, or NULL. */
const char *fuzz_log_last(pm_pool *pool, const char *log, const char *marker);

typedef struct fuzz_moment {
    double seconds;
    uint32_t edges;
    uint32_t features;
} fuzz_moment;

typedef PM_VECTOR(fuzz_moment) fuzz_timeline;

/* The coverage at each time stamp of a search, and at its end. */
fuzz_timeline fuzz_log_timeline(pm_pool *pool, const char *log, double seconds);

/* The last lines, at most about so many bytes. */
const char *fuzz_log_tail(const char *log, size_t bytes);

#endif
