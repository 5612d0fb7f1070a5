#include "harness/cli/arguments.h"

#include "harness/cli/section.h"
#include "harness/system/output.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>

/* getopt_long returns this plus the option's index for a long option. */
enum {
    FIRST_LONG_OPTION = 256
};

static const option_spec universal_options[] = {
    {"json", 0, OPTION_FLAG, NULL, "print JSON", 0, 0},
    {"help", 'h', OPTION_FLAG, NULL, "show this help", 0, 0},
    {"version", 0, OPTION_FLAG, NULL, "show the version", 0, 0},
};

static const option_spec config_option = {
    .name = "config",
    .kind = OPTION_TEXT,
    .value_name = "FILE",
    .help = "LANG is a section of this file (default: the nearest parsemark.conf upward)"};

static const option_spec *option_for(pm_pool *pool, const setting_spec *setting) {
    const option_kind kind = setting->type == SETTING_FLAG      ? OPTION_FLAG
                             : setting->type == SETTING_INTEGER ? OPTION_INTEGER
                                                                : OPTION_TEXT;
    const option_spec spec = {setting->name, setting->letter, kind,         setting->value_name,
                              setting->help, setting->least,  setting->most};
    return pm_pool_copy(pool, &spec, 1, sizeof spec);
}

option_list options_of(pm_pool *pool, const command *chosen) {
    option_list list = {0};
    for (const option_spec *own = chosen->options; own != NULL && own->name != NULL; own++) {
        PM_PUSH(pool, &list, own);
    }
    for (uint32_t i = 0; i < setting_spec_count; i++) {
        if ((setting_specs[i].group & (chosen->setting_groups | SETTINGS_COMMON)) != 0) {
            PM_PUSH(pool, &list, option_for(pool, &setting_specs[i]));
        }
    }
    if (command_takes_language(chosen)) {
        PM_PUSH(pool, &list, &config_option);
    }
    for (size_t i = 0; i < PM_COUNT_OF(universal_options); i++) {
        PM_PUSH(pool, &list, &universal_options[i]);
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

/* Commands that write tokens are those that draw at random, or repair. */
static void choose_examples(const command *chosen, arguments *given) {
    run_settings *settings = &given->settings;
    settings->spells_tokens =
        (chosen->setting_groups & SETTINGS_SEED) != 0 || option_given(given, "repair");
    if (settings->examples.count == 0 && command_takes_language(chosen) &&
        given->operands.count > 1) {
        settings->examples = operands_from(given, 1);
    }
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
    *given = (arguments){.settings = settings_default()};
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
        option_add(pool, given, option);
    }
    for (int i = optind; i < count; i++) {
        PM_PUSH(pool, &given->operands, words[i]);
    }
    given->written_operands = given->operands;
    if (option_given(given, "help") || option_given(given, "version")) {
        return true;
    }
    if (!section_apply(pool, chosen, specs, given) || !check_operands(chosen, given)) {
        return false;
    }
    choose_examples(chosen, given);
    return true;
}
