#include "harness/fuzz/program/seeds.h"

#include "harness/session/generated.h"

enum {
    LONGEST_WORD = 64, /* libFuzzer drops longer ones */
    MOST_SEEDS_OF_A_KIND = 64,
    CUT_SEED_BYTES = 1024,
    PROGRAMS_OF_A_SIZE = 12
};

/* libFuzzer knows no escapes but these, and gives up at an empty word. */
void dictionary_add(pm_text *out, const char *word) {
    if (word == NULL || *word == '\0' || strlen(word) > LONGEST_WORD) {
        return;
    }
    pm_text_add_char(out, '"');
    for (; *word != '\0'; word++) {
        const unsigned char byte = (unsigned char)*word;
        const bool is_plain = byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\';
        pm_text_format(out, is_plain ? "%c" : "\\x%02X", byte);
    }
    pm_text_add(out, "\"\n");
}

static void add_delimiters(pm_text *out, const pm_delimiters *pair) {
    if (pair->fill == '\0') {
        dictionary_add(out, pair->open);
        dictionary_add(out, pair->close);
        return;
    }
    const char fills[] = {pair->fill, pair->fill};
    for (int count = 0; count <= (int)sizeof fills; count++) {
        dictionary_add(out,
                       pm_format(out->pool, "%s%.*s%s", pair->open, count, fills, pair->open_end));
        dictionary_add(
            out, pm_format(out->pool, "%s%.*s%s", pair->close, count, fills, pair->close_end));
    }
}

const char *seeds_dictionary(pm_pool *pool, const pm_grammar *grammar) {
    /* Line ends, and characters of each length in UTF-8; they also keep the file from being empty.
     */
    static const char *const common[] = {"\n", "\r\n", "é", "€", "😀", "\xEF\xBB\xBF"};
    pm_text out = pm_text_new(pool);
    for (size_t i = 0; i < PM_COUNT_OF(common); i++) {
        dictionary_add(&out, common[i]);
    }
    for (pm_symbol_id terminal = 1; terminal < pm_grammar_eof(grammar); terminal++) {
        const pm_symbol *symbol = &grammar->symbols.items[terminal];
        const char *word = symbol->spelling == NULL && grammar->lexicon.scans_token_names
                               ? symbol->name
                               : symbol->spelling;
        if (word != NULL) {
            dictionary_add(&out, word);
            dictionary_add(&out, pm_format(pool, " %s ", word)); /* stays a token beside a name */
        }
        for (uint32_t i = 0; i < symbol->samples.count; i++) {
            dictionary_add(&out, symbol->samples.items[i]);
        }
    }
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i];
        dictionary_add(&out, rule->maximum);
        if (rule->delimiters != NULL) {
            add_delimiters(&out, rule->delimiters);
        }
    }
    return out.data;
}

/* Of many sources, an even spread. One that is too long to be whole is cut well short. */
static void add_sources(pm_pool *pool, source_list sources, const char *kind, uint32_t max_length,
                        pm_file_list *seeds) {
    const uint32_t count = PM_MIN(sources.count, MOST_SEEDS_OF_A_KIND);
    for (uint32_t i = 0; i < count; i++) {
        const pm_source *source = &sources.items[(uint64_t)i * sources.count / count];
        const uint32_t length =
            source->length <= max_length ? source->length : PM_MIN(max_length, CUT_SEED_BYTES);
        PM_PUSH(pool, seeds, (pm_file){pm_format(pool, "%s-%u", kind, i), source->text, length});
    }
}

bool seeds_list(pm_pool *pool, const session *run, const fuzz_settings *settings,
                pm_file_list *seeds) {
    static const size_t program_sizes[] = {40, 160, 640};
    source_list generated = {0};
    for (size_t i = 0; i < PM_COUNT_OF(program_sizes); i++) {
        if (!inputs_generate(pool, run, settings->seed + i, PROGRAMS_OF_A_SIZE, program_sizes[i],
                             &generated)) {
            return false;
        }
    }
    source_list corpus = {0};
    if (!inputs_of_corpus(pool, run->lang, "valid", &corpus) ||
        !inputs_of_corpus(pool, run->lang, "invalid", &corpus)) {
        return false;
    }
    add_sources(pool, generated, "generated", settings->max_length, seeds);
    add_sources(pool, corpus, "corpus", settings->max_length, seeds);
    add_sources(pool, settings->seeds, "given", settings->max_length, seeds);
    return true;
}
