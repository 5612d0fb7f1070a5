#include "tests/support/testing.h"

#include "emit/unit.h"
#include "harness/fuzz/campaign/log.h"
#include "harness/fuzz/evidence/lines.h"
#include "harness/fuzz/proof/faults.h"
#include "harness/fuzz/readers/readers.h"
#include "harness/system/files.h"
#include "reports/record/record.h"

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
    for (const fuzz_reader *reader = fuzz_readers; reader->name != NULL; reader++) {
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
                                       POOL_TEST(crashes_are_grouped_by_their_top_frames),
                                       POOL_TEST(oracles_are_grouped_by_their_sentence),
                                       POOL_TEST(a_line_is_reached_in_any_copy_of_its_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
