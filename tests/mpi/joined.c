/* Joined matrices on any number of ranks: `joined [WORD]` runs the tests with that word in their
 * name. It is compiled for each precision. */
#include "joined.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int rank, ranks;
static int failures;

bool check(bool holds, int line, const char *test, const char *format, ...)
{
    if (holds)
        return true;
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    printf("rank %d, %s, line %d: %s\n", rank, test, line, text);
    (void)fflush(stdout);
    failures++;
    return false;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    int count = 0;
#define RUN(name)                                                                                  \
    if (argc < 2 || strstr(#name, argv[1])) {                                                      \
        name();                                                                                    \
        count++;                                                                                   \
    }
    EACH_TEST(RUN)
    MPI_Allreduce(MPI_IN_PLACE, &failures, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
    return failures > 0 || count == 0;
}
