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

/* The mean of one component during a trajectory, now and one drift earlier. Under a constraint the
 * true field is the stored one less its shift. `phibar` is kept only under a bias. */
typedef struct {
    double shift[LANES], shift_before[LANES];
    double phibar[LANES], phibar_before[LANES];
} ZeroMode;

typedef struct {
    _Alignas(64) const Kernel *kernel; /* threads should not share a cache line */
    const Layout *layout;
    const Ensemble *ensemble;
    const Bias *bias; /* NULL in a plain run, and until its learning begins */
    Pool *pool;       /* threads to share the slabs between, or NULL */
    RandomKey key;
    int first_chain;
    enum { KNOWN_NOTHING, KNOWN_ACTION, KNOWN_INTERACTION } known; /* of `action` */
    /* The second lacks the source, and is for the components beyond the first. */
    SitePotential potential, transverse;
    double *field, *work[2];
    /* One plane, for sums of the components' squares; NULL if there is only one. */
    double *square;
    ZeroMode *zero_modes;
    /* One more plane, for local moves. Those use only the first of each work array, so several
     * components have one to spare. Otherwise it is made when it is first needed. */
    double *spare;
    double action[LANES]; /* of `field`, as the last Metropolis test reckoned it */
    ChainRecord record[LANES];
    enum { NOT_STARTED, OUTWARD, HOMEWARD } trip[LANES];
    char gap[1024]; /* nor should one prefetch the next block */
} Block;

/* Fills in the potential and the arrays of a block whose other members are set. */
void block_allocate(Block *block);
void block_free(Block *block);

static inline const SitePotential *block_potential(const Block *block, int component)
{
    return component == 0 ? &block->potential : &block->transverse;
}

static inline double block_constraint(const Block *block, int component)
{
    return component == 0 ? block->ensemble->constraint : 0;
}

/* A pass over one component of three arrays. */
Pass block_pass(const Block *block, PassKind kind, int component, const double *field,
                const double *before, double *to);

/* Counts a Metropolis test at every site. */
void block_record_sweep(Block *block, const uint64_t rejections[LANES]);

/* `piece` tells apart the slabs, or the passes of one update. */
void block_seed_lanes(const Block *block, Purpose purpose, int piece, Random random[LANES]);

/* For the kernel's local moves, at the ensemble's own source. `random` must outlive it. */
LocalMove block_local_move(const Block *block, int component, const Random *random);

/* A pass over the whole lattice, with each chain's sums. PASS_FIRST_DRIFT draws its own momenta. */
PassSums block_run(const Block *block, const Pass *pass);

/* Sets `square` to the sum over the components of this field, each less its shift if `is_shifted`.
 * It does nothing for one component. */
void block_sum_squares(const Block *block, const double *field, bool is_shifted);

/* Takes one component of the block's own field out of that sum, or puts it back. */
void block_add_square(const Block *block, int component, double sign);

/* Each chain's mean of one component. It overwrites the first work array. */
void block_phibar(const Block *block, int component, double phibar[LANES]);

/* What a bias depends on, from the zero modes: φ̄, or with several components its length. */
void block_bias_argument(const Block *block, double argument[LANES]);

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
