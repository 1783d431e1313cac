#include "sample/updates/free_field.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/phasor.h"
#include "sample/updates/hmc.h"

bool free_field_suits(const Layout *layout)
{
    return layout->lanes > 1 && lattice_longest_extent(&layout->lattice) <= MAX_WAVE_EXTENT;
}

/* Orthonormal real waves. Entry k of a line multiplies a cosine, and entry extent − k a sine. */
static void fill_waves(Waves *waves, int extent)
{
    for (int k = 0; k <= extent / 2; k++)
        for (int x = 0; x <= extent / 2; x++) {
            const bool paired = k > 0 && 2 * k < extent;
            const double norm = sqrt((paired ? 2.0 : 1.0) / extent);
            const Phasor phasor = lattice_phasor(k * x % extent, extent);
            waves->cosine[k][x] = norm * phasor.cosine;
            waves->sine[k][x] = paired ? norm * phasor.sine : 0;
        }
}

static double momentum_squared(size_t mode, int extent)
{
    return 2 - 2 * lattice_phasor((int)(mode % (size_t)extent), extent).cosine;
}

/* With S a shift and decay + 1/decay = 2 + m², the action's matrix is (1 − decay S)ᵀ(1 − decay
 * S)/decay. */
static Ring ring_of(double mass_squared, int extent)
{
    const double decay = 2 / (2 + mass_squared + sqrt(mass_squared * (4 + mass_squared)));
    double turn = 1;
    for (int x = 0; x < extent; x++)
        turn *= decay;
    return (Ring){decay, sqrt(decay), 1 / (1 - turn)};
}

FreeField free_field_create(const Ensemble *ensemble, double mass_squared, double centre)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const size_t rings = lattice_stride(lattice, 0);
    FreeField field = {mass_squared, centre, allocate((size_t)lattice->dimensions, sizeof(Waves)),
                       .rings = allocate(rings, sizeof(Ring))};
    for (int axis = 0; axis < lattice->dimensions; axis++)
        fill_waves(&field.waves[axis], lattice->extent[axis]);
    for (int k = ensemble->constrained; k < lattice->extent[0]; k++)
        field.amplitude[k] =
            1 / sqrt(momentum_squared((size_t)k, lattice->extent[0]) + mass_squared);
    for (size_t ring = 1; ring < rings; ring++) {
        double energy = mass_squared;
        for (int axis = 1; axis < lattice->dimensions; axis++)
            energy += momentum_squared(ring / lattice_stride(lattice, axis), lattice->extent[axis]);
        field.rings[ring] = ring_of(energy, lattice->extent[0]);
    }
    return field;
}

void free_field_free(FreeField *free_field)
{
    free(free_field->rings);
    free(free_field->waves);
    *free_field = (FreeField){0};
}

void free_field_update(Block *block, const FreeField *free_field)
{
    /* S less the free action has no gradient term left. */
    Ensemble interaction = *block->ensemble;
    interaction.theory.m2 -= free_field->mass_squared;
    interaction.source -= free_field->mass_squared * free_field->centre;
    Pass pass = {.kind = PASS_POTENTIAL,
                 .ensemble = &interaction,
                 block->field,
                 block->field,
                 .to = block->field};
    if (block->known != KNOWN_INTERACTION)
        memcpy(block->action, block_run(block, &pass).second, sizeof block->action);
    block->known = KNOWN_INTERACTION;

    const int lanes = block->layout->lanes;
    Random random[LANES];
    block_seed_lanes(block, DRAW_MOMENTA, 0, random);
    double threshold[LANES];
    for (int lane = 0; lane < lanes; lane++)
        threshold[lane] = random_uniform(&random[lane]);
    block->kernel->gaussians(block->layout, (Rows){0, block->layout->rows}, random, block->work[0]);
    block->kernel->synthesise(block->layout, free_field, block->work[0]);
    pass.field = pass.before = block->work[0];
    const PassSums sums = block_run(block, &pass);

    /* Most proposals are accepted, so they become the field, and the others are put back. */
    Pass put_back = {.kind = PASS_ACCEPT,
                     .ensemble = block->ensemble,
                     block->field,
                     block->field,
                     .to = block->work[0]};
    block->work[0] = block->field;
    block->field = put_back.to;
    bool all_accepted = true;
    for (int lane = 0; lane < lanes; lane++) {
        const double boltzmann = exp(block->action[lane] - sums.second[lane]);
        const bool accepted = threshold[lane] < boltzmann;
        chain_record_add(&block->record[lane], accepted, boltzmann);
        put_back.scale[lane] = !accepted;
        all_accepted = all_accepted && accepted;
        if (accepted)
            block->action[lane] = sums.second[lane];
    }
    if (!all_accepted)
        block_run(block, &put_back);
}
