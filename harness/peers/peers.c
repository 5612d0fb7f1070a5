#include "harness/peers/peers.h"

#include "emit/c_writer.h"
#include "export/export.h"
#include "harness/build/cache.h"
#include "harness/peers/tools.h"
#include "harness/session/modules.h"
#include "harness/system/files.h"
#include "harness/system/output.h"
#include "harness/system/process.h"

extern const pm_embedded_files peer_glue_files;

enum {
    MOST_CHOICES = 4,
    TIMED_ORACLE = PEERS_TO_TIME | PEERS_AS_ORACLES
};

typedef struct recipe {
    const char *name;
    stage stage;
    uint32_t purposes;
    const char *glue;
    const char *tool;                  /* or NULL, for a library */
    const char *choices[MOST_CHOICES]; /* of that tool's options */
    const char *second_tool;           /* or NULL */
    const char *second_options;
    const char *last_resort; /* or NULL; options for a grammar that the tool refuses otherwise */
    const char *library;     /* or NULL; with one, the glue is C++ */
    const char *language;    /* or NULL; the one built-in language that it reads */
    bool needs_antlr_lexer;  /* it is left out for grammars in other notations */
} recipe;

#define RE2C_CHOICES                                                                               \
    { "", "sentinel", "sentinel -b", "sentinel -g" }

/* Where a context varies in length, flex refuses its full tables. */
static const char fastest_compressed[] = "-Ca";
static const char pure[] = "-Dapi.pure=full";

static const char antlr_runtime[] = "antlr4-runtime";

static const recipe recipes[] = {
    {"re2c", STAGE_SCAN, PEERS_TO_TIME, "re2c_scanner.h", "re2c", .choices = RE2C_CHOICES},
    {"flex", STAGE_SCAN, PEERS_TO_TIME, "flex_scanner.h", "flex", .choices = {"-CF", "-Cf"},
     .last_resort = fastest_compressed},
    {"flex-default", STAGE_SCAN, PEERS_TO_TIME, "flex_scanner.h", "flex", .choices = {""}},
    {"coco", STAGE_SCAN, PEERS_TO_TIME, "coco_scanner.h", "coco", {""}, .library = "stdc++"},
    {"bison", STAGE_PARSE, TIMED_ORACLE, "yacc_parser.h", "bison", .choices = {pure}},
    {"byacc", STAGE_PARSE, TIMED_ORACLE, "yacc_parser.h", "byacc", .choices = {"", "-P"}},
    {"lemon", STAGE_PARSE, TIMED_ORACLE, "lemon_parser.h", "lemon", .choices = {""}},
    {"coco",
     STAGE_PARSE,
     TIMED_ORACLE | PEERS_THAT_RECOVER,
     "coco_parser.h",
     "coco",
     {""},
     .library = "stdc++"},
    {"flex+bison",
     STAGE_TOTAL,
     TIMED_ORACLE,
     "flex_bison.h",
     "flex",
     {"-Cf", "-CF"},
     "bison",
     .second_options = pure,
     .last_resort = fastest_compressed},
    {"re2c+lemon", STAGE_TOTAL, TIMED_ORACLE, "re2c_lemon.h", "re2c", RE2C_CHOICES, "lemon",
     .second_options = ""},
    {"coco", STAGE_TOTAL, PEERS_TO_TIME, "coco_whole.h", "coco", {""}, .library = "stdc++"},
    {"antlr",
     STAGE_PARSE,
     PEERS_TO_TIME | PEERS_THAT_RECOVER,
     "antlr_parser.h",
     "antlr",
     {""},
     .library = antlr_runtime},
    {"antlr",
     STAGE_TOTAL,
     PEERS_TO_TIME,
     "antlr_whole.h",
     "antlr",
     {""},
     "antlr-lexer",
     "",
     .library = antlr_runtime,
     .needs_antlr_lexer = true},
    {"simdjson",
     STAGE_TOTAL,
     PEERS_TO_TIME,
     "simdjson_whole.h",
     NULL,
     {""},
     .library = "simdjson",
     .language = "json"}};

/* A build on its way. */
typedef struct order {
    uint32_t peer_index;
    const recipe *made_by;
    const char *options;
    const char *version;
    build_job job;
} order;

typedef struct workshop {
    pm_pool *pool;
    const session *run;
    tool_runner tools;
    peer_list peers;
    PM_VECTOR(order) orders;
} workshop;

static bool is_coco(const recipe *self) {
    return self->tool != NULL && strcmp(self->tool, "coco") == 0;
}

/* The compiler gives the name back as it came if it knows no such file. */
static bool has_library(pm_pool *pool, const char *name) {
    process_spec call = {0};
    PM_PUSH(pool, &call.words, toolchain_for_modules(pool).compiler);
    PM_PUSH(pool, &call.words, pm_format(pool, "-print-file-name=lib%s.so", name));
    process_result result;
    return process_run(pool, &call, &result) && result.output.data[0] == '/';
}

