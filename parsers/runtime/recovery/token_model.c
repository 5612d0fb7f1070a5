#include "runtime/recovery/token_model.h"

#include "runtime/recovery/model/reading.h"
#include "runtime/recovery/model/trained.h"

pm_token_model *pm_token_model_new(const pm_vocabulary *vocabulary, const pm_allocator *allocator) {
    pm_work_memory memory = {allocator != NULL ? *allocator : (pm_allocator){0}, false};
    pm_token_model *self = pm_work_new(&memory, 1, sizeof *self);
    if (self != NULL) {
        *self = (pm_token_model){.vocabulary = vocabulary, .memory = memory};
    }
    return self;
}

void pm_token_model_delete(pm_token_model *self) {
    if (self != NULL) {
        pm_work_memory memory = self->memory;
        pm_triple_map_release(&self->counts, &memory);
        pm_work_free(&memory, self);
    }
}

bool pm_token_model_train(pm_token_model *self, const char *text, uint32_t length,
                          const pm_tokens *tokens) {
    (void)length;
    pm_reader reader = {.file = {self->vocabulary, text, tokens}, .memory = &self->memory};
    reader.step = pm_layout_step(&reader.file, 0, tokens->count);
    pm_reading reading = {0};
    for (pm_token_index token = 0; token < tokens->count && !self->memory.has_failed; token++) {
        const pm_token_features seen = pm_reader_features(&reader, token);
        for (pm_question question = 0; question < PM_QUESTION_COUNT; question++) {
            const uint32_t outcome = pm_reading_observe(&reader, &reading, question, seen).outcome;
            if (outcome != PM_ABSENT) {
                const pm_chain chain = pm_reading_chain(&reader, &reading, question, seen, true);
                pm_counts_learn(&self->counts, &self->memory, &chain, outcome);
            }
        }
        reading = pm_reading_after(&reader, &reading, seen);
    }
    pm_work_free(&self->memory, reader.brackets.items);
    return !self->memory.has_failed;
}
