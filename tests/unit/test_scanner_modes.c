/* What the comparison with flex cannot show: lazy loops, the end within a pattern, the test of the
 * stack, the guards against circles, linear time, and where the vector kernel runs. */
#include "tests/support/scanners.h"

#include "export/export.h"
#include "scanner/vector/plan.h"

enum {
    MEGABYTE = 1 << 20
};

static const char grammar_text[] =
    "COMPILER S $modes nest inner $ignoring spin rest.\n"
    "CHARACTERS letter = 'k'..'z'. inLine = ANY - '\\n'.\n"
    "TOKENS name = letter {letter} $in INITIAL inner. plus = '+' $in INITIAL inner.\n"
    "  open = '(' $in INITIAL inner $push inner. close = ')' $in inner $pop.\n"
    "  stray = ']' $pop. hash = '#' $line_start.\n"
    "  block = '<' {ANY} '>'. quoted = '\"' {\"\\\\\\\"\" | ANY} '\"'.\n"
    "  line = '%' {inLine} ('\\n' | $eof).\n"
    "  first = 'a' {'a'}. circle = '@' $in INITIAL spin $begin spin.\n"
    "  nested = '}' $in nest $pop. dedent = '|' $in inner $pop. bar = '|'.\n"
    "  again = '!' $in rest $begin INITIAL.\n"
    "PRAGMAS opener = '{' $in INITIAL nest $push nest $more. inside = ANY $in nest $more.\n"
    "  ahead = 'b' $in INITIAL rest $begin rest $more.\n"
    "IGNORE '\\n'\n"
    "PRODUCTIONS S = . END S.";

static pm_pool *shared_pool;
static pm_generator *generator;
static scanner_set scanners;

static pm_lexical_rule *rule_for(pm_grammar *grammar, const char *token) {
    pm_lexical_rule *rule = grammar->lexicon.rules.items;
    while (rule->terminal != symbol_named(grammar, token)) {
        rule++;
    }
    return rule;
}

static void make_loop_lazy(pm_grammar *grammar, const char *token) {
    ((pm_pattern *)rule_for(grammar, token)->pattern->children.items[1])->is_lazy = true;
}

/* Adds what the notation has no words for. */
static int load_all(void **state) {
    (void)state;
    shared_pool = pm_pool_new(NULL);
    pm_grammar *grammar =
        (pm_grammar *)generator_of_text(shared_pool, "modes.atg", grammar_text)->grammar;
    make_loop_lazy(grammar, "block");
    make_loop_lazy(grammar, "quoted");
    rule_for(grammar, "first")->keep = PM_KEEP_FIRST;
    rule_for(grammar, "first")->keep_count = 1;
    rule_for(grammar, "circle")->keep = PM_KEEP_FIRST;
    rule_for(grammar, "dedent")->keep = PM_KEEP_FIRST;
    rule_for(grammar, "again")->keep = PM_KEEP_FIRST_OF_WHOLE;
    rule_for(grammar, "again")->keep_count = 1;
    pm_lexical_rule *outermost = PM_NEW(shared_pool, pm_lexical_rule);
    pm_lexical_rule *closer = rule_for(grammar, "nested");
    outermost->terminal = closer->terminal;
    closer->terminal = PM_NO_SYMBOL;
    closer->more = true;
    closer->commands_before_test = 1;
    closer->if_stack_empty = outermost;
    generator = pm_generator_new(shared_pool, grammar, (pm_generator_options){0});
    scanners = load_scanners(generator);
    return 0;
}

static int unload_all(void **state) {
    (void)state;
    pm_pool_delete(shared_pool);
    return 0;
}

static void lazy_loops_stop_at_the_first_closer(void **state) {
    assert_scan(*state, &scanners, "<k> <>m>", "block:3 block:2 name:1 none:1 !7");
    /* The escape is the earlier way, so the match at its quote does not rule it out. */
    assert_scan(*state, &scanners, "\"k\\\"m\" \"\"", "quoted:6 quoted:2");
    assert_scan(*state, &scanners, "\"k\\\"m", "quoted:4 name:1");
}

static void a_pattern_can_match_the_end(void **state) {
    assert_scan(*state, &scanners, "%k\n%m", "line:3 line:2");
    assert_scan(*state, &scanners, "%", "line:1");
}

static void the_stack_decides_where_a_nest_ends(void **state) {
    assert_scan(*state, &scanners, "{k{}{{}}}m{}", "nested:9 name:1 nested:2");
    assert_scan(*state, &scanners, "k {{}", "name:1 nested:3 !2");
    assert_scan(*state, &scanners, "k]m", "name:1 stray:1 name:1 !1");
    assert_scan(*state, &scanners, "#\n# #", "hash:1 hash:1 none:1 !4");
}

