typed_tests += tests/kit/automatic.c tests/kit/factors.c tests/kit/matrices.c \
    tests/kit/storage.c
typed_tests += tests/kit/complete.c tests/kit/last_pivot.c tests/kit/refactoring.c
EXTRA_DIST += tests/kit/box.h
include tests/kit/layouts.mk

# The test of the elimination tree calls it directly, and the shared library hides it.
typed_tests += src/kit/ordering/graph.c src/kit/ordering/tree.c src/kernels/memory.c
