/* Talking to the user: results on standard output, everything else on standard error. */
#ifndef HARNESS_SYSTEM_OUTPUT_H
#define HARNESS_SYSTEM_OUTPUT_H

#include "support/text.h"
#include "text/diagnostics.h"

#include <jansson.h>
#include <stdio.h>

/* `parsemark: error: ...` and `parsemark: note: ...`. An error says what to do about it. */
PM_PRINTF(1) void say_error(const char *format, ...);
PM_PRINTF(1) void say_note(const char *format, ...);

/* A terminal, unless NO_COLOR is set. */
bool wants_colour(FILE *stream);

/* Text from outside, such as a file name, with control characters as `?`. */
void add_harmless(pm_text *out, const char *text);

/* Sorts the diagnostics, then adds each as `file:line:column: error: message`, excerpt, details. */
void add_diagnostics(pm_text *out, pm_diagnostics *diagnostics, bool colour);
void print_diagnostics(FILE *stream, pm_diagnostics *diagnostics);
/* Sorts likewise: [{"line", "column", "message", "severity", "file"?, "details"?}]. */
json_t *diagnostics_to_json(pm_diagnostics *diagnostics, bool with_files);

/* A JSON string from any bytes: malformed ones become U+FFFD. Use it for paths and source text. */
json_t *json_of_bytes(const char *bytes, size_t length);
json_t *json_of_text(const char *text);
json_t *json_of_strings(pm_string_list strings);

/* These write one line, the second with its line end, and release the value. */
void add_json(pm_text *out, json_t *value);
void print_json(json_t *value);

#endif
