/* Plans the fuzzer of a session: its subjects, its targets and their budgets of steps. */
#include "harness/fuzz/program/fuzzer.h"

#include "emit/c_writer.h"
#include "emit/unit.h"
#include "glr/tables.h"
#include "harness/fuzz/program/seeds.h"
#include "harness/fuzz/program/syntax.h"
#include "harness/fuzz/target/protocol.h"
#include "harness/session/command_plugin.h"
#include "harness/session/generated.h"
#include "harness/session/host_scanner.h"
#include "harness/system/files.h"

#include <assert.h>

enum {
    TRAINING_PROGRAMS = 16,
    TRAINING_PROGRAM_BYTES = 2000,
    /* A token may take a parser through all of its grammar, and so may an error. */
    LEAST_STEPS_PER_TOKEN = 300,
    STEPS_PER_TOKEN_AND_NODE = 3,
    /* An LR recovery may insert many tokens for one, and looks through the grammar for each.
     * So this bound ends hangs, and the test of growth finds what is not linear. */
    RECOVERY_STEP_FACTOR = 200,
    PLUGIN_STEP_FACTOR = 20,
    TRACE_STEP_FACTOR = 10
};

pm_file_list fuzzer_driver_files(pm_pool *pool, bool for_readers) {
    pm_file_list files = {0};
    for (uint32_t i = 0; i < fuzz_target_files.count; i++) {
        const pm_file *file = &fuzz_target_files.items[i];
        if (pm_ends_with(file->path, ".h") || strcmp(file->path, "driver.c") == 0 ||
            strcmp(file->path, "leaks.c") == 0 ||
            (pm_ends_with(file->path, ".c") &&
             (strcmp(file->path, "read.c") == 0) == for_readers)) {
            PM_PUSH(pool, &files, *file);
        }
    }
    for (uint32_t i = 0; i < foreign_files.count && !for_readers; i++) {
        if (!pm_starts_with(path_name(foreign_files.items[i].path), "command.")) {
            PM_PUSH(pool, &files, foreign_files.items[i]);
        }
    }
    return files;
}

bool names_have(pm_string_list names, const char *name) {
    for (uint32_t i = 0; i < names.count; i++) {
        if (strcmp(names.items[i], name) == 0) {
            return true;
        }
    }
    return false;
}

bool target_searches(const fuzz_target *self) {
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        if ((~self->subjects.items[i]->traits & (PM_SEARCHES | PM_RECOVERS)) == 0) {
            return true;
        }
    }
    return false;
}

bool target_examines(const fuzz_target *self) {
    bool has_one = false;
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        has_one |= self->subjects.items[i]->is_examined;
    }
    return has_one && strcmp(self->check, CHECK_BACKEND) != 0;
}

target_index fuzzer_find_target(const fuzzer *self, const char *name) {
    for (target_index i = 0; i < self->targets.count; i++) {
        if (strcmp(self->targets.items[i].name, name) == 0) {
            return i;
        }
    }
    return NO_TARGET;
}

/* Back ends that settle the same conflicts in the same automaton accept the same language. */
static uint32_t dialect_of(const fuzzer *self, const fuzz_subject *subject) {
    assert(subject->conflict != NULL);
    const fuzz_subject *first = self->subjects.items;
    while (first->conflict == NULL || strcmp(first->conflict, subject->conflict) != 0) {
        first++;
    }
    return first->number + 1;
}

pm_string_list fuzzer_options(pm_pool *pool, const fuzzer *self, const fuzz_target *target,
                              const fuzz_settings *settings, const char *const *libraries) {
    pm_string_list words = {0};
    PM_PUSH(pool, &words, pm_format(pool, OPTION_CHECK "%s", target->check));
    if (self->run != NULL) {
        PM_PUSH(pool, &words,
                pm_format(pool, OPTION_SCANNER "%s", self->run->scanner_strategy->name));
        PM_PUSH(pool, &words, pm_format(pool, OPTION_STEP_FACTOR "%u", settings->step_factor));
        PM_PUSH(pool, &words, pm_format(pool, OPTION_MAX_DEPTH "%u", settings->max_depth));
        PM_PUSH(pool, &words,
                pm_format(pool, OPTION_ERROR_DISTANCE "%u", self->run->error_distance));
        const char *pattern = settings_beyond_syntax(pool, &self->run->lang->settings);
        if (self->run->lang->settings.positions) {
            PM_PUSH(pool, &words, OPTION_POSITIONS);
        }
        if (pattern != NULL) {
            PM_PUSH(pool, &words, pm_format(pool, OPTION_BEYOND_SYNTAX "%s", pattern));
        }
    }
    for (uint32_t i = 0; i < target->subjects.count; i++) {
        const fuzz_subject *subject = target->subjects.items[i];
        PM_PUSH(pool, &words, pm_format(pool, OPTION_SUBJECT "%s", subject->name));
        if (subject->plugin_path != NULL) {
            PM_PUSH(pool, &words, pm_format(pool, OPTION_LIBRARY "%s", libraries[subject->number]));
        }
        if (subject->plugin != NULL && subject->plugin->isolation != NULL) {
            PM_PUSH(pool, &words, OPTION_ISOLATED);
        }
        if (subject->is_examined) {
            PM_PUSH(pool, &words, OPTION_EXAMINED);
        }
        if (subject->may_differ) {
            PM_PUSH(pool, &words, OPTION_MAY_DIFFER);
        }
        if (subject->has_own_trees) {
            PM_PUSH(pool, &words, OPTION_OWN_TREES);
        }
        if (subject->conflict != NULL) {
            PM_PUSH(pool, &words, pm_format(pool, OPTION_DIALECT "%u", dialect_of(self, subject)));
        }
    }
    return words;
}

