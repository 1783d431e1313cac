#include "drive/free_path.h"

#include "base/number.h"
#include "base/roots.h"
#include "lattice/rivals.h"

#define EASY_MASS_SQUARED 0.01

static double momentum_squared(const Lattice *lattice, size_t mode)
{
    double sum = 0;
    for (int axis = 0; axis < lattice->dimensions; mode /= (size_t)lattice->extent[axis++])
        sum += lattice_momentum_squared((int)(mode % (size_t)lattice->extent[axis]),
                                        lattice->extent[axis]);
    return sum;
}

static double free_variance(const Lattice *lattice, double m2)
{
    double sum = 0;
    for (size_t mode = 0; mode < lattice->sites; mode++)
        sum += 1 / (momentum_squared(lattice, mode) + m2);
    return sum / (double)lattice->sites;
}

double free_log_z(const Ensemble *ensemble)
{
    const Theory *const theory = &ensemble->theory;
    long double sum = theory_volume(theory) * ensemble->source * ensemble->source / theory->m2;
    for (size_t mode = 0; mode < theory->lattice.sites; mode++)
        sum -= theory_components(theory) *
               log((momentum_squared(&theory->lattice, mode) + theory->m2) / (2 * M_PI));
    return (double)sum / 2;
}

static double mean_curvature(const Theory *theory, double variance)
{
    const SitePotential V = site_potential_of_theory(theory);
    const Powers powers = powers_of_gaussian(&V, 2, variance);
    return site_mean(&V, 2, &powers);
}

/* ⟨V″⟩ in the free field of this mass. */
static double free_mean_curvature(const Theory *theory, double m2)
{
    return mean_curvature(theory, free_variance(&theory->lattice, m2));
}

static double gap_equation(double m2, void *context)
{
    const Theory *const theory = context;
    return m2 - free_mean_curvature(theory, m2);
}

/* Hartree's mass gives the nearest free field (Gibbs and Bogoliubov), and so a short path. */
static double hartree_mass_squared(const Ensemble *end, double guess)
{
    Theory theory = end->theory;
    const SitePotential V = site_potential(end);
    double low = guess, high = guess + fabs(theory.m2) + site_anharmonic_curvature(&V);
    while (gap_equation(high, &theory) < 0)
        high *= 2;
    while (gap_equation(low, &theory) >= 0) {
        high = low;
        low /= 4;
    }
    return root_between(gap_equation, &theory, low, high);
}

/* In the broken phase Hartree's mass is tiny, and slow to sample, so we take a heavier one. But
 * that must not far exceed the curvature that the mean field feels, or all of the change would
 * come at the very end of the path. */
static double first_mass_squared(const Ensemble *end)
{
    const Theory *const theory = &end->theory;
    const double easy = fmax(EASY_MASS_SQUARED, lattice_min_momentum_squared(&theory->lattice) / 4),
                 hartree = hartree_mass_squared(end, easy),
                 of_other_modes = free_variance(&theory->lattice, hartree) -
                                  1 / (hartree * theory_volume(theory));
    return fmax(hartree, fmin(easy, fabs(mean_curvature(theory, of_other_modes))));
}

FreePath free_path_to(const Ensemble *end)
{
    const Theory theory = end->theory;
    const double m2 = number_three_digits(first_mass_squared(end));
    const double change = fabs(theory.m2 - m2) + fabs(free_mean_curvature(&theory, m2) - theory.m2);
    const Theory start = {.lattice = theory.lattice, .m2 = m2, .components = theory.components};
    return (FreePath){{.theory = start}, *end, m2 / (m2 + change)};
}

/* Adding |λ| (φ² − φ₀²)²/24 cancels the negative λ. It leaves the outer wells where they are, and
 * raises the central one. */
bool free_path_last_leg(const Ensemble *end, FreePath *leg)
{
    if (end->theory.lambda >= 0 || !rivals_of(end).outer_is_likelier)
        return false;
    const SitePotential V = site_potential(end);
    *leg = (FreePath){*end, *end, 1};
    leg->start.theory.m2 =
        number_three_digits(end->theory.m2 + end->theory.lambda * pow(site_wells(&V).outer, 2) / 6);
    leg->start.theory.lambda = 0;
    return true;
}

bool free_path_starts_free(const FreePath *path)
{
    return site_potential(&path->start).degree == 2;
}

Ensemble free_path_at(const FreePath *path, double t)
{
    Ensemble ensemble = path->start;
    for (Parameter parameter = 0; parameter < PARAMETERS; parameter++) {
        const double first = ensemble_get(&path->start, parameter); /* absent is 0 */
        ensemble_set(&ensemble, parameter,
                     number_tidy((1 - t) * (isnan(first) ? 0 : first) +
                                 t * ensemble_get(&path->end, parameter)));
    }
    return ensemble;
}

double free_path_difference(const FreePath *path, const Powers *powers)
{
    const SitePotential start = site_potential(&path->start), end = site_potential(&path->end);
    return theory_volume(&path->end.theory) *
           (site_mean_action(&end, powers) - site_mean_action(&start, powers));
}

double free_path_first_difference(const FreePath *path)
{
    const Theory *const start = &path->start.theory;
    const SitePotential V = site_potential(&path->start);
    const Powers powers = powers_of_gaussian(&V, 0, free_variance(&start->lattice, start->m2));
    return free_path_difference(path, &powers);
}
