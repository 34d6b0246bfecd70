#include "onecall/reuse.h"

/* M is built again after this many solves, in case it has aged where the steps do not show it, and
 * when a watched row has changed by this share of its size. */
enum { MOST_SOLVES = 20 };
static const double MOST_CHANGE = 0.1;

static wide mix_row(const csr *a, int k, double *size)
{
    wide sum = 0;
    *size = 0;
    if (csr_nrows(a) == 0)
        return 0;
    for (cursor e = row_of(a, sampled_row(csr_nrows(a), k + 1)); next_entry(&e);) {
        sum += rough_value((size_t)e.column) * *e.value;
        *size += magnitude(*e.value);
    }
    return sum;
}

void reuse_start(reuse *r, const csr *a)
{
    *r = (reuse){.fresh_steps = -1};
    for (int k = 0; k < WATCHED_ROWS; k++)
        r->mixed[k] = mix_row(a, k, &r->size[k]);
}

void reuse_note_solve(reuse *r, int64_t steps, bool was_easy)
{
    /* A guess that needed no step says nothing of M. */
    if (r->fresh_steps < 0 && steps > 0)
        r->fresh_steps = steps;
    if (steps > 0 && steps > r->fresh_steps)
        r->extra_steps += steps - r->fresh_steps;
    r->solves++;
    r->last_was_easy = was_easy;
}

bool reuse_pays(const reuse *r, const csr *a, int64_t price)
{
    if (!r->last_was_easy || r->solves >= MOST_SOLVES || r->extra_steps >= price)
        return false;
    for (int k = 0; k < WATCHED_ROWS; k++) {
        double size;
        const double change = modulus(mix_row(a, k, &size) - r->mixed[k]);
        if (!(change + fabs(size - r->size[k]) <= MOST_CHANGE * r->size[k]))
            return false;
    }
    return true;
}
