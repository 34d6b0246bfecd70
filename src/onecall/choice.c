#include "onecall/choice.h"

#include "onecall/setup.h"

/* From so many entries on, a step waits for memory, and one sweep for both systems is cheaper than
 * two runs of cg. */
static const double MANY_ENTRIES = 2e5;

/* A solve to this tolerance is too short for BiCGSTAB's erratic residuals to do harm, and it gains
 * more from its two products than QMR does. */
static const double LOOSE = IS_SINGLE ? 1e-3 : 1e-5;

/* GCRO-DR keeps its space when A changes, which IDR cannot. But each of its steps reads some fifty
 * vectors twice, so it pays only where A and M have this many entries in a row. */
static const double DEAR_ROW = 150;

static int64_t workspace_for(const job *j, const run *r)
{
    PUBLIC(krc_request) rq = {.action = KRC_START};
    krc_result result;
    PUBLIC(krc_iterate)
    (r->method, &rq, (size_t)csr_ncols(j->s->a), NULL, NULL, NULL, NULL, &r->options, NULL,
     KRC_QUERY, &result);
    return result.status < 0 ? result.status : (int64_t)result.need;
}

/* The caller's options, for that method. Only the side is left open. */
static void take_options(const job *j, run *r)
{
    const solver *const s = j->s;
    krc_options *const o = &r->options;
    if (r->weight) {
        krc_defaults(o);
        o->monitor_every = j->asked.monitor_every;
        o->threads = j->asked.threads;
        o->kernels = j->asked.kernels;
        o->seed = j->asked.seed;
    } else {
        *o = j->asked;
        o->null_space = null_space_mode(&s->null);
    }
    const bool is_pair = r->first != r->last;
    o->rtol = r->system[r->first]->rtol;
    o->adjoint_rtol =
        is_pair && r->system[ADJOINT]->rtol != o->rtol ? r->system[ADJOINT]->rtol : KRC_AUTO;
    o->guess = r->system[r->first]->has_guess;
    o->transposed = r->first == ADJOINT && !r->weight;
    o->nrows = is_square(s) ? KRC_AUTO : csr_nrows(s->a);
    o->paired = 1;
    o->error_check = 0; /* the scaled residual is judged instead */
    o->dot_test = 0;    /* the kit's products are linear, and their transposes right */
}

/* The caller's side, or else the first that the method has of those that suit the matrix. */
static int64_t try_method(const job *j, run *r, const krc_method *method)
{
    const solver *const s = j->s;
    if (!method)
        return KRC_UNKNOWN_METHOD;
    r->method = method;
    take_options(j, r);
    krc_options *const o = &r->options;
    const bool is_wide = csr_nrows(s->a) < csr_ncols(s->a);
    const int64_t usual = method->domain >= KRC_FOR_HERMITIAN ? KRC_SYMMETRIC
                          : is_wide                           ? KRC_LEFT
                                                              : KRC_RIGHT;
    const int64_t sides[] = {usual, KRC_SPLIT, KRC_SYMMETRIC,
                             s->asked.kind == KRC_PC_AUTO ? KRC_NONE : usual};
    if (s->asked.kind == KRC_PC_NONE || o->precond != KRC_NONE) {
        o->precond = s->asked.kind == KRC_PC_NONE ? KRC_NONE : o->precond;
        return workspace_for(j, r);
    }
    int64_t length = KRC_BAD_PRECOND;
    for (size_t k = 0; k < sizeof sides / sizeof *sides && length == KRC_BAD_PRECOND; k++) {
        o->precond = sides[k];
        length = workspace_for(j, r);
    }
    return length;
}

static bool takes_cg(const job *j)
{
    return setup_suits_cg(j->s) &&
           (j->asked.precond == KRC_NONE || j->asked.precond == KRC_SYMMETRIC);
}

static bool asks_for_kept_space(const job *j)
{
    return j->asked.keep != KRC_AUTO || j->asked.both_ways;
}

bool choose_pair(const job *j)
{
    const solver *const s = j->s;
    if (s->named)
        return s->named->pair;
    if (j->asked.jtol > 0)
        return true;
    return is_square(s) && !asks_for_kept_space(j) &&
           (!takes_cg(j) || (double)sparse_entries(&s->a->rows) >= MANY_ENTRIES);
}

static const char *method_with_kept_space(const solver *s)
{
    const double entries = (double)sparse_entries(&s->a->rows) + (double)s->setup.info.entries;
    return s->setup.refactored && entries >= DEAR_ROW * (double)csr_nrows(s->a) ? "gcrodr" : "idr";
}

static const char *best_for_one_system(const job *j)
{
    if (!is_square(j->s))
        return "lsqr";
    if (asks_for_kept_space(j))
        return "gcrodr";
    if (takes_cg(j))
        return "cg";
    /* Complete factors leave a step or two, and QMR would add the rounding errors of their
     * transpose. */
    if (is_capped(j) || j->reduction >= LOOSE || setup_is_complete(j->s))
        return "bicgstab";
    return j->s->learnt.long_solves ? method_with_kept_space(j->s) : "qmr";
}

int64_t choose_method(const job *j, run *r)
{
    const solver *const s = j->s;
    if (r->weight) /* W A is not Hermitian, whatever A is */
        return try_method(j, r, krc_method_named("bicgstab"));
    if (s->named)
        return try_method(j, r, s->named);
    if (r->first != r->last)
        return try_method(j, r, krc_method_named(is_square(s) ? "bilqr" : "trilqr"));

    /* QMR takes the most options, so it stands in for a method that refuses one. */
    const int64_t length = try_method(j, r, krc_method_named(best_for_one_system(j)));
    if (length >= 0 || !is_square(s) || asks_for_kept_space(j))
        return length;
    return try_method(j, r, krc_method_named("qmr"));
}

size_t workspace_to_come(const job *j, const run *r)
{
    run later = *r;
    later.last = later.first;
    const int64_t length = j->s->named ? 0 : choose_method(j, &later);
    later.weight = j->s->weight;
    const int64_t for_scaled_rows = is_square(j->s) ? choose_method(j, &later) : 0;
    return (size_t)larger(larger((double)length, (double)for_scaled_rows), 0);
}
