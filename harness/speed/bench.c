#include "harness/speed/bench.h"

#include "bench/allocation.h"
#include "bench/counters.h"
#include "bench/machine.h"
#include "harness/session/generated.h"
#include "harness/speed/scaling.h"
#include "harness/speed/workload.h"
#include "harness/system/output.h"
#include "harness/system/parallel.h"
#include "harness/system/progress.h"
#include "reports/render/words.h"
#include "reports/speed/claims.h"
#include "reports/speed/speed_report.h"
#include "reports/validity/validity_report.h"

#include <math.h>
#include <time.h>

enum {
    PROGRAM_BYTES = 1 << 20,
    HOST_PROGRAM_BYTES = 1 << 15, /* each setback may have all the text so far scanned again */
    MOST_PROGRAMS = 20000,
    MOST_HOST_PROGRAMS = 200, /* each may cost processes */
    MOST_NAMED_FILES = 1
};

bench_settings bench_default_settings(uint64_t seed) {
    return (bench_settings){.generated_bytes = 16 << 20,
                            .most_bytes = SIZE_MAX,
                            .rounds = 21,
                            .budget_seconds = 20,
                            .seed = seed};
}

static size_t total_bytes(source_list sources) {
    size_t bytes = 0;
    for (uint32_t i = 0; i < sources.count; i++) {
        bytes += sources.items[i].length;
    }
    return bytes;
}

static bool generate_programs(const benchmark *self, bool has_files, source_list *programs) {
    const size_t wanted = self->settings.generated_bytes;
    const size_t longest = self->run->lang->host != NULL ? HOST_PROGRAM_BYTES : PROGRAM_BYTES;
    const uint32_t count = (uint32_t)((wanted + longest - 1) / longest);
    const uint64_t seed = self->settings.seed;
    progress_begin("generating %s of programs", words_bytes(self->pool, (double)wanted));
    bool is_done = inputs_generate(self->pool, self->run, seed, count, wanted / count, programs);
    const size_t made = total_bytes(*programs);
    const bool is_host = self->run->lang->host != NULL;
    if (is_done && made < wanted / 2 && !(is_host && has_files)) {
        /* The language has no long programs, so it takes many short ones. */
        const size_t each = made / count + 1;
        const size_t most = is_host ? MOST_HOST_PROGRAMS : MOST_PROGRAMS;
        const size_t more = PM_MIN((wanted - made) / each, most);
        is_done = inputs_generate(self->pool, self->run, seed + 1, (uint32_t)more, each, programs);
    }
    progress_end();
    return is_done;
}

static void note_invalid_files(benchmark *self, const sorted_sources *sources) {
    const source_list invalid = sources->invalid;
    if (invalid.count == 0 || sources->is_corpus) {
        return;
    }
    pm_string_list names = {0};
    for (uint32_t i = 0; i < PM_MIN(invalid.count, MOST_NAMED_FILES); i++) {
        PM_PUSH(self->pool, &names, invalid.items[i].path);
    }
    if (invalid.count > names.count) {
        PM_PUSH(self->pool, &names, pm_format(self->pool, "%u more", invalid.count - names.count));
    }
    benchmark_note(self, "Only valid files are timed, which leaves out %s: %s.",
                   words_count(self->pool, invalid.count, "file"), words_list(self->pool, names));
}

static workload check_given_files(benchmark *self, const sorted_sources *sources) {
    note_invalid_files(self, sources);
    const source_list sample =
        sources_sample(self->pool, sources->valid, self->settings.most_bytes, self->settings.seed);
    if (sample.count < sources->valid.count) {
        benchmark_note(self, "A random %u of the %s (%s) were timed; `bench` times them all.",
                       sample.count, words_count(self->pool, sources->valid.count, "valid file"),
                       words_bytes(self->pool, (double)total_bytes(sources->valid)));
    }
    return workload_check(self, sources->is_corpus ? "corpus" : "files", sample);
}

static json_t *measure_in_full(benchmark *self, workload *load) {
    workload_add_peers(self, load);
    json_t *record = workload_time(self, load);
    if (self->stages == ALL_STAGES) {
        json_object_set(record, "memory", workload_peaks(self, load));
    }
    if (self->settings.with_allocators) {
        json_object_set(record, "allocators", workload_time_allocators(self, load));
    }
    return record;
}

static json_t *time_files_alone(benchmark *self, workload *given) {
    self->quoted = given->documents;
    self->quotes_given = true;
    json_t *record = measure_in_full(self, given);
    json_object_set_new(record, "small_input", json_null());
    return record;
}

