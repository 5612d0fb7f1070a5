#include "lr/catalog.h"

#include "lr/construct.h"

const pm_lr_method pm_lr_methods[] = {
    {"lr0", NULL, "LR(0)", PM_LR_CONTEXT_NONE, NULL},
    {"slr1", "slr", "SLR(1)", PM_LR_CONTEXT_FOLLOW, pm_slr_build},
    {"lalr1", "lalr", "LALR(1)", PM_LR_CONTEXT_EXACT, pm_lalr_build},
    {"lr1", "lr1", "LR(1)", PM_LR_CONTEXT_EXACT, pm_lr1_build},
};
const uint32_t pm_lr_method_count = PM_COUNT_OF(pm_lr_methods);

const pm_lr_layout pm_lr_layouts[] = {
    {"dense", "uncompressed table", false, &pm_lr_dense_storage},
    {"fused", "table with shift-reduce actions", true, &pm_lr_dense_storage},
    {"packed", "fused table, rows and columns merged", true, &pm_lr_packed_storage},
    {"list", "action lists with default reductions", false, &pm_lr_list_storage},
};
const uint32_t pm_lr_layout_count = PM_COUNT_OF(pm_lr_layouts);

typedef struct method_work {
    const pm_lr_automaton *unresolved;
    const pm_lr_automaton *automaton;
    const pm_fit *fit;
    const pm_lr_table *tables[PM_COUNT_OF(pm_lr_layouts)];
} method_work;

struct pm_lr_work {
    const pm_lr_automaton *lr0; /* unresolved */
    method_work methods[PM_COUNT_OF(pm_lr_methods)];
};

const pm_lr_method *pm_lr_method_find(const char *name) {
    for (uint32_t i = 0; i < pm_lr_method_count; i++) {
        const pm_lr_method *method = &pm_lr_methods[i];
        if (strcmp(method->name, name) == 0 ||
            (method->prefix != NULL && strcmp(method->prefix, name) == 0)) {
            return method;
        }
    }
    return NULL;
}

const pm_lr_layout *pm_lr_layout_find(const char *name) {
    for (uint32_t i = 0; i < pm_lr_layout_count; i++) {
        if (strcmp(pm_lr_layouts[i].name, name) == 0) {
            return &pm_lr_layouts[i];
        }
    }
    return NULL;
}

static method_work *work_for(pm_generator *generator, const pm_lr_method *method) {
    if (generator->lr == NULL) {
        struct pm_lr_work *work = PM_NEW(generator->pool, struct pm_lr_work);
        work->lr0 = pm_lr0_build(generator->pool, pm_generator_bnf(generator, PM_BNF_BOTTOM_UP));
        generator->lr = work;
    }
    return &generator->lr->methods[method - pm_lr_methods];
}

const pm_lr_automaton *pm_lr_unresolved_for(pm_generator *generator, const pm_lr_method *method) {
    method_work *work = work_for(generator, method);
    const pm_lr_automaton *lr0 = generator->lr->lr0;
    if (work->unresolved == NULL) {
        work->unresolved =
            lr0->limit == NULL && method->build != NULL ? method->build(generator->pool, lr0) : lr0;
    }
    return work->unresolved;
}

static const pm_lr_automaton *build(pm_generator *generator, const pm_lr_method *method) {
    const pm_lr_automaton *unresolved = pm_lr_unresolved_for(generator, method);
    if (unresolved->limit != NULL) {
        return unresolved;
    }
    pm_lr_automaton *automaton =
        pm_lr_resolve(generator->pool, unresolved, generator->analysis->greedy,
                      method->context != PM_LR_CONTEXT_NONE);
    pm_lr_cut_endless_reductions(generator->pool, automaton);
    return automaton;
}

const pm_lr_automaton *pm_lr_automaton_for(pm_generator *generator, const pm_lr_method *method) {
    method_work *work = work_for(generator, method);
    if (work->automaton == NULL) {
        work->automaton = build(generator, method);
    }
    return work->automaton;
}

const char *pm_lr_method_choose(pm_generator *generator, const char *name,
                                const pm_lr_method **method) {
    *method = pm_lr_method_find(name != NULL ? name : "lalr1");
    if (*method == NULL) {
        pm_text problem = pm_text_new(generator->pool);
        pm_text_format(&problem, "no automaton is named `%s`; there are", name);
        for (uint32_t i = 0; i < pm_lr_method_count; i++) {
            pm_text_format(&problem, "%s %s", i == 0 ? "" : ",", pm_lr_methods[i].name);
        }
        return problem.data;
    }
    const char *limit = pm_lr_automaton_for(generator, *method)->limit;
    return limit == NULL
               ? NULL
               : pm_format(generator->pool, "the %s automaton takes %s, which is the limit",
                           (*method)->title, limit);
}

const pm_lr_table *pm_lr_table_for(pm_generator *generator, const pm_lr_method *method,
                                   const pm_lr_layout *layout) {
    const pm_lr_table **table = &work_for(generator, method)->tables[layout - pm_lr_layouts];
    if (*table == NULL) {
        *table = pm_lr_table_new(generator->pool, pm_lr_automaton_for(generator, method), layout);
    }
    return *table;
}

const pm_lr_machine *pm_lr_machine_for(pm_generator *generator, const char *method,
                                       const char *layout) {
    const pm_lr_method *found = pm_lr_method_find(method);
    if (pm_lr_automaton_for(generator, found)->limit != NULL) {
        return NULL;
    }
    const pm_lr_table *table = pm_lr_table_for(generator, found, pm_lr_layout_find(layout));
    return table->machine.tables != NULL ? &table->machine : NULL;
}

const pm_fit **pm_lr_fit_cache(pm_generator *generator, const pm_lr_method *method) {
    return &work_for(generator, method)->fit;
}
