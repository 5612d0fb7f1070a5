#include "scanner/letter_case.h"

/* Every `stride`th code point from `first` to `last` is a capital, whose small letter stands
 * `distance` further on. */
typedef struct capital_run {
    uint32_t first;
    uint32_t last;
    uint32_t stride;
    uint32_t distance;
} capital_run;

static const capital_run capital_runs[] = {
    {'A', 'Z', 1, 32},     {0xC0, 0xD6, 1, 32},   {0xD8, 0xDE, 1, 32},   {0x100, 0x12E, 2, 1},
    {0x132, 0x136, 2, 1},  {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1},  {0x179, 0x17D, 2, 1},
    {0x386, 0x386, 1, 38}, {0x388, 0x38A, 1, 37}, {0x38C, 0x38C, 1, 64}, {0x38E, 0x38F, 1, 63},
    {0x391, 0x3A1, 1, 32}, {0x3A3, 0x3AB, 1, 32}, {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32},
};

pm_char_set pm_char_set_in_both_cases(pm_pool *pool, pm_char_set set) {
    pm_char_set both = set;
    for (size_t i = 0; i < PM_COUNT_OF(capital_runs) && set.count > 0; i++) {
        const capital_run run = capital_runs[i];
        if (run.first > set.ranges[set.count - 1].last) {
            break;
        }
        for (uint32_t capital = run.first; capital <= run.last; capital += run.stride) {
            const bool has_capital = pm_char_set_has(set, capital);
            if (has_capital != pm_char_set_has(set, capital + run.distance)) {
                const uint32_t other = has_capital ? capital + run.distance : capital;
                both = pm_char_set_union(pool, both, pm_char_set_range(pool, other, other));
            }
        }
    }
    return both;
}

pm_char_set pm_bytes_in_both_cases(pm_pool *pool, pm_char_set set) {
    const pm_char_set ascii =
        pm_char_set_difference(pool, set, pm_char_set_range(pool, 0x80, UINT32_MAX - 1));
    return pm_char_set_union(pool, set, pm_char_set_in_both_cases(pool, ascii));
}
