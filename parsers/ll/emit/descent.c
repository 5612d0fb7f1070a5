/* The file around the productions' functions. */
#include "ll/emit/descent.h"

#include "emit/actions.h"
#include "ll/descent_plan.h"
#include "ll/emit/emitters.h"
#include "ll/recursion.h"

const char *pm_descent_call(pm_descent *self, pm_symbol_id production) {
    if (!pm_bitset_has(self->is_called, production)) {
        pm_bitset_add(self->is_called, production);
        PM_PUSH(self->out.pool, &self->called, production);
    }
    return pm_rd_function_name(&self->out, production);
}

static const char *signature(const pm_descent *self, pm_symbol_id production) {
    return pm_format(
        self->out.pool,
        "static %spm_ll_cursor %s(pm_rd_parser *p, pm_ll_cursor at, pm_rd_room room%s%s)",
        pm_bitset_has(self->is_inlined, production) ? "PM_OPTIMIZED_INLINE " : "",
        pm_rd_function_name(&self->out, production), self->style->parameter,
        pm_ll_level_count(self->out.work, production) > 1 ? ", uint32_t level" : "");
}

/* Each block goes on from a production that the function has read as a left corner. All but the
 * last end in a jump, unless an error gets in the way. */
static void write_continuations(pm_descent *self, pm_symbol_id production) {
    pm_rd_writer *out = &self->out;
    const pm_index_list blocks = out->work->routines[production].continuations;
    for (uint32_t i = 0; i < blocks.count; i++) {
        const pm_symbol_id corner = out->work->routines[blocks.items[i]].corner;
        if (self->style->recovers && !pm_rd_has_jumped(out)) {
            pm_rd_line(out, "goto %s;", pm_descent_label(self, blocks.items[blocks.count - 1]));
        }
        pm_text_format(out->code, "%s:\n", pm_descent_label(self, blocks.items[i]));
        if (corner != production) {
            pm_rd_comment_production(out, corner);
            pm_rd_line(out, "rd_wrap(p, at, first, %s);", pm_rd_constant(out, corner));
        }
        pm_descent_write(self, pm_ll_body(out->work, blocks.items[i]), PM_NOTHING_KNOWN);
    }
}

static void write_production(pm_descent *self, pm_symbol_id production, bool checks_depth) {
    pm_rd_writer *out = &self->out;
    const char *constant = pm_rd_constant(out, production);
    pm_rd_comment_production(out, production);
    pm_rd_open(out, "%s", signature(self, production));
    pm_rd_line(out, "const pm_node_index first = rd_open%s(p, at, room, %s);",
               checks_depth ? "_nested" : "", constant);
    const size_t body_start = out->code->length;
    pm_descent_write(self, pm_ll_body(out->work, production), PM_NOTHING_KNOWN);
    if (pm_ll_is_reshaped(out->work)) {
        write_continuations(self, production);
    }
    const char *body = out->code->data + body_start;
    if (pm_ll_level_count(out->work, production) > 1 && strstr(body, "level < ") == NULL &&
        strstr(body, " level)") == NULL) {
        pm_rd_line(out, "(void)level;");
    }
    if (self->style->parameter[0] != '\0' &&
        strstr(out->code->data + body_start, ", sux") == NULL) {
        pm_rd_line(out, "(void)sux;");
    }
    pm_rd_line(out, "return rd_close(p, at, first, %s);", constant);
    pm_rd_close(out);
}

