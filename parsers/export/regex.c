#include "export/regex.h"

typedef enum binding {
    BINDS_CHOICE,
    BINDS_SEQUENCE,
    BINDS_ATOM
} binding;

/* `special` lists the characters that take a backslash here. */
static void add_byte(pm_text *out, uint32_t byte, const char *special) {
    if (byte == '\n' || byte == '\r' || byte == '\t') {
        pm_text_add(out, byte == '\n' ? "\\n" : byte == '\r' ? "\\r" : "\\t");
    } else if (byte < ' ' || byte > '~') {
        pm_text_format(out, "\\x%02x", byte);
    } else {
        pm_text_format(out, "%s%c", strchr(special, (int)byte) != NULL ? "\\" : "", (int)byte);
    }
}

static bool is_single_byte(pm_regex_syntax syntax, const pm_pattern *pattern) {
    return pm_byte_pattern_byte(pattern) >= (syntax.lacks_nul ? 1 : 0);
}

static void add_class(pm_text *out, pm_regex_syntax syntax, pm_char_set set) {
    static const char special[] = "\\[]^-";
    if (syntax.lacks_nul) {
        set = pm_char_set_difference(out->pool, set, pm_char_set_range(out->pool, 0, 0));
    }
    const pm_char_set others =
        pm_char_set_difference(out->pool, pm_char_set_range(out->pool, 0, PM_LAST_BYTE), set);
    const bool is_negated = others.count > 0 && others.count < set.count;
    if (is_negated) {
        set = others;
    }
    pm_text_add(out, is_negated ? "[^" : "[");
    for (uint32_t i = 0; i < set.count; i++) {
        const pm_char_range *range = &set.ranges[i];
        add_byte(out, range->first, special);
        if (range->last > range->first) {
            pm_text_add(out, range->last > range->first + 1 ? "-" : "");
            add_byte(out, range->last, special);
        }
    }
    pm_text_add_char(out, ']');
}

/* Writes the single bytes from `parts` on as one string, and returns their number. */
static uint32_t add_string(pm_text *out, pm_regex_syntax syntax, const pm_pattern *const *parts,
                           uint32_t count) {
    uint32_t length = 0;
    pm_text_add_char(out, '"');
    for (; length < count && is_single_byte(syntax, parts[length]); length++) {
        add_byte(out, (uint32_t)pm_byte_pattern_byte(parts[length]), "\\\"");
    }
    pm_text_add_char(out, '"');
    return length;
}

static void add(pm_text *out, pm_regex_syntax syntax, const pm_pattern *pattern, binding least);

static void add_children(pm_text *out, pm_regex_syntax syntax, const pm_pattern *pattern) {
    const pm_pattern *const *children = pattern->children.items;
    const bool is_choice = pattern->kind == PM_PATTERN_CHOICE;
    for (uint32_t i = 0; i < pattern->children.count;) {
        if (i > 0) {
            pm_text_format(out, "%s%s%s", syntax.gap, is_choice ? "|" : "",
                           is_choice ? syntax.gap : "");
        }
        if (!is_choice && is_single_byte(syntax, children[i])) {
            i += add_string(out, syntax, children + i, pattern->children.count - i);
        } else {
            add(out, syntax, children[i++], BINDS_SEQUENCE);
        }
    }
}

static void add(pm_text *out, pm_regex_syntax syntax, const pm_pattern *pattern, binding least) {
    if (pattern == syntax.named) {
        pm_text_add(out, syntax.name);
    } else if (is_single_byte(syntax, pattern)) {
        add_string(out, syntax, &pattern, 1);
    } else if (pattern->kind == PM_PATTERN_SET) {
        add_class(out, syntax, pattern->set);
    } else {
        const binding own = pattern->kind == PM_PATTERN_CHOICE ? BINDS_CHOICE : BINDS_SEQUENCE;
        pm_text_add(out, own < least ? "(" : "");
        if (pattern->kind == PM_PATTERN_OPTION || pattern->kind == PM_PATTERN_ITERATION) {
            add(out, syntax, pattern->children.items[0], BINDS_ATOM);
            pm_text_add_char(out, pattern->kind == PM_PATTERN_OPTION ? '?' : '*');
        } else {
            add_children(out, syntax, pattern);
        }
        pm_text_add(out, own < least ? ")" : "");
    }
}

const char *pm_regex_of(pm_pool *pool, pm_regex_syntax syntax, const pm_pattern *pattern) {
    pm_text out = pm_text_new(pool);
    add(&out, syntax, pattern, BINDS_SEQUENCE);
    return out.data;
}
