/* The chains that move together through the kernel, and passes over them. */
#pragma once

#include "base/pool.h"
#include "sample/kernel/bias.h"
#include "sample/kernel/kernel.h"

typedef struct {
    uint64_t tries, accepted, rejections_in_a_row, longest_rejection;
    double boltzmann, boltzmann_squared; /* sums of exp(−ΔH) and its square */
    uint64_t round_trips;                /* of a multicanonical run */
} ChainRecord;

/* Counts a Metropolis test, given exp(−ΔH). */
void chain_record_add(ChainRecord *record, bool accepted, double boltzmann);

typedef struct {
    _Alignas(64) const Kernel *kernel; /* threads should not share a cache line */
    const Layout *layout;
    const Ensemble *ensemble;
    const Bias *bias; /* NULL in a plain run, and until its learning begins */
    Pool *pool;       /* threads to share the slabs between, or NULL */
    RandomKey key;
    int first_chain;
    enum { KNOWN_NOTHING, KNOWN_ACTION, KNOWN_INTERACTION } known; /* of `action` */
    SitePotential potential;
    double *field, *work[2];
    double *spare;        /* a third work array, made when it is first needed */
    double action[LANES]; /* of `field`, as the last Metropolis test reckoned it */
    ChainRecord record[LANES];
    enum { NOT_STARTED, OUTWARD, HOMEWARD } trip[LANES];
    char gap[1024]; /* nor should one prefetch the next block */
} Block;

/* Fills in the potential and the arrays of a block whose other members are set. */
void block_allocate(Block *block);
void block_free(Block *block);

/* `piece` tells apart the slabs, or the passes of one update. */
void block_seed_lanes(const Block *block, Purpose purpose, int piece, Random random[LANES]);

/* For the kernel's local moves, at the ensemble's own source. `random` must outlive it. */
LocalMove block_local_move(const Block *block, const Random *random);

/* A pass over the whole lattice, with each chain's sums. PASS_FIRST_DRIFT draws its own momenta. */
PassSums block_run(const Block *block, const Pass *pass);

/* Each chain's φ̄. It overwrites the first work array. */
void block_phibar(const Block *block, double phibar[LANES]);

/* Flips each chain's whole field, or not. That is exact under a bias, which cancels the source. */
void block_mirror(Block *block);

/* Follows each chain, now at this φ̄, on its round trips. */
void block_follow_trips(Block *block, const double phibar[LANES]);

/* Consecutive passes of kind PASS_STEP, ordered so that a large lattice stays in cache. */
enum { MAX_FUSED_STEPS = 12 };
void block_run_steps(const Block *block, const Pass *steps, int count);

/* Between a block and plain arrays of sites; block_store needs an array for every lane. */
void block_load(Block *block, int lane, const double *sites);
void block_store(const Block *block, double *const *chains);
