#include "harness/cli/arguments.h"

#include "harness/system/output.h"
#include "harness/system/parallel.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>

/* getopt_long returns this plus the option's index for a long option. */
enum {
    FIRST_LONG_OPTION = 256
};

static const struct {
    uint32_t group; /* 0: every command */
    option_spec spec;
} shared_options[] = {
    {OPTIONS_BACKENDS,
     {"backend", 'b', OPTION_TEXT, "NAME",
      "back ends, repeatable or comma-separated; also `main` and `all`", 0, 0}},
    {OPTIONS_BACKENDS,
     {"plugin", 0, OPTION_TEXT, "FILE", "add your own parser, a .c or .so file; repeatable", 0, 0}},
    {OPTIONS_BACKENDS,
     {"max-depth", 0, OPTION_INTEGER, "N",
      "productions that recursive back ends may nest (default and most: 200000)", 1,
      DEEPEST_RECURSION}},
    {OPTIONS_BACKENDS,
     {"error-distance", 0, OPTION_INTEGER, "N",
      "tokens to accept after an error before another is reported (default 3)", 0, 1000000}},
    {OPTIONS_SCANNER,
     {"scanner", 0, OPTION_TEXT, "NAME", "table, direct or vector (default)", 0, 0}},
    {OPTIONS_SCANNER,
     {"instructions", 0, OPTION_TEXT, "SET",
      "for the vector scanner: portable, avx2, avx512 or best (default)", 0, 0}},
    {OPTIONS_LANGUAGE,
     {"lexer", 0, OPTION_TEXT, "FILE",
      "tokens of a Yacc grammar, or none (default: the .l beside it)", 0, 0}},
    {OPTIONS_LANGUAGE,
     {"encoding", 0, OPTION_TEXT, "NAME",
      "of the files, and of a grammar that leaves its own unclear (default: detected)", 0, 0}},
    {OPTIONS_SEED,
     {"seed", 0, OPTION_INTEGER, "N", "the same seed gives the same result (default 1)", 0,
      (double)INT64_MAX}},
    {0, {"jobs", 'j', OPTION_INTEGER, "N", "cores to use (default: all)", 1, 1024}},
    {0,
     {"store", 0, OPTION_TEXT, "DIR",
      "for results, corpora and findings (default: $PARSEMARK_STORE or .parsemark)", 0, 0}},
    {0, {"json", 0, OPTION_FLAG, NULL, "print JSON", 0, 0}},
    {0, {"help", 'h', OPTION_FLAG, NULL, "show this help", 0, 0}},
    {0, {"version", 0, OPTION_FLAG, NULL, "show the version", 0, 0}},
};

option_list options_of(pm_pool *pool, const command *chosen) {
    option_list list = {0};
    for (const option_spec *own = chosen->options; own != NULL && own->name != NULL; own++) {
        PM_PUSH(pool, &list, own);
    }
    for (size_t i = 0; i < PM_COUNT_OF(shared_options); i++) {
        if (shared_options[i].group == 0 ||
            (shared_options[i].group & chosen->option_groups) != 0) {
            PM_PUSH(pool, &list, &shared_options[i].spec);
        }
    }
    return list;
}

/* Digits, then perhaps k, M or G, then perhaps B or iB. */
static bool read_integer(const char *text, uint64_t *value) {
    static const char suffixes[] = "kmg";
    char *end = NULL;
    errno = 0;
    *value = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)text[0]) || errno != 0) {
        return false;
    }
    const char *suffix = *end == '\0' ? NULL : strchr(suffixes, tolower((unsigned char)*end));
    if (suffix == NULL) {
        return *end == '\0';
    }
    const unsigned shift = 10 * (unsigned)(suffix - suffixes + 1);
    const bool fits = *value <= UINT64_MAX >> shift;
    *value <<= shift;
    return fits && (end[1] == '\0' || strcmp(end + 1, "B") == 0 || strcmp(end + 1, "iB") == 0);
}

