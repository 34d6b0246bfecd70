api_headers += include/krc/sparse.h
krcinclude_HEADERS += include/krc/sparse.h

plain_sources += src/kit/matrix/facts.h src/kit/matrix/heap.h
plain_sources += src/kit/matrix/allowance.h src/kit/matrix/sets.h
typed_sources += src/kit/matrix/assemble.c src/kit/matrix/block.h src/kit/matrix/blocked.c \
    src/kit/matrix/blocked.h src/kit/matrix/csr.c src/kit/matrix/csr.h src/kit/matrix/diagonals.c \
    src/kit/matrix/diagonals.h src/kit/matrix/entries.h src/kit/matrix/finite_volume.c \
    src/kit/matrix/null_space.c src/kit/matrix/null_space.h src/kit/matrix/operator.c \
    src/kit/matrix/operator.h src/kit/matrix/prepared.c src/kit/matrix/prepared.h \
    src/kit/matrix/product.c src/kit/matrix/regions.c src/kit/matrix/regions.h \
    src/kit/matrix/rows.c src/kit/matrix/rows.h src/kit/matrix/sample.c src/kit/matrix/stencil.c \
    src/kit/matrix/stencil.h src/kit/matrix/submatrix.c src/kit/matrix/submatrix.h \
    src/kit/matrix/survey.c src/kit/matrix/survey.h
typed_sources += src/kit/matrix/fields.c src/kit/matrix/fields.h src/kit/matrix/plain_fields.c

# What links cells across the sides of a grid, and what checks a code's arrays.
plain_sources += src/kit/matrix/periodic.c src/kit/matrix/periodic.h
typed_sources += src/kit/matrix/cells.h src/kit/matrix/grid.h src/kit/matrix/join.c \
    src/kit/matrix/slips.c src/kit/matrix/slips.h

# What links the parts of a matrix on several ranks.
typed_sources += src/kit/matrix/border.c src/kit/matrix/border.h src/kit/matrix/join.h \
    src/kit/matrix/own_block.c src/kit/matrix/own_block.h
