#include "harness/project/config.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

#define ANYWHERE (KEY_GENERAL | KEY_LANGUAGE)
#define BENCH JOB_BIT(JOB_BENCH)
#define RECOVERY JOB_BIT(JOB_RECOVERY)

enum {
    MOST_MISTAKES = 50,
    MOST_LINES = 10000,
    LONGEST_SUGGESTED = 40
};

/* Those that are for all jobs and all commands are in harness/session/settings_table.c. */
static const config_key night_keys[] = {
    {"time", VALUE_DURATION, KEY_GENERAL, NULL, 0, 1, 1e7},
    {"store", VALUE_OUTPUT, KEY_GENERAL, "store", 0, 0, 0},
    {"report", VALUE_OUTPUT, KEY_GENERAL, NULL, 0, 0, 0},
    {"keep", VALUE_COUNT, KEY_GENERAL, NULL, 0, 1, 1e6},
    {"slurm", VALUE_TEXT, KEY_GENERAL | KEY_REPEATS, NULL, 0, 0, 0},
    {"run", VALUE_JOBS, ANYWHERE, NULL, 0, 0, 0},
    {"seed", VALUE_COUNT, ANYWHERE, "seed", BENCH | RECOVERY, 0, 1e15},
    {"size", VALUE_COUNT, ANYWHERE, "size", BENCH, 1, 1 << 30},
    {"rounds", VALUE_COUNT, ANYWHERE, "rounds", BENCH, 6, 1e5},
    {"peers", VALUE_SWITCH, ANYWHERE, "peers", BENCH, 0, 1},
    {"threshold", VALUE_PERCENT, ANYWHERE, "threshold", BENCH, 0.1, 90},
    {"max-growth", VALUE_PERCENT, ANYWHERE | KEY_COMPARES, "max-growth", BENCH, 0, 1e6},
    {"callgrind", VALUE_SWITCH, ANYWHERE | KEY_COMPARES, "callgrind", BENCH, 0, 1},
    {"allow-missing", VALUE_SWITCH, ANYWHERE | KEY_COMPARES, "allow-missing", BENCH | RECOVERY, 0,
     1},
    {"cases", VALUE_COUNT, ANYWHERE, "cases", RECOVERY, 1, 1e6},
    {"recovery-threshold", VALUE_PERCENT, ANYWHERE, "threshold", RECOVERY, 0, 100},
    {"grammar", VALUE_INPUT, KEY_LANGUAGE, NULL, 0, 0, 0},
    {"files", VALUE_FILES, KEY_LANGUAGE | KEY_REPEATS, NULL, 0, 0, 0},
    {"exclude", VALUE_TEXT, KEY_LANGUAGE | KEY_REPEATS, NULL, 0, 0, 0},
    {"broken", VALUE_INPUT, KEY_LANGUAGE, "broken", RECOVERY, 0, 0},
    {"fixed", VALUE_INPUT, KEY_LANGUAGE, "fixed", RECOVERY, 0, 0},
    {"train", VALUE_INPUT, KEY_LANGUAGE | KEY_REPEATS, "train", RECOVERY, 0, 0},
};

static config_key key_for(const setting_spec *spec) {
    const value_kind kind = spec->type == SETTING_FLAG                     ? VALUE_SWITCH
                            : spec->type == SETTING_INTEGER                ? VALUE_COUNT
                            : (spec->traits & SETTING_IS_INPUT) != 0       ? VALUE_INPUT
                            : (spec->traits & SETTING_IS_FLAGS) != 0       ? VALUE_FLAGS
                            : (spec->traits & SETTING_IS_COMMAND) != 0     ? VALUE_COMMAND
                            : (spec->traits & SETTING_NAMES_BACKENDS) != 0 ? VALUE_BACKENDS
                                                                           : VALUE_TEXT;
    const uint32_t places = (spec->traits & SETTING_ONE_LANGUAGE) != 0 ? KEY_LANGUAGE : ANYWHERE;
    return (config_key){spec->key,
                        kind,
                        places | (spec->type == SETTING_LIST ? KEY_REPEATS : 0U),
                        spec->name,
                        ALL_JOBS,
                        spec->least,
                        kind == VALUE_SWITCH ? 1 : spec->most};
}

