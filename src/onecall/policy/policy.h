/* Every choice of the one call and of auto. Each is a function of the facts about A, of what the
 * caller asks, and of what has happened so far. None sees a matrix or a clock, so a run can be
 * repeated exactly, and all ranks choose alike. thresholds.h has their constants. */
#ifndef KRC_ONECALL_POLICY_POLICY_H
#define KRC_ONECALL_POLICY_POLICY_H

#include "kit/matrix/facts.h"
#include "kit/ordering/orders.h"
#include "kit/precond/pc_options.h"
#include "krylov/core/traits.h"

#include "onecall/policy/policy.names"

/* The solves that are asked for. */
typedef struct workload {
    double reduction;   /* of the residual in a solve, such as 1e-8 */
    double most_steps;  /* the caller's limit on a solve, or INFINITY */
    double solves;      /* for each set of values of A; a pair counts as two */
    bool values_change; /* they have since the first solve */
    bool needs_split_m; /* the solver needs M1 and M2 apart */
    bool is_watched;    /* a slow solve will lead to a stronger M */
    bool wants_reasons; /* for each choice, on standard error */
} workload;

/* The present M's solves, since it was made from A's values. */
typedef struct age_of_m {
    facts made_from;
    int64_t solves;
    int64_t fresh_steps; /* of the first; −1 before it */
    int64_t extra_steps; /* beyond those, over the later ones */
    bool last_was_easy;  /* it was brief, and met its tolerance */
} age_of_m;

/* The work that has been done with the present M and the present values of A. */
typedef struct ledger {
    double steps;
    double set_ups; /* that of M itself, and of stronger ones that came to nothing */
} ledger;

/* How well an M served. */
typedef struct pace {
    int stage;
    double work, gain; /* the gain is the logarithm of the factor by which the residual fell */
} pace;

/* What earlier solves have shown. */
typedef struct solve_history {
    bool cg_has_failed; /* A proved indefinite, or M cannot be definite */
    bool are_long;      /* they take enough steps for a kept space to pay */
    age_of_m age;
    ledger work;
    double savings; /* what the last solve showed that a stronger M may cost */
    pace present;   /* of the last run */
    pace former;    /* of the M that the present one replaced; zeros if there is no way back */
} solve_history;

/* ---- workload.c */

/* ILU(0) needs about as many steps as a three-dimensional grid is wide. */
int64_t usual_steps(const facts *f);

int64_t step_limit(const workload *w, const facts *f);

/* A small limit is a cap, as in a SIMPLE loop: to reach it is no failure. */
bool is_capped(const workload *w);

/* A capped or loose solve takes a few steps, beside which any other pass over A counts. */
bool is_brief(const workload *w);

/* Whether to look again into what only guides a choice, after that many updates. */
bool review_is_due(const workload *w, int64_t updates);

/* Whether the reduction that one absolute tolerance was found to ask for also holds for another. */
bool reduction_still_holds(const solve_history *h, int64_t updates, double atol_then, double atol);

void note_solve(age_of_m *age, int64_t steps, bool was_easy);

/* Whether an M of older values may serve the present ones. */
bool may_keep_m(const age_of_m *age, const facts *now, const krc_pc_info *m);

/* After the last attempt of a solve. price is that of a stronger M. */
void note_last_attempt(solve_history *h, const workload *w, const krc_pc_info *m, int64_t steps,
                       double price);

/* ---- method.c */

bool suits_cg(const facts *f, const solve_history *h);

/* Whether both systems should go to one pair method. */
bool prefers_pair(const krc_options *asked, const facts *f, const solve_history *h);

typedef struct choice_of_method {
    const char *name, *reason;
} choice_of_method;

/* For one system or a pair. m is the present M, or zeros. */
choice_of_method choose_method(bool is_pair, const krc_options *asked, const workload *w,
                               const facts *f, const solve_history *h, const krc_pc_info *m);

/* The side on which a method with those traits gets M. */
int64_t choose_side(const krc_method *method, unsigned traits, const krc_options *asked,
                    int64_t kind, const facts *f);

/* Whether M may work in single precision. */
bool bears_rounded_m(const krc_method *method, int64_t side);

/* False where M must be definite and A is not, so that no M is close to A. */
static inline bool can_match(bool m_is_definite, const facts *f)
{
    return !m_is_definite || may_be_definite(f);
}

/* ---- stages.c: auto has a list of stages, from the cheapest M to the complete factors. */

