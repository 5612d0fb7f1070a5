#include "corpus/generate/checking.h"

/* All in tokens, but for the last two. */
enum {
    SHORTEST_STRETCH = 16, /* between two checks */
    LONGEST_STRETCH = 16384,
    KEPT_HEAD = 200,
    UNDECIDED_TAIL = 4, /* what follows may still change how these are scanned or parsed */
    KEPT_CHECKPOINTS = 48,
    MOST_FAILURES_IN_A_ROW = 80
};

/* A check by the project's own scanner may cost a process, so setbacks have to be earned. */
enum {
    FREE_SETBACKS = 300,
    TOKENS_PER_SETBACK = 32
};

typedef struct checkpoint {
    writer_state written;
    derivation_state state;
    uint32_t derived_count;
    uint32_t stack_start; /* in saved_tasks */
    uint32_t stack_count;
} checkpoint;

/* Whole items of the main list. */
typedef struct omission {
    text_place from;
    text_place to;
} omission;

struct checker {
    pm_pool *pool;
    derivation *subject;
    const pm_scanner *scanner;
    const pm_backend *referee;
    uint32_t max_depth;
    pm_scan scan;
    pm_result result;
    pm_text excerpt;
    PM_VECTOR(checkpoint) checkpoints;
    task_list saved_tasks;
    omission omitted;
    uint64_t tokens_checked;
    bool reached_limit;
    bool scans_are_dear;
    uint64_t setbacks;        /* in all programs */
    uint64_t tokens_accepted; /* likewise */
};

static void release_buffers(void *context) {
    checker *self = context;
    pm_scan_release(&self->scan);
    pm_result_release(&self->result);
}

checker *checker_new(pm_pool *pool, derivation *subject, const pm_scanner *scanner,
                     const pm_backend *referee, uint32_t max_depth, bool scans_are_dear) {
    checker *self = PM_NEW(pool, checker);
    *self = (checker){.pool = pool,
                      .subject = subject,
                      .scanner = scanner,
                      .referee = referee,
                      .max_depth = max_depth,
                      .scans_are_dear = scans_are_dear,
                      .excerpt = pm_text_new(pool)};
    self->scan.errors.limit = self->result.errors.limit = 1;
    pm_pool_on_delete(pool, release_buffers, self);
    return self;
}

/* ---- Finding the first error ---- */

static uint32_t unomitted(omission omitted, uint32_t token) {
    return token < omitted.from.token ? token : token + (omitted.to.token - omitted.from.token);
}

static uint32_t first_misread_token(const checker *self, omission omitted) {
    const writer *out = self->subject->out;
    const pm_tokens *tokens = &self->scan.tokens;
    const pm_errors *errors = &self->scan.errors;
    const pm_offset sound_until = errors->count > 0 ? errors->items[0].offset : UINT32_MAX;
    uint32_t token = 0;
    while (token + 1 < tokens->count && unomitted(omitted, token) < out->kinds.count &&
           tokens->kinds[token] == out->kinds.items[unomitted(omitted, token)] &&
           tokens->offsets[token] + tokens->lengths[token] <= sound_until) {
        token++;
    }
    const bool all_read = token + 1 == tokens->count && errors->count == 0 &&
                          unomitted(omitted, token) == out->kinds.count;
    return all_read ? PM_NO_TOKEN : token;
}

/* The first token of the text so far that is misread or rejected; PM_NO_TOKEN for a valid program.
 */
static uint32_t first_error(checker *self, omission omitted) {
    const pm_text *text = &self->subject->out->text;
    if (omitted.to.token > omitted.from.token) {
        pm_text_truncate(&self->excerpt, 0);
        pm_text_add_bytes(&self->excerpt, text->data, omitted.from.offset);
        pm_text_add_bytes(&self->excerpt, text->data + omitted.to.offset,
                          text->length - omitted.to.offset);
        text = &self->excerpt;
    }
    if (!self->scanner->scan(text->data, (uint32_t)text->length, &self->scan)) {
        pm_pool_exhausted(self->pool);
    }
    self->tokens_checked += self->scan.tokens.count;
    pm_request request =
        pm_request_for(self->scanner, text->data, (uint32_t)text->length, &self->scan);
    request.max_depth = self->max_depth;
    pm_result_clear(&self->result);
    const pm_verdict verdict = self->referee->parse(&request, &self->result);
    if (verdict == PM_OUT_OF_MEMORY) {
        pm_pool_exhausted(self->pool);
    }
    self->reached_limit |= verdict == PM_LIMIT_REACHED;
    const uint32_t rejected =
        verdict == PM_ACCEPTED ? PM_NO_TOKEN : self->result.errors.items[0].token;
    const uint32_t misread = first_misread_token(self, omitted);
    const uint32_t first = PM_MIN(rejected, misread);
    return first == PM_NO_TOKEN ? first : unomitted(omitted, first);
}

static bool is_sound_so_far(const checker *self, uint32_t error) {
    return error == PM_NO_TOKEN || error + UNDECIDED_TAIL >= self->subject->out->state.token_count;
}

/* ---- Checkpoints ---- */

static void save(checker *self) {
    const derivation *subject = self->subject;
    PM_PUSH(self->pool, &self->checkpoints,
            (checkpoint){subject->out->state, subject->state, subject->covered->derived.count,
                         self->saved_tasks.count, subject->stack.count});
    task_list *saved = &self->saved_tasks;
    if (saved->count + subject->stack.count > saved->capacity) {
        saved->capacity = 2 * (saved->count + subject->stack.count);
        saved->items = pm_pool_resize(self->pool, saved->items, saved->capacity, sizeof(task));
    }
    memcpy(saved->items + saved->count, subject->stack.items, subject->stack.count * sizeof(task));
    saved->count += subject->stack.count;
}

