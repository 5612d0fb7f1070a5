/* Ways through a scanner's modes: the matches, none of which yields a token, that lead from a mode
 * to a rule for a wanted token. The pieces of a string are such a way, and so is `<?php`. */
#ifndef CORPUS_GENERATE_MODE_ROUTES_H
#define CORPUS_GENERATE_MODE_ROUTES_H

#include "scanner/stepper.h"
#include "support/random.h"

/* In place of a token: any mode that has tokens, and so is not the inside of a comment. */
#define ROUTE_TO_ANY_TOKEN PM_NO_SYMBOL

typedef struct mode_routes mode_routes;

mode_routes *mode_routes_new(pm_pool *pool, pm_stepper *stepper);

/* Those in which the goal's token may begin, with the shortest ways first. */
pm_index_list mode_routes_starts(mode_routes *self, pm_symbol_id goal);

/* The mode with the most kinds of tokens. */
pm_mode_id mode_routes_main_mode(const mode_routes *self);
bool mode_routes_has_tokens(const mode_routes *self, pm_mode_id mode);

/* Adds the text of a random way from the place's mode and stack, and whatever the last match must
 * see behind it. Matches may run together, so only scanning it shows that it is right. */
bool mode_routes_draw(mode_routes *self, pm_scan_place from, pm_symbol_id goal, pm_random *random,
                      pm_text *out);

#endif
