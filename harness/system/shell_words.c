#include "harness/system/shell_words.h"

#include "harness/system/process.h"

#define BLANKS " \t\r\n"

/* Returns the end of the word, or NULL if a quote is left open. */
static const char *read_word(const char *at, pm_text *word) {
    char quote = '\0';
    for (; *at != '\0' && (quote != '\0' || strchr(BLANKS, *at) == NULL); at++) {
        const bool escapes = *at == '\\' && at[1] != '\0' &&
                             (quote == '\0' || (quote == '"' && strchr("\"\\$`", at[1]) != NULL));
        if (escapes) {
            pm_text_add_char(word, *++at);
        } else if (*at == quote) {
            quote = '\0';
        } else if (quote == '\0' && (*at == '\'' || *at == '"')) {
            quote = *at;
        } else {
            pm_text_add_char(word, *at);
        }
    }
    return quote == '\0' ? at : NULL;
}

bool shell_split(pm_pool *pool, const char *text, pm_string_list *words) {
    for (const char *at = text + strspn(text, BLANKS); *at != '\0'; at += strspn(at, BLANKS)) {
        pm_text word = pm_text_new(pool);
        at = read_word(at, &word);
        if (at == NULL) {
            return false;
        }
        PM_PUSH(pool, words, word.data);
    }
    return true;
}

const char *shell_join(pm_pool *pool, pm_string_list words) {
    pm_text text = pm_text_new(pool);
    for (uint32_t i = 0; i < words.count; i++) {
        pm_text_format(&text, "%s%s", i > 0 ? " " : "", shell_quote(pool, words.items[i]));
    }
    return text.data;
}
