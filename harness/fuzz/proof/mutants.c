/* Mutant schemata (Untch, Offutt and Harrold, "Mutation Analysis Using Mutant Schemata", 1993):
 * every mutant is written into the source behind a test at run time, so one build serves all. The
 * operators are the usual ones: a comparison shifts its boundary or is negated, `&&` and `||`
 * change places, a constant that is added grows by one, a condition never holds, a statement is
 * left out. They work on tokens, and rely on the runtime's style: braces around every body. */
#include "harness/fuzz/proof/mutants.h"

#include "harness/system/files.h"
#include "support/random.h"
#include "text/host_lexer.h"

typedef uint32_t token_place; /* an index into the reader's tokens */

typedef struct reader {
    pm_pool *pool;
    const pm_file *file;
    const char *code; /* the file's text without its directives, at the same offsets */
    pm_host_token_list tokens;
    mutant_list found;
} reader;

static const char *without_directives(pm_pool *pool, const pm_file *file) {
    char *code = pm_copy_string(pool, file->data, file->size);
    bool is_directive = false;
    for (char *line = code; *line != '\0'; line += *line == '\n') {
        const size_t length = strcspn(line, "\n");
        is_directive = is_directive || line[0] == '#';
        const bool goes_on = is_directive && length > 0 && line[length - 1] == '\\';
        memset(line, ' ', is_directive ? length : 0);
        is_directive = goes_on;
        line += length;
    }
    return code;
}

static bool is_among(const char *words, const char *start, size_t length) {
    for (const char *word = words; *word != '\0'; word += strspn(word, " ")) {
        const size_t word_length = strcspn(word, " ");
        if (word_length == length && memcmp(word, start, length) == 0) {
            return true;
        }
        word += word_length;
    }
    return false;
}

/* The lexer gives most of C's operators byte by byte. */
static pm_host_token_list tokens_of(pm_pool *pool, const char *code) {
    const pm_host_token_list pieces = pm_host_tokens_of(pool, code);
    pm_host_token_list tokens = {0};
    for (uint32_t i = 0; i < pieces.count; i++) {
        pm_host_token *last = tokens.count > 0 ? &tokens.items[tokens.count - 1] : NULL;
        if (last != NULL && last->start + last->length == pieces.items[i].start &&
            is_among("&& || <= >= << >> <<= >>= |= &= ^= *= /= %=", last->start,
                     last->length + pieces.items[i].length)) {
            last->length += pieces.items[i].length;
        } else {
            PM_PUSH(pool, &tokens, pieces.items[i]);
        }
    }
    return tokens;
}

/* Whether the token is one of these words, which stand between spaces. */
static bool is(const reader *self, token_place at, const char *words) {
    return at < self->tokens.count &&
           is_among(words, self->tokens.items[at].start, self->tokens.items[at].length);
}

static bool is_name(const reader *self, token_place at) {
    return at < self->tokens.count && self->tokens.items[at].kind == PM_HOST_NAME;
}

/* The other bracket of a pair. */
static token_place partner(const reader *self, token_place at) {
    const bool opens = is(self, at, "( [ {");
    for (int depth = 0; at < self->tokens.count; at = opens ? at + 1 : at - 1) {
        depth += is(self, at, "( [ {") - is(self, at, ") ] }");
        if (depth == 0) {
            break;
        }
    }
    return at;
}

static uint32_t start_of(const reader *self, token_place at) {
    return (uint32_t)(self->tokens.items[at].start - self->code);
}

static uint32_t end_of(const reader *self, token_place at) {
    return start_of(self, at) + (uint32_t)self->tokens.items[at].length;
}

static const char *text_of(const reader *self, token_place first, token_place last) {
    return pm_copy_string(self->pool, self->code + start_of(self, first),
                          end_of(self, last) - start_of(self, first));
}

static void add(reader *self, token_place at, token_place first, token_place last, mutant found) {
    const char *line = self->file->data;
    found.line = 1;
    for (uint32_t offset = 0; offset < start_of(self, at); offset++) {
        if (self->file->data[offset] == '\n') {
            line = self->file->data + offset + 1;
            found.line++;
        }
    }
    line += strspn(line, " ");
    found.code = pm_copy_string(self->pool, line, strcspn(line, "\n"));
    found.file = self->file->path;
    found.start = start_of(self, first);
    found.end = end_of(self, last);
    PM_PUSH(self->pool, &self->found, found);
}

