#include "potential/trends.h"

double trends_wave_numerator(const Trends *trends, const double x[OBSERVABLES])
{
    return 1 + trends->identity_share * identity_g_min(&trends->measurements, x);
}

double trends_wave_scale(const Trends *trends, double phi)
{
    return fmax(trends->least_inverse_g, pilot_value(&trends->inverse_g, phi));
}

/* The first four signals are the cumulant formulas of CEP II, with A and B
 * taken from their trends, which makes each the plain mean of a function of one row. */
void trends_residuals(const Trends *trends, const double x[OBSERVABLES], double residual[SIGNALS],
                      double trend[SIGNAL_WAVE])
{
    const Theory *const theory = &trends->measurements.ensemble.theory;
    const double V = trends->measurements.volume, phi = x[PHIBAR];
    trend[SIGNAL_FIRST] = pilot_value(&trends->force, phi);
    trend[SIGNAL_SECOND] = pilot_value(&trends->curvature, phi);
    trend[SIGNAL_THIRD] = theory->lambda * phi;
    trend[SIGNAL_FOURTH] = theory->lambda;
    const double a = action_mean_force(theory, phi, x[PHI3]) - trend[SIGNAL_FIRST],
                 Vaa = trends->overfit * V * a * a;
    const double b = action_mean_curvature(theory, x[PHI2]) - trend[SIGNAL_SECOND],
                 scale = trends_wave_scale(trends, phi);
    residual[SIGNAL_FIRST] = a;
    residual[SIGNAL_SECOND] = b - Vaa;
    residual[SIGNAL_THIRD] = V * a * (Vaa - 3 * b);
    residual[SIGNAL_FOURTH] = V * (6 * Vaa * b - 3 * trends->overfit * b * b - Vaa * Vaa);
    residual[SIGNAL_WAVE] = scale * (trends_wave_numerator(trends, x) - scale * x[G_MIN]);
    residual[SIGNAL_VIRIAL] = identity_virial(&trends->measurements, x);
    residual[SIGNAL_G_IDENTITY] = identity_g_min(&trends->measurements, x);
}

Trends trends_find(const Samples *samples, double low, double high)
{
    const Pilot blank = pilot_start(low, high, (double)samples->rows);
    Trends trends = {measurements_of(samples), samples_spread(samples, PHIBAR), blank, blank,
                     .inverse_g = blank};
    const Theory *const theory = &samples->ensemble.theory;
    const double g_min = samples_spread(samples, G_MIN).value;
    double x[OBSERVABLES], overlap = 0, squares = 0;
    for (size_t row = 0; row < samples->rows; row++) {
        measurements_row(&trends.measurements, row, x);
        pilot_add(&trends.force, x[PHIBAR], 1, action_mean_force(theory, x[PHIBAR], x[PHI3]));
        const double identity = identity_g_min(&trends.measurements, x);
        overlap += identity * (x[G_MIN] / g_min - 1);
        squares += identity * identity;
    }
    pilot_solve(&trends.force);
    trends.identity_share = overlap / squares;
    trends.least_inverse_g = 0.2 / g_min;
    trends.overfit = 1 / (1 - (blank.degree + 1.0) / (double)samples->rows);
    for (size_t row = 0; row < samples->rows; row++) {
        measurements_row(&trends.measurements, row, x);
        const double a =
            action_mean_force(theory, x[PHIBAR], x[PHI3]) - pilot_value(&trends.force, x[PHIBAR]);
        pilot_add(&trends.curvature, x[PHIBAR], 1,
                  action_mean_curvature(theory, x[PHI2]) - trends.measurements.volume * a * a);
        pilot_add(&trends.inverse_g, x[PHIBAR], x[G_MIN], trends_wave_numerator(&trends, x));
    }
    pilot_solve(&trends.curvature);
    pilot_solve(&trends.inverse_g);
    return trends;
}
