/* Passing over code in the host language, whichever that is. */
#ifndef PM_READ_COCO_HOST_CODE_H
#define PM_READ_COCO_HOST_CODE_H

#include "grammar/grammar.h"
#include "read/coco/words.h"

/* As in Coco/R, a closer within a string, a character or a C comment closes nothing. */
typedef struct pm_coco_host {
    pm_coco_words *words;
    bool has_other_comments;  /* an action ended only once C's comments were read as code */
    pm_offset unquoted_until; /* a quote before this was never closed on its line */
} pm_coco_host;

/* These read from the current word on, and give no code if it is not their opener. */
pm_host_code pm_coco_read_action(pm_coco_host *self);
pm_host_code pm_coco_read_attributes(pm_coco_host *self);
/* The current word must be the `(` after IF. */
pm_host_code pm_coco_read_condition(pm_coco_host *self);

/* Reads from the start of the file to its first section. Returns the imports and declarations
 * as one piece, with `COMPILER name` blanked out. */
pm_host_code pm_coco_read_heading(pm_coco_host *self, pm_coco_word *name);

#endif
