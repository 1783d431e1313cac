#include "series/perturbation.h"

#include <gsl/gsl_sf_gamma.h>

#include "base/roots.h"

enum { ORDER = 9 }; /* the shift of the minimum brings U's ninth derivative into its eighth */

/* The terms with 0, 1 and 2 loops, as series about φ. */
typedef struct {
    Series loop[3];
} Terms;

/* The n-th derivative of the site potential, as a series about φ. */
static Series vertex(const Expansion *expansion, int n, double phi, int order)
{
    Series series = {.order = order};
    for (int k = 0; k <= order && n + k <= MAX_SITE_POWER; k++)
        series.c[k] = site_derivative(&expansion->potential, n + k, phi) / gsl_sf_fact((unsigned)k);
    return series;
}

/* The propagator's mass squared at a background field. */
static double mass_squared_at(const Expansion *expansion, double phi)
{
    const SitePotential interaction =
        site_less_free_field(&expansion->potential, expansion->theory.m2, 0);
    return expansion->mass_squared + site_derivative(&interaction, 2, phi);
}

/* The vertices with two legs across the field are the derivatives of V′/φ, and that with two such
 * pairs is (V′/φ)′/φ. This gives the n-th derivative of what is left after `divisions` by φ. */
static Series vertex_across(const Expansion *expansion, int divisions, int n, double phi, int order)
{
    Series polynomial = {.order = MAX_POWER};
    for (int k = 2 * divisions; k <= MAX_SITE_POWER; k += 2)
        polynomial.c[k - 2 * divisions] =
            expansion->potential.coefficient[0][k] * k * (divisions == 2 ? k - 2 : 1);
    Series series = {.order = order};
    for (int k = 0; k <= order; k++)
        for (int power = n + k; power <= MAX_SITE_POWER; power++)
            series.c[k] += polynomial.c[power] * gsl_sf_choose((unsigned)power, (unsigned)k) *
                           gsl_sf_fact((unsigned)(power - k)) /
                           gsl_sf_fact((unsigned)(power - k - n)) * pow(phi, power - k - n);
    return series;
}

static double mass_squared_across(const Expansion *expansion, double phi)
{
    return expansion->mass_squared - expansion->theory.m2 +
           (double)vertex_across(expansion, 1, 0, phi, 0).c[0];
}

/* The same diagrams with lines across the field. `mass` and `tadpole` are those along it. */
static void add_terms_across(const Expansion *expansion, double phi, Series mass, Series tadpole,
                             Terms *terms)
{
    const int others = theory_components(&expansion->theory) - 1, order = mass.order;
    Series across = vertex_across(expansion, 1, 0, phi, order);
    across.c[0] = mass_squared_across(expansion, phi);
    const VacuumSums sums = vacuum_sums(expansion->modes, (double)across.c[0], order);
    const Series G = series_compose(sums.tadpole, across),
                 cubic = vertex_across(expansion, 1, 1, phi, order);
    terms->loop[1] =
        series_add(terms->loop[1], others / 2.0, series_compose(sums.log_determinant, across));
    if (expansion->loops == 1)
        return;
    Series on_line = series_line(others * expansion->counterterm / 2, 0, order);
    on_line = series_add(on_line, others / 4.0,
                         series_multiply(vertex_across(expansion, 1, 2, phi, order), tadpole));
    on_line = series_add(on_line, others * (others + 2) / 8.0,
                         series_multiply(vertex_across(expansion, 2, 0, phi, order), G));
    terms->loop[2] = series_add(terms->loop[2], 1, series_multiply(on_line, G));
    terms->loop[2] = series_add(terms->loop[2], -others / 4.0,
                                series_multiply(series_multiply(cubic, cubic),
                                                mixed_sunset(expansion->modes, mass, across)));
}

