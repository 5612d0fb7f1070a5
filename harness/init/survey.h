/* The files of a project that are its own. */
#ifndef HARNESS_INIT_SURVEY_H
#define HARNESS_INIT_SURVEY_H

#include "support/files.h"

/* Paths in a survey start from its folder. */
typedef struct survey {
    const char *folder;
    pm_string_list files;       /* in byte order */
    pm_string_list passed_over; /* folders of build products and of other people's code */
    pm_string_list unreadable;  /* folders */
    bool is_cut_short;
} survey;

survey survey_take(pm_pool *pool, const char *folder);

/* As seen from the working folder. */
const char *survey_path(pm_pool *pool, const survey *self, const char *path);

/* Whether the path is the folder or lies below it. `.` holds every path. */
bool folder_holds(const char *folder, const char *path);
/* The deepest folder that holds both. */
const char *folder_around(pm_pool *pool, const char *folder, const char *path);

/* Whether the word is one of those between the spaces of `words`, in either case. */
bool is_one_of(const char *word, const char *words);

#endif
