#include "support/text.h"

#include "runtime/common/utf8.h"

#include <stdio.h>

pm_text pm_text_new(pm_pool *pool) {
    enum {
        FIRST_CAPACITY = 64
    };
    return (pm_text){pool, PM_NEW_ARRAY(pool, char, FIRST_CAPACITY), 0, FIRST_CAPACITY};
}

/* Lengthens the text and returns the new part, for the caller to fill. */
static char *extend(pm_text *self, size_t extra) {
    if (extra >= self->capacity - self->length) {
        const size_t capacity = PM_MAX(self->capacity * 2, self->length + extra + 1);
        self->data = pm_pool_resize(self->pool, self->data, capacity, 1);
        self->capacity = capacity;
    }
    self->length += extra;
    self->data[self->length] = '\0';
    return self->data + self->length - extra;
}

void pm_text_add(pm_text *self, const char *string) {
    pm_text_add_bytes(self, string, strlen(string));
}

void pm_text_add_bytes(pm_text *self, const char *bytes, size_t length) {
    if (length != 0) {
        memcpy(extend(self, length), bytes, length);
    }
}

void pm_text_add_char(pm_text *self, char character) {
    *extend(self, 1) = character;
}

void pm_text_add_repeated(pm_text *self, char character, size_t count) {
    memset(extend(self, count), character, count);
}

void pm_text_add_code_point(pm_text *self, uint32_t code_point) {
    char bytes[PM_UTF8_MAX_BYTES];
    pm_text_add_bytes(self, bytes, pm_utf8_encode(code_point, bytes));
}

void pm_text_vformat(pm_text *self, const char *format, va_list values) {
    va_list again;
    va_copy(again, values);
    const size_t room = self->capacity - self->length;
    const int written = vsnprintf(self->data + self->length, room, format, values);
    const size_t length = written < 0 ? 0 : (size_t)written;
    char *const place = extend(self, length);
    if (length >= room) {
        vsnprintf(place, length + 1, format, again);
    }
    va_end(again);
}

void pm_text_format(pm_text *self, const char *format, ...) {
    va_list values;
    va_start(values, format);
    pm_text_vformat(self, format, values);
    va_end(values);
}

void pm_text_truncate(pm_text *self, size_t length) {
    self->length = PM_MIN(self->length, length);
    self->data[self->length] = '\0';
}

char *pm_format(pm_pool *pool, const char *format, ...) {
    pm_text text = pm_text_new(pool);
    va_list values;
    va_start(values, format);
    pm_text_vformat(&text, format, values);
    va_end(values);
    return text.data;
}

char *pm_copy_string(pm_pool *pool, const char *bytes, size_t length) {
    char *copy = PM_NEW_ARRAY(pool, char, length + 1);
    return length == 0 ? copy : memcpy(copy, bytes, length);
}

bool pm_starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool pm_ends_with(const char *string, const char *suffix) {
    const size_t length = strlen(string);
    const size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcmp(string + length - suffix_length, suffix) == 0;
}
