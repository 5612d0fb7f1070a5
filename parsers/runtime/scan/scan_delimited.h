/* Comments and long brackets: text that ends at a closer. */
#ifndef PM_RUNTIME_SCAN_DELIMITED_H
#define PM_RUNTIME_SCAN_DELIMITED_H

#include "runtime/common/message.h"
#include "runtime/scan/scan_run.h"

pm_scan_finder pm_scan_find_portably;

/* Moves `*at` from behind the opener to behind its closer. False if there is none. */
bool pm_scan_find_closer(const pm_scan_run *run, const pm_scan_special *special,
                         uint32_t opener_length, pm_offset *at);

void pm_scan_describe_unclosed(const pm_scan_special *special, uint32_t opener_length,
                               pm_message *message);

#endif
