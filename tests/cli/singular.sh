#!/bin/sh
# krc-solve on singular and badly scaled matrices.
# shellcheck disable=SC2016 # awk programs
# shellcheck source=tests/cli/common.sh
. "${top_srcdir:?}/tests/cli/common.sh"

# A chain of 25 cells with closed ends. With b = e1, a fifth of b is outside the range.
tridiagonal 25 -1 2 -1 | sed 's/^1 1 2/1 1 1/; s/^25 25 2/25 25 1/' >closed.mtx
"$AWK" 'BEGIN { for (i = 1; i <= 25; i++) print i == 1 }' >source.txt
"$AWK" 'BEGIN { for (i = 1; i <= 25; i++) print (i == 1) - (i == 25) }' >balanced.txt
"$AWK" 'BEGIN { for (i = 1; i <= 25; i++) print 2 }' >null.txt

# The flux from cell i to the next is 1 − i/25, and the mean of x is zero.
has_the_answer() {
    "$AWK" 'NR > 3 { e += (last - $1 - 1 + (NR - 3) / 25) ^ 2 } NR > 2 { last = $1; sum += $1 }
            END { exit !(NR == 27 && e + sum ^ 2 < 1e-12) }' x.mtx
}

removes_a_fifth() {
    rm -f x.mtx
    says "$@" closed.mtx -b source.txt -x x.mtx --json && between b_removed 0.19999 0.20001 &&
        has_the_answer
}
check "a null space that was found gives an answer, but no claim" \
    removes_a_fifth '"status": "inconsistent".*"nullity": 1' 1
check "named constants converge" removes_a_fifth '"status": "converged"' 0 --null-space constants
check "so does a file of null vectors" removes_a_fifth '"status": "converged"' 0 --null-space null.txt
check "a balanced source converges" says 'null space +of dimension 1, found.*converged' 0 \
    closed.mtx -b balanced.txt
check "the advice names the option" says 'What to try.*singular.*--null-space' 1 \
    closed.mtx -b source.txt
check "none turns the search off" says '"nullity": 0' 1 closed.mtx -b source.txt --null-space none --json
check "a least-squares method keeps its status" says '"status": "least_squares"' 1 \
    closed.mtx -b source.txt --method lsqr --precond none --json

paste null.txt null.txt >twice.txt
sed 1d null.txt >short.txt
check "dependent null vectors are refused" says 'independent' 2 closed.mtx --null-space twice.txt
check "short null vectors are refused" says 'short.txt: .*24.*25' 2 closed.mtx --null-space short.txt
check "null vectors are not overwritten" says 'replace an input' 2 closed.mtx \
    --null-space null.txt -x null.txt

the_solved_system_is_written() {
    echo old | tee x.mtx >t.mtx
    says '"primal_status": "converged".*"adjoint_status": "inconsistent"' 1 closed.mtx \
        -b balanced.txt -x x.mtx -t t.mtx --json &&
        solves 1 closed.mtx x.mtx balanced.txt && grep old t.mtx && test -s t.unconverged.mtx
}
check "a system without a solution does not cost the other its file" the_solved_system_is_written

# The large row is solved at once, and one step leaves the others far off.
tridiagonal 25 -1 2 -1 | sed 's/^1 1 2/1 1 1e20/' >penalty.mtx
sed 's/^1/1e20/' source.txt >fixed.txt
check "a doubtful answer is flagged" says 'converged.*What to try.*doubtful' 0 \
    penalty.mtx -b fixed.txt --precond jacobi --maxit 1
check "with steps to spare there is no doubt" says '"doubtful": false' 0 \
    penalty.mtx -b fixed.txt --precond jacobi --json

hard=${KRC_TEST_DATA:-}/hard

# on_data BEHAVIOUR FILE COMMAND...
on_data() {
    behaviour=$1 file=$hard/$2
    shift 2
    if [ ! -f "$file" ]; then
        skip "$behaviour" "no test data"
    elif solve "$file" --maxit 0 --precond none 2>&1 | grep -q zlib; then
        skip "$behaviour" "no zlib"
    else
        check "$behaviour" "$@"
    fi
}

# finds_pressures NAME LOW HIGH: of c = ones, the root of the pressures' share is removed.
finds_pressures() {
    says '"primal_status": "converged".*"adjoint_status": "inconsistent"' 1 "$hard/$1.mtx.gz" \
        -b "$hard/$1_b.mtx" -t /dev/null --json && between c_removed "$2" "$3"
}
on_data "a staggered cavity has its pressures found" ldc3d16_re0.mtx.gz \
    finds_pressures ldc3d16_re0 0.4999 0.5001
on_data "so has a stabilised one" q1p0_32_re100.mtx.gz finds_pressures q1p0_32_re100 0.5598 0.5599
on_data "a hopeless adjoint leaves the primal its answer" fs_760_3.mtx \
    says '"primal_status": "converged"' 1 "$hard/fs_760_3.mtx" -t /dev/null --json
on_data "and the primal alone is solved" fs_760_3.mtx solve "$hard/fs_760_3.mtx"

advice_can_be_followed() {
    "$AWK" 'BEGIN { for (i = 1; i <= 3937; i++) print sin(i * i) }' >rough.txt
    says 'Rounding limits' 1 "$hard/lns_3937.mtx" -b rough.txt && ! grep singular said &&
        solve "$hard/lns_3937.mtx" -b rough.txt --rtol "$(sed -n 's/.*--rtol \([^,]*\),.*/\1/p' said)"
}
on_data "rounding is named, with a tolerance that can be met" lns_3937.mtx advice_can_be_followed
finish
