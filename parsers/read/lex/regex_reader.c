#include "read/lex/regex_reader.h"

#include "runtime/common/utf8.h"
#include "support/limits.h"

#include <ctype.h>

#define UNBOUNDED UINT32_MAX

void pm_regex_fail(pm_regex_reader *self, const char *problem) {
    if (self->problem == NULL) {
        self->problem = problem;
    }
    self->at = "";
}

static const pm_regex *nothing(const pm_regex_reader *self) {
    return pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
}

static bool accept(pm_regex_reader *self, char character) {
    const bool is_there = *self->at == character;
    self->at += is_there;
    return is_there;
}

static bool ends_pattern(const pm_regex_reader *self, const char *at) {
    return *at == '\0' || (!self->is_rust && isspace((unsigned char)*at));
}

static void skip_ignored(pm_regex_reader *self) {
    while (self->flags.ignores_blanks) {
        self->at += strspn(self->at, " \t\n");
        const char *end = pm_starts_with(self->at, "/*") ? strstr(self->at, "*/") : NULL;
        if (end == NULL || self->is_rust) {
            return;
        }
        self->at = end + 2;
    }
}

static const pm_regex *read_choice(pm_regex_reader *self);

/* Behind `(?`, up to `:` or `)`. */
static void read_flags(pm_regex_reader *self) {
    if (accept(self, '#')) {
        self->at += strcspn(self->at, ")");
    } else if (self->is_rust &&
               (*self->at == 'P' || (*self->at == '<' && isalpha((unsigned char)self->at[1])))) {
        self->at += strcspn(self->at, ">");
        accept(self, '>');
        return;
    }
    for (bool value = true; *self->at != ')' && !accept(self, ':'); self->at++) {
        if (*self->at == '\0' || strchr("-isxmu", *self->at) == NULL) {
            pm_regex_fail(
                self, "of the groups that start with \"(?\", only the flags i, s and x are read");
            return;
        }
        value &= *self->at != '-';
        if (*self->at == 'i') {
            self->flags.ignores_case = value;
        }
        if (*self->at == 'x') {
            self->flags.ignores_blanks = value;
        }
        if (*self->at == 's') {
            self->flags.dot_matches_newline = value;
        }
    }
}

static const pm_regex *read_group(pm_regex_reader *self) {
    const pm_regex_flags outer = self->flags;
    if (accept(self, '?')) {
        read_flags(self);
        if (self->problem == NULL && self->at[-1] != ':' && accept(self, ')')) {
            return nothing(self); /* the flags hold for the rest of the outer group */
        }
    }
    const pm_regex *inner = read_choice(self);
    if (!accept(self, ')')) {
        pm_regex_fail(self, "\")\" is missing");
    }
    self->flags = outer;
    return inner;
}

static const pm_regex *read_string(pm_regex_reader *self) {
    pm_regex *string = pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
    while (!accept(self, '"')) {
        if (*self->at == '\0' || *self->at == '\n' || !pm_regex_is_in_bounds(string)) {
            pm_regex_fail(self, "a closing quote is missing");
            break;
        }
        pm_regex_add(self->pool, string, pm_regex_of_set(self->pool, pm_regex_read_quoted(self)));
        self->steps++;
    }
    return pm_regex_simplest(string);
}

static bool skip_assertion(pm_regex_reader *self) {
    if (pm_starts_with(self->at, "\\b")) {
        self->caveat = "\\b is ignored; the longest match usually does its work";
    } else if (pm_starts_with(self->at, "\\B") || pm_starts_with(self->at, "\\z")) {
        pm_regex_fail(self, "\\B and \\z cannot be honoured");
        return true;
    } else if (!pm_starts_with(self->at, "\\A")) {
        return accept(self, '^'); /* grmtools matches on the rest of the text, so this holds */
    }
    self->at += 2;
    return true;
}

