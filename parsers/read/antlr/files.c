/* One list of rules from a grammar's files. As in ANTLR, imports are gone through depth first,
 * after the rules of the file that names them, and the first definition of a name is the one that
 * holds. */
#include "read/antlr/reader.h"
#include "read/antlr/syntax.h"
#include "support/limits.h"

typedef struct gathering {
    pm_antlr_reader *reader;
    const pm_antlr_document *root;
    pm_interner names; /* of the grammars gathered so far */
} gathering;

static const pm_antlr_document *parse(pm_antlr_reader *self, const pm_source *source) {
    if (source != self->grammar->source) {
        PM_PUSH(self->pool, &self->grammar->other_sources, source);
    }
    return pm_antlr_parse(self->pool, source, self->diagnostics);
}

static const pm_antlr_document *parse_named(pm_antlr_reader *self, pm_antlr_token name,
                                            const char *role, const char *remedy) {
    const pm_read_options *options = self->options;
    const char *file = pm_format(self->pool, "%s.g4", name.text);
    const pm_source *source =
        options->find != NULL ? options->find(options->context, name.place.source, file) : NULL;
    if (source == NULL) {
        pm_diagnose(self->diagnostics, PM_ERROR, name.place, "cannot find %s, %s", file, role);
        pm_diagnose_detail(self->diagnostics, "remedy: %s", remedy);
        return NULL;
    }
    return parse(self, source);
}

static void add_rule(const gathering *self, pm_antlr_rule rule) {
    pm_antlr_reader *reader = self->reader;
    const pm_antlr_rule_id id = pm_interner_add(&reader->rule_names, rule.name, strlen(rule.name));
    if (id == reader->rules.count) {
        /* The options of an imported grammar do not count. */
        if (rule.letter_case == PM_ANTLR_CASE_UNSTATED) {
            rule.letter_case = self->root->letter_case;
        }
        PM_PUSH(reader->pool, &reader->rules, rule);
        if (id == PM_MAX_PRODUCTIONS) {
            pm_diagnose(reader->diagnostics, PM_ERROR, rule.place,
                        "too many rules: the limit is %d", PM_MAX_PRODUCTIONS);
        }
    } else if (reader->rules.items[id].place.source == rule.place.source) {
        pm_diagnose(
            reader->diagnostics, PM_ERROR, rule.place, "%s is already defined on line %u",
            rule.name,
            pm_source_position(rule.place.source, reader->rules.items[id].place.offset).line);
    }
}

static void add_document(gathering *self, const pm_antlr_document *document) {
    pm_antlr_reader *reader = self->reader;
    for (uint32_t i = 0; i < document->rules.count; i++) {
        add_rule(self, *document->rules.items[i]);
    }
    PM_APPEND(reader->pool, &reader->declared_tokens, document->tokens);
    PM_APPEND(reader->pool, &reader->channels, document->channels);
    for (uint32_t i = 0; i < document->imports.count; i++) {
        const pm_antlr_token name = document->imports.items[i];
        const uint32_t known = self->names.keys.count;
        if (pm_interner_add(&self->names, name.text, strlen(name.text)) != known) {
            continue;
        }
        if (known > PM_MAX_GRAMMAR_NESTING) {
            pm_diagnose(reader->diagnostics, PM_ERROR, name.place,
                        "too many imports: the limit is %d", PM_MAX_GRAMMAR_NESTING);
            return;
        }
        const pm_antlr_document *imported =
            parse_named(reader, name, "which this grammar imports", "put it beside the grammar");
        if (imported == NULL) {
            continue;
        }
        if (self->root->kind != PM_ANTLR_COMBINED_GRAMMAR && imported->kind != self->root->kind) {
            const char *kind = self->root->kind == PM_ANTLR_LEXER_GRAMMAR ? "lexer" : "parser";
            pm_diagnose(reader->diagnostics, PM_ERROR, name.place,
                        "a %s grammar can only import %s grammars, and %s is none", kind, kind,
                        name.text);
        } else {
            add_document(self, imported);
        }
    }
}

