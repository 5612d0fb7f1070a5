#include "emit/c_writer.h"
#include "steps/machine.h"

enum {
    CELLS_PER_LINE = 3
};

/* Most cells reject, and are left out. */
static void add_cells(const pm_step_machine *self, pm_text *out) {
    pm_text_format(out, "static const pm_step_cell step_cells[%u] = {", self->cell_count);
    for (uint32_t i = 0, written = 0; i < self->cell_count; i++) {
        const pm_step_cell cell = self->tables.cells[i];
        if (cell.kind != PM_STEP_REJECT || i == 0) {
            pm_text_format(out, "%s[%u] = {%u, %u, %u, %d, %u},",
                           written++ % CELLS_PER_LINE == 0 ? "\n    " : " ", i, cell.next,
                           cell.returns, cell.pushed, cell.move, cell.kind);
        }
    }
    pm_text_add(out, "\n};\n");
}

static void add_batch(const pm_step_batch *batch, pm_text *out) {
    for (size_t i = 0; i < PM_STEP_BATCH_NODES; i++) {
        pm_text_format(out, "%s{%u, %u}", i == 0 ? "    {{" : ", ", batch->nodes[i].symbol,
                       batch->nodes[i].link);
    }
    for (size_t i = 0; i < PM_STEP_BATCH_MARKS; i++) {
        pm_text_format(out, "%s%u", i == 0 ? "},\n     {" : ", ", batch->marks[i]);
    }
    for (size_t i = 0; i < PM_STEP_BATCH_NODES; i++) {
        pm_text_format(out, "%s%d", i == 0 ? "}, {" : ", ", batch->sources[i]);
    }
    pm_text_format(out, "}, %u, %u, %u, %d, %d},\n", batch->leaf, batch->takes, batch->node_count,
                   batch->base, batch->move);
}

static void add_batches(const pm_step_machine *self, pm_text *out) {
    pm_c_add_array(out, "pm_step_script", "step_scripts", self->tables.scripts, self->cell_count);
    pm_text_add(out, "static const pm_step_batch step_batches[] = {\n");
    for (uint32_t i = 0; i < self->batch_count; i++) {
        add_batch(&self->tables.batches[i], out);
    }
    pm_text_add(out, "};\n");
}

static void add_parser(const pm_step_machine *self, const char *choose, pm_text *out) {
    const char *entry =
        "static pm_verdict parse_tokens(const pm_request *request, pm_result *result) {\n";
    if (self == NULL) {
        pm_text_add(out, "/* A step machine would be too large for this grammar. */\n");
        pm_text_add(out, entry);
        if (choose != NULL) {
            pm_c_add_line(out, 1, "(void)%s;", choose);
        }
        pm_text_add(out, "    return parse_by_the_book(request, result);\n}\n");
        return;
    }
    const bool builds_tree = self->tables.batches != NULL;
    pm_c_add_line(out, 0, "/* A step machine of %u states and %u columns, with a reach of %u. */",
                  self->tables.state_count, self->cell_count / self->tables.state_count,
                  self->reach);
    add_cells(self, out);
    pm_c_add_array(out, "uint32_t", "step_columns", self->tables.columns, self->terminal_count);
    if (builds_tree) {
        add_batches(self, out);
    }
    pm_text_format(out,
                   "static const pm_step_tables step_tables = {\n"
                   "    step_cells, step_columns, %u, %s, %s};\n\n"
                   "%s"
                   "    return pm_step_parse(&step_tables, request, result, parse_by_the_book);\n"
                   "}\n",
                   self->tables.state_count,
                   builds_tree ? "step_scripts, step_batches" : "NULL, NULL",
                   choose != NULL ? choose : "NULL", entry);
}

void pm_step_emit(const pm_step_machine *recogniser, const pm_step_machine *tree_builder,
                  const char *choose, pm_text *out) {
    pm_text_add(out, "\n#include \"runtime/steps/step_machine.h\"\n\n#if PM_TREE\n");
    add_parser(tree_builder, choose, out);
    pm_text_add(out, "#else\n");
    add_parser(recogniser, choose, out);
    pm_text_add(out, "#endif\n");
    if (recogniser != NULL) {
        pm_text_format(out, "\n#undef PM_TABLE_BYTES\n#define PM_TABLE_BYTES %zu\n",
                       recogniser->cell_count * sizeof(pm_step_cell) +
                           recogniser->terminal_count * sizeof(uint32_t));
    }
}