/* U = V + ½ ln det + (V⁗/8) tadpole² − (V‴²/12) sunset, and the counterterm's tadpole. */
static Terms loop_terms(const Expansion *expansion, double phi, int order)
{
    const Series zero = {.order = order};
    Terms terms = {{vertex(expansion, 0, phi, order), zero, zero}};
    if (expansion->loops == 0)
        return terms;
    Series mass = vertex(expansion, 2, phi, order);
    mass.c[0] = mass_squared_at(expansion, phi);
    const VacuumSums sums =
        vacuum_sums(expansion->modes, (double)mass.c[0], phi == 0 ? order / 2 : order);
    terms.loop[1] = series_scale(series_compose(sums.log_determinant, mass), 0.5);
    const Series tadpole = series_compose(sums.tadpole, mass),
                 sunset = series_compose(sums.sunset, mass),
                 cubic = vertex(expansion, 3, phi, order);
    if (expansion->loops == 2) {
        terms.loop[2] =
            series_multiply(series_multiply(tadpole, tadpole), vertex(expansion, 4, phi, order));
        terms.loop[2] = series_add(series_scale(terms.loop[2], 1.0L / 8), -1.0L / 12,
                                   series_multiply(series_multiply(cubic, cubic), sunset));
        terms.loop[2] = series_add(terms.loop[2], expansion->counterterm / 2, tadpole);
    }
    if (theory_components(&expansion->theory) > 1)
        add_terms_across(expansion, phi, mass, tadpole, &terms);
    return terms;
}

static double lowest_stable_mass(const Expansion *expansion)
{
    return expansion->modes->without_zero_mode
               ? -lattice_min_momentum_squared(&expansion->theory.lattice)
               : 0;
}

/* U2 − M² when the propagator has the mass M², as a function of M²'s height above the lowest. */
static double gap(double height, void *context, double *slope)
{
    const Expansion *const expansion = context;
    const double lambda = expansion->theory.lambda,
                 factor = mass_factor(expansion->potential.components - 1),
                 mass_squared = lowest_stable_mass(expansion) + height;
    const VacuumSums sums = vacuum_sums(expansion->modes, mass_squared, 1);
    const Series one_loop = series_add(series_line(expansion->theory.m2 - mass_squared, -1, 1),
                                       factor * lambda / 2, sums.tadpole);
    const Series two_loop = series_add(series_scale(sums.sunset, -factor * lambda * lambda / 6),
                                       factor * (theory_components(&expansion->theory) + 4) / 5 *
                                           expansion->theory.sextic / 8,
                                       series_multiply(sums.tadpole, sums.tadpole)),
                 value = series_add(one_loop, expansion->loops == 2, two_loop);
    *slope = fmin((double)value.c[1], 2 * (double)value.c[0] / height); /* at most half-way down */
    return value.c[1] < 0 && height > 1e-25 ? (double)value.c[0] : NAN;
}

/* Newton's method from above, where the gap falls like −M², finds the root that joins the free
 * field's. A second one, where the sunset outweighs the tadpole, is an artefact. */
static const char *solve_gap(Expansion *expansion)
{
    const Theory *const theory = &expansion->theory;
    const double lowest = lowest_stable_mass(expansion),
                 factor = mass_factor(expansion->potential.components - 1);
    expansion->mass_squared =
        lowest + root_near(gap, expansion,
                           fabs(theory->m2) +
                               factor * site_anharmonic_curvature(&expansion->potential) - lowest);
    if (isnan(expansion->mass_squared))
        return "no mass is self-consistent; the coupling is too strong for this order";
    const VacuumSums sums = vacuum_sums(expansion->modes, expansion->mass_squared, 0);
    expansion->counterterm = -factor * theory->lambda / 2 * (double)sums.tadpole.c[0];
    return NULL;
}

const char *expansion_prepare(Expansion *expansion)
{
    const Theory *const theory = &expansion->theory;
    expansion->mass_squared = theory->m2;
    expansion->counterterm = 0;
    expansion->potential = site_potential_of_theory(theory);
    if (expansion->broken && isnan(site_wells(&expansion->potential).outer))
        return "the broken phase needs a classical minimum away from 0, such as a negative m2 "
               "gives";
    if (expansion->loops == 0)
        return NULL;
    if (expansion->renormalised)
        return expansion->broken ? "the renormalised scheme is for the symmetric phase; use "
                                   "--scheme bare, or --phase symmetric"
                                 : solve_gap(expansion);
    return expansion->broken || modes_are_stable(expansion->modes, theory->m2)
               ? NULL
               : "the bare expansion about phi = 0 needs a positive m2; try --scheme renormalised";
}

static double derivative(const Terms *terms, int loops, int order)
{
    return (double)series_derivative(terms->loop[loops], order);
}

bool expansion_has_ring(const Expansion *expansion)
{
    return expansion->broken && theory_components(&expansion->theory) > 1;
}