static const pm_regex *read_atom(pm_regex_reader *self) {
    if (accept(self, '(')) {
        return read_group(self);
    }
    if (strchr("*+?", *self->at) != NULL) {
        pm_regex_fail(self, pm_format(self->pool, "\"%c\" has nothing to repeat", *self->at));
        return nothing(self);
    }
    if (self->is_rust && skip_assertion(self)) {
        return nothing(self);
    }
    if (!self->is_rust && accept(self, '"')) {
        return read_string(self);
    }
    if (!self->is_rust && strchr("{}", *self->at) != NULL) {
        pm_regex_fail(self, "it holds a stray brace");
        return nothing(self);
    }
    return pm_regex_of_set(self->pool, pm_regex_read_set(self));
}

static const pm_regex *repeated(pm_regex_reader *self, const pm_regex *body, uint32_t least,
                                uint32_t most) {
    const bool is_lazy = self->is_rust && accept(self, '?');
    self->varies = true;
    pm_regex *whole = pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
    const pm_regex *more = pm_regex_wrap(
        self->pool, most == UNBOUNDED ? PM_PATTERN_ITERATION : PM_PATTERN_OPTION, body, is_lazy);
    const uint32_t count = most == UNBOUNDED ? least + 1 : most;
    for (uint32_t i = 0; i < count && pm_regex_is_in_bounds(whole); i++, self->steps++) {
        pm_regex_add(self->pool, whole, i < least ? body : more);
    }
    return pm_regex_simplest(whole);
}

static uint32_t read_count(pm_regex_reader *self) {
    char *end = NULL;
    const unsigned long count = strtoul(self->at, &end, 10);
    self->at = end;
    return (uint32_t)PM_MIN(count, INT32_MAX);
}

/* {2}, {2,} or {2,5} */
static const pm_regex *read_counted(pm_regex_reader *self, const pm_regex *body) {
    const uint32_t least = read_count(self);
    uint32_t most = least;
    if (accept(self, ',')) {
        most = isdigit((unsigned char)*self->at) ? read_count(self) : UNBOUNDED;
    }
    if (!accept(self, '}') || most < least) {
        pm_regex_fail(self, "a repetition count is malformed");
        return body;
    }
    return repeated(self, body, least, most);
}

static bool is_at_count(const pm_regex_reader *self) {
    return *self->at == '{' && isdigit((unsigned char)self->at[1]);
}

static const pm_regex *read_factor(pm_regex_reader *self) {
    const pm_regex *factor = read_atom(self);
    for (;;) {
        skip_ignored(self);
        if (++self->steps > PM_MAX_LEX_STEPS || !pm_regex_is_in_bounds(factor)) {
            pm_regex_fail(self, "it is too large");
            return nothing(self);
        }
        if (accept(self, '*')) {
            factor = repeated(self, factor, 0, UNBOUNDED);
        } else if (accept(self, '+')) {
            factor = repeated(self, factor, 1, UNBOUNDED);
        } else if (accept(self, '?')) {
            factor = repeated(self, factor, 0, 1);
        } else if (is_at_count(self) && !self->counts_sequences) {
            self->at++;
            factor = read_counted(self, factor);
        } else {
            return factor;
        }
    }
}

/* In Rust, `.*$` and its kin mean the rest of the line, which needs no lookahead. NULL for anything
 * else. */
static const pm_regex *as_rest_of_line(const pm_regex_reader *self, const pm_regex *factor) {
    pm_pool *pool = self->pool;
    const bool is_plus =
        factor->pattern.kind == PM_PATTERN_SEQUENCE && factor->pattern.children.count == 2;
    const pm_regex *loop = is_plus ? pm_regex_child(factor, 1) : factor;
    if (loop->pattern.kind != PM_PATTERN_ITERATION) {
        return NULL;
    }
    const pm_char_set set = pm_regex_child(loop, 0)->pattern.set;
    const pm_char_set in_line = pm_char_set_difference(
        pool, pm_char_set_range(pool, 0, PM_MAX_CODE_POINT), pm_char_set_range(pool, '\n', '\n'));
    if (pm_char_set_difference(pool, in_line, set).count > 0 ||
        (pm_char_set_has(set, '\n') && !loop->pattern.is_lazy)) {
        return NULL;
    }
    pm_regex *rest = pm_regex_new(pool, PM_PATTERN_SEQUENCE);
    if (is_plus) {
        pm_regex_add(pool, rest, pm_regex_child(factor, 0));
    }
    pm_regex_add(pool, rest,
                 pm_regex_wrap(pool, PM_PATTERN_ITERATION, pm_regex_of_set(pool, in_line), false));
    return pm_regex_simplest(rest);
}

