/* Derives the vector scanner's plan by probing the DFA from its start state. Spaces, words,
 * numbers, quotes and operators claim their first bytes in turn. The texts whose kind is not the
 * usual one for their first byte, which are keywords and operators, are listed for the perfect
 * hash. */
#include "scanner/vector/plan.h"

#include "grammar/modes.h"

#include <assert.h>

enum {
    CASE_BIT = 0x20,
    MAX_ENTRIES = 300,
    MAX_VISITS_PER_FIRST_BYTE = 1500, /* while listing its keywords */
    MAX_OPERATOR_PREFIXES = 200,
    MAX_OPERATOR_CONTINUATIONS = 40, /* a state with more begins a comment or a literal */
    MIN_QUOTED_BYTES = 48,
    STEPS_TO_A_LOOP = 24 /* after so many of the usual bytes, no keyword is left */
};

typedef struct planner {
    pm_pool *pool;
    const pm_scanner_work *work;
    const pm_dfa *dfa;
    pm_dfa_state_id start;
    pm_vector_plan *plan;
    pm_byte_set unclaimed; /* the visible bytes that are in no class yet */
} planner;

/* The start of a lexeme, and where it has led. */
typedef struct prefix {
    pm_dfa_state_id state;
    uint64_t key;
    uint32_t length;
} prefix;

static prefix extend(const planner *self, prefix from, uint32_t byte) {
    assert(from.length < PM_SCAN_KEY_BYTES);
    return (prefix){pm_dfa_step(self->dfa, from.state, byte),
                    from.key | (uint64_t)byte << 8 * from.length, from.length + 1};
}

static pm_byte_set letters(void) {
    return pm_byte_set_union(pm_byte_set_range('A', 'Z'), pm_byte_set_range('a', 'z'));
}

/* The kind of a lexeme that ends in this state, given that none of `excluded` comes next. */
static pm_token_kind kind_at(const planner *self, pm_dfa_state_id state, pm_byte_set excluded) {
    const pm_scan_action_id action = self->dfa->actions[state];
    if (action < PM_SCAN_FIRST_TOKEN || action >= self->work->first_special ||
        !pm_byte_set_is_within(pm_dfa_live_bytes(self->dfa, state), excluded)) {
        return PM_SCAN_FALLBACK;
    }
    return (pm_token_kind)(action - PM_SCAN_FIRST_TOKEN);
}

static pm_index_list reachable_by(const planner *self, pm_byte_set bytes) {
    const pm_bitset seen = pm_bitset_new(self->pool, self->dfa->state_count);
    pm_index_list states = {0};
    PM_PUSH(self->pool, &states, self->start);
    for (uint32_t i = 0; i < states.count; i++) {
        PM_FOR_EACH_BYTE(byte, bytes) {
            const pm_dfa_state_id target = pm_dfa_step(self->dfa, states.items[i], byte);
            if (!pm_bitset_has(seen, target)) {
                pm_bitset_add(seen, target);
                PM_PUSH(self->pool, &states, target);
            }
        }
    }
    return states;
}

static pm_dfa_state_id usual_end(const planner *self, pm_dfa_state_id state, pm_byte_set bytes) {
    for (uint32_t step = 0; step < STEPS_TO_A_LOOP; step++) {
        const pm_dfa_state_id next = pm_dfa_usual_target(self->dfa, state, bytes);
        if (next == state) {
            break;
        }
        state = next;
    }
    return state;
}

/* ---- Spaces ---- */

/* Whether whatever can be matched from this state on is skipped, and consists of spaces. */
static bool skips_only(const planner *self, pm_dfa_state_id state, pm_byte_set spaces) {
    const pm_byte_set live = pm_dfa_live_bytes(self->dfa, state);
    bool skips = self->dfa->actions[state] == PM_SCAN_SKIP && pm_byte_set_is_within(live, spaces);
    PM_FOR_EACH_BYTE(byte, live) {
        const pm_dfa_state_id next = pm_dfa_step(self->dfa, state, byte);
        skips = skips && self->dfa->actions[next] == PM_SCAN_SKIP &&
                (next == state || pm_byte_set_count(pm_dfa_live_bytes(self->dfa, next)) == 0);
    }
    return skips;
}

/* A kernel that stops at each LF lets a match start there. That must come to the same as going on
 * from this state. */
