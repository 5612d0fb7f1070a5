/* The regular expressions that define tokens. A CONTEXT may stand anywhere in one. As in Coco/R,
 * its text is given back if the token ends with it, and is part of the token if more follows. */
#include "read/coco/reader.h"

enum {
    MOST_CONTEXTS = 100 /* in one term; each is a rule that repeats what stands before it */
};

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

static pm_coco_forms one_form(pm_pool *pool, const pm_pattern *pattern, bool is_nullable) {
    pm_coco_forms forms = {0};
    PM_PUSH(pool, &forms, (pm_coco_form){pattern, NULL, is_nullable});
    return forms;
}

static const pm_pattern *wrap(pm_pool *pool, pm_pattern_kind kind, const pm_pattern *child) {
    pm_pattern *parent = pm_pattern_new(pool, kind);
    PM_PUSH(pool, &parent->children, child);
    return parent;
}

static const pm_pattern *both(pm_pool *pool, const pm_pattern *first, const pm_pattern *second) {
    pm_pattern *sequence = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
    PM_PUSH(pool, &sequence->children, first);
    PM_PUSH(pool, &sequence->children, second);
    return sequence;
}

/* Joins the forms that have no context into one. */
static pm_coco_forms merge_plain_forms(pm_pool *pool, pm_coco_forms forms) {
    pm_coco_forms merged = {0};
    pm_pattern *choice = pm_pattern_new(pool, PM_PATTERN_CHOICE);
    bool is_nullable = false;
    for (uint32_t i = 0; i < forms.count; i++) {
        if (forms.items[i].context == NULL) {
            PM_PUSH(pool, &choice->children, forms.items[i].pattern);
            is_nullable |= forms.items[i].is_nullable;
        } else {
            PM_PUSH(pool, &merged, forms.items[i]);
        }
    }
    if (choice->children.count > 0) {
        PM_PUSH(pool, &merged,
                (pm_coco_form){choice->children.count > 1 ? choice : choice->children.items[0],
                               NULL, is_nullable});
    }
    return merged;
}

/* All the text that the forms read, for a place where more follows. */
static pm_coco_form with_contexts_taken(pm_pool *pool, pm_coco_forms forms) {
    if (forms.count == 1 && forms.items[0].context == NULL) {
        return forms.items[0];
    }
    pm_coco_forms taken = {0};
    for (uint32_t i = 0; i < forms.count; i++) {
        const pm_coco_form form = forms.items[i];
        PM_PUSH(pool, &taken,
                form.context == NULL
                    ? form
                    : (pm_coco_form){both(pool, form.pattern, form.context), NULL, false});
    }
    return merge_plain_forms(pool, taken).items[0];
}

/* `front` is the sequence of a term's earlier factors, which grows in place unless forms share it.
 */
static pm_coco_forms followed_by(pm_pool *pool, pm_coco_forms left, pm_coco_forms right,
                                 pm_pattern **front) {
    const pm_coco_form whole = with_contexts_taken(pool, left);
    const pm_coco_form *last = &right.items[right.count - 1];
    pm_coco_forms forms = {0};
    for (uint32_t i = 0; i < left.count && last->context == NULL && last->is_nullable; i++) {
        if (left.items[i].context != NULL) {
            PM_PUSH(pool, &forms, left.items[i]);
        }
    }
    const bool grows = whole.pattern == *front && right.count == 1;
    for (uint32_t i = 0; i < right.count; i++) {
        if (!grows) {
            *front = pm_pattern_new(pool, PM_PATTERN_SEQUENCE);
            PM_PUSH(pool, &(*front)->children, whole.pattern);
        }
        PM_PUSH(pool, &(*front)->children, right.items[i].pattern);
        PM_PUSH(pool, &forms,
                (pm_coco_form){*front, right.items[i].context,
                               whole.is_nullable && right.items[i].is_nullable});
    }
    return forms;
}

