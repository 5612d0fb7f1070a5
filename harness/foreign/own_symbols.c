/* The dynamic linker looks in the program and its libraries first, so a parser's `error` or
 * `json_null` would be the C library's or Jansson's. RTLD_DEEPBIND turns the order round, but then
 * the plug-in gets another malloc than ours, and the sanitizers refuse it. So we let the linker do
 * its work, and redirect each relocation that it bound to us though the plug-in has the name. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "harness/foreign/own_symbols.h"

#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* NOLINTBEGIN(performance-no-int-to-ptr): ELF gives addresses as numbers */

/* No sanitizer sees the dynamic linker write. */
#ifdef __clang__
#define UNCHECKED __attribute__((no_sanitize("address", "memory")))
#else
#define UNCHECKED __attribute__((no_sanitize("address")))
#endif

/* Objects stand in the order of loading. So many were there before the first plug-in. */
static size_t our_object_count;

typedef struct walk {
    size_t index;
    size_t first; /* the objects before it are passed over */
    uintptr_t address;
    void *plugin;
} walk;

static int count_object(struct dl_phdr_info *object, size_t size, void *count) {
    (void)object;
    (void)size;
    ++*(size_t *)count;
    return 0;
}

UNCHECKED static const ElfW(Phdr) *
    segment_at(const struct dl_phdr_info *object, uint32_t type, uintptr_t address) {
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == type &&
            address - (object->dlpi_addr + segment->p_vaddr) < segment->p_memsz) {
            return segment;
        }
    }
    return NULL;
}

UNCHECKED static int holds_address(struct dl_phdr_info *object, size_t size, void *context) {
    (void)size;
    walk *self = context;
    return self->index++ >= self->first && segment_at(object, PT_LOAD, self->address) != NULL;
}

static bool is_plugins(const void *address) {
    return dl_iterate_phdr(holds_address,
                           &(walk){.first = our_object_count, .address = (uintptr_t)address}) != 0;
}

/* Blocks pass between the plug-in and us, and the sanitizers stand in for the runtime's helpers. */
static bool must_be_shared(const char *name) {
    static const char *const names[] = {"malloc",         "calloc",      "realloc",
                                        "free",           "memalign",    "aligned_alloc",
                                        "posix_memalign", "reallocarray"};
    static const char *const prefixes[] = {"__", "_Znw", "_Zna", "_Zdl", "_Zda", "_Unwind_"};
    bool is_listed = false;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        is_listed = is_listed || strcmp(name, names[i]) == 0;
    }
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        is_listed = is_listed || strncmp(name, prefixes[i], strlen(prefixes[i])) == 0;
    }
    return is_listed;
}

/* Some linkers leave the addresses of the dynamic section relative. */
UNCHECKED static uintptr_t dynamic_entry(const struct dl_phdr_info *object, int64_t tag,
                                         bool is_address) {
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        if (object->dlpi_phdr[i].p_type != PT_DYNAMIC) {
            continue;
        }
        for (const ElfW(Dyn) *entry = (void *)(object->dlpi_addr + object->dlpi_phdr[i].p_vaddr);
             entry->d_tag != DT_NULL; entry++) {
            if (entry->d_tag == tag) {
                const uintptr_t value = entry->d_un.d_ptr;
                return is_address && value < object->dlpi_addr ? value + object->dlpi_addr : value;
            }
        }
    }
    return 0;
}

UNCHECKED static void overwrite(const struct dl_phdr_info *object, uintptr_t *slot,
                                uintptr_t value) {
    const uintptr_t page_size = (uintptr_t)sysconf(_SC_PAGESIZE);
    const uintptr_t page = (uintptr_t)slot & ~(page_size - 1);
    const bool is_sealed = segment_at(object, PT_GNU_RELRO, page + page_size - 1) != NULL;
    if (!is_sealed || mprotect((void *)page, page_size, PROT_READ | PROT_WRITE) == 0) {
        *slot = value;
    }
    if (is_sealed) {
        mprotect((void *)page, page_size, PROT_READ);
    }
}

UNCHECKED static void redirect_table(const struct dl_phdr_info *object, void *plugin, int64_t tag,
                                     int64_t size_tag) {
    const ElfW(Sym) *symbols = (void *)dynamic_entry(object, DT_SYMTAB, true);
    const char *names = (void *)dynamic_entry(object, DT_STRTAB, true);
    const ElfW(Rela) *table = (void *)dynamic_entry(object, tag, true);
    const size_t count = dynamic_entry(object, size_tag, false) / sizeof *table;
    for (size_t i = 0; table != NULL && symbols != NULL && names != NULL && i < count; i++) {
        const ElfW(Sym) *symbol = &symbols[ELF64_R_SYM(table[i].r_info)];
        const char *name = names + symbol->st_name;
        uintptr_t *slot = (void *)(object->dlpi_addr + table[i].r_offset);
        const ElfW(Phdr) *segment = segment_at(object, PT_LOAD, (uintptr_t)slot);
        if (symbol == symbols || ELF64_ST_TYPE(symbol->st_info) == STT_TLS || segment == NULL ||
            (segment->p_flags & PF_W) == 0 || (uintptr_t)slot % sizeof *slot != 0) {
            continue;
        }
        const void *ours = dlsym(RTLD_DEFAULT, name);
        const uintptr_t addend = (uintptr_t)table[i].r_addend;
        const void *own = ours != NULL && *slot == (uintptr_t)ours + addend && !must_be_shared(name)
                              ? dlsym(plugin, name)
                              : NULL;
        if (own != NULL && own != ours && is_plugins(own)) {
            overwrite(object, slot, (uintptr_t)own + addend);
        }
    }
}

UNCHECKED static int redirect_object(struct dl_phdr_info *object, size_t size, void *context) {
    (void)size;
    walk *self = context;
    if (self->index++ >= self->first && sizeof(void *) == 8) {
        redirect_table(object, self->plugin, DT_RELA, DT_RELASZ);
        redirect_table(object, self->plugin, DT_JMPREL, DT_PLTRELSZ);
    }
    return 0;
}

void *open_with_own_symbols(const char *path, int flags) {
    size_t earlier = 0;
    dl_iterate_phdr(count_object, &earlier);
    our_object_count = our_object_count > 0 ? our_object_count : earlier;
    void *plugin = dlopen(path, flags | RTLD_LOCAL);
    if (plugin != NULL) {
        dl_iterate_phdr(redirect_object, &(walk){.first = earlier, .plugin = plugin});
    }
    return plugin;
}

/* NOLINTEND(performance-no-int-to-ptr) */
