/* Reads Coco/R's notation, with the additions of docs/notation.md. */
#ifndef PM_READ_COCO_COCO_H
#define PM_READ_COCO_COCO_H

#include "grammar/grammar.h"

/* A numbered grammar that is not checked yet, or NULL after errors. */
pm_grammar *pm_read_coco(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics);

#endif
