/* All three scanners, and the stepper, against real flex: on seeded random scanners with start
 * conditions, anchors, trailing context, yymore, yyless and <<EOF>> rules, and on random bytes.
 * What the reader makes of the same `.l` text must give the same kinds of tokens.
 * PARSEMARK_LEXICONS sets how many are compiled, and PARSEMARK_FIRST_LEXICON the first seed. */
#include "tests/support/scanners.h"

#include "harness/build/toolchain.h"
#include "harness/system/files.h"
#include "harness/system/process.h"
#include "read/read.h"
#include "scanner/stepper.h"
#include "tests/support/random_flex.h"

#include <stdio.h>

enum {
    SCANNERS = 10,
    TEXTS = 120,
    LONGEST_TEXT = 1500,
    MOST_FAULTS_PERCENT = 60 /* or too few texts would be compared to their end */
};

/* For each file it prints a line for each token, and then `end`, or `fault` if flex gave up or went
 * round in circles. A token of an <<EOF>> rule has no place. */
static const char prologue[] =
    "%{\n"
    "#include <setjmp.h>\n"
    "static jmp_buf escape;\n"
    "static long matches, is_end_rule;\n"
    "#define ECHO\n"
    "#define YY_FATAL_ERROR(message) longjmp(escape, 1)\n"
    "#define YY_USER_ACTION is_end_rule = 0; if (matches++ > 20000) longjmp(escape, 1);\n"
    "#define yywrap() (is_end_rule = 1)\n"
    "#define YY_SKIP_YYWRAP\n"
    "%}\n";

static const char epilogue[] =
    "%%\n"
    "int main(int count, char **paths) {\n"
    "    static char text[8192];\n"
    "    for (volatile int i = 1; i < count; i++) {\n"
    "        FILE *file = fopen(paths[i], \"rb\");\n"
    "        const size_t length = fread(text, 1, sizeof text - 2, file);\n"
    "        fclose(file);\n"
    "        text[length] = text[length + 1] = 0;\n"
    "        yylex_destroy();\n"
    "        yy_scan_buffer(text, length + 2);\n"
    "        matches = FORGET_PIECES;\n"
    "        if (setjmp(escape) != 0) { puts(\"fault\"); continue; }\n"
    "        for (int kind; (kind = yylex()) != 0;) {\n"
    "            printf(\"%d %ld %ld\\n\", kind, is_end_rule ? -1L : (long)(yytext - text), "
    "(long)yyleng);\n"
    "        }\n"
    "        puts(\"end\");\n"
    "    }\n"
    "}\n";

typedef struct trial {
    pm_pool *pool;
    uint64_t seed;
    random_flex scanner;
    const char *folder;
} trial;

static const char *run(const trial *self, pm_string_list words) {
    process_result result;
    if (!process_run(self->pool, &(process_spec){.words = words, .timeout_seconds = 120},
                     &result) ||
        result.exit_code != 0) {
        fail_msg("seed %u: %s failed: %s", (unsigned)self->seed, words.items[0],
                 result.output.data);
    }
    return result.output.data;
}

static const char *build_with_flex(const trial *self) {
    pm_pool *pool = self->pool;
    pm_text source = pm_text_new(pool);
    pm_text_format(&source, "%s%s%%{\nenum { none", self->scanner.declarations, prologue);
    for (uint32_t kind = 1; kind <= RANDOM_FLEX_TOKENS; kind++) {
        pm_text_format(&source, ", s%u", kind);
    }
    pm_text_format(&source, " };\n#define FORGET_PIECES %s\n%%}\n%%%%\n%s%s",
                   strstr(self->scanner.rules, "yymore") != NULL ? "yy_more_flag = 0" : "0",
                   self->scanner.rules, epilogue);
    const char *program = path_join(pool, self->folder, "scanner");
    const char *flex[] = {"flex", "-w", "-o", pm_format(pool, "%s.c", program),
                          pm_format(pool, "%s.l", program)};
    const char *compiler[] = {toolchain_for_modules(pool).compiler, "-w", "-o", program, flex[3]};
    assert_true(file_write(pool, flex[4], source.data, source.length));
    run(self, (pm_string_list){.items = flex, .count = PM_COUNT_OF(flex)});
    run(self, (pm_string_list){.items = compiler, .count = PM_COUNT_OF(compiler)});
    return program;
}

