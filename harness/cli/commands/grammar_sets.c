#include "harness/cli/commands.h"
#include "harness/session/language.h"
#include "harness/system/output.h"
#include "ll/descent_plan.h"
#include "ll/prefix.h"
#include "ll/sync_points.h"

enum {
    LINE_WIDTH = 100,
    LABEL_WIDTH = 15,
    SHOWN_STRINGS = 200 /* of one set, as text */
};

typedef struct production_sets {
    pm_symbol_id production;
    pm_token_string_list first;
    pm_token_string_list follow;
    bool is_whole; /* false where the limit on steps cut the sets short */
} production_sets;

typedef struct sets_view {
    pm_pool *pool;
    pm_ll_work *work;
    pm_ll_work *descent; /* from which rd-sync is generated */
    uint32_t k;
    const char **terminals; /* as the grammar writes them */
    PM_VECTOR(production_sets) productions;
    bool is_whole;
} sets_view;

static pm_token_string_list as_strings(pm_pool *pool, pm_bitset tokens) {
    pm_token_string_list strings = {0};
    PM_FOR_EACH_BIT(token, tokens) {
        PM_PUSH(pool, &strings, (pm_token_string){{token}, 1});
    }
    return strings;
}

static production_sets find_sets(const sets_view *self, pm_prefix_search *search,
                                 pm_symbol_id production) {
    const pm_expr *body = pm_ll_body(self->work, production);
    const pm_analysis *analysis = self->work->analysis;
    production_sets sets = {.production = production, .is_whole = true};
    if (self->k == 1) {
        sets.first = as_strings(self->pool, analysis->first[body->id]);
        sets.follow = as_strings(self->pool, analysis->follow[body->id]);
        return sets;
    }
    sets.is_whole = !pm_prefix_search_is_spent(search) &&
                    pm_prefix_list(search, pm_prefix_from(search, self->pool, body, body), self->k,
                                   &sets.first) &&
                    pm_prefix_list(search, pm_prefix_after(search, self->pool, body, NULL), self->k,
                                   &sets.follow);
    return sets;
}

static sets_view view_of(pm_pool *pool, pm_generator *generator, uint32_t k) {
    const pm_grammar *grammar = generator->grammar;
    sets_view self = {.pool = pool, .work = pm_ll_work_of(generator), .k = k, .is_whole = true};
    self.descent = pm_descent_plan_of(generator)->work;
    self.descent = self.descent != NULL ? self.descent : self.work;
    self.terminals = PM_NEW_ARRAY(pool, const char *, grammar->terminal_count);
    for (pm_symbol_id token = 0; token < grammar->terminal_count; token++) {
        self.terminals[token] = pm_ll_spell(self.work, &token, 1);
    }
    pm_prefix_search search = pm_prefix_search_new(self.work, pool);
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        const production_sets sets = find_sets(&self, &search, id);
        self.is_whole &= sets.is_whole;
        PM_PUSH(pool, &self.productions, sets);
    }
    return self;
}

static bool is_deletable(const sets_view *self, pm_symbol_id production) {
    return self->work->analysis->deletable[pm_ll_body(self->work, production)->id];
}

static const char *point_kind(const pm_sync_point *point) {
    static const char *const names[] = {
        [PM_SYNC_MARK] = "sync",      [PM_SYNC_OPTION] = "option",
        [PM_SYNC_LOOP] = "iteration", [PM_SYNC_SEPARATOR] = "separator",
        [PM_SYNC_WEAK] = "weak",      [PM_SYNC_RESTART] = "restart"};
    return names[point->kind];
}

static pm_position position_of(pm_locator *locator, const pm_sync_point *point) {
    return pm_locator_find(locator, point->expr->place.offset);
}

/* ---- Text ---- */

static void print_strings(const sets_view *self, const char *label, pm_token_string_list strings) {
    size_t column = (size_t)printf("  %-*s", LABEL_WIDTH - 3, label);
    for (uint32_t i = 0; i < PM_MIN(strings.count, self->k > 1 ? SHOWN_STRINGS : UINT32_MAX); i++) {
        const pm_token_string *string = &strings.items[i];
        const char *text = string->length == 0
                               ? "(empty)"
                               : pm_ll_spell(self->work, string->tokens, string->length);
        const char *gap = i > 0 && self->k > 1 ? " |" : "";
        column += (size_t)printf("%s", gap);
        if (i > 0 && column + strlen(text) + 3 > LINE_WIDTH) {
            column = (size_t)printf("\n%*s", LABEL_WIDTH - 1, "") - 1;
        }
        column += (size_t)printf(" %s", text);
    }
    if (self->k > 1 && strings.count > SHOWN_STRINGS) {
        printf("\n%*sand %u more, which --json lists", LABEL_WIDTH, "",
               strings.count - SHOWN_STRINGS);
    }
    puts(strings.count == 0 ? " (none)" : "");
}

static void print_production(const sets_view *self, const production_sets *sets) {
    const char *suffix = self->k > 1 ? pm_format(self->pool, "_%u", self->k) : "";
    printf("%s%s\n", pm_ll_name(self->work, sets->production),
           is_deletable(self, sets->production) ? " (deletable)" : "");
    if (sets->is_whole) {
        print_strings(self, pm_format(self->pool, "First%s:", suffix), sets->first);
        print_strings(self, pm_format(self->pool, "Follow%s:", suffix), sets->follow);
    } else {
        puts("  beyond the limit");
    }
}

