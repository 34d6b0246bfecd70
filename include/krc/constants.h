/* The solvers' constants. Fortran's copies and the status messages are generated from this
 * file, so each constant stands on one line, as NAME = value. Values never change. */
#ifndef KRC_CONSTANTS_H
#define KRC_CONSTANTS_H

/* What a solver asks of its caller, or the caller of the solver: Fortran's IDO. */
typedef enum krc_action {
    /* Set by the caller. */
    KRC_START = 0,     /* begin a solve */
    KRC_STOP = -1,     /* the request is served; wind up */
    KRC_CONTINUE = -2, /* after KRC_DONE: go on, with new tolerances or a new step limit */
    KRC_REPEAT = -3,   /* hand out the pending request again */
    KRC_NEXT = -4,     /* after KRC_DONE: begin a solve with what earlier ones left in WORK */

    /* Set by the solver. */
    KRC_MATVEC = 1,
    KRC_MATVEC_T = 2,
    KRC_MSOLVE = 3,
    KRC_MSOLVE_T = 4,
    KRC_M1SOLVE = 5,
    KRC_M1SOLVE_T = 6,
    KRC_HSOLVE = 7,
    KRC_MATVEC_PAIR = 8,
    KRC_MSOLVE_PAIR = 9,
    KRC_DOT = 10,
    KRC_SUM = 11,
    KRC_MONITOR = 12,
    KRC_WEIGHT = 13,
    KRC_WEIGHT_T = 14,
    KRC_PROJECT = 15,
    KRC_PROJECT_T = 16,

    /* Only from the saddle-point solver: see saddle.h. */
    KRC_MATVEC_A = 20,
    KRC_MATVEC_B = 21,
    KRC_MATVEC_B_T = 22,
    KRC_MATVEC_C = 23,
    KRC_A0SOLVE = 24,
    KRC_S0SOLVE = 25,

    KRC_DONE = 99
} krc_action;

/* How a solve ended: positive when it ran, negative when it was refused. The comment beside
 * each is its message. */
