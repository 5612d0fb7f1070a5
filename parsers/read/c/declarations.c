#include "read/c/declarations.h"

#include "read/c/constants.h"

enum {
    DEEPEST_TABLE = 8
};

#define STATEMENT_WORDS                                                                            \
    "return goto if else for while do switch case default break continue throw delete new try "    \
    "sizeof"
#define DECORATIONS "__attribute__ __declspec alignas noexcept throw"

static bool is_plain_name(const pm_code_token *token) {
    return token->kind == PM_HOST_NAME && !pm_code_is_among(token->text, STATEMENT_WORDS);
}

static void skip_type_name(pm_code_cursor *cursor) {
    while (pm_code_take_qualified_name(cursor) != NULL && pm_code_skip_template_arguments(cursor) &&
           pm_code_is(*cursor, 0, "::")) {
    }
}

bool pm_code_starts_declaration(pm_code_cursor cursor) {
    const pm_code_token *first = pm_code_peek(cursor, 0);
    if (pm_code_is_among(first->text,
                         PM_CODE_TYPE_WORDS " " PM_CODE_TAG_WORDS " " PM_CODE_QUALIFIERS)) {
        return true;
    }
    if (!is_plain_name(first)) {
        return false;
    }
    skip_type_name(&cursor);
    while (pm_code_is_among(pm_code_peek(cursor, 0)->text, "* & const")) {
        cursor.at++;
    }
    return is_plain_name(pm_code_peek(cursor, 0)) &&
           (pm_code_is(cursor, 1, "") ||
            pm_code_is_among(pm_code_peek(cursor, 1)->text, "= ; , ( [ {"));
}

static void read_enumerators(pm_code_program *program, pm_code_cursor body) {
    pm_code_value value = pm_code_number(0);
    while (!pm_code_is_over(body)) {
        pm_code_cursor item = pm_code_skip_until(&body, ",");
        pm_code_take(&body);
        const char *name = pm_code_take(&item)->text;
        if (pm_code_accept(&item, "=")) {
            value = pm_code_constant(program, item);
        } else if (pm_code_named(program, name)->is_fixed) {
            value = pm_code_named(program, name)->meaning;
        }
        if (value.kind == PM_CODE_NUMBER && value.number < INT64_MAX) {
            pm_code_define(program, name, value);
            value = pm_code_number(value.number + 1);
        }
    }
}

/* A field's name is the last one in front of its comma, semicolon, width or size. */
static pm_index_list read_fields(pm_code_program *program, pm_code_cursor body) {
    pm_index_list fields = {0};
    while (!pm_code_is_over(body)) {
        pm_code_cursor item = pm_code_skip_until(&body, ", ;");
        pm_code_take(&body);
        const char *name = "";
        for (item = pm_code_skip_until(&item, ": ="); !pm_code_is_over(item);
             pm_code_skip_group(&item)) {
            name = item.at->kind == PM_HOST_NAME ? item.at->text : name;
        }
        PM_PUSH(program->pool, &fields, pm_code_name_of(program, name));
    }
    return fields;
}

static pm_code_name_id read_tagged_type(pm_code_program *program, pm_code_cursor *cursor) {
    const bool is_enum = strcmp(pm_code_take(cursor)->text, "enum") == 0;
    pm_code_accept(cursor, "class");
    const char *tag = pm_code_take_qualified_name(cursor);
    const pm_code_name_id type = pm_code_name_of(
        program, tag != NULL ? tag : pm_format(program->pool, "%u", program->names.count));
    bool is_scanner = false;
    if (pm_code_is(*cursor, 0, ":")) {
        for (pm_code_cursor bases = pm_code_skip_until(cursor, "{ ;"); !pm_code_is_over(bases);) {
            is_scanner |= pm_ends_with(pm_code_take(&bases)->text, "FlexLexer");
        }
    }
    if (is_scanner && pm_code_is(*cursor, 0, "{")) {
        program->scanner_class = pm_code_skip_group(&(pm_code_cursor){cursor->at, cursor->end});
    }
    if (pm_code_is(*cursor, 0, "{") && is_enum) {
        read_enumerators(program, pm_code_skip_group(cursor));
    } else if (pm_code_is(*cursor, 0, "{")) {
        const pm_index_list fields = read_fields(program, pm_code_skip_group(cursor));
        program->names.items[type].fields = fields;
    }
    return type;
}

