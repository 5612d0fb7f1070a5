#include "corpus/generate/writer.h"

enum {
    WRAP_COLUMN = 80,
    LONGEST_LINE = 120,
    DEEPEST_INDENT = 16,
    SEPARATOR_CACHE_BITS = 16
};

typedef struct known_separator {
    word_id left;
    word_id right;
    const char *text; /* NULL while the entry is unused */
} known_separator;

writer *writer_new(pm_pool *pool, const lexeme_table *lexemes, speller *spelling,
                   pm_random *random) {
    writer *self = PM_NEW(pool, writer);
    *self = (writer){.pool = pool,
                     .lexemes = lexemes,
                     .spelling = spelling,
                     .random = random,
                     .separators = PM_NEW_ARRAY(pool, known_separator, 1 << SEPARATOR_CACHE_BITS),
                     .text = pm_text_new(pool),
                     .unended = pm_text_new(pool)};
    return self;
}

void writer_restore(writer *self, writer_state state) {
    if (self->unended.length > 0) {
        pm_text_truncate(&self->text, self->state.length - self->unended.length);
        pm_text_add_bytes(&self->text, self->unended.data, self->unended.length);
        pm_text_truncate(&self->unended, 0);
    }
    self->state = state;
    self->kinds.count = state.token_count;
    pm_text_truncate(&self->text, state.length);
}

/* Zipf's law, roughly: each doubling of the rank is as likely as the one before. */
static uint32_t draw_rank(pm_random *random, uint32_t count) {
    const uint32_t doublings = 32 - (uint32_t)__builtin_clz(count);
    const uint32_t bound = 2U << pm_random_below(random, doublings);
    return pm_random_below(random, PM_MIN(bound, count));
}

void writer_begin(writer *self) {
    writer_restore(self, (writer_state){.last_look = LOOK_LINE_END});
    const uint32_t style = pm_random_below(self->random, 10);
    self->indentation = style < 2 && self->lexemes->skips_tabs ? "\t"
                        : !self->lexemes->skips_blanks         ? ""
                        : style < 6                            ? "  "
                                                               : "    ";
    for (uint32_t i = 0; i < RECENT_NAMES; i++) {
        self->recent_ranks[i] = draw_rank(self->random, 256);
    }
}

/* Names are mostly those that were used a moment ago. */
static word_id draw_word(writer *self, const token_words *token) {
    if (token->words.count == 1) {
        return token->words.items[0];
    }
    if (token->look != LOOK_NAME) {
        return token->words.items[draw_rank(self->random, token->words.count)];
    }
    uint32_t *recent = &self->recent_ranks[pm_random_below(self->random, RECENT_NAMES)];
    if (pm_random_percent(self->random, 30)) {
        *recent = draw_rank(self->random, token->words.count);
    }
    return token->words.items[*recent % token->words.count];
}

static const char *separator_before(writer *self, word_id right) {
    const word_id left = self->state.last_word;
    const uint32_t hash = (left * UINT32_C(0x9E3779B1) + right) * UINT32_C(0x85EBCA6B);
    known_separator *known = &self->separators[hash >> (32 - SEPARATOR_CACHE_BITS)];
    if (known->text == NULL || known->left != left || known->right != right) {
        const word *words = self->lexemes->words.items;
        const char *text = speller_separator(self->spelling, words[left].text, words[left].length,
                                             words[right].text, words[right].length);
        /* Where nothing keeps them apart, checking the program finds it and takes it back. */
        *known = (known_separator){left, right, text == NULL ? "" : text};
    }
    return known->text;
}

static bool ends_operand(token_look look) {
    return look == LOOK_NAME || look == LOOK_LITERAL || look == LOOK_CLOSER;
}

static bool closes_up(token_look look) {
    return look == LOOK_COMMA || look == LOOK_SEMICOLON || look == LOOK_CLOSER ||
           look == LOOK_SELECTOR || look == LOOK_COLON || look == LOOK_LINE_END;
}

static bool wants_blank(const writer_state *state, token_look look) {
    if (state->last_clings || closes_up(look)) {
        return false;
    }
    if (look == LOOK_OPENER || look == LOOK_STEP) {
        return !ends_operand(state->last_look);
    }
    return look != LOOK_CLOSE_BRACE || state->last_look != LOOK_OPEN_BRACE;
}

static bool clings_to_next(token_look before, token_look look) {
    if (look == LOOK_SIGN || look == LOOK_STEP) {
        return !ends_operand(before) && before != LOOK_STEP && before != LOOK_CLOSE_BRACE;
    }
    return look == LOOK_OPENER || look == LOOK_SELECTOR;
}

