/* Every rule is interpreted in every situation that can be reached. At first no variable outlasts a
 * match and nothing is known of the text. Where an outcome then depends on a variable, that is kept
 * and the search starts again; where it depends on the text, the rule's matches are split. This is
 * abstraction refinement (Clarke, Grumberg, Jha, Lu and Veith, 2000). */
#include "read/lex/exploration.h"

#include "read/lex/paths.h"
#include "read/lex/verdict.h"
#include "support/limits.h"

#include <ctype.h>
#include <strings.h>

enum {
    MOST_LISTED_TEXTS = 600,
    STEPS_PER_RUN = 150
};

#define NO_MODE UINT32_MAX

typedef struct explorer {
    pm_pool *pool;
    pm_lex_interpreter *interpreter;
    const pm_lex_file *file;
    pm_lex_situations situations;
    pm_lex_graph *graph;
    pm_index_list mode_of;        /* by situation, or NO_MODE */
    pm_index_list situation_of;   /* by mode */
    pm_index_list rule_of;        /* by mode: the rule that led there first */
    pm_index_list named;          /* origins on which the code in front of the rules depends */
    const char *first_assumption; /* about that code */
    pm_mode_id mode;              /* in hand */
    pm_pool *scratch;             /* for the rule in hand */
} explorer;

static pm_mode_id mode_for(explorer *self, uint32_t situation, uint32_t rule) {
    while (self->mode_of.count <= situation) {
        PM_PUSH(self->pool, &self->mode_of, NO_MODE);
    }
    if (self->mode_of.items[situation] == NO_MODE) {
        const pm_lex_state *state = self->situations.states.items[situation];
        self->mode_of.items[situation] = self->graph->modes.count;
        PM_PUSH(self->pool, &self->situation_of, situation);
        PM_PUSH(self->pool, &self->rule_of, rule);
        PM_PUSH(self->pool, &self->graph->modes,
                (pm_lex_mode){(pm_condition_id)pm_lex_bound(state, PM_LEX_CONDITION)->number,
                              .is_of_input = state->wait == PM_LEX_AWAITS_BYTE});
    }
    return self->mode_of.items[situation];
}

static pm_lex_mode *mode_in_hand(const explorer *self) {
    return &self->graph->modes.items[self->mode];
}

/* Returns whether one of them will be kept in the next round. */
static bool want_variables(const explorer *self, const pm_lex_verdict *verdict) {
    const pm_index_list origins = verdict->origins;
    bool will_help = false;
    for (uint32_t i = 0; i < origins.count; i++) {
        pm_lex_usage_of(self->interpreter, origins.items[i])->is_wanted = true;
        pm_lex_usage_of(self->interpreter, origins.items[i])->steers |= !verdict->only_others_fail;
        will_help |= pm_lex_can_refine(self->interpreter, origins.items[i]);
    }
    return will_help;
}

static pm_lex_verdict judge(explorer *self, pm_lex_matches matches) {
    const pm_lex_mode *mode = mode_in_hand(self);
    const uint32_t situation = self->situation_of.items[self->mode];
    const bool is_nested = mode->is_of_input || self->file->is_exclusive.items[mode->condition];
    self->interpreter->steps += STEPS_PER_RUN;
    return pm_lex_judge(self->scratch, &self->situations, self->situations.states.items[situation],
                        matches, is_nested ? self->situation_of.items[PM_INITIAL_MODE] : situation,
                        self->named);
}

static void add_step(explorer *self, pm_lex_matches matches, pm_lex_verdict verdict) {
    const char **assumption = &self->interpreter->scanner->assumptions[matches.rule];
    want_variables(self, &verdict);
    if (verdict.assumption != NULL && *assumption == NULL) {
        *assumption = pm_format(self->pool, "%s", verdict.assumption);
    }
    pm_mode_id *targets[PM_LEX_MOST_SAVED + 2];
    for (uint32_t i = pm_lex_targets_of(&verdict.outcome, targets); i-- > 0;) {
        *targets[i] = mode_for(self, *targets[i], matches.rule);
    }
    PM_PUSH(self->pool, &mode_in_hand(self)->steps,
            (pm_lex_step){pm_lex_graph_intern(self->graph, matches), verdict.outcome});
}

