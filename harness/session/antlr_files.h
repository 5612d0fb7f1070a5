/* What lies beside an ANTLR grammar: its other half, its imports, its build files and examples. */
#ifndef HARNESS_SESSION_ANTLR_FILES_H
#define HARNESS_SESSION_ANTLR_FILES_H

#include "grammar/grammar.h"

/* For a lexer grammar, the parser grammar in its folder that takes its tokens; otherwise NULL. */
const char *antlr_parser_beside(pm_pool *pool, const pm_source *grammar);

/* Where the file that a grammar imports, or names as its tokenVocab, is; or NULL. */
const char *antlr_file_for(pm_pool *pool, const char *user_path, const char *name);

/* The start rules that desc.xml and pom.xml name, those for this very grammar first. */
pm_string_list antlr_entry_points(pm_pool *pool, const char *grammar_path);

/* Appends the examples for the start rule: those that the build files name, or else examples/. */
bool antlr_examples(pm_pool *pool, const pm_grammar *grammar, bool valid, pm_string_list *files);

/* Whether the file belongs to the grammar, or holds the expected result for another file. */
bool antlr_is_side_file(const pm_grammar *grammar, const char *path);

#endif
