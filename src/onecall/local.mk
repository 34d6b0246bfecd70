# The one call, above the kit and the solvers.
krcinclude_HEADERS += include/krc/onecall.h

plain_sources += src/onecall/own_options.c src/onecall/own_options.h
typed_sources += src/onecall/attempt.c src/onecall/attempt.h src/onecall/choice.c \
    src/onecall/choice.h src/onecall/entries.h src/onecall/job.h src/onecall/lifetime.c \
    src/onecall/null_space.c src/onecall/null_space.h src/onecall/parts.c src/onecall/parts.h \
    src/onecall/recovery.c src/onecall/recovery.h src/onecall/residual.c src/onecall/residual.h \
    src/onecall/reuse.c src/onecall/reuse.h \
    src/onecall/runner.c src/onecall/runner.h src/onecall/scaling.c src/onecall/scaling.h \
    src/onecall/setup.c src/onecall/setup.h src/onecall/solve.c src/onecall/solver.h \
    src/onecall/survey.c src/onecall/survey.h

typed_sources += fortran/onecall.c
fortran_interfaces += fortran/interfaces/onecall.in
