#include "lr/emit.h"

#include "emit/actions.h"
#include "emit/c_writer.h"
#include "lr/wording.h"

enum {
    ITEMS_PER_LINE = 8
};

/* `terminals.rows` is held by the array `lr_terminals_rows`. */
static const char *array_name(pm_pool *pool, const pm_lr_member *member) {
    char *name = pm_format(pool, "lr_%s", member->name);
    for (char *dot = strchr(name, '.'); dot != NULL; dot = strchr(dot, '.')) {
        *dot = '_';
    }
    return name;
}

void pm_lr_emit_struct(pm_pool *scratch, const char *type, const char *name,
                       pm_lr_member_list members, pm_text *out) {
    for (uint32_t i = 0; i < members.count; i++) {
        const pm_lr_member *member = &members.items[i];
        if (member->array.width == 0) {
            continue;
        }
        const pm_index_list values = pm_lr_zeros(scratch, member->count);
        for (uint32_t j = 0; j < values.count; j++) {
            values.items[j] = pm_lr_array_at(&member->array, j);
        }
        pm_c_add_comment(out, 0, member->meaning);
        pm_c_add_array(out, pm_format(scratch, "uint%u_t", member->array.width * 8),
                       array_name(scratch, member), values.items, values.count);
        pm_text_add_char(out, '\n');
    }
    pm_c_add_line(out, 0, "static const %s %s = {", type, name);
    for (uint32_t i = 0; i < members.count; i++) {
        const pm_lr_member *member = &members.items[i];
        if (member->array.width == 0) {
            pm_c_add_line(out, 1, ".%s = %u,", member->name, member->count);
        } else {
            pm_c_add_line(out, 1, ".%s = {%s, %u},", member->name, array_name(scratch, member),
                          member->array.width);
        }
    }
    pm_text_add(out, "};\n\n");
}

/* What the loop needs of the rules. Returns its bytes. */
static size_t add_rule_arrays(pm_pool *scratch, const pm_lr_machine *machine, pm_text *out) {
    uint32_t *lengths = PM_NEW_ARRAY(scratch, uint32_t, machine->rule_count);
    uint32_t *columns = PM_NEW_ARRAY(scratch, uint32_t, machine->rule_count);
    for (pm_rule_id rule = 1; rule < machine->rule_count; rule++) {
        lengths[rule] = machine->rules[rule].length;
        columns[rule] = pm_lr_nonterminal_column(machine, machine->rules[rule].left);
    }
    const size_t bytes = pm_c_add_array(out, NULL, "lr_rule_lengths", lengths, machine->rule_count);
    return bytes + pm_c_add_array(out, NULL, "lr_rule_columns", columns, machine->rule_count);
}

static void add_rules(pm_pool *scratch, const pm_lr_table *table, pm_text *out) {
    const pm_lr_machine *machine = &table->machine;
    pm_text_add(out, "static const pm_lr_rule lr_rules[] = {\n");
    for (pm_rule_id id = 0; id < machine->rule_count; id++) {
        const pm_lr_rule rule = machine->rules[id];
        const char *text = pm_lr_item_text(scratch, table->automaton->bnf, id, PM_NO_DOT);
        pm_c_add_comment(out, 1, pm_format(scratch, "%u: %s", id, text));
        pm_c_add_line(out, 1, "{%u, %u, %u},", rule.left, rule.length, rule.right);
    }
    pm_text_add(out, "};\n");
    const pm_lr_rule last = machine->rules[machine->rule_count - 1];
    pm_c_add_array(out, "pm_symbol_id", "lr_rule_symbols", machine->rule_symbols,
                   (size_t)last.right + last.length);
    pm_c_add_array(out, "uint32_t", "lr_shortest_lengths", machine->shortest_lengths,
                   machine->symbol_count);
    pm_c_add_array(out, "pm_rule_id", "lr_shortest_rules", machine->shortest_rules,
                   machine->symbol_count);
    if (machine->ends_recovery != NULL) {
        const pm_index_list ends = pm_lr_zeros(scratch, machine->rule_count);
        for (pm_rule_id id = 0; id < machine->rule_count; id++) {
            ends.items[id] = machine->ends_recovery[id];
        }
        pm_c_add_array(out, "uint8_t", "lr_ends_recovery", ends.items, ends.count);
    }
}