static void try_text(explorer *self, pm_lex_matches matches, pm_lex_text_kind kind,
                     pm_bytes bytes) {
    matches.text = (pm_lex_text){kind, bytes};
    add_step(self, matches, judge(self, matches));
}

static void try_each_byte(explorer *self, pm_lex_matches matches, pm_lex_text_kind kind,
                          pm_char_set set) {
    for (uint32_t byte = 0; byte <= UINT8_MAX; byte++) {
        if (pm_char_set_has(set, byte)) {
            try_text(self, matches, kind, (pm_bytes){(const char[]){(char)byte, '\0'}, 1});
        }
    }
}

static pm_bytes in_one_case(pm_pool *pool, pm_bytes text, int (*convert)(int)) {
    char *data = pm_copy_string(pool, text.data, text.length);
    for (uint32_t i = 0; i < text.length; i++) {
        data[i] = (char)(data[i] > 0 ? convert(data[i]) : data[i]);
    }
    return (pm_bytes){data, text.length};
}

/* Gives a text with which the action compares its own a step of its own. */
static void try_compared(explorer *self, pm_lex_matches matches, pm_lex_text text,
                         pm_interner *tried) {
    const pm_regex *regex = self->file->rules.items[matches.rule].pattern.regex;
    const uint32_t known = tried->keys.count;
    const pm_bytes bytes =
        text.kind == PM_LEX_EXACTLY ? text.bytes : in_one_case(self->scratch, text.bytes, tolower);
    const char *key = pm_format(self->scratch, "%d%s", (int)text.kind, bytes.data);
    self->interpreter->steps += regex->size;
    if (bytes.length == 0 || pm_interner_add(tried, key, strlen(key)) < known) {
        return;
    }
    if (pm_regex_matches(regex, bytes,
                         text.kind == PM_LEX_EXACTLY ? PM_AS_WRITTEN : PM_IN_EVERY_CASE)) {
        matches.text = (pm_lex_text){text.kind, bytes};
        const pm_lex_verdict verdict = judge(self, matches);
        add_step(self, matches, verdict);
        for (uint32_t i = 0; i < verdict.compared.count; i++) {
            const pm_lex_text finer = verdict.compared.items[i];
            if (finer.kind == PM_LEX_EXACTLY && strcasecmp(finer.bytes.data, bytes.data) == 0) {
                try_compared(self, matches, finer, tried);
            }
        }
    } else if (text.kind == PM_LEX_IN_ANY_CASE && pm_regex_matches(regex, bytes, PM_IN_SOME_CASE)) {
        const pm_char_set alphabet = pm_regex_alphabet(self->scratch, regex);
        const char **assumption = &self->interpreter->scanner->assumptions[matches.rule];
        try_compared(self, matches, (pm_lex_text){PM_LEX_EXACTLY, bytes}, tried);
        try_compared(self, matches,
                     (pm_lex_text){PM_LEX_EXACTLY, in_one_case(self->scratch, bytes, toupper)},
                     tried);
        if (*assumption == NULL &&
            pm_char_sets_overlap(alphabet, pm_char_set_range(self->scratch, 'a', 'z')) &&
            pm_char_sets_overlap(alphabet, pm_char_set_range(self->scratch, 'A', 'Z'))) {
            *assumption =
                "a word that it looks up is taken to be all in small letters or all in capitals";
        }
    }
}

