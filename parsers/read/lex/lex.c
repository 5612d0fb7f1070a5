/* A `.l` file becomes a graph of modes, and that a lexicon. For flex the graph is found by
 * interpreting the actions, which are never run. */
#include "read/lex/lex.h"

#include "read/lex/exploration.h"
#include "read/lex/grmtools.h"
#include "read/lex/lexicon_builder.h"
#include "read/lex/outside.h"
#include "support/limits.h"

static pm_lex_graph *graph_of_flex(pm_pool *pool, const pm_lex_file *file,
                                   const pm_yacc_document *document, pm_grammar *grammar) {
    pm_lex_scanner *scanner = pm_lex_scanner_new(pool, file, document, grammar);
    pm_lex_interpreter interpreter = {scanner, scanner->program, .field_keys = {.pool = pool}};
    pm_lex_graph *graph = pm_lex_explore(&interpreter);
    if (graph == NULL) {
        return NULL;
    }
    pm_lex_graph_minimise(graph);
    pm_lex_list_outside_influences(&interpreter);
    for (uint32_t i = 0; i < file->rules.count; i++) {
        const pm_lex_rule *rule = &file->rules.items[i];
        if (scanner->assumptions[i] != NULL) {
            PM_PUSH(grammar->pool, &grammar->approximations,
                    (pm_approximation){rule->place, rule->written,
                                       pm_format(grammar->pool, "%s", scanner->assumptions[i])});
        }
    }
    return graph;
}

static int by_place(const void *left, const void *right) {
    const pm_approximation *first = left;
    const pm_approximation *second = right;
    const int order =
        (first->place.offset > second->place.offset) - (first->place.offset < second->place.offset);
    return order != 0 ? order : strcmp(first->rule, second->rule);
}

/* Rules with the same assumption share a warning. */
static void warn_of_approximations(pm_pool *pool, pm_grammar *grammar,
                                   pm_diagnostics *diagnostics) {
    pm_approximation *all = grammar->approximations.items;
    const uint32_t count = grammar->approximations.count;
    pm_interner assumptions = {.pool = pool};
    pm_index_list *sharers = PM_NEW_ARRAY(pool, pm_index_list, count);
    if (count > 0) {
        qsort(all, count, sizeof *all, by_place);
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t index =
            pm_interner_add(&assumptions, all[i].assumption, strlen(all[i].assumption));

        PM_PUSH(pool, &sharers[index], i);
    }
    for (uint32_t i = 0; i < count && sharers[i].count > 0; i++) {
        const pm_index_list group = sharers[i];
        const pm_approximation *first = &all[group.items[0]];
        pm_diagnose(diagnostics, PM_WARNING, first->place, "%.60s is approximated: %s", first->rule,
                    first->assumption);
        for (uint32_t other = 1; other < group.count; other++) {
            pm_diagnose_detail(diagnostics, "likewise %.60s", all[group.items[other]].rule);
        }
        pm_diagnose_detail(diagnostics, "use --scanner host to run the real scanner");
    }
}

bool pm_read_lex(pm_grammar *grammar, const pm_yacc_document *document, const pm_source *source,
                 pm_diagnostics *diagnostics) {
    const pm_lex_file *file = pm_lex_file_read(grammar->pool, source, diagnostics);
    if (file->is_broken) {
        return false;
    }
    pm_pool *scratch = pm_pool_child(grammar->pool);
    const pm_lex_graph *graph = NULL;
    if (file->conditions.keys.count <= PM_MAX_LEX_SITUATIONS) {
        graph = file->is_grmtools ? pm_lex_graph_of_grmtools(scratch, file, document)
                                  : graph_of_flex(scratch, file, document, grammar);
    }
    if (graph != NULL) {
        pm_lex_build_lexicon(grammar, file, graph);
        warn_of_approximations(scratch, grammar, diagnostics);
    }
    const bool fits = graph != NULL && grammar->lexicon.modes.count <= PM_MAX_MODES;
    if (!fits) {
        pm_diagnose(diagnostics, PM_WARNING, (pm_place){source, 0},
                    "this scanner has too many states to work out; use --scanner host to run it");
    }
    pm_pool_delete(scratch);
    return fits;
}
