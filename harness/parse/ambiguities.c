/* A reading is its tree on one line, `e(e(1) + e(2))`. Of a long one, only the stretches where the
 * two begin and cease to differ are shown. */
#include "harness/parse/ambiguities.h"

#include "runtime/common/message.h"

enum {
    MOST_SHOWN = 20,
    CONTEXT_WORDS = 8,
    MOST_WORDS = 80
};

typedef enum word_kind {
    WORD_TOKEN,
    WORD_OPEN,
    WORD_CLOSE
} word_kind;

typedef struct word {
    word_kind kind;
    uint32_t value; /* the token's index, or the symbol that opens */
} word;

typedef PM_VECTOR(word) word_list;

/* From the last word to the first, which is how a tree in postorder is read from its root. */
static word_list words_backwards(pm_pool *pool, const pm_tree *tree, uint32_t terminal_count) {
    word_list words = {0};
    PM_VECTOR(pm_node) open = {0};
    for (pm_node_index at = tree->count; at-- > 0;) {
        const pm_node node = tree->nodes[at];
        if (node.symbol < terminal_count) {
            PM_PUSH(pool, &words, (word){WORD_TOKEN, node.link});
        } else {
            PM_PUSH(pool, &words, (word){WORD_CLOSE, 0});
            PM_PUSH(pool, &open, node);
        }
        while (open.count > 0 && open.items[open.count - 1].link == at) {
            PM_PUSH(pool, &words, (word){WORD_OPEN, open.items[--open.count].symbol});
        }
    }
    return words;
}

static word word_at(word_list backwards, uint32_t index) {
    return backwards.items[backwards.count - 1 - index];
}

static bool are_same(word one, word other) {
    return one.kind == other.kind && one.value == other.value;
}

static void add_word(const pm_request *request, word next, pm_text *out, bool follows_opening) {
    pm_text_add(out, next.kind == WORD_CLOSE || follows_opening ? "" : " ");
    if (next.kind == WORD_TOKEN) {
        pm_message text = {0};
        pm_message_add_source(&text, request->text + request->tokens->offsets[next.value],
                              request->tokens->lengths[next.value]);
        /* Bare, it would be taken for ours. */
        const bool needs_quotes = strpbrk(text.text, "()") != NULL && text.text[0] != '"';
        pm_text_format(out, needs_quotes ? "\"%s\"" : "%s", text.text);
    } else {
        pm_text_add(out, next.kind == WORD_OPEN ? request->vocabulary->names[next.value] : "");
        pm_text_add(out, next.kind == WORD_OPEN ? "(" : ")");
    }
}

/* So many words in front and behind are the same in the other reading. */
static const char *reading_text(const ambiguity_log *self, word_list words, uint32_t same_in_front,
                                uint32_t same_behind) {
    const bool is_short = words.count <= MOST_WORDS;
    const uint32_t first = is_short ? 0 : same_in_front - PM_MIN(same_in_front, CONTEXT_WORDS);
    const uint32_t end =
        words.count - (is_short ? 0 : same_behind - PM_MIN(same_behind, CONTEXT_WORDS));
    pm_text out = pm_text_new(self->pool);
    bool follows_opening = true;
    bool is_skipping = false;
    for (uint32_t i = 0; i < words.count; i++) {
        const bool is_shown =
            i >= first && i < end && (i - first < MOST_WORDS / 2 || end - i <= MOST_WORDS / 2);
        if (is_shown) {
            add_word(self->request, word_at(words, i), &out, follows_opening);
        } else if (!is_skipping) {
            pm_text_add(&out, follows_opening ? "..." : " ...");
        }
        follows_opening = is_shown && word_at(words, i).kind == WORD_OPEN;
        is_skipping = !is_shown;
    }
    return out.data;
}

typedef struct telling {
    ambiguity_log *log;
    const pm_ambiguity *told;
} telling;

