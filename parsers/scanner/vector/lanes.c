/* The tables by which the AVX-512 kernel classifies lexemes: a pm_scan_lanes. */
#include "emit/c_writer.h"
#include "scanner/vector/plan.h"
#include "support/random.h"

enum {
    MAX_LANE_ENTRIES = 128,
    REGISTER_BYTES = 64,
    LEAST_SLOT_BITS = 6,
    MOST_SLOT_BITS = 10,
    TRIES_PER_SIZE = 50000
};

typedef struct lane_tables {
    uint32_t count;
    bool has_long_keys;
    uint32_t multipliers[2];
    uint32_t slot_bits;
    uint32_t slots[1 << MOST_SLOT_BITS];
    uint32_t lows[MAX_LANE_ENTRIES];
    uint32_t highs[MAX_LANE_ENTRIES];
    uint32_t kinds[MAX_LANE_ENTRIES];
    uint32_t single_kinds[PM_ASCII_COUNT];
    uint32_t usual_kinds[PM_ASCII_COUNT];
} lane_tables;

/* False if there is no room. Only the keys of long lexemes come more than once. */
static bool add_entry(lane_tables *self, pm_lexeme_entry entry) {
    const uint32_t low = (uint32_t)entry.key;
    const uint32_t high = (uint32_t)(entry.key >> 32);
    for (uint32_t i = 0; i < self->count; i++) {
        if (self->lows[i] == low && self->highs[i] == high) {
            return true;
        }
    }
    if (self->count == MAX_LANE_ENTRIES) {
        return false;
    }
    self->has_long_keys |= high >> 24 != 0;
    self->lows[self->count] = low;
    self->highs[self->count] = high;
    self->kinds[self->count++] = entry.kind;
    return true;
}

/* False if there are too many, or a kind is more than a byte. */
static bool take_entries(lane_tables *self, const pm_vector_plan *plan) {
    bool fits = true;
    for (uint32_t byte = 0; byte < PM_ASCII_COUNT; byte++) {
        self->single_kinds[byte] = self->usual_kinds[byte] = plan->usual_kinds[byte];
        fits = fits && plan->usual_kinds[byte] <= UINT8_MAX;
    }
    for (uint32_t i = 0; i < plan->entries.count && fits; i++) {
        const pm_lexeme_entry entry = plan->entries.items[i];
        fits = entry.kind <= UINT8_MAX && (entry.key < PM_ASCII_COUNT || add_entry(self, entry));
        if (entry.key < PM_ASCII_COUNT) {
            const unsigned char byte = (unsigned char)entry.key;
            self->single_kinds[byte] = entry.kind;
            self->single_kinds[plan->ignores_case ? pm_scan_other_case(byte) : byte] = entry.kind;
        }
    }
    return fits;
}

static uint32_t slot_of(const lane_tables *self, uint32_t entry) {
    return (self->lows[entry] * self->multipliers[0] + self->highs[entry] * self->multipliers[1]) >>
           (32 - self->slot_bits);
}

/* A slot that stays empty names some entry, whose key cannot be that of a lexeme hashed there. */
static bool fill_slots(lane_tables *self, uint32_t *used_in, uint32_t attempt) {
    for (uint32_t entry = 0; entry < self->count; entry++) {
        const uint32_t slot = slot_of(self, entry);
        if (used_in[slot] == attempt) {
            return false;
        }
        used_in[slot] = attempt;
        self->slots[slot] = entry;
    }
    return true;
}

static bool find_hash(pm_pool *pool, lane_tables *self) {
    pm_random random = pm_random_new(0, 0);
    for (self->slot_bits = LEAST_SLOT_BITS; self->slot_bits <= MOST_SLOT_BITS; self->slot_bits++) {
        const uint32_t size = 1U << self->slot_bits;
        uint32_t *used_in = PM_NEW_ARRAY(pool, uint32_t, size);
        const bool is_hopeless = size < self->count * self->count / 20;
        for (uint32_t attempt = 1; attempt <= TRIES_PER_SIZE && !is_hopeless; attempt++) {
            const uint64_t bits = pm_random_next(&random);
            self->multipliers[0] = (uint32_t)bits | 1;
            self->multipliers[1] = (uint32_t)(bits >> 32) | 1;
            if (fill_slots(self, used_in, attempt)) {
                return true;
            }
        }
    }
    return false;
}

static void mark(uint32_t *classes, pm_byte_set set, uint32_t bit) {
    PM_FOR_EACH_BYTE(byte, pm_byte_set_intersection(set, pm_byte_set_range(0, PM_SCAN_DEL - 1))) {
        classes[byte] |= bit;
    }
}

