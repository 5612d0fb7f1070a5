/* In the build for the mutation score, all mutants of the runtime are present and one is live.
 * Whether it changes behaviour is decided apart from the oracles that are being scored: the
 * same code runs on the same input with and without the mutant, and all its output is compared. */
#include "checked_run.h"
#include "harness/session/equality.h"

static struct {
    uint32_t live; /* or 0 */
    bool is_listing;
    bool has_run;
    bool has_differed;
    bool is_listed[MOST_MUTANTS + 1];
} mutants;

/* The mutated code calls this. */
bool pm_is_mutant(uint32_t number);
bool pm_is_mutant(uint32_t number) {
    if (mutants.is_listing && !mutants.is_listed[number]) {
        mutants.is_listed[number] = true;
        driver_say(SAYS_REACHED "[%u]\n", number);
    }
    mutants.has_run |= number == mutants.live;
    return number == mutants.live;
}

/* NULL, or what differs. Work is not behaviour, so a search that its budget cut short is left out.
 */
static const char *difference_of_parses(const subject *who, pm_request request, uint32_t number) {
    pm_result results[2] = {0};
    pm_verdict verdicts[2];
    bool is_cut_short = false;
    for (int i = 0; i < 2; i++) {
        mutants.live = i == 0 ? 0 : number;
        verdicts[i] = who->backend->parse(&request, &results[i]);
        is_cut_short |= has_trait(who, PM_SEARCHES) && results[i].search_steps >= request.max_steps;
    }
    mutants.live = 0;
    const char *difference =
        verdicts[0] != verdicts[1]                                                    ? "verdict"
        : is_cut_short                                                                ? NULL
        : first_different_edit(&results[0].edits, &results[1].edits) != NO_DIFFERENCE ? "repair"
        : first_different_node(&results[0].tree, &results[1].tree) != NO_DIFFERENCE   ? "tree"
        : first_different_error(&results[0].errors, &results[1].errors) != NO_DIFFERENCE
            ? "diagnostics"
            : NULL;
    pm_result_release(&results[0]);
    pm_result_release(&results[1]);
    return difference;
}

static const char *difference_of_scans(const pm_scanner *scanner, fuzz_input input,
                                       pm_instruction_set ceiling, uint32_t number) {
    pm_scan scans[2] = {{.ceiling = ceiling}, {.ceiling = ceiling}};
    for (int i = 0; i < 2; i++) {
        mutants.live = i == 0 ? 0 : number;
        scanner->scan(input.text, input.length, &scans[i]);
    }
    mutants.live = 0;
    const char *difference =
        first_different_token(&scans[0].tokens, &scans[1].tokens) != NO_DIFFERENCE   ? "tokens"
        : first_different_error(&scans[0].errors, &scans[1].errors) != NO_DIFFERENCE ? "diagnostics"
                                                                                     : NULL;
    pm_scan_release(&scans[0]);
    pm_scan_release(&scans[1]);
    return difference;
}

static const char *difference_on(const target *self, uint32_t number, fuzz_input text) {
    const char *difference = NULL;
    for (const pm_scanner *const *each = fuzz_parsers.scanners;
         self->subject_count == 0 && *each != NULL && difference == NULL; each++) {
        const pm_instruction_set ceiling = (pm_instruction_set)(text.hash % 4);
        difference = difference_of_scans(*each, text, ceiling, number);
    }
    scanned input;
    scanned_fill(&input, self, text);
    input.request.build_tree = true;
    input.request.max_steps = 4 * repair_budget_for(text);
    for (subject_index i = 0; i < self->subject_count && difference == NULL; i++) {
        difference = difference_of_parses(&self->subjects[i], input.request, number);
    }
    scanned_release(&input);
    return difference;
}

void check_with_mutant(const target *self, fuzz_input input) {
    const uint32_t number = self->mutant;
    mutants.live = number;
    mutants.is_listing = number == 0;
    mutants.has_run = false;
    self->check(self, input);
    mutants.live = 0;
    mutants.is_listing = false;
    if (mutants.has_run && !mutants.has_differed) {
        const char *difference = difference_on(self, number, input);
        if (difference != NULL) {
            mutants.has_differed = true;
            driver_say(SAYS_CHANGED "%s\n", difference);
        }
    }
}
