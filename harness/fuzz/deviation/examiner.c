#include "harness/fuzz/deviation/examiner.h"

#include "bench/timer.h"
#include "harness/foreign/child.h"
#include "harness/fuzz/deviation/clue_file.h"
#include "harness/session/equality.h"
#include "harness/session/parsing.h"
#include "runtime/common/utf8.h"

#include <ctype.h>
#include <strings.h>
#include <sys/resource.h>
#include <unistd.h>
#include <xxhash.h>

enum {
    MOST_CRASHES_TOLD = 3,
    MOST_HANGS = 2,
    ALWAYS_EXAMINED = 2,
    /* Times the least processor time, for a parser that waits rather than works. */
    MOST_OVERTIME = 40,
    /* Among the answers, beside the directions. */
    NO_VERDICT = DIRECTION_POSITION + 1, /* on the syntax */
    NO_ANSWER                            /* at all */
};

examiner *examiner_for(pm_pool *pool, const inquiry *task, int clue_file) {
    const language *lang = task->run->lang;
    examiner *self = PM_NEW(pool, examiner);
    *self = (examiner){
        .pool = pool,
        .task = task,
        .grammar = lang->grammar,
        .places = token_places_new(pool, lang->generator->scanner),
        .landmarks = PM_NEW_ARRAY(pool, const char *, lang->generator->scanner->dfa.state_count),
        .phrases = PM_NEW_ARRAY(pool, phrase, lang->grammar->symbols.count),
        .stored = NOT_STORED,
        .faults = {.pool = pool},
        .clue_file = clue_file,
        .deadline = timer_now() + task->seconds,
        .asked = {.pool = pool},
        .encoding_example_length = UINT32_MAX};
    return self;
}

