#include "read/lex/code.h"

#include "support/limits.h"

enum {
    DEEPEST_EXPANSION = 8,
    LONGEST_PARAMETER_DECLARATIONS = 24 /* tokens between `)` and `{`, as in K&R C */
};

bool pm_code_is(pm_code_tokens tokens, uint32_t index, const char *text) {
    return index < tokens.count && tokens.items[index].kind != PM_HOST_STRING &&
           tokens.items[index].kind != PM_HOST_CHARACTER &&
           strcmp(tokens.items[index].text, text) == 0;
}

static void add_token(pm_pool *pool, pm_host_token token, pm_code_tokens *tokens) {
    if (token.kind == PM_HOST_STRING || token.kind == PM_HOST_CHARACTER) {
        pm_text value = pm_text_new(pool);
        pm_host_read_literal(token.start, &value);
        PM_PUSH(pool, tokens, (pm_code_token){token.kind, value.data});
    } else {
        PM_PUSH(pool, tokens,
                (pm_code_token){token.kind, pm_copy_string(pool, token.start, token.length)});
    }
}

/* One line with its continuations. Returns the start of the next. */
static const char *add_line(pm_pool *pool, const char *at, pm_code_tokens *tokens) {
    pm_host_lexer lexer = {.language = PM_HOST_C};
    while (*at != '\0' && *at != '\n') {
        if (pm_starts_with(at, "\\\n")) {
            at += 2;
            continue;
        }
        const pm_host_token token = pm_host_token_at(&lexer, at);
        if (token.kind != PM_HOST_BLANK && token.kind != PM_HOST_COMMENT) {
            add_token(pool, token, tokens);
        }
        at += token.length;
    }
    return at + (*at == '\n');
}

static void define(pm_code *self, const char *name, pm_code_definition definition) {
    if (pm_interner_add(&self->names, name, strlen(name)) == self->definitions.count) {
        PM_PUSH(self->pool, &self->definitions, definition);
    }
}

void pm_code_reserve(pm_code *self, const char *name) {
    define(self, name, (pm_code_definition){0});
}

static pm_code_tokens part(pm_code_tokens tokens, uint32_t from, uint32_t to) {
    return (pm_code_tokens){tokens.items + from, to - from, 0};
}

/* `#`, `define`, the name and the rest. */
static void define_macro(pm_code *self, pm_code_tokens line, const char *text) {
    const char *name = line.items[2].text;
    const char *written = strstr(text, "define");
    written = written != NULL ? strstr(written + strlen("define"), name) : NULL;
    pm_code_definition macro = {.is_macro = true,
                                .takes_arguments = written != NULL && written[strlen(name)] == '('};
    uint32_t at = 3;
    for (bool goes_on = macro.takes_arguments; goes_on && at < line.count; at++) {
        if (line.items[at].kind == PM_HOST_NAME) {
            PM_PUSH(self->pool, &macro.parameters, line.items[at].text);
        }
        goes_on = !pm_code_is(line, at, ")");
    }
    macro.body = part(line, at, line.count);
    define(self, name, macro);
}

static pm_code_tokens split(pm_code *self, const char *text) {
    pm_code_tokens tokens = {0};
    while (*text != '\0') {
        const char *start = text;
        const bool is_directive = text[strspn(text, " \t")] == '#';
        pm_code_tokens line = {0};
        text = add_line(self->pool, text, is_directive ? &line : &tokens);
        if (pm_code_is(line, 1, "define") && line.count > 2) {
            define_macro(self, line, start);
        }
    }
    return tokens;
}

/* The index of the bracket that closes the one at `at`, or the count. */
static uint32_t closer_of(pm_code_tokens tokens, uint32_t at, const char *open, const char *close) {
    for (uint32_t depth = 0; at < tokens.count; at++) {
        depth += pm_code_is(tokens, at, open);
        if (pm_code_is(tokens, at, close) && --depth == 0) {
            break;
        }
    }
    return at;
}

/* Where the body starts, if the parameter list that ends at `at` has one; otherwise 0. */
static uint32_t body_behind(pm_code_tokens tokens, uint32_t at) {
    const bool is_call = pm_code_is(tokens, at + 1, ";") || pm_code_is(tokens, at + 1, ",");
    for (uint32_t i = at + 1; !is_call && i <= at + LONGEST_PARAMETER_DECLARATIONS; i++) {
        if (pm_code_is(tokens, i, "{")) {
            return i;
        }
        if (pm_code_is(tokens, i, "(") || pm_code_is(tokens, i, "=")) {
            break;
        }
    }
    return 0;
}