static bool is_at_bracket(const pm_coco_lexer *lexer) {
    return pm_coco_is(lexer, "(") || pm_coco_is(lexer, "[") || pm_coco_is(lexer, "{");
}

static bool is_at_factor(const pm_coco_lexer *lexer) {
    return lexer->current.kind == PM_COCO_NAME || lexer->current.kind == PM_COCO_STRING ||
           pm_coco_is(lexer, "ANY") || pm_coco_is(lexer, "$eof") || is_at_bracket(lexer);
}

static pm_coco_forms read_bracketed(pm_coco_reader *self) {
    pm_pool *pool = self->pool;
    const bool is_option = pm_coco_is(&self->lexer, "[");
    const bool is_iteration = pm_coco_is(&self->lexer, "{");
    const pm_coco_lexeme opener = pm_coco_enter_brackets(&self->lexer);
    pm_coco_forms forms = pm_coco_read_pattern(self);
    pm_coco_leave_brackets(&self->lexer, opener);
    if (is_iteration) {
        const pm_coco_forms loop = one_form(
            pool, wrap(pool, PM_PATTERN_ITERATION, with_contexts_taken(pool, forms).pattern), true);
        /* Any round may be the last, and end in its context. */
        forms.count -= forms.items[forms.count - 1].context == NULL;
        if (forms.count > 0) {
            forms = followed_by(pool, loop, forms, &(pm_pattern *){NULL});
        }
        PM_APPEND(pool, &forms, loop);
        return forms;
    }
    pm_coco_form *last = &forms.items[forms.count - 1];
    if (is_option && last->context == NULL) {
        *last = (pm_coco_form){wrap(pool, PM_PATTERN_OPTION, last->pattern), NULL, true};
    } else if (is_option) {
        PM_PUSH(pool, &forms,
                (pm_coco_form){pm_pattern_new(pool, PM_PATTERN_SEQUENCE), NULL, true});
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
        return one_form(self->pool, pm_coco_pattern_of_string(self->pool, lexeme.code_points),
                        lexeme.code_points.count == 0);
    }
    if (pm_coco_take(&self->lexer, "$eof")) {
        return one_form(self->pool, pm_pattern_new(self->pool, PM_PATTERN_END), false);
    }
    if (!is_at_factor(&self->lexer)) {
        pm_coco_fail_expecting(&self->lexer, "a character set, a string or a bracket");
    }
    return one_form(self->pool, pm_pattern_of_set(self->pool, pm_coco_read_named_set(self)), false);
}

/* Factor {Factor} ["CONTEXT" "(" Pattern ")"] */
static pm_coco_forms read_term(pm_coco_reader *self) {
    pm_pool *pool = self->pool;
    pm_pattern *front = NULL;
    pm_coco_forms forms = read_factor(self);
    while (is_at_factor(&self->lexer)) {
        forms = followed_by(pool, forms, read_factor(self), &front);
        if (forms.count > MOST_CONTEXTS) {
            pm_coco_fail(&self->lexer, self->lexer.current.place.offset,
                         "a token may end in at most %d contexts", MOST_CONTEXTS);
        }
    }
    if (pm_coco_take(&self->lexer, "CONTEXT")) {
        if (!pm_coco_is(&self->lexer, "(")) {
            pm_coco_fail_expecting(&self->lexer, "\"(\"");
        }
        const pm_pattern *context = with_contexts_taken(pool, read_factor(self)).pattern;
        for (uint32_t i = 0; i < forms.count; i++) {
            const pm_pattern *earlier = forms.items[i].context;
            forms.items[i].context = earlier != NULL ? both(pool, earlier, context) : context;
        }
    }
    return forms;
}

/* Term {"|" Term} */
pm_coco_forms pm_coco_read_pattern(pm_coco_reader *self) {
    pm_coco_forms forms = read_term(self);
    while (pm_coco_take(&self->lexer, "|")) {
        PM_APPEND(self->pool, &forms, read_term(self));
    }
    return merge_plain_forms(self->pool, forms);
}
