#!/bin/sh
# krc-solve as its users run it. Residuals are recomputed here, from the files.
# shellcheck disable=SC2016 # awk programs
# shellcheck source=tests/cli/common.sh
. "${top_srcdir:?}/tests/cli/common.sh"
data=${KRC_TEST_DATA:?}

tridiagonal 40 -2 4 -1 >A.mtx
tridiagonal 40 -1 4 -1 >S.mtx
"$AWK" 'BEGIN { for (i = 1; i <= 40; i++) print sin(i) }' >b.txt
"$AWK" 'BEGIN { for (i = 1; i <= 40; i++) print i }' >c.txt

both_are_solved() {
    rm -f x.mtx t.mtx
    solve "$@" -b b.txt -c c.txt -x x.mtx -t t.mtx && solves 1 "$1" x.mtx b.txt &&
        solves 2 "$1" t.mtx c.txt
}

# listed HEADING: the names in that part of --help.
listed() {
    solve --help | "$AWK" -v heading="$1" '!NF { on = 0 } on { print $1 } $1 == heading { on = 1 }'
}

for method in $(listed Methods); do
    check "$method solves both systems" both_are_solved S.mtx --method "$method"
done
for kind in $(listed Preconditioners); do
    check "$kind preconditions both systems" both_are_solved A.mtx --precond "$kind"
done
for side in left split; do
    check "a method for one system takes the adjoint with $side preconditioning" \
        both_are_solved A.mtx --method qmr --precond ssor --side $side
done

check "the defaults are named" says 'A times ones.*qmr.*chosen by auto' 0 A.mtx
check "a definite matrix gets cg" says 'method +cg' 0 S.mtx
check "a missing c is ones" says 'c +ones' 0 A.mtx --method bilqr
# With b = A ones the functional is the sum of c.
for method in bilqr qmr; do
    check "$method reports the functional" says '"functional": (820(\.0{9}|,)|819\.9{9})' 0 \
        A.mtx -c c.txt --method $method --precond jacobi --json
done
check "a step limit gives advice" says 'What to try.*--maxit' 1 A.mtx --precond none --maxit 2
check "a hopeless tolerance is explained" says 'rounding error' 1 A.mtx -b b.txt --rtol 1d-30
sed '/^7 /s/ [^ ]*$/ 0/' A.mtx >singular.mtx
check "an empty row is named" says 'Row 7 of A is zero' 1 singular.mtx -b b.txt
check "a zero pivot is named" says 'in row 7' 2 singular.mtx --precond ilu0 --repair no

sed '5s/-2$/-2,5/' A.mtx >comma.mtx
sed 1d A.mtx >bare.mtx
sed '2s/.*/2000000000 2000000000 118/' A.mtx >huge.mtx
sed 1d b.txt >short.txt
check "a broken file gets its line" says 'comma.mtx:5: .*comma' 2 comma.mtx
check "a file without a banner is read as triplets" says '40 x 40, 118 entries.*converged' 0 bare.mtx
check "a huge order is refused" says 'limit' 2 huge.mtx
check "a vector of another length is refused" says 'short.txt: .*39.*40' 2 A.mtx -b short.txt
check "bad input is JSON too" says '"status": "bad_input"' 2 absent.mtx --json
for mistake in --rtol=-1 --rtol=nan --maxit=1.5 --method=x --precond=x --side=up --threads=0 -q -b; do
    check "$mistake is refused" says "krc-solve: " 2 A.mtx $mistake
done
check "an input is not overwritten" says 'replace an input' 2 A.mtx -x ./A.mtx
check "two outputs do not share a file" says 'another output' 2 A.mtx -x new -t ./new
check "a missing folder is found first" says 'cannot be written' 2 A.mtx -x absent/x.mtx

failure_keeps_files() {
    echo kept | tee x.mtx >h.csv
    solve comma.mtx -x x.mtx --history h.csv
    solve A.mtx --precond none --maxit 1 -x x.mtx --history h.csv
    test "$(cat x.mtx h.csv | uniq)" = kept && test -s x.unconverged.mtx && test -s h.unconverged.csv
}
check "a failed run keeps existing files" failure_keeps_files

spare_name_keeps_its_extension() {
    echo kept >re0.5.mtx
    solve A.mtx --precond none --maxit 1 -x re0.5.mtx
    test -s re0.5.unconverged.mtx
}
check "the spare file's name keeps its extension" spare_name_keeps_its_extension

answer_precedes_report() {
    solve A.mtx -b b.txt -x /dev/stdout >both && solve A.mtx -b b.txt -x alone.mtx &&
        head -n "$(wc -l <alone.mtx)" both | cmp - alone.mtx && grep converged both
}
check "x on a redirected standard output is whole" answer_precedes_report

# Each row of these 4 x 4 blocks is written from right to left.
blocks_are_found_in_any_order() {
    "$AWK" 'BEGIN {
        print "%%MatrixMarket matrix coordinate real general\n160 160 1888"
        for (i = 0; i < 160; i++)
            for (j = 159; j >= 0; j--)
                if ((int(i / 4) - int(j / 4)) ^ 2 <= 1) print i + 1, j + 1, i == j ? 20 : sin(i + 3 * j)
    }' >blocks.mtx && solve blocks.mtx | grep 'blocks of 4'
}
check "blocks are found whatever the order of the entries" blocks_are_found_in_any_order

history_falls() {
    solve A.mtx -c c.txt --precond none --history h.csv &&
        "$AWK" -F, 'NR > 1 && $1 != NR - 2 { exit 1 } END { exit !($2 <= 1e-8 && $3 <= 1e-8) }' h.csv
}
check "the history has every step, and ends at the tolerance" history_falls

names_stay_text() {
    name=$(printf 'a"<&\\\377.mtx')
    cp A.mtx "$name" && solve "$name" --plot p.svg --json | grep -F 'a\"<&\\�.mtx' &&
        grep -F '>a&quot;&lt;&amp;\�.mtx<' p.svg
}
check "file names stay text in JSON and SVG" names_stay_text

complex_parts() {
    printf '%s\n' '%%MatrixMarket matrix array complex general' '2 2' '0 2' '0 0' '0 0' '4 0' >Z.mtx
    printf '%s\n' '2 2' '4 -8' >parts.txt
    solve Z.mtx -b parts.txt -x x.mtx &&
        "$AWK" 'NR > 2 { e += ($1 - 1) ^ 2 + ($2 + NR - 2) ^ 2 } END { exit !(NR == 4 && e < 1e-20) }' x.mtx
}
check "two plain columns are a complex vector" complex_parts

manual_has_every_option() {
    for option in $(solve --help | "$AWK" '$1 ~ /^-/ { print $1 }'); do
        sed 's/\\-/-/g' "$top_srcdir/doc/krc-solve.1" | grep -q -- "$option" || return
    done
}
check "the man page has every option" manual_has_every_option

if test -d "$data"; then
    for file in "$data"/formats/*; do
        case ${file##*/} in
        young3c.csa | coordinate_complex_hermitian.mtx | coordinate_real_skew-symmetric.mtx)
            check "${file##*/} is mislabelled" says ':[0-9]+: the matrix is labelled' 2 "$file" ;;
        *) check "${file##*/} is solved" solve "$file" ;;
        esac
    done
else
    skip "the samples of each format are read" "no data"
fi
finish
