/* Earley's recogniser ("An Efficient Context-Free Parsing Algorithm", 1970) on the EBNF tree,
 * started in the middle of a production. An item is a node and the position at which its
 * production began. `find_token` predicts and scans at once, entering only nodes whose First has
 * the token; `complete` moves on from the nodes just read. A production that began before the
 * prefix returns to every one of its callers. */
#include "ll/prefix.h"

#include <assert.h>

/* The origin of an item whose production began before the prefix did. */
enum {
    ORIGIN_EARLIER = PM_MAX_LOOKAHEAD,
    ORIGIN_COUNT
};

/* Listing a string takes memory, so it counts for more than visiting a node. */
enum {
    STEPS_PER_LISTED_STRING = 20
};

pm_prefix_search pm_prefix_search_new(const pm_ll_work *work, pm_pool *pool) {
    const size_t count = (size_t)work->grammar->exprs.count * ORIGIN_COUNT;
    return (pm_prefix_search){
        .work = work, .pool = pool, .stamps = PM_NEW_ARRAY(pool, uint32_t, count)};
}

/* Adds the item unless it was added since the stamp last changed. */
static void add_once(pm_prefix_search *search, pm_prefix_item_list *list, const pm_expr *expr,
                     uint32_t origin) {
    uint32_t *stamp = &search->stamps[(size_t)expr->id * ORIGIN_COUNT + origin];
    search->steps++;
    if (*stamp != search->stamp) {
        *stamp = search->stamp;
        PM_PUSH(search->pool, list, (pm_prefix_item){expr, origin});
    }
}

static void finish(pm_prefix_search *search, const pm_expr *expr, uint32_t origin) {
    add_once(search, &search->pending, expr, origin);
}

static void await(pm_prefix_search *search, pm_pool *pool, pm_prefix *self, const pm_expr *expr,
                  uint32_t origin) {
    const pm_analysis *analysis = search->work->analysis;
    PM_PUSH(pool, &self->awaited, (pm_prefix_item){expr, origin});
    pm_bitset_unite(self->next, analysis->first[expr->id]);
    if (analysis->deletable[expr->id]) {
        finish(search, expr, origin);
    }
}

static void finish_production(pm_prefix_search *search, pm_prefix *self, pm_symbol_id production,
                              uint32_t origin) {
    const pm_ll_work *work = search->work;
    if (origin == ORIGIN_EARLIER) {
        for (uint32_t i = 0; i < work->uses[production].count; i++) {
            finish(search, work->uses[production].items[i], ORIGIN_EARLIER);
        }
        if (production == work->grammar->start) {
            pm_bitset_add(self->next, pm_grammar_eof(work->grammar));
        }
        return;
    }
    const pm_prefix *begun = self;
    while (begun->length > origin + 1) {
        begun = begun->shorter;
    }
    assert(begun->length == origin + 1);
    search->steps += begun->calls.count / 8;
    for (uint32_t i = 0; i < begun->calls.count; i++) {
        const pm_prefix_item call = begun->calls.items[i];
        if (call.expr->symbol == production) {
            finish(search, call.expr, call.origin);
        }
    }
}

/* Moves on from each pending node, which has just been read, to the nodes that can come next. */
static const pm_prefix *complete(pm_prefix_search *search, pm_pool *pool, pm_prefix *self) {
    while (search->pending.count > 0) {
        const pm_prefix_item item = search->pending.items[--search->pending.count];
        const pm_expr *parent = item.expr->parent;
        const pm_expr *successor = search->work->successors[item.expr->id];
        if (item.origin == ORIGIN_EARLIER && item.expr == self->bound) {
            self->can_end = true;
        } else if (parent == NULL) {
            finish_production(search, self, item.expr->production, item.origin);
        } else if (successor != NULL) {
            await(search, pool, self, successor, item.origin);
        } else {
            if (parent->kind == PM_EXPR_ITERATION) {
                await(search, pool, self, item.expr, item.origin);
            }
            finish(search, parent, item.origin);
        }
    }
    return self;
}

static pm_prefix *new_prefix(pm_prefix_search *search, pm_pool *pool, const pm_expr *bound) {
    pm_prefix *self = PM_NEW(pool, pm_prefix);
    self->next = pm_bitset_new(pool, search->work->grammar->terminal_count);
    self->bound = bound;
    search->steps += self->next.word_count;
    search->stamp++;
    return self;
}

