/* Unbounded lookahead in the manner of ALL(*) (Parr, Harwell and Fisher, "Adaptive LL(*) Parsing:
 * The Power of Dynamic Analysis", 2014). All rivals read the input in step, a token at a time.
 *
 * Calls form a graph, as in GLL (Scott and Johnstone, "GLL Parsing", 2010): a production is read
 * once from each token, for all who call it there. A rival that leaves the parser's own production
 * goes on in the real caller, so the context is exact. When two rivals meet there in one state,
 * they have the same future, and the later one gives way; that ends the race on ambiguous input.
 *
 * ALL(*) reads a nested construct again for each decision around it. Here the calls that one race
 * has finished are kept for the next, which leaps over them, so nesting costs linear time. */
#include "runtime/ll/ll_race.h"

/* Keys of visits: a shared thread's frame, a rival's depth with this bit, or a call's mark. */
#define OWN_FRAME 0x80000000U
#define CALL_MARK UINT32_MAX

static void raise_reach(pm_ll_race *self, uint64_t rivals, pm_token_index token) {
    for (uint32_t rival = 0; rivals != 0; rival++, rivals >>= 1) {
        if ((rivals & 1) != 0 && self->reach[rival] < token) {
            self->reach[rival] = token;
        }
    }
}

static uint64_t rivals_of(const pm_ll_race *self, pm_ll_thread thread) {
    return thread.rival == PM_LL_SHARED ? self->store.calls.items[thread.frame].rivals
                                        : UINT64_C(1) << (thread.rival - 1);
}

/* A rival's own threads go through the heap, so that earlier rivals are first in each state. */
static void resume(pm_ll_race *self, pm_ll_thread thread, pm_token_index token) {
    pm_ll_race_memory *store = &self->store;
    thread.token = token;
    self->steps++;
    if (thread.rival == PM_LL_SHARED && token == self->now) {
        PM_WORK_PUSH(&store->memory, &store->ready, thread);
    } else {
        pm_ll_wait(store, thread);
    }
}

static void take_token(pm_ll_race *self, pm_ll_thread thread) {
    thread.token++;
    if (thread.rival == PM_LL_SHARED) {
        PM_WORK_PUSH(&self->store.memory, &self->store.shifted, thread);
    } else {
        raise_reach(self, rivals_of(self, thread), thread.token);
        pm_ll_wait(&self->store, thread);
    }
}

static void make_call(pm_ll_race *self, pm_ll_state_id entry, pm_ll_thread resumed) {
    pm_ll_race_memory *store = &self->store;
    uint32_t index = pm_ll_visit(store, entry, CALL_MARK, store->calls.count);
    const bool is_new = index == PM_ABSENT;
    if (is_new) {
        index = store->calls.count;
        PM_WORK_PUSH(&store->memory, &store->calls,
                     (pm_ll_call){entry, self->now, self->now, PM_ABSENT, PM_ABSENT, false, 0});
    }
    if (store->memory.has_failed) {
        return;
    }
    pm_ll_call *call = &store->calls.items[index];
    if (is_new) {
        pm_ll_recall(store, index);
    }
    if (is_new && !call->is_recalled) {
        PM_WORK_PUSH(&store->memory, &store->ready,
                     (pm_ll_thread){entry, index, PM_LL_SHARED, self->now});
    }
    PM_WORK_PUSH(&store->memory, &store->callers, (pm_ll_caller){resumed, index, call->callers});
    call->callers = store->callers.count - 1;
    call->rivals |= rivals_of(self, resumed);
    for (uint32_t end = call->ends; end != PM_ABSENT; end = store->ends.items[end].next) {
        resume(self, resumed, store->ends.items[end].token);
    }
}

static void end_call(pm_ll_race *self, uint32_t index) {
    pm_ll_race_memory *store = &self->store;
    const pm_ll_call *call = &store->calls.items[index];
    if (call->ends != PM_ABSENT && store->ends.items[call->ends].token == self->now) {
        return;
    }
    pm_ll_add_end(store, index, self->now);
    for (uint32_t at = call->callers; at != PM_ABSENT; at = store->callers.items[at].next) {
        resume(self, store->callers.items[at].resumed, self->now);
    }
}

/* Moves a rival's thread to the parser's caller. False if there is none. */
static bool leave_frame(pm_ll_race *self, pm_ll_thread *thread) {
    const uint32_t seen = self->place.depth - thread->frame + 1;
    self->calls_seen = seen > self->calls_seen ? seen : self->calls_seen;
    if (thread->frame > 0) {
        thread->state = self->network->states[self->place.calls[--thread->frame]].next;
        return true;
    }
    if (self->now + 1 == self->tokens->count) {
        raise_reach(self, rivals_of(self, *thread), self->tokens->count);
    }
    return false;
}

/* Moves the thread along one edge that fits, and starts others along the rest. */
static bool fork_thread(pm_ll_race *self, pm_ll_state state, pm_ll_thread *thread) {
    const pm_ll_network *network = self->network;
    const pm_token_kind token = self->tokens->kinds[self->now];
    bool goes_on = false;
    for (uint32_t i = state.operand; i < state.next; i++) {
        if (pm_ll_network_has(network, network->edges[i].tokens, token)) {
            if (goes_on) {
                PM_WORK_PUSH(&self->store.memory, &self->store.ready, *thread);
            }
            thread->state = network->edges[i].target;
            goes_on = true;
        }
    }
    return goes_on;
}

