/* Those of flex's options that change what a scanner matches, or how its code is read. */
#ifndef PM_READ_LEX_OPTIONS_H
#define PM_READ_LEX_OPTIONS_H

#include "read/lex/regex_reader.h"

typedef struct pm_lex_options {
    bool lacks_default_rule; /* nodefault */
    bool is_cplusplus;
    const char *prefix; /* in the place of yy */
} pm_lex_options;

/* Each "no" in front of the name turns it round. */
void pm_lex_set_option(pm_lex_options *self, pm_regex_reader *patterns, const char *name,
                       const char *value);

#endif