static void print_sync_points(sets_view self) {
    const pm_sync_plan *plan = pm_ll_sync_plan(self.descent);
    pm_locator locator = {.source = self.work->grammar->source};
    self.k = 1;
    printf("\nSynchronisation points of rd-sync%s:%s\n",
           plan->has_marks ? "" : ", chosen since the grammar marks no SYNC",
           plan->points.count == 0 ? " none" : "");
    for (uint32_t i = 0; i < plan->points.count; i++) {
        const pm_sync_point *point = plan->points.items[i];
        const pm_position position = position_of(&locator, point);
        printf("%u:%u %s: %s\n", position.line, position.column,
               pm_ll_name(self.work, pm_ll_owner(self.descent, point->expr->production)),
               pm_sync_point_describe(self.descent, point));
        print_strings(&self, "anchors:", as_strings(self.pool, point->anchors));
        if (!pm_ll_is_empty(point->terminators)) {
            print_strings(&self, "terminators:", as_strings(self.pool, point->terminators));
        }
    }
}

/* ---- JSON ---- */

static json_t *tokens_to_json(const sets_view *self, const pm_symbol_id *tokens, uint32_t count) {
    json_t *texts = json_array();
    for (uint32_t i = 0; i < count; i++) {
        json_array_append_new(texts, json_of_text(self->terminals[tokens[i]]));
    }
    return texts;
}

static json_t *set_to_json(const sets_view *self, pm_bitset tokens) {
    json_t *texts = json_array();
    PM_FOR_EACH_BIT(token, tokens) {
        json_array_append_new(texts, json_of_text(self->terminals[token]));
    }
    return texts;
}

static json_t *strings_to_json(const sets_view *self, pm_token_string_list strings, bool is_whole) {
    json_t *all = is_whole ? json_array() : json_null();
    for (uint32_t i = 0; is_whole && i < strings.count; i++) {
        json_array_append_new(
            all, tokens_to_json(self, strings.items[i].tokens, strings.items[i].length));
    }
    return all;
}

static json_t *production_to_json(const sets_view *self, const production_sets *sets) {
    const pm_analysis *analysis = self->work->analysis;
    const pm_expr_id body = pm_ll_body(self->work, sets->production)->id;
    json_t *record = json_pack("{s:o, s:b, s:o, s:o}", "name",
                               json_of_text(pm_ll_name(self->work, sets->production)), "deletable",
                               is_deletable(self, sets->production), "first",
                               set_to_json(self, analysis->first[body]), "follow",
                               set_to_json(self, analysis->follow[body]));
    if (self->k > 1) {
        json_object_set_new(record, "first_k", strings_to_json(self, sets->first, sets->is_whole));
        json_object_set_new(record, "follow_k",
                            strings_to_json(self, sets->follow, sets->is_whole));
    }
    return record;
}

static json_t *sets_to_json(const sets_view *self) {
    json_t *productions = json_array();
    for (uint32_t i = 0; i < self->productions.count; i++) {
        json_array_append_new(productions, production_to_json(self, &self->productions.items[i]));
    }
    const pm_sync_plan *plan = pm_ll_sync_plan(self->descent);
    pm_locator locator = {.source = self->work->grammar->source};
    json_t *points = json_array();
    for (uint32_t i = 0; i < plan->points.count; i++) {
        const pm_sync_point *point = plan->points.items[i];
        const pm_position position = position_of(&locator, point);
        json_array_append_new(
            points, json_pack("{s:o, s:I, s:I, s:s, s:b, s:o, s:o}", "production",
                              json_of_text(pm_ll_name(
                                  self->work, pm_ll_owner(self->descent, point->expr->production))),
                              "line", (json_int_t)position.line, "column",
                              (json_int_t)position.column, "kind", point_kind(point), "chosen",
                              point->is_chosen, "anchors", set_to_json(self, point->anchors),
                              "terminators", set_to_json(self, point->terminators)));
    }
    return json_pack("{s:I, s:o, s:o}", "k", (json_int_t)self->k, "productions", productions,
                     "sync_points", points);
}

static exit_status run_sets(pm_pool *pool, const arguments *given) {
    language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    if (lang == NULL) {
        return EXIT_COULD_NOT_RUN;
    }
    const sets_view self = view_of(pool, lang->generator, (uint32_t)option_integer(given, "k", 1));
    if (option_given(given, "json")) {
        print_json(sets_to_json(&self));
    } else {
        for (uint32_t i = 0; i < self.productions.count; i++) {
            print_production(&self, &self.productions.items[i]);
        }
        print_sync_points(self);
    }
    if (!self.is_whole) {
        say_note("First_%u and Follow_%u stopped at the limit of %d steps; try a smaller --k",
                 self.k, self.k, PM_MAX_LOOKAHEAD_STEPS);
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"k", 'k', OPTION_INTEGER, "N", "show First_N and Follow_N (default 1)", 1, PM_MAX_LOOKAHEAD},
    {0}};

const command command_grammar_sets = {
    .name = "grammar sets",
    .operands = "LANG",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "show deletable symbols, First, Follow and synchronisation points",
    .description = "Shows each production's First and Follow sets, and where rd-sync resumes after "
                   "an error: in front of an anchor, or behind a terminator.",
    .example = "parsemark grammar sets microjava\nparsemark grammar sets json --k 2",
    .setting_groups = SETTINGS_LANGUAGE,
    .options = options,
    .run = run_sets,
};
