#include "harness/cli/commands.h"
#include "harness/session/language.h"
#include "harness/system/output.h"
#include "harness/workbench/ll_table.h"
#include "harness/workbench/lr_tables.h"
#include "lr/wording.h"

typedef struct lr_part {
    const char *option;
    const char *key;
    void (*add_text)(const lr_view *view, pm_text *out);
    json_t *(*to_json)(pm_pool *pool, const lr_view *view);
} lr_part;

static const lr_part lr_parts[] = {
    {"rules", "rules", lr_rules_add_text, lr_rules_to_json},
    {"items", "item_sets", lr_items_add_text, lr_items_to_json},
    {"layout", "layouts", lr_layouts_add_text, lr_layouts_to_json},
    {"guides", "guides", lr_guides_add_text, lr_guides_to_json},
    {"conflicts", "conflicts", lr_conflicts_add_text, lr_conflicts_to_json},
};

static bool names_lr_part(const arguments *given) {
    for (size_t i = 0; i < PM_COUNT_OF(lr_parts); i++) {
        if (option_given(given, lr_parts[i].option)) {
            return true;
        }
    }
    return false;
}

static bool choose_layouts(pm_pool *pool, const arguments *given, lr_view *view) {
    const pm_string_list names = option_texts(pool, given, "layout");
    bool wants_all = names.count == 0;
    for (uint32_t i = 0; i < names.count; i++) {
        const pm_lr_layout *layout = pm_lr_layout_find(names.items[i]);
        if (layout != NULL) {
            PM_PUSH(pool, &view->layouts, layout);
        } else if (strcmp(names.items[i], "all") == 0) {
            wants_all = true;
        } else {
            pm_text known = pm_text_new(pool);
            for (uint32_t j = 0; j < pm_lr_layout_count; j++) {
                pm_text_format(&known, "%s, ", pm_lr_layouts[j].name);
            }
            say_error("no layout is named `%s`; there are %sand all", names.items[i], known.data);
            return false;
        }
    }
    if (wants_all) {
        view->layouts.count = 0;
        for (uint32_t i = 0; i < pm_lr_layout_count; i++) {
            PM_PUSH(pool, &view->layouts, &pm_lr_layouts[i]);
        }
    }
    return true;
}

static bool open_view(pm_pool *pool, const arguments *given, lr_view *view) {
    const char *problem =
        pm_lr_method_choose(view->generator, option_text(given, "automaton", NULL), &view->method);
    if (problem != NULL) {
        say_error("%s", problem);
        return false;
    }
    view->automaton = pm_lr_automaton_for(view->generator, view->method);
    const pm_bnf *bnf = view->automaton->bnf;
    const char **symbols = PM_NEW_ARRAY(pool, const char *, bnf->symbols.count);
    for (pm_symbol_id symbol = 0; symbol < bnf->symbols.count; symbol++) {
        symbols[symbol] = pm_lr_symbol_text(pool, bnf, symbol);
    }
    view->symbols = symbols;
    return choose_layouts(pool, given, view);
}

static bool is_shown(const arguments *given, const lr_part *part) {
    return option_given(given, part->option) || !names_lr_part(given);
}

static void print_lr_parts(pm_pool *pool, const arguments *given, const lr_view *view,
                           bool is_first) {
    for (size_t i = 0; i < PM_COUNT_OF(lr_parts); i++) {
        if (is_shown(given, &lr_parts[i])) {
            pm_text text = pm_text_new(pm_pool_child(pool));
            lr_parts[i].add_text(view, &text);
            printf("%s%s", is_first ? "" : "\n", text.data);
            pm_pool_delete(text.pool);
            is_first = false;
        }
    }
}

static void add_lr_parts(pm_pool *pool, const arguments *given, const lr_view *view,
                         json_t *record) {
    json_object_set_new(record, "automaton", json_string(view->method->name));
    json_object_set_new(record, "states", json_integer(view->automaton->states.count));
    for (size_t i = 0; i < PM_COUNT_OF(lr_parts); i++) {
        if (is_shown(given, &lr_parts[i])) {
            json_object_set_new(record, lr_parts[i].key, lr_parts[i].to_json(pool, view));
        }
    }
}

static exit_status run_table(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    if (lang == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    const bool asks_for_lr = names_lr_part(given) || option_given(given, "automaton");
    const bool shows_ll = option_given(given, "ll") || !asks_for_lr;
    const bool shows_lr = asks_for_lr || !option_given(given, "ll");
    lr_view view = {.generator = lang->generator};
    if (shows_lr && !open_view(pool, given, &view)) {
        return EXIT_COULD_NOT_RUN;
    }
    if (option_given(given, "json")) {
        json_t *record = json_object();
        if (shows_ll) {
            json_object_set_new(record, "ll", ll_table_to_json(pool, lang->generator));
        }
        if (shows_lr) {
            add_lr_parts(pool, given, &view, record);
        }
        print_json(record);
        return EXIT_ALL_WELL;
    }
    if (shows_ll) {
        print_ll_table(pool, lang->generator);
    }
    if (shows_lr) {
        print_lr_parts(pool, given, &view, !shows_ll);
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"ll", 0, OPTION_FLAG, NULL, "show the LL table", 0, 0},
    {"rules", 0, OPTION_FLAG, NULL, "show the numbered rules of the LR automaton", 0, 0},
    {"items", 0, OPTION_FLAG, NULL, "show its item sets, with lookaheads", 0, 0},
    {"layout", 0, OPTION_TEXT, "NAME", "show its action table: dense, fused, packed, list or all",
     0, 0},
    {"guides", 0, OPTION_FLAG, NULL, "show its guide symbols", 0, 0},
    {"conflicts", 0, OPTION_FLAG, NULL, "explain its conflicts", 0, 0},
    {"automaton", 0, OPTION_TEXT, "NAME", "lr0, slr1, lalr1 (the default) or lr1", 0, 0},
    {"actions", 0, OPTION_FLAG, NULL, "make semantic actions inside a rule empty productions", 0,
     0},
    {0}};

const command command_grammar_table = {
    .name = "grammar table",
    .operands = "LANG",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "show the LL table, LR item sets, action tables and guide symbols",
    .description =
        "Shows the parts that the options name, or else all of them. In an action table, "
        "s4 shifts to state 4, r3 reduces by rule 3, and sr3 shifts and then reduces.",
    .example = "parsemark grammar table json\n"
               "parsemark grammar table json --automaton lr1 --rules --layout packed",
    .setting_groups = SETTINGS_LANGUAGE,
    .options = options,
    .run = run_table,
};
