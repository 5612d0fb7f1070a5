/* Writes the vector scanner's plan as C, with a multiply-shift perfect hash of its entries. */
#include "scanner/emit.h"
#include "emit/c_writer.h"
#include "scanner/vector/plan.h"
#include "support/random.h"

#include <inttypes.h>

enum {
    TRIES_PER_SIZE = 20000,
    KEYS_PER_LINE = 4
};

#define NO_ENTRY UINT32_MAX

typedef struct perfect_hash {
    uint64_t multiplier;
    uint32_t bits;
    uint32_t *slots;
} perfect_hash;

/* Entries with equal keys share a slot: only long lexemes have those, and all of them fall back.
 */
static bool fill_slots(const pm_vector_plan *plan, const perfect_hash *hash, uint32_t *used_in,
                       uint32_t attempt) {
    const pm_lexeme_entry *entries = plan->entries.items;
    for (uint32_t i = 0; i < plan->entries.count; i++) {
        const uint64_t slot = entries[i].key * hash->multiplier >> (64 - hash->bits);
        if (used_in[slot] == attempt && entries[hash->slots[slot]].key != entries[i].key) {
            return false;
        }
        used_in[slot] = attempt;
        hash->slots[slot] = i;
    }
    return true;
}

/* Tries multipliers at random, in ever larger tables. n keys in m slots miss each other about once
 * in exp(n² / 2m) tries, so sizes at which that is hopeless are passed over. */
static perfect_hash find_perfect_hash(pm_pool *pool, const pm_vector_plan *plan) {
    const uint64_t count = plan->entries.count;
    pm_random random = pm_random_new(0, 0);
    for (perfect_hash hash = {.bits = 1};; hash.bits++) {
        const uint32_t size = 1U << hash.bits;
        if (size < count || size < count * count / 16) {
            continue;
        }
        hash.slots = PM_NEW_ARRAY(pool, uint32_t, size);
        uint32_t *used_in = PM_NEW_ARRAY(pool, uint32_t, size);
        for (uint32_t attempt = 1; attempt <= TRIES_PER_SIZE; attempt++) {
            hash.multiplier = pm_random_next(&random) | 1;
            if (fill_slots(plan, &hash, used_in, attempt)) {
                for (uint32_t slot = 0; slot < size; slot++) {
                    if (used_in[slot] != attempt) {
                        hash.slots[slot] = NO_ENTRY;
                    }
                }
                return hash;
            }
        }
    }
}

static size_t add_words(const char *name, const uint64_t *words, uint32_t count, pm_text *out) {
    pm_text_format(out, "static const uint64_t %s[] = {", name);
    for (uint32_t i = 0; i < count; i++) {
        pm_text_format(out, "%s0x%" PRIX64 ",", i % KEYS_PER_LINE == 0 ? "\n    " : " ", words[i]);
    }
    pm_text_add(out, "\n};\n");
    return count * sizeof *words;
}

static size_t add_lexeme_tables(pm_pool *pool, const pm_vector_plan *plan, const perfect_hash *hash,
                                pm_text *out) {
    const uint32_t count = 1U << hash->bits;
    uint64_t *table = PM_NEW_ARRAY(pool, uint64_t, PM_SCAN_KEYS + 2 * count);
    for (uint32_t length = 1; length < PM_SCAN_BLOCK_BYTES; length++) {
        table[PM_SCAN_KEY_MASKS + length] =
            length > PM_SCAN_KEY_BYTES ? PM_SCAN_LONG_KEY_MASK : UINT64_MAX >> (64 - 8 * length);
    }
    for (uint32_t byte = 0; byte < PM_ASCII_COUNT; byte++) {
        table[PM_SCAN_USUAL_KINDS + byte] = plan->usual_kinds[byte];
    }
    for (uint32_t slot = 0; slot < count; slot++) {
        if (hash->slots[slot] != NO_ENTRY) {
            table[PM_SCAN_KEYS + slot] = plan->entries.items[hash->slots[slot]].key;
            table[PM_SCAN_KEYS + count + slot] = plan->entries.items[hash->slots[slot]].kind;
        }
    }
    uint64_t case_masks[PM_BYTE_COUNT];
    for (uint32_t byte = 0; byte < PM_BYTE_COUNT; byte++) {
        case_masks[byte] =
            pm_scan_other_case((unsigned char)byte) != byte ? PM_SCAN_CAPITALS_MASK : UINT64_MAX;
    }
    const size_t bytes = add_words("lexeme_table", table, PM_SCAN_KEYS + 2 * count, out);
    return bytes +
           (plan->ignores_case ? add_words("case_masks", case_masks, PM_BYTE_COUNT, out) : 0);
}

static void add_set(pm_pool *pool, const char *name, pm_byte_set set, pm_text *out) {
    pm_c_add_line(out, 1, ".%s = %s,", name, pm_scanner_set_literal(pool, set));
}

static void add_enders(pm_pool *pool, const char *name, const pm_vector_plan *plan,
                       const pm_run_class *run, pm_text *out) {
    if (!pm_byte_set_is_within(run->continuations,
                               pm_byte_set_union(plan->words.bytes, plan->numbers.bytes))) {
        pm_c_add_line(out, 1, ".%ss_go_on = true,", name);
        add_set(pool, pm_format(pool, "%s_enders", name), pm_vector_plan_enders(plan, run), out);
    }
}

