/* Most deviations lie one step from a rule: a character too many in a token, a separator too many
 * in a list. A fuzzer meets those by chance, and among others. The probes take each such step
 * alone, in the smallest program that the parser accepts: the mutation of words in Raselimo,
 * Taljaard and Fischer, "Breaking Parsers", 2019, carried on to the transitions of the scanner's
 * automaton. */
#include "harness/fuzz/deviation/probes.h"

#include "harness/fuzz/deviation/causes.h"
#include "harness/session/small_programs.h"

#include <ctype.h>

enum {
    MOST_RULES = 4000,
    MOST_RULE_PAIRS = 40000,
    MOST_PROGRAMS_IN_PROCESSES = 400,
    LONGEST_REPEATED = 4, /* tokens */
    PROBES_BETWEEN_LOOKS = 16
};

typedef struct prober {
    examiner *by;
    pm_pool *pool;    /* for one group of probes */
    pm_interner seen; /* what makes a probe like an earlier one */
    uint32_t count;
} prober;

static bool is_new(prober *self, const void *key, size_t size) {
    const uint32_t known = self->seen.keys.count;
    return pm_interner_add(&self->seen, key, size) == known;
}

static bool goes_on(prober *self) {
    pm_pool_delete(self->pool);
    self->pool = pm_pool_child(self->by->pool);
    return !self->by->is_out_of_time;
}

static void probe(prober *self, pm_source text) {
    if (self->count++ % PROBES_BETWEEN_LOOKS == 0) {
        examiner_has_time(self->by);
    }
    if (!self->by->is_out_of_time && text.length <= self->by->task->max_length) {
        causes_find(self->by, text);
    }
}

/* ---- Phrases ---- */

static void learn_from(examiner *self, const reading *text) {
    PM_PUSH(self->pool, &self->agreed, text->source);
    for (pm_node_index index = 0; index < text->branch_count; index++) {
        const branch *node = &text->branches[index];
        phrase *known = &self->phrases[node->symbol];
        const span bytes = reading_bytes(text, node->tokens);
        if (known->filler.text == NULL || bytes.end - bytes.start < known->filler.length) {
            known->filler = text_part(self->pool, text->source, bytes);
        }
        const pm_symbol_id parent =
            node->parent != NO_PARENT ? text->branches[node->parent].symbol : PM_NO_SYMBOL;
        bool has_it = known->context_count == MOST_CONTEXTS;
        for (uint32_t i = 0; i < known->context_count; i++) {
            has_it |= known->contexts[i].parent == parent;
        }
        if (!has_it) {
            known->contexts[known->context_count++] = (context){text->source, bytes, parent};
        }
    }
}

static uint32_t learn_from_all(examiner *self, source_list programs) {
    uint32_t refused = 0;
    for (uint32_t i = 0; i < programs.count; i++) {
        pm_pool *scratch = pm_pool_child(self->pool);
        const reading *text = examiner_read(scratch, self, programs.items[i]);
        if (examiner_agrees(self, text)) {
            learn_from(self, text);
        } else {
            refused += text->is_valid;
        }
        pm_pool_delete(scratch);
    }
    return refused;
}

/* If the parser refuses the shortest form of something, many of the first programs fail for that
 * alone, and other forms must stand in. */
void probes_collect_phrases(examiner *self) {
    const session_backend *parser = self->task->parser;
    const bool is_slow = parser->command != NULL || parser->isolation != NULL;
    const uint32_t most = is_slow ? MOST_PROGRAMS_IN_PROCESSES : MOST_RULES;
    const source_list first = small_programs(self->pool, self->task->run, COVER_RULES, most);
    if (learn_from_all(self, first) > first.count / 16) {
        learn_from_all(self, small_programs(self->pool, self->task->run, COVER_RULE_PAIRS, most));
    }
}

static void probe_programs(prober *self, small_cover cover, uint32_t most) {
    const source_list programs = small_programs(self->by->pool, self->by->task->run, cover, most);
    for (uint32_t i = 0; i < programs.count && goes_on(self); i++) {
        probe(self, programs.items[i]);
    }
}

