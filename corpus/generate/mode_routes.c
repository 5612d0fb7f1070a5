/* The modes are a graph whose edges are the rules that yield nothing. A pop may lead to any mode
 * that pushes. Distances to each goal are found by relaxation when first asked for, and a way is a
 * random walk, with the real stack, that mostly goes downhill. */
#include "corpus/generate/mode_routes.h"

#include "corpus/generate/pattern_text.h"
#include "grammar/modes.h"

enum {
    LONGEST_WAY = 24,
    MOST_IDLE_PIECES = 8,
    PIECE_PERCENT = 70, /* that a token of pieces gets one more */
    DETOUR_PERCENT = 10
};

#define UNREACHABLE UINT32_MAX
#define ANY_PUSHER UINT32_MAX

typedef struct mode_node {
    PM_VECTOR(const pm_lexical_rule *) rules;
    pm_index_list exits; /* modes, or ANY_PUSHER */
    pm_bitset kinds;
    uint32_t kind_count;
    bool pushes;
    bool begins_tokens; /* it can be entered between two tokens */
} mode_node;

typedef struct goal_map {
    uint32_t *distances; /* per mode; NULL until asked for */
    pm_index_list starts;
} goal_map;

struct mode_routes {
    pm_pool *pool;
    pm_stepper *stepper;
    uint32_t mode_count;
    uint32_t terminal_count;
    mode_node *modes;
    goal_map *goals; /* per terminal, and last for ROUTE_TO_ANY_TOKEN */
};

static void add_exit(mode_routes *self, mode_node *node, uint32_t target) {
    for (uint32_t i = 0; i < node->exits.count; i++) {
        if (node->exits.items[i] == target) {
            return;
        }
    }
    PM_PUSH(self->pool, &node->exits, target);
}

/* `target` is where the commands so far have led. */
static void add_outcome(mode_routes *self, mode_node *node, const pm_lexical_rule *rule,
                        uint32_t target) {
    for (uint32_t i = 0; i <= rule->commands.count; i++) {
        if (rule->if_stack_empty != NULL && i == rule->commands_before_test) {
            add_outcome(self, node, rule->if_stack_empty, target);
        }
        if (i == rule->commands.count) {
            break;
        }
        const pm_mode_command command = rule->commands.items[i];
        if ((command.verb == PM_MODE_PUSH || command.verb == PM_MODE_PUSH_CURRENT) &&
            target != ANY_PUSHER) {
            self->modes[target].pushes = true;
        }
        if (command.verb == PM_MODE_BEGIN || command.verb == PM_MODE_PUSH) {
            target = command.mode;
        } else if (command.verb == PM_MODE_POP) {
            target = ANY_PUSHER;
        }
    }
    if (rule->error != NULL) {
        return;
    }
    if (target != ANY_PUSHER && !pm_rule_is_piece(rule) && &self->modes[target] != node) {
        self->modes[target].begins_tokens = true;
    }
    if (rule->terminal == PM_NO_SYMBOL) {
        add_exit(self, node, target);
    } else if (!pm_bitset_has(node->kinds, rule->terminal)) {
        pm_bitset_add(node->kinds, rule->terminal);
        node->kind_count += !pm_rule_is_for_end(rule);
    }
}

mode_routes *mode_routes_new(pm_pool *pool, pm_stepper *stepper) {
    const pm_grammar *grammar = stepper->work->grammar;
    const uint32_t mode_count = pm_lexicon_mode_count(&grammar->lexicon);
    mode_routes *self = PM_NEW(pool, mode_routes);
    *self = (mode_routes){pool,
                          stepper,
                          mode_count,
                          grammar->terminal_count,
                          PM_NEW_ARRAY(pool, mode_node, mode_count),
                          PM_NEW_ARRAY(pool, goal_map, grammar->terminal_count + 1)};
    for (pm_mode_id mode = 0; mode < mode_count; mode++) {
        self->modes[mode].kinds = pm_bitset_new(pool, grammar->terminal_count);
    }
    self->modes[PM_INITIAL_MODE].begins_tokens = true;
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i];
        const pm_index_list modes = pm_rule_modes(rule);
        for (uint32_t j = 0; j < modes.count; j++) {
            PM_PUSH(pool, &self->modes[modes.items[j]].rules, rule);
            add_outcome(self, &self->modes[modes.items[j]], rule, modes.items[j]);
        }
    }
    return self;
}

pm_mode_id mode_routes_main_mode(const mode_routes *self) {
    pm_mode_id best = PM_INITIAL_MODE;
    for (pm_mode_id mode = 0; mode < self->mode_count; mode++) {
        best = self->modes[mode].kind_count > self->modes[best].kind_count ? mode : best;
    }
    return best;
}

bool mode_routes_has_tokens(const mode_routes *self, pm_mode_id mode) {
    return self->modes[mode].kind_count > 0;
}

/* Gives the next distance to the modes with an exit to one at this. False if there are none. */
static bool widen(const mode_routes *self, uint32_t *distances, uint32_t distance) {
    bool has_pusher = false;
    for (pm_mode_id mode = 0; mode < self->mode_count; mode++) {
        has_pusher |= distances[mode] == distance && self->modes[mode].pushes;
    }
    bool has_grown = false;
    for (pm_mode_id mode = 0; mode < self->mode_count; mode++) {
        const pm_index_list exits = self->modes[mode].exits;
        for (uint32_t i = 0; i < exits.count && distances[mode] == UNREACHABLE; i++) {
            if (exits.items[i] == ANY_PUSHER ? has_pusher : distances[exits.items[i]] == distance) {
                distances[mode] = distance + 1;
                has_grown = true;
            }
        }
    }
    return has_grown;
}

