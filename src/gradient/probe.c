/* Finds which unknowns each row depends on, by bisection.
 *
 * At first each row depends on one group of all the unknowns. A round colours the groups, moves
 * each half of each colour, and keeps the halves that change a row. So there are log₂ n rounds.
 *
 * If the numbering is scrambled, a proper colouring of the groups needs √n colours. The colours are
 * therefore limited, and a row may then keep a half for another's change. That is rare enough for
 * the descendants of such a half to die out. A last round, without a split, removes the rest. */
#include "gradient/gradient.h"
#include "kernels/memory.h"

/* A row of half the longest length changes in all but that many samples with a chance of 1e-10,
 * and one of twice that length with 0.9. */
enum { SAMPLES = 64, MISSES = 2 };

/* An entry's flags. Each of the first two is shifted by the part. */
enum { KEPT = 1, FAINT = 4, WAS_FAINT = 16 };

static bool has_changed(const gradient *s, size_t i)
{
    return change_of_row(s, i) > noise_of(s, i);
}

static void move_sample(gradient *s)
{
    for (size_t j = 0; j < s->is.n; j++)
        if (random_fraction(&s->random) * (double)s->is.longest_row < 2)
            move_at_random(s, j, j + 1, PROBE_STEP);
}

/* The first row that has changed in nearly every sample so far, or is.rows. */
static size_t tally_sample(gradient *s)
{
    size_t first = s->is.rows;
    for (size_t i = s->is.rows; i-- > 0;) {
        s->probe.tally[i].hits += has_changed(s, i);
        first = s->probe.tally[i].hits + MISSES > s->probe.test ? i : first;
    }
    return first;
}

/* Bisection would need thousands of residuals to count a long row. Sparse samples show it sooner:
 * after a few of them, only such a row has changed in nearly every one. */
static flow refuse_global_rows(gradient *s)
{
    probe *const p = &s->probe;
    RESUMABLE (s) {
        for (p->test = 0; s->is.n > s->is.longest_row; p->test++) {
            move_sample(s);
            AWAIT(krci_evaluate_both_ways(s, 1));
            krci_clear_move(s);
            const size_t row = tally_sample(s);
            if (row == s->is.rows)
                break;
            if (p->test + 1 == SAMPLES)
                return krci_fail_at_row(s, KRC_GLOBAL_COUPLING, row);
        }
    }
    return PROCEED;
}

/* A round's tests go through the parts of each colour in turn. */
static void move_part(gradient *s)
{
    const probe *const p = &s->probe;
    const size_t colour = p->test / p->parts, part = p->test % p->parts;
    const size_t length = p->width / p->parts;
    for (size_t m = p->colours.start[colour]; m < p->colours.start[colour + 1]; m++) {
        const size_t first = (size_t)p->colours.member[m] * p->width + part * length;
        move_at_random(s, first, first + length < s->is.n ? first + length : s->is.n, PROBE_STEP);
    }
}

/* A row depends on at least as many unknowns as there are tests of a round that change it. A faint
 * change may be rounding, or weak entries that happened to cancel, so it earns one more round. */
static flow keep_changed_rows(gradient *s)
{
    probe *const p = &s->probe;
    const size_t colour = p->test / p->parts, part = p->test % p->parts;
    for (size_t m = p->colours.start[colour]; m < p->colours.start[colour + 1]; m++) {
        const size_t group = (size_t)p->colours.member[m];
        for (size_t e = p->found.start[group]; e < p->found.start[group + 1]; e++) {
            const size_t row = (size_t)p->found.row[e];
            if (!has_changed(s, row)) {
                if (change_of_row(s, row) > 0 && !(p->flags[e] & WAS_FAINT) && p->width > p->parts)
                    p->flags[e] |= (unsigned char)((KEPT | FAINT) << part);
                continue;
            }
            struct tally *const tally = &p->tally[row];
            p->flags[e] |= (unsigned char)(KEPT << part);
            tally->hits += tally->last_test != p->test + 1;
            tally->last_test = p->test + 1;
            p->longest = tally->hits > p->longest ? tally->hits : p->longest;
            if (tally->hits > s->is.longest_row)
                return krci_fail_at_row(s, KRC_GLOBAL_COUPLING, row);
        }
    }
    return PROCEED;
}

