#include "potential/evidence/signals.h"

#include "analysis/rows/wells.h"

double signals_g_numerator(const Trends *trends, const Reduced *row)
{
    return 1 + trends->identity_share * row->g_identity;
}

double signals_across_numerator(const Trends *trends, const Reduced *row)
{
    return 1 + trends->across_share * row->across_identity;
}

/* The first four signals are the cumulant formulas of CEP II, with A, B and C
 * taken from their trends, which makes each the plain mean of a function of one row. */
void signals_detrended(const Trends *trends, const Reduced *row, double residual[SIGNALS],
                       double trend[SIGNAL_INVERSE_G])
{
    const double V = trends->measurements.volume, r = row->phibar;
    trend[SIGNAL_FIRST] = trend_at(&trends->force, r);
    trend[SIGNAL_SECOND] = trend_at(&trends->curvature, r);
    trend[SIGNAL_THIRD] = trend_at(&trends->third, r);
    trend[SIGNAL_FOURTH] = row->D;
    const double a = row->A - trend[SIGNAL_FIRST], b = row->B - trend[SIGNAL_SECOND],
                 c = row->C - trend[SIGNAL_THIRD], Vaa = V * a * a;
    const double inverse_g = fmax(trends->least_inverse_g, trend_at(&trends->inverse_g, r));
    residual[SIGNAL_FIRST] = a;
    residual[SIGNAL_SECOND] = b - Vaa;
    residual[SIGNAL_THIRD] = c + V * a * (Vaa - 3 * b);
    residual[SIGNAL_FOURTH] = V * (6 * Vaa * b - 3 * b * b - 4 * a * c - Vaa * Vaa);
    residual[SIGNAL_INVERSE_G] = signals_g_numerator(trends, row) - inverse_g * row->g_min;
    residual[SIGNAL_VIRIAL] = row->virial;
    residual[SIGNAL_G_IDENTITY] = row->g_identity;
    residual[SIGNAL_ACROSS] = 0;
    if (trends->measurements.potential.components > 1)
        residual[SIGNAL_ACROSS] =
            signals_across_numerator(trends, row) -
            row->g_across * fmax(trends->least_inverse_g, trend_at(&trends->inverse_across, r));
}

/* Weighted rows may cross a barrier. An error in the force's trend biases the signal of Ũ″ by about
 * pieces/√rows of its error; but too few pieces miss the shape of a force that has little noise. */
static Trend fit(TrendSums *sums, const Samples *samples)
{
    const double rows = (double)samples->rows;
    if (!samples->weight || sums->low == sums->high)
        return trend_fit(sums, rows);
    return trend_fit_spline(sums, rows,
                            (int)fmin(MAX_TREND_PIECES / 2.0, fmax(8, sqrt(rows) / 12)));
}

static void find_trend_across(const Samples *samples, Range range, Trends *trends)
{
    const double mean = samples_spread(samples, G_MIN_TANGENTIAL).mean;
    double overlap = 0, squares = 0;
    for (size_t i = 0; i < samples->rows; i++) {
        const Reduced row = measurements_radial_row(&trends->measurements, i);
        overlap += samples_weight(samples, i) * row.across_identity * (row.g_across / mean - 1);
        squares += samples_weight(samples, i) * row.across_identity * row.across_identity;
    }
    trends->across_share = overlap / squares;
    trends->least_inverse_g = fmin(trends->least_inverse_g, LEAST_G_SCALE / mean);
    TrendSums sums = {.low = range.low, .high = range.high};
    for (size_t i = 0; i < samples->rows; i++) {
        const Reduced row = measurements_radial_row(&trends->measurements, i);
        const double weight = samples_weight(samples, i);
        trend_add(&sums, row.phibar, weight * row.g_across,
                  weight * signals_across_numerator(trends, &row));
    }
    trends->inverse_across = fit(&sums, samples);
}

Trends signals_find_trends(const Samples *samples, Range range)
{
    Trends trends = {measurements_of(samples), .radius = wells_magnitude(samples)};
    TrendSums force = {.low = range.low, .high = range.high};
    TrendSums curvature = force, third = force, inverse_g = force;
    const bool is_vector = trends.measurements.potential.components > 1;
    const double g_min = samples_spread(samples, is_vector ? G_MIN_RADIAL : G_MIN).mean;
    double overlap = 0, squares = 0;
    for (size_t i = 0; i < samples->rows; i++) {
        const Reduced row = measurements_radial_row(&trends.measurements, i);
        const double weight = samples_weight(samples, i);
        trend_add(&force, row.phibar, weight, weight * row.A);
        trend_add(&third, row.phibar, weight, weight * row.C);
        overlap += weight * row.g_identity * (row.g_min / g_min - 1);
        squares += weight * row.g_identity * row.g_identity;
    }
    trends.force = fit(&force, samples);
    trends.third = fit(&third, samples);
    trends.identity_share = overlap / squares;
    trends.least_inverse_g = LEAST_G_SCALE / g_min;
    for (size_t i = 0; i < samples->rows; i++) {
        const Reduced row = measurements_radial_row(&trends.measurements, i);
        const double a = row.A - trend_at(&trends.force, row.phibar),
                     weight = samples_weight(samples, i);
        trend_add(&curvature, row.phibar, weight,
                  weight * (row.B - trends.measurements.volume * a * a));
        trend_add(&inverse_g, row.phibar, weight * row.g_min,
                  weight * signals_g_numerator(&trends, &row));
    }
    trends.curvature = fit(&curvature, samples);
    trends.inverse_g = fit(&inverse_g, samples);
    if (is_vector)
        find_trend_across(samples, range, &trends);
    return trends;
}
