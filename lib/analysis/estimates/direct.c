#include "analysis/estimates/direct.h"

#include <string.h>

#include "base/memory.h"

/* The features. x is φ̄, or A under a constraint, y is B and z is C, each less its mean. */
enum {
    ABS_PHIBAR = SCALAR_OBSERVABLES,
    X1,
    X2,
    X3,
    X4,
    X5,
    X6,
    Y1,
    Y2,
    X1_Y1,
    X2_Y1,
    Z1,
    X1_Z1,
    MEAN_D,
    INVERSE_G_LOW,
    /* In the order of Pull; then the higher identities of the force, the clusters', and last the
       modulated ones. */
    FIRST_CONTROL,
    FORCE_IDENTITIES = 6,
    HIGH_IDENTITIES = 2,
    MODULATED_IDENTITIES = 4
};

/* Several components without a constraint have these in the places of y and z. The last two are of
 * one direction across the source. Ward's identity replaces one of the force's. */
enum { RADIUS2 = Y1, RADIUS4, ACROSS2, G_ACROSS, WARD = FIRST_CONTROL + PULL_FORCE + 2 };

#define BALANCED 0.25 /* a mean of φ̄ below this, in its widths, shows both signs alike */

/* Independent rows needed to fit the controls, and to fit those of high power. */
enum { ROWS_FOR_CONTROLS = 100, ROWS_FOR_ALL_CONTROLS = 20000 };

/* Under a constraint they have this, and its identity in the place of the force's. */
enum { G_TANGENTIAL = INVERSE_G_LOW };

typedef struct {
    Measurements measurements;
    const double *mask;
    bool constrained;
    /* The mean of φ̄ is 0 by symmetry. To subtract its square would only add noise, which on a
     * large lattice hides Z. */
    bool is_even;
    bool is_isotropic;
    int features;
    Spread phibar, radius;
    double x_origin, y_origin, z_origin;
    const double *inverse_g_low; /* of each row, or NULL */
} Context;

const char *direct_name(int quantity)
{
    static const char *const names[] = {"abs_phibar",
                                        "chi",
                                        "binder",
                                        "xi",
                                        "m_r",
                                        "Z",
                                        "U1",
                                        "U2",
                                        "U3",
                                        "U4",
                                        "lambda_r",
                                        "g",
                                        "chi_abs",
                                        "U6",
                                        "r6",
                                        "g_low",
                                        "chi_transverse",
                                        "m_goldstone",
                                        "g_min_tangential"};
    return quantity < SCALAR_OBSERVABLES ? observable_name((Observable)quantity)
                                         : names[quantity - SCALAR_OBSERVABLES];
}

const char *pull_name(Pull pull)
{
    static const char *const names[PULLS] = {"pull_virial", "pull_g_min", "pull_force",
                                             "pull_response"};
    return names[pull];
}

/* The moments of one component of a vector of this length, averaged over its directions. */
static void average_over_directions(int components, double square, double *f)
{
    f[X1] = f[X3] = f[X5] = 0;
    f[X2] = square / components;
    f[X4] = f[X2] * 3 * square / (components + 2);
    f[X6] = f[X4] * 5 * square / (components + 4);
}

static void vector_features(const Context *context, const double x[OBSERVABLES], double *f)
{
    const Measurements *const measurements = &context->measurements;
    const int components = measurements->potential.components;
    const double square = x[RADIUS] * x[RADIUS];
    f[ABS_PHIBAR] = x[RADIUS];
    f[RADIUS2] = square;
    f[RADIUS4] = square * square;
    f[G_ACROSS] = x[G_MIN_TANGENTIAL] + (x[G_MIN_RADIAL] - x[G_MIN]) / (components - 1);
    if (context->is_isotropic) {
        const Reduced radial = measurements_reduce_radially(measurements, x);
        average_over_directions(components, square, f);
        f[ACROSS2] = f[X2];
        identities_of_radius(measurements, &radial, context->radius, FORCE_IDENTITIES - 1,
                             f + FIRST_CONTROL + PULL_RESPONSE);
    } else {
        f[ACROSS2] = (square - x[PHIBAR] * x[PHIBAR]) / (components - 1);
        memmove(f + WARD + 1, f + WARD, (FORCE_IDENTITIES - 3) * sizeof *f);
        f[WARD] = measurements->volume * measurements->potential.source * f[ACROSS2] - x[PHIBAR];
    }
}

/* What a cluster estimator stands for, as the moments of φ̄ have it. */
static double plain_estimator(const Context *context, ClusterEstimator estimator, const double *f)
{
    static const int isotropic[CLUSTER_ESTIMATORS] = {X2, X4, X6, G_MIN};
    return context->is_isotropic ? f[isotropic[estimator]]
                                 : cluster_estimator_plain(estimator, f[PHIBAR], f[G_MIN]);
}