static void add_runs(pm_pool *pool, const pm_vector_plan *plan, pm_text *out) {
    const pm_byte_set run_bytes = pm_byte_set_union(plan->words.bytes, plan->numbers.bytes);
    add_set(pool, "run_bytes", run_bytes, out);
    add_set(pool, "digits", plan->numbers.bytes, out);
    if (!pm_byte_set_is_within(plan->numbers.bytes, plan->words.bytes)) {
        pm_c_add_line(out, 1, ".words_lack_digits = true,");
    }
    add_enders(pool, "word", plan, &plan->words, out);
    add_enders(pool, "number", plan, &plan->numbers, out);
    pm_c_add_line(out, 1, ".fallback_digits = %u,", plan->fallback_digits);
}

static void add_quotes(pm_pool *pool, const pm_vector_plan *plan, pm_text *out) {
    pm_c_add_line(out, 1, ".quote_count = %u,", plan->quote_count);
    for (uint32_t i = 0; i < plan->quote_count; i++) {
        const pm_quote_class *quote = &plan->quotes[i];
        pm_c_add_line(out, 1, ".quotes[%u] = {", i);
        pm_c_add_line(out, 2, ".mark = %s,", pm_scanner_byte_literal(pool, quote->mark));
        pm_c_add_line(out, 2, ".body = %s,", pm_scanner_set_literal(pool, quote->body));
        pm_c_add_line(out, 2, ".may_be_empty = %d, .may_hold_one = %d, .may_hold_more = %d},",
                      quote->may_be_empty, quote->may_hold_one, quote->may_hold_more);
    }
}

static void add_sign(pm_pool *pool, const char *name, const pm_scan_opener *opener, pm_text *out) {
    if (opener->length > 0) {
        pm_c_add_line(out, 1, ".%s = {{%s, %s}, %u, %d, %s},", name,
                      pm_scanner_byte_literal(pool, opener->bytes[0]),
                      pm_scanner_byte_literal(pool, opener->bytes[1]), opener->length,
                      opener->has_exception, pm_scanner_byte_literal(pool, opener->exception));
    }
}

static void add_comments(pm_pool *pool, const pm_vector_plan *plan, pm_text *out) {
    pm_c_add_line(out, 1, ".comment_count = %u,", plan->comment_count);
    for (uint32_t i = 0; i < plan->comment_count; i++) {
        add_sign(pool, pm_format(pool, "comments[%u]", i), &plan->comments[i], out);
    }
}

static void add_banks(pm_pool *pool, const pm_vector_plan *plan, pm_text *out) {
    pm_scan_bank banks[PM_SCAN_MAX_BANKS];
    const uint32_t count = pm_vector_plan_banks(pool, plan, banks);
    pm_c_add_line(out, 1, ".bank_count = %u,", count);
    for (uint32_t i = 0; i < count; i++) {
        const uint8_t *tables[] = {banks[i].first_low, banks[i].first_high, banks[i].second_low,
                                   banks[i].second_high};
        pm_c_add_line(out, 1, ".banks[%u] = {", i);
        for (size_t table = 0; table < PM_COUNT_OF(tables); table++) {
            for (uint32_t nibble = 0; nibble < PM_SCAN_NIBBLES; nibble++) {
                pm_text_format(out, "%s%u", nibble == 0 ? "        {" : ", ",
                               tables[table][nibble]);
            }
            pm_text_add(out, table + 1 == PM_COUNT_OF(tables) ? "}},\n" : "},\n");
        }
    }
}

size_t pm_vector_plan_add(const pm_generator *generator, pm_text *out) {
    pm_pool *scratch = pm_pool_child(generator->pool);
    const pm_index_list roots = generator->scanner->dfa.roots;
    pm_vector_plan *plan = pm_vector_plan_new(scratch, generator->scanner);
    const perfect_hash hash = find_perfect_hash(scratch, plan);
    pm_text lanes = pm_text_new(scratch);
    size_t bytes = add_lexeme_tables(scratch, plan, &hash, out);
    bytes += pm_vector_plan_add_lanes(scratch, plan, out, &lanes);
    if (plan->starts.serves != NULL) {
        bytes += pm_c_add_array(out, "uint8_t", "served_starts", plan->starts.serves,
                                generator->scanner->start_count);
        pm_c_add_line(&lanes, 1, ".serves = served_starts,");
    }
    pm_text_add(out, "\nstatic const pm_scan_plan plan = {\n");
    add_set(scratch, "spaces", plan->spaces, out);
    add_runs(scratch, plan, out);
    add_sign(scratch, "hex_prefix", &plan->hex_prefix, out);
    add_set(scratch, "hex_digits", plan->hex_digits, out);
    add_quotes(scratch, plan, out);
    add_comments(scratch, plan, out);
    add_banks(scratch, plan, out);
    if (roots.items[PM_ROOT_TEXT_START] != roots.items[PM_ROOT_TOKEN]) {
        pm_c_add_line(out, 1, ".has_text_start_rules = true,");
    }
    if (plan->ignores_case) {
        pm_c_add_line(out, 1, ".case_masks = case_masks,");
    }
    pm_text_format(out,
                   "    .multiplier = 0x%016" PRIX64 ",\n"
                   "    .slot_bits = %u,\n"
                   "    .table = lexeme_table,\n"
                   "%s"
                   "};\n",
                   hash.multiplier, hash.bits, lanes.data);
    pm_pool_delete(scratch);
    return bytes + sizeof(pm_scan_plan);
}
