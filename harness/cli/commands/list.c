#include "harness/cli/commands.h"
#include "harness/host/host.h"
#include "harness/session/modules.h"
#include "harness/system/output.h"

typedef struct listing {
    const language *lang; /* or NULL */
    backend_list entries;
} listing;

static json_t *listing_to_json(pm_pool *pool, const listing *self) {
    pm_string_list usable = {0};
    pm_string_list inexact = {0};
    pm_string_list scanners = {0};
    json_t *unusable = json_object();
    for (uint32_t i = 0; i < self->entries.count; i++) {
        const session_backend *entry = &self->entries.items[i];
        if (entry->fit.level == PM_FIT_UNUSABLE) {
            json_object_set_new(unusable, entry->name, json_of_text(entry->fit.reason));
            continue;
        }
        PM_PUSH(pool, &usable, entry->name);
        if (entry->fit.level == PM_FIT_RESOLVED) {
            PM_PUSH(pool, &inexact, entry->name);
        }
    }
    for (uint32_t i = 0; i < pm_scanner_strategy_count; i++) {
        PM_PUSH(pool, &scanners, pm_scanner_strategies[i].name);
    }
    if (self->lang != NULL && self->lang->host != NULL) {
        PM_PUSH(pool, &scanners, host_strategy.name);
    }
    return json_pack("{s:o, s:o, s:o, s:o, s:o}", "backends", json_of_strings(usable), "scanners",
                     json_of_strings(scanners), "inexact", json_of_strings(inexact), "unusable",
                     unusable, "languages", json_of_strings(built_in_languages(pool)));
}

/* Each recovery once, as it is the same under every LR back end. */
static void print_recoveries(pm_pool *pool, const listing *self) {
    pm_text seen = pm_text_new(pool);
    for (uint32_t i = 0; i < self->entries.count; i++) {
        const pm_strategy *strategy = self->entries.items[i].strategy;
        if (strategy == NULL || strategy->recovery == NULL) {
            continue;
        }
        const char *entry =
            pm_format(pool, " +%s%s", strategy->recovery, strategy->is_variant ? "" : " (default)");
        if (strstr(seen.data, entry) == NULL) {
            pm_text_add(&seen, entry);
        }
    }
    printf("\nAn LR back end's name may end in a recovery:%s\n", seen.data);
}

static void print_listing(pm_pool *pool, const listing *self) {
    if (self->lang == NULL) {
        const pm_string_list languages = built_in_languages(pool);
        fputs("Languages:", stdout);
        for (uint32_t i = 0; i < languages.count; i++) {
            printf(" %s", languages.items[i]);
        }
        puts(", or the path of a grammar\n");
    }
    puts("Scanners:");
    for (uint32_t i = 0; i < pm_scanner_strategy_count; i++) {
        const pm_scanner_strategy *scanner = &pm_scanner_strategies[i];
        printf("  %-14s %s%s\n", scanner->name, scanner->summary,
               scanner->is_default ? " (default)" : "");
    }
    printf("  %-14s %s\n", host_strategy.name, host_strategy.summary);
    puts("\nBack ends (* run unless -b names others):");
    for (uint32_t i = 0; i < self->entries.count; i++) {
        const session_backend *entry = &self->entries.items[i];
        const pm_strategy *strategy = entry->strategy;
        if (strategy != NULL && strategy->is_variant) {
            continue;
        }
        printf("%c %-14s %s\n", strategy != NULL && strategy->is_main ? '*' : ' ', entry->name,
               strategy != NULL ? strategy->summary : "plug-in");
        if (entry->fit.level != PM_FIT_EXACT) {
            printf("  %-14s %s: %s\n", "",
                   entry->fit.level == PM_FIT_UNUSABLE ? "cannot run" : "inexact",
                   entry->fit.reason);
        }
    }
    print_recoveries(pool, self);
}

static exit_status run_list(pm_pool *pool, const arguments *given) {
    listing self = {0};
    if (given->operands.count > 0) {
        self.lang = language_open(pool, &given->settings, given->operands.items[0]);
        if (self.lang == NULL) {
            return EXIT_COULD_NOT_RUN;
        }
    }
    const pm_strategy_list strategies = pm_strategies(pool);
    for (uint32_t i = 0; i < strategies.count; i++) {
        const pm_strategy *strategy = &strategies.items[i];
        session_backend entry = {.name = strategy->name, .strategy = strategy};
        if (self.lang != NULL) {
            entry.fit = strategy->assess(strategy, self.lang->generator);
        }
        PM_PUSH(pool, &self.entries, entry);
    }
    backend_list plugins = {0};
    if (!plugins_load(pool, &given->settings, "", &plugins)) {
        return EXIT_COULD_NOT_RUN;
    }
    PM_APPEND(pool, &self.entries, plugins);
    if (option_given(given, "json")) {
        print_json(listing_to_json(pool, &self));
    } else {
        print_listing(pool, &self);
    }
    return EXIT_ALL_WELL;
}

static const option_spec options[] = {
    {"plugin", 0, OPTION_TEXT, "FILE", "check and list your own parser as well", 0, 0}, {0}};

const command command_list = {
    .name = "list",
    .operands = "[LANG]",
    .most_operands = 1,
    .summary = "list the languages, scanners and back ends",
    .description =
        "Lists the scanners and back ends; with a language, also which cannot run it, and why.",
    .example = "parsemark list microjava",
    .setting_groups = SETTINGS_LANGUAGE,
    .options = options,
    .run = run_list,
};
