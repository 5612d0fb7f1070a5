#include "harness/workbench/scanner_differences.h"

#include "harness/session/equality.h"
#include "harness/session/host_scanner.h"
#include "harness/session/inputs.h"
#include "harness/session/parsing.h"
#include "runtime/common/message.h"

static const char *reading(pm_pool *pool, const language *lang, const pm_source *source,
                           const pm_scan *scan, pm_token_index token) {
    if (token == sound_token_count(scan) && scan->errors.count > 0) {
        return pm_format(pool, "an error (%s)", pm_errors_message(&scan->errors, 0));
    }
    pm_text text = pm_text_new(pool);
    const pm_token_kind kind = scan->tokens.kinds[token];
    pm_grammar_add_symbol(lang->grammar, kind, &text);
    if (lang->grammar->symbols.items[kind].spelling == NULL && scan->tokens.lengths[token] > 0) {
        pm_message shown = {0};
        pm_message_add_source(&shown, source->text + scan->tokens.offsets[token],
                              scan->tokens.lengths[token]);
        pm_text_format(&text, " `%s`", shown.text);
    }
    return text.data;
}

static pm_offset offset_of(const pm_scan *scan, pm_token_index token) {
    const pm_offset start = scan->tokens.offsets[token];
    return scan->errors.count > 0 ? PM_MIN(scan->errors.items[0].offset, start) : start;
}

bool scanner_differences_find(pm_pool *pool, const language *lang, pm_string_list paths,
                              scanner_differences *found) {
    session own;
    pm_string_list files = {0};
    if (!inputs_find(pool, lang, paths, &files) ||
        !session_open(pool, lang, DEFAULT_NO_BACKEND, &own)) {
        return false;
    }
    *found = (scanner_differences){files.count, lang->host->has_generated, {.pool = pool}};
    session generated = {
        .lang = lang, .scanner_strategy = pm_scanner_strategy_find(NULL), .jobs = 1};
    if (found->are_compared && !session_load(pool, &generated)) {
        return false;
    }
    pm_scan *real = scan_new(pool);
    pm_scan *ours = scan_new(pool);
    for (uint32_t i = 0; i < files.count && found->are_compared; i++) {
        pm_pool *kept = pm_pool_child(pool);
        pm_source *source = PM_NEW(kept, pm_source);
        if (!input_read(kept, lang, files.items[i], source)) {
            return false;
        }
        scan_source(kept, own.scanner, source, real);
        scan_source(kept, generated.scanner, source, ours);
        const pm_token_index token = first_different_reading(real, ours);
        if (token == NO_DIFFERENCE) {
            pm_pool_delete(kept);
            continue;
        }
        const pm_place place = {source, PM_MIN(offset_of(real, token), offset_of(ours, token))};
        pm_diagnose(&found->places, PM_ERROR, place,
                    "the project's scanner gives %s, but the generated one %s",
                    reading(pool, lang, source, real, token),
                    reading(pool, lang, source, ours, token));
    }
    return true;
}
