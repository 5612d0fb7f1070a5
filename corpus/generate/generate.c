#include "corpus/generate/generate.h"

#include "corpus/generate/checking.h"
#include "support/limits.h"

enum {
    ATTEMPTS = 40,
    ATTEMPTS_AT_FULL_SIZE = 3, /* each later one asks for half as much */
    ATTEMPTS_AT_LEAST_SIZE = 4,
    LEAST_EXAMPLES = 20,
    STEPS_PER_BYTE = 400,
    SPARE_STEPS = 1000000,
    LONGEST_SHORTEST_PROGRAM = PM_MAX_INPUT_BYTES / 64 /* tokens */
};

struct author {
    pm_pool *pool;
    author_setup setup;
    pm_random random;
    derivation derivation;
    checker *checker;
    uint32_t programs_written;
};

/* The examples' texts for each token class; none where they are too few to be typical. */
static const pm_string_list *example_texts(pm_pool *pool, const author_setup *setup) {
    const pm_grammar *grammar = setup->grammar;
    pm_string_list *texts = PM_NEW_ARRAY(pool, pm_string_list, grammar->terminal_count);
    for (uint32_t i = 0; i < setup->examples.count; i++) {
        const author_example *example = &setup->examples.items[i];
        const pm_tokens *tokens = example->tokens;
        for (pm_token_index token = 0; token + 1 < tokens->count; token++) {
            if (grammar->symbols.items[tokens->kinds[token]].spelling == NULL) {
                PM_PUSH(pool, &texts[tokens->kinds[token]],
                        pm_copy_string(pool, example->text + tokens->offsets[token],
                                       tokens->lengths[token]));
            }
        }
    }
    for (pm_symbol_id kind = 0; kind < grammar->terminal_count; kind++) {
        if (texts[kind].count < LEAST_EXAMPLES) {
            texts[kind].count = 0;
        }
    }
    return texts;
}

author *author_new(pm_pool *pool, const author_setup *setup) {
    author *self = PM_NEW(pool, author);
    speller *spelling = speller_new(pool, setup->grammar, setup->scanner);
    const lexeme_table *lexemes =
        lexeme_table_new(pool, setup->grammar, spelling, example_texts(pool, setup), setup->seed);
    const grammar_shape *shape =
        grammar_shape_new(pool, normal_form_new(pool, setup->grammar, lexemes), lexemes);
    branch_model *learned = branch_model_new(pool, shape->normal);
    for (uint32_t i = 0; i < setup->examples.count; i++) {
        branch_model_learn(learned, setup->examples.items[i].tokens, setup->examples.items[i].tree);
    }
    self->pool = pool;
    self->setup = *setup;
    /* A fifth of the depth is left for ending whatever is open. */
    self->derivation = (derivation){.pool = pool,
                                    .shape = shape,
                                    .model = learned,
                                    .covered = coverage_new(pool, shape),
                                    .out = writer_new(pool, lexemes, spelling, &self->random),
                                    .random = &self->random,
                                    .max_depth = setup->max_depth - setup->max_depth / 5,
                                    .lists_ignore_depth = setup->lists_ignore_depth};
    self->checker = checker_new(pool, &self->derivation, setup->scanner, setup->referee,
                                setup->max_depth, setup->scans_are_dear);
    return self;
}

static uint32_t shortest_program(const author *self) {
    const normal_form *grammar = self->derivation.shape->normal;
    return grammar->analysis->shortest[normal_form_root(grammar)->id];
}

const pm_text *author_write(author *self, size_t size) {
    if (shortest_program(self) > LONGEST_SHORTEST_PROGRAM) {
        return NULL;
    }
    derivation *subject = &self->derivation;
    self->random = pm_random_new(self->setup.seed, self->programs_written);
    subject->may_end_early = self->programs_written++ > 0;
    subject->size = (uint32_t)PM_MIN(size, PM_MAX_INPUT_BYTES - PM_MAX_INPUT_BYTES / 16);
    for (uint32_t attempt = 1; attempt <= ATTEMPTS; attempt++) {
        subject->steps_left = (uint64_t)STEPS_PER_BYTE * subject->size + SPARE_STEPS;
        const pm_verdict verdict = checker_derive(self->checker);
        if (verdict == PM_ACCEPTED) {
            return &subject->out->text;
        }
        if (verdict == PM_LIMIT_REACHED && subject->lists_ignore_depth) {
            subject->lists_ignore_depth = false;
        } else if (attempt >= ATTEMPTS_AT_FULL_SIZE) {
            /* Settled conflicts may have left only the very shortest programs. */
            subject->size = attempt < ATTEMPTS - ATTEMPTS_AT_LEAST_SIZE
                                ? PM_MAX(subject->size / 2, PM_MIN(subject->size, 16))
                                : 1;
        }
    }
    return NULL;
}

static const char *unwritable_tokens(const author *self) {
    const pm_grammar *grammar = self->setup.grammar;
    const pm_analysis *analysis = self->derivation.shape->normal->analysis;
    const pm_bitset tokens = pm_bitset_new(self->pool, grammar->terminal_count);
    for (pm_symbol_id token = 0; token < grammar->terminal_count; token++) {
        if (pm_bitset_has(analysis->reachable, token) &&
            !pm_bitset_has(analysis->scannable, token)) {
            pm_bitset_add(tokens, token);
        }
    }
    pm_text names = pm_text_new(self->pool);
    pm_grammar_add_terminals(grammar, tokens, ", ", &names);
    return names.data;
}

const char *author_problem(const author *self) {
    if (shortest_program(self) == PM_UNDERIVABLE) {
        return pm_format(self->pool,
                         "every program needs a token for which no text was found (%s); "
                         "give it a pattern or $samples",
                         unwritable_tokens(self));
    }
    if (shortest_program(self) > LONGEST_SHORTEST_PROGRAM) {
        return pm_format(self->pool, "the shortest program has more than %d tokens",
                         LONGEST_SHORTEST_PROGRAM);
    }
    return pm_format(self->pool,
                     "%s accepted nothing that the grammar derives: tokens merge or conflicts were "
                     "resolved against it; see `parsemark grammar check`",
                     self->setup.referee->name);
}

uint32_t author_token_count(const author *self) {
    return self->derivation.out->state.token_count;
}

coverage_report author_coverage(pm_pool *pool, const author *self) {
    const normal_form *grammar = self->derivation.shape->normal;
    const pm_symbol *symbols = grammar->grammar->symbols.items;
    const node_coverage *nodes = self->derivation.covered->nodes;
    coverage_report report = {0};
    PM_FOR_EACH_BIT(symbol, grammar->analysis->reachable) {
        if (symbols[symbol].body == NULL) {
            continue;
        }
        const node_coverage *body = &nodes[symbols[symbol].body->id];
        report.productions++;
        report.productions_covered += body->is_derived;
        if (!body->is_derived) {
            PM_PUSH(pool, &report.gaps, (coverage_gap){symbol, NULL, body->is_possible});
        }
    }
    for (uint32_t i = 0; i < grammar->branches.count; i++) {
        const normal_form_branch branch = grammar->branches.items[i];
        const pm_symbol_id production = branch.node->production;
        const node_coverage *node = &nodes[branch.node->id];
        if (!pm_bitset_has(grammar->analysis->reachable, production)) {
            continue;
        }
        report.alternatives++;
        report.alternatives_covered += node->is_derived;
        if (!node->is_derived && nodes[symbols[production].body->id].is_derived) {
            PM_PUSH(pool, &report.gaps,
                    (coverage_gap){production, branch.written, node->is_possible});
        }
    }
    return report;
}
