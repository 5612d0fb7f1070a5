/* A file as its editor saved it, brought to the one form that everything else reads. */
#ifndef PM_TEXT_SOURCE_H
#define PM_TEXT_SOURCE_H

#include "support/text.h"

typedef struct pm_source pm_source;
struct pm_source {
    const char *path;
    const char *text; /* UTF-8 with LF line ends, no BOM and no final Ctrl-Z; text[length] is NUL */
    uint32_t length;
    const char *encoding; /* as saved, by its iconv name */
    const char *line_end; /* as saved */
    bool has_bom;
    bool has_final_ctrl_z;
    const char *guess; /* what had to be assumed about the encoding, as a sentence; or NULL */
    /* Of a scanner: the local headers that it includes at any depth. Their paths are as written
     * behind #include. The library opens no files, so whoever has them fills these in. */
    const pm_source *headers;
    uint32_t header_count;
};

typedef struct pm_decoding {
    const char *encoding; /* an iconv name, or NULL to detect it */
    bool keep_line_ends;  /* for a grammar whose tokens tell CR from LF */
} pm_decoding;

/* Returns NULL, or why the bytes cannot be used. Text that is UTF-8 apart from stray bytes keeps
 * them, for the scanner to report where they stand. */
const char *pm_source_decode(pm_pool *pool, const char *path, const char *bytes, size_t size,
                             pm_decoding decoding, pm_source *source);

/* Text that is in the right form already, and not copied. */
pm_source pm_source_of(const char *path, const char *text, size_t length);

/* `text` saved as the source was. False if the encoding lacks one of its characters. */
bool pm_source_encode(const pm_source *self, const char *text, size_t length, pm_text *saved);

#endif