static bool may_stop_before_line_end(const planner *self, pm_dfa_state_id state) {
    const pm_dfa_state_id next = pm_dfa_step(self->dfa, state, '\n');
    return !self->plan->starts.stops_at_lines || next == PM_DFA_DEAD ||
           next == pm_dfa_step(self->dfa, self->start, '\n');
}

static pm_byte_set find_spaces(const planner *self) {
    pm_byte_set spaces = pm_byte_set_range(1, PM_ASCII_COUNT - 1);
    for (;;) {
        pm_byte_set kept = {0};
        PM_FOR_EACH_BYTE(byte, spaces) {
            const pm_dfa_state_id state = pm_dfa_step(self->dfa, self->start, byte);
            if (skips_only(self, state, spaces) && may_stop_before_line_end(self, state)) {
                pm_byte_set_add(&kept, byte);
            }
        }
        if (pm_byte_set_is_within(spaces, kept)) {
            return spaces;
        }
        spaces = kept;
    }
}

/* ---- Words and numbers ---- */

/* The bytes of the widest loop that letters lead to, which is the identifier's. */
static pm_run_class find_words(const planner *self) {
    const pm_byte_set first_bytes = pm_byte_set_intersection(letters(), self->unclaimed);
    pm_run_class words = {.bytes = first_bytes};
    uint32_t widest = 0;
    PM_FOR_EACH_BYTE(byte, first_bytes) {
        const pm_dfa_state_id state = usual_end(self, pm_dfa_step(self->dfa, self->start, byte),
                                                pm_byte_set_range(byte, byte));
        const pm_byte_set loop = pm_byte_set_intersection(
            pm_dfa_bytes_between(self->dfa, state, state), self->unclaimed);
        if (self->dfa->actions[state] >= PM_SCAN_FIRST_TOKEN && pm_byte_set_count(loop) > widest) {
            widest = pm_byte_set_count(loop);
            words = (pm_run_class){
                loop, pm_byte_set_difference(pm_dfa_live_bytes(self->dfa, state), loop)};
        }
    }
    return words;
}

static void find_numbers(const planner *self) {
    pm_vector_plan *plan = self->plan;
    pm_run_class *numbers = &plan->numbers;
    numbers->bytes = pm_byte_set_intersection(pm_byte_set_range('0', '9'), self->unclaimed);
    const pm_index_list states = reachable_by(self, numbers->bytes);
    for (uint32_t i = 1; i < states.count; i++) {
        const pm_byte_set live = pm_dfa_live_bytes(self->dfa, states.items[i]);
        numbers->continuations =
            pm_byte_set_union(numbers->continuations, pm_byte_set_difference(live, numbers->bytes));
        const uint32_t safe =
            pm_scanner_safe_digits(self->work, self->dfa->actions[states.items[i]]);
        if (safe > 0 && (plan->fallback_digits == 0 || safe < plan->fallback_digits)) {
            plan->fallback_digits = PM_MIN(safe + 1, PM_SCAN_BLOCK_BYTES);
        }
    }
}

/* Whether clearing the case bit of a word's bytes never makes two that differ look alike. */
static bool words_ignore_case(const planner *self) {
    const pm_byte_set bytes = self->plan->words.bytes;
    PM_FOR_EACH_BYTE(byte, pm_byte_set_union(bytes, letters())) {
        if (pm_byte_set_has(letters(), byte) != pm_byte_set_has(bytes, byte ^ CASE_BIT)) {
            return false;
        }
    }
    const pm_index_list states = reachable_by(self, bytes);
    for (uint32_t i = 0; i < states.count; i++) {
        for (uint32_t capital = 'A'; capital <= 'Z'; capital++) {
            if (pm_dfa_step(self->dfa, states.items[i], capital) !=
                pm_dfa_step(self->dfa, states.items[i], capital | CASE_BIT)) {
                return false;
            }
        }
    }
    return true;
}

/* Lists the runs with one first byte whose kind is not the usual one: its keywords. */
typedef struct keyword_search {
    const planner *planner;
    const pm_run_class *run;
    pm_byte_set tried; /* of the run's bytes, those that keys can tell apart */
    uint64_t case_mask;
    pm_token_kind usual;
    pm_dfa_state_id loop; /* a state in which all further runs are of the usual kind, or none */
    uint32_t visits;
} keyword_search;

#define NO_STATE UINT32_MAX

static pm_token_kind kind_of_run(const keyword_search *self, pm_dfa_state_id state) {
    const pm_scanner_work *work = self->planner->work;
    const pm_scan_action_id action = work->dfa.actions[state];
    if (self->run == &self->planner->plan->numbers && pm_scanner_safe_digits(work, action) > 0) {
        return (pm_token_kind)pm_scanner_terminal(work, action);
    }
    return kind_at(self->planner, state,
                   pm_byte_set_union(self->run->bytes, self->run->continuations));
}