static double processor_seconds_of(int whose) {
    struct rusage usage;
    getrusage(whose, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

bool examiner_has_time(examiner *self) {
    const double least = self->task->least_processor_seconds;
    const double overtime = timer_now() - self->deadline;
    self->is_out_of_time =
        self->is_out_of_time || self->hangs >= MOST_HANGS || overtime > MOST_OVERTIME * least ||
        access(self->task->lifeline, F_OK) != 0 ||
        (overtime > 0 &&
         processor_seconds_of(RUSAGE_SELF) + processor_seconds_of(RUSAGE_CHILDREN) > least);
    return !self->is_out_of_time;
}

static parse_outcome run_parser(pm_pool *pool, const examiner *self, const pm_request *request,
                                pm_result *result) {
    const session_backend *parser = self->task->parser;
    const bool is_here = parser->command == NULL && parser->isolation == NULL;
    alarm(is_here ? parser->timeout_seconds : 0);
    const parse_outcome outcome = backend_parse_unguarded(pool, parser, request, result);
    alarm(0);
    return outcome;
}

static const char *message_on(pm_pool *pool, const examiner *self, pm_source text) {
    pm_result *result = result_new(pool);
    run_parser(pool, self, &examiner_read(pool, self, text)->request, result);
    return result->errors.count > 0 ? pm_errors_message(&result->errors, 0) : NULL;
}

void examiner_tell(examiner *self, clue found) {
    pm_pool *scratch = pm_pool_child(self->pool);
    found.stored = self->stored;
    if (found.kind == CLUE_DEVIATION && found.way == DIRECTION_REJECTS) {
        found.message = message_on(scratch, self, found.input);
    }
    clue_write(self->clue_file, &found);
    pm_pool_delete(scratch);
}

bool examiner_is_curious(examiner *self, const void *key, size_t size) {
    const uint32_t index = pm_interner_add(&self->faults, key, size);
    if (index == self->fault_counts.count) {
        PM_PUSH(self->pool, &self->fault_counts, 0);
    }
    const uint32_t count = ++self->fault_counts.items[index];
    return self->stored != NOT_STORED || count <= ALWAYS_EXAMINED || (count & (count - 1)) == 0;
}

reading *examiner_read(pm_pool *pool, const examiner *self, pm_source text) {
    return reading_new(pool, self->task->run, self->task->referee, text);
}

static bool is_on_same_line(const char *text, pm_offset one, pm_offset other) {
    const pm_offset first = PM_MIN(one, other);
    return memchr(text + first, '\n', PM_MAX(one, other) - first) == NULL;
}

static bool misplaces(const examiner *self, const reading *text, const pm_result *result) {
    if (!self->task->run->lang->settings.positions || text->lexical_error != NO_OFFSET ||
        result->precision == PM_PLACES_UNKNOWN) {
        return false;
    }
    const pm_error *error = &result->errors.items[0];
    return result->precision == PM_PLACES_LINES
               ? !is_on_same_line(text->source.text, error->offset,
                                  text->tokens->offsets[text->syntax_error])
               : error->token != text->syntax_error;
}

static uint32_t ask_parser(pm_pool *pool, examiner *self, const reading *text) {
    const session_backend *parser = self->task->parser;
    pm_request request = text->request;
    request.build_tree = text->is_valid && (parser->backend->traits & PM_BUILDS_TREE) != 0;
    pm_result *result = result_new(pool);
    const parse_outcome outcome = run_parser(pool, self, &request, result);
    self->parses++;
    if (outcome.crash != NULL) {
        self->hangs += pm_starts_with(outcome.crash, CHILD_HANGS);
        if (self->crashes++ < MOST_CRASHES_TOLD) {
            examiner_tell(self,
                          (clue){CLUE_CRASH, .sentence = outcome.crash, .input = text->source});
        }
        return NO_ANSWER;
    }
    if (outcome.is_beyond_syntax || outcome.verdict == PM_LIMIT_REACHED) {
        return NO_VERDICT;
    }
    if (outcome.verdict == PM_REJECTED) {
        return text->is_valid                  ? DIRECTION_REJECTS
               : misplaces(self, text, result) ? DIRECTION_POSITION
                                               : DIRECTION_NONE;
    }
    return !text->is_valid ? DIRECTION_ACCEPTS
           : request.build_tree && first_different_node(text->tree, &result->tree) != NO_DIFFERENCE
               ? DIRECTION_TREE
               : DIRECTION_NONE;
}

static uint32_t answer_for(examiner *self, const reading *text) {
    /* Our scanner's errors are not the fault of a parser that reads its tokens. */
    const bool reads_text = (self->task->parser->backend->traits & PM_READS_TEXT) != 0;
    if (!text->has_verdict || self->hangs >= MOST_HANGS) {
        return NO_ANSWER;
    }
    if ((text->lexical_error != NO_OFFSET && !reads_text) ||
        (!text->is_valid && self->task->is_valid_only)) {
        return NO_VERDICT;
    }
    const uint64_t hash = XXH3_64bits(text->source.text, text->source.length);
    const uint32_t index = pm_interner_add(&self->asked, &hash, sizeof hash);
    if (index == self->answers.count) {
        pm_pool *scratch = pm_pool_child(self->pool);
        const uint32_t answer = ask_parser(scratch, self, text);
        PM_PUSH(self->pool, &self->answers, answer);
        pm_pool_delete(scratch);
    }
    return self->answers.items[index];
}

/* As `parse` would pass it on, had it been told that a stray byte is a letter of Latin-1. */
static pm_source decoded(pm_pool *pool, const language *lang, pm_source raw,
                         bool *has_stray_bytes) {
    const char *named = lang->decoding.encoding;
    const bool is_strict =
        named != NULL && (strcasecmp(named, "UTF-8") == 0 || strcasecmp(named, "UTF8") == 0);
    pm_text utf8 = pm_text_new(pool);
    for (pm_offset at = 0; at < raw.length;) {
        uint32_t code_point = 0;
        const uint32_t size = pm_utf8_decode(raw.text + at, raw.length - at, &code_point);
        if (code_point == PM_MALFORMED_BYTE && !is_strict) {
            pm_text_add_code_point(&utf8, (unsigned char)raw.text[at]);
            *has_stray_bytes = true;
        } else {
            pm_text_add_bytes(&utf8, raw.text + at, size);
        }
        at += size;
    }
    pm_source source = raw;
    pm_source_decode(pool, NULL, utf8.data, utf8.length,
                     (pm_decoding){"UTF-8", lang->decoding.keep_line_ends}, &source);
    return source;
}

const reading *examiner_decode(pm_pool *pool, const examiner *self, const reading *text) {
    const pm_source plain = decoded(pool, self->task->run->lang, text->source, &(bool){false});
    return text_equals(plain, text->source) ? text : examiner_read(pool, self, plain);
}

static pm_source with_crlf(pm_pool *pool, pm_source text) {
    pm_text saved = pm_text_new(pool);
    text.line_end = "\r\n";
    text.has_bom = text.has_final_ctrl_z = false;
    pm_source_encode(&text, text.text, text.length, &saved);
    return text_of(saved.data, saved.length);
}

static bool is_valid_for_parse(pm_pool *pool, const examiner *self, pm_source raw) {
    pm_source source;
    return pm_source_decode(pool, NULL, raw.text, raw.length, self->task->run->lang->decoding,
                            &source) == NULL &&
           !text_equals(source, raw) && examiner_read(pool, self, source)->is_valid;
}

/* A grammar speaks of decoded text. So a difference that decoding removes is none, but for a parser
 * that refuses the line ends of Windows. */
static bool is_excused(pm_pool *pool, examiner *self, const reading *text, direction way) {
    const pm_source raw = text->source;
    bool has_stray_bytes = false;
    const pm_source plain = decoded(pool, self->task->run->lang, raw, &has_stray_bytes);
    if (text_equals(plain, raw)) {
        return !text->is_valid && memchr(raw.text, '\0', raw.length) != NULL &&
               is_valid_for_parse(pool, self, raw);
    }
    const reading *again = examiner_read(pool, self, plain);
    if (answer_for(self, again) == way) {
        return !text->is_valid && is_valid_for_parse(pool, self, raw);
    }
    if (way == DIRECTION_ACCEPTS && has_stray_bytes && again->is_valid &&
        raw.length < self->encoding_example_length) {
        self->encoding_example_length = raw.length;
        examiner_tell(self, (clue){CLUE_ENCODING, .sentence = "", .input = raw});
    }
    return !text->is_valid || !text_equals(with_crlf(pool, plain), raw);
}

direction examiner_judge(examiner *self, const reading *text) {
    const uint32_t answer = answer_for(self, text);
    if (answer == NO_VERDICT || answer == NO_ANSWER || answer == DIRECTION_NONE) {
        return DIRECTION_NONE;
    }
    pm_pool *scratch = pm_pool_child(self->pool);
    const bool is_none = is_excused(scratch, self, text, (direction)answer);
    pm_pool_delete(scratch);
    return is_none ? DIRECTION_NONE : (direction)answer;
}

bool examiner_deviates(examiner *self, pm_source text, direction way) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const reading *read = examiner_read(scratch, self, text);
    const bool needs_valid = way == DIRECTION_REJECTS || way == DIRECTION_TREE;
    const bool deviates = read->is_valid == needs_valid && examiner_judge(self, read) == way;
    pm_pool_delete(scratch);
    return deviates;
}

bool examiner_passes(examiner *self, pm_source text) {
    pm_pool *scratch = pm_pool_child(self->pool);
    const reading *read = examiner_read(scratch, self, text);
    const bool passes =
        answer_for(self, read) != NO_ANSWER && examiner_judge(self, read) == DIRECTION_NONE;
    pm_pool_delete(scratch);
    return passes;
}

bool examiner_agrees(examiner *self, const reading *text) {
    return text->is_valid && answer_for(self, text) == DIRECTION_NONE;
}

static bool is_in_word(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

reading *examiner_splice(pm_pool *pool, const examiner *self, pm_source in, span hole,
                         pm_source filler) {
    const char *first = filler.length > 0 ? filler.text : in.text + hole.end;
    const bool joins_left =
        hole.start > 0 && is_in_word(in.text[hole.start - 1]) && is_in_word(*first);
    const bool joins_right = filler.length > 0 && is_in_word(filler.text[filler.length - 1]) &&
                             is_in_word(in.text[hole.end]);
    reading *close = examiner_read(
        pool, self,
        text_spliced(pool, in, hole, text_padded(pool, filler, joins_left, joins_right)));
    if (close->is_valid) {
        return close;
    }
    reading *apart = examiner_read(
        pool, self,
        text_spliced(pool, in, hole,
                     text_padded(pool, filler, hole.start > 0, hole.end < in.length)));
    return apart->is_valid ? apart : close;
}
