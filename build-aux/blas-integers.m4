# The integers of BLAS and LAPACK, which need not be the library's.

# Sets krc_cv_blas_bytes. A wrong size would give wrong answers, so it is never guessed.
AC_DEFUN([KRC_FIND_BLAS_INTEGERS], [
AC_ARG_WITH([blas-integer-bytes],
  [AS_HELP_STRING([--with-blas-integer-bytes=N], [4 or 8, where configure cannot run a program])],
  [krc_cv_blas_bytes=$withval])

# LAPACK writes its version over all of an 8-byte integer, or over the first half.
AC_CACHE_CHECK([the bytes in an integer of LAPACK], [krc_cv_blas_bytes], [
  saved_LIBS=$LIBS saved_path=$LD_LIBRARY_PATH
  LIBS="$LAPACK_LIBS $BLAS_LIBS $LIBS"
  folders=
  for flag in $LDFLAGS $LIBS; do
    AS_CASE([$flag], [-L?*], [folders=$folders${folders:+:}${flag@%:@-L}])
  done
  export LD_LIBRARY_PATH="$folders${folders:+${saved_path:+:}}$saved_path"
  AC_RUN_IFELSE([AC_LANG_PROGRAM([[#include <stdio.h>
      void ilaver_(int *, long long *, long long *);]],
      [[union { long long whole; int half[2]; } major = {-1};
        long long minor, patch;
        FILE *answer = fopen("conftest.bytes", "w");
        ilaver_(major.half, &minor, &patch);
        return !answer || fputs(major.half[1] == -1 ? "4" : "8", answer) < 0 || fclose(answer);]])],
    [krc_cv_blas_bytes=$(cat conftest.bytes)], [krc_cv_blas_bytes=unknown],
    [krc_cv_blas_bytes=unknown])
  LIBS=$saved_LIBS LD_LIBRARY_PATH=$saved_path])

AS_CASE([$krc_cv_blas_bytes], [4 | 8], [],
  [AS_UNSET([krc_cv_blas_bytes])
   AC_MSG_ERROR([the size of LAPACK's integers is not known, since a test program could not run
(config.log says why): give --with-blas-integer-bytes=4, which is usual, or 8])])
AC_DEFINE_UNQUOTED([BLAS_INTEGER_BYTES], [$krc_cv_blas_bytes], [The size of an integer of BLAS.])
])
