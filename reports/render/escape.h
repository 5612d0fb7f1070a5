/* File names and source text must stay text in whatever we write. Each function takes any bytes,
 * and spells control characters, direction overrides and malformed bytes as `\x1B` or `\u202E`. */
#ifndef REPORTS_RENDER_ESCAPE_H
#define REPORTS_RENDER_ESCAPE_H

#include "support/text.h"

/* On one line. */
void escape_terminal(pm_text *out, const char *text);
/* Keeps line ends and tabs. */
void escape_terminal_lines(pm_text *out, const char *text);
/* For an element or a quoted attribute. Keeps line ends and tabs. */
void escape_html(pm_text *out, const char *text);
/* One field, quoted if need be. An apostrophe goes before what a spreadsheet would run. */
void escape_csv(pm_text *out, const char *text);
/* These two are fit for a table's cell. */
void escape_markdown(pm_text *out, const char *text);
void escape_latex(pm_text *out, const char *text);

/* Only `text` is escaped: for HTML, and for a terminal. */
void escape_html_between(pm_text *out, const char *open, const char *text, const char *close);
void escape_labelled_line(pm_text *out, const char *label, const char *text);

#endif
