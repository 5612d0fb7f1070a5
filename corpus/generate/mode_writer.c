#include "corpus/generate/mode_writer.h"

#include "corpus/generate/pattern_text.h"

enum {
    READ_TOKENS = UNSETTLED_TOKENS + 2,
    ROUTES_TRIED = 40,
    MOST_MODES_TRIED = 32,
    MATCHES_PER_BYTE = 8, /* more than these, and the rules go round in circles */
    SPARE_MATCHES = 64
};

/* What a token may have to see behind it to end, and the plainest gaps. */
static const char *const blanks[] = {"", " ", "\n"};

struct mode_writer {
    pm_stepper stepper;
    mode_routes *routes;
    pm_mode_id main_mode;
    pm_mode_stack_id initial_pushed;
    pm_text trial;
    pm_text wished_gap;
};

typedef struct read_token {
    pm_symbol_id kind;
    pm_offset start;
    pm_scan_place behind;
} read_token;

/* Up to the first error. */
typedef struct reading {
    read_token tokens[READ_TOKENS];
    uint32_t count;
    bool is_sound; /* it got to the end */
    pm_scan_place last;
} reading;

mode_writer *mode_writer_new(pm_pool *pool, const pm_scanner_work *work) {
    mode_writer *self = PM_NEW(pool, mode_writer);
    *self = (mode_writer){.stepper = {.work = work, .stacks = {.pool = pool}},
                          .trial = pm_text_new(pool),
                          .wished_gap = pm_text_new(pool)};
    self->routes = mode_routes_new(pool, &self->stepper);
    self->main_mode = mode_routes_main_mode(self->routes);
    pm_mode_command push = {PM_MODE_PUSH_CURRENT, 0};
    pm_scan_place place = {0};
    bool is_error = false;
    pm_stepper_obey(&self->stepper, &(pm_lexical_rule){.commands = {.items = &push, .count = 1}},
                    &place, &is_error);
    self->initial_pushed = place.stack;
    return self;
}

static uint64_t match_budget(const pm_text *text, pm_scan_place from) {
    return (uint64_t)(text->length - from.at) * MATCHES_PER_BYTE + SPARE_MATCHES;
}

static reading read_on(mode_writer *self, const pm_text *text, pm_scan_place from, bool is_whole) {
    reading result = {.last = from};
    pm_scan_step step;
    for (uint64_t left = match_budget(text, from); left > 0 && result.count < READ_TOKENS; left--) {
        result.is_sound = !pm_stepper_next(&self->stepper, text->data, (uint32_t)text->length,
                                           is_whole, &result.last, &step);
        if (result.is_sound || step.is_error) {
            break;
        }
        if (step.terminal != PM_NO_SYMBOL) {
            result.tokens[result.count++] = (read_token){step.terminal, step.start, result.last};
        }
    }
    return result;
}

/* ---- Following a text ---- */

static void note_token(mode_state *state, pm_symbol_id kind, pm_scan_place behind,
                       pm_scan_place behind_first) {
    if (state->token_count == UNSETTLED_TOKENS) {
        state->settled = behind_first;
        memmove(state->tokens, state->tokens + 1, --state->token_count * sizeof *state->tokens);
    }
    state->tokens[state->token_count++] = (written_token){kind, behind.at};
    state->latest = behind;
}

/* It settles all but the last token, and any error, since trials must be free of errors. */
void mode_writer_follow(mode_writer *self, mode_state *state, const pm_text *text) {
    pm_scan_place place = state->settled;
    pm_scan_place behind_token = place;
    *state = (mode_state){.settled = place};
    pm_scan_step step;
    for (uint64_t left = match_budget(text, place);
         left > 0 &&
         pm_stepper_next(&self->stepper, text->data, (uint32_t)text->length, false, &place, &step);
         left--) {
        if (step.is_error || step.terminal != PM_NO_SYMBOL) {
            state->settled = step.is_error ? place : behind_token;
            state->tokens[0] = (written_token){step.terminal, place.at};
            state->token_count = !step.is_error;
            behind_token = place;
        }
    }
    state->latest = place;
}

/* Whether the first so many tokens are read as before. */
static bool keeps_tokens(const mode_state *state, const reading *found, uint32_t count) {
    bool keeps = found->count >= count;
    for (uint32_t i = 0; i < count && keeps; i++) {
        keeps = found->tokens[i].kind == state->tokens[i].kind &&
                found->tokens[i].behind.at == state->tokens[i].end;
    }
    return keeps;
}

/* One token that is to be added. */
typedef struct attempt {
    mode_writer *writer;
    mode_state *state;
    pm_text *text;
    size_t base; /* the text up to here stays */
    pm_symbol_id kind;
} attempt;

/* Accepts the text up to the token's end, if that is read next: as the `word` that ends at
 * `word_end`, unless that is NULL. */