typedef enum krc_status {
    KRC_OK = 0,               /* no error */
    KRC_CONVERGED = 1,        /* converged: the true residuals meet the tolerance */
    KRC_RUNNING = 2,          /* the solve has not ended */
    KRC_STEP_LIMIT = 3,       /* not converged: the step limit was reached */
    KRC_STOPPED = 4,          /* not converged: stopped by the caller */
    KRC_BREAKDOWN = 5,        /* not converged: the recurrence of the method broke down */
    KRC_STAGNATED = 6,        /* not converged: the true residual stopped falling */
    KRC_NOT_FINITE = 7,       /* not converged: a request was answered with NaN or Inf */
    KRC_SMALL_ERROR = 8,      /* the lower bound on the error met its tolerance, the residual not */
    KRC_A_NOT_TRANSPOSE = 9,  /* the product with A^T is not the transpose of the product with A */
    KRC_M_NOT_TRANSPOSE = 10, /* the solve with M^T is not the transpose of the solve with M */
    KRC_LEAST_SQUARES = 11,   /* a least-squares answer: A^T r meets the tolerance, r does not */
    KRC_FUNCTIONAL_MET = 12,  /* the estimated error of J meets its tolerance, the residuals not */
    KRC_INDEFINITE_M = 13,    /* not converged: M or H is not positive definite */
    KRC_INDEFINITE_A = 14,    /* not converged: the method needs a definite matrix */
    KRC_INCONSISTENT = 15,    /* A is singular and there is no solution: declare KRC_NULL_SPACE */
    KRC_NOT_LINEAR = 16,      /* the product or the preconditioner that you serve is not linear */
    KRC_NOT_SERVED = 17,      /* the output of a request was not written: KRC_AT_FAULT says which */

    KRC_BAD_IDO = -1,          /* IDO is not the pending request: was KRC_START forgotten? */
    KRC_BAD_N = -2,            /* N is negative */
    KRC_SHORT_WORK = -3,       /* WORK is too short: KRC_NEED gives the length */
    KRC_NOT_INITIALISED = -4,  /* the options were not initialised by KRC_DEFAULTS */
    KRC_TOO_LARGE = -5,        /* the length of WORK would not fit in an integer */
    KRC_NULL_ARGUMENT = -6,    /* an argument is a null pointer */
    KRC_BAD_B = -7,            /* B holds NaN or Inf */
    KRC_BAD_C = -8,            /* C holds NaN or Inf */
    KRC_BAD_START = -9,        /* the initial guess holds NaN or Inf */
    KRC_OTHER_RANK = -10,      /* another rank was given a bad argument */
    KRC_DAMAGED_STATE = -11,   /* the state of the solve is damaged */
    KRC_WRONG_METHOD = -12,    /* the state belongs to another method */
    KRC_WRONG_PRECISION = -13, /* the state belongs to another precision */
    KRC_WRONG_SIZE = -14,      /* the state belongs to a system of another size */
    KRC_NEWER_FORMAT = -15,    /* the state was saved by a later release */
    KRC_UNKNOWN_METHOD = -16,  /* there is no such method */
    KRC_OVERLAP = -17,         /* X, T or WORK shares memory with B, C or one another */

    KRC_BAD_RULE = -50,  /* KRC_RULE is not a rule for J, or the method takes none */
    KRC_BAD_SIGMA = -51, /* KRC_SIGMA_MIN and _MAX do not suit the rule, or are not bounds */

    KRC_BAD_FIRST_BLOCK = -60,      /* KRC_FIRST_BLOCK, the order of A, is not set or not in 0..N */
    KRC_BAD_SADDLE_PAIR = -61,      /* KRC_SADDLE_PAIR is not one of the block preconditioners */
    KRC_BAD_SADDLE_SOLVER = -62,    /* KRC_SADDLE_SOLVER is not CG, MINRES or ITFQMR */
    KRC_BAD_A0_SCALE = -63,         /* KRC_A0_SCALE is not positive and finite */
    KRC_BAD_SADDLE_PARAMETER = -64, /* the pair lacks a given parameter, or is singular with it */

    KRC_BAD_RTOL = -20,        /* KRC_RTOL is negative or not finite */
    KRC_BAD_ATOL = -21,        /* KRC_ATOL is negative or not finite */
    KRC_BAD_ETOL = -22,        /* KRC_ETOL is negative or not finite, or KRC_DELAY is 0 */
    KRC_BAD_PRECOND = -23,     /* KRC_PRECOND is not a mode that this method has */
    KRC_BAD_PAIRED = -24,      /* KRC_PAIRED is neither 0 nor 1 */
    KRC_BAD_OWN_DOTS = -25,    /* KRC_OWN_DOTS is neither 0 nor 1 */
    KRC_BAD_DISTRIBUTED = -26, /* KRC_DISTRIBUTED is not 0 or 1, or does not suit A or the method */
    KRC_BAD_MONITOR_EVERY = -27, /* KRC_MONITOR_EVERY is negative */
    KRC_BAD_MAXIT = -28,         /* KRC_MAXIT is negative */
    KRC_BAD_GUESS = -29,         /* KRC_GUESS is neither 0 nor 1 */
    KRC_BAD_BASIS = -30,         /* KRC_BASIS is out of range */
    KRC_BAD_PROCESS = -31,       /* KRC_PROCESS is not a process that this method has */
    KRC_BAD_THREADS = -32,       /* KRC_THREADS is less than 1 */
    KRC_BAD_NROWS = -33,         /* KRC_NROWS is negative, or the method needs a square A */
    KRC_BAD_RECOVER = -34,       /* KRC_RECOVER is neither 0 nor 1 */
    KRC_BAD_MAX_BLOCK = -35,     /* KRC_MAX_BLOCK is not in 1..32, or the method has no blocks */
    KRC_BAD_OWN_POINT = -36,     /* KRC_OWN_POINT is neither 0 nor 1, or there is no LQ point */
    KRC_BAD_DELAY = -37,         /* KRC_DELAY is not in 0..32, or there is no LQ point */
    KRC_BAD_WEIGHTED = -38,      /* KRC_WEIGHTED is neither 0 nor 1, or the process takes none */
    KRC_BAD_KERNELS = -39,       /* KRC_KERNELS is not a set that this processor can run */
    KRC_BAD_DOT_TEST = -40,      /* KRC_DOT_TEST is neither 0 nor 1, or the method has no A^T */
    KRC_BAD_WEIGHT = -41,        /* a weight from the caller is not positive and finite */
    KRC_BAD_FORWARD = -42, /* KRC_FORWARD is not in 0..16, or the method has no forward index */
    KRC_BAD_GRAM_SCHMIDT = -43, /* KRC_GRAM_SCHMIDT is not a form that this method has */
    KRC_BAD_JTOL = -44,         /* KRC_JTOL is negative or not finite, or the method has no J */
    KRC_BAD_NULL_SPACE = -45,   /* KRC_NULL_SPACE is not one of its values, or A is not square */
    KRC_BAD_TRANSPOSED = -46,   /* KRC_TRANSPOSED is neither 0 nor 1, or this is a pair solver */
    KRC_BAD_KEEP = -47,      /* KRC_KEEP is not below KRC_BASIS, or the method keeps no vectors */
    KRC_BAD_BOTH_WAYS = -48, /* KRC_BOTH_WAYS is neither 0 nor 1, or the method lacks it */
    KRC_BAD_ADJOINT_RTOL = -49,    /* KRC_ADJOINT_RTOL is negative, or this is no pair solver */
    KRC_BAD_PLAIN_TRANSPOSE = -52, /* KRC_PLAIN_TRANSPOSE is neither 0 nor 1, or is not served */
    KRC_BAD_ERROR_CHECK = -53,     /* KRC_ERROR_CHECK is neither 0 nor 1 */
    KRC_BAD_REDUCTION = -54        /* KRC_REDUCTION is not in 0..1, or the solver finds J alone */
} krc_status;

