AC_PREREQ([2.69])
AC_INIT([krylov-rc], [0.1.0])
AC_CONFIG_SRCDIR([include/krc.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall -Wno-portability])
AM_SILENT_RULES([yes])

# The tracked configure is a wrapper, which the rebuild rule must not overwrite, unless autoreconf has.
AS_IF([test "$as_me" = configure.gen], [AUTOCONF="$AUTOCONF -o configure.gen && touch configure"])
AC_SUBST([CONFIGURE_SCRIPT], [$as_me])

m4_ifndef([AX_LAPACK], [m4_fatal([autoconf-archive is missing: run ./bootstrap --install-deps])])

# ---- Compilers

AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR

AC_ARG_ENABLE([fortran],
  [AS_HELP_STRING([--disable-fortran], [do not build the module and the Fortran programs])])
AS_IF([test "$enable_fortran" = no], [FC=no F77=no])
AC_PROG_FC
AS_IF([test -z "$F77"], [F77=${FC:-no}])
AC_PROG_F77
have_fortran=no
AS_IF([test "${FC:-no}" != no], [
  AC_LANG_PUSH([Fortran])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([], [      use iso_c_binding])], [have_fortran=yes])
  AC_LANG_POP([Fortran])])
AS_IF([test "$enable_fortran,$have_fortran" = yes,no],
  [AC_MSG_ERROR([no working Fortran compiler with ISO_C_BINDING was found])])
AS_IF([test $have_fortran = no], [FC=no F77=no])
AM_CONDITIONAL([HAVE_FORTRAN], [test $have_fortran = yes])

m4_include([build-aux/arithmetic.m4])
KRC_KEEP_ARITHMETIC

# The static library is position-independent too, so that it can go into a user's shared one.
LT_INIT([pic-only])
LT_LIB_M
AC_ARG_ENABLE([quick-libtool],
  [AS_HELP_STRING([--enable-quick-libtool], [compile without starting libtool (for development)])])
AS_IF([test "$enable_quick_libtool,$enable_shared,$GCC,$objdir,$OBJEXT" = yes,yes,yes,.libs,o],
  [LIBTOOL="\$(top_srcdir)/build-aux/quick-libtool '$lt_prog_compiler_pic' '$AR' $LIBTOOL"])

# Contraction gives the vectorised kernels their FMA; nothing is reassociated.
for flag in -std=c11 -ffp-contract=fast -fvisibility=hidden; do
  AX_CHECK_COMPILE_FLAG([$flag], [KRC_CFLAGS="$KRC_CFLAGS $flag"], [], [-Werror])
done
AC_SUBST([KRC_CFLAGS])

AC_ARG_ENABLE([werror],
  [AS_HELP_STRING([--enable-werror], [make warnings in the source errors (for development)])])
AS_IF([test "$enable_werror" = yes], [
  WARN_CFLAGS="-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Werror"
  # No routine uses every PARAMETER of an example's include file.
  WARN_FFLAGS="-Wall -Wextra -Wno-unused-parameter -Werror"])
AC_SUBST([WARN_CFLAGS])
AC_SUBST([WARN_FFLAGS])

AC_CACHE_CHECK([for AVX2 and AVX-512 chosen at run time], [krc_cv_x86_kernels],
  [AC_LINK_IFELSE([AC_LANG_PROGRAM([[
      typedef double pack __attribute__((vector_size(64)));
      __attribute__((target("avx512f"))) void twice(pack *p) { *p += *p; }]],
      [[return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("fma");]])],
    [krc_cv_x86_kernels=yes], [krc_cv_x86_kernels=no])])
kernels=portable
AS_IF([test $krc_cv_x86_kernels = yes], [
  kernels="portable, AVX2, AVX-512"
  AC_DEFINE([HAVE_X86_KERNELS], [1], [Define to build the AVX2 and AVX-512 kernels.])])