const pm_prefix *pm_prefix_from(pm_prefix_search *search, pm_pool *pool, const pm_expr *expr,
                                const pm_expr *bound) {
    pm_prefix *self = new_prefix(search, pool, bound);
    await(search, pool, self, expr, ORIGIN_EARLIER);
    return complete(search, pool, self);
}

const pm_prefix *pm_prefix_after(pm_prefix_search *search, pm_pool *pool, const pm_expr *expr,
                                 const pm_expr *bound) {
    pm_prefix *self = new_prefix(search, pool, bound);
    finish(search, expr, ORIGIN_EARLIER);
    return complete(search, pool, self);
}

static void descend(pm_prefix_search *search, const pm_expr *expr, uint32_t origin,
                    pm_symbol_id token) {
    if (pm_bitset_has(search->work->analysis->first[expr->id], token)) {
        add_once(search, &search->pending, expr, origin);
    } else {
        search->steps++;
    }
}

/* Goes down from the awaited nodes to each place where the token itself stands. */
static void find_token(pm_prefix_search *search, pm_pool *pool, pm_prefix *self,
                       pm_symbol_id token) {
    const pm_ll_work *work = search->work;
    const pm_prefix_item_list *awaited = &self->shorter->awaited;
    for (uint32_t i = 0; i < awaited->count; i++) {
        descend(search, awaited->items[i].expr, awaited->items[i].origin, token);
    }
    while (search->pending.count > 0) {
        const pm_prefix_item item = search->pending.items[--search->pending.count];
        if (pm_ll_is_terminal(work, item.expr)) {
            PM_PUSH(search->pool, &search->finished, item);
        } else if (pm_ll_is_call(work, item.expr)) {
            PM_PUSH(pool, &self->calls, item);
            descend(search, pm_ll_body(work, item.expr->symbol), self->shorter->length, token);
        }
        for (uint32_t i = 0; i < item.expr->children.count; i++) {
            const pm_expr *child = item.expr->children.items[i];
            descend(search, child, item.origin, token);
            if (item.expr->kind == PM_EXPR_SEQUENCE && !work->analysis->deletable[child->id]) {
                break;
            }
        }
    }
}

const pm_prefix *pm_prefix_extend(pm_prefix_search *search, pm_pool *pool, const pm_prefix *self,
                                  pm_symbol_id token) {
    assert(self->length < PM_MAX_LOOKAHEAD && search->pending.count == 0);
    pm_prefix *longer = new_prefix(search, pool, self->bound);
    longer->shorter = self;
    longer->length = self->length + 1;
    find_token(search, pool, longer, token);
    search->stamp++;
    while (search->finished.count > 0) {
        const pm_prefix_item item = search->finished.items[--search->finished.count];
        finish(search, item.expr, item.origin);
    }
    return complete(search, pool, longer);
}

static bool list_from(pm_prefix_search *search, const pm_prefix *prefix, pm_token_string string,
                      uint32_t k, pm_token_string_list *strings) {
    if (prefix->can_end) {
        PM_PUSH(search->pool, strings, string);
    }
    string.length++;
    PM_FOR_EACH_BIT(token, prefix->next) {
        if (pm_prefix_search_is_spent(search)) {
            return false;
        }
        string.tokens[string.length - 1] = token;
        if (string.length == k || token == pm_grammar_eof(search->work->grammar)) {
            search->steps += STEPS_PER_LISTED_STRING;
            PM_PUSH(search->pool, strings, string);
            continue;
        }
        pm_pool *scratch = pm_pool_child(search->pool);
        const pm_prefix *longer = pm_prefix_extend(search, scratch, prefix, token);
        const bool is_whole = list_from(search, longer, string, k, strings);
        pm_pool_delete(scratch);
        if (!is_whole) {
            return false;
        }
    }
    return true;
}

bool pm_prefix_list(pm_prefix_search *search, const pm_prefix *empty, uint32_t k,
                    pm_token_string_list *strings) {
    return list_from(search, empty, (pm_token_string){0}, k, strings);
}
