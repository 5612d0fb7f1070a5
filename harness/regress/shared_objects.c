#include "harness/regress/shared_objects.h"

#include "reports/store/store.h"
#include "support/limits.h"

#include <dlfcn.h>
#include <gelf.h>
#include <link.h>

static void close_elf(void *elf) {
    elf_end(elf);
}

static Elf *open_elf(pm_pool *pool, const pm_file *object) {
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory((char *)object->data, object->size); /* which is only read */
    pm_pool_on_delete(pool, close_elf, elf);
    return elf;
}

static Elf_Data *find_section(Elf *elf, GElf_Word type, GElf_Shdr *header) {
    for (Elf_Scn *at = elf_nextscn(elf, NULL); at != NULL; at = elf_nextscn(elf, at)) {
        if (gelf_getshdr(at, header) != NULL && header->sh_type == type) {
            return elf_getdata(at, NULL);
        }
    }
    return NULL;
}

pm_file shared_object_apart(pm_pool *pool, const pm_file *object) {
    unsigned char *copy = pm_pool_copy(pool, object->data, object->size, 1);
    GElf_Shdr header = {0};
    Elf_Data *symbols = find_section(open_elf(pool, object), SHT_DYNSYM, &header);
    GElf_Sym symbol;
    for (int i = 0; gelf_getsym(symbols, i, &symbol) != NULL; i++) {
        const size_t place =
            header.sh_offset + (size_t)i * sizeof(ElfW(Sym)) + offsetof(ElfW(Sym), st_info);
        if (GELF_ST_BIND(symbol.st_info) == STB_GNU_UNIQUE && place < object->size) {
            copy[place] = (unsigned char)GELF_ST_INFO(STB_WEAK, GELF_ST_TYPE(symbol.st_info));
        }
    }
    return (pm_file){object->path, (const char *)copy, object->size};
}

static bool is_runtime(const char *name) {
    static const char *const runtimes[] = {"libc.",      "libm.",    "libdl.",    "librt.",
                                           "libpthread", "ld-",      "libgcc_s.", "libstdc++.",
                                           "libc++",     "libasan.", "libubsan.", "libclang_rt."};
    for (size_t i = 0; i < PM_COUNT_OF(runtimes); i++) {
        if (pm_starts_with(name, runtimes[i])) {
            return true;
        }
    }
    return false;
}

static bool read_loaded(pm_pool *pool, const char *name, pm_file *file) {
    void *library = dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (library == NULL) {
        return false;
    }
    struct link_map *map = NULL;
    const bool is_read = dlinfo(library, RTLD_DI_LINKMAP, (void *)&map) == 0 &&
                         file_try_read(pool, map->l_name, PM_MAX_INPUT_BYTES, file) == NULL;
    dlclose(library);
    return is_read;
}

const char *shared_libraries_of(pm_pool *pool, const pm_file *object) {
    pm_pool *scratch = pm_pool_child(pool);
    pm_text lines = pm_text_new(pool);
    pm_file_list objects = {0};
    PM_PUSH(scratch, &objects, *object);
    for (uint32_t next = 0; next < objects.count; next++) {
        Elf *elf = open_elf(scratch, &objects.items[next]);
        GElf_Shdr header = {0};
        Elf_Data *entries = find_section(elf, SHT_DYNAMIC, &header);
        GElf_Dyn entry;
        for (int i = 0; gelf_getdyn(entries, i, &entry) != NULL; i++) {
            const char *name =
                entry.d_tag == DT_NEEDED ? elf_strptr(elf, header.sh_link, entry.d_un.d_val) : NULL;
            pm_file library;
            if (name != NULL && !is_runtime(name) &&
                strstr(lines.data, pm_format(scratch, "\n%s ", path_name(name))) == NULL &&
                read_loaded(scratch, name, &library)) {
                pm_text_format(&lines, "\n%s %s", path_name(name),
                               store_hash(scratch, library.data, library.size));
                PM_PUSH(scratch, &objects, library);
            }
        }
    }
    pm_pool_delete(scratch);
    return lines.data;
}

bool shared_libraries_remain(pm_pool *pool, const char *before, const char *after) {
    for (const char *at = strchr(before, '\n'); at != NULL; at = strchr(at + 1, '\n')) {
        const char *line = pm_copy_string(pool, at, 1 + strcspn(at + 1, "\n"));
        const char *space = strrchr(line, ' ');
        if (space != NULL && strstr(after, line) == NULL &&
            strstr(after, pm_copy_string(pool, line, (size_t)(space + 1 - line))) != NULL) {
            return false;
        }
    }
    return true;
}
