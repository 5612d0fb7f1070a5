#include "read/antlr/lexer.h"

#include "text/host_lexer.h"

#include <ctype.h>

bool pm_antlr_fail(pm_antlr_lexer *self, pm_place place, const char *format, ...) {
    if (self->has_failed) {
        return false;
    }
    pm_text message = pm_text_new(self->pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&message, format, values);
    va_end(values);
    pm_diagnose(self->diagnostics, PM_ERROR, place, "%s", message.data);
    self->has_failed = true;
    self->token = (pm_antlr_token){PM_ANTLR_END, place, ""};
    return true;
}

const char *pm_antlr_skip_blanks(const char *at) {
    for (;;) {
        if (isspace((unsigned char)*at)) {
            at++;
        } else if (pm_starts_with(at, "//")) {
            at += strcspn(at, "\n");
        } else if (pm_starts_with(at, "/*") && strstr(at + 2, "*/") != NULL) {
            at = strstr(at + 2, "*/") + 2;
        } else {
            return at;
        }
    }
}

/* A literal or a set: past its closer, or NULL if the line ends first. */
static const char *skip_on_line(const char *at, char closer) {
    for (at++; *at != closer; at++) {
        at += *at == '\\';
        if (*at == '\0' || *at == '\n') {
            return NULL;
        }
    }
    return at + 1;
}

/* Code in the target language, whichever that is: past the bracket that matches, or NULL. */
static const char *skip_code(const char *at, char closer) {
    pm_host_lexer host = {.language = PM_HOST_UNKNOWN};
    const char opener = *at;
    for (uint32_t depth = 0; *at != '\0';) {
        const char *past = pm_host_skip_comment_or_literal(&host, at);
        if (past != at) {
            at = past;
        } else if (*at == '\\' && at[1] != '\0') {
            at += 2;
        } else {
            depth += *at == opener;
            if (*at++ == closer && --depth == 0) {
                return at;
            }
        }
    }
    return NULL;
}

static const char *skip_name(const char *at) {
    for (;;) {
        const char *next = at;
        const uint32_t character = *at != '\0' ? pm_host_read_character(&next) : 0;
        if (character < 0x80 ? !isalnum((int)character) && character != '_'
                             : character == 0xFFFD || pm_host_typography(character) != NULL) {
            return at;
        }
        at = next;
    }
}

static const char *skip_operator(const char *at) {
    static const char *const pairs[] = {"->", "+=", "..", "::"};
    for (size_t i = 0; i < PM_COUNT_OF(pairs); i++) {
        if (pm_starts_with(at, pairs[i])) {
            return at + 2;
        }
    }
    return strchr(":;,()<>=?*+|.@#~}", *at) != NULL ? at + 1 : NULL;
}

static void refuse(pm_antlr_lexer *self, pm_place place) {
    const char *at = self->source->text + place.offset;
    const uint32_t character = *at != '\0' ? pm_host_read_character(&(const char *){at}) : 0;
    if (strchr("'[{", *at) != NULL && *at != '\0') {
        pm_antlr_fail(self, place, "this %s is never closed",
                      *at == '\''              ? "literal"
                      : *at == '{'             ? "action"
                      : self->is_in_lexer_rule ? "set"
                                               : "bracket");
    } else if (pm_starts_with(at, "/*")) {
        pm_antlr_fail(self, place, "this comment is never closed");
    } else if (*at == '"') {
        pm_antlr_fail(self, place, "ANTLR writes literals in single quotes");
    } else if (*at == '^' || *at == '!') {
        pm_antlr_fail(self, place, "%c builds trees in ANTLR 3, and is no part of ANTLR 4", *at);
    } else if (pm_host_typography(character) != NULL) {
        pm_antlr_fail(self, place, "%s cannot stand here", pm_host_typography(character));
    } else if (isgraph((unsigned char)*at)) {
        pm_antlr_fail(self, place, "%c cannot stand here", *at);
    } else {
        pm_antlr_fail(self, place, "the character U+%04X cannot stand here", character);
    }
}

/* The end of the token that starts here, or NULL if none does. */
static const char *skip_token(const pm_antlr_lexer *self, const char *at,
                              pm_antlr_token_kind *kind) {
    switch (*at) {
    case '\0':
        *kind = PM_ANTLR_END;
        return at == self->source->text + self->source->length ? at : NULL;
    case '\'':
        *kind = PM_ANTLR_QUOTED;
        return skip_on_line(at, '\'');
    case '[':
        *kind = PM_ANTLR_BRACKETED;
        return self->is_in_lexer_rule ? skip_on_line(at, ']') : skip_code(at, ']');
    case '{':
        *kind = PM_ANTLR_CODE;
        return skip_code(at, '}');
    default:
        break;
    }
    const char *end = skip_name(at);
    *kind = end == at                     ? PM_ANTLR_OPERATOR
            : isdigit((unsigned char)*at) ? PM_ANTLR_NUMBER
                                          : PM_ANTLR_NAME;
    return end == at ? skip_operator(at) : end;
}

pm_antlr_token pm_antlr_advance(pm_antlr_lexer *self) {
    const pm_antlr_token left = self->token;
    if (self->has_failed) {
        return left;
    }
    const char *text = self->source->text;
    const char *at = pm_antlr_skip_blanks(text + self->next);
    pm_antlr_token token = {.place = {self->source, (pm_offset)(at - text)}};
    const char *end = skip_token(self, at, &token.kind);
    if (end == NULL) {
        refuse(self, token.place);
        return left;
    }
    token.text = pm_copy_string(self->pool, at, (size_t)(end - at));
    if ((strcmp(token.text, "options") == 0 || strcmp(token.text, "tokens") == 0 ||
         strcmp(token.text, "channels") == 0) &&
        *pm_antlr_skip_blanks(end) == '{') {
        token.kind = PM_ANTLR_SECTION;
        end = pm_antlr_skip_blanks(end) + 1;
    }
    self->token = token;
    self->next = (pm_offset)(end - text);
    return left;
}
