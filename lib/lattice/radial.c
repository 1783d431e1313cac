#include "lattice/radial.h"

#include <float.h>
#include <gsl/gsl_sf_bessel.h>
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sf_hyperg.h>

double radial_log_measure(int components, double r)
{
    return components > 1 ? (components - 1) * log(r) : 0;
}

/* F(x) = Γ(N/2) (x/2)^(1−N/2) I_(N/2−1)(x), whose factors overflow near 0. */
double radial_log_source(int components, double tilt)
{
    if (components == 1)
        return radial_log_factor(tilt, false);
    const double x = fabs(tilt), order = components / 2.0 - 1;
    if (!(x > 1))
        return log(gsl_sf_hyperg_0F1(order + 1, x * x / 4));
    return gsl_sf_lngamma(order + 1) - order * log(x / 2) + x +
           log(gsl_sf_bessel_Inu_scaled(order, x));
}

double radial_log_weight(const Ensemble *ensemble, double phi)
{
    const int components = theory_components(&ensemble->theory);
    const double tilt = theory_volume(&ensemble->theory) * ensemble->source * phi;
    if (components == 1)
        return tilt;
    return radial_log_measure(components, fmax(DBL_MIN, fabs(phi))) +
           radial_log_source(components, tilt);
}
