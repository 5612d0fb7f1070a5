/* From lexer rules and their commands to the lexicon's rules and modes. */
#include "read/antlr/reader.h"

typedef struct builder {
    pm_antlr_reader *reader;
    pm_interner declared; /* the names of all modes, in ANTLR's order */
    pm_interner entered;  /* of those that a command can lead to, by pm_mode_id */
} builder;

static bool yields_tokens(const pm_antlr_rule *rule) {
    return rule->is_lexical && !rule->is_fragment;
}

static uint32_t find(const pm_interner *names, const char *name) {
    return pm_interner_find(names, name, strlen(name));
}

/* The name of the mode that the command goes to; NULL if it goes to none, or to an unknown one. */
static const char *target_of(const builder *self, const pm_antlr_command *command) {
    const pm_antlr_token argument = command->argument;
    if (argument.text == NULL ||
        !(pm_antlr_is_command(command, "mode") || pm_antlr_is_command(command, "pushMode"))) {
        return NULL;
    }
    const unsigned long index = argument.kind == PM_ANTLR_NUMBER
                                    ? strtoul(argument.text, NULL, 10)
                                    : find(&self->declared, argument.text);
    return index < self->declared.keys.count ? self->declared.keys.items[index].bytes : NULL;
}

static bool is_channel(const pm_antlr_reader *reader, pm_antlr_token name) {
    bool is_known = name.kind == PM_ANTLR_NUMBER || strcmp(name.text, "HIDDEN") == 0 ||
                    strcmp(name.text, "DEFAULT_TOKEN_CHANNEL") == 0;
    for (uint32_t i = 0; i < reader->channels.count; i++) {
        is_known |= strcmp(reader->channels.items[i].text, name.text) == 0;
    }
    return is_known;
}

static void check_command(const builder *self, const pm_antlr_command *command) {
    static const char *const names[] = {"skip",     "more", "popMode", "mode",
                                        "pushMode", "type", "channel"};
    enum {
        FIRST_WITH_ARGUMENT = 3
    };
    pm_diagnostics *diagnostics = self->reader->diagnostics;
    const pm_antlr_token name = command->name;
    const pm_antlr_token argument = command->argument;
    size_t index = 0;
    while (index < PM_COUNT_OF(names) && !pm_antlr_is_command(command, names[index])) {
        index++;
    }
    if (index == PM_COUNT_OF(names)) {
        pm_diagnose(diagnostics, PM_ERROR, name.place, "%s is no lexer command", name.text);
        pm_diagnose_detail(diagnostics,
                           "they are skip, more, type, channel, mode, pushMode and popMode");
    } else if ((argument.text != NULL) != (index >= FIRST_WITH_ARGUMENT)) {
        pm_diagnose(diagnostics, PM_ERROR, name.place, "%s takes %s argument", name.text,
                    argument.text != NULL ? "no" : "an");
    } else if (argument.text == NULL || pm_antlr_is_command(command, "type")) {
        return;
    } else if (pm_antlr_is_command(command, "channel")) {
        if (!is_channel(self->reader, argument)) {
            pm_diagnose(diagnostics, PM_WARNING, argument.place,
                        "channels { } does not declare %s, which is taken for a hidden channel",
                        argument.text);
        }
    } else if (target_of(self, command) == NULL) {
        pm_diagnose(diagnostics, PM_ERROR, argument.place, "there is no mode %s with a token in it",
                    argument.text);
    }
}

/* Checks the commands of the mode's rules, and notes the modes that they go to. */
static void enter(builder *self, const char *mode) {
    for (pm_antlr_rule_id id = 0; id < self->reader->rules.count; id++) {
        const pm_antlr_rule *rule = &self->reader->rules.items[id];
        if (!yields_tokens(rule) || strcmp(rule->mode, mode) != 0) {
            continue;
        }
        for (uint32_t a = 0; a < rule->body->children.count; a++) {
            const pm_antlr_node *alternative = rule->body->children.items[a];
            for (uint32_t i = 0; i < alternative->commands.count; i++) {
                check_command(self, &alternative->commands.items[i]);
                const char *target = target_of(self, &alternative->commands.items[i]);
                if (target != NULL) {
                    pm_interner_add(&self->entered, target, strlen(target));
                }
            }
        }
    }
}

static void apply_commands(const builder *self, const pm_antlr_node *alternative,
                           pm_lexical_rule *rule) {
    for (uint32_t i = 0; i < alternative->commands.count; i++) {
        const pm_antlr_command *command = &alternative->commands.items[i];
        const char *target = target_of(self, command);
        if (target != NULL) {
            const pm_mode_verb verb =
                pm_antlr_is_command(command, "mode") ? PM_MODE_BEGIN : PM_MODE_PUSH;
            PM_PUSH(self->reader->pool, &rule->commands,
                    (pm_mode_command){verb, find(&self->entered, target)});
        } else if (pm_antlr_is_command(command, "popMode")) {
            PM_PUSH(self->reader->pool, &rule->commands, (pm_mode_command){.verb = PM_MODE_POP});
        } else if (!pm_antlr_is_command(command, "channel")) {
            rule->more = pm_antlr_is_command(command, "more");
            rule->ends_input =
                command->argument.text != NULL && strcmp(command->argument.text, "EOF") == 0;
        }
    }
}

static bool has_command(const pm_antlr_node *alternative, const char *name) {
    bool has = false;
    for (uint32_t i = 0; i < alternative->commands.count; i++) {
        has |= pm_antlr_is_command(&alternative->commands.items[i], name);
    }
    return has;
}

