/* The back-end interface: tokens in; a verdict, errors and optionally a tree out.
 *
 * Generated parsers and plug-ins both implement it. It needs the C library alone, and nothing to
 * link against. pm_backend, pm_request and pm_result only ever grow at their end, and the caller
 * owns the last two, so a back end compiled against an older header keeps working. */
#ifndef PM_BACKEND_H
#define PM_BACKEND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PM_BACKEND_ABI 1U

typedef uint16_t pm_token_kind;  /* a terminal's code: 0 is `none`, end of file is the last */
typedef uint32_t pm_symbol_id;   /* the token kinds, then the productions */
typedef uint32_t pm_token_index; /* a position in pm_tokens */
typedef uint32_t pm_node_index;  /* a position in pm_tree */
typedef uint32_t pm_offset;      /* a byte position in the text */

#define PM_NO_TOKEN UINT32_MAX
#define PM_NO_SYMBOL UINT32_MAX

/* ---- Memory ---- */

/* `resize` acts as realloc, and as free for size 0. A zeroed allocator means the C library's. */
typedef struct pm_allocator {
    void *(*resize)(void *context, void *block, size_t size);
    void *context;
} pm_allocator;

static inline void *pm_resize(const pm_allocator *allocator, void *block, size_t size) {
    if (allocator->resize != NULL) {
        return allocator->resize(allocator->context, block, size);
    }
    if (size == 0) {
        free(block);
        return NULL;
    }
    return realloc(block, size);
}

/* Returns `items` with room for `needed` (at least 1) of them, or NULL with `items` untouched. */
static inline void *pm_reserve(const pm_allocator *allocator, void *items, uint32_t *capacity,
                               size_t needed, size_t item_size) {
    if (needed <= *capacity) {
        return items;
    }
    size_t wanted = (size_t)*capacity + *capacity / 2 + 16;
    if (wanted < needed || wanted >= UINT32_MAX) {
        wanted = needed;
    }
    if (wanted >= UINT32_MAX || wanted > SIZE_MAX / item_size) {
        return NULL;
    }
    const size_t size = wanted * item_size;
    void *grown = size > 0 ? pm_resize(allocator, items, size) : NULL;
    if (grown != NULL) {
        *capacity = (uint32_t)wanted;
    }
    return grown;
}

/* ---- Input ---- */

typedef struct pm_vocabulary {
    uint32_t terminal_count;
    uint32_t symbol_count;
    const char *const *names;     /* per symbol: `ident`, `while`, `+=`, `Statement` */
    const char *const *spellings; /* per terminal: its fixed text, or NULL for a token class */
} pm_vocabulary;

/* The symbol with this spelling or, failing that, this name; otherwise PM_NO_SYMBOL. */
static inline pm_symbol_id pm_vocabulary_find(const pm_vocabulary *self, const char *name) {
    for (pm_symbol_id symbol = 0; symbol < self->terminal_count; symbol++) {
        if (self->spellings[symbol] != NULL && strcmp(self->spellings[symbol], name) == 0) {
            return symbol;
        }
    }
    for (pm_symbol_id symbol = 0; symbol < self->symbol_count; symbol++) {
        if (strcmp(self->names[symbol], name) == 0) {
            return symbol;
        }
    }
    return PM_NO_SYMBOL;
}

/* Parallel arrays. The last token is end of file, at the text's length, with length 0. */
typedef struct pm_tokens {
    pm_token_kind *kinds;
    pm_offset *offsets;
    uint32_t *lengths;
    uint32_t count;
    uint32_t capacity;
} pm_tokens;

/* Receives one step of a traced parse. The strings live for the call. */
typedef void pm_tracer(void *context, const char *stack, pm_token_index next, const char *action);

typedef struct pm_token_model pm_token_model;

/* Hears of an ambiguity in valid input, which lives for the call. Returns false to hear no more. */
typedef struct pm_ambiguity pm_ambiguity;
typedef bool pm_ambiguity_listener(void *context, const pm_ambiguity *found);

enum {
    PM_DEFAULT_MAX_DEPTH = 25000, /* productions; fits the usual stack of 8 MiB */
    PM_DEFAULT_ERROR_DISTANCE = 3
};

typedef struct pm_request {
    const pm_vocabulary *vocabulary;
    const char *text; /* UTF-8, perhaps malformed; text[length] is NUL, as may be any other byte */
    uint32_t length;
    const pm_tokens *tokens;
    bool build_tree;
    uint32_t max_depth;          /* recursive back ends refuse deeper nesting */
    uint32_t error_distance;     /* tokens to accept after an error before the next is reported */
    const pm_token_model *model; /* what valid programs look like, or NULL */
    pm_tracer *trace;            /* or NULL; only back ends generated for tracing call it */
    void *trace_context;
    const struct pm_scanner *scanner; /* that made the tokens, or NULL */
    /* The budget of GLR, prediction or a search for repairs; 0 for the back end's own. */
    uint64_t max_steps;
    pm_ambiguity_listener *on_ambiguity; /* or NULL; needs PM_GENERAL and build_tree */
    void *ambiguity_context;
    const char *path; /* of the file that the text came from and may differ from, or NULL */
} pm_request;

