#include "emit/registry.h"
#include "scanner/direct.h"
#include "scanner/emit.h"
#include "scanner/vector/plan.h"

/* `shortcut` is code that may return first. */
static void add_entry(const char *shortcut, const char *stage, size_t table_bytes, pm_text *out) {
    pm_text_format(out,
                   "\nstatic bool scan_text(const char *text, uint32_t length, pm_scan *scan) {\n"
                   "%s"
                   "    return pm_scan_drive(text, length, scan, &rules, %s);\n"
                   "}\n\n"
                   "#define PM_TABLE_BYTES %zu\n",
                   shortcut, stage, table_bytes);
}

static void emit_table(pm_generator *generator, pm_text *out) {
    pm_text_add(out, "#include \"runtime/scan/scan_table.h\"\n\n");
    pm_scanner_add_rules(generator, out);
    const size_t bytes = pm_scanner_add_table(generator, out);
    pm_text_add(
        out, "static pm_offset scan_by_table(pm_scan_run *run, pm_offset at, pm_offset until) {\n"
             "    return pm_scan_by_table(run, &rules, &table, at, until);\n"
             "}\n");
    add_entry("", "scan_by_table", bytes, out);
}

static void emit_direct(pm_generator *generator, pm_text *out) {
    add_entry("", "scan_directly", pm_scanner_add_direct(generator, false, out), out);
}

static void add_kernel(const char *name, const char *capitals, pm_text *out) {
    const char *parameters = "(pm_scan_run *run, pm_offset at, pm_offset until)";
    pm_text_format(
        out,
        "\nPM_%s __attribute__((noinline))\n"
        "static pm_offset scan_%s_blocks%s {\n"
        "    return pm_%s_scan_blocks(&plan, run, at, until);\n"
        "}\n\n"
        "static pm_offset scan_by_%s%s {\n"
        "    return pm_scan_in_turns(&plan, PM_INSTRUCTIONS_%s, scan_%s_blocks, scan_directly,\n"
        "                            run, at, until);\n"
        "}\n",
        capitals, name, parameters, name, name, parameters, capitals, name);
}

static void emit_vector(pm_generator *generator, pm_text *out) {
    pm_text_add(out, "#include \"runtime/scan/scan_vector.h\"\n");
    size_t bytes = pm_scanner_add_direct(generator, true, out);
    pm_text_add(out, "\n#if PM_SCAN_X86\n");
    bytes += pm_vector_plan_add(generator, out);
    add_kernel("avx2", "AVX2", out);
    add_kernel("avx512", "AVX512", out);
    pm_text_add(out, "#endif\n");
    add_entry("#if PM_SCAN_X86\n"
              "    const pm_instruction_set set = pm_instructions_up_to(scan->ceiling);\n"
              "    if (set != PM_INSTRUCTIONS_PORTABLE) {\n"
              "        return pm_scan_drive(text, length, scan, &rules,\n"
              "                             set == PM_INSTRUCTIONS_AVX2 ? scan_by_avx2 : "
              "scan_by_avx512);\n"
              "    }\n"
              "#endif\n",
              "scan_directly", bytes, out);
}

const pm_scanner_strategy pm_scanner_strategies[] = {
    {"table", "the minimal DFA as a table, one look-up a byte", false, emit_table},
    {"direct", "the minimal DFA as code, a label for each state", false, emit_direct},
    {"vector", "64 bytes at a time with AVX-512 or AVX2, and `direct` for the rest", true,
     emit_vector},
};

const uint32_t pm_scanner_strategy_count = PM_COUNT_OF(pm_scanner_strategies);

bool pm_scanner_prepare(pm_generator *generator, pm_diagnostics *diagnostics) {
    if (generator->scanner == NULL) {
        generator->scanner = pm_scanner_work_new(generator->pool, generator->grammar, diagnostics);
    }
    return generator->scanner != NULL;
}
