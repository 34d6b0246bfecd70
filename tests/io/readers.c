/* The readers and writers, on texts whose meaning is written out beside them. */
#define _POSIX_C_SOURCE 200809L
#include "io/scratch.h"
#include "support/kit.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void check_bytes(const char *bytes, size_t length, size_t rows, size_t columns,
                        const double *by_rows)
{
    const matrix a = matrix_of_file(saved(bytes, length), NULL);
    CHECK(a.rows == rows && a.columns == columns &&
              same_bits(matrix_dense(a), matrix_dense(matrix_by_rows(rows, columns, by_rows)),
                        rows * columns * sizeof(wide)),
          "%s", bytes);
    remove(scratch_path(""));
}

#define MEANS(text, rows, columns, ...)                                                            \
    check_bytes(text, sizeof(text) - 1, rows, columns, (const double[]){__VA_ARGS__})
#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"

TEST(every_flavour_of_matrix_market_is_read)
{
    MEANS(GENERAL "% note\n2 3 3\n2 3 5\n1 1 1.5\n2 3 1\n", 2, 3, 1.5, 0, 0, 0, 0, 6);
    MEANS(BANNER "coordinate integer symmetric\n2 2 2\n1 1 4\n2 1 -3\n", 2, 2, 4, -3, -3, 0);
    MEANS(BANNER "coordinate real symmetric\n2 2 1\n1 2 7\n", 2, 2, 0, 7, 7, 0);
    MEANS(BANNER "coordinate real skew-symmetric\n2 2 1\n2 1 3\n", 2, 2, 0, -3, 3, 0);
    MEANS(BANNER "coordinate pattern general\n2 2 2\n1 2\n2 2\n", 2, 2, 0, 1, 0, 1);
    MEANS(BANNER "array real general\n2 2\n1\n2\n3\n4\n", 2, 2, 1, 3, 2, 4);
    MEANS(BANNER "array real symmetric\n2 2\n1\n2\n3\n", 2, 2, 1, 2, 2, 3);
    MEANS(BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n", 3, 3, 0, -1, -2, 1, 0, -3, 2, 3, 0);
    MEANS("%%MatrixMarket vector coordinate real general\n3 1\n2 8\n", 3, 1, 0, 8, 0);
    MEANS("# plain\n1\n\n2.5 ! note\n", 2, 1, 1, 2.5);
    MEANS("1 2 3", 3, 1, 1, 2, 3);

    static const char hermitian[] = BANNER "coordinate complex hermitian\n2 2 1\n2 1 3 4\n";
    krc_file *file;
    krc_file_info info;
    scalar column[2];
    krc_file_read(&file, saved(hermitian, strlen(hermitian)), &info);
    const int status = PUBLIC(krc_file_column)(file, 1, column);
    CHECK(IS_COMPLEX ? status == KRC_OK && column[0] == make_scalar(3, -4)
                     : status == KRC_FILE_NOT_REAL,
          "hermitian");
    CHECK(PUBLIC(krc_file_rhs)(file, 0, column) == KRC_FILE_NO_COLUMN, "no right-hand side");
    krc_file_free(file);
    remove(scratch_path(""));
}

#define CARDS "title\n 1 1 1 1\n"

TEST(fortran_formats_are_followed)
{
    MEANS(CARDS "RUA 2 2 3 0\n(3I1) (3I1) (2E8.2)\n134\n122\n0.15E+01-.25E+01\n0.40D 01\n", 2, 2,
          1.5, 0, -2.5, 4);
    MEANS(CARDS "rsa 2 2 2\n(3i4) (2i4) (1P,2F6.1)\n1 3 3\n1\t2\n  15.0   250\n", 2, 2, 1.5, 2.5,
          2.5, 0);
    MEANS(CARDS "RZA 2 2 1\n(3I2) (1I2) (2(1X,ES9.2E3))\n 1 2 2\n 2\n 3.00E+000\n", 2, 2, 0, -3, 3,
          0);
    MEANS(CARDS "PRA 1 2 1\n(3I2) (1I2)\n 1 1 2\n 1\n", 1, 2, 0, 1);
    MEANS(CARDS "RSE 3 2 4 6\n(3I2) (4I2) (6F3.0)\n 1 3 5\n 1 2 3 2\n 1. 2. 3. 4. 5. 6.\n", 3, 3, 1,
          2, 0, 2, 9, 5, 0, 5, 4);

    static const char *const with_rhs[] = {
        CARDS "RUA 2 2 1\n(3I2) (2I2) (2F3.0) (2F4.0)\nF 1 0\n 1 2 2\n 1\n 1.\n  0.  7.\n",
        CARDS "RUA 2 2 1\n(3I2) (2I2) (2F3.0) (2F4.0)\nMNN 1 1\n 1 2 2\n 1\n 1.\n 1 2\n 2\n  7.\n"};
    for (size_t k = 0; k < COUNT(with_rhs); k++) {
        scalar *b = NULL;
        matrix_of_file(saved(with_rhs[k], strlen(with_rhs[k])), &b);
        CHECK(b && b[0] == 0 && b[1] == 7, "%s", with_rhs[k]);
    }
    remove(scratch_path(""));
}

TEST_ONCE(files_as_people_save_them_read_like_clean_ones)
{
#define SAME(text) MEANS(text, 2, 1, 1e-100, -25)
    SAME(GENERAL "2 1 2\r\n1 1 1.0-100\r\n2 1 -2.5D+01\r\n\x1a");
    SAME("\xef\xbb\xbf%%MATRIXMARKET Matrix Array Real General\r2\t1\r\r1E-100\r\xe2\x88\x92"
         "25");
    SAME("\n% caf\xe9\n" GENERAL "\n 2 1 2 \n+1\xc2\xa0"
         "1 .1e-99\n% note\n2.0e0 1 -25. % note\n\n");

    static const char clean[] = GENERAL "2 1 2\r\n1 1 1e-100\r\n2 1 -25\r\n";
    for (size_t form = 0; form < 8; form++) {
        const size_t width = form & 1 ? 4 : 2, low = form & 2 ? width - 1 : 0;
        char *bytes = allocate(sizeof clean, width);
        bytes[low] = '\xff';
        bytes[low ? low - 1 : 1] = '\xfe';
        for (size_t k = 1; k < sizeof clean; k++)
            bytes[k * width + low] = clean[k - 1];
        const size_t mark = form & 4 ? width : 0;
        check_bytes(bytes + mark, sizeof clean * width - mark, 2, 1, (const double[]){1e-100, -25});
    }
}

TEST_ONCE(a_locale_with_decimal_commas_changes_nothing)
{
    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8") && !setlocale(LC_NUMERIC, "fr_FR.UTF-8")) {
        skip("neither de_DE.UTF-8 nor fr_FR.UTF-8 is installed");
        return;
    }
    const scalar value = -2.5;
    PUBLIC(krc_file_write_array)(scratch_path(""), 1, 1, &value);
    const matrix a = matrix_of_file(scratch_path(""), NULL);
    CHECK(a.count == 1 && a.at[0].value == value, "with decimal commas");
    SAME("0.1000000000000000000000000e-99\n-25.0\n");
    setlocale(LC_NUMERIC, "C");
}

