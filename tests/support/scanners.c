#include "tests/support/scanners.h"

#include "emit/unit.h"
#include "harness/session/modules.h"
#include "harness/system/output.h"
#include "tests/support/naive_scanner.h"

#include <sys/mman.h>
#include <unistd.h>

scanner_set load_scanners(pm_generator *generator) {
    pm_pool *pool = generator->pool;
    pm_diagnostics diagnostics = {.pool = pool};
    if (!pm_scanner_prepare(generator, &diagnostics)) {
        print_diagnostics(stderr, &diagnostics);
        fail();
    }
    toolchain tools = toolchain_for_modules(pool);
    toolchain_add_words(pool, &tools.flags, "-Wall -Wextra -Wconversion -Werror");
    tools.is_standard = false;
    build_job job = {.label = "scanners"};
    pm_string_list symbols = {0};
    for (uint32_t i = 0; i < pm_scanner_strategy_count; i++) {
        const pm_unit unit = pm_unit_of_scanner(generator, &pm_scanner_strategies[i]);
        PM_APPEND(pool, &job.files, unit.files);
        PM_PUSH(pool, &symbols, unit.symbol);
    }
    assert_true(toolchain_build(pool, &tools, &job, 1, 1));
    scanner_set self = {.pool = pool, .grammar = generator->grammar};
    for (uint32_t i = 0; i < symbols.count; i++) {
        PM_PUSH(pool, &self.scanners, module_symbol(pool, job.output, symbols.items[i]));
        assert_non_null(self.scanners.items[i]);
    }
    return self;
}

static void release_scan(void *scan) {
    pm_scan_release(scan);
    free(scan);
}

static pm_scan *new_scan(pm_pool *pool) {
    pm_scan *scan = calloc(1, sizeof *scan);
    assert_non_null(scan);
    pm_pool_on_delete(pool, release_scan, scan);
    return scan;
}

static void show_difference(const char *who, const char *text, size_t length, pm_offset at) {
    print_error("%s differs at offset %u of %zu:\n", who, at, length);
    for (size_t i = at - PM_MIN(at, 20); i < PM_MIN(length, at + 60); i++) {
        const unsigned char byte = (unsigned char)text[i];
        print_error(byte >= ' ' && byte <= '~' ? "%s%c" : "%s\\x%02X", i == at ? "<<HERE>>" : "",
                    byte);
    }
    print_error("\n");
    fail();
}

static bool has_token(const pm_tokens *tokens, pm_token_index index, pm_symbol_id kind,
                      pm_offset offset, uint32_t length) {
    return index < tokens->count && tokens->kinds[index] == kind &&
           tokens->offsets[index] == offset && tokens->lengths[index] == length;
}

static void assert_same(const char *who, const char *text, size_t length, const pm_scan *wanted,
                        const pm_scan *found) {
    const pm_tokens *tokens = &wanted->tokens;
    for (pm_token_index i = 0; i < tokens->count; i++) {
        if (!has_token(&found->tokens, i, tokens->kinds[i], tokens->offsets[i],
                       tokens->lengths[i])) {
            show_difference(who, text, length, tokens->offsets[i]);
        }
    }
    assert_int_equal(found->tokens.count, tokens->count);
    assert_int_equal(found->errors.count, wanted->errors.count);
    for (uint32_t i = 0; i < wanted->errors.count; i++) {
        assert_int_equal(found->errors.items[i].offset, wanted->errors.items[i].offset);
        assert_int_equal(found->errors.items[i].token, wanted->errors.items[i].token);
        assert_string_equal(pm_errors_message(&found->errors, i),
                            pm_errors_message(&wanted->errors, i));
    }
}

const pm_scan *scan_with_all(pm_pool *pool, const scanner_set *self, const char *text,
                             size_t length) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t readable = (length / page + 1) * page;
    char *pages =
        mmap(NULL, readable + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(pages != MAP_FAILED);
    assert_int_equal(mprotect(pages + readable, page, PROT_NONE), 0);
    const char *copy = memcpy(pages + readable - 1 - length, text, length);

    pm_scan *first = new_scan(pool);
    pm_scan *other = new_scan(pool);
    assert_true(self->scanners.items[0]->scan(copy, length, first));
    for (uint32_t i = 1; i < self->scanners.count; i++) {
        const pm_scanner *scanner = self->scanners.items[i];
        other->ceiling = PM_INSTRUCTIONS_AVX512;
        do {
            assert_true(scanner->scan(copy, length, other));
            assert_in_range(other->used, PM_INSTRUCTIONS_PORTABLE, other->ceiling);
            assert_same(
                pm_format(pool, "%s (%s)", scanner->name, pm_instruction_set_name(other->used)),
                text, length, first, other);
            other->ceiling = other->used - 1;
        } while (other->used != PM_INSTRUCTIONS_PORTABLE);
    }
    munmap(pages, readable + page);
    return first;
}

void assert_scans_as_defined(const scanner_set *self, const char *text, size_t length) {
    assert_true(length <= NAIVE_MAX_TEXT);
    pm_pool *pool = pm_pool_child(self->pool);
    const pm_scan *scan = scan_with_all(pool, self, text, length);
    pm_token_index token = 0;
    uint32_t error = 0;
    for (pm_offset at = 0; at < length;) {
        const naive_match match = naive_match_at(&self->grammar->lexicon, text, length, at);
        const bool is_token = match.terminal != PM_NO_SYMBOL;
        const bool has_error = error < scan->errors.count && scan->errors.items[error].offset == at;
        if (has_error != match.is_error ||
            (is_token && !has_token(&scan->tokens, token, match.terminal, at, match.end - at))) {
            show_difference("the naive scanner", text, length, at);
        }
        if (has_error) {
            assert_int_equal(scan->errors.items[error++].token, is_token ? token : PM_NO_TOKEN);
        }
        token += is_token;
        at = match.end;
    }
    assert_true(has_token(&scan->tokens, token, pm_grammar_eof(self->grammar), length, 0));
    assert_int_equal(scan->tokens.count, token + 1);
    assert_int_equal(scan->errors.count, error);
    pm_pool_delete(pool);
}

void assert_scan(pm_pool *pool, const scanner_set *set, const char *text, const char *expected) {
    const pm_scan *scan = scan_with_all(pool, set, text, strlen(text));
    pm_text found = pm_text_new(pool);
    for (pm_token_index i = 0; i + 1 < scan->tokens.count; i++) {
        pm_text_format(&found, " %s:%u", set->grammar->symbols.items[scan->tokens.kinds[i]].name,
                       scan->tokens.lengths[i]);
    }
    for (uint32_t i = 0; i < scan->errors.count; i++) {
        pm_text_format(&found, " !%u", scan->errors.items[i].offset);
    }
    assert_string_equal(found.data + (found.length > 0), expected);
}
