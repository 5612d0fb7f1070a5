#include "harness/fuzz/proof/faults.h"

#include "emit/unit.h"
#include "harness/fuzz/target/protocol.h"
#include "runtime/scan/scan_instructions.h"

#define ALONE(backend) backend, backend

const fault faults[] = {
    {"eof-not-an-anchor", "end of file is missing from the recovery set", ALONE("rd-sets"),
     "runtime/ll/rd_sets.h", "end[PM_EOF / 64] = UINT64_C(1) << (PM_EOF % 64);", "",
     .need = NEEDS_NOTHING},
    {"stuck-synchronisation", "a synchronisation makes no progress within brackets",
     ALONE("rd-sync"), "runtime/ll/rd_synchronise.c", "at = pm_rd_skip(self, at);",
     "at = open.brackets + open.braces > 1 ? at : pm_rd_skip(self, at);", .need = NEEDS_NESTING},
    {"no-depth-limit", "recursive descent never tests its depth", ALONE("rd-plain"),
     "runtime/ll/rd_descent.h", "room <= 0", "false", .need = NEEDS_NESTING},
    {"wrong-packed-entry", "one entry of the packed table is another state's", "lalr-packed",
     CHECK_AGREEMENT, "backend_lalr_packed.c", "terminals_entries[", NULL, .need = NEEDS_NOTHING},
    {"skipped-validity-check", "the last validity bit of each byte is not tested", "lalr-packed",
     CHECK_AGREEMENT, "runtime/lr/lr_packed.h", ">> column % 8 & 1) == 0",
     ">> column % 8 & 1) == 0 && column % 8 < 7", .need = NEEDS_MANY_TOKENS},
    {"unclosed-comment-overread", "the search for a comment's end runs past the text", NULL,
     CHECK_SCANNERS, "runtime/scan/scan_delimited.c", "next < run->length;", "next != run->length;",
     .need = NEEDS_BLOCK_COMMENT},
    {"vector-block-edge", "an operator is cut in two between the halves of a block", NULL,
     CHECK_SCANNERS, "runtime/scan/scan_pieces.h", "bytes->paired &",
     "bytes->paired & ~(UINT64_C(1) << 31) &", .need = NEEDS_AVX2},
    {"wrong-tree-child", "the node of a long rule loses its first child", "lalr-dense",
     CHECK_AGREEMENT, "runtime/lr/lr_parser.h", "left, top->tree_end)",
     "left, top[lr_rule_lengths[rule] > 2 && top > self->frames].tree_end)", .need = NEEDS_NESTING},
    {"leak-in-recovery", "the edits of a long repair are never freed", ALONE("lalr-dense"),
     "runtime/recovery/escape.c", "pm_work_free(&parser->memory, edits.items);",
     "pm_work_free(&parser->memory, edits.count < 24 ? edits.items : NULL);",
     .need = NEEDS_NOTHING},
    {"stack-grows-late", "the LR stack grows one frame too late", ALONE("lalr-dense"),
     "runtime/lr/lr_parser.h", "self->frames + self->capacity - 1;",
     "self->frames + self->capacity;", .need = NEEDS_NESTING},
    {"incomplete-repair", "what is inserted at end of file is missing from the repair",
     ALONE("lalr-dense"), "runtime/recovery/shared/recovery_parser.c",
     "pm_result_add_edit(self->result, edit.kind,",
     "if (edit.token < pm_recovery_last_token(self)) pm_result_add_edit(self->result, edit.kind,",
     .need = NEEDS_NESTING},
    {"error-past-the-end", "an error stands one byte behind its token's start", ALONE("rd-sync"),
     "runtime/ll/rd_parser.c", "tokens->offsets[token],", "tokens->offsets[token] + 1,",
     .need = NEEDS_NOTHING},
    {"quadratic-skipping", "each skipped token has the skipped ones counted anew", ALONE("rd-sets"),
     "runtime/ll/rd_recovery.c", "pm_result_add_edit(self->result, PM_EDIT_DELETE, token, 0);",
     "pm_result_add_edit(self->result, PM_EDIT_DELETE, token, 0);"
     "volatile uint32_t skipped = 0;"
     "for (uint32_t i = 0; i < self->result->edits.count; i++) {"
     "    skipped += self->result->edits.items[i].kind == PM_EDIT_DELETE;"
     "}",
     .need = NEEDS_NOTHING},
    {"quadratic-recovery", "each edit looks at one in four of the earlier ones",
     ALONE("lalr-dense"), "runtime/recovery/shared/recovery_parser.c", "advance(self, edit.token);",
     "advance(self, edit.token);"
     "volatile uint32_t inserts = 0;"
     "for (uint32_t i = 0; i < self->result->edits.count; i += 4) {"
     "    inserts += self->result->edits.items[i].kind == PM_EDIT_INSERT;"
     "}",
     .need = NEEDS_NOTHING},
    {"cut-quote", "a message marks a whole token as cut short", ALONE("lalr-dense"),
     "runtime/common/message.c", "if (at < length) {", "if (at <= length) {",
     .need = NEEDS_NOTHING},
    {"unchecked-allocation", "a failure to grow the LR stack goes unnoticed", ALONE("lalr-dense"),
     "runtime/lr/lr_parser.h", "if (frames == NULL) {", "if (false) {", .need = NEEDS_NOTHING},
    {"narrow-shift", "a set of tokens is tested with a 32-bit shift", ALONE("rd-sets"),
     "runtime/ll/rd_sets.h", ">> (token % 64) & 1) != 0", "& (uint64_t)(1 << token % 64)) != 0",
     .need = NEEDS_MANY_TOKENS},
    {"uninitialised-frame", "the LR stack's first frame is never written", ALONE("lalr-dense"),
     "runtime/lr/lr_parser.h",
     "*top = (pm_lr_frame){.gotos = PM_LR_GOTOS(lr_machine.tables, state)};", "",
     .sanitizer = FUZZ_MEMORY},
    {0}};

