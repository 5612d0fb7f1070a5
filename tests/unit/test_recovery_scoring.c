/* The parts of recovery scoring, on a language whose tokens are single characters. */
#include "tests/support/testing.h"

#include "corpus/plant/token_edit.h"
#include "harness/recovery/score.h"
#include "harness/recovery/token_diff.h"
#include "harness/session/parsing.h"

enum {
    END = 127, /* the last terminal */
    LIST = 128,
    ITEM = 129,
    LONGEST = 12
};

static const pm_vocabulary vocabulary = {.terminal_count = END + 1, .symbol_count = ITEM + 1};

static scanned_file file_of(pm_pool *pool, const char *text) {
    const uint32_t length = (uint32_t)strlen(text);
    pm_scan *scan = PM_NEW(pool, pm_scan);
    pm_tokens *tokens = &scan->tokens;
    tokens->kinds = PM_NEW_ARRAY(pool, pm_token_kind, length + 1);
    tokens->offsets = PM_NEW_ARRAY(pool, pm_offset, length + 1);
    tokens->lengths = PM_NEW_ARRAY(pool, uint32_t, length + 1);
    for (uint32_t i = 0; i <= length; i++) {
        if (text[i] != ' ' && text[i] != '\n') {
            tokens->kinds[tokens->count] = (pm_token_kind)(i < length ? text[i] : END);
            tokens->offsets[tokens->count] = i;
            tokens->lengths[tokens->count++] = i < length;
        }
    }
    return (scanned_file){pm_source_of("test", text, length), scan};
}

static file_pair pair_of(pm_pool *pool, const char *broken, const char *fixed) {
    file_pair pair = {file_of(pool, broken), file_of(pool, fixed), {0}};
    assert_true(token_diff(pool, &pair));
    assert_true(pair_is_consistent(&pair));
    return pair;
}

static void assert_range(token_range range, uint32_t first, uint32_t end) {
    assert_int_equal(range.first, first);
    assert_int_equal(range.end, end);
}

/* ---- Diffs ---- */

static uint32_t edit_distance(const char *left, token_range from, const char *right,
                              token_range to) {
    uint32_t costs[LONGEST + 1][LONGEST + 1] = {{0}};
    for (uint32_t i = 0; i <= range_size(from); i++) {
        for (uint32_t j = 0; j <= range_size(to); j++) {
            costs[i][j] = i + j;
            if (i > 0 && j > 0) {
                const uint32_t across =
                    costs[i - 1][j - 1] + (left[from.first + i - 1] != right[to.first + j - 1]);
                const uint32_t beside = PM_MIN(costs[i - 1][j], costs[i][j - 1]) + 1;
                costs[i][j] = PM_MIN(across, beside);
            }
        }
    }
    return costs[range_size(from)][range_size(to)];
}

static const char *random_text(pm_pool *pool, pm_random *random) {
    char *text = PM_NEW_ARRAY(pool, char, LONGEST + 1);
    for (uint32_t i = pm_random_below(random, LONGEST + 1); i-- > 0;) {
        text[i] = (char)('a' + pm_random_below(random, 3));
    }
    return text;
}

static void diffs_are_as_short_as_the_textbook_table_says(void **state) {
    pm_random random = pm_random_new(1, 0);
    for (int round = 0; round < 3000; round++) {
        const char *broken = random_text(*state, &random);
        const char *fixed = random_text(*state, &random);
        const file_pair pair = pair_of(*state, broken, fixed);
        uint32_t edits = 0;
        for (uint32_t i = 0; i < pair.changes.count; i++) {
            const token_change change = pair.changes.items[i];
            edits += edit_distance(broken, change.broken, fixed, change.fixed);
        }
        assert_int_equal(edits, edit_distance(broken, (token_range){0, file_end(&pair.broken)},
                                              fixed, (token_range){0, file_end(&pair.fixed)}));
    }
}

static void edits_close_together_are_one_change(void **state) {
    assert_int_equal(pair_of(*state, "aXbcYd", "abcd").changes.count, 1);
    assert_int_equal(pair_of(*state, "aXbcdYe", "abcde").changes.count, 2);
    const file_pair swapped = pair_of(*state, "abdce", "abcde");
    assert_int_equal(swapped.changes.count, 1);
    assert_range(swapped.changes.items[0].broken, 2, 4);
}

static void a_rewrite_is_refused_but_a_long_omission_is_not(void **state) {
    pm_text many = pm_text_new(*state);
    pm_text others = pm_text_new(*state);
    pm_text_add_repeated(&many, 'a', DIFF_MOST_EDITS + 1);
    pm_text_add_repeated(&others, 'b', DIFF_MOST_EDITS + 1);
    file_pair rewritten = {file_of(*state, many.data), file_of(*state, others.data), {0}};
    assert_false(token_diff(*state, &rewritten));
    assert_range(pair_of(*state, "", many.data).changes.items[0].fixed, 0, DIFF_MOST_EDITS + 1);
}