static void split_matches(explorer *self, pm_lex_matches matches, const pm_lex_verdict *verdict,
                          pm_char_set singles) {
    const pm_rule_pattern *pattern = &self->file->rules.items[matches.rule].pattern;
    pm_bytes_list texts = {0};
    if (matches.text.kind == PM_LEX_ONE_OF) {
        try_each_byte(self, matches, PM_LEX_EXACTLY, singles);
        return;
    }
    if (pm_regex_list_texts(self->scratch, pattern->regex, MOST_LISTED_TEXTS, &texts)) {
        for (uint32_t i = 0; i < texts.count; i++) {
            if (texts.items[i].length > 0 || pattern->context != NULL) {
                try_text(self, matches, PM_LEX_EXACTLY, texts.items[i]);
            }
        }
        return;
    }
    pm_interner tried = {.pool = self->scratch};
    for (uint32_t i = 0; i < verdict->compared.count; i++) {
        try_compared(self, matches, verdict->compared.items[i], &tried);
    }
    const bool has_ends = pattern->context == NULL || !pattern->regex->matches_empty;
    if (has_ends && pm_lex_is_listed(verdict->origins, PM_LEX_FIRST_BYTE)) {
        try_each_byte(self, matches, PM_LEX_STARTS_WITH,
                      pm_regex_first(self->scratch, pattern->regex));
    } else if (has_ends && pm_lex_is_listed(verdict->origins, PM_LEX_LAST_BYTE)) {
        try_each_byte(self, matches, PM_LEX_ENDS_WITH,
                      pm_regex_last(self->scratch, pattern->regex));
    } else {
        add_step(self, matches, *verdict);
    }
}

/* Steps from `first` on that all do the same become one again. */
static void rejoin(const explorer *self, pm_lex_matches matches, uint32_t first) {
    pm_lex_mode *mode = mode_in_hand(self);
    for (uint32_t i = first + 1; i < mode->steps.count; i++) {
        if (memcmp(&mode->steps.items[i].outcome, &mode->steps.items[first].outcome,
                   sizeof(pm_lex_outcome)) != 0) {
            return;
        }
    }
    if (mode->steps.count > first) {
        mode->steps.items[first].matches = pm_lex_graph_intern(self->graph, matches);
        mode->steps.count = first + 1;
    }
}

static pm_bytes members_of(pm_pool *pool, pm_char_set set) {
    pm_text members = pm_text_new(pool);
    for (uint32_t i = 0; i < set.count; i++) {
        for (uint32_t byte = set.ranges[i].first; byte <= set.ranges[i].last; byte++) {
            pm_text_add_char(&members, (char)byte);
        }
    }
    return (pm_bytes){members.data, (uint32_t)members.length};
}

/* `taken` are the bytes that earlier rules match on their own, wherever they stand. */
static void explore_rule(explorer *self, uint32_t index, pm_char_set *taken) {
    const pm_rule_pattern *pattern = &self->file->rules.items[index].pattern;
    const pm_char_set singles = pm_char_set_difference(
        self->scratch, pm_regex_single_characters(self->scratch, pattern->regex), *taken);
    pm_lex_matches matches = {index, .text = {PM_LEX_ANY_TEXT, {"", 0}}};
    if (pm_regex_is_single(pattern->regex) && pattern->context == NULL) {
        matches.text = (pm_lex_text){PM_LEX_ONE_OF, members_of(self->scratch, singles)};
        if (singles.count == 0) {
            return;
        }
    }
    const uint32_t first = mode_in_hand(self)->steps.count;
    const pm_lex_verdict verdict = judge(self, matches);
    bool depends_on_text = verdict.compared.count > 0;
    for (pm_code_variable_id origin = PM_LEX_TEXT; origin <= PM_LEX_LAST_BYTE; origin++) {
        depends_on_text |= pm_lex_is_listed(verdict.origins, origin);
    }
    if (!want_variables(self, &verdict) && depends_on_text) {
        split_matches(self, matches, &verdict, singles);
        rejoin(self, matches, first);
    } else {
        add_step(self, matches, verdict);
    }
    bool takes_all = pattern->context == NULL && !pattern->at_line_start;
    for (uint32_t i = first; i < mode_in_hand(self)->steps.count; i++) {
        takes_all &= !mode_in_hand(self)->steps.items[i].outcome.effect.rejects;
    }
    if (takes_all) {
        *taken = pm_char_set_union(self->scratch, *taken, singles);
    }
    self->interpreter->steps += pattern->regex->size / 4;
}