static void differ(const trial *self, const char *who, const pm_text *text, pm_token_index token,
                   pm_offset at) {
    fprintf(stderr, "%s%%%%\n%s", self->scanner.declarations, self->scanner.rules);
    for (size_t i = at - PM_MIN(at, 30); i < PM_MIN(text->length, at + 30); i++) {
        fprintf(stderr, "%s%02x ", i == at ? "HERE " : "", (unsigned char)text->data[i]);
    }
    fail_msg("seed %u: %s differs at token %u, near offset %u of %zu", (unsigned)self->seed, who,
             token, at, text->length);
}

/* Reads on in what flex printed. Returns whether that ends in a fault. */
static bool compare_with_flex(const trial *self, const pm_text *text, const pm_scan *scan,
                              char **output) {
    const pm_tokens *tokens = &scan->tokens;
    const bool has_given_up =
        scan->errors.count > 0 &&
        strstr(pm_errors_message(&scan->errors, scan->errors.count - 1), "circles") != NULL;
    pm_token_index token = 0;
    for (; **output != 'e' && **output != 'f'; ++*output, token++) {
        const long kind = strtol(*output, output, 10);
        const long offset = strtol(*output, output, 10);
        const long length = strtol(*output, output, 10);
        const bool is_beyond = token + 1 >= tokens->count;
        if (is_beyond ? !has_given_up
                      : kind != tokens->kinds[token] ||
                            (offset >= 0 && (offset != tokens->offsets[token] ||
                                             length != tokens->lengths[token]))) {
            fprintf(stderr, "flex has s%ld at %ld, of length %ld\n", kind, offset, length);
            differ(self, "flex", text, token, tokens->offsets[PM_MIN(token, tokens->count - 1)]);
        }
    }
    const bool is_fault = **output == 'f';
    *output = strchr(*output, '\n') + 1;
    if (is_fault != (scan->errors.count > 0) || (!is_fault && token + 1 != tokens->count)) {
        differ(self, "flex's ending", text, token,
               tokens->offsets[PM_MIN(token, tokens->count - 1)]);
    }
    return is_fault;
}

static void compare_with_stepper(const trial *self, const pm_scanner_work *work,
                                 const pm_text *text, const pm_tokens *tokens) {
    pm_stepper stepper = {.work = work, .stacks = {.pool = self->pool}};
    pm_scan_place place = {0};
    pm_token_index token = 0;
    for (pm_scan_step step;
         pm_stepper_next(&stepper, text->data, (uint32_t)text->length, true, &place, &step);) {
        if (step.terminal == PM_NO_SYMBOL) {
            continue;
        }
        if (step.is_error || step.terminal != tokens->kinds[token] ||
            step.start != tokens->offsets[token] ||
            place.at - step.start != tokens->lengths[token]) {
            differ(self, "the stepper", text, token, step.start);
        }
        token++;
    }
    assert_int_equal(token + 1, tokens->count);
}

/* NULL if the reader names a rule as approximated, and so promises nothing. */
static const pm_scanner_work *read_back(const trial *self) {
    pm_pool *pool = self->pool;
    pm_text tokens = pm_text_new(pool);
    for (uint32_t kind = 1; kind <= RANDOM_FLEX_TOKENS; kind++) {
        pm_text_format(&tokens, " s%u", kind);
    }
    const char *texts[] = {
        pm_format(pool, "%%token%s\n%%%%\nall: %%empty;\n", tokens.data),
        pm_format(pool, "%s%%%%\n%s", self->scanner.declarations, self->scanner.rules)};
    pm_source *sources = PM_NEW_ARRAY(pool, pm_source, 2);
    sources[0] = pm_source_of("random.y", texts[0], strlen(texts[0]));
    sources[1] = pm_source_of("random.l", texts[1], strlen(texts[1]));
    pm_diagnostics diagnostics = {.pool = pool};
    const pm_grammar *grammar = pm_grammar_read(pool, &sources[0], &sources[1], &diagnostics);
    assert_non_null(grammar);
    assert_false(grammar->lexicon.scans_token_names);
    if (grammar->approximations.count > 0) {
        print_message("seed %u is approximated: %s\n", (unsigned)self->seed,
                      grammar->approximations.items[0].assumption);
        return NULL;
    }
    const pm_scanner_work *work = pm_scanner_work_new(pool, grammar, &diagnostics);
    assert_non_null(work);
    return work;
}

