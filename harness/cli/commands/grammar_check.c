#include "emit/workbench.h"
#include "harness/cli/commands.h"
#include "harness/session/language.h"
#include "harness/system/output.h"
#include "harness/workbench/descent_summary.h"
#include "harness/workbench/scanner_differences.h"
#include "harness/workbench/warning_digest.h"
#include "reports/render/words.h"
#include "support/limits.h"

enum {
    DEFAULT_SHOWN_WARNINGS = 30
};

typedef struct findings {
    language *lang;
    pm_top_down_summary top_down;
    pm_bottom_up_summary bottom_up;
    pm_strategy_list strategies; /* without the variants */
    PM_VECTOR(pm_fit) fits;
} findings;

static const char *const fit_names[] = {"exact", "inexact", "unusable"};

static json_t *answer_to_json(pm_tristate answer) {
    return answer == PM_UNKNOWN ? json_null() : json_boolean(answer == PM_YES);
}

static json_t *count_or_null(bool is_known, size_t count) {
    return is_known ? json_integer((json_int_t)count) : json_null();
}

static void add_automata(const findings *self, json_t *record) {
    json_t *classes = json_pack("{s:b}", "ll1", self->top_down.is_ll1);
    json_t *states = json_object();
    json_t *conflicts = json_object();
    for (uint32_t i = 0; i < self->bottom_up.automata.count; i++) {
        const pm_automaton_summary *automaton = &self->bottom_up.automata.items[i];
        json_object_set_new(classes, automaton->name, answer_to_json(automaton->in_class));
        json_object_set_new(states, automaton->name,
                            count_or_null(automaton->is_built, automaton->states));
        json_object_set_new(
            conflicts, automaton->name,
            json_pack("{s:o, s:o}", "shift_reduce",
                      count_or_null(automaton->is_built, automaton->shift_reduce), "reduce_reduce",
                      count_or_null(automaton->is_built, automaton->reduce_reduce)));
    }
    json_object_set_new(record, "classes", classes);
    json_object_set_new(record, "states", states);
    json_object_set_new(record, "conflicts", conflicts);
}

static json_t *findings_to_json(const findings *self) {
    json_t *record = json_pack("{s:o, s:n, s:n, s:n, s:n, s:n, s:n, s:n}", "diagnostics",
                               diagnostics_to_json(&self->lang->diagnostics, true), "classes",
                               "ll_k", "states", "conflicts", "table_bytes", "descent", "backends");
    if (self->fits.count == 0) {
        return record;
    }
    add_automata(self, record);
    json_object_set_new(record, "descent", descent_to_json(self->lang->generator));
    json_object_set_new(record, "ll_k",
                        count_or_null(self->top_down.is_ll_k == PM_YES, self->top_down.k));
    json_t *table_bytes = json_object();
    for (uint32_t i = 0; i < self->bottom_up.layouts.count; i++) {
        const pm_layout_summary *layout = &self->bottom_up.layouts.items[i];
        json_object_set_new(table_bytes, layout->name,
                            count_or_null(layout->bytes > 0, layout->bytes));
    }
    json_object_set_new(record, "table_bytes", table_bytes);
    json_t *backends = json_array();
    for (uint32_t i = 0; i < self->fits.count; i++) {
        const pm_fit *fit = &self->fits.items[i];
        json_array_append_new(
            backends,
            json_pack("{s:s, s:s, s:o}", "name", self->strategies.items[i].name, "fit",
                      fit_names[fit->level], "reason",
                      fit->level == PM_FIT_EXACT ? json_null() : json_of_text(fit->reason)));
    }
    json_object_set_new(record, "backends", backends);
    return record;
}

static const char *class_title(const char *automaton) {
    static const char *const titles[][2] = {
        {"lr0", "LR(0)"}, {"slr1", "SLR(1)"}, {"lalr1", "LALR(1)"}, {"lr1", "LR(1)"}};
    for (size_t i = 0; i < PM_COUNT_OF(titles); i++) {
        if (strcmp(titles[i][0], automaton) == 0) {
            return titles[i][1];
        }
    }
    return automaton;
}