typedef struct choice_of_m {
    krc_pc_options asked;
    workload load;
    facts a;             /* with the sample */
    fill_count complete; /* zeros until it has been counted */
    bool has_superlu;
    bool needs_pivots;   /* the first stage has failed */
    double scalar_share; /* see multigrid_scalar_share; 0 if it is not known */
    int failed_stage;    /* the last that was chosen first and could not be built, or 0 */
    int stage, next;     /* of the present M, and the one to try next */
    double paid;         /* the work that the present M took, if it is not the first stage */
    double needed;       /* the work that the next takes at least, as earlier set-ups have shown */
} choice_of_m;

enum { NO_STAGE = -1 };

int first_stage(const choice_of_m *c);

/* The next that applies to this matrix, or NO_STAGE. */
int stage_after(const choice_of_m *c, int k);
int last_stage(const choice_of_m *c);

/* Where to begin when the present recipe has failed on new values. */
int stage_for_new_values(const choice_of_m *c);

/* For new values, a list that had ended has a next stage again: factors on an old pattern are no
 * longer complete, and a stage that lost may now win. */
void reopen_stages(choice_of_m *c);

/* With may_modify, the first stage may be a modified factorisation. */
krc_pc_options recipe_of_stage(const choice_of_m *c, int k, bool may_modify);

int64_t strength_of_stage(const choice_of_m *c, int k);

/* The least work that a stage is expected to take; INFINITY for NO_STAGE. */
double price_of_stage(const choice_of_m *c, int k);

/* The part of that which comes before the elimination; and as much for the count below. */
double cost_of_analysis(const choice_of_m *c);

/* Whether the complete factors should be counted before that stage is built. */
bool should_count_complete(const choice_of_m *c, int k);

/* The most work that a stage is worth, beside complete factors that have been counted. */
double worth_of_stage(const choice_of_m *c, int k);

/* The work of one product with A and one solve with M. */
double work_of_step(const choice_of_m *c, const krc_pc_info *m);

/* The largest defect that an M of that kind may have. */
double largest_defect(const choice_of_m *c, int64_t kind);

/* Whether threshold factors on their old pattern have become too weak. */
bool has_weakened(double defect_at_first, double defect);

/* ---- remedies.c: a run pauses each time that its steps have doubled. */

typedef struct attempt_summary {
    int64_t status; /* KRC_STEP_LIMIT at a pause */
    bool is_inconsistent;
    int64_t steps, limit;
    double first, previous, now; /* the worst residual over its goal: also at the pause before */
    double work, step_work;      /* of this run, and about that of one of its steps */
    double known_work;           /* of the run before, if it gained with this M; else 0 */
    double price;                /* of a stronger M; INFINITY if there is none */
    double entries;              /* that the solve holds, in A, M and its vectors */
    ledger spent;
    pace former;
    bool m_is_automatic, m_is_strengthened, m_is_complete, m_is_stale, m_can_match;
    bool m_is_shifted; /* its factors broke down without a shift of the diagonal */
    bool cg_was_chosen;
} attempt_summary;

typedef enum {
    NO_REMEDY,
    RENEW_M,           /* from the present values */
    SEARCH_NULL_SPACE, /* in the entries of A */
    PROBE_NULL_SPACE,  /* by a solve */
    LEAVE_CG,
    STOP_AT_ROUNDING,
    STRENGTHEN_M,
    RETURN_TO_FORMER_M
} remedy;

enum { MOST_REMEDIES = 10 };

/* What a stronger M may cost. */
typedef struct budget {
    double work, entries;
} budget;

static const budget ANY_COST = {INFINITY, INFINITY};

budget budget_for_m(const attempt_summary *a, const workload *w, const facts *f);

/* Whether the present M has had as much work as the former, and done clearly worse with it. A solve
 * that has ended need not have had as much. */
bool is_slower(pace present, pace former, bool has_ended);

/* The step at which a run pauses next. */
int64_t next_pause(const attempt_summary *a, const workload *w, const facts *f);

/* Whether the residual has hardly fallen since the pause before. */
bool is_stalled(const attempt_summary *a);

/* Whether a paused run with the strongest M has stopped gaining. */
bool stands_still(const attempt_summary *a, const workload *w, const facts *f);

/* What to try, in this order, until one takes effect. The list ends with NO_REMEDY. */
void list_remedies(const attempt_summary *a, const workload *w, const facts *f,
                   remedy list[MOST_REMEDIES + 1]);

/* For a relative residual and its estimated rounding error: the tolerance that can be met if
 * rounding limits it, and else 0. */
double attainable_tolerance(double residual, double rounding);

/* The factor on the tolerance that leaves room for what a found null space has removed. Both parts
 * of the residual are given over the goal. */
double room_beside_removed(double kept, double removed);

#endif
