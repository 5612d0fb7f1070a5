/* The scanner's names and codes for the grammar's tokens. */
#ifndef HARNESS_HOST_TOKEN_TABLE_H
#define HARNESS_HOST_TOKEN_TABLE_H

#include "harness/host/workshop.h"

/* Adds the C that glue/server.h calls generated. The codes are those of Bison's report, if there is
 * one. False if the scanner includes an older header that numbers a token otherwise. */
bool token_table_add(workshop *shop, pm_string_list included, pm_text *out);

#endif
