#include "actions/attributes.h"

#include "text/host_lexer.h"

typedef struct reader {
    pm_pool *pool;
    const pm_grammar *grammar;
    pm_diagnostics *diagnostics;
    pm_attributes *result;
} reader;

/* Tokens from `first` up to `end`. */
typedef struct span {
    const pm_host_token *first;
    const pm_host_token *end;
} span;

const pm_variable *pm_scope_find(const pm_scope *self, const char *name, size_t length) {
    for (uint32_t i = 0; i < self->variables.count; i++) {
        if (pm_host_token_is(&(pm_host_token){PM_HOST_NAME, name, length},
                             self->variables.items[i].name)) {
            return &self->variables.items[i];
        }
    }
    return NULL;
}

static span span_of(const reader *self, const char *code) {
    const pm_host_token_list tokens = pm_host_tokens_of(self->pool, code != NULL ? code : "");
    return tokens.count == 0 ? (span){NULL, NULL}
                             : (span){tokens.items, tokens.items + tokens.count};
}

static const char *text_of(const reader *self, const pm_host_token *first,
                           const pm_host_token *end) {
    if (first == end) {
        return "";
    }
    return pm_copy_string(self->pool, first->start,
                          (size_t)(end[-1].start - first->start) + end[-1].length);
}

/* The first `separator` outside brackets, or the span's end. */
static const pm_host_token *find(span within, const char *separator) {
    int32_t depth = 0;
    for (; within.first != within.end; within.first++) {
        if (depth == 0 && pm_host_token_is(within.first, separator)) {
            break;
        }
        depth += (strchr("([{", *within.first->start) != NULL) -
                 (strchr(")]}", *within.first->start) != NULL);
    }
    return within.first;
}

static bool skip_out_mark(span *tokens) {
    const bool is_marked =
        tokens->end - tokens->first > 1 &&
        (pm_host_token_is(tokens->first, "out") || pm_host_token_is(tokens->first, "^"));
    tokens->first += is_marked;
    return is_marked;
}

/* <out T name>, <^T name>, <T &name> or <T *name> */
static void read_output(const reader *self, pm_symbol_id production) {
    const pm_symbol *symbol = &self->grammar->symbols.items[production];
    span tokens = span_of(self, symbol->attributes.text);
    if (tokens.first == NULL) {
        return;
    }
    const bool is_marked = skip_out_mark(&tokens);
    const pm_host_token *name = tokens.end - 1;
    const bool has_sign = !is_marked && name - tokens.first >= 2 &&
                          (pm_host_token_is(name - 1, "&") || pm_host_token_is(name - 1, "*"));
    if (name == tokens.first || name->kind != PM_HOST_NAME || find(tokens, ",") != tokens.end ||
        !(is_marked || has_sign)) {
        pm_diagnose(self->diagnostics, PM_ERROR, symbol->attributes.place,
                    "to run actions, %s may have one attribute, an output: write <out TYPE name>",
                    symbol->name);
        pm_diagnose_detail(
            self->diagnostics,
            "an LR parser cannot pass values down; use a struct for several results");
        return;
    }
    pm_scope *scope = &self->result->scopes[production];
    scope->has_output = true;
    PM_PUSH(self->pool, &scope->variables,
            (pm_variable){text_of(self, name, tokens.end),
                          text_of(self, tokens.first, name - has_sign), "", NULL,
                          has_sign && pm_host_token_is(name - 1, "*")});
}

/* `*name[8] = value`. The first declarator has the type in front, and sets `base_type`. */
static bool read_declarator(const reader *self, span tokens, const char **base_type,
                            pm_scope *scope) {
    const pm_host_token *equals = find(tokens, "=");
    const pm_host_token *suffix = find((span){tokens.first, equals}, "[");
    if (suffix == tokens.first || suffix[-1].kind != PM_HOST_NAME || equals + 1 == tokens.end) {
        return false;
    }
    const pm_host_token *name = suffix - 1;
    const pm_host_token *stars = find((span){tokens.first, name}, "*");
    for (const pm_host_token *at = tokens.first; at != name; at++) {
        if ((at->kind != PM_HOST_NAME && !pm_host_token_is(at, "*")) ||
            pm_host_token_is(at, "static")) {
            return false;
        }
    }
    if ((*base_type == NULL) == (stars == tokens.first) ||
        pm_scope_find(scope, name->start, name->length) != NULL) {
        return false;
    }
    if (*base_type == NULL) {
        *base_type = text_of(self, tokens.first, stars);
    }
    PM_PUSH(self->pool, &scope->variables,
            (pm_variable){text_of(self, name, suffix),
                          pm_format(self->pool, "%s%s%s", *base_type, stars != name ? " " : "",
                                    text_of(self, stars, name)),
                          text_of(self, suffix, equals),
                          equals != tokens.end ? text_of(self, equals + 1, tokens.end) : NULL,
                          false});
    return true;
}

