plain_sources += src/kit/ranks/halo.c src/kit/ranks/halo.h src/kit/ranks/owners.c \
    src/kit/ranks/owners.h src/kit/ranks/ranks.h src/kit/ranks/route.c src/kit/ranks/route.h
