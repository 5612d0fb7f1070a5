/* What a campaign starts from. */
#ifndef HARNESS_FUZZ_PROGRAM_SEEDS_H
#define HARNESS_FUZZ_PROGRAM_SEEDS_H

#include "harness/fuzz/settings.h"

/* A line of a dictionary in libFuzzer's format; nothing for NULL or a word that it cannot take. */
void dictionary_add(pm_text *out, const char *word);

/* The grammar's keywords, operators, delimiters and sample tokens. */
const char *seeds_dictionary(pm_pool *pool, const pm_grammar *grammar);

/* The settings' seeds, the corpus and generated programs. False after printing why. */
bool seeds_list(pm_pool *pool, const session *run, const fuzz_settings *settings,
                pm_file_list *seeds);

#endif