static void add_subject(pm_pool *pool, fuzzer *self, const session_backend *who) {
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        if (strcmp(self->subjects.items[i].name, who->name) == 0) {
            return;
        }
    }
    fuzz_subject subject = {.name = who->name,
                            .number = self->subjects.count,
                            .plugin_path = who->plugin_path,
                            .plugin = who->plugin_path != NULL ? who : NULL,
                            .traits = who->strategy != NULL ? who->strategy->traits | PM_BUILDS_TREE
                                                            : who->backend->traits,
                            .may_differ = who->fit.level != PM_FIT_EXACT};
    /* Only in Coco/R's notation does a conflict leave the language in doubt. */
    const bool has_authority = self->referee->fit.level == PM_FIT_EXACT ||
                               (self->referee->fit.level == PM_FIT_RESOLVED &&
                                self->run->lang->grammar->notation != PM_NOTATION_COCO);
    subject.is_examined =
        subject.plugin != NULL && who->peer == NULL && !who->gives_no_verdict && has_authority;
    if (who->strategy != NULL) {
        const pm_unit unit = pm_unit_of_backend(self->run->lang->generator, who->strategy);
        subject.symbol = unit.symbol;
        subject.files = unit.files;
        subject.has_own_trees = (subject.traits & PM_GENERAL) != 0 &&
                                pm_glr_may_choose_other_trees(self->run->lang->generator);
        subject.is_lr = who->strategy->family == PM_FAMILY_LR;
        if (subject.may_differ && who->strategy->automaton != NULL) {
            subject.conflict = pm_format(pool, "%s: %s", who->strategy->automaton, who->fit.reason);
        }
        PM_APPEND(pool, &self->files, unit.files);
    }
    PM_PUSH(pool, &self->subjects, subject);
}

static void add_target_subject(pm_pool *pool, fuzz_target *target, const fuzz_subject *subject) {
    PM_PUSH(pool, &target->subjects, subject);
    PM_APPEND(pool, &target->files, subject->files);
}

/* The most trusted come first. */
enum {
    RANK_EXACT,
    RANK_OWN_TREES,
    RANK_INEXACT,
    RANK_PLUGIN,
    RANK_COUNT
};

static int trust_rank(const fuzz_subject *subject) {
    return subject->plugin_path != NULL ? RANK_PLUGIN
           : subject->may_differ        ? RANK_INEXACT
           : subject->has_own_trees     ? RANK_OWN_TREES
                                        : RANK_EXACT;
}

static void add_joint_targets(pm_pool *pool, fuzzer *self, fuzz_target agreement) {
    /* Its inputs are choices, so it has no use for seeds or words. */
    fuzz_target derivations = {.name = CHECK_DERIVATIONS, .check = CHECK_DERIVATIONS};
    agreement.name = agreement.check = CHECK_AGREEMENT;
    for (int rank = 0; rank < RANK_COUNT; rank++) {
        for (uint32_t i = 0; i < self->subjects.count; i++) {
            const fuzz_subject *subject = &self->subjects.items[i];
            if (trust_rank(subject) != rank ||
                (subject->plugin != NULL && subject->plugin->gives_no_verdict)) {
                continue;
            }
            add_target_subject(pool, &agreement, subject);
            /* A plug-in is held to the grammar only where a parser of ours can be, and a peer only
             * if it settles no conflict by rule. */
            if (!subject->may_differ && (rank != RANK_PLUGIN || derivations.subjects.count > 0)) {
                add_target_subject(pool, &derivations, subject);
            }
        }
    }
    if (agreement.subjects.count > 1) {
        PM_PUSH(pool, &self->targets, agreement);
    }
    if (derivations.subjects.count > 0) {
        PM_PUSH(pool, &self->targets, derivations);
    }
}

static pm_file_list add_scanners(pm_pool *pool, const fuzzer *self, pm_text *out) {
    pm_file_list files = {0};
    pm_text list = pm_text_new(pool);
    for (uint32_t i = 0; i < pm_scanner_strategy_count; i++) {
        const pm_unit unit =
            pm_unit_of_scanner(self->run->lang->generator, &pm_scanner_strategies[i]);
        PM_APPEND(pool, &files, unit.files);
        pm_text_format(out, "extern const pm_scanner %s;\n", unit.symbol);
        pm_text_format(&list, "&%s, ", unit.symbol);
    }
    pm_text_format(out, "static const pm_scanner *const scanners[] = {%sNULL};\n", list.data);
    const host_scanner *host = self->run->lang->host;
    if (host == NULL) {
        pm_text_add(out, "const linked_host fuzz_host = {0};\n");
        return files;
    }
    const pm_unit unit = session_scanner_unit(self->run, host_strategy.name);
    PM_APPEND(pool, &files, unit.files);
    pm_text_format(out, "extern const pm_scanner %s;\nconst linked_host fuzz_host = {&%s, %d};\n",
                   unit.symbol, unit.symbol, host->has_generated);
    return files;
}

