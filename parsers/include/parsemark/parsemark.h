/* libparsemark: grammar in, parsers out.
 *
 * The library has no global state, never exits and never prints. A pm_language belongs to one
 * thread at a time, and owns every string that a function returns for it. */
#ifndef PM_PARSEMARK_H
#define PM_PARSEMARK_H

#include "parsemark/scanner.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct pm_language pm_language;

typedef enum pm_status {
    PM_STATUS_OK,
    PM_STATUS_REFUSED,      /* the messages say why */
    PM_STATUS_OUT_OF_MEMORY /* from then on the language can only be deleted */
} pm_status;

/* A file's contents, in whatever encoding it was saved. The name serves in messages, and its
 * extension tells `.atg`, `.y` and `.g4` apart. */
typedef struct pm_grammar_file {
    const char *name;
    const char *bytes;
    size_t size;
} pm_grammar_file;

typedef struct pm_language_message {
    const char *severity; /* "error", "warning" or "note" */
    const char *file;
    uint32_t line;
    uint32_t column;
    const char *text;
} pm_language_message;

/* Receives one generated file, whose strings live for the call. */
typedef void pm_file_receiver(void *context, const char *name, const char *text, size_t size);

const char *pm_version(void);

/* NULL when memory ran out. A NULL allocator means the C library's. */
pm_language *pm_language_new(const pm_allocator *allocator);
void pm_language_delete(pm_language *self);

/* Reads and checks a grammar, in place of any earlier one, and keeps no pointer to the files.
 * `lexer` is the `.l` file of a Yacc grammar, an ANTLR lexer grammar, or NULL. With `actions`, the
 * grammar's C actions are generated. */
pm_status pm_language_read(pm_language *self, const pm_grammar_file *grammar,
                           const pm_grammar_file *lexer, bool actions);

/* Zeroed fields do not apply. */
typedef struct pm_language_options {
    const pm_grammar_file *lexer;
    bool actions;
    const char *start; /* the start symbol, in place of the grammar's own */
    /* Where an ANTLR grammar's `import X` and `tokenVocab = X` find the file named X.g4. */
    const pm_grammar_file *imports;
    size_t import_count;
} pm_language_options;

/* The same as pm_language_read, with more to choose. */
pm_status pm_language_read_with(pm_language *self, const pm_grammar_file *grammar,
                                const pm_language_options *options);

/* What the latest pm_language_read or pm_language_emit had to say, in source order. */
uint32_t pm_language_message_count(const pm_language *self);
pm_language_message pm_language_message_at(const pm_language *self, uint32_t index);

/* The names of all back ends, one by one; NULL past the last. */
const char *pm_language_backend_name(const pm_language *self, uint32_t index);

/* Generates the files of `parsemark emit`. A NULL scanner means the default one. */
pm_status pm_language_emit(pm_language *self, const char *backend, const char *scanner,
                           const char *prefix, pm_file_receiver *receive, void *context);

#ifdef __cplusplus
}
#endif

#endif
