/* Mistakes as changes to the text, with the layout that a person would leave behind. */
#ifndef CORPUS_PLANT_TOKEN_EDIT_H
#define CORPUS_PLANT_TOKEN_EDIT_H

#include "corpus/plant/judge.h"
#include "support/random.h"

/* `text` takes the place of the bytes from `start` up to `end`. */
typedef struct text_edit {
    pm_offset start;
    pm_offset end;
    const char *text;
} text_edit;

/* Words are always kept apart. Whether other neighbours run together, as `+` and `+` may, only the
 * scanner knows: the caller then asks again with `spaced`. */
typedef struct token_editor {
    pm_pool *pool;
    const scanned_file *file;
    bool spaced;
} token_editor;

/* Deletes the space beside the token too, or its line if it stood alone. */
text_edit token_edit_delete(const token_editor *self, pm_token_index token);
/* In front of the token: on the token's line, or with `trailing` on that of the one before. */
text_edit token_edit_insert(const token_editor *self, pm_token_index token, const char *text,
                            bool trailing);
text_edit token_edit_replace(const token_editor *self, pm_token_index token, const char *text);
/* The token and the next one. */
text_edit token_edit_swap(const token_editor *self, pm_token_index token);
/* The file ends before the token, which is not the first. */
text_edit token_edit_truncate(const token_editor *self, pm_token_index token);

/* A letter left out, doubled, replaced, exchanged with the next, or in the other case. */
const char *misspell(pm_pool *pool, const char *word, pm_random *random);

/* The edits are in source order and do not overlap. */
pm_source source_edited(pm_pool *pool, const pm_source *source, const text_edit *edits,
                        uint32_t count);

#endif
