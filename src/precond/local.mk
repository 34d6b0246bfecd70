api_headers += include/krc/precond.h
krcinclude_HEADERS += include/krc/precond.h

plain_sources += src/precond/graph.c src/precond/heap.h src/precond/min_degree.c \
    src/precond/pc_options.c src/precond/pc_options.h src/precond/ordering.h src/precond/rcm.c
typed_sources += src/precond/apply.c src/precond/auto.c src/precond/build.c \
    src/precond/first_rung.c src/precond/ilu.c src/precond/ldl.c \
    src/precond/ilut.c src/precond/iqr.c src/precond/ldu.c src/precond/ldu.h src/precond/levels.c \
    src/precond/matching.c src/precond/pc.c src/precond/pc.h src/precond/pivot.c \
    src/precond/serve.c src/precond/sweep.c src/precond/sweep.h src/precond/sweep_blocks.c \
    src/precond/sweep_diagonals.c src/precond/sweep_forms.h src/precond/sweep_mirrored.c \
    src/precond/sweep_rows.c src/precond/transform.c \
    src/precond/transform.h src/precond/workload.h
