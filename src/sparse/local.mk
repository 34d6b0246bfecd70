api_headers += include/krc/sparse.h
krcinclude_HEADERS += include/krc/sparse.h

plain_sources += src/sparse/memory.c
typed_sources += src/sparse/assemble.c src/sparse/block.h src/sparse/csr.c src/sparse/csr.h \
    src/sparse/memory.h src/sparse/product.c src/sparse/rows.c src/sparse/rows.h \
    src/sparse/blocked.c src/sparse/blocked.h src/sparse/diagonals.c src/sparse/diagonals.h \
    src/sparse/prepared.c src/sparse/prepared.h src/sparse/product.h \
    src/sparse/finite_volume.c src/sparse/stencil.c src/sparse/stencil.h
