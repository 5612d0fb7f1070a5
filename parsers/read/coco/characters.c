/* CHARACTERS, and the sets that IGNORE and tokens name. */
#include "read/coco/reader.h"

#include "runtime/common/utf8.h"
#include "scanner/letter_case.h"
#include "support/limits.h"

typedef pm_char_set set_operation(pm_pool *pool, pm_char_set left, pm_char_set right);

static pm_char_set combine(pm_coco_reader *self, set_operation *operation, pm_char_set left,
                           pm_char_set right) {
    self->set_steps += self->lexer.failed ? 0 : left.count + right.count;
    if (self->set_steps > PM_MAX_CHARACTER_SET_STEPS) {
        pm_coco_fail(&self->lexer, self->lexer.current.place.offset,
                     "the character sets are too large: the limit is %d ranges, partial results "
                     "included",
                     PM_MAX_CHARACTER_SET_STEPS);
    }
    return self->lexer.failed ? left : operation(self->pool, left, right);
}

pm_char_set pm_coco_unite(pm_coco_reader *self, pm_char_set left, pm_char_set right) {
    return combine(self, pm_char_set_union, left, right);
}

/* "CHR" "(" number ")" */
static uint32_t read_character_code(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    pm_coco_expect(lexer, "CHR");
    pm_coco_expect(lexer, "(");
    const pm_coco_lexeme number = pm_coco_expect_kind(lexer, PM_COCO_NUMBER, "a character's code");
    const unsigned long code = strtoul(pm_coco_text(lexer, number), NULL, 10);
    if (code > PM_MAX_CODE_POINT) {
        pm_coco_fail(lexer, number.place.offset, "no character has a code above %d",
                     PM_MAX_CODE_POINT);
        return 0;
    }
    pm_coco_expect(lexer, ")");
    return (uint32_t)code;
}

static bool is_at_character_code(const pm_coco_reader *self) {
    return pm_coco_is(&self->lexer, "CHR") &&
           pm_coco_index_find(&self->set_names, "CHR", strlen("CHR")) == PM_NO_SYMBOL;
}

static uint32_t read_character(pm_coco_reader *self) {
    if (is_at_character_code(self)) {
        return read_character_code(self);
    }
    const pm_coco_lexeme lexeme = pm_coco_expect_kind(&self->lexer, PM_COCO_STRING, "a character");
    if (lexeme.code_points.count != 1) {
        pm_coco_fail(&self->lexer, lexeme.place.offset, "a range ends in a single character");
        return 0;
    }
    return lexeme.code_points.items[0];
}

pm_char_set pm_coco_read_named_set(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    if (pm_coco_take(lexer, "ANY")) {
        return pm_char_set_range(self->pool, 0, PM_MAX_CODE_POINT);
    }
    if (is_at_character_code(self)) {
        const uint32_t code = read_character_code(self);
        return pm_char_set_range(self->pool, code, code);
    }
    const pm_coco_lexeme lexeme = pm_coco_expect_kind(lexer, PM_COCO_NAME, "a character set");
    const char *name = pm_coco_text(lexer, lexeme);
    const uint32_t index = pm_coco_index_find(&self->set_names, name, lexeme.length);
    if (index != PM_NO_SYMBOL) {
        return self->sets.items[index];
    }
    if (!lexer->failed) {
        pm_diagnose(self->diagnostics, PM_ERROR, lexeme.place,
                    pm_coco_find(self, lexeme) == PM_NO_SYMBOL
                        ? "%s is not declared above under CHARACTERS"
                        : "%s is a token, but only character sets can be named here",
                    name);
    }
    return (pm_char_set){0};
}

/* Character [".." Character] */
static pm_char_set read_range(pm_coco_reader *self) {
    const pm_place place = self->lexer.current.place;
    const uint32_t first = read_character(self);
    const uint32_t last = pm_coco_take(&self->lexer, "..") ? read_character(self) : first;
    if (last < first && !self->lexer.failed) {
        pm_diagnose(self->diagnostics, PM_ERROR, place, "this range ends before it begins");
    }
    return pm_char_set_range(self->pool, first, last);
}

static pm_char_set read_term(pm_coco_reader *self) {
    const pm_coco_lexeme lexeme = self->lexer.current;
    pm_char_set set = {0};
    if (lexeme.code_points.count == 1 || is_at_character_code(self)) {
        set = read_range(self);
    } else if (lexeme.kind == PM_COCO_STRING) {
        for (uint32_t i = 0; i < lexeme.code_points.count && !self->lexer.failed; i++) {
            const uint32_t character = lexeme.code_points.items[i];
            set = pm_coco_unite(self, set, pm_char_set_range(self->pool, character, character));
        }
        pm_coco_advance(&self->lexer);
    } else {
        return pm_coco_read_named_set(self);
    }
    /* Here and not in the scanner, so that ANY - 'a' leaves out the capital too. */
    return self->ignores_case ? pm_char_set_in_both_cases(self->pool, set) : set;
}

/* Term {("+" | "-") Term} */
pm_char_set pm_coco_read_set(pm_coco_reader *self) {
    pm_char_set set = read_term(self);
    while (pm_coco_is(&self->lexer, "+") || pm_coco_is(&self->lexer, "-")) {
        set_operation *operation =
            pm_coco_is(&self->lexer, "+") ? pm_char_set_union : pm_char_set_difference;
        pm_coco_advance(&self->lexer);
        set = combine(self, operation, set, read_term(self));
    }
    return set;
}

/* {name "=" Set "."} */
void pm_coco_read_characters(pm_coco_reader *self) {
    pm_coco_lexer *lexer = &self->lexer;
    while (lexer->current.kind == PM_COCO_NAME && !pm_coco_is(lexer, "NAMES")) {
        const pm_coco_lexeme lexeme = lexer->current;
        const char *name = pm_coco_text(lexer, lexeme);
        const uint32_t earlier_errors = self->diagnostics->error_count;
        pm_coco_advance(lexer);
        pm_coco_expect(lexer, "=");
        const pm_char_set set = pm_coco_read_set(self);
        pm_coco_expect(lexer, ".");
        if (pm_coco_index_find(&self->set_names, name, lexeme.length) != PM_NO_SYMBOL) {
            pm_diagnose(self->diagnostics, PM_ERROR, lexeme.place,
                        "the character set %s is declared twice", name);
            continue;
        }
        if (set.count == 0 && self->diagnostics->error_count == earlier_errors) {
            pm_diagnose(self->diagnostics, PM_ERROR, lexeme.place, "the character set %s is empty",
                        name);
        }
        pm_coco_index_add(&self->set_names, name, lexeme.length, self->sets.count);
        PM_PUSH(self->pool, &self->sets, set);
    }
}
