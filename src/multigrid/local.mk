# Algebraic multigrid, the kit's KRC_PC_AMG.
typed_sources += src/multigrid/multigrid.h
