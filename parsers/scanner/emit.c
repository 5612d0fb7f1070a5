#include "scanner/emit.h"

#include "emit/c_writer.h"
#include "grammar/modes.h"
#include "runtime/scan/scan_plan.h"
#include "runtime/scan/scan_table.h"

const char *pm_scanner_byte_literal(pm_pool *pool, uint32_t byte) {
    static const char escaped[] = "\t\n\r'\\";
    static const char escapes[] = "tnr'\\";
    const char *found = memchr(escaped, (int)byte, sizeof escaped - 1);
    if (found != NULL) {
        return pm_format(pool, "'\\%c'", escapes[found - escaped]);
    }
    return byte >= ' ' && byte <= '~' ? pm_format(pool, "'%c'", (char)byte)
                                      : pm_format(pool, "0x%02X", byte);
}

const char *pm_scanner_set_literal(pm_pool *pool, pm_byte_set set) {
    pm_text text = pm_text_new(pool);
    for (uint32_t low = 0; low < PM_SCAN_NIBBLES; low++) {
        uint32_t rows = 0;
        for (uint32_t byte = low; byte < PM_ASCII_COUNT; byte += PM_SCAN_NIBBLES) {
            rows |= (uint32_t)pm_byte_set_has(set, byte) << byte / PM_SCAN_NIBBLES;
        }
        pm_text_format(&text, "%s%u", low == 0 ? "{{" : ", ", rows);
    }
    pm_text_add(&text, "}}");
    return text.data;
}

static uint32_t row_width(const pm_dfa *dfa) {
    return PM_SCAN_FIRST_CLASS_COLUMN + dfa->class_count;
}

static uint32_t row_of_root(const pm_dfa *dfa, uint32_t root) {
    return dfa->roots.items[root] * row_width(dfa);
}

size_t pm_scanner_add_table(const pm_generator *generator, pm_text *out) {
    const pm_scanner_work *work = generator->scanner;
    const pm_dfa *dfa = &work->dfa;
    const uint32_t width = row_width(dfa);
    uint32_t columns[PM_BYTE_COUNT] = {PM_SCAN_STOP_COLUMN};
    for (uint32_t byte = 1; byte < PM_BYTE_COUNT; byte++) {
        columns[byte] = PM_SCAN_FIRST_CLASS_COLUMN + dfa->class_of[byte];
    }
    pm_pool *scratch = pm_pool_child(generator->pool);
    const uint32_t cell_count = dfa->state_count * width;
    uint32_t *cells = PM_NEW_ARRAY(scratch, uint32_t, cell_count);
    uint32_t largest = cell_count;
    for (pm_dfa_state_id state = 0; state < dfa->state_count; state++) {
        uint32_t *row = cells + state * width;
        row[PM_SCAN_ACTION_COLUMN] = dfa->actions[state];
        largest = PM_MAX(largest, dfa->actions[state]);
        for (uint32_t c = 0; c < dfa->class_count; c++) {
            row[PM_SCAN_FIRST_CLASS_COLUMN + c] = pm_dfa_row(dfa, state)[c] * width;
        }
    }
    const bool is_wide = largest > UINT16_MAX;
    pm_text_format(out, "/* The minimal DFA: %u states and %u classes of bytes. */\n",
                   dfa->state_count - 1, dfa->class_count);
    pm_c_add_array(out, "uint16_t", "byte_columns", columns, PM_BYTE_COUNT);
    pm_c_add_array(out, is_wide ? "uint32_t" : "uint16_t", "transitions", cells, cell_count);
    size_t bytes = PM_BYTE_COUNT * sizeof(uint16_t) +
                   cell_count * (is_wide ? sizeof(uint32_t) : sizeof(uint16_t));
    if (work->has_modes) {
        uint32_t *rows = PM_NEW_ARRAY(scratch, uint32_t, work->start_count);
        for (uint32_t root = 0; root < work->start_count; root++) {
            rows[root] = row_of_root(dfa, root);
        }
        bytes += pm_c_add_array(out, "uint32_t", "start_rows", rows, work->start_count);
    }
    pm_text_format(out,
                   "static const pm_scan_table table = {\n"
                   "    .columns = byte_columns,\n"
                   "    .%s_cells = transitions,\n"
                   "    .nul_column = %u,\n",
                   is_wide ? "wide" : "narrow", PM_SCAN_FIRST_CLASS_COLUMN + dfa->class_of[0]);
    if (work->has_modes) {
        pm_c_add_line(out, 1, ".start_rows = start_rows,");
    } else {
        pm_c_add_line(out, 1, ".token_row = %u,", row_of_root(dfa, PM_ROOT_TOKEN));
        pm_c_add_line(out, 1, ".text_start_row = %u,", row_of_root(dfa, PM_ROOT_TEXT_START));
    }
    if (dfa->reads_end) {
        pm_c_add_line(out, 1, ".end_column = %u,", PM_SCAN_FIRST_CLASS_COLUMN + dfa->end_class);
    }
    pm_text_add(out, "};\n\n");
    pm_pool_delete(scratch);
    return bytes;
}

