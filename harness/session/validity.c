#include "harness/session/validity.h"

#include "harness/session/parsing.h"
#include "harness/system/output.h"
#include "reports/record/record.h"
#include "support/interner.h"

/* A first error that some files share, where the first of them has it. */
typedef struct shared_error {
    const char *message;
    const char *token;
    pm_place place;
    uint32_t files;
} shared_error;

typedef struct assessor {
    pm_pool *pool;
    const session *run;
    bool *occurs; /* per terminal, in the files */
    uint32_t rejected;
    pm_interner error_keys;
    PM_VECTOR(shared_error) errors;
} assessor;

static const char *token_name(pm_pool *pool, const pm_grammar *grammar, pm_symbol_id terminal) {
    pm_text name = pm_text_new(pool);
    pm_grammar_add_symbol(grammar, terminal, &name);
    return name.data;
}

static void count_error(assessor *self, const pm_source *source, const pm_errors *errors,
                        const char *token) {
    const char *message = pm_errors_message(errors, 0);
    const char *key = pm_format(self->pool, "%s\n%s", token, message);
    const uint32_t index = pm_interner_add(&self->error_keys, key, strlen(key));
    if (index == self->errors.count) {
        PM_PUSH(
            self->pool, &self->errors,
            (shared_error){key + strlen(token) + 1, token, {source, errors->items[0].offset}, 0});
    }
    self->errors.items[index].files++;
}

static bool judge_file(assessor *self, const session_backend *referee, const pm_source *source) {
    pm_pool *scratch = pm_pool_child(self->pool);
    pm_scan *scan = scan_new(scratch);
    pm_result *result = result_new(scratch);
    scan->errors.limit = result->errors.limit = 1;
    scan_source(scratch, self->run->scanner, source, scan);
    for (pm_token_index i = 0; i < scan->tokens.count; i++) {
        self->occurs[scan->tokens.kinds[i]] = true;
    }
    const pm_request request = session_request(self->run, source, scan);
    const bool is_accepted =
        backend_parse(scratch, referee, &request, result).verdict == PM_ACCEPTED;
    const pm_error *syntax = result->errors.count > 0 ? result->errors.items : NULL;
    const bool is_valid = is_accepted && scan->errors.count == 0;
    if (scan->errors.count > 0 &&
        (syntax == NULL || scan->errors.items[0].offset <= syntax->offset)) {
        count_error(self, source, &scan->errors, "");
    } else if (syntax != NULL) {
        count_error(self, source, &result->errors,
                    syntax->token == PM_NO_TOKEN ? ""
                                                 : token_name(self->pool, self->run->lang->grammar,
                                                              scan->tokens.kinds[syntax->token]));
    }
    self->rejected += !is_valid;
    pm_pool_delete(scratch);
    return is_valid;
}

/* {"file", "line", "column"} */
static json_t *json_of_place(pm_pool *pool, pm_place place) {
    pm_diagnostics one = {.pool = pool};
    pm_diagnose(&one, PM_NOTE, place, "here");
    pm_diagnostics_sort(&one);
    const pm_position position = one.list.items[0].position;
    return json_pack("{so sI sI}", "file", json_of_text(place.source->path), "line",
                     (json_int_t)position.line, "column", (json_int_t)position.column);
}

static json_t *commonest_error(const assessor *self) {
    const shared_error *commonest = NULL;
    for (uint32_t i = 0; i < self->errors.count; i++) {
        if (commonest == NULL || self->errors.items[i].files > commonest->files) {
            commonest = &self->errors.items[i];
        }
    }
    if (commonest == NULL) {
        return json_null();
    }
    json_t *error = json_of_place(self->pool, commonest->place);
    json_object_set_new(error, "message", json_of_text(commonest->message));
    json_object_set_new(error, "token",
                        commonest->token[0] != '\0' ? json_of_text(commonest->token) : json_null());
    json_object_set_new(error, "files", json_integer(commonest->files));
    return error;
}

