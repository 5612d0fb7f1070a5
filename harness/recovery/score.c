/* Matches a candidate's messages with a case's true errors, each of which has a zone of tokens in
 * which a message counts for it. The repair is then rated by the input that it lost, and by how
 * much of the fixed file's tree it kept. */
#include "harness/recovery/score.h"

enum {
    MILLION = 1000000,
    ZONE_BEFORE = 1,       /* a parser may blame the token in front of the place */
    ZONE_AFTER = 2,        /* and notice a little later than the referee */
    MOST_LOST_AT_END = 5,  /* tokens; dropping more of a file's end is giving up */
    MOST_LOST_IF_GOOD = 20 /* tokens for each error, beyond those that the author removed */
};

#define NOT_FOUND UINT32_MAX

typedef struct matching {
    const scanned_file *broken;
    const pm_errors *messages;
    message_fate *fates;
    bool *is_malformed; /* per token */
} matching;

static pm_token_index token_of(const scanned_file *file, const pm_error *error) {
    return error->token <= file_end(file) ? error->token : file_token_at(file, error->offset);
}

static matching matching_new(pm_pool *pool, const scanned_file *broken, const pm_errors *messages) {
    const matching self = {broken, messages, PM_NEW_ARRAY(pool, message_fate, messages->count),
                           PM_NEW_ARRAY(pool, bool, file_end(broken) + 1)};
    const pm_errors *lexical = &broken->scan->errors;
    for (uint32_t i = 0; i < lexical->count; i++) {
        self.is_malformed[token_of(broken, &lexical->items[i])] = true;
    }
    for (uint32_t i = 0; i < messages->count; i++) {
        if (self.is_malformed[token_of(broken, &messages->items[i])]) {
            self.fates[i] = MESSAGE_HIDDEN;
        }
    }
    return self;
}

static uint32_t distance_from(pm_token_index first, pm_token_index last, pm_token_index token) {
    return token < first ? first - token : token > last ? token - last : 0;
}

/* The token that the message for this symptom points at, or PM_NO_TOKEN. A lexical error on the
 * very token speaks for it; then the free message nearest to it; then any lexical error in reach.
 */
static pm_token_index take_message(const matching *self, const symptom *sign) {
    if (self->is_malformed[sign->noticed]) {
        return sign->noticed;
    }
    const pm_token_index start = PM_MIN(sign->place_first, sign->noticed);
    const pm_token_index first = start - PM_MIN(start, (uint32_t)ZONE_BEFORE);
    const pm_token_index last = PM_MIN(sign->noticed + ZONE_AFTER, file_end(self->broken));
    uint32_t best = NOT_FOUND;
    uint32_t best_distance = NOT_FOUND;
    for (uint32_t i = 0; i < self->messages->count; i++) {
        const pm_token_index token = token_of(self->broken, &self->messages->items[i]);
        const uint32_t distance = distance_from(sign->noticed, sign->noticed, token);
        if (self->fates[i] == MESSAGE_SPURIOUS && token >= first && token <= last &&
            distance < best_distance) {
            best = i;
            best_distance = distance;
        }
    }
    if (best != NOT_FOUND) {
        self->fates[best] = MESSAGE_FINDS_ERROR;
        return file_token_at(self->broken, self->messages->items[best].offset);
    }
    for (pm_token_index token = start; token <= PM_MIN(sign->place_last, last); token++) {
        if (self->is_malformed[token]) {
            return token;
        }
    }
    return PM_NO_TOKEN;
}

static void count_errors(pm_pool *pool, const matching *messages, const ground_truth *truth,
                         uint32_t *tallies) {
    uint32_t *distances = PM_NEW_ARRAY(pool, uint32_t, truth->errors.count);
    memset(distances, 0xFF, truth->errors.count * sizeof *distances);
    for (uint32_t i = 0; i < truth->symptoms.count; i++) {
        const symptom *sign = &truth->symptoms.items[i];
        const pm_token_index pointed = take_message(messages, sign);
        if (pointed != PM_NO_TOKEN) {
            const uint32_t distance = distance_from(sign->place_first, sign->place_last, pointed);
            distances[sign->error] = PM_MIN(distances[sign->error], distance);
        }
    }
    tallies[TALLY_ERRORS] = truth->errors.count;
    for (uint32_t i = 0; i < truth->errors.count; i++) {
        const bool is_found = distances[i] != NOT_FOUND;
        tallies[is_found ? TALLY_FOUND : TALLY_MISSED]++;
        tallies[TALLY_LOCATED] += distances[i] == 0;
        tallies[TALLY_DISTANCE] += is_found ? distances[i] : 0;
    }
}

