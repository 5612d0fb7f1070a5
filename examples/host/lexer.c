/* The tokens of units.y from a hand-written lexer, which knows a unit by the number before it:
 *
 *     parsemark parse units.y trip.units --scanner host --lexer lexer.c */
#include <parsemark/lexer.h>

#include <string.h>

void pm_lex(const pm_lexer_input *input) {
    int follows_number = 0;
    for (size_t at = strspn(input->text, " \t\n"); at < input->length;) {
        const char *here = input->text + at;
        const size_t letters = strspn(here, "abcdefghijklmnopqrstuvwxyz");
        const size_t digits = strspn(here, "0123456789");
        const char *closer = *here == '"' ? strchr(here + 1, '"') : NULL;
        size_t length = letters + digits;
        if (letters == 4 && strncmp(here, "unit", 4) == 0) {
            pm_lexer_token("UNIT", at, length);
        } else if (length > 0) {
            pm_lexer_token(digits > 0       ? "NUMBER"
                           : follows_number ? "UNIT_NAME"
                                            : "NAME",
                           at, length);
        } else if (closer != NULL) {
            length = (size_t)(closer + 1 - here);
            pm_lexer_token("NOTE", at, length);
        } else if (*here == '=' || *here == ';') {
            length = 1;
            pm_lexer_code(*here, at, length);
        } else {
            length = 1;
            pm_lexer_error(at, "stray character");
        }
        follows_number = digits > 0;
        at += length + strspn(here + length, " \t\n");
    }
}
