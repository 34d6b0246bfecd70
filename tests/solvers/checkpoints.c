/* A copy of the caller's arrays is a checkpoint. tests/fortran/checkpoints.sh goes through files
 * and new processes. */
#include "support/trial.h"

#include <string.h>

enum { N = 21 };

/* A copy that is shifted by this many scalars from malloc's alignment. The old arrays are spoilt.
 */
static scalar *moved(scalar *v, size_t n, size_t shift)
{
    scalar *copy = (scalar *)allocate(n + shift, sizeof *v) + shift;
    memcpy(copy, v, n * sizeof *v);
    memset(v, 0xff, n * sizeof *v);
    return copy;
}

static problem awkward_problem(const krc_method *method)
{
    problem p = random_problem(method, N);
    p.b = vector_unit(N, 0);
    p.c = vector_unit(N, N - 1);
    return p;
}

TEST(a_solve_that_is_moved_at_every_request_ends_with_the_same_bits)
{
    EACH_METHOD (method) {
        const problem p = awkward_problem(method);
        for (int mode = 0; mode < MODES; mode += 7) {
            const size_t mark = allocation_mark();
            trial whole = trial_of(method, &p), t = trial_of(method, &p);
            if (!trial_set_mode(&whole, mode))
                continue;
            t.options = whole.options;
            trial_run(&whole);
            for (size_t k = 0; trial_call(&t); k++) {
                if (k < 40 || k % 7 == 0) {
                    t.work = moved(t.work, t.lwork, k % 8);
                    t.x = moved(t.x, N, k % 3);
                    t.t = moved(t.t, N, k % 5);
                    t.rq.action = KRC_REPEAT; /* for pointers into the new WORK */
                    trial_call(&t);
                }
                trial_serve(&t);
            }
            CHECK(trials_agree(&t, &whole), "mode %d: %s; %s", mode, describe(&t),
                  describe(&whole));
            release_to(mark);
        }
    }
}

static trial halfway(const krc_method *method, const problem *p)
{
    trial t = trial_of(method, p);
    while (trial_call(&t) && t.result.iters < 2)
        trial_serve(&t);
    trial_serve(&t);
    return t;
}

static void expect_refused(trial t, krc_status why)
{
    CHECK(!trial_call(&t) && t.result.status == why, "%s: %s, not %s", t.method->name,
          krc_status_name(t.result.status), krc_status_name(why));
}

TEST(a_state_of_another_method_or_size_is_refused_by_name_and_not_harmed)
{
    EACH_METHOD (method) {
        const problem p = awkward_problem(method), smaller = model_problem(method, N - 1);
        trial t = halfway(method, &p), other = t;
        other.method = next_method(method) ? next_method(method) : krc_method_at(0);
        expect_refused(other, KRC_WRONG_METHOD);
        other = t;
        other.problem = &smaller;
        expect_refused(other, KRC_WRONG_SIZE);
        other = t;
        other.lwork--;
        expect_refused(other, KRC_SHORT_WORK);
        other = t;
        other.rq.action = KRC_MONITOR;
        expect_refused(other, KRC_BAD_IDO);
        EXPECT_SOLVED(&t);
    }
}

TEST_ONCE(a_state_of_another_precision_is_refused_by_name)
{
    const problem p = awkward_problem(krc_method_named("qmr"));
    trial t = halfway(krc_method_named("qmr"), &p);
    krc_request_s rq = {t.rq.action};
    float b[N] = {0}, x[N] = {0};
    krc_qmr_s(&rq, N, b, x, &t.options, (float *)t.work, t.lwork, &t.result);
    CHECK(t.result.status == KRC_WRONG_PRECISION, "%s", krc_status_name(t.result.status));
}

/* Damage to a vector or a small array cannot be seen, but the true residual has the last word. */
TEST(a_damaged_state_is_refused_or_does_no_harm)
{
    EACH_METHOD (method) {
        const problem p = awkward_problem(method);
        for (int k = 0; k < 30; k++) {
            const size_t mark = allocation_mark();
            trial t = halfway(method, &p);
            const size_t reach[] = {sizeof t.result.ticket, 1024, t.lwork * sizeof(scalar)};
            unsigned char *bytes = k % 3 ? (void *)t.work : (void *)t.result.ticket;
            bytes[random_below(reach[k % 3])] ^= 1U << random_below(8);
            const bool refused = trial_run(&t) == KRC_DAMAGED_STATE;
            CHECK(refused || (k % 3 == 2 && trial_is_honest(&t)), "case %d: %s", k, describe(&t));
            release_to(mark);
        }
    }
}

static scalar *cut_short(const scalar *v, size_t n, size_t kept)
{
    return memcpy(allocate(n, sizeof *v), v, kept * sizeof *v);
}

/* A file that was not written to its end, read back into zeroed arrays. */
TEST(a_checkpoint_that_was_cut_short_is_refused_or_gives_a_true_answer)
{
    EACH_METHOD (method)
        for (int mode = 0; mode <= 14; mode += 14) {
            problem p = random_problem(method, N);
            trial whole = trial_of(method, &p);
            if (!trial_set_mode(&whole, mode))
                continue;
            long requests = 0;
            for (; trial_call(&whole); requests++)
                trial_serve(&whole);

            trial running = trial_of(method, &p);
            running.options = whole.options;
            for (long k = 0; k <= requests; k++) {
                if (trial_call(&running))
                    trial_serve(&running);
                for (int part = 0; part < 3 && (k < 2 || k > requests - (mode ? 45 : 12)); part++) {
                    const size_t mark = allocation_mark();
                    trial t = running;
                    t.work =
                        cut_short(t.work, t.lwork, part == 0 ? random_below(t.lwork) : t.lwork);
                    t.x = cut_short(t.x, N, part == 1 ? N / 2 : N);
                    t.t = cut_short(t.t, N, part == 2 ? N / 2 : N);
                    const krc_status status = trial_run(&t);
                    CHECK(status == KRC_DAMAGED_STATE || status == KRC_BAD_IDO ||
                              (status == KRC_CONVERGED && trial_is_honest(&t)),
                          "request %ld of %ld, part %d: %s", k, requests, part, describe(&t));
                    release_to(mark);
                }
            }
        }
}
