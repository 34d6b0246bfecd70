plain_sources += src/core/options.c src/core/options.h src/core/status.c
solver_sources += src/kernels/pass.h src/core/block.c src/core/block.h src/core/measure.c src/core/measure.h \
    src/core/noise.c src/core/noise.h src/core/null_space.c src/core/null_space.h \
    src/core/requests.c src/core/requests.h \
    src/core/operators.c src/core/operators.h src/core/random.c src/core/random.h \
    src/core/reduce.c src/core/reduce.h src/core/resume.h src/core/solve.h src/core/vectors.c \
    src/core/vectors.h

BUILT_SOURCES += src/core/statuses.def
EXTRA_DIST += src/core/statuses.awk
src/core/statuses.def: src/core/statuses.awk $(api_headers)
	$(AM_V_GEN)$(MKDIR_P) src/core && (cd $(srcdir) && \
	    $(AWK) -f src/core/statuses.awk $(api_headers)) >$@.tmp && mv $@.tmp $@

# The private part of a saved state depends on these sources, on the compiler and on its flags.
# src/driver/build.h explains.
BUILT_SOURCES += src/core/fingerprint.h
fingerprinted = $(solver_sources) include/krc/constants.h include/krc/solvers.h \
    src/core/options.h src/kernels/scalar.h
src/core/fingerprint.h: $(fingerprinted) Makefile
	$(AM_V_GEN)$(MKDIR_P) src/core && { (cd $(srcdir) && cat $(fingerprinted)) && \
	    cat include/krc/config.h && echo $(CPPFLAGS) $(CFLAGS) && $(CC) --version 2>&1; } | \
	    cksum | $(AWK) '{ print "#define FINGERPRINT " $$1 "U" }' >$@
