/* A `.g4` file as it is written. */
#ifndef PM_READ_ANTLR_DOCUMENT_H
#define PM_READ_ANTLR_DOCUMENT_H

#include "grammar/lexicon.h"
#include "read/antlr/lexer.h"

typedef enum pm_antlr_node_kind {
    PM_ANTLR_BLOCK,       /* one or more alternatives */
    PM_ANTLR_ALTERNATIVE, /* a sequence, without its actions and predicates */
    PM_ANTLR_OPTIONAL,    /* these three have one child */
    PM_ANTLR_STAR,
    PM_ANTLR_PLUS,
    PM_ANTLR_REFERENCE, /* to a rule or a token */
    PM_ANTLR_EOF,
    PM_ANTLR_LITERAL,
    PM_ANTLR_SET, /* [a-z] or 'a'..'z' */
    PM_ANTLR_ANY,
    PM_ANTLR_NOT /* one child */
} pm_antlr_node_kind;

/* `-> name(argument)`. Without an argument, its text is NULL. */
typedef struct pm_antlr_command {
    pm_antlr_token name;
    pm_antlr_token argument;
} pm_antlr_command;

typedef struct pm_antlr_node pm_antlr_node;
struct pm_antlr_node {
    pm_antlr_node_kind kind;
    pm_place place;
    PM_VECTOR(const pm_antlr_node *) children;
    const char *text;          /* a reference or a literal, as written */
    pm_index_list code_points; /* of a literal */
    pm_char_set set;
    pm_char_set properties; /* the part of a set that caseInsensitive leaves alone */
    bool is_lazy;
    bool associates_right;
    PM_VECTOR(pm_antlr_command) commands;
};

typedef enum pm_antlr_letter_case {
    PM_ANTLR_CASE_UNSTATED,
    PM_ANTLR_CASE_MATTERS,
    PM_ANTLR_CASE_IGNORED
} pm_antlr_letter_case;

typedef PM_VECTOR(pm_place) pm_antlr_places;

typedef struct pm_antlr_rule {
    const char *name;
    pm_place place;
    const pm_antlr_node *body; /* a block */
    bool is_lexical;
    bool is_fragment;
    const char *mode;
    pm_antlr_letter_case letter_case;
    pm_antlr_places predicates;
    pm_antlr_places actions;
} pm_antlr_rule;

typedef enum pm_antlr_document_kind {
    PM_ANTLR_COMBINED_GRAMMAR,
    PM_ANTLR_PARSER_GRAMMAR,
    PM_ANTLR_LEXER_GRAMMAR
} pm_antlr_document_kind;

typedef PM_VECTOR(pm_antlr_token) pm_antlr_names;

/* The text of an option that is not given is NULL. */
typedef struct pm_antlr_document {
    pm_antlr_document_kind kind;
    pm_antlr_token name;
    pm_antlr_token vocabulary;
    pm_antlr_token superclass;
    pm_antlr_letter_case letter_case;
    pm_antlr_names imports;
    pm_antlr_names tokens;
    pm_antlr_names channels;
    PM_VECTOR(const pm_antlr_rule *) rules;
} pm_antlr_document;

#define PM_ANTLR_DEFAULT_MODE "DEFAULT_MODE"

#endif
