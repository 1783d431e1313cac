/* The limit of a sequence of estimates as x goes to 0, where x is a spacing or an inverse length.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/estimate.h"

enum { MAX_ADDED_POWERS = 3, MAX_FORM_TERMS = 3 + MAX_ADDED_POWERS };

typedef struct {
    double x, value, error;
    double x_error; /* or 0 */
} SequencePoint;

typedef enum {
    FORM_POWER,       /* limit + c x^power */
    FORM_EXPONENTIAL, /* limit + c x^power exp(−mass/x) */
    FORM_IMAGES /* limit + c Σ G(n/x): a massive propagator to the periodic images of a site */
} FormKind;

typedef struct {
    FormKind kind;
    int dimensions;   /* of FORM_IMAGES */
    double low, high; /* the powers allowed; only a power law may have several */
    bool has_log;     /* the leading term again, times ln x */
    int added_count;
    double added[MAX_ADDED_POWERS];
} Form;

typedef struct {
    Form form;
    Estimate limit;
    double power, mass, chi2;
    int dof;
    double coarsest, finest;            /* the largest and the smallest x that was fitted */
    double coefficient[MAX_FORM_TERMS]; /* of the terms in x/coarsest */
} Extrapolation;

/* The number of points that a form needs. */
int form_parameters(const Form *form);

/* Adds to each point's error what the error of its x is worth, at the slope of the best fit. This
 * is the method of effective variances (Orear, Am. J. Phys. 50, 912). */
void extrapolation_count_abscissae(SequencePoint *points, size_t count, const Form *forms,
                                   int form_count);

/* The best fit of any of `forms`, to points by falling x, which are at least as many as each form
 * needs. The first points are dropped while χ² is poor. The error covers every form, power and mass
 * that the data allow, and the shift on dropping one more point. */
Extrapolation extrapolate(const SequencePoint *points, size_t count, const Form *forms,
                          int form_count);

/* Constrained curve fitting (Lepage et al., hep-lat/0110175), for a form with a fixed power. Each
 * term after the leading one is expected to be about `width` at x = `reference`. */
typedef struct {
    double reference, width;
} Prior;

typedef struct {
    Extrapolation fit; /* its `coarsest` is the reference; nan if the points are too few */
    double noise;      /* the part of the limit's error that comes from the points' errors */
    Estimate leading;  /* that term at the reference */
} ConstrainedFit;

ConstrainedFit extrapolate_with_prior(const SequencePoint *points, size_t count, const Form *form,
                                      Prior prior);

/* Looks among `forms` for one that fits as well as `fit`, with another limit. */
bool extrapolation_rival(const SequencePoint *points, size_t count, const Extrapolation *fit,
                         const Form *forms, int form_count, Extrapolation *rival);

double extrapolation_at(const Extrapolation *fit, double x);
