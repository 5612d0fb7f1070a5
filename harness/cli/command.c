#include "harness/cli/command.h"

#include "harness/system/process.h"

static const given_option *last_given(const arguments *self, const char *name) {
    for (uint32_t i = self->options.count; i-- > 0;) {
        if (strcmp(self->options.items[i].spec->name, name) == 0) {
            return &self->options.items[i];
        }
    }
    return NULL;
}

void option_add(pm_pool *pool, arguments *self, given_option option) {
    PM_PUSH(pool, &self->options, option);
    const setting_spec *setting = setting_find(option.spec->name);
    if (setting != NULL) {
        settings_set(pool, &self->settings, setting, option.text,
                     option.spec->kind == OPTION_FLAG ? 1 : option.integer);
    }
}

bool option_given(const arguments *self, const char *name) {
    return last_given(self, name) != NULL;
}

const char *option_text(const arguments *self, const char *name, const char *fallback) {
    const given_option *option = last_given(self, name);
    return option != NULL ? option->text : fallback;
}

uint64_t option_integer(const arguments *self, const char *name, uint64_t fallback) {
    const given_option *option = last_given(self, name);
    return option != NULL ? option->integer : fallback;
}

double option_real(const arguments *self, const char *name, double fallback) {
    const given_option *option = last_given(self, name);
    return option != NULL ? option->real : fallback;
}

pm_string_list option_texts(pm_pool *pool, const arguments *self, const char *name) {
    pm_string_list texts = {0};
    for (uint32_t i = 0; i < self->options.count; i++) {
        if (strcmp(self->options.items[i].spec->name, name) == 0) {
            PM_PUSH(pool, &texts, self->options.items[i].text);
        }
    }
    return texts;
}

pm_string_list option_names(pm_pool *pool, const arguments *self, const char *name) {
    const pm_string_list options = option_texts(pool, self, name);
    pm_string_list names = {0};
    for (uint32_t i = 0; i < options.count; i++) {
        names_split(pool, options.items[i], &names);
    }
    return names;
}

pm_string_list operands_from(const arguments *self, uint32_t first) {
    if (first >= self->operands.count) {
        return (pm_string_list){0};
    }
    const uint32_t count = self->operands.count - first;
    return (pm_string_list){self->operands.items + first, count, count};
}

const char *command_as_given(pm_pool *pool, const char *name, const arguments *given) {
    pm_text text = pm_text_new(pool);
    pm_text_format(&text, "parsemark %s", name);
    for (uint32_t i = 0; i < given->written_operands.count; i++) {
        pm_text_format(&text, " %s", shell_quote(pool, given->written_operands.items[i]));
    }
    for (uint32_t i = 0; i < given->options.count; i++) {
        const given_option *option = &given->options.items[i];
        if (option->is_configured) {
            continue;
        }
        pm_text_format(&text, " --%s", option->spec->name);
        if (option->spec->kind != OPTION_FLAG) {
            pm_text_format(&text, " %s", shell_quote(pool, option->text));
        }
    }
    return text.data;
}