/* ---- Output ---- */

typedef struct pm_error {
    pm_token_index token; /* where the error was noticed, or PM_NO_TOKEN when reading raw text */
    pm_offset offset;     /* where the message points */
    uint32_t message;     /* see pm_errors_message */
} pm_error;

typedef struct pm_errors {
    pm_error *items;
    uint32_t count;
    uint32_t capacity;
    char *messages;
    uint32_t messages_size;
    uint32_t messages_capacity;
    uint32_t limit;   /* set by the caller: how many to keep, 0 for all */
    uint32_t omitted; /* errors past the limit */
} pm_errors;

typedef enum pm_edit_kind {
    PM_EDIT_DELETE, /* the token was skipped */
    PM_EDIT_INSERT, /* a token of kind `inserted` was assumed in front of the token */
    PM_EDIT_POP     /* the token had been accepted, and was thrown away again */
} pm_edit_kind;

/* One thing a recovery did to the input. Inserts at one token stand in reading order. */
typedef struct pm_edit {
    pm_edit_kind kind;
    pm_token_index token;
    pm_token_kind inserted;
} pm_edit;

typedef struct pm_edits {
    pm_edit *items;
    uint32_t count;
    uint32_t capacity;
} pm_edits;

enum {
    PM_RETYPING_BYTES = 400
};

/* How some edits are spelt, where the text was cut into the wrong tokens. It stands for the tokens
 * from `first` up to `end`, all deleted, and for the last so many inserts in front of `first`. */
typedef struct pm_retyping {
    pm_token_index first;
    pm_token_index end;
    uint32_t inserted;
    uint32_t length;
    char text[PM_RETYPING_BYTES];
} pm_retyping;

typedef struct pm_retypings {
    pm_retyping *items;
    uint32_t count;
    uint32_t capacity;
} pm_retypings;

/* Nodes stand in postorder, so the root is the last. A leaf's symbol is a token kind, and its link
 * the token's index, or PM_NO_TOKEN if recovery inserted it. An inner node's link is the first node
 * of its subtree: itself when it has no children. End of file and deleted tokens have no leaf. */
typedef struct pm_node {
    pm_symbol_id symbol;
    uint32_t link;
} pm_node;

typedef struct pm_tree {
    pm_node *nodes;
    uint32_t count;
    uint32_t capacity;
} pm_tree;

/* Two trees of one production, for the tokens from `first` up to `end`. */
struct pm_ambiguity {
    pm_token_index first;
    pm_token_index end;
    pm_tree chosen;
    pm_tree other;
};

/* How much the offsets of a result's errors say. */
typedef enum pm_precision {
    PM_PLACES_EXACT,
    PM_PLACES_LINES, /* each is somewhere on the right line */
    PM_PLACES_UNKNOWN
} pm_precision;

/* Start from a zeroed one. A back end receives it empty, perhaps with buffers from earlier use. */
typedef struct pm_result {
    pm_allocator allocator; /* for the buffers, and for the back end's working memory */
    pm_errors errors;
    pm_edits edits;
    pm_tree tree;
    uint64_t search_steps; /* work that left no node or edit, such as prediction or trial repairs */
    uint32_t fallbacks;    /* errors handed to a simpler recovery when the budget ran out */
    bool out_of_memory;    /* set by the functions below */
    pm_retypings retypings;
    pm_precision precision;
} pm_result;

typedef enum pm_verdict {
    PM_ACCEPTED,
    PM_REJECTED,      /* with at least one error */
    PM_LIMIT_REACHED, /* no verdict: the last error names the limit on depth or steps */
    PM_OUT_OF_MEMORY,
    /* The rest are for plug-ins. */
    PM_REJECTED_BEYOND_SYNTAX, /* for a reason that no grammar shows, such as an unknown name */
    PM_CRASHED                 /* of a parser in another process: the one error says how */
} pm_verdict;

static inline const char *pm_errors_message(const pm_errors *self, uint32_t index) {
    return self->messages + self->items[index].message;
}

static inline bool pm_errors_full(const pm_errors *self) {
    return self->limit != 0 && self->count >= self->limit;
}

