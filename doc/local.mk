# The manual is installed with the layout that it has here, so that its links work in both places.
nobase_dist_doc_DATA = README.md CITATION.cff doc/architecture.md doc/checkpoints.md \
    doc/coupled.md doc/examples.md doc/families.md doc/files.md doc/functional.md doc/glossary.md \
    doc/gradients.md doc/index.md doc/install.md doc/kit.md doc/krc-solve.md doc/methods.md \
    doc/migrating.md doc/mpi.md doc/multigrid.md doc/one-call.md doc/papers.md \
    doc/preconditioners.md doc/reference.md doc/routines.md doc/saddle.md doc/sequences.md \
    doc/simple.md doc/singular.md doc/speed.md doc/transposes.md doc/troubleshooting.md \
    doc/tutorial.md

# Drawn by make picture and make papers
nobase_dist_doc_DATA += doc/convergence.svg doc/papers-bilq-1d.svg doc/papers-bilq-2d.svg \
    doc/papers-bilq-polar.svg doc/papers-glsqr-orsirr.svg doc/papers-glsqr-shift.svg \
    doc/papers-qmr-1.svg doc/papers-qmr-2.svg doc/papers-splines.svg doc/papers-ssqmr.svg

nobase_dist_doc_DATA += examples/cavity/primitive/primitive.f \
    examples/cavity/primitive/primitive.fi
nobase_dist_doc_DATA += examples/cavity/blocks.f examples/cavity/cavity.f examples/cavity/flow.f \
    examples/cavity/ghia.f examples/cavity/grid.fi examples/checkpoint.c examples/csr.c \
    examples/projection.f90 \
    examples/demo.f examples/ghia.fi examples/ghost_cells.f90 examples/guides/coupled.f \
    examples/guides/coupled.fi examples/guides/demand.f examples/guides/first.f \
    examples/guides/heat.f examples/guides/heat.fi \
    examples/guides/scalar.f examples/guides/sip.f examples/guides/sip.fi examples/guides/solve.f \
    examples/guides/transposes.f examples/petsc.c examples/scattering.f90 \
    examples/simple/centre.f examples/simple/expect.f examples/simple/loops.f \
    examples/simple/main.f examples/simple/onecall.f examples/simple/onecall.fi \
    examples/simple/simple.f examples/simple/simple.fi examples/simple/stencil.f \
    examples/simple/stencil.fi examples/simple/textbook.f examples/splines/line.c \
    examples/splines/spline.c examples/splines/spline.h examples/splines/square.c \
    examples/stencil.c examples/stokes.f90 examples/strips.f90

nobase_dist_doc_DATA += examples/guides/design.f examples/guides/lid.f examples/guides/steady.f \
    examples/guides/triangles.f90 examples/simple/mpi/joined.f examples/simple/mpi/ranks.f

# make picture draws the picture of doc/speed.md anew. It needs PETSc and gnuplot.
picture_sources = tests/bench/picture.c tests/bench/cells.c tests/bench/meter.c \
    tests/bench/ours.c tests/bench/petsc.c tests/bench/problems.c
EXTRA_DIST += tests/bench/picture.c tests/bench/picture.gp
CLEANFILES += tests/bench/picture picture.txt picture.svg

tests/bench/picture: $(picture_sources) tests/bench/bench.h $(libkrc)
	@test -n '$(PETSC_LIBS)' || { echo "The picture needs PETSc (libpetsc-real-dev)." >&2; exit 1; }
	$(AM_V_CCLD)$(MKDIR_P) tests/bench && $(LIBTOOL) --quiet --tag=CC --mode=link $(MPICC) \
	    -no-install -o $@ $(AM_CPPFLAGS) $(PETSC_CFLAGS) $(AM_CFLAGS) $(CFLAGS) \
	    $(picture_sources:%=$(srcdir)/%) $(LDFLAGS) $(LDADD) $(PETSC_LIBS) $(BLAS_LIBS)

.PHONY: picture
picture: $(BUILT_SOURCES)
	@$(MAKE) $(AM_MAKEFLAGS) tests/bench/picture
	@$(AM_TESTS_ENVIRONMENT) tests/bench/picture >picture.txt
	@gnuplot $(srcdir)/tests/bench/picture.gp >picture.svg
	@mv picture.svg $(srcdir)/doc/convergence.svg && rm picture.txt

include examples/guides/local.mk
include tests/manual/local.mk
