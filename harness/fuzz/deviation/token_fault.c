/* The scanner's automaton is walked from the token's start for as long as a well-formed token can
 * still come of it. The state at which that ends is the place, and the next character the offender.
 */
#include "harness/fuzz/deviation/token_fault.h"

#include "runtime/common/utf8.h"

#include <ctype.h>

typedef struct walk {
    pm_offset start;
    pm_offset offender; /* or the text's length */
    pm_dfa_state_id state;
    const char *error_rule; /* the message of the one that makes the longest match, or NULL */
} walk;

/* The automaton reads bytes, so it follows the start of a broken character as if it were sound. */
static bool is_in_broken_character(const token_places *places, pm_dfa_state_id state,
                                   pm_source text, pm_offset start) {
    uint32_t code_point = 0;
    pm_utf8_decode(text.text + start, text.length - start, &code_point);
    bool is_within = code_point == PM_MALFORMED_BYTE && places->of[state].distance > 0;
    for (uint32_t byte = 0; is_within && byte < PM_ASCII_COUNT; byte++) {
        is_within = !place_is_viable(places, place_after(places, state, (char)byte));
    }
    return is_within;
}

static walk walk_from(const token_places *places, pm_source text, pm_offset start) {
    walk self = {start, start, places->root, NULL};
    pm_dfa_state_id state = places->root;
    for (pm_offset at = start; at < text.length && state != PM_DFA_DEAD;) {
        const pm_offset character = at;
        for (const pm_offset end = text_next(text, at); at < end; at++) {
            state = place_after(places, state, text.text[at]);
        }
        if (place_is_viable(places, state) &&
            !is_in_broken_character(places, state, text, character)) {
            self.offender = at;
            self.state = state;
        }
        if (places->work->dfa.actions[state] != PM_SCAN_NO_MATCH) {
            self.error_rule = place_error(places, state);
        }
    }
    return self;
}

/* Without a rule for the error, `1.` is scanned as a number and a stray character. */
static walk walk_of(const examiner *self, const reading *text) {
    const pm_token_index token = reading_token_at(text, text->lexical_error);
    const pm_offset start = PM_MIN(text->tokens->offsets[token], text->lexical_error);
    if (token > 0 && reading_token(text, token - 1).end == start) {
        const walk earlier =
            walk_from(&self->places, text->source, text->tokens->offsets[token - 1]);
        if (earlier.offender > start) {
            return earlier;
        }
    }
    return walk_from(&self->places, text->source, start);
}

span token_fault_span(examiner *self, const reading *text) {
    const walk at = walk_of(self, text);
    const pm_token_index token = reading_token_at(text, text->lexical_error);
    const pm_offset end = text->tokens->offsets[token] <= text->lexical_error
                              ? reading_token(text, token).end
                              : text_next(text->source, text->lexical_error);
    return (span){at.start, PM_MAX(end, at.offender)};
}

/* NULL for a character that can be seen and typed. */
static const char *unusual_kind(pm_source text, pm_offset at) {
    uint32_t code_point = 0;
    if (at == text.length) {
        return NULL;
    }
    pm_utf8_decode(text.text + at, text.length - at, &code_point);
    return code_point == PM_MALFORMED_BYTE            ? "malformed UTF-8"
           : code_point == 0                          ? "a NUL"
           : code_point == '\n' || code_point == '\r' ? "a line break"
           : code_point < ' ' || code_point == 0x7F   ? "a control character"
           : code_point > 0x7F                        ? "a character beyond ASCII"
                                                      : NULL;
}

static const char *landmark_of(examiner *self, pm_dfa_state_id state) {
    if (self->landmarks[state] == NULL) {
        self->landmarks[state] = place_landmark(self->pool, &self->places, state);
    }
    return self->landmarks[state];
}

/* The scanner's own words, without the piece of the input that they may quote. */
static const char *gist_of(pm_pool *pool, const char *message) {
    pm_text gist = pm_text_new(pool);
    for (const char *at = message; *at != '\0' && *at != '"' && *at != ':'; at++) {
        if (!isdigit((unsigned char)*at)) {
            pm_text_add_char(&gist, *at);
        }
    }
    while (pm_ends_with(gist.data, " ")) {
        pm_text_truncate(&gist, gist.length - 1);
    }
    return gist.data;
}

