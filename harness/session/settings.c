#include "harness/session/settings.h"

#include "harness/system/parallel.h"
#include "parsemark/backend.h"
#include "support/text.h"

#include <assert.h>

run_settings settings_default(void) {
    return (run_settings){.instructions = "best",
                          .error_distance = PM_DEFAULT_ERROR_DISTANCE,
                          .command_timeout = 10,
                          .seed = 1,
                          .jobs = usable_cores()};
}

const setting_spec *setting_find(const char *name) {
    for (uint32_t i = 0; i < setting_spec_count; i++) {
        if (strcmp(setting_specs[i].name, name) == 0) {
            return &setting_specs[i];
        }
    }
    return NULL;
}

void names_split(pm_pool *pool, const char *text, pm_string_list *names) {
    for (const char *at = text + strspn(text, ", "); *at != '\0';) {
        const size_t length = strcspn(at, ", ");
        PM_PUSH(pool, names, pm_copy_string(pool, at, length));
        at += length + strspn(at + length, ", ");
    }
}

void settings_set(pm_pool *pool, run_settings *self, const setting_spec *spec, const char *text,
                  uint64_t number) {
    void *field = (char *)self + spec->field;
    if (spec->type == SETTING_FLAG) {
        *(bool *)field = number != 0;
    } else if (spec->type == SETTING_INTEGER) {
        assert((double)number >= spec->least && (double)number <= spec->most);
        *(uint64_t *)field = number;
    } else if (spec->type == SETTING_TEXT) {
        *(const char **)field = text;
    } else if ((spec->traits & SETTING_NAMES_BACKENDS) != 0) {
        names_split(pool, text, field);
    } else {
        pm_string_list *list = field;
        PM_PUSH(pool, list, text);
    }
}

const char *settings_store(const run_settings *self) {
    if (self->store != NULL) {
        return self->store;
    }
    const char *named = getenv("PARSEMARK_STORE");
    return named != NULL && named[0] != '\0' ? named : ".parsemark";
}

const char *settings_beyond_syntax(pm_pool *pool, const run_settings *self) {
    pm_text pattern = pm_text_new(pool);
    for (uint32_t i = 0; i < self->beyond_syntax.count; i++) {
        pm_text_format(&pattern, "%s%s", i > 0 ? "|" : "", self->beyond_syntax.items[i]);
    }
    return self->beyond_syntax.count > 0 ? pattern.data : NULL;
}
