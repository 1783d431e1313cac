#include "sample/free_field.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/phasor.h"
#include "sample/hmc.h"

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

FreeField free_field_create(const Ensemble *ensemble, double mass_squared, double centre)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const FreeField field = {mass_squared, centre, allocate(lattice->sites, sizeof(double)),
                             allocate((size_t)lattice->dimensions, sizeof(Waves))};
    for (int axis = 0; axis < lattice->dimensions; axis++) {
        const size_t stride = lattice_stride(lattice, axis), extent = (size_t)lattice->extent[axis];
        fill_waves(&field.waves[axis], (int)extent);
        for (size_t k = 0; k < lattice->sites; k++)
            field.amplitude[k] +=
                2 - 2 * lattice_phasor((int)(k / stride % extent), (int)extent).cosine;
    }
    for (size_t k = 0; k < lattice->sites; k++)
        field.amplitude[k] =
            k == 0 && ensemble->constrained ? 0 : 1 / sqrt(field.amplitude[k] + mass_squared);
    return field;
}

void free_field_free(FreeField *free_field)
{
    free(free_field->amplitude);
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

    Random random[LANES];
    block_seed_lanes(block, DRAW_MOMENTA, 0, random);
    double threshold[LANES];
    for (int lane = 0; lane < block->layout->lanes; lane++)
        threshold[lane] = random_uniform(&random[lane]);
    block->kernel->gaussians(block->layout, (Rows){0, block->layout->rows}, random, block->work[0]);
    block->kernel->synthesise(block->layout, free_field, block->work[0]);
    pass.field = pass.before = block->work[0];
    for (int lane = 0; lane < LANES; lane++)
        pass.shift[lane] = -free_field->centre;
    const PassSums sums = block_run(block, &pass);

    for (int lane = 0; lane < block->layout->lanes; lane++) {
        const double boltzmann = exp(block->action[lane] - sums.second[lane]);
        const bool accepted = threshold[lane] < boltzmann;
        chain_record_add(&block->record[lane], accepted, boltzmann);
        pass.scale[lane] = accepted;
        if (accepted)
            block->action[lane] = sums.second[lane];
    }
    pass.kind = PASS_ACCEPT;
    block_run(block, &pass);
}
