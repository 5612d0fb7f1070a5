/* Takes EOF out of the productions, so that every later stage has a plain context-free grammar.
 *
 * An EOF that no token can follow is the empty string. Any other, as in `line : text (NL | EOF)`,
 * ends the input: no token may follow a derivation that has passed it. That is the intersection of
 * the grammar with the regular language `token* EOF*` (Bar-Hillel, Perles and Shamir, 1961). It
 * gives a production up to four versions, which keep its name, so that trees do not change. Only
 * the versions that the start rule reaches and that can end are made, which also drops useless
 * rules. */
#include "grammar/analysis.h"
#include "read/antlr/reader.h"
#include "support/limits.h"

enum {
    MOST_RULES_NAMED = 8
};

/* Which derivations a version keeps. */
typedef enum version {
    INNER,  /* those without EOF */
    ENDING, /* those with EOF, and no token after it */
    LAST,   /* both of these, for what stands at the end of the start rule */
    BEYOND, /* one without a token, for what follows an EOF */
    VERSION_COUNT
} version;

typedef struct builder {
    pm_antlr_reader *reader;
    pm_grammar *grammar;
    bool (*exists)[VERSION_COUNT]; /* by pm_expr_id: whether the version has a derivation */
    /* By symbol times VERSION_COUNT plus version, which is also what new expressions hold at first.
     */
    bool *is_wanted;
    pm_expr **bodies;
    pm_index_list wanted;
} builder;

static bool is_eof(const builder *self, const pm_expr *expr) {
    return expr->kind == PM_EXPR_SYMBOL && expr->symbol == pm_grammar_eof(self->grammar);
}

static void empty_final_eofs(const builder *self) {
    pm_pool *scratch = pm_pool_child(self->reader->pool);
    PM_VECTOR(pm_expr *) eofs = {0};
    for (pm_expr_id id = 0; id < self->grammar->exprs.count; id++) {
        pm_expr *expr = self->grammar->exprs.items[id];
        if (is_eof(self, expr)) {
            expr->kind = PM_EXPR_SEQUENCE;
            PM_PUSH(scratch, &eofs, expr);
        }
    }
    const pm_analysis *analysis = eofs.count > 0 ? pm_analyse(scratch, self->grammar) : NULL;
    for (uint32_t i = 0; i < eofs.count; i++) {
        if (pm_bitset_next(analysis->follow[eofs.items[i]->id], 0) <
            pm_grammar_eof(self->grammar)) {
            eofs.items[i]->kind = PM_EXPR_SYMBOL;
        }
    }
    pm_pool_delete(scratch);
}

/* ---- Which versions exist ---- */

static bool has(const builder *self, const pm_expr *expr, version wanted) {
    return self->exists[expr->id][wanted];
}

/* LAST is a version of its own only where it differs from both of its parts. */
static version narrowest(const builder *self, const pm_expr *expr, version wanted) {
    return wanted != LAST             ? wanted
           : !has(self, expr, ENDING) ? INNER
           : has(self, expr, INNER)   ? LAST
                                      : ENDING;
}

static void work_out(const builder *self, const pm_expr *expr, bool exists[VERSION_COUNT]) {
    const bool is_sequence = expr->kind == PM_EXPR_SEQUENCE;
    if (expr->kind == PM_EXPR_SYMBOL && !pm_grammar_is_terminal(self->grammar, expr->symbol)) {
        const pm_expr *body = self->grammar->symbols.items[expr->symbol].body;
        memcpy(exists, self->exists[body->id], sizeof *self->exists);
    } else if (expr->kind == PM_EXPR_SYMBOL) {
        exists[ENDING] = exists[BEYOND] = is_eof(self, expr);
        exists[INNER] = !is_eof(self, expr) && expr->symbol != PM_TERMINAL_NONE;
    } else {
        exists[INNER] = exists[BEYOND] = expr->kind != PM_EXPR_CHOICE;
    }
    for (uint32_t i = 0; i < expr->children.count; i++) {
        const bool *child = self->exists[expr->children.items[i]->id];
        exists[ENDING] = is_sequence
                             ? (exists[ENDING] && child[BEYOND]) || (exists[INNER] && child[ENDING])
                             : exists[ENDING] || child[ENDING];
        exists[INNER] = is_sequence ? exists[INNER] && child[INNER] : exists[INNER] || child[INNER];
        exists[BEYOND] =
            is_sequence ? exists[BEYOND] && child[BEYOND] : exists[BEYOND] || child[BEYOND];
    }
    exists[LAST] = exists[INNER] || exists[ENDING];
}