/* In `A B c;` the first name must be a macro of some header, and the second the type. */
static bool is_at_type_name(pm_code_cursor cursor, bool has_type) {
    if (pm_code_peek(cursor, 0)->kind != PM_HOST_NAME) {
        return false;
    }
    skip_type_name(&cursor);
    const pm_code_token *next = pm_code_peek(cursor, 0);
    return (next->kind == PM_HOST_NAME && !pm_code_is_among(next->text, DECORATIONS)) ||
           (!has_type && pm_code_is_among(next->text, "* & &&"));
}

pm_code_specifiers pm_code_read_specifiers(pm_code_program *program, pm_code_cursor *cursor) {
    pm_code_specifiers self = {0};
    const pm_code_token *first = cursor->at;
    for (bool has_type = false;;) {
        const char *word = pm_code_peek(*cursor, 0)->text;
        if (pm_code_is_among(word, PM_CODE_QUALIFIERS " " PM_CODE_TYPE_WORDS)) {
            has_type |= pm_code_is_among(pm_code_take(cursor)->text, PM_CODE_TYPE_WORDS);
            self.is_static |= strcmp(word, "static") == 0;
            self.is_extern |= strcmp(word, "extern") == 0;
            self.is_typedef |= strcmp(word, "typedef") == 0;
            self.is_const |= pm_starts_with(word, "const");
        } else if (pm_code_is_among(word, PM_CODE_TAG_WORDS)) {
            self.type = read_tagged_type(program, cursor);
            has_type = true;
        } else if (is_at_type_name(*cursor, has_type)) {
            self.type = pm_code_name_of(program, word);
            skip_type_name(cursor);
            has_type = true;
        } else {
            self.cast = pm_code_cast_of(program, (pm_code_cursor){first, cursor->at});
            return self;
        }
    }
}

pm_code_declarator pm_code_read_declarator(pm_code_cursor *cursor) {
    pm_code_cursor item = pm_code_skip_until(cursor, ",");
    pm_code_take(cursor);
    pm_code_declarator self = {0};
    while (pm_code_is_among(pm_code_peek(item, 0)->text, "* & && " PM_CODE_QUALIFIERS)) {
        self.is_pointer |= *item.at->text == '*';
        self.is_reference |= *pm_code_take(&item)->text == '&';
    }
    self.name = pm_code_take_qualified_name(&item);
    self.is_array = pm_code_is(item, 0, "[");
    self.has_parentheses = pm_code_is(item, 0, "(");
    if (self.has_parentheses) {
        self.initialiser = pm_code_skip_group(&item);
    } else {
        pm_code_skip_until(&item, "= {");
        pm_code_accept(&item, "=");
        self.initialiser = item;
    }
    return self;
}

static uint32_t add_node(pm_code_program *program, pm_code_node node) {
    PM_PUSH(program->pool, &program->nodes, node);
    return program->nodes.count - 1;
}

/* Structs may be listed without braces of their own. */
static pm_index_list group_fields(pm_code_program *program, pm_index_list scalars,
                                  pm_code_name_id type) {
    const uint32_t width = program->names.items[type].fields.count;
    pm_index_list structs = {0};
    for (uint32_t i = 0; i < scalars.count; i += width) {
        const pm_index_list fields = {scalars.items + i, PM_MIN(width, scalars.count - i), 0};
        PM_PUSH(
            program->pool, &structs,
            add_node(program, (pm_code_node){.children = fields, .type = type, .is_struct = true}));
    }
    return structs;
}

/* Designators make it unknown, as if the program wrote to it. */
static uint32_t read_node(pm_code_program *program, pm_code_cursor item, pm_code_name_id type,
                          uint32_t depth) {
    if (!pm_code_is(item, 0, "{") || depth > DEEPEST_TABLE) {
        return add_node(program, (pm_code_node){.value = pm_code_constant(program, item)});
    }
    const bool has_fields = program->names.items[type].fields.count > 0;
    pm_code_node node = {.type = type, .is_struct = has_fields && depth == 1};
    pm_code_cursor body = pm_code_skip_group(&item);
    const bool lacks_braces = has_fields && depth == 0 && !pm_code_is(body, 0, "{");
    while (!pm_code_is_over(body)) {
        node.is_written |= pm_code_is_among(body.at->text, ". [");
        PM_PUSH(program->pool, &node.children,
                read_node(program, pm_code_skip_until(&body, ","), type, depth + 1));
        pm_code_take(&body);
    }
    if (lacks_braces) {
        node.children = group_fields(program, node.children, type);
    }
    return add_node(program, node);
}

