#include "runtime/recovery/smart/search.h"

#include "runtime/recovery/shared/search_budget.h"
#include "runtime/recovery/smart/guessing.h"

enum {
    TOKENS_BEFORE = 1000,
    TOKENS_AFTER = 500,
    WIDTH = 16,
    INSERTION_WIDTH = 6,
    INSERTIONS_IN_A_ROW = 4,
    COMPLETED_GUESSES = 3,
    STEPS_PER_TOKEN_BEFORE = 4 /* for each terminal: the share of the budget that looks back */
};

pm_token_index pm_smart_first_token(const pm_careful_parser *parser) {
    const uint64_t steps = pm_search_deadline(parser) - parser->stacks.steps;
    const uint64_t affordable = steps / STEPS_PER_TOKEN_BEFORE / parser->machine->terminal_count;
    const uint32_t back = affordable < TOKENS_BEFORE ? (uint32_t)affordable : TOKENS_BEFORE;
    return parser->next - parser->settled > back ? parser->next - back : parser->settled;
}

static void extend(pm_guessing *self, const pm_beam *beam, bool may_insert) {
    for (uint32_t i = 0; i < beam->guesses.count; i++) {
        pm_guess_take(self, &beam->guesses.items[i]);
    }
    for (uint32_t i = 0; i < beam->guesses.count; i++) {
        pm_guess_slips(self, &beam->guesses.items[i], may_insert);
    }
}

/* Takes every guess past the next token. `spare` is for those that insert on the way. */
static void step(pm_guessing *self, pm_beam *beam, pm_beam *spare) {
    extend(self, beam, true);
    pm_guess_requotings(self, beam);
    for (uint32_t count = 1; self->inserted.guesses.count > 0; count++) {
        const pm_beam longer = self->inserted;
        self->inserted = *spare;
        self->inserted.guesses.count = 0;
        *spare = longer;
        pm_beam_narrow(spare, &self->likelihood->reader, INSERTION_WIDTH, PM_SMART_MARGIN);
        extend(self, spare, count < INSERTIONS_IN_A_ROW);
    }
    for (uint32_t i = 0, tried = 0; i < beam->guesses.count && tried < COMPLETED_GUESSES; i++) {
        if (beam->guesses.items[i].reach == self->next) {
            pm_guess_completion(self, &beam->guesses.items[i]);
            tried++;
        }
    }
    beam->guesses.count = 0;
}

static bool is_unanimous(const pm_guessing *self, const pm_beam *beam, pm_move_id repair_end) {
    for (uint32_t i = 0; i < beam->guesses.count; i++) {
        const pm_guess *guess = &beam->guesses.items[i];
        if (guess->repair_end != repair_end || !pm_guess_is_settled(self, guess)) {
            return false;
        }
    }
    return true;
}

/* The last move of the best repair, or 0. */
static pm_move_id find_repair(pm_guessing *self, pm_beam *spare) {
    pm_careful_parser *parser = self->parser;
    const uint64_t deadline = pm_search_deadline(parser);
    pm_move_id best = 0;
    for (; !parser->memory.has_failed; self->next++) {
        pm_beam *beam = pm_guessing_beam(self, self->next);
        pm_guessing_arrive(self);
        pm_beam_narrow(beam, &self->likelihood->reader, WIDTH, PM_SMART_MARGIN);
        if (self->next > parser->next && beam->guesses.count > 0) {
            best = beam->guesses.items[0].repair_end;
            if (self->ahead.count == 0 && is_unanimous(self, beam, best) &&
                is_unanimous(self, pm_guessing_beam(self, self->next + 1), best)) {
                break;
            }
        }
        if (self->next == self->prospects.horizon || parser->stacks.steps >= deadline) {
            break;
        }
        pm_likelihood_leave_out(self->likelihood, self->next);
        step(self, beam, spare);
        pm_likelihood_take_in(self->likelihood, self->next);
    }
    return best;
}

static pm_move_list moves_up_to(const pm_guessing *self, pm_move_id last) {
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

pm_move_list pm_smart_search(pm_careful_parser *parser, pm_token_index first,
                             pm_likelihood *likelihood, const pm_reading *reading,
                             const pm_requoting_list *requotings) {
    const uint32_t token_count = parser->request->tokens->count;
    const pm_token_index horizon =
        token_count - parser->next > TOKENS_AFTER ? parser->next + TOKENS_AFTER : token_count;
    pm_likelihood_study(likelihood, first, horizon);
    const uint32_t brackets_in_use = likelihood->reader.brackets.count;
    pm_guessing self = {.parser = parser,
                        .likelihood = likelihood,
                        .prospects = {.parser = parser, .horizon = horizon},
                        .requotings = requotings,
                        .next = first};
    pm_beam_offer(pm_guessing_beam(&self, first), &parser->memory,
                  (pm_guess){.stack = parser->trail[first],
                             .reach = parser->next,
                             .reading = *reading,
                             .indent = pm_layout_indent(&likelihood->reader.file, first)},
                  PM_SMART_MARGIN);
    pm_beam spare = {0};
    const pm_move_list moves = moves_up_to(&self, find_repair(&self, &spare));
    likelihood->reader.brackets.count = brackets_in_use;
    for (uint32_t i = 0; i < PM_SMART_BEAMS; i++) {
        pm_work_free(&parser->memory, self.beams[i].guesses.items);
    }
    pm_work_free(&parser->memory, self.inserted.guesses.items);
    pm_work_free(&parser->memory, self.ahead.items);
    pm_work_free(&parser->memory, spare.guesses.items);
    pm_work_free(&parser->memory, self.moves.items);
    pm_prospects_release(&self.prospects);
    return moves;
}
