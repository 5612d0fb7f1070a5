#include "runtime/recovery/smart/quoting.h"

#include "parsemark/scanner.h"
#include "runtime/recovery/model/layout.h"
#include "runtime/recovery/shared/search_budget.h"

enum {
    TOKENS_AROUND = 40,
    LONGEST_TEXT = PM_RETYPING_BYTES / 2 - 2, /* leaves room to escape all of it */
    STEPS_PER_TRIAL = 4,
    STEPS_PER_SCAN = 32,
    BUDGET_SHARE = 8 /* one part in so many of what the search may spend */
};

/* In bits, as the costs of typos are. */
enum {
    UNESCAPED = 3,
    SEEMS_CLOSED = 12,  /* by a quote that no word follows, though it was meant to stand within */
    QUOTE_OMITTED = 4,  /* where an unclosed literal shows that one was */
    UNCLOSED_BONUS = 8, /* taken off, as any other repair leaves that literal to be closed */
    QUOTE_SURPLUS = 5,
    UNQUOTED = 16,
    UNQUOTED_ESCAPE = 3, /* of text that begins with a character which is no token */
    QUOTED_WORD = 2,
    QUOTED_SIGN = 2,
    QUOTED_DELIMITER = 6,
    MAX_BITS = 40
};

/* The text that is to become a literal, without the quotes that it has already. */
typedef struct content {
    pm_offset from;
    pm_offset to;
    pm_offset first_quote; /* within it and not escaped; otherwise `to` */
    bool has_opener;
    bool has_closer;
} content;

typedef struct rescanner {
    pm_recovery_parser *parser;
    const pm_request *request;
    uint64_t deadline;
    pm_scan scan;
    pm_requoting_list found;
} rescanner;

static pm_offset end_of(const pm_tokens *tokens, pm_token_index token) {
    return tokens->offsets[token] + tokens->lengths[token];
}

static bool is_quote(char character) {
    return character == '"' || character == '\'';
}

static bool is_word_character(char character) {
    const int lower = character | ('a' - 'A');
    return (lower >= 'a' && lower <= 'z') || (character >= '0' && character <= '9') ||
           character == '_' || (character & 0x80) != 0;
}

/* `to` if there is none. */
static pm_offset next_quote(const char *text, pm_offset from, pm_offset to, char quote) {
    while (from < to && text[from] != quote) {
        from += text[from] == '\\' ? 2 : 1;
    }
    return from < to ? from : to;
}

static bool is_removal(const pm_request *request, const pm_requoting *self) {
    return self->cut == request->tokens->offsets[self->first];
}

static content content_of(const pm_request *request, const pm_requoting *self) {
    const char *text = request->text;
    content inside = {.from = request->tokens->offsets[self->first], .to = self->cut};
    inside.has_opener = text[inside.from] == self->quote;
    inside.from += inside.has_opener ? 1U : 0U;
    inside.first_quote = next_quote(text, inside.from, self->cut, self->quote);
    for (pm_offset at = inside.first_quote; at < self->cut;
         at = next_quote(text, at + 1, self->cut, self->quote)) {
        inside.has_closer = at + 1 == self->cut;
    }
    inside.to -= inside.has_closer ? 1U : 0U;
    return inside;
}

static char *copy_text(char *out, const char *text, pm_offset from, pm_offset to) {
    memcpy(out, text + from, to - from);
    return out + (to - from);
}

pm_retyping pm_requoting_retype(const pm_request *request, const pm_requoting *self) {
    pm_retyping typed = {.first = self->first, .end = self->end, .inserted = self->kind_count};
    const char *text = request->text;
    char *out = typed.text;
    pm_offset rest = self->cut + 1;
    if (!is_removal(request, self)) {
        const content inside = content_of(request, self);
        *out++ = self->quote;
        pm_offset done = inside.from;
        for (pm_offset at = inside.first_quote; at < inside.to;
             at = next_quote(text, at + 1, inside.to, self->quote)) {
            out = copy_text(out, text, done, at);
            *out++ = self->escape;
            done = at;
        }
        out = copy_text(out, text, done, inside.to);
        *out++ = self->quote;
        rest = self->cut;
    }
    out = copy_text(out, text, rest, end_of(request->tokens, self->end - 1));
    typed.length = (uint32_t)(out - typed.text);
    return typed;
}

