#include "hypre.h"

#include <HYPRE_utilities.h>

#include <math.h>

static void run_setting(timing *best, const hypre_job *job, int setting, int most_steps, double *x)
{
    timing t = (job->d ? time_pfmg : time_boomeramg)(job, setting, most_steps, x);
    HYPRE_ClearAllErrors();
    MPI_Allreduce(MPI_IN_PLACE, x, job->p->n, MPI_DOUBLE, MPI_SUM, job->comm);
    MPI_Allreduce(MPI_IN_PLACE, &t.first, 1, MPI_DOUBLE, MPI_MAX, job->comm);
    MPI_Allreduce(MPI_IN_PLACE, &t.again, 1, MPI_DOUBLE, MPI_MAX, job->comm);
    keep_best(best, t, job->p, x);
}

/* No setting's step costs a third of another's. The two that win are run again. If none converges
 * in 300 steps, the time is infinite. */
timing best_of_hypre(const hypre_job *job, int rounds, double *x, const char **setting)
{
    timing best = {INFINITY, INFINITY, 100};
    int winner = 0, winner_again = 0;
    HYPRE_Init();
    for (int k = 0; k < (job->d ? PFMG_SETTINGS : BOOMERAMG_SETTINGS); k++) {
        const timing before = best;
        run_setting(&best, job, k, 3 * (int)best.steps, x);
        winner = best.first < before.first ? k : winner;
        winner_again = best.again < before.again ? k : winner_again;
    }
    for (int round = 1; round < rounds && isfinite(best.first); round++) {
        run_setting(&best, job, winner, 300, x);
        if (winner_again != winner)
            run_setting(&best, job, winner_again, 300, x);
    }
    *setting = job->d ? PFMG_NAMES[winner] : BOOMERAMG_NAMES[winner];
    return best;
}
