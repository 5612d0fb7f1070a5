#include "ll/emit/writer.h"

enum {
    MOST_COMPARISONS = 4, /* a larger set is tested as a bit set */
    MOST_NAMED_MEMBERS = 40
};

pm_rd_writer pm_rd_writer_new(pm_generator *generator, pm_ll_work *work) {
    const pm_grammar *grammar = generator->grammar;
    pm_pool *pool = generator->pool;
    const char **names = PM_NEW_ARRAY(pool, const char *, grammar->symbols.count);
    const char **spellings = PM_NEW_ARRAY(pool, const char *, grammar->symbols.count);
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        names[id] = grammar->symbols.items[id].name;
        spellings[id] = grammar->symbols.items[id].spelling;
    }
    return (pm_rd_writer){
        .generator = generator,
        .work = work,
        .pool = pool,
        .vocabulary = {grammar->terminal_count, grammar->symbols.count, names, spellings},
        .definitions = pm_text_new(pool),
        .set_keys = {.pool = pool}};
}

__attribute__((format(printf, 3, 0))) static void add_line(pm_rd_writer *self, const char *before,
                                                           const char *format, va_list values,
                                                           const char *after) {
    pm_text_add_repeated(self->code, ' ', (size_t)self->indent * 4);
    pm_text_add(self->code, before);
    pm_text_vformat(self->code, format, values);
    pm_text_add(self->code, after);
}

void pm_rd_line(pm_rd_writer *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    add_line(self, "", format, values, "\n");
    va_end(values);
}

void pm_rd_open(pm_rd_writer *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    add_line(self, "", format, values, " {\n");
    va_end(values);
    self->indent++;
}

void pm_rd_reopen(pm_rd_writer *self, const char *format, ...) {
    self->indent--;
    va_list values;
    va_start(values, format);
    add_line(self, "} ", format, values, " {\n");
    va_end(values);
    self->indent++;
}

void pm_rd_close(pm_rd_writer *self) {
    self->indent--;
    pm_rd_line(self, "}");
}

bool pm_rd_has_jumped(const pm_rd_writer *self) {
    size_t start = self->code->length - 1;
    while (start > 0 && self->code->data[start - 1] != '\n') {
        start--;
    }
    const char *line = self->code->data + start;
    return pm_starts_with(line + strspn(line, " "), "goto ");
}

/* Names that start in lower case get a longer prefix, since `parse_tokens` is taken. */
const char *pm_rd_function_name(const pm_rd_writer *self, pm_symbol_id production) {
    const char *name = pm_rd_constant(self, production) + 2;
    return pm_format(self->pool, name[0] >= 'A' && name[0] <= 'Z' ? "parse_%s" : "parse_rule_%s",
                     name);
}

void pm_rd_comment_production(pm_rd_writer *self, pm_symbol_id production) {
    pm_text text = pm_text_new(self->pool);
    pm_text_format(&text, "%s = ", pm_ll_name(self->work, production));
    const pm_grammar *written = self->generator->grammar;
    pm_grammar_add_expr(written, written->symbols.items[production].body, &text);
    pm_text_add(&text, ".");
    pm_c_add_comment(self->code, self->indent, text.data);
}

void pm_rd_cases(pm_rd_writer *self, pm_bitset tokens) {
    PM_FOR_EACH_BIT(token, tokens) {
        pm_c_add_line(self->code, self->indent - 1, "case %s:", pm_rd_constant(self, token));
    }
}

static void define_set(pm_rd_writer *self, const char *name, pm_bitset tokens) {
    pm_text members = pm_text_new(self->pool);
    const uint32_t count = pm_bitset_count(tokens);
    if (count == 0 || count > MOST_NAMED_MEMBERS) {
        pm_text_format(&members, "%u tokens", count);
    } else {
        pm_grammar_add_terminals(self->work->grammar, tokens, " ", &members);
    }
    pm_c_add_comment(&self->definitions, 0, members.data);
    pm_text_format(&self->definitions, "static const uint64_t %s[PM_LL_SET_WORDS] = {", name);
    const uint32_t word_count = (self->work->grammar->terminal_count + 63) / 64;
    for (uint32_t i = 0; i < word_count; i++) {
        const char *gap = i % 4 == 3 ? ",\n    " : ", ";
        pm_text_format(&self->definitions, "%s0x%llxU", i > 0 ? gap : "",
                       (unsigned long long)tokens.words[i]);
    }
    pm_text_add(&self->definitions, "};\n");
}

/* The production that the node calls before all else, if the tokens are just its First. */
static pm_symbol_id leading_production(const pm_ll_work *work, const pm_expr *expr,
                                       pm_bitset tokens) {
    while (expr->kind != PM_EXPR_CHOICE && expr->children.count > 0) {
        expr = expr->children.items[0];
    }
    return pm_ll_is_call(work, expr) && !pm_ll_is_continuation(work, expr->symbol) &&
                   pm_bitset_equals(work->analysis->first[expr->id], tokens)
               ? expr->symbol
               : PM_NO_SYMBOL;
}

const char *pm_rd_set_name(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner,
                           bool is_hot) {
    const uint32_t id =
        pm_interner_add(&self->set_keys, tokens.words, tokens.word_count * sizeof(uint64_t));
    if (id == self->sets.count) {
        const pm_symbol_id production =
            owner != NULL ? leading_production(self->work, owner, tokens) : PM_NO_SYMBOL;
        const char *name =
            production != PM_NO_SYMBOL
                ? pm_format(self->pool, "first_of_%s", pm_rd_constant(self, production) + 2)
                : pm_format(self->pool, "token_set_%u", id);
        define_set(self, name, tokens);
        PM_PUSH(self->pool, &self->sets, (pm_rd_set){name, false});
    }
    self->sets.items[id].is_hot |= is_hot;
    return self->sets.items[id].name;
}

size_t pm_rd_hot_set_bytes(const pm_rd_writer *self) {
    size_t bytes = 0;
    for (uint32_t id = 0; id < self->sets.count; id++) {
        bytes += self->sets.items[id].is_hot ? self->set_keys.keys.items[id].size : 0;
    }
    return bytes;
}

static const char *test(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner, bool is_in) {
    const uint32_t count = pm_bitset_count(tokens);
    if (count == 0 || count > MOST_COMPARISONS) {
        return pm_format(self->pool, "%sin_set(%s, *at)", is_in ? "" : "!",
                         pm_rd_set_name(self, tokens, owner, true));
    }
    pm_text text = pm_text_new(self->pool);
    PM_FOR_EACH_BIT(token, tokens) {
        if (text.length > 0) {
            pm_text_add(&text, is_in ? " || " : " && ");
        }
        pm_text_format(&text, "*at %s %s", is_in ? "==" : "!=", pm_rd_constant(self, token));
    }
    return text.data;
}

const char *pm_rd_test(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner) {
    return test(self, tokens, owner, true);
}

const char *pm_rd_test_not(pm_rd_writer *self, pm_bitset tokens, const pm_expr *owner) {
    return test(self, tokens, owner, false);
}