/* The one loop of 1/Z along the field, and across it. As in a fit, the stiffness is averaged over
 * the ring's width, and so its loop has the radius's zero mode. */
static void add_ring_propagators(const Expansion *expansion, double phi, Minimum *minimum)
{
    const Modes *const modes = expansion->modes;
    const double along = mass_squared_at(expansion, phi),
                 across = mass_squared_across(expansion, phi),
                 cubic = site_derivative(&expansion->potential, 3, phi),
                 mixed = (double)vertex_across(expansion, 1, 1, phi, 0).c[0];
    const int others = theory_components(&expansion->theory) - 1;
    minimum->Z = 1 / (1 - cubic * cubic / 2 * bubble_slope(modes, along, along) -
                      others * mixed * mixed / 2 * bubble_slope(modes, across, across));
    const double k2 = lattice_min_momentum_squared(&modes->lattice),
                 zero_mode = 1 / (theory_volume(&expansion->theory) * along * k2 * k2);
    minimum->stiffness *= 1 - mixed * mixed * (bubble_slope(modes, along, across) + zero_mode);
}

Minimum expansion_minimum(const Expansion *expansion)
{
    if (expansion_has_ring(expansion) && expansion->loops > 0 &&
        !expansion->modes->without_zero_mode)
        return (Minimum){NAN, {NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN}, NAN, NAN, 0, 0};
    const double tree = expansion->broken ? site_wells(&expansion->potential).outer : 0;
    const Terms U = loop_terms(expansion, tree, ORDER);
    const double two = expansion->loops == 2;
    /* The minimum moves by `first` at one loop and by `second` at two. */
    double first = 0, second = 0;
    if (expansion->broken) {
        first = -derivative(&U, 1, 1) / derivative(&U, 0, 2);
        second = -two *
                 (derivative(&U, 2, 1) + first * derivative(&U, 1, 2) +
                  first * first / 2 * derivative(&U, 0, 3)) /
                 derivative(&U, 0, 2);
    }
    Minimum minimum = {.phi0 = tree + first + second, .Z = 1};
    for (int n = 2; n < ORDER; n++) {
        const double one_loop = derivative(&U, 1, n) + first * derivative(&U, 0, n + 1);
        const double two_loop =
            two * (derivative(&U, 2, n) + first * derivative(&U, 1, n + 1) +
                   second * derivative(&U, 0, n + 1) +
                   (n + 2 <= MAX_SITE_POWER ? first * first / 2 * derivative(&U, 0, n + 2) : 0));
        minimum.U[n] = derivative(&U, 0, n) + one_loop + two_loop;
        if (n != 2 && n != 4)
            continue;
        minimum.first_change = fmax(minimum.first_change, fabs(one_loop / minimum.U[n]));
        minimum.last_change =
            fmax(minimum.last_change, fabs((two ? two_loop : one_loop) / minimum.U[n]));
    }
    minimum.stiffness = expansion_has_ring(expansion) ? minimum.phi0 * minimum.phi0 : NAN;
    if (expansion->loops > 0 && expansion_has_ring(expansion)) {
        add_ring_propagators(expansion, tree, &minimum);
    } else if (expansion->loops > 0) {
        const InverseZTerms D = inverse_z_terms(expansion->modes, mass_squared_at(expansion, tree),
                                                &expansion->potential, tree);
        minimum.Z = 1 / (1 + D.one_loop + two * (first * D.one_loop_slope + D.two_loop));
    }
    return minimum;
}

Series expansion_potential(const Expansion *expansion, double phi)
{
    const double lightest = fmin(
        mass_squared_at(expansion, phi),
        theory_components(&expansion->theory) > 1 ? mass_squared_across(expansion, phi) : INFINITY);
    if (expansion->loops > 0 && !modes_are_stable(expansion->modes, lightest))
        return series_line(NAN, NAN, 1);
    const Terms terms = loop_terms(expansion, phi, 1);
    return series_add(series_add(terms.loop[0], 1, terms.loop[1]), 1, terms.loop[2]);
}

bool warn_of_last_loop(Notes *notes, Label label, double change)
{
    if (change > DOUBTFUL_CHANGE)
        note_warning(
            notes, "%s: the last loop changes the result by %.0f%%, so the expansion is poor here",
            label.text, 100 * change);
    return change > DOUBTFUL_CHANGE;
}
