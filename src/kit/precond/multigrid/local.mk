typed_sources += src/kit/precond/multigrid/level.h src/kit/precond/multigrid/multigrid.c \
    src/kit/precond/multigrid/multigrid.h

typed_sources += src/kit/precond/multigrid/scalar/aggregates.c \
    src/kit/precond/multigrid/scalar/finest.c src/kit/precond/multigrid/scalar/finest.h \
    src/kit/precond/multigrid/scalar/galerkin.c src/kit/precond/multigrid/scalar/galerkin.h \
    src/kit/precond/multigrid/scalar/half_product.c \
    src/kit/precond/multigrid/scalar/half_product.h src/kit/precond/multigrid/scalar/inverse.c \
    src/kit/precond/multigrid/scalar/inverse.h src/kit/precond/multigrid/scalar/lanes.h \
    src/kit/precond/multigrid/scalar/link_matrix.c src/kit/precond/multigrid/scalar/link_matrix.h \
    src/kit/precond/multigrid/scalar/links.c src/kit/precond/multigrid/scalar/links.h \
    src/kit/precond/multigrid/scalar/prolongation.c \
    src/kit/precond/multigrid/scalar/prolongation.h \
    src/kit/precond/multigrid/scalar/scalar_level.c src/kit/precond/multigrid/scalar/shapes.c \
    src/kit/precond/multigrid/scalar/stencil_body.h src/kit/precond/multigrid/scalar/strength.c \
    src/kit/precond/multigrid/scalar/strength.h src/kit/precond/multigrid/scalar/sweeps_body.h \
    src/kit/precond/multigrid/scalar/symmetrise.c src/kit/precond/multigrid/scalar/transfer.h \
    src/kit/precond/multigrid/scalar/visit.h src/kit/precond/multigrid/scalar/visit_body.h \
    src/kit/precond/multigrid/scalar/visit_both.c src/kit/precond/multigrid/scalar/visit_one.c

real_sources += src/kit/precond/multigrid/structured/box.c \
    src/kit/precond/multigrid/structured/box.h \
    src/kit/precond/multigrid/structured/coarsening.c \
    src/kit/precond/multigrid/structured/coarsening.h \
    src/kit/precond/multigrid/structured/cycle.h \
    src/kit/precond/multigrid/structured/cycle_body.h \
    src/kit/precond/multigrid/structured/cycle_double.c \
    src/kit/precond/multigrid/structured/cycle_single.c \
    src/kit/precond/multigrid/structured/reading.c \
    src/kit/precond/multigrid/structured/reading.h \
    src/kit/precond/multigrid/structured/grid_matrix.c \
    src/kit/precond/multigrid/structured/grid_matrix.h \
    src/kit/precond/multigrid/structured/structured_level.c

typed_sources += src/kit/precond/multigrid/coupled/cells.c \
    src/kit/precond/multigrid/coupled/cells.h \
    src/kit/precond/multigrid/coupled/compact.c \
    src/kit/precond/multigrid/coupled/compact.h \
    src/kit/precond/multigrid/coupled/coupled_level.c \
    src/kit/precond/multigrid/coupled/finest.c \
    src/kit/precond/multigrid/coupled/finest.h \
    src/kit/precond/multigrid/coupled/pairs.c \
    src/kit/precond/multigrid/coupled/pairs.h \
    src/kit/precond/multigrid/coupled/smoother.c \
    src/kit/precond/multigrid/coupled/smoother.h

# What the levels need on several ranks.
plain_sources += src/kit/precond/multigrid/merging.c src/kit/precond/multigrid/merging.h
typed_sources += src/kit/precond/multigrid/scalar/coarse_border.c \
    src/kit/precond/multigrid/scalar/coarse_border.h \
    src/kit/precond/multigrid/coupled/overlap.c src/kit/precond/multigrid/coupled/overlap.h
real_sources += src/kit/precond/multigrid/structured/outer_links.c \
    src/kit/precond/multigrid/structured/outer_links.h \
    src/kit/precond/multigrid/structured/border_body.h
