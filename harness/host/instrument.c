#include "harness/host/instrument.h"

#include "harness/host/workshop.h"
#include "text/host_lexer.h"

typedef struct patch {
    const char *from;
    const char *to;
} patch;

/* Replaces every occurrence. NULL, also for a NULL text, if there is none. */
static const char *patched(pm_pool *pool, const char *text, patch change) {
    if (text == NULL || strstr(text, change.from) == NULL) {
        return NULL;
    }
    pm_text out = pm_text_new(pool);
    for (const char *at; (at = strstr(text, change.from)) != NULL;) {
        pm_text_add_bytes(&out, text, (size_t)(at - text));
        pm_text_add(&out, change.to);
        text = at + strlen(change.from);
    }
    pm_text_add(&out, text);
    return out.data;
}

bool scanner_is_reentrant(const char *scanner) {
    return strstr(scanner, "\nstruct yyguts_t\n") != NULL;
}

/* A macro cannot stand in for the function where it is also declared, or is a member. */
static bool is_only_called(pm_pool *pool, const char *function, const char *name) {
    const char *end = strstr(function, "} /* end of yylex */");
    const pm_host_token_list list = pm_host_tokens_of(pool, function);
    for (uint32_t i = 1; i < list.count && list.items[i].start < end; i++) {
        const pm_host_token *before = &list.items[i - 1];
        if ((pm_host_token_is(&list.items[i], name) || pm_host_token_is(before + 1, "yyerror")) &&
            (pm_host_token_is(before, ".") || pm_host_token_is(before, "->") ||
             pm_host_token_is(before, ":") || pm_host_token_is(before, "void") ||
             pm_host_token_is(before, "int"))) {
            return false;
        }
    }
    return true;
}

const char *instrument_scanner(pm_pool *pool, const char *scanner, scanner_hooks hooks) {
    static const char head[] = "\nYY_DECL\n{\n";
    const char *function = strstr(scanner, head);
    if (function == NULL) {
        return NULL;
    }
    pm_text opening = pm_text_new(pool);
    pm_text closing = pm_text_new(pool);
    pm_text_format(&opening, "\n%s%s#include \"pm_glue/flex_hooks.h\"%sPM_HOST_CALLED\n",
                   hooks.replaces_input ? "#define PM_HOST_REPLACES_INPUT\n" : "",
                   scanner_is_reentrant(scanner) ? "#define PM_HOST_IS_REENTRANT\n" : "", head);
    pm_text_add(&closing, "}\n");
    if (hooks.watches_codes) {
        pm_text_add(&opening, "#define return return PM_HOST_SPY =\n");
        pm_text_add(&closing, "#undef return\n");
    }
    const char *error = hooks.error_function;
    if (error != NULL && is_only_called(pool, function, error)) {
        pm_text_format(&opening,
                       "#ifndef %s\n#define PM_HOST_WATCHES_ERRORS\n"
                       "#define %s(...) (pm_host_complain_in_source(#__VA_ARGS__), "
                       "%s(__VA_ARGS__))\n#endif\n",
                       error, error, error);
        pm_text_format(&closing, "#ifdef PM_HOST_WATCHES_ERRORS\n#undef %s\n#endif\n", error);
    }
    const patch changes[] = {
        {head, opening.data},
        {"} /* end of yylex */", closing.data},
        {"\nYY_RULE_SETUP\n", "\nPM_HOST_MATCHED YY_RULE_SETUP\n"},
        {"yy_act = YY_STATE_EOF(YY_START);", "PM_HOST_AT_END yy_act = YY_STATE_EOF(YY_START);"},
        {"YY_INPUT( (&YY_CURRENT_BUFFER_LVALUE", "PM_HOST_INPUT( (&YY_CURRENT_BUFFER_LVALUE"},
        /* After the user's first code, which the header may need, as in the parser. */
        {"\n#define INITIAL 0\n", hooks.lacks_header ? "\n#include \"" PARSER_HEADER
                                                       "\"\n#define INITIAL 0\n"
                                                     : "\n#define INITIAL 0\n"}};
    for (size_t i = 0; i < PM_COUNT_OF(changes); i++) {
        scanner = patched(pool, scanner, changes[i]);
    }
    return scanner != NULL ? pm_format(pool, "#include \"pm_glue/hooks.h\"\n%s", scanner) : NULL;
}

/* Puts PM_HOST_LEX around the call in the skeleton's statement that starts so. */
static const char *with_call_marked(pm_pool *pool, const char *parser, const char *start) {
    const char *found = strstr(parser, pm_format(pool, "%syylex (", start));
    if (found == NULL) {
        return NULL;
    }
    const char *call = found + strlen(start);
    const int length = (int)strcspn(call, ")") + 1;
    return pm_format(pool, "%.*sPM_HOST_LEX(%.*s)%s", (int)(call - parser), parser, length, call,
                     call + length);
}

const char *instrument_parser(pm_pool *pool, const char *parser, bool steers) {
    static const char *const statements[] = {"  yychar = ", "  symbol_type yylookahead (",
                                             " = yytranslate_ (", "  *yycharp = "};
    static const char *const exits[] = {"\nyyreturnlab:\n", "\nyyreturn:\n", "\n  yyreturn:\n"};
    /* A GLR parser calls yylex in a function of its own, which is gone when the parser stops. */
    if (steers && strstr(parser, "yyGLRStack") != NULL) {
        return NULL;
    }
    const char *marked = NULL;
    for (size_t i = 0; i < PM_COUNT_OF(statements) && marked == NULL; i++) {
        marked = with_call_marked(pool, parser, statements[i]);
    }
    const char *whole = steers ? NULL : marked;
    for (size_t i = 0; i < PM_COUNT_OF(exits) && whole == NULL; i++) {
        const char *hooked =
            pm_format(pool, "%spm_host_parser_stops(__builtin_frame_address(0));\n", exits[i]);
        whole = patched(pool, marked, (patch){exits[i], hooked});
    }
    return whole != NULL
               ? pm_format(pool, "#define PM_HOST_STEERS %d\n#include \"pm_glue/hooks.h\"\n%s",
                           steers, whole)
               : NULL;
}

const char *parser_lexer_name(pm_pool *pool, const char *parser) {
    static const char definition[] = "\n#define yylex   ";
    const char *name = strstr(parser, definition);
    if (name == NULL) {
        return "yylex";
    }
    name += strlen(definition) + strspn(name + strlen(definition), " ");
    return pm_copy_string(pool, name, strcspn(name, "\n"));
}

uint32_t parser_message_position(const char *parser) {
    uint32_t commas = 0;
    for (const char *at = strstr(parser, "YY_(\"memory exhausted\"));");
         at != NULL && at > parser && *at != '\n'; at--) {
        commas += *at == ',';
    }
    return commas;
}
