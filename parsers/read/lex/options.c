#include "read/lex/options.h"

#include <strings.h>

void pm_lex_set_option(pm_lex_options *self, pm_regex_reader *patterns, const char *name,
                       const char *value) {
    bool is_on = true;
    for (; strncasecmp(name, "no", 2) == 0; name += 2) {
        is_on = !is_on;
    }
    if (strcasecmp(name, "case-insensitive") == 0 || strcasecmp(name, "caseless") == 0) {
        patterns->flags.ignores_case = is_on;
    } else if (strcasecmp(name, "case-sensitive") == 0 || strcasecmp(name, "caseful") == 0) {
        patterns->flags.ignores_case = !is_on;
    } else if (strcasecmp(name, "default") == 0) {
        self->lacks_default_rule = !is_on;
    } else if (strcasecmp(name, "7bit") == 0 || strcasecmp(name, "8bit") == 0) {
        patterns->lacks_high_bytes = is_on == (*name == '7');
    } else if (strcasecmp(name, "lex-compat") == 0) {
        patterns->is_lex = patterns->counts_sequences = is_on;
    } else if (strcasecmp(name, "posix-compat") == 0) {
        patterns->counts_sequences = is_on || patterns->is_lex;
    } else if (strcasecmp(name, "c++") == 0) {
        self->is_cplusplus = is_on;
    } else if (strcasecmp(name, "prefix") == 0) {
        self->prefix = value;
    }
}
