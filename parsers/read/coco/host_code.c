#include "read/coco/host_code.h"

#define NOT_FOUND UINT32_MAX

/* Past the string, character, comment or name at `at`, or else past one byte. */
static pm_offset skip_token(pm_coco_host *self, pm_offset at) {
    const pm_source *source = self->lexer->source;
    const char *end = pm_host_skip_comment_or_literal(&self->code, source->text + at);
    if (end > source->text + at) {
        return (pm_offset)(end - source->text);
    }
    const pm_offset name_end = pm_coco_name_end(source, at);
    return PM_MAX(name_end, at + 1);
}

/* The next action's opener, which tells that this one's closer is missing. `(.5)` is none. */
static bool opens_action(const char *text) {
    return pm_starts_with(text, "(..)") ||
           (pm_starts_with(text, "(.") && (text[2] == ' ' || text[2] == '\t' || text[2] == '\n'));
}

static pm_offset find_closer(pm_coco_host *self, pm_offset at, const char *closer) {
    const pm_source *source = self->lexer->source;
    for (; at < source->length && !opens_action(source->text + at); at = skip_token(self, at)) {
        if (pm_starts_with(source->text + at, closer)) {
            return at;
        }
    }
    return NOT_FOUND;
}

static pm_host_code take_until(pm_coco_host *self, pm_offset end, const char *closer) {
    pm_coco_lexer *lexer = self->lexer;
    if (end == NOT_FOUND) {
        pm_coco_fail(lexer, lexer->current.place.offset, "this \"%s\" lacks its \"%s\"",
                     pm_coco_text(lexer, lexer->current), closer);
        return (pm_host_code){0};
    }
    const pm_offset start = lexer->position;
    lexer->position = end + (pm_offset)strlen(closer);
    pm_coco_advance(lexer);
    return (pm_host_code){pm_copy_string(lexer->pool, lexer->source->text + start, end - start),
                          {lexer->source, start}};
}

static pm_host_code read_bracketed(pm_coco_host *self, const char *opener, const char *closer) {
    if (!pm_coco_is(self->lexer, opener)) {
        return (pm_host_code){0};
    }
    pm_offset end = find_closer(self, self->lexer->position, closer);
    if (end == NOT_FOUND && !self->code.has_other_comments) {
        /* What seemed a comment of C hid the closer, so the host language is another. */
        self->code.has_other_comments = true;
        self->code.unquoted_until = NULL;
        end = find_closer(self, self->lexer->position, closer);
    }
    return take_until(self, end, closer);
}

pm_host_code pm_coco_read_action(pm_coco_host *self) {
    return read_bracketed(self, "(.", ".)");
}

pm_host_code pm_coco_read_attributes(pm_coco_host *self) {
    return pm_coco_is(self->lexer, "<.") ? read_bracketed(self, "<.", ".>")
                                         : read_bracketed(self, "<", ">");
}

pm_host_code pm_coco_read_condition(pm_coco_host *self) {
    const pm_source *source = self->lexer->source;
    uint32_t depth = 1;
    for (pm_offset at = self->lexer->position; at < source->length; at = skip_token(self, at)) {
        depth += source->text[at] == '(';
        if (source->text[at] == ')' && --depth == 0) {
            return take_until(self, at, ")");
        }
    }
    return take_until(self, NOT_FOUND, ")");
}

/* The offset of the first of the names, each of which ends in a space; or the end of the file. */
static pm_offset find_name(pm_coco_host *self, pm_offset at, const char *wanted) {
    const pm_source *source = self->lexer->source;
    for (pm_offset end = 0; at < source->length; at = end) {
        end = skip_token(self, at);
        for (const char *name = wanted; *name != '\0'; name += strcspn(name, " ") + 1) {
            if (strcspn(name, " ") == end - at && memcmp(name, source->text + at, end - at) == 0) {
                return at;
            }
        }
    }
    return source->length;
}

pm_host_code pm_coco_read_heading(pm_coco_host *self, pm_coco_lexeme *name) {
    pm_coco_lexer *lexer = self->lexer;
    self->code = (pm_host_lexer){.language = PM_HOST_UNKNOWN,
                                 .end = lexer->source->text + lexer->source->length};
    const pm_offset imports = pm_coco_skip_blanks(lexer, 0);
    const pm_offset compiler = find_name(self, imports, "COMPILER ");
    if (compiler == lexer->source->length) {
        pm_coco_fail(
            lexer, imports,
            "this is no grammar: it has neither Coco/R's \"COMPILER\" nor Yacc's \"%%%%\"");
        return (pm_host_code){0};
    }
    lexer->position = compiler + (pm_offset)strlen("COMPILER");
    pm_coco_advance(lexer);
    if (lexer->current.kind != PM_COCO_NAME) {
        pm_coco_fail_expecting(lexer, "the name of the start symbol");
    }
    *name = lexer->current;
    const pm_offset declarations = pm_coco_skip_blanks(lexer, lexer->position);
    const pm_offset end = find_name(self, declarations,
                                    "IGNORECASE CHARACTERS TOKENS PRAGMAS COMMENTS IGNORE "
                                    "PRODUCTIONS $files $greedy $errors $modes ");
    lexer->position = end;
    pm_coco_advance(lexer);
    if (imports == compiler && declarations == end) {
        return (pm_host_code){0};
    }
    const pm_offset start = imports < compiler ? imports : declarations;
    char *code = pm_copy_string(lexer->pool, lexer->source->text + start, end - start);
    for (pm_offset at = PM_MAX(compiler, start); at < declarations; at++) {
        code[at - start] = code[at - start] == '\n' ? '\n' : ' ';
    }
    return (pm_host_code){code, {lexer->source, start}};
}
