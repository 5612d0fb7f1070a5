#include "reports/site/digest.h"

#include "reports/regress/history_report.h"
#include "support/interner.h"

const shown_run *edition_find(const edition *self, const char *kind, const char *language) {
    for (uint32_t i = 0; i < self->runs.count; i++) {
        const shown_run *each = &self->runs.items[i];
        if (strcmp(each->kind, kind) == 0 && strcmp(each->run->language, language) == 0) {
            return each;
        }
    }
    return NULL;
}

static bool is_wanted(const edition *self, const stored_run *run, const char *kind) {
    const bool may_have =
        strcmp(run->kind, kind) == 0 ||
        (strcmp(run->kind, "compare") == 0 && edition_find(self, "compare", run->language) == NULL);
    return may_have && edition_find(self, kind, run->language) == NULL;
}

/* The newest of each kind and language. */
static bool fill_edition(pm_pool *pool, store *results, stored_run_list runs, edition *self) {
    static const char *const kinds[] = {"bench", "recovery", "fuzz", "compare"};
    for (uint32_t i = runs.count; i-- > 0;) {
        const stored_run *run = &runs.items[i];
        const json_t *record = NULL;
        for (size_t k = 0; k < PM_COUNT_OF(kinds); k++) {
            if (!is_wanted(self, run, kinds[k])) {
                continue;
            }
            if (record == NULL) {
                record = store_load_record(results, pool, run->id);
            }
            const json_t *part =
                k + 1 < PM_COUNT_OF(kinds) ? record_part(run, record, kinds[k]) : record;
            if (part != NULL) {
                PM_PUSH(pool, &self->runs, (shown_run){run, kinds[k], part});
            }
        }
    }
    pm_interner names = {.pool = pool};
    for (uint32_t i = self->runs.count; i-- > 0;) {
        const char *language = self->runs.items[i].run->language;
        if (pm_interner_add(&names, language, strlen(language)) == self->languages.count) {
            PM_PUSH(pool, &self->languages, language);
        }
    }
    return store_problem(results) == NULL;
}

static bool fill_night(pm_pool *pool, store *results, const stored_night *night, edition *self) {
    self->night = night;
    if (night->is_finished) {
        self->summary =
            store_load_record(results, pool, night->runs.items[night->runs.count - 1].id);
    }
    return fill_edition(pool, results, night->runs, self);
}

static const stored_night *find_night(stored_night_list nights, const char *beginning) {
    for (uint32_t i = nights.count; i-- > 0;) {
        if (pm_starts_with(nights.items[i].name, beginning)) {
            return &nights.items[i];
        }
    }
    return NULL;
}

static const stored_night *night_before(stored_night_list nights, const stored_night *night) {
    for (uint32_t i = (uint32_t)(night - nights.items); i-- > 0;) {
        if (nights.items[i].is_finished && strcmp(nights.items[i].machine, night->machine) == 0) {
            return &nights.items[i];
        }
    }
    return NULL;
}

/* The threshold that the user chose for the comparisons holds for the history too. */
static double smallest_effect_of(const edition *self) {
    for (uint32_t i = 0; i < self->runs.count; i++) {
        const json_t *comparison = json_object_get(self->runs.items[i].record, "comparison");
        if (comparison != NULL && strcmp(self->runs.items[i].kind, "bench") == 0) {
            return record_number(comparison, "smallest_effect");
        }
    }
    return HISTORY_SMALLEST_EFFECT;
}

bool digest_load(pm_pool *pool, store *results, const char *night_name, digest *self) {
    *self = (digest){.pool = pool};
    stored_run_list runs = {0};
    if (!store_list_runs(results, pool, (run_filter){0}, &runs) || runs.count == 0) {
        return store_problem(results) == NULL;
    }
    self->nights = nights_of_runs(pool, runs);
    const char *wanted = night_name != NULL ? night_name : runs.items[runs.count - 1].night;
    const stored_night *night = wanted[0] != '\0' ? find_night(self->nights, wanted) : NULL;
    if (night != NULL) {
        const stored_night *previous = night_before(self->nights, night);
        if (!fill_night(pool, results, night, &self->now) ||
            (previous != NULL && !fill_night(pool, results, previous, &self->before))) {
            return false;
        }
        self->nights.count = (uint32_t)(night - self->nights.items) + 1;
        const char *last = night->runs.items[night->runs.count - 1].date;
        while (strcmp(runs.items[runs.count - 1].date, last) > 0) {
            runs.count--;
        }
    } else if (!fill_edition(pool, results, runs, &self->now)) {
        return false;
    }
    if (!store_load_series(results, pool, runs, &self->all_series)) {
        return false;
    }
    self->changes = history_changes(pool, self->all_series, smallest_effect_of(&self->now));
    self->news = news_of(self);
    digest_judge(self);
    return true;
}