static void find_versions(const builder *self) {
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (pm_expr_id id = self->grammar->exprs.count; id-- > 0;) {
            bool exists[VERSION_COUNT] = {0};
            work_out(self, self->grammar->exprs.items[id], exists);
            has_grown |= memcmp(exists, self->exists[id], sizeof exists) != 0;
            memcpy(self->exists[id], exists, sizeof exists);
        }
    }
}

/* ---- Making them. NULL stands for a version without derivations. ---- */

static pm_expr *make(builder *self, const pm_expr *expr, version wanted);

static pm_expr *new_expr(const builder *self, pm_expr_kind kind, const pm_expr *origin) {
    return pm_antlr_new_expr(self->reader, kind, origin->place);
}

static void add_child(const builder *self, pm_expr *parent, pm_expr *child) {
    if (child != NULL) {
        PM_PUSH(self->reader->pool, &parent->children, child);
    }
}

static pm_expr *simplest(pm_expr *choice) {
    return choice->children.count > 1    ? choice
           : choice->children.count == 1 ? choice->children.items[0]
                                         : NULL;
}

static uint32_t want(builder *self, pm_symbol_id production, version wanted) {
    const uint32_t key = production * VERSION_COUNT + wanted;
    if (!self->is_wanted[key]) {
        self->is_wanted[key] = true;
        PM_PUSH(self->reader->pool, &self->wanted, key);
    }
    return key;
}

static bool is_empty(const pm_expr *expr) {
    return expr->kind == PM_EXPR_SEQUENCE && expr->children.count == 0;
}

/* Adds the children from `from` to before `to`, all in one version. */
static void add_run(builder *self, pm_expr *made, const pm_expr *sequence, uint32_t from,
                    uint32_t to, version wanted) {
    for (uint32_t i = from; i < to; i++) {
        if (!is_empty(sequence->children.items[i])) {
            add_child(self, made, make(self, sequence->children.items[i], wanted));
        }
    }
}

/* Either one of the children has the EOF, or the last one decides. These ways share what they have
 * in common, so that a parser need not choose between them before the child in question. */
static pm_expr *make_ending_sequence(builder *self, const pm_expr *sequence, version wanted) {
    pm_expr *const *children = sequence->children.items;
    uint32_t count = sequence->children.count;
    while (is_empty(children[count - 1])) {
        count--;
    }
    uint32_t first = count - 1; /* the first child that can end the input */
    while (first > 0 && has(self, children[first], BEYOND)) {
        first--;
    }
    while (first + 1 < count && !has(self, children[first], ENDING)) {
        first++;
    }
    if (count - first > PM_MAX_GRAMMAR_NESTING) {
        pm_diagnose(self->reader->diagnostics, PM_ERROR, children[first]->place,
                    "too many optional parts follow this EOF: the limit is %d",
                    PM_MAX_GRAMMAR_NESTING);
        return new_expr(self, PM_EXPR_SEQUENCE, sequence);
    }
    pm_expr *rest = make(self, children[count - 1], wanted);
    for (uint32_t i = count - 1; i-- > first;) {
        const pm_expr *child = children[i];
        const bool is_loop = child->kind == PM_EXPR_ITERATION;
        const pm_expr *ender = is_loop ? child->children.items[0] : child;
        pm_expr *choice = new_expr(self, PM_EXPR_CHOICE, child);
        pm_expr *onwards = new_expr(self, PM_EXPR_SEQUENCE, child);
        const bool can_go_on = rest != NULL && has(self, child, INNER);
        if (can_go_on || is_loop) {
            add_run(self, onwards, sequence, i, i + 1, INNER);
        }
        if (can_go_on && !is_loop) {
            add_child(self, onwards, rest);
        }
        add_child(self, choice, is_loop ? rest : can_go_on ? onwards : NULL);
        if (has(self, ender, ENDING)) {
            pm_expr *ended = new_expr(self, PM_EXPR_SEQUENCE, child);
            add_child(self, ended, make(self, ender, ENDING));
            add_run(self, ended, sequence, i + 1, count, BEYOND);
            add_child(self, choice, ended);
        }
        rest = simplest(choice);
        if (is_loop && rest != NULL) {
            add_child(self, onwards, rest);
            rest = onwards;
        }
    }
    pm_expr *made = new_expr(self, PM_EXPR_SEQUENCE, sequence);
    add_run(self, made, sequence, 0, first, INNER);
    add_child(self, made, rest);
    return made;
}