/* The figures to quote stand at the top level, and those of input too small under "small_input". */
static json_t *time_inputs(benchmark *self, const sorted_sources *sources) {
    workload given = check_given_files(self, sources);
    for (uint32_t i = 0; i < given.documents.count; i++) {
        const pm_request *each = &given.documents.items[i];
        PM_PUSH(self->pool, &self->given,
                (pm_file){given.paths.items[i], each->text, each->length});
    }
    if (!sources->is_corpus && !workload_is_too_small(&given)) {
        return time_files_alone(self, &given);
    }
    source_list programs = {0};
    const bool is_generated = generate_programs(self, given.documents.count > 0, &programs);
    if (self->run->lang->host != NULL && given.documents.count > 0 &&
        (!is_generated ||
         total_bytes(programs) < PM_MIN(given.bytes, self->settings.generated_bytes / 2))) {
        benchmark_note(self,
                       "The input is too small to time honestly (%s), but no long programs could "
                       "be generated for your scanner, so only the files were timed.",
                       words_count(self->pool, (double)given.tokens, "token"));
        return time_files_alone(self, &given);
    }
    if (!is_generated) {
        return NULL;
    }
    workload generated = workload_check(self, "generated", programs);
    self->quoted = generated.documents;
    json_t *record = measure_in_full(self, &generated);
    json_t *small = given.documents.count > 0 ? workload_time(self, &given) : json_null();
    json_object_set(record, "small_input", small);
    if (given.documents.count == 0 && !sources->is_corpus) {
        benchmark_note(self, "No file was left to time, so generated programs were timed.");
    } else if (!sources->is_corpus) {
        benchmark_note(self,
                       "The input is too small to time honestly: the processor learns %s (%s) by "
                       "heart. Generated programs were timed as well; quote those figures.",
                       words_count(self->pool, (double)given.tokens, "token"),
                       words_bytes(self->pool, (double)given.bytes));
    }
    if (workload_is_too_small(&generated)) {
        benchmark_note(self, "The generated programs are too small to time honestly (%s).",
                       words_count(self->pool, (double)generated.tokens, "token"));
    }
    return record;
}

static json_t *json_of_sizes(const char *name, const char *role, build_sizes sizes,
                             size_t table_bytes) {
    json_t *row = json_pack("{so ss sI}", "name", json_of_text(name), "role", role, "table_bytes",
                            (json_int_t)table_bytes);
    const char *const keys[] = {"code_bytes", "data_bytes", "runtime_code_bytes"};
    const size_t bytes[] = {sizes.code, sizes.data, sizes.runtime_code};
    for (size_t i = 0; i < PM_COUNT_OF(keys); i++) {
        /* Nothing is known of a plug-in that came compiled. */
        json_object_set_new(row, keys[i],
                            sizes.code > 0 ? json_integer((json_int_t)bytes[i]) : json_null());
    }
    return row;
}

static json_t *list_sizes(const benchmark *self) {
    json_t *rows = json_array();
    for (uint32_t i = 0; i < session_scanner_count(self->run); i++) {
        const loaded_scanner *each = &self->scanners[i];
        json_array_append_new(rows, json_of_sizes(each->scanner->name, "scanner", each->sizes,
                                                  each->scanner->table_bytes));
    }
    for (uint32_t i = 0; i < self->run->backends.count; i++) {
        const session_backend *each = &self->run->backends.items[i];
        json_array_append_new(
            rows, json_of_sizes(each->name, "backend", each->sizes, each->backend->table_bytes));
    }
    return rows;
}

static json_t *describe_setting(benchmark *self) {
    const char *path = pm_instruction_set_name(PM_MAX(self->vector_path, PM_INSTRUCTIONS_PORTABLE));
    const machine here = machine_describe(self->pool);
    const toolchain tools = toolchain_for_modules(self->pool);
    pm_text flags = pm_text_new(self->pool);
    for (uint32_t i = 0; i < tools.flags.count; i++) {
        pm_text_format(&flags, "%s%s", i > 0 ? " " : "", tools.flags.items[i]);
    }
    if (strstr(flags.data, "-fsanitize") != NULL) {
        benchmark_note(self, "The parsers were compiled with sanitizers, which distorts every "
                             "speed and size.");
    }
    for (uint32_t i = 0; i < self->run->backends.count; i++) {
        const session_backend *who = &self->run->backends.items[i];
        if (who->command != NULL) {
            benchmark_note(self, "The times of %s include the start-up of a process for each file.",
                           who->name);
        } else if (who->is_untimed) {
            benchmark_note(self, "%s is not timed, since it %s; as a --command it can be.",
                           who->name, who->isolation);
        }
    }
    if (isnan(allocation_total())) {
        benchmark_note(self, "Bytes allocated are not counted: this build runs without jemalloc.");
    }
    const char *version = self->referee->compiler_version;
    char date[sizeof "2000-01-01T00:00:00Z"] = "";
    const time_t now = time(NULL);
    struct tm fields;
    strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &fields));
    return json_pack("{so si so so so ss ss ss ss?}", "processor", json_of_text(here.processor),
                     "cores", (int)usable_cores(), "system", json_of_text(here.system), "compiler",
                     json_of_text(version != NULL ? version : tools.compiler), "flags",
                     json_of_text(flags.data), "vector_path", path, "parsemark", PM_VERSION, "date",
                     date, "no_hardware_counters", counters_obstacle());
}