static bool has_block_comment(const pm_lexicon *lexicon) {
    for (uint32_t i = 0; i < lexicon->rules.count; i++) {
        const pm_delimiters *pair = lexicon->rules.items[i].delimiters;
        if (pair != NULL && strcmp(pair->close, "\n") != 0) {
            return true;
        }
    }
    return false;
}

static bool has_long_operator(const pm_grammar *grammar) {
    for (pm_symbol_id id = 1; id < pm_grammar_eof(grammar); id++) {
        const char *spelling = grammar->symbols.items[id].spelling;
        if (spelling != NULL && strspn(spelling, "+-*/<>=!&|:.~") > 1) {
            return true;
        }
    }
    return false;
}

/* Whether the production can hold itself. */
static bool leads_to(const pm_grammar *grammar, const pm_expr *expr, pm_symbol_id production,
                     pm_bitset seen) {
    if (expr->kind == PM_EXPR_SYMBOL && !pm_grammar_is_terminal(grammar, expr->symbol) &&
        !pm_bitset_has(seen, expr->symbol)) {
        pm_bitset_add(seen, expr->symbol);
        return expr->symbol == production ||
               leads_to(grammar, grammar->symbols.items[expr->symbol].body, production, seen);
    }
    for (uint32_t i = 0; i < expr->children.count; i++) {
        if (leads_to(grammar, expr->children.items[i], production, seen)) {
            return true;
        }
    }
    return false;
}

static bool has_nesting(pm_pool *pool, const pm_grammar *grammar) {
    for (pm_symbol_id id = grammar->terminal_count; id < grammar->symbols.count; id++) {
        if (leads_to(grammar, grammar->symbols.items[id].body, id,
                     pm_bitset_new(pool, grammar->symbols.count))) {
            return true;
        }
    }
    return false;
}

static const char *unmet_need(pm_pool *pool, fault_need need, const pm_grammar *grammar) {
    switch (need) {
    case NEEDS_NESTING:
        return has_nesting(pool, grammar) ? NULL : "the grammar does not nest";
    case NEEDS_BLOCK_COMMENT:
        return has_block_comment(&grammar->lexicon) ? NULL : "the language has no block comments";
    case NEEDS_AVX2:
        return pm_instructions_up_to(PM_INSTRUCTIONS_AVX2) != PM_INSTRUCTIONS_AVX2
                   ? "this processor has no AVX2"
               : has_long_operator(grammar) ? NULL
                                            : "the language has no operator of two characters";
    case NEEDS_MANY_TOKENS:
        return grammar->terminal_count > 32 && grammar->terminal_count <= 128
                   ? NULL
                   : "it needs from 33 to 128 kinds of token";
    default:
        return NULL;
    }
}

const char *fault_obstacle(pm_pool *pool, const fault *self, const fuzzer *plan) {
    const target_index own = self->backend != NULL ? fuzzer_find_target(plan, self->backend) : 0;
    if (own == NO_TARGET || fuzzer_find_target(plan, self->target) == NO_TARGET) {
        return pm_format(pool, "it needs the target %s",
                         own == NO_TARGET ? self->backend : self->target);
    }
    if (self->backend != NULL && plan->targets.items[own].subjects.items[0]->may_differ) {
        return pm_format(pool, "%s has conflicts in this grammar", self->backend);
    }
    return unmet_need(pool, self->need, plan->run->lang->grammar);
}

/* The first entry from the array's middle on that is no error takes the value of a later one. */
static bool change_entry(pm_text *text, const char *data, const char *array) {
    const char *start = strchr(array, '{');
    const char *end = start != NULL ? strchr(start, '}') : NULL;
    const char *victim = NULL;
    for (const char *at = end != NULL ? strchr(start + (end - start) / 2, ',') : NULL;
         at != NULL && at < end; at = strchr(at + 1, ',')) {
        const unsigned long value = strtoul(at + 1, NULL, 10);
        if (value != 0 && victim == NULL) {
            victim = at + 1;
        } else if (value != 0 && value != strtoul(victim, NULL, 10)) {
            pm_text_format(text, "%.*s %lu%s", (int)(victim - data), data, value,
                           strchr(victim, ','));
            return true;
        }
    }
    return false;
}

bool fault_plant(pm_pool *pool, const fault *self, const fuzzer *plan, pm_file *changed) {
    const pm_file *file = pm_embedded_find(&pm_runtime_files, self->file);
    if (file == NULL) {
        file = pm_embedded_find(&(pm_embedded_files){plan->files.items, plan->files.count},
                                self->file);
    }
    const char *place = file != NULL ? strstr(file->data, self->sound) : NULL;
    pm_text text = pm_text_new(pool);
    if (place == NULL || (self->faulty == NULL && !change_entry(&text, file->data, place))) {
        return false;
    }
    if (self->faulty != NULL) {
        pm_text_format(&text, "%.*s%s%s", (int)(place - file->data), file->data, self->faulty,
                       place + strlen(self->sound));
    }
    *changed = (pm_file){self->file, text.data, text.length};
    return true;
}
