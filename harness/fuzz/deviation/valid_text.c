/* The culprit is the deepest subtree on which the parser deviates wherever that subtree is put. To
 * find it we descend the tree, and move each child into small programs that the parser accepts. The
 * culprit is then reduced there, and named by the one token, gap or form that is left. */
#include "harness/fuzz/deviation/valid_text.h"

#include "harness/fuzz/deviation/reduce.h"

#include <ctype.h>

enum {
    LONG_PATH = 64,    /* nodes; beyond it the descent halves the path */
    LONGEST_FORM = 24, /* tokens */
    DEEP_NESTING = 5,
    LONG_RUN = 8 /* characters in one loop of a token */
};

typedef struct search {
    pm_pool *pool;
    examiner *by;
    direction way;
} search;

static bool deviates(const search *self, const reading *text) {
    return text->is_valid && examiner_judge(self->by, text) == self->way;
}

/* The subtree in its first context, if the parser deviates in all that take it; or else NULL. */
static const reading *transplanted(const search *self, const reading *text, pm_node_index index) {
    const branch *node = &text->branches[index];
    const phrase *known = &self->by->phrases[node->symbol];
    pm_pool *scratch = pm_pool_child(self->pool);
    const pm_source part = text_part(scratch, text->source, reading_bytes(text, node->tokens));
    const reading *first = NULL;
    bool is_innocent = known->filler.text == NULL || text_equals(known->filler, part);
    for (uint32_t i = 0; i < known->context_count && !is_innocent; i++) {
        const context *home = &known->contexts[i];
        const reading *moved = examiner_splice(scratch, self->by, home->program, home->hole, part);
        is_innocent = moved->is_valid && !deviates(self, moved);
        first = first == NULL && moved->is_valid ? moved : first;
    }
    if (is_innocent || first == NULL) {
        pm_pool_delete(scratch);
        return NULL;
    }
    return first;
}

static uint32_t size_of(const reading *text, pm_node_index index) {
    return index - text->branches[index].first;
}

/* Follows the largest children as far down as the parser still deviates. */
static pm_node_index skip_down(const search *self, const reading *text, pm_node_index top) {
    pm_index_list path = {0};
    for (pm_node_index at = top; text->branches[at].children > 0;) {
        PM_PUSH(self->pool, &path, at);
        const pm_node_index first = text->branches[at].first;
        pm_node_index largest = at - 1;
        for (pm_node_index end = at; end > first; end = text->branches[end - 1].first) {
            largest = size_of(text, end - 1) > size_of(text, largest) ? end - 1 : largest;
        }
        at = largest;
    }
    uint32_t low = 0;
    for (uint32_t high = path.count > LONG_PATH ? path.count : 0; low + 1 < high;) {
        const uint32_t middle = (low + high) / 2;
        *(transplanted(self, text, path.items[middle]) != NULL ? &low : &high) = middle;
    }
    return low > 0 ? path.items[low] : top;
}

static pm_node_index find_culprit(const search *self, const reading *text) {
    pm_node_index culprit = skip_down(self, text, text->branch_count - 1);
    for (pm_node_index end = culprit; end > text->branches[culprit].first;) {
        if (transplanted(self, text, end - 1) != NULL) {
            end = culprit = end - 1;
        } else {
            end = text->branches[end - 1].first;
        }
    }
    return culprit;
}

static trial_outcome still_deviates(examiner *by, const reading *candidate, const void *way) {
    return !candidate->is_valid                                       ? TRIAL_UNFIT
           : examiner_judge(by, candidate) == *(const direction *)way ? TRIAL_KEPT
                                                                      : TRIAL_LOST;
}

/* ---- Naming ---- */

static bool is_healed_by(const search *self, const reading *text, span hole, pm_source filler) {
    return examiner_agrees(self->by,
                           examiner_splice(self->pool, self->by, text->source, hole, filler));
}

/* Digits in a loop of the token become one N, since they have no one least value. NULL if such a
 * loop is taken so often that the length must be the cause. */
static const char *shape_of(const search *self, pm_source text) {
    const token_places *places = &self->by->places;
    pm_text shape = pm_text_new(self->pool);
    pm_dfa_state_id state = places->root;
    uint32_t run = 0;
    bool is_in_number = false;
    for (pm_offset at = 0; at < text.length; at++) {
        const pm_dfa_state_id next = place_after(places, state, text.text[at]);
        const bool is_free_digit = isdigit((unsigned char)text.text[at]) && next != PM_DFA_DEAD &&
                                   place_after(places, next, '0') == next &&
                                   place_after(places, next, 'z') != next;
        run = next == state && (at == 0 || text.text[at] == text.text[at - 1] || is_free_digit)
                  ? run + 1
                  : 0;
        if (run >= LONG_RUN) {
            return NULL;
        }
        if (!is_free_digit || !is_in_number) {
            pm_text_add_char(&shape, (char)(is_free_digit ? 'N' : text.text[at]));
        }
        is_in_number = is_free_digit;
        state = next;
    }
    return shape.length <= (size_t)LONGEST_FORM * 2
               ? quoted_text(self->pool, shape.data, shape.length)
               : NULL;
}

