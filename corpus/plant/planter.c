/* Token-level mutation with rejection sampling. A mutation is drawn by the mix's weights and tried
 * at random tokens. It is kept if the text scans as meant, the mistake is of a wanted kind, and the
 * referee rejects the file. */
#include "corpus/plant/planter.h"

#include "corpus/generate/token_text.h"
#include "corpus/plant/token_edit.h"

enum {
    KINDS_TRIED = 8, /* for one mistake */
    /* A kind is given this many places before another is drawn, so that the kinds that often leave
     * a file valid do not become rare. */
    PLACES_TRIED = 24
};

typedef enum mutation {
    MUTATION_DELETE_TERMINATOR,
    MUTATION_DELETE,
    MUTATION_INSERT,
    MUTATION_REPLACE,
    MUTATION_SWAP,
    MUTATION_MISSPELL,
    MUTATION_DELETE_BRACKET,
    MUTATION_INSERT_BRACKET,
    MUTATION_REPLACE_BRACKET,
    MUTATION_TRUNCATE
} mutation;

#define KIND(name) (1U << MISTAKE_##name)

typedef struct mutation_rate {
    mutation action;
    uint32_t weight;
    uint32_t kinds; /* what may come of it, as bits */
} mutation_rate;

typedef struct mix_rates {
    uint32_t percent_single; /* of files with one mistake; the others get two or three */
    mutation_rate mutations[MUTATION_TRUNCATE + 1];
} mix_rates;

/* The human rates are percentages of 2,733 student programs of the TRACER data set. Its 5% of wrong
 * tokens include misspelt keywords, to which we give a fifth. */
static const mix_rates mixes[] = {
    [PLANT_UNIFORM] = {50,
                       {{MUTATION_DELETE, 3, KIND(MISSING)},
                        {MUTATION_INSERT, 3, KIND(EXTRA)},
                        {MUTATION_REPLACE, 3, KIND(WRONG)},
                        {MUTATION_SWAP, 3, KIND(SWAPPED)},
                        {MUTATION_MISSPELL, 3, KIND(MISSPELT)},
                        {MUTATION_DELETE_BRACKET, 1, KIND(BRACKET)},
                        {MUTATION_INSERT_BRACKET, 1, KIND(BRACKET)},
                        {MUTATION_REPLACE_BRACKET, 1, KIND(BRACKET)},
                        {MUTATION_TRUNCATE, 3, KIND(TRUNCATED)}}},
    [PLANT_HUMAN] = {74,
                     {{MUTATION_DELETE_TERMINATOR, 35, KIND(MISSING) | KIND(BRACKET)},
                      {MUTATION_DELETE, 17, KIND(MISSING) | KIND(BRACKET)},
                      {MUTATION_INSERT, 17, KIND(EXTRA) | KIND(BRACKET)},
                      {MUTATION_REPLACE, 4, KIND(WRONG) | KIND(BRACKET)},
                      {MUTATION_MISSPELL, 1, KIND(MISSPELT)}}},
};

/* One mistake, as made in the otherwise valid file. */
typedef struct planted {
    text_edit edit;
    token_range replaced;
    uint32_t typed_count; /* tokens that stand there now */
} planted;

typedef struct planting {
    pm_pool *pool;
    const planter *planter;
    const pm_vocabulary *vocabulary;
    const scanned_file *valid;
    pm_random *random;
    PM_VECTOR(planted) made; /* in source order */
    uint32_t dropped;
} planting;

/* A mutation with its details chosen. */
typedef struct attempt {
    mutation action;
    token_range replaced;
    const char *text;
    bool trailing;
} attempt;

uint32_t plant_mix_kinds(plant_mix mix) {
    uint32_t kinds = 0;
    for (size_t i = 0; i < PM_COUNT_OF(mixes[mix].mutations); i++) {
        kinds |= mixes[mix].mutations[i].kinds;
    }
    return kinds;
}

static bool ends_line(const scanned_file *file, pm_token_index token) {
    const pm_offset end = file_token_end(file, token);
    return memchr(file->source.text + end, '\n', file_token_start(file, token + 1) - end) != NULL;
}

planter planter_new(pm_pool *pool, const pm_grammar *grammar, const judge *referee,
                    plant_settings settings, const scanned_file *files, uint32_t file_count) {
    const pm_vocabulary *vocabulary = referee->scanner->vocabulary;
    planter self = {.referee = referee, .settings = settings};
    speller *texts = speller_new(pool, grammar, referee->scanner);
    for (pm_symbol_id symbol = 1; symbol < pm_grammar_eof(grammar); symbol++) {
        const pm_token_kind kind = (pm_token_kind)symbol;
        const char *sample = speller_sample(texts, kind);
        if (sample == NULL || sample[0] == '\0') {
            continue;
        }
        PM_PUSH(pool, &self.samples, sample);
        if (bracket_direction(vocabulary, kind) != 0) {
            PM_PUSH(pool, &self.brackets, sample);
        }
    }
    uint64_t *lines_ended = PM_NEW_ARRAY(pool, uint64_t, vocabulary->terminal_count);
    for (const scanned_file *file = files; file < files + file_count; file++) {
        for (pm_token_index token = 0; token < file_end(file); token++) {
            const pm_token_kind kind = file_kind(file, token);
            if (vocabulary->spellings[kind] != NULL && ends_line(file, token) &&
                ++lines_ended[kind] > lines_ended[self.terminator]) {
                self.terminator = kind;
            }
        }
    }
    return self;
}

