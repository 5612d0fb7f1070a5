#include "harness/regress/paired_benchmark.h"

#include "harness/session/parsing.h"
#include "harness/system/files.h"

#include <assert.h>
#include <math.h>
#include <unistd.h>

enum {
    TURN_BYTES = 100000, /* short turns keep the two sides under the same conditions */
    FEW_TURNS = 8,       /* with fewer in a pair, each is taken in both orders */
    COPIES_AT_ONCE = 16, /* of the code, so that they stand at different addresses */
    SCREENING_TURNS = 4,
    MOST_REPEATS = 1 << 12
};

static const double SHORTEST_PAIR = 0.002;

static session_backend as_foreign(const char *name, const pm_backend *backend) {
    return (session_backend){.name = name, .plugin_path = name, .backend = backend};
}

/* One request per text; one that is not valid has no tokens. Valid is what any back end accepts. */
static bool read_texts(const testbed *self, const snapshot *code, pm_file_list texts,
                       pm_request *requests) {
    const pm_scanner *scanner =
        module_image_load(self->pool, snapshot_find(code, true, code->scanner), self->folder);
    backend_list judges = {0};
    for (uint32_t i = 0; i < code->modules.count && scanner != NULL; i++) {
        const module_image *image = &code->modules.items[i];
        if (!image->is_scanner) {
            const pm_backend *backend = module_image_load(self->pool, image, self->folder);
            if (backend == NULL) {
                return false;
            }
            PM_PUSH(self->pool, &judges, as_foreign(image->name, backend));
        }
    }
    for (uint32_t i = 0; i < texts.count && scanner != NULL; i++) {
        const pm_source source = pm_source_of("", texts.items[i].data, texts.items[i].size);
        pm_scan *scan = scan_new(self->pool);
        scan_source(self->pool, scanner, &source, scan);
        requests[i] = pm_request_for(scanner, source.text, source.length, scan);
        requests[i].max_depth = self->run->max_depth;
        bool is_valid = self->allows_errors;
        for (uint32_t j = 0; j < judges.count && !is_valid && scan->errors.count == 0; j++) {
            const parse_outcome outcome =
                backend_parse(self->pool, &judges.items[j], &requests[i], self->result);
            is_valid = outcome.crash == NULL && outcome.verdict == PM_ACCEPTED;
        }
        if (!is_valid) {
            requests[i].tokens = NULL;
        }
    }
    return scanner != NULL;
}

static bool are_same_tokens(const pm_tokens *left, const pm_tokens *right) {
    const size_t count = left->count;
    return count == right->count &&
           memcmp(left->kinds, right->kinds, count * sizeof *left->kinds) == 0 &&
           memcmp(left->offsets, right->offsets, count * sizeof *left->offsets) == 0 &&
           memcmp(left->lengths, right->lengths, count * sizeof *left->lengths) == 0;
}

static testbed *open_with(pm_pool *pool, const session *run, const snapshot *old,
                          const snapshot *new, pm_file_list texts, bool allows_errors) {
    testbed *self = PM_NEW(pool, testbed);
    *self = (testbed){.pool = pool,
                      .run = run,
                      .folder = folder_temporary(pool),
                      .sides = {{.code = old}, {.code = new}},
                      .allows_errors = allows_errors,
                      .scan = scan_new(pool),
                      .result = result_new(pool)};
    self->scan->ceiling = run->instructions;
    pm_request *before = PM_NEW_ARRAY(pool, pm_request, texts.count);
    pm_request *after = PM_NEW_ARRAY(pool, pm_request, texts.count);
    if (self->folder == NULL || !read_texts(self, old, texts, before) ||
        !read_texts(self, new, texts, after)) {
        return NULL;
    }
    for (uint32_t i = 0; i < texts.count; i++) {
        if (before[i].tokens != NULL && after[i].tokens != NULL) {
            /* The documents' places in memory must not favour a side. */
            if (are_same_tokens(before[i].tokens, after[i].tokens)) {
                after[i].tokens = before[i].tokens;
            }
            PM_PUSH(pool, &self->sides[SIDE_OLD].documents, before[i]);
            PM_PUSH(pool, &self->sides[SIDE_NEW].documents, after[i]);
            PM_PUSH(pool, &self->names, texts.items[i].path);
            self->bytes += before[i].length;
        }
    }
    return self;
}

testbed *testbed_open(pm_pool *pool, const session *run, const snapshot *old, const snapshot *new,
                      pm_file_list texts) {
    return open_with(pool, run, old, new, texts, false);
}

testbed *testbed_open_beside(const testbed *first, pm_file_list texts, bool allows_errors) {
    return open_with(first->pool, first->run, first->sides[SIDE_OLD].code,
                     first->sides[SIDE_NEW].code, texts, allows_errors);
}

