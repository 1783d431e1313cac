#include "potential/evidence/signals.h"

double signals_g_numerator(const Trends *trends, const double x[OBSERVABLES])
{
    return 1 + trends->identity_share * identity_g_min(&trends->measurements, x);
}

double signals_g_scale(const Trends *trends, double phi)
{
    return fmax(trends->least_inverse_g, trend_at(&trends->inverse_g, phi));
}

static double free_part_of_third(const SitePotential *V, const double x[OBSERVABLES])
{
    return observed_mean(V, 3, x) - V->coefficient[3][1] * x[PHIBAR];
}

/* The first four signals are the cumulant formulas of CEP II, with A, B and C
 * taken from their trends, which makes each the plain mean of a function of one row. */
void signals_detrended(const Trends *trends, const double x[OBSERVABLES], double residual[SIGNALS],
                       double trend[SIGNAL_INVERSE_G])
{
    const SitePotential *const potential = &trends->measurements.potential;
    const double V = trends->measurements.volume, phi = x[PHIBAR];
    trend[SIGNAL_FIRST] = trend_at(&trends->force, phi);
    trend[SIGNAL_SECOND] = trend_at(&trends->curvature, phi);
    const double c = potential->degree > QUARTIC
                         ? free_part_of_third(potential, x) - trend_at(&trends->third, phi)
                         : 0;
    trend[SIGNAL_THIRD] = observed_mean(potential, 3, x) - c;
    trend[SIGNAL_FOURTH] = observed_mean(potential, 4, x);
    const double a = observed_mean(potential, 1, x) - trend[SIGNAL_FIRST], Vaa = V * a * a;
    const double b = observed_mean(potential, 2, x) - trend[SIGNAL_SECOND],
                 scale = signals_g_scale(trends, phi);
    residual[SIGNAL_FIRST] = a;
    residual[SIGNAL_SECOND] = b - Vaa;
    residual[SIGNAL_THIRD] = c + V * a * (Vaa - 3 * b);
    residual[SIGNAL_FOURTH] = V * (6 * Vaa * b - 3 * b * b - 4 * a * c - Vaa * Vaa);
    residual[SIGNAL_INVERSE_G] = scale * (signals_g_numerator(trends, x) - scale * x[G_MIN]);
    residual[SIGNAL_VIRIAL] = identity_virial(&trends->measurements, x);
    residual[SIGNAL_G_IDENTITY] = identity_g_min(&trends->measurements, x);
}

/* Weighted rows may cross a barrier. An error in the force's trend biases the signal of Ũ″ by about
 * pieces/√rows of its error. */
static Trend fit(TrendSums *sums, const Samples *samples)
{
    const double rows = (double)samples->rows;
    if (!samples->weight || sums->low == sums->high)
        return trend_fit(sums, rows);
    return trend_fit_spline(sums, rows,
                            (int)fmin(MAX_TREND_PIECES / 2.0, fmax(4, sqrt(rows) / 12)));
}

Trends signals_find_trends(const Samples *samples, double low, double high)
{
    Trends trends = {measurements_of(samples), .phibar = samples_spread(samples, PHIBAR)};
    TrendSums force = {.low = low, high}, curvature = force, inverse_g = force, third = force;
    const SitePotential *const potential = &trends.measurements.potential;
    const double g_min = samples_spread(samples, G_MIN).mean;
    double x[OBSERVABLES], overlap = 0, squares = 0;
    for (size_t row = 0; row < samples->rows; row++) {
        measurements_row(&trends.measurements, row, x);
        const double weight = samples_weight(samples, row);
        trend_add(&force, x[PHIBAR], weight, weight * observed_mean(potential, 1, x));
        if (potential->degree > QUARTIC)
            trend_add(&third, x[PHIBAR], weight, weight * free_part_of_third(potential, x));
        const double identity = identity_g_min(&trends.measurements, x);
        overlap += weight * identity * (x[G_MIN] / g_min - 1);
        squares += weight * identity * identity;
    }
    trends.force = fit(&force, samples);
    if (potential->degree > QUARTIC)
        trends.third = fit(&third, samples);
    trends.identity_share = overlap / squares;
    trends.least_inverse_g = LEAST_G_SCALE / g_min;
    for (size_t row = 0; row < samples->rows; row++) {
        measurements_row(&trends.measurements, row, x);
        const double a = observed_mean(potential, 1, x) - trend_at(&trends.force, x[PHIBAR]);
        const double weight = samples_weight(samples, row);
        trend_add(&curvature, x[PHIBAR], weight,
                  weight * (observed_mean(potential, 2, x) - trends.measurements.volume * a * a));
        trend_add(&inverse_g, x[PHIBAR], weight * x[G_MIN],
                  weight * signals_g_numerator(&trends, x));
    }
    trends.curvature = fit(&curvature, samples);
    trends.inverse_g = fit(&inverse_g, samples);
    return trends;
}
