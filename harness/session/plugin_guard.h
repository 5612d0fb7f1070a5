/* Calling a parser that we did not write, so that its faults are reported as its own. */
#ifndef HARNESS_SESSION_PLUGIN_GUARD_H
#define HARNESS_SESSION_PLUGIN_GUARD_H

#include "parsemark/backend.h"

/* Runs a job that calls the plug-in on so many bytes. Returns NULL, or how it crashed. A plug-in
 * that calls exit or does not return cannot be resumed from: it is named, and the program ends with
 * status 1. */
const char *plugin_guard_call(const pm_backend *plugin, size_t input_bytes,
                              void (*job)(void *context), void *context);

#endif