static void add_entry(const planner *self, uint64_t key, pm_token_kind kind) {
    PM_PUSH(self->pool, &self->plan->entries, (pm_lexeme_entry){key, kind});
}

/* False if there are too many. */
static bool list_keywords(keyword_search *self, prefix from) {
    if (from.state == self->loop) {
        return true;
    }
    const planner *owner = self->planner;
    if (++self->visits > MAX_VISITS_PER_FIRST_BYTE || owner->plan->entries.count >= MAX_ENTRIES) {
        return false;
    }
    const pm_token_kind kind = kind_of_run(self, from.state);
    if (kind != self->usual) {
        add_entry(owner, from.key & self->case_mask, kind);
    }
    const pm_byte_set irregular = pm_byte_set_difference(
        self->tried, pm_dfa_bytes_between(owner->dfa, from.state, self->loop));
    if (from.length == PM_SCAN_KEY_BYTES) {
        if (pm_byte_set_count(irregular) > 0 && self->usual != PM_SCAN_FALLBACK) {
            add_entry(owner, from.key & self->case_mask & PM_SCAN_LONG_KEY_MASK, PM_SCAN_FALLBACK);
        }
        return true;
    }
    PM_FOR_EACH_BYTE(byte, irregular) {
        if (!list_keywords(self, extend(owner, from, byte))) {
            return false;
        }
    }
    return true;
}

/* Returns the usual kind of the runs that start with this byte. */
static pm_token_kind plan_runs_from(const planner *self, const pm_run_class *run, uint32_t byte) {
    pm_vector_plan *plan = self->plan;
    keyword_search search = {
        .planner = self, .run = run, .tried = run->bytes, .case_mask = UINT64_MAX};
    if (plan->ignores_case && pm_byte_set_has(letters(), byte)) {
        search.tried = pm_byte_set_difference(run->bytes, pm_byte_set_range('a', 'z'));
        search.case_mask = PM_SCAN_CAPITALS_MASK;
    }
    const prefix first = extend(self, (prefix){.state = self->start}, byte);
    const pm_dfa_state_id end = usual_end(self, first.state, run->bytes);
    const bool loops = pm_byte_set_is_within(run->bytes, pm_dfa_bytes_between(self->dfa, end, end));
    search.loop = loops ? end : NO_STATE;
    search.usual = kind_of_run(&search, end);
    const uint32_t earlier_entries = plan->entries.count;
    if (list_keywords(&search, first)) {
        return search.usual;
    }
    plan->entries.count = earlier_entries;
    add_entry(self, first.key & search.case_mask, kind_of_run(&search, first.state));
    return PM_SCAN_FALLBACK;
}

static void plan_runs(const planner *self) {
    pm_vector_plan *plan = self->plan;
    PM_FOR_EACH_BYTE(byte, pm_byte_set_union(plan->words.bytes, plan->numbers.bytes)) {
        const bool is_digit = pm_byte_set_has(plan->numbers.bytes, byte);
        plan->usual_kinds[byte] =
            plan->ignores_case && byte >= 'a' && byte <= 'z'
                ? plan->usual_kinds[byte ^ CASE_BIT]
                : plan_runs_from(self, is_digit ? &plan->numbers : &plan->words, byte);
    }
}

/* ---- Quoted text ---- */

