/* Random numbers that depend only on where they are used. Philox turns a place into the state
 * of xoshiro256++ (Blackman and Vigna), which is far cheaper per number and vectorises. */
#pragma once

#include <stdint.h>

#include "lattice/action.h"

typedef enum {
    DRAW_LENGTH,
    DRAW_DECISION,
    DRAW_MOMENTA,
    DRAW_BONDS,
    DRAW_FLIPS,
    DRAW_PAIRS,
    DRAW_START,
    DRAW_REFLECTION,
    DRAW_SWEEP,
    DRAW_COARSE,
    DRAW_GUIDE,
    DRAW_TURN
} Purpose;

typedef struct {
    uint64_t seed, ensemble;
    uint64_t traj; /* with THERMALISING set before the first configuration, or MEASURING */
} RandomKey;

#define THERMALISING (UINT64_C(1) << 63)
#define MEASURING (UINT64_C(1) << 62)

typedef struct {
    uint64_t state[4];
} Random;

/* Tells ensembles apart, so that they are independent under one seed. */
uint64_t random_ensemble_key(const Ensemble *ensemble);

/* `piece` separates the generators that work on one chain at once. */
Random random_at(const RandomKey *key, Purpose purpose, int chain, int piece);

/* One step of xoshiro256++, for scalar or vector words. */
#define XOSHIRO_ROTATE(x, k) ((x) << (k) | (x) >> (64 - (k)))
#define XOSHIRO_NEXT(s, result)                                                                    \
    do {                                                                                           \
        (result) = XOSHIRO_ROTATE((s)[0] + (s)[3], 23) + (s)[0];                                   \
        const __typeof__(result) shifted = (s)[1] << 17;                                           \
        (s)[2] ^= (s)[0];                                                                          \
        (s)[3] ^= (s)[1];                                                                          \
        (s)[1] ^= (s)[2];                                                                          \
        (s)[0] ^= (s)[3];                                                                          \
        (s)[2] ^= shifted;                                                                         \
        (s)[3] = XOSHIRO_ROTATE((s)[3], 45);                                                       \
    } while (0)

static inline uint64_t random_bits(Random *random)
{
    uint64_t bits;
    XOSHIRO_NEXT(random->state, bits);
    return bits;
}

/* In [0, 1). */
static inline double random_uniform(Random *random)
{
    return (double)(int64_t)(random_bits(random) >> 11) * 0x1p-53;
}
