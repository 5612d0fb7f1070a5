/* Which of the vector scanner's kernels this compiler can build, and this processor can run. */
#ifndef PM_RUNTIME_SCAN_INSTRUCTIONS_H
#define PM_RUNTIME_SCAN_INSTRUCTIONS_H

#include "parsemark/scanner.h"

/* Define it as 0 to leave the kernels out. */
#ifndef PM_SCAN_X86
#if defined(__x86_64__) && defined(__GNUC__)
#define PM_SCAN_X86 1
#else
#define PM_SCAN_X86 0
#endif
#endif

#if PM_SCAN_X86
#define PM_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt,pclmul")))
#define PM_AVX512                                                                                  \
    __attribute__((target("avx2,bmi,bmi2,popcnt,pclmul,avx512f,avx512bw,avx512vbmi,avx512vbmi2")))
#endif

/* The widest set that the processor has, up to the ceiling. */
static inline pm_instruction_set pm_instructions_up_to(pm_instruction_set ceiling) {
#if PM_SCAN_X86
    if (ceiling != PM_INSTRUCTIONS_PORTABLE && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("popcnt") && __builtin_cpu_supports("pclmul")) {
        const bool has_avx512 = __builtin_cpu_supports("avx512bw") &&
                                __builtin_cpu_supports("avx512vbmi") &&
                                __builtin_cpu_supports("avx512vbmi2");
        return has_avx512 && ceiling != PM_INSTRUCTIONS_AVX2 ? PM_INSTRUCTIONS_AVX512
                                                             : PM_INSTRUCTIONS_AVX2;
    }
#endif
    (void)ceiling;
    return PM_INSTRUCTIONS_PORTABLE;
}

#endif