pm_offset pm_requoting_place(const pm_request *request, const pm_requoting *self) {
    const content inside = content_of(request, self);
    /* A stray character has the scanner's message already, so this one goes to the other end. */
    if (is_removal(request, self) || request->tokens->kinds[self->first] == 0) {
        return self->cut;
    }
    return inside.has_opener ? inside.first_quote : inside.from;
}

static void add_step(pm_message *out, uint32_t start, const char *words, char key) {
    pm_message_add(out, out->length > start ? ", and " : "");
    pm_message_add(out, words);
    pm_message_add(out, (const char[]){key, '\0'});
}

static void add_excerpt(pm_message *out, const char *words, const char *text, pm_offset from,
                        pm_offset to) {
    pm_message_add(out, words);
    pm_message_add(out, " \"");
    pm_message_add_source(out, text + from, to - from);
    pm_message_add(out, "\"");
}

void pm_requoting_advise(const pm_request *request, const pm_requoting *self, pm_message *out) {
    const uint32_t start = out->length;
    if (is_removal(request, self)) {
        add_step(out, start, "delete the quote ", self->quote);
        return;
    }
    const content inside = content_of(request, self);
    if (!inside.has_opener) {
        add_step(out, start, "put the quote ", self->quote);
        add_excerpt(out, inside.has_closer ? " before" : " around", request->text, inside.from,
                    inside.to);
    }
    if (inside.first_quote < inside.to) {
        add_step(out, start, "put ", self->escape);
        pm_message_add(out, " before each ");
        pm_message_add(out, (const char[]){self->quote, '\0'});
        pm_message_add(out, " within the literal");
    }
    if (inside.has_opener && !inside.has_closer) {
        add_step(out, start, "put the quote ", self->quote);
        add_excerpt(out, " after", request->text, inside.from, inside.to);
    }
}

/* How little the text looks like something that people quote. A comma in prose has a blank after
 * it. */
static int bits_of_text(const char *text, pm_offset from, pm_offset to) {
    int bits = 0;
    for (pm_offset at = from; at < to; at++) {
        if (is_word_character(text[at])) {
            bits += at == from || !is_word_character(text[at - 1]) ? QUOTED_WORD : 0;
        } else if (strchr("()[]{};", text[at]) != NULL ||
                   (text[at] == ',' && text[at + 1] != ' ')) {
            bits += QUOTED_DELIMITER;
        } else if (text[at] != ' ' && text[at] != '\\') {
            bits += QUOTED_SIGN;
        }
    }
    return bits;
}

static bool is_literal(const pm_request *request, pm_token_index token) {
    return is_quote(request->text[request->tokens->offsets[token]]);
}

static bool is_unclosed(const pm_request *request, pm_token_index token) {
    const pm_offset from = request->tokens->offsets[token];
    const pm_offset to = end_of(request->tokens, token);
    return is_literal(request, token) &&
           next_quote(request->text, from + 1, to, request->text[from]) == to;
}

/* Of what was not in a closed literal before. In an unclosed one, words may as well be text. */
static int bits_of_swallowed(const pm_request *request, const pm_requoting *self) {
    const pm_tokens *tokens = request->tokens;
    int bits = 0;
    for (pm_token_index token = self->first; tokens->offsets[token] < self->cut; token++) {
        const pm_offset from = tokens->offsets[token];
        const pm_offset to = end_of(tokens, token) < self->cut ? end_of(tokens, token) : self->cut;
        if (!is_literal(request, token)) {
            bits += bits_of_text(request->text, from, to);
        } else if (is_unclosed(request, token) || to < end_of(tokens, token)) {
            const int all = bits_of_text(request->text, from + 1, to);
            bits += all < MAX_BITS / 2 ? all : MAX_BITS / 2 + all / QUOTED_DELIMITER;
        }
    }
    return bits;
}