testbed testbed_part(const testbed *self, uint32_t first, uint32_t count) {
    assert(first + count <= self->names.count && self->extra == 0);
    testbed part = *self;
    part.names = (pm_string_list){self->names.items + first, count, count};
    for (side_name of = SIDE_OLD; of < SIDE_COUNT; of++) {
        part.sides[of].documents =
            (document_list){self->sides[of].documents.items + first, count, count};
    }
    return part;
}

timed_code paired_code(const paired_benchmark *self, side_name of) {
    const snapshot *code = self->bed->sides[of].code;
    const char *scanner = self->stage == STAGE_SCAN ? self->name : code->scanner;
    const bool scans = self->stage == STAGE_SCAN || self->stage == STAGE_TOTAL;
    return (timed_code){scans ? snapshot_find(code, true, scanner) : NULL,
                        self->stage != STAGE_SCAN ? snapshot_find(code, false, self->name) : NULL};
}

static bool are_same_images(const module_image *left, const module_image *right) {
    return left == NULL || right == NULL ? left == right : strcmp(left->hash, right->hash) == 0;
}

bool paired_has_same_code(const paired_benchmark *self) {
    const timed_code old = paired_code(self, SIDE_OLD);
    const timed_code new = paired_code(self, SIDE_NEW);
    /* A plug-in stays the same when the grammar gives it other tokens. */
    const document_list before = self->bed->sides[SIDE_OLD].documents;
    for (uint32_t i = 0; i < before.count; i++) {
        if (before.items[i].tokens != self->bed->sides[SIDE_NEW].documents.items[i].tokens) {
            return false;
        }
    }
    return are_same_images(old.scanner, new.scanner) && are_same_images(old.backend, new.backend);
}

static bool load_pass(pm_pool *pool, const paired_benchmark *self, side_name of, pass *work) {
    const testbed *bed = self->bed;
    const timed_code code = paired_code(self, of);
    *work = (pass){.stage = self->stage,
                   .documents = bed->sides[of].documents,
                   .scan = bed->scan,
                   .result = bed->result,
                   .allows_errors = bed->allows_errors};
    return (code.scanner == NULL ||
            (work->scanner = module_image_load(pool, code.scanner, bed->folder)) != NULL) &&
           (code.backend == NULL ||
            (work->backend = module_image_load(pool, code.backend, bed->folder)) != NULL);
}

typedef struct turn {
    pass work;
    uint32_t repeats; /* 0 to count allocations */
    double measured;
} turn;

static void take_turn_unguarded(void *context) {
    turn *self = context;
    self->measured =
        self->repeats > 0 ? pass_time(&self->work, self->repeats) : pass_allocation(&self->work);
}

/* It stays open, since a plug-in may have kept it. */
static FILE *null_stream(void) {
    static FILE *stream;
    if (stream == NULL) {
        stream = fopen("/dev/null", "we");
    }
    return stream;
}

static const char *guard_turn(const paired_benchmark *self, turn *taken) {
    const testbed *bed = self->bed;
    const session_backend who = as_foreign(self->name, taken->work.backend);
    const size_t bytes = bed->bytes * PM_MAX(taken->repeats, 1);
    /* A plug-in may print each error. The guard's own last words go to the descriptor of stderr. */
    FILE *const errors = stderr;
    FILE *const nowhere = bed->allows_errors ? null_stream() : NULL;
    const int output = nowhere != NULL && fflush(stdout) == 0 ? dup(STDOUT_FILENO) : -1;
    if (output >= 0) {
        dup2(fileno(nowhere), STDOUT_FILENO);
        stderr = nowhere;
    }
    const char *crash = backend_guard(&who, bytes, take_turn_unguarded, taken);
    if (output >= 0) {
        fflush(stdout);
        stderr = errors;
        dup2(output, STDOUT_FILENO);
        close(output);
    }
    return crash;
}

/* Runs the documents from `first` up to `end`. */
static double take_turn(paired_benchmark *self, side_name of, pass work, uint32_t first,
                        uint32_t end, uint32_t repeats) {
    work.documents = (document_list){work.documents.items + first, end - first, end - first};
    turn taken = {work, repeats, NAN};
    const char *crash = NULL;
    if (work.backend == NULL) {
        take_turn_unguarded(&taken);
    } else {
        crash = guard_turn(self, &taken);
    }
    if (isnan(taken.measured) && repeats > 0 && self->failure == NULL) {
        self->failure = crash != NULL ? crash : "rejects valid input";
        self->failed_side = of;
    }
    return taken.measured;
}

static uint32_t end_of_turn(document_list documents, uint32_t first, uint32_t count) {
    uint32_t end = first;
    for (size_t bytes = 0; end < count && bytes < TURN_BYTES; end++) {
        bytes += documents.items[end].length;
    }
    return end;
}

/* Both sides go through all the input. Whoever is second finds it in the cache, so they alternate.
 */
