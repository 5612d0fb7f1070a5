#include "read.h"

#include "driver.h"

static const linked_reader *chosen;

void fuzzer_take_option(const char *argument) {
    const char *name = option_value(argument, OPTION_SUBJECT);
    for (const linked_reader *each = fuzz_linked_readers; name != NULL && each->name != NULL;
         each++) {
        if (strcmp(each->name, name) == 0) {
            chosen = each;
        }
    }
}

void fuzzer_start(void) {
    if (chosen == NULL) {
        driver_refuse("incomplete arguments", "this program is run by `parsemark fuzz`");
    }
}

void fuzzer_check(fuzz_input input) {
    const char *flaw = chosen->check(input.text, input.length);
    if (flaw != NULL) {
        driver_found("contract", 0, "%s: %s", chosen->name, flaw);
    }
}
