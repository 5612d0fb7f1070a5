/* Hints to the compiler, and assertions, for all that generated code includes. */
#ifndef PM_RUNTIME_HINTS_H
#define PM_RUNTIME_HINTS_H

#ifdef __GNUC__
/* For a driver that reads constant tables: once inlined, every test of them folds away. */
#define PM_ALWAYS_INLINE static inline __attribute__((always_inline))
#define PM_COLD __attribute__((cold, noinline, unused))
#define PM_UNLIKELY(condition) __builtin_expect(condition, 0)
#else
#define PM_ALWAYS_INLINE static inline
#define PM_COLD
#define PM_UNLIKELY(condition) (condition)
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
