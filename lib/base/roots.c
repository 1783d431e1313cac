#include "base/roots.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum { MAX_ITERATIONS = 100, HALVINGS = 60 };
#define TOLERANCE 1e-13

static double shrink(const gsl_root_fsolver_type *method, gsl_function *function, double low,
                     double high)
{
    gsl_root_fsolver *const solver = gsl_root_fsolver_alloc(method);
    const int halving = method == gsl_root_fsolver_bisection;
    int status = gsl_root_fsolver_set(solver, function, low, high);
    for (int i = 0;
         i < (halving ? HALVINGS : MAX_ITERATIONS) && !status && solver->x_lower < solver->x_upper;
         i++)
        status = gsl_root_fsolver_iterate(solver);
    const double root = status ? NAN : halving ? solver->x_lower : solver->root;
    gsl_root_fsolver_free(solver);
    return root;
}

double root_between(RootFunction *function, void *context, double low, double high)
{
    return shrink(gsl_root_fsolver_brent, &(gsl_function){function, context}, low, high);
}

double root_by_halving(RootFunction *function, void *context, double low, double high)
{
    return shrink(gsl_root_fsolver_bisection, &(gsl_function){function, context}, low, high);
}

typedef struct {
    NewtonFunction *function;
    void *context;
} Closure;

static void value_and_slope(double x, void *opaque, double *value, double *slope)
{
    const Closure *const closure = opaque;
    *value = closure->function(x, closure->context, slope);
}

static double value_of(double x, void *closure)
{
    return ((Closure *)closure)->function(x, ((Closure *)closure)->context, &(double){0});
}

static double slope_of(double x, void *closure)
{
    ((Closure *)closure)->function(x, ((Closure *)closure)->context, &x);
    return x;
}

double root_near(NewtonFunction *function, void *context, double guess)
{
    gsl_function_fdf wrapped = {value_of, slope_of, value_and_slope, &(Closure){function, context}};
    gsl_root_fdfsolver *const solver = gsl_root_fdfsolver_alloc(gsl_root_fdfsolver_newton);
    int status = gsl_root_fdfsolver_set(solver, &wrapped, guess);
    for (int i = 0; i < MAX_ITERATIONS && !status; i++) {
        status = gsl_root_fdfsolver_iterate(solver);
        if (fabs(solver->root - guess) <= TOLERANCE * fabs(guess))
            break;
        guess = solver->root;
    }
    const double root = status ? NAN : solver->root;
    gsl_root_fdfsolver_free(solver);
    return root;
}
