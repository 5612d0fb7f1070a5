/* A `.l` file as written, in the form of flex or of grmtools. */
#ifndef PM_READ_LEX_LEX_FILE_H
#define PM_READ_LEX_LEX_FILE_H

#include "read/lex/options.h"

typedef uint32_t pm_condition_id;

enum {
    PM_CONDITION_INITIAL = 0
};

typedef struct pm_lex_rule {
    pm_place place;
    pm_index_list conditions; /* as listed; none means the inclusive ones */
    bool in_all_conditions;
    const char *written;     /* its conditions and pattern, for messages */
    pm_rule_pattern pattern; /* of <<EOF>> it has no regex */
    const char *action; /* flex's code; or the token that grmtools names, NULL for skipped text */
    const char *change; /* in grmtools: "STATE", "+STATE" or "-STATE"; or NULL */
} pm_lex_rule;

typedef struct pm_lex_file {
    pm_pool *pool;
    const pm_source *source;
    pm_diagnostics *diagnostics;
    bool is_grmtools;
    pm_lex_options options;
    bool is_broken;         /* something could not be read, and a warning says what */
    pm_interner conditions; /* names, by pm_condition_id */
    PM_VECTOR(bool) is_exclusive;
    PM_VECTOR(pm_lex_rule)
    rules; /* for flex, the last two are its default rules for a byte and for the end */
    pm_text definitions_code; /* in front of the first %% */
    pm_text entry_code;       /* in front of the first rule, where each call of yylex starts */
    const char *user_code;    /* behind the second %% */
} pm_lex_file;

bool pm_lex_is_grmtools(const pm_source *source);

pm_lex_file *pm_lex_file_read(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics);

/* Of the active <<EOF>> rules, the first counts. */
bool pm_lex_rule_is_active(const pm_lex_file *file, const pm_lex_rule *rule,
                           pm_condition_id condition);

#endif
