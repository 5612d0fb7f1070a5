/* PATH on the command line: source files, found, read and decoded. False means it was printed why.
 */
#ifndef HARNESS_SESSION_INPUTS_H
#define HARNESS_SESSION_INPUTS_H

#include "harness/session/language.h"

typedef PM_VECTOR(pm_source) source_list;

/* Appends each path, and for a folder its files with the language's extensions in either case (all
 * of them, if the grammar names none). A folder without any is an error. */
bool inputs_find(pm_pool *pool, const language *lang, pm_string_list paths, pm_string_list *files);

bool input_read(pm_pool *pool, const language *lang, const char *path, pm_source *source);
/* The same in silence: returns NULL, or the whole message. */
const char *input_try_read(pm_pool *pool, const language *lang, const char *path,
                           pm_source *source);

/* Finds and reads. */
bool inputs_read(pm_pool *pool, const language *lang, pm_string_list paths, source_list *sources);

/* Appends the `valid` or `invalid` folder beside the language's grammar. */
bool inputs_beside_grammar(pm_pool *pool, const language *lang, const char *folder,
                           source_list *sources);
/* The folder of that name which `corpus import` fills in the store. */
const char *inputs_imported_folder(pm_pool *pool, const language *lang, const char *folder);
/* Appends the language's own corpus, which is both of these. */
bool inputs_of_corpus(pm_pool *pool, const language *lang, const char *folder,
                      source_list *sources);

#endif