static json_t *list_approximations(pm_pool *pool, const pm_grammar *grammar) {
    json_t *rules = json_array();
    for (uint32_t i = 0; i < grammar->approximations.count; i++) {
        const pm_approximation *each = &grammar->approximations.items[i];
        json_t *rule = json_of_place(pool, each->place);
        json_object_set_new(rule, "rule", json_of_text(each->rule));
        json_object_set_new(rule, "assumption", json_of_text(each->assumption));
        json_array_append_new(rules, rule);
    }
    return rules;
}

/* Per terminal, whether some production has it. */
static const bool *terminals_needed(pm_pool *pool, const pm_grammar *grammar) {
    bool *is_needed = PM_NEW_ARRAY(pool, bool, grammar->terminal_count);
    for (uint32_t i = 0; i < grammar->exprs.count; i++) {
        const pm_expr *expr = grammar->exprs.items[i];
        if (expr->kind == PM_EXPR_SYMBOL && expr->symbol != PM_TERMINAL_NONE &&
            expr->symbol < pm_grammar_eof(grammar) && expr->symbol != grammar->error_terminal) {
            is_needed[expr->symbol] = true;
        }
    }
    return is_needed;
}

/* Per terminal, whether some rule gives it without an error. */
static const bool *terminals_yielded(pm_pool *pool, const pm_grammar *grammar) {
    bool *is_yielded = PM_NEW_ARRAY(pool, bool, grammar->terminal_count);
    for (uint32_t i = 0; i < grammar->lexicon.rules.count; i++) {
        for (const pm_lexical_rule *rule = &grammar->lexicon.rules.items[i]; rule != NULL;
             rule = rule->if_stack_empty) {
            if (rule->terminal != PM_NO_SYMBOL && rule->error == NULL) {
                is_yielded[rule->terminal] = true;
            }
        }
    }
    return is_yielded;
}

json_t *validity_assess(pm_pool *pool, const session *run, source_list files, bool *is_valid) {
    const pm_grammar *grammar = run->lang->grammar;
    assessor self = {pool, run, PM_NEW_ARRAY(pool, bool, grammar->terminal_count),
                     .error_keys = {.pool = pool}};
    const session_backend *referee = files.count > 0 ? session_referee(pool, run) : NULL;
    for (uint32_t i = 0; i < files.count; i++) {
        if (referee == NULL) {
            return NULL;
        }
        const bool verdict = judge_file(&self, referee, &files.items[i]);
        if (is_valid != NULL) {
            is_valid[i] = verdict;
        }
    }
    /* The lexicon says nothing of what the user's own scanner does. */
    const bool is_generated = run->lang->host == NULL;
    const bool *is_needed = terminals_needed(pool, grammar);
    const bool *is_yielded = terminals_yielded(pool, grammar);
    json_int_t needed = 0;
    pm_string_list never_scanned = {0};
    pm_string_list not_in_files = {0};
    for (pm_symbol_id terminal = 0; terminal < grammar->terminal_count; terminal++) {
        needed += is_needed[terminal];
        if (is_needed[terminal] && !self.occurs[terminal]) {
            PM_PUSH(pool, is_generated && !is_yielded[terminal] ? &never_scanned : &not_in_files,
                    token_name(pool, grammar, terminal));
        }
    }
    const bool has_files = files.count > 0;
    return json_in_pool(
        pool,
        json_pack("{sI sI so sb so so sb sI so so}", "files", (json_int_t)files.count, "rejected",
                  (json_int_t)self.rejected, "rejected_share",
                  has_files ? json_real((double)self.rejected / files.count) : json_null(),
                  "most_are_rejected", self.rejected > files.count / 2, "commonest_error",
                  commonest_error(&self), "approximated_rules",
                  is_generated ? list_approximations(pool, grammar) : json_array(),
                  "scans_token_names", is_generated && grammar->lexicon.scans_token_names, "tokens",
                  needed, "tokens_never_scanned",
                  is_generated ? json_of_strings(never_scanned) : json_null(),
                  "tokens_not_in_files", has_files ? json_of_strings(not_in_files) : json_null()));
}