/* The automaton does not know of bounds, of nested comments or of other modes. */
static const char *message_in_place_of(pm_pool *pool, const examiner *self, const reading *text,
                                       walk at) {
    const token_place *place = &self->places.of[at.state];
    const bool is_outside = at.state == self->places.root || place->terminal == PM_NO_SYMBOL;
    if (at.error_rule != NULL &&
        (is_outside || self->grammar->symbols.items[place->terminal].spelling != NULL)) {
        return at.error_rule;
    }
    return place->distance == 0 && at.error_rule == NULL && at.state != self->places.root
               ? gist_of(pool, text->lexical_message)
               : NULL;
}

const char *token_fault_key(pm_pool *pool, examiner *self, const reading *text) {
    const walk at = walk_of(self, text);
    const char *message = message_in_place_of(pool, self, text, at);
    if (message != NULL) {
        return message;
    }
    const char *landmark = landmark_of(self, at.state);
    const char *unusual = unusual_kind(text->source, at.offender);
    const char offender = text->source.text[at.offender];
    const char *kind = *landmark != '\0'                  ? ""
                       : unusual != NULL                  ? unusual
                       : at.state != self->places.root    ? (offender != '\0' ? "other" : "end")
                       : isalnum((unsigned char)offender) ? "word"
                                                          : pm_format(pool, "%c", offender);
    return pm_format(pool, "%u after %s: %s",
                     at.state == self->places.root ? 0 : self->places.of[at.state].terminal,
                     landmark, kind);
}

/* Whether it takes other characters in the offender's place too. */
static bool takes_any_character(pm_pool *pool, examiner *self, const reading *text, walk at) {
    const span offender = {at.offender, text_next(text->source, at.offender)};
    uint32_t taken = 0;
    for (const char *other = "z@?~^"; *other != '\0'; other++) {
        const pm_source changed = text_spliced(pool, text->source, offender, text_of(other, 1));
        taken += *other != text->source.text[at.offender] &&
                 walk_from(&self->places, changed, at.start).offender == at.offender &&
                 examiner_deviates(self, changed, DIRECTION_ACCEPTS);
    }
    return taken >= 2;
}

static const char *name_offender(pm_pool *pool, examiner *self, const reading *text, walk at) {
    const char *offender = text->source.text + at.offender;
    const char *unusual = unusual_kind(text->source, at.offender);
    const bool has_landmark = *landmark_of(self, at.state) != '\0';
    if ((unusual == NULL || has_landmark) && takes_any_character(pool, self, text, at)) {
        return "a wrong character";
    }
    return unusual != NULL                                      ? unusual
           : isdigit((unsigned char)*offender)                  ? "a digit"
           : isalpha((unsigned char)*offender) && !has_landmark ? "a letter"
           : *offender == ' '                                   ? "a blank"
                                                                : quoted_text(pool, offender, 1);
}

/* It ends there if the parser takes it with nothing more than what follows a whole token. */
static bool is_cut_short(pm_pool *pool, examiner *self, const reading *text, walk at) {
    if (at.offender == text->source.length) {
        return true;
    }
    pm_text ending = pm_text_new(pool);
    place_add_ending(&self->places, at.state, false, &ending);
    const pm_source whole = text_spliced(pool, text->source, (span){at.offender, at.offender},
                                         text_of(ending.data, ending.length));
    const reading *mended = examiner_read(pool, self, whole);
    return ending.length > 0 && mended->is_valid &&
           reading_token(mended, reading_token_at(mended, at.start)).end ==
               at.offender + ending.length;
}

const char *token_fault_name(pm_pool *pool, examiner *self, const reading *text) {
    const walk at = walk_of(self, text);
    const char *message = message_in_place_of(pool, self, text, at);
    if (message != NULL) {
        return pm_format(pool, "what the scanner refuses with: %s", message);
    }
    if (at.state == self->places.root) {
        return pm_format(pool, "%s outside tokens",
                         at.offender < text->source.length ? name_offender(pool, self, text, at)
                                                           : "the end");
    }
    const pm_symbol_id terminal = self->places.of[at.state].terminal;
    const char *token =
        terminal != PM_NO_SYMBOL ? one_of_symbol(pool, self->grammar, terminal) : "a comment";
    const char *landmark = landmark_of(self, at.state);
    const char *place = quoted_text(pool, landmark, strlen(landmark));
    if (is_cut_short(pool, self, text, at)) {
        return *landmark != '\0' ? pm_format(pool, "%s that ends in %s", token, place)
                                 : pm_format(pool, "%s that is not closed", token);
    }
    return pm_format(pool, "%s with %s%s%s", token, name_offender(pool, self, text, at),
                     *landmark != '\0' ? " after " : "", *landmark != '\0' ? place : "");
}