void pm_code_add(pm_code *self, const char *text) {
    const pm_code_tokens tokens = split(self, text);
    PM_APPEND(self->pool, &self->tokens, tokens);
    for (uint32_t at = 0; at < tokens.count; at++) {
        if (tokens.items[at].kind != PM_HOST_NAME || !pm_code_is(tokens, at + 1, "(")) {
            continue;
        }
        const char *name = tokens.items[at].text;
        at = closer_of(tokens, at + 1, "(", ")");
        const uint32_t body = body_behind(tokens, at);
        if (body != 0) {
            at = closer_of(tokens, body, "{", "}");
            define(self, name, (pm_code_definition){.body = part(tokens, body + 1, at)});
        }
    }
}

static const pm_code_definition *find(const pm_code *self, const char *name) {
    const uint32_t index = pm_interner_find(&self->names, name, strlen(name));
    return index == PM_NOT_INTERNED || self->steps > PM_MAX_LEX_STEPS
               ? NULL
               : &self->definitions.items[index];
}

/* The tokens between a call's commas. */
static pm_code_tokens argument(pm_code_tokens arguments, uint32_t wanted) {
    uint32_t start = 0;
    uint32_t at = 0;
    for (uint32_t passed = 0; at < arguments.count; at++) {
        if (pm_code_is(arguments, at, "(")) {
            at = closer_of(arguments, at, "(", ")");
        } else if (pm_code_is(arguments, at, ",") && passed++ == wanted) {
            break;
        } else if (pm_code_is(arguments, at, ",")) {
            start = at + 1;
        }
    }
    return part(arguments, start, PM_MIN(at, arguments.count));
}

static pm_code_tokens substituted(pm_code *self, const pm_code_definition *macro,
                                  pm_code_tokens arguments) {
    pm_code_tokens result = {0};
    for (uint32_t at = 0; at < macro->body.count && self->steps <= PM_MAX_LEX_STEPS; at++) {
        pm_code_tokens more = part(macro->body, at, at + !pm_code_is(macro->body, at, "##"));
        for (uint32_t i = 0; i < macro->parameters.count; i++, self->steps++) {
            if (pm_code_is(macro->body, at, macro->parameters.items[i])) {
                more = argument(arguments, i);
                self->steps += arguments.count;
            }
        }
        if (pm_code_is(macro->body, at - 1, "##") && more.count > 0 && result.count > 0) {
            pm_code_token *last = &result.items[result.count - 1];
            last->text = pm_format(self->pool, "%.200s%.200s", last->text, more.items[0].text);
            more = part(more, 1, more.count);
        }
        PM_APPEND(self->pool, &result, more);
        self->steps++;
    }
    return result;
}

static void expand(pm_code *self, pm_code_tokens tokens, uint32_t depth, pm_code_tokens *out) {
    for (uint32_t at = 0; at < tokens.count; at++, self->steps++) {
        const pm_code_token token = tokens.items[at];
        const pm_code_definition *macro =
            token.kind == PM_HOST_NAME ? find(self, token.text) : NULL;
        if (macro == NULL || !macro->is_macro || depth == DEEPEST_EXPANSION ||
            (macro->takes_arguments && !pm_code_is(tokens, at + 1, "("))) {
            PM_PUSH(self->pool, out, token);
            continue;
        }
        const uint32_t end = macro->takes_arguments ? closer_of(tokens, at + 1, "(", ")") : at;
        const pm_code_tokens arguments = part(tokens, PM_MIN(at + 2, end), end);
        expand(self, substituted(self, macro, arguments), depth + 1, out);
        at = end;
    }
}

pm_code_tokens pm_code_expanded(pm_code *self, const char *text) {
    pm_code_tokens out = {0};
    expand(self, split(self, text), 0, &out);
    return out;
}

pm_code_tokens pm_code_function_body(pm_code *self, const char *name) {
    const pm_code_definition *function = find(self, name);
    pm_code_tokens out = {0};
    if (function != NULL && !function->is_macro) {
        expand(self, function->body, 0, &out);
    }
    return out;
}
