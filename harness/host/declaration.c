#include "harness/host/declaration.h"

#include "support/text.h"
#include "text/host_lexer.h"

#include <ctype.h>

static int nesting_of(const pm_host_token *token) {
    if (token->kind != PM_HOST_OPERATOR || token->length != 1) {
        return 0;
    }
    return (strchr("([<", *token->start) != NULL) - (strchr(")]>", *token->start) != NULL);
}

static bool is_one_of(const pm_host_token *token, const char *words) {
    for (const char *at = words; *at != '\0'; at += strcspn(at, " "), at += *at == ' ') {
        if (strcspn(at, " ") == token->length && memcmp(at, token->start, token->length) == 0) {
            return true;
        }
    }
    return false;
}

/* Without attributes, and what else stands in brackets without being parameters. */
static pm_host_token_list plain_tokens(pm_pool *pool, const char *head) {
    const pm_host_token_list all = pm_host_tokens_of(pool, head);
    pm_host_token_list plain = {0};
    for (uint32_t i = 0; i < all.count; i++) {
        if (!is_one_of(&all.items[i], "__attribute__ __declspec")) {
            PM_PUSH(pool, &plain, all.items[i]);
            continue;
        }
        for (int depth = 0; ++i < all.count && (depth += nesting_of(&all.items[i])) > 0;) {
        }
    }
    return plain;
}

static void add_spaced(pm_text *out, const pm_host_token *token) {
    if (out->length > 0 && pm_host_is_name_byte(out->data[out->length - 1]) &&
        pm_host_is_name_byte(*token->start)) {
        pm_text_add_char(out, ' ');
    }
    pm_text_add_bytes(out, token->start, token->length);
}

/* The name is the last word outside brackets, or the one in `(*name)`. `count` if it has none. */
static uint32_t find_name(const pm_host_token *tokens, uint32_t count) {
    uint32_t name = count;
    bool has_type = false;
    int depth = 0;
    for (uint32_t i = 0; i < count; depth += nesting_of(&tokens[i++])) {
        if (i >= 2 && tokens[i].kind == PM_HOST_NAME && pm_host_token_is(&tokens[i - 1], "*") &&
            pm_host_token_is(&tokens[i - 2], "(")) {
            return i;
        }
        if (depth > 0 || tokens[i].kind != PM_HOST_NAME ||
            is_one_of(&tokens[i], "const volatile struct union enum class typename register")) {
            continue;
        }
        const bool is_type = !has_type || pm_host_token_is(&tokens[i - 1], ":") ||
                             is_one_of(&tokens[i], "int char long short double");
        name = is_type ? count : i;
        has_type = true;
    }
    return name;
}

static void add_parameter(pm_pool *pool, declaration *self, const pm_host_token *tokens,
                          uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        count = pm_host_token_is(&tokens[i], "=") ? i : count;
    }
    if (count == 0 || (count == 1 && pm_host_token_is(tokens, "void"))) {
        return;
    }
    const uint32_t name = find_name(tokens, count);
    pm_text type = pm_text_new(pool);
    for (uint32_t i = 0; i < count; i++) {
        const bool is_own_const = i + 1 == name && pm_host_token_is(&tokens[i], "const");
        if (i != name && !is_own_const && !pm_host_token_is(&tokens[i], "register")) {
            add_spaced(&type, &tokens[i]);
        }
    }
    PM_PUSH(pool, &self->parameters,
            (parameter){type.data,
                        name < count ? pm_copy_string(pool, tokens[name].start, tokens[name].length)
                                     : pm_format(pool, "pm_argument_%u", self->parameters.count)});
}

declaration declaration_read(pm_pool *pool, const char *head) {
    const pm_host_token_list list = plain_tokens(pool, head);
    const pm_host_token *tokens = list.items;
    declaration self = {0};
    uint32_t open = 0;
    while (open < list.count && !pm_host_token_is(&tokens[open], "(")) {
        open++;
    }
    if (open == 0 || open == list.count || tokens[open - 1].kind != PM_HOST_NAME) {
        return self;
    }
    self.name = pm_copy_string(pool, tokens[open - 1].start, tokens[open - 1].length);
    for (uint32_t at = open - 1;
         at >= 3 && pm_host_token_is(&tokens[at - 1], ":") && tokens[at - 3].kind == PM_HOST_NAME;
         at -= 3) {
        self.scope =
            pm_format(pool, "%.*s%s%s", (int)tokens[at - 3].length, tokens[at - 3].start,
                      self.scope != NULL ? "::" : "", self.scope != NULL ? self.scope : "");
    }
    int depth = 1;
    for (uint32_t first = open + 1, i = first; i < list.count && depth > 0; i++) {
        depth += nesting_of(&tokens[i]);
        if (depth == 0 || (depth == 1 && pm_host_token_is(&tokens[i], ","))) {
            add_parameter(pool, &self, tokens + first, i - first);
            first = i + 1;
        }
    }
    return self;
}

declaration declaration_find(pm_pool *pool, const char *code, const char *name) {
    pm_pool *scratch = pm_pool_child(pool);
    const pm_host_token_list list = pm_host_tokens_of(scratch, code);
    declaration found = {0};
    for (uint32_t i = 1; i + 2 < list.count && found.name == NULL; i++) {
        if (!pm_host_token_is(&list.items[i], name) || !pm_host_token_is(&list.items[i + 1], "(") ||
            pm_host_token_is(&list.items[i - 1], ":")) {
            continue;
        }
        uint32_t close = i + 1;
        for (int depth = 1; depth > 0 && close + 2 < list.count;) {
            depth += nesting_of(&list.items[++close]);
        }
        if (pm_host_token_is(&list.items[close + 1], "{")) {
            const char *start = list.items[i].start;
            found = declaration_read(
                pool, pm_copy_string(pool, start, (size_t)(list.items[close].start + 1 - start)));
        }
    }
    pm_pool_delete(scratch);
    return found;
}

name_use name_use_in(const char *code, const char *name) {
    name_use use = NAME_IS_ABSENT;
    for (const char *at = strstr(code, name); at != NULL; at = strstr(at + 1, name)) {
        const char *next = at + strlen(name);
        if ((at > code && pm_host_is_name_byte(at[-1])) || pm_host_is_name_byte(*next)) {
            continue;
        }
        while (isspace((unsigned char)*next)) {
            next++;
        }
        use = PM_MAX(use, *next == '('   ? NAME_IS_FUNCTION
                          : *next == '[' ? NAME_IS_ARRAY
                                         : NAME_IS_VARIABLE);
    }
    return use;
}
