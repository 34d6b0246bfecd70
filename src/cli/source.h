/* An input file, read and checked. */
#ifndef KRC_CLI_SOURCE_H
#define KRC_CLI_SOURCE_H

#include "cli/arguments.h"

typedef struct source {
    const char *path; /* NULL if there is none */
    krc_file *file;
    krc_file_info info;
} source;

/* These refuse a file that cannot be read, and name the option that would help. */
source read_matrix(const arguments *args);
source read_vectors(const char *path, size_t length, const arguments *args);

/* Frees the contents, and keeps the rest. */
void source_close(source *s);

#endif