static bool is_at_line_end(const pm_regex_reader *self) {
    return *self->at == '$' && (self->is_rust || ends_pattern(self, self->at + 1));
}

static const pm_regex *read_sequence(pm_regex_reader *self) {
    pm_regex *sequence = pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
    skip_ignored(self);
    while (!ends_pattern(self, self->at) && !is_at_line_end(self) &&
           strchr(self->is_rust ? "|)" : "|)/", *self->at) == NULL) {
        const pm_regex *factor = read_factor(self);
        const pm_regex *rest =
            self->is_rust && is_at_line_end(self) ? as_rest_of_line(self, factor) : NULL;
        self->at += rest != NULL;
        if (factor->pattern.kind != PM_PATTERN_SEQUENCE || factor->size > 1) {
            pm_regex_add(self->pool, sequence, rest != NULL ? rest : factor);
        }
        while (is_at_count(self) && accept(self, '{')) {
            const pm_regex *all = read_counted(self, sequence);
            sequence = pm_regex_new(self->pool, PM_PATTERN_SEQUENCE);
            pm_regex_add(self->pool, sequence, all);
        }
    }
    if (self->is_rust && *self->at == '$' && self->at[1] != '\0') {
        pm_regex_fail(self, "\"$\" is honoured only at the pattern's end, or behind \".*?\"");
    }
    return pm_regex_simplest(sequence);
}

static const pm_regex *read_choice(pm_regex_reader *self) {
    pm_regex *choice = pm_regex_new(self->pool, PM_PATTERN_CHOICE);
    if (++self->depth > PM_MAX_GRAMMAR_NESTING) {
        pm_regex_fail(self, "its brackets nest too deeply");
    }
    do {
        pm_regex_add(self->pool, choice, read_sequence(self));
    } while (pm_regex_is_in_bounds(choice) && accept(self, '|'));
    self->depth--;
    self->varies |= choice->pattern.children.count > 1;
    if (!pm_regex_is_in_bounds(choice)) {
        pm_regex_fail(self, "it is too large");
    }
    return pm_regex_simplest(choice);
}

pm_rule_pattern pm_regex_read(pm_regex_reader *self, const char *text) {
    const pm_regex_flags flags = self->flags;
    self->depth = 0;
    self->problem = self->caveat = NULL;
    pm_text expanded = pm_text_new(self->pool);
    const char *end = self->is_rust ? text + strlen(text) : pm_regex_expand(self, text, &expanded);
    self->at = self->is_rust ? text : self->problem == NULL ? expanded.data : "";
    self->varies = false;
    pm_rule_pattern pattern = {.at_line_start = !self->is_rust && accept(self, '^')};
    pattern.regex = read_choice(self);
    const bool head_varies = self->varies;
    self->varies = false;
    if (accept(self, '/')) {
        pattern.context = read_choice(self);
    } else if (accept(self, '$')) {
        pattern.context = pm_regex_of_set(self->pool, pm_char_set_range(self->pool, '\n', '\n'));
    }
    pattern.splits_greedily =
        pattern.context != NULL && (self->is_lex || (head_varies && self->varies));
    if (*self->at != '\0') {
        pm_regex_fail(self, pm_format(self->pool, "it holds a stray \"%c\"", *self->at));
    }
    self->flags = flags;
    self->at = end;
    return pattern;
}
