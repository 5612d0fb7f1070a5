#include "read/coco/host_code.h"

enum {
    LONGEST_CHARACTER = 12 /* '\U0010FFFF' */
};

#define NOT_FOUND UINT32_MAX

/* An apostrophe may also start a comment or a lifetime, so only a character's shape counts. */
static pm_offset skip_character(const pm_source *source, pm_offset at) {
    const char *text = source->text + at;
    const uint32_t available = PM_MIN(source->length - at, (uint32_t)LONGEST_CHARACTER);
    if (available >= 3 && text[1] != '\\') {
        return text[2] == '\'' && text[1] != '\n' ? at + 3 : at + 1;
    }
    const char *closer = available > 3 ? memchr(text + 3, '\'', available - 3) : NULL;
    return closer != NULL ? at + (pm_offset)(closer - text) + 1 : at + 1;
}

static pm_offset skip_string(pm_coco_host *self, pm_offset at) {
    const pm_source *source = self->words->source;
    pm_offset end = at + 1;
    for (; end < source->length && source->text[end] != '\n'; end++) {
        if (source->text[end] == '"') {
            return end + 1;
        }
        end += source->text[end] == '\\' && source->text[end + 1] != '\n';
    }
    self->unquoted_until = end;
    return at + 1;
}

/* Past the string, character, comment or name at `at`, or else past one byte. */
static pm_offset skip_piece(pm_coco_host *self, pm_offset at) {
    const pm_source *source = self->words->source;
    const char *text = source->text + at;
    if (text[0] == '"' && at >= self->unquoted_until) {
        return skip_string(self, at);
    }
    if (text[0] == '\'') {
        return skip_character(source, at);
    }
    if (!self->has_other_comments && pm_starts_with(text, "//")) {
        return at + (pm_offset)strcspn(text, "\n");
    }
    if (!self->has_other_comments && pm_starts_with(text, "/*")) {
        at += 2;
        while (at < source->length && !pm_starts_with(source->text + at, "*/")) {
            at++;
        }
        return PM_MIN(at + 2, source->length);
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
    const pm_source *source = self->words->source;
    for (; at < source->length && !opens_action(source->text + at); at = skip_piece(self, at)) {
        if (pm_starts_with(source->text + at, closer)) {
            return at;
        }
    }
    return NOT_FOUND;
}

static pm_host_code take_until(pm_coco_host *self, pm_offset end, const char *closer) {
    pm_coco_words *words = self->words;
    if (end == NOT_FOUND) {
        pm_coco_fail(words, words->current.place.offset, "this \"%s\" lacks its \"%s\"",
                     pm_coco_text(words, words->current), closer);
        return (pm_host_code){0};
    }
    const pm_offset start = words->position;
    words->position = end + (pm_offset)strlen(closer);
    pm_coco_advance(words);
    return (pm_host_code){pm_copy_string(words->pool, words->source->text + start, end - start),
                          {words->source, start}};
}

static pm_host_code read_bracketed(pm_coco_host *self, const char *opener, const char *closer) {
    if (!pm_coco_is(self->words, opener)) {
        return (pm_host_code){0};
    }
    pm_offset end = find_closer(self, self->words->position, closer);
    if (end == NOT_FOUND && !self->has_other_comments) {
        *self = (pm_coco_host){.words = self->words, .has_other_comments = true};
        end = find_closer(self, self->words->position, closer);
    }
    return take_until(self, end, closer);
}

pm_host_code pm_coco_read_action(pm_coco_host *self) {
    return read_bracketed(self, "(.", ".)");
}

pm_host_code pm_coco_read_attributes(pm_coco_host *self) {
    return pm_coco_is(self->words, "<.") ? read_bracketed(self, "<.", ".>")
                                         : read_bracketed(self, "<", ">");
}

pm_host_code pm_coco_read_condition(pm_coco_host *self) {
    const pm_source *source = self->words->source;
    uint32_t depth = 1;
    for (pm_offset at = self->words->position; at < source->length; at = skip_piece(self, at)) {
        depth += source->text[at] == '(';
        if (source->text[at] == ')' && --depth == 0) {
            return take_until(self, at, ")");
        }
    }
    return take_until(self, NOT_FOUND, ")");
}

/* The offset of the first of the words, each of which ends in a space; or the end of the file. */
static pm_offset find_word(pm_coco_host *self, pm_offset at, const char *wanted) {
    const pm_source *source = self->words->source;
    for (pm_offset end = 0; at < source->length; at = end) {
        end = skip_piece(self, at);
        for (const char *word = wanted; *word != '\0'; word += strcspn(word, " ") + 1) {
            if (strcspn(word, " ") == end - at && memcmp(word, source->text + at, end - at) == 0) {
                return at;
            }
        }
    }
    return source->length;
}

pm_host_code pm_coco_read_heading(pm_coco_host *self, pm_coco_word *name) {
    pm_coco_words *words = self->words;
    const pm_offset imports = pm_coco_skip_blanks(words, 0);
    const pm_offset compiler = find_word(self, imports, "COMPILER ");
    if (compiler == words->source->length) {
        pm_coco_fail(
            words, imports,
            "this is no grammar: it has neither Coco/R's \"COMPILER\" nor Yacc's \"%%%%\"");
        return (pm_host_code){0};
    }
    words->position = compiler + (pm_offset)strlen("COMPILER");
    pm_coco_advance(words);
    if (words->current.kind != PM_COCO_NAME) {
        pm_coco_fail_expecting(words, "the name of the start symbol");
    }
    *name = words->current;
    const pm_offset declarations = pm_coco_skip_blanks(words, words->position);
    const pm_offset end = find_word(self, declarations,
                                    "IGNORECASE CHARACTERS TOKENS PRAGMAS COMMENTS IGNORE "
                                    "PRODUCTIONS $files $greedy $errors ");
    words->position = end;
    pm_coco_advance(words);
    if (imports == compiler && declarations == end) {
        return (pm_host_code){0};
    }
    const pm_offset start = imports < compiler ? imports : declarations;
    char *code = pm_copy_string(words->pool, words->source->text + start, end - start);
    for (pm_offset at = PM_MAX(compiler, start); at < declarations; at++) {
        code[at - start] = code[at - start] == '\n' ? '\n' : ' ';
    }
    return (pm_host_code){code, {words->source, start}};
}
