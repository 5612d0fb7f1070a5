#include "harness/build/object_sizes.h"

#include <gelf.h>

object_sizes object_sizes_of(const pm_file *object) {
    object_sizes sizes = {0, 0};
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory((char *)object->data, object->size); /* which is only read */
    size_t names = 0;
    if (elf_getshdrstrndx(elf, &names) == 0) {
        for (Elf_Scn *at = elf_nextscn(elf, NULL); at != NULL; at = elf_nextscn(elf, at)) {
            GElf_Shdr section;
            const char *name =
                gelf_getshdr(at, &section) != NULL ? elf_strptr(elf, names, section.sh_name) : NULL;
            if (name != NULL && section.sh_type == SHT_PROGBITS &&
                (section.sh_flags & SHF_ALLOC) != 0 && strcmp(name, ".eh_frame") != 0) {
                *((section.sh_flags & SHF_EXECINSTR) != 0 ? &sizes.code : &sizes.data) +=
                    section.sh_size;
            }
        }
    }
    elf_end(elf);
    return sizes;
}