static const goal_map *map_for(mode_routes *self, pm_symbol_id goal) {
    goal_map *map = &self->goals[goal == ROUTE_TO_ANY_TOKEN ? self->terminal_count : goal];
    if (map->distances != NULL) {
        return map;
    }
    map->distances = PM_NEW_ARRAY(self->pool, uint32_t, self->mode_count);
    for (pm_mode_id mode = 0; mode < self->mode_count; mode++) {
        const bool is_there = goal == ROUTE_TO_ANY_TOKEN
                                  ? mode_routes_has_tokens(self, mode)
                                  : pm_bitset_has(self->modes[mode].kinds, goal);
        map->distances[mode] = is_there ? 0 : UNREACHABLE;
    }
    uint32_t distance = 0;
    do {
        for (pm_mode_id mode = 0; mode < self->mode_count; mode++) {
            if (map->distances[mode] == distance && self->modes[mode].begins_tokens) {
                PM_PUSH(self->pool, &map->starts, mode);
            }
        }
    } while (widen(self, map->distances, distance++));
    return map;
}

pm_index_list mode_routes_starts(mode_routes *self, pm_symbol_id goal) {
    return map_for(self, goal)->starts;
}

/* ---- Walking ---- */

/* What a rule does for a way, from the least use to the most. */
typedef enum worth {
    WORTH_NOTHING,
    WORTH_DETOUR,
    WORTH_PIECE,
    WORTH_PROGRESS,
    WORTH_COUNT
} worth;

typedef struct move {
    const pm_lexical_rule *rule;
    const pm_lexical_rule *outcome;
    pm_scan_place place;
} move;

static worth worth_of(const move *tried, pm_mode_id from, pm_symbol_id goal,
                      const uint32_t *distances) {
    const pm_lexical_rule *outcome = tried->outcome;
    const uint32_t distance = distances[tried->place.mode];
    if (outcome->error != NULL || tried->rule->at_text_start || pm_rule_is_for_end(tried->rule)) {
        return WORTH_NOTHING;
    }
    if (outcome->terminal != PM_NO_SYMBOL) {
        return outcome->terminal == goal ? WORTH_PROGRESS : WORTH_NOTHING;
    }
    if (outcome->ends_input || distance == UNREACHABLE) {
        return WORTH_NOTHING;
    }
    return distance < distances[from]                     ? WORTH_PROGRESS
           : outcome->more && distance == distances[from] ? WORTH_PIECE
           : pm_rule_has_effects(tried->rule)             ? WORTH_DETOUR
                                                          : WORTH_NOTHING;
}

/* Its `rule` is NULL if there is none. */
static move choose_move(mode_routes *self, pm_scan_place from, pm_symbol_id goal, bool wants_piece,
                        pm_random *random) {
    const uint32_t *distances = map_for(self, goal)->distances;
    const mode_node *node = &self->modes[from.mode];
    move drawn[WORTH_COUNT] = {{0}};
    uint32_t seen[WORTH_COUNT] = {0};
    for (uint32_t i = 0; i < node->rules.count; i++) {
        move tried = {node->rules.items[i], NULL, from};
        bool is_error = false;
        tried.outcome = pm_stepper_obey(self->stepper, tried.rule, &tried.place, &is_error);
        const worth kind = is_error ? WORTH_NOTHING : worth_of(&tried, from.mode, goal, distances);
        if (kind != WORTH_NOTHING && pm_random_below(random, ++seen[kind]) == 0) {
            drawn[kind] = tried;
        }
    }
    worth wanted = pm_random_percent(random, DETOUR_PERCENT) ? WORTH_DETOUR
                   : wants_piece                             ? WORTH_PIECE
                                                             : WORTH_PROGRESS;
    for (uint32_t tries = 0; tries < WORTH_COUNT && seen[wanted] == 0; tries++) {
        wanted = (worth)((wanted + 1) % WORTH_COUNT);
    }
    return drawn[wanted];
}

/* How much of a match of this length stays matched. */
static size_t kept_of(const pm_lexical_rule *outcome, size_t length) {
    const size_t count = PM_MIN(outcome->keep_count, length);
    return outcome->keep == PM_KEEP_ALL       ? length
           : outcome->keep == PM_KEEP_ALL_BUT ? length - count
                                              : count;
}

bool mode_routes_draw(mode_routes *self, pm_scan_place from, pm_symbol_id goal, pm_random *random,
                      pm_text *out) {
    bool is_in_token = false;
    for (uint32_t step = 0; step < LONGEST_WAY; step++) {
        const uint32_t distance = map_for(self, goal)->distances[from.mode];
        if (distance == UNREACHABLE || (distance == 0 && goal == ROUTE_TO_ANY_TOKEN)) {
            return distance == 0;
        }
        const bool wants_piece =
            step < MOST_IDLE_PIECES && goal != ROUTE_TO_ANY_TOKEN &&
            pm_random_percent(random, is_in_token ? PIECE_PERCENT : DETOUR_PERCENT);
        const move next = choose_move(self, from, goal, wants_piece, random);
        if (next.rule == NULL) {
            return false;
        }
        if (next.rule->at_line_start && out->length > 0 && out->data[out->length - 1] != '\n') {
            pm_text_add_char(out, '\n');
        }
        const size_t start = out->length;
        if (!draw_match(next.rule, random, out)) {
            return false;
        }
        /* What a match gives back is either the rest of the way, or makes room for that. */
        if (next.outcome->terminal != PM_NO_SYMBOL ||
            (next.outcome->keep != PM_KEEP_ALL && pm_random_percent(random, 50))) {
            return draw_context(next.rule, random, out);
        }
        pm_text_truncate(out, start + kept_of(next.outcome, out->length - start));
        is_in_token = next.outcome->more;
        from = next.place;
    }
    return false;
}
