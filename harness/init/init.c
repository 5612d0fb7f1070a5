#include "harness/init/init.h"

#include "harness/init/build_flags.h"
#include "harness/init/names.h"
#include "harness/system/shell_words.h"
#include "reports/render/words.h"

bool section_wants_host(const proposed_section *self) {
    return self->grammar.lexer != NULL &&
           self->grammar.lang->grammar->notation == PM_NOTATION_YACC &&
           (self->grammar.lang->grammar->approximations.count > 0 ||
            self->grammar.lang->grammar->lexicon.scans_token_names ||
            2 * self->samples.accepted < self->samples.tried);
}

/* A line of the configuration has no room for a line end, or for what would start a comment. */
static const char *flags_as_text(pm_pool *pool, pm_string_list flags, pm_string_list *missing) {
    pm_string_list kept = {0};
    for (uint32_t i = 0; i < flags.count; i++) {
        const char *flag = flags.items[i];
        bool fits = true;
        for (const char *at = flag; *at != '\0'; at++) {
            fits = fits && (unsigned char)*at >= ' ' && !(at[0] == ' ' && at[1] == '#');
        }
        if (fits) {
            PM_PUSH(pool, &kept, flag);
        } else {
            PM_PUSH(pool, missing,
                    pm_format(pool,
                              "A configuration cannot hold the flag %s; give it with --cflags.",
                              flag));
        }
    }
    return kept.count > 0 ? shell_join(pool, kept) : NULL;
}

static void find_samples(pm_pool *pool, const survey *project, found_grammar_list grammars,
                         uint32_t index, proposed_section *section, pm_string_list *missing) {
    const char *path = section->grammar.path;
    const language *lang = section->grammar.lang;
    const bool has_scanner = !lang->grammar->lexicon.scans_token_names;
    examiner *judge = has_scanner ? examiner_new(pool, project, lang) : NULL;
    section->samples = samples_find(pool, project, grammars, index, section->name, judge);
    const char *problem =
        !has_scanner && section->grammar.lexer != NULL
            ? "could not be generated; `parsemark grammar check` says why"
        : !has_scanner
            ? "was not found; name it with `lexer`, or join a hand-written one as a plug-in"
        : judge == NULL ? "or a parser could not be built"
                        : NULL;
    if (problem != NULL) {
        PM_PUSH(pool, missing,
                pm_format(pool, "No files were tried on %s, as its scanner %s.", path, problem));
    } else if (section->samples.files == 0) {
        PM_PUSH(pool, missing,
                pm_format(pool,
                          "No files in the language of %s were found; name them with `files`.",
                          path));
    }
    if (judge != NULL && examiner_is_spent(judge)) {
        PM_PUSH(pool, missing,
                pm_format(pool, "The project has too many files to try them all on %s.", path));
    }
}

proposal proposal_for(pm_pool *pool, const char *folder, const run_settings *settings) {
    const survey project = survey_take(pool, folder);
    proposal self = {.passed_over = project.passed_over};
    if (project.unreadable.count > 0) {
        PM_PUSH(pool, &self.missing,
                pm_format(pool, "%s could not be read (first: %s).",
                          words_count(pool, project.unreadable.count, "folder"),
                          project.unreadable.items[0]));
    }
    if (project.is_cut_short) {
        PM_PUSH(pool, &self.missing,
                pm_format(pool, "Only the first %s were looked at.",
                          words_count(pool, project.files.count, "file")));
    }
    run_settings trying = *settings;
    trying.scanner = "table"; /* the quickest to compile */
    const found_grammar_list grammars = grammars_find(pool, &project, &trying, &self.missing);
    if (grammars.count == 0) {
        PM_PUSH(pool, &self.missing,
                "No grammar that can be used was found (.y, .yy, .y.in, .atg, .g4).");
        return self;
    }
    const uint32_t problems = self.missing.count;
    const compile_commands commands = compile_commands_find(pool, &project, &self.missing);
    if (commands.path == NULL && self.missing.count == problems) {
        PM_PUSH(pool, &self.missing,
                "There is no compile_commands.json. Set `cflags` if a plug-in or `scanner = host` "
                "needs any.");
    }
    self.flags_source = commands.path;
    const pm_string_list names = section_names(pool, &project, grammars);
    for (uint32_t i = 0; i < grammars.count; i++) {
        proposed_section section = {.name = names.items[i], .grammar = grammars.items[i]};
        find_samples(pool, &project, grammars, i, &section, &self.missing);
        section.cflags =
            flags_as_text(pool, compile_commands_flags(pool, commands, &project, &section.grammar),
                          &self.missing);
        PM_PUSH(pool, &self.sections, section);
    }
    return self;
}
