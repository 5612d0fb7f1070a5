/* Differential testing (McKeeman, "Differential Testing for Software", 1998): back ends must give
 * the same verdict, the same first error and, on valid input, the same tree. */
#include "checked_run.h"
#include "harness/session/equality.h"
#include "suspects.h"

#include <stdio.h>

enum {
    SENTENCE_SIZE = 256,
    PATH_SIZE = 4200,
    INPUTS_PER_SEARCH = 256
};

/* A plug-in's tree is compared even so, since the referee has the last word on it. */
static bool must_have_same_tree(const subject *who, const subject *reference) {
    return has_trait(who, PM_BUILDS_TREE) &&
           (who->is_plugin || !(who->has_own_trees || reference->has_own_trees));
}

/* Leaves the sentence empty if `who` agrees with the reference. */
static void describe_difference(const scanned *input, const subject *who,
                                const checked_parse *given, const subject *reference,
                                const checked_parse *expected, char sentence[SENTENCE_SIZE]) {
    sentence[0] = '\0';
    if (input->has_lexical_errors && has_trait(who, PM_READS_TEXT)) {
        /* Its own scanner may stop at another place than ours, but must object. */
        if (given->verdict == PM_ACCEPTED) {
            snprintf(sentence, SENTENCE_SIZE, "accepts an input with a lexical error");
        }
    } else if (given->verdict != expected->verdict) {
        const bool accepts = given->verdict == PM_ACCEPTED;
        snprintf(sentence, SENTENCE_SIZE, "%s an input that %s %s", accepts ? "accepts" : "rejects",
                 reference->name, accepts ? "rejects" : "accepts");
    } else if (given->first_error != expected->first_error && given->first_error != PM_NO_TOKEN &&
               (!who->is_examined || the_target()->checks_positions)) {
        snprintf(sentence, SENTENCE_SIZE, "sees the first error at token %u, and %s at token %u",
                 given->first_error + 1, reference->name, expected->first_error + 1);
    } else if (given->verdict == PM_ACCEPTED && must_have_same_tree(who, reference) &&
               first_different_node(&given->result.tree, &expected->result.tree) != NO_DIFFERENCE) {
        snprintf(sentence, SENTENCE_SIZE, "builds another tree than %s", reference->name);
    }
}

/* Where conflicts were settled by rule, a difference is no bug, but the shortest is worth seeing.
 */
static void keep_example(const target *self, subject_index number, const pm_request *request,
                         const char *sentence) {
    subject *who = &self->subjects[number];
    if (request->length >= who->example_length) {
        return;
    }
    who->example_length = request->length;
    if (self->examples != NULL) {
        char path[PATH_SIZE];
        snprintf(path, sizeof path, "%s%u", self->examples, number);
        FILE *file = fopen(path, "wb");
        if (file != NULL) {
            fwrite(request->text, 1, request->length, file);
            fclose(file);
        }
    }
    driver_say(SAYS_DIFFERENCE "[%u] %s %s\n", number, who->name, sentence);
}

/* Whether most of the back ends that can be trusted side with the dissenter. */
static bool has_majority(const target *self, const scanned *input, subject_index dissenter,
                         const checked_parse *dissent) {
    int lead = 0;
    for (subject_index i = 0; i < self->subject_count; i++) {
        const subject *witness = &self->subjects[i];
        if (!witness->is_plugin && !witness->may_differ) {
            checked_parse given = {0};
            parse_checked(self, i, input->request, true, &given);
            char sentence[SENTENCE_SIZE];
            describe_difference(input, witness, &given, &self->subjects[dissenter], dissent,
                                sentence);
            lead += sentence[0] == '\0' ? 1 : -1;
            pm_result_release(&given.result);
        }
    }
    return lead > 0;
}

static void hold_against(const target *self, const scanned *input, subject_index number,
                         const checked_parse *given, subject_index reference,
                         const checked_parse *expected) {
    const subject *who = &self->subjects[number];
    const subject *trusted = &self->subjects[reference];
    char sentence[SENTENCE_SIZE];
    describe_difference(input, who, given, trusted, expected, sentence);
    if (sentence[0] == '\0') {
        return;
    }
    const bool are_twins = who->dialect != 0 && who->dialect == trusted->dialect;
    if (who->is_examined) {
        suspects_add(self, number, input, given, expected->first_error);
    } else if (!are_twins && (who->may_differ || trusted->may_differ)) {
        keep_example(self, number, &input->request, sentence);
    } else if (!who->is_plugin && has_majority(self, input, number, given)) {
        describe_difference(input, trusted, expected, who, given, sentence);
        driver_found("disagreement", reference, "%s %s", trusted->name, sentence);
    } else {
        driver_found("disagreement", number, "%s %s", who->name, sentence);
    }
}

/* Back ends that settle their conflicts alike agree with each other, if with no one else. */
static void hold_against_twin(const target *self, const scanned *input, subject_index number,
                              const checked_parse *given, subject_index reference) {
    const uint32_t dialect = self->subjects[number].dialect;
    subject_index twin = 0;
    while (self->subjects[twin].dialect != dialect) {
        twin++;
    }
    if (dialect != 0 && twin != number && twin != reference) {
        checked_parse expected = {0};
        parse_checked(self, twin, input->request, true, &expected);
        if (expected.verdict != PM_LIMIT_REACHED) {
            hold_against(self, input, number, given, twin, &expected);
        }
        pm_result_release(&expected.result);
    }
}

/* The reference is the first subject that reads our tokens, builds trees and comes to a verdict. */
void check_agreement(const target *self, fuzz_input text) {
    scanned input;
    scanned_fill(&input, self, text);
    bool has_examined = false;
    for (subject_index i = 0; i < self->subject_count; i++) {
        has_examined = has_examined || self->subjects[i].is_examined;
    }
    subject_index reference = NO_SUBJECT;
    checked_parse expected = {0};
    for (subject_index i = 0; i < self->subject_count; i++) {
        const subject *who = &self->subjects[i];
        /* A search for repairs takes a thousand times as long as finding the error. */
        if (expected.verdict == PM_REJECTED && has_trait(who, PM_SEARCHES) &&
            has_trait(who, PM_REPAIRS) && !driver_is_thorough() &&
            (text.hash >> 32) % INPUTS_PER_SEARCH != 0) {
            continue;
        }
        /* Beside a parser of the user's, ours are not what the time is for. */
        if (has_examined && reference != NO_SUBJECT && !who->is_examined &&
            !is_in_sample(text, 3)) {
            continue;
        }
        checked_parse given = {0};
        parse_checked(self, i, input.request, true, &given);
        if (given.verdict != PM_LIMIT_REACHED && reference != NO_SUBJECT) {
            hold_against(self, &input, i, &given, reference, &expected);
            hold_against_twin(self, &input, i, &given, reference);
        } else if (given.verdict != PM_LIMIT_REACHED && has_trait(who, PM_BUILDS_TREE) &&
                   !has_trait(who, PM_READS_TEXT)) {
            reference = i;
            expected = given;
            continue;
        }
        pm_result_release(&given.result);
    }
    pm_result_release(&expected.result);
    scanned_release(&input);
}
