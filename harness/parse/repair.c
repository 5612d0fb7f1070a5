/* Rewrites the source as a recovery read it. The edits are first sorted by token, then the tokens
 * are copied in order with the layout between them. Wherever something changed, the text is kept
 * from merging into a different token or a comment. Where the scanner has modes, it is followed
 * through the new text, so that each new token is written as its mode needs it. */
#include "harness/parse/repair.h"

#include "corpus/generate/mode_writer.h"
#include "corpus/generate/token_text.h"

#include <ctype.h>

enum {
    MOST_CLOSERS = 16
};

typedef struct token_fate {
    bool is_removed;
    bool is_malformed;
    const pm_retyping *retyping; /* that begins with it, or NULL */
    pm_index_list inserted;      /* kinds, in front of it */
} token_fate;

typedef struct repairer {
    pm_pool *pool;
    const pm_grammar *grammar;
    const pm_source *source;
    const pm_tokens *tokens;
    speller *spelling;
    pm_text *out;
    size_t last_start; /* of the latest token in `out` */
    size_t last_end;
    bool is_disturbed;  /* something changed since the latest token that was kept */
    mode_writer *modes; /* or NULL */
    mode_state followed;
} repairer;

static bool is_word_character(char character) {
    return isalnum((unsigned char)character) || (character & 0x80) != 0 || character == '_';
}

static bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

/* People write `a, b` and `x = 1`, but `f(x);`. */
static bool reads_better_apart(char left, char right) {
    return strchr("([.", left) == NULL && strchr(",;.)]([", right) == NULL;
}

static bool clings_to_left(char first) {
    return !is_word_character(first) && first != '(' && first != '[';
}

static void add_token(repairer *self, const char *text, size_t length) {
    pm_text *out = self->out;
    if (self->is_disturbed && self->last_end == out->length && self->last_end > self->last_start &&
        length > 0) {
        const char *separator = speller_separator(self->spelling, out->data + self->last_start,
                                                  self->last_end - self->last_start, text, length);
        const bool wants_blank = reads_better_apart(out->data[out->length - 1], text[0]) &&
                                 speller_skips(self->spelling, " ");
        pm_text_add(out, separator != NULL && separator[0] != '\0' ? separator
                         : wants_blank                             ? " "
                                                                   : "");
    }
    self->last_start = out->length;
    pm_text_add_bytes(out, text, length);
    self->last_end = out->length;
}

/* A token `is_fixed` if it is the source's own, whose text must stay. The gap before it stays too,
 * unless it is no longer skipped in the mode that the repair has led to. */
static void add_in_mode(repairer *self, pm_symbol_id kind, const char *text, bool is_fixed) {
    pm_text *out = self->out;
    const size_t gap = self->last_end;
    const size_t layout_length = out->length - gap;
    const char *layout = pm_copy_string(self->pool, out->data + gap, layout_length);
    pm_text_truncate(out, gap);
    mode_writer_follow(self->modes, &self->followed, out);
    pm_text_add_bytes(out, layout, layout_length);
    if (layout_length == 0 && self->last_end > self->last_start && text[0] != '\0' &&
        reads_better_apart(out->data[gap - 1], text[0]) && speller_skips(self->spelling, " ")) {
        pm_text_add_char(out, ' ');
    }
    mode_writer_add(self->modes, &self->followed, out, gap, kind, text, is_fixed);
    self->last_start = gap;
    self->last_end = out->length;
}

static void add_new_token(repairer *self, pm_symbol_id kind, const char *text) {
    self->is_disturbed = true;
    if (self->modes != NULL) {
        add_in_mode(self, kind, text, false);
    } else {
        add_token(self, text, strlen(text));
    }
}

static const char *text_of(const repairer *self, pm_token_index token) {
    return pm_copy_string(self->pool, self->source->text + self->tokens->offsets[token],
                          self->tokens->lengths[token]);
}

static void add_kept_token(repairer *self, pm_token_index token) {
    const char *text = self->source->text + self->tokens->offsets[token];
    const uint32_t length = self->tokens->lengths[token];
    if (self->modes != NULL && self->is_disturbed && memchr(text, '\0', length) == NULL) {
        add_in_mode(self, self->tokens->kinds[token], text_of(self, token), true);
    } else {
        add_token(self, text, length);
    }
    self->is_disturbed = false;
}

