/* A regression on φ̄ within one ensemble, to detrend a signal. */
#pragma once

enum { MAX_TREND_DEGREE = 9, MAX_TREND_PIECES = 128, TREND_NODES = 512 };

/* The values are first summed in narrow bins, so the cost of the fit does not grow with them. */
typedef struct {
    double low, high;
    double weight[TREND_NODES], place[TREND_NODES], value[TREND_NODES];
} TrendSums;

typedef struct {
    double centre, half_width;
    int degree, pieces; /* of a polynomial, or else of a cubic spline */
    double coefficient[MAX_TREND_PIECES + 3];
} Trend;

/* Adds a value y, as weight and weight · y. */
void trend_add(TrendSums *sums, double phi, double weight, double weighted_value);

/* The degree grows with the number of rows, as far as there are places to fit. */
Trend trend_fit(TrendSums *sums, double rows);

/* For rows that reach too far for a polynomial. It runs straight where there are none. */
Trend trend_fit_spline(const TrendSums *sums, double rows, int pieces);

double trend_at(const Trend *trend, double phi);
