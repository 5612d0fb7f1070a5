/* Two things would bury a drawing of the DFA as it runs. A character of several bytes passes
 * through states of its own; it is drawn as one edge instead. And each state within a keyword has
 * an edge to the identifier's loop; those are dashed or, where there are many, left to the legend.
 */
#include "scanner/draw.h"

#include "grammar/modes.h"
#include "runtime/common/utf8.h"
#include "scanner/automaton.h"
#include "scanner/byte_set.h"
#include "support/dot.h"

enum {
    MAX_DRAWN_FALLBACKS = 8, /* edges into one loop */
    MIN_FALLBACK_BYTES = 16,
    MANY_BYTES = 80, /* of ASCII; so many are shown by what they lack */
    FIRST_TAIL_BYTE = 0x80,
    LAST_TAIL_BYTE = 0xBF,
    FIRST_LEAD_BYTE = 0xC2,
    LAST_LEAD_BYTE = 0xF4
};

typedef struct edge {
    pm_dfa_state_id target;
    pm_byte_set ascii;   /* and bytes beyond it, where the rules match bytes */
    uint32_t wide_count; /* characters beyond ASCII */
    uint32_t wide_example;
    bool takes_end;
} edge;

typedef PM_VECTOR(edge) edge_list;

typedef struct drawing {
    pm_pool *pool;
    const pm_scanner_work *work;
    pm_index_list states; /* those to draw */
    pm_bitset is_drawn;
    edge_list *edges;    /* per state */
    edge_list *endings;  /* per state and number of tail bytes to go: where those lead */
    uint32_t *fallbacks; /* per state: how many others fall back to its loop */
    bool shows_bytes;
} drawing;

static edge *edge_to(pm_pool *pool, edge_list *edges, pm_dfa_state_id target) {
    for (uint32_t i = 0; i < edges->count; i++) {
        if (edges->items[i].target == target) {
            return &edges->items[i];
        }
    }
    PM_PUSH(pool, edges, (edge){.target = target});
    return &edges->items[edges->count - 1];
}

/* Adds the characters that go on from this state with so many tail bytes, after these bits. */
static void add_wide(drawing *self, edge_list *edges, pm_dfa_state_id state, uint32_t tail_bytes,
                     uint32_t bits) {
    if (state == PM_DFA_DEAD) {
        return;
    }
    edge_list *endings = &self->endings[state * PM_UTF8_MAX_BYTES + tail_bytes];
    if (endings->count == 0 && tail_bytes == 0) {
        edge_to(self->pool, endings, state)->wide_count = 1;
    } else if (endings->count == 0) {
        for (uint32_t byte = FIRST_TAIL_BYTE; byte <= LAST_TAIL_BYTE; byte++) {
            add_wide(self, endings, pm_dfa_step(&self->work->dfa, state, byte), tail_bytes - 1,
                     byte - FIRST_TAIL_BYTE);
        }
    }
    for (uint32_t i = 0; i < endings->count; i++) {
        edge *whole = edge_to(self->pool, edges, endings->items[i].target);
        if (whole->wide_count == 0) {
            whole->wide_example = bits << 6 * tail_bytes | endings->items[i].wide_example;
        }
        whole->wide_count += endings->items[i].wide_count;
    }
}

static void include(drawing *self, pm_dfa_state_id state) {
    if (state != PM_DFA_DEAD && !pm_bitset_has(self->is_drawn, state)) {
        pm_bitset_add(self->is_drawn, state);
        PM_PUSH(self->pool, &self->states, state);
    }
}

static bool is_fallback(const drawing *self, pm_dfa_state_id from, const edge *to) {
    const pm_dfa *dfa = &self->work->dfa;
    return from != to->target && dfa->actions[from] != PM_SCAN_NO_MATCH &&
           dfa->actions[to->target] != PM_SCAN_NO_MATCH &&
           pm_byte_set_count(to->ascii) >= MIN_FALLBACK_BYTES &&
           pm_byte_set_is_within(to->ascii, pm_dfa_bytes_between(dfa, to->target, to->target)) &&
           pm_byte_set_is_within(pm_dfa_bytes_between(dfa, to->target, to->target),
                                 pm_dfa_live_bytes(dfa, from));
}