static const char *sample_of(const repairer *self, pm_symbol_id kind) {
    const char *sample = speller_sample(self->spelling, (pm_token_kind)kind);
    return sample != NULL ? sample : self->grammar->symbols.items[kind].name;
}

static void add_inserted(repairer *self, pm_index_list *kinds) {
    for (uint32_t i = 0; i < kinds->count; i++) {
        add_new_token(self, kinds->items[i], sample_of(self, kinds->items[i]));
    }
    kinds->count = 0;
}

static void add_gap(repairer *self, const char *gap, size_t length) {
    /* A new token could merge with a comment's opener. */
    if (self->is_disturbed && self->modes == NULL && length > 0 &&
        !isspace((unsigned char)gap[0]) && self->last_end == self->out->length &&
        speller_skips(self->spelling, " ")) {
        pm_text_add_char(self->out, ' ');
    }
    pm_text_add_bytes(self->out, gap, length);
}

/* The text with as many closers as make it one token of the kind, or for PM_NO_SYMBOL, as make it
 * something to skip. NULL if no delimiter of the language does. */
static const char *closed(const repairer *self, const char *text, pm_symbol_id kind) {
    const pm_lexicon *lexicon = &self->grammar->lexicon;
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_delimiters *delimiters = lexicon->rules.items[i].delimiters;
        if (delimiters == NULL || lexicon->rules.items[i].terminal != kind) {
            continue;
        }
        for (uint32_t count = 0; count < MOST_CLOSERS; count++) {
            pm_pool *attempt = pm_pool_child(self->pool);
            pm_text longer = pm_text_new(attempt);
            pm_text_format(&longer, "%s%s", text, pm_ends_with(text, "\n") ? "" : " ");
            for (uint32_t nested = 0; nested <= (delimiters->nested ? count : 0); nested++) {
                pm_text_add(&longer, delimiters->close);
            }
            if (delimiters->fill != '\0') {
                pm_text_add_repeated(&longer, delimiters->fill, count);
                pm_text_add(&longer, delimiters->close_end);
            }
            if (kind == PM_NO_SYMBOL ? speller_skips(self->spelling, longer.data)
                                     : speller_kind_of(self->spelling, longer.data) == kind) {
                return longer.data;
            }
            pm_pool_delete(attempt);
        }
    }
    return NULL;
}

/* Most malformed literals only lack their end; for the others a sample stands in. */
static const char *well_formed(const repairer *self, pm_token_index token) {
    const pm_token_kind kind = self->tokens->kinds[token];
    const char *text = text_of(self, token);
    const char *quoted = pm_format(self->pool, "%s%c", text, text[0]);
    if (!is_word_character(text[0]) && speller_reads_as(self->spelling, quoted, kind)) {
        return quoted;
    }
    const char *completed = closed(self, text, kind);
    return completed != NULL ? completed : sample_of(self, kind);
}

static token_fate *fates_of(pm_pool *pool, const pm_scan *scan, const pm_result *result) {
    const pm_edits *edits = &result->edits;
    token_fate *fates = PM_NEW_ARRAY(pool, token_fate, scan->tokens.count);
    for (uint32_t i = 0; i < edits->count; i++) {
        const pm_edit *edit = &edits->items[i];
        if (edit->kind == PM_EDIT_INSERT) {
            PM_PUSH(pool, &fates[edit->token].inserted, edit->inserted);
        } else {
            fates[edit->token].is_removed = true;
        }
    }
    for (uint32_t i = 0; i < scan->errors.count; i++) {
        if (scan->errors.items[i].token != PM_NO_TOKEN) {
            fates[scan->errors.items[i].token].is_malformed = true;
        }
    }
    for (uint32_t i = 0; i < result->retypings.count; i++) {
        const pm_retyping *typed = &result->retypings.items[i];
        fates[typed->first].retyping = typed;
        fates[typed->first].inserted.count -=
            PM_MIN(typed->inserted, fates[typed->first].inserted.count);
        fates[typed->end - 1].is_removed = false;
    }
    return fates;
}