static void read_locals(const reader *self, pm_symbol_id production) {
    const pm_symbol *symbol = &self->grammar->symbols.items[production];
    const char *base_type = NULL;
    for (span rest = span_of(self, symbol->locals.text); rest.first != rest.end;) {
        const pm_host_token *semicolon = find(rest, ";");
        const pm_host_token *end = find((span){rest.first, semicolon}, ",");
        if (!read_declarator(self, (span){rest.first, end}, &base_type,
                             &self->result->scopes[production])) {
            pm_diagnose(
                self->diagnostics, PM_ERROR, symbol->locals.place,
                "to run actions, the code in front of \"=\" may only declare variables, each once, "
                "as in `long sum = 0;`");
            return;
        }
        if (end == semicolon) {
            base_type = NULL;
        }
        rest.first = end + (end != rest.end);
    }
}

/* <out name>, <^name>, <&name> or <name> */
static void read_receiver(const reader *self, const pm_expr *use) {
    span tokens = span_of(self, use->code.text);
    if (tokens.first == NULL) {
        return;
    }
    if (!skip_out_mark(&tokens) && pm_host_token_is(tokens.first, "&")) {
        tokens.first++;
    }
    const pm_scope *called = &self->result->scopes[use->symbol];
    const char *called_name = self->grammar->symbols.items[use->symbol].name;
    if (!called->has_output) {
        pm_diagnose(self->diagnostics, PM_ERROR, use->place, "%s has no output attribute%s",
                    called_name,
                    pm_grammar_is_terminal(self->grammar, use->symbol)
                        ? "; an action behind it can read t.text and t.number"
                        : "");
    } else if (tokens.end - tokens.first != 1 || tokens.first->kind != PM_HOST_NAME) {
        pm_diagnose(
            self->diagnostics, PM_ERROR, use->place,
            "to run actions, the attribute of %s must go to one variable: write %s<out name>",
            called_name, called_name);
    } else {
        pm_scope *scope = &self->result->scopes[use->production];
        const char *name = text_of(self, tokens.first, tokens.end);
        self->result->receivers[use->id] = name;
        if (pm_scope_find(scope, name, strlen(name)) == NULL) {
            PM_PUSH(self->pool, &scope->variables,
                    (pm_variable){name, called->variables.items[0].type, "", NULL, false});
        }
    }
}

const pm_attributes *pm_attributes_read(pm_pool *pool, const pm_grammar *grammar,
                                        pm_diagnostics *diagnostics) {
    if (grammar->notation != PM_NOTATION_COCO) {
        pm_diagnose(
            diagnostics, PM_ERROR, grammar->symbols.items[grammar->start].place,
            "only the actions of a Coco/R grammar can run; leave out --actions to skip these");
        return NULL;
    }
    const uint32_t earlier_errors = diagnostics->error_count;
    const reader self = {pool, grammar, diagnostics, PM_NEW(pool, pm_attributes)};
    self.result->scopes = PM_NEW_ARRAY(pool, pm_scope, grammar->symbols.count);
    self.result->receivers = PM_NEW_ARRAY(pool, const char *, grammar->exprs.count);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        read_output(&self, id);
        read_locals(&self, id);
    }
    const bool are_declarations_sound = diagnostics->error_count == earlier_errors;
    for (pm_expr_id id = 0; id < grammar->exprs.count && are_declarations_sound; id++) {
        if (grammar->exprs.items[id]->kind == PM_EXPR_SYMBOL) {
            read_receiver(&self, grammar->exprs.items[id]);
        }
    }
    return diagnostics->error_count == earlier_errors ? self.result : NULL;
}
