#include "drive/auto/forecast.h"

#include <gsl/gsl_sf_gamma.h>
#include <string.h>

#include "analysis/estimates/two_point.h"
#include "base/memory.h"
#include "base/roots.h"
#include "potential/model/model.h"
#include "stats/linear.h"

enum { TERMS = 12, TAIL_WIDTHS = 3 /* to which an ensemble with a source has rows */ };
/* The fit takes one term more than is significant, and counts the shift to the next. So it acts as
 * if the prior were this much wider. */
#define CAUTION 2.0
#define TRIVIAL_LOOPS 0.1 /* see size_of_loops; from r8 on 12⁴ */
/* Z is a polynomial through the places, and its value at one end is so much noisier than their
 * mean. */
#define Z_EXTRAPOLATION 1.6
#define LINE_THROUGH_MODES 3.0 /* the same for the line through the momenta of a correlator */

typedef struct {
    const Survey *survey;
    Model model; /* a Chebyshev series over the ensembles' range */
    double information[TERMS][TERMS];
} Posterior;

/* The part of the force's noise that the distribution of φ̄ does not cancel. It runs from 0 at weak
 * coupling, where its root is about the parameter of the loop expansion, to 1. */
static double saturated(double force_noise)
{
    return force_noise / (1 + force_noise);
}

/* The distance to the nearest singularity. At weak coupling the mass vanishes at φ² = −2 U2/U4, and
 * the Ising model's series falls as if that were three times as far. */
static double radius_of(const Survey *survey)
{
    const double strength = saturated(survey->force_noise);
    return survey->phi0 > 0 ? survey->phi0 / (2 + 2 * sqrt(strength))
                            : sqrt(survey->U2 / survey->U4 * (2 + 4 * strength));
}

/* The loops against the quartic term. In four dimensions the force's noise is mostly that of the
 * shortest waves, which leave the potential nearly a polynomial. */
static double size_of_loops(const Survey *survey)
{
    const bool is_trivial = survey->theory.lattice.dimensions == 4 && survey->phi0 == 0;
    return sqrt(saturated(survey->force_noise)) * (is_trivial ? TRIVIAL_LOOPS : 1);
}

/* Chebyshev coefficients fall by the size of the largest ellipse that is free of singularities.
 * Those lie on the imaginary axis, or in a well towards the barrier. */
static void set_prior(Posterior *posterior, int free_power)
{
    const Survey *const survey = posterior->survey;
    const double radius = radius_of(survey),
                 ratio = (radius + posterior->model.centre - survey->phi0) /
                         posterior->model.half_width,
                 ellipse =
                     ratio + sqrt(fmax(0.1, ratio * ratio + (posterior->model.even ? 1 : -1))),
                 loops = survey->U4 * pow(radius, 4) / 24 * size_of_loops(survey);
    for (int term = 0; term < TERMS; term++) {
        const int power = (term + 1) * (posterior->model.even ? 2 : 1);
        const double size = 2 * CAUTION * loops *
                            pow(4.0 / power, 1 + survey->theory.lattice.dimensions / 2.0) /
                            pow(ellipse, power);
        posterior->information[term][term] = power > free_power ? 1 / (size * size) : 0;
    }
}

static double curvature_at(const Survey *survey, double phi)
{
    const double square = survey->phi0 > 0 ? 0 : survey->U4 * phi * phi / survey->U2;
    return survey->U2 * (1 + square / 2 + saturated(survey->force_noise) * square * square / 8);
}

typedef struct {
    const Survey *survey;
    double source;
} Sourced;

static double excess_slope(double phi, void *context)
{
    const Sourced *const target = context;
    /* Simpson's rule, which is close enough for a quartic. */
    return phi *
               (target->survey->U2 + 4 * curvature_at(target->survey, phi / 2) +
                curvature_at(target->survey, phi)) /
               6 -
           target->source;
}

