bin_PROGRAMS += krc-solve
krc_solve_SOURCES = src/cli/advice.c src/cli/advice.h src/cli/arguments.c src/cli/arguments.h \
    src/cli/blocks.c src/cli/blocks.h src/cli/common.c src/cli/common.h src/cli/functional.c \
    src/cli/functional.h src/cli/help.c src/cli/help.h src/cli/history.c src/cli/history.h \
    src/cli/json.c src/cli/json.h src/cli/main.c src/cli/outcome.h src/cli/outputs.c \
    src/cli/outputs.h src/cli/parse.c src/cli/parse.h src/cli/partition.h src/cli/plot.c \
    src/cli/plot.h src/cli/problem.c src/cli/problem.h src/cli/progress.c src/cli/progress.h \
    src/cli/refusals.c src/cli/refusals.h src/cli/report.c src/cli/report.h src/cli/saddle.c \
    src/cli/saddle.h src/cli/solve.c src/cli/solve.h src/cli/source.c src/cli/source.h \
    src/cli/submatrix.c src/cli/submatrix.h
dist_man_MANS = doc/krc-solve.1
