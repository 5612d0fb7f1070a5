#include "bench/peak.h"

#include <math.h>

typedef struct ledger {
    size_t held;
    size_t peak;
} ledger;

typedef union block_header {
    size_t size;
    max_align_t alignment;
} block_header;

static void *resize_counted(void *context, void *block, size_t size) {
    ledger *self = context;
    block_header *header = block != NULL ? (block_header *)block - 1 : NULL;
    const size_t before = header != NULL ? header->size : 0;
    if (size == 0) {
        self->held -= before;
        free(header);
        return NULL;
    }
    header = size < SIZE_MAX - sizeof *header ? realloc(header, sizeof *header + size) : NULL;
    if (header == NULL) {
        return NULL;
    }
    header->size = size;
    self->held += size - before;
    if (self->held > self->peak) {
        self->peak = self->held;
    }
    return header + 1;
}

double peak_bytes(const pm_scanner *scanner, const pm_backend *backend, pm_request request) {
    ledger counts = {0};
    const pm_allocator allocator = {resize_counted, &counts};
    pm_scan scan = {.allocator = allocator};
    pm_result result = {.allocator = allocator};
    request.tokens = &scan.tokens;
    const bool is_done = scanner->scan(request.text, request.length, &scan) &&
                         backend->parse(&request, &result) != PM_OUT_OF_MEMORY;
    pm_scan_release(&scan);
    pm_result_release(&result);
    return is_done ? (double)(counts.peak + request.length) : NAN;
}
