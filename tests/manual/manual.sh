#!/bin/sh
# The manual is whole, in the source tree and once installed.
# shellcheck source=tests/support/tap.sh
. "${top_srcdir:?}/tests/support/tap.sh"

links_work_in() {
    cd "$1" && LC_ALL=C awk -f "$top_srcdir/tests/manual/links.awk" README.md doc/*.md
}
check "every link works in the source tree" links_work_in "$top_srcdir"

installed=$scratch/installed
check "the manual installs" env MAKEFLAGS= "${MAKE:-make}" -C "${top_builddir:?}" \
    install-nobase_dist_docDATA DESTDIR= docdir="$installed"
check "every link works once installed" links_work_in "$installed"

all_is_installed() {
    cd "$top_srcdir" && ls doc/*.md doc/*.svg >"$scratch/files" &&
        find examples -name '*.[cfh]' -o -name '*.fi' -o -name '*.f90' >>"$scratch/files" &&
        cd "$installed" && xargs ls <"$scratch/files" >/dev/null
}
check "every page, picture and source of an example is installed" all_is_installed

index_is_whole() {
    cd "$top_srcdir/doc" || return
    for page in *.md; do
        test "$page" = index.md || grep -qF "($page)" index.md || echo "$page"
    done | { ! grep .; }
}
check "the index lists every page" index_is_whole

# The statuses of bad options share one line of the reference.
reference_is_whole() {
    sed -n 's/^    \(KRC_[A-Z0-9_]*\) = .*/\1/p' "$top_srcdir/include/krc/constants.h" |
        grep -v '^KRC_BAD_' >names
    test -s names && while read -r name; do
        cat "$top_srcdir/doc/reference.md" "$top_srcdir/doc/functional.md" |
            grep -qw "$name" || echo "$name"
    done <names | { ! grep .; }
}
check "the reference names every request, option, result and status" reference_is_whole

routines_are_listed() {
    sed -n 's/^ *subroutine \(krc_[a-z0-9_]*\)[@(].*/\1/p' "$top_srcdir"/fortran/interfaces/*.in |
        grep -v '_rank[23]_$\|2_$' | sed 's/_$//' >names
    test -s names && while read -r name; do
        grep -qi "CALL $name(" "$top_srcdir/doc/reference.md" "$top_srcdir/doc/routines.md" ||
            echo "$name"
    done <names | { ! grep .; }
}
check "the reference shows the call of every Fortran routine" routines_are_listed

# finds LINK: a page with this one link is refused.
mkdir -p trial/doc
# shellcheck disable=SC2016 # Markdown's backquotes
printf '%s\n' '# A page' '## The `KRC_X` rule, and more' '```sh' '# comment' '```' >trial/doc/page.md
finds() {
    echo "[good](doc/page.md#the-krc_x-rule-and-more) and [this]($1)" >trial/README.md
    ! links_work_in trial
}
passes() { ! finds "$1"; }
check "a link to a heading passes" passes doc/page.md#a-page
check "a link to no file is found" finds doc/other.md
check "a link to no heading is found" finds doc/page.md#comment
finish
