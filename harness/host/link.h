/* Linking the scanner's program, and supplying what it lacks where that is safe. */
#ifndef HARNESS_HOST_LINK_H
#define HARNESS_HOST_LINK_H

#include "harness/host/workshop.h"

#define PROGRAM "pm_program"

/* False if it failed. Then `missing` has the undefined symbols, if those are the reason. */
bool link_program(workshop *shop, pm_string_list objects, pm_string_list *missing);

/* Whether its stand-in cannot change a token: yylval, yyerror and their like. */
bool is_supplied_in_silence(const char *symbol);

/* Adds C that defines the symbols. `code` is the preprocessed code that declares them, and
 * `message_position` that of yyerror's message. False, naming them, if some cannot be supplied. */
bool link_add_stand_ins(workshop *shop, pm_string_list missing, const char *code,
                        uint32_t message_position, pm_text *out);

#endif
