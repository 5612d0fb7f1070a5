/* How the lexical error reads that ends a scan which the user's code has broken off. */
#ifndef PM_HOST_FAILURE_H
#define PM_HOST_FAILURE_H

#define HOST_FAILURE_PREFIX "the scanner failed: "
#define HOST_EXIT_WORDS "called exit"
#define HOST_HANG_WORDS "seems to hang"

#endif
