/* Token models for the back ends that read one. */
#ifndef HARNESS_RECOVERY_TRAINING_H
#define HARNESS_RECOVERY_TRAINING_H

#include "harness/session/session.h"
#include "support/interner.h"

/* Learns from the valid files under `paths`; with no paths, from the language's corpus or, lacking
 * one, generated programs. The model lives as long as the pool, and is NULL if no back end reads
 * one. False after printing why. */
bool training_for_session(pm_pool *pool, const session *run, pm_string_list paths,
                          const pm_token_model **model);

/* A file that the model for the cases of one source must not have seen. */
typedef struct held_out {
    uint64_t source;
    uint64_t fingerprint;
    const char *name; /* or NULL; a file of this name is held out too, whatever it holds */
} held_out;

typedef PM_VECTOR(held_out) held_out_list;

/* A source belongs to the fold `source % fold_count`, and a fold's model learns from every file
 * that none of its sources holds out. Sources that hold out no file share a model of all files. */
typedef struct fold_models {
    uint32_t fold_count;
    const pm_token_model **models; /* per fold, then that of all files; NULL if nobody reads one */
    pm_interner folded_sources;
    uint32_t file_count;
    uint32_t invalid_count;  /* files that were passed over */
    uint32_t held_out_count; /* files that some fold did without */
} fold_models;

/* As training_for_session. */
bool training_by_folds(pm_pool *pool, const session *run, pm_string_list paths,
                       const held_out_list *withheld, uint32_t fold_count, fold_models *self);

const pm_token_model *fold_model_for(const fold_models *self, uint64_t source);

#endif
