#include "runtime/scan/scan_delimited.h"

#define NO_MATCH 0U

enum {
    SHOWN_FILLS = 40
};

typedef struct search {
    const pm_scan_run *run;
    const pm_scan_special *special;
    pm_scan_delimiter delimiter;
    uint32_t fills;
    pm_offset fills_end; /* of the latest run of fills, so that no run is measured twice */
} search;

pm_offset pm_scan_find_portably(const pm_scan_run *run, pm_offset at, unsigned char one,
                                unsigned char other) {
    const unsigned char *text = run->text;
    if (one == other) {
        const unsigned char *found = memchr(text + at, one, run->length - at);
        return found == NULL ? run->length : (pm_offset)(found - text);
    }
    while (at < run->length && text[at] != one && text[at] != other) {
        at++;
    }
    return at;
}

static unsigned char other_case(const pm_scan_special *special, unsigned char byte) {
    return special->ignores_case ? pm_scan_other_case(byte) : byte;
}

static inline bool has_byte(const search *self, pm_offset at, unsigned char byte) {
    const unsigned char found = self->run->text[at];
    return found == byte || found == other_case(self->special, byte);
}

/* The NUL at the text's end stops it. */
static inline bool take_string(const search *self, const char *string, pm_offset *at) {
    for (; *string != '\0'; string++, ++*at) {
        if (!has_byte(self, *at, (unsigned char)*string)) {
            return false;
        }
    }
    return true;
}

/* Where the delimiter ends if it starts here, or NO_MATCH. The places must not decrease. */
static inline pm_offset match(search *self, pm_offset at) {
    if (!take_string(self, self->delimiter.head, &at)) {
        return NO_MATCH;
    }
    if (self->special->fill == 0) {
        return at;
    }
    self->fills_end = self->fills_end < at ? at : self->fills_end; /* the greater of the two */
    while (has_byte(self, self->fills_end, self->special->fill)) {
        self->fills_end++;
    }
    if (self->fills_end - at < self->fills) {
        return NO_MATCH;
    }
    at += self->fills;
    return take_string(self, self->delimiter.tail, &at) ? at : NO_MATCH;
}

static uint32_t count_fills(const pm_scan_special *special, uint32_t opener_length) {
    if (special->fill == 0) {
        return 0;
    }
    return opener_length - (uint32_t)(strlen(special->opener.head) + strlen(special->opener.tail));
}

bool pm_scan_find_closer(const pm_scan_run *run, const pm_scan_special *special,
                         uint32_t opener_length, pm_offset *at) {
    const uint32_t fills = count_fills(special, opener_length);
    search closer = {run, special, special->closer, fills, 0};
    search opener = {run, special, special->opener, fills, 0};
    /* Two bytes can be searched for: the first of each delimiter, or else of the closer in either
     * case. Where that is not enough, every place is tried. */
    const unsigned char one = (unsigned char)special->closer.head[0];
    const unsigned char other =
        special->nests ? (unsigned char)special->opener.head[0] : other_case(special, one);
    const bool can_skip = one != 0 && other != 0 &&
                          (!special->nests || (other_case(special, one) == one &&
                                               other_case(special, other) == other));
    uint32_t depth = 1;
    for (pm_offset next = *at; next < run->length;) {
        if (can_skip) {
            next = run->find(run, next, one, other);
        }
        pm_offset end = match(&closer, next);
        if (end != NO_MATCH) {
            if (--depth == 0) {
                *at = end;
                return true;
            }
        } else if (special->nests) {
            end = match(&opener, next);
            depth += end != NO_MATCH;
        }
        next = end > next ? end : next + 1;
    }
    return false;
}

void pm_scan_describe_unclosed(const pm_scan_special *special, uint32_t opener_length,
                               pm_message *message) {
    pm_message_add(message, "unclosed ");
    pm_message_add(message, special->name);
    pm_message_add(message, ": the file ends before its \"");
    pm_message_add_source(message, special->closer.head, (uint32_t)strlen(special->closer.head));
    if (special->fill != 0) {
        const uint32_t count = count_fills(special, opener_length);
        char fills[SHOWN_FILLS];
        memset(fills, special->fill, sizeof fills);
        pm_message_add_source(message, fills, count < SHOWN_FILLS ? count : SHOWN_FILLS);
        pm_message_add_source(message, special->closer.tail,
                              (uint32_t)strlen(special->closer.tail));
    }
    pm_message_add(message, special->nests ? "\" (each nested one needs its own)" : "\"");
}