static benchmark benchmark_new(pm_pool *pool, const session *run, bench_settings settings,
                               stage_set stages) {
    return (benchmark){.pool = pool,
                       .run = run,
                       .referee = session_referee(pool, run),
                       .settings = settings,
                       .stages = stages,
                       .notes = json_in_pool(pool, json_array()),
                       .mismatches = json_in_pool(pool, json_array())};
}

static json_t *list_paths(source_list sources) {
    json_t *paths = json_array();
    for (uint32_t i = 0; i < sources.count; i++) {
        json_array_append_new(paths, json_of_text(sources.items[i].path));
    }
    return paths;
}

json_t *bench_run(pm_pool *pool, const session *run, const sorted_sources *sources,
                  bench_settings settings) {
    benchmark self = benchmark_new(pool, run, settings, ALL_STAGES);
    self.scanners = self.referee != NULL ? session_load_all_scanners(pool, run) : NULL;
    if (self.scanners != NULL && settings.with_peers) {
        self.peers = peers_build(pool, run, PEERS_TO_TIME, NULL);
    }
    if (run->lang->host != NULL) {
        benchmark_note(&self,
                       "The scanner is the project's own. Every figure that scans includes its "
                       "actions%s, and a trip to its process for each file; its memory and "
                       "instructions are not counted. Parsing alone includes none of that.",
                       run->lang->settings.is_steered ? ", the project's whole parser" : "");
    }
    json_t *record = self.scanners != NULL ? time_inputs(&self, sources) : NULL;
    snapshot *timed = record != NULL ? snapshot_take(pool, run, self.quoted) : NULL;
    if (timed == NULL) {
        return NULL;
    }
    *(self.quotes_given ? &timed->input : &timed->small) = self.given;
    for (uint32_t i = 0; i < sources->invalid.count; i++) {
        const pm_source *each = &sources->invalid.items[i];
        PM_PUSH(pool, &timed->invalid, (pm_file){each->path, each->text, each->length});
    }
    snapshot_stamp(pool, timed, record);
    if (settings.kept != NULL) {
        *settings.kept = timed;
    }
    validity_set(pool, record, sources->validity);
    json_object_set_new(record, "sizes", list_sizes(&self));
    json_object_set_new(record, "claims", claims_to_json(pool, record));
    if (settings.with_scaling) {
        json_object_set(record, "scaling", benchmark_scaling(&self));
    }
    json_object_set_new(record, "regressions", json_array());
    json_object_set(record, "mismatches", self.mismatches);
    json_object_set_new(record, "invalid_files", list_paths(sources->invalid));
    json_object_set_new(record, "language", json_of_text(run->lang->name));
    json_object_set_new(record, "scanner", json_string(run->scanner->name));
    json_object_set_new(record, "seed", json_integer((json_int_t)settings.seed));
    json_object_set_new(record, "environment", describe_setting(&self));
    json_object_set(record, "notes", self.notes);
    return record;
}

json_t *bench_parse_speeds(pm_pool *pool, const session *run, const source_list *valid,
                           uint64_t seed) {
    const bench_settings brief = {.generated_bytes = 2 << 20,
                                  .most_bytes = 4 << 20,
                                  .rounds = 11,
                                  .budget_seconds = 2,
                                  .seed = seed};
    benchmark self = benchmark_new(pool, run, brief, STAGE_BIT(STAGE_PARSE));
    const json_t *record =
        self.referee != NULL ? time_inputs(&self, &(sorted_sources){.valid = *valid}) : NULL;
    return record != NULL ? speed_report_parse_speeds(pool, record) : NULL;
}