static uint32_t steps_per_token(const fuzzer *self, uint32_t factor) {
    factor *= self->run->lang->generator->options.trace ? TRACE_STEP_FACTOR : 1;
    const uint32_t nodes = self->run->lang->grammar->exprs.count;
    return (LEAST_STEPS_PER_TOKEN + STEPS_PER_TOKEN_AND_NODE * nodes) * factor;
}

static void add_backends(const fuzzer *self, pm_text *out) {
    pm_text list = pm_text_new(out->pool);
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        const fuzz_subject *subject = &self->subjects.items[i];
        if (subject->symbol != NULL) {
            pm_text_format(out, "extern const pm_backend %s;\n", subject->symbol);
            pm_text_format(&list, "{\"%s\", &%s, %u}, ", subject->name, subject->symbol,
                           steps_per_token(self, subject->is_lr ? RECOVERY_STEP_FACTOR : 1));
        }
    }
    pm_text_format(out, "static const linked_backend backends[] = {%s{0}};\n", list.data);
}

/* The training texts are the same in every campaign, so that a finding repeats. */
static bool add_parsers(const fuzzer *self, pm_text *out) {
    bool reads_model = false;
    for (uint32_t i = 0; i < self->subjects.count; i++) {
        reads_model |= (self->subjects.items[i].traits & PM_USES_MODEL) != 0;
    }
    source_list programs = {0};
    if (reads_model) {
        if (!inputs_generate(out->pool, self->run, 1, TRAINING_PROGRAMS, TRAINING_PROGRAM_BYTES,
                             &programs)) {
            return false;
        }
        pm_text_add(out, "#include \"runtime/recovery/token_model.h\"\n"
                         "static const char *const training_texts[] = {\n");
        for (uint32_t i = 0; i < programs.count; i++) {
            pm_c_add_string(out, programs.items[i].text, programs.items[i].length);
            pm_text_add(out, ",\n");
        }
        pm_text_add(out, "NULL};\n");
    }
    pm_text_format(out, "const linked_parsers fuzz_parsers = {scanners, backends, %u, %s};\n",
                   steps_per_token(self, PLUGIN_STEP_FACTOR),
                   reads_model ? "training_texts, pm_token_model_new, pm_token_model_train"
                               : "0, 0, 0");
    return true;
}

bool fuzzer_plan(pm_pool *pool, const session *run, const fuzz_settings *settings, fuzzer *self) {
    /* Generated parsers compare token kinds, which are not in the input: tracing that only costs
     * time. */
    *self = (fuzzer){.name = run->lang->name,
                     .run = run,
                     .driver_files = fuzzer_driver_files(pool, false),
                     .flags = "-DPM_OBSERVED -fno-sanitize-coverage=trace-cmp,indirect-calls",
                     .libraries = "-ldl"};
    const session_backend *referee = self->referee = session_referee(pool, run);
    fuzz_target blank = {.check = CHECK_BACKEND,
                         .dictionary = seeds_dictionary(pool, run->lang->grammar)};
    if (referee == NULL ||
        (settings->has_seeds && !seeds_list(pool, run, settings, &blank.seeds))) {
        return false;
    }
    for (uint32_t i = 0; i < run->backends.count; i++) {
        add_subject(pool, self, &run->backends.items[i]);
    }
    for (uint32_t i = 0; i < run->crash_targets.count; i++) {
        add_subject(pool, self, &run->crash_targets.items[i]);
    }
    const uint32_t backend_count = self->subjects.count;
    add_subject(pool, self, referee);
    for (uint32_t i = 0; i < backend_count; i++) {
        fuzz_target target = blank;
        target.name = self->subjects.items[i].name;
        add_target_subject(pool, &target, &self->subjects.items[i]);
        PM_PUSH(pool, &self->targets, target);
    }
    add_joint_targets(pool, self, blank);
    pm_text linked = pm_text_new(pool);
    pm_text_add(&linked, "#include \"linked.h\"\n");
    fuzz_target scanners = blank;
    scanners.name = scanners.check = CHECK_SCANNERS;
    scanners.files = add_scanners(pool, self, &linked);
    PM_PUSH(pool, &self->targets, scanners);
    PM_APPEND(pool, &self->files, scanners.files);
    add_backends(self, &linked);
    syntax_add_definition(run, &linked);
    if (!add_parsers(self, &linked)) {
        return false;
    }
    PM_PUSH(pool, &self->files, (pm_file){"linked_parsers.c", linked.data, linked.length});
    PM_PUSH(pool, &self->files, *pm_embedded_find(&fuzz_target_files, "linked.h"));
    return true;
}
