typed_tests += tests/kit/automatic.c tests/kit/factors.c tests/kit/matrices.c \
    tests/kit/storage.c
typed_tests += tests/kit/last_pivot.c tests/kit/refactoring.c
EXTRA_DIST += tests/kit/box.h
include tests/kit/layouts.mk
