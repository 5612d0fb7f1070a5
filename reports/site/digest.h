/* All that the report shows, read from the store: the latest results, and what is new in them. */
#ifndef REPORTS_SITE_DIGEST_H
#define REPORTS_SITE_DIGEST_H

#include "reports/regress/history.h"

/* A benchmark, study or campaign: a run, or a part of a `compare`. */
typedef struct shown_run {
    const stored_run *run;
    const char *kind; /* `bench`, `recovery`, `fuzz`, or `compare` for the whole of one */
    const json_t *record;
} shown_run;

/* The results of one night, or the latest of each kind and language. */
typedef struct edition {
    const stored_night *night; /* or NULL */
    const json_t *summary;     /* of a night that was finished */
    PM_VECTOR(shown_run) runs;
    pm_string_list languages;
} edition;

/* Most urgent first. */
typedef enum news_topic {
    NEWS_FAILED,
    NEWS_WRONG, /* a wrong result, or a crash outside fuzzing */
    NEWS_FINDING,
    NEWS_SLOWER,
    NEWS_WORSE,
    NEWS_LARGER,
    NEWS_MISSING,
    NEWS_DRIFT,    /* from here on, nothing has failed */
    NEWS_REJECTED, /* most of the user's files */
    NEWS_UNSURE,
    NEWS_BETTER,
    NEWS_NOTE,
    NEWS_TOPIC_COUNT
} news_topic;

typedef struct news_item {
    news_topic topic;
    const char *language;
    const char *sentence;
    const char *command; /* that reproduces it, or NULL */
    const char *key;     /* the same on every night that has it */
    bool is_old;         /* the night before had it too */
    bool is_fix;         /* of a fuzz finding, which is told only once */
} news_item;

typedef PM_VECTOR(news_item) news_list;

typedef struct digest {
    pm_pool *pool;
    edition now;
    edition before; /* the machine's night before, if there is one */
    stored_night_list nights;
    series_list all_series; /* up to `now` */
    history_change_list changes;
    news_list news;
    const char *headline;
    const char *explanation;
    int status; /* as an exit status */
} digest;

/* `night_name`, the beginning of a name, is NULL for the latest results. */
bool digest_load(pm_pool *pool, store *results, const char *night_name, digest *self);

/* NULL if there is none. */
const shown_run *edition_find(const edition *self, const char *kind, const char *language);

/* ---- news.c ---- */

news_list news_of(const digest *self);

static inline bool news_is_bad(const news_item *self) {
    return self->topic < NEWS_DRIFT;
}

/* `✗`, `?`, `✓` or `·` */
const char *news_sign(const news_item *self);
/* With its language, and whether it is old. */
const char *news_text(pm_pool *pool, const news_item *self);

/* ---- verdict.c ---- */

/* Sets the headline, the explanation and the status from the news. */
void digest_judge(digest *self);
/* `Night of 2026-01-31 02:00 UTC · commit 3f2a9c1d0 · builder` */
const char *digest_subtitle(const digest *self);

void digest_write(const digest *self, pm_text *out);
/* The caller owns it. */
json_t *digest_to_json(const digest *self);

#endif