/* Tries the byte as a mark on both sides of a token, as in "text" and 'c'. */
static void try_quote(planner *self, uint32_t mark) {
    const pm_dfa *dfa = self->dfa;
    const pm_byte_set marks = pm_byte_set_range(mark, mark);
    const pm_byte_set ascii =
        pm_byte_set_difference(pm_byte_set_range(1, PM_ASCII_COUNT - 1), marks);
    const pm_dfa_state_id empty = pm_dfa_step(dfa, self->start, mark);
    const pm_dfa_state_id one = pm_dfa_usual_target(dfa, empty, ascii);
    const pm_dfa_state_id more = pm_dfa_usual_target(dfa, one, ascii);
    const pm_token_kind kind_of_one = kind_at(self, pm_dfa_step(dfa, one, mark), marks);
    const pm_token_kind kind_of_more = kind_at(self, pm_dfa_step(dfa, more, mark), marks);
    pm_quote_class quote = {mark,
                            pm_byte_set_intersection(ascii, pm_dfa_bytes_between(dfa, empty, one)),
                            false, false, false};
    const pm_byte_set looping = pm_byte_set_intersection(
        quote.body, pm_byte_set_intersection(pm_dfa_bytes_between(dfa, one, more),
                                             pm_dfa_bytes_between(dfa, more, more)));
    quote.may_hold_more =
        kind_of_more != PM_SCAN_FALLBACK && pm_byte_set_count(looping) >= MIN_QUOTED_BYTES;
    if (quote.may_hold_more) {
        quote.body = looping;
    }
    const pm_token_kind kind = quote.may_hold_more ? kind_of_more : kind_of_one;
    if (kind == PM_SCAN_FALLBACK || pm_byte_set_count(quote.body) < MIN_QUOTED_BYTES) {
        return;
    }
    quote.may_hold_one = kind_of_one == kind;
    quote.may_be_empty = kind_at(self, pm_dfa_step(dfa, empty, mark), marks) == kind;
    self->plan->quotes[self->plan->quote_count++] = quote;
    self->plan->usual_kinds[mark] = kind;
    self->unclaimed = pm_byte_set_difference(self->unclaimed, marks);
}

static void plan_quotes(planner *self) {
    pm_vector_plan *plan = self->plan;
    const pm_byte_set candidates = self->unclaimed;
    PM_FOR_EACH_BYTE(mark, candidates) {
        if (plan->quote_count < PM_SCAN_MAX_QUOTES) {
            try_quote(self, mark);
        }
    }
}

/* Numbers such as 0x1F, if they are of the kind that the others with a 0 in front have. */
static void plan_hex(const planner *self) {
    pm_vector_plan *plan = self->plan;
    const pm_dfa *dfa = self->dfa;
    const pm_byte_set run_bytes = pm_byte_set_union(plan->words.bytes, plan->numbers.bytes);
    const pm_dfa_state_id prefixed = pm_dfa_step(dfa, pm_dfa_step(dfa, self->start, '0'), 'x');
    const pm_dfa_state_id loop = pm_dfa_step(dfa, prefixed, 'a');
    const pm_byte_set digits = pm_byte_set_intersection(
        run_bytes, pm_byte_set_intersection(pm_dfa_bytes_between(dfa, prefixed, loop),
                                            pm_dfa_bytes_between(dfa, loop, loop)));
    const pm_token_kind kind =
        kind_at(self, loop, pm_byte_set_union(run_bytes, plan->numbers.continuations));
    if (kind != PM_SCAN_FALLBACK && kind == plan->usual_kinds['0'] &&
        pm_byte_set_has(plan->words.bytes, 'x') && pm_byte_set_has(plan->numbers.bytes, '0') &&
        pm_byte_set_is_within(plan->numbers.bytes, digits)) {
        plan->hex_prefix = (pm_scan_opener){.bytes = {'0', 'x'}, .length = 2};
        plan->hex_digits = digits;
    }
}

/* ---- Line comments ---- */

/* The opener must win wherever it stands, unless one certain byte follows. */
static void try_comment(const planner *self, prefix opener) {
    const pm_special_action *special =
        pm_scanner_special(self->work, self->dfa->actions[opener.state]);
    const pm_lexical_rule *rule = special != NULL ? special->rule : NULL;
    const pm_byte_set live = pm_dfa_live_bytes(self->dfa, opener.state);
    pm_vector_plan *plan = self->plan;
    if (rule == NULL || rule->delimiters == NULL || rule->delimiters->fill != '\0' ||
        strcmp(rule->delimiters->close, "\n") != 0 || rule->terminal != PM_NO_SYMBOL ||
        rule->error != NULL || rule->maximum != NULL || rule->context != NULL ||
        pm_rule_has_effects(rule) || pm_byte_set_count(live) > 1 ||
        plan->comment_count == PM_SCAN_MAX_COMMENTS) {
        return;
    }
    plan->comments[plan->comment_count++] =
        (pm_scan_opener){{(unsigned char)opener.key, (unsigned char)(opener.key >> 8)},
                         opener.length,
                         pm_byte_set_count(live) > 0,
                         (unsigned char)pm_byte_set_next(live, 0)};
}

static void plan_comments(const planner *self) {
    PM_FOR_EACH_BYTE(first, self->unclaimed) {
        const prefix one = extend(self, (prefix){.state = self->start}, first);
        try_comment(self, one);
        PM_FOR_EACH_BYTE(second, self->unclaimed) {
            try_comment(self, extend(self, one, second));
        }
    }
}

