/* Once a cause is named it is taken out of the text, and what is left is judged again. So a known
 * deviation hides no other that stands beside it. */
#include "harness/fuzz/deviation/causes.h"

#include "harness/fuzz/deviation/invalid_text.h"
#include "harness/fuzz/deviation/valid_text.h"

enum {
    MOST_CAUSES = 8 /* in one text */
};

void causes_find(examiner *self, pm_source text) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const reading *rest = examiner_read(scratch, self, text);
    for (int i = 0; i < MOST_CAUSES && rest != NULL; i++) {
        const direction way = examiner_judge(self, rest);
        /* A byte that decoding mends must not be blamed for the error behind it. */
        rest =
            way != DIRECTION_NONE && !rest->is_valid ? examiner_decode(scratch, self, rest) : rest;
        rest = way == DIRECTION_NONE ? NULL
               : rest->is_valid      ? valid_text_examine(scratch, self, rest, way)
                                     : invalid_text_examine(scratch, self, rest, way);
    }
    pm_pool_delete(scratch);
}