static void an_ambiguous_change_covers_all_its_places(void **state) {
    const file_pair extra = pair_of(*state, "a)));", "a));");
    assert_range(change_widened(&extra, 0).broken, 1, 4);
    const file_pair missing = pair_of(*state, "a));", "a)));");
    assert_range(change_widened(&missing, 0).broken, 1, 3);
    const file_pair wrong = pair_of(*state, "a))];", "a)));");
    assert_range(change_widened(&wrong, 0).broken, 3, 4);
}

/* ---- Layout ---- */

static void assert_typed(const token_editor *editor, text_edit edit, const char *expected) {
    assert_string_equal(source_edited(editor->pool, &editor->file->source, &edit, 1).text,
                        expected);
}

static void mistakes_leave_the_layout_a_person_would(void **state) {
    const scanned_file file = file_of(*state, "{\n  a = b(c);\n  }\n");
    token_editor editor = {*state, &file, false};
    assert_typed(&editor, token_edit_delete(&editor, 1), "{\n  = b(c);\n  }\n");
    assert_typed(&editor, token_edit_delete(&editor, 2), "{\n  a b(c);\n  }\n");
    assert_typed(&editor, token_edit_delete(&editor, 4), "{\n  a = b c);\n  }\n");
    assert_typed(&editor, token_edit_delete(&editor, 7), "{\n  a = b(c)\n  }\n");
    assert_typed(&editor, token_edit_delete(&editor, 8), "{\n  a = b(c);\n");
    assert_typed(&editor, token_edit_insert(&editor, 8, ")", true), "{\n  a = b(c);)\n  }\n");
    assert_typed(&editor, token_edit_insert(&editor, 1, "x", false), "{\n  x a = b(c);\n  }\n");
    assert_typed(&editor, token_edit_swap(&editor, 6), "{\n  a = b(c;)\n  }\n");
    assert_typed(&editor, token_edit_truncate(&editor, 3), "{\n  a =");
    editor.spaced = true;
    assert_typed(&editor, token_edit_replace(&editor, 5, "+"), "{\n  a = b( + );\n  }\n");
}

/* ---- Scores ---- */

/* `{` opens a LIST and `[` an ITEM; a digit is the leaf of that token; `^x` an inserted x. */
static pm_result *result_with_tree(pm_pool *pool, const scanned_file *file, const char *shape) {
    pm_result *result = result_new(pool);
    uint32_t starts[LONGEST] = {0};
    uint32_t depth = 0;
    for (const char *at = shape; *at != '\0'; at++) {
        if (*at == '{' || *at == '[') {
            starts[depth++] = result->tree.count;
        } else if ((*at == '}' || *at == ']') && depth > 0) {
            pm_result_add_node(result, *at == '}' ? LIST : ITEM, starts[--depth]);
        } else if (*at == '^') {
            at++;
            pm_result_add_node(result, (unsigned char)*at, PM_NO_TOKEN);
        } else {
            const pm_token_index token = (pm_token_index)(*at - '0');
            pm_result_add_node(result, file_kind(file, token), token);
        }
    }
    return result;
}

/* `a;b;c;` without its second semicolon, which is noticed at the `c`. */
static study_case missing_semicolon(pm_pool *pool) {
    study_case subject = {.pair = pair_of(pool, "a;bc;", "a;b;c;")};
    PM_PUSH(pool, &subject.truth.errors, MISTAKE_MISSING);
    PM_PUSH(pool, &subject.truth.symptoms, (symptom){3, 3, 3, 0});
    return subject;
}

static case_score score_of(pm_pool *pool, const study_case *subject, const pm_result *result,
                           uint32_t traits) {
    const landmarks marks = landmarks_of(pool, &subject->pair);
    const pm_result *original = result_with_tree(pool, &subject->pair.fixed, "{[01][23][45]}");
    const trial done = {.traits = traits | PM_BUILDS_TREE,
                        .verdict = PM_REJECTED,
                        .result = result,
                        .original = &original->tree};
    return assess(pool, &vocabulary, subject, &marks, &done).score;
}

static case_score score_of_tree(pm_pool *pool, const char *shape) {
    const study_case subject = missing_semicolon(pool);
    pm_result *result = result_with_tree(pool, &subject.pair.broken, shape);
    pm_result_add_error(result, 3, 3, "");
    return score_of(pool, &subject, result, PM_RECOVERS);
}

static void the_authors_repair_is_excellent(void **state) {
    const case_score score = score_of_tree(*state, "{[01][2^;][34]}");
    assert_string_equal(score_rating(&score), "excellent");
    assert_int_equal(score.tallies[TALLY_INSERTED], 1);
    assert_int_equal(score.tallies[TALLY_SIMILARITY], 1000000);
    assert_int_equal(score.tallies[TALLY_LOCATED], 1);
    assert_int_equal(score.steps, 10);
}

