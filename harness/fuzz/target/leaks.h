/* Finding leaks during a search, and the input that caused one. */
#ifndef HARNESS_FUZZ_TARGET_LEAKS_H
#define HARNESS_FUZZ_TARGET_LEAKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct leak_suspect {
    const uint8_t *data;
    size_t size;
    uint32_t first_block; /* among those that outlived their inputs */
} leak_suspect;

/* Without LeakSanitizer, or before this call, the other functions do nothing. */
void leaks_watch(size_t longest_input);

/* These two stand around the run of each input. */
void leaks_begin_input(void);
void leaks_end_input(const uint8_t *data, size_t size);

/* Whether some input has left memory behind since the last look. */
bool leaks_are_possible(void);
/* Whether another input could be forgotten unless leaks_look comes first. */
bool leaks_must_look(void);
/* Returns true after LeakSanitizer has printed its report, and the process must end. `culprit` is
 * then the first input whose block was lost, or NULL if that block is older than the last look. */
bool leaks_look(const leak_suspect **culprit);

#endif
