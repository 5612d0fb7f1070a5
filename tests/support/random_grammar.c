#include "tests/support/random_grammar.h"

#include "parsemark/scanner.h"
#include "read/read.h"

typedef struct writer {
    pm_random *random;
    grammar_recipe recipe;
    uint32_t productions;
    uint32_t terminals;
    pm_text text;
} writer;

static void write_alternatives(writer *self, uint32_t depth);

static void write_element(writer *self, uint32_t depth) {
    static const char *const brackets[] = {"()", "[]", "{}"};
    if (self->recipe.ebnf && depth < 2 && pm_random_percent(self->random, 25)) {
        const char *pair = brackets[pm_random_below(self->random, 3)];
        pm_text_format(&self->text, " %c", pair[0]);
        write_alternatives(self, depth + 1);
        pm_text_format(&self->text, " %c", pair[1]);
    } else if (pm_random_percent(self->random, 45)) {
        pm_text_format(&self->text, " %c", 'A' + pm_random_below(self->random, self->productions));
    } else {
        pm_text_format(&self->text, " \"%c\"",
                       'a' + pm_random_below(self->random, self->terminals));
    }
}

static void write_alternatives(writer *self, uint32_t depth) {
    const uint32_t count = 1 + pm_random_below(self->random, depth == 0 ? 3 : 2);
    const uint32_t first_leader = pm_random_below(self->random, self->terminals);
    for (uint32_t i = 0; i < count; i++) {
        pm_text_add(&self->text, i > 0 ? " |" : "");
        if (depth == 0 && pm_random_percent(self->random, 10)) {
            continue;
        }
        uint32_t length = 1 + pm_random_below(self->random, 3);
        if (self->recipe.mostly_ll && pm_random_percent(self->random, 85)) {
            pm_text_format(&self->text, " \"%c\"", 'a' + (first_leader + i) % self->terminals);
            length--;
        }
        while (length-- > 0) {
            write_element(self, depth);
        }
    }
}

static pm_generator *try_grammar(pm_pool *pool, pm_random *random, grammar_recipe recipe) {
    writer self = {random, recipe, 0, 0, pm_text_new(pool)};
    self.productions = (recipe.most_productions + 1) / 2 +
                       pm_random_below(random, recipe.most_productions / 2 + 1);
    self.terminals =
        (recipe.most_terminals + 1) / 2 + pm_random_below(random, recipe.most_terminals / 2 + 1);
    pm_text_add(&self.text, "COMPILER A\nIGNORE '\\n'\nPRODUCTIONS\n");
    for (uint32_t i = 0; i < self.productions; i++) {
        pm_text_format(&self.text, "  %c =", 'A' + i);
        write_alternatives(&self, 0);
        pm_text_add(&self.text, " .\n");
    }
    pm_text_add(&self.text, "END A.\n");
    pm_source *source = PM_NEW(pool, pm_source);
    *source = pm_source_of("random.atg", self.text.data, self.text.length);
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_grammar *grammar = pm_grammar_read(pool, source, NULL, &diagnostics);
    if (grammar == NULL || grammar->terminal_count < 3) {
        return NULL;
    }
    pm_generator *generator = pm_generator_new(pool, grammar, (pm_generator_options){0});
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (!pm_bitset_has(generator->analysis->reachable, id)) {
            return NULL;
        }
    }
    return generator;
}

pm_generator *random_grammar(pm_pool *pool, pm_random *random, grammar_recipe recipe) {
    for (;;) {
        pm_pool *attempt = pm_pool_child(pool);
        pm_generator *generator = try_grammar(attempt, random, recipe);
        if (generator != NULL) {
            return generator;
        }
        pm_pool_delete(attempt);
    }
}

typedef struct deriver {
    pm_pool *pool;
    pm_random *random;
    const pm_generator *generator;
    uint32_t size;
    uint32_t steps_left; /* bounds derivations that yield no tokens */
    pm_index_list kinds;
} deriver;