#define BELOW_LOGIC "; , ? : = += -= |= &= ^= *= /= %= <<= >>= return && ||"

/* Whether the token binds no tighter than the operator, and so ends its operand. */
static bool ends_operand(const reader *self, token_place at, token_place operator_at) {
    const bool is_binary = !is(self, at, "&") || is(self, at - 1, ") ]") ||
                           self->tokens.items[at - 1].kind != PM_HOST_OPERATOR;
    return is(self, at, BELOW_LOGIC) ||
           (!is(self, operator_at, "&& ||") && is_binary && is(self, at, "& | ^ == != < > <= >="));
}

static void mutate_operator(reader *self, token_place at, const char *other) {
    token_place first = at;
    while (!is(self, first - 1, "( [ {") && !ends_operand(self, first - 1, at)) {
        first = is(self, first - 1, ") ] }") ? partner(self, first - 1) : first - 1;
    }
    token_place last = at;
    while (!is(self, last + 1, ") ] }") && !ends_operand(self, last + 1, at)) {
        last = is(self, last + 1, "( [ {") ? partner(self, last + 1) : last + 1;
    }
    /* Brackets would regroup `a || b && c` and `a == b < c`. */
    if (is(self, at, "||")
            ? is(self, first - 1, "&&") || is(self, last + 1, "&&")
            : is(self, first - 1, "< > <= >= == !=") || is(self, last + 1, "< > <= >= == !=")) {
        return;
    }
    add(self, at, first, last,
        (mutant){.change = pm_format(self->pool, "`%s` becomes `%s`", text_of(self, at, at), other),
                 .before = "(",
                 .after =
                     pm_format(self->pool, " ? (%s) %s (%s) : %s)", text_of(self, first, at - 1),
                               other, text_of(self, at + 1, last), text_of(self, first, last))});
}

static void mutate_token(reader *self, token_place at) {
    static const char *const swaps[][2] = {{"<", "<="},  {"<=", "<"},  {">", ">="},  {">=", ">"},
                                           {"==", "!="}, {"!=", "=="}, {"&&", "||"}, {"||", "&&"}};
    for (size_t i = 0; i < PM_COUNT_OF(swaps); i++) {
        if (is(self, at, swaps[i][0])) {
            mutate_operator(self, at, swaps[i][1]);
        }
    }
    if (self->tokens.items[at].kind == PM_HOST_NUMBER && is(self, at - 1, "+ - += -=") &&
        !is(self, at + 1, ".")) {
        const char *number = text_of(self, at, at);
        add(self, at, at, at,
            (mutant){.change = pm_format(self->pool, "`%s` grows by one", number),
                     .before = "(",
                     .after = pm_format(self->pool, " + %s)", number)});
    }
    if (is(self, at, "if")) {
        const token_place last = partner(self, at + 1);
        add(self, at, at + 1, last,
            (mutant){.change = "the condition never holds",
                     .before = pm_format(self->pool, "(%s && !", text_of(self, at + 1, last)),
                     .after = ")"});
    }
}

/* The `;` that ends what begins here, or else the first `{` or `}` outside an expression. */
static token_place end_of_statement(const reader *self, token_place at) {
    for (; at < self->tokens.count && !is(self, at, "; }"); at++) {
        if (is(self, at, "{") && !is(self, at - 1, "=") &&
            (is(self, at - 1, "else do : { } ; struct enum") ||
             (is(self, at - 1, ")") && is_name(self, partner(self, at - 1) - 1) &&
              !is(self, partner(self, at - 1) - 1, "return")))) {
            break;
        }
        at = is(self, at, "( [ {") ? partner(self, at) : at;
    }
    return at;
}

/* Constant expressions cannot hold a test, and assertions are oracles and not behaviour. */
static bool is_exempt(const reader *self, token_place first, token_place end) {
    const bool has_array =
        is_name(self, first) && is_name(self, first + 1) && !is(self, first, "return else");
    for (token_place at = first; at < end; at++) {
        if (is(self, at, "static enum case _Static_assert PM_ASSERT PM_OPAQUE __asm__") ||
            pm_starts_with(self->tokens.items[at].start, "PM_OBSERVE") ||
            pm_starts_with(self->tokens.items[at].start, "_mm") ||
            (has_array && is(self, at, "[") && is_name(self, at - 1) && is_name(self, at - 2) &&
             is(self, partner(self, at) + 1, "; = ["))) {
            return true;
        }
    }
    return false;
}