static void find_classes(const pm_vector_plan *plan, uint32_t *classes) {
    const pm_byte_set run_bytes = pm_byte_set_union(plan->words.bytes, plan->numbers.bytes);
    mark(classes, plan->spaces, PM_SCAN_SPACE);
    mark(classes, run_bytes, PM_SCAN_RUN_BYTE);
    mark(classes, plan->numbers.bytes, PM_SCAN_DIGIT);
    mark(classes, pm_vector_plan_enders(plan, &plan->words), PM_SCAN_WORD_ENDER);
    mark(classes, pm_vector_plan_enders(plan, &plan->numbers), PM_SCAN_NUMBER_ENDER);
    classes['\n'] |= PM_SCAN_LINE_END;
    classes['\r'] |= PM_SCAN_LINE_END;
    for (uint32_t i = 0; i < plan->quote_count; i++) {
        mark(classes, plan->quotes[i].body, (uint32_t)PM_SCAN_BODY << i);
    }
}

/* Returns how many it has filled. */
static uint32_t find_buckets(pm_pool *pool, const pm_vector_plan *plan, uint32_t *buckets) {
    pm_scan_bank banks[PM_SCAN_MAX_BANKS];
    const uint32_t count = pm_vector_plan_banks(pool, plan, banks);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *firsts = buckets + i * 2 * PM_ASCII_COUNT;
        for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
            const uint32_t low = byte % PM_SCAN_NIBBLES;
            const uint32_t high = byte / PM_SCAN_NIBBLES;
            const uint32_t index = PM_MIN(byte, PM_SCAN_DEL);
            firsts[index] |= banks[i].first_low[low] & banks[i].first_high[high];
            firsts[PM_ASCII_COUNT + index] |= banks[i].second_low[low] & banks[i].second_high[high];
        }
    }
    return count * 2 * PM_ASCII_COUNT;
}

static size_t add_table(const char *type, const char *name, const uint32_t *values, uint32_t count,
                        pm_text *out, pm_text *fields) {
    pm_text_add(out, "_Alignas(64) ");
    pm_c_add_array(out, type, pm_format(fields->pool, "lane_%s", name), values, count);
    pm_c_add_line(fields, 1, ".lanes.%s = lane_%s,", name, name);
    return count * (strcmp(type, "uint8_t") == 0 ? 1 : sizeof(uint32_t));
}

size_t pm_vector_plan_add_lanes(pm_pool *pool, const pm_vector_plan *self, pm_text *out,
                                pm_text *fields) {
    lane_tables *lanes = PM_NEW(pool, lane_tables);
    if (!take_entries(lanes, self) || !find_hash(pool, lanes)) {
        return 0;
    }
    const uint32_t padded = lanes->count <= REGISTER_BYTES ? REGISTER_BYTES : MAX_LANE_ENTRIES;
    pm_c_add_line(fields, 1, ".lanes.count = %u,", PM_MAX(lanes->count, 1));
    pm_c_add_line(fields, 1, ".lanes.has_long_keys = %d,", lanes->has_long_keys);
    pm_c_add_line(fields, 1, ".lanes.multipliers = {0x%08X, 0x%08X},", lanes->multipliers[0],
                  lanes->multipliers[1]);
    pm_c_add_line(fields, 1, ".lanes.slot_bits = %u,", lanes->slot_bits);
    uint32_t classes[PM_ASCII_COUNT] = {0};
    uint32_t buckets[PM_SCAN_MAX_BANKS * 2 * PM_ASCII_COUNT] = {0};
    uint32_t hex_digits[PM_ASCII_COUNT] = {0};
    find_classes(self, classes);
    mark(hex_digits, self->hex_digits, 1);
    size_t bytes = add_table("uint8_t", "classes", classes, PM_ASCII_COUNT, out, fields);
    bytes += add_table("uint8_t", "hex_digits", hex_digits, PM_ASCII_COUNT, out, fields);
    bytes +=
        add_table("uint8_t", "buckets", buckets, find_buckets(pool, self, buckets), out, fields);
    bytes += add_table("uint8_t", "slots", lanes->slots, 1U << lanes->slot_bits, out, fields);
    bytes += add_table("uint32_t", "lows", lanes->lows, padded, out, fields);
    bytes += add_table("uint32_t", "highs", lanes->highs, padded, out, fields);
    bytes += add_table("uint8_t", "kinds", lanes->kinds, padded, out, fields);
    bytes += add_table("uint8_t", "single_kinds", lanes->single_kinds, PM_ASCII_COUNT, out, fields);
    return bytes +
           add_table("uint8_t", "usual_kinds", lanes->usual_kinds, PM_ASCII_COUNT, out, fields);
}