static bool is_over(const explorer *self, uint64_t last_step) {
    return self->interpreter->is_outdated || self->interpreter->steps > last_step ||
           self->graph->modes.count > PM_MAX_LEX_SITUATIONS;
}

static void explore_mode(explorer *self, uint64_t last_step) {
    const pm_lex_text end = {PM_LEX_AT_END, {"", 0}};
    const pm_condition_id condition = mode_in_hand(self)->condition;
    if (mode_in_hand(self)->is_of_input) {
        const pm_lex_matches read = {self->rule_of.items[self->mode], true, end};
        try_each_byte(self, read, PM_LEX_EXACTLY, pm_char_set_range(self->scratch, 0, UINT8_MAX));
        add_step(self, read, judge(self, read));
        return;
    }
    pm_char_set taken = {0};
    bool has_end_rule = false;
    for (uint32_t i = 0; i < self->file->rules.count && !is_over(self, last_step); i++) {
        const pm_lex_rule *rule = &self->file->rules.items[i];
        if (pm_lex_rule_is_active(self->file, rule, condition) && rule->pattern.regex != NULL) {
            explore_rule(self, i, &taken);
        } else if (pm_lex_rule_is_active(self->file, rule, condition) && !has_end_rule) {
            has_end_rule = true;
            try_text(self, (pm_lex_matches){.rule = i}, end.kind, end.bytes);
        }
    }
}

/* If tokens come before any input, a mode of its own yields them and takes nothing. */
static void start(explorer *self) {
    pm_lex_interpreter *interpreter = self->interpreter;
    pm_lex_state state = pm_lex_first_state(interpreter);
    for (pm_code_variable_id id = 0; id < interpreter->program->variables.count; id++) {
        const pm_code_variable *variable = &interpreter->program->variables.items[id];
        if (id == PM_LEX_CONDITION ||
            (pm_lex_is_kept(interpreter, id) && variable->storage != PM_CODE_LOCAL)) {
            pm_lex_bind(&state, id, variable->initial);
        }
    }
    const uint32_t before = pm_lex_situation_of(&self->situations, &state);
    pm_lex_matches matches = {self->file->rules.count - 2, true, {PM_LEX_ANY_TEXT, {"", 0}}};
    pm_lex_verdict verdict =
        pm_lex_judge(self->pool, &self->situations, &state, matches, PM_LEX_CURRENT, self->named);
    want_variables(self, &verdict);
    self->named = verdict.origins;
    self->first_assumption = verdict.assumption;
    verdict.assumption = NULL;
    if (memcmp(&verdict.outcome, &(pm_lex_outcome){.next = verdict.outcome.next},
               sizeof verdict.outcome) == 0) {
        mode_for(self, verdict.outcome.next, matches.rule);
        return;
    }
    mode_for(self, before, matches.rule);
    verdict.outcome.effect.keep =
        verdict.outcome.next != PM_LEX_CURRENT ? PM_KEEP_FIRST : PM_KEEP_ALL;
    matches.text = (pm_lex_text){
        PM_LEX_ONE_OF, members_of(self->pool, pm_char_set_range(self->pool, 0, UINT8_MAX))};
    add_step(self, matches, verdict);
    matches.text = (pm_lex_text){PM_LEX_AT_END, {"", 0}};
    add_step(self, matches, verdict);
    self->mode++;
}