static void add_string_field(const char *name, const char *value, pm_text *out) {
    if (value != NULL) {
        pm_text_format(out, ",\n     .%s = ", name);
        pm_c_add_string(out, value, strlen(value));
    }
}

static void add_number_field(const char *name, uint32_t value, pm_text *out) {
    if (value != 0) {
        pm_text_format(out, ",\n     .%s = %u", name, value);
    }
}

static void add_delimiter_fields(const pm_generator *generator, const pm_lexical_rule *rule,
                                 pm_text *out) {
    const pm_delimiters *delimiters = rule->delimiters;
    const bool is_comment = rule->terminal == PM_NO_SYMBOL;
    add_string_field(
        "name", is_comment ? "comment" : generator->grammar->symbols.items[rule->terminal].name,
        out);
    add_string_field("opener.head", delimiters->open, out);
    if (delimiters->fill == '\0' && strcmp(delimiters->close, "\n") == 0) {
        pm_text_add(out, ",\n     .ends_with_line = true");
        return;
    }
    add_string_field("closer.head", delimiters->close, out);
    if (delimiters->fill != '\0') {
        add_string_field("opener.tail", delimiters->open_end, out);
        add_string_field("closer.tail", delimiters->close_end, out);
        pm_text_format(out, ",\n     .fill = %s",
                       pm_scanner_byte_literal(generator->pool, (unsigned char)delimiters->fill));
    }
    pm_text_add(out, delimiters->nested ? ",\n     .nests = true" : "");
    pm_text_add(out, rule->ignore_case ? ",\n     .ignores_case = true" : "");
}

static void add_effect_fields(const pm_special_action *special, pm_text *out) {
    static const char *const keeps[] = {[PM_KEEP_FIRST] = "FIRST",
                                        [PM_KEEP_ALL_BUT] = "ALL_BUT",
                                        [PM_KEEP_FIRST_OF_WHOLE] = "FIRST_OF_WHOLE"};
    static const char *const verbs[] = {[PM_MODE_BEGIN] = "BEGIN",
                                        [PM_MODE_PUSH] = "PUSH",
                                        [PM_MODE_PUSH_CURRENT] = "PUSH_CURRENT",
                                        [PM_MODE_POP] = "POP",
                                        [PM_MODE_DROP] = "DROP",
                                        [PM_MODE_CLEAR] = "CLEAR",
                                        [PM_MODE_SET_LINE_START] = "SET_LINE_START"};
    const pm_lexical_rule *rule = special->rule;
    pm_text_add(out, pm_rule_is_piece(rule) ? ",\n     .is_piece = true" : "");
    pm_text_add(out, rule->ends_input ? ",\n     .ends_input = true" : "");
    if (rule->keep != PM_KEEP_ALL) {
        pm_text_format(out, ",\n     .keep = PM_SCAN_KEEP_%s", keeps[rule->keep]);
        add_number_field("keep_count", rule->keep_count, out);
    }
    for (uint32_t i = 0; i < rule->commands.count; i++) {
        pm_text_format(out, "%s{PM_SCAN_%s, %u}%s",
                       i == 0 ? ",\n     .commands = (const pm_scan_command[]){" : ", ",
                       verbs[rule->commands.items[i].verb], rule->commands.items[i].mode,
                       i + 1 == rule->commands.count ? "}" : "");
    }
    add_number_field("command_count", rule->commands.count, out);
    add_number_field("commands_before_test", rule->commands_before_test, out);
    add_number_field("if_stack_empty", special->if_stack_empty, out);
}

static void add_special(const pm_generator *generator, const pm_special_action *special,
                        pm_text *out) {
    const pm_dfa *dfa = &generator->scanner->dfa;
    const pm_lexical_rule *rule = special->rule;
    pm_text_format(out, "    {.terminal = %s",
                   rule->terminal == PM_NO_SYMBOL ? "PM_NO_SYMBOL"
                                                  : generator->constants[rule->terminal]);
    add_string_field("error", rule->error, out);
    if (rule->maximum != NULL) {
        add_string_field("maximum", pm_scanner_maximum(rule), out);
    }
    add_number_field("context_length", special->context_length, out);
    if (special->pattern_root != 0) {
        add_number_field("pattern_row", row_of_root(dfa, special->pattern_root), out);
        pm_text_add(out, rule->splits_greedily ? ",\n     .splits_greedily = true" : "");
    }
    if (special->context_root != 0) {
        add_number_field("context_row", row_of_root(dfa, special->context_root), out);
    }
    if (rule->delimiters != NULL) {
        add_delimiter_fields(generator, rule, out);
    }
    add_effect_fields(special, out);
    pm_text_add(out, "},\n");
}