/* The identities of the virial and of g_min hold at each φ̄, and so times any function of it. With
 * these they cancel what the other modes add to the noise of χ and of U4. */
static void modulate_identities(const Context *context, const double *f, double *identities)
{
    const double square = f[X2] / (context->phibar.width * context->phibar.width);
    for (Pull pull = PULL_VIRIAL; pull <= PULL_G_MIN; pull++) {
        *identities++ = f[FIRST_CONTROL + pull] * square;
        *identities++ = f[FIRST_CONTROL + pull] * square * square;
    }
}

static double row_features(const void *opaque, size_t row, double *f)
{
    const Context *const context = opaque;
    const Measurements *const measurements = &context->measurements;
    double observed[OBSERVABLES];
    measurements_row(measurements, row, observed);
    memcpy(f, observed, SCALAR_OBSERVABLES * sizeof *f);
    const Reduced reduced = measurements_reduce(measurements, observed);
    const double x = (context->constrained ? reduced.A : reduced.phibar) - context->x_origin;
    const double y = context->constrained ? reduced.B - context->y_origin : 0,
                 z = context->constrained ? reduced.C - context->z_origin : 0;
    f[ABS_PHIBAR] = fabs(reduced.phibar);
    f[X1] = x;
    for (int power = X2; power <= X6; power++)
        f[power] = f[power - 1] * x;
    f[Y1] = y;
    f[Y2] = y * y;
    f[X1_Y1] = x * y;
    f[X2_Y1] = x * x * y;
    f[Z1] = z;
    f[X1_Z1] = x * z;
    f[MEAN_D] = context->constrained ? reduced.D : 0;
    f[INVERSE_G_LOW] = context->inverse_g_low ? context->inverse_g_low[row] : NAN;
    if (context->constrained && measurements->potential.components > 1) {
        f[G_TANGENTIAL] = reduced.g_across;
        f[FIRST_CONTROL + PULL_FORCE] = reduced.across_identity;
    }
    f[FIRST_CONTROL + PULL_VIRIAL] = reduced.virial;
    f[FIRST_CONTROL + PULL_G_MIN] = reduced.g_identity;
    if (!context->constrained)
        identities_of_force(measurements, &reduced, context->phibar, FORCE_IDENTITIES,
                            f + FIRST_CONTROL + PULL_FORCE);
    if (!context->constrained && measurements->potential.components > 1)
        vector_features(context, observed, f);
    for (ClusterEstimator i = 0; i < CLUSTER_ESTIMATORS && measurements->has_clusters; i++)
        f[FIRST_CONTROL + PULL_FORCE + FORCE_IDENTITIES + i] =
            plain_estimator(context, i, f) - measurements->cluster[i][row];
    if (!context->constrained)
        modulate_identities(context, f, f + context->features - MODULATED_IDENTITIES);
    return measurements_weight(measurements, row) * (context->mask ? context->mask[row] : 1);
}

typedef struct {
    double xx, xxx, xxxx, yy, xy, xxy;
} Cumulants;

static Cumulants cumulants_of(const double *m)
{
    const double x = m[X1], y = m[Y1], xx = m[X2] - x * x, xy = m[X1_Y1] - x * y;
    return (Cumulants){.xx = xx,
                       .xxx = m[X3] - 3 * x * xx - x * x * x,
                       .xxxx =
                           m[X4] - 4 * x * m[X3] + 6 * x * x * m[X2] - 3 * pow(x, 4) - 3 * xx * xx,
                       .yy = m[Y2] - y * y,
                       .xy = xy,
                       .xxy = m[X2_Y1] - m[X2] * y - 2 * x * xy};
}

/* At J = 0, where the odd moments vanish. */
static double sixth_derivative(const double *m, double origin, double V)
{
    double raw[] = {1, m[X1], m[X2], m[X3], m[X4], m[X5], m[X6]};
    for (int pass = 1; pass < LENGTH(raw); pass++) /* the binomial theorem moves the origin to 0 */
        for (int n = LENGTH(raw) - 1; n >= pass; n--)
            raw[n] += origin * raw[n - 1];
    const double chi = V * raw[2], chi4 = pow(V, 3) * (raw[4] - 3 * raw[2] * raw[2]),
                 chi6 = pow(V, 5) * (raw[6] - 15 * raw[4] * raw[2] + 30 * pow(raw[2], 3));
    return -chi6 / pow(chi, 6) + 10 * chi4 * chi4 / pow(chi, 7);
}