static timed_pair take_pair(paired_benchmark *self, const pass *passes, side_name starter,
                            uint32_t repeats) {
    const document_list documents = passes[SIDE_OLD].documents;
    assert(self->bed->extra <= documents.count && repeats > 0);
    const uint32_t shared = documents.count - self->bed->extra;
    double seconds[SIDE_COUNT] = {0};
    uint32_t turns = 0;
    uint32_t sweeps = 0;
    do {
        side_name leader = (starter + sweeps) % SIDE_COUNT;
        for (uint32_t first = 0, end = 0; first < shared && self->failure == NULL; first = end) {
            end = end_of_turn(documents, first, shared);
            const side_name follower = SIDE_NEW - leader;
            seconds[leader] += take_turn(self, leader, passes[leader], first, end, repeats);
            seconds[follower] += take_turn(self, follower, passes[follower], first, end, repeats);
            leader = follower;
            turns++;
        }
        if (shared < documents.count) {
            seconds[SIDE_NEW] +=
                take_turn(self, SIDE_NEW, passes[SIDE_NEW], shared, documents.count, repeats);
        }
    } while (++sweeps < 2 && turns < FEW_TURNS);
    return (timed_pair){seconds[SIDE_OLD] / sweeps / repeats, seconds[SIDE_NEW] / sweeps / repeats};
}

/* The same code runs some percent faster or slower by where it lies in memory. Every pair gets new
 * copies of both sides, which turns that bias into noise that the interval accounts for. */
static bool sample_pairs(void *context, timed_pair *pairs, uint32_t count) {
    paired_benchmark *self = context;
    pm_pool *copies = pm_pool_child(self->bed->pool);
    uint32_t repeats = 0;
    bool is_loaded = true;
    for (uint32_t i = 0; i < count && is_loaded && self->failure == NULL; i++) {
        if (i % COPIES_AT_ONCE == 0) {
            pm_pool_delete(copies);
            copies = pm_pool_child(self->bed->pool);
        }
        pass passes[SIDE_COUNT];
        for (uint32_t step = 0; step < SIDE_COUNT && is_loaded; step++) {
            const side_name of = (i / 2 + step) % SIDE_COUNT;
            is_loaded = load_pass(copies, self, of, &passes[of]);
            if (is_loaded) {
                /* Warm up on the last document, which leaves the cache before it is timed. */
                const uint32_t shared = passes[of].documents.count - self->bed->extra;
                take_turn(self, of, passes[of], shared - 1, shared, 1);
            }
        }
        if (is_loaded && repeats == 0) {
            const timed_pair trial = take_pair(self, passes, SIDE_OLD, 1);
            const double once = fmax(trial.old_seconds, trial.new_seconds);
            repeats = (uint32_t)fmax(1, fmin(SHORTEST_PAIR / once, MOST_REPEATS));
        }
        if (is_loaded) {
            pairs[i] = take_pair(self, passes, i % SIDE_COUNT, repeats);
        }
    }
    pm_pool_delete(copies);
    return is_loaded && self->failure == NULL;
}

detector paired_detector(paired_benchmark *self, double smallest_effect, uint32_t family) {
    return (detector){smallest_effect, family, sample_pairs, self};
}

timed_pair_list paired_screen(pm_pool *pool, paired_benchmark *self, double most_seconds) {
    pm_pool *copies = pm_pool_child(self->bed->pool);
    timed_pair_list times = {0};
    pass passes[SIDE_COUNT];
    const bool is_loaded = load_pass(copies, self, SIDE_OLD, &passes[SIDE_OLD]) &&
                           load_pass(copies, self, SIDE_NEW, &passes[SIDE_NEW]);
    double spent = 0;
    for (uint32_t i = 0;
         i < self->bed->names.count && is_loaded && self->failure == NULL && spent < most_seconds;
         i++) {
        double least[SIDE_COUNT] = {INFINITY, INFINITY};
        /* The old side goes first, so that a fault of both is not taken for a new one. */
        for (uint32_t step = 0; step < SCREENING_TURNS * SIDE_COUNT && self->failure == NULL;
             step++) {
            const side_name of = step % SIDE_COUNT;
            least[of] = fmin(least[of], take_turn(self, of, passes[of], i, i + 1, 1));
        }
        PM_PUSH(pool, &times, (timed_pair){least[SIDE_OLD], least[SIDE_NEW]});
        spent += least[SIDE_OLD];
    }
    pm_pool_delete(copies);
    return self->failure == NULL ? times : (timed_pair_list){0};
}

double paired_allocation(paired_benchmark *self, side_name of) {
    pm_pool *copies = pm_pool_child(self->bed->pool);
    pass work;
    const double bytes = load_pass(copies, self, of, &work)
                             ? take_turn(self, of, work, 0, work.documents.count, 0)
                             : NAN;
    pm_pool_delete(copies);
    return bytes;
}
