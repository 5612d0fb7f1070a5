#include "runtime/recovery/smart.h"

#include "runtime/recovery/escape.h"
#include "runtime/recovery/smart/search.h"

/* What lasts from one error to the next. */
typedef struct smart_state {
    pm_likelihood likelihood;
    pm_reading reading; /* of the repaired input */
    pm_token_index tokens_read;
    uint32_t edits_read;
} smart_state;

static bool has_edit(const smart_state *self, const pm_edits *edits) {
    return self->edits_read < edits->count &&
           edits->items[self->edits_read].token == self->tokens_read;
}

/* Reads on to just in front of the token, which no edit so far lies beyond. */
static void read_up_to(smart_state *self, const pm_edits *edits, pm_token_index token) {
    pm_reader *reader = &self->likelihood.reader;
    while (has_edit(self, edits) || self->tokens_read < token) {
        pm_token_features seen = {.indent = PM_SAME_LINE};
        if (!has_edit(self, edits)) {
            seen = pm_reader_features(reader, self->tokens_read++);
        } else if (edits->items[self->edits_read].kind == PM_EDIT_INSERT) {
            seen.kind = edits->items[self->edits_read++].inserted;
            seen.is_assumed = true;
        } else {
            self->edits_read++;
            self->tokens_read++;
            continue;
        }
        self->reading = pm_reading_after(reader, &self->reading, seen);
    }
}

/* An error may be the first sign of several mistakes, and each gets a message. */
static void report(pm_recovery_parser *parser, const pm_move_list *moves, pm_token_index from) {
    const pm_token_index noticed = parser->next;
    for (uint32_t done = 0; done < moves->count;) {
        const pm_move *rest = &moves->items[done];
        const uint32_t count = pm_moves_of_one_mistake(parser->request, rest, moves->count - done);
        pm_message message = {0};
        const pm_offset offset = pm_moves_advise(parser, rest, count, &message);
        if (done == 0) {
            pm_recovery_report(parser, from, offset, message.text);
        } else {
            pm_result_add_error(parser->result, rest->token > noticed ? rest->token : noticed,
                                offset, message.text);
        }
        done += count;
    }
}

static bool make_repair(pm_recovery_parser *parser, const pm_move_list *moves) {
    pm_edit_list edits = {0};
    for (uint32_t i = 0; i < moves->count; i++) {
        pm_move_add_edits(parser, moves->items[i], &edits);
    }
    const bool is_sound = edits.count > 0 && !parser->memory.has_failed &&
                          pm_escape_stays_open(parser, edits.items, edits.count);
    if (is_sound) {
        report(parser, moves, edits.items[0].token);
        for (uint32_t i = 0; i < edits.count; i++) {
            pm_recovery_edit(parser, edits.items[i]);
        }
        for (uint32_t i = 0; i < moves->count; i++) {
            if (moves->items[i].type == PM_MOVE_REQUOTE) {
                PM_WORK_PUSH(&parser->memory, &parser->result->retypings,
                             pm_requoting_retype(parser->request, moves->items[i].requoting));
            }
        }
    }
    pm_work_free(&parser->memory, edits.items);
    return is_sound;
}

static void repair_error(pm_recovery_parser *parser, void *context) {
    smart_state *self = context;
    self->likelihood.reader.memory = &parser->memory;
    const pm_token_index first = pm_smart_first_token(parser);
    read_up_to(self, &parser->result->edits, first);
    const pm_requoting_list requotings = pm_requotings_find(parser, first);
    const pm_move_list moves =
        pm_smart_search(parser, first, &self->likelihood, &self->reading, &requotings);
    if (!make_repair(parser, &moves)) {
        pm_escape_as_fallback(parser);
    }
    pm_work_free(&parser->memory, moves.items);
    pm_work_free(&parser->memory, requotings.items);
}

pm_verdict pm_recover_smart(const pm_lr_machine *machine, const pm_request *request,
                            pm_result *result) {
    smart_state self = {0};
    pm_likelihood_init(&self.likelihood, request);
    const pm_verdict verdict = pm_recovery_parse(
        machine, request, result, (pm_recovery_plan){.handle = repair_error, .context = &self});
    pm_likelihood_release(&self.likelihood, &(pm_work_memory){result->allocator, false});
    return verdict;
}
