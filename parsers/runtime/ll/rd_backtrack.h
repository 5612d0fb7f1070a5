/* Recursive descent by trial and backtracking.
 *
 * Full backtracking must be able to go back into a production that has returned, so the calls
 * cannot live on the C stack. Frames stand in an array, linked to their callers, and stay as long
 * as a choice point refers to them. A production's function returns to the loop at the end of this
 * file whenever it calls, ends or fails, and is later run again from a numbered point. */
#ifndef PM_RUNTIME_RD_BACKTRACK_H
#define PM_RUNTIME_RD_BACKTRACK_H

#include "runtime/ll/ll_common.h"
#include "runtime/ll/ll_trace.h"

/* A place in the function of the current frame's production, or how the parse goes on. */
typedef uint32_t bt_point;

#define BT_START 0U
#define BT_ROUND (UINT32_MAX - 2) /* in a frame: it stands for one round of an iteration */
#define BT_ACCEPTED (UINT32_MAX - 1)
#define BT_FAILED UINT32_MAX
#define BT_NO_FRAME UINT32_MAX

typedef struct bt_frame {
    pm_symbol_id production;
    uint32_t caller;
    bt_point resume; /* in the caller */
    uint32_t first;  /* the production's first node, or the round's first token */
} bt_frame;

/* The state in which to try the next branch. */
typedef struct bt_choice {
    uint64_t steps;
    bt_point retry;
    uint32_t frame;
    uint32_t frame_count;
    pm_token_index token;
    uint32_t node_count;
    uint32_t event_count;
} bt_choice;

/* Semantic actions cannot be undone, so they are noted down and run after the parse succeeds. */
typedef enum bt_event_kind {
    BT_ENTER,
    BT_PASS,
    BT_LEAVE
} bt_event_kind;

typedef struct bt_event {
    bt_event_kind kind;
    uint32_t subject;
    pm_token_index next;
} bt_event;

typedef struct bt_parser {
    const pm_request *request;
    pm_result *result;
    pm_ll_cursor start;
    pm_ll_cursor at; /* between the runs of two functions */
    uint32_t frame;
    uint32_t kept_frames; /* that choice points refer to */
    uint64_t steps;       /* runs of functions that have not been undone */
    bt_frame *frames;
    uint32_t frame_count;
    uint32_t frame_capacity;
    bt_choice *choices;
    uint32_t choice_count;
    uint32_t choice_capacity;
    bt_event *events;
    uint32_t event_count;
    uint32_t event_capacity;
    pm_ll_cursor furthest; /* the furthest token at which something else would have fitted */
    uint64_t expected[PM_LL_SET_WORDS];
} bt_parser;

typedef bt_point bt_function(bt_parser *p, pm_ll_cursor at, bt_point from);

typedef struct bt_program {
    bt_function *const *functions; /* per production */
    pm_symbol_id start;
    const uint64_t *scannable; /* other terminals are never said to be expected */
    uint64_t budget;           /* of steps to undo, and more for each token: */
    uint64_t budget_per_token;
} bt_program;

static inline pm_token_index bt_index(const bt_parser *p, pm_ll_cursor at) {
    return (pm_token_index)(at - p->start);
}

/* The array with room for one more item, or NULL. */
static inline void *bt_grown(bt_parser *p, void *items, uint32_t count, uint32_t *capacity,
                             size_t item_size) {
    if (PM_UNLIKELY(count == *capacity)) {
        items = pm_reserve(&p->result->allocator, items, capacity, (size_t)count + 1, item_size);
        p->result->out_of_memory |= items == NULL;
    }
    return items;
}

static inline void bt_trace(const bt_parser *p, pm_ll_cursor at, const char *verb,
                            pm_symbol_id symbol) {
    if (!PM_TRACE) {
        return;
    }
    pm_symbol_id shown[PM_LL_TRACED_SYMBOLS + 1];
    uint32_t first = PM_LL_TRACED_SYMBOLS + 1;
    for (uint32_t i = p->frame; i != BT_NO_FRAME && first > 0; i = p->frames[i].caller) {
        if (p->frames[i].resume != BT_ROUND) {
            shown[--first] = p->frames[i].production;
        }
    }
    const pm_ll_traced_stack stack = {p->request->vocabulary->names, shown + first,
                                      PM_LL_TRACED_SYMBOLS + 1 - first};
    pm_ll_trace(p->request, stack, bt_index(p, at), verb, symbol);
}