/* Dice's coefficient. A crash leaves no tree, which is as unlike the original as can be. */
static void compare_trees(pm_pool *pool, const pm_vocabulary *vocabulary, const landmarks *marks,
                          const trial *done, uint32_t *tallies) {
    if (done->original == NULL) {
        const bool owes_tree = done->crash != NULL && (done->traits & PM_BUILDS_TREE) != 0;
        tallies[TALLY_FULL_SIMILARITY] = owes_tree ? MILLION : 0;
        return;
    }
    const pm_tree *tree = &done->result->tree;
    const uint64_t nodes = (uint64_t)tree->count + done->original->count;
    const uint64_t matched =
        2 * (uint64_t)trees_match(pool, vocabulary->terminal_count, marks, tree, done->original);
    tallies[TALLY_TREES] = 1;
    tallies[TALLY_FULL_SIMILARITY] = MILLION;
    tallies[TALLY_SIMILARITY] = (uint32_t)(matched * MILLION / nodes);
    tallies[TALLY_NODES_CHANGED] = (uint32_t)(nodes - matched);
}

static bool gave_up(const applied_repair *repaired) {
    return repaired->stopped || repaired->lost_at_end > MOST_LOST_AT_END;
}

static tally rate(const study_case *subject, const applied_repair *repaired,
                  const uint32_t *tallies) {
    if (tallies[TALLY_MISSED] > 0 || tallies[TALLY_SPURIOUS] > 0) {
        return TALLY_POOR;
    }
    if (tallies[TALLY_EXACT] > 0) {
        return TALLY_EXCELLENT;
    }
    uint32_t allowed = MOST_LOST_IF_GOOD * tallies[TALLY_ERRORS];
    for (uint32_t i = 0; i < subject->pair.changes.count; i++) {
        allowed += range_size(subject->pair.changes.items[i].broken);
    }
    return gave_up(repaired) || repaired->skipped + repaired->popped > allowed ? TALLY_POOR
                                                                               : TALLY_GOOD;
}

assessment assess(pm_pool *pool, const pm_vocabulary *vocabulary, const study_case *subject,
                  const landmarks *marks, const trial *done) {
    const scanned_file *broken = &subject->pair.broken;
    const pm_result *result = done->result;
    const matching messages = matching_new(pool, broken, &result->errors);
    assessment self = {.score = {.steps = (uint64_t)result->tree.count + result->edits.count +
                                          result->search_steps,
                                 .seconds = done->seconds,
                                 .shows_work = result->tree.count > 0 || result->edits.count > 0},
                       .repair = applied_repair_of(pool, vocabulary, broken, done),
                       .message_fates = messages.fates};
    uint32_t *tallies = self.score.tallies;
    tallies[TALLY_CASES] = 1;
    tallies[TALLY_SKIPPED] = self.repair.skipped;
    tallies[TALLY_POPPED] = self.repair.popped;
    tallies[TALLY_INSERTED] = self.repair.insertions.count;
    tallies[TALLY_FALLBACKS] = result->fallbacks;
    tallies[TALLY_FINISHED] = !gave_up(&self.repair) && result->fallbacks == 0;
    tallies[TALLY_CRASHES] = done->crash != NULL;
    if (marks != NULL) {
        count_errors(pool, &messages, &subject->truth, tallies);
    }
    tallies[TALLY_MESSAGES] = broken->scan->errors.count;
    for (uint32_t i = 0; i < result->errors.count; i++) {
        tallies[TALLY_MESSAGES] += messages.fates[i] != MESSAGE_HIDDEN;
        tallies[TALLY_SPURIOUS] += messages.fates[i] == MESSAGE_SPURIOUS && marks != NULL;
    }
    if (marks != NULL) {
        tallies[TALLY_EXACT] = applied_repair_is_exact(&self.repair, &subject->pair);
        tallies[rate(subject, &self.repair, tallies)] = 1;
        compare_trees(pool, vocabulary, marks, done, tallies);
    }
    return self;
}

const char *score_rating(const case_score *self) {
    if (self->tallies[TALLY_EXCELLENT] > 0) {
        return "excellent";
    }
    return self->tallies[TALLY_GOOD] > 0 ? "good" : "poor";
}
