api_headers += include/krc/precond.h
krcinclude_HEADERS += include/krc/precond.h

plain_sources += src/kit/precond/kinds.def \
    src/kit/precond/pc_options.c src/kit/precond/pc_options.h \
    src/kit/precond/version.c
typed_sources += src/kit/precond/dense_lines.c src/kit/precond/dense_lines.h
typed_sources += src/kit/precond/kind.h src/kit/precond/preconditioner.c \
    src/kit/precond/preconditioner.h src/kit/precond/stability.c

typed_sources += src/kit/precond/triangular/factorise.c src/kit/precond/triangular/factorise.h \
    src/kit/precond/triangular/factors.c src/kit/precond/triangular/factors.h \
    src/kit/precond/triangular/ldu.c src/kit/precond/triangular/ldu.h \
    src/kit/precond/triangular/pivot.c src/kit/precond/triangular/pivot.h \
    src/kit/precond/triangular/sweep.c src/kit/precond/triangular/sweep.h \
    src/kit/precond/triangular/sweep_blocks.c src/kit/precond/triangular/sweep_diagonals.c \
    src/kit/precond/triangular/sweep_mirrored.c src/kit/precond/triangular/sweep_rows.c \
    src/kit/precond/triangular/sweep_storage.h

typed_sources += src/kit/precond/incomplete/eliminations.h src/kit/precond/incomplete/grid_ilu.c \
    src/kit/precond/incomplete/ilu.c src/kit/precond/incomplete/ilut.c \
    src/kit/precond/incomplete/iqr.c src/kit/precond/incomplete/levels.c \
    src/kit/precond/incomplete/lu.c src/kit/precond/incomplete/refill.c

typed_sources += src/kit/precond/direct/ldl.c src/kit/precond/direct/superlu.c \
    src/kit/precond/direct/superlu.h src/kit/precond/direct/sweep_supernodes.c \
    src/kit/precond/direct/sweep_supernodes.h
AM_CPPFLAGS += $(SUPERLU_CFLAGS)
AM_LDFLAGS = $(SUPERLU_LDFLAGS)
libkrc@KRC_SUFFIX@_la_LIBADD += $(SUPERLU_LIBS)
if HAVE_SUPERLU
plain_sources += src/kit/precond/direct/superlu_needed.c
endif
