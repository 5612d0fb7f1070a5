/* Loading a plug-in so that its own symbols come before those of the program. */
#ifndef HARNESS_FOREIGN_OWN_SYMBOLS_H
#define HARNESS_FOREIGN_OWN_SYMBOLS_H

/* As dlopen with RTLD_LOCAL and these flags. Where the plug-in or a library of its own defines a
 * name, they then use that definition, but for the allocator. One thread at a time may call it. */
void *open_with_own_symbols(const char *path, int flags);

#endif