static bool is_call_or_assignment(const reader *self, token_place first, token_place end) {
    if (!is_name(self, first) || is(self, first, "return while for if switch") ||
        !is(self, end, ";")) {
        return false;
    }
    return is(self, first + 1, "(") ? is(self, partner(self, first + 1) + 1, "; -> .")
                                    : is(self, first + 1, "-> . [ = += -= |= &= ++ --");
}

static void mutate_body(reader *self, token_place open) {
    const token_place close = partner(self, open);
    for (token_place first = open + 1; first < close;) {
        const token_place end = end_of_statement(self, first);
        if (!is_exempt(self, first, end)) {
            for (token_place at = first; at < end; at++) {
                mutate_token(self, at);
            }
            if (is_call_or_assignment(self, first, end)) {
                add(self, first, first, first,
                    (mutant){.change = "the statement is left out",
                             .before = "if (!",
                             .after = pm_format(self->pool, ") %s", text_of(self, first, first))});
            }
        }
        first = end + 1;
    }
}

mutant_list mutants_of_file(pm_pool *pool, const pm_file *file) {
    reader self = {.pool = pool, .file = file, .code = without_directives(pool, file)};
    self.tokens = tokens_of(pool, self.code);
    for (token_place at = 1; at < self.tokens.count; at++) {
        if (is(&self, at, "{")) {
            if (is(&self, at - 1, ")")) {
                mutate_body(&self, at);
            }
            at = partner(&self, at);
        }
    }
    return self.found;
}

static bool overlaps(mutant_list chosen, const mutant *other) {
    for (uint32_t i = 0; i < chosen.count; i++) {
        const mutant *each = &chosen.items[i];
        if (each->file == other->file && each->start < other->end && other->start < each->end) {
            return true;
        }
    }
    return false;
}

static int by_place(const void *left, const void *right) {
    const mutant *a = left;
    const mutant *b = right;
    return a->file != b->file ? strcmp(a->file, b->file)
                              : (a->start > b->start) - (a->start < b->start);
}

typedef struct folder {
    const char *name;
    mutant_list left;
} folder;

mutant_list mutants_choose(pm_pool *pool, pm_file_list files, uint32_t count, uint64_t seed) {
    PM_VECTOR(folder) folders = {0};
    for (uint32_t i = 0; i < files.count; i++) {
        const char *name = path_folder(pool, files.items[i].path);
        uint32_t place = 0;
        while (place < folders.count && strcmp(folders.items[place].name, name) != 0) {
            place++;
        }
        if (place == folders.count) {
            PM_PUSH(pool, &folders, (folder){.name = name});
        }
        const mutant_list found = mutants_of_file(pool, &files.items[i]);
        PM_APPEND(pool, &folders.items[place].left, found);
    }
    pm_random random = pm_random_new(seed, 0);
    mutant_list chosen = {0};
    for (uint32_t turn = 0, idle = 0; chosen.count < count && idle < folders.count; turn++) {
        mutant_list *left = &folders.items[turn % folders.count].left;
        idle = left->count > 0 ? 0 : idle + 1;
        if (left->count > 0) {
            mutant *drawn = &left->items[pm_random_below(&random, left->count)];
            if (!overlaps(chosen, drawn)) {
                PM_PUSH(pool, &chosen, *drawn);
            }
            *drawn = left->items[--left->count];
        }
    }
    if (chosen.count > 0) {
        qsort(chosen.items, chosen.count, sizeof *chosen.items, by_place);
    }
    return chosen;
}

pm_file_list mutants_plant(pm_pool *pool, pm_file_list files, mutant_list chosen) {
    pm_file_list changed = {0};
    for (uint32_t i = 0; i < files.count; i++) {
        const pm_file *file = &files.items[i];
        pm_text text = pm_text_new(pool);
        pm_text_add(&text, "_Bool pm_is_mutant(unsigned number);\n");
        uint32_t done = 0;
        for (uint32_t m = 0; m < chosen.count; m++) {
            const mutant *each = &chosen.items[m];
            if (strcmp(each->file, file->path) == 0) {
                pm_text_format(&text, "%.*s%spm_is_mutant(%u)%s", (int)(each->start - done),
                               file->data + done, each->before, m + 1, each->after);
                done = each->end;
            }
        }
        if (done > 0) {
            pm_text_add(&text, file->data + done);
            PM_PUSH(pool, &changed, (pm_file){file->path, text.data, text.length});
        }
    }
    return changed;
}
