# Algebraic multigrid, the kit's KRC_PC_AMG.
typed_sources += src/multigrid/aggregates.c src/multigrid/aggregates.h src/multigrid/cycle.h \
    src/multigrid/cycle_body.h src/multigrid/cycle_both.c src/multigrid/cycle_one.c \
    src/multigrid/finest.c src/multigrid/finest.h src/multigrid/galerkin.c \
    src/multigrid/galerkin.h src/multigrid/hierarchy.c src/multigrid/hierarchy.h \
    src/multigrid/inverse.c src/multigrid/inverse.h src/multigrid/lanes.h src/multigrid/level.c \
    src/multigrid/level.h src/multigrid/links.c src/multigrid/links.h src/multigrid/multigrid.c \
    src/multigrid/multigrid.h src/multigrid/prolongation.c src/multigrid/prolongation.h \
    src/multigrid/sample.c src/multigrid/sample.h src/multigrid/stencil_body.h \
    src/multigrid/strength.c src/multigrid/strength.h src/multigrid/sweeps_body.h \
    src/multigrid/half_product.c src/multigrid/half_product.h src/multigrid/transfer.h \
    src/multigrid/symmetrise.c src/multigrid/symmetrise.h
