/* The back end `glr`: its tables as C, in front of runtime/glr/glr_backend.h. */
#include "emit/actions.h"
#include "emit/c_writer.h"
#include "emit/registry.h"
#include "glr/tables.h"
#include "lr/emit.h"
#include "lr/wording.h"

/* Up to here a plain matrix is quick to compile, and it saves two loads an action. */
enum {
    MOST_WHOLE_CELLS = 400000
};

static pm_fit assess(const pm_strategy *self, pm_generator *generator) {
    (void)self;
    const char *limit = pm_glr_limit(generator);
    if (limit == NULL) {
        return (pm_fit){.level = PM_FIT_EXACT};
    }
    const pm_bnf *bnf = pm_generator_bnf(generator, PM_BNF_BOTTOM_UP);
    return (pm_fit){PM_FIT_UNUSABLE,
                    pm_format(generator->pool,
                              "the LALR(1) automaton of %s takes %s; use a top-down back end",
                              pm_lr_production_name(bnf, 0), limit),
                    pm_lr_rule_place(bnf, 0)};
}

static void emit(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    (void)self;
    pm_pool *scratch = pm_pool_child(generator->pool);
    const pm_glr_plan *plan = pm_glr_plan_new(scratch, generator, MOST_WHOLE_CELLS);
    pm_c_add_line(out, 0, "#include \"runtime/glr/glr_tables.h\"\n");
    if (generator->options.actions) {
        pm_emit_bottom_up_actions(generator, out);
    }
    pm_lr_emit_struct(scratch, "pm_glr_tables", "glr_tables", plan->members, out);
    pm_c_add_line(out, 0, "#define PM_TABLE_BYTES %zu", plan->bytes);
    pm_c_add_line(out, 0, "#include \"runtime/glr/glr_backend.h\"");
    pm_pool_delete(scratch);
}

void pm_add_general_strategies(pm_pool *pool, pm_strategy_list *strategies) {
    PM_PUSH(pool, strategies,
            (pm_strategy){.name = "glr",
                          .summary = "generalised LR, for any grammar; stops at the first error",
                          .family = PM_FAMILY_LR,
                          .traits = PM_GENERAL | PM_SEARCHES,
                          .assess = assess,
                          .emit = emit});
}
