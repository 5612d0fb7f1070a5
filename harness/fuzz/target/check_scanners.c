/* Every scanner, on every path that this processor has, gives the same well-formed tokens. */
#include "checked_run.h"
#include "growth.h"
#include "harness/host/glue/failure.h"
#include "harness/session/equality.h"

static void expect_tokens(subject_index number, const char *name, const char *circumstance,
                          const pm_scan *scan, const pm_scan *expected) {
    const uint32_t token = first_different_token(&scan->tokens, &expected->tokens);
    if (token != NO_DIFFERENCE) {
        driver_found("disagreement", number, "%s%s differs from %s at token %u", name, circumstance,
                     fuzz_parsers.scanners[0]->name, token + 1);
    }
}

/* Returns the instruction set that the scanner used. */
static pm_instruction_set compare_scan(subject_index number, fuzz_input input, pm_scan scan,
                                       const char *circumstance, const pm_scan *expected) {
    const pm_scanner *scanner = fuzz_parsers.scanners[number];
    if (scan_checked(scanner, number, input, &scan)) {
        expect_tokens(number, scanner->name, circumstance, &scan, expected);
        const uint32_t error = first_different_error(&scan.errors, &expected->errors);
        if (error != NO_DIFFERENCE) {
            driver_found("disagreement", number, "%s%s differs from %s at error %u", scanner->name,
                         circumstance, fuzz_parsers.scanners[0]->name, error + 1);
        }
    }
    const pm_instruction_set used = scan.used;
    pm_scan_release(&scan);
    return used;
}

static void check_scanner(subject_index number, fuzz_input input, const pm_scan *expected) {
    if (number > 0) {
        const pm_instruction_set best = compare_scan(number, input, (pm_scan){0}, "", expected);
        for (pm_instruction_set path = PM_INSTRUCTIONS_PORTABLE; path < best; path++) {
            compare_scan(number, input, (pm_scan){.ceiling = path}, ", with a fallback forced,",
                         expected);
        }
    }
    const injection_range tried = injections_for(input);
    for (uint32_t injection = tried.first; injection < tried.end; injection++) {
        failing_allocator memory = {.grants_left = injection};
        compare_scan(number, input, (pm_scan){.allocator = {failing_resize, &memory}},
                     ", when memory is scarce,", expected);
    }
}

static const char *reading(const pm_scan *scan, pm_token_index token) {
    return token == sound_token_count(scan)
               ? "an error"
               : fuzz_host.scanner->vocabulary->names[scan->tokens.kinds[token]];
}

/* A call of exit is how some scanners refuse a text, and so no finding. */
static void check_host(fuzz_input input, const pm_scan *generated) {
    pm_scan own = {0};
    scan_checked(fuzz_host.scanner, NO_SUBJECT, input, &own);
    const char *last =
        own.errors.count > 0 ? pm_errors_message(&own.errors, own.errors.count - 1) : "";
    if (strncmp(last, HOST_FAILURE_PREFIX, strlen(HOST_FAILURE_PREFIX)) == 0 &&
        strstr(last, HOST_EXIT_WORDS) == NULL) {
        driver_found(strstr(last, HOST_HANG_WORDS) != NULL ? "timeout" : "crash", NO_SUBJECT, "%s",
                     last);
    }
    const uint32_t token = first_different_reading(&own, generated);
    if (fuzz_host.has_generated && token != NO_DIFFERENCE) {
        driver_found("disagreement", NO_SUBJECT,
                     "the project's scanner gives %s, but the generated one %s, at token %u",
                     reading(&own, token), reading(generated, token), token + 1);
    }
    pm_scan_release(&own);
}

void check_scanners(const target *self, fuzz_input input) {
    pm_scan expected = {0};
    scan_checked(fuzz_parsers.scanners[0], 0, input, &expected);
    for (subject_index i = 0; fuzz_parsers.scanners[i] != NULL; i++) {
        check_scanner(i, input, &expected);
    }
    if (fuzz_host.scanner != NULL) {
        check_host(input, &expected);
    }
    pm_scan_release(&expected);
    check_scanner_growth(self, input);
}
