#define _POSIX_C_SOURCE 200809L
#include "io/scratch.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROOM = 4096 };

const char *scratch_path(const char *ending)
{
    static char path[64];
    snprintf(path, sizeof path, "readers-%ld.tmp%s", (long)getpid(), ending);
    return path;
}

const char *saved(const char *bytes, size_t length)
{
    FILE *file = fopen(scratch_path(""), "wb");
    if (CHECK(file, "a scratch file")) {
        fwrite(bytes, 1, length, file);
        fclose(file);
    }
    return scratch_path("");
}

const char *seed_path(const char *name)
{
    const char *top = getenv("top_srcdir");
    char *path = allocate(ROOM, 1);
    snprintf(path, ROOM, "%s/tests/io/seeds/%s", top ? top : ".", name);
    return path;
}

char *contents_of(const char *path, size_t *length)
{
    char *bytes = allocate(ROOM, 1);
    FILE *file = fopen(path, "rb");
    *length = 0;
    if (CHECK(file, "%s", path)) {
        *length = fread(bytes, 1, ROOM - 1, file);
        fclose(file);
    }
    return bytes;
}