static void legendre_derivatives(const Context *context, const double *m, double *q)
{
    const double V = context->measurements.volume, mean = context->x_origin + m[X1];
    const Cumulants k = cumulants_of(m);
    const double second = k.xx + mean * mean, variance = context->is_even ? second : k.xx;
    const double chi = k.xx > 0 ? V * variance : NAN, chi3 = V * V * k.xxx,
                 chi4 = V * V * V * k.xxxx;
    const double fourth = k.xxxx + 4 * k.xxx * mean + 3 * second * second - 2 * pow(mean, 4);
    q[DIRECT_CHI] = chi;
    q[DIRECT_CHI_ABS] = V * (k.xx + (mean - m[ABS_PHIBAR]) * (mean + m[ABS_PHIBAR]));
    q[DIRECT_BINDER] = 1 - fourth / (3 * second * second);
    q[DIRECT_U1] = context->measurements.ensemble.source;
    q[DIRECT_U6] = sixth_derivative(m, context->x_origin, V);
    q[DIRECT_U2] = 1 / chi;
    q[DIRECT_U3] = -chi3 / pow(chi, 3);
    q[DIRECT_U4] = -chi4 / pow(chi, 4) + 3 * chi3 * chi3 / pow(chi, 5);
}

static void vector_quantities(const Context *context, const double *m, double *q)
{
    const double V = context->measurements.volume;
    q[DIRECT_CHI_ABS] = V * (m[RADIUS2] - m[ABS_PHIBAR] * m[ABS_PHIBAR]);
    q[DIRECT_BINDER] = 1 - m[RADIUS4] / (3 * m[RADIUS2] * m[RADIUS2]);
    q[DIRECT_CHI_TRANSVERSE] = V * m[ACROSS2];
    q[DIRECT_M_GOLDSTONE] =
        sqrt(context->measurements.momentum_squared / (V * m[ACROSS2] / m[G_ACROSS] - 1));
}

/* The paper's CEP II formulas, with the term in κ(A, C) that a higher power brings. */
static void constraint_derivatives(const Context *context, const double *m, double *q)
{
    const Ensemble *const ensemble = &context->measurements.ensemble;
    const double V = context->measurements.volume;
    const Cumulants k = cumulants_of(m);
    q[PHIBAR] = ensemble->constraint;
    q[DIRECT_ABS_PHIBAR] = fabs(ensemble->constraint);
    q[DIRECT_U6] = q[DIRECT_CHI] = q[DIRECT_CHI_ABS] = q[DIRECT_BINDER] = NAN;
    q[DIRECT_U1] = context->x_origin + m[X1];
    q[DIRECT_U2] = context->y_origin + m[Y1] - V * k.xx;
    q[DIRECT_U3] = context->z_origin + m[Z1] - 3 * V * k.xy + V * V * k.xxx;
    q[DIRECT_U4] = m[MEAN_D] - 4 * V * (m[X1_Z1] - m[X1] * m[Z1]) - 3 * V * k.yy +
                   6 * V * V * k.xxy - V * V * V * k.xxxx;
}

static void derive(const void *opaque, const double *means, double *q)
{
    const Context *const context = opaque;
    memcpy(q, means, SCALAR_OBSERVABLES * sizeof *q);
    q[DIRECT_ABS_PHIBAR] = means[ABS_PHIBAR];
    (context->constrained ? constraint_derivatives : legendre_derivatives)(context, means, q);
    q[DIRECT_CHI_TRANSVERSE] = q[DIRECT_M_GOLDSTONE] = NAN;
    if (!context->constrained && context->measurements.potential.components > 1)
        vector_quantities(context, means, q);
    q[DIRECT_Z] = context->measurements.momentum_squared / (1 / means[G_MIN] - q[DIRECT_U2]);
    const Renormalised r = theory_renormalise(&context->measurements.ensemble.theory, q[DIRECT_Z],
                                              q[DIRECT_U2], q[DIRECT_U4]);
    q[DIRECT_M_R] = r.m_r;
    q[DIRECT_XI] = 1 / r.m_r;
    q[DIRECT_LAMBDA_R] = r.lambda_r;
    q[DIRECT_G] = r.g;
    q[DIRECT_G_LOW] = context->constrained ? NAN : 1 / means[INVERSE_G_LOW];
    q[DIRECT_G_TANGENTIAL] = context->constrained ? means[G_TANGENTIAL] : NAN;
    q[DIRECT_R6] = q[DIRECT_U6] * q[DIRECT_U2] / (q[DIRECT_U4] * q[DIRECT_U4]);
}