/* ---- Within tokens ---- */

/* In the first two places where such a token stands; anything else, also around a program. */
static void probe_token(prober *self, pm_symbol_id terminal, const pm_text *token) {
    const examiner *by = self->by;
    const pm_source text = text_of(token->data, token->length);
    const phrase *known = terminal != PM_NO_SYMBOL ? &by->phrases[terminal] : NULL;
    for (uint32_t i = 0; known != NULL && i < PM_MIN(known->context_count, 2); i++) {
        const context *home = &known->contexts[i];
        const bool needs_blank = home->hole.start > 0 &&
                                 isalnum((unsigned char)home->program.text[home->hole.start - 1]);
        probe(self, text_spliced(
                        self->pool, home->program, home->hole,
                        text_padded(self->pool, text, needs_blank,
                                    isalnum((unsigned char)home->program.text[home->hole.end]))));
    }
    for (uint32_t i = 0; known == NULL && i < PM_MIN(by->agreed.count, 2); i++) {
        const pm_source program = by->agreed.items[i * (by->agreed.count / 2)];
        probe(self,
              text_spliced(self->pool, program, (span){program.length, program.length}, text));
        probe(self, text_spliced(self->pool, program, (span){0, 0}, text));
    }
}

static pm_text approach_to(const prober *self, pm_dfa_state_id state) {
    pm_text token = pm_text_new(self->pool);
    place_add_approach(&self->by->places, state, &token);
    return token;
}

/* A character that fits is followed by a low and a high ending. One that does not is put in front
 * of the ending, and in the place of its first character. */
static void probe_character(prober *self, pm_dfa_state_id state, const char *character,
                            size_t size) {
    const token_places *places = &self->by->places;
    pm_dfa_state_id next = state;
    for (size_t i = 0; i < size; i++) {
        next = place_after(places, next, character[i]);
    }
    const bool fits = place_is_viable(places, next);
    const pm_symbol_id terminal =
        fits || state != places->root ? places->of[fits ? next : state].terminal : PM_NO_SYMBOL;
    for (int variant = 0; variant < 2; variant++) {
        pm_text ending = pm_text_new(self->pool);
        if (fits || state != places->root) {
            place_add_ending(places, fits ? next : state, fits && variant == 1, &ending);
        }
        const size_t dropped = !fits && variant == 1 && ending.length > 0;
        pm_text token = approach_to(self, state);
        pm_text_add_bytes(&token, character, size);
        pm_text_add_bytes(&token, ending.data + dropped, ending.length - dropped);
        probe_token(self, terminal, &token);
    }
}

/* Alike for characters that the automaton treats alike and that most scanners would. */
static uint32_t likeness(const token_places *places, pm_dfa_state_id state, int byte) {
    const uint32_t sort = byte == 0                           ? 0
                          : isspace(byte)                     ? (uint32_t)byte + 8
                          : iscntrl(byte)                     ? 1
                          : isdigit(byte)                     ? 2
                          : isupper(byte)                     ? 3
                          : islower(byte)                     ? 4
                          : strchr(".+-_\\\"'", byte) != NULL ? (uint32_t)byte + 8
                                                              : 5;
    return place_after(places, state, (char)byte) * 256 + sort;
}

static void probe_characters(prober *self, pm_dfa_state_id state, bool is_thorough) {
    static const char *const beyond_ascii[] = {"é", "\xC2\xA0",     "€",    "\xE2\x80\xA8",
                                               "😀", "\xEF\xBB\xBF", "é\xFF"};
    const token_places *places = &self->by->places;
    for (int byte = 0; byte < PM_ASCII_COUNT; byte++) {
        const uint32_t like = likeness(places, state, byte);
        const bool is_edge = byte == 0 || byte + 1 == PM_ASCII_COUNT ||
                             (isalnum(byte) && likeness(places, state, byte + 1) != like);
        if (is_new(self, (uint32_t[]){state, like}, 2 * sizeof like) || is_edge || is_thorough) {
            probe_character(self, state, (const char[]){(char)byte}, 1);
        }
    }
    for (size_t i = 0; i < PM_COUNT_OF(beyond_ascii); i++) {
        probe_character(self, state, beyond_ascii[i], strlen(beyond_ascii[i]));
    }
}

