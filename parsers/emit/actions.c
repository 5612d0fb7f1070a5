#include "emit/actions.h"

#include "actions/attributes.h"
#include "emit/c_writer.h"
#include "text/host_lexer.h"

typedef struct action_writer {
    const pm_generator *generator;
    pm_text *out;
    size_t counted_bytes; /* of `out`, for #line */
    uint32_t counted_lines;
    pm_locator locator; /* in the grammar */
} action_writer;

static const char *member_of(const action_writer *self, pm_symbol_id production) {
    return pm_format(self->out->pool, "of_%s", self->generator->constants[production] + 2);
}

/* The compiler then reports a mistake in the user's code at its line in the grammar. */
static void begin_user_code(action_writer *self, pm_place place) {
    const char *path = self->generator->grammar->source->path;
    pm_text_format(self->out, "#line %u ", pm_locator_find(&self->locator, place.offset).line);
    pm_c_add_string(self->out, path, strlen(path));
    pm_text_add_char(self->out, '\n');
}

static void end_user_code(action_writer *self) {
    pm_text_add_char(self->out, '\n');
    for (; self->counted_bytes < self->out->length; self->counted_bytes++) {
        self->counted_lines += self->out->data[self->counted_bytes] == '\n';
    }
    pm_text_format(self->out, "#line %u \"generated parser\"\n", self->counted_lines + 2);
}

/* The code, with the production's variables taken from its frame. */
static void add_code(const action_writer *self, pm_symbol_id production, const char *code) {
    const pm_scope *scope = &self->generator->attributes->scopes[production];
    const pm_host_token_list tokens = pm_host_tokens_of(self->out->pool, code);
    for (uint32_t i = 0; i < tokens.count; i++) {
        const pm_host_token *token = &tokens.items[i];
        const pm_variable *variable = pm_scope_find(scope, token->start, token->length);
        if (variable == NULL ||
            (i > 0 && (pm_host_token_is(token - 1, ".") || pm_host_token_is(token - 1, "->")))) {
            continue;
        }
        pm_text_add_bytes(self->out, code, (size_t)(token->start - code));
        pm_text_format(self->out, variable->is_indirect ? "(&pm_frame->%s.%s)" : "pm_frame->%s.%s",
                       member_of(self, production), variable->name);
        code = token->start + token->length;
    }
    pm_text_add(self->out, code);
}

static void add_types(action_writer *self) {
    const pm_grammar *grammar = self->generator->grammar;
    pm_text *out = self->out;
    pm_text_add(out, "typedef union pm_attribute {\n    char none;\n");
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_scope *scope = &self->generator->attributes->scopes[id];
        if (scope->has_output) {
            begin_user_code(self, grammar->symbols.items[id].place);
            pm_text_format(out, "    %s %s;", scope->variables.items[0].type, member_of(self, id));
            end_user_code(self);
        }
    }
    pm_text_add(out, "} pm_attribute;\n\ntypedef union pm_variables {\n    char none;\n");
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_scope *scope = &self->generator->attributes->scopes[id];
        if (scope->variables.count == 0) {
            continue;
        }
        begin_user_code(self, grammar->symbols.items[id].place);
        pm_text_add(out, "    struct {");
        for (uint32_t i = 0; i < scope->variables.count; i++) {
            const pm_variable *variable = &scope->variables.items[i];
            pm_text_format(out, " %s %s%s;", variable->type, variable->name, variable->suffix);
        }
        pm_text_format(out, " } %s;", member_of(self, id));
        end_user_code(self);
    }
    pm_text_add(out, "} pm_variables;\n\n");
}

static void add_begin(action_writer *self) {
    const pm_grammar *grammar = self->generator->grammar;
    pm_text *out = self->out;
    pm_text_add(
        out,
        "static void pm_variables_begin(pm_symbol_id pm_production, pm_variables *pm_frame) {\n"
        "    (void)pm_production;\n    memset(pm_frame, 0, sizeof *pm_frame);\n");
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_scope *scope = &self->generator->attributes->scopes[id];
        for (uint32_t i = 0; i < scope->variables.count; i++) {
            const pm_variable *variable = &scope->variables.items[i];
            if (variable->initialiser == NULL) {
                continue;
            }
            pm_c_add_line(out, 1, "if (pm_production == %s) {", self->generator->constants[id]);
            begin_user_code(self, grammar->symbols.items[id].locals.place);
            pm_text_format(out, "        %s pm_value%s = ", variable->type, variable->suffix);
            add_code(self, id, variable->initialiser);
            pm_text_add_char(out, ';');
            end_user_code(self);
            pm_c_add_line(out, 2, "memcpy(&pm_frame->%s.%s, &pm_value, sizeof pm_value);",
                          member_of(self, id), variable->name);
            pm_c_add_line(out, 1, "}");
        }
    }
    pm_text_add(out, "}\n\n");
}

static void add_end(const action_writer *self) {
    const pm_grammar *grammar = self->generator->grammar;
    pm_text *out = self->out;
    pm_text_add(out,
                "static void pm_variables_end(pm_symbol_id production, const pm_variables *frame,\n"
                "                             pm_attribute *output) {\n"
                "    (void)frame;\n    (void)output;\n    switch (production) {\n");
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_scope *scope = &self->generator->attributes->scopes[id];
        if (scope->has_output) {
            pm_c_add_line(out, 1, "case %s:", self->generator->constants[id]);
            pm_c_add_line(out, 2, "output->%s = frame->%s.%s;", member_of(self, id),
                          member_of(self, id), scope->variables.items[0].name);
            pm_c_add_line(out, 2, "break;");
        }
    }
    pm_text_add(out, "    default:\n        break;\n    }\n}\n\n");
}

