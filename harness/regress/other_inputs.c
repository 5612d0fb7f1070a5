/* A few quick turns on each document pick the suspects, and the detector then judges those on new
 * timings, so that picking the worst of many raises no false alarm. */
#include "harness/regress/other_inputs.h"

#include "harness/system/output.h"
#include "harness/system/progress.h"
#include "reports/render/words.h"
#include "support/random.h"

#include <math.h>

enum {
    MOST_SUSPECTS = 3,
    DAMAGED_TEXTS = 32,
    DAMAGED_TOKENS = 1000, /* of a text, at most */
    TOKENS_PER_ERROR = 50
};

/* On little input, the way that code is laid out moves its time by more than the usual threshold.
 */
static const double GROUP_EFFECT = 0.15;
static const double FILE_EFFECT = 0.5;
static const double LEAST_LOSS_SECONDS = 1e-6;
static const double DAMAGED_SECONDS = 0.02; /* some recoveries search at length */

typedef struct input_group {
    const testbed *bed;
    const char *title; /* NULL for the whole input, which has been judged */
    bool is_damaged;   /* made here, so the baseline did not have it */
} input_group;

typedef struct inquiry {
    comparison *out;
    double threshold;
    uint32_t family;
} inquiry;

/* The beginnings of valid documents, with tokens blanked at random. */
static pm_file_list damaged_texts(pm_pool *pool, document_list valid) {
    pm_file_list texts = {0};
    pm_random random = pm_random_new(1, 0);
    for (uint32_t i = 0; i < DAMAGED_TEXTS && valid.count > 0; i++) {
        const pm_request *document = &valid.items[pm_random_next(&random) % valid.count];
        const pm_tokens *tokens = document->tokens;
        const uint32_t count = PM_MIN(tokens->count - 1, (uint32_t)DAMAGED_TOKENS);
        const size_t length = PM_MIN(tokens->offsets[count], document->length);
        pm_text text = pm_text_new(pool);
        pm_text_add_bytes(&text, document->text, length);
        for (uint32_t error = 0; error * TOKENS_PER_ERROR < count; error++) {
            const pm_token_index token = (pm_token_index)(pm_random_next(&random) % count);
            if ((size_t)tokens->offsets[token] + tokens->lengths[token] <= length) {
                memset(text.data + tokens->offsets[token], ' ', tokens->lengths[token]);
            }
        }
        PM_PUSH(pool, &texts, (pm_file){"", text.data, text.length});
    }
    return texts;
}

/* False if the reason for the failure was printed. */
static bool report_failure(inquiry *self, const paired_benchmark *failed, const char *input) {
    const char *stage_text = stage_name(failed->stage);
    if (failed->failure == NULL) {
        return false;
    }
    if (failed->failed_side == SIDE_NEW) {
        json_object_set_new(
            comparison_add_broken(self->out, stage_text, failed->name, failed->failure), "input",
            json_of_text(input));
    } else if (failed->bed->allows_errors) {
        comparison_note(self->out,
                        "The baseline's %s %s on %s, so its stage %s was not timed there.",
                        failed->name, failed->failure, input, stage_text);
    } else {
        comparison_omit(self->out,
                        "The baseline's %s %s on %s, so its stage %s was not timed there.",
                        failed->name, failed->failure, input, stage_text);
    }
    return true;
}

/* Adds a row unless the time is sure not to have grown by `effect`. False after printing why. */
static bool judge(inquiry *self, paired_benchmark timed, const char *input, double effect,
                  bool *is_slower) {
    pm_pool *pool = self->out->pool;
    const detector test = paired_detector(&timed, fmax(effect, self->threshold), self->family);
    const detection found = detector_confirm(pool, &test, detector_measure(pool, &test));
    if (found.verdict == SPEED_FAILED) {
        return report_failure(self, &timed, input);
    }
    if (found.verdict == SPEED_SLOWER || found.verdict == SPEED_TOO_NOISY) {
        json_object_set_new(
            comparison_add_timing(self->out, stage_name(timed.stage), timed.name, &found), "input",
            json_of_text(input));
    }
    *is_slower |= found.verdict == SPEED_SLOWER;
    return true;
}

static const char *name_of(pm_pool *pool, const testbed *bed, uint32_t document) {
    const char *name = bed->names.items[document];
    return name[0] != '\0'
               ? name
               : pm_format(
                     pool, "input %u (%s)", document + 1,
                     words_bytes(pool, bed->sides[SIDE_OLD].documents.items[document].length));
}

/* Where all are slower, which has been said, only files that stand out from the others are named.
 */
