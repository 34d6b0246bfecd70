# One Makefile for the whole tree. Each folder's local.mk adds its files to these lists:
#   plain_sources  compiled once
#   typed_sources  compiled for each of the four precisions (see src/kernels/scalar.h)
#   real_sources   the same, for the two real precisions
#   solver_sources the typed sources that shape the saved state of a solve
#   api_headers    public headers, from which the Fortran constants and messages are made
#   fortran_interfaces  interface blocks for the module (see fortran/generate.awk)
plain_sources =
typed_sources = $(solver_sources)
real_sources =
solver_sources =
api_headers = include/krc/constants.h
fortran_interfaces =
bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
BUILT_SOURCES =
CLEANFILES = $(BUILT_SOURCES) $(EXTRA_PROGRAMS)
EXTRA_DIST = bootstrap $(CONFIGURE_SCRIPT) build-aux/install-packages build-aux/quick-libtool

AM_CPPFLAGS = -I$(builddir)/include -I$(srcdir)/include -I$(builddir)/src -I$(srcdir)/src
AM_CFLAGS = $(KRC_CFLAGS) $(OPENMP_CFLAGS) $(WARN_CFLAGS)
AM_FFLAGS = -I$(builddir)/fortran $(INTEGER_FFLAGS) $(WARN_FFLAGS)
AM_FCFLAGS = $(AM_FFLAGS)
LDADD = $(libkrc) $(LIBM)

# The suffix is 64 with --enable-ilp64. doc/architecture.md says when the version changes.
libkrc = libkrc@KRC_SUFFIX@.la
lib_LTLIBRARIES = $(libkrc)
libkrc@KRC_SUFFIX@_la_SOURCES = $(plain_sources)
libkrc@KRC_SUFFIX@_la_LIBADD = $(noinst_LTLIBRARIES) $(LAPACK_LIBS) $(BLAS_LIBS) $(ZLIB_LIBS) $(LIBM)
libkrc@KRC_SUFFIX@_la_LDFLAGS = -version-info 2:0:2 -no-undefined

noinst_LTLIBRARIES = libkrc_s.la libkrc_d.la libkrc_c.la libkrc_z.la
libkrc_s_la_SOURCES = $(typed_sources) $(real_sources)
libkrc_s_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_S
libkrc_d_la_SOURCES = $(typed_sources) $(real_sources)
libkrc_d_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_D
libkrc_c_la_SOURCES = $(typed_sources)
libkrc_c_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_C
libkrc_z_la_SOURCES = $(typed_sources)
libkrc_z_la_CPPFLAGS = $(AM_CPPFLAGS) -DPRECISION_Z

headerdir = $(includedir)$(KRC_HEADER_FOLDER)
header_HEADERS = include/krc.h
nodist_header_HEADERS =
krcincludedir = $(headerdir)/krc
krcinclude_HEADERS = include/krc/constants.h include/krc/methods.def include/krc/solvers.h
nodist_krcinclude_HEADERS = include/krc/config.h

include build-aux/local.mk
include src/kernels/local.mk
include src/kit/ranks/local.mk
include src/kit/matrix/local.mk
include src/kit/ordering/local.mk
include src/kit/precond/multigrid/local.mk
include src/kit/precond/local.mk
include src/kit/io/local.mk
include src/krylov/core/local.mk
include src/krylov/process/local.mk
include src/krylov/factor/local.mk
include src/krylov/driver/local.mk
include src/krylov/functional/local.mk
include src/krylov/saddle/local.mk
include src/krylov/solvers/local.mk
include src/onecall/local.mk
include src/gradient/local.mk
include fortran/local.mk
include src/mpi/local.mk
include src/cli/local.mk
include tests/local.mk
include examples/local.mk
include tests/mpi/local.mk
include doc/local.mk