pm_code_value pm_code_declare(pm_code_program *program, const pm_code_specifiers *specifiers,
                              const pm_code_declarator *declarator, pm_code_storage storage) {
    const pm_code_cursor initialiser = declarator->initialiser;
    if (declarator->is_array && pm_code_is(initialiser, 0, "{")) {
        const pm_code_name_id type = declarator->is_pointer ? PM_CODE_NO_NAME : specifiers->type;
        return (pm_code_value){.kind = PM_CODE_ELEMENT,
                               .id = read_node(program, initialiser, type, 0)};
    }
    const pm_code_value initial =
        pm_code_is_over(initialiser) ? pm_code_number(0) : pm_code_constant(program, initialiser);
    if (specifiers->is_const && !declarator->is_pointer && !pm_code_is_over(initialiser) &&
        initial.kind != PM_CODE_UNKNOWN && initial.kind < PM_CODE_TEXT) {
        return initial;
    }
    const bool is_scalar = !declarator->is_pointer && !declarator->is_array;
    return pm_code_place_of(pm_code_add_variable(
        program, (pm_code_variable){.name = declarator->name,
                                    .storage = declarator->is_array ? PM_CODE_NOWHERE : storage,
                                    .cast = is_scalar ? specifiers->cast : PM_CODE_AS_IT_IS,
                                    .initial = initial}));
}

static void read_declaration(pm_code_program *program, pm_code_cursor cursor) {
    const pm_code_specifiers specifiers = pm_code_read_specifiers(program, &cursor);
    const pm_code_storage storage = specifiers.is_static ? PM_CODE_PRIVATE : PM_CODE_PUBLIC;
    while (!pm_code_is_over(cursor)) {
        const pm_code_declarator declarator = pm_code_read_declarator(&cursor);
        if (declarator.name != NULL && specifiers.is_typedef) {
            pm_code_name *type = pm_code_named(program, declarator.name);
            type->is_type = true;
            if (!declarator.is_pointer) {
                type->cast = specifiers.cast;
                type->fields = program->names.items[specifiers.type].fields;
            }
        } else if (declarator.name != NULL && !declarator.has_parentheses &&
                   !specifiers.is_extern) {
            pm_code_define(program, declarator.name,
                           pm_code_declare(program, &specifiers, &declarator, storage));
        }
    }
}

typedef struct heading {
    const char *name; /* or NULL */
    pm_code_cursor parameters;
} heading;

/* The last name with parentheses in front of any constructor's colon, unless a type follows. */
static heading heading_of(pm_code_cursor item) {
    heading found = {0};
    while (!pm_code_is_over(item) && !pm_code_is(item, 0, ":")) {
        if (pm_code_is_among(item.at->text, PM_CODE_TAG_WORDS) && item.end - item.at <= 2) {
            return (heading){0};
        }
        if (item.at->kind == PM_HOST_NAME && pm_code_is(item, 1, "(") &&
            !pm_code_is_among(item.at->text, DECORATIONS)) {
            found.name = pm_code_take(&item)->text;
            found.parameters = pm_code_skip_group(&item);
        } else {
            pm_code_skip_group(&item);
        }
    }
    return found;
}

static void read_items(pm_code_program *program, pm_code_cursor cursor, bool is_class) {
    heading latest = {0};
    while (!pm_code_is_over(cursor)) {
        if (pm_code_is(cursor, 0, "extern") && pm_code_peek(cursor, 1)->kind == PM_HOST_STRING) {
            cursor.at += 2 + pm_code_is(cursor, 2, "{");
            continue;
        }
        if (is_class && pm_code_is(cursor, 1, ":")) {
            cursor.at += 2; /* public: */
            continue;
        }
        const pm_code_cursor front = pm_code_skip_until(&cursor, "; = { }");
        const heading own = heading_of(front);
        /* In K&R C, the parameters' declarations stand between the heading and the body. */
        if (own.name != NULL) {
            latest = own;
        }
        const bool has_body = pm_code_is(cursor, 0, "{") &&
                              (own.name != NULL || (pm_code_is_over(front) && latest.name != NULL));
        if (has_body) {
            pm_code_name *function = pm_code_named(program, latest.name);
            function->definition_count++;
            function->parameter_tokens = latest.parameters;
            function->body = pm_code_skip_group(&cursor);
            latest.name = NULL;
        } else if (pm_code_is(front, 0, "namespace") || pm_code_is(cursor, 0, "}")) {
            pm_code_take(&cursor);
        } else {
            pm_code_skip_until(&cursor, ";");
            if (!is_class) {
                read_declaration(program, (pm_code_cursor){front.at, cursor.at});
            }
            pm_code_take(&cursor);
        }
    }
}

void pm_code_read_file(pm_code_program *program, pm_code_cursor cursor) {
    read_items(program, cursor, false);
    read_items(program, program->scanner_class, true);
    program->scanner_class = (pm_code_cursor){0};
}
