#include "harness/workbench/ll_table.h"

#include "harness/system/output.h"
#include "ll/recursion.h"
#include "ll/table.h"
#include "reports/render/table.h"

/* With more terminals, each row becomes a list. */
enum {
    MOST_GRID_COLUMNS = 16
};

typedef struct view {
    pm_pool *pool;
    pm_ll_table table;
} view;

/* What a row holds for one token. */
typedef struct entry {
    pm_index_list rules; /* more than one in a conflict */
    pm_rule_id chosen;   /* 0 where lookahead chooses */
    uint32_t lookahead;  /* tokens */
} entry;

static const char *symbol_text(const view *self, pm_symbol_id symbol) {
    pm_text text = pm_text_new(self->pool);
    pm_bnf_add_symbol(self->table.bnf, symbol, &text);
    return text.data;
}

static entry *entries_of(const view *self, pm_pool *pool, const pm_ll_row *row) {
    entry *entries = PM_NEW_ARRAY(pool, entry, self->table.bnf->terminal_count);
    for (pm_branch branch = 0; branch < row->rule_count; branch++) {
        PM_FOR_EACH_BIT(token, row->tokens[branch]) {
            entries[token] = (entry){.chosen = row->rules[branch], .lookahead = 1};
            PM_PUSH(pool, &entries[token].rules, row->rules[branch]);
        }
    }
    for (uint32_t i = 0; row->decision != NULL && i < row->decision->conflicts.count; i++) {
        const pm_ll_conflict *conflict = &row->decision->conflicts.items[i];
        entry *cell = &entries[conflict->token];
        cell->rules.count = 0;
        for (uint32_t j = 0; j < conflict->branches.count; j++) {
            PM_PUSH(pool, &cell->rules, row->rules[conflict->branches.items[j]]);
        }
        if (conflict->resolution == PM_RESOLVED_BY_LOOKAHEAD) {
            cell->lookahead = conflict->lookahead.shared.length + 1;
        }
    }
    return entries;
}

/* `3`; `3*,4` where 3 wins; `3,4 (k=2)` where lookahead chooses. */
static const char *entry_text(pm_pool *pool, const entry *cell) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < cell->rules.count; i++) {
        const bool wins = cell->rules.count > 1 && cell->rules.items[i] == cell->chosen;
        pm_text_format(&text, "%s%u%s", i > 0 ? "," : "", cell->rules.items[i], wins ? "*" : "");
    }
    if (cell->lookahead > 1) {
        pm_text_format(&text, " (k=%u)", cell->lookahead);
    }
    return text.data;
}

static void add_grid(const view *self, pm_text *out) {
    const uint32_t terminal_count = self->table.bnf->terminal_count;
    table *grid = table_new(self->pool, "ll", NULL);
    table_add_column(grid, (table_column){.title = "", .kind = COLUMN_CODE});
    for (pm_symbol_id token = 1; token < terminal_count; token++) {
        table_add_column(grid, (table_column){.title = symbol_text(self, token)});
    }
    for (uint32_t i = 0; i < self->table.row_count; i++) {
        const pm_ll_row *row = &self->table.rows[i];
        if (row->rule_count == 0) {
            continue;
        }
        const entry *entries = entries_of(self, self->pool, row);
        table_add_text(grid, symbol_text(self, row->nonterminal));
        for (pm_symbol_id token = 1; token < terminal_count; token++) {
            table_add_text(grid, entries[token].rules.count == 0
                                     ? "-"
                                     : entry_text(self->pool, &entries[token]));
        }
    }
    table_write(grid, TABLE_TERMINAL, out);
}

/* A line for each different entry, with the tokens that have it. */
static void add_row_as_list(const view *self, const pm_ll_row *row, pm_text *out) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const entry *entries = entries_of(self, scratch, row);
    pm_interner texts = {.pool = scratch};
    pm_text *lines = PM_NEW_ARRAY(scratch, pm_text, self->table.bnf->terminal_count);
    for (pm_symbol_id token = 0; token < self->table.bnf->terminal_count; token++) {
        if (entries[token].rules.count == 0) {
            continue;
        }
        const char *text = entry_text(scratch, &entries[token]);
        pm_text *line = &lines[pm_interner_add(&texts, text, strlen(text))];
        if (line->data == NULL) {
            *line = pm_text_new(scratch);
            pm_text_format(line, "  %5s on", text);
        }
        pm_text_add_char(line, ' ');
        pm_bnf_add_symbol(self->table.bnf, token, line);
    }
    pm_text_format(out, "%s\n", symbol_text(self, row->nonterminal));
    for (uint32_t i = 0; i < texts.keys.count; i++) {
        pm_text_format(out, "%s\n", lines[i].data);
    }
    pm_pool_delete(scratch);
}

