/* The visit of cycle.h. A stub defines the type `value` and the name VISIT, and includes this.
 *
 * The way down is the half-sweeps red, black, red, black from zero, and the restriction. The way up
 * is its adjoint. One pass does all the stages of a way: each trails the one before by a plane, so
 * that it finds its data in the cache. */
#include "kernels/cpu.h"

#include <string.h>

enum { RED, BLACK };
enum { STAGES = 5, LAG = 2 * (STAGES - 1) }; /* the last stage is the transfer */

/* The part of a plane that a strip has in one array. Six planes of six arrays then stay in a
 * second-level cache. */
enum { STRIP_BYTES = 16384 };

/* A level with no more even cells stays there whole, and needs no prefetching. */
enum { CACHED_HALVES = 16384 };

/* Of the correction that the scalar levels give. */
static const double OVERCORRECTION = 1.25;

typedef enum {
    RELAX,   /* x += ω (y − x), where y solves the cell's equation */
    SOLVE,   /* to = y */
    RESIDUAL /* to = b − A x */
} half_job;

static inline ptrdiff_t parity_of(int colour, ptrdiff_t y, ptrdiff_t z)
{
    return (colour + y + z) & 1;
}

/* All that a half's equations read. */
typedef struct half {
    half_links l;
    value *x;
    const value *b, *inverse, *lower[AXES], *upper[AXES];
    ptrdiff_t cells;
} half;

SPECIALISED half half_of(const grid_visit *v, ptrdiff_t parity, ptrdiff_t y, ptrdiff_t z)
{
    const half_line h = half_at(v->a, parity, y, z);
    value *const x = v->x;
    return (half){links_at(v->a, &h, v->is_transposed),
                  x + h.own,
                  (const value *)v->b + h.own,
                  (const value *)v->inverse + h.own,
                  {x + h.lower[X], x + h.lower[Y], x + h.lower[Z]},
                  {x + h.upper[X], x + h.upper[Y], x + h.upper[Z]},
                  h.cells};
}

/* For the half that lies so many places after h. A cell without links has no residual, and must not
 * pass on the rounding error of a large b. */
SPECIALISED void run_half(const half *given, ptrdiff_t shift, half_job job, bool has_y, value omega,
                          value *to)
{
    const half h = *given;
    const ptrdiff_t count = (h.cells + LANES - 1) & -(ptrdiff_t)LANES;
    SIMD
    for (ptrdiff_t k = 0; k < count; k++) {
        const ptrdiff_t i = shift + k;
        value sum = h.b[i] + h.l.lower[X][i] * h.lower[X][i] + h.l.upper[X][i] * h.upper[X][i];
        if (has_y)
            sum += h.l.lower[Y][i] * h.lower[Y][i] + h.l.upper[Y][i] * h.upper[Y][i];
        sum += h.l.lower[Z][i] * h.lower[Z][i] + h.l.upper[Z][i] * h.upper[Z][i];
        if (job == RELAX)
            h.x[i] += omega * (sum * h.inverse[i] - h.x[i]);
        else if (job == SOLVE)
            to[k] = sum * h.inverse[i];
        else
            to[k] = (sum - h.x[i] / h.inverse[i]) * any_of(SUM_OF_LINKS(float, h.l, i));
    }
}

/* A line, with the halves of line 1 of its plane. Those serve all lines but the first and last. */
typedef struct line_at {
    ptrdiff_t y, z;
    const half *inner;
} line_at;

/* The result goes to the room, or else in place. */
SPECIALISED void on_half(const grid_visit *v, half_job job, int colour, line_at at, value *room)
{
    const grid_matrix *const g = v->a;
    const ptrdiff_t parity = parity_of(colour, at.y, at.z), lines = g->shape.n[Y];
    const half *h = &at.inner[parity];
    ptrdiff_t shift = (at.y - 1) * g->width;
    half outer;
    if (at.y == 0 || at.y == lines - 1) {
        outer = half_of(v, parity, at.y, at.z);
        h = &outer;
        shift = 0;
    }
    if (g->shape.is_periodic[X])
        COPY_ENDS(g, (value *)v->x, at.z * lines + at.y);
    if (lines > 1)
        run_half(h, shift, job, true, (value)v->relaxation, room ? room : h->x + shift);
    else
        run_half(h, 0, job, false, (value)v->relaxation, room ? room : h->x);
}

