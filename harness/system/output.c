#include "harness/system/output.h"

#include "harness/system/progress.h"
#include "runtime/common/utf8.h"

#include <unistd.h>

bool wants_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(fileno(stream)) && (no_colour == NULL || no_colour[0] == '\0') &&
           (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

static const char *colour_of(pm_severity severity) {
    return severity == PM_ERROR     ? "\033[1;31m"
           : severity == PM_WARNING ? "\033[1;35m"
                                    : "\033[1;36m";
}

/* File names and tool output pass through messages, and must not steer the terminal. */
static void make_harmless(char *text) {
    for (; *text != '\0'; text++) {
        if ((unsigned char)*text < ' ' && *text != '\n' && *text != '\t') {
            *text = '?';
        }
    }
}

__attribute__((format(printf, 2, 0))) static void say(pm_severity severity, const char *format,
                                                      va_list values) {
    char *message = NULL;
    if (vasprintf(&message, format, values) < 0) {
        message = NULL;
    } else {
        make_harmless(message);
    }
    const bool colour = wants_colour(stderr);
    progress_erase();
    fflush(stdout);
    fprintf(stderr, "parsemark: %s%s:%s %s\n", colour ? colour_of(severity) : "",
            pm_severity_name(severity), colour ? "\033[0m" : "",
            message != NULL ? message : format);
    free(message);
}

void say_error(const char *format, ...) {
    va_list values;
    va_start(values, format);
    say(PM_ERROR, format, values);
    va_end(values);
}

void say_note(const char *format, ...) {
    va_list values;
    va_start(values, format);
    say(PM_NOTE, format, values);
    va_end(values);
}

void add_harmless(pm_text *out, const char *text) {
    const size_t start = out->length;
    pm_text_add(out, text);
    make_harmless(out->data + start);
}

static const char *path_of(const pm_diagnostic *diagnostic) {
    return diagnostic->place.source != NULL ? diagnostic->place.source->path : "parsemark";
}

void add_diagnostics(pm_text *out, pm_diagnostics *diagnostics, bool colour) {
    pm_diagnostics_sort(diagnostics);
    for (uint32_t i = 0; i < diagnostics->list.count; i++) {
        const pm_diagnostic *diagnostic = &diagnostics->list.items[i];
        pm_text_add(out, colour ? "\033[1m" : "");
        add_harmless(out, path_of(diagnostic));
        pm_text_format(out, ":%u:%u: %s%s:%s ", diagnostic->position.line,
                       diagnostic->position.column, colour ? colour_of(diagnostic->severity) : "",
                       pm_severity_name(diagnostic->severity), colour ? "\033[0m" : "");
        add_harmless(out, diagnostic->message);
        pm_text_add_char(out, '\n');
        if (diagnostic->place.source != NULL) {
            pm_source_add_excerpt(diagnostic->place.source, diagnostic->place.offset, out);
        }
        for (uint32_t line = 0; line < diagnostic->details.count; line++) {
            pm_text_add(out, "    ");
            add_harmless(out, diagnostic->details.items[line]);
            pm_text_add_char(out, '\n');
        }
    }
}

void print_diagnostics(FILE *stream, pm_diagnostics *diagnostics) {
    pm_text text = pm_text_new(diagnostics->pool);
    add_diagnostics(&text, diagnostics, wants_colour(stream));
    fwrite(text.data, 1, text.length, stream);
}

json_t *diagnostics_to_json(pm_diagnostics *diagnostics, bool with_files) {
    pm_diagnostics_sort(diagnostics);
    json_t *array = json_array();
    for (uint32_t i = 0; i < diagnostics->list.count; i++) {
        const pm_diagnostic *diagnostic = &diagnostics->list.items[i];
        json_array_append_new(
            array,
            json_pack("{s:I, s:I, s:o, s:s, s:o*, s:o*}", "line",
                      (json_int_t)diagnostic->position.line, "column",
                      (json_int_t)diagnostic->position.column, "message",
                      json_of_text(diagnostic->message), "severity",
                      pm_severity_name(diagnostic->severity), "file",
                      with_files ? json_of_text(path_of(diagnostic)) : NULL, "details",
                      diagnostic->details.count > 0 ? json_of_strings(diagnostic->details) : NULL));
    }
    return array;
}

json_t *json_of_bytes(const char *bytes, size_t length) {
    json_t *string = json_stringn(bytes, length);
    char *valid = string == NULL ? malloc(length * 3 + PM_UTF8_MAX_BYTES) : NULL;
    if (valid == NULL) {
        return string;
    }
    size_t size = 0;
    for (size_t at = 0; at < length;) {
        uint32_t code_point = 0;
        at += pm_utf8_decode(bytes + at, length - at, &code_point);
        size += pm_utf8_encode(code_point == PM_MALFORMED_BYTE ? 0xFFFD : code_point, valid + size);
    }
    string = json_stringn(valid, size);
    free(valid);
    return string;
}

json_t *json_of_text(const char *text) {
    return json_of_bytes(text, strlen(text));
}

json_t *json_of_strings(pm_string_list strings) {
    json_t *array = json_array();
    for (uint32_t i = 0; i < strings.count; i++) {
        json_array_append_new(array, json_of_text(strings.items[i]));
    }
    return array;
}

static const size_t dump_flags = JSON_ENCODE_ANY | JSON_REAL_PRECISION(12);

void add_json(pm_text *out, json_t *value) {
    char *dumped = json_dumps(value, dump_flags);
    json_decref(value);
    if (dumped == NULL) {
        pm_pool_exhausted(out->pool);
    }
    pm_text_add(out, dumped);
    free(dumped);
}

void print_json(json_t *value) {
    json_dumpf(value, stdout, dump_flags);
    putchar('\n');
    json_decref(value);
}
