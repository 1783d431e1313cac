#include "sample/kernel/free_field.h"

#include "base/memory.h"
#include "lattice/phasor.h"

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

FreeField *free_field_create(const Ensemble *ensemble, double mass_squared, double centre)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const size_t rings = lattice_stride(lattice, 0);
    FreeField *const field = allocate(1, sizeof *field + rings * sizeof(Ring));
    field->centre = centre;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        fill_waves(&field->waves[axis], lattice->extent[axis]);
    for (int k = ensemble->constrained; k < lattice->extent[0]; k++)
        field->amplitude[k] =
            1 / sqrt(momentum_squared((size_t)k, lattice->extent[0]) + mass_squared);
    for (size_t ring = 1; ring < rings; ring++) {
        double energy = mass_squared;
        for (int axis = 1; axis < lattice->dimensions; axis++)
            energy += momentum_squared(ring / lattice_stride(lattice, axis), lattice->extent[axis]);
        field->rings[ring] = ring_of(energy, lattice->extent[0]);
    }
    return field;
}
