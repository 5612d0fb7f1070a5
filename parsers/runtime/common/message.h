/* Composing the text of an error in a fixed buffer, the same way in every back end. */
#ifndef PM_RUNTIME_MESSAGE_H
#define PM_RUNTIME_MESSAGE_H

#include "parsemark/backend.h"

enum {
    PM_MESSAGE_CAPACITY = 400
};

/* Start from a zeroed one. What does not fit is cut off with "...". */
typedef struct pm_message {
    char text[PM_MESSAGE_CAPACITY];
    uint32_t length;
} pm_message;

void pm_message_add(pm_message *self, const char *string);
void pm_message_add_number(pm_message *self, uint64_t number);
/* Source text, shortened, with control characters and malformed bytes as escapes. */
void pm_message_add_source(pm_message *self, const char *text, uint32_t length);
/* `"("` for a fixed spelling; otherwise the name: `ident`, `end of file`, `Statement`. */
void pm_message_add_symbol(pm_message *self, const pm_vocabulary *vocabulary, pm_symbol_id symbol);
/* `a`, `a or b`, `a, b or c`; of a long list, the first few and how many more. */
void pm_message_add_choices(pm_message *self, const pm_vocabulary *vocabulary,
                            const pm_token_kind *kinds, uint32_t count);

#endif