/* The token that the fewest further bytes complete, or PM_NO_SYMBOL. */
static pm_symbol_id nearest_token(pm_pool *pool, const pm_scanner_work *work,
                                  pm_dfa_state_id from) {
    const pm_bitset seen = pm_bitset_new(pool, work->dfa.state_count);
    pm_index_list queue = {0};
    PM_PUSH(pool, &queue, from);
    for (uint32_t i = 0; i < queue.count; i++) {
        const pm_scan_action_id action = work->dfa.actions[queue.items[i]];
        if (action != PM_SCAN_NO_MATCH) {
            return pm_scanner_terminal(work, action);
        }
        for (uint32_t c = 0; c < work->dfa.class_count; c++) {
            const pm_dfa_state_id target = pm_dfa_row(&work->dfa, queue.items[i])[c];
            if (!pm_bitset_has(seen, target)) {
                pm_bitset_add(seen, target);
                PM_PUSH(pool, &queue, target);
            }
        }
    }
    return PM_NO_SYMBOL;
}

static uint32_t add_beginnings(const pm_generator *generator, pm_text *out) {
    const pm_scanner_work *work = generator->scanner;
    pm_pool *scratch = pm_pool_child(generator->pool);
    uint32_t count = 0;
    for (uint32_t byte = '!'; byte <= '~'; byte++) {
        const pm_dfa_state_id state =
            pm_dfa_step(&work->dfa, work->dfa.roots.items[PM_ROOT_TOKEN], byte);
        const pm_symbol_id token = nearest_token(scratch, work, state);
        if (work->dfa.actions[state] != PM_SCAN_NO_MATCH || token == PM_NO_SYMBOL ||
            token == PM_TERMINAL_NONE) {
            continue;
        }
        const char *name = pm_scanner_action_name(scratch, work, PM_SCAN_FIRST_TOKEN + token);
        pm_text_add(out, count++ == 0 ? "static const pm_scan_beginning beginnings[] = {\n" : "");
        pm_text_format(out, "    {%s, ", pm_scanner_byte_literal(scratch, byte));
        pm_c_add_string(out, name, strlen(name));
        pm_text_add(out, "},\n");
    }
    pm_text_add(out, count > 0 ? "};\n\n" : "");
    pm_pool_delete(scratch);
    return count;
}

static void add_end_actions(const pm_generator *generator, pm_text *out) {
    const pm_scanner_work *work = generator->scanner;
    uint32_t *actions = PM_NEW_ARRAY(generator->pool, uint32_t, work->start_count);
    for (uint32_t root = 0; root < work->start_count; root++) {
        actions[root] = work->dfa.actions[pm_dfa_step_end(&work->dfa, work->dfa.roots.items[root])];
    }
    pm_c_add_array(out, "uint32_t", "end_actions", actions, work->start_count);
}

void pm_scanner_add_rules(const pm_generator *generator, pm_text *out) {
    const pm_scanner_work *work = generator->scanner;
    if (work->specials.count > 0) {
        pm_text_add(out, "static const pm_scan_special specials[] = {\n");
        for (uint32_t i = 0; i < work->specials.count; i++) {
            add_special(generator, &work->specials.items[i], out);
        }
        pm_text_add(out, "};\n\n");
    }
    const uint32_t beginning_count = add_beginnings(generator, out);
    if (work->dfa.reads_end) {
        add_end_actions(generator, out);
    }
    pm_text_add(out, "static const pm_scan_rules rules = {\n    .eof = PM_EOF,\n");
    pm_c_add_line(out, 1, ".first_special = %u,", work->first_special);
    if (work->specials.count > 0) {
        pm_c_add_line(out, 1, ".specials = specials,");
    }
    if (beginning_count > 0) {
        pm_c_add_line(out, 1, ".beginnings = beginnings,");
        pm_c_add_line(out, 1, ".beginning_count = %u,", beginning_count);
    }
    if (work->has_modes) {
        pm_c_add_line(out, 1, ".mode_count = %u,", pm_scanner_mode_count(work));
    }
    if (work->dfa.reads_end) {
        pm_c_add_line(out, 1, ".end_actions = end_actions,");
    }
    pm_text_add(out, "};\n\n");
}
