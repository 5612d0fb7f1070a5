#include "read/lex/effects.h"

#include <ctype.h>

enum {
    DEEPEST_CALL = 3,
    DEEPEST_GUARD = 63
};

/* What has been seen in one action. */
typedef struct reading {
    pm_lex_scanner *scanner;
    pm_lex_effect effect;
    pm_yacc_id token;
    const char *foreign; /* a constant that it returns, which is no token of the grammar */
    bool returns;
    bool ends_input;
    bool calls_error;  /* whatever happens */
    bool sounds_wrong; /* likewise, but by a weaker sign */
} reading;

pm_yacc_id pm_lex_token_named(const pm_lex_scanner *self, const char *name) {
    const char *const prefixes[] = {self->document->token_prefix, "make_", ""};
    for (size_t i = 0; i < PM_COUNT_OF(prefixes); i++) {
        const pm_yacc_id id =
            pm_starts_with(name, prefixes[i])
                ? pm_yacc_find_token(self->document, PM_YACC_NAME, name + strlen(prefixes[i]))
                : PM_NO_SYMBOL;
        if (id != PM_NO_SYMBOL && strcmp(name, "error") != 0) {
            return id;
        }
    }
    return PM_NO_SYMBOL;
}

const char *pm_lex_in_small_letters(pm_pool *pool, const char *text) {
    char *copy = pm_copy_string(pool, text, strlen(text));
    for (char *at = copy; *at != '\0'; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    return copy;
}

/* `list` has a blank on both sides of each name. */
static bool is_among(const reading *self, const char *token, const char *list) {
    return strstr(list, pm_format(self->scanner->pool, " %s ", token)) != NULL;
}

static bool is_constant(const char *name) {
    return isupper((unsigned char)*name) && strpbrk(name, "abcdefghijklmnopqrstuvwxyz") == NULL;
}

/* Of several tokens, a plain identifier is the likeliest, and one for errors the least so. */
static int likelihood_of(const reading *self, pm_yacc_id id) {
    const char *name = pm_lex_in_small_letters(self->scanner->pool,
                                               self->scanner->document->symbols.items[id].name);
    if (strstr(name, "err") != NULL) {
        return 0;
    }
    return strstr(name, "ident") != NULL && strstr(name, "type") == NULL ? 2 : 1;
}

static void add_token(reading *self, pm_yacc_id id) {
    const pm_yacc_symbol *symbol = &self->scanner->document->symbols.items[id];
    if (symbol->is_end) {
        self->ends_input = true;
    } else if (pm_yacc_is_error(symbol) || strcmp(symbol->name, "YYUNDEF") == 0) {
        self->sounds_wrong = true;
    } else if (self->token == PM_NO_SYMBOL) {
        self->token = id;
    } else if (self->token != id) {
        self->effect.chooses_token = true;
        if (likelihood_of(self, id) >= likelihood_of(self, self->token)) {
            self->token = id;
        }
    }
}

static pm_yacc_id token_at(const reading *self, pm_code_tokens tokens, uint32_t at) {
    const pm_code_token token = tokens.items[at];
    if (pm_code_is(tokens, at - 1, "==") || pm_code_is(tokens, at - 1, "!=")) {
        return PM_NO_SYMBOL;
    }
    if (token.kind == PM_HOST_CHARACTER) {
        return pm_yacc_find_token(self->scanner->document, PM_YACC_CHARACTER, token.text);
    }
    return token.kind == PM_HOST_NAME ? pm_lex_token_named(self->scanner, token.text)
                                      : PM_NO_SYMBOL;
}

/* The first token of each branch of `?:`, since later ones are arguments. */
static bool add_named_tokens(reading *self, pm_code_tokens tokens, uint32_t from, uint32_t to) {
    bool has_any = false;
    bool branch_has_one = false;
    for (uint32_t at = from; at < to; at++) {
        const pm_yacc_id id = branch_has_one ? PM_NO_SYMBOL : token_at(self, tokens, at);
        if (id != PM_NO_SYMBOL) {
            add_token(self, id);
            has_any = branch_has_one = true;
        }
        branch_has_one &= !pm_code_is(tokens, at, ":") && !pm_code_is(tokens, at, ";");
    }
    return has_any;
}

static bool is_first_character(pm_code_tokens tokens, uint32_t at) {
    return (pm_code_is(tokens, at, "yytext") &&
            (pm_code_is(tokens, at - 1, "*") ||
             (pm_code_is(tokens, at + 1, "[") && pm_code_is(tokens, at + 2, "0")))) ||
           (pm_code_is(tokens, at, "YYText") &&
            (pm_code_is(tokens, at - 1, "*") || pm_code_is(tokens, at + 3, "[")));
}

static uint32_t statement_end(pm_code_tokens tokens, uint32_t at) {
    while (at < tokens.count && !pm_code_is(tokens, at, ";")) {
        at++;
    }
    return at;
}

static void read_returns(reading *self, pm_code_tokens tokens, uint32_t depth);

/* True if the token settles what is returned. */
static bool read_returned_word(reading *self, pm_code_tokens tokens, uint32_t at, uint32_t depth) {
    const pm_code_token token = tokens.items[at];
    const bool is_last = !pm_code_is(tokens, at + 1, "(") && !pm_code_is(tokens, at + 1, ":");
    if (token.kind == PM_HOST_NAME &&
        (pm_ends_with(token.text, "YYEOF") || strcmp(token.text, "EOF") == 0)) {
        self->ends_input = true;
    } else if (token.kind == PM_HOST_NAME &&
               (pm_ends_with(token.text, "YYerror") || pm_ends_with(token.text, "YYUNDEF"))) {
        self->sounds_wrong = true;
    } else if (token.kind == PM_HOST_CHARACTER) {
        self->foreign = pm_format(self->scanner->pool, "'%s'", token.text);
    } else if (token.kind == PM_HOST_NAME && is_last && is_constant(token.text)) {
        self->foreign = token.text;
    } else {
        const bool is_call = token.kind == PM_HOST_NAME && pm_code_is(tokens, at + 1, "(");
        const pm_code_tokens body = is_call && depth < DEEPEST_CALL
                                        ? pm_code_function_body(&self->scanner->code, token.text)
                                        : (pm_code_tokens){0};
        read_returns(self, body, depth + 1);
        return body.count > 0;
    }
    return true;
}

/* Of the expression that starts at `from`. Returns its end. */
static uint32_t read_returned(reading *self, pm_code_tokens tokens, uint32_t from, uint32_t depth) {
    const uint32_t end = statement_end(tokens, from);
    self->returns = true;
    if (add_named_tokens(self, tokens, from, end)) {
        for (uint32_t at = from; at < end; at++) {
            self->effect.computes_token |= pm_code_is(tokens, at, "?");
        }
        return end;
    }
    for (uint32_t at = from; at < end; at++) {
        if (is_first_character(tokens, at)) {
            self->effect.returns_first_character = true;
            return end;
        }
    }
    bool has_name = false;
    for (uint32_t at = from; at < end; at++) {
        if (read_returned_word(self, tokens, at, depth)) {
            return end;
        }
        has_name |= tokens.items[at].kind == PM_HOST_NAME;
    }
    self->effect.computes_token |= has_name;
    self->ends_input |= !has_name && depth == 0;
    return end;
}

static void read_returns(reading *self, pm_code_tokens tokens, uint32_t depth) {
    for (uint32_t at = 0; at < tokens.count; at++) {
        if (pm_code_is(tokens, at, "return")) {
            at = read_returned(self, tokens, at + 1, depth);
        }
    }
}

static bool reads_input(reading *self, pm_code_tokens tokens, uint32_t at, uint32_t depth) {
    if (tokens.items[at].kind != PM_HOST_NAME || !pm_code_is(tokens, at + 1, "(")) {
        return false;
    }
    if (is_among(self, tokens.items[at].text, " input yyinput ")) {
        return true;
    }
    const pm_code_tokens body =
        depth < DEEPEST_CALL ? pm_code_function_body(&self->scanner->code, tokens.items[at].text)
                             : (pm_code_tokens){0};
    for (uint32_t i = 0; i < body.count; i++) {
        if (reads_input(self, body, i, depth + 1)) {
            return true;
        }
    }
    return false;
}

static pm_condition_id condition_named(const pm_lex_scanner *scanner, const char *name) {
    const uint32_t id = pm_interner_find(&scanner->file->conditions, name, strlen(name));
    return id == PM_NOT_INTERNED ? PM_CONDITION_INITIAL : id;
}

static void read_change(reading *self, pm_code_tokens tokens, uint32_t at, bool is_guarded) {
    const bool pops = pm_code_is(tokens, at, "yy_pop_state");
    const bool pushes = pm_code_is(tokens, at, "yy_push_state");
    self->effect.counts_up |=
        pushes || pm_code_is(tokens, at, "++") || pm_code_is(tokens, at, "+=");
    self->effect.counts_down |=
        pops || pm_code_is(tokens, at, "--") || pm_code_is(tokens, at, "-=");
    const uint32_t target = at + 1 + pm_code_is(tokens, at + 1, "(");
    if ((pops || pushes || pm_code_is(tokens, at, "BEGIN")) && target < tokens.count) {
        self->effect.change = condition_named(self->scanner, tokens.items[target].text);
        self->effect.changes_only_if = is_guarded;
    }
}

static void read_complaint(reading *self, pm_code_tokens tokens, uint32_t at) {
    static const char *const signs[] = {"error",  "illegal", "invalid", "unknown",
                                        "unexpe", "unrecog", "fatal"};
    const char *text = pm_lex_in_small_letters(self->scanner->pool, tokens.items[at].text);
    const bool is_name = tokens.items[at].kind == PM_HOST_NAME;
    self->calls_error |= is_name && pm_ends_with(text, "error") && pm_code_is(tokens, at + 1, "(");
    self->sounds_wrong |= is_name && is_among(self, text, " throw exit abort ");
    for (size_t i = 0; i < PM_COUNT_OF(signs); i++) {
        self->sounds_wrong |= strstr(text, signs[i]) != NULL;
    }
}

/* A macro of some header, as in RETURN_TOKEN(IF). */
static bool is_returning_macro(const reading *self, pm_code_tokens tokens, uint32_t at) {
    const pm_code_token token = tokens.items[at];
    return token.kind == PM_HOST_NAME && is_constant(token.text) &&
           !pm_code_is(tokens, at, "BEGIN") && pm_code_is(tokens, at + 1, "(") &&
           at + 2 < tokens.count && !self->returns &&
           (strstr(token.text, "RET") != NULL || token_at(self, tokens, at + 2) != PM_NO_SYMBOL);
}

static void read_statements(reading *self, pm_code_tokens tokens) {
    uint64_t guards = 0; /* a bit for each open block that runs only under an `if` */
    bool follows_if = false;
    for (uint32_t at = 0; at < tokens.count; at++) {
        const bool is_guarded = follows_if || guards != 0;
        if (pm_code_is(tokens, at, "return") || is_returning_macro(self, tokens, at)) {
            self->effect.returns_only_if = is_guarded;
            at = read_returned(self, tokens, at + 1, 0);
        } else if (pm_code_is(tokens, at, "{")) {
            guards = (guards & ~(UINT64_C(1) << DEEPEST_GUARD)) << 1 | follows_if;
        } else if (pm_code_is(tokens, at, "}")) {
            guards >>= 1;
        } else if (tokens.items[at].kind == PM_HOST_NAME &&
                   is_among(self, tokens.items[at].text, " REJECT yymore yyless unput yyunput ")) {
            self->effect.caveat =
                pm_format(self->scanner->pool, "%s is not honoured", tokens.items[at].text);
        } else {
            self->ends_input |= !is_guarded && pm_code_is(tokens, at, "yyterminate");
            self->effect.reads_on |= reads_input(self, tokens, at, 0);
            read_change(self, tokens, at, is_guarded);
            if (!is_guarded) {
                read_complaint(self, tokens, at);
            }
        }
        follows_if = pm_code_is(tokens, at, "if") ||
                     (follows_if && !pm_code_is(tokens, at, ";") && !pm_code_is(tokens, at, "{"));
    }
}

static void refuse_text(reading *self, const char *error, const char *caveat) {
    self->effect.terminal = PM_TERMINAL_NONE;
    self->effect.error = error;
    if (caveat != NULL) {
        self->effect.caveat = caveat;
    }
}

static void refuse_foreign(reading *self) {
    pm_pool *pool = self->scanner->pool;
    const char *error = pm_format(pool, "the grammar has no token %.60s", self->foreign);
    refuse_text(self, error, pm_format(pool, "%s, so this text is an error", error));
}

static void conclude(reading *self, const pm_lex_rule *rule) {
    static const char refused[] = "the scanner's rule for this text reports an error";
    pm_pool *pool = self->scanner->pool;
    pm_lex_effect *effect = &self->effect;
    bool ignores_case = false;
    const bool is_literal = pm_regex_literal(pool, rule->pattern.regex, &ignores_case) != NULL;
    if (self->token != PM_NO_SYMBOL) {
        const pm_yacc_symbol *token = &self->scanner->document->symbols.items[self->token];
        effect->terminal = token->number;
        effect->error = self->calls_error && !is_literal ? refused : NULL;
        effect->returns_first_character = false;
        if (effect->chooses_token || effect->computes_token || effect->returns_only_if) {
            effect->caveat = pm_format(pool, "this action decides as it runs; here it returns %s",
                                       pm_yacc_symbol_text(pool, token));
        }
    } else if (effect->returns_first_character) {
        effect->terminal = PM_TERMINAL_NONE;
    } else if (self->calls_error || self->sounds_wrong) {
        refuse_text(self, refused, NULL);
    } else if (self->foreign != NULL) {
        refuse_foreign(self);
    } else if (effect->computes_token) {
        refuse_text(self, "the scanner's rule for this text is not understood",
                    "this action does not simply return a token, so its text is an error");
    } else if (self->ends_input && (is_literal || pm_regex_is_blank(rule->pattern.regex))) {
        effect->caveat = "this action ends the input; here its text is skipped";
    } else if (self->ends_input) {
        refuse_text(self, refused, "this action ends the input; here its text is an error");
    }
}

static void read_grmtools_action(reading *self, const pm_lex_rule *rule) {
    static const pm_yacc_lexeme_kind forms[] = {PM_YACC_NAME, PM_YACC_STRING, PM_YACC_CHARACTER};
    for (size_t i = 0; rule->action != NULL && i < PM_COUNT_OF(forms); i++) {
        const pm_yacc_id id = pm_yacc_find_token(self->scanner->document, forms[i], rule->action);
        if (id != PM_NO_SYMBOL && self->token == PM_NO_SYMBOL) {
            add_token(self, id);
        }
    }
    self->foreign = rule->action;
    if (rule->change != NULL) {
        self->effect.counts_up = *rule->change == '+';
        self->effect.counts_down = *rule->change == '-';
        self->effect.change =
            self->effect.counts_down
                ? PM_CONDITION_INITIAL
                : condition_named(self->scanner, rule->change + self->effect.counts_up);
    }
}

static void read_flex_action(reading *self, const pm_lex_rule *rule) {
    const pm_code_tokens tokens = pm_code_expanded(&self->scanner->code, rule->action);
    read_statements(self, tokens);
    /* As in `token = IF; return token;`. */
    if (self->token == PM_NO_SYMBOL && self->effect.computes_token) {
        add_named_tokens(self, tokens, 0, tokens.count);
    }
}

static void read_code(pm_lex_scanner *self) {
    static const char *const reserved[] = {"BEGIN", "yyterminate", "input", "unput", "yyerror"};
    self->code = (pm_code){.pool = self->pool, .names = {.pool = self->pool}};
    for (size_t i = 0; i < PM_COUNT_OF(reserved); i++) {
        pm_code_reserve(&self->code, reserved[i]);
    }
    for (pm_yacc_id id = 0; id < self->document->symbols.count; id++) {
        if (self->document->symbols.items[id].is_token) {
            pm_code_reserve(&self->code, self->document->symbols.items[id].name);
        }
    }
    for (uint32_t i = 0; i < self->file->code.count; i++) {
        pm_code_add(&self->code, self->file->code.items[i]);
    }
}

void pm_lex_find_effects(pm_lex_scanner *self) {
    read_code(self);
    self->effects = PM_NEW_ARRAY(self->pool, pm_lex_effect, self->file->rules.count);
    for (uint32_t i = 0; i < self->file->rules.count; i++) {
        const pm_lex_rule *rule = &self->file->rules.items[i];
        reading action = {.scanner = self,
                          .effect = {.terminal = PM_NO_SYMBOL, .change = PM_CONDITION_SAME},
                          .token = PM_NO_SYMBOL};
        (self->file->is_grmtools ? read_grmtools_action : read_flex_action)(&action, rule);
        conclude(&action, rule);
        self->effects[i] = action.effect;
    }
    for (uint32_t i = 0; i < self->file->end_rules.count; i++) {
        const pm_lex_rule *rule = &self->file->end_rules.items[i];
        reading action = {.scanner = self, .token = PM_NO_SYMBOL};
        read_flex_action(&action, rule);
        if (action.token != PM_NO_SYMBOL) {
            pm_diagnose(self->file->diagnostics, PM_WARNING, rule->place,
                        "this rule is not honoured: the end of the input yields no %s here",
                        self->document->symbols.items[action.token].name);
        }
    }
}

void pm_lex_add_literal(pm_lex_scanner *self, pm_lexical_rule rule, const char *text) {
    rule.pattern = pm_pattern_of_text(self->pool, text, strlen(text));
    PM_PUSH(self->pool, &self->grammar->lexicon.rules, rule);
    if (rule.terminal != PM_NO_SYMBOL && rule.error == NULL) {
        self->grammar->symbols.items[rule.terminal].spelling = text;
    }
}
