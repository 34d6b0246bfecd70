solver_sources += src/driver/answers.c src/driver/answers.h src/driver/arguments.c \
    src/driver/arguments.h src/driver/build.h src/driver/checksum.c src/driver/checksum.h \
    src/driver/conclusion.c src/driver/conclusion.h src/driver/convergence.c \
    src/driver/convergence.h src/driver/cycle.c src/driver/cycle.h src/driver/diagnosis.c \
    src/driver/diagnosis.h src/driver/driver.h src/driver/entry.c src/driver/entry.h \
    src/driver/functional.c src/driver/functional.h src/driver/functional_error.c \
    src/driver/functional_error.h src/driver/limits.c src/driver/limits.h src/driver/linearity.c \
    src/driver/linearity.h src/driver/method.c src/driver/method.h src/driver/method_types.h \
    src/driver/opening.c src/driver/opening.h src/driver/progress.c src/driver/progress.h \
    src/driver/recovery.c src/driver/recovery.h src/driver/residual.c src/driver/residual.h \
    src/driver/review.c src/driver/review.h src/driver/run.c src/driver/run.h \
    src/driver/singularity.c src/driver/singularity.h src/driver/stall.h src/driver/state.c \
    src/driver/state.h src/driver/systems.c src/driver/systems.h src/driver/transposes.c \
    src/driver/transposes.h
