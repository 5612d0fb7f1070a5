/* A configuration has located mistakes, or numbers that are within their bounds. */
#include "harness/fuzz/readers/readers.h"
#include "harness/project/config.h"

static const char *flaw_of_section(pm_pool *pool, const config *read,
                                   const config_section *section) {
    for (uint32_t k = 0; k < read->keys.count; k++) {
        const config_key *key = &read->keys.items[k];
        const setting_list found = config_find(pool, read, section, key->name);
        if (found.count > 1 && (key->traits & KEY_REPEATS) == 0) {
            return "accepts a key twice";
        }
        for (uint32_t i = 0; i < found.count && key->least < key->most; i++) {
            if (!(found.items[i].number >= key->least && found.items[i].number <= key->most)) {
                return "accepts a number outside its bounds";
            }
        }
    }
    return NULL;
}

static const char *try_configuration(pm_pool *pool, const char *bytes, size_t size) {
    pm_source source;
    if (pm_source_decode(pool, CONFIG_FILE_NAME, bytes, size, (pm_decoding){0}, &source) != NULL) {
        return NULL;
    }
    pm_diagnostics diagnostics = {.pool = pool};
    const config read = config_read(pool, &source, &diagnostics);
    const char *flaw = reader_flaw_of_diagnostics(&diagnostics, diagnostics.error_count > 0);
    for (uint32_t i = 0; i <= read.languages.count && diagnostics.error_count == 0 && flaw == NULL;
         i++) {
        flaw = flaw_of_section(pool, &read,
                               i < read.languages.count ? &read.languages.items[i] : &read.general);
    }
    return flaw;
}

const char *fuzz_read_configuration(const char *bytes, size_t size) {
    return reader_try(try_configuration, bytes, size);
}