static bool suits(const planting *self, mutation action, pm_token_index token) {
    const pm_token_kind kind = file_kind(self->valid, token);
    const bool is_human = self->planter->settings.mix == PLANT_HUMAN;
    /* Nobody typed a token that the scanner makes of no text. */
    if (file_token_start(self->valid, token) == file_token_end(self->valid, token)) {
        return false;
    }
    switch (action) {
    case MUTATION_DELETE_TERMINATOR:
        return kind == self->planter->terminator;
    case MUTATION_DELETE:
        return !is_human || kind != self->planter->terminator;
    case MUTATION_SWAP:
        return token + 1 < file_end(self->valid) && kind != file_kind(self->valid, token + 1);
    case MUTATION_MISSPELL:
        return is_keyword(self->vocabulary, kind) && self->valid->scan->tokens.lengths[token] > 1;
    case MUTATION_DELETE_BRACKET:
    case MUTATION_REPLACE_BRACKET:
        return bracket_direction(self->vocabulary, kind) != 0;
    case MUTATION_TRUNCATE:
        return token > 0;
    default:
        return true;
    }
}

/* Every token that suits the mutation is as likely. PM_NO_TOKEN if there is none. */
static pm_token_index choose_token(planting *self, mutation action) {
    pm_index_list suitable = {0};
    for (pm_token_index token = 0; token < file_end(self->valid); token++) {
        if (suits(self, action, token)) {
            PM_PUSH(self->pool, &suitable, token);
        }
    }
    return suitable.count == 0 ? PM_NO_TOKEN
                               : suitable.items[pm_random_below(self->random, suitable.count)];
}

/* People mistype what they type often, so the human mix draws from the file's own tokens. */
static const char *choose_text(planting *self, bool bracket) {
    if (self->planter->settings.mix == PLANT_HUMAN && file_end(self->valid) > 0) {
        return file_token_text(self->pool, self->valid,
                               pm_random_below(self->random, file_end(self->valid)));
    }
    const pm_string_list texts = bracket ? self->planter->brackets : self->planter->samples;
    return texts.count == 0 ? NULL : texts.items[pm_random_below(self->random, texts.count)];
}

static bool choose_details(planting *self, mutation action, attempt *chosen) {
    *chosen = (attempt){.action = action, .text = ""};
    if (action == MUTATION_INSERT || action == MUTATION_INSERT_BRACKET) {
        const pm_token_index token = pm_random_below(self->random, file_end(self->valid) + 1);
        chosen->replaced = (token_range){token, token};
        chosen->trailing = pm_random_percent(self->random, 50);
        chosen->text = choose_text(self, action == MUTATION_INSERT_BRACKET);
        return chosen->text != NULL;
    }
    const pm_token_index token = choose_token(self, action);
    if (token == PM_NO_TOKEN) {
        return false;
    }
    chosen->replaced = (token_range){token, token + 1};
    if (action == MUTATION_REPLACE || action == MUTATION_REPLACE_BRACKET) {
        chosen->text = choose_text(self, action == MUTATION_REPLACE_BRACKET);
    } else if (action == MUTATION_MISSPELL) {
        chosen->text =
            misspell(self->pool, file_token_text(self->pool, self->valid, token), self->random);
    } else if (action == MUTATION_SWAP) {
        chosen->replaced.end = token + 2;
    } else if (action == MUTATION_TRUNCATE) {
        chosen->replaced.end = file_end(self->valid);
    }
    return chosen->text != NULL;
}

static bool has_room(const planting *self, token_range range) {
    for (uint32_t i = 0; i < self->made.count; i++) {
        const token_range taken = self->made.items[i].replaced;
        if (range.first < taken.end + PLANT_SPACING && taken.first < range.end + PLANT_SPACING) {
            return false;
        }
    }
    return true;
}

static planted edit_for(const planting *self, const attempt *chosen, bool spaced) {
    const token_editor editor = {self->pool, self->valid, spaced};
    const token_range range = chosen->replaced;
    switch (chosen->action) {
    case MUTATION_INSERT:
    case MUTATION_INSERT_BRACKET:
        return (planted){token_edit_insert(&editor, range.first, chosen->text, chosen->trailing),
                         range, 1};
    case MUTATION_REPLACE:
    case MUTATION_REPLACE_BRACKET:
    case MUTATION_MISSPELL:
        return (planted){token_edit_replace(&editor, range.first, chosen->text), range, 1};
    case MUTATION_SWAP:
        return (planted){token_edit_swap(&editor, range.first), range, 2};
    case MUTATION_TRUNCATE:
        return (planted){token_edit_truncate(&editor, range.first), range, 0};
    default:
        return (planted){token_edit_delete(&editor, range.first), range, 0};
    }
}