static const pm_scan *scan_of(pm_pool *pool, char repeated, size_t count, const char *ending) {
    pm_text text = pm_text_new(pool);
    pm_text_add_repeated(&text, repeated, count);
    pm_text_add(&text, ending);
    return scan_with_all(pool, &scanners, text.data, text.length);
}

static void circles_end_in_an_error(void **state) {
    const pm_scan *scan = scan_of(*state, 'k', 1, "@k");
    assert_contains(pm_errors_message(&scan->errors, 0), "go round in circles");
    assert_int_equal(scan->errors.items[0].offset, 1);
    /* Emptying a deep stack in one place is no circle, and yields more tokens than there are bytes.
     */
    scan = scan_of(*state, '(', 100000, "|");
    assert_int_equal(scan->errors.count, 0);
    assert_int_equal(scan->tokens.count, 2 * 100000 + 2);
}

static void text_given_back_takes_linear_time(void **state) {
    assert_int_equal(scan_of(*state, 'a', MEGABYTE / 4, "")->tokens.count, MEGABYTE / 4 + 1);
    assert_scan(*state, &scanners, "bb!", "again:1 again:1 none:1 !2");
    /* Earlier pieces cannot be read again in linear time, so that is refused. */
    const pm_scan *scan = scan_of(*state, 'b', MEGABYTE / 16, "!");
    assert_contains(pm_errors_message(&scan->errors, 0), "go round in circles");
}

static void the_kernel_serves_modes_that_differ_in_few_bytes(void **state) {
    static const char text[] =
        "COMPILER S $modes code $ignoring inner $ignoring.\n"
        "CHARACTERS letter = 'a'..'z'. plain = ANY - '<'.\n"
        "TOKENS html = plain {plain}. start = '<' $begin code.\n"
        "  name = letter {letter} $in code inner. plus = '+' $in code inner.\n"
        "  open = '(' $in code inner $push inner. close = ')' $in inner $pop.\n"
        "  hash = '#' $in code inner $line_start.\n"
        "IGNORE '\\n' PRODUCTIONS S = . END S.";
    pm_generator *pages = generator_of_text(*state, "pages.atg", text);
    assert_true(pm_scanner_prepare(pages, &(pm_diagnostics){.pool = *state}));
    const pm_vector_plan *plan = pm_vector_plan_new(*state, pages->scanner);
    for (pm_mode_id mode = 0; mode < 3; mode++) {
        const uint32_t *serves = plan->starts.serves + mode * PM_SCAN_ANCHOR_COUNT;
        assert_int_equal(serves[PM_SCAN_WITHIN_LINE], mode != PM_INITIAL_MODE);
        assert_int_equal(serves[PM_SCAN_AT_LINE_START], mode != PM_INITIAL_MODE);
    }
    assert_int_equal(plan->usual_kinds['x'], symbol_named(pages->grammar, "name"));
    assert_true(pm_byte_set_has(plan->spaces, '\n'));
}

static void modes_survive_every_failed_allocation(void **state) {
    pm_text text = pm_text_new(*state);
    pm_text_add_repeated(&text, '(', 200);
    pm_text_add(&text, "|]{");
    for (uint32_t i = 0; i < scanners.scanners.count; i++) {
        bool is_done = false;
        for (size_t granted = 0; !is_done; granted++) {
            size_t remaining = granted;
            pm_scan scan = {.allocator = failing_allocator(&remaining)};
            is_done = scanners.scanners.items[i]->scan(text.data, (uint32_t)text.length, &scan);
            assert_true(!is_done || (scan.tokens.count == 404 && scan.errors.count == 2));
            pm_scan_release(&scan);
        }
    }
}

static void exports_spell_out_lazy_loops_and_name_what_they_lack(void **state) {
    (void)state;
    const pm_export flex = pm_export_grammar(generator, pm_exporter_find("flex"));
    assert_contains(flex.text.data, "<INITIAL,MODE_0_INITIAL>\"<\"([\\x00-=?-\\x7f]|");
    assert_int_equal(flex.differences.count, 1);
    assert_string_equal(flex.differences.items[0],
                        "the token line cannot match the end of the text");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(lazy_loops_stop_at_the_first_closer),
        POOL_TEST(a_pattern_can_match_the_end),
        POOL_TEST(the_stack_decides_where_a_nest_ends),
        POOL_TEST(circles_end_in_an_error),
        POOL_TEST(text_given_back_takes_linear_time),
        POOL_TEST(the_kernel_serves_modes_that_differ_in_few_bytes),
        POOL_TEST(modes_survive_every_failed_allocation),
        POOL_TEST(exports_spell_out_lazy_loops_and_name_what_they_lack),
    };
    return cmocka_run_group_tests(tests, load_all, unload_all);
}