static bool settle(const attempt *self, const char *word, size_t word_end, bool is_whole) {
    mode_state *state = self->state;
    pm_text *text = self->text;
    const reading found = read_on(self->writer, text, state->settled, is_whole);
    const read_token *token = &found.tokens[state->token_count];
    const size_t end = PM_MAX(token->behind.at, self->base);
    if (found.count <= state->token_count || !keeps_tokens(state, &found, state->token_count) ||
        token->kind != self->kind) {
        return false;
    }
    const bool takes_gap =
        word != NULL && token->start >= self->base && token->start + strlen(word) < word_end;
    if (word != NULL ? token->behind.at != word_end || takes_gap
                     : !is_utf8(text->data + self->base, end - self->base)) {
        return false;
    }
    const size_t lookahead = PM_MIN(text->length - end, KEPT_LOOKAHEAD - 1);
    memcpy(state->lookahead, text->data + end, lookahead);
    state->lookahead[lookahead] = '\0';
    note_token(state, self->kind, token->behind, found.tokens[0].behind);
    pm_text_truncate(text, end);
    return true;
}

/* Tries the text as it is, and with what a token may have to see behind it. Otherwise takes it
 * back. */
static bool settle_or_take_back(const attempt *self, const char *word) {
    const size_t end = self->text->length;
    for (size_t i = 0; i < PM_COUNT_OF(blanks); i++) {
        pm_text_truncate(self->text, end);
        pm_text_add(self->text, blanks[i]);
        if (settle(self, word, end, false)) {
            return true;
        }
    }
    pm_text_truncate(self->text, self->base);
    return false;
}

static bool try_word(const attempt *self, const char *gap, const char *word) {
    pm_text_add(self->text, gap);
    pm_text_add(self->text, word);
    return settle_or_take_back(self, word);
}

static bool try_routes(const attempt *self, const char *const *gaps, uint32_t gap_count) {
    pm_random random = pm_random_new(self->base, self->kind);
    for (uint32_t i = 0; i < ROUTES_TRIED; i++) {
        pm_text_add(self->text, gaps[i % gap_count]);
        if (mode_routes_draw(self->writer->routes, self->state->latest, self->kind, &random,
                             self->text) &&
            settle_or_take_back(self, NULL)) {
            return true;
        }
        pm_text_truncate(self->text, self->base);
    }
    return false;
}

bool mode_writer_add(mode_writer *self, mode_state *state, pm_text *text, size_t gap,
                     pm_symbol_id kind, const char *word, bool is_fixed) {
    const attempt next = {self, state, text, gap, kind};
    const mode_state before = *state;
    pm_text_truncate(&self->wished_gap, 0);
    pm_text_add_bytes(&self->wished_gap, text->data + gap, text->length - gap);
    pm_text_truncate(text, gap);
    const char *const gaps[] = {self->wished_gap.data, "", " ", "\n", before.lookahead};
    for (size_t i = 0; i < PM_COUNT_OF(gaps) && word != NULL; i++) {
        if ((i == 0 || strcmp(gaps[i], gaps[0]) != 0) && try_word(&next, gaps[i], word)) {
            return true;
        }
    }
    if (!is_fixed) {
        pm_text_add(text, before.lookahead);
        const bool is_there = settle(&next, NULL, 0, false);
        if (!is_there) {
            pm_text_truncate(text, gap);
        }
        if (is_there || try_routes(&next, gaps, PM_COUNT_OF(gaps)) ||
            settle(&next, NULL, 0, true)) {
            return true;
        }
    }
    pm_text_add(text, gaps[0]);
    pm_text_add(text, word != NULL ? word : "");
    mode_writer_follow(self, state, text);
    return false;
}

static bool ends_well(mode_writer *self, const mode_state *state, const pm_text *text) {
    const reading found = read_on(self, text, state->settled, true);
    const uint32_t count = state->token_count;
    return found.is_sound && found.count == count &&
           (count == 0 || (keeps_tokens(state, &found, count - 1) &&
                           found.tokens[count - 1].kind == state->tokens[count - 1].kind));
}

bool mode_writer_end(mode_writer *self, const mode_state *state, pm_text *text, const char *wish) {
    const char *const endings[] = {wish, "", "\n", state->lookahead};
    const size_t base = text->length;
    pm_random random = pm_random_new(base, 0);
    for (uint32_t i = 0; i < ROUTES_TRIED; i++) {
        const bool is_drawn =
            i < PM_COUNT_OF(endings) ||
            mode_routes_draw(self->routes, state->latest, ROUTE_TO_ANY_TOKEN, &random, text);
        pm_text_add(text, i < PM_COUNT_OF(endings) ? endings[i] : "");
        if (is_drawn && ends_well(self, state, text)) {
            return true;
        }
        pm_text_truncate(text, base);
    }
    if (state->token_count < 2) {
        return false;
    }
    const pm_offset cut = state->tokens[state->token_count - 2].end;
    pm_text_truncate(&self->trial, 0);
    pm_text_add(&self->trial, text->data + cut);
    pm_text_truncate(text, cut);
    const bool is_supplied = ends_well(self, state, text);
    pm_text_add(text, is_supplied ? "" : self->trial.data);
    return is_supplied;
}

