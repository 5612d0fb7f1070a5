#include "harness/fuzz/campaign/log.h"

#include "harness/system/files.h"

#include <ctype.h>

enum {
    CACHE_KEY_DIGITS = 32,
    RAW_FRAMES = 2 /* without symbols, the first is often the sanitizer's */
};

typedef enum log_reading {
    READ_IN_FULL,
    READ_AS_C /* a function's name ends at its first blank */
} log_reading;

static const char *line_at(pm_pool *pool, const char *text) {
    return pm_copy_string(pool, text, strcspn(text, "\n"));
}

const char *fuzz_log_last(pm_pool *pool, const char *log, const char *marker) {
    const char *last = NULL;
    for (const char *at = strstr(log, marker); at != NULL; at = strstr(at + 1, marker)) {
        last = at + strlen(marker);
    }
    return last != NULL ? line_at(pool, last) : NULL;
}

const char *log_source_name(const char *path) {
    static const char folder[] = "/sources/";
    for (const char *at = strstr(path, folder); at != NULL; at = strstr(at + 1, folder)) {
        const char *key = at + strlen(folder);
        if (strspn(key, "0123456789abcdef") == CACHE_KEY_DIGITS && key[CACHE_KEY_DIGITS] == '/') {
            return key + CACHE_KEY_DIGITS + 1;
        }
    }
    return path;
}

/* Sizes, positions and addresses differ from input to input. Digits within a name stay. */
static const char *without_numbers(pm_pool *pool, const char *sentence) {
    pm_text text = pm_text_new(pool);
    for (const char *at = sentence; *at != '\0';) {
        if (isdigit((unsigned char)*at) && (at == sentence || strchr(" (", at[-1]) != NULL)) {
            at += strspn(at, "0123456789abcdefx");
        } else {
            pm_text_add_char(&text, *at++);
        }
    }
    return text.data;
}

/* Every allocation passes through these, so they tell no leak from another. */
static bool is_plumbing(const char *function) {
    return strcmp(function, "pm_resize") == 0 || strcmp(function, "pm_reserve") == 0;
}

/* `place` is `/file.c:LINE:COLUMN` or `(/module+0xOFFSET)`. The sanitizers, libFuzzer and our
 * driver have no debugging information, and the C library's paths are relative. */
static bool read_place(pm_pool *pool, const char *place, const char *program, fuzz_frame *frame) {
    const char *offset = place[0] == '(' ? strstr(place, "+0x") : NULL;
    if (offset != NULL) {
        frame->file = path_name(pm_copy_string(pool, place + 1, (size_t)(offset - place - 1)));
        return strcmp(frame->file, path_name(program)) != 0 &&
               !pm_starts_with(frame->file, "libc.") && !pm_starts_with(frame->file, "libstdc++");
    }
    const size_t length = (size_t)(path_name(place) - place) + strcspn(path_name(place), ":");
    frame->file = log_source_name(pm_copy_string(pool, place, length));
    frame->line = place[length] == ':' ? (uint32_t)strtoul(place + length + 1, NULL, 10) : 0;
    return place[0] == '/' && strstr(place, "/compiler-rt/") == NULL;
}

/* A C++ name has blanks in it, so it ends where the place begins: at a path, or else at the last
 * word. */
static size_t name_length(const char *name) {
    const char *last_blank = name + strlen(name);
    for (const char *at = strchr(name, ' '); at != NULL; at = strchr(at + 1, ' ')) {
        if (pm_starts_with(at, " /") || pm_starts_with(at, " (/")) {
            return (size_t)(at - name);
        }
        last_blank = at;
    }
    return (size_t)(last_blank - name);
}

/* Different faults end in the same few frames of a container or of the unwinder. */
static bool is_of_cplusplus_library(const fuzz_frame *frame) {
    return strstr(frame->file, "/include/c++/") != NULL || pm_starts_with(frame->file, "libc++") ||
           pm_starts_with(frame->file, "libgcc_s.") || pm_starts_with(frame->function, "std::");
}

/* Of the first stack in the report. Returns those frames as text, for the signature. */
static const char *read_frames(pm_pool *pool, const char *report, const char *program,
                               log_reading reading, fuzz_failure *failure) {
    pm_text named = pm_text_new(pool);
    pm_text raw = pm_text_new(pool);
    const char *at = strstr(report, "    #0 0x");
    for (uint32_t depth = 0;
         at != NULL && pm_starts_with(at, "    #") && failure->frame_count < GROUPING_FRAMES;
         depth++) {
        const char *line = line_at(pool, at);
        at += strlen(line) + (at[strlen(line)] == '\n');
        const char *address = strstr(line, "0x");
        const char *rest = address != NULL ? address + strcspn(address, " ") : line + strlen(line);
        fuzz_frame frame = {.function = "?"};
        const bool has_name = pm_starts_with(rest, " in ");
        if (has_name) {
            frame.function = pm_copy_string(pool, rest + 4,
                                            reading == READ_AS_C ? strcspn(rest + 4, " ")
                                                                 : name_length(rest + 4));
            rest += 4 + strlen(frame.function);
        } else if (depth < RAW_FRAMES) {
            pm_text_add(&raw, path_name(rest));
        }
        if (read_place(pool, rest + strspn(rest, " "), program, &frame) &&
            !is_plumbing(frame.function) &&
            (reading == READ_AS_C || !is_of_cplusplus_library(&frame))) {
            failure->frames[failure->frame_count++] = frame;
            pm_text_format(&named, "\n%s %s", frame.function, path_name(frame.file));
        }
    }
    return pm_format(pool, "%s%s", named.data, raw.data);
}