static inline void bt_add_event(bt_parser *p, pm_ll_cursor at, bt_event_kind kind,
                                uint32_t subject) {
    bt_event *events =
        PM_ACTIONS ? bt_grown(p, p->events, p->event_count, &p->event_capacity, sizeof *events)
                   : NULL;
    if (events != NULL) {
        p->events = events;
        events[p->event_count++] = (bt_event){kind, subject, bt_index(p, at)};
    }
}

/* ---- Tokens ---- */

static inline pm_ll_cursor bt_take(bt_parser *p, pm_ll_cursor at) {
    bt_trace(p, at, "match", *at);
    if (PM_TREE) {
        pm_ll_add_node(p->result, *at, bt_index(p, at));
    }
    return at + 1;
}

/* Whether what is expected at this token belongs into the message. */
static inline bool bt_is_furthest(bt_parser *p, pm_ll_cursor at) {
    if (at > p->furthest) {
        p->furthest = at;
        memset(p->expected, 0, sizeof p->expected);
    }
    return at == p->furthest;
}

/* Notes that these tokens would have fitted here. */
static inline void bt_expected(bt_parser *p, pm_ll_cursor at, const uint64_t *tokens) {
    if (bt_is_furthest(p, at)) {
        for (uint32_t i = 0; i < PM_LL_SET_WORDS; i++) {
            p->expected[i] |= tokens[i];
        }
    }
}

static inline bt_point bt_fail(bt_parser *p, pm_ll_cursor at) {
    bt_trace(p, at, "fail", PM_NO_SYMBOL);
    p->at = at;
    return BT_FAILED;
}

static inline bt_point bt_miss(bt_parser *p, pm_ll_cursor at, pm_token_kind token) {
    bt_trace(p, at, "fail to match", token);
    if (bt_is_furthest(p, at)) {
        p->expected[token / 64] |= UINT64_C(1) << (token % 64);
    }
    p->at = at;
    return BT_FAILED;
}

/* ---- Frames ---- */

static inline bool bt_push_frame(bt_parser *p, pm_symbol_id production, bt_point resume,
                                 uint32_t first) {
    bt_frame *frames = bt_grown(p, p->frames, p->frame_count, &p->frame_capacity, sizeof *frames);
    if (frames == NULL) {
        return false;
    }
    p->frames = frames;
    frames[p->frame_count] = (bt_frame){production, p->frame, resume, first};
    p->frame = p->frame_count++;
    return true;
}

static inline bt_frame bt_pop_frame(bt_parser *p) {
    const bt_frame frame = p->frames[p->frame];
    if (p->frame >= p->kept_frames) {
        p->frame_count = p->frame;
    }
    p->frame = frame.caller;
    return frame;
}

static inline bt_point bt_call(bt_parser *p, pm_ll_cursor at, pm_symbol_id production,
                               bt_point resume) {
    bt_trace(p, at, "call", production);
    bt_add_event(p, at, BT_ENTER, production);
    p->at = at;
    return bt_push_frame(p, production, resume, PM_TREE ? p->result->tree.count : 0) ? BT_START
                                                                                     : BT_FAILED;
}

static inline bt_point bt_return(bt_parser *p, pm_ll_cursor at) {
    bt_trace(p, at, "return from", p->frames[p->frame].production);
    bt_add_event(p, at, BT_LEAVE, 0);
    const bt_frame frame = bt_pop_frame(p);
    if (PM_TREE) {
        pm_ll_add_node(p->result, frame.production, frame.first);
    }
    p->at = at;
    return frame.caller == BT_NO_FRAME && *at != PM_EOF ? bt_miss(p, at, PM_EOF) : frame.resume;
}

/* Around a round of an iteration whose body is deletable. A round that read nothing fails. */
static inline bool bt_begin_round(bt_parser *p, pm_ll_cursor at) {
    return bt_push_frame(p, p->frames[p->frame].production, BT_ROUND, bt_index(p, at));
}

static inline bool bt_end_round(bt_parser *p, pm_ll_cursor at) {
    return bt_pop_frame(p).first != bt_index(p, at);
}

/* ---- Choice points ---- */

/* Should what comes now fail, the parser goes on at `retry`. */
static inline void bt_remember(bt_parser *p, pm_ll_cursor at, bt_point retry) {
    bt_trace(p, at, "remember a choice", PM_NO_SYMBOL);
    bt_choice *choices =
        bt_grown(p, p->choices, p->choice_count, &p->choice_capacity, sizeof *choices);
    if (choices != NULL) {
        p->choices = choices;
        choices[p->choice_count++] = (bt_choice){.steps = p->steps,
                                                 .retry = retry,
                                                 .frame = p->frame,
                                                 .frame_count = p->frame_count,
                                                 .token = bt_index(p, at),
                                                 .node_count = p->result->tree.count,
                                                 .event_count = p->event_count};
        p->kept_frames = p->frame_count;
    }
}

