/* Looks properties up in the files of the Unicode Character Database (Unicode Standard Annex 44).
 * cmake/Unicode.cmake embeds them without comments and spaces, each under its property's short
 * name. A line is `0041..005A;Lu`, or in the files of aliases `gc;Lu;Uppercase_Letter`. */
#include "read/antlr/unicode.h"

#include "runtime/common/utf8.h"

#include <ctype.h>

bool pm_unicode_is_available(void) {
    return pm_unicode_files.count > 0;
}

static bool ends_field(char character) {
    return character == '\0' || character == ';' || character == '\n';
}

/* Compares two fields loosely. */
static bool is_same(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, " -_");
        right += strspn(right, " -_");
        if (ends_field(*left) || ends_field(*right)) {
            return ends_field(*left) && ends_field(*right);
        }
        if (tolower((unsigned char)*left) != tolower((unsigned char)*right)) {
            return false;
        }
    }
}

static const char *next_field(const char *field) {
    field += strcspn(field, ";\n");
    return *field == ';' ? field + 1 : NULL;
}

static const char *next_line(const char *line) {
    return strchr(line, '\n') + 1;
}

static bool has_field(const char *fields, const char *name) {
    while (fields != NULL && !is_same(fields, name)) {
        fields = next_field(fields);
    }
    return fields != NULL;
}

/* All names of a property, or with `property` of one of its values, as fields: the short one
 * first. A name without aliases stands for itself. */
static const char *aliases_of(const char *property, const char *name) {
    const pm_file *file =
        pm_embedded_find(&pm_unicode_files, property != NULL ? "values" : "properties");
    for (const char *line = file->data; *line != '\0'; line = next_line(line)) {
        const char *names = property != NULL ? next_field(line) : line;
        if ((property == NULL || is_same(line, property)) && has_field(names, name)) {
            return names;
        }
    }
    return name;
}

/* A category of one letter holds all that start with it, and LC the letters that have case. */
static bool is_in_category_group(const char *group, const char *category) {
    return is_same(group, "LC")
               ? has_field("Lu;Ll;Lt", category)
               : !ends_field(group[0]) && ends_field(group[1]) && group[0] == category[0];
}

static int compare_ranges(const void *left, const void *right) {
    const pm_char_range *a = left;
    const pm_char_range *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

/* Empty if there is no such property or value. */
static pm_char_set with_value(pm_pool *pool, const char *property, const char *value) {
    const bool is_category = is_same(property, "gc");
    const char *names = aliases_of(is_same(property, "binary") ? NULL : property, value);
    PM_VECTOR(pm_char_range) ranges = {0};
    for (uint32_t i = 0; i < pm_unicode_files.count; i++) {
        const pm_file *file = &pm_unicode_files.items[i];
        for (const char *line = is_same(file->path, property) ? file->data : ""; *line != '\0';
             line = next_line(line)) {
            const char *field = next_field(line);
            if (has_field(names, field) || (is_category && is_in_category_group(names, field))) {
                char *end = NULL;
                const uint32_t first = (uint32_t)strtoul(line, &end, 16);
                const uint32_t last = *end == '.' ? (uint32_t)strtoul(end + 2, NULL, 16) : first;
                PM_PUSH(pool, &ranges, (pm_char_range){first, last});
            }
        }
    }
    if (ranges.count > 0) {
        qsort(ranges.items, ranges.count, sizeof *ranges.items, compare_ranges);
    }
    /* The union joins the ranges that touch. */
    return pm_char_set_union(pool, (pm_char_set){ranges.items, ranges.count}, (pm_char_set){0});
}

/* EmojiPresentation is ANTLR's own property. */
static pm_char_set with_presentation(pm_pool *pool, const char *value) {
    const pm_char_set emoji = with_value(pool, "binary", "Emoji");
    const pm_char_set pictures = with_value(pool, "binary", "Emoji_Presentation");
    if (is_same(value, "Text")) {
        return pm_char_set_difference(pool, pm_char_set_range(pool, 0, PM_MAX_CODE_POINT), emoji);
    }
    return is_same(value, "EmojiDefault")  ? pictures
           : is_same(value, "TextDefault") ? pm_char_set_difference(pool, emoji, pictures)
                                           : (pm_char_set){0};
}

static pm_char_set by_name(pm_pool *pool, const char *name) {
    const char *equals = strchr(name, '=');
    if (equals != NULL) {
        const char *property = pm_copy_string(pool, name, (size_t)(equals - name));
        if (is_same(property, "EmojiPresentation")) {
            return with_presentation(pool, equals + 1);
        }
        property = aliases_of(NULL, property);
        return property[0] != '\0' && !has_field("properties;values", property)
                   ? with_value(pool, property, equals + 1)
                   : (pm_char_set){0};
    }
    static const char *const unnamed[] = {"gc", "binary", "sc"};
    pm_char_set set = {0};
    for (size_t i = 0; i < PM_COUNT_OF(unnamed) && set.count == 0; i++) {
        set = with_value(pool, unnamed[i], name);
    }
    const bool names_block =
        tolower((unsigned char)name[0]) == 'i' && tolower((unsigned char)name[1]) == 'n';
    return set.count == 0 && names_block ? with_value(pool, "blk", name + 2) : set;
}

bool pm_unicode_property(pm_pool *pool, const char *name, pm_char_set *set) {
    pm_pool *scratch = pm_pool_child(pool);
    const bool can_ask = pm_unicode_is_available() && strchr(name, ';') == NULL;
    const pm_char_set found = can_ask ? by_name(scratch, name) : (pm_char_set){0};
    *set = pm_char_set_union(pool, found, (pm_char_set){0});
    pm_pool_delete(scratch);
    return set->count > 0;
}
