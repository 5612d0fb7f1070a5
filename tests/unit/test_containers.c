#include "tests/support/testing.h"

#include "runtime/common/message.h"
#include "support/digraph.h"
#include "support/interner.h"
#include "support/random.h"

static void count_release(void *counter) {
    ++*(int *)counter;
}

static void deleting_a_pool_releases_its_children(void **state) {
    int released = 0;
    pm_pool *parent = pm_pool_child(*state);
    pm_pool *early = pm_pool_child(parent);
    pm_pool_on_delete(early, count_release, &released);
    pm_pool_on_delete(pm_pool_child(pm_pool_child(parent)), count_release, &released);
    pm_pool_delete(early);
    assert_int_equal(released, 1);
    pm_pool_delete(parent);
    assert_int_equal(released, 2);
}

static void allocate_too_much(void *pool) {
    pm_pool_allocate(pm_pool_child(pool), SIZE_MAX / 2, 4);
    fail();
}

static void an_overflowing_size_leaves_through_the_guard(void **state) {
    assert_false(pm_pool_guard(*state, allocate_too_much, *state));
    assert_string_equal(pm_format(*state, "%0200d", 7) + 198, "07");
}

static void the_interner_numbers_keys_in_order(void **state) {
    pm_interner interner = {.pool = *state};
    assert_int_equal(pm_interner_find(&interner, "", 0), PM_NOT_INTERNED);
    for (uint32_t round = 0; round < 2; round++) {
        for (uint32_t key = 0; key < 1000; key++) {
            assert_int_equal(pm_interner_add(&interner, &key, sizeof key), key);
        }
    }
    assert_int_equal(pm_interner_add(&interner, NULL, 0), 1000);
    assert_int_equal(pm_interner_find(&interner, "", 0), 1000);
}

static void closing_sets_equals_iterating_to_a_fixed_point(void **state) {
    enum {
        NODES = 70
    };
    for (uint64_t seed = 0; seed < 100; seed++) {
        pm_random random = pm_random_new(seed, 0);
        pm_index_list edges[NODES] = {0};
        pm_bitset *fast = pm_bitset_new_array(*state, NODES, NODES);
        pm_bitset *slow = pm_bitset_new_array(*state, NODES, NODES);
        for (uint32_t node = 0; node < NODES; node++) {
            pm_bitset_add(fast[node], node);
            pm_bitset_add(slow[node], node);
            for (uint32_t count = pm_random_below(&random, 3); count > 0; count--) {
                PM_PUSH(*state, &edges[node], pm_random_below(&random, NODES));
            }
        }
        pm_digraph_close(*state, edges, NODES, fast);
        for (bool grew = true; grew;) {
            grew = false;
            for (uint32_t node = 0; node < NODES; node++) {
                for (uint32_t i = 0; i < edges[node].count; i++) {
                    grew |= pm_bitset_unite(slow[node], slow[edges[node].items[i]]);
                }
            }
        }
        for (uint32_t node = 0; node < NODES; node++) {
            assert_true(pm_bitset_equals(fast[node], slow[node]));
        }
    }
}

static void a_seed_gives_the_published_sequence(void **state) {
    (void)state;
    pm_random random = {0};
    assert_int_equal(pm_random_next(&random), UINT64_C(0xE220A8397B1DCDAF));
    assert_int_equal(pm_random_next(&random), UINT64_C(0x6E789E6AA1B965F4));
}

static void messages_are_cut_between_characters(void **state) {
    (void)state;
    pm_message message = {0};
    for (int i = 0; i < 300; i++) {
        pm_message_add(&message, "\xE2\x82\xAC");
    }
    assert_int_equal(strlen(message.text), 132 * 3 + 3);
    assert_true(pm_ends_with(message.text, "\xE2\x82\xAC..."));
    pm_message source = {0};
    pm_message_add_source(&source, "a\0\n\xFF\x1B", 5);
    assert_string_equal(source.text, "a\\x00\\n\\xFF\\x1B");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        POOL_TEST(deleting_a_pool_releases_its_children),
        POOL_TEST(an_overflowing_size_leaves_through_the_guard),
        POOL_TEST(the_interner_numbers_keys_in_order),
        POOL_TEST(closing_sets_equals_iterating_to_a_fixed_point),
        POOL_TEST(a_seed_gives_the_published_sequence),
        POOL_TEST(messages_are_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
