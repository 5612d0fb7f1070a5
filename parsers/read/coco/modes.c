/* $modes, and what a token, pragma or comment says about modes. */
#include "read/coco/reader.h"

#include "grammar/modes.h"

static pm_mode_id find_mode(const pm_coco_reader *self, const char *name) {
    const pm_lexicon *lexicon = &self->grammar->lexicon;
    pm_mode_id mode = 0;
    while (mode < pm_lexicon_mode_count(lexicon) &&
           strcmp(pm_mode_name(lexicon, mode), name) != 0) {
        mode++;
    }
    return mode;
}

/* name ["$ignoring"] {name ["$ignoring"]} "." */
void pm_coco_read_modes(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    pm_lexicon *lexicon = &self->grammar->lexicon;
    if (lexicon->modes.count == 0) {
        PM_PUSH(self->pool, &lexicon->modes,
                (pm_mode){pm_mode_name(lexicon, PM_INITIAL_MODE), true});
    }
    do {
        const pm_coco_lexeme lexeme = pm_coco_expect_kind(lexer, PM_COCO_NAME, "a mode's name");
        const pm_mode mode = {pm_coco_text(lexer, lexeme), pm_coco_take(lexer, "$ignoring")};
        if (lexicon->modes.count == PM_MAX_MODES) {
            pm_coco_fail(lexer, lexeme.place.offset, "too many modes: the limit is %d",
                         PM_MAX_MODES);
        } else if (find_mode(self, mode.name) < lexicon->modes.count) {
            pm_coco_fail(lexer, lexeme.place.offset, "there is a mode %s already", mode.name);
        } else {
            PM_PUSH(self->pool, &lexicon->modes, mode);
        }
    } while (lexer->current.kind == PM_COCO_NAME);
    pm_coco_expect(lexer, ".");
}

static pm_mode_id read_mode(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    const pm_coco_lexeme lexeme = pm_coco_expect_kind(lexer, PM_COCO_NAME, "a mode's name");
    const char *name = pm_coco_text(lexer, lexeme);
    const pm_mode_id mode = find_mode(self, name);
    if (mode < pm_lexicon_mode_count(&self->grammar->lexicon)) {
        return mode;
    }
    pm_coco_fail(lexer, lexeme.place.offset, "%s is not declared above under $modes", name);
    return PM_INITIAL_MODE;
}

static void add_command(pm_coco_reader *self, pm_lexical_rule *rule, pm_mode_verb verb) {
    const pm_mode_command command = {verb, verb == PM_MODE_POP ? 0 : read_mode(self)};
    PM_PUSH(self->pool, &rule->commands, command);
}

/* "$in" name {name} | "$begin" name | "$push" name | "$pop" | "$more" | "$line_start" */
bool pm_coco_read_mode_detail(pm_coco_reader *self, pm_lexical_rule *rule) {
    pm_coco_lexer *lexer = &self->lexer;
    const pm_offset offset = lexer->current.place.offset;
    if (pm_coco_take(lexer, "$in")) {
        do {
            const pm_mode_id mode = read_mode(self);
            if (rule->modes.count == 0 || !pm_rule_is_active_in(rule, mode)) {
                PM_PUSH(self->pool, &rule->modes, mode);
            }
        } while (lexer->current.kind == PM_COCO_NAME);
    } else if (pm_coco_take(lexer, "$begin")) {
        add_command(self, rule, PM_MODE_BEGIN);
    } else if (pm_coco_take(lexer, "$push")) {
        add_command(self, rule, PM_MODE_PUSH);
    } else if (pm_coco_take(lexer, "$pop")) {
        add_command(self, rule, PM_MODE_POP);
    } else if (pm_coco_take(lexer, "$line_start")) {
        rule->at_line_start = true;
    } else if (pm_coco_take(lexer, "$more")) {
        rule->more = true;
        if (rule->terminal != PM_COCO_PRAGMA && rule->terminal != PM_NO_SYMBOL) {
            pm_coco_fail(lexer, offset, "a piece of a token is declared under PRAGMAS");
        }
    } else {
        return false;
    }
    return true;
}

bool pm_coco_is_at_mode_detail(const pm_coco_lexer *lexer) {
    static const char *const words[] = {"$in", "$begin", "$push", "$pop", "$line_start", "$more"};
    for (size_t i = 0; i < PM_COUNT_OF(words); i++) {
        if (pm_coco_is(lexer, words[i])) {
            return true;
        }
    }
    return false;
}

/* Unless the mode has a rule for the end. The error yields the token that the pieces would have
 * become, if that is certain, so that it need not be a syntax error too. */
static void add_unclosed_rule(pm_coco_reader *self, pm_mode_id mode, pm_place place) {
    pm_lexicon *lexicon = &self->grammar->lexicon;
    pm_lexical_rule unclosed = {.place = place,
                                .terminal = PM_NO_SYMBOL,
                                .pattern = pm_pattern_new(self->pool, PM_PATTERN_END),
                                .error = "unclosed token"};
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        if (!pm_rule_is_active_in(rule, mode)) {
            continue;
        }
        if (pm_rule_is_for_end(rule)) {
            return;
        }
        if (rule->terminal != PM_NO_SYMBOL && rule->terminal != unclosed.terminal) {
            unclosed.terminal =
                unclosed.terminal == PM_NO_SYMBOL ? rule->terminal : PM_TERMINAL_NONE;
        }
    }
    PM_PUSH(self->pool, &unclosed.modes, mode);
    PM_PUSH(self->pool, &lexicon->rules, unclosed);
}

/* A literal that ends the pieces is not its token's whole text. */
static void forget_spellings(pm_coco_reader *self, pm_mode_id mode) {
    const pm_lexicon *lexicon = &self->grammar->lexicon;
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        if (rule->terminal != PM_NO_SYMBOL && pm_rule_is_active_in(rule, mode) &&
            !pm_rule_is_active_in(rule, PM_INITIAL_MODE)) {
            self->grammar->symbols.items[rule->terminal].spelling = NULL;
        }
    }
}

/* For the modes that a piece enters. Without a rule for the end, pieces are dropped in silence. */
void pm_coco_finish_pieces(pm_coco_reader *self) {
    const pm_lexicon *lexicon = &self->grammar->lexicon;
    const pm_bitset seen = pm_bitset_new(self->pool, pm_lexicon_mode_count(lexicon));
    pm_bitset_add(seen, PM_INITIAL_MODE);
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_lexical_rule *rule = &lexicon->rules.items[i];
        if (!rule->more || rule->commands.count == 0) {
            continue;
        }
        const pm_mode_command last = rule->commands.items[rule->commands.count - 1];
        if (last.verb != PM_MODE_POP && !pm_bitset_has(seen, last.mode)) {
            pm_bitset_add(seen, last.mode);
            forget_spellings(self, last.mode);
            add_unclosed_rule(self, last.mode, rule->place);
        }
    }
}
