/* The syntax of a `.y` file. The first error sets `lexer.has_failed`, and ends the reading. */
#ifndef PM_READ_YACC_SYNTAX_H
#define PM_READ_YACC_SYNTAX_H

#include "read/yacc/document.h"

/* One directive, which is the next lexeme, with its arguments. */
void pm_yacc_read_directive(pm_yacc_document *document);

/* The file, up to its second %%. */
void pm_yacc_read_sections(pm_yacc_document *document);

#endif
