/* The sections that are programs of their own: SIMPLE and its gradient, which are Fortran, and
 * those that need MPI's launcher. */
#define _POSIX_C_SOURCE 200809L
#include "bench.h"

#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static void run_program(char *const arguments[])
{
    pid_t child;
    int status;
    (void)fflush(stdout);
    if (posix_spawn(&child, arguments[0], NULL, NULL, arguments, environ) != 0 ||
        waitpid(child, &status, 0) != child || status != 0) {
        (void)fprintf(stderr, "bench: %s failed\n", arguments[0]);
        exit(EXIT_FAILURE);
    }
}

static void run_fortran(char *program, const settings *s)
{
    char rounds[16];
    (void)snprintf(rounds, sizeof rounds, "%d", s->rounds);
    if (access(program, X_OK) != 0)
        puts("\nLeft out: this build has no Fortran compiler.");
    else
        run_program(
            (char *[]){program, rounds, counts_cpu_time ? "cpu" : "wall", (char *)s->only, NULL});
}

void time_simple(const settings *s)
{
    run_fortran("tests/bench/simple_runs", s);
}

void time_gradient(const settings *s)
{
    run_fortran("tests/bench/gradient_runs", s);
}

/* MPI cannot be launched from a process that has started it, so these sections come first. */
static void launch(const char *ranks, const char *table, const settings *s)
{
#ifdef LAUNCHER
    char rounds[32], rank_of[64];
    (void)snprintf(rounds, sizeof rounds, "--rounds=%d", s->rounds);
    (void)snprintf(rank_of, sizeof rank_of, "--%s=%s", table, s->only ? s->only : "");
    setenv("KRC_LAUNCH_SECONDS", "3600", 1);
    run_program((char *[]){LAUNCHER, (char *)ranks, "tests/bench/bench", rounds,
                           s->alone ? "--alone" : rounds, rank_of, NULL});
#else
    (void)ranks, (void)table, (void)s;
    puts("\nLeft out: this build has no MPI.");
#endif
}

void time_two_ranks(const settings *s)
{
    launch("2", "timed-rank", s);
}

void count_on_many_ranks(const settings *s)
{
    launch("8", "counted-rank", s);
    launch("64", "counted-rank", s);
}