/* The keys that may stand before the first heading, or the others. */
static void add_keys(pm_pool *pool, bool are_general, config_key_list *keys) {
    for (uint32_t i = 0; i < setting_spec_count; i++) {
        const setting_spec *spec = &setting_specs[i];
        if (spec->key != NULL && ((spec->traits & SETTING_ONE_LANGUAGE) == 0) == are_general) {
            PM_PUSH(pool, keys, key_for(spec));
        }
    }
    for (size_t i = 0; i < PM_COUNT_OF(night_keys); i++) {
        if (((night_keys[i].traits & KEY_GENERAL) != 0) == are_general) {
            PM_PUSH(pool, keys, night_keys[i]);
        }
    }
}

const char *config_keys_help(pm_pool *pool) {
    static const struct {
        uint32_t places;
        const char *title;
    } groups[] = {{KEY_LANGUAGE, "Keys under a heading"},
                  {ANYWHERE, "There, or before the first heading for all languages"},
                  {KEY_GENERAL, "Only before the first heading"}};
    config_key_list keys = {0};
    add_keys(pool, true, &keys);
    add_keys(pool, false, &keys);
    pm_text out = pm_text_new(pool);
    for (size_t g = 0; g < PM_COUNT_OF(groups); g++) {
        pm_text_format(&out, "%s%s", g > 0 ? " " : "", groups[g].title);
        const char *separator = ":";
        for (uint32_t k = 0; k < keys.count; k++) {
            if ((keys.items[k].traits & ANYWHERE) == groups[g].places) {
                pm_text_format(&out, "%s %s", separator, keys.items[k].name);
                separator = ",";
            }
        }
        pm_text_add_char(&out, '.');
    }
    return out.data;
}

bool config_is_name(const char *text) {
    for (const char *at = text; *at != '\0'; at++) {
        const unsigned char character = (unsigned char)*at;
        if (character < 0x80 && !isalnum(character) && strchr("_+-", character) == NULL) {
            return false;
        }
    }
    return text[0] != '\0' && text[0] != '-';
}

const char *job_kind_name(job_kind kind) {
    static const char *const names[JOB_KIND_COUNT] = {"bench", "recovery", "fuzz"};
    return names[kind];
}

