#!/bin/sh
# The solvers and the parallel examples, on real MPI.
# shellcheck source=tests/support/tap.sh
. "${top_srcdir:?}/tests/support/tap.sh"

"$top_srcdir/tests/mpi/launch" 1 true >/dev/null 2>&1
test $? != 77 || mpi_programs=

# on RANKS "the behaviour" PROGRAM [ARGUMENT...]
on() {
    ranks=$1 what="$2, with -n $1" program=$3
    shift 3
    case " ${mpi_programs?} " in
    *" $program "*)
        check "$what" "$top_srcdir/tests/mpi/launch" "$ranks" "${top_builddir:?}/$program" "$@"
        ;;
    *) skip "$what" "configure did not find what $program needs, or a known launcher" ;;
    esac
}

for n in 1 2 4; do
    on $n "every method agrees with its serial self, restarts, stops and refuses" tests/mpi/ranks
    on $n "uneven strips give the serial answer" examples/strips 31
done
for n in 1 2 3 8; do
    on $n "joined matrices multiply, solve, keep their steps and refuse together" tests/mpi/joined_d
    on $n "SIMPLE with joined matrices reaches the serial flow" examples/simple/mpi/ranks
done
for p in s c z; do
    on 3 "so do those of precision $p" tests/mpi/joined_$p
done
on 4 "an empty strip gives the serial answer" examples/strips 3
on 1 "PETSc's Mat and PC serve bilqr" examples/petsc
on 4 "PETSc's Mat and PC serve bilqr" examples/petsc

library_is_free_of_mpi() {
    grep '^dependency_libs=' "$top_builddir/libkrc${KRC_SUFFIX?}.la" >needs &&
        ! grep -E -e '-l(mpi|petsc)' needs
}
check "the library links neither MPI nor PETSc" library_is_free_of_mpi
finish
