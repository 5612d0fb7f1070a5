#include "harness/workbench/descent_summary.h"

#include "ll/descent_plan.h"
#include "reports/render/words.h"

static const struct {
    const char *key;
    const char *words;
} means[PM_MEANS_COUNT] = {
    [PM_MEANS_NEXT_TOKEN] = {"next_token", "the next token"},
    [PM_MEANS_PRECEDENCE] = {"precedence", "precedence or another rule"},
    [PM_MEANS_LOOKAHEAD] = {"fixed_lookahead", "a few more tokens"},
    [PM_MEANS_PREDICTION] = {"prediction", "prediction with unbounded lookahead"},
    [PM_MEANS_ORDER] = {"order", "taking the token at the risk of losing input"}};

json_t *descent_to_json(pm_generator *generator) {
    const pm_descent_plan *plan = pm_descent_plan_of(generator);
    if (plan->work == NULL) {
        return json_null();
    }
    json_t *decisions = json_object();
    for (uint32_t i = 0; i < PM_MEANS_COUNT; i++) {
        json_object_set_new(decisions, means[i].key, json_integer(plan->summary.decisions[i]));
    }
    return json_pack("{s:o, s:I, s:I}", "decisions", decisions, "left_recursive_productions",
                     (json_int_t)plan->summary.left_recursive_productions, "shared_prefixes",
                     (json_int_t)plan->summary.shared_prefixes);
}

const char *descent_in_words(pm_pool *pool, pm_generator *generator) {
    const pm_descent_plan *plan = pm_descent_plan_of(generator);
    if (plan->work == NULL) {
        return NULL;
    }
    const pm_descent_summary *summary = &plan->summary;
    pm_string_list shares = {0};
    uint32_t total = 0;
    for (uint32_t i = 0; i < PM_MEANS_COUNT; i++) {
        total += summary->decisions[i];
        if (summary->decisions[i] > 0) {
            PM_PUSH(pool, &shares,
                    pm_format(pool, "%u by %s", summary->decisions[i], means[i].words));
        }
    }
    pm_text text = pm_text_new(pool);
    pm_text_format(&text, "Recursive descent makes %s%s%s.", words_count(pool, total, "decision"),
                   total > 0 ? ": " : "", words_list(pool, shares));
    pm_string_list changes = {0};
    if (summary->left_recursive_productions > 0) {
        PM_PUSH(pool, &changes,
                pm_format(pool, "loops over %s",
                          words_count(pool, summary->left_recursive_productions,
                                      "left-recursive production")));
    }
    if (summary->shared_prefixes > 0) {
        PM_PUSH(pool, &changes,
                pm_format(pool, "reads %s once",
                          words_count(pool, summary->shared_prefixes, "common beginning")));
    }
    if (changes.count > 0) {
        pm_text_format(&text, " It %s.", words_list(pool, changes));
    }
    return text.data;
}

bool descent_is_reshaped(pm_generator *generator) {
    const pm_ll_work *work = pm_descent_plan_of(generator)->work;
    return work != NULL && pm_ll_is_reshaped(work);
}
