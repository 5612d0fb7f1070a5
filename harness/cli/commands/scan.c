#include "harness/cli/commands.h"
#include "harness/cli/job_options.h"
#include "harness/parse/json_stream.h"
#include "harness/parse/shown_errors.h"
#include "harness/session/generated.h"
#include "harness/session/host_scanner.h"
#include "runtime/common/message.h"

/* Token by token, so that a large file needs no more memory than its tokens do. */
static void print_tokens(const pm_source *source, const pm_vocabulary *vocabulary,
                         const pm_tokens *tokens, bool as_json) {
    pm_locator locator = {.source = source};
    for (pm_token_index i = 0; i < tokens->count; i++) {
        const pm_position position = pm_locator_find(&locator, tokens->offsets[i]);
        const char *text = source->text + tokens->offsets[i];
        const char *kind = vocabulary->names[tokens->kinds[i]];
        if (as_json) {
            json_t *token =
                json_pack("{s:i, s:o, s:o, s:I, s:I}", "code", tokens->kinds[i], "kind",
                          json_of_text(kind), "text", json_of_bytes(text, tokens->lengths[i]),
                          "line", (json_int_t)position.line, "column", (json_int_t)position.column);
            fputs(i > 0 ? ", " : "", stdout);
            json_dumpf(token, stdout, 0);
            json_decref(token);
            continue;
        }
        pm_message shown_kind = {0};
        pm_message shown_text = {0};
        pm_message_add_source(&shown_kind, kind, (uint32_t)strlen(kind));
        pm_message_add_source(&shown_text, text, tokens->lengths[i]);
        printf("%5u:%-4u %4u  %-*s %s\n", position.line, position.column, tokens->kinds[i],
               tokens->lengths[i] > 0 ? 14 : 0, shown_kind.text, shown_text.text);
    }
}

static bool show_file(pm_pool *pool, const session *run, const pm_source *source,
                      const arguments *given, bool name_file) {
    pm_scan *scan = scan_new(pool);
    scan->ceiling = run->instructions;
    scan->errors.limit = (uint32_t)option_integer(given, "max-errors", DEFAULT_MAX_ERRORS);
    scan_source(pool, run->scanner, source, scan);
    host_note_stop(run->lang, source);
    shown_errors errors = shown_errors_of(pool, source, scan, NULL, NULL, scan->errors.limit);
    pm_text out = pm_text_new(pool);
    if (option_given(given, "json")) {
        json_t *record = json_pack("{s:o}", "file", json_of_text(source->path));
        shown_errors_to_json(&errors, record);
        json_stream_begin(&out, record, "tokens");
        printf("%s[", out.data);
        print_tokens(source, run->scanner->vocabulary, &scan->tokens, true);
        puts("]}");
    } else {
        if (name_file) {
            add_harmless(&out, source->path);
            printf("%s:\n", out.data);
            pm_text_truncate(&out, 0);
        }
        print_tokens(source, run->scanner->vocabulary, &scan->tokens, false);
        shown_errors_add_text(&errors, wants_colour(stdout), &out);
        fwrite(out.data, 1, out.length, stdout);
    }
    return scan->errors.count == 0;
}

static exit_status run_scan(pm_pool *pool, const arguments *given) {
    const language *lang = language_open(pool, &given->settings, given->operands.items[0]);
    pm_string_list files = {0};
    source_list defaults = {0};
    session run;
    if (lang == NULL || !inputs_find(pool, lang, operands_from(given, 1), &files) ||
        !session_open(pool, lang, DEFAULT_NO_BACKEND, &run) ||
        (files.count == 0 && !inputs_by_default(pool, &run, &defaults))) {
        return EXIT_COULD_NOT_RUN;
    }
    exit_status status = EXIT_ALL_WELL;
    const uint32_t count = files.count + defaults.count;
    for (uint32_t i = 0; i < count; i++) {
        pm_pool *scratch = pm_pool_child(pool);
        pm_source source = i < defaults.count ? defaults.items[i] : (pm_source){0};
        if (i < files.count && !input_read(scratch, lang, files.items[i], &source)) {
            status = EXIT_COULD_NOT_RUN;
        } else if (!show_file(scratch, &run, &source, given, count > 1)) {
            status = PM_MAX(status, EXIT_FOUND_SOMETHING);
        }
        pm_pool_delete(scratch);
    }
    return status;
}

static const option_spec options[] = {MAX_ERRORS_OPTION, {0}};

const command command_scan = {
    .name = "scan",
    .operands = "LANG [PATH...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER_OF_OPERANDS,
    .summary = "show the tokens of a file",
    .description = "Shows each token's line, column, code, kind and text, then the lexical errors.",
    .example = "echo '[1, true]' | parsemark scan json -",
    .setting_groups = SETTINGS_LANGUAGE | SETTINGS_SCANNER,
    .options = options,
    .run = run_scan,
};