/* An option that the solver is to choose. It is not -1, which is a common slip. */
enum { KRC_AUTO = -999 };

/* Values of KRC_PRECOND. The sets of values are disjoint, so a mix-up is refused. */
typedef enum krc_side {
    KRC_NONE = 0,
    KRC_RIGHT = 11,
    KRC_LEFT = 12,
    KRC_SPLIT = 13,
    KRC_SYMMETRIC = 14,
    KRC_WITH_H = 15
} krc_side;

/* Values of KRC_NULL_SPACE, beside KRC_NONE. */
typedef enum krc_null_space {
    KRC_CONSTANTS = 36, /* x and t have the mean zero, and the means of the residuals are ignored */
    KRC_OWN_NULL_SPACE = 37 /* the caller serves KRC_PROJECT and KRC_PROJECT_T */
} krc_null_space;

/* Values of KRC_PROCESS. */
typedef enum krc_process {
    KRC_COUPLED = 21,    /* two-term recurrences: the most accurate */
    KRC_THREE_TERM = 22, /* survives a singular tridiagonal matrix */
    KRC_LOOK_AHEAD = 23  /* steps over breakdowns */
} krc_process;

/* Values of KRC_GRAM_SCHMIDT. */
typedef enum krc_gram_schmidt {
    KRC_CLASSICAL = 26, /* by BLAS, with a fixed number of reductions a step */
    KRC_MODIFIED = 27   /* one reduction for each basis vector */
} krc_gram_schmidt;

/* Values of KRC_RULE. */
typedef enum krc_rule {
    KRC_BICG_SUM = 91,
    KRC_BLOCK_GAUSS = 92, /* on GLSQR's process */
    KRC_GAUSS = 93,       /* on the Golub-Kahan process, as are the next two */
    KRC_RADAU = 94,       /* encloses J, given KRC_SIGMA_MIN */
    KRC_LOBATTO = 95      /* encloses J, given KRC_SIGMA_MIN and KRC_SIGMA_MAX */
} krc_rule;

/* Values of KRC_KERNELS. */
typedef enum krc_kernel_set {
    KRC_PORTABLE = 31, /* plain C */
    KRC_AVX2 = 32,     /* with FMA */
    KRC_AVX512 = 33
} krc_kernel_set;

