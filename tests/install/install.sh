#!/bin/sh
# install.sh TARBALL [CLONE]: installs from the tarball and from a clone of this repository, and
# builds programs elsewhere as a user would. A CLONE that is built saves making one. It speaks TAP.
top_srcdir=$(cd "$(dirname "$0")/../.." && pwd)
tarball=$(realpath "$1")
clone=${2:+$(realpath "$2")}
# shellcheck source=tests/support/tap.sh
. "$top_srcdir/tests/support/tap.sh"
jobs=-j$(getconf _NPROCESSORS_ONLN)
export CCACHE_BASEDIR="$scratch"

cat >prog.f <<'EOF'
      INCLUDE 'krc.fi'
      INTEGER IDO, IPAR(KRC_NIPAR), IPTR(KRC_NIPTR)
      DOUBLE PRECISION RPAR(KRC_NRPAR), WORK(1038), B(1), X(1), T(1)
      B(1) = 6
      CALL KRC_DEFAULTS(IPAR, RPAR)
      IDO = KRC_START
   10 CALL BILQR_RC(IDO, 1, B, B, X, T, IPAR, RPAR, WORK, 1038, IPTR)
      IF (IDO .NE. KRC_DONE) WORK(IPTR(2)) = 2*WORK(IPTR(1))
      IF (IDO .NE. KRC_DONE) GO TO 10
      IF (ABS(X(1) - 3) + ABS(T(1) - 3) .GT. 1D-12) STOP 1
      END
EOF
sed "s/INCLUDE 'krc.fi'/use krc/; s/^   10/10/" prog.f >prog.f90
cat >prog.c <<'EOF'
#include <krc.h>
int main(void) { return !krc_method_named("bilqr")->pair; }
EOF
cp prog.c prog.cpp
printf '      CHARACTER(80) TEXT\n      CALL KRC_VERSION_TEXT(TEXT)\n      PRINT *, TEXT\n      END\n' >version.f
cat >CMakeLists.txt <<'EOF'
cmake_minimum_required(VERSION 3.13)
project(user C Fortran)
find_package(krc 0.1 REQUIRED)
add_executable(shared prog.f)
add_executable(static prog.f90)
add_executable(c prog.c)
add_executable(version version.f)
target_link_libraries(version krc::static)
target_link_libraries(shared krc::krc)
target_link_libraries(static krc::static)
target_link_libraries(c krc::krc)
EOF

install_from() {
    cd "$1" && ./configure --prefix="$scratch/$1-prefix" >"$scratch/summary" && make "$jobs" install
}
from_tarball() { mkdir tarball && tar xf "$tarball" -C tarball --strip-components=1 && install_from tarball; }
from_clone() {
    if test -n "$clone"; then
        make -C "$clone" install prefix="$scratch/clone-prefix"
    else
        git clone -q "file://$top_srcdir" clone && install_from clone &&
            test -z "$(git status --porcelain)"
    fi
}

# shellcheck disable=SC2046 # pkg-config gives lists of words
builds() {
    export PKG_CONFIG_PATH="$scratch/$1-prefix/lib/pkgconfig"
    for pair in gfortran:f gfortran:f90 gcc:c g++:cpp; do
        "${pair%:*}" "prog.${pair#*:}" $(pkg-config --cflags --libs krc) && ./a.out || return
    done
}

# shellcheck disable=SC2046
builds_static() {
    export PKG_CONFIG_PATH="$scratch/tarball-prefix/lib/pkgconfig"
    gfortran -static prog.f $(pkg-config --static --cflags --libs krc) && ./a.out && ! ldd a.out
}

# has_what_was_claimed COMMAND...: it prints the library's version, with just the optional libraries
# of configure's summary.
has_what_was_claimed() {
    "$@" >said && cat said || return
    for part in OpenMP zlib SuperLU; do
        if grep -q "+$part" said; then has=yes; else has=no; fi
        grep "^  $part  *$has" summary || return
    done
}

# shellcheck disable=SC2046
version_by_pkg_config() {
    export PKG_CONFIG_PATH="$scratch/tarball-prefix/lib/pkgconfig"
    gfortran version.f $(pkg-config --cflags --libs krc) && ./a.out
}

links_by_hand() { gfortran prog.f -Itarball-prefix/include tarball-prefix/lib/libkrc.a -llapack -lblas -lz -fopenmp && ./a.out; }

with_cmake() {
    cmake -B cmake -DCMAKE_PREFIX_PATH="$scratch/tarball-prefix" && cmake --build cmake &&
        cmake/shared && cmake/static && cmake/c
}

# Staged, since a test must not write to /usr. pkg-config still sees it as /usr.
# shellcheck disable=SC2046
under_usr() {
    make -C tarball install prefix=/usr DESTDIR="$scratch/stage" || return
    export PKG_CONFIG_PATH="$scratch/stage/usr/lib/pkgconfig"
    pkg-config --cflags krc | grep -e -I/usr/include && ! pkg-config --libs krc | grep rpath &&
        gfortran prog.f $(PKG_CONFIG_SYSROOT_DIR=$scratch/stage pkg-config --cflags --libs krc) &&
        LD_LIBRARY_PATH=stage/usr/lib ./a.out
}

# shellcheck disable=SC2046
builds_the_demo() {
    export PKG_CONFIG_PATH="$scratch/tarball-prefix/lib/pkgconfig"
    gfortran -ff2c tarball/examples/demo.f $(pkg-config --cflags --libs krc) && ./a.out
}

# shellcheck disable=SC2046
builds_with_mpi() {
    export PKG_CONFIG_PATH="$scratch/tarball-prefix/lib/pkgconfig"
    simple="tarball-prefix/share/doc/krylov-rc/examples/simple"
    mpifort "$simple"/mpi/*.f "$simple/simple.f" "$simple/onecall.f" "$simple/expect.f" \
        $(pkg-config --cflags --libs krc-mpi) && tarball/tests/mpi/launch 2 ./a.out
}

uninstalls() { make -C tarball uninstall && ! find tarball-prefix ! -type d | grep .; }

check "the tarball installs" from_tarball
check "programs in Fortran 77, Fortran 90, C and C++ build with pkg-config" builds tarball
check "the demo builds from the installed files, with -ff2c" builds_the_demo
check "an MPI program builds from the installed files" builds_with_mpi
check "a static program builds with pkg-config" builds_static
check "programs build with CMake's find_package" with_cmake
check "the shared library has what configure claims" has_what_was_claimed version_by_pkg_config
check "so has the static one, through CMake" has_what_was_claimed cmake/version
check "so has the installed command" has_what_was_claimed tarball-prefix/bin/krc-solve --version
check "the static library still links without SuperLU" links_by_hand
check "the installed command runs" tarball-prefix/bin/krc-solve --help
check "gfortran finds krc.fi under /usr" under_usr
check "uninstall leaves no file" uninstalls
check "a clone installs" from_clone
check "programs build against the clone's installation" builds clone
finish
