#include "harness/cli/job_options.h"

#include "harness/build/user_code.h"
#include "harness/regress/speed.h"
#include "harness/session/command_plugin.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

baseline_settings baseline_settings_read(const arguments *given) {
    return (baseline_settings){
        option_text(given, "save", NULL), option_text(given, "against", NULL),
        option_text(given, "baselines", NULL), option_text(given, "markdown", NULL),
        option_given(given, "allow-missing")};
}

double speed_threshold(const arguments *given) {
    return option_real(given, "threshold", DEFAULT_THRESHOLD_PERCENT) / 100;
}

static bool read_kinds(pm_pool *pool, const char *list, plant_mix mix, uint32_t *kinds) {
    for (const char *rest = list;; rest++) {
        const char *name = pm_copy_string(pool, rest, strcspn(rest, ","));
        uint32_t kind = 0;
        while (kind < PLANTED_KIND_COUNT && strcmp(mistake_kind_name(kind), name) != 0) {
            kind++;
        }
        if (kind == PLANTED_KIND_COUNT) {
            say_error("no kind of error is called '%s'; choose from missing, extra, wrong, "
                      "swapped, misspelt, bracket and truncated",
                      name);
            return false;
        }
        if ((plant_mix_kinds(mix) & 1U << kind) == 0) {
            say_error("the %s mix has no %s errors; use --mix uniform", planting_mix_names[mix],
                      name);
            return false;
        }
        *kinds |= 1U << kind;
        rest += strlen(name);
        if (*rest == '\0') {
            return true;
        }
    }
}

bool planting_plan_read(pm_pool *pool, const arguments *given, uint32_t case_count,
                        planting_plan *plan) {
    *plan = planting_plan_default(case_count, given->settings.seed);
    plan->max_tokens = (uint32_t)option_integer(given, "max-tokens", plan->max_tokens);
    plan->settings.mistakes = (uint32_t)option_integer(given, "errors", 0);
    const char *mix = option_text(given, "mix", planting_mix_names[PLANT_UNIFORM]);
    plan->settings.mix =
        strcmp(mix, planting_mix_names[PLANT_HUMAN]) == 0 ? PLANT_HUMAN : PLANT_UNIFORM;
    if (strcmp(mix, planting_mix_names[plan->settings.mix]) != 0) {
        say_error("no mix is called '%s'; choose uniform or human", mix);
        return false;
    }
    const pm_string_list lists = option_texts(pool, given, "kind");
    plan->settings.kinds = lists.count == 0 ? plant_mix_kinds(plan->settings.mix) : 0;
    for (uint32_t i = 0; i < lists.count; i++) {
        if (!read_kinds(pool, lists.items[i], plan->settings.mix, &plan->settings.kinds)) {
            return false;
        }
    }
    return true;
}

/* The setting_traits of a shared option, and their like for those of `fuzz`. */
static uint32_t traits_of(const char *name) {
    static const struct {
        const char *name;
        uint32_t traits;
    } own[] = {{"source", SETTING_IS_FUZZED | SETTING_IS_INPUT},
               {"timeout", SETTING_IS_FUZZED},
               {"sanitizer", SETTING_IS_FUZZED},
               {"step-factor", SETTING_IS_FUZZED},
               {"peers", SETTING_IS_FUZZED}};
    for (size_t i = 0; i < PM_COUNT_OF(own); i++) {
        if (strcmp(name, own[i].name) == 0) {
            return own[i].traits;
        }
    }
    const setting_spec *shared = setting_find(name);
    return shared != NULL ? shared->traits : 0;
}

fuzz_settings fuzz_settings_read(pm_pool *pool, const session *run, const arguments *given) {
    pm_text text = pm_text_new(pool);
    const char *grammar = run == NULL              ? FUZZ_READERS
                          : run->lang->is_built_in ? run->lang->argument
                                                   : path_resolved(pool, run->lang->argument);
    pm_text_format(&text, "%s fuzz %s", shell_quote(pool, path_resolved(pool, "/proc/self/exe")),
                   shell_quote(pool, grammar));
    for (uint32_t i = 0; i < given->options.count; i++) {
        const given_option *option = &given->options.items[i];
        const uint32_t traits = traits_of(option->spec->name);
        if ((traits & SETTING_IS_FUZZED) == 0) {
            continue;
        }
        pm_text_format(&text, " --%s", option->spec->name);
        if (option->spec->kind != OPTION_FLAG) {
            const char *value = (traits & SETTING_IS_INPUT) != 0 ? path_resolved(pool, option->text)
                                : (traits & SETTING_IS_FLAGS) != 0
                                    ? user_flags_from(pool, option->text, path_resolved(pool, "."))
                                : (traits & SETTING_IS_COMMAND) != 0
                                    ? command_from(pool, option->text, path_resolved(pool, "."))
                                    : option->text;
            pm_text_format(&text, " %s", shell_quote(pool, value));
        }
    }
    return fuzz_settings_for(run, &given->settings, text.data);
}
