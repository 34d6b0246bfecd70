# MPI's wrappers build these programs, round the compilers of this build.
TESTS += tests/mpi/mpi.sh
EXTRA_DIST += tests/mpi/launch tests/mpi/mpi.sh tests/mpi/ranks.c
joined_programs = tests/mpi/joined_s tests/mpi/joined_d tests/mpi/joined_c tests/mpi/joined_z
joined_sources = tests/mpi/cuts.c tests/mpi/faults.c tests/mpi/joined.c tests/mpi/parts.c \
    tests/mpi/solves.c tests/mpi/trial.c
joined_flows = tests/coupled/equations.c tests/coupled/flows.c tests/coupled/mesh.c
joined_headers = tests/mpi/joined.h tests/mpi/parts.h tests/mpi/trial.h
EXTRA_DIST += $(joined_sources) $(joined_headers)
AM_TESTS_ENVIRONMENT += export MPIRUN='$(MPIRUN)' mpi_programs='$(mpi_programs)';

mpi_programs =
check_SCRIPTS = $(mpi_programs)
CLEANFILES += $(mpi_programs) $(mpi_programs:=.o)

mpi_begin = $(MKDIR_P) $(@D) && export OMPI_CC='$(CC)' MPICH_CC='$(CC)' I_MPI_CC='$(CC)' \
    OMPI_FC='$(FC)' MPICH_FC='$(FC)' I_MPI_F90='$(FC)'
mpi_link = $(LIBTOOL) $(AM_V_lt) --mode=link
mpi_link_flags = -no-install $(LDFLAGS) -o $@ $@.o $(LDADD)
mpi_build_c = $(mpi_begin) && \
    $(MPICC) $(AM_CPPFLAGS) $(PETSC_CFLAGS) $(CPPFLAGS) $(AM_CFLAGS) $(CFLAGS) -c -o $@.o \
    $(srcdir)/$@.c && $(mpi_link) --tag=CC $(MPICC) $(CFLAGS) $(mpi_link_flags)

if HAVE_MPI
mpi_programs += tests/mpi/ranks
tests/mpi/ranks: tests/mpi/ranks.c $(libkrc)
	$(AM_V_CCLD)$(mpi_build_c)

# One program for each precision.
mpi_programs += $(joined_programs)
$(joined_programs): $(joined_sources) $(joined_headers) $(libkrc_mpi) $(libkrc)
	$(AM_V_CCLD)$(mpi_begin) && $(mpi_link) --tag=CC $(MPICC) $(suite_cppflags) \
	    -DPRECISION_$$(echo $@ | sed 's/.*_//' | tr sdcz SDCZ) $(CPPFLAGS) $(KRC_CFLAGS) $(CFLAGS) \
	    -no-install $(LDFLAGS) -o $@ $(joined_sources:%=$(srcdir)/%) \
	    $(joined_flows:%=$(srcdir)/%) $(libkrc_mpi) $(LDADD)
endif

if HAVE_PETSC
mpi_programs += examples/petsc
examples/petsc: examples/petsc.c $(libkrc)
	$(AM_V_CCLD)$(mpi_build_c) $(PETSC_LIBS)
endif

if HAVE_MPI_FORTRAN
mpi_programs += examples/strips
examples/strips: examples/strips.f90 fortran/krc.mod $(libkrc)
	$(AM_V_FCLD)$(mpi_begin) && $(MPIFC) $(AM_FCFLAGS) $(FCFLAGS) -c -o $@.o $(srcdir)/$@.f90 && \
	    $(mpi_link) --tag=FC $(MPIFC) $(FCFLAGS) $(mpi_link_flags)

mpi_programs += examples/simple/mpi/ranks
ranks_sources = examples/simple/mpi/ranks.f examples/simple/mpi/joined.f \
    examples/simple/simple.f examples/simple/onecall.f examples/simple/expect.f
examples/simple/mpi/ranks: $(ranks_sources) $(simple_includes) $(libkrc_mpi) $(libkrc)
	$(AM_V_FCLD)$(mpi_begin) && $(mpi_link) --tag=FC $(MPIFC) $(AM_FCFLAGS) $(FCFLAGS) -no-install \
	    $(LDFLAGS) -o $@ $(ranks_sources:%=$(srcdir)/%) $(libkrc_mpi) $(LDADD)
endif
