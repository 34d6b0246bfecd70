/* Seeded random vectors. */
#ifndef KRC_CORE_RANDOM_H
#define KRC_CORE_RANDOM_H

#include "core/solve.h"

#include "core/random.names"

/* Fills v with the solve's next random vector. It overwrites s->scratch[1].
 * Ranks cannot tell each other apart, so each stirs its part of salt into its seed. */
flow random_vector(solve *s, vec v, vec salt);

/* Multiplies each entry of v by a factor of its own, of either sign and a size from 1/2 to 3/2. */
void jitter(solve *s, vec v);

#endif
