#include "sample/reference/reference.h"

#include "base/memory.h"

static double mean(const Lattice *lattice, const double *values)
{
    double sum = 0;
    for (size_t n = 0; n < lattice->sites; n++)
        sum += values[n];
    return sum / (double)lattice->sites;
}

static double sum_of_neighbours(const Lattice *lattice, const double *phi, size_t n)
{
    double sum = 0;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        sum += phi[lattice_neighbour(lattice, n, axis, 1)] +
               phi[lattice_neighbour(lattice, n, axis, -1)];
    return sum;
}

static double gradient_term(const Lattice *lattice, const double *phi)
{
    double sum = 0;
    for (size_t n = 0; n < lattice->sites; n++)
        for (int axis = 0; axis < lattice->dimensions; axis++)
            sum += pow(phi[lattice_neighbour(lattice, n, axis, 1)] - phi[n], 2) / 2;
    return sum;
}

double reference_action(const Ensemble *ensemble, const Bias *bias, const double *phi)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    double action = gradient_term(lattice, phi) - bias_at(bias, mean(lattice, phi));
    for (size_t n = 0; n < lattice->sites; n++)
        action += site_derivative(&V, 0, phi[n]) - V.source * phi[n];
    return action;
}

static double hamiltonian(const Ensemble *ensemble, const Bias *bias, const double *phi,
                          const double *p)
{
    double energy = reference_action(ensemble, bias, phi);
    for (size_t n = 0; n < ensemble->theory.lattice.sites; n++)
        energy += p[n] * p[n] / 2;
    return energy;
}

/* At fixed φ̄ the momenta have no zero mode. */
static void project(const Ensemble *ensemble, double *p)
{
    const double zero_mode = ensemble->constrained ? mean(&ensemble->theory.lattice, p) : 0;
    for (size_t n = 0; n < ensemble->theory.lattice.sites; n++)
        p[n] -= zero_mode;
}

static void kick(const Ensemble *ensemble, const Bias *bias, double time, const double *phi,
                 double *p)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    const double source =
        V.source + (bias ? bias_slope(bias, mean(lattice, phi)) / (double)lattice->sites : 0);
    for (size_t n = 0; n < lattice->sites; n++) {
        const double laplacian =
            sum_of_neighbours(lattice, phi, n) - 2 * lattice->dimensions * phi[n];
        p[n] += time * (laplacian - site_derivative(&V, 1, phi[n]) + source);
    }
    project(ensemble, p);
}

static void drift(const Lattice *lattice, double time, const double *p, double *phi)
{
    for (size_t n = 0; n < lattice->sites; n++)
        phi[n] += time * p[n];
}

double reference_trajectory(const Ensemble *ensemble, const Bias *bias, Integrator integrator,
                            double step, int steps, double *phi, double *p)
{
    project(ensemble, p);
    const double before = hamiltonian(ensemble, bias, phi, p);
    const bool kicks_first = integrator_kicks_first(integrator);
    const int kicks = steps * integrator_forces(integrator) + kicks_first;
    for (int k = 0; k <= kicks; k++) {
        if (!kicks_first || (k > 0 && k < kicks))
            drift(&ensemble->theory.lattice, step * integrator_drift_before(integrator, k, steps),
                  p, phi);
        if (k < kicks)
            kick(ensemble, bias, step * integrator_kick(integrator, k, steps), phi, p);
    }
    return hamiltonian(ensemble, bias, phi, p) - before;
}

static double free_action(const Lattice *lattice, double mass_squared, double centre,
                          const double *phi)
{
    double action = gradient_term(lattice, phi);
    for (size_t n = 0; n < lattice->sites; n++)
        action += mass_squared / 2 * pow(phi[n] - centre, 2);
    return action;
}

double reference_free_proposal(const Ensemble *ensemble, double mass_squared, double centre,
                               const double *phi, const double *proposal)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    return (reference_action(ensemble, NULL, proposal) -
            free_action(lattice, mass_squared, centre, proposal)) -
           (reference_action(ensemble, NULL, phi) -
            free_action(lattice, mass_squared, centre, phi));
}

void reference_overrelax(const Ensemble *ensemble, double slope, double noise, double exponential,
                         size_t site, double *phi)
{
    const double h = sum_of_neighbours(&ensemble->theory.lattice, phi, site) + ensemble->source;
    const double old = phi[site], before = reference_action(ensemble, NULL, phi);
    phi[site] = slope * h - old + noise;
    if (reference_action(ensemble, NULL, phi) - before > exponential)
        phi[site] = old;
}

/* A bond is set with probability 1 − exp(−2 φ φ′). Labels spread along the bonds until none moves.
 */
void reference_clusters(const Lattice *lattice, const double *phi, const double *exponential,
                        size_t *label)
{
    for (size_t n = 0; n < lattice->sites; n++)
        label[n] = n;
    for (bool has_moved = true; has_moved;) {
        has_moved = false;
        const double *threshold = exponential;
        for (size_t n = 0; n < lattice->sites; n++)
            for (int axis = 0; axis < lattice->dimensions; axis++) {
                const size_t m = lattice_neighbour(lattice, n, axis, 1);
                if (2 * phi[n] * phi[m] > *threshold++ && label[n] != label[m]) {
                    label[n] = label[m] = label[n] < label[m] ? label[n] : label[m];
                    has_moved = true;
                }
            }
    }
}

void reference_flip_unseeded(const Lattice *lattice, const size_t *label, const bool *is_seed,
                             double *phi)
{
    SCOPED bool *stays = allocate(lattice->sites, sizeof *stays);
    for (size_t n = 0; n < lattice->sites; n++)
        stays[label[n]] = stays[label[n]] || is_seed[n];
    for (size_t n = 0; n < lattice->sites; n++)
        phi[n] *= stays[label[n]] ? 1 : -1;
}

static double shift_block(const Ensemble *ensemble, const bool *in_block, double by, double *phi)
{
    const SitePotential V = site_potential(ensemble);
    const Lattice *const lattice = &ensemble->theory.lattice;
    for (size_t n = 0; n < lattice->sites; n++)
        phi[n] += in_block[n] ? by : 0;
    double force = 0;
    for (size_t n = 0; n < lattice->sites; n++)
        if (in_block[n])
            force += sum_of_neighbours(lattice, phi, n) - 2 * lattice->dimensions * phi[n] +
                     V.source - site_derivative(&V, 1, phi[n]);
    return force;
}

void reference_shift_block(const Ensemble *ensemble, const bool *in_block, double curvature,
                           double alpha, double gaussian, double exponential, double *phi)
{
    const double drift = (1 + alpha) / curvature, spread = sqrt((1 - alpha * alpha) / curvature),
                 before = reference_action(ensemble, NULL, phi),
                 shift = drift * shift_block(ensemble, in_block, 0, phi) + spread * gaussian,
                 back = (-shift - drift * shift_block(ensemble, in_block, shift, phi)) / spread;
    if (reference_action(ensemble, NULL, phi) - before + (back * back - gaussian * gaussian) / 2 >
        exponential)
        shift_block(ensemble, in_block, -shift, phi);
}