/* ---- Single tokens ---- */

/* The ways to stand in a mode that are tried, by number. Most texts stand within a line, and most
 * modes are entered by a push. */
enum {
    STANCES = 4
};

static pm_scan_place stance(const mode_writer *self, pm_mode_id mode, uint32_t number) {
    const bool is_pushed = (mode != PM_INITIAL_MODE) == (number / 2 == 0);
    return (pm_scan_place){.mode = mode,
                           .stack = is_pushed ? self->initial_pushed : 0,
                           .is_within_line = number % 2 == 0};
}

static reading read_alone(mode_writer *self, pm_scan_place from, const char *before,
                          const char *text, const char *after) {
    pm_text_truncate(&self->trial, 0);
    pm_text_add(&self->trial, before);
    pm_text_add(&self->trial, text);
    pm_text_add(&self->trial, after);
    return read_on(self, &self->trial, from, false);
}

/* Its kind is PM_TERMINAL_NONE unless the token is just the text. */
static read_token token_of(mode_writer *self, pm_scan_place from, const char *before,
                           const char *text) {
    for (size_t i = 0; i < PM_COUNT_OF(blanks); i++) {
        const reading found = read_alone(self, from, before, text, blanks[i]);
        if (found.count > 0 && found.tokens[0].start == strlen(before) &&
            found.tokens[0].behind.at == strlen(before) + strlen(text)) {
            return found.tokens[0];
        }
    }
    return (read_token){.kind = PM_TERMINAL_NONE};
}

static bool skips_from(mode_writer *self, pm_scan_place from, const char *text) {
    from.at = from.token_start = 0;
    const reading found = read_alone(self, from, "", text, "");
    if (!found.is_sound || found.count > 0 || found.last.has_ended) {
        return false;
    }
    if (found.last.token_start == found.last.at &&
        mode_routes_has_tokens(self->routes, found.last.mode)) {
        return true;
    }
    const reading line = read_alone(self, from, "", text, "\n");
    return line.is_sound && line.last.mode == from.mode && line.last.token_start == line.last.at &&
           (line.count == 0 || line.tokens[0].start >= strlen(text));
}

token_reading mode_writer_read(mode_writer *self, pm_symbol_id kind, const char *text) {
    const pm_index_list modes = mode_routes_starts(self->routes, kind);
    for (uint32_t i = 0; i < PM_MIN(modes.count, MOST_MODES_TRIED) * STANCES; i++) {
        const pm_scan_place from = stance(self, modes.items[i / STANCES], i % STANCES);
        const read_token token = token_of(self, from, "", text);
        if (token.kind == kind) {
            return (token_reading){true, token_of(self, from, " ", text).kind == kind,
                                   skips_from(self, token.behind, " ")};
        }
    }
    return (token_reading){0};
}

pm_symbol_id mode_writer_kind_of(mode_writer *self, const char *text) {
    const pm_symbol_id kind = token_of(self, stance(self, self->main_mode, 0), "", text).kind;
    return kind != PM_TERMINAL_NONE || self->main_mode == PM_INITIAL_MODE
               ? kind
               : token_of(self, stance(self, PM_INITIAL_MODE, 0), "", text).kind;
}

bool mode_writer_skips(mode_writer *self, const char *text) {
    return skips_from(self, stance(self, self->main_mode, 0), text) ||
           skips_from(self, stance(self, PM_INITIAL_MODE, 0), text);
}

bool mode_writer_draw(mode_writer *self, pm_symbol_id kind, pm_random *random, pm_text *out) {
    const pm_index_list modes = mode_routes_starts(self->routes, kind);
    if (modes.count == 0) {
        return false;
    }
    const pm_mode_id mode =
        modes.items[pm_random_percent(random, 70) ? 0 : pm_random_below(random, modes.count)];
    const pm_scan_place from = stance(self, mode, pm_random_below(random, STANCES));
    pm_text_truncate(&self->trial, 0);
    if (!mode_routes_draw(self->routes, from, kind, random, &self->trial)) {
        return false;
    }
    const size_t drawn = self->trial.length;
    reading found = {0};
    for (size_t i = 0; i < PM_COUNT_OF(blanks) && found.count == 0; i++) {
        pm_text_truncate(&self->trial, drawn);
        pm_text_add(&self->trial, blanks[i]);
        found = read_on(self, &self->trial, from, false);
    }
    const char *text = self->trial.data + found.tokens[0].start;
    const size_t length = found.tokens[0].behind.at - found.tokens[0].start;
    if (found.count == 0 || found.tokens[0].kind != kind || !is_utf8(text, length)) {
        return false;
    }
    pm_text_add_bytes(out, text, length);
    return true;
}
