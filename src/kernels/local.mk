plain_sources += src/kernels/cpu.h src/kernels/lapack.h src/kernels/scalar.h src/kernels/team.h \
    src/kernels/inline.h src/kernels/simd.h src/kernels/traps.h

typed_sources += src/kernels/passes.c src/kernels/passes.h src/kernels/passes_body.h \
    src/kernels/passes_portable.c src/kernels/pack_scalar.h src/kernels/matrix.c \
    src/kernels/matrix.h src/kernels/matrix_portable.c src/kernels/blocks_body.h \
    src/kernels/strips_body.h src/kernels/lanes_scalar.h src/kernels/matrix_jobs.h \
    src/kernels/lanes_portable.h src/kernels/pack_vector.h src/kernels/strips_portable.c
if HAVE_X86_KERNELS
typed_sources += src/kernels/passes_avx2.c src/kernels/passes_avx512.c \
    src/kernels/matrix_avx2.c src/kernels/lanes_vector.h
endif
plain_sources += src/kernels/memory.c src/kernels/memory.h
