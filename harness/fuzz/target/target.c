#include "target.h"

#include "harness/foreign/beyond_syntax.h"
#include "harness/foreign/own_symbols.h"
#include "observe.h"

#include <dlfcn.h>

static target self = {.max_depth = PM_DEFAULT_MAX_DEPTH,
                      .error_distance = PM_DEFAULT_ERROR_DISTANCE,
                      .step_factor = 1};

const target *the_target(void) {
    return &self;
}

static target_check *find_check(const char *name) {
    return strcmp(name, CHECK_SCANNERS) == 0      ? check_scanners
           : strcmp(name, CHECK_AGREEMENT) == 0   ? check_agreement
           : strcmp(name, CHECK_DERIVATIONS) == 0 ? check_derivations
                                                  : check_backend;
}

static const pm_scanner *find_scanner(const char *name) {
    if (fuzz_host.scanner != NULL && strcmp(fuzz_host.scanner->name, name) == 0) {
        return fuzz_host.scanner;
    }
    for (const pm_scanner *const *each = fuzz_parsers.scanners; *each != NULL; each++) {
        if (strcmp((*each)->name, name) == 0) {
            return *each;
        }
    }
    driver_refuse("no such scanner", name);
}

static void add_subject(const char *name) {
    const linked_backend *each = fuzz_parsers.backends;
    while (each->name != NULL && strcmp(each->name, name) != 0) {
        each++;
    }
    self.subjects = pm_resize(&(pm_allocator){0}, self.subjects,
                              (self.subject_count + 1) * sizeof *self.subjects);
    if (self.subjects == NULL) {
        driver_refuse("out of memory", name);
    }
    self.subjects[self.subject_count++] =
        (subject){name, each->backend, each->steps_per_token, .example_length = UINT32_MAX};
}

static void adopt_libfuzzer_target(subject *who, void *library) {
    static const pm_backend without_verdict = {PM_BACKEND_ABI, .traits = PM_READS_TEXT};
    static char name[] = "fuzzer";
    static char *words[] = {name, NULL};
    static char **arguments = words;
    static int count = 1;
    int (*initialize)(int *, char ***) = NULL;
    *(void **)&initialize = dlsym(library, "LLVMFuzzerInitialize");
    *(void **)&who->test_one_input = dlsym(library, "LLVMFuzzerTestOneInput");
    who->backend = who->test_one_input != NULL ? &without_verdict : NULL;
    if (initialize != NULL) {
        initialize(&count, &arguments);
    }
}

/* Loaded before fuzzing starts, an instrumented library guides libFuzzer as linked code does. */
static void load_plugin(subject *who, const char *path) {
    void *library = open_with_own_symbols(path, RTLD_NOW);
    if (library == NULL) {
        driver_refuse("cannot load the plug-in", dlerror());
    }
    who->backend = dlsym(library, "pm_plugin");
    who->coverage = dlsym(library, COVERAGE_SYMBOL);
    who->is_plugin = true;
    who->steps_per_token = fuzz_parsers.plugin_steps_per_token;
    if (who->backend == NULL) {
        adopt_libfuzzer_target(who, library);
    }
}

static const regex_t *compile_pattern(const char *text) {
    static regex_t pattern;
    if (regcomp(&pattern, text, BEYOND_SYNTAX_FLAGS) != 0) {
        driver_refuse("no regular expression", text);
    }
    return &pattern;
}

void fuzzer_take_option(const char *argument) {
    const char *equals = strchr(argument, '=');
    const char *value = equals != NULL ? equals + 1 : "";
    subject *latest = self.subject_count > 0 ? &self.subjects[self.subject_count - 1] : NULL;
    if (option_value(argument, OPTION_CHECK) != NULL) {
        self.check = find_check(value);
    } else if (option_value(argument, OPTION_SCANNER) != NULL) {
        self.scanner = find_scanner(value);
    } else if (option_value(argument, OPTION_MAX_DEPTH) != NULL) {
        self.max_depth = (uint32_t)strtoul(value, NULL, 10);
    } else if (option_value(argument, OPTION_ERROR_DISTANCE) != NULL) {
        self.error_distance = (uint32_t)strtoul(value, NULL, 10);
    } else if (option_value(argument, OPTION_STEP_FACTOR) != NULL) {
        self.step_factor = (uint32_t)strtoul(value, NULL, 10);
    } else if (option_value(argument, OPTION_EXAMPLES) != NULL) {
        self.examples = value;
    } else if (strcmp(argument, OPTION_BYTES_ONLY) == 0) {
        self.is_bytes_only = true;
        observe_without_counters();
    } else if (option_value(argument, OPTION_MUTANT) != NULL) {
        self.has_mutants = true;
        self.mutant = (uint32_t)strtoul(value, NULL, 10);
    } else if (strcmp(argument, OPTION_SURVEY) == 0) {
        observe_for_survey();
    } else if (option_value(argument, OPTION_SUBJECT) != NULL) {
        add_subject(value);
    } else if (option_value(argument, OPTION_LIBRARY) != NULL && latest != NULL) {
        load_plugin(latest, value);
    } else if (option_value(argument, OPTION_DIALECT) != NULL && latest != NULL) {
        latest->dialect = (uint32_t)strtoul(value, NULL, 10);
    } else if (option_value(argument, OPTION_BEYOND_SYNTAX) != NULL) {
        self.beyond_syntax = compile_pattern(value);
    } else if (option_value(argument, OPTION_SUSPECTS) != NULL) {
        self.suspects = value;
    } else if (strcmp(argument, OPTION_POSITIONS) == 0) {
        self.checks_positions = true;
    } else if (strcmp(argument, OPTION_EXAMINED) == 0 && latest != NULL) {
        latest->is_examined = true;
    } else if (strcmp(argument, OPTION_ISOLATED) == 0 && latest != NULL) {
        latest->is_isolated = true;
    } else if (strcmp(argument, OPTION_MAY_DIFFER) == 0 && latest != NULL) {
        latest->may_differ = true;
    } else if (strcmp(argument, OPTION_OWN_TREES) == 0 && latest != NULL) {
        latest->has_own_trees = true;
    }
}

static const pm_token_model *trained_model(void) {
    pm_token_model *model = fuzz_parsers.new_model(self.scanner->vocabulary, NULL);
    pm_scan scan = {0};
    for (const char *const *text = fuzz_parsers.training_texts; *text != NULL; text++) {
        const uint32_t length = (uint32_t)strlen(*text);
        if (model == NULL || !self.scanner->scan(*text, length, &scan) ||
            !fuzz_parsers.train(model, *text, length, &scan.tokens)) {
            driver_refuse("out of memory", "while training the model");
        }
    }
    pm_scan_release(&scan);
    return model;
}

void fuzzer_start(void) {
    if (self.check == NULL || self.scanner == NULL ||
        (self.check != check_scanners && self.subject_count == 0)) {
        driver_refuse("incomplete arguments", "this program is run by `parsemark fuzz`");
    }
    observe_configure(self.step_factor, self.scanner->vocabulary->symbol_count);
    for (subject_index i = 0; i < self.subject_count; i++) {
        const subject *who = &self.subjects[i];
        if (who->backend == NULL) {
            driver_refuse("no such back end", who->name);
        }
        if (has_trait(who, PM_USES_MODEL) && self.model == NULL && fuzz_parsers.train != NULL) {
            self.model = trained_model();
        }
    }
}

void fuzzer_check(fuzz_input input) {
    if (self.has_mutants) {
        check_with_mutant(&self, input);
    } else {
        self.check(&self, input);
    }
}