double forecast_field(const Survey *survey, double source)
{
    Sourced target = {survey, source};
    return source > 0 ? root_between(excess_slope, &target, 0, 2 * source / survey->U2) : 0;
}

double forecast_source_scale(const Survey *survey)
{
    return survey->U2 * sqrt(survey->U2 / survey->U4);
}

/* Each term's derivative of this order, averaged over a Gaussian about φ̄. */
static void derivatives(const Posterior *posterior, int order, double phi, double width,
                        double row[TERMS])
{
    static const double node[] = {0, 1.3556262, -1.3556262, 2.8569700, -2.8569700},
                        weight[] = {0.5333333, 0.2220759, 0.2220759, 0.0112574, 0.0112574};
    memset(row, 0, TERMS * sizeof *row);
    for (int i = 0; i < LENGTH(node); i++) {
        Local basis;
        model_at(&posterior->model, phi + node[i] * width, AT_U8, &basis);
        for (int term = 0; term < TERMS; term++)
            row[term] += weight[i] * basis.gradient[order][term];
    }
}

static void add_measurement(Posterior *posterior, int order, double phi, double width,
                            double variance)
{
    double row[TERMS];
    derivatives(posterior, order, phi, width, row);
    for (int i = 0; i < TERMS; i++)
        for (int j = 0; j < TERMS; j++)
            posterior->information[i][j] += row[i] * row[j] / variance;
}

/* V times the variance of the force at fixed φ̄. Away from 0 it shares in the noise of B. */
static double force_variance(const Survey *survey, double phi)
{
    const double more = survey->phi0 > 0 ? 0 : phi * phi * survey->curvature_noise;
    return fmax(1e-12, survey->force_noise) * survey->U2 + more / (1 + survey->force_noise);
}

/* For one independent configuration with cluster estimators. */
static double plain_variance(const Survey *survey, Result result)
{
    return pow(survey->plain_error[result], 2) / (2 * survey->tau);
}

static void add_place(Posterior *posterior, const Coverage *coverage, int place, double configs)
{
    const Survey *const survey = posterior->survey;
    const double phi = coverage->phi[place], volume = theory_volume(&survey->theory),
                 U2 = curvature_at(survey, phi), force = force_variance(survey, phi) / U2;
    const double noise = U2 * (coverage->is_constrained ? force : saturated(force)),
                 width = coverage->is_constrained ? 0 : 1 / sqrt(volume * U2);
    for (int order = 1; order <= 4; order++) {
        double variance = gsl_sf_fact((unsigned)order) * pow(volume, order - 2) * pow(noise, order);
        if (coverage->has_clusters && place == 0 && order % 2 == 0)
            variance = fmin(variance, plain_variance(survey, order == 2 ? RESULT_U2 : RESULT_U4));
        add_measurement(posterior, order, phi, width, variance / configs);
    }
}

static double z_variance(const Survey *survey, const Coverage *coverage, double configs)
{
    const Lattice *const lattice = &survey->theory.lattice;
    const double axes = lattice_is_cubic(lattice) ? lattice->dimensions : 1;
    const double of_g_min =
        Z_EXTRAPOLATION * (1 + survey->U2 / lattice_min_momentum_squared(lattice));
    double information =
        coverage->count * axes / (of_g_min * of_g_min * saturated(survey->force_noise));
    if (coverage->has_clusters)
        information = fmax(information, 1 / plain_variance(survey, RESULT_Z));
    if (coverage->has_correlator && survey->phi0 > 0)
        information = fmax(
            information,
            axes * fmax(1, lattice_longest_extent(lattice) * sqrt(2 * survey->U2) / (2 * M_PI)) /
                pow(LINE_THROUGH_MODES, 2));
    return 1 / (information * configs);
}

/* A result goes as a product of these powers of U1 to U8, and of Z. U1 stands for the minimum. */
typedef struct {
    double of_derivative[9], of_z;
} Exponents;