static bool judge_files(inquiry *self, paired_benchmark timed, timed_pair_list times,
                        bool *is_slower) {
    pm_pool *pool = self->out->pool;
    const testbed *bed = timed.bed;
    double *ratios = PM_NEW_ARRAY(pool, double, times.count);
    for (uint32_t i = 0; i < times.count; i++) {
        const timed_pair pair = times.items[i];
        ratios[i] = pair.new_seconds - pair.old_seconds < LEAST_LOSS_SECONDS
                        ? 1
                        : pair.new_seconds / fmax(pair.old_seconds, LEAST_LOSS_SECONDS / 100);
    }
    const double usual = *is_slower ? stats_median(pool, ratios, times.count).value : 1;
    const double suspicious = usual * (1 + fmax(FILE_EFFECT, self->threshold) * 0.75);
    for (uint32_t suspects = 0; suspects < MOST_SUSPECTS; suspects++) {
        uint32_t worst = 0;
        for (uint32_t i = 1; i < times.count; i++) {
            worst = ratios[i] > ratios[worst] ? i : worst;
        }
        if (ratios[worst] < suspicious) {
            break;
        }
        ratios[worst] = 0;
        const testbed alone = testbed_part(bed, worst, 1);
        timed.bed = &alone;
        if (!judge(self, timed, name_of(pool, bed, worst), FILE_EFFECT, is_slower)) {
            return false;
        }
    }
    return true;
}

static bool examine(inquiry *self, paired_benchmark timed, input_group group, bool *is_slower) {
    pm_pool *pool = self->out->pool;
    timed.bed = group.bed;
    if (group.bed->names.count <= (group.title == NULL ? 1U : 0U) || paired_has_same_code(&timed)) {
        return true;
    }
    const char *title = group.bed->names.count == 1 && !group.is_damaged
                            ? name_of(pool, group.bed, 0)
                            : group.title;
    const timed_pair_list times =
        paired_screen(pool, &timed, group.is_damaged ? DAMAGED_SECONDS : INFINITY);
    if (times.count == 0) {
        return report_failure(self, &timed, title != NULL ? title : "the timed input");
    }
    if (!group.is_damaged && times.count > 1 && !judge_files(self, timed, times, is_slower)) {
        return false;
    }
    timed_pair sum = {0, 0};
    for (uint32_t i = 0; i < times.count; i++) {
        sum.old_seconds += times.items[i].old_seconds;
        sum.new_seconds += times.items[i].new_seconds;
    }
    const testbed screened = testbed_part(group.bed, 0, times.count);
    timed.bed = &screened;
    return title == NULL || *is_slower ||
           sum.new_seconds < sum.old_seconds * (1 + fmax(GROUP_EFFECT, self->threshold) / 2) ||
           judge(self, timed, title, GROUP_EFFECT, is_slower);
}

bool other_inputs_compare(comparison *out, const testbed *whole, benchmark_list benchmarks,
                          const bool *is_slower, double threshold) {
    const snapshot *old = whole->sides[SIDE_OLD].code;
    const testbed *small = testbed_open_beside(whole, old->small, false);
    const testbed *invalid = small != NULL ? testbed_open_beside(whole, old->invalid, true) : NULL;
    const testbed *damaged =
        invalid != NULL
            ? testbed_open_beside(whole, damaged_texts(out->pool, whole->sides[SIDE_OLD].documents),
                                  true)
            : NULL;
    if (damaged == NULL) {
        return false;
    }
    if (small->names.count < old->small.count) {
        comparison_omit(out, "Of %s, the old and the new grammar both accept %u.",
                        words_count(out->pool, old->small.count, "small file"), small->names.count);
    }
    json_object_set_new(out->whole, "other_inputs",
                        json_pack("{si si si}", "small", (int)small->names.count, "invalid",
                                  (int)invalid->names.count, "damaged", (int)damaged->names.count));
    const input_group groups[] = {{whole, NULL, false},
                                  {small, "the small files", false},
                                  {invalid, "the invalid files", false},
                                  {damaged, "broken input", true}};
    inquiry self = {out, threshold,
                    benchmarks.count * (uint32_t)PM_COUNT_OF(groups) * MOST_SUSPECTS};
    bool is_done = true;
    progress_begin("timing single files and broken input");
    for (uint32_t i = 0; i < benchmarks.count && is_done; i++) {
        bool is_told = is_slower[i];
        for (size_t g = 0;
             g < PM_COUNT_OF(groups) && is_done && benchmarks.items[i].failure == NULL; g++) {
            is_done = examine(&self, benchmarks.items[i], groups[g], &is_told);
        }
        progress_update((i + 1.0) / benchmarks.count);
    }
    progress_end();
    return is_done;
}
