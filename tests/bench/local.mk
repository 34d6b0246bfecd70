# make bench, or make bench BENCH='large:box10 steps'. The peers are looked for only then.
bench_sources = tests/bench/cells.c tests/bench/compare.c tests/bench/lists.c tests/bench/main.c \
    tests/bench/mesh.c tests/bench/meter.c tests/bench/multigrid.c tests/bench/ours.c \
    tests/bench/passes.c tests/bench/problems.c tests/bench/runs.c tests/bench/steps.c \
    tests/bench/adjoints.c tests/bench/direct.c tests/bench/programs.c tests/bench/grids.c \
    tests/bench/structured.c
bench_sources += tests/bench/defaults.c tests/bench/elements.c tests/bench/euler.c
bench_files = tests/bench/bench.h tests/bench/eigen.cpp tests/bench/petsc.c \
    tests/bench/problems.h tests/bench/sparskit.c tests/bench/build tests/bench/adjoints.h \
    tests/bench/adjoints_petsc.c tests/bench/cells.h tests/bench/structured.h \
    tests/bench/pfmg.c tests/bench/boomeramg.c tests/bench/hypre.c tests/bench/hypre.h \
    tests/bench/ranks.c
bench_sources += tests/bench/flows.c tests/coupled/equations.c tests/coupled/flows.c \
    tests/coupled/mesh.c
bench_files += tests/bench/flows.h tests/bench/flows_petsc.c tests/bench/petsc_solve.h
EXTRA_DIST += $(bench_sources) $(bench_files)
CLEANFILES += tests/bench/bench tests/bench/eigen.o

# It is linked as a user's program is, to an installed library by pkg-config's flags.
bench_root = $(abs_builddir)/tests/bench/installed
tests/bench/bench: $(bench_sources) $(bench_files) $(lib_LTLIBRARIES) krc-solve$(EXEEXT)
	@$(MAKE) -s $(AM_MAKEFLAGS) install DESTDIR='$(bench_root)' >/dev/null 2>&1
	$(AM_V_CCLD)here='$(srcdir)/tests/bench' CC='$(CC)' root='$(bench_root)' libdir='$(libdir)' \
	    bindir='$(bindir)' name='krc$(KRC_SUFFIX)' \
	    PETSC_CFLAGS='$(PETSC_CFLAGS)' PETSC_LIBS='$(PETSC_LIBS)' MPICC='$(MPICC)' \
	    SUPERLU_CFLAGS='$(SUPERLU_CFLAGS)' SUPERLU_LIBS='$(SUPERLU_LIBS)' \
	    $(SHELL) $(srcdir)/tests/bench/build $(AM_CFLAGS) $(CFLAGS) $(bench_sources:%=$(srcdir)/%) \
	    $(LDFLAGS) $(BLAS_LIBS) $(LIBM)

clean-local:
	rm -rf '$(bench_root)'

.PHONY: bench
bench: $(BUILT_SOURCES)
	@$(MAKE) $(AM_MAKEFLAGS) tests/bench/bench $(bench_programs)
	@$(AM_TESTS_ENVIRONMENT) tests/bench/bench $(BENCH)
