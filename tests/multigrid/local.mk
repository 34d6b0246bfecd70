# Tests of algebraic multigrid.