static void probe_loop(prober *self, pm_dfa_state_id state) {
    static const size_t counts[] = {2, 20, 400, 4000};
    const token_places *places = &self->by->places;
    const char byte = place_loop(places, state);
    for (size_t i = 0; i < PM_COUNT_OF(counts) && byte != '\0'; i++) {
        pm_text token = approach_to(self, state);
        pm_text_add_repeated(&token, (char)(place_after(places, state, '9') == state ? '9' : byte),
                             counts[i]);
        place_add_ending(places, state, false, &token);
        probe_token(self, places->of[state].terminal, &token);
    }
}

/* What an error rule matches is a mistake that the grammar's author has seen. */
static void probe_known_mistake(prober *self, pm_dfa_state_id state) {
    const token_places *places = &self->by->places;
    const char *message = place_error(places, state);
    const pm_symbol_id terminal =
        pm_scanner_terminal(places->work, places->work->dfa.actions[state]);
    const pm_text token = approach_to(self, state);
    if (message != NULL) {
        probe_token(self, terminal == PM_TERMINAL_NONE ? PM_NO_SYMBOL : terminal, &token);
    }
}

static void probe_tokens(prober *self, bool is_thorough) {
    const token_places *places = &self->by->places;
    for (pm_dfa_state_id state = 1; state < places->work->dfa.state_count && goes_on(self);
         state++) {
        const token_place *place = &places->of[state];
        if (!place->is_reached || place->byte >= PM_ASCII_COUNT) {
            continue;
        }
        probe_known_mistake(self, state);
        if (!place_is_viable(places, state)) {
            continue;
        }
        const pm_text start = approach_to(self, state);
        probe_token(self, place->terminal, &start);
        if (state == places->root || !place->leads_to_spelling ||
            (is_thorough && start.length == 1)) {
            probe_characters(self, state, is_thorough);
            probe_loop(self, state);
        }
    }
}

/* ---- Between tokens ---- */

typedef void program_prober(prober *self, const reading *text);

static void for_each_program(prober *self, program_prober *probe_one) {
    const source_list programs = self->by->agreed;
    for (uint32_t i = 0; i < programs.count && goes_on(self); i++) {
        probe_one(self, examiner_read(self->pool, self->by, programs.items[i]));
    }
}

/* Whether this change is new between these neighbours. */
static bool is_new_at(prober *self, const reading *text, pm_token_index token, uint32_t change) {
    const pm_token_kind *kinds = text->tokens->kinds;
    const uint32_t key[] = {change, token > 1 ? kinds[token - 2] : 0U,
                            token > 0 ? kinds[token - 1] : 0U, kinds[token],
                            token < text->token_count ? kinds[token + 1] : 0U};
    return is_new(self, key, sizeof key);
}

static void probe_change(prober *self, const reading *text, span tokens, pm_source filler) {
    probe(self,
          examiner_splice(self->pool, self->by, text->source, reading_bytes(text, tokens), filler)
              ->source);
}

/* Leaves out each token and each subtree, doubles a token, changes its case, and adds blanks. */
static void probe_slips(prober *self, const reading *text) {
    for (pm_node_index index = 0; index < text->branch_count; index++) {
        probe_change(self, text, text->branches[index].tokens, text_of("", 0));
    }
    for (pm_token_index token = 0; token < text->token_count; token++) {
        if (is_new_at(self, text, token, UINT32_MAX)) {
            const span bytes = reading_token(text, token);
            const char upper[] = {(char)toupper((unsigned char)text->source.text[bytes.start]),
                                  '\0'};
            probe_change(self, text, (span){token, token},
                         text_part(self->pool, text->source, bytes));
            probe(self, text_spliced(self->pool, text->source,
                                     (span){bytes.start, text_next(text->source, bytes.start)},
                                     text_of(upper, 1)));
            probe(self, text_spliced(self->pool, text->source, (span){bytes.end, bytes.end},
                                     text_of("\n", 1)));
        }
    }
}

