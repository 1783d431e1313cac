#include "series/hopping.h"

#include <math.h>

/* cumulants[k] is κ(2k + 2). In their generating functions, M′ = M (ln M)′. */
static void find_cumulants(const SiteMoments *moments, Series *cumulants)
{
    for (int n = 2; n <= 2 * CUMULANTS; n += 2) {
        Series rest = moments->of[n];
        long double binomial = n - 1; /* n − 1 over k − 1 */
        for (int k = 2; k < n; k += 2) {
            rest = series_add(rest, -binomial,
                              series_multiply(cumulants[k / 2 - 1], moments->of[n - k]));
            binomial = binomial * (n - k) * (n - k - 1) / (k * (k + 1));
        }
        cumulants[n / 2 - 1] = rest;
    }
}

/* sum += factor · K^power · term */
static void add_term(Series *sum, long double factor, int power, const Series *term)
{
    for (int n = 0; power >= 0 && n <= term->order && power + n <= sum->order; n++)
        sum->c[power + n] += factor * term->c[n];
}

static long double factor_of(const Factors factors, int dimensions, const SiteWeight *weight)
{
    long double sum = 0;
    for (int power = ROUTING_POWERS - 1; power >= 0; power--)
        sum = sum * weight->other_components + factors[dimensions - 1][power];
    return sum;
}

/* The weight may itself vary with K. */
static Susceptibilities varied_series(int dimensions, const SiteWeight *weight, Series variation,
                                      int order)
{
    const SiteMoments moments = site_moments(weight, variation);
    Series cumulants[CUMULANTS];
    find_cumulants(&moments, cumulants);
    Susceptibilities sum = {{.order = order}, {.order = order}, {.order = order}};
    for (int i = 0; i < cumulant_term_count; i++) {
        const CumulantTerm *const term = &cumulant_terms[i];
        Series product = series_line(1, 0, variation.order);
        int legs = 0;
        for (int k = 0; k < CUMULANTS; k++)
            for (int j = 0; j < term->power[k]; j++, legs += 2 * k + 2)
                product = series_multiply(product, cumulants[k]);
        add_term(&sum.chi, factor_of(term->chi, dimensions, weight), (legs - 2) / 2, &product);
        add_term(&sum.mu2, factor_of(term->mu2, dimensions, weight), (legs - 2) / 2, &product);
        add_term(&sum.chi4, factor_of(term->chi4, dimensions, weight), (legs - 4) / 2, &product);
    }
    return sum;
}

Susceptibilities hopping_series_of(int dimensions, const SiteWeight *weight, int order)
{
    return varied_series(dimensions, weight, (Series){0}, order);
}

/* With φ scaled by ξ, K becomes y = ξ² and λ becomes 1/x. The site's weight then has to vary with
 * y, order by order, so that μ₂/2dχ stays equal to y. */
double hopping_bender(int dimensions, double lambda, double xi, int order)
{
    if (lambda == 0)
        return 0;
    const double y = xi * xi;
    const SiteWeight weight =
        site_with_variance((Interaction){.lambda = lambda * y * y, .sextic = 0}, 1);
    const long double response = site_moments(&weight, series_line(0, 1, 1)).of[2].c[1];
    Series variation = {.order = MAX_POWER};
    for (int l = 1; l <= order; l++) {
        const Susceptibilities s =
            varied_series(dimensions, &weight, series_truncate(variation, l), l + 1);
        variation.c[l] =
            -series_divide(series_over_x(s.mu2), series_scale(s.chi, 2 * dimensions)).c[l] /
            response;
    }
    const Susceptibilities s =
        varied_series(dimensions, &weight, series_truncate(variation, order), order);
    const Series g_times_volume =
        series_scale(series_divide(s.chi4, series_multiply(s.chi, s.chi)), -1);
    const Series raised = series_power(g_times_volume, 2.0L * order / dimensions);
    long double sum = 0; /* of b(l) y^(l − L) */
    for (int l = 0; l <= order; l++)
        sum = sum / y + raised.c[l];
    return sum >= 0 ? (double)powl(sum, dimensions / (2.0L * order)) : NAN;
}
