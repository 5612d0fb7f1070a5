#include "emit/workbench.h"
#include "harness/cli/commands.h"
#include "harness/session/language.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "lr/catalog.h"
#include "read/read.h"
#include "rewrite/rewrite.h"

enum {
    MOST_NAMES_SHOWN = 8
};

static const struct {
    const char *option;
    const char *key;
    const char *report;
} steps[PM_REWRITE_STEP_COUNT] = {
    [PM_REWRITE_USELESS] = {"useless", "useless", "removed as useless"},
    [PM_REWRITE_LEFT_RECURSION] = {"left-recursion", "left_recursion", "freed of left recursion"},
    [PM_REWRITE_LEFT_FACTOR] = {"left-factor", "left_factor", "left-factored"},
    [PM_REWRITE_BNF] = {"bnf", "bnf", "lowered to BNF"}};

static uint32_t chosen_steps(const arguments *given) {
    uint32_t chosen = 0;
    for (uint32_t step = 0; step < PM_REWRITE_STEP_COUNT; step++) {
        chosen |= (uint32_t)option_given(given, steps[step].option) << step;
    }
    return chosen != 0 ? chosen : (1U << PM_REWRITE_BNF) - 1;
}

/* True if there are any. */
static bool say_changes(pm_pool *pool, const pm_rewritten *result, const pm_grammar *grammar) {
    bool has_changed = false;
    for (uint32_t step = 0; step < PM_REWRITE_STEP_COUNT; step++) {
        const pm_string_list names = result->changed[step];
        if (names.count == 0 || (step == PM_REWRITE_BNF && grammar->notation == PM_NOTATION_YACC)) {
            continue;
        }
        pm_text list = pm_text_new(pool);
        for (uint32_t i = 0; i < PM_MIN(names.count, (uint32_t)MOST_NAMES_SHOWN); i++) {
            pm_text_format(&list, "%s%s", i > 0 ? ", " : "", names.items[i]);
        }
        if (names.count > MOST_NAMES_SHOWN) {
            pm_text_format(&list, " and %u more", names.count - MOST_NAMES_SHOWN);
        }
        say_note("%s: %s", steps[step].report, list.data);
        has_changed = true;
    }
    if (!has_changed) {
        say_note("there was nothing to rewrite");
    }
    if (result->drops_host_code) {
        say_note("actions, attributes and resolvers are left out");
    }
    bool has_precedence = false;
    for (pm_symbol_id id = 0; id < grammar->terminal_count; id++) {
        has_precedence |= grammar->symbols.items[id].precedence != 0;
    }
    if (has_precedence && result->changed[PM_REWRITE_LEFT_RECURSION].count +
                                  result->changed[PM_REWRITE_LEFT_FACTOR].count >
                              0) {
        say_note("precedence no longer orders the rules that were rewritten, so they may be "
                 "ambiguous; write a production for each level first");
    }
    return has_changed;
}

static void say_class(pm_top_down_summary summary) {
    if (summary.is_ll_k == PM_YES) {
        say_note("the result is LL(%u)", summary.k);
    } else {
        say_note("the result is not LL(1); `parsemark grammar check` shows what is left");
    }
}

/* Those that precedence leaves. */
typedef struct lalr_conflicts {
    bool are_known;
    uint32_t shift_reduce;
    uint32_t reduce_reduce;
} lalr_conflicts;

static lalr_conflicts conflicts_of(pm_pool *pool, const pm_grammar *grammar) {
    if (grammar == NULL) {
        return (lalr_conflicts){0};
    }
    const pm_lr_automaton *automaton = pm_lr_automaton_for(
        pm_generator_new(pool, grammar, (pm_generator_options){0}), pm_lr_method_find("lalr1"));
    return (lalr_conflicts){automaton->limit == NULL, automaton->shift_reduce,
                            automaton->reduce_reduce};
}

static bool is_lalr(lalr_conflicts conflicts) {
    return conflicts.are_known && conflicts.shift_reduce == 0 && conflicts.reduce_reduce == 0;
}

static void say_conflicts(pm_pool *pool, lalr_conflicts before, lalr_conflicts after,
                          bool has_changed) {
    if (!after.are_known) {
        say_note("whether the result is LALR(1) is unknown, since its automaton is past the limit");
    }
    if (!after.are_known || is_lalr(after) || !has_changed) {
        return;
    }
    const char *earlier = before.are_known && !is_lalr(before)
                              ? pm_format(pool, ", where the original has %u and %u",
                                          before.shift_reduce, before.reduce_reduce)
                              : "";
    say_note("the result is %s LALR(1): it has %u shift/reduce and %u reduce/reduce conflicts%s. "
             "LR back ends may reject valid input with it; they, rd-plain, rd-sets and rd-sync "
             "take the original as it is",
             is_lalr(before) ? "no longer" : "not", after.shift_reduce, after.reduce_reduce,
             earlier);
}