static void probe_other_tokens(prober *self, const reading *text) {
    for (pm_token_index token = 0; token <= text->token_count; token++) {
        for (pm_symbol_id kind = 1;
             kind < self->by->grammar->terminal_count && !self->by->is_out_of_time; kind++) {
            const pm_source filler = self->by->phrases[kind].filler;
            if (filler.text != NULL && is_new_at(self, text, token, kind)) {
                probe_change(self, text, (span){token, token}, filler);
                probe_change(self, text, (span){token, PM_MIN(token + 1, text->token_count)},
                             filler);
            }
        }
    }
}

/* What lies between `outer` and `inner` is written so many times. */
static pm_source pumped(pm_pool *pool, pm_source text, span outer, span inner, uint32_t times) {
    pm_text out = pm_text_new(pool);
    pm_text_add_bytes(&out, text.text, outer.start);
    const span parts[] = {{outer.start, inner.start}, inner, {inner.end, outer.end}};
    for (size_t part = 0; part < PM_COUNT_OF(parts); part++) {
        for (uint32_t i = 0; i < (part == 1 ? 1 : times) && parts[part].end > parts[part].start;
             i++) {
            const bool needs_blank = out.length > 0 &&
                                     isalnum((unsigned char)out.data[out.length - 1]) &&
                                     isalnum((unsigned char)text.text[parts[part].start]);
            pm_text_add(&out, needs_blank ? " " : "");
            pm_text_add_bytes(&out, text.text + parts[part].start,
                              parts[part].end - parts[part].start);
        }
    }
    pm_text_add_bytes(&out, text.text + outer.end, text.length - outer.end);
    return text_of(out.data, out.length);
}

static void probe_pumping(prober *self, const reading *text, span outer, span inner) {
    const pm_source twice = pumped(self->pool, text->source, outer, inner, 2);
    const pm_source both =
        text_spliced(self->pool, text_part(self->pool, text->source, outer),
                     (span){inner.start - outer.start, inner.end - outer.start}, text_of("", 1));
    if (twice.length == text->source.length ||
        !examiner_read(self->pool, self->by, twice)->is_valid ||
        !is_new(self, both.text, both.length)) {
        return;
    }
    const uint32_t step = pumped(self->pool, text->source, outer, inner, 3).length - twice.length;
    const uint32_t room =
        self->by->task->max_length - PM_MIN(twice.length, self->by->task->max_length);
    probe(self, twice);
    probe(self, pumped(self->pool, text->source, outer, inner, room / PM_MAX(step, 1)));
}

/* Nests each recursion and repeats each item of a list, as often as fits. */
static void probe_sizes(prober *self, const reading *text) {
    for (pm_node_index index = 0; index < text->branch_count; index++) {
        const branch *inner = &text->branches[index];
        pm_node_index outer = inner->parent;
        while (outer != NO_PARENT && text->branches[outer].symbol != inner->symbol) {
            outer = text->branches[outer].parent;
        }
        if (outer != NO_PARENT && inner->tokens.end > inner->tokens.start) {
            probe_pumping(self, text, reading_bytes(text, text->branches[outer].tokens),
                          reading_bytes(text, inner->tokens));
        }
    }
    for (pm_token_index start = 0; start < text->token_count; start++) {
        for (uint32_t end = start + 1; end <= PM_MIN(start + LONGEST_REPEATED, text->token_count);
             end++) {
            const span item = reading_bytes(text, (span){start, end});
            probe_pumping(self, text, item, (span){item.end, item.end});
        }
    }
}

/* The cheapest and likeliest first, since a command may not get through. */
void probes_run(examiner *self) {
    prober work = {self, pm_pool_child(self->pool), {.pool = self->pool}, 0};
    probe_programs(&work, COVER_RULES, MOST_RULES);
    for_each_program(&work, probe_slips);
    probe_tokens(&work, false);
    for_each_program(&work, probe_sizes);
    probe_programs(&work, COVER_RULE_PAIRS, MOST_RULE_PAIRS);
    for_each_program(&work, probe_other_tokens);
    probe_tokens(&work, true);
}
