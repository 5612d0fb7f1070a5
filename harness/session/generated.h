/* Generated programs as the inputs of a run. */
#ifndef HARNESS_SESSION_GENERATED_H
#define HARNESS_SESSION_GENERATED_H

#include "corpus/generate/generate.h"
#include "harness/session/inputs.h"
#include "harness/session/session.h"

/* Appends `count` programs of about `bytes_each`, every one accepted by the session's referee. A
 * language without long programs gets its longest. False after printing why. */
bool inputs_generate(pm_pool *pool, const session *run, uint64_t seed, uint32_t count,
                     size_t bytes_each, source_list *sources);

/* The steps of the above, for programs that are not all kept. Each is NULL after printing why. */
author *generated_author(pm_pool *pool, const session *run, uint64_t seed);
const pm_text *generated_program(author *by, const language *lang, size_t bytes);

/* `generated-0007.mj` */
const char *generated_name(pm_pool *pool, const language *lang, uint32_t number);

/* For a command that was given no PATH: the language's valid files, or without any, a few generated
 * programs. A note says which. */
bool inputs_by_default(pm_pool *pool, const session *run, source_list *sources);

#endif
