/* Tables on standard output. */
#ifndef HARNESS_CLI_TABLES_H
#define HARNESS_CLI_TABLES_H

#include "reports/render/table.h"

table_format terminal_format(void);
void print_table(const table *shown);

#endif