static Exponents exponents_of(Result aim, int dimensions)
{
    const double of_mass = (dimensions - 4) / 2.0;
    const Exponents table[RESULTS] = {[RESULT_PHI0] = {{[1] = 1}, 0},
                                      [RESULT_U2] = {{[2] = 1}, 0},
                                      [RESULT_U3] = {{[3] = 1}, 0},
                                      [RESULT_U4] = {{[4] = 1}, 0},
                                      [RESULT_U6] = {{[6] = 1}, 0},
                                      [RESULT_U8] = {{[8] = 1}, 0},
                                      [RESULT_Z] = {{0}, 1},
                                      [RESULT_M_R] = {{[2] = 0.5}, 0.5},
                                      [RESULT_LAMBDA_R] = {{[4] = 1}, 2},
                                      [RESULT_G] = {{[2] = of_mass, [4] = 1}, 2 + of_mass},
                                      [RESULT_R6] = {{[2] = 1, [4] = -2, [6] = 1}, 0},
                                      [RESULT_R8] = {{[2] = 2, [4] = -3, [8] = 1}, 0},
                                      [RESULT_G_V] = {{[1] = 2, [2] = 1 + of_mass}, 2 + of_mass}};
    return table[aim];
}

double forecast_power_of_z(const Theory *theory, Result aim)
{
    return aim < RESULTS ? exponents_of(aim, theory->lattice.dimensions).of_z : 0;
}

/* The size that a derivative is expected to have, with r6 and r8 between 0 and Ising's. */
static double size_of(const Survey *survey, int order)
{
    const double U2 = survey->U2, U4 = survey->U4, loops = sqrt(saturated(survey->force_noise));
    if (order % 2)
        return order == 1 ? U2 * fmax(survey->phi0, survey->width) : sqrt(3 * U2 * U4);
    return order == 2 ? U2 : U4 * pow(3 * U4 / U2, order / 2.0 - 2) * (order > 4 ? loops : 1);
}

double forecast_error(const Survey *survey, const Coverage *coverage, double configs, Result aim)
{
    const bool even = survey->phi0 == 0;
    const double margin = coverage->is_constrained ? 0 : TAIL_WIDTHS * survey->width,
                 high = coverage->phi[coverage->count - 1] + margin,
                 low = even ? -high : coverage->phi[0] - margin;
    Posterior posterior = {
        survey, {(low + high) / 2, (high - low) / 2, even, .terms = TERMS}, {{0}}};
    set_prior(&posterior, even && !coverage->is_constrained ? AT_U6 : AT_U4); /* as the fits do */
    for (int place = 0; place < coverage->count; place++)
        add_place(&posterior, coverage, place, configs);
    if (!symmetric_invert(posterior.information[0], TERMS, TERMS, 1e-11))
        return INFINITY;
    const Exponents exponents = exponents_of(aim, survey->theory.lattice.dimensions);
    double gradient[TERMS] = {0},
           variance = pow(exponents.of_z, 2) * z_variance(survey, coverage, configs);
    for (int order = 1; order < LENGTH(exponents.of_derivative); order++) {
        double row[TERMS];
        derivatives(&posterior, order, survey->phi0, survey->width, row);
        for (int term = 0; term < TERMS && exponents.of_derivative[order] != 0; term++)
            gradient[term] += exponents.of_derivative[order] * row[term] / size_of(survey, order);
    }
    for (int term = 0; term < TERMS; term++)
        variance += gradient[term] * dot_product(posterior.information[term], gradient, TERMS);
    return sqrt(variance);
}

double forecast_configs(const Survey *survey, const Coverage *coverage, double precision,
                        Result aim)
{
    /* The error falls nearly as the root of the count, so this settles in a few steps. */
    double configs = 1e4;
    for (int step = 0; step < 8 && isfinite(configs); step++)
        configs =
            fmax(1, configs * pow(forecast_error(survey, coverage, configs, aim) / precision, 2));
    return configs;
}
