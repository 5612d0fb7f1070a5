/* What parsemark and a scanner's process say to each other. The text is in a file in memory. Over a
 * socket goes a request, and back come records until the one that says that the text is done. */
#ifndef PM_HOST_PROTOCOL_H
#define PM_HOST_PROTOCOL_H

#include "failure.h"

#include <stdint.h>

enum {
    HOST_SOCKET_FD = 3,
    HOST_TEXT_FD = 4,
    HOST_PATH_BYTES = 4096,
    HOST_MESSAGE_BYTES = 400,
    HOST_BUFFER_BYTES = 1 << 15
};

typedef struct host_query {
    uint32_t length;
    uint32_t seconds; /* of processor time */
    char path[HOST_PATH_BYTES];
} host_query;

/* Below these, a record's kind is a token's. */
enum {
    HOST_ERROR = 1 << 16, /* `length` bytes of a message follow */
    HOST_FAILURE,         /* the same, for an error that ended the scan */
    HOST_STOP,            /* the same, where the parser that steers gave up */
    HOST_DONE             /* `length` is 0 if the process now ends */
};

typedef struct host_record {
    uint32_t kind;
    uint32_t offset;
    uint32_t length;
} host_record;

#endif
