#include "harness/fuzz/evidence/lines.h"

#include "harness/fuzz/campaign/log.h"
#include "harness/system/output.h"
#include "reports/record/record.h"

static void raise_mark(pm_text *marks, size_t index, char mark) {
    if (index >= marks->length) {
        pm_text_add_repeated(marks, MARK_NO_CODE, index + 1 - marks->length);
    }
    marks->data[index] = (char)PM_MAX(marks->data[index], mark);
}

static json_t *entry_of(json_t *files, const char *name) {
    if (json_object_get(files, name) == NULL) {
        json_object_set_new_nocheck(files, name, json_pack("{ss s{}}", "marks", "", "functions"));
    }
    return json_object_get(files, name);
}

void lines_join(pm_pool *pool, json_t *files, const char *name, const char *marks) {
    json_t *entry = entry_of(files, name);
    pm_text joined = pm_text_new(pool);
    pm_text_add(&joined, record_text(entry, "marks"));
    for (size_t i = 0; marks[i] != '\0'; i++) {
        raise_mark(&joined, i, marks[i]);
    }
    json_object_set_new(entry, "marks", json_string(joined.data));
}

/* `COUNT,NAME`, where a static function's name has its file and a colon in front. */
static void read_function(json_t *entry, const char *line) {
    const char *name = strrchr(line, ':') != NULL ? strrchr(line, ':') : strchr(line, ',');
    json_t *functions = json_object_get(entry, "functions");
    if (name != NULL && !json_is_true(json_object_get(functions, name + 1))) {
        json_object_set_new(functions, name + 1, json_boolean(line[0] != '0'));
    }
}

json_t *lines_read_lcov(pm_pool *pool, const char *lcov) {
    json_t *files = json_in_pool(pool, json_object());
    const char *name = "";
    pm_text marks = pm_text_new(pool);
    for (const char *line = lcov; *line != '\0'; line += strspn(line, "\n")) {
        const size_t length = strcspn(line, "\n");
        if (pm_starts_with(line, "SF:")) {
            name = log_source_name(pm_copy_string(pool, line + 3, length - 3));
            pm_text_truncate(&marks, 0);
        } else if (pm_starts_with(line, "DA:")) {
            char *end = NULL;
            const size_t number = strtoul(line + 3, &end, 10);
            if (number > 0 && *end == ',') {
                raise_mark(&marks, number - 1, end[1] == '0' ? MARK_MISSED : MARK_REACHED);
            }
        } else if (pm_starts_with(line, "FNDA:")) {
            read_function(entry_of(files, name), pm_copy_string(pool, line + 5, length - 5));
        } else if (pm_starts_with(line, "end_of_record")) {
            lines_join(pool, files, name, marks.data);
        }
        line += length;
    }
    return files;
}

json_int_t marks_count(const char *marks, char mark) {
    json_int_t count = 0;
    for (; *marks != '\0'; marks++) {
        count += *marks == mark;
    }
    return count;
}

const char *marks_missed(pm_pool *pool, const char *marks, uint32_t first) {
    pm_text text = pm_text_new(pool);
    for (const char *at = strchr(marks, MARK_MISSED); at != NULL;
         at = strchr(at + 1, MARK_MISSED)) {
        const char *start = at;
        at = memrchr(start, MARK_MISSED, strcspn(start, (const char[]){MARK_REACHED, '\0'}));
        pm_text_format(&text, "%s%td", text.length > 0 ? ", " : "", start - marks + first);
        if (at > start) {
            pm_text_format(&text, "-%td", at - marks + first);
        }
    }
    return text.data;
}

json_t *lines_summary(pm_pool *pool, json_t *files) {
    json_t *rows = json_array();
    json_int_t total = 0;
    json_int_t reached = 0;
    const char *name = NULL;
    json_t *entry = NULL;
    json_object_foreach(files, name, entry) {
        const char *marks = record_text(entry, "marks");
        const json_int_t hit = marks_count(marks, MARK_REACHED);
        const json_int_t all = hit + marks_count(marks, MARK_MISSED);
        json_array_append_new(rows,
                              json_pack("{so sI sI ss}", "name", json_of_text(name), "total", all,
                                        "reached", hit, "missed", marks_missed(pool, marks, 1)));
        total += all;
        reached += hit;
    }
    return json_pack("{sI sI so}", "total", total, "reached", reached, "files", rows);
}
