#include "read/read.h"

#include "grammar/check.h"
#include "read/coco/coco.h"
#include "read/yacc_reader.h"

#include <strings.h>

bool pm_is_yacc_path(const char *path) {
    static const char *const extensions[] = {".y",   ".yy",   ".ypp",  ".yxx",
                                             ".y++", ".yacc", ".bison"};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension != NULL && i < PM_COUNT_OF(extensions); i++) {
        if (strcasecmp(extension, extensions[i]) == 0) {
            return true;
        }
    }
    return false;
}

pm_notation pm_notation_of(const pm_source *source) {
    const char *extension = strrchr(source->path, '.');
    const bool has_mark =
        pm_starts_with(source->text, "%%") || strstr(source->text, "\n%%") != NULL;
    const bool is_coco = extension != NULL && strcasecmp(extension, ".atg") == 0;
    return pm_is_yacc_path(source->path) || (has_mark && !is_coco) ? PM_NOTATION_YACC
                                                                   : PM_NOTATION_COCO;
}

pm_grammar *pm_grammar_read_unchecked(pm_pool *pool, const pm_source *source,
                                      const pm_source *lexer, pm_diagnostics *diagnostics) {
    return pm_notation_of(source) == PM_NOTATION_YACC
               ? pm_read_yacc(pool, source, lexer, diagnostics)
               : pm_read_coco(pool, source, diagnostics);
}

pm_grammar *pm_grammar_read(pm_pool *pool, const pm_source *source, const pm_source *lexer,
                            pm_diagnostics *diagnostics) {
    pm_grammar *grammar = pm_grammar_read_unchecked(pool, source, lexer, diagnostics);
    return grammar != NULL && pm_grammar_check(grammar, diagnostics) ? grammar : NULL;
}