TEST_ONCE(a_broken_file_gets_its_line_and_cause)
{
    static const struct {
        const char *text;
        int line;
        const char *cause;
    } cases[] = {
        {"", 0, "empty"},
        {BANNER "coordinate reel general\n", 1, "reel"},
        {GENERAL, 1, "truncated"},
        {GENERAL "2 2 1\n1 1 1,5\n", 3, "comma"},
        {GENERAL "2 2 2\n1 1 1\n", 3, "1 of 2"},
        {GENERAL "2 2 2\n1 1 1\n2 2", 4, "truncated"},
        {GENERAL "2 2 1\n1 1 1\n2 2 1\n", 4, "more entries"},
        {GENERAL "2 2 1\n3 1 1\n", 3, "row index 3"},
        {GENERAL "2 2 1\n1 0 1\n", 3, "column index 0"},
        {GENERAL "2 2 1\n1.5 1 1\n", 3, "whole"},
        {GENERAL "2 2 1\n\n1 1 NaN\n", 4, "NaN"},
        {GENERAL "2 2 1\n1 1 1e999\n", 3, "too large"},
        {GENERAL "2 2 1\n1 1 1.5-3\n", 3, "not a number"},
        {GENERAL "2 2 1\n1 1 *****\n", 3, "too wide"},
        {GENERAL "2 2 1\n1 1 1 0\n", 3, "too much"},
        {GENERAL "-2 2 1\n", 2, "negative"},
        {GENERAL "2 2 2000000000\n", 2, "more than the file can hold"},
        {GENERAL "2 99999999999999999999 1\n", 2, "too large"},
        {BANNER "array real general\n100000 100000\n", 2, "more than the file can hold"},
        {BANNER "array real symmetric\n2 3\n", 2, "square"},
        {BANNER "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", 4, "both triangles"},
        {BANNER "coordinate real skew-symmetric\n2 2 1\n1 1 1\n", 3, "not zero"},
        {"1\n2 3\n", 2, "even"},
        {CARDS "RUA 2 2 1\n(3I2) (2Q2)\n", 4, "format"},
        {CARDS "RUA 2 2 1\n(3I2) (2I2) (2F3.0)\n 1 3 2\n", 5, "rise"},
        {CARDS "RUA 2 2 1\n(3I2) (2I2) (2F3.0)\n 1 2 3\n", 5, "header"},
        {CARDS "RUA 2 2 1\n(3I2) (2I2) (2F3.0)\n 1 2 2\n 1\n", 6, "truncated"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        krc_file *file;
        krc_file_info info;
        const int status = krc_file_read(&file, saved(cases[k].text, strlen(cases[k].text)), &info);
        CHECK(status < 0 && !file && info.line == cases[k].line &&
                  strstr(info.cause, cases[k].cause),
              "%s gave line %d: %s", cases[k].text, (int)info.line, info.cause);
        krc_file_free(file);
    }
    remove(scratch_path(""));
}

TEST_ONCE(numbers_are_rounded_as_strtod_rounds_them)
{
    enum { MANY = 40000, ROOM = 48 };
    static const char *const hard[] = {"9007199254740993",
                                       "9007199254740993.00000000000000000001",
                                       "4.9406564584124654e-324",
                                       "1.7976931348623157e308",
                                       "1e23",
                                       "2.2250738585072011e-308",
                                       "-0",
                                       "1e-999999999999"};
    char *text = allocate(MANY, ROOM), *end = text;
    for (size_t k = 0; k < MANY; k++)
        end += k < COUNT(hard) ? snprintf(end, ROOM, "%s\n", hard[k])
                               : snprintf(end, ROOM, "%.*Le\n", (int)random_below(22),
                                          random_real() * powl(10, 300 * random_real()));
    krc_file *file;
    krc_file_info info;
    double *value = allocate(MANY, sizeof *value);
    krc_file_read(&file, saved(text, (size_t)(end - text)), &info);
    CHECK(krc_file_column_d(file, 0, value) == KRC_OK, "%s", info.cause);
    for (size_t k = 0; k < MANY; k++) {
        const double expected = strtod(text, &text);
        CHECK(same_bits(&value[k], &expected, sizeof expected), "%a for %a", value[k], expected);
    }
    krc_file_free(file);
    remove(scratch_path(""));
}

TEST(written_arrays_read_back_to_the_bit)
{
    enum { LENGTH = 500 };
    scalar *v = vector_random(LENGTH), back[LENGTH];
    v[0] = REAL_MAX;
    v[1] = REAL_MIN / 4;
    v[2] = make_scalar((real)-0.0, 0);
    for (int zipped = 0; zipped < 2 && can_read(scratch_path(zipped ? ".gz" : "")); zipped++) {
        const char *path = scratch_path(zipped ? ".gz" : "");
        krc_file *file;
        krc_file_info info;
        CHECK(PUBLIC(krc_file_write_array)(path, LENGTH, 1, v) == KRC_OK, "%s", path);
        CHECK(PUBLIC(krc_file_write_array)(path, 1, 1, (const scalar[]){NAN}) == KRC_CSR_BAD_VALUE,
              "NaN");
        krc_file_read(&file, path, &info);
        CHECK(PUBLIC(krc_file_column)(file, 0, back) == KRC_OK && same_bits(v, back, sizeof back),
              "%s: %s", path, info.cause);
        krc_file_free(file);
        CHECK(truncate(path, 900) == 0 && krc_file_read(&file, path, &info) == KRC_FILE_BROKEN &&
                  strstr(info.cause, "truncated"),
              "%s", info.cause);
        remove(path);
    }
    CHECK(PUBLIC(krc_file_write_array)("no/such/folder", 1, 1, v) == KRC_FILE_UNWRITABLE, "folder");
}

TEST_ONCE(public_twins_in_different_formats_agree)
{
    static const char *const twins[][2] = {{"formats/west0067.rua", "formats/west0067.mtx"},
                                           {"formats/west0479.rb", "matrices/west0479.mtx"},
                                           {"formats/bcsstk01.rsa", "formats/bcsstk01.rb"}};
    for (size_t k = 0; k < COUNT(twins) && data_file(twins[k][0]); k++) {
        const matrix a = matrix_of_file(data_file(twins[k][0]), NULL);
        const matrix b = matrix_of_file(data_file(twins[k][1]), NULL);
        CHECK(a.rows == b.rows &&
                  same_bits(matrix_dense(a), matrix_dense(b), a.rows * a.rows * sizeof(wide)),
              "%s", twins[k][0]);
    }
}
