#include "harness/fuzz/deviation/reading.h"

#include "harness/session/parsing.h"
#include "runtime/common/utf8.h"

#include <assert.h>

pm_source text_of(const char *bytes, size_t length) {
    return pm_source_of(NULL, bytes, length);
}

pm_source text_part(pm_pool *pool, pm_source text, span part) {
    assert(part.start <= part.end && part.end <= text.length);
    const uint32_t length = part.end - part.start;
    return text_of(pm_copy_string(pool, text.text + part.start, length), length);
}

pm_source text_spliced(pm_pool *pool, pm_source text, span hole, pm_source filler) {
    assert(hole.start <= hole.end && hole.end <= text.length);
    pm_text out = pm_text_new(pool);
    pm_text_add_bytes(&out, text.text, hole.start);
    pm_text_add_bytes(&out, filler.text, filler.length);
    pm_text_add_bytes(&out, text.text + hole.end, text.length - hole.end);
    return text_of(out.data, out.length);
}

pm_source text_padded(pm_pool *pool, pm_source text, bool in_front, bool behind) {
    return text_spliced(pool, text_of("  ", 2), (span){in_front, 2U - behind}, text);
}

bool text_equals(pm_source one, pm_source other) {
    return one.length == other.length && memcmp(one.text, other.text, one.length) == 0;
}

pm_offset text_next(pm_source text, pm_offset at) {
    uint32_t code_point = 0;
    return at < text.length ? at + pm_utf8_decode(text.text + at, text.length - at, &code_point)
                            : at;
}

static void find_branches(pm_pool *pool, reading *self, uint32_t terminal_count) {
    self->branch_count = self->tree->count;
    self->branches = PM_NEW_ARRAY(pool, branch, self->branch_count);
    pm_token_index next = 0;
    for (pm_node_index index = 0; index < self->branch_count; index++) {
        const pm_node node = self->tree->nodes[index];
        branch *made = &self->branches[index];
        *made = (branch){node.symbol, {next, next}, index, NO_PARENT, 0};
        if (node.symbol < terminal_count) {
            next = made->tokens.end = PM_MIN(next + 1, self->token_count);
            continue;
        }
        made->first = node.link;
        for (pm_node_index end = index; end > node.link; end = self->branches[end - 1].first) {
            self->branches[end - 1].parent = index;
            made->tokens.start = self->branches[end - 1].tokens.start;
            made->children++;
        }
    }
}

reading *reading_new(pm_pool *pool, const session *run, const session_backend *referee,
                     pm_source text) {
    pm_scan *scan = scan_new(pool);
    pm_result *result = result_new(pool);
    scan->errors.limit = result->errors.limit = 1;
    scan_source(pool, run->scanner, &text, scan);
    reading *self = PM_NEW(pool, reading);
    const bool is_malformed = scan->errors.count > 0;
    *self = (reading){text,
                      session_request(run, &text, scan),
                      &scan->tokens,
                      scan->tokens.count - 1,
                      .lexical_error = is_malformed ? scan->errors.items[0].offset : NO_OFFSET,
                      .lexical_message = is_malformed ? pm_errors_message(&scan->errors, 0) : NULL,
                      .syntax_error = PM_NO_TOKEN,
                      .tree = &result->tree};
    self->request.max_depth = PM_MIN(run->max_depth, PM_DEFAULT_MAX_DEPTH);
    self->request.build_tree = !is_malformed;
    const pm_verdict verdict = backend_parse(pool, referee, &self->request, result).verdict;
    self->has_verdict = verdict != PM_LIMIT_REACHED;
    self->is_valid = verdict == PM_ACCEPTED && !is_malformed;
    if (verdict == PM_REJECTED) {
        self->syntax_error = PM_MIN(result->errors.items[0].token, self->token_count);
    }
    if (self->is_valid) {
        find_branches(pool, self, run->lang->grammar->terminal_count);
    }
    return self;
}

span reading_token(const reading *self, pm_token_index token) {
    const pm_offset start = self->tokens->offsets[token];
    return (span){start, start + self->tokens->lengths[token]};
}

span reading_bytes(const reading *self, span tokens) {
    const pm_offset start = self->tokens->offsets[tokens.start];
    return (span){start,
                  tokens.end > tokens.start ? reading_token(self, tokens.end - 1).end : start};
}

span reading_gap(const reading *self, pm_token_index token) {
    const pm_offset end = self->tokens->offsets[token];
    return (span){token > 0 ? PM_MIN(reading_token(self, token - 1).end, end) : 0, end};
}

pm_token_index reading_token_at(const reading *self, pm_offset offset) {
    pm_token_index token = 0;
    while (token < self->token_count && reading_token(self, token).end <= offset) {
        token++;
    }
    return token;
}

pm_node_index reading_leaf(const reading *self, pm_token_index token) {
    pm_node_index index = 0;
    while (index + 1 < self->branch_count && self->branches[index].tokens.end <= token) {
        index++;
    }
    return index;
}

const char *quoted_text(pm_pool *pool, const char *bytes, size_t length) {
    pm_text out = pm_text_new(pool);
    pm_text_add_char(&out, '`');
    for (size_t at = 0; at < length;) {
        uint32_t code_point = 0;
        const uint32_t size = pm_utf8_decode(bytes + at, length - at, &code_point);
        if (code_point == PM_MALFORMED_BYTE) {
            pm_text_format(&out, "<0x%02X>", (unsigned char)bytes[at]);
        } else {
            pm_text_format(&out, code_point >= ' ' && code_point <= '~' ? "%c" : "<U+%04X>",
                           code_point);
        }
        at += size;
    }
    pm_text_add_char(&out, '`');
    return out.data;
}

const char *symbol_word(const pm_grammar *grammar, pm_symbol_id symbol) {
    const pm_symbol *named = &grammar->symbols.items[symbol];
    return named->spelling != NULL ? named->spelling : named->name;
}

const char *quoted_symbol(pm_pool *pool, const pm_grammar *grammar, pm_symbol_id symbol) {
    const char *word = symbol_word(grammar, symbol);
    return quoted_text(pool, word, strlen(word));
}

const char *one_of_symbol(pm_pool *pool, const pm_grammar *grammar, pm_symbol_id symbol) {
    const char *quoted = quoted_symbol(pool, grammar, symbol);
    return pm_format(pool, "%s %s", strchr("AEIOUaeiou", quoted[1]) != NULL ? "an" : "a", quoted);
}