/* False if there is nothing left to give up. */
static bool keep_less(explorer *self) {
    pm_lex_interpreter *interpreter = self->interpreter;
    const pm_code_variable_id variable = pm_lex_least_useful_variable(&self->situations);
    bool has_stack = false;
    for (uint32_t i = 0; i < self->situations.states.count; i++) {
        has_stack |= self->situations.states.items[i]->saved_count > 1;
    }
    if (has_stack && !interpreter->uses_mode_stack) {
        interpreter->uses_mode_stack = true;
    } else if (variable != PM_CODE_ELSEWHERE) {
        pm_lex_usage_of(interpreter, variable)->tracking = PM_LEX_ABANDONED;
    } else {
        return false;
    }
    return true;
}

/* True if that changed anything. Once the steps are spent, no variable is kept any more. */
static bool keep_wanted_variables(pm_lex_interpreter *interpreter) {
    const bool is_spent = interpreter->steps > PM_MAX_LEX_ANALYSIS_STEPS;
    bool has_changed = false;
    for (pm_code_variable_id id = PM_LEX_CONDITION + 1; id < interpreter->program->variables.count;
         id++) {
        pm_lex_usage *usage = pm_lex_usage_of(interpreter, id);
        if ((usage->is_wanted && pm_lex_can_refine(interpreter, id)) ||
            (is_spent && pm_lex_is_kept(interpreter, id))) {
            usage->is_exact = usage->tracking == PM_LEX_TRACKED;
            usage->is_wanted = false;
            usage->tracking = is_spent ? PM_LEX_ABANDONED : PM_LEX_TRACKED;
            has_changed = true;
        }
    }
    return has_changed;
}

static void list_general_assumptions(const explorer *self) {
    const pm_lex_scanner *scanner = self->interpreter->scanner;
    if (self->first_assumption != NULL) {
        pm_lex_approximate_name(
            scanner, "yylex",
            pm_format(self->pool, "before each token, %s", self->first_assumption));
    }
    if (self->situations.stacked.keys.count > 1) {
        pm_lex_approximate_name(
            scanner, "yy_pop_state",
            "it is taken to restore the scanner's variables along with the start condition");
    }
}

pm_lex_graph *pm_lex_explore(pm_lex_interpreter *interpreter) {
    pm_lex_scanner *scanner = interpreter->scanner;
    const char *const *given = scanner->assumptions;
    pm_lex_usage_of(interpreter, PM_LEX_CONDITION)->tracking =
        PM_LEX_ABANDONED; /* it has its own way */
    while (interpreter->steps < (uint64_t)PM_MAX_LEX_ANALYSIS_STEPS * 2) {
        pm_pool *pool = pm_pool_child(scanner->pool);
        explorer self = {pool,
                         interpreter,
                         scanner->file,
                         {pool, interpreter, .keys = {.pool = pool}, .bindings = {.pool = pool},
                          .liveness_keys = {.pool = pool}, .stacked = {.pool = pool}},
                         .graph = PM_NEW(pool, pm_lex_graph)};
        *self.graph = (pm_lex_graph){pool, .keys = {.pool = pool}};
        scanner->assumptions = pm_pool_copy(pool, given, scanner->file->rules.count, sizeof *given);
        interpreter->is_outdated = false;
        const uint64_t last_step = interpreter->steps + PM_MAX_LEX_ANALYSIS_STEPS / 4;
        for (start(&self); self.mode < self.graph->modes.count && !is_over(&self, last_step);
             self.mode++) {
            self.scratch = pm_pool_child(pool);
            explore_mode(&self, last_step);
            pm_pool_delete(self.scratch);
        }
        const bool is_too_large = !interpreter->is_outdated && is_over(&self, last_step);
        if (is_too_large && !keep_less(&self)) {
            break;
        }
        if (!is_too_large && !keep_wanted_variables(interpreter) && !interpreter->is_outdated) {
            list_general_assumptions(&self);
            return self.graph;
        }
        pm_pool_delete(pool);
    }
    return NULL;
}
