/* The passes of passes.h, written once on packs. A stub includes a pack_*.h, names the
 * function as PASS_FUNCTION, and includes this. */

/* Sums run in the working precision over this many packs, then join the totals in double
 * precision. That keeps the sum of 2³¹ single-precision squares accurate. */
enum { CHUNK = 256 * PACK_LENGTH, TWO_PACKS = 2 * PACK_LENGTH };

/* Entries i to i + n of a pass. Inlined with a constant kind, only one case remains. */
INLINE void one_pack(pass_kind kind, const pass *p, const factor *c, pack_sums *sum, size_t i,
                     size_t n)
{
#define U(k) load(p->u[k] + i, n)
    switch (kind) {
    case PASS_SUMS:
        accumulate(sum, U(0), U(1));
        break;
    case PASS_SCALED_SUMS:
        accumulate(sum, mul(c[0], U(0)), mul(c[0], U(0)));
        break;
    case PASS_TURN: {
        const pack y = load(p->y + i, n), u = U(0);
        store(p->x + i, n, load(p->x + i, n) + (mul(c[0], y) + mul(c[1], u)));
        store(p->y + i, n, mul(c[2], y) + mul(c[3], u));
        break;
    }
    case PASS_SMOOTH: {
        const pack y = load(p->y + i, n), u = U(0);
        const pack z = load(p->z + i, n) + mul(c[0], y);
        store(p->x + i, n, load(p->x + i, n) + mul(c[1], z));
        store(p->z + i, n, mul(c[2], z));
        store(p->y + i, n, u + mul(c[3], y));
        break;
    }
    case PASS_DIRECTION: {
        const pack y = load(p->y + i, n), u0 = U(0), u1 = U(1);
        store(p->x + i, n, load(p->x + i, n) + mul(c[0], u1));
        store(p->y + i, n, mul(c[1], u0) + mul(c[2], u1) + mul(c[3], y));
        break;
    }
    case PASS_RESCALE:
        store(p->x + i, n, mul(c[1], mul(c[0], U(0))));
        break;
    case PASS_PUBLISH: {
        const pack step = mul(c[0], U(0)) + mul(c[1], U(1)) + mul(c[2], U(2));
        const pack base = p->u[3] ? U(3) : (pack){0};
        store(p->x + i, n, finite_or(base + mul(c[4], mul(c[3], step)), base));
        break;
    }
    default: {
        const unsigned terms = kind % PASS_COMBINE_1_SUMS + 1;
        pack x = mul(c[0], U(0));
        if (terms > 1)
            x += mul(c[1], U(1));
        if (terms > 2)
            x += mul(c[2], U(2));
        if (terms > 3)
            x += mul(c[3], U(3));
        store(p->x + i, n, x);
        if (kind >= PASS_COMBINE_1_SUMS)
            accumulate(sum, U(4), x);
    }
    }
#undef U
}

INLINE sums sweep(pass_kind kind, const pass *operands, size_t i, size_t end)
{
    const pass p = *operands; /* a copy, which no store can alias */
    const factor c[] = {spread(p.c[0]), spread(p.c[1]), spread(p.c[2]), spread(p.c[3]),
                        spread(p.c[4])};
    const bool has_sums = kind >= PASS_COMBINE_1_SUMS && kind <= PASS_SCALED_SUMS;
    sums total = {0};

    while (i < end) {
        const size_t stop = end - i > CHUNK ? i + CHUNK : end;
        pack_sums sum = {0}, other = {0}; /* so that no addition waits for the one before */
        for (; has_sums && i + TWO_PACKS <= stop; i += TWO_PACKS) {
            one_pack(kind, &p, c, &sum, i, PACK_LENGTH);
            one_pack(kind, &p, c, &other, i + PACK_LENGTH, PACK_LENGTH);
        }
        for (; i + PACK_LENGTH <= stop; i += PACK_LENGTH)
            one_pack(kind, &p, c, &sum, i, PACK_LENGTH);
        if (i < stop)
            one_pack(kind, &p, c, &sum, i, stop - i);
        if (has_sums)
            add_up(&total, &sum, &other);
        i = stop;
    }
    return total;
}

#define CASE(kind)                                                                                 \
    case kind:                                                                                     \
        return sweep(kind, p, begin, end)

TARGET sums PASS_FUNCTION(const pass *p, size_t begin, size_t end)
{
    switch (p->kind) {
        CASE(PASS_COMBINE_1);
        CASE(PASS_COMBINE_2);
        CASE(PASS_COMBINE_3);
        CASE(PASS_COMBINE_4);
        CASE(PASS_COMBINE_1_SUMS);
        CASE(PASS_COMBINE_2_SUMS);
        CASE(PASS_COMBINE_3_SUMS);
        CASE(PASS_COMBINE_4_SUMS);
        CASE(PASS_SUMS);
        CASE(PASS_SCALED_SUMS);
        CASE(PASS_TURN);
        CASE(PASS_SMOOTH);
        CASE(PASS_DIRECTION);
        CASE(PASS_RESCALE);
        CASE(PASS_PUBLISH);
    }
    return (sums){0};
}