/* Copies the message. Returns false when memory ran out. */
static inline bool pm_errors_add(pm_errors *self, const pm_allocator *allocator,
                                 pm_token_index token, pm_offset offset, const char *message) {
    if (pm_errors_full(self)) {
        self->omitted++;
        return true;
    }
    const size_t size = strlen(message) + 1;
    void *messages = pm_reserve(allocator, self->messages, &self->messages_capacity,
                                self->messages_size + size, 1);
    if (messages == NULL) {
        return false;
    }
    self->messages = (char *)messages;
    void *items = pm_reserve(allocator, self->items, &self->capacity, (size_t)self->count + 1,
                             sizeof(pm_error));
    if (items == NULL) {
        return false;
    }
    self->items = (pm_error *)items;
    const pm_error error = {token, offset, self->messages_size};
    self->items[self->count++] = error;
    memcpy(self->messages + self->messages_size, message, size);
    self->messages_size += (uint32_t)size;
    return true;
}

static inline void pm_errors_clear(pm_errors *self) {
    self->count = self->messages_size = self->omitted = 0;
}

static inline void pm_result_add_error(pm_result *self, pm_token_index token, pm_offset offset,
                                       const char *message) {
    if (!pm_errors_add(&self->errors, &self->allocator, token, offset, message)) {
        self->out_of_memory = true;
    }
}

static inline void pm_result_add_edit(pm_result *self, pm_edit_kind kind, pm_token_index token,
                                      pm_token_kind inserted) {
    void *items = pm_reserve(&self->allocator, self->edits.items, &self->edits.capacity,
                             (size_t)self->edits.count + 1, sizeof(pm_edit));
    if (items == NULL) {
        self->out_of_memory = true;
        return;
    }
    self->edits.items = (pm_edit *)items;
    const pm_edit edit = {kind, token, inserted};
    self->edits.items[self->edits.count++] = edit;
}

/* For a leaf pass the token's index; for a production, tree.count as it was when that began. */
static inline void pm_result_add_node(pm_result *self, pm_symbol_id symbol, uint32_t link) {
    void *nodes = pm_reserve(&self->allocator, self->tree.nodes, &self->tree.capacity,
                             (size_t)self->tree.count + 1, sizeof(pm_node));
    if (nodes == NULL) {
        self->out_of_memory = true;
        return;
    }
    self->tree.nodes = (pm_node *)nodes;
    const pm_node node = {symbol, link};
    self->tree.nodes[self->tree.count++] = node;
}

/* The verdict of a parse that reached no limit. */
static inline pm_verdict pm_result_verdict(const pm_result *self) {
    if (self->out_of_memory) {
        return PM_OUT_OF_MEMORY;
    }
    return self->errors.count == 0 ? PM_ACCEPTED : PM_REJECTED;
}

/* Empties the result and keeps its buffers. */
static inline void pm_result_clear(pm_result *self) {
    pm_errors_clear(&self->errors);
    self->edits.count = self->retypings.count = self->tree.count = self->fallbacks = 0;
    self->search_steps = 0;
    self->out_of_memory = false;
    self->precision = PM_PLACES_EXACT;
}

/* Frees the buffers and zeroes the result. */
static inline void pm_result_release(pm_result *self) {
    pm_resize(&self->allocator, self->errors.items, 0);
    pm_resize(&self->allocator, self->errors.messages, 0);
    pm_resize(&self->allocator, self->edits.items, 0);
    pm_resize(&self->allocator, self->tree.nodes, 0);
    pm_resize(&self->allocator, self->retypings.items, 0);
    memset(self, 0, sizeof *self);
}

/* ---- The back end ---- */

enum pm_backend_trait {
    PM_BUILDS_TREE = 1 << 0,      /* honours build_tree */
    PM_RECOVERS = 1 << 1,         /* goes on after an error */
    PM_REPAIRS = 1 << 2,          /* its edits always turn the input into a valid program */
    PM_READS_TEXT = 1 << 3,       /* scans for itself, and ignores the request's tokens */
    PM_REENTRANT = 1 << 4,        /* may run on several threads at once */
    PM_USES_MODEL = 1 << 5,       /* reads the request's model */
    PM_SEARCHES = 1 << 6,         /* may spend a budget of search_steps on a short input */
    PM_GENERAL = 1 << 7,          /* follows every reading of the input, and tells of ambiguities */
    PM_NEEDS_OWN_PROCESS = 1 << 8 /* calls exit at an error, or keeps state between parses */
};

typedef struct pm_backend {
    uint32_t abi_version; /* PM_BACKEND_ABI */
    const char *name;
    uint32_t traits; /* pm_backend_trait bits */
    pm_verdict (*parse)(const pm_request *request, pm_result *result);
    size_t table_bytes; /* of the tables that an error-free parse reads */
} pm_backend;

/* A plug-in defines this one symbol. */
#ifdef __GNUC__
__attribute__((visibility("default")))
#endif
extern const pm_backend pm_plugin;

#ifdef __cplusplus
}
#endif

#endif
