/* The targets `random-grammars` and `random-scanners` of `fuzz readers`. They stand here with the
 * oracles that they use. An input's first bytes choose a language, and the rest are a text for it.
 * Each returns NULL, or what is wrong. */
#ifndef TESTS_SUPPORT_RANDOM_LANGUAGES_H
#define TESTS_SUPPORT_RANDOM_LANGUAGES_H

#include "harness/fuzz/target/read.h"
#include "scanner/automaton.h"

reader_check fuzz_random_grammar;
reader_check fuzz_random_scanner;

/* Holds the automaton's first match in the text against the naive scanner's. */
const char *flaw_of_first_match(const pm_scanner_work *work, const char *text, uint32_t length);

#endif