/* A peer settles conflicts as our own back end of its kind does. */
static pm_fit fit_of(const workshop *self, const recipe *wanted) {
    if (wanted->stage == STAGE_SCAN || wanted->tool == NULL || wanted->library == antlr_runtime) {
        return (pm_fit){PM_FIT_EXACT, NULL, .place = {0}};
    }
    const pm_strategy_list strategies = pm_strategies(self->pool);
    const pm_strategy *alike =
        pm_strategy_find(&strategies, is_coco(wanted) ? "rd-plain" : "lalr-dense");
    return alike->assess(alike, self->run->lang->generator);
}

static const char *obstacle_to(const workshop *self, const recipe *wanted) {
    pm_pool *pool = self->pool;
    if (wanted->library != NULL && !has_library(pool, "stdc++")) {
        return "it needs the C++ library (Debian: apt install g++)";
    }
    if (wanted->library != NULL && !has_library(pool, wanted->library)) {
        return pm_format(pool, "%s is not installed (Debian: apt install lib%s-dev)",
                         wanted->library, wanted->library);
    }
    const char *obstacle = is_coco(wanted) && wanted->stage != STAGE_SCAN
                               ? pm_export_coco_parser_obstacle(self->run->lang->generator)
                               : NULL;
    const pm_fit fit = fit_of(self, wanted);
    return obstacle == NULL && fit.level == PM_FIT_UNUSABLE ? fit.reason : obstacle;
}

/* Coco/R's 0 is the end of the input, and the code behind the declared ones is a stray character.
 */
static void add_coco_codes(pm_generator *generator, pm_text *out) {
    const pm_index_list declared = pm_export_coco_tokens(generator);
    const uint32_t count = declared.count + 2;
    uint32_t *kinds = PM_NEW_ARRAY(out->pool, uint32_t, count);
    uint32_t *codes = PM_NEW_ARRAY(out->pool, uint32_t, count);
    kinds[0] = pm_grammar_eof(generator->grammar);
    for (uint32_t code = 1; code < count; code++) {
        kinds[code] = code <= declared.count ? declared.items[code - 1] : PM_TERMINAL_NONE;
        codes[kinds[code]] = code;
    }
    pm_c_add_array(out, "unsigned short", "coco_kinds", kinds, count);
    pm_c_add_array(out, "unsigned short", "coco_codes", codes, count);
}

static pm_file main_file(const workshop *self, const recipe *wanted) {
    pm_text text = pm_text_new(self->pool);
    pm_text_format(&text, "#define PEER_NAME \"%s\"\n#define PEER_EOF %u\n", wanted->name,
                   pm_grammar_eof(self->run->lang->grammar));
    pm_text_format(&text, "#define PEER_HAS_ERROR_TOKEN %d\n",
                   self->run->lang->grammar->error_terminal != PM_NO_SYMBOL);
    if (is_coco(wanted)) {
        add_coco_codes(self->run->lang->generator, &text);
    }
    pm_text_format(&text, "#include \"%s\"\n", wanted->glue);
    const char *path =
        pm_format(self->pool, "%s.%s", wanted->name, wanted->library != NULL ? "cpp" : "c");
    return (pm_file){path, text.data, text.length};
}

/* Returns NULL, or why the tool made nothing. */
static const char *add_output(workshop *self, order *to, const char *tool, const char *options) {
    const tool_output *output = tool != NULL ? tool_run(&self->tools, tool, options) : NULL;
    if (output == NULL || output->obstacle != NULL) {
        return output != NULL ? output->obstacle : NULL;
    }
    PM_APPEND(self->pool, &to->job.files, output->files);
    to->version = to->version == NULL || strcmp(to->version, output->version) == 0
                      ? output->version
                      : pm_format(self->pool, "%s and %s", to->version, output->version);
    if (to->made_by->stage != STAGE_PARSE && output->differences.count > 0) {
        self->peers.items[to->peer_index].differences = output->differences;
    }
    return NULL;
}

static void order_build(workshop *self, const recipe *wanted, const char *options) {
    pm_pool *pool = self->pool;
    order made = {self->peers.count - 1, wanted, options,
                  .job = {.label = pm_format(pool, "the peer %s", wanted->name)}};
    PM_PUSH(pool, &made.job.files, main_file(self, wanted));
    PM_APPEND(pool, &made.job.files, peer_glue_files);
    const char *obstacle = add_output(self, &made, wanted->tool, options);
    obstacle = obstacle != NULL
                   ? obstacle
                   : add_output(self, &made, wanted->second_tool, wanted->second_options);
    if (obstacle != NULL) {
        self->peers.items[made.peer_index].obstacle = obstacle;
        return;
    }
    if (wanted->library != NULL) {
        toolchain_add_words(pool, &made.job.link_inputs,
                            pm_format(pool, "-l%s -lstdc++", wanted->library));
    }
    PM_PUSH(pool, &self->orders, made);
}

