#include "read/lex/run.h"

pm_lex_usage *pm_lex_usage_of(pm_lex_interpreter *self, pm_code_variable_id variable) {
    while (self->usages.count <= variable) {
        PM_PUSH(self->program->pool, &self->usages, (pm_lex_usage){0});
    }
    return &self->usages.items[variable];
}

bool pm_lex_can_refine(pm_lex_interpreter *self, pm_code_variable_id variable) {
    const pm_code_storage storage = self->program->variables.items[variable].storage;
    const pm_lex_usage *usage = pm_lex_usage_of(self, variable);
    if (usage->tracking == PM_LEX_TRACKED) {
        return !usage->is_exact;
    }
    return usage->tracking == PM_LEX_IGNORED && storage != PM_CODE_NOWHERE &&
           (storage != PM_CODE_FOREIGN || usage->is_stored);
}

bool pm_lex_is_landmark(pm_lex_interpreter *self, pm_code_variable_id variable, int64_t number) {
    const pm_lex_usage *usage = pm_lex_usage_of(self, variable);
    for (uint32_t i = 0; i < usage->landmarks.count; i++) {
        if (usage->landmarks.items[i] == number) {
            return true;
        }
    }
    return false;
}

void pm_lex_add_landmark(pm_lex_interpreter *self, pm_code_variable_id variable, int64_t number) {
    if (!pm_lex_is_landmark(self, variable, number)) {
        PM_PUSH(self->program->pool, &pm_lex_usage_of(self, variable)->landmarks, number);
        self->is_outdated = true;
    }
}

bool pm_lex_is_listed(pm_index_list list, uint32_t item) {
    for (uint32_t i = 0; i < list.count; i++) {
        if (list.items[i] == item) {
            return true;
        }
    }
    return false;
}

void pm_lex_note(pm_pool *pool, pm_index_list *list, uint32_t item) {
    if (!pm_lex_is_listed(*list, item)) {
        PM_PUSH(pool, list, item);
    }
}

void pm_lex_assume(pm_lex_run *self, const char *format, ...) {
    if (self->assumption == NULL) {
        pm_text text = pm_text_new(self->pool);
        va_list values;
        va_start(values, format);
        pm_text_vformat(&text, format, values);
        va_end(values);
        self->assumption = text.data;
    }
}

int64_t pm_lex_need(pm_lex_run *self, pm_code_value value) {
    if (value.kind == PM_CODE_NUMBER) {
        return value.number;
    }
    const bool is_textual = value.kind >= PM_CODE_TEXT && value.kind <= PM_CODE_LENGTH;
    const bool has_origin = value.kind == PM_CODE_UNKNOWN || value.kind > PM_CODE_LENGTH;
    pm_lex_note(self->pool, &self->needed,
                has_origin   ? value.id
                : is_textual ? PM_LEX_TEXT
                             : PM_CODE_ELSEWHERE);
    return value.kind == PM_CODE_UNKNOWN ? value.number : 0;
}