/* Fills in the kinds. False if the text is malformed or has too many tokens. */
static bool scan_anew(rescanner *self, pm_requoting *trial) {
    const pm_retyping typed = pm_requoting_retype(self->request, trial);
    self->parser->stacks.steps += STEPS_PER_SCAN;
    if (!self->request->scanner->scan(typed.text, typed.length, &self->scan)) {
        self->parser->memory.has_failed = true;
        return false;
    }
    const pm_tokens *new = &self->scan.tokens;
    const pm_tokens *old = self->request->tokens;
    const pm_offset old_end = end_of(old, trial->end - 1);
    const uint32_t rest = old_end - trial->cut;
    uint32_t count = new->count - 1;
    if (self->scan.errors.count > 0 ||
        (!is_removal(self->request, trial) && new->lengths[0] != typed.length - rest)) {
        return false;
    }
    /* A scanner with modes may make tokens of the fragment's end, which the file does not have. */
    while (count > 0 && new->offsets[count - 1] == typed.length) {
        count--;
    }
    /* From where both readings agree, the old tokens stay. */
    while (count > 0 && old->offsets[trial->end - 1] > trial->cut &&
           old_end - old->offsets[trial->end - 1] == typed.length - new->offsets[count - 1] &&
           old->kinds[trial->end - 1] == new->kinds[count - 1] &&
           end_of(old, trial->end - 2) >= trial->cut) {
        trial->end--;
        count--;
    }
    if (count == 0 || count > PM_REQUOTED_TOKENS) {
        return false;
    }
    trial->kind_count = count;
    memcpy(trial->kinds, new->kinds, count * sizeof *new->kinds);
    return true;
}

/* A fragment is scanned in the initial mode. That is of no use if its place has another, which
 * shows in that its first token is read differently there. */
static bool reads_alike_alone(rescanner *self, const pm_requoting *trial) {
    const pm_tokens *tokens = self->request->tokens;
    const pm_offset from = tokens->offsets[trial->first];
    char text[LONGEST_TEXT + 1];
    const uint32_t length = end_of(tokens, trial->end - 1) - from;
    *copy_text(text, self->request->text, from, from + length) = '\0';
    if (!self->request->scanner->scan(text, length, &self->scan)) {
        self->parser->memory.has_failed = true;
        return false;
    }
    return self->scan.errors.count > 0 || self->scan.tokens.kinds[0] == tokens->kinds[trial->first];
}

static bool seems_to_close(const char *quote) {
    const char next = quote[1 + strspn(quote + 1, " ")];
    return !is_word_character(next) && next != '\\' && !is_quote(quote[1]);
}

static void consider(rescanner *self, pm_requoting trial, int bits) {
    const pm_tokens *tokens = self->request->tokens;
    self->parser->stacks.steps += STEPS_PER_TRIAL;
    if (end_of(tokens, trial.end - 1) - tokens->offsets[trial.first] > LONGEST_TEXT) {
        return;
    }
    const content inside = content_of(self->request, &trial);
    const bool escapes = !is_removal(self->request, &trial) && inside.first_quote < inside.to;
    if (!is_removal(self->request, &trial) && !escapes && inside.has_opener && inside.has_closer) {
        return;
    }
    bits += bits_of_swallowed(self->request, &trial);
    if (escapes && inside.has_opener && seems_to_close(self->request->text + inside.first_quote)) {
        bits += SEEMS_CLOSED;
    }
    if (bits > MAX_BITS) {
        return;
    }
    trial.cost = (bits + (escapes ? UNESCAPED : 0)) * PM_BIT;
    trial.escape = '\\';
    bool is_scanned = scan_anew(self, &trial);
    if (!is_scanned && escapes) {
        trial.escape = trial.quote;
        is_scanned = scan_anew(self, &trial);
    }
    if (is_scanned && reads_alike_alone(self, &trial)) {
        PM_WORK_PUSH(&self->parser->memory, &self->found, trial);
    }
}

static bool begins_line(const pm_request *request, pm_token_index token) {
    const pm_laid_out file = {request->vocabulary, request->text, request->tokens};
    return pm_layout_indent(&file, token) != PM_SAME_LINE;
}

