/* A `.l` file as written, in the form of flex or of grmtools. */
#ifndef PM_READ_LEX_LEX_FILE_H
#define PM_READ_LEX_LEX_FILE_H

#include "read/lex/regex_reader.h"

typedef uint32_t pm_condition_id;

enum {
    PM_CONDITION_INITIAL = 0
};

/* The start condition stays as it is. */
#define PM_CONDITION_SAME UINT32_MAX

typedef struct pm_lex_rule {
    pm_place place;
    pm_index_list conditions; /* as listed; none means the inclusive ones */
    bool in_all_conditions;
    pm_rule_pattern pattern;
    const char *action; /* flex's code; or the token that grmtools names, NULL for skipped text */
    const char *change; /* in grmtools: "STATE", "+STATE" or "-STATE"; or NULL */
} pm_lex_rule;

typedef struct pm_lex_file {
    pm_pool *pool;
    const pm_source *source;
    pm_diagnostics *diagnostics;
    bool is_grmtools;
    bool lacks_default_rule; /* %option nodefault */
    bool is_broken;          /* something could not be read, and a warning says what */
    pm_interner conditions;  /* names, by pm_condition_id */
    PM_VECTOR(bool) is_exclusive;
    PM_VECTOR(pm_lex_rule) rules;
    PM_VECTOR(pm_lex_rule) end_rules; /* <<EOF>> in the initial condition; they have no pattern */
    pm_string_list code; /* outside the actions, where functions and macros are defined */
} pm_lex_file;

bool pm_lex_is_grmtools(const pm_source *source);

pm_lex_file *pm_lex_file_read(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics);

bool pm_lex_rule_is_active(const pm_lex_file *file, const pm_lex_rule *rule,
                           pm_condition_id condition);

#endif