/* ---- Operators ---- */

/* Shortest first. Whatever may follow an operator is joined to it, so a lexeme that is an entry
 * cannot be the start of a longer match. NUL is never joined, since a key cannot tell it from the
 * lexeme's end; an operator that it may follow falls back. */
static void plan_operators(const planner *self) {
    PM_VECTOR(prefix) queue = {0};
    PM_FOR_EACH_BYTE(byte, self->unclaimed) {
        PM_PUSH(self->pool, &queue, extend(self, (prefix){.state = self->start}, byte));
    }
    for (uint32_t i = 0; i < queue.count && i < MAX_OPERATOR_PREFIXES; i++) {
        const prefix at = queue.items[i];
        const pm_byte_set live =
            pm_byte_set_difference(pm_dfa_live_bytes(self->dfa, at.state), pm_byte_set_range(0, 0));
        if (pm_byte_set_count(live) > MAX_OPERATOR_CONTINUATIONS ||
            self->dfa->actions[at.state] >= self->work->first_special) {
            continue;
        }
        pm_byte_set *paired = &self->plan->paired[at.key >> 8 * (at.length - 1)];
        *paired = pm_byte_set_union(*paired, live);
        const pm_token_kind kind = kind_at(self, at.state, live);
        if (kind != PM_SCAN_FALLBACK) {
            add_entry(self, at.key, kind);
        }
        PM_FOR_EACH_BYTE(byte, pm_byte_set_intersection(live, self->unclaimed)) {
            if (at.length < PM_SCAN_KEY_BYTES) {
                PM_PUSH(self->pool, &queue, extend(self, at, byte));
            }
        }
    }
}

pm_byte_set pm_vector_plan_enders(const pm_vector_plan *self, const pm_run_class *run) {
    const pm_byte_set run_bytes = pm_byte_set_union(self->words.bytes, self->numbers.bytes);
    return pm_byte_set_difference(pm_byte_set_range(0, PM_ASCII_COUNT - 1),
                                  pm_byte_set_union(run->continuations, run_bytes));
}

/* Returns the bytes with which no lexeme may begin. */
static pm_byte_set plan_starts(const planner *self, pm_mode_id main_mode) {
    pm_vector_plan *plan = self->plan;
    const pm_byte_set runs = pm_byte_set_union(plan->words.bytes, plan->numbers.bytes);
    plan->starts = pm_vector_choose_starts(self->pool, self->work, main_mode,
                                           pm_byte_set_union(runs, plan->spaces));
    if (!plan->starts.stops_at_lines) {
        return plan->starts.forfeited;
    }
    const pm_byte_set line_end = pm_byte_set_range('\n', '\n');
    plan->spaces = pm_byte_set_difference(find_spaces(self), line_end);
    return pm_byte_set_union(plan->starts.forfeited, line_end);
}

pm_vector_plan *pm_vector_plan_new(pm_pool *pool, const pm_scanner_work *work) {
    pm_vector_plan *plan = PM_NEW(pool, pm_vector_plan);
    const pm_mode_id main_mode = pm_vector_main_mode(pool, work);
    planner self = {.pool = pool,
                    .work = work,
                    .dfa = &work->dfa,
                    .start = pm_scanner_start(work, main_mode, PM_SCAN_WITHIN_LINE),
                    .plan = plan};
    plan->spaces = find_spaces(&self);
    self.unclaimed = pm_byte_set_difference(pm_byte_set_range('!', '~'), plan->spaces);
    plan->words = find_words(&self);
    find_numbers(&self);
    self.unclaimed = pm_byte_set_difference(
        self.unclaimed, pm_byte_set_union(plan->words.bytes, plan->numbers.bytes));
    const pm_byte_set left_out = work->has_modes ? plan_starts(&self, main_mode) : (pm_byte_set){0};
    self.unclaimed = pm_byte_set_difference(self.unclaimed, left_out);
    plan->ignores_case = words_ignore_case(&self);
    plan_quotes(&self);
    plan_comments(&self);
    /* Control characters can be operators, as a line's end often is. */
    self.unclaimed = pm_byte_set_union(
        self.unclaimed, pm_byte_set_difference(pm_byte_set_range(1, ' '),
                                               pm_byte_set_union(plan->spaces, left_out)));
    plan_operators(&self);
    plan_runs(&self);
    plan_hex(&self);
    return plan;
}
