# MPI, for libkrc_mpi, and PETSc, for examples and benchmarks. libkrc links neither.

# Sets MPICC, MPIFC, MPIRUN, MPI_CFLAGS and MPI_LIBS, and have_mpi to no, C, or C and Fortran.
AC_DEFUN([KRC_FIND_MPI], [
AC_ARG_WITH([mpi], [AS_HELP_STRING([--without-mpi], [do not build libkrc_mpi])])
AC_ARG_VAR([MPI_CFLAGS], [what CC needs to find mpi.h; by default what MPICC shows])
AC_ARG_VAR([MPI_LIBS], [what CC needs to link MPI; likewise])
AC_ARG_VAR([MPICC], [MPI's C compiler])
AC_ARG_VAR([MPIFC], [MPI's Fortran compiler])
AC_ARG_VAR([MPIRUN], [MPI's launcher])
have_mpi=no
AS_IF([test "$with_mpi" != no], [
  AC_CHECK_PROGS([MPICC], [mpicc mpiicx], [$CC])
  AC_CHECK_PROGS([MPIFC], [mpifort mpif90], [false])
  AC_CHECK_PROGS([MPIRUN], [mpirun mpiexec], [false])

  AC_MSG_CHECKING([for MPI])
  dnl Libtool links a shared library with CC, so it is given what the wrapper would add.
  AS_IF([test -z "$MPI_CFLAGS$MPI_LIBS"], [
    for word in $($MPICC -show 2>/dev/null | tr -d "\"'" | sed 's/^[[^ ]]*//'); do
      case $word in
      -I*) MPI_CFLAGS="$MPI_CFLAGS -isystem $(echo "$word" | cut -c3-)" ;;
      -D*) MPI_CFLAGS="$MPI_CFLAGS $word" ;;
      -L* | -l* | -Wl,* | -pthread | /* | -Xlinker | -rpath | --enable-new-dtags)
        MPI_LIBS="$MPI_LIBS $word" ;;
      esac
    done])
  saved_CPPFLAGS=$CPPFLAGS saved_LIBS=$LIBS
  CPPFLAGS="$MPI_CFLAGS $CPPFLAGS" LIBS="$MPI_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <mpi.h>]], [[MPI_Request request;
    return MPI_Init(0, 0) || MPI_Ibarrier(MPI_COMM_WORLD, &request);]])], [have_mpi=C])
  CPPFLAGS=$saved_CPPFLAGS LIBS=$saved_LIBS
  export OMPI_CC="$CC" MPICH_CC="$CC" I_MPI_CC="$CC"

  # The example passes default INTEGERs to both libraries.
  AS_IF([test "$have_mpi,$have_fortran,$KRC_INTEGER_BYTES" = C,yes,4], [
    AC_LANG_PUSH([Fortran])
    saved_FC=$FC
    export OMPI_FC="$FC" MPICH_FC="$FC" I_MPI_F90="$FC"
    FC=$MPIFC
    AC_LINK_IFELSE([AC_LANG_PROGRAM([], [[
      use mpi
      integer ierr
      call MPI_Init(ierr)]])], [have_mpi="C and Fortran"])
    FC=$saved_FC
    AC_LANG_POP([Fortran])])
  AC_MSG_RESULT([$have_mpi])])
AS_IF([test "$with_mpi,$have_mpi" = yes,no], [AC_MSG_ERROR([MPI was not found])])
AM_CONDITIONAL([HAVE_MPI], [test "$have_mpi" != no])
AM_CONDITIONAL([HAVE_MPI_FORTRAN], [test "$have_mpi" = "C and Fortran"])
])

# Sets PETSC_CFLAGS, PETSC_LIBS and have_petsc. It must be 3.17 or later, with real doubles.
AC_DEFUN([KRC_FIND_PETSC], [
AC_ARG_WITH([petsc], [AS_HELP_STRING([--without-petsc], [skip what uses PETSc])])
have_petsc=no
AC_MSG_CHECKING([for PETSc])
dnl A BLAS with 8-byte integers has the usual names, and would take over PETSc's calls.
AS_IF([test "$with_petsc" != no && test "$have_mpi" != no && test "$krc_cv_blas_bytes" = 4 &&
    ${PKG_CONFIG:-pkg-config} --atleast-version=3.17 PETSc 2>/dev/null], [
  PETSC_CFLAGS=$(${PKG_CONFIG:-pkg-config} --cflags-only-I PETSc | sed 's/^-I/-isystem /; s/ -I/ -isystem /g')
  PETSC_LIBS=$(${PKG_CONFIG:-pkg-config} --libs PETSc)
  saved_CC=$CC saved_LIBS=$LIBS
  CC="$MPICC $PETSC_CFLAGS" LIBS="$PETSC_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <petscsys.h>
#if defined PETSC_USE_COMPLEX || !defined PETSC_USE_REAL_DOUBLE
#error another scalar
#endif]], [[return PetscInitializeNoArguments();]])], [have_petsc=yes])
  CC=$saved_CC LIBS=$saved_LIBS])
AC_MSG_RESULT([$have_petsc])
AS_IF([test "$with_petsc,$have_petsc" = yes,no], [AC_MSG_ERROR([PETSc was not found])])
AC_SUBST([PETSC_CFLAGS])
AC_SUBST([PETSC_LIBS])
AM_CONDITIONAL([HAVE_PETSC], [test $have_petsc = yes])
])