static void add_rule(const builder *self, const pm_antlr_rule *written,
                     const pm_antlr_node *alternative, const pm_pattern *pattern,
                     const pm_delimiters *delimiters) {
    pm_antlr_reader *reader = self->reader;
    const char *token = pm_antlr_yielded_token(written, alternative);
    pm_lexical_rule rule = {.place = written->place,
                            .terminal =
                                token != NULL ? find(&reader->terminal_keys, token) : PM_NO_SYMBOL,
                            .pattern = pattern,
                            .delimiters = delimiters};
    const pm_mode_id mode = find(&self->entered, written->mode);
    if (mode != PM_INITIAL_MODE) {
        PM_PUSH(reader->pool, &rule.modes, mode);
    }
    apply_commands(self, alternative, &rule);
    /* Unless it changes the mode, an empty match would make ANTLR's lexer loop for ever. */
    rule.empty = rule.commands.count > 0 ? PM_EMPTY_IS_TAKEN : PM_EMPTY_IS_IGNORED;
    if (rule.more && has_command(alternative, "channel")) {
        pm_antlr_approximate(reader, alternative->place, written->name,
                             "the channel of a piece is not carried over to its token");
    }
    PM_PUSH(reader->pool, &reader->grammar->lexicon.rules, rule);
}

/* A delimited rule competes with its opener alone, so no other rule of its mode may go further. To
 * be exact, none may match there at all, since ANTLR falls back on it if the closer never comes. */
static bool has_rival(const pm_antlr_reader *reader, pm_antlr_rule_id owner, const char *opener,
                      bool is_exact) {
    for (pm_antlr_rule_id id = 0; id < reader->rules.count; id++) {
        const pm_antlr_rule *rule = &reader->rules.items[id];
        if (id == owner || !yields_tokens(rule) ||
            strcmp(rule->mode, reader->rules.items[owner].mode) != 0) {
            continue;
        }
        for (uint32_t i = 0; i < rule->body->children.count; i++) {
            const pm_pattern *pattern = reader->alternative_patterns[id][i];
            if (pattern != NULL &&
                pm_antlr_starts_alike(pattern, opener, is_exact ? 1 : strlen(opener) + 1)) {
                return true;
            }
        }
    }
    return false;
}

static bool add_delimited_rule(const builder *self, pm_antlr_rule_id id) {
    const pm_antlr_rule *written = &self->reader->rules.items[id];
    bool is_exact = false;
    const pm_delimiters *delimiters = pm_antlr_nesting_of(self->reader, written->body, &is_exact);
    if (delimiters == NULL || has_rival(self->reader, id, delimiters->open, is_exact)) {
        return false;
    }
    add_rule(self, written, written->body->children.items[0], NULL, delimiters);
    if (!is_exact) {
        pm_antlr_approximate(
            self->reader, written->place, written->name,
            pm_format(self->reader->pool,
                      "each %s needs its own %s, where ANTLR takes one too many for text",
                      delimiters->open, delimiters->close));
    }
    return true;
}

/* Commands belong to one alternative. Neighbours without any share a lexical rule. */
static void add_rules(const builder *self, pm_antlr_rule_id id) {
    pm_antlr_reader *reader = self->reader;
    const pm_antlr_rule *written = &reader->rules.items[id];
    const pm_antlr_node *const *alternatives = written->body->children.items;
    const uint32_t count = written->body->children.count;
    pm_antlr_name_bounds(reader, id);
    for (uint32_t from = 0, to = 1; to <= count; to++) {
        if (to < count &&
            alternatives[to - 1]->commands.count + alternatives[to]->commands.count == 0) {
            continue;
        }
        const pm_pattern *pattern =
            pm_antlr_choice_of(reader->pool, reader->alternative_patterns[id] + from, to - from);
        if (pattern != NULL) {
            add_rule(self, written, alternatives[from], pattern, NULL);
        }
        from = to;
    }
}

void pm_antlr_add_lexical_rules(pm_antlr_reader *reader) {
    builder self = {reader, {.pool = reader->pool}, {.pool = reader->pool}};
    pm_interner_add(&self.declared, PM_ANTLR_DEFAULT_MODE, strlen(PM_ANTLR_DEFAULT_MODE));
    pm_interner_add(&self.entered, PM_ANTLR_DEFAULT_MODE, strlen(PM_ANTLR_DEFAULT_MODE));
    for (pm_antlr_rule_id id = 0; id < reader->rules.count; id++) {
        const pm_antlr_rule *rule = &reader->rules.items[id];
        if (yields_tokens(rule) &&
            pm_interner_add(&self.declared, rule->mode, strlen(rule->mode)) == PM_MAX_MODES) {
            pm_diagnose(reader->diagnostics, PM_ERROR, rule->place,
                        "too many modes: the limit is %d", PM_MAX_MODES);
            return;
        }
    }
    for (pm_mode_id mode = 0; mode < self.entered.keys.count; mode++) {
        const char *name = self.entered.keys.items[mode].bytes;
        PM_PUSH(reader->pool, &reader->grammar->lexicon.modes, (pm_mode){.name = name});
        enter(&self, name);
    }
    for (pm_antlr_rule_id id = 0; id < reader->rules.count; id++) {
        const pm_antlr_rule *rule = &reader->rules.items[id];
        if (yields_tokens(rule) && find(&self.entered, rule->mode) != PM_NOT_INTERNED &&
            !add_delimited_rule(&self, id)) {
            add_rules(&self, id);
        }
    }
}
