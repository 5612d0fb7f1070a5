#include "runtime/recovery/smart/error_model.h"

typedef enum role {
    ROLE_SEPARATOR,
    ROLE_OPENER,
    ROLE_CLOSER,
    ROLE_OPERATOR,
    ROLE_KEYWORD,
    ROLE_WORD, /* a name or literal */
    ROLE_STRAY,
    ROLE_COUNT
} role;

/* All in bits: one more halves the chance. */
static const uint8_t omitted[ROLE_COUNT] = {6, 8, 7, 12, 9, 14, 0};
static const uint8_t surplus[ROLE_COUNT] = {12, 16, 14, 17, 21, 18, 8};
static const uint8_t confused_within_role[ROLE_COUNT] = {9, 13, 13, 16, 17, 16, 0};

enum {
    OMITTED_TERMINATOR = 4,
    OMITTED_TWIN = 5,
    OMITTED_IN_RUN = 6,
    OMITTED_PARTNER = 1,
    SURPLUS_IN_RUN = 8,
    SURPLUS_PARTNER = 2,
    DOUBLED = 10,
    DOUBLED_OPENER = 14,
    CONFUSED = 19,
    CONFUSED_PARTNER = 2,
    NEAR_KEY = 12,
    STRAY_FOR_TOKEN = 9,
    MISSPELT_KEYWORD = 8,
    MISSPELT_OPERATOR = 13,
    EXCHANGED = 14,
    SPLIT = 8,
    BROKEN_OFF_AT_END = 16,
    BROKEN_OFF = 36,
    MOST_OWED = 12 /* bits, one for each token */
};

typedef struct word {
    const char *text;
    size_t length;
} word;

