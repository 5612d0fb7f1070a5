/* A %nonassoc operator may not follow another of its precedence in one chain of operators, unless a
 * looser one stands between them.
 *
 * `e = e op e | b` is derived as `b {op e}`, so a chain of operators is spread over the list of a
 * left operand and those of its right operands, which lie directly above it on the stack. The
 * lowest of them keeps the precedences that are barred. What this misses, such as an operator
 * behind a nonterminal, the referee still finds. */
#include "corpus/generate/derivation.h"

static const pm_symbol *first_token(const derivation *self, const pm_expr *node) {
    const pm_symbol_id first = shape_of(self, node)->sole_first;
    return &self->shape->normal->grammar->symbols
                .items[first == PM_NO_SYMBOL ? PM_TERMINAL_NONE : first];
}

static precedence_set level_of(const pm_symbol *token) {
    return (precedence_set)1 << PM_MIN(token->precedence, 63);
}

static precedence_set barred_by(const pm_symbol *token) {
    return token->associativity == PM_ASSOCIATES_NEVER ? level_of(token) : 0;
}

/* The position of the chain's lowest list on the stack, or the stack's height if it has none. */
static uint32_t chain_start(const derivation *self, const pm_expr *list) {
    uint32_t start = self->stack.count;
    for (uint32_t at = start; at-- > 0;) {
        if (self->stack.items[at].node == list) {
            start = at;
        } else if (self->stack.items[at].node != NULL) {
            break;
        }
    }
    return start;
}

/* An operator that is sure to follow the whole chain bars its like too. */
static precedence_set barred_in_chain(const derivation *self, const pm_expr *list,
                                      precedence_set own) {
    uint32_t at = chain_start(self, list);
    const precedence_set barred = at < self->stack.count ? self->stack.items[at].barred : own;
    while (at > 0 && self->stack.items[at - 1].node == NULL) {
        at--;
    }
    const pm_expr *next = at > 0 ? self->stack.items[at - 1].node : NULL;
    const bool is_sure = next != NULL && normal_form_is_token(self->shape->normal, next);
    return barred | (is_sure ? barred_by(first_token(self, next)) : 0);
}

/* Only a list with a right operand of its own production is a chain. */
static bool ends_in_operand(const pm_expr *item) {
    const pm_expr *last = item->kind == PM_EXPR_SEQUENCE && item->children.count > 0
                              ? item->children.items[item->children.count - 1]
                              : item;
    return last->kind == PM_EXPR_SYMBOL && last->symbol == last->production;
}

static bool has_precedences(const derivation *self) {
    return self->shape->normal->grammar->notation == PM_NOTATION_YACC;
}

precedence_set operators_barred_in(const derivation *self, const task *list) {
    return has_precedences(self) ? barred_in_chain(self, list->node, list->barred) : 0;
}

precedence_set operators_barred_for(const derivation *self, const task *choice) {
    const pm_expr *list = choice->node->parent;
    return has_precedences(self) && list != NULL && list->kind == PM_EXPR_ITERATION
               ? barred_in_chain(self, list, 0)
               : 0;
}

bool operators_bar(const derivation *self, precedence_set barred, const pm_expr *item) {
    if (barred == 0 || item->kind != PM_EXPR_CHOICE) {
        return barred != 0 && (barred & barred_by(first_token(self, item))) != 0;
    }
    for (uint32_t i = 0; i < item->children.count; i++) {
        if (!operators_bar(self, barred, item->children.items[i])) {
            return false;
        }
    }
    return true;
}

void operators_note(derivation *self, const pm_expr *list, const pm_expr *item) {
    const pm_symbol *token = first_token(self, item);
    if (token->precedence != 0 && ends_in_operand(item)) {
        precedence_set *barred = &self->stack.items[chain_start(self, list)].barred;
        *barred = (*barred & (level_of(token) - 1)) | barred_by(token);
    }
}
