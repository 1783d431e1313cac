#include "limits/finite_size.h"

Crossing crossing_predict(const Crossing *smaller, const Crossing *larger, double nu, int extent)
{
    const double N = lattice_longest_extent(&larger->lattice), power = 1 + 1 / nu;
    const double share = (pow(N / extent, power) - 1) /
                         (pow(N / lattice_longest_extent(&smaller->lattice), power) - 1);
    return (Crossing){
        .mass = {larger->mass.value + share * (smaller->mass.value - larger->mass.value), NAN},
        {NAN, NAN},
        larger->slope * pow(N / extent, 1 / nu)};
}

Estimate tension_of_barrier(const Lattice *lattice, Estimate barrier)
{
    const double N = lattice->extent[0], area = 2 * pow(N, lattice->dimensions - 1);
    return (Estimate){(barrier.value - (2 - lattice->dimensions) / 2.0 * log(N)) / area,
                      barrier.error / area};
}
