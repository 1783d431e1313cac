#include "series/power.h"

#include <math.h>

static Series zero_like(Series a, Series b)
{
    return (Series){.order = a.order < b.order ? a.order : b.order};
}

Series series_line(long double constant, long double slope, int order)
{
    return (Series){order, {constant, order ? slope : 0}};
}

Series series_truncate(Series a, int order)
{
    for (int n = order + 1; n <= MAX_POWER; n++)
        a.c[n] = 0;
    a.order = order;
    return a;
}

Series series_add(Series a, long double factor, Series b)
{
    Series sum = zero_like(a, b);
    for (int n = 0; n <= sum.order; n++)
        sum.c[n] = a.c[n] + factor * b.c[n];
    return sum;
}

Series series_scale(Series a, long double factor)
{
    return series_add(zero_like(a, a), factor, a);
}

Series series_multiply(Series a, Series b)
{
    Series product = zero_like(a, b);
    for (int n = 0; n <= product.order; n++)
        for (int k = 0; k <= n; k++)
            product.c[n] += a.c[k] * b.c[n - k];
    return product;
}

Series series_divide(Series a, Series b)
{
    Series ratio = zero_like(a, b);
    for (int n = 0; n <= ratio.order; n++) {
        long double rest = a.c[n];
        for (int k = 0; k < n; k++)
            rest -= ratio.c[k] * b.c[n - k];
        ratio.c[n] = rest / b.c[0];
    }
    return ratio;
}

/* The next three solve a differential equation of the result, one order at a time. */

Series series_power(Series a, long double exponent)
{
    Series p = {a.order, {powl(a.c[0], exponent)}};
    for (int n = 1; n <= a.order; n++)
        for (int k = 1; k <= n; k++)
            p.c[n] += (exponent * k - (n - k)) * a.c[k] * p.c[n - k] / (n * a.c[0]);
    return p;
}

Series series_exp(Series a)
{
    Series e = {a.order, {expl(a.c[0])}};
    for (int n = 1; n <= a.order; n++)
        for (int k = 1; k <= n; k++)
            e.c[n] += k * a.c[k] * e.c[n - k] / n;
    return e;
}

Series series_log(Series a)
{
    Series l = {a.order, {logl(a.c[0])}};
    for (int n = 1; n <= a.order; n++) {
        long double rest = n * a.c[n];
        for (int k = 1; k < n; k++)
            rest -= k * l.c[k] * a.c[n - k];
        l.c[n] = rest / (n * a.c[0]);
    }
    return l;
}

Series series_over_x(Series a)
{
    Series lowered = {.order = a.order - 1};
    for (int n = 0; n < a.order; n++)
        lowered.c[n] = a.c[n + 1];
    return lowered;
}

Series series_compose(Series a, Series b)
{
    Series result = zero_like(b, b);
    b.c[0] = 0;
    for (int n = a.order; n >= 0; n--) {
        result = series_multiply(result, b);
        result.c[0] += a.c[n];
    }
    return result;
}

Series series_revert(Series a)
{
    Series b = series_line(0, 1 / a.c[1], a.order);
    for (int n = 2; n <= a.order; n++)
        b.c[n] = -series_compose(a, b).c[n] / a.c[1];
    return b;
}

long double series_derivative(Series a, int n)
{
    long double derivative = n <= a.order ? a.c[n] : NAN;
    for (int k = 2; k <= n; k++)
        derivative *= k;
    return derivative;
}
