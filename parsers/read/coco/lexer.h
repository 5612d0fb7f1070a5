/* The lexer of Coco/R's notation. Its tokens are called lexemes, to keep them apart from the tokens
 * that the grammar declares. */
#ifndef PM_READ_COCO_LEXER_H
#define PM_READ_COCO_LEXER_H

#include "text/diagnostics.h"

typedef enum pm_coco_lexeme_kind {
    PM_COCO_NAME,
    PM_COCO_KEYWORD, /* Coco/R's, or one of ours with its `$` */
    PM_COCO_NUMBER,
    PM_COCO_STRING, /* in either kind of quotes */
    PM_COCO_MARK,
    PM_COCO_END
} pm_coco_lexeme_kind;

typedef struct pm_coco_lexeme {
    pm_coco_lexeme_kind kind;
    pm_place place;
    uint32_t length;
    pm_index_list code_points; /* of a string */
} pm_coco_lexeme;

/* After a syntax error every lexeme is PM_COCO_END and nothing more is reported, so that the
 * callers' loops end by themselves. */
typedef struct pm_coco_lexer {
    pm_pool *pool;
    const pm_source *source;
    pm_diagnostics *diagnostics;
    bool has_escapes; /* in the oldest dialects a backslash is a character like any other */
    pm_coco_lexeme current;
    pm_offset position; /* just past the current lexeme */
    bool failed;
    uint32_t depth;
} pm_coco_lexer;

void pm_coco_advance(pm_coco_lexer *self);
/* The first offset from `at` on that is no white space, comment or `$` option of Coco/R. */
pm_offset pm_coco_skip_blanks(pm_coco_lexer *self, pm_offset at);
/* The end of the name that starts at `at`, perhaps with a `$`; `at` itself if none does. */
pm_offset pm_coco_name_end(const pm_source *source, pm_offset at);

/* Whether the current lexeme is this keyword, name or mark. */
bool pm_coco_is(const pm_coco_lexer *self, const char *text);
bool pm_coco_take(pm_coco_lexer *self, const char *text);
void pm_coco_expect(pm_coco_lexer *self, const char *text);
/* Takes a lexeme of the kind, or reports that `wanted` was expected. */
pm_coco_lexeme pm_coco_expect_kind(pm_coco_lexer *self, pm_coco_lexeme_kind kind,
                                   const char *wanted);
const char *pm_coco_text(const pm_coco_lexer *self, pm_coco_lexeme lexeme);

PM_PRINTF(3) void pm_coco_fail(pm_coco_lexer *self, pm_offset offset, const char *format, ...);
void pm_coco_fail_expecting(pm_coco_lexer *self, const char *wanted);

/* Around whatever stands in brackets. Entering takes the opener, and refuses deep nesting. */
pm_coco_lexeme pm_coco_enter_brackets(pm_coco_lexer *self);
void pm_coco_leave_brackets(pm_coco_lexer *self, pm_coco_lexeme opener);

#endif
