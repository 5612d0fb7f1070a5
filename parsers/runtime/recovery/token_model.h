/* What valid programs of a language look like, learned from their tokens and layout. */
#ifndef PM_RUNTIME_TOKEN_MODEL_H
#define PM_RUNTIME_TOKEN_MODEL_H

#include "parsemark/backend.h"

/* An empty model, or NULL when memory ran out. A NULL allocator means the C library's. */
pm_token_model *pm_token_model_new(const pm_vocabulary *vocabulary, const pm_allocator *allocator);
void pm_token_model_delete(pm_token_model *self);

/* Learns from one valid file, and keeps no pointer to it. Returns false when memory ran out.
 * Once training is over, any number of threads may parse with the model. */
bool pm_token_model_train(pm_token_model *self, const char *text, uint32_t length,
                          const pm_tokens *tokens);

#endif
