#include "harness/host/entry.h"

bool is_scanner_parameter(const parameter *self) {
    return strcmp(self->type, "yyscan_t") == 0 ||
           (strcmp(self->type, "void*") == 0 &&
            (strcasestr(self->name, "scan") != NULL || strcasestr(self->name, "lex") != NULL));
}

/* Types with one key share their object, so yyextra is also the yylex parameter of its type. */
static void add_default(const char *type, pm_text *out) {
    pm_text_add(out, "PM_HOST_DEFAULT(\"");
    const char *key = pm_starts_with(type, "struct ") ? type + strlen("struct ") : type;
    for (const char *at = key; *at != '\0'; at++) {
        if (strchr(" \"\\\n", *at) == NULL) {
            pm_text_add_char(out, *at);
        }
    }
    pm_text_format(out, "\", %s)", type);
}

void entry_add_constructor(const char *extra_type, pm_text *out) {
    pm_text_add(out, "\nvoid *pm_host_new_scanner(void) {\n"
                     "    yyscan_t pm_scanner = NULL;\n"
                     "    yylex_init_extra(");
    add_default(extra_type, out);
    pm_text_add(out, ", &pm_scanner);\n    return pm_scanner;\n}\n");
}

/* A member's parameters are written as seen from its class and namespace. */
static void add_scope(const char *scope, pm_text *out) {
    for (const char *at = strstr(scope, "::"); at != NULL; at = strstr(at + 2, "::")) {
        pm_text_format(out, "using namespace %.*s;\n", (int)(at - scope), scope);
    }
}

static void add_arguments(const entry_plan *plan, pm_text *out) {
    for (uint32_t i = 0; i < plan->function.parameters.count; i++) {
        const parameter *each = &plan->function.parameters.items[i];
        const bool is_plain = strpbrk(each->type, "([") == NULL;
        pm_text_format(out, "#undef %s\n    %s%s%s %s = ", each->name,
                       is_plain ? "" : "__typeof__(", each->type, is_plain ? "" : ")", each->name);
        if (plan->is_reentrant && is_scanner_parameter(each)) {
            pm_text_add(out, "pm_host_new_scanner()");
        } else if (is_plain) {
            add_default(each->type, out);
        } else {
            pm_text_add(out, "0");
        }
        pm_text_add(out, ";\n");
    }
}

static void add_call(const entry_plan *plan, pm_text *out) {
    const declaration *function = &plan->function;
    pm_text call = pm_text_new(out->pool);
    if (plan->has_variants && function->parameters.count > 0 &&
        pm_ends_with(function->parameters.items[0].type, "_type*")) {
        const char *value = function->parameters.items[0].name;
        pm_text_format(&call, "memset((void *)%s, 0, sizeof *%s), ", value, value);
    }
    pm_text_format(&call, "%s%s(", function->scope != NULL ? "scanner->" : "", function->name);
    for (uint32_t i = 0; i < function->parameters.count; i++) {
        pm_text_format(&call, "%s%s", i > 0 ? ", " : "", function->parameters.items[i].name);
    }
    pm_text_format(out, plan->is_parser ? "    %s);\n" : "    PM_HOST_DRAIN((%s)))\n", call.data);
}

void entry_add(const entry_plan *plan, pm_text *out) {
    const char *scope = plan->function.scope;
    pm_text_add(out, "\n#line 1 \"the call of the scanner\"\n");
    if (scope != NULL) {
        add_scope(scope, out);
        pm_text_format(out,
                       "#undef %s\nstruct pm_host_caller : %s {\nstatic void run(const "
                       "pm_lexer_input *pm_input) {\n    auto *scanner = pm_host::shared<%s>();\n",
                       plan->function.name, scope, scope);
    } else {
        pm_text_add(out, "void pm_lex(const pm_lexer_input *pm_input) {\n");
    }
    if (plan->statements.count > 0) {
        pm_text_add(out, "#undef main\n#define main pm_host_main\n"
                         "    const char *path = pm_input->path;\n"
                         "    char *text = pm_input->text;\n"
                         "    size_t length = pm_input->length;\n");
    }
    pm_text_add(out, "    {\n");
    add_arguments(plan, out);
    pm_text_add(out, "#line 1 \"--scanner-setup\"\n");
    for (uint32_t i = 0; i < plan->statements.count; i++) {
        pm_text_format(out, "%s%s\n", plan->statements.items[i],
                       pm_starts_with(plan->statements.items[i], "#") ? "" : ";");
    }
    pm_text_add(out, "#line 1 \"the call of the scanner\"\n    pm_host_expect_no_parser();\n");
    if (plan->function.name != NULL) {
        add_call(plan, out);
    }
    pm_text_add(out, "    pm_host_expect_no_return();\n    }\n}\n");
    if (scope != NULL) {
        pm_text_add(out, "};\nvoid pm_lex(const pm_lexer_input *pm_input) {\n"
                         "    pm_host_caller::run(pm_input);\n}\n");
    }
}