static bool mentions_token(pm_pool *pool, const char *code) {
    const pm_host_token_list tokens = pm_host_tokens_of(pool, code);
    for (uint32_t i = 0; i < tokens.count; i++) {
        if (pm_host_token_is(&tokens.items[i], "t")) {
            return true;
        }
    }
    return false;
}

static void add_action(action_writer *self, const pm_expr *action) {
    pm_text *out = self->out;
    pm_c_add_line(out, 1, "case %u: {", action->id);
    if (mentions_token(out->pool, action->code.text)) {
        pm_c_add_line(out, 2,
                      "const pm_action_token t = pm_action_input_token(pm_input, pm_next);");
        pm_c_add_line(out, 2, "(void)t;");
    }
    begin_user_code(self, action->code.place);
    pm_text_add(out, "        {");
    add_code(self, action->production, action->code.text);
    end_user_code(self);
    pm_text_add(out, "        }\n        break;\n    }\n");
}

static void add_pass(action_writer *self) {
    const pm_grammar *grammar = self->generator->grammar;
    pm_text *out = self->out;
    pm_text_add(
        out,
        "static void pm_variables_pass(uint32_t pm_site, pm_variables *pm_frame,\n"
        "                              const pm_attribute *pm_received, pm_action_input "
        "*pm_input,\n"
        "                              pm_token_index pm_next) {\n"
        "    (void)pm_frame;\n    (void)pm_received;\n    (void)pm_input;\n    (void)pm_next;\n"
        "    switch (pm_site) {\n");
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        const pm_expr *expr = grammar->exprs.items[id];
        const char *receiver = self->generator->attributes->receivers[id];
        if (receiver != NULL) {
            pm_c_add_line(out, 1, "case %u:", id);
            begin_user_code(self, expr->place);
            pm_text_format(out, "        pm_frame->%s.%s = pm_received->%s;",
                           member_of(self, expr->production), receiver,
                           member_of(self, expr->symbol));
            end_user_code(self);
            pm_c_add_line(out, 2, "break;");
        } else if (expr->kind == PM_EXPR_ACTION && expr->code.text != NULL) {
            add_action(self, expr);
        }
    }
    pm_text_add(out, "    default:\n        break;\n    }\n}\n\n");
}

static void add_shared_part(const pm_generator *generator, pm_text *out) {
    const pm_grammar *grammar = generator->grammar;
    action_writer self = {
        .generator = generator, .out = out, .locator = {.source = grammar->source}};
    pm_text_add(out, "#include \"runtime/actions/action_token.h\"\n\n#include <stdio.h>\n\n");
    if (grammar->declarations.text != NULL) {
        begin_user_code(&self, grammar->declarations.place);
        pm_text_add(out, grammar->declarations.text);
        end_user_code(&self);
    }
    add_types(&self);
    add_begin(&self);
    add_end(&self);
    add_pass(&self);
}

void pm_emit_top_down_actions(pm_generator *generator, pm_text *out) {
    add_shared_part(generator, out);
    pm_text_add(out, "#include \"runtime/actions/actions_top_down.h\"\n\n");
}

/* Adds the rule's row, and its bindings from the bottom of the stack up. */
static void add_rule_row(const pm_generator *generator, const pm_rule *rule, pm_text *rows,
                         pm_text *bindings, uint32_t *binding_count) {
    PM_VECTOR(const pm_expr *) stacked = {0};
    for (const pm_bnf_context *context = rule->context; context != NULL; context = context->below) {
        PM_PUSH(rows->pool, &stacked, context->symbol);
    }
    const uint32_t first_binding = *binding_count;
    bool pops_binding = false;
    for (uint32_t distance = stacked.count; distance > 0; distance--) {
        const pm_expr *symbol = stacked.items[distance - 1];
        if (symbol != NULL && generator->attributes->receivers[symbol->id] != NULL) {
            pm_c_add_line(bindings, 1, "{%u, %u},", symbol->id, distance);
            ++*binding_count;
            pops_binding |= distance <= rule->length;
        }
    }
    const bool ends_production = rule->left < generator->grammar->symbols.count;
    pm_c_add_line(rows, 1, "{%s, %u, %u, %s, %u, %u, %d, %d},",
                  generator->constants[rule->alternative->production], rule->length,
                  PM_MAX(stacked.count, rule->length),
                  rule->action != NULL ? pm_format(rows->pool, "%u", rule->action->id)
                                       : "PM_NO_ACTION",
                  first_binding, *binding_count - first_binding,
                  ends_production || pops_binding || rule->action != NULL, ends_production);
}

void pm_emit_bottom_up_actions(pm_generator *generator, pm_text *out) {
    add_shared_part(generator, out);
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_BOTTOM_UP);
    pm_text rows = pm_text_new(out->pool);
    pm_text bindings = pm_text_new(out->pool);
    uint32_t binding_count = 0;
    for (pm_rule_id id = 1; id < bnf->rules.count; id++) {
        add_rule_row(generator, &bnf->rules.items[id], &rows, &bindings, &binding_count);
    }
    pm_text_format(out,
                   "#include \"runtime/actions/action_rules.h\"\n\n"
                   "static const pm_action_rule pm_action_rules[] = {\n    {0, 0, 0, PM_NO_ACTION, "
                   "0, 0, 0, 0},\n%s};\n"
                   "static const pm_action_binding pm_action_bindings[] = {\n%s    {0, 0},\n};\n\n"
                   "#include \"runtime/actions/actions_bottom_up.h\"\n\n",
                   rows.data, bindings.data);
}
