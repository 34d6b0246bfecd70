/* Every method on several ranks, which take turns in one process. With the caller's own dots each
 * rank also has ghost cells, which the operators scribble on. */
#include "functional/exact.h"

#include <stdlib.h>
#include <string.h>

enum { N = 30, RANKS = 4, GHOSTS = 3 };
static const size_t FIRST[RANKS + 1] = {0, 17, 17, 18, N}; /* uneven, and one is empty */

typedef struct {
    trial whole; /* serves the operators on the gathered vectors, and takes the answer */
    problem share[RANKS];
    trial rank[RANKS];
} team;

static size_t owned(int r)
{
    return FIRST[r + 1] - FIRST[r];
}

static const scalar *part_of(const scalar *v, int r, size_t n)
{
    return memcpy(vector_filled(n, 1e6), v + FIRST[r], owned(r) * sizeof *v);
}

static team *team_of(const trial *whole)
{
    team *m = allocate(1, sizeof *m);
    m->whole = *whole;
    for (int r = 0; r < RANKS; r++) {
        const size_t n = owned(r) + (whole->options.own_dots ? GHOSTS : 0);
        m->share[r] =
            (problem){{n, n}, part_of(whole->problem->b, r, n), part_of(whole->problem->c, r, n)};
        m->rank[r] = trial_of(whole->method, &m->share[r]);
        m->rank[r].options = whole->options;
    }
    return m;
}

static void serve_operator(team *m, krc_action action)
{
    scalar in[2][N], out[2][N];
    const bool two_in = action == KRC_MATVEC_PAIR || action == KRC_MSOLVE_PAIR;
    for (int r = 0; r < RANKS; r++)
        for (int k = 0; k <= two_in; k++) {
            scalar *given = k ? m->rank[r].rq.in2 : m->rank[r].rq.in;
            memcpy(&in[k][FIRST[r]], given, owned(r) * sizeof *given);
            for (size_t i = owned(r); i < m->share[r].a.rows; i++)
                given[i] = (real)(7 + i); /* not random: the next problem is drawn the same */
        }
    m->whole.rq = (request){action, N, in[0], out[0], in[1], out[1]};
    trial_serve(&m->whole);
    for (int r = 0; r < RANKS; r++)
        for (int k = 0; k <= (two_in || action == KRC_HSOLVE); k++)
            memcpy(k ? m->rank[r].rq.out2 : m->rank[r].rq.out, &out[k][FIRST[r]],
                   owned(r) * sizeof(scalar));
}

static void sum_over_ranks(team *m, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        scalar sum = 0;
        for (int r = 0; r < RANKS; r++)
            sum += m->rank[r].rq.out[i];
        for (int r = 0; r < RANKS; r++)
            m->rank[r].rq.out[i] = sum;
    }
}

static void serve(team *m, krc_action action)
{
    if (action == KRC_DOT) {
        for (int r = 0; r < RANKS; r++) {
            m->rank[r].rq.n = owned(r);
            trial_serve(&m->rank[r]);
        }
        if (!m->whole.options.distributed)
            sum_over_ranks(m, 1);
    } else if (action == KRC_SUM) {
        m->whole.served[KRC_SUM]++;
        sum_over_ranks(m, m->rank[0].rq.n);
    } else if (action != KRC_MONITOR) {
        serve_operator(m, action);
    }
}

/* One request on all ranks. False at the end, or if they are asked for different things. */
static bool team_step(team *m)
{
    const request *first = &m->rank[0].rq;
    for (int r = 0; r < RANKS; r++) {
        const request *rq = &m->rank[r].rq;
        trial_call(&m->rank[r]);
        if (!CHECK(rq->action == first->action && (rq->action != KRC_SUM || rq->n == first->n),
                   "%s: rank %d has request %d, rank 0 %d", m->whole.method->name, r, rq->action,
                   first->action))
            return false;
    }
    if (first->action != KRC_DONE)
        serve(m, first->action);
    return first->action != KRC_DONE;
}

static krc_status team_run(team *m)
{
    while (team_step(m)) {
    }
    for (int r = 0; r < RANKS; r++) {
        memcpy(m->whole.x + FIRST[r], m->rank[r].x, owned(r) * sizeof(scalar));
        memcpy(m->whole.t + FIRST[r], m->rank[r].t, owned(r) * sizeof(scalar));
    }
    m->whole.result = m->rank[RANKS - 1].result;
    return (krc_status)m->whole.result.status;
}