static void print_classes(const findings *self) {
    static const char *const answers[] = {"no", "yes", "unknown"};
    printf("  %-9s %s\n", "LL(1)", answers[self->top_down.is_ll1]);
    if (self->top_down.is_ll_k == PM_YES) {
        printf("  %-9s yes, k = %u\n", "LL(k)", self->top_down.k);
    } else {
        printf("  %-9s %s, for k up to %d\n", "LL(k)", answers[self->top_down.is_ll_k],
               PM_MAX_LOOKAHEAD);
    }
    for (uint32_t i = 0; i < self->bottom_up.automata.count; i++) {
        const pm_automaton_summary *automaton = &self->bottom_up.automata.items[i];
        printf("  %-9s %s", class_title(automaton->name), answers[automaton->in_class]);
        if (!automaton->is_built) {
            fputs(", stopped at the limit", stdout);
        } else {
            printf(", %u states", automaton->states);
        }
        if (automaton->is_built && automaton->shift_reduce + automaton->reduce_reduce > 0) {
            printf(", %u shift/reduce and %u reduce/reduce conflicts", automaton->shift_reduce,
                   automaton->reduce_reduce);
        }
        putchar('\n');
    }
    for (uint32_t i = 0; i < self->bottom_up.layouts.count; i++) {
        const pm_layout_summary *layout = &self->bottom_up.layouts.items[i];
        if (layout->bytes > 0) {
            printf("%s %s %zu%s", i == 0 ? "\nLALR(1) table bytes:" : ",", layout->name,
                   layout->bytes, i + 1 == self->bottom_up.layouts.count ? "\n" : "");
        }
    }
}

static bool same_fit(const pm_fit *left, const pm_fit *right) {
    return left->level == right->level &&
           (left->level == PM_FIT_EXACT || strcmp(left->reason, right->reason) == 0);
}

/* Neighbours that fit alike share a line. */
static void print_fits(const findings *self) {
    static const char *const verdicts[] = {"exact", "inexact: ", "cannot run: "};
    puts("\nBack ends:");
    for (uint32_t i = 0, in_line = 0; i < self->fits.count; i++) {
        const pm_fit *fit = &self->fits.items[i];
        printf("%s%s",
               in_line == 0       ? "  "
               : in_line % 6 == 0 ? ",\n  "
                                  : ", ",
               self->strategies.items[i].name);
        in_line++;
        if (i + 1 == self->fits.count || !same_fit(fit, fit + 1)) {
            printf("\n    %s%s\n", verdicts[fit->level],
                   fit->level == PM_FIT_EXACT ? "" : fit->reason);
            in_line = 0;
        }
    }
}

static void print_findings(pm_pool *pool, const findings *self, uint64_t warning_limit) {
    print_digest(pool, &self->lang->diagnostics, warning_limit);
    if (self->fits.count == 0) {
        return;
    }
    const pm_grammar *grammar = self->lang->grammar;
    printf("%s%s: %u token codes, %u productions\n\n",
           self->lang->diagnostics.list.count > 0 ? "\n" : "", self->lang->name,
           grammar->terminal_count, grammar->symbols.count - grammar->terminal_count);
    if (grammar->lexicon.scans_token_names) {
        puts("There is no scanner, so the input is token names.\n");
    }
    print_classes(self);
    const char *descent = descent_in_words(pool, self->lang->generator);
    if (descent != NULL) {
        pm_text text = pm_text_new(pool);
        words_add_wrapped(&text, "", descent);
        printf("\n%s", text.data);
    }
    print_fits(self);
}

