#include "runtime/recovery/smart/move.h"

#include "runtime/recovery/model/layout.h"
#include "runtime/recovery/shared/escape_route.h"
#include "runtime/recovery/shared/repair_text.h"

static void add_edit(pm_recovery_parser *parser, pm_edit_list *edits, pm_edit_kind edit,
                     pm_token_index token, pm_token_kind inserted) {
    PM_WORK_PUSH(&parser->memory, edits, (pm_edit){edit, token, inserted});
}

/* The token with a fixed spelling moves, so that the other keeps its text. */
static void add_swap(pm_recovery_parser *parser, pm_token_index token, pm_edit_list *edits) {
    const pm_token_kind second = pm_recovery_kind(parser, token + 1);
    if (parser->request->vocabulary->spellings[second] != NULL) {
        add_edit(parser, edits, PM_EDIT_INSERT, token, second);
        add_edit(parser, edits, PM_EDIT_DELETE, token + 1, 0);
    } else {
        add_edit(parser, edits, PM_EDIT_DELETE, token, 0);
        add_edit(parser, edits, PM_EDIT_INSERT, token + 2, pm_recovery_kind(parser, token));
    }
}

void pm_move_add_edits(pm_recovery_parser *parser, pm_move move, pm_edit_list *edits) {
    if (move.type == PM_MOVE_COMPLETE) {
        pm_route_add_edits(&parser->stacks, move.stack, move.token,
                           pm_recovery_kind(parser, move.token), edits);
    } else if (move.type == PM_MOVE_SWAP) {
        add_swap(parser, move.token, edits);
    } else {
        if (move.type == PM_MOVE_REQUOTE) {
            for (uint32_t i = 0; i < move.requoting->kind_count; i++) {
                add_edit(parser, edits, PM_EDIT_INSERT, move.token, move.requoting->kinds[i]);
            }
        } else if (move.type != PM_MOVE_DELETE) {
            add_edit(parser, edits, PM_EDIT_INSERT, move.token, move.kind);
        }
        for (pm_token_index token = move.token; token < pm_move_end(move); token++) {
            add_edit(parser, edits, PM_EDIT_DELETE, token, 0);
        }
    }
}

static void add_quoted(const pm_request *request, pm_token_index token, pm_message *out) {
    const pm_edit as_deleted = {PM_EDIT_DELETE, token, 0};
    pm_repair_add_deleted(out, request, &as_deleted, 1);
}

static bool follows_token(const pm_recovery_parser *parser, pm_move move) {
    const bool is_at_end = move.token == pm_recovery_last_token(parser);
    return move.token > 0 && pm_move_only_inserts(move) &&
           (move.type != PM_MOVE_PREPEND || is_at_end);
}

static pm_offset place_of(const pm_recovery_parser *parser, pm_move move) {
    const pm_tokens *tokens = parser->request->tokens;
    if (move.type == PM_MOVE_REQUOTE) {
        return pm_requoting_place(parser->request, move.requoting);
    }
    return follows_token(parser, move)
               ? tokens->offsets[move.token - 1] + tokens->lengths[move.token - 1]
               : tokens->offsets[move.token];
}

static void add_neighbour(const pm_recovery_parser *parser, pm_move move, pm_message *out) {
    if (follows_token(parser, move)) {
        pm_message_add(out, " after ");
        add_quoted(parser->request, move.token - 1, out);
    } else if (move.token < pm_recovery_last_token(parser)) {
        pm_message_add(out, " before ");
        add_quoted(parser->request, move.token, out);
    }
}

/* Moves that touch read as one; a swap or a requoting stands alone. */
static uint32_t run_length(const pm_move *moves, uint32_t count) {
    uint32_t length = 1;
    while (length < count && moves[length].token == pm_move_end(moves[length - 1]) &&
           moves[length].type < PM_MOVE_SWAP && moves[0].type < PM_MOVE_SWAP) {
        length++;
    }
    return length;
}

static void advise_run(pm_recovery_parser *parser, const pm_move *run, uint32_t length,
                       pm_message *out) {
    const pm_request *request = parser->request;
    if (run->type == PM_MOVE_REQUOTE) {
        pm_requoting_advise(request, run->requoting, out);
        return;
    }
    if (run->type == PM_MOVE_SWAP) {
        pm_message_add(out, "swap ");
        add_quoted(request, run->token, out);
        pm_message_add(out, " and ");
        add_quoted(request, run->token + 1, out);
        return;
    }
    pm_edit_list edits = {0};
    for (uint32_t i = 0; i < length; i++) {
        pm_move_add_edits(parser, run[i], &edits);
    }
    const uint32_t inserts = pm_repair_count_inserts(edits.items, edits.count);
    const bool deletes = inserts < edits.count;
    pm_message_add(out, !deletes ? "insert " : inserts == 0 ? "delete " : "replace ");
    pm_repair_add_deleted(out, request, edits.items, edits.count);
    pm_message_add(out, deletes && inserts > 0 ? " with " : "");
    pm_repair_add_inserted(out, request, edits.items, edits.count);
    if (!deletes) {
        add_neighbour(parser, *run, out);
    }
    pm_work_free(&parser->memory, edits.items);
}

static void add_lines_between(const char *text, pm_offset from, pm_offset to, pm_message *out) {
    uint32_t lines = 0;
    for (; from < to; from++) {
        lines += text[from] == '\n' ? 1U : 0U;
    }
    if (lines > 0) {
        pm_message_add(out, " (");
        pm_message_add_number(out, lines);
        pm_message_add(out, lines == 1 ? " line below)" : " lines below)");
    }
}

uint32_t pm_moves_of_one_mistake(const pm_request *request, const pm_move *moves, uint32_t count) {
    uint32_t open_brackets = 0;
    for (uint32_t i = 0; i < count; i++) {
        const int bracket =
            pm_move_only_inserts(moves[i]) ? pm_bracket_of(request->vocabulary, moves[i].kind) : 0;
        const bool is_partner = bracket < 0 && open_brackets > 0;
        const uint32_t between = i > 0 ? moves[i].token - pm_move_end(moves[i - 1]) : 0;
        if (!is_partner && between > 0 && between >= request->error_distance) {
            return i;
        }
        open_brackets = open_brackets + (bracket > 0 ? 1U : 0U) - (is_partner ? 1U : 0U);
    }
    return count;
}

pm_offset pm_moves_advise(pm_recovery_parser *parser, const pm_move *moves, uint32_t count,
                          pm_message *out) {
    const pm_offset place = place_of(parser, moves[0]);
    for (uint32_t first = 0; first < count;) {
        const pm_move *run = &moves[first];
        const uint32_t length = run_length(run, count - first);
        pm_message_add(out, first > 0 ? ", and " : "");
        advise_run(parser, run, length, out);
        add_lines_between(parser->request->text, place, place_of(parser, *run), out);
        first += length;
    }
    return place;
}
