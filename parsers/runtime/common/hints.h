/* Hints to the compiler, and assertions, for all that generated code includes. */
#ifndef PM_RUNTIME_HINTS_H
#define PM_RUNTIME_HINTS_H

#ifdef __GNUC__
/* For a driver that reads constant tables: once inlined, every test of them folds away. */
#define PM_ALWAYS_INLINE static inline __attribute__((always_inline))
#define PM_COLD __attribute__((cold, noinline, unused))
#define PM_UNLIKELY(condition) __builtin_expect(condition, 0)
/* Hides how a variable was computed, so that the compiler cannot reorder the additions around it
 * and lengthen the chain of dependencies from one state to the next. */
#define PM_OPAQUE(variable) __asm__("" : "+r"(variable))
#else
#define PM_ALWAYS_INLINE static inline
#define PM_COLD
#define PM_UNLIKELY(condition) (condition)
#define PM_OPAQUE(variable) ((void)0)
#endif

/* For the functions of productions. Without optimisation, inlining would only make the frames
 * larger; with a fuzzer's instrumentation, it makes a large grammar take minutes to compile. */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(PM_OBSERVED)
#define PM_OPTIMIZED_INLINE inline __attribute__((always_inline))
#else
#define PM_OPTIMIZED_INLINE
#endif

/* The subject of a switch, whose usual case is then tested before the jump through a table. */
#if defined(__GNUC__) && (__GNUC__ >= 9 || __clang_major__ >= 11)
#define PM_USUALLY(value, usual) __builtin_expect_with_probability(value, usual, 0.7)
#else
#define PM_USUALLY(value, usual) (value)
#endif

/* Tests and fuzzing builds define PM_CHECKED. Plain `assert` would be live wherever a user's flags
 * lack NDEBUG, and so in timed code. */
#if defined(PM_CHECKED) || defined(PM_OBSERVED)
#include <assert.h>
#define PM_ASSERT(condition) assert(condition)
#else
#define PM_ASSERT(condition) ((void)sizeof(!(condition)))
#endif

#endif