typedef struct verdict {
    const char *marker;
    const char *kind;
    const char *summary; /* or NULL, for what follows the marker */
    bool has_telling_stack;
} verdict;

static const verdict verdicts[] = {
    {"libFuzzer: fuzz target exited", "crash", SUMMARY_OF_EXIT, true},
    {"libFuzzer: timeout", "timeout", "a hang", false},
    {"libFuzzer: out-of-memory", "out-of-memory", "a need for over 2 GB of memory", false},
    {"LeakSanitizer: detected memory leaks", "leak", "memory is never freed", true},
    {"Sanitizer: stack-overflow", "crash", "stack-overflow", false},
    {": runtime error: ", "crash", NULL, true},
    {"ERROR: AddressSanitizer: ", "crash", NULL, true},
    {": MemorySanitizer: ", "crash", NULL, true},
    {": Assertion ", "crash", NULL, true},
    {"libFuzzer: deadly signal", "crash", "abort() or a deadly signal", true},
    {"", "crash", SUMMARY_OF_SILENCE, false}};

static const char *summary_of(pm_pool *pool, const verdict *known, const char *report) {
    if (known->summary != NULL) {
        return known->summary;
    }
    const char *rest = line_at(pool, report + strlen(known->marker));
    if (strstr(known->marker, "Sanitizer") != NULL) {
        const char *where = strstr(rest, " on ");
        return pm_copy_string(pool, rest,
                              where != NULL ? (size_t)(where - rest) : strcspn(rest, ":"));
    }
    const bool is_assertion = strstr(known->marker, "Assertion") != NULL;
    return pm_format(pool, "%s %s", is_assertion ? "assertion" : "undefined behaviour:", rest);
}

static fuzz_failure read_failure(pm_pool *pool, const char *log, const char *program,
                                 log_reading reading) {
    const char *found = fuzz_log_last(pool, log, SAYS_FOUND);
    if (found != NULL && strchr(found, '[') != NULL) {
        fuzz_failure said = {.kind = pm_copy_string(pool, found, strcspn(found, " "))};
        char *end = NULL;
        said.subject = (uint32_t)strtoul(strchr(found, '[') + 1, &end, 10);
        said.summary = end + strspn(end, "] ");
        /* One wrong decision shows as many differences, so these go by the dissenter's name. */
        const char *gist = strcmp(said.kind, "disagreement") == 0
                               ? pm_copy_string(pool, said.summary, strcspn(said.summary, " ,"))
                               : without_numbers(pool, said.summary);
        said.signature = pm_format(pool, "%s %s", said.kind, gist);
        return said;
    }
    const verdict *known = verdicts;
    while (strstr(log, known->marker) == NULL) {
        known++;
    }
    const char *report = strstr(log, known->marker);
    fuzz_failure failure = {known->kind, summary_of(pool, known, report), .subject = NO_SUBJECT};
    const char *stack =
        known->has_telling_stack ? read_frames(pool, report, program, reading, &failure) : "";
    failure.signature =
        pm_format(pool, "%s %s%s", failure.kind, without_numbers(pool, failure.summary), stack);
    failure.is_anonymous = failure.frame_count == 0;
    return failure;
}

fuzz_failure fuzz_log_failure(pm_pool *pool, const char *log, const char *program) {
    return read_failure(pool, log, program, READ_IN_FULL);
}

fuzz_failure fuzz_log_former_failure(pm_pool *pool, const char *log, const char *program) {
    return read_failure(pool, log, program, READ_AS_C);
}

const char *fuzz_log_program(pm_pool *pool, const char *log) {
    for (const char *at = strstr(log, "+0x"); at != NULL; at = strstr(at + 1, "+0x")) {
        const char *key = at - PM_MIN(at - log, CACHE_KEY_DIGITS);
        if (strspn(key, "0123456789abcdef") == CACHE_KEY_DIGITS) {
            return pm_copy_string(pool, key, CACHE_KEY_DIGITS);
        }
    }
    return "";
}

bool fuzz_log_has_started(const char *log) {
    return strstr(log, SAYS_STARTED) != NULL;
}

bool fuzz_log_leak_checker_failed(const char *log) {
    return strstr(log, "LeakSanitizer has encountered a fatal error") != NULL;
}

static uint32_t number_in_line(const char *line, size_t length, const char *label, uint32_t was) {
    const char *at = memmem(line, length, label, strlen(label));
    return at != NULL ? (uint32_t)strtoul(at + strlen(label), NULL, 10) : was;
}

fuzz_timeline fuzz_log_timeline(pm_pool *pool, const char *log, double seconds) {
    fuzz_timeline timeline = {0};
    fuzz_moment now = {0};
    for (const char *line = log; *line != '\0'; line += strspn(line, "\n")) {
        const size_t length = strcspn(line, "\n");
        if (line[0] == '#') {
            now.edges = number_in_line(line, length, " cov: ", now.edges);
            now.features = number_in_line(line, length, " ft: ", now.features);
        } else if (pm_starts_with(line, SAYS_TIME) && now.edges > 0) {
            now.seconds = PM_MIN(strtod(line + strlen(SAYS_TIME), NULL), seconds);
            PM_PUSH(pool, &timeline, now);
        }
        line += length;
    }
    now.seconds = seconds;
    PM_PUSH(pool, &timeline, now);
    return timeline;
}

const char *fuzz_log_tail(const char *log, size_t bytes) {
    const size_t length = strlen(log);
    if (length <= bytes) {
        return log;
    }
    const char *cut = log + length - bytes;
    const char *line_end = strchr(cut, '\n');
    return line_end != NULL && line_end[1] != '\0' ? line_end + 1 : cut;
}
