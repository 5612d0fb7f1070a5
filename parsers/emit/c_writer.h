/* The pieces of C that every generator writes. */
#ifndef PM_EMIT_C_WRITER_H
#define PM_EMIT_C_WRITER_H

#include "support/text.h"

/* The size of the narrowest unsigned type that holds the value. */
uint32_t pm_c_size_for(uint64_t largest);

/* `static const TYPE name[] = {...};`, in the narrowest type if `type` is NULL. Returns its bytes
 * at that narrowest width. An empty array gets one 0, as C demands. */
size_t pm_c_add_array(pm_text *out, const char *type, const char *name, const uint32_t *values,
                      size_t count);

/* A string literal, quotes included. */
void pm_c_add_string(pm_text *out, const char *bytes, size_t length);

/* Any text as a block comment, wrapped, indented by `depth` levels, ending its last line. */
void pm_c_add_comment(pm_text *out, uint32_t depth, const char *text);

/* One line, indented by `depth` levels. */
PM_PRINTF(3) void pm_c_add_line(pm_text *out, uint32_t depth, const char *format, ...);

#endif
