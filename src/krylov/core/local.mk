plain_sources += src/krylov/core/options.c src/krylov/core/options.h src/krylov/core/status.c
solver_sources += src/kernels/pass.h src/krylov/core/block.c src/krylov/core/block.h \
    src/krylov/core/measure.c src/krylov/core/measure.h src/krylov/core/noise.c \
    src/krylov/core/noise.h src/krylov/core/null_space.c src/krylov/core/null_space.h \
    src/krylov/core/requests.c src/krylov/core/requests.h src/krylov/core/operators.c \
    src/krylov/core/operators.h src/krylov/core/random.c src/krylov/core/random.h \
    src/krylov/core/reduce.c src/krylov/core/reduce.h src/krylov/core/resume.h \
    src/krylov/core/solve.h src/krylov/core/vectors.c src/krylov/core/vectors.h \
    src/krylov/core/traits.h src/krylov/core/tolerance.h

BUILT_SOURCES += src/krylov/core/statuses.def
EXTRA_DIST += src/krylov/core/statuses.awk
src/krylov/core/statuses.def: src/krylov/core/statuses.awk $(api_headers)
	$(AM_V_GEN)$(MKDIR_P) src/krylov/core && (cd $(srcdir) && \
	    $(AWK) -f src/krylov/core/statuses.awk $(api_headers)) >$@.tmp && mv $@.tmp $@

# The private part of a saved state depends on these sources, on the compiler and on its flags.
# src/krylov/driver/build.h explains.
BUILT_SOURCES += src/krylov/core/fingerprint.h
fingerprinted = $(solver_sources) include/krc/constants.h include/krc/solvers.h \
    src/krylov/core/options.h src/kernels/scalar.h
src/krylov/core/fingerprint.h: $(fingerprinted) Makefile
	$(AM_V_GEN)$(MKDIR_P) src/krylov/core && { (cd $(srcdir) && cat $(fingerprinted)) && \
	    cat include/krc/config.h && echo $(CPPFLAGS) $(CFLAGS) && $(CC) --version 2>&1; } | \
	    cksum | $(AWK) '{ print "#define FINGERPRINT " $$1 "U" }' >$@