static inline bt_point bt_backtrack(bt_parser *p) {
    const bt_choice choice = p->choices[--p->choice_count];
    p->result->search_steps += 1 + (p->steps - choice.steps) + (bt_index(p, p->at) - choice.token);
    p->steps = choice.steps;
    p->frame = choice.frame;
    p->frame_count = choice.frame_count;
    p->kept_frames = p->choice_count > 0 ? p->choices[p->choice_count - 1].frame_count : 0;
    p->at = p->start + choice.token;
    p->result->tree.count = choice.node_count;
    p->event_count = choice.event_count;
    bt_trace(p, p->at, "backtrack into", p->frames[p->frame].production);
    return choice.retry;
}

/* ---- The parse ---- */

static inline pm_verdict bt_search(bt_parser *p, const bt_program *program, uint64_t budget) {
    bt_point point = bt_call(p, p->start, program->start, BT_ACCEPTED);
    while (point != BT_ACCEPTED) {
        if (point != BT_FAILED) {
            p->steps++;
            const pm_symbol_id production = p->frames[p->frame].production;
            point = program->functions[production - PM_TERMINAL_COUNT](p, p->at, point);
        } else if (p->choice_count == 0 || p->result->out_of_memory) {
            return PM_REJECTED;
        } else if (p->result->search_steps > budget) {
            return PM_LIMIT_REACHED;
        } else {
            point = bt_backtrack(p);
        }
    }
    bt_trace(p, p->at, "accept", PM_NO_SYMBOL);
    return PM_ACCEPTED;
}

static PM_COLD void bt_report(bt_parser *p, const bt_program *program, pm_verdict verdict,
                              uint64_t budget) {
    pm_message message = {0};
    if (verdict == PM_LIMIT_REACHED) {
        pm_message_add(&message, "backtracking exceeds its limit of ");
        pm_message_add_number(&message, budget);
        pm_message_add(&message, " steps; left-factor the grammar, or use another back end");
    } else {
        pm_token_kind kinds[PM_TERMINAL_COUNT] = {0};
        uint32_t count = 0;
        for (pm_token_kind token = 0; token < PM_TERMINAL_COUNT; token++) {
            if (in_set(p->expected, token) && in_set(program->scannable, token)) {
                kinds[count++] = token;
            }
        }
        pm_ll_add_expected(&message, p->request->vocabulary, kinds, count);
    }
    const pm_token_index token = bt_index(p, p->furthest);
    pm_result_add_error(p->result, token, p->request->tokens->offsets[token], message.text);
    p->result->tree.count = 0;
    if (PM_TRACE) {
        const pm_message action = pm_ll_error_action(message.text, true);
        bt_trace(p, p->furthest, action.text, PM_NO_SYMBOL);
    }
}

#if PM_ACTIONS
static inline void bt_replay(const bt_parser *p) {
    pm_actions actions = pm_actions_start(p->request, p->result);
    for (uint32_t i = 0; i < p->event_count; i++) {
        const bt_event *event = &p->events[i];
        if (event->kind == BT_ENTER) {
            pm_actions_enter(&actions, event->subject);
        } else if (event->kind == BT_PASS) {
            pm_actions_pass(&actions, event->subject, event->next);
        } else {
            pm_actions_leave(&actions);
        }
    }
    pm_actions_finish(&actions);
}
#endif

static inline pm_verdict bt_run(const bt_program *program, const pm_request *request,
                                pm_result *result) {
    const uint64_t budget = program->budget + program->budget_per_token * request->tokens->count;
    bt_parser parser = {.request = request,
                        .result = result,
                        .start = request->tokens->kinds,
                        .frame = BT_NO_FRAME,
                        .furthest = request->tokens->kinds};
    const pm_verdict verdict = bt_search(&parser, program, budget);
    if (verdict != PM_ACCEPTED) {
        bt_report(&parser, program, verdict, budget);
    }
#if PM_ACTIONS
    if (verdict == PM_ACCEPTED) {
        bt_replay(&parser);
    }
#endif
    pm_resize(&result->allocator, parser.frames, 0);
    pm_resize(&result->allocator, parser.choices, 0);
    pm_resize(&result->allocator, parser.events, 0);
    return verdict == PM_LIMIT_REACHED && !result->out_of_memory ? verdict
                                                                 : pm_result_verdict(result);
}

#endif
