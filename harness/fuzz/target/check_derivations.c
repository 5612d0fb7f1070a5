/* What the grammar derives is accepted. Agreement cannot show that: all may be wrong alike.
 *
 * The input is no program, but the choices that derive one. */
#include "checked_run.h"
#include "derive.h"
#include "suspects.h"

enum {
    LONGEST_PROGRAM = 1 << 14
};

/* Tokens may merge in a language without a separator. */
static bool scans_as_derived(const scanned *input, const draft *program) {
    return !input->has_lexical_errors && input->tokens.count == program->kind_count + 1 &&
           memcmp(input->tokens.kinds, program->kinds,
                  program->kind_count * sizeof *program->kinds) == 0;
}

static bool is_restricted(const draft *program, pm_token_index first_error) {
    for (pm_token_index i = 0; i < program->kind_count && i <= first_error; i++) {
        if (fuzz_syntax.restricts[program->kinds[i]]) {
            return true;
        }
    }
    return false;
}

static void expect_acceptance(const target *self, const scanned *input, const draft *program) {
    for (subject_index i = 0; i < self->subject_count; i++) {
        checked_parse given = {0};
        parse_checked(self, i, input->request, true, &given);
        if (given.verdict == PM_REJECTED && self->subjects[i].is_examined) {
            suspects_add(self, i, input, &given, PM_NO_TOKEN);
        } else if (given.verdict == PM_REJECTED && !is_restricted(program, given.first_error)) {
            driver_say(SAYS_PROGRAM "%s\n", input->request.text);
            driver_found("rejection", i, "%s rejects a program that the grammar derives",
                         self->subjects[i].name);
        }
        pm_result_release(&given.result);
    }
}

void check_derivations(const target *self, fuzz_input tape) {
    static char text[LONGEST_PROGRAM];
    static pm_token_kind kinds[LONGEST_PROGRAM];
    draft program = {.text = text, .capacity = LONGEST_PROGRAM, .kinds = kinds};
    pm_random random = {tape.hash};
    choices from = {(const uint8_t *)tape.text, tape.length, .random = &random};
    draft_add_derivation(&program, fuzz_syntax.start, &from);
    if (program.has_overflowed) {
        return;
    }
    char *copy = memcpy(allocate(program.length + 1, 1), text, program.length);
    scanned input;
    scanned_fill(&input, self, (fuzz_input){copy, (uint32_t)program.length, tape.hash});
    if (scans_as_derived(&input, &program)) {
        expect_acceptance(self, &input, &program);
    }
    scanned_release(&input);
    free(copy);
}
