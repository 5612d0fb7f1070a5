#include "harness/recovery/truth.h"

#include "harness/recovery/token_diff.h"

enum {
    NEAREST_TRIED = 8 /* changes in front of an error that are tried before all are taken */
};

#define NO_ERROR_LEFT PM_NO_TOKEN

typedef struct replay {
    pm_pool *pool;
    const judge *referee;
    const file_pair *pair;
    uint32_t *suspects;      /* room for the numbers of all changes */
    bool *is_applied;        /* per change */
    pm_tokens repaired;      /* the broken tokens with those changes; all empty, at offset 0 */
    pm_token_index *origins; /* per repaired token, where it stands in the broken file */
    bool reached_limit;
    PM_VECTOR(token_change) lone_brackets; /* per error; empty unless it may still get a partner */
} replay;

/* Some of the changes in front of an error, counted from the nearest. */
typedef struct remedy {
    uint32_t first;
    uint32_t end;
    pm_token_index next_error;
} remedy;

static void add_token(replay *self, pm_token_kind kind, pm_token_index origin) {
    self->repaired.kinds[self->repaired.count] = kind;
    self->origins[self->repaired.count++] = origin;
}

static pm_token_index first_error(replay *self) {
    const file_pair *pair = self->pair;
    self->repaired.count = 0;
    pm_token_index next = 0;
    for (uint32_t i = 0; i < pair->changes.count; i++) {
        if (!self->is_applied[i]) {
            continue;
        }
        const token_change change = pair->changes.items[i];
        for (; next < change.broken.first; next++) {
            add_token(self, file_kind(&pair->broken, next), next);
        }
        for (pm_token_index token = change.fixed.first; token < change.fixed.end; token++) {
            add_token(self, file_kind(&pair->fixed, token), next);
        }
        next = change.broken.end;
    }
    for (; next <= file_end(&pair->broken); next++) {
        add_token(self, file_kind(&pair->broken, next), next);
    }
    const pm_source no_text = pm_source_of("", "", 0);
    const judgement found = judge_parse(self->pool, self->referee, &no_text, &self->repaired);
    self->reached_limit |= found.verdict == PM_LIMIT_REACHED;
    return found.verdict == PM_REJECTED ? self->origins[found.first_error] : NO_ERROR_LEFT;
}

static void set_applied(replay *self, const pm_index_list *suspects, remedy chosen, bool applied) {
    for (uint32_t i = chosen.first; i < chosen.end; i++) {
        self->is_applied[suspects->items[i]] = applied;
    }
}

static remedy try_remedy(replay *self, const pm_index_list *suspects, uint32_t first,
                         uint32_t end) {
    remedy tried = {first, end, 0};
    set_applied(self, suspects, tried, true);
    tried.next_error = first_error(self);
    set_applied(self, suspects, tried, false);
    return tried;
}

/* The one change that lets the parser get furthest; failing that, the nearest two, three, ...
 * All of them make the input a prefix of the fixed file, which always gets past the error. */
static remedy find_remedy(replay *self, const pm_index_list *suspects, pm_token_index error) {
    const uint32_t near = PM_MIN(suspects->count, (uint32_t)NEAREST_TRIED);
    remedy best = try_remedy(self, suspects, 0, 1);
    for (uint32_t i = 1; i < near && best.next_error != NO_ERROR_LEFT; i++) {
        const remedy tried = try_remedy(self, suspects, i, i + 1);
        if (tried.next_error > best.next_error) {
            best = tried;
        }
    }
    for (uint32_t count = 2; count <= near && best.next_error <= error; count++) {
        best = try_remedy(self, suspects, 0, count);
    }
    return best.next_error > error ? best : try_remedy(self, suspects, 0, suspects->count);
}

/* Nearest first. A referee that objects too early, as one that looks ahead may, gets the next. */
static pm_index_list changes_in_front(replay *self, pm_token_index error) {
    const change_list *changes = &self->pair->changes;
    pm_index_list suspects = {self->suspects, 0, changes->count};
    for (uint32_t i = changes->count; i-- > 0;) {
        if (!self->is_applied[i] && changes->items[i].broken.first <= error) {
            suspects.items[suspects.count++] = i;
        }
    }
    for (uint32_t i = 0; i < changes->count && suspects.count == 0; i++) {
        if (!self->is_applied[i]) {
            suspects.items[suspects.count++] = i;
        }
    }
    return suspects;
}

