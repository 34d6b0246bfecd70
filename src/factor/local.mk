solver_sources += src/factor/hessenberg.c src/factor/hessenberg.h src/factor/lq.c \
    src/factor/lq.h src/factor/normal.h src/factor/qlp.c src/factor/qlp.h src/factor/qr.c \
    src/factor/qr.h src/factor/quasi.h src/factor/ritz.c src/factor/ritz.h src/factor/schur.c \
    src/factor/schur.h src/factor/smoothing.c src/factor/smoothing.h