static char lower_case(char character) {
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static role role_of(const pm_vocabulary *vocabulary, pm_token_kind kind) {
    const char *spelling = vocabulary->spellings[kind];
    if (spelling == NULL) {
        return kind == 0 ? ROLE_STRAY : ROLE_WORD;
    }
    const int bracket = pm_bracket_of(vocabulary, kind);
    if (bracket != 0) {
        return bracket > 0 ? ROLE_OPENER : ROLE_CLOSER;
    }
    if ((spelling[0] == ';' || spelling[0] == ',') && spelling[1] == '\0') {
        return ROLE_SEPARATOR;
    }
    const char first = lower_case(spelling[0]);
    return (first >= 'a' && first <= 'z') || first == '_' || (first & 0x80) != 0 ? ROLE_KEYWORD
                                                                                 : ROLE_OPERATOR;
}

bool pm_typo_may_show_late(const pm_vocabulary *vocabulary, pm_token_kind kind) {
    const role meant = role_of(vocabulary, kind);
    return meant == ROLE_OPENER || meant == ROLE_CLOSER || meant == ROLE_KEYWORD;
}

static word typed_at(const pm_laid_out *file, pm_token_index token) {
    return (word){file->text + file->tokens->offsets[token], file->tokens->lengths[token]};
}

static word spelling_of(const pm_laid_out *file, pm_token_kind kind) {
    const char *spelling = file->vocabulary->spellings[kind];
    return (word){spelling, spelling == NULL ? 0 : strlen(spelling)};
}

/* Case apart, one character left out, added or replaced, or two neighbours exchanged; and at least
 * as much is right as wrong. */
static bool is_near_miss(word typed, word meant) {
    size_t same = 0;
    while (same < typed.length && same < meant.length &&
           lower_case(typed.text[same]) == lower_case(meant.text[same])) {
        same++;
    }
    size_t typed_end = typed.length;
    size_t meant_end = meant.length;
    while (typed_end > same && meant_end > same &&
           lower_case(typed.text[typed_end - 1]) == lower_case(meant.text[meant_end - 1])) {
        typed_end--;
        meant_end--;
    }
    if (typed_end - same == 2 && meant_end - same == 2) {
        return typed.text[same] == meant.text[same + 1] && typed.text[same + 1] == meant.text[same];
    }
    return typed_end - same <= 1 && meant_end - same <= 1 && meant.length > meant_end - same;
}

/* Two signs that share a key of the US keyboard, or lie on keys side by side. */
static bool is_near_key(word typed, word meant) {
    static const char keys[] = "`~1!2@3#4$5%6^7&8*9(0)-_=+    [{]}\\|    ;:'\"    ,<.>/?";
    if (typed.length != 1 || meant.length != 1) {
        return false;
    }
    const char *pressed = memchr(keys, typed.text[0], sizeof keys - 1);
    const char *wanted = pressed == NULL ? NULL : memchr(keys, meant.text[0], sizeof keys - 1);
    if (wanted == NULL) {
        return false;
    }
    return (pressed - keys) / 2 == (wanted - keys) / 2 || pressed - wanted == 2 ||
           wanted - pressed == 2;
}

static pm_cost at_most(int bits, int ceiling) {
    return (bits < ceiling ? bits : ceiling) * PM_BIT;
}

pm_cost pm_typo_omission(const pm_laid_out *file, pm_token_kind kind, pm_typo_setting setting) {
    const role meant = role_of(file->vocabulary, kind);
    const int bits = setting == PM_TYPO_AT_LINE_END && meant == ROLE_SEPARATOR ? OMITTED_TERMINATOR
                                                                               : omitted[meant];
    return at_most(bits, setting == PM_TYPO_PARTNER                           ? OMITTED_PARTNER
                         : setting == PM_TYPO_IN_RUN                          ? OMITTED_IN_RUN
                         : setting == PM_TYPO_BY_TWIN && meant == ROLE_CLOSER ? OMITTED_TWIN
                                                                              : bits);
}

pm_cost pm_typo_surplus(const pm_laid_out *file, pm_token_index token, pm_typo_setting setting) {
    const pm_token_kind *kinds = file->tokens->kinds;
    const role typed = role_of(file->vocabulary, kinds[token]);
    const bool is_doubled = token > 0 && kinds[token - 1] == kinds[token] &&
                            pm_layout_word(file, token - 1) == pm_layout_word(file, token);
    if (setting == PM_TYPO_IN_RUN && typed == ROLE_CLOSER &&
        role_of(file->vocabulary, kinds[token - 1]) == ROLE_OPENER) {
        return SURPLUS_PARTNER * PM_BIT;
    }
    const int bits = surplus[typed];
    return at_most(bits, setting == PM_TYPO_IN_RUN ? SURPLUS_IN_RUN
                         : !is_doubled             ? bits
                         : typed == ROLE_OPENER    ? DOUBLED_OPENER
                                                   : DOUBLED);
}

pm_cost pm_typo_confusion(const pm_laid_out *file, pm_token_index token, pm_token_kind kind,
                          pm_typo_setting setting) {
    const role typed = role_of(file->vocabulary, file->tokens->kinds[token]);
    const role meant = role_of(file->vocabulary, kind);
    if (setting == PM_TYPO_PARTNER && typed == ROLE_CLOSER) {
        return CONFUSED_PARTNER * PM_BIT;
    }
    const int bits = typed == ROLE_STRAY ? STRAY_FOR_TOKEN
                     : typed == meant    ? confused_within_role[typed]
                                         : CONFUSED;
    if (meant != ROLE_WORD && is_near_miss(typed_at(file, token), spelling_of(file, kind))) {
        return at_most(bits, meant == ROLE_KEYWORD ? MISSPELT_KEYWORD : MISSPELT_OPERATOR);
    }
    return is_near_key(typed_at(file, token), spelling_of(file, kind)) ? at_most(bits, NEAR_KEY)
                                                                       : bits * PM_BIT;
}

pm_cost pm_typo_exchange(const pm_laid_out *file, pm_token_index token) {
    const pm_token_kind *kinds = &file->tokens->kinds[token];
    /* An edit cannot carry a token's text, so the one that moves must have a fixed spelling. */
    const bool can_move = file->vocabulary->spellings[kinds[0]] != NULL ||
                          file->vocabulary->spellings[kinds[1]] != NULL;
    return can_move && kinds[0] != kinds[1] ? EXCHANGED * PM_BIT : PM_NO_TYPO;
}

static bool spells(word first, word second, word meant) {
    return memcmp(meant.text, first.text, first.length) == 0 &&
           memcmp(meant.text + first.length, second.text, second.length) == 0;
}

pm_cost pm_typo_split(const pm_laid_out *file, pm_token_index token, pm_token_kind kind) {
    const word one = typed_at(file, token);
    const word other = typed_at(file, token + 1);
    const word meant = spelling_of(file, kind);
    const bool is_split = meant.length > 0 && one.length + other.length == meant.length &&
                          (spells(one, other, meant) || spells(other, one, meant));
    return is_split ? SPLIT * PM_BIT : PM_NO_TYPO;
}

pm_cost pm_typo_breaking_off(const pm_laid_out *file, pm_token_index token, uint32_t owed) {
    if (token + 1 < file->tokens->count) {
        return BROKEN_OFF * PM_BIT;
    }
    return (BROKEN_OFF_AT_END + (owed < MOST_OWED ? (int)owed : MOST_OWED)) * PM_BIT;
}
