/* Up to any of its tokens a valid file can be continued, so its only error is at its end, and a
 * back end that repairs closes what is open there. A cut may also fall inside a comment or a
 * string, so each text is checked, and on failure the cut moves to before its first error. */
#include "harness/compare/beginning.h"

#include "harness/parse/repair.h"
#include "harness/session/parsing.h"

#include <assert.h>

enum {
    MOST_CUTS = 8,
    TOKENS_BACK = 2 /* the last ones may be halves */
};

typedef struct cut {
    pm_source repaired;
    size_t next_length; /* to try if this one fails */
} cut;

static cut cut_at(pm_pool *pool, const session *run, const session_backend *referee,
                  const pm_source *whole, size_t length) {
    pm_text repaired = pm_text_new(pool);
    pm_pool *scratch = pm_pool_child(pool);
    const pm_source start =
        pm_source_of(whole->path, pm_copy_string(scratch, whole->text, length), length);
    pm_scan *scan = scan_new(scratch);
    pm_result *result = result_new(scratch);
    scan_source(scratch, run->scanner, &start, scan);
    const pm_request request = session_request(run, &start, scan);
    backend_parse(scratch, referee, &request, result);
    const pm_tokens *tokens = &scan->tokens;
    pm_token_index sound = tokens->count - 1;
    if (result->errors.count > 0) {
        sound = PM_MIN(sound, result->errors.items[0].token);
    }
    while (sound > 0 && scan->errors.count > 0 &&
           tokens->offsets[sound] > scan->errors.items[0].offset) {
        sound--;
    }
    if (scan->errors.count == 0 && sound == tokens->count - 1) {
        repair_add_text(run, &start, scan, result, &repaired);
    }
    const size_t next_length = sound > TOKENS_BACK ? tokens->offsets[sound - TOKENS_BACK] : 0;
    pm_pool_delete(scratch);
    return (cut){pm_source_of(whole->path, repaired.data, repaired.length), next_length};
}

bool beginning_of(pm_pool *pool, const session *run, const session_backend *referee,
                  const pm_source *whole, size_t bytes, pm_source *beginning) {
    assert(bytes < whole->length);
    size_t length = bytes;
    for (uint32_t tried = 0; tried < MOST_CUTS && length > 0; tried++) {
        pm_pool *attempt = pm_pool_child(pool);
        const cut made = cut_at(attempt, run, referee, whole, length);
        const size_t made_length = made.repaired.length;

        if (made_length > 0 && made_length <= bytes &&
            source_is_valid(attempt, run, referee, &made.repaired)) {
            *beginning = made.repaired;
            return true;
        }
        const size_t excess = made_length > bytes ? made_length - bytes : 0;
        length = made.next_length - PM_MIN(made.next_length, 2 * excess);
        pm_pool_delete(attempt);
    }
    return false;
}