/* Entry i of a vector that levels share. Between two structured levels it holds values. */
SPECIALISED value get(const void *vector, bool is_plain, ptrdiff_t i)
{
    return is_plain ? (value)((const real *)vector)[i] : ((const value *)vector)[i];
}

SPECIALISED void put(void *vector, bool is_plain, ptrdiff_t i, double factor, value entry)
{
    if (is_plain)
        ((real *)vector)[i] = (real)(factor * entry);
    else
        ((value *)vector)[i] = entry;
}

static inline ptrdiff_t entry_size(bool is_plain)
{
    return is_plain ? sizeof(real) : sizeof(value);
}

/* Takes in a line of the right side, with the first half-sweep. */
SPECIALISED void start_line(const grid_visit *v, ptrdiff_t y, ptrdiff_t z, bool is_plain)
{
    const ptrdiff_t n = v->a->shape.n[X], line = z * v->a->shape.n[Y] + y;
    const ptrdiff_t even = place_of(v->a, 0, line), odd = place_of(v->a, 1, line);
    const ptrdiff_t red = parity_of(RED, y, z) ? odd : even, black = even + odd - red;
    const void *const in = (const char *)v->in + line * n * entry_size(is_plain);
    const value *const inverse = v->inverse;
    value *const b = v->b, *const x = v->x;
    SIMD
    for (ptrdiff_t i = 0; i < n / 2; i++) {
        b[even + i] = get(in, is_plain, 2 * i);
        b[odd + i] = get(in, is_plain, 2 * i + 1);
    }
    if (n % 2)
        b[even + n / 2] = get(in, is_plain, n - 1);
    const ptrdiff_t width = v->a->width & -(ptrdiff_t)LANES;
    SIMD
    for (ptrdiff_t i = 0; i < width; i++) {
        x[red + i] = inverse[red + i] * b[red + i];
        x[black + i] = 0;
    }
}

/* Gives out a line of the solution, whose red cells are in the room. */
SPECIALISED void finish_line(const grid_visit *v, ptrdiff_t y, ptrdiff_t z, bool is_plain)
{
    const ptrdiff_t n = v->a->shape.n[X], line = z * v->a->shape.n[Y] + y;
    const ptrdiff_t parity = parity_of(BLACK, y, z);
    const value *const red = v->room, *const black = (value *)v->x + place_of(v->a, parity, line);
    const value *const even = parity ? red : black, *const odd = parity ? black : red;
    const double factor = v->factor;
    void *const out = (char *)v->out + line * n * entry_size(is_plain);
    SIMD
    for (ptrdiff_t i = 0; i < n / 2; i++) {
        put(out, is_plain, 2 * i, factor, even[i]);
        put(out, is_plain, 2 * i + 1, factor, odd[i]);
    }
    if (n % 2)
        put(out, is_plain, n - 1, factor, even[n / 2]);
}

static inline char *coarse_line(const grid_visit *v, ptrdiff_t y, ptrdiff_t z)
{
    const coarsening *const c = v->pairs;
    const ptrdiff_t line = c->parent[Z][z] * c->coarse.n[Y] + c->parent[Y][y];
    return (char *)v->coarse + line * c->coarse.n[X] * entry_size(v->is_last);
}

/* Going down, fine holds residuals, which are added to every stride-th coarse cell. Going up, it
 * gains their solutions. */
SPECIALISED void transfer_cells(bool is_up, value *fine, ptrdiff_t count, void *coarse,
                                bool is_plain, ptrdiff_t stride)
{
    const value factor = is_plain ? (value)OVERCORRECTION : 1;
    if (is_up) {
        SIMD
        for (ptrdiff_t i = 0; i < count; i++)
            fine[i] += factor * get(coarse, is_plain, stride * i);
    } else {
        SIMD
        for (ptrdiff_t i = 0; i < count; i++)
            put(coarse, is_plain, stride * i, 1, get(coarse, is_plain, stride * i) + fine[i]);
    }
}

