#include "runtime/recovery/smart/likelihood.h"

#include "runtime/recovery/model/trained.h"

enum {
    STUDIED_AROUND = 4000, /* tokens on either side */
    CACHE_PERCENT = 33
};

void pm_likelihood_init(pm_likelihood *self, const pm_request *request) {
    *self =
        (pm_likelihood){.reader = {.file = {request->vocabulary, request->text, request->tokens}},
                        .trained = request->model != NULL ? &request->model->counts : NULL};
}

void pm_likelihood_release(pm_likelihood *self, pm_work_memory *memory) {
    pm_triple_map_release(&self->cache, memory);
    pm_work_free(memory, self->studied.items);
    pm_work_free(memory, self->reader.brackets.items);
}

typedef void count_change(pm_triple_map *counts, pm_work_memory *memory, const pm_chain *chain,
                          uint32_t outcome);

static void change_cache(pm_likelihood *self, pm_token_index token, count_change *change) {
    const pm_reader *reader = &self->reader;
    PM_ASSERT(token - self->first_studied < self->studied.count || reader->memory->has_failed);
    const pm_studied_token *at = &self->studied.items[token - self->first_studied];
    for (pm_question question = 0; question < PM_QUESTION_COUNT; question++) {
        const uint32_t outcome =
            pm_reading_observe(reader, &at->before, question, at->seen).outcome;
        if (outcome != PM_ABSENT) {
            const pm_chain chain = pm_reading_chain(reader, &at->before, question, at->seen, false);
            change(&self->cache, reader->memory, &chain, outcome);
        }
    }
}

void pm_likelihood_leave_out(pm_likelihood *self, pm_token_index token) {
    change_cache(self, token, pm_counts_forget);
}

void pm_likelihood_take_in(pm_likelihood *self, pm_token_index token) {
    change_cache(self, token, pm_counts_learn);
}

void pm_likelihood_study(pm_likelihood *self, pm_token_index first, pm_token_index end) {
    if (first >= self->first_studied && end <= self->first_studied + self->studied.count) {
        return;
    }
    pm_reader *reader = &self->reader;
    const uint32_t token_count = reader->file.tokens->count;
    first = first > STUDIED_AROUND ? first - STUDIED_AROUND : 0;
    end = token_count - end > STUDIED_AROUND ? end + STUDIED_AROUND : token_count;
    pm_triple_map_release(&self->cache, reader->memory);
    self->first_studied = first;
    self->studied.count = 0;
    reader->step = pm_layout_step(&reader->file, first, end);
    const uint32_t brackets_in_use = reader->brackets.count;
    pm_reading reading = {0};
    for (pm_token_index token = first; token < end; token++) {
        const pm_token_features seen = pm_reader_features(reader, token);
        PM_WORK_PUSH(reader->memory, &self->studied, (pm_studied_token){reading, seen});
        if (reader->memory->has_failed) {
            break;
        }
        pm_likelihood_take_in(self, token);
        reading = pm_reading_after(reader, &reading, seen);
        reading.bracket = 0;
    }
    reader->brackets.count = brackets_in_use;
}

static void ask(const pm_likelihood *self, const pm_reading *reading, pm_question question,
                pm_token_features token, pm_expectation *out) {
    pm_chain chain = pm_reading_chain(&self->reader, reading, question, token, false);
    pm_distribution_init(&out->cache, &self->cache, &chain);
    chain = self->trained != NULL ? pm_reading_chain(&self->reader, reading, question, token, true)
                                  : (pm_chain){0};
    pm_distribution_init(&out->trained, self->trained, &chain);
}

static pm_cost cost_of(const pm_expectation *expected, pm_observation observed) {
    const uint64_t trained =
        pm_distribution_chance(&expected->trained, observed.outcome, observed.prior);
    const uint64_t cached =
        pm_distribution_chance(&expected->cache, observed.outcome, observed.prior);
    const uint64_t percent = expected->trained.known.length == 0 ? 100 : CACHE_PERCENT;
    return pm_cost_of((pm_chance)((cached * percent + trained * (100 - percent)) / 100));
}

void pm_likelihood_expect(const pm_likelihood *self, const pm_reading *reading,
                          pm_expectation *kinds) {
    ask(self, reading, PM_ASK_KIND, (pm_token_features){0}, kinds);
}

pm_cost pm_likelihood_of_kind(const pm_likelihood *self, const pm_expectation *kinds,
                              pm_token_kind kind) {
    return cost_of(kinds, pm_reading_observe(&self->reader, NULL, PM_ASK_KIND,
                                             (pm_token_features){.kind = kind}));
}

pm_cost pm_likelihood_of_layout(const pm_likelihood *self, const pm_reading *reading,
                                pm_token_features token) {
    pm_cost cost = 0;
    for (pm_question question = PM_ASK_KIND + 1; question < PM_QUESTION_COUNT; question++) {
        const pm_observation observed = pm_reading_observe(&self->reader, reading, question, token);
        if (observed.outcome != PM_ABSENT) {
            pm_expectation expected;
            ask(self, reading, question, token, &expected);
            cost += cost_of(&expected, observed);
        }
    }
    return cost;
}
