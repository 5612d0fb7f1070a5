/* The regular expressions that define tokens. */
#include "read/coco/reader.h"

const pm_pattern *pm_coco_pattern_of_string(pm_pool *pool, pm_index_list code_points) {
    pm_pattern *sequence = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    for (uint32_t i = 0; i < code_points.count; i++) {
        const uint32_t character = code_points.items[i];
        PM_PUSH(pool, &sequence->children,
                pm_pattern_of_set(pool, pm_char_set_range(pool, character, character)));
    }
    return sequence;
}

const char *pm_coco_spelling(pm_pool *pool, pm_index_list code_points) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < code_points.count; i++) {
        if (code_points.items[i] == 0 || (code_points.items[i] & ~0x7FFU) == 0xD800) {
            return NULL;
        }
        pm_text_add_code_point(&text, code_points.items[i]);
    }
    return text.length > 0 ? text.data : NULL;
}

const char *pm_coco_read_spelling(pm_coco_reader *self, const char *wanted) {
    const pm_coco_lexeme lexeme = pm_coco_expect_kind(&self->lexer, PM_COCO_STRING, wanted);
    const char *spelling = pm_coco_spelling(self->pool, lexeme.code_points);
    if (spelling == NULL) {
        pm_coco_fail(&self->lexer, lexeme.place.offset,
                     "this string must not be empty or hold a NUL");
        return "";
    }
    return spelling;
}

static pm_coco_forms one_form(pm_pool *pool, const pm_pattern *pattern) {
    pm_coco_forms forms = {0};
    PM_PUSH(pool, &forms, (pm_coco_form){pattern, NULL});
    return forms;
}

static const pm_pattern *wrap(pm_pool *pool, pm_pattern_kind kind, const pm_pattern *child) {
    pm_pattern *parent = pm_pattern_new(pool, kind);
    PM_PUSH(pool, &parent->children, child);
    return parent;
}

/* For a place where more of the token may follow. */
static const pm_pattern *without_context(pm_coco_reader *self, pm_coco_forms forms,
                                         pm_place place) {
    if (forms.count > 1 || forms.items[0].context != NULL) {
        pm_coco_fail(&self->lexer, place.offset,
                     "this part holds a CONTEXT, so it must be the end of the token");
    }
    return forms.items[0].pattern;
}

/* Joins the forms that have no context into one. */
static pm_coco_forms merge_plain_forms(pm_pool *pool, pm_coco_forms forms) {
    pm_coco_forms merged = {0};
    pm_pattern *choice = pm_pattern_new(pool, PM_PATTERN_CHOICE);
    for (uint32_t i = 0; i < forms.count; i++) {
        if (forms.items[i].context == NULL) {
            PM_PUSH(pool, &choice->children, forms.items[i].pattern);
        } else {
            PM_PUSH(pool, &merged, forms.items[i]);
        }
    }
    if (choice->children.count > 0) {
        PM_PUSH(
            pool, &merged,
            (pm_coco_form){choice->children.count > 1 ? choice : choice->children.items[0], NULL});
    }
    return merged;
}

static bool is_at_bracket(const pm_coco_lexer *lexer) {
    return pm_coco_is(lexer, "(") || pm_coco_is(lexer, "[") || pm_coco_is(lexer, "{");
}

static bool is_at_factor(const pm_coco_lexer *lexer) {
    return lexer->current.kind == PM_COCO_NAME || lexer->current.kind == PM_COCO_STRING ||
           pm_coco_is(lexer, "ANY") || is_at_bracket(lexer);
}

static pm_coco_forms read_bracketed(pm_coco_reader *self) {
    pm_pool *pool = self->pool;
    const bool is_option = pm_coco_is(&self->lexer, "[");
    const bool is_iteration = pm_coco_is(&self->lexer, "{");
    const pm_coco_lexeme opener = pm_coco_enter_brackets(&self->lexer);
    pm_coco_forms forms = pm_coco_read_pattern(self);
    pm_coco_leave_brackets(&self->lexer, opener);
    if (is_iteration) {
        return one_form(
            pool, wrap(pool, PM_PATTERN_ITERATION, without_context(self, forms, opener.place)));
    }
    pm_coco_form *last = &forms.items[forms.count - 1];
    if (is_option && last->context == NULL) {
        last->pattern = wrap(pool, PM_PATTERN_OPTION, last->pattern);
    } else if (is_option) {
        PM_PUSH(pool, &forms, (pm_coco_form){pm_pattern_new(pool, PM_PATTERN_SEQUENCE), NULL});
    }
    return forms;
}

static pm_coco_forms read_factor(pm_coco_reader *self) {
    const pm_coco_lexeme lexeme = self->lexer.current;
    if (is_at_bracket(&self->lexer)) {
        return read_bracketed(self);
    }
    if (lexeme.kind == PM_COCO_STRING) {
        pm_coco_advance(&self->lexer);
        return one_form(self->pool, pm_coco_pattern_of_string(self->pool, lexeme.code_points));
    }
    if (!is_at_factor(&self->lexer)) {
        pm_coco_fail_expecting(&self->lexer, "a character set, a string or a bracket");
    }
    return one_form(self->pool, pm_pattern_of_set(self->pool, pm_coco_read_named_set(self)));
}

/* Factor {Factor} ["CONTEXT" "(" Pattern ")"] */
static pm_coco_forms read_term(pm_coco_reader *self) {
    pm_pool *pool = self->pool;
    pm_pattern *front = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    pm_place place = self->lexer.current.place;
    pm_coco_forms last = read_factor(self);
    while (is_at_factor(&self->lexer)) {
        PM_PUSH(pool, &front->children, without_context(self, last, place));
        place = self->lexer.current.place;
        last = read_factor(self);
    }
    if (pm_coco_take(&self->lexer, "CONTEXT")) {
        last = one_form(pool, without_context(self, last, place));
        place = self->lexer.current.place;
        if (!pm_coco_is(&self->lexer, "(")) {
            pm_coco_fail_expecting(&self->lexer, "\"(\"");
        }
        last.items[0].context = without_context(self, read_factor(self), place);
    }
    for (uint32_t i = 0; i < last.count && front->children.count > 0; i++) {
        pm_pattern *whole = last.count == 1 ? front : pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
        if (whole != front) {
            PM_PUSH(pool, &whole->children, front);
        }
        PM_PUSH(pool, &whole->children, last.items[i].pattern);
        last.items[i].pattern = whole;
    }
    return last;
}

/* Term {"|" Term} */
pm_coco_forms pm_coco_read_pattern(pm_coco_reader *self) {
    pm_coco_forms forms = read_term(self);
    while (pm_coco_take(&self->lexer, "|")) {
        PM_APPEND(self->pool, &forms, read_term(self));
    }
    return merge_plain_forms(self->pool, forms);
}
