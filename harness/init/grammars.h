/* The grammars of a project, each with its scanner and a name. */
#ifndef HARNESS_INIT_GRAMMARS_H
#define HARNESS_INIT_GRAMMARS_H

#include "harness/init/survey.h"
#include "harness/session/language.h"

typedef struct found_grammar {
    const char *path;  /* as in the survey */
    const char *lexer; /* likewise, of a Yacc grammar; or NULL */
    const language *lang;
} found_grammar;

typedef PM_VECTOR(found_grammar) found_grammar_list;

bool is_grammar_or_scanner(const char *path);

/* Those that can be used. `problems` receives a sentence on the others. */
found_grammar_list grammars_find(pm_pool *pool, const survey *project, const run_settings *settings,
                                 pm_string_list *problems);

#endif
