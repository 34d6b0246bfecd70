/* Files for the tests of the readers and writers. */
#ifndef KRC_TESTS_IO_SCRATCH_H
#define KRC_TESTS_IO_SCRATCH_H

#include <stddef.h>

/* One name for each process, as the precisions run side by side. It lasts until the next call. */
const char *scratch_path(const char *ending);

/* Writes the bytes to the scratch path with no ending, and gives that. */
const char *saved(const char *bytes, size_t length);

/* The path of a file in tests/io/seeds. It lasts as long as the test. */
const char *seed_path(const char *name);

/* The bytes of a small file, with a zero after them. */
char *contents_of(const char *path, size_t *length);

#endif
