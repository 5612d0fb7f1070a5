/* A common deviation shows on millions of inputs. They are put into buckets by what is cheap to
 * see, and a bucket lets ever fewer through, so that a rare deviation is never crowded out. */
#include "suspects.h"

#include <ctype.h>
#include <stdio.h>

enum {
    BUCKETS = 1 << 14,
    FIRST_IN_BUCKET = 8, /* always kept */
    MESSAGE_LETTERS = 12,
    MOST_BYTES = 32 << 20
};

typedef struct bucket {
    uint32_t count;
    uint32_t shortest;
} bucket;

static uint32_t unusual_bytes(const pm_request *request) {
    uint32_t sorts = 0;
    for (uint32_t at = 0; at < request->length; at++) {
        const unsigned char byte = (unsigned char)request->text[at];
        sorts |= byte == 0 ? 1U : byte > '~' ? 2U : byte == '\\' ? 4U : byte < '\t' ? 8U : 0U;
    }
    return sorts;
}

static bucket *bucket_of(subject_index number, const scanned *input, const checked_parse *given,
                         pm_token_index first_error) {
    static bucket buckets[BUCKETS];
    const pm_token_index token = first_error != PM_NO_TOKEN ? first_error : given->first_error;
    uint32_t key[6 + MESSAGE_LETTERS] = {number, given->verdict, input->has_lexical_errors,
                                         unusual_bytes(&input->request)};
    if (token < input->tokens.count) {
        key[4] = input->tokens.kinds[token];
        key[5] = token > 0 ? input->tokens.kinds[token - 1] : 0;
    }
    const char *at =
        given->result.errors.count > 0 ? pm_errors_message(&given->result.errors, 0) : "";
    for (size_t i = 6; *at != '\0' && i < sizeof key / sizeof *key; at++) {
        if (isalpha((unsigned char)*at)) {
            key[i++] = (unsigned char)*at;
        }
    }
    return &buckets[input_hash(key, sizeof key) % BUCKETS];
}

void suspects_add(const target *self, subject_index number, const scanned *input,
                  const checked_parse *given, pm_token_index first_error) {
    static size_t written;
    if (self->suspects == NULL || written >= MOST_BYTES) {
        return;
    }
    const pm_request *request = &input->request;
    bucket *alike = bucket_of(number, input, given, first_error);
    const bool is_shortest = alike->count++ == 0 || request->length < alike->shortest;
    const bool is_drawn =
        (input_hash(request->text, request->length) >> 32) % (alike->count / FIRST_IN_BUCKET + 1) ==
        0;
    alike->shortest = is_shortest ? request->length : alike->shortest;
    FILE *file = is_shortest || is_drawn ? fopen(self->suspects, "ab") : NULL;
    if (file != NULL) {
        const suspect_header header = {number, alike->count, request->length};
        fwrite(&header, sizeof header, 1, file);
        written += fwrite(request->text, 1, request->length, file) + sizeof header;
        fclose(file);
    }
}