SPECIALISED void transfer_half(const grid_visit *v, bool is_up, int colour, line_at at)
{
    const ptrdiff_t parity = parity_of(colour, at.y, at.z), line = at.z * v->a->shape.n[Y] + at.y;
    value *const fine = is_up ? (value *)v->x + place_of(v->a, parity, line) : v->room;
    char *const coarse = coarse_line(v, at.y, at.z);
    if (!is_up)
        on_half(v, RESIDUAL, colour, at, v->room);
    for (const cell_run *r = v->pairs->runs; r->end > r->begin; r++) {
        const ptrdiff_t first = (r->begin + 1 - parity) / 2,
                        count = (r->end + 1 - parity) / 2 - first;
        if (count == 0)
            continue;
        void *const to = coarse + v->pairs->parent[X][2 * first + parity] * entry_size(v->is_last);
        if (v->is_last)
            transfer_cells(is_up, fine + first, count, to, true, r->is_paired ? 1 : 2);
        else if (r->is_paired)
            transfer_cells(is_up, fine + first, count, to, false, 1);
        else
            transfer_cells(is_up, fine + first, count, to, false, 2);
    }
}

/* After a black half-sweep only red cells have a residual, unless a periodic axis of odd length
 * joins cells of one colour. */
static int last_colour_to_transfer(const box *b)
{
    bool is_odd = false;
    for (int axis = X; axis < AXES; axis++)
        is_odd |= b->is_periodic[axis] && b->n[axis] % 2;
    return is_odd ? BLACK : RED;
}

SPECIALISED void run_line(const grid_visit *v, bool is_up, int stage, line_at at, int last_colour)
{
    if (stage == 1 || stage == 2)
        on_half(v, RELAX, stage % 2, at, NULL);
    else if (stage == 3 || (stage == 0 && is_up))
        on_half(v, SOLVE, stage % 2, at, stage == 0 ? v->room : NULL);
    for (int colour = RED; stage == 4 && colour <= last_colour; colour++)
        transfer_half(v, is_up, colour, at);
    if (stage == 0 && is_up)
        v->is_finest ? finish_line(v, at.y, at.z, true) : finish_line(v, at.y, at.z, false);
    else if (stage == 0)
        v->is_finest ? start_line(v, at.y, at.z, true) : start_line(v, at.y, at.z, false);
}

SPECIALISED void fetch(const void *first, ptrdiff_t bytes)
{
    for (ptrdiff_t k = 0; k < bytes; k += CACHE_LINE)
        prefetch_far((const char *)first + k);
}

SPECIALISED void fetch_halves(const grid_matrix *g, const void *array, ptrdiff_t size,
                              ptrdiff_t line)
{
    const char *const even = (const char *)array + line * g->width * size;
    for (ptrdiff_t k = 0; k < g->width * size; k += CACHE_LINE) {
        prefetch_far(even + k);
        prefetch_far(even + g->odd * size + k);
    }
}

/* Each stage starts to load its share of a line that the way is about to reach. */
SPECIALISED void fetch_share(const grid_visit *v, bool is_up, int stage, ptrdiff_t y, ptrdiff_t z)
{
    const grid_matrix *const g = v->a;
    const ptrdiff_t line = z * g->shape.n[Y] + y, bytes = g->shape.n[X] * entry_size(v->is_finest);
    if (stage < AXES && g->shape.n[stage] > 1)
        for (int side = DOWNWARD; side <= (g->is_symmetric ? DOWNWARD : UPWARD); side++)
            fetch_halves(g, g->link[side][stage], sizeof(float), line);
    if (stage < 3)
        fetch_halves(g, stage == 0 ? v->inverse : stage == 1 ? v->b : v->x, sizeof(value), line);
    if (stage == 3)
        fetch((const char *)(is_up ? v->out : v->in) + line * bytes, bytes);
    if (stage == 4)
        fetch(coarse_line(v, y, z), v->pairs->coarse.n[X] * entry_size(v->is_last));
}

