#include "harness/fuzz/deviation/clue_file.h"

#include <sys/uio.h>
#include <unistd.h>

/* The sentence, the input and the message follow it. */
typedef struct header {
    uint32_t is_end;
    uint32_t kind;
    uint32_t way;
    uint32_t stored;
    uint32_t sentence_length;
    uint32_t input_length;
    uint32_t message_length;
} header;

void clue_write(int file, const clue *found) {
    header head = {.is_end = true};
    struct iovec parts[4] = {{&head, sizeof head}};
    if (found != NULL) {
        head = (header){false,
                        found->kind,
                        found->way,
                        found->stored,
                        (uint32_t)strlen(found->sentence),
                        found->input.length,
                        found->message != NULL ? (uint32_t)strlen(found->message) : 0};
        parts[1] = (struct iovec){(char *)found->sentence, head.sentence_length};
        parts[2] = (struct iovec){(char *)found->input.text, head.input_length};
        parts[3] = (struct iovec){(char *)found->message, head.message_length};
    }
    if (writev(file, parts, PM_COUNT_OF(parts)) < 0) {
        _exit(EXIT_FAILURE);
    }
}

static const char *read_text(pm_pool *pool, int file, uint32_t length) {
    char *text = PM_NEW_ARRAY(pool, char, (size_t)length + 1);
    return read(file, text, length) == (ssize_t)length ? text : NULL;
}

bool clues_read(pm_pool *pool, int file, clue_list *clues) {
    header head;
    lseek(file, 0, SEEK_SET);
    while (read(file, &head, sizeof head) == sizeof head) {
        if (head.is_end) {
            return true;
        }
        const char *sentence = read_text(pool, file, head.sentence_length);
        const char *input = read_text(pool, file, head.input_length);
        const char *message = read_text(pool, file, head.message_length);
        if (sentence != NULL && input != NULL && message != NULL) {
            PM_PUSH(pool, clues,
                    (clue){(clue_kind)head.kind, (direction)head.way, head.stored, sentence,
                           pm_source_of(NULL, input, head.input_length),
                           head.message_length > 0 ? message : NULL});
        }
    }
    return false;
}
