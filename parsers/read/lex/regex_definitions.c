/* flex puts a definition into a pattern as text. It adds parentheses, except where they would hide
 * an anchor, at the end of a trailing context, and in the manner of AT&T's lex. */
#include "read/lex/regex_reader.h"

#include "support/limits.h"

#include <ctype.h>

enum {
    BYTES_PER_STEP = 8
};

typedef struct expansion {
    pm_regex_reader *reader;
    pm_text *out;
    uint32_t open;      /* parentheses */
    uint32_t free_from; /* blanks are no end while more than this many are open, as in (?x: ) */
    uint32_t depth;
    bool is_in_context;
} expansion;

static bool ends_line(char character) {
    return character == '\0' || character == '\n';
}

static const char *skip_class(const char *at) {
    at += 1 + (at[1] == '^');
    for (const char *first = at; !ends_line(*at) && (*at != ']' || at == first);) {
        const size_t name =
            pm_starts_with(at, "[:") ? strspn(at + 2, "^abcdefghijklmnopqrstuvwxyz") : 0;
        at += name > 0 && pm_starts_with(at + 2 + name, ":]") ? name + strlen("[::]")
              : *at == '\\' && !ends_line(at[1])              ? 2
                                                              : 1;
    }
    return at + (*at == ']');
}

/* Past an escape, a string, a class, a comment or one character. */
static const char *skip_piece(const expansion *self, const char *at) {
    const char *end = NULL;
    if (*at == '"') {
        for (at++; !ends_line(*at) && *at != '"';) {
            at += *at == '\\' && !ends_line(at[1]) ? 2 : 1;
        }
        return at + (*at == '"');
    }
    if (pm_starts_with(at, "(?#") && (end = strchr(at, ')')) != NULL) {
        return end + 1;
    }
    if (self->open > self->free_from && pm_starts_with(at, "/*") &&
        (end = strstr(at, "*/")) != NULL) {
        return end + 2;
    }
    return *at == '[' ? skip_class(at) : at + (*at == '\\' && !ends_line(at[1]) ? 2 : 1);
}

static const char *expand(expansion *self, const char *at);

static const char *put_in(expansion *self, const char *name) {
    pm_regex_reader *reader = self->reader;
    const size_t length = strcspn(name, "} \t\n");
    const uint32_t index = pm_interner_find(&reader->names, name, length);
    if (index == PM_NOT_INTERNED || name[length] != '}') {
        pm_regex_fail(reader, pm_format(reader->pool, "{%.*s} is not defined",
                                        (int)PM_MIN(length, 60), name));
        return name;
    }
    const char *text = reader->definitions.items[index];
    const char *behind = name + length + 1;
    const bool is_bare =
        reader->is_lex || *text == '^' || pm_ends_with(text, "$") ||
        (self->is_in_context && self->depth == 1 && isspace((unsigned char)*behind));
    pm_text_add(self->out, is_bare ? "" : "(");
    expand(self, text);
    pm_text_add(self->out, is_bare ? "" : ")");
    return behind;
}

static const char *expand(expansion *self, const char *at) {
    pm_regex_reader *reader = self->reader;
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        pm_regex_fail(reader, "its definitions nest too deeply");
    }
    while (reader->problem == NULL && *at != '\0' &&
           (self->open > self->free_from || !isspace((unsigned char)*at))) {
        if (reader->steps++ > PM_MAX_LEX_STEPS) {
            pm_regex_fail(reader, "it is too large");
        } else if (*at == '{' && (isalpha((unsigned char)at[1]) || at[1] == '_')) {
            at = put_in(self, at + 1);
        } else {
            const char *end = skip_piece(self, at);
            if (pm_starts_with(at, "(?") && at[2 + strspn(at + 2, "is")] == 'x') {
                self->free_from = PM_MIN(self->free_from, self->open);
            }
            if (end == at + 1) {
                self->is_in_context |= *at == '/';
                self->open += *at == '(';
                self->open -= *at == ')' && self->open > 0;
                self->free_from = self->open > self->free_from ? self->free_from : UINT32_MAX;
            }
            reader->steps += (uint32_t)((size_t)(end - at) / BYTES_PER_STEP);
            pm_text_add_bytes(self->out, at, (size_t)(end - at));
            at = end;
        }
    }
    self->depth--;
    return at;
}

const char *pm_regex_expand(pm_regex_reader *self, const char *at, pm_text *out) {
    return expand(&(expansion){self, out, .free_from = UINT32_MAX}, at);
}
