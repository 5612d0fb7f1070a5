#include "emit/generator.h"

#include "actions/attributes.h"
#include "support/interner.h"

#include <ctype.h>

static const char *punctuation_name(char character) {
    static const char characters[] = " !\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~\n\r\t";
    static const char *const names[] = {
        "space",      "bang",  "quote",  "hash",      "dollar", "percent", "amp",
        "apostrophe", "lpar",  "rpar",   "star",      "plus",   "comma",   "minus",
        "dot",        "slash", "colon",  "semicolon", "less",   "equals",  "greater",
        "question",   "at",    "lbrack", "backslash", "rbrack", "caret",   "backtick",
        "lbrace",     "bar",   "rbrace", "tilde",     "lf",     "cr",      "tab"};
    _Static_assert(PM_COUNT_OF(names) == sizeof characters - 1, "one name for each character");
    const char *found = strchr(characters, character);
    return found != NULL ? names[found - characters] : NULL;
}

static bool is_word_character(char character) {
    return (character & 0x80) == 0 && (isalnum((unsigned char)character) || character == '_');
}

static void add_identifier(pm_text *out, const char *name) {
    enum {
        LONGEST = 48
    };
    const size_t start = out->length;
    if (name[0] == '\0' || isdigit((unsigned char)name[0])) {
        pm_text_add_char(out, 'n');
    }
    for (const char *at = name; *at != '\0' && out->length - start < LONGEST; at++) {
        if (at > name && !(is_word_character(at[-1]) && is_word_character(*at))) {
            pm_text_add_char(out, '_');
        }
        if (is_word_character(*at)) {
            pm_text_add_char(out, *at);
        } else if (punctuation_name(*at) != NULL) {
            pm_text_add(out, punctuation_name(*at));
        } else {
            pm_text_format(out, "x%02x", (unsigned char)*at);
        }
    }
}

static const char *const *name_constants(pm_pool *pool, const pm_grammar *grammar) {
    const char **constants = PM_NEW_ARRAY(pool, const char *, grammar->symbols.count);
    pm_interner taken = {.pool = pm_pool_child(pool)};
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        pm_text constant = pm_text_new(pool);
        pm_text_add(&constant, pm_grammar_is_terminal(grammar, id) ? "T_" : "N_");
        add_identifier(&constant, grammar->symbols.items[id].name);
        while (pm_interner_add(&taken, constant.data + 2, constant.length - 2) != id) {
            pm_text_format(&constant, "_%u", id);
        }
        constants[id] = constant.data;
    }
    pm_pool_delete(taken.pool);
    return constants;
}

pm_generator *pm_generator_new(pm_pool *pool, const pm_grammar *grammar,
                               pm_generator_options options) {
    pm_generator *self = PM_NEW(pool, pm_generator);
    self->pool = pool;
    self->grammar = grammar;
    self->analysis = pm_analyse(pool, grammar);
    self->options = options;
    self->constants = name_constants(pool, grammar);
    return self;
}

bool pm_generator_prepare(pm_generator *self, pm_diagnostics *diagnostics) {
    if (self->options.actions) {
        self->attributes = pm_attributes_read(self->pool, self->grammar, diagnostics);
    }
    return pm_scanner_prepare(self, diagnostics) &&
           (!self->options.actions || self->attributes != NULL);
}

const pm_bnf *pm_generator_bnf(pm_generator *self, pm_bnf_style style) {
    if (self->lowered[style] == NULL) {
        self->lowered[style] =
            pm_bnf_lower(self->pool, self->analysis, style, self->options.actions);
    }
    return self->lowered[style];
}
