/* Progress on standard error: a bar on a terminal, otherwise one line as each stage begins. */
#ifndef HARNESS_SYSTEM_PROGRESS_H
#define HARNESS_SYSTEM_PROGRESS_H

#include "support/pool.h"

PM_PRINTF(1) void progress_begin(const char *format, ...);
/* From any thread; `done` runs from 0 to 1. */
void progress_update(double done);
void progress_end(void);

/* Makes room for a message; the next update draws the bar again. */
void progress_erase(void);

#endif