TEST(ranks_get_the_same_requests_and_the_serial_answer)
{
    EACH_METHOD (method) {
        problem p = random_problem(method, N);
        p.c = p.b;
        for (int mode = 0; mode < MODES; mode++) {
            const size_t mark = allocation_mark();
            trial serial = trial_of(method, &p);
            if (trial_set_mode(&serial, mode) &&
                (serial.options.distributed || serial.options.own_dots)) {
                team *m = team_of(&serial);
                CHECK(team_run(m) == KRC_CONVERGED && trial_is_honest(&m->whole), "mode %d: %s",
                      mode, describe(&m->whole));
                trial_run(&serial);
                CHECK(llabs(serial.result.iters - m->whole.result.iters) <= 2, "%s; serial %s",
                      describe(&m->whole), describe(&serial));
            }
            release_to(mark);
        }
    }
}

TEST(ranks_get_the_same_requests_and_the_serial_j_from_each_rule)
{
    problem p = random_problem(&FUNCTIONAL, N);
    p.b = vector_unit(N, 0); /* orthogonal to c, so that the BiCG sum needs a random vector */
    p.c = vector_unit(N, 1);
    const wide exact = exact_functional(&p);
    EACH_RULE (rule)
        for (int sums = 1; sums < 4; sums++) {
            trial whole = trial_by(rule, sums == 3 ? KRC_SPLIT : KRC_NONE, &p);
            whole.options.own_dots = sums & 1;
            whole.options.distributed = sums >> 1;
            whole.options.jtol = IS_SINGLE ? 0.05 : 1e-8;
            team *m = team_of(&whole);
            CHECK(team_run(m) == KRC_FUNCTIONAL_MET &&
                      error_of(&m->whole.result, exact) <= whole.options.jtol * modulus(exact),
                  "rule %d: %s", (int)rule, describe(&m->whole));
        }
}

TEST(ranks_agree_on_seeded_starts_restarts_and_extreme_scales)
{
    const double scales[] = {1, REAL_MAX / 1024, REAL_MIN / EPSILON};
    EACH_METHOD (method)
        for (size_t k = 0; k < 2 * COUNT(scales); k++) {
            problem p = model_problem(method, N);
            p.b = vector_scaled(vector_unit(N, 0), N, scales[k / 2]);
            p.c = vector_unit(N, N - 1);
            trial whole = trial_of(method, &p);
            whole.options.distributed = 1;
            whole.options.own_dots = (int64_t)(k % 2);
            team *m = team_of(&whole);
            CHECK(team_run(m) == KRC_CONVERGED && trial_is_honest(&m->whole), "%s",
                  describe(&m->whole));

            for (int r = 0; r < RANKS; r++) { /* out of reach, so it restarts until it gives up */
                m->rank[r].options.rtol = m->whole.options.rtol = 0;
                m->rank[r].rq.action = KRC_CONTINUE;
            }
            CHECK(team_run(m) > 0 && trial_is_honest(&m->whole), "%s", describe(&m->whole));
        }
}

TEST(one_ranks_bad_argument_nan_or_stop_ends_all_ranks)
{
    const krc_status own[] = {KRC_BAD_RTOL, KRC_SHORT_WORK, KRC_BAD_B, KRC_STOPPED, KRC_NOT_FINITE};
    const krc_status others[] = {KRC_OTHER_RANK, KRC_OTHER_RANK, KRC_BAD_B, KRC_STOPPED,
                                 KRC_NOT_FINITE};
    EACH_METHOD (method)
        for (size_t k = 0; k < COUNT(own); k++) {
            const problem p = random_problem(method, N);
            trial whole = trial_of(method, &p);
            whole.options.distributed = 1;
            team *m = team_of(&whole);
            trial *culprit = &m->rank[2];
            if (own[k] == KRC_BAD_RTOL)
                culprit->options.rtol = -1;
            if (own[k] == KRC_SHORT_WORK)
                culprit->work = vector_filled(culprit->lwork = 2, 0);
            if (own[k] == KRC_BAD_B)
                m->share[2].b = vector_filled(1, NAN);
            while (own[k] > 0 && team_step(m) &&
                   !(culprit->result.iters >= 1 && culprit->rq.action != KRC_SUM)) {
            }
            if (own[k] == KRC_STOPPED)
                culprit->rq.action = KRC_STOP;
            if (own[k] == KRC_NOT_FINITE)
                culprit->rq.out[0] = NAN;
            CHECK(team_run(m) == others[k] && culprit->result.status == own[k], "%s: %s and %s",
                  method->name, krc_status_name(m->whole.result.status),
                  krc_status_name(culprit->result.status));
        }
}
