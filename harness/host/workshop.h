/* The folder in which a host scanner is built, and running tools there. */
#ifndef HARNESS_HOST_WORKSHOP_H
#define HARNESS_HOST_WORKSHOP_H

#include "harness/build/job.h"
#include "harness/host/setup.h"

/* Our names for what flex and Bison write. */
#define SCANNER_SOURCE "pm_scanner.c"
#define SCANNER_HEADER "pm_scanner.h"
#define PARSER_SOURCE "pm_parser.c"
#define PARSER_HEADER "pm_parser.h"
#define PARSER_REPORT "pm_parser.xml"

typedef struct workshop {
    pm_pool *pool;
    const host_setup *setup;
    const char *compiler;
    build_job user;        /* what --cflags and --link say */
    const char *folder;    /* temporary */
    const char *problem;   /* why the latest step failed */
    pm_string_list notes;  /* for the user */
    pm_string_list inputs; /* the files outside the folder that the result depends on */
    bool has_cpp;          /* some object was compiled as C++ */
    /* Names under which the project includes the generated headers; or NULL. */
    const char *parser_header;
    const char *scanner_header;
    const char *prefix; /* that stands for `yy` in the scanner's names; or NULL */
} workshop;

/* harness/host/glue */
extern const pm_embedded_files host_glue_files;

bool workshop_open(workshop *self);
const char *workshop_path(const workshop *self, const char *name);
bool workshop_write(workshop *self, const char *name, const char *text);
/* NULL if it is not there. */
const char *workshop_read(const workshop *self, const char *name);

/* Runs a program in the folder. On failure, `problem` is what it said. */
bool workshop_run(workshop *self, pm_string_list words);

/* Sets `problem`, and returns false. */
PM_PRINTF(2) bool workshop_fail(workshop *self, const char *format, ...);
PM_PRINTF(2) void workshop_note(workshop *self, const char *format, ...);

#endif
