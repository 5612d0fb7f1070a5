#include "read/c/program.h"

pm_code_program *pm_code_program_new(pm_pool *pool) {
    pm_code_program *self = PM_NEW(pool, pm_code_program);
    *self = (pm_code_program){.pool = pool, .name_keys = {.pool = pool}, .strings = {.pool = pool}};
    pm_code_name_of(self, "");
    pm_code_add_variable(self, (pm_code_variable){.name = "a value that is not known here"});
    PM_PUSH(pool, &self->code, (pm_code_instruction){.operation = PM_CODE_UNREAD});
    return self;
}

pm_code_name_id pm_code_name_of(pm_code_program *self, const char *text) {
    const pm_code_name_id id = pm_interner_add(&self->name_keys, text, strlen(text));
    if (id == self->names.count) {
        PM_PUSH(self->pool, &self->names,
                (pm_code_name){.text = self->name_keys.keys.items[id].bytes});
    }
    return id;
}

pm_code_name *pm_code_named(pm_code_program *self, const char *text) {
    const pm_code_name_id id = pm_code_name_of(self, text);
    return &self->names.items[id];
}

void pm_code_define(pm_code_program *self, const char *name, pm_code_value meaning) {
    pm_code_name *entry = pm_code_named(self, name);
    if (!entry->is_fixed) {
        entry->has_meaning = true;
        entry->meaning = meaning;
    }
}

const pm_code_value *pm_code_look_up(pm_code_program *self, const char *name) {
    const pm_code_name_id id = pm_code_name_of(self, name);
    for (uint32_t i = self->scope.count; i-- > 0;) {
        if (self->scope.items[i].name == id) {
            return &self->scope.items[i].meaning;
        }
    }
    return self->names.items[id].has_meaning ? &self->names.items[id].meaning : NULL;
}

pm_code_variable_id pm_code_add_variable(pm_code_program *self, pm_code_variable variable) {
    PM_PUSH(self->pool, &self->variables, variable);
    return self->variables.count - 1;
}
