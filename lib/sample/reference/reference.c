#include "sample/reference/reference.h"

#include "base/memory.h"
#include "stats/autocorrelation.h"

static double mean(const Lattice *lattice, const double *values)
{
    double sum = 0;
    for (size_t n = 0; n < lattice->sites; n++)
        sum += values[n];
    return sum / (double)lattice->sites;
}

static double sum_of_neighbours(const Lattice *lattice, const double *phi, size_t n)
{
    const size_t site = n % lattice->sites;
    const double *const component = phi + (n - site);
    double sum = 0;
    for (int axis = 0; axis < lattice->dimensions; axis++)
        sum += component[lattice_neighbour(lattice, site, axis, 1)] +
               component[lattice_neighbour(lattice, site, axis, -1)];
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

static double site_length(const Theory *theory, const double *phi, size_t n)
{
    double length = 0;
    for (size_t m = n % theory->lattice.sites; m < theory_field_length(theory);
         m += theory->lattice.sites)
        length = hypot(length, phi[m]);
    return length;
}

static double source_at(const Ensemble *ensemble, size_t n)
{
    return n < ensemble->theory.lattice.sites ? ensemble->source : 0;
}

/* −∂S/∂φ(n) */
static double force_at(const Ensemble *ensemble, const double *phi, size_t n)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    const SitePotential V = site_potential(ensemble);
    const double length = site_length(&ensemble->theory, phi, n);
    return sum_of_neighbours(lattice, phi, n) - 2 * lattice->dimensions * phi[n] +
           source_at(ensemble, n) - site_derivative(&V, 1, length) * phi[n] / length;
}

static double bias_argument(const Theory *theory, const double *phi)
{
    double length = 0;
    for (size_t first = 0; first < theory_field_length(theory); first += theory->lattice.sites)
        length = hypot(length, mean(&theory->lattice, phi + first));
    return theory_components(theory) > 1 ? length : mean(&theory->lattice, phi);
}

double reference_action(const Ensemble *ensemble, const Bias *bias, const double *phi)
{
    const Theory *const theory = &ensemble->theory;
    const SitePotential V = site_potential(ensemble);
    double action = -bias_at(bias, bias_argument(theory, phi));
    for (size_t first = 0; first < theory_field_length(theory); first += theory->lattice.sites)
        action += gradient_term(&theory->lattice, phi + first);
    for (size_t n = 0; n < theory->lattice.sites; n++)
        action += site_derivative(&V, 0, site_length(theory, phi, n)) - V.source * phi[n];
    return action;
}

static double hamiltonian(const Ensemble *ensemble, const Bias *bias, const double *phi,
                          const double *p)
{
    double energy = reference_action(ensemble, bias, phi);
    for (size_t n = 0; n < theory_field_length(&ensemble->theory); n++)
        energy += p[n] * p[n] / 2;
    return energy;
}

/* At fixed φ̄ the momenta have no zero mode. */
static void project(const Ensemble *ensemble, double *p)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    for (int component = 0; component < theory_components(&ensemble->theory);
         component++, p += lattice->sites) {
        const double zero_mode = ensemble->constrained ? mean(lattice, p) : 0;
        for (size_t n = 0; n < lattice->sites; n++)
            p[n] -= zero_mode;
    }
}

static void kick(const Ensemble *ensemble, const Bias *bias, double time, const double *phi,
                 double *p)
{
    const Theory *const theory = &ensemble->theory;
    const size_t sites = theory->lattice.sites;
    const double argument = bias_argument(theory, phi);
    for (size_t first = 0; first < theory_field_length(theory); first += sites) {
        const double of_bias = bias ? bias_slope(bias, argument) *
                                          mean(&theory->lattice, phi + first) / argument /
                                          (double)sites
                                    : 0;
        for (size_t n = first; n < first + sites; n++)
            p[n] += time * (force_at(ensemble, phi, n) + of_bias);
    }
    project(ensemble, p);
}

