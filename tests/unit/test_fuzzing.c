#include "tests/support/testing.h"

#include "emit/unit.h"
#include "harness/fuzz/campaign/kept_finding.h"
#include "harness/fuzz/evidence/lines.h"
#include "harness/fuzz/proof/faults.h"
#include "harness/fuzz/proof/mutants.h"
#include "harness/fuzz/readers/readers.h"
#include "harness/system/files.h"
#include "reports/record/record.h"
#include "support/random.h"
#include "tests/support/random_languages.h"

#define CACHED "/cache/sources/0123456789abcdef0123456789abcdef/"

/* If this fails, the runtime has changed under a fault: update harness/fuzz/proof/faults.c. */
static void every_fault_fits_its_file(void **state) {
    pm_pool *pool = *state;
    const pm_strategy_list strategies = pm_strategies(pool);
    const fuzzer plan = {.files = pm_unit_of_backend(generator_of_built_in(pool, "microjava"),
                                                     pm_strategy_find(&strategies, "lalr-packed"))
                                      .files};
    uint32_t count = 0;
    for (const fault *each = faults; each->name != NULL; each++, count++) {
        pm_file changed;
        if (!fault_plant(pool, each, &plan, &changed)) {
            fail_msg("%s no longer fits %s", each->name, each->file);
        }
    }
    assert_true(count >= 12);
}

static void kept_inputs_pass_their_readers(void **state) {
    pm_pool *pool = *state;
    for (const fuzz_reader *reader = fuzz_readers; reader->check != NULL; reader++) {
        const char *folder =
            path_join(pool, PARSEMARK_SOURCE_DIR "/tests/fuzz/readers", reader->name);
        pm_string_list paths = {0};
        assert_true(!path_exists(folder) || folder_list(pool, folder, &paths));
        assert_null(reader->check("", 0));
        for (uint32_t i = 0; i < paths.count; i++) {
            pm_file file;
            assert_true(file_read(pool, paths.items[i], UINT32_MAX, &file));
            const char *flaw = reader->check(file.data, file.size);
            if (flaw != NULL) {
                fail_msg("on %s, the reader %s", paths.items[i], flaw);
            }
        }
    }
}

/* PARSEMARK_TEST_ROUNDS asks for more than the usual few. */
static void random_languages_pass(void **state) {
    const char *wanted = getenv("PARSEMARK_TEST_ROUNDS");
    const uint64_t rounds = wanted != NULL ? strtoull(wanted, NULL, 10) : 40;
    for (uint64_t round = 0; round < rounds; round++) {
        const uint64_t bytes[] = {pm_random_next(&(pm_random){round}), round};
        const char *flaw = fuzz_random_grammar((const char *)bytes, 4 + round % 12);
        flaw = flaw != NULL ? flaw : fuzz_random_scanner((const char *)bytes, 4 + round % 12);
        if (flaw != NULL) {
            fail_msg("%s", pm_format(*state, "in round %u, %s", (unsigned)round, flaw));
        }
    }
}

static void mutants_keep_precedence_and_spare_constants(void **state) {
    static const char code[] = "#define LIMIT (1 < 2)\n"
                               "static const int table[] = {1 + 2};\n"
                               "int f(int a, int *b) {\n"
                               "    int room[LIMIT + 1] = {0};\n"
                               "    PM_ASSERT(a > 0);\n"
                               "    g(room);\n"
                               "    return a & 1 || b[a] <= h(a, b) - 2;\n"
                               "}\n";
    const pm_file file = {"runtime/f.c", code, sizeof code - 1};
    const mutant_list all = mutants_of_file(*state, &file);
    static const char *const planted[] = {
        "if (!pm_is_mutant(1)) g(room);",
        "return (pm_is_mutant(1) ? (a & 1) && (b[a] <= h(a, b) - 2) : a & 1 || b[a] <= h(a, b) - "
        "2);",
        "|| (pm_is_mutant(1) ? (b[a]) < (h(a, b) - 2) : b[a] <= h(a, b) - 2);",
        "h(a, b) - (pm_is_mutant(1) + 2);"};
    assert_int_equal(all.count, PM_COUNT_OF(planted));
    const pm_file_list files = {(pm_file *)&file, 1, 1};
    for (uint32_t i = 0; i < all.count; i++) {
        const pm_file_list changed =
            mutants_plant(*state, files, (mutant_list){&all.items[i], 1, 1});
        assert_non_null(strstr(changed.items[0].data, planted[i]));
        assert_int_equal(all.items[i].line, i == 0 ? 6 : 7);
    }
    assert_int_equal(mutants_choose(*state, files, 10, 1).count, 2); /* the last three overlap */
}

static const char *crash_in(pm_pool *pool, const char *function, const char *place) {
    return pm_format(pool,
                     "==1==ERROR: AddressSanitizer: SEGV on unknown address 0x0\n"
                     "    #0 0x1 in std::vector<int, std::allocator<int> >::at(int) const "
                     "/usr/include/c++/12/bits/stl_vector.h:9:1\n"
                     "    #1 0x2 in %s %s\n"
                     "    #2 0x3 in run (/c/0123456789abcdef0123456789abcdef+0x3) (BuildId: 1)\n",
                     function, place);
}