AM_CONDITIONAL([HAVE_X86_KERNELS], [test $krc_cv_x86_kernels = yes])

AC_ARG_ENABLE([ilp64],
  [AS_HELP_STRING([--enable-ilp64], [build libkrc64, for codes whose default INTEGER has 8 bytes])])
AS_IF([test "$enable_ilp64" = yes],
  [KRC_INTEGER_BYTES=8 KRC_SUFFIX=64 KRC_HEADER_FOLDER=/krc64], [KRC_INTEGER_BYTES=4])
AC_SUBST([KRC_INTEGER_BYTES])
AC_SUBST([KRC_SUFFIX])
AC_SUBST([KRC_HEADER_FOLDER])

AS_IF([test $have_fortran = yes], [
  AC_LANG_PUSH([Fortran])
  AX_CHECK_COMPILE_FLAG([-ffpe-trap=invalid,zero,overflow],
    [TRAP_FFLAGS=-ffpe-trap=invalid,zero,overflow])
  AS_IF([test "$enable_ilp64" = yes], [
    for flag in -fdefault-integer-8 -i8; do
      AX_CHECK_COMPILE_FLAG([$flag], [INTEGER_FFLAGS=$flag; break])
    done])
  AC_LANG_POP([Fortran])])
AC_SUBST([TRAP_FFLAGS])
AC_SUBST([INTEGER_FFLAGS])

# ---- BLAS and LAPACK

# The macros ask a Fortran compiler how it spells names. The library needs none, and
# calls BLAS by the usual spelling, so they are told that instead.
m4_pushdef([AC_F77_FUNC], [$1=$1_])
m4_pushdef([AC_F77_LIBRARY_LDFLAGS], [])
m4_provide([AC_F77_LIBRARY_LDFLAGS])
AX_BLAS([], [AC_MSG_ERROR([BLAS was not found: install it, or name it with --with-blas])])
AX_LAPACK([], [AC_MSG_ERROR([LAPACK was not found: install it, or name it with --with-lapack])])
m4_popdef([AC_F77_FUNC], [AC_F77_LIBRARY_LDFLAGS])

m4_include([build-aux/blas-integers.m4])
KRC_FIND_BLAS_INTEGERS

# ---- Used when found

AC_OPENMP
have_openmp=no
AS_IF([test -n "$OPENMP_CFLAGS"], [have_openmp=yes])

AC_ARG_WITH([zlib], [AS_HELP_STRING([--without-zlib], [do not read and write gzipped files])])
have_zlib=no
AS_IF([test "$with_zlib" != no],
  [AC_CHECK_HEADER([zlib.h], [AC_CHECK_LIB([z], [gzfwrite], [have_zlib=yes])])])
AS_IF([test $have_zlib = yes],
  [ZLIB_LIBS=-lz
   AC_DEFINE([HAVE_ZLIB], [1], [Define to read and write gzipped files.])],
  [test "$with_zlib" = yes], [AC_MSG_ERROR([zlib 1.2.9 or later was not found])])
AC_SUBST([ZLIB_LIBS])

m4_include([build-aux/superlu.m4])
KRC_FIND_SUPERLU

m4_include([build-aux/parallel.m4])
KRC_FIND_MPI
KRC_FIND_PETSC

AC_CONFIG_FILES([Makefile include/krc/config.h])
AC_OUTPUT

AC_MSG_NOTICE([

  $PACKAGE_STRING
  prefix     $prefix
  C          $CC $CFLAGS
  Fortran    $FC
  BLAS       $BLAS_LIBS
  LAPACK     ${LAPACK_LIBS:-in the BLAS library}
  integers   $KRC_INTEGER_BYTES bytes, and $krc_cv_blas_bytes in BLAS
  kernels    $kernels
  OpenMP     $have_openmp
  zlib       $have_zlib
  SuperLU    $have_superlu
  MPI        $have_mpi (for libkrc_mpi)
  PETSc      $have_petsc (for examples and benchmarks)
])