static void derive(deriver *self, const pm_expr *expr) {
    const pm_grammar *grammar = self->generator->grammar;
    const bool is_free = self->kinds.count < self->size && self->steps_left > 0;
    self->steps_left -= is_free;
    if (expr->kind == PM_EXPR_SYMBOL && pm_grammar_is_terminal(grammar, expr->symbol)) {
        PM_PUSH(self->pool, &self->kinds, expr->symbol);
    } else if (expr->kind == PM_EXPR_SYMBOL) {
        derive(self, grammar->symbols.items[expr->symbol].body);
    } else if (expr->kind == PM_EXPR_CHOICE) {
        derive(self,
               expr->children.items[is_free ? pm_random_below(self->random, expr->children.count)
                                            : self->generator->analysis->shortest_child[expr->id]]);
    } else if (expr->kind == PM_EXPR_SEQUENCE) {
        for (uint32_t i = 0; i < expr->children.count; i++) {
            derive(self, expr->children.items[i]);
        }
    } else if (expr->children.count == 1 && is_free && pm_random_percent(self->random, 60)) {
        derive(self, expr->children.items[0]);
        if (expr->kind == PM_EXPR_ITERATION) {
            derive(self, expr);
        }
    }
}

random_input input_of_kinds(pm_pool *pool, const pm_grammar *grammar, pm_index_list kinds) {
    const uint32_t count = kinds.count + 1;
    const pm_tokens tokens = {PM_NEW_ARRAY(pool, pm_token_kind, count),
                              PM_NEW_ARRAY(pool, pm_offset, count),
                              PM_NEW_ARRAY(pool, uint32_t, count), count, count};
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < kinds.count; i++) {
        const pm_symbol *symbol = &grammar->symbols.items[kinds.items[i]];
        const char *word = symbol->spelling != NULL ? symbol->spelling : symbol->name;
        tokens.kinds[i] = kinds.items[i];
        tokens.offsets[i] = text.length;
        tokens.lengths[i] = strlen(word);
        pm_text_format(&text, "%s ", word);
    }
    tokens.kinds[kinds.count] = pm_grammar_eof(grammar);
    tokens.offsets[kinds.count] = text.length;
    return (random_input){tokens, text.data, text.length};
}

random_input random_near_sentence(pm_pool *pool, pm_random *random, const pm_generator *generator,
                                  uint32_t size, uint32_t edits) {
    const pm_grammar *grammar = generator->grammar;
    deriver self = {pool, random, generator, size, 20 * size, {0}};
    derive(&self, grammar->symbols.items[grammar->start].body);
    for (; edits > 0; edits--) {
        const uint32_t place = pm_random_below(random, self.kinds.count + 1);
        const uint32_t operation = pm_random_below(random, 3); /* insert, replace, delete */
        pm_index_list edited = {0};
        for (uint32_t i = 0; i <= self.kinds.count; i++) {
            if (i == place && operation < 2) {
                PM_PUSH(pool, &edited, 1 + pm_random_below(random, grammar->terminal_count - 2));
            }
            if (i < self.kinds.count && (i != place || operation == 0)) {
                PM_PUSH(pool, &edited, self.kinds.items[i]);
            }
        }
        self.kinds = edited;
    }
    return input_of_kinds(pool, grammar, self.kinds);
}

random_input random_sentence(pm_pool *pool, pm_random *random, const pm_generator *generator,
                             uint32_t size) {
    return random_near_sentence(pool, random, generator, size, 0);
}

const pm_vocabulary *vocabulary_of(pm_pool *pool, const pm_grammar *grammar) {
    const char **names = PM_NEW_ARRAY(pool, const char *, grammar->symbols.count);
    const char **spellings = PM_NEW_ARRAY(pool, const char *, grammar->symbols.count);
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        names[id] = grammar->symbols.items[id].name;
        spellings[id] = grammar->symbols.items[id].spelling;
    }
    const pm_vocabulary vocabulary = {grammar->terminal_count, grammar->symbols.count, names,
                                      spellings};
    return pm_pool_copy(pool, &vocabulary, 1, sizeof vocabulary);
}

pm_request request_for_input(const pm_vocabulary *vocabulary, const random_input *input) {
    return (pm_request){.vocabulary = vocabulary,
                        .text = input->text,
                        .length = input->length,
                        .tokens = &input->tokens,
                        .max_depth = PM_DEFAULT_MAX_DEPTH,
                        .error_distance = PM_DEFAULT_ERROR_DISTANCE};
}