static void write_entry(pm_descent *self) {
    pm_rd_writer *out = &self->out;
    const pm_symbol_id start = out->work->grammar->start;
    const char *level = pm_ll_level_count(out->work, start) > 1
                            ? pm_format(out->pool, ", %u", out->work->start_level)
                            : "";
    const char *call = pm_format(out->pool, "at = %s(p, at, p->request->max_depth%s%s);",
                                 pm_descent_call(self, start), self->style->root_argument, level);
    pm_rd_open(out, "static void parse_input(pm_rd_parser *p)");
    pm_rd_line(out, "pm_ll_cursor at = p->start;");
    pm_rd_line(out, "%s", call);
    if (self->style->write_restart != NULL) {
        self->style->write_restart(self, call);
    }
    pm_rd_line(out, "rd_finish(p, at);");
    pm_rd_close(out);
    pm_text_add(out->code, "\n");
    pm_rd_open(out, "static pm_verdict parse_tokens(const pm_request *request, pm_result *result)");
    pm_rd_line(out, "static const pm_rd_program program = {parse_input, %s, PM_TREE, PM_TRACE};",
               self->decisions->depends_on_context ? "locate_error" : "NULL");
    pm_rd_line(out, "return rd_run(&program, request, result);");
    pm_rd_close(out);
}

static void write_error_locator(pm_generator *generator, pm_text *out) {
    pm_text_add(out,
                "\n/* Lookahead can mislead this parser on invalid input, so the first error is "
                "looked for\n * again with a table. */\n");
    pm_ll_emit_machine(generator, out);
    pm_text_add(
        out, "\nstatic pm_token_index locate_error(const pm_request *request, pm_result *result,\n"
             "                                   pm_token_index noticed, pm_message *message) {\n"
             "    pm_message exact = {0};\n"
             "    const pm_token_index token =\n"
             "        pm_ll_locate_error(&ll_machine, request, result, noticed, &exact);\n"
             "    if (token != noticed) {\n"
             "        *message = exact;\n"
             "    }\n"
             "    return token;\n"
             "}\n");
}

void pm_descent_emit(pm_generator *generator, const pm_descent_style *style, const void *plan,
                     pm_text *out) {
    pm_ll_work *work = pm_descent_plan_of(generator)->work;
    const pm_grammar *grammar = work->grammar;
    pm_pool *pool = generator->pool;
    pm_descent self = {.out = pm_rd_writer_new(generator, work), .style = style, .plan = plan};
    self.decisions = pm_ll_decisions(work);
    if (pm_descent_predicts(pm_descent_plan_of(generator))) {
        self.network = pm_network_write(work, &self.out.definitions);
    }
    self.is_called = pm_bitset_new(pool, grammar->symbols.count);
    self.choosers = PM_NEW_ARRAY(pool, const char *, grammar->exprs.count);
    self.written_nodes = pm_bitset_new(pool, self.decisions->lookahead_nodes.keys.count);

    pm_text entry = pm_text_new(pool);
    self.out.code = &entry;
    write_entry(&self);
    const pm_bitset cycle_heads = pm_ll_cycle_heads(self.out.work);
    /* Beside prediction, inlining gains nothing that can be measured, and doubles compile time. */
    self.is_inlined = self.network != NULL ? pm_bitset_new(pool, grammar->symbols.count)
                                           : pm_descent_choose_inlined(work, cycle_heads);
    pm_text *functions = PM_NEW_ARRAY(pool, pm_text, grammar->symbols.count);
    for (uint32_t i = 0; i < self.called.count; i++) {
        const pm_symbol_id production = self.called.items[i];
        functions[production] = pm_text_new(pool);
        self.out.code = &functions[production];
        write_production(&self, production, pm_bitset_has(cycle_heads, production));
    }

    if (generator->options.actions) {
        pm_emit_top_down_actions(generator, out);
    }
    pm_text_add(out, self.network != NULL ? "#include \"runtime/ll/rd_predict.h\"\n" : "");
    pm_text_format(out, "#include \"runtime/ll/%s\"\n\n%s\n", style->header,
                   self.out.definitions.data);
    PM_FOR_EACH_BIT(production, self.is_called) {
        pm_text_format(out, "%s;\n", signature(&self, production));
    }
    PM_FOR_EACH_BIT(production, self.is_called) {
        pm_text_format(out, "\n%s", functions[production].data);
    }
    if (self.decisions->depends_on_context) {
        write_error_locator(generator, out);
    }
    pm_text_format(out, "\n%s\n#define PM_TABLE_BYTES %zu\n", entry.data,
                   pm_rd_hot_set_bytes(&self.out) +
                       (self.network != NULL ? self.network->bytes : 0));
}