static int count_features(const Context *context)
{
    const Measurements *const measurements = &context->measurements;
    if (context->constrained)
        return FIRST_CONTROL + PULL_FORCE + (measurements->potential.components > 1);
    return FIRST_CONTROL + PULL_FORCE + FORCE_IDENTITIES +
           (measurements->has_clusters ? CLUSTER_ESTIMATORS : 0) + MODULATED_IDENTITIES;
}

static Context make_context(const Samples *samples, const double *mask)
{
    Context context = {measurements_of(samples), mask, samples->ensemble.constrained,
                       .phibar = samples_spread(samples, PHIBAR)};
    context.x_origin = context.phibar.mean;
    context.is_even = samples->ensemble.source == 0 && !mask &&
                      fabs(context.phibar.mean) < BALANCED * context.phibar.width;
    if (!context.constrained && ensemble_is_isotropic(&samples->ensemble)) {
        context.is_isotropic = context.is_even = true;
        context.radius = samples_spread(samples, RADIUS);
        context.x_origin = 0;
    }
    if (context.constrained) {
        const Reduced mean = samples_mean_reduced(samples);
        context.x_origin = mean.A;
        context.y_origin = mean.B;
        context.z_origin = mean.C;
    }
    context.features = count_features(&context);
    return context;
}

static Binned bin_features(const Samples *samples, const Context *context)
{
    return binned_create(&samples->chains, context->features, row_features, context);
}

static double independent_rows(const Binned *binned)
{
    return (double)binned->rows /
           (2 * fmax(0.5, fmax(binned_tau(binned, X1), binned_tau(binned, X2))));
}

static double pull_of(const Binned *binned, int feature)
{
    const Estimate mean =
        feature < binned->features ? binned_mean(binned, feature) : (Estimate){NAN, NAN};
    return mean.value / mean.error;
}

static void test_identities(const Context *context, const Binned *binned, double independent,
                            Direct *direct)
{
    /* With few rows the error of an identity is itself too rough to condemn it by. */
    const double tolerance = IDENTITY_TOLERANCE * (1 + 30 / independent);
    direct->identities_hold = true;
    for (Pull pull = 0; pull < PULLS; pull++) {
        direct->pull[pull] = pull_of(binned, FIRST_CONTROL + (int)pull);
        direct->identities_hold =
            direct->identities_hold && !(fabs(direct->pull[pull]) > tolerance);
    }
    if (context->constrained)
        return;
    const bool has_ward = context->measurements.potential.components > 1 && !context->is_isotropic;
    direct->quartic_pull = pull_of(binned, FIRST_CONTROL + PULL_FORCE + 3 + has_ward);
    direct->ward_pull = has_ward ? pull_of(binned, WARD) : 0;
    direct->identities_hold = direct->identities_hold && !(fabs(direct->ward_pull) > tolerance);
}

static void test_tame_rows(const Samples *samples, Direct *direct)
{
    const Context context = make_context(samples, direct->wild.mask);
    CLEANUP(binned_free) Binned binned = bin_features(samples, &context);
    test_identities(&context, &binned, independent_rows(&binned), direct);
}

/* Controls of high power have long tails, which a short run would fit badly. But the clusters'
 * leave little for the highest identities of the force to spoil. */
static int end_of_controls(const Context *context, double independent)
{
    if (context->constrained || independent >= ROWS_FOR_ALL_CONTROLS)
        return context->features;
    return context->features - MODULATED_IDENTITIES -
           (context->measurements.has_clusters ? 0 : HIGH_IDENTITIES);
}

Direct direct_estimate(const Samples *samples, const double *mask, bool improve)
{
    Direct direct = {.wild = wild_rows_find(samples, mask), .low_modes = low_modes_of(samples)};
    Context context = make_context(samples, mask);
    context.inverse_g_low = direct.low_modes.inverse_g;
    CLEANUP(binned_free) Binned binned = bin_features(samples, &context);
    const double independent = independent_rows(&binned);
    if (direct.wild.count)
        test_tame_rows(samples, &direct);
    else
        test_identities(&context, &binned, independent, &direct);
    direct.improved = improve && direct.identities_hold && !direct.wild.count &&
                      identities_are_measured(samples) && independent >= ROWS_FOR_CONTROLS;
    direct.has_clusters = direct.improved && context.measurements.has_clusters;
    if (direct.improved)
        binned_apply_controls(&binned, FIRST_CONTROL, end_of_controls(&context, independent));
    direct.quantities = binned_derive(&binned, DIRECT_QUANTITIES, derive, &context);
    return direct;
}

void direct_free(Direct *direct)
{
    binned_free(&direct->quantities);
    wild_rows_free(&direct->wild);
    low_modes_free(&direct->low_modes);
}
