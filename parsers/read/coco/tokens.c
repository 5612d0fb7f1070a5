/* TOKENS, PRAGMAS, $errors and COMMENTS. */
#include "read/coco/reader.h"

static char read_fill(pm_coco_reader *self) {
    const pm_offset offset = self->lexer.current.place.offset;
    const char *fill = pm_coco_read_spelling(self, "the character that is repeated");
    if (strlen(fill) != 1) {
        pm_coco_fail(&self->lexer, offset, "what is repeated must be one ASCII character");
    }
    return fill[0];
}

/* string fill string "TO" string fill string */
static const pm_delimiters *read_long_brackets(pm_coco_reader *self) {
    pm_delimiters *brackets = PM_NEW(self->pool, pm_delimiters);
    brackets->open = pm_coco_read_spelling(self, "the start of the opener");
    brackets->fill = read_fill(self);
    brackets->open_end = pm_coco_read_spelling(self, "the end of the opener");
    pm_coco_expect(&self->lexer, "TO");
    brackets->close = pm_coco_read_spelling(self, "the start of the closer");
    const pm_offset offset = self->lexer.current.place.offset;
    if (read_fill(self) != brackets->fill) {
        pm_coco_fail(&self->lexer, offset, "the closer must repeat the opener's character");
    }
    brackets->close_end = pm_coco_read_spelling(self, "the end of the closer");
    return brackets;
}

/* {"$max" number | "$samples" string {string} | ModeDetail} */
static void read_details(pm_coco_reader *self, pm_lexical_rule *rule) {
    pm_coco_lexer *lexer = &self->lexer;
    for (;;) {
        if (pm_coco_take(lexer, "$max")) {
            const char *digits =
                pm_coco_text(lexer, pm_coco_expect_kind(lexer, PM_COCO_NUMBER, "a number"));
            while (digits[0] == '0' && digits[1] != '\0') {
                digits++;
            }
            rule->maximum = digits;
        } else if (rule->terminal != PM_COCO_PRAGMA && pm_coco_take(lexer, "$samples")) {
            do {
                PM_PUSH(self->pool, &self->grammar->symbols.items[rule->terminal].samples,
                        pm_coco_read_spelling(self, "a sample"));
            } while (lexer->current.kind == PM_COCO_STRING);
        } else if (!pm_coco_read_mode_detail(self, rule)) {
            return;
        }
    }
}

static void add_forms(pm_coco_reader *self, pm_coco_rank rank, pm_lexical_rule rule,
                      pm_coco_forms forms) {
    for (uint32_t i = 0; i < forms.count; i++) {
        rule.pattern = forms.items[i].pattern;
        rule.context = forms.items[i].context;
        pm_coco_add_rule(self, rank, rule);
    }
}

static bool is_at_lone_string(const pm_coco_lexer *lexer) {
    pm_coco_lexer ahead = *lexer;
    ahead.diagnostics = &(pm_diagnostics){.pool = lexer->pool};
    pm_coco_advance(&ahead);
    return lexer->current.code_points.count > 0 &&
           (pm_coco_is(&ahead, ".") || pm_coco_is_at_mode_detail(&ahead));
}

/* What follows the `=`. */
static void read_definition(pm_coco_reader *self, pm_lexical_rule rule, bool is_first_form) {
    pm_coco_lexer *lexer = &self->lexer;
    const bool is_literal = is_at_lone_string(lexer);
    /* A further literal is another way to write the token, which keeps its first spelling. */
    if (rule.terminal != PM_COCO_PRAGMA && (is_first_form || !is_literal)) {
        self->grammar->symbols.items[rule.terminal].spelling =
            is_literal ? pm_coco_spelling(self->pool, lexer->current.code_points) : NULL;
    }
    if (is_literal) {
        const pm_coco_lexeme string = lexer->current;
        pm_coco_advance(lexer);
        read_details(self, &rule);
        pm_coco_add_literal(self, string, rule);
    } else if (pm_coco_take(lexer, "$long")) {
        rule.delimiters = read_long_brackets(self);
        read_details(self, &rule);
        pm_coco_add_rule(self, PM_COCO_CLASSES, rule);
    } else {
        const pm_coco_forms forms = pm_coco_read_pattern(self);
        read_details(self, &rule);
        add_forms(self, PM_COCO_CLASSES, rule, forms);
    }
    pm_coco_expect(lexer, ".");
}

/* name ["=" Definition "."] */
static void read_named_token(pm_coco_reader *self, bool is_pragma) {
    const pm_coco_lexeme lexeme = self->lexer.current;
    const char *name = pm_coco_text(&self->lexer, lexeme);
    pm_symbol_id terminal = pm_coco_find(self, lexeme);
    const bool is_new = terminal == PM_NO_SYMBOL;
    if (is_new) {
        terminal = is_pragma ? PM_COCO_PRAGMA : pm_coco_add_terminal(self, name, lexeme.place);
        pm_coco_index_add(&self->names, name, lexeme.length, terminal);
    } else if (is_pragma != (terminal == PM_COCO_PRAGMA)) {
        pm_diagnose(self->diagnostics, PM_ERROR, lexeme.place, "%s is both a token and a pragma",
                    name);
    }
    pm_coco_advance(&self->lexer);
    if (pm_coco_take(&self->lexer, "=")) {
        read_definition(self, (pm_lexical_rule){.place = lexeme.place, .terminal = terminal},
                        is_new);
    }
}

