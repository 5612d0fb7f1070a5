/* An invalid text has no tree. So we look for the one token whose insertion, removal or replacement
 * makes it valid, and read the production from the tree of that repair. */
#include "harness/fuzz/deviation/syntax_fault.h"

#include "corpus/generate/token_text.h"

typedef struct fault {
    pm_pool *pool;
    examiner *by;
    const pm_grammar *grammar;
    speller *spelling;
    const reading *text;
    pm_token_index token; /* the first that cannot go on */
} fault;

static const char *quoted(const fault *self, pm_symbol_id symbol) {
    return symbol == pm_grammar_eof(self->grammar)
               ? "the end"
               : quoted_symbol(self->pool, self->grammar, symbol);
}

static const char *one_of(const fault *self, pm_symbol_id symbol) {
    return one_of_symbol(self->pool, self->grammar, symbol);
}

/* The text with this kind of token in place of these tokens; or NULL if it cannot be written. */
static const reading *with_token(const fault *self, span tokens, pm_symbol_id kind) {
    const char *sample = speller_sample(self->spelling, (pm_token_kind)kind);
    const reading *changed =
        sample == NULL
            ? NULL
            : examiner_splice(self->pool, self->by, self->text->source,
                              reading_bytes(self->text, tokens), text_of(sample, strlen(sample)));
    return changed != NULL && changed->token_count > tokens.start &&
                   changed->tokens->kinds[tokens.start] == kind
               ? changed
               : NULL;
}

/* The largest subtree that holds this token alone, below the root. */
static const branch *whole_of(const reading *text, pm_token_index token) {
    const branch *node = &text->branches[reading_leaf(text, token)];
    while (text->branches[node->parent].parent != NO_PARENT &&
           text->branches[node->parent].tokens.end - text->branches[node->parent].tokens.start ==
               1) {
        node = &text->branches[node->parent];
    }
    return node;
}

/* A part is a fixed token that belongs to a larger production, such as a separator or a bracket. */
static const char *name_missing(const fault *self, bool must_be_part) {
    for (pm_symbol_id kind = 1; kind < pm_grammar_eof(self->grammar); kind++) {
        const reading *mended = with_token(self, (span){self->token, self->token}, kind);
        if (mended == NULL || !mended->is_valid) {
            continue;
        }
        const branch *missing = whole_of(mended, self->token);
        const bool is_part =
            missing->symbol == kind && self->grammar->symbols.items[kind].spelling != NULL;
        if (is_part || !must_be_part) {
            return pm_format(self->pool, "%s that lacks %s",
                             one_of(self, mended->branches[missing->parent].symbol),
                             is_part ? quoted(self, kind) : one_of(self, missing->symbol));
        }
    }
    return NULL;
}

/* By the smallest production around it, and the parts of that on either side. */
static const char *name_extra(const fault *self, pm_token_index token) {
    const pm_token_kind kind = self->text->tokens->kinds[token];
    const reading *mended = examiner_splice(self->pool, self->by, self->text->source,
                                            reading_token(self->text, token), text_of("", 0));
    if (token == self->text->token_count || !mended->is_valid ||
        mended->token_count + 1 != self->text->token_count) {
        return NULL;
    }
    if (token == 0 || token == mended->token_count) {
        return pm_format(self->pool, "an extra %s at the %s", quoted(self, kind),
                         token == 0 ? "start" : "end");
    }
    const branch *next = &mended->branches[reading_leaf(mended, token)];
    while (mended->branches[next->parent].tokens.start == token) {
        next = &mended->branches[next->parent];
    }
    return pm_format(self->pool, "an extra %s before %s in %s", quoted(self, kind),
                     quoted(self, next->symbol),
                     one_of(self, mended->branches[next->parent].symbol));
}

/* Of all the wrong tokens that the parser takes there, the first stands for the rest. */
static pm_symbol_id first_wrong_token(const fault *self, direction way) {
    const pm_token_kind own = self->text->tokens->kinds[self->token];
    for (pm_symbol_id kind = 1; kind < own && self->token < self->text->token_count; kind++) {
        const reading *changed = with_token(self, (span){self->token, self->token + 1}, kind);
        if (changed != NULL && changed->syntax_error == self->token &&
            examiner_judge(self->by, changed) == way) {
            return kind;
        }
    }
    return own;
}

static const char *name_wrong(const fault *self, direction way) {
    for (pm_symbol_id kind = 1;
         kind < pm_grammar_eof(self->grammar) && self->token < self->text->token_count; kind++) {
        const reading *mended = with_token(self, (span){self->token, self->token + 1}, kind);
        if (mended != NULL && mended->is_valid) {
            const branch *right = whole_of(mended, self->token);
            return pm_format(
                self->pool, "%s in place of %s in %s", quoted(self, first_wrong_token(self, way)),
                quoted(self, right->symbol), one_of(self, mended->branches[right->parent].symbol));
        }
    }
    return NULL;
}

const char *syntax_fault_name(pm_pool *pool, examiner *self, const reading *text, direction way) {
    const fault at = {
        pool,
        self,
        self->grammar,
        speller_with_automaton(pool, self->grammar, self->task->run->scanner, self->places.work),
        text,
        text->syntax_error};
    if (text->token_count == 0) {
        return "a text without tokens";
    }
    const bool follows_fixed =
        at.token > 0 &&
        self->grammar->symbols.items[text->tokens->kinds[at.token - 1]].spelling != NULL;
    const char *name = name_missing(&at, true);
    name = name == NULL && follows_fixed ? name_extra(&at, at.token - 1) : name;
    name = name == NULL ? name_extra(&at, at.token) : name;
    name = name == NULL ? name_wrong(&at, way) : name;
    name = name == NULL ? name_missing(&at, false) : name;
    if (name != NULL) {
        return name;
    }
    const char *wrong = quoted(&at, first_wrong_token(&at, way));
    return at.token == 0 ? pm_format(pool, "%s at the start", wrong)
                         : pm_format(pool, "%s after %s", wrong,
                                     quoted(&at, text->tokens->kinds[at.token - 1]));
}