/* To the latest checkpoint that is not past the token, or else the earliest. */
static void take_back(checker *self, uint32_t token) {
    const checkpoint *point = &self->checkpoints.items[self->checkpoints.count - 1];
    while (point > self->checkpoints.items && point->written.token_count > token) {
        point--;
    }
    derivation *subject = self->subject;
    writer_restore(subject->out, point->written);
    coverage_truncate(subject->covered, point->derived_count);
    subject->state = point->state;
    subject->stack.count = point->stack_count;
    memcpy(subject->stack.items, self->saved_tasks.items + point->stack_start,
           point->stack_count * sizeof(task));
    self->saved_tasks.count = point->stack_start;
    self->checkpoints.count = (uint32_t)(point - self->checkpoints.items);
}

/* Drops the checkpoints that lie well before `sound_until`, and omits the items before the rest. */
static void forget_old(checker *self, uint32_t sound_until) {
    checkpoint *points = self->checkpoints.items;
    uint32_t old = 0;
    for (; old + KEPT_CHECKPOINTS < self->checkpoints.count &&
           points[old + KEPT_CHECKPOINTS].written.token_count <= sound_until;
         old++) {
        if (self->omitted.from.token == 0 && points[old].state.latest_item.token >= KEPT_HEAD) {
            self->omitted.from = self->omitted.to = points[old].state.latest_item;
        }
    }
    if (old < KEPT_CHECKPOINTS / 2) {
        return;
    }
    const uint32_t old_tasks = points[old].stack_start;
    self->checkpoints.count -= old;
    self->saved_tasks.count -= old_tasks;
    memmove(points, points + old, self->checkpoints.count * sizeof *points);
    memmove(self->saved_tasks.items, self->saved_tasks.items + old_tasks,
            self->saved_tasks.count * sizeof(task));
    for (uint32_t i = 0; i < self->checkpoints.count; i++) {
        points[i].stack_start -= old_tasks;
    }
    /* The items that come to stand side by side must get along. */
    const omission wider = {self->omitted.from, points[0].state.latest_item};
    if (wider.from.token > 0 && wider.to.token > self->omitted.to.token &&
        is_sound_so_far(self, first_error(self, wider))) {
        self->omitted = wider;
    }
}

/* ---- Deriving ---- */

/* False if the program is complete. */
static bool derive_stretch(checker *self, uint32_t stretch) {
    derivation *subject = self->subject;
    const uint32_t end = subject->out->state.token_count + stretch;
    while (subject->out->state.token_count < end) {
        save(self);
        const uint32_t spacing = PM_MAX(PM_MIN(stretch / 8, 32), subject->stack.count / 16);
        if (!derivation_advance(subject, subject->out->state.token_count + spacing)) {
            writer_end(subject->out);
            return false;
        }
    }
    return true;
}

static bool derive_checked(checker *self) {
    const writer_state *written = &self->subject->out->state;
    const uint64_t budget = UINT64_C(200) * self->subject->size + 2000000;
    uint32_t stretch = LONGEST_STRETCH / 64;
    uint32_t furthest_error = 0;
    uint32_t failures = 0;
    while (failures < MOST_FAILURES_IN_A_ROW && self->tokens_checked < budget &&
           !self->reached_limit) {
        const bool goes_on = derive_stretch(self, stretch);
        const uint32_t error = first_error(self, self->omitted);
        if (!goes_on && error == PM_NO_TOKEN) {
            return self->omitted.to.token == self->omitted.from.token ||
                   first_error(self, (omission){0}) == PM_NO_TOKEN;
        }
        if (goes_on && is_sound_so_far(self, error)) {
            stretch = PM_MIN(2 * stretch, PM_MAX(LONGEST_STRETCH, self->scan.tokens.count));
            forget_old(self, written->token_count);
            continue;
        }
        /* The cause may lie well before the error, so each failure there may take back more. */
        failures = error > furthest_error ? 0 : failures + 1;
        furthest_error = PM_MAX(furthest_error, error);
        const uint64_t earned = (self->tokens_accepted + furthest_error) / TOKENS_PER_SETBACK;
        if (self->scans_are_dear && self->setbacks >= FREE_SETBACKS + earned) {
            return false;
        }
        self->setbacks++;
        const uint32_t further =
            pm_random_below(self->subject->random, 1U << PM_MIN(failures / 2, 16));
        take_back(self, error - PM_MIN(further, error));
        stretch = PM_MAX(stretch / 2, SHORTEST_STRETCH);
    }
    return false;
}

pm_verdict checker_derive(checker *self) {
    const uint32_t derived_before = self->subject->covered->derived.count;
    self->checkpoints.count = self->saved_tasks.count = 0;
    self->omitted = (omission){0};
    self->tokens_checked = 0;
    self->reached_limit = false;
    derivation_begin(self->subject);
    if (derive_checked(self)) {
        self->tokens_accepted += self->subject->out->state.token_count;
        return PM_ACCEPTED;
    }
    coverage_truncate(self->subject->covered, derived_before);
    return self->reached_limit ? PM_LIMIT_REACHED : PM_REJECTED;
}
