#include "harness/recovery/applied_repair.h"

static void add_insertion(pm_pool *pool, applied_repair *self, pm_token_index token,
                          pm_token_kind kind) {
    PM_PUSH(pool, &self->insertions, (insertion){token, self->insertions.count, kind});
}

static int in_reading_order(const void *left, const void *right) {
    const insertion *a = left;
    const insertion *b = right;
    if (a->token != b->token) {
        return a->token < b->token ? -1 : 1;
    }
    return (a->order > b->order) - (a->order < b->order);
}

/* Keeps the tokens that have a leaf. */
static void read_tree(pm_pool *pool, applied_repair *self, const pm_vocabulary *vocabulary,
                      const pm_result *result, pm_token_index end) {
    memset(self->fates, TOKEN_SKIPPED, end);
    pm_token_index next = 0;
    for (const pm_node *node = result->tree.nodes; node < result->tree.nodes + result->tree.count;
         node++) {
        if (node->symbol >= vocabulary->terminal_count) {
            continue;
        }
        if (node->link < end) {
            self->fates[node->link] = TOKEN_KEPT;
            next = node->link + 1;
        } else if (node->link == PM_NO_TOKEN && result->edits.count == 0) {
            add_insertion(pool, self, next, (pm_token_kind)node->symbol);
        }
    }
}

static void read_edits(pm_pool *pool, applied_repair *self, const pm_edits *edits,
                       pm_token_index end) {
    for (uint32_t i = 0; i < edits->count; i++) {
        const pm_edit *edit = &edits->items[i];
        if (edit->kind == PM_EDIT_INSERT) {
            add_insertion(pool, self, PM_MIN(edit->token, end), edit->inserted);
        } else if (edit->token < end) {
            self->fates[edit->token] = edit->kind == PM_EDIT_POP ? TOKEN_POPPED : TOKEN_SKIPPED;
        }
    }
}

applied_repair applied_repair_of(pm_pool *pool, const pm_vocabulary *vocabulary,
                                 const scanned_file *broken, const trial *done) {
    const pm_result *result = done->result;
    const pm_token_index end = file_end(broken);
    applied_repair self = {.fates = PM_NEW_ARRAY(pool, uint8_t, end + 1)};
    self.stopped = done->crash != NULL || done->verdict == PM_LIMIT_REACHED ||
                   (done->verdict == PM_REJECTED && (done->traits & PM_RECOVERS) == 0);
    if (self.stopped) {
        const pm_errors *errors = &result->errors;
        const pm_token_index reached =
            errors->count == 0 ? 0 : PM_MIN(errors->items[errors->count - 1].token, end);
        memset(self.fates + reached, TOKEN_SKIPPED, end - reached);
    } else if (result->tree.count > 0) {
        read_tree(pool, &self, vocabulary, result, end);
    }
    read_edits(pool, &self, &result->edits, end);
    if (self.insertions.count > 1) {
        qsort(self.insertions.items, self.insertions.count, sizeof(insertion), in_reading_order);
    }
    for (pm_token_index token = 0; token < end; token++) {
        self.skipped += self.fates[token] == TOKEN_SKIPPED;
        self.popped += self.fates[token] == TOKEN_POPPED;
        self.lost_at_end = self.fates[token] == TOKEN_KEPT ? 0 : self.lost_at_end + 1;
    }
    return self;
}

bool applied_repair_is_exact(const applied_repair *self, const file_pair *pair) {
    const pm_token_index end = file_end(&pair->broken);
    const uint64_t length = (uint64_t)end - self->skipped - self->popped + self->insertions.count;
    if (self->stopped || length != file_end(&pair->fixed)) {
        return false;
    }
    const pm_token_kind *wanted = pair->fixed.scan->tokens.kinds;
    uint32_t inserted = 0;
    for (pm_token_index token = 0; token <= end; token++) {
        for (; inserted < self->insertions.count && self->insertions.items[inserted].token == token;
             inserted++) {
            if (self->insertions.items[inserted].kind != *wanted++) {
                return false;
            }
        }
        if (self->fates[token] == TOKEN_KEPT && file_kind(&pair->broken, token) != *wanted++) {
            return false;
        }
    }
    return true;
}
