#include "runtime/common/message.h"

#include "runtime/common/utf8.h"

#include <stdio.h>

enum {
    SHOWN_CHARACTERS = 32,
    SHOWN_CHOICES = 12
};

static const char ellipsis[] = "...";

/* Adds a whole character or nothing, so that a cut message is still UTF-8. */
static void add_character(pm_message *self, const char *bytes, uint32_t length) {
    const uint32_t room = PM_MESSAGE_CAPACITY - sizeof ellipsis;
    if (self->length > room) {
        return;
    }
    if (self->length + length > room) {
        memcpy(self->text + self->length, ellipsis, sizeof ellipsis);
        self->length = PM_MESSAGE_CAPACITY - 1;
        return;
    }
    memcpy(self->text + self->length, bytes, length);
    self->length += length;
    self->text[self->length] = '\0';
}

void pm_message_add(pm_message *self, const char *string) {
    size_t rest = strlen(string);
    if (self->length + rest <= PM_MESSAGE_CAPACITY - sizeof ellipsis) {
        add_character(self, string, (uint32_t)rest); /* all of them at once */
        return;
    }
    while (rest > 0) {
        uint32_t code_point = 0;
        const uint32_t length = pm_utf8_decode(string, rest, &code_point);
        add_character(self, string, length);
        string += length;
        rest -= length;
    }
}

void pm_message_add_number(pm_message *self, uint64_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%llu", (unsigned long long)number);
    pm_message_add(self, digits);
}

void pm_message_add_source(pm_message *self, const char *text, uint32_t length) {
    uint32_t at = 0;
    for (uint32_t shown = 0; at < length && shown < SHOWN_CHARACTERS; shown++) {
        uint32_t code_point = 0;
        const uint32_t size = pm_utf8_decode(text + at, length - at, &code_point);
        if (code_point == '\n' || code_point == '\t') {
            pm_message_add(self, code_point == '\n' ? "\\n" : "\\t");
        } else if (code_point < ' ' || (code_point >= 0x7F && code_point < 0xA0) ||
                   code_point == PM_MALFORMED_BYTE) {
            char escape[8];
            snprintf(escape, sizeof escape, "\\x%02X", (unsigned char)text[at + size - 1]);
            pm_message_add(self, escape);
        } else {
            add_character(self, text + at, size);
        }
        at += size;
    }
    if (at < length) {
        pm_message_add(self, ellipsis);
    }
}

void pm_message_add_symbol(pm_message *self, const pm_vocabulary *vocabulary, pm_symbol_id symbol) {
    const char *spelling =
        symbol < vocabulary->terminal_count ? vocabulary->spellings[symbol] : NULL;
    if (spelling != NULL) {
        pm_message_add(self, "\"");
        pm_message_add_source(self, spelling, (uint32_t)strlen(spelling));
        pm_message_add(self, "\"");
    } else if (symbol + 1 == vocabulary->terminal_count) {
        pm_message_add(self, "end of file");
    } else {
        pm_message_add(self, vocabulary->names[symbol]);
    }
}

void pm_message_add_choices(pm_message *self, const pm_vocabulary *vocabulary,
                            const pm_token_kind *kinds, uint32_t count) {
    const uint32_t shown = count > SHOWN_CHOICES ? SHOWN_CHOICES - 2 : count;
    for (uint32_t i = 0; i < shown; i++) {
        if (i > 0) {
            pm_message_add(self, i + 1 == count ? " or " : ", ");
        }
        pm_message_add_symbol(self, vocabulary, kinds[i]);
    }
    if (shown < count) {
        pm_message_add(self, " or one of ");
        pm_message_add_number(self, count - shown);
        pm_message_add(self, " more");
    }
}
