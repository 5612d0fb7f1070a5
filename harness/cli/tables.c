#include "harness/cli/tables.h"

#include "harness/system/output.h"

table_format terminal_format(void) {
    return wants_colour(stdout) ? TABLE_TERMINAL_COLOUR : TABLE_TERMINAL;
}

void print_table(const table *shown) {
    pm_text out = pm_text_new(shown->pool);
    table_write(shown, terminal_format(), &out);
    fputs(out.data, stdout);
}
