/* Macros are expanded on a stack of pending tokens, where a mark ends each expansion. A macro is
 * not expanded while its mark is pending, which is the rule of ISO C 6.10.3.4. */
#include "read/c/preprocessor.h"

#include "read/c/constants.h"
#include "support/limits.h"

enum {
    DEEPEST_NESTING = 60 /* of headers and of macros' arguments */
};

/* The kind of the mark, whose text is the macro's name. */
#define END_OF_EXPANSION PM_HOST_COMMENT

typedef PM_VECTOR(pm_code_tokens) argument_list;

pm_code_macro *pm_code_macro_named(pm_code_preprocessor *self, const char *name) {
    const uint32_t id = pm_interner_add(&self->names, name, strlen(name));
    if (id == self->macros.count) {
        PM_PUSH(self->program->pool, &self->macros, (pm_code_macro){0});
    }
    return &self->macros.items[id];
}

static bool has_steps(const pm_code_preprocessor *self) {
    return self->steps <= PM_MAX_LEX_CODE_STEPS;
}

static void push_reversed(pm_code_preprocessor *self, pm_code_tokens *pending,
                          pm_code_cursor tokens) {
    for (; !pm_code_is_over(tokens); self->steps++) {
        PM_PUSH(self->program->pool, pending, *--tokens.end);
    }
}

/* The next pending token, or NULL. Marks in front of it are taken off. */
static const pm_code_token *next_pending(pm_code_preprocessor *self, pm_code_tokens *pending) {
    while (pending->count > 0 && pending->items[pending->count - 1].kind == END_OF_EXPANSION) {
        pm_code_macro_named(self, pending->items[--pending->count].text)->is_expanding = false;
    }
    return pending->count > 0 ? &pending->items[pending->count - 1] : NULL;
}

static argument_list take_arguments(pm_code_preprocessor *self, const pm_code_macro *macro,
                                    pm_code_tokens *pending) {
    pm_pool *pool = self->program->pool;
    argument_list arguments = {0};
    PM_PUSH(pool, &arguments, (pm_code_tokens){0});
    pending->count--;
    for (uint32_t depth = 1; next_pending(self, pending) != NULL; self->steps++) {
        const pm_code_token token = pending->items[--pending->count];
        depth += *token.text == '(';
        if (*token.text == ')' && --depth == 0) {
            break;
        }
        if (*token.text == ',' && depth == 1 &&
            !(macro->is_variadic && arguments.count == macro->parameters.count)) {
            PM_PUSH(pool, &arguments, (pm_code_tokens){0});
        } else {
            PM_PUSH(pool, &arguments.items[arguments.count - 1], token);
        }
    }
    return arguments;
}

static bool find_argument(const pm_code_macro *macro, argument_list arguments, const char *name,
                          pm_code_tokens *argument) {
    for (uint32_t i = 0; i < macro->parameters.count; i++) {
        if (strcmp(macro->parameters.items[i], name) == 0) {
            *argument = i < arguments.count ? arguments.items[i] : (pm_code_tokens){0};
            return true;
        }
    }
    return false;
}

static pm_code_token quoted(pm_code_preprocessor *self, pm_code_tokens argument) {
    pm_text text = pm_text_new(self->program->pool);
    pm_text_add_char(&text, '"');
    for (uint32_t i = 0; i < argument.count; i++) {
        pm_text_add(&text, i > 0 && argument.items[i].follows_blank ? " " : "");
        for (const char *at = argument.items[i].text; *at != '\0'; at++, self->steps++) {
            pm_text_add(&text, *at == '"' || *at == '\\' ? "\\" : "");
            pm_text_add_char(&text, *at);
        }
    }
    pm_text_add_char(&text, '"');
    return (pm_code_token){.text = text.data, .kind = PM_HOST_STRING};
}

static void expand(pm_code_preprocessor *self, pm_code_cursor tokens, pm_code_tokens *out);