/* Shared threads can multiply only at forks and calls, so only there need they be merged. */
static bool is_first_here(pm_ll_race *self, pm_ll_thread thread, uint32_t kind) {
    if (thread.rival != PM_LL_SHARED) {
        return pm_ll_visit(&self->store, thread.state, thread.frame | OWN_FRAME, 0) == PM_ABSENT;
    }
    return (kind != PM_LL_FORK && kind != PM_LL_CALL) ||
           pm_ll_visit(&self->store, thread.state, thread.frame, 0) == PM_ABSENT;
}

static void run_thread(pm_ll_race *self, pm_ll_thread thread) {
    const pm_ll_network *network = self->network;
    const pm_token_kind token = self->tokens->kinds[self->now];
    if (thread.rival == PM_LL_SHARED) {
        self->store.calls.items[thread.frame].furthest = self->now;
    }
    for (bool goes_on = true; goes_on && !self->store.memory.has_failed;) {
        const pm_ll_state state = network->states[thread.state];
        self->steps++;
        if (!is_first_here(self, thread, state.kind)) {
            return;
        }
        thread.state = state.next;
        goes_on = false;
        if (state.kind == PM_LL_FORK) {
            goes_on = fork_thread(self, state, &thread);
        } else if (state.kind == PM_LL_CALL) {
            make_call(self, state.operand, thread);
        } else if (state.kind == PM_LL_RETURN && thread.rival == PM_LL_SHARED) {
            end_call(self, thread.frame);
        } else if (state.kind == PM_LL_RETURN) {
            goes_on = leave_frame(self, &thread);
        } else if (state.kind == PM_LL_CHECK) {
            goes_on = pm_ll_network_has(network, state.operand, token);
        } else if (pm_ll_network_has(network, state.operand, token)) {
            take_token(self, thread);
        }
    }
}

/* The calls made at this token have all their callers now, so it is known whom they work for. */
static void credit_rivals(pm_ll_race *self, uint32_t first_call, uint32_t first_caller) {
    const pm_ll_race_memory *store = &self->store;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (uint32_t i = first_caller; i < store->callers.count; i++) {
            pm_ll_call *call = &store->calls.items[store->callers.items[i].call];
            const uint64_t rivals = rivals_of(self, store->callers.items[i].resumed);
            has_changed |= (rivals & ~call->rivals) != 0;
            call->rivals |= rivals;
        }
    }
    for (uint32_t i = first_call; i < store->calls.count; i++) {
        if (store->calls.items[i].is_recalled) {
            raise_reach(self, store->calls.items[i].rivals, store->calls.items[i].furthest);
        }
    }
    uint64_t shifting = 0;
    for (uint32_t i = 0; i < store->shifted.count; i++) {
        shifting |= rivals_of(self, store->shifted.items[i]);
    }
    raise_reach(self, shifting, self->now + 1);
}

static void read_token(pm_ll_race *self) {
    pm_ll_race_memory *store = &self->store;
    const uint32_t first_call = store->calls.count;
    const uint32_t first_caller = store->callers.count;
    const pm_ll_threads emptied = store->ready;
    store->ready = store->shifted;
    store->shifted = emptied;
    pm_ll_forget_visits(store);
    while (!pm_ll_race_has_run_out(self)) {
        if (store->ready.count > 0) {
            run_thread(self, store->ready.items[--store->ready.count]);
        } else if (store->waiting.count > 0 && store->waiting.items[0].token == self->now) {
            run_thread(self, pm_ll_take_waiting(store));
        } else {
            credit_rivals(self, first_call, first_caller);
            return;
        }
    }
}

/* Moves to the next token at which a thread stands, if two rivals get that far. */
static bool advance(pm_ll_race *self) {
    const pm_ll_race_memory *store = &self->store;
    if (store->shifted.count == 0 && store->waiting.count == 0) {
        return false;
    }
    const pm_token_index next =
        store->shifted.count > 0 ? self->now + 1 : store->waiting.items[0].token;
    uint32_t running = 0;
    for (uint32_t rival = 0; rival < self->rival_count; rival++) {
        running += self->reach[rival] >= next ? 1U : 0U;
    }
    if (running > 1) {
        self->now = next;
    }
    return running > 1;
}

pm_ll_outcome pm_ll_race_run(pm_ll_race *self, pm_ll_place place, const pm_ll_state_id *starts,
                             uint32_t count) {
    PM_ASSERT(count > 1 && count <= PM_LL_MOST_RIVALS);
    pm_ll_race_memory_clear(&self->store, place.token);
    self->place = place;
    self->now = place.token;
    self->calls_seen = 0;
    self->rival_count = count;
    for (uint32_t rival = 0; rival < count; rival++) {
        self->reach[rival] = place.token;
        pm_ll_wait(&self->store,
                   (pm_ll_thread){starts[rival], place.depth, rival + 1, place.token});
    }
    do {
        read_token(self);
    } while (!pm_ll_race_has_run_out(self) && advance(self));

    pm_ll_outcome outcome = {0, place.token, self->calls_seen};
    for (uint32_t rival = 1; rival < count; rival++) {
        outcome.winner = self->reach[rival] > self->reach[outcome.winner] ? rival : outcome.winner;
    }
    for (uint32_t rival = 0; rival < count; rival++) {
        if (rival != outcome.winner && self->reach[rival] > outcome.last_token) {
            outcome.last_token = self->reach[rival];
        }
    }
    /* Only one rival gets past end of file, since the others meet it there. */
    PM_ASSERT(outcome.last_token < self->tokens->count);
    if (!pm_ll_race_has_run_out(self) && self->now > place.token + 2) {
        self->steps += pm_ll_keep_finished(&self->store);
    }
    return outcome;
}
