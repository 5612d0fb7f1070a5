/* The LR back ends: every automaton with every layout and every recovery. */
#include "lr/catalog.h"
#include "lr/emit.h"
#include "lr/fast.h"
#include "support/limits.h"

typedef struct recovery_kind {
    const char *name;
    const char *summary;
    uint32_t traits;
} recovery_kind;

/* The first is the default. */
static const recovery_kind recoveries[] = {
    {"escape", "escape-route recovery", PM_RECOVERS | PM_REPAIRS},
    {"stop", "stops at the first error", 0},
    {"panic", "panic-mode recovery", PM_RECOVERS},
    {"cpct", "CPCT+ repair", PM_RECOVERS | PM_REPAIRS | PM_SEARCHES},
    {"smart", "likeliest repair", PM_RECOVERS | PM_REPAIRS | PM_SEARCHES | PM_USES_MODEL},
};

static const char *const main_backends[] = {"lalr-dense", "lalr-packed"};

typedef struct combination {
    const pm_lr_method *method;
    const pm_lr_layout *layout; /* NULL for a step machine */
    const recovery_kind *recovery;
} combination;

/* A step machine parses invalid input again with an ordinary table. The fused layout is the
 * quickest to build, and the packed one stands in where that would be large. */
static const pm_lr_layout *layout_of(const combination *parts, pm_generator *generator) {
    if (parts->layout != NULL) {
        return parts->layout;
    }
    const pm_lr_automaton *automaton = pm_lr_automaton_for(generator, parts->method);
    const uint64_t cells = (uint64_t)automaton->states.count * automaton->bnf->symbols.count;
    return pm_lr_layout_find(cells <= PM_MAX_STEP_CELLS ? "fused" : "packed");
}

static pm_fit assess(const pm_strategy *self, pm_generator *generator) {
    const combination *parts = self->data;
    return pm_lr_fit_for(generator, parts->method, layout_of(parts, generator));
}

static void emit(const pm_strategy *self, pm_generator *generator, pm_text *out) {
    const combination *parts = self->data;
    const pm_lr_table *table =
        pm_lr_table_for(generator, parts->method, layout_of(parts, generator));
    (parts->layout != NULL ? pm_lr_emit : pm_lr_emit_fast)(generator, table, parts->recovery->name,
                                                           out);
}

static pm_strategy strategy_of(pm_pool *pool, combination parts) {
    const bool is_default = parts.recovery == &recoveries[0];
    const char *layout = parts.layout != NULL ? parts.layout->name : "fast";
    const char *summary =
        parts.layout != NULL ? parts.layout->summary : "expanded to one step a token";
    const char *short_name = pm_format(pool, "%s-%s", parts.method->prefix, layout);
    const char *full_name = pm_format(pool, "%s+%s", short_name, parts.recovery->name);
    pm_strategy strategy = {
        .name = is_default ? short_name : full_name,
        .alias = is_default ? full_name : NULL,
        .summary =
            pm_format(pool, "%s, %s; %s", parts.method->title, summary, parts.recovery->summary),
        .family = PM_FAMILY_LR,
        .automaton = parts.method->prefix,
        .recovery = parts.recovery->name,
        .traits = parts.recovery->traits,
        .is_variant = !is_default,
        .is_tuned = is_default && parts.layout == NULL && strcmp(parts.method->prefix, "lalr") == 0,
        .data = pm_pool_copy(pool, &parts, 1, sizeof parts),
        .assess = assess,
        .emit = emit};
    for (size_t i = 0; i < PM_COUNT_OF(main_backends); i++) {
        strategy.is_main |= strcmp(strategy.name, main_backends[i]) == 0;
    }
    return strategy;
}

void pm_add_bottom_up_strategies(pm_pool *pool, pm_strategy_list *strategies) {
    for (uint32_t method = 0; method < pm_lr_method_count; method++) {
        if (pm_lr_methods[method].prefix == NULL) {
            continue;
        }
        for (uint32_t layout = 0; layout <= pm_lr_layout_count; layout++) {
            const pm_lr_layout *stored =
                layout < pm_lr_layout_count ? &pm_lr_layouts[layout] : NULL;
            for (size_t recovery = 0; recovery < PM_COUNT_OF(recoveries); recovery++) {
                const combination parts = {&pm_lr_methods[method], stored, &recoveries[recovery]};
                PM_PUSH(pool, strategies, strategy_of(pool, parts));
            }
        }
    }
}
