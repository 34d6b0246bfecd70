plain_sources += src/solvers/catalogue.c
typed_sources += src/solvers/entries.c

# The methods
solver_sources += src/solvers/bicg.c src/solvers/bicgstab.c src/solvers/bilq.c \
    src/solvers/bilqr.c src/solvers/cg.c src/solvers/cgs.c src/solvers/diom.c \
    src/solvers/dqgmres.c src/solvers/fgcrodr.c src/solvers/fgmres.c src/solvers/fom.c \
    src/solvers/gcrodr.c src/solvers/glsqr.c src/solvers/gmres.c src/solvers/idr.c \
    src/solvers/itfqmr.c src/solvers/lsqr.c src/solvers/minres.c src/solvers/minres_qlp.c \
    src/solvers/minres_qlp_pair.c src/solvers/qmr.c src/solvers/saddle.c src/solvers/sqmr.c \
    src/solvers/ssqmr.c src/solvers/symmlq.c src/solvers/trilqr.c src/solvers/usymlq.c \
    src/solvers/usymqr.c

# For the methods that run other methods
solver_sources += src/solvers/bicgstab.h src/solvers/lanczos_methods.c \
    src/solvers/lanczos_methods.h

# What each family shares
solver_sources += src/solvers/arnoldi/family.h src/solvers/arnoldi/restarted.c \
    src/solvers/arnoldi/truncated.c
solver_sources += src/solvers/lanczos/offers.c src/solvers/lanczos/offers.h \
    src/solvers/lanczos/on_coupled.c src/solvers/lanczos/on_coupled.h \
    src/solvers/lanczos/on_look_ahead.c src/solvers/lanczos/on_look_ahead.h \
    src/solvers/lanczos/on_three_term.c src/solvers/lanczos/on_three_term.h
solver_sources += src/solvers/orthogonal/iterates.c src/solvers/orthogonal/iterates.h \
    src/solvers/orthogonal/usym.c src/solvers/orthogonal/usym.h
solver_sources += src/solvers/recycling/check.c src/solvers/recycling/check.h \
    src/solvers/recycling/deflation.c src/solvers/recycling/deflation.h \
    src/solvers/recycling/gcrodr.c src/solvers/recycling/gcrodr.h \
    src/solvers/recycling/recycle.c src/solvers/recycling/recycle.h
solver_sources += src/solvers/symmetric/minimal.c src/solvers/symmetric/symmetric.h
solver_sources += src/solvers/transpose_free/family.c src/solvers/transpose_free/family.h \
    src/solvers/transpose_free/shadows.c src/solvers/transpose_free/shadows.h
