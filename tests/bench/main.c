/* The benchmark's command line. */
#include "bench.h"

#include <krc.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct section {
    const char *name, *title;
    void (*run)(const settings *s);
} SECTIONS[] = {
    {"two-ranks", "One system on two ranks, against one and against hypre", time_two_ranks},
    {"many-ranks", "Steps, messages and memory on 8 and 64 ranks", count_on_many_ranks},
    {"large", "A x = b and its adjoint: box10, box100, blocks", compare_large},
    {"hard", "The same: bubbles, swirl, vortex, layer, big-mesh", compare_hard},
    {"others", "The same: plane, wide, mesh, shuffled, shuffled-blocks", compare_others},
    {"small", "The same on the public matrices, each by its name", compare_small},
    {"pressure", "One symmetric system by cg: bubbles, layer, box", time_pressure},
    {"grids", "One system against PFMG, on each grid by its name", compare_grids},
    {"other-grids", "The same on grids that no constant was fitted to", compare_other_grids},
    {"set-up", "Multigrid's set-up, refactoring and cycle, on the problems of hard", time_set_up},
    {"growth", "Multigrid up to ten million unknowns: bubbles, vortex", time_growth},
    {"direct", "The one call against SuperLU, on the square public matrices", compare_direct},
    {"defaults", "The defaults against every named kind: tuning, other, or a name",
     compare_defaults},
    {"adjoints", "One primal solve and eight adjoints: glazing192, glazing500", compare_adjoints},
    {"simple", "SIMPLE with textbook solvers and with ours: 32, 128, 512", time_simple},
    {"gradient", "A gradient from the residual, against the flow: 64, 128, 256", time_gradient},
    {"flows", "Both systems of a whole flow, each by its name", compare_flows},
    {"other-flows", "The same on flows that no constant was fitted to", compare_other_flows},
    {"flow-growth", "Up to two million unknowns: staggered, collocated, cube", time_flow_growth},
    {"steps", "A step of gmres, bicgstab and cg", time_steps},
    {"passes", "The library's own work in a BiLQR step", time_passes},
    {"requests", "The cost of a request", time_requests},
    {"threads", "Two threads", time_threads},
    {"scaling", "From a million to ten million unknowns", time_scaling},
};

static int usage(void)
{
    fputs("usage: make bench BENCH='[--alone] [--cpu] [--rounds=K] [SECTION[:PROBLEM]]...'\n"
          "  --alone     leave the peers out\n"
          "  --cpu       count processor time, for a busy machine\n"
          "  --rounds=K  the best of K runs counts; 2\n"
          "Without a section, all are run:\n",
          stderr);
    for (size_t k = 0; k < COUNT(SECTIONS); k++)
        fprintf(stderr, "  %-11s  %s\n", SECTIONS[k].name, SECTIONS[k].title);
    return 2;
}

static const struct section *section_of(const char *word)
{
    const size_t length = strcspn(word, ":");
    for (size_t k = 0; k < COUNT(SECTIONS); k++)
        if (strlen(SECTIONS[k].name) == length && strncmp(word, SECTIONS[k].name, length) == 0)
            return &SECTIONS[k];
    return NULL;
}

static void run_section(const struct section *section, const settings *s)
{
    printf("\n## %s\n", section->title);
    section->run(s);
}

#ifdef LAUNCHER
/* The sections on ranks start copies of this program, with --timed-rank=PROBLEM or --counted-rank=.
 */
static int be_rank(const char *word, settings *s)
{
    s->only = strchr(word, '=')[1] ? strchr(word, '=') + 1 : NULL;
    setvbuf(stdout, NULL, _IOLBF, 0);
    return run_on_ranks(strncmp(word, "--timed", 7) == 0, s);
}
#endif

int main(int argc, char **argv)
{
    settings s = {.data = getenv("KRC_TEST_DATA"), .rounds = 2};
    bool chosen = false;
    for (int k = 1; k < argc; k++) {
        if (strcmp(argv[k], "--alone") == 0)
            s.alone = true;
        else if (strcmp(argv[k], "--cpu") == 0)
            counts_cpu_time = true;
        else if (strncmp(argv[k], "--rounds=", 9) == 0)
            s.rounds = (int)strtol(argv[k] + 9, NULL, 10);
#ifdef LAUNCHER
        else if (strstr(argv[k], "-rank="))
            return be_rank(argv[k], &s);
#endif
        else if (section_of(argv[k]))
            chosen = true;
        else
            return usage();
    }
    if (s.rounds < 1)
        return usage();

    setvbuf(stdout, NULL, _IOLBF, 0);
    puts(krc_version_text());
#ifdef USERS_LIBRARY
    if (strcmp(krc_version_text(), USERS_LIBRARY) != 0) {
        fputs("bench: but a user's program gets " USERS_LIBRARY "\n", stderr);
        return 1;
    }
#endif
    for (size_t k = 0; k < COUNT(SECTIONS) && !chosen; k++)
        run_section(&SECTIONS[k], &s);
    for (int k = 1; k < argc; k++)
        if (section_of(argv[k])) {
            s.only = strchr(argv[k], ':') ? strchr(argv[k], ':') + 1 : NULL;
            run_section(section_of(argv[k]), &s);
        }
    return 0;
}