static void add_indentation(writer *self, uint32_t indent) {
    self->state.line_start = (uint32_t)self->text.length;
    for (uint32_t level = 0; level < PM_MIN(indent, DEEPEST_INDENT); level++) {
        pm_text_add(&self->text, self->indentation);
    }
}

static bool comments_now(writer *self, uint32_t percent) {
    return self->lexemes->comments.count > 0 && pm_random_percent(self->random, percent);
}

static void add_comment(writer *self) {
    const pm_string_list comments = self->lexemes->comments;
    pm_text_add(&self->text, comments.items[pm_random_below(self->random, comments.count)]);
}

static void comment_on_line(writer *self) {
    if (self->lexemes->skips_blanks && self->state.last_look != LOOK_LINE_END &&
        !self->lexemes->words.items[self->state.last_word].takes_blanks && comments_now(self, 2)) {
        pm_text_add_char(&self->text, ' ');
        add_comment(self);
    }
}

static void break_line(writer *self, line_break kind, uint32_t indent) {
    if (kind >= BREAK_STATEMENT) {
        comment_on_line(self);
    }
    const bool leaves_gap = kind == BREAK_SECTION ||
                            (kind == BREAK_STATEMENT && self->state.last_look != LOOK_OPEN_BRACE &&
                             pm_random_percent(self->random, 4));
    pm_text_add(&self->text, leaves_gap ? "\n\n" : "\n");
    if (kind >= BREAK_STATEMENT && comments_now(self, kind == BREAK_SECTION ? 25 : 4)) {
        add_indentation(self, indent);
        add_comment(self);
        pm_text_add_char(&self->text, '\n');
    }
    add_indentation(self, indent);
}

static bool wraps_before(const writer *self, token_look look) {
    const size_t column = self->text.length - self->state.line_start;
    if (column > LONGEST_LINE) {
        return !self->lexemes->skips_blanks || wants_blank(&self->state, look);
    }
    return column > WRAP_COLUMN && (self->state.last_look == LOOK_COMMA || look == LOOK_OPERATOR);
}

static void add_gap(writer *self, word_id next, token_look look, uint32_t indent) {
    writer_state *state = &self->state;
    const word *last = &self->lexemes->words.items[state->last_word];
    if (state->token_count == 0 || last->needs_context) {
        return;
    }
    const bool may_break = self->lexemes->skips_line_ends;
    if (look == LOOK_LINE_END) {
        comment_on_line(self);
    }
    const bool begins_statement = look == LOOK_SELECTOR && state->wanted_break >= BREAK_STATEMENT;
    if (may_break && state->wanted_break != BREAK_NOWHERE &&
        (!closes_up(look) || begins_statement)) {
        break_line(self, state->wanted_break, indent);
    } else if (may_break && wraps_before(self, look)) {
        break_line(self, BREAK_LINE, indent + 1);
    } else if (state->last_look == LOOK_LINE_END && look != LOOK_LINE_END) {
        add_indentation(self, indent);
    } else if (self->lexemes->skips_blanks && !last->takes_blanks && wants_blank(state, look)) {
        pm_text_add_char(&self->text, ' ');
    } else if (speller_modes(self->spelling) == NULL) {
        pm_text_add(&self->text, separator_before(self, next));
    }
}

void writer_add(writer *self, pm_token_kind kind, uint32_t indent) {
    const token_words *token = &self->lexemes->of_kind[kind];
    const word_id id = draw_word(self, token);
    const word *drawn = &self->lexemes->words.items[id];
    mode_writer *modes = speller_modes(self->spelling);
    add_gap(self, id, token->look, indent);
    if (modes != NULL) {
        mode_writer_add(modes, &self->state.modes, &self->text, self->state.length, kind,
                        drawn->text, false);
        self->state.line_start = PM_MIN(self->state.line_start, (uint32_t)self->text.length);
    } else {
        pm_text_add_bytes(&self->text, drawn->text, drawn->length);
    }
    PM_PUSH(self->pool, &self->kinds, kind);
    writer_state *state = &self->state;
    if (token->look != LOOK_SEMICOLON && token->look != LOOK_COMMA) {
        state->wanted_break = BREAK_NOWHERE;
    }
    state->token_count++;
    state->length = (uint32_t)self->text.length;
    state->last_word = id;
    state->last_clings = clings_to_next(state->last_look, token->look);
    state->last_look = token->look;
}

void writer_end(writer *self) {
    const char *ending = self->lexemes->skips_line_ends ? "\n" : "";
    mode_writer *modes = speller_modes(self->spelling);
    if (modes == NULL) {
        pm_text_add(&self->text, ending);
        return;
    }
    pm_text_add(&self->unended, self->text.data + self->state.modes.settled.at);
    mode_writer_end(modes, &self->state.modes, &self->text, ending);
}