static pm_expr *wrap(const builder *self, pm_expr_kind kind, const pm_expr *origin,
                     pm_expr *child) {
    pm_expr *made = new_expr(self, child != NULL ? kind : PM_EXPR_SEQUENCE, origin);
    made->is_lazy = child != NULL && origin->is_lazy;
    add_child(self, made, child);
    return made;
}

static pm_expr *make_repetition(builder *self, const pm_expr *expr, version wanted) {
    const pm_expr *child = expr->children.items[0];
    if (wanted == BEYOND) {
        return new_expr(self, PM_EXPR_SEQUENCE, expr);
    }
    if (expr->kind == PM_EXPR_OPTION || wanted == INNER) {
        pm_expr *made = make(self, child, wanted);
        return wanted == ENDING ? made : wrap(self, expr->kind, expr, made);
    }
    pm_expr *made = new_expr(self, PM_EXPR_SEQUENCE, expr);
    add_child(self, made, make(self, expr, INNER));
    pm_expr *last_round = make(self, child, ENDING);
    add_child(self, made,
              wanted == ENDING ? last_round : wrap(self, PM_EXPR_OPTION, expr, last_round));
    return made;
}

static pm_expr *make(builder *self, const pm_expr *expr, version wanted) {
    if (!has(self, expr, wanted) || self->reader->expr_count >= PM_MAX_EXPRESSIONS) {
        return NULL;
    }
    wanted = narrowest(self, expr, wanted);
    if (expr->kind == PM_EXPR_OPTION || expr->kind == PM_EXPR_ITERATION) {
        return make_repetition(self, expr, wanted);
    }
    if (expr->kind == PM_EXPR_SEQUENCE && (wanted == ENDING || wanted == LAST)) {
        return make_ending_sequence(self, expr, wanted);
    }
    pm_expr *made = new_expr(self, is_eof(self, expr) ? PM_EXPR_SEQUENCE : expr->kind, expr);
    if (made->kind == PM_EXPR_SYMBOL) {
        made->symbol = pm_grammar_is_terminal(self->grammar, expr->symbol)
                           ? expr->symbol * VERSION_COUNT
                           : want(self, expr->symbol, wanted);
    } else if (made->kind == PM_EXPR_SEQUENCE) {
        add_run(self, made, expr, 0, expr->children.count, wanted);
        made->binding = wanted == INNER ? expr->binding : 0;
        made->binds_right = wanted == INNER && expr->binds_right;
    } else {
        for (uint32_t i = 0;
             i < expr->children.count && (wanted != BEYOND || made->children.count == 0); i++) {
            add_child(self, made, make(self, expr->children.items[i], wanted));
        }
        return simplest(made);
    }
    return made;
}

/* ---- The new productions ---- */