/* The fuzzer compiles a plug-in anew, so it needs the sources. C++ it must take as it is. */
static const char *plugin_path_of(pm_pool *pool, const order *built) {
    const char *root = built->made_by->library == NULL ? cache_folder(pool) : NULL;
    if (root == NULL) {
        return built->job.output;
    }
    const pm_file_list files = built->job.files;
    cache_key key = {0};
    cache_key_add_files(&key, files);
    const char *folder = pm_format(pool, "%s/sources/%s", root, cache_key_name(pool, key));
    if (!cache_write_sources(pool, folder, files.items, files.count)) {
        return built->job.output;
    }
    return path_join(pool, folder, files.items[0].path);
}

static void load(workshop *self, const order *built, peer_purpose purpose) {
    pm_pool *pool = self->pool;
    peer *owner = &self->peers.items[built->peer_index];
    const bool scans = owner->stage == STAGE_SCAN;
    const void *symbol =
        built->job.output == NULL
            ? NULL
            : module_symbol(pool, built->job.output, scans ? "pm_peer_scanner" : "pm_plugin");
    if (symbol == NULL) {
        owner->obstacle = "what it generated does not compile";
        return;
    }
    const pm_backend named = {.name = owner->name};
    const session_backend who = {
        .name = owner->name,
        .plugin_path =
            purpose == PEERS_AS_ORACLES ? plugin_path_of(pool, built) : built->job.output,
        .peer = built->version != NULL ? built->version : owner->name,
        .fit = fit_of(self, built->made_by),
        .backend = scans ? pm_pool_copy(pool, &named, 1, sizeof named) : symbol,
        .sizes = built->job.sizes,
        .compiler_version = built->job.compiler_version};
    PM_PUSH(pool, &owner->builds, (peer_build){built->options, scans ? symbol : NULL, who});
}

/* All at once; if that fails, one by one, so that the others survive. */
static void compile(workshop *self, bool cpp) {
    pm_pool *pool = self->pool;
    toolchain tools = toolchain_for_modules(pool);
    /* Coco/R's tokens are misaligned, which is not ours to report. ANTLR's headers include each
     * other from their own folder. */
    toolchain_add_words(pool, &tools.flags,
                        cpp ? "-w -std=c++17 -fno-sanitize=all -I/usr/local/include/antlr4-runtime "
                              "-I/usr/include/antlr4-runtime"
                            : "-w");
    PM_VECTOR(build_job) jobs = {0};
    PM_VECTOR(order *) owners = {0};
    for (uint32_t i = 0; i < self->orders.count; i++) {
        if ((self->orders.items[i].made_by->library != NULL) == cpp) {
            PM_PUSH(pool, &jobs, self->orders.items[i].job);
            PM_PUSH(pool, &owners, &self->orders.items[i]);
        }
    }
    const bool are_built = toolchain_build(pool, &tools, jobs.items, jobs.count, self->run->jobs);
    for (uint32_t i = 0; i < jobs.count; i++) {
        if (are_built || toolchain_build(pool, &tools, &jobs.items[i], 1, 1)) {
            owners.items[i]->job = jobs.items[i];
        }
    }
}

peer_list peers_build(pm_pool *pool, const session *run, peer_purpose purpose, const char *only) {
    workshop self = {.pool = pool, .run = run, .tools = {.pool = pool, .lang = run->lang}};
    for (const recipe *each = recipes; each < recipes + PM_COUNT_OF(recipes); each++) {
        if ((each->purposes & purpose) == 0 || (only != NULL && strcmp(only, each->name) != 0) ||
            (each->needs_antlr_lexer && run->lang->grammar->notation != PM_NOTATION_ANTLR) ||
            (each->language != NULL &&
             !(run->lang->is_built_in && strcmp(each->language, run->lang->name) == 0))) {
            continue;
        }
        const char *obstacle = obstacle_to(&self, each);
        PM_PUSH(pool, &self.peers, (peer){each->name, each->stage, .obstacle = obstacle});
        const size_t most = obstacle != NULL ? 0 : purpose == PEERS_TO_TIME ? MOST_CHOICES : 1;
        const uint32_t ordered = self.orders.count;
        for (size_t i = 0; i < most && each->choices[i] != NULL; i++) {
            order_build(&self, each, each->choices[i]);
        }
        if (self.orders.count == ordered && most > 0 && each->last_resort != NULL) {
            order_build(&self, each, each->last_resort);
        }
    }
    compile(&self, false);
    compile(&self, true);
    for (uint32_t i = 0; i < self.orders.count; i++) {
        load(&self, &self.orders.items[i], purpose);
    }
    return self.peers;
}

void peers_join(pm_pool *pool, session *run, peer_purpose purpose) {
    const peer_list peers = peers_build(pool, run, purpose, NULL);
    for (uint32_t i = 0; i < peers.count; i++) {
        const peer *each = &peers.items[i];
        if (each->builds.count == 0) {
            say_note("%s is left out: %s", each->name, each->obstacle);
        } else if (each->differences.count > 0) {
            say_note("%s is left out: for it, %s", each->name, each->differences.items[0]);
        } else {
            PM_PUSH(pool, &run->backends, each->builds.items[0].who);
        }
    }
}
