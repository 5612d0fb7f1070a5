#include "check_recovery.h"

#include "parsed_input.h"

#include <stdio.h>

enum {
    QUOTED_CHARACTERS = 32,
    LONGEST_RANKED_INPUT = 100 /* tokens; a search for the cheapest repair sees all of them */
};

/* An inserted token is empty, and stands where the next one starts. */
static pm_tokens apply_edits(const pm_tokens *tokens, const pm_edits *edits) {
    struct fate {
        uint32_t inserts;
        uint32_t next_place;
        bool is_removed;
    } *fates = allocate(tokens->count, sizeof *fates);
    for (uint32_t i = 0; i < edits->count; i++) {
        fates[edits->items[i].token].inserts += edits->items[i].kind == PM_EDIT_INSERT;
        fates[edits->items[i].token].is_removed |= edits->items[i].kind != PM_EDIT_INSERT;
    }
    uint32_t count = 0;
    for (pm_token_index i = 0; i < tokens->count; i++) {
        fates[i].next_place = count;
        count += fates[i].inserts + !fates[i].is_removed;
    }
    const pm_tokens repaired = tokens_new(count);
    for (uint32_t i = 0; i < edits->count; i++) {
        const pm_edit *edit = &edits->items[i];
        if (edit->kind == PM_EDIT_INSERT) {
            const uint32_t place = fates[edit->token].next_place++;
            repaired.kinds[place] = edit->inserted;
            repaired.offsets[place] = tokens->offsets[edit->token];
        }
    }
    for (pm_token_index i = 0; i < tokens->count; i++) {
        if (!fates[i].is_removed) {
            repaired.kinds[fates[i].next_place] = tokens->kinds[i];
            repaired.offsets[fates[i].next_place] = tokens->offsets[i];
            repaired.lengths[fates[i].next_place] = tokens->lengths[i];
        }
    }
    free(fates);
    return repaired;
}

static bool has_same_shape(const pm_tree *left, const pm_tree *right) {
    bool is_same = left->count == right->count;
    for (pm_node_index i = 0; is_same && i < left->count; i++) {
        const pm_node node = left->nodes[i];
        is_same = node.symbol == right->nodes[i].symbol &&
                  (node.symbol < fuzz_syntax.terminal_count || node.link == right->nodes[i].link);
    }
    return is_same;
}

static void check_repair(const target *self, pm_request request, const pm_result *result) {
    const char *name = self->subjects[0].name;
    const pm_tokens repaired = apply_edits(request.tokens, &result->edits);
    request.tokens = &repaired;
    checked_parse again = {0};
    parse_checked(self, 0, request, true, &again);
    if (again.verdict == PM_REJECTED) {
        driver_found("repair", 0, "%s rejects its own repair", name);
    }
    if (again.verdict == PM_ACCEPTED && result->tree.count > 0 &&
        !has_same_shape(&result->tree, &again.result.tree)) {
        driver_found("repair", 0, "%s builds another tree than that of its repair", name);
    }
    pm_result_release(&again.result);
    tokens_release(&repaired);
}

/* The mutator's table spares the back end most of the trials. */
static bool is_valid_after(const target *self, pm_request request, pm_edit edit) {
    static parsed_input probe;
    const pm_tokens edited = apply_edits(request.tokens, &(pm_edits){&edit, 1, 1});
    checked_parse again = {.verdict = PM_REJECTED};
    probe.scan.tokens = edited;
    probe.subtree_count = 0;
    probe.first_error = PM_NO_TOKEN;
    parsed_input_parse(&probe);
    if (probe.first_error == PM_NO_TOKEN) {
        request.tokens = &edited;
        parse_checked(self, 0, request, false, &again);
    }
    pm_result_release(&again.result);
    tokens_release(&edited);
    return again.verdict == PM_ACCEPTED;
}

/* By brute force: if one edit at the error makes the input valid, no cheapest repair has more. */
static void check_cheapest(const target *self, const pm_request *request,
                           const checked_parse *given) {
    const pm_token_index error = given->first_error;
    bool has_cheaper = error + 1 < request->tokens->count &&
                       is_valid_after(self, *request, (pm_edit){PM_EDIT_DELETE, error, 0});
    for (pm_token_kind kind = 1; kind < fuzz_syntax.terminal_count && !has_cheaper; kind++) {
        has_cheaper = fuzz_syntax.text_starts[kind] < fuzz_syntax.text_starts[kind + 1] &&
                      is_valid_after(self, *request, (pm_edit){PM_EDIT_INSERT, error, kind});
    }
    if (has_cheaper) {
        driver_found("repair", 0, "%s makes several edits where one is enough",
                     self->subjects[0].name);
    }
}

/* Unless it has a model, a back end that searches for repairs seeks the cheapest. */
static bool has_sought_cheapest(const subject *who, const pm_request *request,
                                const pm_result *result) {
    return !who->is_plugin && has_trait(who, PM_SEARCHES) && !has_trait(who, PM_USES_MODEL) &&
           request->tokens->count <= LONGEST_RANKED_INPUT &&
           result->search_steps <
               (request->max_steps > 0 ? request->max_steps : fuzz_syntax.search_budget / 2);
}

/* A message that begins with what was deleted quotes the input. Tokens that would need escapes are
 * passed over. */
static bool misquotes(const pm_request *request, const pm_result *result) {
    const char *message = pm_errors_message(&result->errors, 0);
    if (result->edits.count == 0 || result->edits.items[0].kind != PM_EDIT_DELETE ||
        strstr(message, " expected") != NULL || message[0] != '"') {
        return false;
    }
    const pm_token_index token = result->edits.items[0].token;
    const char *text = request->text + request->tokens->offsets[token];
    const uint32_t length = request->tokens->lengths[token];
    for (uint32_t i = 0; i < length; i++) {
        if (text[i] < ' ' || text[i] > '~') {
            return false;
        }
    }
    const bool is_cut = length > QUOTED_CHARACTERS;
    char quote[QUOTED_CHARACTERS + sizeof "\"..."];
    const size_t size =
        (size_t)snprintf(quote, sizeof quote, "\"%.*s%s", is_cut ? QUOTED_CHARACTERS : (int)length,
                         text, is_cut ? "..." : "");
    return length > 0 &&
           (strncmp(message, quote, size) != 0 || (message[size] != '"' && message[size] != ' '));
}

void check_recovery(const target *self, fuzz_input text, const pm_request *request,
                    const checked_parse *given) {
    const subject *who = &self->subjects[0];
    /* A table whose conflicts were settled by rule may have states from which nothing is valid. */
    if (!has_trait(who, PM_REPAIRS) || has_trait(who, PM_READS_TEXT) || who->may_differ) {
        return;
    }
    if (!who->is_plugin && !has_trait(who, PM_USES_MODEL) && misquotes(request, &given->result)) {
        driver_found("diagnostic", 0, "%s misquotes the token that it deletes", who->name);
    }
    if (is_in_sample(text, 1)) {
        check_repair(self, *request, &given->result);
    }
    if (given->result.edits.count > 1 && has_sought_cheapest(who, request, &given->result) &&
        is_in_sample(text, 3)) {
        check_cheapest(self, request, given);
    }
}
