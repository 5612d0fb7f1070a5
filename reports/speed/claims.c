#include "reports/speed/claims.h"

#include "reports/render/words.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

#include <math.h>

typedef enum quantity {
    PARSE_SPEED,
    SCAN_SPEED,
    CODE_SIZE, /* with its constants */
    TABLE_SIZE
} quantity;

/* It holds if the subject's quantity, divided by the baseline's, lies within the bounds. */
typedef struct claim {
    const char *statement;
    quantity measured;
    const char *subject;
    const char *baseline;
    double least;
    double most;
} claim;

typedef enum claim_verdict {
    CLAIM_HOLDS,
    CLAIM_FAILS,
    CLAIM_UNDECIDED
} claim_verdict;

typedef struct claim_result {
    const claim *tested;
    figure ratio;
    claim_verdict verdict;
} claim_result;

typedef PM_VECTOR(claim_result) claim_results;

static const claim claims[] = {
    {"Synchronisation points do not slow error-free parsing", PARSE_SPEED, "rd-sync", "rd-plain",
     0.95, INFINITY},
    {"Synchronisation points do not inflate the code", CODE_SIZE, "rd-sync", "rd-plain", 0, 1.2},
    {"Recovery sets slow error-free parsing", PARSE_SPEED, "rd-sets", "rd-plain", 0, 0.95},
    {"Recovery sets inflate the code", CODE_SIZE, "rd-sets", "rd-plain", 1.2, INFINITY},
    {"Escape-route recovery costs valid input nothing", PARSE_SPEED, "lalr-dense",
     "lalr-dense+stop", 0.95, INFINITY},
    {"LR parsers are slower than recursive descent", PARSE_SPEED, "lalr-dense", "rd-plain", 0,
     0.95},
    {"List tables are smaller than dense ones", TABLE_SIZE, "lalr-list", "lalr-dense", 0, 0.95},
    {"List tables are slower than dense ones", PARSE_SPEED, "lalr-list", "lalr-dense", 0, 0.95},
    {"Table compression saves about 90%", TABLE_SIZE, "lalr-packed", "lalr-dense", 0, 0.2},
    {"LR(1) tables are about ten times LALR(1)'s", TABLE_SIZE, "lr1-dense", "lalr-dense", 5, 20},
    {"A table-driven scanner is slower than a directly coded one", SCAN_SPEED, "table", "direct", 0,
     0.95}};

static double size_of(const json_t *bench, quantity measured, const char *name) {
    const json_t *sizes = record_find(json_object_get(bench, "sizes"), "name", name);
    return measured == TABLE_SIZE
               ? record_number(sizes, "table_bytes")
               : record_number(sizes, "code_bytes") + record_number(sizes, "data_bytes");
}

static figure ratio_of(const json_t *bench, const claim *tested) {
    if (tested->measured == PARSE_SPEED || tested->measured == SCAN_SPEED) {
        return speed_report_ratio(bench, tested->measured == PARSE_SPEED ? "parse" : "scan",
                                  tested->subject, tested->baseline);
    }
    return figure_of(size_of(bench, tested->measured, tested->subject) /
                     size_of(bench, tested->measured, tested->baseline));
}

static claim_verdict verdict_on(const claim *tested, figure ratio) {
    const double low = fmin(ratio.low, ratio.value);
    const double high = fmax(ratio.high, ratio.value);
    if (low >= tested->least && high <= tested->most) {
        return CLAIM_HOLDS;
    }
    return high < tested->least || low > tested->most ? CLAIM_FAILS : CLAIM_UNDECIDED;
}

/* Of the claims whose back ends the benchmark has; of none, if nothing may be ranked. */
static claim_results test_claims(pm_pool *pool, const json_t *bench) {
    claim_results results = {0};
    for (const claim *tested = claims; tested < claims + PM_COUNT_OF(claims); tested++) {
        const figure ratio = ratio_of(bench, tested);
        if (isfinite(ratio.value) && validity_allows_ranking(bench)) {
            PM_PUSH(pool, &results, (claim_result){tested, ratio, verdict_on(tested, ratio)});
        }
    }
    return results;
}

