#include "harness/init/starter_files.h"

#include "reports/render/words.h"

const char starter_plugin[] =
    "/* Makes your own parser a back end, to be timed, fuzzed and compared with the generated "
    "ones.\n"
    " * It is NOT FILLED IN YET, and gives no verdict on any file. Fill in `parse`, and then take "
    "the #\n"
    " * from `plugin` in parsemark.conf. There, `link` names the sources or libraries that it "
    "needs. */\n"
    "#include <parsemark/backend.h>\n"
    "\n"
    "static pm_verdict parse(const pm_request *request, pm_result *result) {\n"
    "    /* Replace the three statements below. Run your parser on request->text, which has\n"
    "     * request->length bytes and then a NUL, and report each error like this:\n"
    "     *\n"
    "     *     pm_result_add_error(result, PM_NO_TOKEN, byte_offset, message);\n"
    "     *\n"
    "     * Free what it allocated, reset its globals, and return pm_result_verdict(result). */\n"
    "    (void)request;\n"
    "    pm_result_add_error(result, PM_NO_TOKEN, 0, \"" STARTER_PLUGIN_NAME
    " is not filled in yet\");\n"
    "    return PM_LIMIT_REACHED;\n"
    "}\n"
    "\n"
    "const pm_backend pm_plugin = {\n"
    "    .abi_version = PM_BACKEND_ABI,\n"
    "    .name = \"own\",\n"
    "    .traits = PM_READS_TEXT, /* add PM_RECOVERS if it goes on after an error */\n"
    "    .parse = parse,\n"
    "};\n";

const char *samples_in_words(pm_pool *pool, const found_samples *samples) {
    const uint32_t untried = samples->files - samples->tried;
    return pm_format(pool, "%s of %s %s accepted%s", words_number(pool, samples->accepted, 0),
                     words_count(pool, samples->tried, "file"),
                     samples->accepted == 1 ? "is" : "are",
                     untried > 0 ? pm_format(pool, ", and %u more were not tried", untried) : "");
}

static void add_setting(pm_text *out, const char *key, const char *value) {
    const bool needs_quotes =
        strchr(value, '#') != NULL || value[0] == ' ' || pm_ends_with(value, " ");
    const char *quote = needs_quotes ? "\"" : "";
    pm_text_format(out, "%s = %s%s%s\n", key, quote, value, quote);
}

static void add_exclusions(pm_text *out, pm_string_list exclusions) {
    pm_text joined = pm_text_new(out->pool);
    uint32_t count = 0;
    for (uint32_t i = 0; i < exclusions.count; i++) {
        if (strpbrk(exclusions.items[i], ",{}") != NULL) {
            add_setting(out, "exclude", exclusions.items[i]);
        } else {
            pm_text_format(&joined, "%s%s", count++ > 0 ? "," : "", exclusions.items[i]);
        }
    }
    if (count > 0) {
        add_setting(out, "exclude",
                    count > 1 ? pm_format(out->pool, "{%s}", joined.data) : joined.data);
    }
}

static void add_files(pm_text *out, const found_samples *samples) {
    if (samples->files == 0) {
        pm_text_format(out, "# No file was found to be in this language. %s\n# files = %s\n",
                       samples->guess != NULL ? "By their names, these may be:"
                                              : "Name some, like this:",
                       samples->guess != NULL ? samples->guess : "tests/**/*.txt");
        return;
    }
    pm_text_format(out, "# At the time of writing: %s.\n", samples_in_words(out->pool, samples));
    for (uint32_t i = 0; i < samples->patterns.count; i++) {
        add_setting(out, "files", samples->patterns.items[i]);
    }
    add_exclusions(out, samples->exclusions);
}

static void add_section(pm_text *out, const proposal *found, const proposed_section *section) {
    const pm_grammar *grammar = section->grammar.lang->grammar;
    pm_text_format(out, "\n[%s]\n", section->name);
    add_setting(out, "grammar", section->grammar.path);
    if (section->grammar.lexer != NULL) {
        add_setting(out, "lexer", section->grammar.lexer);
    } else if (grammar->notation == PM_NOTATION_YACC) {
        pm_text_add(out,
                    "# No scanner was found, so each token is spelt by its name.\nlexer = none\n");
    }
    add_files(out, &section->samples);
    if (section_wants_host(section)) {
        const uint32_t rules = grammar->approximations.count;
        pm_text_format(out, "# %s. This compiles and runs the real one:\n# scanner = host\n",
                       rules > 0 ? pm_format(out->pool, "The generated scanner approximates %s",
                                             words_count(out->pool, rules, "rule"))
                                 : "The generated scanner may not read your files");
    }
    if (section->cflags != NULL) {
        pm_text_format(out, "# From %s:\ncflags = %s\n", found->flags_source, section->cflags);
    }
    if (section == found->sections.items) {
        pm_text_add(out, "# Your own parser, once you have filled it in:\n"
                         "# plugin = " STARTER_PLUGIN_NAME "\n");
    }
}

const char *starter_configuration(pm_pool *pool, const proposal *found) {
    pm_text out = pm_text_new(pool);
    pm_text_format(
        &out,
        "# A section's name serves as LANG in every command: parsemark compare %s --quick\n"
        "# Paths start from this folder. `parsemark init --help` lists the keys.\n",
        found->sections.items[0].name);
    for (uint32_t i = 0; i < found->sections.count; i++) {
        add_section(&out, found, &found->sections.items[i]);
    }
    return out.data;
}
