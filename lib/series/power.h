/* Truncated power series. Long doubles absorb the cancellation at high orders. */
#pragma once

enum { MAX_POWER = 16 };

typedef struct {
    int order; /* the last power kept; a result has the lower order of its operands */
    long double c[MAX_POWER + 1];
} Series;

/* constant + slope · x */
Series series_line(long double constant, long double slope, int order);
Series series_truncate(Series a, int order);

/* a + factor · b */
Series series_add(Series a, long double factor, Series b);
Series series_scale(Series a, long double factor);
Series series_multiply(Series a, Series b);
Series series_divide(Series a, Series b);
Series series_power(Series a, long double exponent);
Series series_exp(Series a);
Series series_log(Series a);

/* a/x, for a series with no constant term. */
Series series_over_x(Series a);

/* a(b(x) − b(0)). */
Series series_compose(Series a, Series b);

/* The series b with a(b(x)) = a(0) + x. */
Series series_revert(Series a);

/* The n-th derivative at 0. */
long double series_derivative(Series a, int n);
