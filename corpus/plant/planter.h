/* Plants mistakes in valid files. Every choice comes from the caller's random stream. */
#ifndef CORPUS_PLANT_PLANTER_H
#define CORPUS_PLANT_PLANTER_H

#include "corpus/plant/mistake.h"
#include "grammar/grammar.h"
#include "support/random.h"

typedef enum plant_mix {
    PLANT_UNIFORM, /* every kind of mistake, and every kind of token, equally often */
    PLANT_HUMAN    /* at the rates measured on students' programs */
} plant_mix;

enum {
    PLANT_MOST_MISTAKES = 100,
    PLANT_SPACING = 10, /* untouched tokens between two mistakes, at least */
    PLANT_ALL_KINDS = (1 << PLANTED_KIND_COUNT) - 1
};

typedef struct plant_settings {
    plant_mix mix;
    uint32_t kinds;    /* a bit for each mistake_kind that may be planted */
    uint32_t mistakes; /* to a file; 0 for one to three, as the mix has it */
} plant_settings;

typedef struct planter {
    const judge *referee;
    plant_settings settings;
    pm_string_list samples; /* a text for each kind of token */
    pm_string_list brackets;
    pm_token_kind terminator; /* the fixed token that most often ends a line */
} planter;

/* The kinds of mistake that the mix has, as bits. */
uint32_t plant_mix_kinds(plant_mix mix);

/* Learns the language's terminator from the files that it will work on. */
planter planter_new(pm_pool *pool, const pm_grammar *grammar, const judge *referee,
                    plant_settings settings, const scanned_file *files, uint32_t file_count);

/* Each mistake, alone as well as with the others, is a syntax error. False if the file has no room
 * for them. Adds to `dropped` the mutants that were still valid. */
bool planter_plant(pm_pool *pool, const planter *self, const scanned_file *valid, pm_random *random,
                   file_pair *pair, uint32_t *dropped);

#endif
