/* Saying what is wrong with a character at which no token starts. */
#ifndef PM_RUNTIME_SCAN_STRAY_H
#define PM_RUNTIME_SCAN_STRAY_H

#include "runtime/common/message.h"
#include "runtime/scan/scan_run.h"

/* Names the first character of the text. Returns whether it could give a remedy too. */
bool pm_describe_unexpected(const char *text, size_t available, pm_message *message);
void pm_scan_describe_stray(const pm_scan_run *run, pm_offset at, pm_message *message);

#endif