void print_ll_table(pm_pool *pool, pm_generator *generator) {
    if (!pm_ll_table_fits(generator)) {
        printf("The LL table would exceed the limit of %d entries.\n", PM_MAX_LL_TABLE_ENTRIES);
        return;
    }
    const view self = {pool, pm_ll_table_of(generator)};
    const pm_bnf *bnf = self.table.bnf;
    pm_text out = pm_text_new(pool);
    pm_text_add(&out, "Rules for top-down parsing\n");
    for (pm_rule_id rule = 1; rule < bnf->rules.count; rule++) {
        pm_text_format(&out, "%5u  %s\n", rule, pm_ll_table_rule_text(pool, bnf, rule));
    }
    pm_text_add(&out, "\nLL table: the rule for each nonterminal and next token\n");
    if (bnf->terminal_count <= MOST_GRID_COLUMNS) {
        add_grid(&self, &out);
    }
    for (uint32_t i = 0; bnf->terminal_count > MOST_GRID_COLUMNS && i < self.table.row_count; i++) {
        if (self.table.rows[i].rule_count > 0) {
            add_row_as_list(&self, &self.table.rows[i], &out);
        }
    }
    if (self.table.decisions->in_conflict.count > 0) {
        pm_text_add(&out, "\nSeveral rules in an entry are an LL(1) conflict: k tokens choose, or "
                          "else the rule with * wins.\n");
    }
    if (pm_ll_left_recursions(pm_ll_work_of(generator))->list.count > 0) {
        pm_text_add(&out, "The grammar is left-recursive, so no parser can use this table.\n");
    }
    fputs(out.data, stdout);
}

static json_t *rules_to_json(const view *self) {
    const pm_bnf *bnf = self->table.bnf;
    json_t *rules = json_array();
    for (pm_rule_id id = 1; id < bnf->rules.count; id++) {
        const pm_rule *rule = &bnf->rules.items[id];
        json_t *right = json_array();
        for (uint32_t i = 0; i < rule->length; i++) {
            json_array_append_new(right, json_of_text(symbol_text(self, rule->right[i])));
        }
        json_array_append_new(rules, json_pack("{s:I, s:o, s:o}", "number", (json_int_t)id, "left",
                                               json_of_text(symbol_text(self, rule->left)), "right",
                                               right));
    }
    return rules;
}

static json_t *entry_to_json(const view *self, pm_symbol_id token, const entry *cell) {
    json_t *rules = json_array();
    for (uint32_t i = 0; i < cell->rules.count; i++) {
        json_array_append_new(rules, json_integer(cell->rules.items[i]));
    }
    return json_pack("{s:o, s:o, s:o, s:I}", "token", json_of_text(symbol_text(self, token)),
                     "rules", rules, "chosen",
                     cell->chosen == 0 ? json_null() : json_integer(cell->chosen), "lookahead",
                     (json_int_t)cell->lookahead);
}

static json_t *row_to_json(const view *self, const pm_ll_row *row) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const entry *entries = entries_of(self, scratch, row);
    json_t *cells = json_array();
    for (pm_symbol_id token = 0; token < self->table.bnf->terminal_count; token++) {
        if (entries[token].rules.count > 0) {
            json_array_append_new(cells, entry_to_json(self, token, &entries[token]));
        }
    }
    pm_pool_delete(scratch);
    return json_pack("{s:o, s:o}", "nonterminal", json_of_text(symbol_text(self, row->nonterminal)),
                     "entries", cells);
}

json_t *ll_table_to_json(pm_pool *pool, pm_generator *generator) {
    if (!pm_ll_table_fits(generator)) {
        return json_null();
    }
    const view self = {pool, pm_ll_table_of(generator)};
    json_t *rows = json_array();
    for (uint32_t i = 0; i < self.table.row_count; i++) {
        if (self.table.rows[i].rule_count > 0) {
            json_array_append_new(rows, row_to_json(&self, &self.table.rows[i]));
        }
    }
    return json_pack("{s:I, s:o, s:o}", "k", (json_int_t)self.table.decisions->k, "rules",
                     rules_to_json(&self), "rows", rows);
}
