#include "harness/compare/compare.h"

#include "harness/compare/beginning.h"
#include "harness/compare/messages.h"
#include "harness/peers/peers.h"
#include "harness/recovery/study.h"
#include "harness/session/generated.h"
#include "harness/system/output.h"
#include "harness/workbench/descent_summary.h"
#include "reports/compare/compare_report.h"
#include "reports/fuzz/fuzz_report.h"
#include "reports/render/words.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

enum {
    MOST_PLANTED_BYTES = 4 << 20,
    STAND_IN_PROGRAMS = 20, /* generated to plant errors in, when no file is valid */
    STAND_IN_BYTES = 1500
};

static json_t *describe_backends(pm_pool *pool, backend_list backends) {
    json_t *rows = json_array();
    for (uint32_t i = 0; i < backends.count; i++) {
        const session_backend *who = &backends.items[i];
        const char *summary = who->strategy != NULL ? who->strategy->summary
                              : who->command != NULL
                                  ? pm_format(pool, "the command %s", who->command)
                                  : pm_format(pool, "the plug-in %s", who->plugin_path);
        const bool is_exact = who->fit.level == PM_FIT_EXACT;
        json_array_append_new(rows, json_pack("{so so so?}", "name", json_of_text(who->name),
                                              "strategy", json_of_text(summary), "conflict",
                                              is_exact ? NULL : json_of_text(who->fit.reason)));
    }
    return rows;
}

static json_t *start_record(pm_pool *pool, const session *run, const sorted_sources *sources,
                            const compare_settings *settings) {
    json_t *files =
        json_pack("{ss sI sI}", "kind", sources->is_corpus ? "corpus" : "files", "valid",
                  (json_int_t)sources->valid.count, "invalid", (json_int_t)sources->invalid.count);
    return json_in_pool(pool, json_pack("{so so so so so sn sn sn sn s[] s[]}", "language",
                                        json_of_text(run->lang->name), "command",
                                        json_of_text(settings->command), "files", files, "backends",
                                        describe_backends(pool, run->backends), "left_out",
                                        describe_backends(pool, run->left_out), "fuzz", "bench",
                                        "recovery", "messages", "failed", "notes"));
}

static void set_part(pm_pool *pool, json_t *record, const char *key, json_t *part) {
    if (part != NULL) {
        /* The nightly site also shows a part on its own. */
        if (json_is_object(part)) {
            validity_set(pool, part, json_object_get(record, "validity"));
        }
        json_object_set(record, key, part);
    } else {
        json_array_append_new(json_object_get(record, "failed"), json_string(key));
    }
}

static void add_note(json_t *record, const char *note) {
    json_array_append_new(json_object_get(record, "notes"), json_of_text(note));
}

/* What recursive descent needs beyond the textbook bears on all its figures. */
static void describe_descent(pm_pool *pool, const session *run, json_t *record) {
    bool does_descend = false;
    for (uint32_t i = 0; i < run->backends.count; i++) {
        const pm_strategy *strategy = run->backends.items[i].strategy;
        does_descend |= strategy != NULL && strategy->is_main && strategy->family == PM_FAMILY_LL;
    }
    pm_generator *generator = run->lang->generator;
    json_object_set_new(record, "descent", does_descend ? descent_to_json(generator) : json_null());
    if (does_descend && descent_is_reshaped(generator)) {
        add_note(record, descent_in_words(pool, generator));
    }
}

/* No part is given a file that is far longer than all that it is meant to work on. */
static sorted_sources within_size(pm_pool *pool, const session *run, const sorted_sources *given,
                                  const bench_settings *limits, json_t *record) {
    sorted_sources kept = {.validity = given->validity, .is_corpus = given->is_corpus};
    const session_backend *repairer = NULL;
    pm_string_list shortened = {0};
    pm_string_list left_out = {0};
    for (uint32_t i = 0; i < given->valid.count; i++) {
        pm_source source = given->valid.items[i];
        if (source.length > limits->most_bytes && !given->is_corpus) {
            session nobody = *run; /* whose referee is one that repairs, if any does */
            nobody.backends = (backend_list){0};
            repairer = repairer != NULL ? repairer : session_referee(pool, &nobody);
            if (repairer == NULL || !beginning_of(pool, run, repairer, &given->valid.items[i],
                                                  limits->generated_bytes, &source)) {
                PM_PUSH(pool, &left_out, source.path);
                continue;
            }
            PM_PUSH(pool, &shortened, source.path);
        }
        PM_PUSH(pool, &kept.valid, source);
    }
    kept.invalid = given->invalid;
    const char *size = words_bytes(pool, (double)limits->generated_bytes);
    if (shortened.count > 0) {
        add_note(record, pm_format(pool,
                                   "To keep to --size, the first %s stand in for %s%s, with what "
                                   "is open there closed; `bench` times whole files.",
                                   size, shortened.items[0],
                                   shortened.count > 1
                                       ? pm_format(pool, " and %u more", shortened.count - 1)
                                       : ""));
    }
    if (left_out.count > 0) {
        add_note(record, pm_format(pool,
                                   "No valid beginning of %s was found in %s (first: %s); they are "
                                   "left out to keep to --size.",
                                   size, words_count(pool, left_out.count, "long file"),
                                   left_out.items[0]));
    }
    return kept;
}