static void describe(void *context) {
    ambiguity_log *self = ((telling *)context)->log;
    const pm_ambiguity *told = ((telling *)context)->told;
    const pm_vocabulary *vocabulary = self->request->vocabulary;
    const pm_tokens *tokens = self->request->tokens;
    pm_pool *scratch = pm_pool_child(self->pool);
    const word_list one = words_backwards(scratch, &told->chosen, vocabulary->terminal_count);
    const word_list other = words_backwards(scratch, &told->other, vocabulary->terminal_count);
    const uint32_t shorter = PM_MIN(one.count, other.count);
    uint32_t front = 0;
    uint32_t back = 0;
    while (front < shorter && are_same(word_at(one, front), word_at(other, front))) {
        front++;
    }
    while (front + back < shorter && are_same(one.items[back], other.items[back])) {
        back++;
    }
    const pm_offset offset = tokens->offsets[told->first];
    const pm_token_index last = told->end - 1;
    PM_PUSH(self->pool, &self->found,
            (ambiguity){
                offset,
                told->end > told->first ? tokens->offsets[last] + tokens->lengths[last] : offset,
                vocabulary->names[told->chosen.nodes[told->chosen.count - 1].symbol],
                {reading_text(self, one, front, back), reading_text(self, other, front, back)}});
    pm_pool_delete(scratch);
}

/* The guard keeps a lack of memory from leaving through the parser. */
static bool record(void *context, const pm_ambiguity *told) {
    ambiguity_log *self = context;
    self->has_more = self->found.count == MOST_SHOWN ||
                     !pm_pool_guard(self->pool, describe, &(telling){self, told});
    return !self->has_more;
}

void ambiguities_attach(pm_pool *pool, ambiguity_log *self, const pm_source *source,
                        pm_request *request) {
    *self = (ambiguity_log){.pool = pool, .source = source, .request = request};
    request->build_tree = true;
    request->on_ambiguity = record;
    request->ambiguity_context = self;
}

static pm_diagnostics warnings_of(const ambiguity_log *self) {
    pm_diagnostics warnings = {.pool = self->pool};
    for (uint32_t i = 0; i < self->found.count; i++) {
        const ambiguity *found = &self->found.items[i];
        pm_diagnose(&warnings, PM_WARNING, (pm_place){self->source, found->offset},
                    "ambiguous %s: it can be read in more than one way", found->symbol);
        pm_diagnose_detail(&warnings, "chosen:  %s", found->readings[0]);
        pm_diagnose_detail(&warnings, "other:   %s", found->readings[1]);
    }
    return warnings;
}

void ambiguities_add_text(const ambiguity_log *self, bool colour, pm_text *out) {
    if (self->found.count > 0) {
        pm_diagnostics warnings = warnings_of(self);
        add_diagnostics(out, &warnings, colour);
    }
    if (self->has_more) {
        add_harmless(out, self->source->path);
        pm_text_add(out, ": note: more ambiguities are not shown\n");
    }
}

void ambiguities_to_json(const ambiguity_log *self, json_t *record) {
    if (self->request == NULL) {
        return;
    }
    json_t *rows = json_array();
    pm_locator locator = {.source = self->source};
    for (uint32_t i = 0; i < self->found.count; i++) {
        const ambiguity *found = &self->found.items[i];
        const pm_position start = pm_locator_find(&locator, found->offset);
        const pm_position end = pm_locator_find(&locator, found->end);
        json_array_append_new(
            rows,
            json_pack("{sI sI sI sI so s[oo]}", "line", (json_int_t)start.line, "column",
                      (json_int_t)start.column, "end_line", (json_int_t)end.line, "end_column",
                      (json_int_t)end.column, "symbol", json_of_text(found->symbol), "readings",
                      json_of_text(found->readings[0]), json_of_text(found->readings[1])));
    }
    json_object_set_new(record, "ambiguities", rows);
    if (self->has_more) {
        json_object_set_new(record, "more_ambiguities", json_true());
    }
}
