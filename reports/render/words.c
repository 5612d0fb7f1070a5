#include "reports/render/words.h"

#include "reports/record/metric.h"
#include "reports/render/escape.h"

#include <math.h>

const char *words_number(pm_pool *pool, double value, int decimals) {
    if (!isfinite(value)) {
        return "–";
    }
    const char *digits = pm_format(pool, "%.*f", decimals, fabs(value));
    pm_text text = pm_text_new(pool);
    if (value < 0 && strpbrk(digits, "123456789") != NULL) {
        pm_text_add_char(&text, '-');
    }
    const size_t whole = strcspn(digits, ".");
    for (size_t i = 0; i < whole; i++) {
        if (i > 0 && (whole - i) % 3 == 0) {
            pm_text_add_char(&text, ',');
        }
        pm_text_add_char(&text, digits[i]);
    }
    pm_text_add(&text, digits + whole);
    return text.data;
}

const char *words_measure(pm_pool *pool, double value) {
    enum {
        MOST_DECIMALS = 6
    };
    int decimals = 0;
    double scaled = fabs(value);
    while (scaled > 0 && scaled < 99.95 && decimals < MOST_DECIMALS) {
        scaled *= 10;
        decimals++;
    }
    return words_number(pool, value, decimals);
}

const char *words_bytes(pm_pool *pool, double bytes) {
    static const char *const units[] = {"kB", "MB", "GB"};
    if (!(bytes >= 1000)) {
        return words_count(pool, bytes, "byte");
    }
    size_t unit = 0;
    bytes /= 1000;
    while (bytes >= 999.5 && unit + 1 < PM_COUNT_OF(units)) {
        bytes /= 1000;
        unit++;
    }
    return pm_format(pool, "%s %s", words_measure(pool, bytes), units[unit]);
}

const char *words_count(pm_pool *pool, double count, const char *noun) {
    return pm_format(pool, "%s %s%s", words_number(pool, count, 0), noun, count == 1 ? "" : "s");
}

const char *words_metric(pm_pool *pool, const char *key, double value) {
    const char *unit = metric_find(key).unit;
    if (!isfinite(value) || unit[0] == '\0') {
        return words_number(pool, value, 0);
    }
    if (strcmp(unit, "%") == 0) {
        return pm_format(pool, "%.1f%%", value * 100);
    }
    if (strcmp(unit, "bytes") == 0) {
        return words_bytes(pool, value);
    }
    return pm_format(pool, "%s %s",
                     words_measure(pool, strcmp(unit, "ms") == 0 ? value * 1000 : value), unit);
}

const char *words_list(pm_pool *pool, pm_string_list items) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < items.count; i++) {
        pm_text_add(&text, i == 0 ? "" : i + 1 == items.count ? " and " : ", ");
        pm_text_add(&text, items.items[i]);
    }
    return text.data;
}

void words_add_wrapped(pm_text *out, const char *first_prefix, const char *text) {
    enum {
        LINE_WIDTH = 100
    };
    pm_text safe = pm_text_new(out->pool);
    escape_terminal(&safe, text);
    const size_t indent = strlen(first_prefix);
    size_t used = indent;
    pm_text_add(out, first_prefix);
    for (const char *word = safe.data; *word != '\0'; word += strspn(word, " ")) {
        const size_t length = strcspn(word, " ");
        if (used > indent && used + 1 + length > LINE_WIDTH) {
            pm_text_add_char(out, '\n');
            pm_text_add_repeated(out, ' ', indent);
            used = indent;
        } else if (used > indent) {
            pm_text_add_char(out, ' ');
            used++;
        }
        pm_text_add_bytes(out, word, length);
        used += length;
        word += length;
    }
    pm_text_add_char(out, '\n');
}

void words_add_each(pm_text *out, const char *prefix, pm_string_list texts) {
    for (uint32_t i = 0; i < texts.count; i++) {
        words_add_wrapped(out, prefix, texts.items[i]);
    }
}
