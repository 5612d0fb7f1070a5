/* Parse trees as indented text, JSON and DOT. */
#ifndef HARNESS_PARSE_TREE_TEXT_H
#define HARNESS_PARSE_TREE_TEXT_H

#include "text/source.h"

typedef struct tree_view {
    const pm_source *source;
    const pm_vocabulary *vocabulary;
    const pm_tokens *tokens;
    const pm_tree *tree;
    /* Without punctuation and empty productions, each chain of single children cut to its end. */
    bool is_abstract;
    /* Or NULL. Called when the text has grown long; it may print and empty it. */
    void (*drain)(void *context);
    void *drain_context;
} tree_view;

void tree_add_text(const tree_view *view, pm_text *out);
/* {"symbol", "children"} for a production; {"symbol", "text", "line", "column"} for a token, or
 * {"symbol", "inserted": true} for one that recovery made up. null for no tree. */
void tree_add_json(const tree_view *view, pm_text *out);
void tree_add_dot(const tree_view *view, pm_text *out);

#endif