/* The reader may join pieces where flex's yytext does not, so only the kinds are compared. */
static void compare_with_reader(const trial *self, const pm_scanner_work *work, const pm_text *text,
                                const pm_tokens *tokens) {
    pm_stepper stepper = {.work = work, .stacks = {.pool = self->pool}};
    pm_scan_place place = {0};
    pm_token_index token = 0;
    pm_scan_step step;
    for (uint32_t matches = 0;
         pm_stepper_next(&stepper, text->data, (uint32_t)text->length, true, &place, &step);
         matches++) {
        if (step.is_error || matches > 100 * LONGEST_TEXT ||
            (step.terminal != PM_NO_SYMBOL &&
             strcmp(work->grammar->symbols.items[step.terminal].name,
                    self->scanner.grammar->symbols.items[tokens->kinds[token++]].name) != 0)) {
            differ(self, "the reader", text, token, step.start);
        }
    }
    if (token + 1 != tokens->count) {
        differ(self, "the reader's ending", text, token, place.at);
    }
}

/* Returns on how many texts flex ended in a fault. */
static uint32_t check_scanner(pm_pool *pool, uint64_t seed) {
    pm_random random = pm_random_new(seed, 0);
    const trial self = {pool, seed, random_flex_new(pool, &random, seed % 3 != 0),
                        folder_temporary(pool)};
    pm_generator *generator =
        pm_generator_new(pool, self.scanner.grammar, (pm_generator_options){0});
    const scanner_set scanners = load_scanners(generator);
    pm_string_list words = {0};
    pm_text texts[TEXTS];
    PM_PUSH(pool, &words, build_with_flex(&self));
    for (uint32_t i = 0; i < TEXTS; i++) {
        texts[i] = random_flex_text(pool, &random, &self.scanner.grammar->lexicon,
                                    pm_random_below(&random, i % 3 == 0 ? 20 : LONGEST_TEXT));
        PM_PUSH(pool, &words, pm_format(pool, "%s/%u", self.folder, i));
        assert_true(file_write(pool, words.items[i + 1], texts[i].data, texts[i].length));
    }
    char *output = pm_format(pool, "%s", run(&self, words));
    const pm_scanner_work *as_read = read_back(&self);
    uint32_t faults = 0;
    for (uint32_t i = 0; i < TEXTS; i++) {
        const pm_scan *scan = scan_with_all(pool, &scanners, texts[i].data, texts[i].length);
        if (compare_with_flex(&self, &texts[i], scan, &output)) {
            faults++;
        } else {
            compare_with_stepper(&self, generator->scanner, &texts[i], &scan->tokens);
            if (as_read != NULL) {
                compare_with_reader(&self, as_read, &texts[i], &scan->tokens);
            }
        }
    }
    return faults;
}

static uint64_t number_in(const char *variable, uint64_t otherwise) {
    const char *given = getenv(variable);
    return given != NULL ? strtoul(given, NULL, 10) : otherwise;
}

static void scanners_agree_with_flex(void **state) {
    if (process_find(*state, "flex") == NULL) {
        skip();
    }
    const uint64_t first = number_in("PARSEMARK_FIRST_LEXICON", 0);
    const uint64_t count = number_in("PARSEMARK_LEXICONS", SCANNERS);
    uint64_t faults = 0;
    for (uint64_t seed = first; seed < first + count; seed++) {
        pm_pool *pool = pm_pool_child(*state);
        faults += check_scanner(pool, seed);
        pm_pool_delete(pool);
    }
    print_message("flex ended in a fault on %u of %u texts\n", (unsigned)faults,
                  (unsigned)(count * TEXTS));
    assert_true(count < SCANNERS || faults * 100 <= count * TEXTS * MOST_FAULTS_PERCENT);
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(scanners_agree_with_flex)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