static void find_edges(drawing *self, pm_dfa_state_id state) {
    edge_list *edges = &self->edges[state];
    PM_FOR_EACH_BYTE(byte, pm_dfa_live_bytes(&self->work->dfa, state)) {
        const pm_dfa_state_id target = pm_dfa_step(&self->work->dfa, state, byte);
        if (byte < PM_ASCII_COUNT || self->shows_bytes) {
            pm_byte_set_add(&edge_to(self->pool, edges, target)->ascii, byte);
        } else if (byte >= FIRST_LEAD_BYTE && byte <= LAST_LEAD_BYTE) {
            const uint32_t tail_bytes = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
            add_wide(self, edges, target, tail_bytes, byte & 0x3FU >> tail_bytes);
        }
    }
    const pm_dfa_state_id at_end = pm_dfa_step_end(&self->work->dfa, state);
    if (at_end != PM_DFA_DEAD) {
        edge_to(self->pool, edges, at_end)->takes_end = true;
    }
    for (uint32_t i = 0; i < edges->count; i++) {
        include(self, edges->items[i].target);
        self->fallbacks[edges->items[i].target] += is_fallback(self, state, &edges->items[i]);
    }
}

static void add_character(pm_text *label, uint32_t byte) {
    if (byte == '\t' || byte == '\n' || byte == '\r') {
        pm_text_add(label, byte == '\t' ? "\\t" : byte == '\n' ? "\\n" : "\\r");
    } else if (byte == ' ') {
        pm_text_add(label, "space");
    } else {
        pm_text_format(label, byte > ' ' && byte <= '~' ? "%c" : "\\x%02X", byte);
    }
}

static void add_ranges(pm_text *label, pm_byte_set bytes) {
    PM_FOR_EACH_BYTE(byte, bytes) {
        pm_text_add(label, label->length > 0 ? " " : "");
        add_character(label, byte);
        const uint32_t last = pm_byte_set_run_end(bytes, byte);
        if (last > byte + 1) {
            pm_text_add(label, "..");
            add_character(label, last);
            byte = last;
        }
    }
}

static const char *label_of(pm_pool *pool, const edge *self) {
    enum {
        WIDE_CHARACTERS = PM_MAX_CODE_POINT + 1 - PM_ASCII_COUNT - 0x800 /* the surrogates */
    };
    const bool has_all_wide = self->wide_count >= WIDE_CHARACTERS;
    pm_text label = pm_text_new(pool);
    const pm_byte_set lacking = pm_byte_set_difference(
        pm_byte_set_range(0, has_all_wide ? PM_ASCII_COUNT - 1 : PM_BYTE_COUNT - 1), self->ascii);
    pm_text_add(&label, self->takes_end ? "end of file" : "");
    if (pm_byte_set_count(lacking) <= PM_ASCII_COUNT - MANY_BYTES) {
        pm_text_add(&label, self->takes_end ? ", " : "");
        pm_text_add(&label, pm_byte_set_count(lacking) == 0 ? "any" : "any but");
        add_ranges(&label, lacking);
        return label.data;
    }
    add_ranges(&label, self->ascii);
    const char *gap = label.length > 0 ? " " : "";
    if (has_all_wide) {
        pm_text_format(&label, "%snon-ASCII", gap);
    } else if (self->wide_count > 0) {
        pm_text_format(&label, "%sU+%04X", gap, self->wide_example);
        if (self->wide_count > 1) {
            pm_text_format(&label, " and %u more", self->wide_count - 1);
        }
    }
    return label.data;
}

/* A line for each thing that the rule does to the modes and to the text. */
static void add_effects(const drawing *self, const pm_lexical_rule *rule, pm_text *out) {
    const pm_string_list effects = pm_rule_effects(self->pool, &self->work->grammar->lexicon, rule);
    for (uint32_t i = 0; i < effects.count; i++) {
        pm_text_add(out, "\\n");
        pm_dot_add_text(out, effects.items[i]);
    }
}

