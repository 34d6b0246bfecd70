# shellcheck shell=sh
# shellcheck disable=SC2016 # awk programs
# What the tests of krc-solve share. It starts the test as tap.sh does.
# shellcheck source=tests/support/tap.sh
. "${top_srcdir:?}/tests/support/tap.sh"

solve() {
    "${top_builddir:?}/krc-solve" "$@"
}

# tridiagonal N BELOW ON ABOVE
tridiagonal() {
    echo "%%MatrixMarket matrix coordinate real general"
    "$AWK" -v n="$1" -v below="$2" -v on="$3" -v above="$4" 'BEGIN {
        print n, n, 3 * n - 2
        for (i = 1; i <= n; i++) {
            if (i > 1) print i, i - 1, below
            print i, i, on
            if (i < n) print i, i + 1, above
        } }'
}

# solves ROW MATRIX ANSWER RHS: the residual is small. ROW is 1 for A and 2 for its transpose.
solves() {
    "$AWK" -v row="$1" 'FNR == 1 { file++ }
        file == 1 && FNR > 2 { x[FNR - 2] = $1 }
        file == 2 && FNR > 2 { ax[$row] += $3 * x[$(3 - row)] }
        file == 3 { r += ($1 - ax[FNR]) ^ 2; b += $1 ^ 2 }
        END { exit !(b > 0 && r <= 1.01e-16 * b) }' "$3" "$2" "$4"
}

# says PATTERN STATUS ARGUMENT...
says() {
    pattern=$1 expected=$2
    shift 2
    solve "$@" >said 2>&1
    status=$?
    cat said
    test $status = "$expected" && tr '\n' ' ' <said | grep -Eq -- "$pattern"
}

# between KEY LOW HIGH: that number of the last JSON report is in the range.
between() {
    "$AWK" -v key="\"$1\":" -v low="$2" -v high="$3" '
        $1 == key && $2 != "null," { ok = low <= $2 + 0 && $2 + 0 <= high } END { exit !ok }' said
}
