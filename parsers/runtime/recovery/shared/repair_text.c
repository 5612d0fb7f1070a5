#include "runtime/recovery/shared/repair_text.h"

enum {
    QUOTE_BYTES = 60 /* past which no further token is quoted */
};

/* How many edits, from the first on, have no kept token between them. */
static uint32_t edits_in_run(const pm_edit *edits, uint32_t count) {
    uint32_t length = 1;
    while (length < count &&
           edits[length].token ==
               edits[length - 1].token + (edits[length - 1].kind == PM_EDIT_INSERT ? 0U : 1U)) {
        length++;
    }
    return length;
}

uint32_t pm_repair_count_inserts(const pm_edit *edits, uint32_t count) {
    uint32_t inserts = 0;
    for (uint32_t i = 0; i < count; i++) {
        inserts += edits[i].kind == PM_EDIT_INSERT ? 1U : 0U;
    }
    return inserts;
}

static void add_token(pm_message *out, const pm_request *request, pm_edit edit) {
    const pm_vocabulary *vocabulary = request->vocabulary;
    const pm_tokens *tokens = request->tokens;
    if (edit.kind != PM_EDIT_INSERT && tokens->lengths[edit.token] > 0) {
        pm_message_add_source(out, request->text + tokens->offsets[edit.token],
                              tokens->lengths[edit.token]);
        return;
    }
    const pm_token_kind kind =
        edit.kind == PM_EDIT_INSERT ? edit.inserted : tokens->kinds[edit.token];
    const char *spelling = vocabulary->spellings[kind];
    const char *word = spelling != NULL ? spelling : vocabulary->names[kind];
    pm_message_add_source(out, word, (uint32_t)strlen(word));
}

static void add_quote(pm_message *out, const pm_request *request, const pm_edit *run,
                      uint32_t length, bool of_inserts) {
    const uint32_t start = out->length;
    uint32_t quoted = 0;
    uint32_t left_out = 0;
    for (uint32_t i = 0; i < length; i++) {
        if ((run[i].kind == PM_EDIT_INSERT) != of_inserts) {
            continue;
        }
        if (out->length - start > QUOTE_BYTES) {
            left_out++;
        } else {
            pm_message_add(out, quoted++ == 0 ? "\"" : " ");
            add_token(out, request, run[i]);
        }
    }
    pm_message_add(out, quoted > 0 ? "\"" : "");
    if (left_out > 0) {
        pm_message_add(out, " and ");
        pm_message_add_number(out, left_out);
        pm_message_add(out, left_out == 1 ? " more token" : " more tokens");
    }
}

void pm_repair_add_deleted(pm_message *out, const pm_request *request, const pm_edit *run,
                           uint32_t length) {
    add_quote(out, request, run, length, false);
}

void pm_repair_add_inserted(pm_message *out, const pm_request *request, const pm_edit *run,
                            uint32_t length) {
    add_quote(out, request, run, length, true);
}

void pm_repair_describe(pm_message *out, const pm_request *request, const pm_edit *edits,
                        uint32_t count) {
    for (uint32_t first = 0; first < count;) {
        const pm_edit *run = &edits[first];
        const uint32_t length = edits_in_run(run, count - first);
        const uint32_t inserts = pm_repair_count_inserts(run, length);
        pm_message_add(out, first > 0 ? ", then " : "");
        pm_repair_add_deleted(out, request, run, length);
        pm_message_add(out, inserts == 0 ? " deleted" : inserts < length ? " replaced by " : "");
        pm_repair_add_inserted(out, request, run, length);
        pm_message_add(out, inserts == length ? " inserted" : "");
        first += length;
    }
}