static void a_wrong_insertion_costs_its_leaf(void **state) {
    const case_score score = score_of_tree(*state, "{[01][2^,][34]}");
    assert_string_equal(score_rating(&score), "good");
    assert_int_equal(score.tallies[TALLY_SIMILARITY], 900000); /* 9 of 10 and 10 */
    assert_int_equal(score.tallies[TALLY_NODES_CHANGED], 2);
}

static void a_token_without_a_leaf_was_skipped(void **state) {
    const case_score score = score_of_tree(*state, "{[01][24]}");
    assert_int_equal(score.tallies[TALLY_SKIPPED], 1);
    assert_int_equal(score.tallies[TALLY_EXACT], 0);
    /* Four leaves, the first item and the list match: 2 * 6 / (7 + 10). */
    assert_int_equal(score.tallies[TALLY_SIMILARITY], 705882);
}

static void popped_tokens_are_counted_apart(void **state) {
    const study_case subject = missing_semicolon(*state);
    pm_result *result = result_with_tree(*state, &subject.pair.broken, "{[01][34]}");
    pm_result_add_error(result, 3, 3, "");
    pm_result_add_edit(result, PM_EDIT_POP, 2, 0);
    const case_score score = score_of(*state, &subject, result, PM_RECOVERS);
    assert_int_equal(score.tallies[TALLY_POPPED], 1);
    assert_int_equal(score.tallies[TALLY_SKIPPED], 0);
}

static void stopping_is_poor_though_nothing_is_missed_or_spurious(void **state) {
    const study_case subject = missing_semicolon(*state);
    pm_result *result = result_new(*state);
    pm_result_add_error(result, 3, 3, "");
    const case_score score = score_of(*state, &subject, result, 0);
    assert_int_equal(score.tallies[TALLY_MISSED] + score.tallies[TALLY_SPURIOUS], 0);
    assert_string_equal(score_rating(&score), "poor");
    assert_int_equal(score.tallies[TALLY_SKIPPED], 2);
    assert_int_equal(score.tallies[TALLY_SIMILARITY], 0);
    assert_int_equal(score.tallies[TALLY_FINISHED], 0);
}

static void one_message_finds_an_error_and_the_rest_are_spurious(void **state) {
    const study_case subject = missing_semicolon(*state);
    pm_result *result = result_new(*state);
    pm_result_add_error(result, 0, 0, "too early");
    case_score score = score_of(*state, &subject, result, PM_RECOVERS);
    assert_int_equal(score.tallies[TALLY_MISSED], 1);
    assert_int_equal(score.tallies[TALLY_SPURIOUS], 1);
    pm_result_add_error(result, 3, 1, "noticed at c, but pointing at the first semicolon");
    pm_result_add_error(result, 4, 4, "a follow-up");
    score = score_of(*state, &subject, result, PM_RECOVERS);
    assert_int_equal(score.tallies[TALLY_FOUND], 1);
    assert_int_equal(score.tallies[TALLY_SPURIOUS], 2);
    assert_int_equal(score.tallies[TALLY_DISTANCE], 2);
    assert_int_equal(score.tallies[TALLY_LOCATED], 0);
}

static void an_exact_repair_need_not_be_the_authors_edit(void **state) {
    const study_case subject = missing_semicolon(*state);
    pm_edit edits[] = {{PM_EDIT_INSERT, 5, 'c'}, {PM_EDIT_INSERT, 5, ';'}, {PM_EDIT_DELETE, 3, 0}};
    const pm_result result = {.edits = {edits, 3, 3}};
    assert_int_equal(score_of(*state, &subject, &result, PM_RECOVERS).tallies[TALLY_EXACT], 1);
    edits[0].inserted = 'd';
    assert_int_equal(score_of(*state, &subject, &result, PM_RECOVERS).tallies[TALLY_EXACT], 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(diffs_are_as_short_as_the_textbook_table_says),
        POOL_TEST(edits_close_together_are_one_change),
        POOL_TEST(a_rewrite_is_refused_but_a_long_omission_is_not),
        POOL_TEST(an_ambiguous_change_covers_all_its_places),
        POOL_TEST(mistakes_leave_the_layout_a_person_would),
        POOL_TEST(the_authors_repair_is_excellent),
        POOL_TEST(a_wrong_insertion_costs_its_leaf),
        POOL_TEST(a_token_without_a_leaf_was_skipped),
        POOL_TEST(popped_tokens_are_counted_apart),
        POOL_TEST(stopping_is_poor_though_nothing_is_missed_or_spurious),
        POOL_TEST(one_message_finds_an_error_and_the_rest_are_spurious),
        POOL_TEST(an_exact_repair_need_not_be_the_authors_edit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