static json_t *lalr_to_json(lalr_conflicts conflicts) {
    return conflicts.are_known ? json_boolean(is_lalr(conflicts)) : json_null();
}

static json_t *result_to_json(const pm_rewritten *result, pm_top_down_summary summary,
                              lalr_conflicts before, lalr_conflicts after) {
    json_t *changed = json_object();
    for (uint32_t step = 0; step < PM_REWRITE_STEP_COUNT; step++) {
        json_t *names = json_array();
        for (uint32_t i = 0; i < result->changed[step].count; i++) {
            json_array_append_new(names, json_of_text(result->changed[step].items[i]));
        }
        json_object_set_new(changed, steps[step].key, names);
    }
    return json_pack("{s:o, s:o, s:o, s:o, s:o}", "grammar", json_of_text(result->text), "changed",
                     changed, "ll_k",
                     summary.is_ll_k == PM_YES ? json_integer(summary.k) : json_null(), "lalr1",
                     lalr_to_json(after), "was_lalr1", lalr_to_json(before));
}

static exit_status run_rewrite(pm_pool *pool, const arguments *given) {
    const pm_source *source = NULL;
    const pm_source *lexer = NULL;
    if (language_sources(pool, &given->settings, given->operands.items[0], &source, &lexer) ==
        NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    if (pm_notation_of(source) == PM_NOTATION_ANTLR) {
        say_error("an ANTLR grammar is not rewritten: the order of its alternatives has a meaning, "
                  "and recursive descent takes its left recursion as it is");
        return EXIT_COULD_NOT_RUN;
    }
    if (given->settings.start != NULL) {
        say_note("the rewritten grammar keeps its own start symbol; give --start when you use it");
    }
    const char *path = option_text(given, "out", NULL);
    if (path != NULL && strcmp(path_resolved(pool, path), path_resolved(pool, source->path)) == 0) {
        say_error("--out names the grammar itself, whose comments and actions would be lost");
        return EXIT_COULD_NOT_RUN;
    }
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_rewritten result = pm_rewrite(pool, source, lexer, chosen_steps(given), &diagnostics);
    print_diagnostics(stderr, &diagnostics);
    if (result.text == NULL) {
        say_error("the grammar %s cannot be rewritten", given->operands.items[0]);
        return EXIT_COULD_NOT_RUN;
    }
    const pm_source written = pm_source_of(pm_format(pool, "rewritten %s", path_name(source->path)),
                                           result.text, strlen(result.text));
    pm_diagnostics of_result = {.pool = pool};
    const pm_grammar *grammar = pm_grammar_read(pool, &written, lexer, &of_result);
    if (grammar == NULL) {
        print_diagnostics(stderr, &of_result);
        say_error("these steps leave no usable grammar; --left-recursion also removes cycles");
        return EXIT_COULD_NOT_RUN;
    }
    const pm_top_down_summary summary =
        pm_top_down_check(pm_generator_new(pool, grammar, (pm_generator_options){0}), &of_result);
    pm_diagnostics of_original = {.pool = pool};
    const lalr_conflicts before =
        conflicts_of(pool, pm_grammar_read(pool, source, lexer, &of_original));
    const lalr_conflicts after = conflicts_of(pool, grammar);
    if (path != NULL && !file_write(pool, path, written.text, written.length)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "json")) {
        print_json(result_to_json(&result, summary, before, after));
    } else if (path == NULL) {
        fputs(result.text, stdout);
        fflush(stdout);
    }
    const bool has_changed = say_changes(pool, &result, grammar);
    say_class(summary);
    say_conflicts(pool, before, after, has_changed);
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"useless", 0, OPTION_FLAG, NULL, "remove productions that are unreachable or never end", 0, 0},
    {"left-recursion", 0, OPTION_FLAG, NULL, "remove direct and indirect left recursion", 0, 0},
    {"left-factor", 0, OPTION_FLAG, NULL, "join alternatives that start alike", 0, 0},
    {"bnf", 0, OPTION_FLAG, NULL, "turn groups, options and iterations into productions", 0, 0},
    {"out", 'o', OPTION_TEXT, "FILE", "write the grammar here (default: standard output)", 0, 0},
    {0}};

const command command_grammar_rewrite = {
    .name = "grammar rewrite",
    .operands = "LANG",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "remove left recursion and useless symbols, left-factor, lower to BNF",
    .description = "Prints a grammar for the same language, in the same notation. Without a choice "
                   "of steps it takes all but --bnf, which is what ll-table, ll-fast and "
                   "rd-backtrack need. It says if the result is no longer LALR(1).",
    .example = "parsemark grammar rewrite expressions.atg --out top-down.atg\n"
               "parsemark grammar rewrite microjava --bnf",
    .setting_groups = SETTINGS_LANGUAGE,
    .options = options,
    .run = run_rewrite,
};
