/* Passing over code in the host language, whichever that is. */
#ifndef PM_READ_COCO_HOST_CODE_H
#define PM_READ_COCO_HOST_CODE_H

#include "grammar/grammar.h"
#include "read/coco/lexer.h"
#include "text/host_lexer.h"

/* As in Coco/R, a closer within a string, a character or a C comment closes nothing. */
typedef struct pm_coco_host {
    pm_coco_lexer *lexer;
    pm_host_lexer code; /* set up by pm_coco_read_heading, which comes first */
} pm_coco_host;

/* These read from the current lexeme on, and give no code if it is not their opener. */
pm_host_code pm_coco_read_action(pm_coco_host *self);
pm_host_code pm_coco_read_attributes(pm_coco_host *self);
/* The current lexeme must be the `(` after IF. */
pm_host_code pm_coco_read_condition(pm_coco_host *self);

/* Reads from the start of the file to its first section. Returns the imports and declarations
 * as one text, with `COMPILER name` blanked out. */
pm_host_code pm_coco_read_heading(pm_coco_host *self, pm_coco_lexeme *name);

#endif