static void read_declarations(pm_coco_reader *self, bool are_pragmas) {
    pm_coco_lexer *lexer = &self->lexer;
    for (;;) {
        if (lexer->current.kind == PM_COCO_STRING) {
            if (are_pragmas) {
                pm_coco_add_literal(self, lexer->current,
                                    (pm_lexical_rule){.terminal = PM_COCO_PRAGMA});
            } else {
                pm_coco_literal(self, lexer->current);
            }
            pm_coco_advance(lexer);
        } else if (lexer->current.kind == PM_COCO_NAME && !pm_coco_is(lexer, "NAMES")) {
            read_named_token(self, are_pragmas);
        } else {
            return;
        }
        pm_coco_read_action(&self->host);
    }
}

void pm_coco_read_tokens(pm_coco_reader *self) {
    read_declarations(self, false);
}

void pm_coco_read_pragmas(pm_coco_reader *self) {
    read_declarations(self, true);
}

/* {name "=" Pattern {ModeDetail} "$message" string "."} */
void pm_coco_read_errors(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    while (lexer->current.kind == PM_COCO_NAME) {
        pm_lexical_rule rule = {.place = lexer->current.place,
                                .terminal = pm_coco_find(self, lexer->current)};
        if (rule.terminal == PM_NO_SYMBOL && pm_coco_is(lexer, "none")) {
            rule.terminal = PM_TERMINAL_NONE;
        } else if (rule.terminal == PM_NO_SYMBOL) {
            pm_diagnose(self->diagnostics, PM_ERROR, rule.place,
                        "%s is neither a token declared above nor none",
                        pm_coco_text(lexer, lexer->current));
        }
        pm_coco_advance(lexer);
        pm_coco_expect(lexer, "=");
        const pm_coco_forms forms = pm_coco_read_pattern(self);
        while (pm_coco_read_mode_detail(self, &rule)) {
        }
        pm_coco_expect(lexer, "$message");
        rule.error = pm_coco_read_spelling(self, "the message");
        pm_coco_expect(lexer, ".");
        add_forms(self, PM_COCO_ERRORS, rule, forms);
    }
}

/* False unless the pattern matches just one text. A set of line ends counts as LF, and of a
 * letter's two cases the first counts. */
static bool add_fixed_text(const pm_coco_reader *self, const pm_pattern *pattern,
                           pm_index_list *text) {
    if (pattern->kind == PM_PATTERN_SET) {
        const pm_char_set set = pattern->set;
        if (set.count == 0 || set.count > 2 || set.ranges[0].first != set.ranges[0].last) {
            return false;
        }
        const uint32_t first = set.ranges[0].first;
        const uint32_t last = set.ranges[set.count - 1].last;
        PM_PUSH(self->pool, text, first);
        return first == last || (first == '\n' && last == '\r') ||
               (self->ignores_case && last == (first | ' '));
    }
    bool is_fixed = pattern->kind == PM_PATTERN_SEQUENCE;
    for (uint32_t i = 0; i < pattern->children.count && is_fixed; i++) {
        is_fixed = add_fixed_text(self, pattern->children.items[i], text);
    }
    return is_fixed;
}

static const char *read_delimiter(pm_coco_reader *self) {
    const pm_place place = self->lexer.current.place;
    const uint32_t earlier_errors = self->diagnostics->error_count;
    const pm_coco_forms forms = pm_coco_read_pattern(self);
    pm_index_list text = {0};
    const bool is_fixed =
        forms.items[0].context == NULL && add_fixed_text(self, forms.items[0].pattern, &text);
    const char *spelling = is_fixed ? pm_coco_spelling(self->pool, text) : NULL;
    if (spelling == NULL && !self->lexer.failed &&
        self->diagnostics->error_count == earlier_errors) {
        pm_diagnose(self->diagnostics, PM_ERROR, place,
                    "a comment's delimiter must be one fixed text; other forms go under PRAGMAS");
    }
    return spelling != NULL ? spelling : "";
}

/* ("FROM" Pattern "TO" Pattern ["NESTED"] | "$long" LongBrackets) ["$first_line"] {ModeDetail} */
void pm_coco_read_comment(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    pm_lexical_rule rule = {.place = lexer->current.place, .terminal = PM_NO_SYMBOL};
    if (pm_coco_take(lexer, "$long")) {
        rule.delimiters = read_long_brackets(self);
    } else {
        pm_delimiters *delimiters = PM_NEW(self->pool, pm_delimiters);
        pm_coco_expect(lexer, "FROM");
        delimiters->open = read_delimiter(self);
        pm_coco_expect(lexer, "TO");
        delimiters->close = read_delimiter(self);
        delimiters->nested = pm_coco_take(lexer, "NESTED");
        if (strcmp(delimiters->close, "\r") == 0 || strcmp(delimiters->close, "\r\n") == 0) {
            delimiters->close = "\n";
        }
        delimiters->nested &= strcmp(delimiters->close, "\n") != 0;
        rule.delimiters = delimiters;
    }
    rule.at_text_start = pm_coco_take(lexer, "$first_line");
    while (pm_coco_read_mode_detail(self, &rule)) {
    }
    pm_coco_add_rule(self, PM_COCO_CLASSES, rule);
}