/* With twice as many colours as a row has groups, about one wrong half in four survives a round. */
static bool open_round(gradient *s, size_t parts)
{
    probe *const p = &s->probe;
    const size_t most = parts == 1 ? SIZE_MAX : 2 * p->longest + 2;
    p->parts = parts;
    p->longest = 0;
    memset(p->tally, 0, s->is.rows * sizeof *p->tally);
    return krci_colour_columns(&p->colours, &p->found, most, &s->random);
}

/* The parts become the groups. */
static bool close_round(gradient *s)
{
    probe *const p = &s->probe;
    pattern old = p->found, *const next = &p->found;
    unsigned char *const flags = p->flags;
    size_t entries = 0;
    for (size_t e = 0; e < old.start[old.columns]; e++)
        entries += (flags[e] & KEPT) + (flags[e] >> 1 & KEPT);
    p->width /= p->parts;
    p->flags = array_new(entries, sizeof *flags);
    const bool has_memory =
        krci_pattern_create(next, old.rows, (s->is.n + p->width - 1) / p->width, entries) &&
        p->flags;
    entries = 0;
    for (size_t g = 0; has_memory && g < next->columns; g++) {
        const size_t parent = g / p->parts, part = g % p->parts;
        for (size_t e = old.start[parent]; e < old.start[parent + 1]; e++)
            if (flags[e] >> part & KEPT) {
                p->flags[entries] = flags[e] >> part & FAINT ? WAS_FAINT : 0;
                next->row[entries++] = old.row[e];
            }
        next->start[g + 1] = entries;
    }
    krci_pattern_free(&old);
    free(flags);
    return has_memory;
}

static flow split_groups(gradient *s, size_t parts)
{
    probe *const p = &s->probe;
    RESUMABLE (s) {
        if (!open_round(s, parts))
            return krci_fail(s, KRC_KIT_NO_MEMORY);
        for (p->test = 0; p->test < p->colours.count * parts; p->test++) {
            move_part(s);
            AWAIT(krci_evaluate_both_ways(s, 1));
            krci_clear_move(s);
            AWAIT(keep_changed_rows(s));
        }
    }
    return close_round(s) ? PROCEED : krci_fail(s, KRC_KIT_NO_MEMORY);
}

static flow begin_with_one_group(gradient *s)
{
    probe *const p = &s->probe;
    krci_probe_free(p);
    p->tally = array_zeroed(s->is.rows, sizeof *p->tally);
    p->flags = array_zeroed(s->is.rows, sizeof *p->flags);
    if (!p->tally || !p->flags ||
        !krci_pattern_create(&p->found, s->is.rows, s->is.n > 0, s->is.rows))
        return krci_fail(s, KRC_KIT_NO_MEMORY);
    for (size_t i = 0; i < s->is.rows; i++) {
        if (s->scale.response[i] == 0 && i < s->is.n)
            return krci_fail_at_row(s, KRC_NO_EQUATION, i);
        if (s->scale.response[i] > 0 && (!s->a.value || s->a.is_lacking[i]))
            p->found.row[p->found.start[1]++] = (krc_int)i;
    }
    for (p->width = 1; p->width < s->is.n;)
        p->width *= 2;
    return PROCEED;
}

flow krci_probe(gradient *s)
{
    RESUMABLE (s) {
        AWAIT(begin_with_one_group(s));
        AWAIT(refuse_global_rows(s));
        while (s->probe.width > 1)
            AWAIT(split_groups(s, 2));
        if (!s->probe.colours.is_proper)
            AWAIT(split_groups(s, 1));
    }
    return PROCEED;
}

void krci_probe_free(probe *p)
{
    krci_pattern_free(&p->found);
    krci_colouring_free(&p->colours);
    free(p->flags);
    free(p->tally);
    *p = (probe){0};
}