static void fuzz_part(pm_pool *pool, const session *run, const sorted_sources *sources,
                      fuzz_settings settings, json_t *record) {
    if (!sources->is_corpus) {
        PM_APPEND(pool, &settings.seeds, sources->valid);
        PM_APPEND(pool, &settings.seeds, sources->invalid);
    }
    json_t *campaign = fuzz_run(pool, run, settings);
    set_part(pool, record, "fuzz", campaign);
    fuzz_say_errors(pool, campaign);
    /* Said at once, since a plug-in that is at fault may yet end this process. */
    if (fuzz_report_totals(campaign).findings > 0) {
        say_note("the fuzzer's findings are kept under %s/fuzz", settings.store);
    }
}

/* The other parts call back ends in this process, which an exit or a hang would end. */
static session fit_for_broken_input(pm_pool *pool, const session *run, json_t *record) {
    session fit = *run;
    fit.backends = (backend_list){0};
    for (uint32_t i = 0; i < run->backends.count; i++) {
        const session_backend *who = &run->backends.items[i];
        const char *fault = fuzz_fatal_finding(json_object_get(record, "fuzz"), who->name);
        if (fault == NULL || who->plugin_path == NULL || who->command != NULL ||
            who->isolation != NULL) {
            PM_PUSH(pool, &fit.backends, *who);
        } else {
            add_note(record,
                     pm_format(pool, "%s was given no broken input, because fuzzing found %s.",
                               who->name, fault));
        }
    }
    return fit;
}

static json_t *recovery_part(pm_pool *pool, const session *run, source_list valid,
                             const compare_settings *settings) {
    const uint64_t seed = settings->bench.seed;
    if (valid.count == 0 &&
        !inputs_generate(pool, run, seed, STAND_IN_PROGRAMS, STAND_IN_BYTES, &valid)) {
        return NULL;
    }
    const source_list sample = sources_sample(pool, valid, MOST_PLANTED_BYTES, seed);
    return json_in_pool(pool,
                        recovery_study_planted(pool, run, &sample, settings->recovery_cases, seed));
}

json_t *compare_run(pm_pool *pool, const session *run, const sorted_sources *given,
                    const compare_settings *settings) {
    json_t *record = start_record(pool, run, given, settings);
    validity_set(pool, record, given->validity);
    describe_descent(pool, run, record);
    const sorted_sources kept = within_size(pool, run, given, &settings->bench, record);
    const sorted_sources *sources = &kept;
    if (settings->fuzz.seconds > 0) {
        fuzz_part(pool, run, sources, settings->fuzz, record);
    }
    set_part(pool, record, "bench", bench_run(pool, run, sources, settings->bench));
    session fit = fit_for_broken_input(pool, run, record);
    if (settings->bench.with_peers) {
        peers_join(pool, &fit, PEERS_THAT_RECOVER);
    }
    if (fit.backends.count > 0 && settings->recovery_cases > 0) {
        json_t *recovery = recovery_part(pool, &fit, sources->valid, settings);
        set_part(pool, record, "recovery", recovery);
        if (json_is_null(recovery)) {
            add_note(record, "Recovery was not scored, because no change to a token that was tried "
                             "made a valid file invalid.");
        }
    }
    if (fit.backends.count > 0) {
        set_part(pool, record, "messages", messages_side_by_side(pool, &fit, sources->invalid));
    }
    return record;
}

exit_status compare_status(const json_t *record) {
    const exit_status fuzzing = fuzz_status(json_object_get(record, "fuzz"));
    if (json_array_size(json_object_get(record, "failed")) > 0 || fuzzing == EXIT_COULD_NOT_RUN) {
        return EXIT_COULD_NOT_RUN;
    }
    const bool has_bugs = speed_report_bug_count(json_object_get(record, "bench")) > 0 ||
                          compare_report_crashes(record, NULL) > 0;
    return has_bugs ? EXIT_FOUND_SOMETHING : fuzzing;
}
