/* An input's tokens and subtrees, for the mutator. No back end takes part, so a fault in one cannot
 * end the search of another. */
#ifndef HARNESS_FUZZ_TARGET_PARSED_INPUT_H
#define HARNESS_FUZZ_TARGET_PARSED_INPUT_H

#include "target.h"

typedef struct subtree {
    pm_symbol_id symbol; /* helpers too, so a list's beginning is a subtree of the whole list */
    pm_offset start;
    pm_offset end; /* the start of the next token, so it holds the blanks behind it */
} subtree;

typedef struct stack_frame {
    uint32_t state;
    pm_offset start;
} stack_frame;

/* Start from a zeroed one; its buffers are used again. */
typedef struct parsed_input {
    char *text;
    uint32_t length;
    uint32_t text_capacity;
    pm_scan scan;
    subtree *subtrees; /* children before parents */
    uint32_t subtree_count;
    uint32_t subtree_capacity;
    stack_frame *frames;
    uint32_t frame_capacity;
    pm_token_index first_error; /* or PM_NO_TOKEN */
} parsed_input;

void parsed_input_scan(parsed_input *self, const uint8_t *data, size_t size);
/* After the scan. Of a broken input, finds the subtrees of the parts that fit. */
void parsed_input_parse(parsed_input *self);

#endif