/* Only Coco/R asks for LL(1). In other grammars its conflicts would bury what matters. */
static pm_top_down_summary check_top_down(pm_pool *pool, language *lang, bool is_wanted) {
    const pm_grammar *grammar = lang->grammar;
    if (is_wanted || grammar->notation == PM_NOTATION_COCO) {
        return pm_top_down_check(lang->generator, &lang->diagnostics);
    }
    pm_diagnostics unwanted = {.pool = pool};
    const pm_top_down_summary summary = pm_top_down_check(lang->generator, &unwanted);
    if (!summary.is_ll1) {
        pm_diagnose(&lang->diagnostics, PM_NOTE, grammar->symbols.items[grammar->start].place,
                    "the grammar is not LL(1); --top-down shows why");
    }
    return summary;
}

static json_t *differences_to_json(scanner_differences *found) {
    return json_pack("{s:I, s:o}", "files", (json_int_t)found->files, "differences",
                     found->are_compared ? diagnostics_to_json(&found->places, true) : json_null());
}

static void print_differences(scanner_differences *found) {
    if (!found->are_compared) {
        puts("\nNo scanner could be generated, so there is none to compare with the project's.");
        return;
    }
    printf("\nThe generated scanner differs from the project's on %u of %u files.\n",
           found->places.error_count, found->files);
    print_diagnostics(stdout, &found->places);
}

static exit_status run_check(pm_pool *pool, const arguments *given) {
    findings self = {.lang = language_read(pool, &given->settings, given->operands.items[0])};
    if (self.lang == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    if (self.lang->host == NULL && given->written_operands.count > 1) {
        say_error("files are for comparing the generated scanner with the project's own; add "
                  "--scanner host");
        return EXIT_COULD_NOT_RUN;
    }
    pm_generator *generator = self.lang->generator;
    scanner_differences differences = {0};
    if (generator != NULL && self.lang->host != NULL && given->operands.count > 1 &&
        !scanner_differences_find(pool, self.lang, operands_from(given, 1), &differences)) {
        return EXIT_COULD_NOT_RUN;
    }
    bool is_usable = false;
    if (generator != NULL) {
        self.top_down = check_top_down(pool, self.lang, option_given(given, "top-down"));
        self.bottom_up = pm_bottom_up_check(generator, &self.lang->diagnostics);
        const pm_strategy_list all = pm_strategies(pool);
        for (uint32_t i = 0; i < all.count; i++) {
            if (!all.items[i].is_variant) {
                PM_PUSH(pool, &self.strategies, all.items[i]);
                PM_PUSH(pool, &self.fits, all.items[i].assess(&all.items[i], generator));
                is_usable |= self.fits.items[self.fits.count - 1].level != PM_FIT_UNUSABLE;
            }
        }
    }
    if (option_given(given, "json")) {
        json_t *record = findings_to_json(&self);
        if (differences.files > 0) {
            json_object_set_new(record, "scanners", differences_to_json(&differences));
        }
        print_json(record);
    } else {
        print_findings(pool, &self, option_integer(given, "max-warnings", DEFAULT_SHOWN_WARNINGS));
        if (differences.files > 0) {
            print_differences(&differences);
        }
    }
    return is_usable && self.lang->diagnostics.error_count + differences.places.error_count == 0
               ? EXIT_ALL_WELL
               : EXIT_FOUND_SOMETHING;
}

static const option_spec options[] = {
    {"actions", 0, OPTION_FLAG, NULL, "count the conflicts that semantic actions cause", 0, 0},
    {"top-down", 0, OPTION_FLAG, NULL, "show the LL conflicts of a Yacc or ANTLR grammar too", 0,
     0},
    {"max-warnings", 0, OPTION_INTEGER, "N", "warnings to show as text (default 30; 0 for all)", 0,
     UINT32_MAX},
    {0}};

const command command_grammar_check = {
    .name = "grammar check",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "find a grammar's errors, conflicts and classes",
    .description =
        "Reports errors and conflicts at their places, the classes that the grammar belongs "
        "to, and which back ends can run it. With --scanner host and files, it shows where the "
        "generated scanner differs from yours. Exits with 1 if the grammar cannot be used, or they "
        "differ.",
    .example = "parsemark grammar check microjava",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER,
    .options = options,
    .run = run_check,
};
