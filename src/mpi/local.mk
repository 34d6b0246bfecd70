# libkrc_mpi is the only part that links MPI. Its name for pkg-config is krc-mpi.
# The program links libkrc. If this did, libtool would refuse "make install prefix=...".
libkrc_mpi = libkrc@KRC_SUFFIX@_mpi.la
EXTRA_DIST += build-aux/krc-mpi.pc.in

if HAVE_MPI
lib_LTLIBRARIES += $(libkrc_mpi)
krcinclude_HEADERS += include/krc/mpi.h
pkgconfig_DATA += krc@KRC_SUFFIX@-mpi.pc
libkrc@KRC_SUFFIX@_mpi_la_SOURCES = src/mpi/join.c
libkrc@KRC_SUFFIX@_mpi_la_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/fortran $(MPI_CFLAGS)
libkrc@KRC_SUFFIX@_mpi_la_LIBADD = $(MPI_LIBS)
libkrc@KRC_SUFFIX@_mpi_la_LDFLAGS = -version-info 0:0:0
endif

krc@KRC_SUFFIX@-mpi.pc: build-aux/krc-mpi.pc.in always
	@$(fill_template) <$(srcdir)/build-aux/krc-mpi.pc.in
