/* A polynomial regression on φ̄ within one ensemble, to detrend a signal. */
#pragma once

enum { MAX_TREND_DEGREE = 9, TREND_NODES = 512 };

/* The values are first summed in narrow bins, so the cost of the fit does not grow with them. */
typedef struct {
    double low, high;
    double weight[TREND_NODES], place[TREND_NODES], value[TREND_NODES];
} TrendSums;

typedef struct {
    double centre, half_width;
    int degree;
    double coefficient[MAX_TREND_DEGREE + 1];
} Trend;

/* Adds a value y, as weight and weight · y. */
void trend_add(TrendSums *sums, double phi, double weight, double weighted_value);

/* The degree grows with the number of rows, as far as there are places to fit. */
Trend trend_fit(TrendSums *sums, double rows);
double trend_at(const Trend *trend, double phi);