static void add_kernels(const pm_lr_machine *machine, pm_text *out) {
    pm_c_add_array(out, "uint32_t", "lr_kernel_starts", machine->kernel_starts,
                   (size_t)machine->state_count + 1);
    pm_text_add(out, "static const pm_lr_item lr_kernel_items[] = {");
    for (uint32_t i = 0; i < machine->kernel_starts[machine->state_count]; i++) {
        pm_text_format(out, "%s{%u, %u},", i % ITEMS_PER_LINE == 0 ? "\n    " : " ",
                       machine->kernel_items[i].rule, machine->kernel_items[i].dot);
    }
    pm_text_add(out, "\n};\n\n");
}

static void add_machine(const pm_lr_table *table, pm_text *out) {
    static const char *const arrays[] = {"rules",        "rule_symbols",     "kernel_starts",
                                         "kernel_items", "shortest_lengths", "shortest_rules"};
    const pm_lr_machine *machine = &table->machine;
    pm_c_add_line(out, 0, "static const pm_lr_machine lr_machine = {");
    pm_c_add_line(out, 1, ".action = pm_lr_%s_action,", table->layout->storage->name);
    pm_c_add_line(out, 1, ".tables = &lr_action_table,");
    pm_c_add_line(out, 1, ".state_count = %u,", machine->state_count);
    pm_c_add_line(out, 1, ".terminal_count = PM_TERMINAL_COUNT,");
    pm_c_add_line(out, 1, ".named_symbol_count = PM_SYMBOL_COUNT,");
    pm_c_add_line(out, 1, ".symbol_count = %u,", machine->symbol_count);
    pm_c_add_line(out, 1, ".rule_count = %u,", machine->rule_count);
    for (size_t i = 0; i < PM_COUNT_OF(arrays); i++) {
        pm_c_add_line(out, 1, ".%s = lr_%s,", arrays[i], arrays[i]);
    }
    if (machine->ends_recovery != NULL) {
        pm_c_add_line(out, 1, ".ends_recovery = lr_ends_recovery,");
    }
    if (machine->error_terminal == PM_NO_SYMBOL) {
        pm_c_add_line(out, 1, ".error_terminal = PM_NO_SYMBOL,");
    } else {
        pm_c_add_line(out, 1, ".error_terminal = %u,", machine->error_terminal);
    }
    pm_text_add(out, "};\n\n");
}

void pm_lr_emit(pm_generator *generator, const pm_lr_table *table, const char *recovery,
                pm_text *out) {
    pm_pool *scratch = pm_pool_child(generator->pool);
    const char *storage = table->layout->storage->name;
    pm_c_add_line(out, 0, "#include \"runtime/recovery/%s.h\"", recovery);
    pm_c_add_line(out, 0, "#include \"runtime/lr/lr_%s.h\"\n", storage);
    if (generator->options.actions) {
        pm_emit_bottom_up_actions(generator, out);
    }
    pm_lr_emit_struct(scratch, pm_format(scratch, "pm_lr_%s", storage), "lr_action_table",
                      table->members, out);
    const size_t rule_bytes = add_rule_arrays(scratch, &table->machine, out);
    pm_c_add_line(out, 0, "\n#define PM_TABLE_BYTES %zu\n", table->bytes + rule_bytes);
    pm_c_add_comment(out, 0, "The arrays from here on serve recovery alone.");
    add_rules(scratch, table, out);
    add_kernels(&table->machine, out);
    add_machine(table, out);
    pm_c_add_line(out, 0, "#define PM_LR_ON_TERMINAL pm_lr_%s_on_terminal", storage);
    pm_c_add_line(out, 0, "#define PM_LR_GOTOS pm_lr_%s_gotos", storage);
    pm_c_add_line(out, 0, "#define PM_LR_ON_NONTERMINAL pm_lr_%s_on_nonterminal", storage);
    pm_c_add_line(out, 0, "#define PM_LR_FUSED %d", table->layout->fuses);
    pm_c_add_line(out, 0, "#define PM_LR_RECOVER pm_recover_%s", recovery);
    pm_c_add_line(out, 0, "#include \"runtime/lr/lr_parser.h\"");
    pm_pool_delete(scratch);
}
