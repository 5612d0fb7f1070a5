/* What a generalised parser has read: phrases, which share their parts. */
#ifndef PM_RUNTIME_GLR_FOREST_H
#define PM_RUNTIME_GLR_FOREST_H

#include "runtime/common/work_memory.h"
#include "runtime/glr/glr_tables.h"
#include "runtime/recovery/shared/triple_map.h"

typedef uint32_t pm_phrase_id; /* 0 is none */

/* In place of a rule. */
#define PM_PHRASE_TOKEN UINT32_MAX
#define PM_PHRASE_FLAT (UINT32_MAX - 1) /* the nodes of the flat tree from `head` up to `tail` */

/* One way to derive a phrase: `head` is the rule's symbol at the dot, and `tail` the rest. */
typedef struct pm_reading {
    pm_rule_id rule;
    pm_phrase_id head;
    pm_phrase_id tail;
} pm_reading;

/* The tokens from `start` up to `end`, as the symbols of a rule from `dot` on. With the dot at 0
 * they are the rule's left side, whichever rule derives them. */
typedef struct pm_phrase {
    pm_reading reading;
    uint32_t dot;
    pm_token_index start;
    pm_token_index end;
    /* A phrase with a reading that lost. Until the choice is made, a position in `rivals`. */
    uint32_t rival;
} pm_phrase;

typedef struct pm_rival {
    pm_reading reading;
    uint32_t next; /* a position in `rivals`, or 0 */
} pm_rival;

/* Counts the steps of a parse, and ends it when they or the memory run out. */
typedef struct pm_glr_effort {
    pm_work_memory memory;
    uint64_t steps;
    uint64_t most_steps;
} pm_glr_effort;

static inline bool pm_glr_can_go_on(const pm_glr_effort *self) {
    return !self->memory.has_failed && self->steps <= self->most_steps;
}

/* A single stack writes its nodes straight into a flat tree. A node there with the symbol
 * PM_NO_SYMBOL stands for the phrase that its link names. */
typedef struct pm_forest {
    const pm_glr_tables *tables;
    pm_glr_effort *effort;
    pm_tree *flat;
    pm_work_numbers grafts; /* the positions of such nodes */
    PM_WORK_LIST(pm_phrase) phrases;
    /* The phrases that end at the next token and have several readings. */
    pm_work_numbers contested;
    PM_WORK_LIST(pm_rival) rivals;
    pm_triple_map comparisons; /* their outcomes, by pairs of phrases */
} pm_forest;

void pm_forest_release(pm_forest *self);

/* 0 if memory has failed. */
static inline pm_phrase_id pm_forest_add(pm_forest *self, pm_phrase phrase) {
    if (self->phrases.count == 0) {
        PM_WORK_PUSH(&self->effort->memory, &self->phrases, (pm_phrase){0});
    }
    PM_WORK_PUSH(&self->effort->memory, &self->phrases, phrase);
    return self->effort->memory.has_failed ? 0 : self->phrases.count - 1;
}

void pm_forest_add_rival(pm_forest *self, pm_phrase_id phrase, pm_reading reading);
/* Appends a node for the phrase to the flat tree. */
void pm_forest_graft(pm_forest *self, pm_phrase_id phrase);

/* Frees the phrases that neither a graft nor one of the `roots` reaches, and renumbers all. */
void pm_forest_sweep(pm_forest *self, pm_phrase_id *roots, uint32_t root_count);

static inline bool pm_reading_has_parts(pm_reading reading) {
    return reading.rule < PM_PHRASE_FLAT;
}

#endif
