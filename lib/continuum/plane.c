/* For a wave along one axis, G falls along the other as exp(−E t)/2 sinh E. So each row of G is one
 * Fourier transform. */
#include "continuum/plane.h"

#include <gsl/gsl_sf_psi.h>
#include <gsl/gsl_sf_zeta.h>
#include <math.h>

#include "base/memory.h"
#include "series/fourier.h"

enum { RANGE = 14 }; /* in correlation lengths; G² is e⁻²⁸ there */

PlaneSums plane_sums(double mass)
{
    const double reach = RANGE / (2 * asinh(mass / 2));
    const int extent = (int)exp2(ceil(log2(2 * reach + 16)));
    const Lattice line = {1, {extent}, (size_t)extent};
    SCOPED double *decay = allocate(line.sites, sizeof *decay);
    SCOPED double *wave = allocate(line.sites, sizeof *wave);
    SCOPED double complex *row = allocate(line.sites, sizeof *row);
    PlaneSums sums = {.free_energy = -log(2 * M_PI) / 2};
    for (int k = 0; k < extent; k++) {
        const double energy =
            2 * asinh(sqrt(mass * mass + lattice_momentum_squared(k, extent)) / 2);
        decay[k] = exp(-energy);
        wave[k] = 1 / (2 * sinh(energy) * extent);
        sums.tadpole += wave[k];
        sums.free_energy += energy / (2 * extent);
    }
    for (int t = 0; t <= reach + 8; t++) {
        for (int k = 0; k < extent; k++) {
            row[k] = wave[k];
            wave[k] = wave[k] > 1e-100 ? wave[k] * decay[k] : 0; /* subnormals are slow */
        }
        fourier_transform(&line, row);
        for (int x = 0; x < extent; x++) {
            const double G = creal(row[x]), square = (t ? 2 : 1) * G * G;
            sums.excess[2] += square;
            sums.excess[3] += square * G;
            sums.excess[4] += square * G * G;
        }
    }
    for (int n = 2; n <= 4; n++)
        sums.excess[n] -= plane_integral(n) / (mass * mass);
    return sums;
}

double plane_integral(int n)
{
    const double moment = n == 2   ? 0.5
                          : n == 3 ? (gsl_sf_psi_1(1.0 / 3) - gsl_sf_psi_1(2.0 / 3)) / 12
                                   : 7 * gsl_sf_zeta_int(3) / 8;
    return moment / pow(2 * M_PI, n - 1);
}