static void name_dropped_rules(const builder *self, bool can_end, const char *why) {
    const pm_grammar *grammar = self->grammar;
    pm_text names = pm_text_new(self->reader->pool);
    pm_place first = {0};
    uint32_t count = 0;
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const pm_symbol *symbol = &grammar->symbols.items[id];
        if (memchr(&self->is_wanted[id * VERSION_COUNT], true, VERSION_COUNT) == NULL &&
            has(self, symbol->body, LAST) == can_end && count++ < MOST_RULES_NAMED) {
            pm_text_format(&names, "%s%s", count > 1 ? ", " : "", symbol->name);
            first = count == 1 ? symbol->place : first;
        }
    }
    if (count > MOST_RULES_NAMED) {
        pm_text_format(&names, " and %u more", count - MOST_RULES_NAMED);
    }
    if (count > 0) {
        pm_diagnose(self->reader->diagnostics, PM_WARNING, first, "%s %s %s", names.data,
                    count == 1 ? "is" : "are", why);
    }
}

static void replace_productions(const builder *self, uint32_t start_key) {
    pm_grammar *grammar = self->grammar;
    const uint32_t key_count = grammar->symbols.count * VERSION_COUNT;
    const pm_symbol *written = pm_pool_copy(grammar->pool, grammar->symbols.items,
                                            grammar->symbols.count, sizeof *written);
    pm_symbol_id *symbol_of = PM_NEW_ARRAY(grammar->pool, pm_symbol_id, key_count);
    grammar->symbols.count = grammar->terminal_count;
    for (uint32_t key = 0; key < key_count; key++) {
        symbol_of[key] = self->is_wanted[key] ? grammar->symbols.count : key / VERSION_COUNT;
        if (self->is_wanted[key]) {
            pm_symbol symbol = written[key / VERSION_COUNT];
            symbol.body = self->bodies[key];
            PM_PUSH(grammar->pool, &grammar->symbols, symbol);
        }
    }
    grammar->start = symbol_of[start_key];
    pm_grammar_number(grammar);
    for (pm_expr_id id = 0; id < grammar->exprs.count; id++) {
        pm_expr *expr = grammar->exprs.items[id];
        expr->symbol = expr->kind == PM_EXPR_SYMBOL ? symbol_of[expr->symbol] : PM_NO_SYMBOL;
    }
}

void pm_antlr_remove_eof(pm_antlr_reader *reader) {
    pm_grammar *grammar = reader->grammar;
    const uint32_t key_count = grammar->symbols.count * VERSION_COUNT;
    builder self = {.reader = reader,
                    .grammar = grammar,
                    .exists =
                        pm_pool_allocate(reader->pool, grammar->exprs.count, sizeof *self.exists),
                    .is_wanted = PM_NEW_ARRAY(reader->pool, bool, key_count),
                    .bodies = PM_NEW_ARRAY(reader->pool, pm_expr *, key_count)};
    empty_final_eofs(&self);
    find_versions(&self);
    const pm_symbol *start = &grammar->symbols.items[grammar->start];
    if (!has(&self, start->body, LAST)) {
        pm_diagnose(reader->diagnostics, PM_ERROR, start->place,
                    "%s is not terminalizable: no derivation from it ever ends", start->name);
        return;
    }
    reader->expr_count = 0;
    const uint32_t start_key = want(&self, grammar->start, narrowest(&self, start->body, LAST));
    for (uint32_t i = 0; i < self.wanted.count; i++) {
        const uint32_t key = self.wanted.items[i];
        self.bodies[key] =
            make(&self, grammar->symbols.items[key / VERSION_COUNT].body, key % VERSION_COUNT);
    }
    if (reader->expr_count < PM_MAX_EXPRESSIONS) {
        name_dropped_rules(&self, false,
                           "not terminalizable: no derivation ever ends, so none is used");
        name_dropped_rules(
            &self, true,
            pm_format(reader->pool, "unreachable from the start rule %s", start->name));
        replace_productions(&self, start_key);
    }
}