/* The file with these mistakes, and the changes that they were meant to make to its tokens. */
static file_pair make_pair(pm_pool *pool, const planting *self, const planted *mistakes,
                           uint32_t count) {
    file_pair pair = {.fixed = *self->valid};
    text_edit *edits = PM_NEW_ARRAY(pool, text_edit, count);
    token_change last = {{0, 0}, {0, 0}};
    for (uint32_t i = 0; i < count; i++) {
        const pm_token_index first = last.broken.end + mistakes[i].replaced.first - last.fixed.end;
        last = (token_change){{first, first + mistakes[i].typed_count}, mistakes[i].replaced};
        PM_PUSH(pool, &pair.changes, last);
        edits[i] = mistakes[i].edit;
    }
    pair.broken = judge_scan(pool, self->planter->referee,
                             source_edited(pool, &self->valid->source, edits, count));
    return pair;
}

static bool is_rejected(planting *self, const scanned_file *broken) {
    const judgement found =
        judge_parse(self->pool, self->planter->referee, &broken->source, &broken->scan->tokens);
    self->dropped += found.verdict == PM_ACCEPTED;
    return found.verdict == PM_REJECTED;
}

/* False if the text does not scan as it was meant to: tokens ran together, or became a comment. */
static bool scans_as_meant(planting *self, mutation action, planted *mistake, file_pair *alone) {
    *alone = make_pair(self->pool, self, mistake, 1);
    if (action != MUTATION_MISSPELL) {
        return alone->broken.scan->errors.count == 0 && pair_is_consistent(alone);
    }
    if (file_end(&alone->broken) < file_end(self->valid)) {
        return false;
    }
    mistake->typed_count += file_end(&alone->broken) - file_end(self->valid);
    alone->changes.items[0].broken.end = mistake->replaced.first + mistake->typed_count;
    return pair_is_consistent(alone);
}

static bool try_mutation(planting *self, const mutation_rate *rate) {
    attempt chosen;
    if (!choose_details(self, rate->action, &chosen) || !has_room(self, chosen.replaced)) {
        return false;
    }
    file_pair alone;
    planted mistake = edit_for(self, &chosen, false);
    if (!scans_as_meant(self, rate->action, &mistake, &alone)) {
        mistake = edit_for(self, &chosen, true);
        if (!scans_as_meant(self, rate->action, &mistake, &alone)) {
            return false;
        }
    }
    const mistake_kind kind = mistake_classify(self->vocabulary, &alone, alone.changes.items[0]);
    if ((rate->kinds & self->planter->settings.kinds & 1U << kind) == 0 ||
        !is_rejected(self, &alone.broken)) {
        return false;
    }
    PM_PUSH(self->pool, &self->made, mistake);
    planted *made = self->made.items;
    for (uint32_t i = self->made.count - 1; i > 0 && made[i - 1].edit.start > mistake.edit.start;
         i--) {
        made[i] = made[i - 1];
        made[i - 1] = mistake;
    }
    return true;
}

static uint32_t weight_of(const planting *self, const mutation_rate *rate) {
    return (rate->kinds & self->planter->settings.kinds) != 0 ? rate->weight : 0;
}

static const mutation_rate *choose_mutation(planting *self) {
    const mutation_rate *rate = mixes[self->planter->settings.mix].mutations;
    uint32_t total = 0;
    for (size_t i = 0; i < PM_COUNT_OF(mixes[0].mutations); i++) {
        total += weight_of(self, &rate[i]);
    }
    uint32_t drawn = pm_random_below(self->random, total);
    for (; total > 0 && drawn >= weight_of(self, rate); rate++) {
        drawn -= weight_of(self, rate);
    }
    return rate;
}

static bool plant_one(planting *self) {
    for (uint32_t kinds_tried = 0; kinds_tried < KINDS_TRIED; kinds_tried++) {
        const mutation_rate *rate = choose_mutation(self);
        for (uint32_t places_tried = 0; places_tried < PLACES_TRIED; places_tried++) {
            if (try_mutation(self, rate)) {
                return true;
            }
        }
    }
    return false;
}

bool planter_plant(pm_pool *pool, const planter *self, const scanned_file *valid, pm_random *random,
                   file_pair *pair, uint32_t *dropped) {
    planting work = {.pool = pm_pool_child(pool),
                     .planter = self,
                     .vocabulary = self->referee->scanner->vocabulary,
                     .valid = valid,
                     .random = random};
    uint32_t wanted = self->settings.mistakes;
    if (wanted == 0) {
        const bool single = pm_random_percent(random, mixes[self->settings.mix].percent_single);
        wanted = single ? 1 : 2 + pm_random_below(random, 2);
    }
    bool has_space = true;
    while (has_space && work.made.count < wanted) {
        has_space = plant_one(&work);
    }
    bool is_planted = work.made.count >= PM_MAX(self->settings.mistakes, 1);
    if (is_planted) {
        *pair = make_pair(pool, &work, work.made.items, work.made.count);
        is_planted =
            work.made.count == 1 || (pair_is_consistent(pair) && is_rejected(&work, &pair->broken));
    }
    *dropped += work.dropped;
    pm_pool_delete(work.pool);
    return is_planted;
}
