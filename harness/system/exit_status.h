/* How a job ended. The greater value outweighs the lesser. */
#ifndef HARNESS_SYSTEM_EXIT_STATUS_H
#define HARNESS_SYSTEM_EXIT_STATUS_H

typedef enum exit_status {
    EXIT_ALL_WELL = 0,
    EXIT_FOUND_SOMETHING = 1,
    EXIT_COULD_NOT_RUN = 2
} exit_status;

#endif