static pm_code_tokens substituted(pm_code_preprocessor *self, const pm_code_macro *macro,
                                  argument_list arguments) {
    pm_pool *pool = self->program->pool;
    pm_code_tokens result = {0};
    bool has_left_side = false;
    for (pm_code_cursor body = macro->body; !pm_code_is_over(body) && has_steps(self);) {
        const bool pastes = pm_code_accept(&body, "##");
        const bool quotes = macro->takes_arguments && pm_code_accept(&body, "#");
        const pm_code_token *token = pm_code_take(&body);
        pm_code_tokens argument = {0};
        const bool is_parameter = find_argument(macro, arguments, token->text, &argument);
        const uint32_t start = result.count;
        if (quotes) {
            PM_PUSH(pool, &result, quoted(self, argument));
        } else if (is_parameter && !pastes && !pm_code_is(body, 0, "##")) {
            expand(self, pm_code_cursor_of(argument), &result);
        } else if (is_parameter) {
            PM_APPEND(pool, &result, argument);
        } else if (*token->text != '\0') {
            PM_PUSH(pool, &result, *token);
        }
        const bool has_added = result.count > start;
        self->steps += 1 + result.count - start;
        const char *left = pastes && has_left_side && start > 0 ? result.items[start - 1].text : "";
        if (*left == ',') {
            result.count -= !has_added; /* GNU's `, ## __VA_ARGS__` */
        } else if (*left != '\0' && has_added) {
            pm_code_token *first = &result.items[start - 1];
            first->text = pm_format(pool, "%.200s%.200s", left, first[1].text);
            first->is_final = false;
            memmove(first + 1, first + 2, (--result.count - start) * sizeof *first);
        }
        has_left_side = has_added || (pastes && has_left_side);
    }
    return result;
}

static void expand(pm_code_preprocessor *self, pm_code_cursor tokens, pm_code_tokens *out) {
    pm_pool *pool = self->program->pool;
    pm_code_tokens pending = {0};
    push_reversed(self, &pending, tokens);
    if (++self->depth > DEEPEST_NESTING) {
        self->steps = PM_MAX_LEX_CODE_STEPS + 1;
    }
    while (next_pending(self, &pending) != NULL) {
        pm_code_token token = pending.items[--pending.count];
        const pm_code_macro macro = token.kind == PM_HOST_NAME
                                        ? *pm_code_macro_named(self, token.text)
                                        : (pm_code_macro){0};
        token.is_final |= macro.is_expanding;
        bool expands = macro.is_defined && !token.is_final && has_steps(self);
        if (expands && macro.takes_arguments) {
            const pm_code_token *next = next_pending(self, &pending);
            expands = next != NULL && *next->text == '(';
        }
        if (!expands) {
            PM_PUSH(pool, out, token);
            continue;
        }
        const pm_code_tokens result = substituted(
            self, &macro,
            macro.takes_arguments ? take_arguments(self, &macro, &pending) : (argument_list){0});
        PM_PUSH(pool, &pending, (pm_code_token){.text = token.text, .kind = END_OF_EXPANSION});
        pm_code_macro_named(self, token.text)->is_expanding = true;
        push_reversed(self, &pending, pm_code_cursor_of(result));
    }
    self->depth--;
}

static void define(pm_code_preprocessor *self, pm_code_cursor line) {
    const char *name = pm_code_take(&line)->text;
    pm_code_macro macro = {.is_defined = true,
                           .takes_arguments = pm_code_is(line, 0, "(") && !line.at->follows_blank};
    pm_code_cursor list = macro.takes_arguments ? pm_code_skip_group(&line) : (pm_code_cursor){0};
    while (!pm_code_is_over(list)) {
        const char *parameter =
            pm_code_is(list, 0, "...") ? "__VA_ARGS__" : pm_code_take(&list)->text;
        PM_PUSH(self->program->pool, &macro.parameters, parameter);
        macro.is_variadic = pm_code_accept(&list, "...");
        pm_code_accept(&list, ",");
    }
    macro.body = line;
    const bool renumbers = !macro.takes_arguments &&
                           pm_code_peek(line, 0)->kind == PM_HOST_NUMBER &&
                           pm_code_named(self->program, name)->is_fixed;
    if (!renumbers && !pm_code_macro_named(self, name)->is_reserved) {
        *pm_code_macro_named(self, name) = macro;
    }
}

/* A name that starts with an underscore is the compiler's, and no header of a project sets it. */
static bool is_defined(pm_code_preprocessor *self, const char *name) {
    const bool is = pm_code_macro_named(self, name)->is_defined;
    if (!is && *name != '_') {
        self->undefined = name;
    }
    return is;
}

static bool holds(pm_code_preprocessor *self, const char *directive, pm_code_cursor line) {
    static const pm_code_token truth[] = {{.text = "0", .kind = PM_HOST_NUMBER},
                                          {.text = "1", .kind = PM_HOST_NUMBER}};
    if (pm_ends_with(directive, "def")) {
        return is_defined(self, pm_code_peek(line, 0)->text) != pm_ends_with(directive, "ndef");
    }
    pm_code_tokens plain = {0};
    while (!pm_code_is_over(line)) {
        const pm_code_token *token = pm_code_take(&line);
        if (strcmp(token->text, "defined") == 0) {
            token = &truth[is_defined(self, pm_code_peek(line, pm_code_is(line, 0, "("))->text)];
            pm_code_skip_group(&line);
        }
        PM_PUSH(self->program->pool, &plain, *token);
    }
    pm_code_tokens expanded = {0};
    expand(self, pm_code_cursor_of(plain), &expanded);
    for (uint32_t i = 0; i < expanded.count; i++) {
        if (expanded.items[i].kind == PM_HOST_NAME) {
            is_defined(self, expanded.items[i].text);
            expanded.items[i] = truth[strcmp(expanded.items[i].text, "true") == 0];
        }
    }
    const pm_code_value value = pm_code_constant(self->program, pm_code_cursor_of(expanded));
    return value.kind == PM_CODE_NUMBER && value.number != 0;
}