static void crashes_in_cplusplus_are_kept_apart(void **state) {
    static const char *const places[] = {"/my files/two.cpp:4:2", "(/two.so+0x12) (BuildId: 7)"};
    for (size_t i = 0; i < PM_COUNT_OF(places); i++) {
        const char *one =
            crash_in(*state, "(anonymous namespace)::expr(char const*, int)", places[i]);
        const char *other = crash_in(*state, "void stmt<a, b>(int) const", places[i]);
        const char *program = fuzz_log_program(*state, one);
        const fuzz_failure failure = fuzz_log_failure(*state, other, program);
        assert_int_equal(failure.frame_count, 1);
        assert_string_equal(failure.frames[0].function, "void stmt<a, b>(int) const");
        assert_string_equal(failure.frames[0].file, i == 0 ? "/my files/two.cpp" : "two.so");
        assert_string_not_equal(failure.signature,
                                fuzz_log_failure(*state, one, program).signature);
        assert_string_equal(fuzz_log_former_failure(*state, one, program).signature, "crash SEGV");
    }
}

/* Both crashes were once one finding, whose log is that of the first. */
static void a_stored_crash_in_cplusplus_keeps_its_name(void **state) {
    pm_pool *pool = *state;
    const campaign owner = {.folder = folder_temporary(pool),
                            .program.path = "/c/0123456789abcdef0123456789abcdef"};
    const fuzz_target target = {.name = "mine"};
    const char *one = crash_in(pool, "expr(char const*, int)", "/two.cpp:4:2");
    const char *other = crash_in(pool, "stmt(char const*, int)", "/two.cpp:5:2");
    const sighting then = {target,
                           .failure = fuzz_log_former_failure(pool, one, owner.program.path)};
    const char *stored = sighting_id(pool, &then);
    sighting now = sighting_of(pool, &owner, &target, (pm_file){0}, one);
    assert_string_not_equal(sighting_id(pool, &now), stored);
    assert_true(file_write(pool, finding_file(pool, &owner, stored, "log"), one, strlen(one)));
    now = sighting_of(pool, &owner, &target, (pm_file){0}, one);
    assert_string_equal(sighting_id(pool, &now), stored);
    assert_int_equal(now.failure.frame_count, 1);
    now = sighting_of(pool, &owner, &target, (pm_file){0}, other);
    assert_string_not_equal(sighting_id(pool, &now), stored);
}

static fuzz_failure overflow_in(pm_pool *pool, const char *function, int line) {
    return fuzz_log_failure(
        pool,
        pm_format(pool,
                  "==%d==ERROR: AddressSanitizer: heap-buffer-overflow on address 0x%d at pc 0x1\n"
                  "    #0 0x4a in __asan_memcpy (/cache/fuzzer+0x4a) (BuildId: 12)\n"
                  "    #1 0x5b in %s " CACHED "runtime/common/message.c:%d:7\n"
                  "    #2 0x5c in parse /my files/a:b/mine.c:9\n"
                  "    #3 0x5d in ask (/cache/fuzzer+0x5d)\n"
                  "    #4 0x7f in __libc_start_main csu/../csu/libc-start.c:360:3\n\n"
                  "allocated by thread T0 here:\n    #0 0x4b in grow /other.c:1:1\n",
                  line, line, function, line),
        "/cache/fuzzer");
}

static void crashes_are_grouped_by_their_top_frames(void **state) {
    const fuzz_failure first = overflow_in(*state, "add", 12);
    assert_string_equal(first.summary, "heap-buffer-overflow");
    assert_int_equal(first.frame_count, 2);
    assert_string_equal(first.frames[0].file, "runtime/common/message.c");
    assert_int_equal(first.frames[0].line, 12);
    assert_string_equal(first.frames[1].file, "/my files/a:b/mine.c");
    assert_string_equal(first.signature, overflow_in(*state, "add", 40).signature);
    assert_string_not_equal(first.signature, overflow_in(*state, "cut", 12).signature);
}

static const char *signature_of(pm_pool *pool, const char *said) {
    return fuzz_log_failure(pool, pm_format(pool, SAYS_FOUND "%s\n", said), "fuzzer").signature;
}

static void oracles_are_grouped_by_their_sentence(void **state) {
    assert_string_equal(signature_of(*state, "steps [0] lr1-dense takes 100"),
                        signature_of(*state, "steps [3] lr1-dense takes 25"));
    assert_string_not_equal(signature_of(*state, "steps [0] mine1 takes 100"),
                            signature_of(*state, "steps [0] mine2 takes 100"));
}

static void a_line_is_reached_in_any_copy_of_its_file(void **state) {
    json_t *files = lines_read_lcov(
        *state, "SF:" CACHED "a.h\nFNDA:0,x.c:f\nDA:1,0\nDA:2,0\nDA:4,0\nDA:5,0\nend_of_record\n"
                "SF:/b" CACHED "a.h\nFNDA:3,y.c:f\nDA:5,10\nDA:7,0\nend_of_record\n");
    const json_t *summary = json_in_pool(*state, lines_summary(*state, files));
    assert_int_equal(record_number(summary, "total"), 5);
    assert_int_equal(record_number(summary, "reached"), 1);
    assert_string_equal(record_text(json_array_get(json_object_get(summary, "files"), 0), "missed"),
                        "1-4, 7");
    assert_true(record_flag(json_object_get(json_object_get(files, "a.h"), "functions"), "f"));
}

int main(void) {
    const struct CMUnitTest tests[] = {POOL_TEST(every_fault_fits_its_file),
                                       POOL_TEST(kept_inputs_pass_their_readers),
                                       POOL_TEST(random_languages_pass),
                                       POOL_TEST(mutants_keep_precedence_and_spare_constants),
                                       POOL_TEST(crashes_in_cplusplus_are_kept_apart),
                                       POOL_TEST(a_stored_crash_in_cplusplus_keeps_its_name),
                                       POOL_TEST(crashes_are_grouped_by_their_top_frames),
                                       POOL_TEST(oracles_are_grouped_by_their_sentence),
                                       POOL_TEST(a_line_is_reached_in_any_copy_of_its_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
