#include "runtime/recovery/smart/search.h"

#include "runtime/recovery/shared/search_budget.h"
#include "runtime/recovery/smart/expansion.h"

enum {
    TOKENS_BEFORE = 1000,
    TOKENS_AFTER = 500,
    WIDTH = 16,
    INSERTION_WIDTH = 6,
    INSERTIONS_IN_A_ROW = 4,
    COMPLETED_HYPOTHESES = 3,
    STEPS_PER_TOKEN_BEFORE = 4 /* for each terminal: the share of the budget that looks back */
};

pm_token_index pm_smart_first_token(const pm_recovery_parser *parser) {
    const uint64_t steps = pm_search_deadline(parser) - parser->stacks.steps;
    const uint64_t affordable = steps / STEPS_PER_TOKEN_BEFORE / parser->machine->terminal_count;
    const uint32_t back = affordable < TOKENS_BEFORE ? (uint32_t)affordable : TOKENS_BEFORE;
    return parser->next - parser->settled > back ? parser->next - back : parser->settled;
}

static void extend(pm_beam_search *self, const pm_beam *beam, bool may_insert) {
    for (uint32_t i = 0; i < beam->hypotheses.count; i++) {
        pm_hypothesis_take(self, &beam->hypotheses.items[i]);
    }
    for (uint32_t i = 0; i < beam->hypotheses.count; i++) {
        pm_hypothesis_try_typos(self, &beam->hypotheses.items[i], may_insert);
    }
}

/* Takes every hypothesis past the next token. `spare` is for those that insert on the way. */
static void step(pm_beam_search *self, pm_beam *beam, pm_beam *spare) {
    extend(self, beam, true);
    pm_hypothesis_try_requotings(self, beam);
    for (uint32_t count = 1; self->inserted.hypotheses.count > 0; count++) {
        const pm_beam longer = self->inserted;
        self->inserted = *spare;
        self->inserted.hypotheses.count = 0;
        *spare = longer;
        pm_beam_narrow(spare, &self->likelihood->reader, INSERTION_WIDTH, PM_SMART_MARGIN);
        extend(self, spare, count < INSERTIONS_IN_A_ROW);
    }
    for (uint32_t i = 0, tried = 0; i < beam->hypotheses.count && tried < COMPLETED_HYPOTHESES;
         i++) {
        if (beam->hypotheses.items[i].reach == self->next) {
            pm_hypothesis_try_completion(self, &beam->hypotheses.items[i]);
            tried++;
        }
    }
    beam->hypotheses.count = 0;
}

static bool is_unanimous(const pm_beam_search *self, const pm_beam *beam, pm_move_id repair_end) {
    for (uint32_t i = 0; i < beam->hypotheses.count; i++) {
        const pm_hypothesis *hypothesis = &beam->hypotheses.items[i];
        if (hypothesis->repair_end != repair_end || !pm_hypothesis_is_settled(self, hypothesis)) {
            return false;
        }
    }
    return true;
}

/* The last move of the best repair, or 0. */
static pm_move_id find_repair(pm_beam_search *self, pm_beam *spare) {
    pm_recovery_parser *parser = self->parser;
    const uint64_t deadline = pm_search_deadline(parser);
    pm_move_id best = 0;
    for (; !parser->memory.has_failed; self->next++) {
        pm_beam *beam = pm_beam_at(self, self->next);
        pm_search_admit_pending(self);
        pm_beam_narrow(beam, &self->likelihood->reader, WIDTH, PM_SMART_MARGIN);
        if (self->next > parser->next && beam->hypotheses.count > 0) {
            best = beam->hypotheses.items[0].repair_end;
            if (self->ahead.count == 0 && is_unanimous(self, beam, best) &&
                is_unanimous(self, pm_beam_at(self, self->next + 1), best)) {
                break;
            }
        }
        if (self->next == self->viability.horizon || parser->stacks.steps >= deadline) {
            break;
        }
        pm_likelihood_leave_out(self->likelihood, self->next);
        step(self, beam, spare);
        pm_likelihood_take_in(self->likelihood, self->next);
    }
    return best;
}

static pm_move_list moves_up_to(const pm_beam_search *self, pm_move_id last) {
    pm_move_list moves = {0};
    for (pm_move_id id = last; id != 0; id = self->moves.items[id - 1].previous) {
        PM_WORK_PUSH(&self->parser->memory, &moves, self->moves.items[id - 1]);
    }
    for (uint32_t i = 0; i < moves.count / 2; i++) {
        const pm_move later = moves.items[i];
        moves.items[i] = moves.items[moves.count - 1 - i];
        moves.items[moves.count - 1 - i] = later;
    }
    return moves;
}

pm_move_list pm_smart_search(pm_recovery_parser *parser, pm_token_index first,
                             pm_likelihood *likelihood, const pm_reading *reading,
                             const pm_requoting_list *requotings) {
    const uint32_t token_count = parser->request->tokens->count;
    const pm_token_index horizon =
        token_count - parser->next > TOKENS_AFTER ? parser->next + TOKENS_AFTER : token_count;
    PM_ASSERT(parser->settled <= first && first <= parser->next);
    pm_likelihood_study(likelihood, first, horizon);
    const uint32_t brackets_in_use = likelihood->reader.brackets.count;
    pm_beam_search self = {.parser = parser,
                           .likelihood = likelihood,
                           .viability = {.parser = parser, .horizon = horizon},
                           .requotings = requotings,
                           .next = first};
    pm_beam_offer(pm_beam_at(&self, first), &parser->memory,
                  (pm_hypothesis){.stack = parser->trail[first],
                                  .reach = parser->next,
                                  .reading = *reading,
                                  .indent = pm_layout_indent(&likelihood->reader.file, first)},
                  PM_SMART_MARGIN);
    pm_beam spare = {0};
    const pm_move_list moves = moves_up_to(&self, find_repair(&self, &spare));
    likelihood->reader.brackets.count = brackets_in_use;
    for (uint32_t i = 0; i < PM_SMART_BEAMS; i++) {
        pm_work_free(&parser->memory, self.beams[i].hypotheses.items);
    }
    pm_work_free(&parser->memory, self.inserted.hypotheses.items);
    pm_work_free(&parser->memory, self.ahead.items);
    pm_work_free(&parser->memory, spare.hypotheses.items);
    pm_work_free(&parser->memory, self.moves.items);
    pm_viability_release(&self.viability);
    return moves;
}
