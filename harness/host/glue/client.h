/* The host scanner's side in parsemark, and what is generated for it. */
#ifndef PM_HOST_CLIENT_H
#define PM_HOST_CLIENT_H

#include "parsemark/scanner.h"

/* As pm_scanner's `scan`. Any thread may call it. */
bool pm_host_scan(const char *text, uint32_t length, pm_scan *scan, pm_token_kind eof);

/* If the parser that steers gave up in this thread's latest scan: where, and what it printed last.
 * Otherwise NULL. */
const char *pm_host_latest_stop(pm_offset *offset);

/* Whoever loads the module may set this, to give the path of the file that a text was read from, or
 * NULL. A scanner finds included files from there. */
extern const char *(*pm_host_locate)(const char *text, uint32_t length);

/* Generated: the path of the scanner's program, and a copy for when the cache has lost it. */
extern const char pm_host_program_path[];
extern const char pm_host_program[];
extern const char pm_host_program_end[];

#endif
