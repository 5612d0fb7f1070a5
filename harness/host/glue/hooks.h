/* What is added to the C that flex and Bison write. It is compiled as the project's code is, so as
 * any C or C++, and all its names have a prefix. */
#ifndef PM_HOST_HOOKS_H
#define PM_HOST_HOOKS_H

#include "parsemark/lexer.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Where flex stands. It moves its buffer's contents about, but keeps their distance to the end. */
typedef struct pm_host_cursor {
    const void *buffer; /* or NULL */
    long unread;        /* bytes from here to the end of the buffer's contents */
    long held;          /* the size of a buffer that holds a whole string; otherwise -1 */
    int condition;      /* the start condition */
} pm_host_cursor;

/* From flex's function. */
void pm_host_note_read(const void *, const char *, long);
void pm_host_note_call(void);
void pm_host_note_match(pm_host_cursor, long);
void pm_host_note_return(pm_host_cursor);
long pm_host_read(char *, long);
extern int pm_host_returned_code;

/* The scanner calls yyerror. The text is the message, or the call's arguments as written. */
void pm_host_complain(const char *);
void pm_host_complain_in_source(const char *);

/* Around each call of yylex. At the end of the input, pm_host_leave does not return. */
void pm_host_enter(void);
void pm_host_leave(int);
int pm_host_code_of_symbol(int);
int pm_host_caught(const char *);

/* The project's parser, known by its frame. When the one that asked for the first token stops, we
 * jump back to its call of yylex, and drain the scanner from there. */
int pm_host_claim_parser(const void *);
void pm_host_parser_stops(const void *);
int pm_host_setjmp(void *) __asm__("_setjmp") __attribute__((returns_twice));
extern void *const pm_host_parser_call;
/* A call of the parser returns only if it never came to the end of the input. */
void pm_host_expect_no_parser(void);
void pm_host_expect_no_return(void);

/* The address of a zeroed value, or of a pointer to one. Types with one name get one object. */
void *pm_host_zeroed(const char *, int);
void *pm_host_new_scanner(void);
/* The project's `main`, for --scanner-setup. */
int pm_host_main(int, char **) __asm__("__real_main");

#ifdef __cplusplus
}
#include "hooks_cpp.h"
#else
enum {
    PM_HOST_POINTER_CLASS = 5
};
#define PM_HOST_DEFAULT(name, ...)                                                                 \
    (*(__typeof__(__VA_ARGS__) *)pm_host_zeroed(                                                   \
        name, __builtin_classify_type(*(__typeof__(__VA_ARGS__) *)0) == PM_HOST_POINTER_CLASS))
#define PM_HOST_DRAIN(call)                                                                        \
    for (;;) {                                                                                     \
        pm_host_enter();                                                                           \
        pm_host_leave((int)(call));                                                                \
    }
#define PM_HOST_PASS(call)                                                                         \
    int pm_host_code;                                                                              \
    pm_host_enter();                                                                               \
    pm_host_code = (int)(call);                                                                    \
    pm_host_leave(pm_host_code);                                                                   \
    pm_host_code
#endif

/* Stands for the parser's call of yylex. Unless the parser steers, nothing past it is reached, so
 * its actions are not compiled in. A parser that the scanner starts for an included file returns
 * at once. */
#if defined PM_HOST_STEERS && PM_HOST_STEERS
#define PM_HOST_LEX(call)                                                                          \
    __extension__({                                                                                \
        if (pm_host_claim_parser(__builtin_frame_address(0))) {                                    \
            if (pm_host_setjmp(pm_host_parser_call) != 0) {                                        \
                PM_HOST_DRAIN(call)                                                                \
            }                                                                                      \
        }                                                                                          \
        PM_HOST_PASS(call);                                                                        \
    })
#else
#define PM_HOST_LEX(call)                                                                          \
    __extension__({                                                                                \
        if (!pm_host_claim_parser(__builtin_frame_address(0))) {                                   \
            return 0;                                                                              \
        }                                                                                          \
        PM_HOST_DRAIN(call)(call);                                                                 \
    })
#endif

#endif