/* Whole tokens become one literal: its quotes were not escaped, or it had none. */
static void try_joining(rescanner *self, pm_token_index first, pm_token_index line_end) {
    const pm_request *request = self->request;
    const pm_tokens *tokens = request->tokens;
    const char opener = request->text[tokens->offsets[first]];
    /* What begins a line is code, however unusual. */
    if (!is_quote(opener) && tokens->kinds[first] != 0 && begins_line(request, first)) {
        return;
    }
    for (pm_token_index last = first; last < line_end; last++) {
        pm_requoting trial = {.first = first, .end = last + 1, .cut = end_of(tokens, last)};
        if (is_quote(opener)) {
            trial.quote = opener;
            if (request->text[tokens->offsets[last]] == opener && !is_unclosed(request, last)) {
                consider(self, trial, 0);
            }
        } else if (is_literal(request, last) ||
                   strchr("()[]{};", request->text[tokens->offsets[last]]) != NULL) {
            return;
        } else {
            const int bits = tokens->kinds[first] == 0 ? UNQUOTED_ESCAPE : UNQUOTED;
            trial.quote = '\'';
            consider(self, trial,
                     bits + (trial.cut - tokens->offsets[first] > 2 ? QUOTED_SIGN : 0));
            trial.quote = '"';
            consider(self, trial, bits);
        }
    }
}

/* On a line with an odd quote, a literal may end anywhere, and what follows reads differently. */
static void try_cutting(rescanner *self, pm_token_index first, pm_token_index line_end,
                        char quote) {
    const char *text = self->request->text;
    const pm_offset from = self->request->tokens->offsets[first];
    const pm_offset to = end_of(self->request->tokens, line_end - 1);
    pm_requoting trial = {.first = first, .end = line_end, .cut = from, .quote = quote};
    if (text[from] == quote) {
        consider(self, trial, QUOTE_SURPLUS - UNCLOSED_BONUS);
    }
    for (trial.cut = from + 1; trial.cut <= to && to - from <= LONGEST_TEXT; trial.cut++) {
        const bool ends_in_quote = text[trial.cut - 1] == quote;
        if (ends_in_quote || (text[from] == quote && !is_word_character(text[trial.cut]))) {
            const content inside = content_of(self->request, &trial);
            if (inside.has_opener || inside.has_closer) {
                const int bits = inside.has_opener && inside.has_closer ? 0 : QUOTE_OMITTED;
                consider(self, trial, bits - UNCLOSED_BONUS);
            }
        }
    }
}

static void try_line(rescanner *self, pm_token_index first, pm_token_index end) {
    pm_token_index odd = first;
    while (odd < end && !is_unclosed(self->request, odd)) {
        odd++;
    }
    for (; first < end && self->parser->stacks.steps < self->deadline; first++) {
        try_joining(self, first, end);
        if (odd < end && first <= odd) {
            try_cutting(self, first, end, self->request->text[self->request->tokens->offsets[odd]]);
        }
    }
}

pm_requoting_list pm_requotings_find(pm_recovery_parser *parser, pm_token_index first) {
    const pm_request *request = parser->request;
    const uint64_t now = parser->stacks.steps;
    rescanner self = {.parser = parser,
                      .request = request,
                      .deadline = now + (pm_search_deadline(parser) - now) / BUDGET_SHARE,
                      .scan = {.allocator = parser->memory.allocator}};
    if (request->scanner == NULL) {
        return self.found;
    }
    const pm_token_index error = parser->next;
    pm_token_index from = error > first ? error - 1 : error;
    while (from > first && error - from < TOKENS_AROUND && !begins_line(request, from)) {
        from--;
    }
    while (from <= error && from < pm_recovery_last_token(parser)) {
        pm_token_index end = from + 1;
        while (end < error + TOKENS_AROUND && !begins_line(request, end)) {
            end++;
        }
        try_line(&self, from, end);
        from = end;
    }
    pm_scan_release(&self.scan);
    return self.found;
}