static void add_root(pm_antlr_reader *self, const pm_antlr_document *root) {
    gathering job = {self, root, {.pool = self->pool}};
    pm_interner_add(&job.names, root->name.text, strlen(root->name.text));
    add_document(&job, root);
}

static const pm_antlr_document *lexer_of(pm_antlr_reader *self, const pm_antlr_document *parser) {
    if (parser->vocabulary.text == NULL) {
        pm_diagnose(self->diagnostics, PM_ERROR, parser->name.place,
                    "this parser grammar does not say which lexer grammar has its tokens");
        pm_diagnose_detail(self->diagnostics, "remedy: name that with --lexer or tokenVocab, or "
                                              "give the grammar that imports this one");
        return NULL;
    }
    return parse_named(self, parser->vocabulary, "the lexer grammar that tokenVocab names",
                       "put it beside the grammar, or name it with --lexer");
}

/* Sets `parser` and `lexer`, whichever of the two was given first. */
static bool pair_up(pm_antlr_reader *self, const pm_antlr_document *given) {
    const pm_antlr_document *other =
        self->options->lexer != NULL ? parse(self, self->options->lexer) : NULL;
    if (self->options->lexer != NULL && other == NULL) {
        return false;
    }
    const bool is_lexer = given->kind == PM_ANTLR_LEXER_GRAMMAR;
    self->parser = is_lexer ? other : given;
    self->lexer = is_lexer ? given : other;
    if (self->parser != NULL && self->parser->kind == PM_ANTLR_LEXER_GRAMMAR) {
        pm_diagnose(self->diagnostics, PM_ERROR, self->parser->name.place,
                    "both grammars are lexer grammars, but one must be the parser grammar");
        return false;
    }
    if (self->lexer == NULL) {
        bool has_own_tokens = given->vocabulary.text == NULL;
        for (uint32_t i = 0; i < given->rules.count; i++) {
            has_own_tokens |= given->rules.items[i]->is_lexical;
        }
        self->lexer = given->kind == PM_ANTLR_COMBINED_GRAMMAR && has_own_tokens
                          ? given
                          : lexer_of(self, given);
    }
    if (self->lexer != NULL && self->lexer->kind == PM_ANTLR_PARSER_GRAMMAR) {
        pm_diagnose(self->diagnostics, PM_ERROR, self->lexer->name.place,
                    "%s is to give the tokens, but is a parser grammar", self->lexer->name.text);
        return false;
    }
    return self->lexer != NULL;
}

/* tokens : .* EOF ; */
static void add_token_list(pm_antlr_reader *self) {
    static const pm_antlr_node_kind kinds[] = {PM_ANTLR_ANY, PM_ANTLR_STAR, PM_ANTLR_ALTERNATIVE,
                                               PM_ANTLR_BLOCK};
    const pm_place place = self->lexer->name.place;
    pm_antlr_node *nodes = PM_NEW_ARRAY(self->pool, pm_antlr_node, PM_COUNT_OF(kinds));
    for (size_t i = 0; i < PM_COUNT_OF(kinds); i++) {
        nodes[i] = (pm_antlr_node){.kind = kinds[i], .place = place};
        if (i > 0) {
            PM_PUSH(self->pool, &nodes[i].children, &nodes[i - 1]);
        }
    }
    add_rule(
        &(gathering){self, self->lexer, {0}},
        (pm_antlr_rule){.name = "tokens", .place = place, .body = &nodes[PM_COUNT_OF(kinds) - 1]});
    pm_diagnose(self->diagnostics, PM_WARNING, place,
                "no parser grammar was found for this lexer grammar, so any sequence of its tokens "
                "is accepted");
}

void pm_antlr_gather(pm_antlr_reader *self, const pm_source *source) {
    const pm_antlr_document *given = parse(self, source);
    if (given == NULL || !pair_up(self, given)) {
        return;
    }
    if (self->parser == NULL) {
        add_token_list(self);
    } else {
        add_root(self, self->parser);
    }
    if (self->lexer != self->parser) {
        add_root(self, self->lexer);
    }
}
