/* Prediction runs a race (ll_race.c), and remembers the outcome for the rest of the parse. It
 * depends only on the tokens and open calls that the race has seen, so outcomes are kept in a trie
 * whose nodes ask for the next of either. That does the work of ALL(*)'s lookahead DFA, and serves
 * decisions that depend on their context too. */
#include "runtime/ll/rd_predict.h"

#include "runtime/ll/ll_race.h"

/* Longer keys seldom come again. */
enum {
    MOST_KEPT_TOKENS = 12,
    MOST_KEPT_CALLS = 64,
    MOST_TRIE_EDGES = 1 << 18
};

/* A node of the trie is one of these, and above it its number or the branch. */
enum {
    ASKS_TOKEN,
    ASKS_CALL,
    ANSWERS,
    NODE_KINDS
};

typedef struct pm_rd_predictor {
    pm_ll_race race;
    pm_triple_map trie; /* from a node and what it asked for; a root's key is marked by a 1 */
} predictor;

/* A way down the trie, up to the edge that is to be followed next. */
typedef struct trail {
    pm_triple edge;
    pm_token_index last_token;
    uint32_t calls_seen;
} trail;

static void release(pm_rd_parser *parser) {
    predictor *self = parser->predictor;
    pm_triple_map_release(&self->trie, &self->race.store.memory);
    pm_ll_race_memory_release(&self->race.store);
    parser->result->search_steps += self->race.steps;
    pm_resize(&parser->result->allocator, self, 0);
}

static predictor *new_predictor(pm_rd_parser *parser, const pm_ll_network *network) {
    pm_work_memory memory = {parser->result->allocator, false};
    predictor *self = pm_work_new(&memory, 1, sizeof *self);
    if (self == NULL) {
        pm_rd_stop(parser, PM_OUT_OF_MEMORY);
    }
    self->race.network = network;
    self->race.tokens = parser->request->tokens;
    self->race.most_steps =
        parser->request->max_steps != 0
            ? parser->request->max_steps
            : network->budget + (uint64_t)network->budget_per_token * self->race.tokens->count;
    self->race.store.memory = memory;
    parser->predictor = self;
    parser->release_predictor = release;
    return self;
}

void pm_rd_grow_open_calls(pm_rd_parser *self) {
    /* Calls that lead to no prediction are not noted, but nor are any within them. */
    uint32_t *calls =
        pm_reserve(&self->result->allocator, self->open_calls, &self->open_call_capacity,
                   (size_t)self->open_call_capacity + 64, sizeof *calls);
    if (calls == NULL) {
        pm_rd_stop(self, PM_OUT_OF_MEMORY);
    }
    self->open_calls = calls;
}

static void follow(trail *way, uint32_t node, const pm_tokens *tokens, const pm_ll_place *place) {
    uint32_t value = PM_ABSENT;
    if (node % NODE_KINDS == ASKS_TOKEN) {
        value = tokens->kinds[++way->last_token];
    } else if (++way->calls_seen <= place->depth) {
        value = place->calls[place->depth - way->calls_seen];
    }
    way->edge = (pm_triple){node, value, 0};
}

static void remember(predictor *self, trail way, const pm_ll_place *place, pm_ll_outcome outcome) {
    if (outcome.last_token - place->token >= MOST_KEPT_TOKENS ||
        outcome.calls_seen > MOST_KEPT_CALLS || self->trie.count > MOST_TRIE_EDGES) {
        return;
    }
    pm_work_memory *memory = &self->race.store.memory;
    while (way.last_token < outcome.last_token || way.calls_seen < outcome.calls_seen) {
        const uint32_t node = self->trie.count * NODE_KINDS +
                              (way.last_token < outcome.last_token ? ASKS_TOKEN : ASKS_CALL);
        pm_triple_map_put(&self->trie, memory, way.edge, node);
        follow(&way, node, self->race.tokens, place);
    }
    pm_triple_map_put(&self->trie, memory, way.edge, outcome.winner * NODE_KINDS + ANSWERS);
}

/* The winner is a branch. With more rivals than one race takes, each winner meets the next lot. */
static pm_ll_outcome run_races(pm_ll_race *race, pm_ll_state fork, pm_ll_place place) {
    const pm_ll_network *network = race->network;
    pm_ll_outcome all = {0, place.token, 0};
    pm_ll_state_id starts[PM_LL_MOST_RIVALS];
    uint32_t branches[PM_LL_MOST_RIVALS];
    uint32_t count = 0;
    for (uint32_t i = fork.operand; i < fork.next && !pm_ll_race_has_run_out(race); i++) {
        const pm_ll_edge *edge = &network->edges[i];
        if (pm_ll_network_has(network, edge->tokens, race->tokens->kinds[place.token])) {
            starts[count] = edge->target;
            branches[count++] = edge->branch;
        }
        if (count == PM_LL_MOST_RIVALS || (count > 1 && i + 1 == fork.next)) {
            const pm_ll_outcome one = pm_ll_race_run(race, place, starts, count);
            all.winner = branches[0] = branches[one.winner];
            starts[0] = starts[one.winner];
            count = 1;
            all.last_token = one.last_token > all.last_token ? one.last_token : all.last_token;
            all.calls_seen = one.calls_seen > all.calls_seen ? one.calls_seen : all.calls_seen;
        }
    }
    return all;
}

static _Noreturn void give_up(pm_rd_parser *parser, pm_ll_cursor at) {
    const pm_ll_race *race = &parser->predictor->race;
    if (race->store.memory.has_failed) {
        pm_rd_stop(parser, PM_OUT_OF_MEMORY);
    }
    pm_message message = {0};
    pm_message_add(&message, "looking ahead from here exceeds the limit of ");
    pm_message_add_number(&message, race->most_steps);
    pm_message_add(&message,
                   " steps for this input; left-factor the grammar, or use an LR back end");
    pm_rd_stop_at_limit(parser, at, &message);
}

static PM_COLD void trace_prediction(pm_rd_parser *parser, pm_ll_cursor at, uint32_t tokens) {
    pm_message action = {0};
    pm_message_add(&action, "look ahead ");
    pm_message_add_number(&action, tokens);
    pm_message_add(&action, tokens == 1 ? " token" : " tokens");
    pm_rd_trace(parser, at, action.text, PM_NO_SYMBOL);
}

uint32_t pm_rd_predict(pm_rd_parser *self, const pm_ll_network *network, pm_ll_state_id fork,
                       pm_ll_cursor at, pm_rd_room room) {
    predictor *own = self->predictor != NULL ? self->predictor : new_predictor(self, network);
    const pm_ll_place place = {pm_rd_index(self, at), self->open_calls,
                               (uint32_t)((pm_rd_room)self->request->max_depth - room)};
    trail way = {{fork, *at, 1}, place.token, 0};
    uint32_t node = pm_triple_map_get(&own->trie, way.edge);
    while (node != PM_ABSENT && node % NODE_KINDS != ANSWERS) {
        follow(&way, node, own->race.tokens, &place);
        node = pm_triple_map_get(&own->trie, way.edge);
    }
    pm_ll_outcome outcome = {node / NODE_KINDS, way.last_token, way.calls_seen};
    if (node == PM_ABSENT) {
        outcome = run_races(&own->race, network->states[fork], place);
        remember(own, way, &place, outcome);
        if (pm_ll_race_has_run_out(&own->race)) {
            give_up(self, at);
        }
    }
    if (self->program->traces) {
        trace_prediction(self, at, outcome.last_token - place.token + 1);
    }
    return outcome.winner;
}
