/* Roots of a function of one variable, through GSL. Each is nan if there is none to be found. */
#pragma once

typedef double RootFunction(double x, void *context);
typedef double NewtonFunction(double x, void *context, double *slope);

/* Brent's method, where the function changes sign between `low` and `high`. */
double root_between(RootFunction *function, void *context, double low, double high);

/* The lower end of that bracket after 60 halvings: slower, but the same bits on every machine. */
double root_by_halving(RootFunction *function, void *context, double low, double high);

/* Newton's method. The function gives up by returning nan. */
double root_near(NewtonFunction *function, void *context, double guess);