static const char *name_token(const search *self, const reading *text, pm_token_index token) {
    const pm_token_kind kind = text->tokens->kinds[token];
    const pm_source filler = self->by->phrases[kind].filler;
    const pm_source own = text_part(self->pool, text->source, reading_token(text, token));
    if (filler.text == NULL || text_equals(filler, own) ||
        !is_healed_by(self, text, reading_token(text, token), filler)) {
        return NULL;
    }
    const char *shape = shape_of(self, own);
    const pm_grammar *grammar = self->by->grammar;
    return shape != NULL
               ? pm_format(self->pool, "%s like %s", one_of_symbol(self->pool, grammar, kind),
                           shape)
               : pm_format(self->pool, "a long %s", quoted_symbol(self->pool, grammar, kind));
}

static const char *name_gap(const search *self, const reading *text, pm_token_index token) {
    pm_pool *pool = self->pool;
    const span gap = reading_gap(text, token);
    const pm_source own = text_part(pool, text->source, gap);
    if (own.length > 0 && is_healed_by(self, text, gap, text_of("", 0))) {
        const char *shape = shape_of(self, own);
        return pm_format(pool, "%s outside tokens", shape != NULL ? shape : "a long text");
    }
    if (own.length > 0) {
        return NULL;
    }
    if (token == text->token_count) {
        return is_healed_by(self, text, gap, text_of("\n", 1)) ? "a last line without a line end"
                                                               : NULL;
    }
    return token > 0 && is_healed_by(self, text, gap, text_of(" ", 1))
               ? pm_format(pool, "%s directly before %s",
                           quoted_symbol(pool, self->by->grammar, text->tokens->kinds[token - 1]),
                           quoted_symbol(pool, self->by->grammar, text->tokens->kinds[token]))
               : NULL;
}

/* By the production that nests deepest, or else by the one with the most children. */
static const char *name_large(const search *self, const reading *text) {
    const pm_grammar *grammar = self->by->grammar;
    uint32_t *open = PM_NEW_ARRAY(self->pool, uint32_t, grammar->symbols.count);
    pm_index_list stack = {0};
    pm_symbol_id deepest = grammar->start;
    uint32_t depth = 0;
    const branch *widest = &text->branches[text->branch_count - 1];
    for (pm_node_index index = text->branch_count; index-- > 0;) {
        const branch *node = &text->branches[index];
        while (stack.count > 0 && stack.items[stack.count - 1] != node->parent) {
            open[text->branches[stack.items[--stack.count]].symbol]--;
        }
        PM_PUSH(self->pool, &stack, index);
        if (++open[node->symbol] > depth ||
            (open[node->symbol] == depth && node->symbol < deepest)) {
            depth = open[node->symbol];
            deepest = node->symbol;
        }
        widest = node->children > widest->children ? node : widest;
    }
    return depth >= DEEP_NESTING && depth >= widest->children / 2
               ? pm_format(self->pool, "deep nesting of %s",
                           quoted_symbol(self->pool, grammar, deepest))
               : pm_format(self->pool, "a long %s",
                           quoted_symbol(self->pool, grammar, widest->symbol));
}

static const char *name_form(const search *self, const reading *text, const branch *node) {
    const pm_grammar *grammar = self->by->grammar;
    if (node->tokens.start == node->tokens.end) {
        return pm_format(self->pool, "an empty %s",
                         quoted_symbol(self->pool, grammar, node->symbol));
    }
    pm_text form = pm_text_new(self->pool);
    for (pm_token_index token = node->tokens.start; token < node->tokens.end; token++) {
        pm_text_format(&form, "%s%s", form.length > 0 ? " " : "",
                       symbol_word(grammar, text->tokens->kinds[token]));
    }
    return pm_format(self->pool, "%s as %s", quoted_text(self->pool, form.data, form.length),
                     one_of_symbol(self->pool, grammar, node->symbol));
}

static const char *name_cause(const search *self, const reading *text) {
    const branch *node = &text->branches[find_culprit(self, text)];
    if (node->tokens.end - node->tokens.start > LONGEST_FORM) {
        return name_large(self, text);
    }
    const char *name = NULL;
    for (pm_token_index token = node->tokens.start; token < node->tokens.end && name == NULL;
         token++) {
        name = name_token(self, text, token);
    }
    for (pm_token_index token = 0; token <= text->token_count && name == NULL; token++) {
        name = name_gap(self, text, token);
    }
    return name != NULL                  ? name
           : self->by->agreed.count == 0 ? "even the smallest programs"
                                         : name_form(self, text, node);
}

const reading *valid_text_examine(pm_pool *pool, examiner *self, const reading *text,
                                  direction way) {
    const search work = {pool, self, way};
    const pm_node_index culprit = find_culprit(&work, text);
    const bool is_root = culprit + 1 == text->branch_count;
    const reading *small = is_root ? text : transplanted(&work, text, culprit);
    if (small != NULL && examiner_is_curious(self, small->source.text, small->source.length)) {
        small = reduce(pool, self, small, still_deviates, &way);
        const char *sentence =
            pm_format(pool, "%s %s", way == DIRECTION_TREE ? "builds another tree for" : "rejects",
                      name_cause(&work, small));
        examiner_tell(self,
                      (clue){CLUE_DEVIATION, way, .sentence = sentence, .input = small->source});
    }
    const branch *node = &text->branches[culprit];
    return is_root ? NULL
                   : examiner_splice(pool, self, text->source, reading_bytes(text, node->tokens),
                                     self->phrases[node->symbol].filler);
}