static bool read_value(given_option *option) {
    const option_spec *spec = option->spec;
    bool is_number = false;
    if (spec->kind == OPTION_INTEGER) {
        is_number = read_integer(option->text, &option->integer);
        option->real = (double)option->integer;
    } else if (spec->kind == OPTION_REAL) {
        char *end = NULL;
        option->real = strtod(option->text, &end);
        is_number = end != option->text && *end == '\0';
    } else if (spec->kind == OPTION_TEXT && option->text[0] == '\0') {
        say_error("--%s needs a %s, not an empty word", spec->name, spec->value_name);
        return false;
    } else {
        return true;
    }
    if (is_number && option->real >= spec->least && option->real <= spec->most) {
        return true;
    }
    say_error("--%s takes a %snumber from %.12g to %.12g, not \"%s\"", spec->name,
              spec->kind == OPTION_INTEGER ? "whole " : "", spec->least, spec->most, option->text);
    return false;
}

static const option_spec *spec_for(const option_list *specs, int code) {
    for (uint32_t i = 0; i < specs->count; i++) {
        if (code == FIRST_LONG_OPTION + (int)i || (code != 0 && code == specs->items[i]->letter)) {
            return specs->items[i];
        }
    }
    return NULL;
}

static void explain_refusal(const command *chosen, const option_list *specs, const char *word) {
    const option_spec *spec = spec_for(specs, optopt);
    if (spec != NULL) {
        say_error("--%s %s", spec->name,
                  spec->kind == OPTION_FLAG ? "takes no value" : "needs a value");
    } else if (optopt != 0) {
        say_error("unknown option -%c; see `parsemark %s --help`", optopt, chosen->name);
    } else {
        say_error("unknown option %s; see `parsemark %s --help`", word, chosen->name);
    }
}

static bool check_operands(const command *chosen, const arguments *given) {
    if (option_given(given, "help") || option_given(given, "version")) {
        return true;
    }
    if (given->operands.count > chosen->most_operands) {
        say_error("unexpected \"%s\"; usage: parsemark %s %s",
                  given->operands.items[chosen->most_operands], chosen->name, chosen->operands);
        return false;
    }
    if (given->operands.count < chosen->least_operands) {
        say_error("too few arguments; usage: parsemark %s %s", chosen->name, chosen->operands);
        return false;
    }
    return true;
}

/* getopt_long also takes a prefix of a name, which a later option could make ambiguous. */
static const char *abbreviation(char **words, const option_spec *spec) {
    const char *word = words[optind - (optarg == words[optind - 1] ? 2 : 1)];
    return strcspn(word + 2, "=") < strlen(spec->name) ? word : NULL;
}

bool arguments_parse(pm_pool *pool, const command *chosen, int count, char **words,
                     arguments *given) {
    const option_list specs = options_of(pool, chosen);
    struct option *long_options = PM_NEW_ARRAY(pool, struct option, specs.count + 1);
    pm_text letters = pm_text_new(pool);
    pm_text_add_char(&letters, '-'); /* operands come back in their place, as option 1 */
    for (uint32_t i = 0; i < specs.count; i++) {
        const option_spec *spec = specs.items[i];
        const bool has_value = spec->kind != OPTION_FLAG;
        long_options[i] = (struct option){spec->name, has_value ? required_argument : no_argument,
                                          NULL, FIRST_LONG_OPTION + (int)i};
        if (spec->letter != '\0') {
            pm_text_format(&letters, "%c%s", spec->letter, has_value ? ":" : "");
        }
    }
    *given = (arguments){0};
    opterr = optind = 0;
    for (int code = 0;
         (code = getopt_long(count, words, letters.data, long_options, NULL)) != -1;) {
        if (code == 1) {
            PM_PUSH(pool, &given->operands, optarg);
            continue;
        }
        given_option option = {.spec = spec_for(&specs, code),
                               .text = optarg != NULL ? optarg : ""};
        if (option.spec == NULL) {
            explain_refusal(chosen, &specs, words[optind - 1]);
            return false;
        }
        if (code >= FIRST_LONG_OPTION && abbreviation(words, option.spec) != NULL) {
            say_error("unknown option %s; did you mean --%s?", abbreviation(words, option.spec),
                      option.spec->name);
            return false;
        }
        if (!read_value(&option)) {
            return false;
        }
        PM_PUSH(pool, &given->options, option);
    }
    for (int i = optind; i < count; i++) {
        PM_PUSH(pool, &given->operands, words[i]);
    }
    return check_operands(chosen, given);
}