/* The spelling of the one bracket that a change of that kind adds or removes. */
static char bracket_of(const replay *self, token_change change) {
    const pm_token_kind kind = range_size(change.broken) == 0
                                   ? file_kind(&self->pair->fixed, change.fixed.first)
                                   : file_kind(&self->pair->broken, change.broken.first);
    return self->referee->scanner->vocabulary->spellings[kind][0];
}

static uint32_t tokens_changed(token_change change) {
    return range_size(change.broken) + range_size(change.fixed);
}

/* The nearest earlier error whose opening bracket this change closes, or else a new one. */
static uint32_t error_of(replay *self, ground_truth *truth, pm_pool *pool, token_change change,
                         mistake_kind kind) {
    const bool is_lone_bracket = kind == MISTAKE_BRACKET && tokens_changed(change) == 1;
    for (uint32_t i = self->lone_brackets.count; is_lone_bracket && i-- > 0;) {
        token_change *other = &self->lone_brackets.items[i];
        if (tokens_changed(*other) == 1 && other->broken.first < change.broken.first &&
            range_size(other->broken) == range_size(change.broken) &&
            strstr("() [] {}", (char[]){bracket_of(self, *other), bracket_of(self, change), 0})) {
            *other = (token_change){0};
            return i;
        }
    }
    PM_PUSH(self->pool, &self->lone_brackets, is_lone_bracket ? change : (token_change){0});
    PM_PUSH(pool, &truth->errors, kind);
    return truth->errors.count - 1;
}

static void add_symptom(replay *self, ground_truth *truth, pm_pool *pool, uint32_t first_change,
                        uint32_t last_change, pm_token_index noticed) {
    const file_pair *pair = self->pair;
    const token_change change = pair->changes.items[first_change];
    const mistake_kind kind =
        first_change == last_change
            ? mistake_classify(self->referee->scanner->vocabulary, pair, change)
            : MISTAKE_COMPOUND;
    /* A missing token's place is the token in front of which it belongs. */
    const bool ends_missing = range_size(pair->changes.items[last_change].broken) == 0;
    PM_PUSH(pool, &truth->symptoms,
            (symptom){.noticed = noticed,
                      .place_first = change_widened(pair, first_change).broken.first,
                      .place_last = change_widened(pair, last_change).broken.end - !ends_missing,
                      .error = error_of(self, truth, pool, change, kind)});
}

bool truth_establish(pm_pool *pool, const judge *referee, const file_pair *pair,
                     ground_truth *truth) {
    pm_pool *scratch = pm_pool_child(pool);
    const size_t room = (size_t)file_end(&pair->broken) + file_end(&pair->fixed) + 1;
    uint32_t *zeros = PM_NEW_ARRAY(scratch, uint32_t, room);
    replay self = {.pool = scratch,
                   .referee = referee,
                   .pair = pair,
                   .suspects = PM_NEW_ARRAY(scratch, uint32_t, pair->changes.count),
                   .is_applied = PM_NEW_ARRAY(scratch, bool, pair->changes.count),
                   .repaired = {PM_NEW_ARRAY(scratch, pm_token_kind, room), zeros, zeros, 0, 0},
                   .origins = PM_NEW_ARRAY(scratch, pm_token_index, room)};
    *truth = (ground_truth){.unrelated_changes = pair->changes.count};
    pm_token_index error = first_error(&self);
    while (error != NO_ERROR_LEFT && truth->unrelated_changes > 0) {
        const pm_index_list suspects = changes_in_front(&self, error);
        const remedy chosen = find_remedy(&self, &suspects, error);
        set_applied(&self, &suspects, chosen, true);
        truth->unrelated_changes -= chosen.end - chosen.first;
        add_symptom(&self, truth, pool, suspects.items[chosen.end - 1],
                    suspects.items[chosen.first], error);
        error = chosen.next_error;
    }
    pm_pool_delete(scratch);
    return !self.reached_limit;
}