static void add_state(const drawing *self, pm_dfa_state_id state, pm_text *out) {
    const pm_scan_action_id action = self->work->dfa.actions[state];
    pm_text_format(out, "    %u [label=\"%u", state, state);
    if (action != PM_SCAN_NO_MATCH) {
        pm_text_add(out, "\\n");
        pm_dot_add_text(out, pm_scanner_action_name(self->pool, self->work, action));
    }
    if (pm_scanner_special(self->work, action) != NULL) {
        add_effects(self, pm_scanner_special(self->work, action)->rule, out);
    }
    pm_text_add(out, action != PM_SCAN_NO_MATCH ? "\", peripheries=2];\n" : "\"];\n");
    for (uint32_t i = 0; i < self->edges[state].count; i++) {
        const edge *to = &self->edges[state].items[i];
        if (self->fallbacks[to->target] > MAX_DRAWN_FALLBACKS && is_fallback(self, state, to)) {
            pm_text_format(out, "    %u [style=\"rounded,filled\", xlabel=\"else %u\"];\n", state,
                           to->target);
            continue;
        }
        pm_text_format(out, "    %u -> %u [label=\"", state, to->target);
        pm_dot_add_text(out, label_of(self->pool, to));
        pm_text_add(out, "\"];\n");
    }
}

static void add_root(drawing *self, const char *name, pm_dfa_state_id state, pm_text *out) {
    if (state != PM_DFA_DEAD) {
        pm_text quoted = pm_text_new(self->pool);
        pm_dot_add_text(&quoted, name);
        pm_text_format(out, "    \"%s\" [shape=plaintext];\n    \"%s\" -> %u;\n", quoted.data,
                       quoted.data, state);
        include(self, state);
    }
}

static void add_roots(drawing *self, pm_mode_id mode, pm_text *out) {
    const pm_dfa_state_id usual = pm_scanner_start(self->work, mode, PM_SCAN_WITHIN_LINE);
    const pm_dfa_state_id line = pm_scanner_start(self->work, mode, PM_SCAN_AT_LINE_START);
    const pm_dfa_state_id first = pm_scanner_start(self->work, mode, PM_SCAN_AT_TEXT_START);
    const char *name = pm_mode_name(&self->work->grammar->lexicon, mode);
    const char *in = mode == PM_INITIAL_MODE ? "" : pm_format(self->pool, " in %s", name);
    add_root(self, pm_format(self->pool, "start%s", in), usual, out);
    if (line != usual) {
        add_root(self, pm_format(self->pool, "start of line%s", in), line, out);
    }
    if (first != line) {
        add_root(self, pm_format(self->pool, "start of file%s", in), first, out);
    }
}

void pm_scanner_add_dot(pm_generator *generator, pm_text *out) {
    pm_pool *scratch = pm_pool_child(generator->pool);
    const pm_dfa *dfa = &generator->scanner->dfa;
    drawing self = {.pool = scratch,
                    .work = generator->scanner,
                    .is_drawn = pm_bitset_new(scratch, dfa->state_count),
                    .edges = PM_NEW_ARRAY(scratch, edge_list, dfa->state_count),
                    .endings =
                        PM_NEW_ARRAY(scratch, edge_list, dfa->state_count * PM_UTF8_MAX_BYTES),
                    .fallbacks = PM_NEW_ARRAY(scratch, uint32_t, dfa->state_count)};
    pm_text_add(out, "digraph scanner {\n"
                     "    rankdir=LR;\n"
                     "    node [shape=box, style=rounded, fillcolor=\"#e8eef7\", "
                     "fontname=Helvetica];\n"
                     "    edge [fontname=Courier];\n");
    const pm_lexicon *lexicon = &generator->grammar->lexicon;
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        self.shows_bytes |= lexicon->rules.items[i].matches_bytes;
    }
    for (pm_mode_id mode = 0; mode < pm_lexicon_mode_count(lexicon); mode++) {
        add_roots(&self, mode, out);
    }
    for (uint32_t i = 0; i < self.states.count; i++) {
        find_edges(&self, self.states.items[i]);
    }
    for (uint32_t i = 0; i < self.states.count; i++) {
        add_state(&self, self.states.items[i], out);
    }
    pm_text_add(out, "}\n");
    pm_pool_delete(scratch);
}