/* Where an unclosed comment begins; the text's length if there is none. */
static pm_offset unclosed_comment(const pm_source *source, const pm_scan *scan,
                                  pm_offset tokens_end) {
    const pm_error *last =
        scan->errors.count > 0 ? &scan->errors.items[scan->errors.count - 1] : NULL;
    return last != NULL && last->token == PM_NO_TOKEN && last->offset >= tokens_end
               ? last->offset
               : source->length;
}

static void add_ending(repairer *self, const pm_scan *scan, pm_offset tokens_end) {
    const pm_source *source = self->source;
    const pm_offset comment = unclosed_comment(source, scan, tokens_end);
    add_gap(self, source->text + tokens_end, source->length - tokens_end);
    const char *rest = source->text + comment;
    const char *completed = comment < source->length ? closed(self, rest, PM_NO_SYMBOL) : NULL;
    pm_text_add(self->out, completed != NULL ? completed + strlen(rest) : "");
    if (self->modes != NULL) {
        mode_writer_follow(self->modes, &self->followed, self->out);
        mode_writer_end(self->modes, &self->followed, self->out, "");
    }
}

void repair_add_text(const session *run, const pm_source *source, const pm_scan *scan,
                     const pm_result *result, pm_text *out) {
    pm_pool *pool = pm_pool_child(out->pool);
    const pm_tokens *tokens = &scan->tokens;
    const pm_offset start = (pm_offset)out->length;
    repairer self = {.pool = pool,
                     .grammar = run->lang->grammar,
                     .source = source,
                     .tokens = tokens,
                     .spelling = speller_with_automaton(pool, run->lang->grammar, run->scanner,
                                                        run->lang->generator->scanner),
                     .out = out,
                     .last_start = start,
                     .last_end = start,
                     .followed = {.settled = {.at = start, .token_start = start}}};
    self.modes = speller_modes(self.spelling);
    token_fate *fates = fates_of(pool, scan, result);
    pm_offset done = 0;
    for (pm_token_index i = 0; i + 1 < tokens->count; i++) {
        pm_index_list *inserted = &fates[i].inserted;
        const bool follows_removed = i > 0 && fates[i - 1].is_removed;
        /* Two blanks with nothing between them are where a token has dropped out. */
        if (inserted->count > 0 && !fates[i].is_removed && !follows_removed && i > 0 &&
            tokens->offsets[i] - done == 2 && pm_starts_with(source->text + done, "  ")) {
            add_gap(&self, source->text + done++, 1);
        }
        /* A replacement takes the place of what it replaces. Punctuation that was forgotten belongs
         * behind the token before, which may end another line; a word or an opener, with the token
         * after. */
        if (inserted->count > 0 && !fates[i].is_removed &&
            (follows_removed ||
             (i > 0 && clings_to_left(sample_of(&self, inserted->items[0])[0])))) {
            add_inserted(&self, inserted);
        }
        const bool ends_in_blank =
            out->length > self.last_end &&
            (is_blank(out->data[out->length - 1]) || out->data[out->length - 1] == '\n');
        while (follows_removed && ends_in_blank && done < tokens->offsets[i] &&
               is_blank(source->text[done])) {
            done++;
        }
        add_gap(&self, source->text + done, tokens->offsets[i] - done);
        add_inserted(&self, inserted);
        const pm_retyping *typed = fates[i].retyping;
        if (typed != NULL) {
            i = typed->end - 1;
        }
        done = tokens->offsets[i] + tokens->lengths[i];
        if (typed != NULL) {
            /* Where a quote was removed, what followed it could merge with the token before. */
            self.is_disturbed |= typed->text[0] != '"' && typed->text[0] != '\'';
            add_token(&self, typed->text, typed->length);
            const bool ends_in_word =
                typed->length > 0 && is_word_character(typed->text[typed->length - 1]);
            self.last_start = self.last_end - ends_in_word;
            self.is_disturbed = false;
        } else if (fates[i].is_removed) {
            self.is_disturbed = true;
        } else if (fates[i].is_malformed && tokens->kinds[i] != PM_TERMINAL_NONE) {
            add_new_token(&self, tokens->kinds[i], well_formed(&self, i));
        } else {
            add_kept_token(&self, i);
        }
    }
    add_inserted(&self, &fates[tokens->count - 1].inserted);
    add_ending(&self, scan, done);
    pm_pool_delete(pool);
}
