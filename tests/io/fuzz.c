/* A libFuzzer target for the readers: make fuzz. */
#define _POSIX_C_SOURCE 200809L
#include <krc.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* What was accepted must be a valid matrix of finite values. */
static void use(const krc_file *file, const krc_file_info *info)
{
    krc_int *start = calloc((size_t)info->nrows + 1, sizeof *start);
    krc_int *column = calloc((size_t)info->entries + 1, sizeof *column);
    krc_double_complex *value = calloc((size_t)(info->entries + info->nrows) + 1, sizeof *value);
    if (krc_file_rows_z(file, 0, start, column, value) != KRC_OK ||
        start[info->nrows] != info->entries)
        abort();
    for (int64_t k = 0; k < info->entries; k++)
        if (column[k] < 0 || column[k] >= info->ncols || !isfinite((double)value[k]))
            abort();
    krc_file_column_z(file, 0, value);
    krc_file_rhs_z(file, (krc_int)info->nrhs - 1, value);
    free(start);
    free(column);
    free(value);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static FILE *scratch;
    static char path[32];
    if (!scratch && (scratch = tmpfile()))
        snprintf(path, sizeof path, "/dev/fd/%d", fileno(scratch));
    if (!scratch || pwrite(fileno(scratch), bytes, length, 0) < 0 ||
        ftruncate(fileno(scratch), (off_t)length) != 0)
        abort();

    krc_file_options options[4];
    for (int k = 0; k < 4; k++)
        krc_file_defaults(&options[k]);
    options[1].expect = KRC_FILE_MATRIX;
    options[2].expect = KRC_FILE_VECTORS;
    options[2].nrows = options[3].nrows = 4;
    options[3].base = options[3].size_line = (int64_t)length % 2;
    options[3].symmetric = options[3].implied_point = 1;
    options[3].object = 1 + (int64_t)length / 2 % 2;

    for (int k = 0; k < 4; k++) {
        krc_file *file;
        krc_file_info info;
        if (krc_file_read_as(&file, path, &options[k], &info) != KRC_OK && !info.cause[0])
            abort();
        if (file && info.nrows < 100000)
            use(file, &info);
        krc_file_free(file);
    }
    return 0;
}
