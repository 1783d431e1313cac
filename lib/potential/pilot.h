/* A quick polynomial regression within one ensemble, to take the trend in φ̄ out of a signal. */
#pragma once

#include <stdbool.h>

enum { MAX_PILOT_DEGREE = 9 };

typedef struct {
    double centre, half_width;
    int degree;
    double moment[2 * MAX_PILOT_DEGREE + 1], coefficient[MAX_PILOT_DEGREE + 1];
} Pilot;

/* The degree grows with the number of rows, and is 0 if the range is empty. */
Pilot pilot_start(double low, double high, double rows);

/* Adds a value y, as weight and weight · y. */
void pilot_add(Pilot *pilot, double phi, double weight, double weighted_value);
void pilot_solve(Pilot *pilot);
double pilot_value(const Pilot *pilot, double phi);