/* The lengths of Fortran's IPAR, RPAR and IPTR. */
enum {
    KRC_NIPAR = 128, /* options from 1, results from 49, private from 97 */
    KRC_NRPAR = 64,  /* options from 1, results from 25, private from 61 */
    KRC_NIPTR = 16
};

/* Places in IPAR, counted from 1. krc_options and krc_result say what each means. */
enum {
    KRC_PRECOND = 1,
    KRC_MAXIT = 2,
    KRC_GUESS = 3,
    KRC_PAIRED = 4,
    KRC_OWN_DOTS = 5,
    KRC_DISTRIBUTED = 6,
    KRC_MONITOR_EVERY = 7,
    KRC_BASIS = 8,
    KRC_PROCESS = 9,
    KRC_THREADS = 10,
    KRC_NROWS = 11,
    KRC_RECOVER = 12,
    KRC_MAX_BLOCK = 13,
    KRC_OWN_POINT = 14,
    KRC_DELAY = 15,
    KRC_WEIGHTED = 16,
    KRC_SEED = 17,
    KRC_KERNELS = 18,
    KRC_DOT_TEST = 19,
    KRC_FORWARD = 20,
    KRC_GRAM_SCHMIDT = 21,
    KRC_NULL_SPACE = 22,
    KRC_TRANSPOSED = 23,
    KRC_KEEP = 24,
    KRC_BOTH_WAYS = 25,
    KRC_PLAIN_TRANSPOSE = 26,
    KRC_ERROR_CHECK = 27,
    KRC_RULE = 28,

    KRC_FIRST_BLOCK = 32,
    KRC_SADDLE_PAIR = 33,
    KRC_SADDLE_SOLVER = 34,

    KRC_STATUS = 49,
    KRC_ITERS = 50,
    KRC_NEED = 51,
    KRC_PRIMAL_STATUS = 52,
    KRC_ADJOINT_STATUS = 53,
    KRC_RESTARTS = 54,
    KRC_BREAKDOWNS = 55,
    KRC_FALLBACKS = 56,
    KRC_SEEDED = 57,
    KRC_BLOCKS = 58,
    KRC_MIGRATED = 59,
    KRC_DOUBTFUL = 60,
    KRC_AT_FAULT = 61,
    KRC_KEPT = 62,

    KRC_PAIR_USED = 72,
    KRC_SOLVER_USED = 73,
    KRC_SCALING_STEPS = 74,

    KRC_METHOD_USED = 80,
    KRC_PRECOND_USED = 81,
    KRC_NULLITY = 82
};

/* Places in RPAR, counted from 1. */
enum {
    KRC_RTOL = 1,
    KRC_ATOL = 2,
    KRC_ETOL = 3,
    KRC_JTOL = 4,
    KRC_ADJOINT_RTOL = 5,
    KRC_REDUCTION = 6,
    KRC_SIGMA_MIN = 8,
    KRC_SIGMA_MAX = 9,

    KRC_A0_SCALE = 12,
    KRC_SADDLE_ALPHA = 13,
    KRC_SADDLE_BETA = 14,
    KRC_SADDLE_GAMMA = 15,
    KRC_SADDLE_NU = 16,

    KRC_RNORM = 25,
    KRC_SNORM = 26,
    KRC_FUNCTIONAL = 27, /* the imaginary part follows */
    KRC_BNORM = 29,
    KRC_CNORM = 30,
    KRC_RBOUND = 31,
    KRC_SBOUND = 32,
    KRC_ERROR_BOUND = 33,
    KRC_A_DEFECT = 34,
    KRC_M_DEFECT = 35,
    KRC_FUNCTIONAL_ERROR = 36,
    KRC_B_REMOVED = 37,
    KRC_C_REMOVED = 38,
    KRC_ATTAINABLE_RTOL = 39,
    KRC_FIRST_RNORM = 40,
    KRC_FIRST_SNORM = 41,

    KRC_A0_SCALE_USED = 48,
    KRC_GAMMA_USED = 49
};

#endif
