/* Compiling a grammar's scanners, and holding them against each other. */
#ifndef TESTS_SUPPORT_SCANNERS_H
#define TESTS_SUPPORT_SCANNERS_H

#include "tests/support/testing.h"

#include "parsemark/scanner.h"

typedef struct scanner_set {
    pm_pool *pool;
    const pm_grammar *grammar;
    PM_VECTOR(const pm_scanner *) scanners; /* in the order of pm_scanner_strategies */
} scanner_set;

/* Any warning of the compiler fails the test. */
scanner_set load_scanners(pm_generator *generator);

/* Scans a copy of the text whose NUL is the last byte before an unreadable page. All scanners must
 * agree, with each set of instructions that the processor has. The result lives in the pool. */
const pm_scan *scan_with_all(pm_pool *pool, const scanner_set *self, const char *text,
                             size_t length);

/* As scan_with_all, and the naive scanner must agree too. */
void assert_scans_as_defined(const scanner_set *self, const char *text, size_t length);

/* `expected` lists `name:length` for each token but the last, then `!offset` for each error. */
void assert_scan(pm_pool *pool, const scanner_set *set, const char *text, const char *expected);

#endif