static inline ptrdiff_t cyclic(ptrdiff_t i, ptrdiff_t n)
{
    return i < n ? i : i % n;
}

/* Item k of n, from the first or from the last. */
static inline ptrdiff_t in_order(ptrdiff_t k, ptrdiff_t n, bool is_up)
{
    return is_up ? n - 1 - k : k;
}

/* Along Z and along Y, stage k takes the planes k, k + 1, ... cyclically, and starts 2k planes
 * after stage 0. So it never needs one that is yet to come. A strip is some lines of every plane.
 */
SPECIALISED void run_strip(const grid_visit *v, bool is_up, ptrdiff_t first, ptrdiff_t lines)
{
    const ptrdiff_t *const n = v->a->shape.n, turns = n[Z] + LAG, step = n[Y] > 1 ? 2 : 0;
    const int last_colour = last_colour_to_transfer(&v->a->shape);
    half inner[2] = {0};
    for (ptrdiff_t k = 0; k < turns * STAGES; k++) {
        const ptrdiff_t turn = in_order(k, turns * STAGES, is_up) / STAGES;
        const ptrdiff_t stage = in_order(k, turns * STAGES, is_up) % STAGES,
                        done = turn - 2 * stage;
        if (done < 0 || done >= n[Z])
            continue;
        const ptrdiff_t z = cyclic(stage + done, n[Z]), ahead = is_up ? turn - STAGES : turn + 1;
        const ptrdiff_t begin = first > step * stage ? first - step * stage : 0;
        const ptrdiff_t last = first + lines - step * stage, end = last < n[Y] ? last : n[Y];
        for (int parity = 0; parity < 2 && n[Y] > 2; parity++)
            inner[parity] = half_of(v, parity, 1, z);
        for (ptrdiff_t j = 0; j < end - begin; j++) {
            const ptrdiff_t y =
                cyclic(step / 2 * stage + begin + in_order(j, end - begin, is_up), n[Y]);
            if (ahead >= 0 && ahead < n[Z] && v->a->odd > CACHED_HALVES)
                fetch_share(v, is_up, (int)stage, y, ahead);
            run_line(v, is_up, (int)stage, (line_at){y, z, inner}, last_colour);
        }
    }
}

SPECIALISED void run_way(const grid_visit *given, bool is_up)
{
    const grid_matrix a = *given->a; /* copies, which no store can alias */
    grid_visit v = *given;
    v.a = &a;
    const ptrdiff_t all = a.shape.n[Y] > 1 ? a.shape.n[Y] + LAG : 1;
    const ptrdiff_t strips =
        (all - 1) / (STRIP_BYTES / (2 * a.width * (ptrdiff_t)sizeof(value)) + LAG) + 1;
    const ptrdiff_t lines = (all - 1) / strips + 1;
    if (!is_up)
        memset(v.coarse, 0, (size_t)(box_cells(&v.pairs->coarse) * entry_size(v.is_last)));
    for (ptrdiff_t k = 0; k < strips; k++)
        run_strip(&v, is_up, in_order(k, strips, is_up) * lines, lines);
}

#ifdef HAVE_X86_KERNELS
TARGET_AVX2 static void run_with_avx2(const grid_visit *v, bool is_up)
{
    run_way(v, is_up);
}
#endif

static void run_best(const grid_visit *v, bool is_up)
{
#ifdef HAVE_X86_KERNELS
    if (cpu_best_kernels() != KRC_PORTABLE) {
        run_with_avx2(v, is_up);
        return;
    }
#endif
    run_way(v, is_up);
}

#include "kit/precond/multigrid/structured/border_body.h"

void VISIT(const grid_visit *v, bool is_up)
{
    if (is_up && v->a->border.nodes > 0)
        border_before_way_up(v);
    run_best(v, is_up);
    if (!is_up && v->a->border.nodes > 0)
        border_after_way_down(v);
}