static const char *measure_of(pm_pool *pool, const claim *tested) {
    static const char *const quantities[] = {[PARSE_SPEED] = "speed",
                                             [SCAN_SPEED] = "speed",
                                             [CODE_SIZE] = "code",
                                             [TABLE_SIZE] = "tables"};
    return pm_format(pool, "%s of %s ÷ %s", quantities[tested->measured], tested->subject,
                     tested->baseline);
}

static const char *bounds_of(pm_pool *pool, const claim *tested) {
    if (tested->least == 0) {
        return pm_format(pool, "≤ %g", tested->most);
    }
    return isinf(tested->most) ? pm_format(pool, "≥ %g", tested->least)
                               : pm_format(pool, "%g to %g", tested->least, tested->most);
}

pm_string_list claims_backends(pm_pool *pool) {
    pm_string_list names = {0};
    for (const claim *each = claims; each < claims + PM_COUNT_OF(claims); each++) {
        if (each->measured != SCAN_SPEED) {
            PM_PUSH(pool, &names, each->subject);
            PM_PUSH(pool, &names, each->baseline);
        }
    }
    return names;
}

json_t *claims_to_json(pm_pool *pool, const json_t *bench) {
    const claim_results results = test_claims(pool, bench);
    json_t *rows = json_array();
    for (uint32_t i = 0; i < results.count; i++) {
        const claim_result *result = &results.items[i];
        json_t *holds = result->verdict == CLAIM_UNDECIDED
                            ? json_null()
                            : json_boolean(result->verdict == CLAIM_HOLDS);
        json_array_append_new(rows,
                              json_pack("{ss so so ss ss}", "claim", result->tested->statement,
                                        "holds", holds, "ratio", json_of_figure(result->ratio),
                                        "needed", bounds_of(pool, result->tested), "measured_as",
                                        measure_of(pool, result->tested)));
    }
    return rows;
}

table *claims_table(pm_pool *pool, const json_t *bench) {
    static const char *const shown[] = {
        [CLAIM_HOLDS] = "✓ holds", [CLAIM_FAILS] = "✗ not here", [CLAIM_UNDECIDED] = "? too close"};
    static const table_column columns[] = {{"Claim", .kind = COLUMN_TEXT},
                                           {"Verdict", .kind = COLUMN_VERDICT},
                                           {"Ratio", COLUMN_NUMBER, .decimals = 2},
                                           {"Needed", .kind = COLUMN_NUMBER},
                                           {"Measured as", .kind = COLUMN_TEXT}};
    table *verdicts = TABLE_OF(pool, "claims", NULL, columns);
    const claim_results results = test_claims(pool, bench);
    for (uint32_t i = 0; i < results.count; i++) {
        const claim_result *result = &results.items[i];
        table_add_text(verdicts, result->tested->statement);
        table_add_text(verdicts, shown[result->verdict]);
        table_add_figure(verdicts, result->ratio);
        table_add_text(verdicts, bounds_of(pool, result->tested));
        table_add_text(verdicts, measure_of(pool, result->tested));
    }
    return verdicts;
}

void claims_add(page *self, const json_t *bench) {
    const table *verdicts = claims_table(self->pool, bench);
    const size_t untested = PM_COUNT_OF(claims) - table_row_count(verdicts);
    if (untested == PM_COUNT_OF(claims)) {
        return;
    }
    page_begin_section(self, "claims", "Textbook claims");
    page_add_paragraph(self, "What compiler courses teach about these strategies, measured on this "
                             "grammar and this machine.");
    page_add_table(self, verdicts);
    page_add_note(self, "A verdict needs the whole 95%% interval on one side of the bound. Code "
                        "includes its constants.");
    if (untested > 0) {
        page_add_note(self,
                      "This run lacks the back ends for %s. The command bench --claims adds all "
                      "that can run the grammar.",
                      words_count(self->pool, (double)untested, "more claim"));
    }
}
