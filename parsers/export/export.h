/* A grammar as input for other generators. Each file recognises, and has no semantic actions.
 *
 * All but Coco/R's number the tokens alike, so any of the scanners goes with any of the parsers: 0
 * is the end of the input, 1 is Yacc's `error`, and our token kind k is k + PM_EXPORT_CODE_OFFSET.
 */
#ifndef PM_EXPORT_EXPORT_H
#define PM_EXPORT_EXPORT_H

#include "emit/generator.h"

enum {
    PM_EXPORT_CODE_OFFSET = 2
};

typedef struct pm_export {
    pm_text text;
    pm_string_list differences; /* how the tool's language may differ from the grammar's */
} pm_export;

typedef struct pm_exporter {
    const char *name;
    const char *extension;
    const char *command; /* that reads the file, when its path is appended */
    void (*write)(pm_generator *generator, pm_export *result);
} pm_exporter;

extern const pm_exporter pm_exporters[];
extern const uint32_t pm_exporter_count;

/* For the ANTLR peer, each named as its file must be. The lexer needs an ANTLR grammar. */
extern const pm_exporter pm_antlr_parser_exporter;
extern const pm_exporter pm_antlr_lexer_exporter;

/* NULL for an unknown name. */
const pm_exporter *pm_exporter_find(const char *name);

/* The generator must be prepared. */
pm_export pm_export_grammar(pm_generator *generator, const pm_exporter *exporter);

/* The terminals in the order in which Coco/R's file declares them, from its code 1 on. */
pm_index_list pm_export_coco_tokens(pm_generator *generator);

/* Why Coco/R's parser would not accept the language, although its scanner might; or NULL. */
const char *pm_export_coco_parser_obstacle(pm_generator *generator);

#endif
