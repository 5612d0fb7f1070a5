/* A draft in Coco/R's notation. All before the productions is kept as it was written. */
#include "rewrite/steps.h"

enum {
    LINE_WIDTH = 96
};

typedef struct writer {
    const pm_draft *draft;
    const pm_grammar *grammar;
    pm_text *out;
    pm_bitset is_written; /* terminals */
    size_t line_start;
    size_t indent;
} writer;

/* ANY in a production brings a token for other characters, which no name can refer to. */
static bool is_other_token(const pm_symbol *symbol) {
    return symbol->spelling == NULL && strcmp(symbol->name, "ANY") == 0;
}

static const char other_token[] = "any_other_character";

static bool is_quote(char character) {
    return character == '"' || character == '\'';
}

/* A literal as it was first written, since the dialect decides what a backslash means. */
static const char *terminal_text(const writer *self, pm_symbol_id terminal) {
    const pm_symbol *symbol = &self->grammar->symbols.items[terminal];
    const char *start = symbol->place.source->text + symbol->place.offset;
    if (is_other_token(symbol) || !is_quote(*start)) {
        return is_other_token(symbol) ? other_token : symbol->name;
    }
    const char *end = start + 1;
    if (symbol->spelling != NULL && pm_starts_with(end, symbol->spelling) &&
        end[strlen(symbol->spelling)] == *start) {
        end += strlen(symbol->spelling);
    }
    while (*end != *start && *end != '\0') {
        end += end[0] == '\\' && end[1] != '\0' ? 2 : 1;
    }
    return pm_copy_string(self->out->pool, start, (size_t)(end - start) + 1);
}

static void start_line(writer *self, size_t indent) {
    pm_text_add_char(self->out, '\n');
    self->line_start = self->out->length;
    pm_text_add_repeated(self->out, ' ', indent);
}

static void add_word(writer *self, const char *word) {
    const char last = self->out->data[self->out->length - 1];
    if (strchr("([{ ", last) == NULL &&
        self->out->length - self->line_start + strlen(word) >= LINE_WIDTH) {
        start_line(self, self->indent + 4);
    } else if (strchr("([{ ", last) == NULL) {
        pm_text_add_char(self->out, ' ');
    }
    pm_text_add(self->out, word);
}

static void add_phrase(writer *self, const pm_phrase *phrase) {
    for (; phrase->head != NULL; phrase = phrase->rest) {
        const pm_term *term = phrase->head;
        if (term->is_weak || term->kind == PM_EXPR_SYNC) {
            add_word(self, term->is_weak ? "WEAK" : "SYNC");
        }
        if (pm_grammar_is_terminal(self->grammar, term->symbol)) {
            pm_bitset_add(self->is_written, term->symbol);
            add_word(self, terminal_text(self, term->symbol));
        } else if (term->kind == PM_EXPR_SYMBOL) {
            add_word(self, self->draft->symbols.items[term->symbol].name);
        }
        const char *brackets = term->kind == PM_EXPR_OPTION      ? "[]"
                               : term->kind == PM_EXPR_ITERATION ? "{}"
                                                                 : "()";
        for (uint32_t i = 0; i < term->inner.count; i++) {
            add_word(self, i == 0 ? (const char[]){brackets[0], '\0'} : "|");
            add_phrase(self, term->inner.items[i]);
        }
        pm_text_add(self->out, term->inner.count > 0 ? brackets + 1 : "");
    }
}

static void add_production(writer *self, const pm_draft_symbol *production) {
    start_line(self, 2);
    pm_text_format(self->out, "%s =", production->name);
    self->indent = strlen(production->name) + 3;
    bool is_list_of_words = true;
    for (uint32_t i = 0; i < production->alternatives.count; i++) {
        is_list_of_words &= production->alternatives.items[i]->measures.size <= 1;
    }
    for (uint32_t i = 0; i < production->alternatives.count; i++) {
        if (i > 0 && !is_list_of_words) {
            start_line(self, self->indent);
        }
        if (i > 0) {
            add_word(self, "|");
        }
        add_phrase(self, production->alternatives.items[i]);
    }
    pm_text_add(self->out,
                strchr("=|", self->out->data[self->out->length - 1]) != NULL ? " ." : ".");
}

/* What the old productions declared in passing. A keyword that is gone stays reserved. */
static void add_declarations(const writer *self, pm_text *out) {
    const pm_grammar *grammar = self->grammar;
    const char *old_productions = grammar->source->text + grammar->productions_offset;
    for (pm_symbol_id id = 1; id < pm_grammar_eof(grammar); id++) {
        const pm_symbol *symbol = &grammar->symbols.items[id];
        if (is_other_token(symbol)) {
            pm_text_format(out, "CHARACTERS any_character = ANY.\nTOKENS %s = any_character.\n",
                           other_token);
        } else if (symbol->place.offset > grammar->productions_offset &&
                   !pm_bitset_has(self->is_written, id)) {
            pm_text_format(out, "TOKENS %s\n", terminal_text(self, id));
        }
        if (symbol->greedy && strstr(old_productions, "$greedy") != NULL) {
            pm_text_format(out, "$greedy %s.\n", terminal_text(self, id));
        }
    }
    for (uint32_t i = 0; i < grammar->extensions.count && strstr(old_productions, "$files") != NULL;
         i++) {
        pm_text_format(out, "$files \"%s\".\n", grammar->extensions.items[i]);
    }
}

void pm_draft_write_coco(const pm_draft *draft, pm_index_list order, pm_text *out) {
    const pm_grammar *grammar = draft->grammar;
    pm_text productions = pm_text_new(draft->pool);
    writer self = {draft, grammar, &productions,
                   .is_written = pm_bitset_new(draft->pool, grammar->terminal_count)};
    for (uint32_t i = 0; i < order.count; i++) {
        add_production(&self, &draft->symbols.items[order.items[i]]);
    }
    pm_text_add_bytes(out, grammar->source->text, grammar->productions_offset);
    add_declarations(&self, out);
    pm_text_format(out, "PRODUCTIONS%s\nEND %s.\n", productions.data,
                   grammar->symbols.items[grammar->start].name);
}