/* Levenshtein's distance, one row of the table at a time. */
static uint32_t edit_distance(const char *left, const char *right) {
    uint32_t row[LONGEST_SUGGESTED + 1];
    const uint32_t length = (uint32_t)strnlen(right, LONGEST_SUGGESTED);
    for (uint32_t j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (uint32_t i = 0; left[i] != '\0' && i < LONGEST_SUGGESTED; i++) {
        uint32_t diagonal = row[0]++;
        for (uint32_t j = 1; j <= length; j++) {
            const uint32_t replaced = diagonal + (tolower((unsigned char)left[i]) != right[j - 1]);
            diagonal = row[j];
            row[j] = PM_MIN(replaced, PM_MIN(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

const char *config_suggestion(pm_pool *pool, const char *word, pm_string_list names) {
    const char *nearest = NULL;
    uint32_t least = strlen(word) < 4 ? 2 : 3;
    for (uint32_t i = 0; i < names.count; i++) {
        const uint32_t distance = edit_distance(word, names.items[i]);
        if (distance < least) {
            nearest = names.items[i];
            least = distance;
        }
    }
    return nearest != NULL ? pm_format(pool, "; did you mean \"%s\"?", nearest) : "";
}

typedef struct unit {
    const char *name;
    double factor;
} unit;

static double number_with_unit(const char *text, const unit *units) {
    const size_t length = strspn(text, "0123456789.");
    char *end = NULL;
    const double number = strtod(text, &end);
    const char *rest = text + length + strspn(text + length, " ");
    for (; units->name != NULL && length > 0 && end == text + length; units++) {
        if (strcasecmp(rest, units->name) == 0) {
            return number * units->factor;
        }
    }
    return NAN;
}

double config_duration(const char *text) {
    static const unit units[] = {{"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {0}};
    return number_with_unit(text, units);
}

static double jobs_named(const char *text) {
    uint32_t jobs = 0;
    for (const char *at = text + strspn(text, ", "); *at != '\0'; at += strspn(at, ", ")) {
        const size_t length = strcspn(at, ", ");
        job_kind kind = 0;
        while (kind < JOB_KIND_COUNT && (strlen(job_kind_name(kind)) != length ||
                                         strncmp(at, job_kind_name(kind), length) != 0)) {
            kind++;
        }
        if (kind == JOB_KIND_COUNT) {
            return NAN;
        }
        jobs |= JOB_BIT(kind);
        at += length;
    }
    return jobs != 0 ? (double)jobs : NAN;
}

/* Returns NULL, or what the value should have been. */
static const char *read_number(pm_pool *pool, config_setting *setting) {
    static const unit percents[] = {{"", 1}, {"%", 1}, {0}};
    static const unit counts[] = {{"", 1}, {"k", 1 << 10}, {"M", 1 << 20}, {"G", 1 << 30}, {0}};
    const config_key *key = setting->key;
    const char *text = setting->text;
    const char *wanted = NULL;
    switch (key->kind) {
    case VALUE_DURATION:
        setting->number = config_duration(text);
        wanted = "a duration of a second or more, such as 90s, 45m or 6h";
        break;
    case VALUE_PERCENT:
        setting->number = number_with_unit(text, percents);
        wanted = pm_format(pool, "a percentage from %.10g to %.10g, such as 2.5%%", key->least,
                           key->most);
        break;
    case VALUE_COUNT:
        setting->number = strchr(text, '.') == NULL ? number_with_unit(text, counts) : NAN;
        wanted = pm_format(pool, "a whole number from %.0f to %.0f, which may end in k or M",
                           key->least, key->most);
        break;
    case VALUE_SWITCH:
        setting->number = strcasecmp(text, "yes") == 0 || strcasecmp(text, "true") == 0   ? 1
                          : strcasecmp(text, "no") == 0 || strcasecmp(text, "false") == 0 ? 0
                                                                                          : NAN;
        wanted = "yes or no";
        break;
    case VALUE_JOBS:
        setting->number = jobs_named(text);
        return isnan(setting->number) ? "one or more of bench, recovery and fuzz" : NULL;
    default:
        return NULL;
    }
    return setting->number >= key->least && setting->number <= key->most ? NULL : wanted;
}

typedef struct reader {
    pm_pool *pool;
    const pm_source *source;
    pm_diagnostics *diagnostics;
    config read;
} reader;

/* Bytes of the source, from `first` up to `end`. */
typedef struct span {
    pm_offset first;
    pm_offset end;
} span;

static bool is_blank(char character) {
    return character == ' ' || character == '\t';
}

static span trimmed(const reader *self, pm_offset first, pm_offset end) {
    const char *text = self->source->text;
    while (first < end && is_blank(text[first])) {
        first++;
    }
    while (end > first && is_blank(text[end - 1])) {
        end--;
    }
    return (span){first, end};
}

static const char *text_of(const reader *self, span part) {
    const char *text = self->source->text + part.first;
    const uint32_t length = part.end - part.first;
    const bool is_quoted =
        length >= 2 && text[0] == '"' && memchr(text + 1, '"', length - 1) == text + length - 1;
    return is_quoted ? pm_copy_string(self->pool, text + 1, length - 2)
                     : pm_copy_string(self->pool, text, length);
}

static const config_key *find_key(reader *self, const char *name, pm_place place) {
    pm_string_list names = {0};
    for (uint32_t i = 0; i < self->read.keys.count; i++) {
        if (strcmp(self->read.keys.items[i].name, name) == 0) {
            return &self->read.keys.items[i];
        }
        PM_PUSH(self->pool, &names, self->read.keys.items[i].name);
    }
    const char *suggestion = config_suggestion(self->pool, name, names);
    pm_diagnose(self->diagnostics, PM_ERROR, place, "there is no setting \"%.60s\"%s", name,
                suggestion[0] != '\0' ? suggestion : "; `parsemark nightly --help` lists them");
    return NULL;
}

static void read_setting(reader *self, span name, span value) {
    const pm_place place = {self->source, name.first};
    const config_key *key = find_key(self, text_of(self, name), place);
    if (key == NULL) {
        return;
    }
    const uint32_t headings = self->read.languages.count;
    config_section *section =
        headings > 0 ? &self->read.languages.items[headings - 1] : &self->read.general;
    if ((key->traits & (headings > 0 ? KEY_LANGUAGE : KEY_GENERAL)) == 0) {
        pm_diagnose(self->diagnostics, PM_ERROR, place, "%s %s", key->name,
                    headings > 0 ? "is for the whole night; move it above the first heading"
                                 : "is for one language; move it under a heading such as [json]");
        return;
    }
    for (uint32_t i = 0; i < section->settings.count && (key->traits & KEY_REPEATS) == 0; i++) {
        if (section->settings.items[i].key == key) {
            pm_diagnose(self->diagnostics, PM_ERROR, place, "%s is set twice; keep one", key->name);
            return;
        }
    }
    config_setting setting = {key, text_of(self, value), 0, {self->source, value.first}};
    const char *wanted = setting.text[0] == '\0' ? "a value" : read_number(self->pool, &setting);
    if (wanted != NULL) {
        pm_diagnose(self->diagnostics, PM_ERROR, setting.place, "%s needs %s", key->name, wanted);
        return;
    }
    PM_PUSH(self->pool, &section->settings, setting);
}

static void read_line(reader *self, span line) {
    const char *text = self->source->text;
    const pm_place place = {self->source, line.first};
    const char *equals = memchr(text + line.first, '=', line.end - line.first);
    if (text[line.first] == '[') {
        const bool is_closed = text[line.end - 1] == ']';
        const span name = trimmed(self, line.first + 1, line.end - is_closed);
        if (!is_closed || name.first == name.end) {
            pm_diagnose(self->diagnostics, PM_ERROR, place,
                        "a heading is a name or a grammar's path in brackets, such as [json]");
        }
        PM_PUSH(self->pool, &self->read.languages,
                (config_section){text_of(self, name), {self->source, name.first}, {0}});
    } else if (equals == NULL) {
        pm_diagnose(self->diagnostics, PM_ERROR, place, "`key = value` or a [heading] expected");
    } else {
        const pm_offset middle = (pm_offset)(equals - text);
        read_setting(self, trimmed(self, line.first, middle), trimmed(self, middle + 1, line.end));
    }
}

/* A comment starts at a `#` that begins the line or follows a blank, outside quotes. */
static pm_offset end_of_content(reader *self, pm_offset first, pm_offset end) {
    const char *text = self->source->text;
    bool is_quoted = false;
    for (pm_offset at = first; at < end; at++) {
        is_quoted ^= text[at] == '"';
        if (text[at] == '#' && !is_quoted && (at == first || is_blank(text[at - 1]))) {
            return at;
        }
        if ((unsigned char)text[at] < ' ' && text[at] != '\t') {
            pm_diagnose(self->diagnostics, PM_ERROR, (pm_place){self->source, at},
                        "a control character has no place here; is this a configuration file?");
            return first;
        }
    }
    return end;
}

config config_read(pm_pool *pool, const pm_source *source, pm_diagnostics *diagnostics) {
    reader self = {.pool = pool, .source = source, .diagnostics = diagnostics};
    add_keys(pool, true, &self.read.keys);
    add_keys(pool, false, &self.read.keys);
    uint32_t lines = 0;
    for (pm_offset first = 0; first < source->length && diagnostics->error_count < MOST_MISTAKES;) {
        const char *line_end = memchr(source->text + first, '\n', source->length - first);
        const pm_offset end =
            line_end != NULL ? (pm_offset)(line_end - source->text) : source->length;
        const span line = trimmed(&self, first, end_of_content(&self, first, end));
        if (line.first < line.end && ++lines > MOST_LINES) {
            pm_diagnose(diagnostics, PM_ERROR, (pm_place){source, first},
                        "a configuration has at most %d settings and headings", MOST_LINES);
            break;
        }
        if (line.first < line.end) {
            read_line(&self, line);
        }
        first = end + 1;
    }
    return self.read;
}

setting_list config_find(pm_pool *pool, const config *self, const config_section *section,
                         const char *key) {
    setting_list found = {0};
    const config_section *const order[] = {section, &self->general};
    for (size_t step = 0; step < PM_COUNT_OF(order) && found.count == 0; step++) {
        for (uint32_t i = 0; i < order[step]->settings.count; i++) {
            if (strcmp(order[step]->settings.items[i].key->name, key) == 0) {
                PM_PUSH(pool, &found, order[step]->settings.items[i]);
            }
        }
    }
    return found;
}
