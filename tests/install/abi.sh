#!/bin/sh
# The interface of the last release, abi.txt, still holds. `make abi` adds to that file.
# shellcheck source=tests/support/tap.sh
. "${top_srcdir:?}/tests/support/tap.sh"
here=$top_srcdir/tests/install

none_is() { ! LC_ALL=C comm "$1" "$here/abi.txt" now | grep .; }
only_public_names() { ! grep '^exports' now | grep -vE ' (krc_[a-z0-9_]*|[a-z0-9_]*_rc_([sdcz]_)?_?)$'; }

case ${CFLAGS:-} in
*-fsanitize* | *--coverage*) reason="the library is instrumented" ;;
*) test -f "${top_builddir:?}/.libs/libkrc.so" && test "$(getconf LONG_BIT)" = 64 ||
    reason="it is recorded for the shared library on 64-bit machines" ;;
esac
if test -n "${reason:-}"; then
    skip "the interface is unchanged" "$reason"
else
    "$here/describe-abi" "$top_srcdir" "$top_builddir" >now
    check "no exported name, constant or layout has changed" none_is -23
    check "every exported name, constant and layout is recorded" none_is -13
    check "only public names are exported" only_public_names
fi
finish
