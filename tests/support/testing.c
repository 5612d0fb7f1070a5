#include "tests/support/testing.h"

#include "harness/session/language.h"
#include "harness/system/output.h"
#include "read/read.h"

int make_test_pool(void **state) {
    *state = pm_pool_new(NULL);
    return *state == NULL;
}

int delete_test_pool(void **state) {
    pm_pool_delete(*state);
    return 0;
}

pm_generator *generator_of_text(pm_pool *pool, const char *path, const char *text) {
    pm_source *source = PM_NEW(pool, pm_source);
    *source = pm_source_of(path, pm_format(pool, "%s", text), strlen(text));
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_grammar *grammar = pm_grammar_read(pool, source, NULL, &diagnostics);
    if (grammar == NULL) {
        print_diagnostics(stderr, &diagnostics);
        fail();
    }
    return pm_generator_new(pool, grammar, (pm_generator_options){0});
}

pm_generator *generator_of_productions(pm_pool *pool, const char *productions) {
    const char *start = productions + strspn(productions, " \n");
    const int length = (int)strcspn(start, " =<");
    return generator_of_text(pool, "test.atg",
                             pm_format(pool,
                                       "COMPILER %.*s IGNORE '\\n' PRODUCTIONS\n%s\nEND %.*s.",
                                       length, start, productions, length, start));
}

pm_generator *generator_of_built_in(pm_pool *pool, const char *name) {
    const pm_file *file =
        pm_embedded_find(&language_files, pm_format(pool, "%s/%s.atg", name, name));
    assert_non_null(file);
    return generator_of_text(pool, file->path, file->data);
}

pm_symbol_id symbol_named(const pm_grammar *grammar, const char *name) {
    for (pm_symbol_id id = 0; id < grammar->symbols.count; id++) {
        const pm_symbol *symbol = &grammar->symbols.items[id];
        if (strcmp(symbol->name, name) == 0 ||
            (symbol->spelling != NULL && strcmp(symbol->spelling, name) == 0)) {
            return id;
        }
    }
    fail_msg("no symbol is named %s", name);
    return PM_NO_SYMBOL;
}

pm_tokens tokens_of_words(pm_pool *pool, const pm_grammar *grammar, const char *words) {
    const uint32_t most = (uint32_t)strlen(words) + 1;
    pm_tokens tokens = {PM_NEW_ARRAY(pool, pm_token_kind, most),
                        PM_NEW_ARRAY(pool, pm_offset, most), PM_NEW_ARRAY(pool, uint32_t, most), 0,
                        most};
    for (size_t at = 0, length = 1; length > 0; at += length, tokens.count++) {
        at += strspn(words + at, " \n");
        length = strcspn(words + at, " \n");
        tokens.kinds[tokens.count] =
            length == 0 ? pm_grammar_eof(grammar)
                        : symbol_named(grammar, pm_copy_string(pool, words + at, length));
        tokens.offsets[tokens.count] = at;
        tokens.lengths[tokens.count] = length;
    }
    return tokens;
}

static void *resize_or_fail(void *context, void *block, size_t size) {
    size_t *remaining = context;
    if (size == 0) {
        free(block);
        return NULL;
    }
    if (*remaining == 0) {
        return NULL;
    }
    --*remaining;
    return realloc(block, size);
}

pm_allocator failing_allocator(size_t *remaining) {
    return (pm_allocator){resize_or_fail, remaining};
}

void assert_contains_at(const char *text, const char *part, const char *file, int line) {
    if (text == NULL || strstr(text, part) == NULL) {
        fprintf(stderr, "`%s` is missing from:\n%s\n", part, text != NULL ? text : "(null)");
        _fail(file, line);
    }
}