/* A header is read once, as if it had a guard; a macro of an impossible name remembers that. */
static void include(pm_code_preprocessor *self, pm_code_cursor line, pm_code_tokens *out) {
    pm_text path = pm_text_new(self->program->pool);
    const bool is_quoted = pm_code_peek(line, 0)->kind == PM_HOST_STRING;
    if (is_quoted) {
        pm_code_add_literal_bytes(line.at->text, &path);
    } else if (pm_code_accept(&line, "<")) {
        while (!pm_code_is_over(line) && !pm_code_is(line, 0, ">")) {
            pm_text_add(&path, pm_code_take(&line)->text);
        }
    }
    pm_code_macro *guard =
        pm_code_macro_named(self, pm_format(self->program->pool, "<%s>", path.data));
    if (path.length == 0 || guard->is_reserved) {
        return;
    }
    guard->is_reserved = true;
    for (uint32_t i = 0; i < self->source->header_count && self->depth < DEEPEST_NESTING / 2; i++) {
        if (strcmp(self->source->headers[i].path, path.data) == 0) {
            self->depth++;
            pm_code_preprocess(self, self->source->headers[i].text, out);
            self->depth--;
            return;
        }
    }
    if (is_quoted || pm_ends_with(path.data, "config.h")) {
        PM_PUSH(self->program->pool, &self->unread_headers, path.data);
    }
}

typedef enum branch {
    BRANCH_TAKEN,
    BRANCH_AWAITED,
    BRANCH_PAST
} branch;

typedef PM_VECTOR(branch) branch_stack;

static bool is_active(const branch_stack *branches) {
    return branches->count == 0 || branches->items[branches->count - 1] == BRANCH_TAKEN;
}

static void carry_out(pm_code_preprocessor *self, pm_code_cursor line, branch_stack *branches,
                      pm_code_tokens *out) {
    const char *directive = pm_code_take(&line)->text;
    const bool opens = pm_code_is_among(directive, "if ifdef ifndef");
    if (opens) {
        PM_PUSH(self->program->pool, branches, is_active(branches) ? BRANCH_AWAITED : BRANCH_PAST);
    }
    if (branches->count > 0 && (opens || pm_starts_with(directive, "el"))) {
        branch *top = &branches->items[branches->count - 1];
        if (*top != BRANCH_AWAITED) {
            *top = BRANCH_PAST;
        } else if (strcmp(directive, "else") == 0 || holds(self, directive, line)) {
            *top = BRANCH_TAKEN;
        }
    } else if (strcmp(directive, "endif") == 0) {
        branches->count -= branches->count > 0;
    } else if (is_active(branches) && strcmp(directive, "define") == 0) {
        define(self, line);
    } else if (is_active(branches) && strcmp(directive, "undef") == 0) {
        pm_code_macro *macro = pm_code_macro_named(self, pm_code_peek(line, 0)->text);
        macro->is_defined &= macro->is_reserved;
    } else if (is_active(branches) && strcmp(directive, "include") == 0) {
        include(self, line, out);
    }
}

void pm_code_preprocess(pm_code_preprocessor *self, const char *text, pm_code_tokens *out) {
    pm_pool *pool = self->program->pool;
    branch_stack branches = {0};
    pm_code_tokens waiting = {0};
    while (*text != '\0') {
        const uint32_t start = waiting.count;
        text = pm_code_add_line(pool, text, &waiting);
        if (waiting.count > start && *waiting.items[start].text == '#') {
            const uint32_t count = waiting.count - start - 1;
            const pm_code_token *line =
                pm_pool_copy(pool, waiting.items + start + 1, count, sizeof *line);
            expand(self, (pm_code_cursor){waiting.items, waiting.items + start}, out);
            waiting.count = 0;
            carry_out(self, (pm_code_cursor){line, line + count}, &branches, out);
        } else if (!is_active(&branches)) {
            waiting.count = start;
        }
    }
    expand(self, pm_code_cursor_of(waiting), out);
}
