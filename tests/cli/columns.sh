#!/bin/sh
# krc-solve with several right-hand sides.
# shellcheck disable=SC2016 # awk programs
# shellcheck source=tests/cli/common.sh
. "${top_srcdir:?}/tests/cli/common.sh"

tridiagonal 40 -2 4 -1 >A.mtx
"$AWK" 'BEGIN { for (i = 1; i <= 40; i++) print sin(i), cos(i) }' >b.txt
"$AWK" 'BEGIN { for (i = 1; i <= 40; i++) print i, 1, (i == 7) }' >c.txt

# solves_column ROW ANSWERS J RHS K: column J of the answers solves for column K of the file.
solves_column() {
    sed -n "1,2p; $((40 * $3 - 37)),$((40 * $3 + 2))p" "$2" >one.mtx
    cut -d ' ' -f "$5" "$4" >one.txt
    solves "$1" A.mtx one.mtx one.txt
}

all_are_solved() {
    solve A.mtx -b b.txt -c c.txt -x x.mtx -t t.mtx --all-columns "$@" &&
        grep -x '40 2' x.mtx && grep -x '40 3' t.mtx || return
    for j in 1 2 3; do
        { [ $j = 3 ] || solves_column 1 x.mtx $j b.txt $j; } && solves_column 2 t.mtx $j c.txt $j || return
    done
}
check "every column is solved" all_are_solved
check "by a pair method too" all_are_solved --method bilqr --precond jacobi
check "and by idr" all_are_solved --method idr --precond none
check "--keep and --both-ways choose gcrodr" says 'gcrodr' 0 A.mtx -b b.txt -c c.txt --all-columns \
    --precond none --basis 12 --keep 4 --both-ways yes

one_is_chosen() {
    solve A.mtx -b b.txt --column 2 -c c.txt --c-column 3 -x x.mtx -t t.mtx &&
        solves_column 1 x.mtx 1 b.txt 2 && solves_column 2 t.mtx 1 c.txt 3
}
check "a column of b and one of c can be chosen" one_is_chosen

# With b = A ones, each J is the sum of its c.
check "each c has its functional" says '"j": (820|819\.9{7}).*"j": (40|39\.9{7}).*"j": (1|0\.9{7})' 0 \
    A.mtx -c c.txt --all-columns --json
check "one column that fails is a failure" says 'c, column 3 .*KRC_STEP_LIMIT' 1 \
    A.mtx -c c.txt --all-columns --precond none --maxit 2
check "several columns need a choice" says '--c-column.*--all-columns' 2 A.mtx -c c.txt
check "a column beyond the file is refused" says 'no such column' 2 A.mtx -c c.txt --c-column 4
check "all columns and one do not go together" says 'none of' 2 A.mtx -b b.txt --all-columns --column 1

adjoint_is_looser() {
    says converged 0 A.mtx -t t.mtx --precond none --adjoint-rtol 1e-2 --json "$@" &&
        between primal_residual 0 1e-8 && between adjoint_residual 1e-7 1e-2
}
check "a pair has a tolerance for the adjoint" adjoint_is_looser
check "so have two single solves" adjoint_is_looser --method gmres
finish
