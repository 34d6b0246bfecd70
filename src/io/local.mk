api_headers += include/krc/io.h
krcinclude_HEADERS += include/krc/io.h

plain_sources += src/io/boeing.c src/io/decode.c src/io/decode.h src/io/entries.c \
    src/io/entries.h src/io/fields.c src/io/fields.h src/io/file.c src/io/foreign.c \
    src/io/formats.h src/io/hypre.c src/io/implied.c src/io/implied.h src/io/market.c \
    src/io/matlab.c src/io/number.c src/io/number.h src/io/objects.c src/io/objects.h \
    src/io/output.c src/io/output.h src/io/petsc.c src/io/plain.c src/io/table.c src/io/table.h \
    src/io/text.c src/io/text.h src/io/triplets.c src/io/triplets.h src/io/words.c src/io/words.h
typed_sources += src/io/extract.c src/io/write.c
