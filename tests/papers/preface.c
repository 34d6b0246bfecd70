#include "papers/page.h"

SECTION(preface)
{
    CHECK(data_file("matrices/sherman5.mtx"), "set KRC_TEST_DATA");
    say("# The papers' figures, and ours\n\n"
        "`make papers` runs the experiments and writes this page. It needs gnuplot, and "
        "the public\nmatrices in `$KRC_TEST_DATA/matrices`.\n\n"
        "A number in a table is a count of steps in double precision, until the true residual "
        "meets the\ntolerance, unless it says otherwise. Counts above 100 move by some per cent "
        "with the compiler and the\nprocessor, and those above 1000 by more. Plots of residuals "
        "show the true ones of the bare method\n(`KRC_RECOVER = 0`), relative to the right-hand "
        "side.\n\n");
}
