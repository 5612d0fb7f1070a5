/* A text's first lexical error, as a place within a token. */
#ifndef HARNESS_FUZZ_DEVIATION_TOKEN_FAULT_H
#define HARNESS_FUZZ_DEVIATION_TOKEN_FAULT_H

#include "harness/fuzz/deviation/examiner.h"

/* The bytes that were meant as one token. */
span token_fault_span(examiner *self, const reading *text);

/* Alike for errors at one place. It does not ask the parser. */
const char *token_fault_key(pm_pool *pool, examiner *self, const reading *text);

/* "a `number` that ends in `.`", of a reduced text that the parser accepts. */
const char *token_fault_name(pm_pool *pool, examiner *self, const reading *text);

#endif