static void drift(const Theory *theory, double time, const double *p, double *phi)
{
    for (size_t n = 0; n < theory_field_length(theory); n++)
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
            drift(&ensemble->theory, step * integrator_drift_before(integrator, k, steps), p, phi);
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
                         size_t n, double *phi)
{
    const double h = sum_of_neighbours(&ensemble->theory.lattice, phi, n) + source_at(ensemble, n);
    const double old = phi[n], before = reference_action(ensemble, NULL, phi);
    phi[n] = slope * h - old + noise;
    if (reference_action(ensemble, NULL, phi) - before > exponential)
        phi[n] = old;
}

/* A site's field, and the sum of its neighbours and the source. */
typedef struct {
    size_t components;
    double phi[MAX_COMPONENTS], h[MAX_COMPONENTS];
} Spin;

static Spin spin_at(const Ensemble *ensemble, const double *phi, size_t site)
{
    const Lattice *const lattice = &ensemble->theory.lattice;
    Spin spin = {.components = (size_t)theory_components(&ensemble->theory)};
    for (size_t a = 0, n = site; a < spin.components; a++, n += lattice->sites) {
        spin.phi[a] = phi[n];
        spin.h[a] = sum_of_neighbours(lattice, phi, n) + source_at(ensemble, n);
    }
    return spin;
}

static void set_site(const Theory *theory, const double *value, size_t site, double *phi)
{
    for (size_t n = site; n < theory_field_length(theory); n += theory->lattice.sites)
        phi[n] = *value++;
}

static void try_site(const Ensemble *ensemble, const double *proposal, double allowed_rise,
                     size_t site, double *phi)
{
    const Spin old = spin_at(ensemble, phi, site);
    const double before = reference_action(ensemble, NULL, phi);
    set_site(&ensemble->theory, proposal, site, phi);
    if (reference_action(ensemble, NULL, phi) - before > allowed_rise)
        set_site(&ensemble->theory, old.phi, site, phi);
}

/* The two ends of a chord subtend equal solid angles at its inner point, and meet the sphere at
 * equal angles. So their elements of area are as their distances from that point, to the power N
 * − 1. */
void reference_chord(const Ensemble *ensemble, double bend, double exponential, size_t site,
                     double *phi)
{
    const Spin spin = spin_at(ensemble, phi, site);
    const size_t count = spin.components;
    const double square = dot_product(spin.phi, spin.phi, count),
                 of_h =
                     2 * square /
                     (bend + sqrt(bend * bend + 4 * square * dot_product(spin.h, spin.h, count)));
    double to_point[MAX_COMPONENTS], end[MAX_COMPONENTS];
    for (size_t a = 0; a < count; a++)
        to_point[a] = of_h * spin.h[a] - spin.phi[a];
    const double reach =
        -2 * dot_product(spin.phi, to_point, count) / dot_product(to_point, to_point, count);
    for (size_t a = 0; a < count; a++)
        end[a] = spin.phi[a] + reach * to_point[a];
    try_site(ensemble, end, exponential + (double)(count - 1) * log(reach - 1), site, phi);
}

void reference_stretch(const Ensemble *ensemble, double factor, double exponential, size_t site,
                       double *phi)
{
    Spin spin = spin_at(ensemble, phi, site);
    for (size_t a = 0; a < spin.components; a++)
        spin.phi[a] *= factor;
    try_site(ensemble, spin.phi, exponential + (double)spin.components * log(factor), site, phi);
}

void reference_reflect(const Ensemble *ensemble, size_t site, double *phi)
{
    Spin spin = spin_at(ensemble, phi, site);
    const double of_h = 2 * dot_product(spin.phi, spin.h, spin.components) /
                        dot_product(spin.h, spin.h, spin.components);
    for (size_t a = 0; a < spin.components; a++)
        spin.phi[a] = of_h * spin.h[a] - spin.phi[a];
    set_site(&ensemble->theory, spin.phi, site, phi);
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
    const size_t length = theory_field_length(&ensemble->theory);
    for (size_t n = 0; n < length; n++)
        phi[n] += in_block[n] ? by : 0;
    double force = 0;
    for (size_t n = 0; n < length; n++)
        force += in_block[n] ? force_at(ensemble, phi, n) : 0;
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
