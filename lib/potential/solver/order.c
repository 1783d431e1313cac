#include "potential/solver/order.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

#define SIGNIFICANT_PULL 2.5
#define ACCEPTABLE_PROBABILITY 1e-3
enum { MOST_EXTRA_Z_TERMS = 8, DENSE_Z_TERMS = 8 };
enum { SMOOTH_WELL_TERMS = 8, STEEP_WALL_TERMS = 12, BEND_TERMS = 23 };

/* The fits of every order, each made when it is first needed. */
typedef struct {
    const Problem *problem;
    int extra_z_terms;
    Fit *fits[MAX_TERMS + 8];
    bool tried[MAX_TERMS + 8];
} Orders;

static Fit *fit_of(Orders *orders, int terms)
{
    if (!orders->tried[terms])
        orders->fits[terms] = fit_order(orders->problem, terms, orders->extra_z_terms);
    orders->tried[terms] = true;
    return orders->fits[terms];
}

static void orders_clear(Orders *orders, const FitChoice *spared)
{
    for (int i = 0; i < LENGTH(orders->tried); i++)
        if (orders->fits[i] != spared->chosen && orders->fits[i] != spared->neighbour)
            free(orders->fits[i]);
    *orders = (Orders){.problem = orders->problem};
}

/* Over the wide range of dense data the terms change sign slowly, and two can be small by chance.
 */
static int look_ahead(const Orders *orders)
{
    return !orders->problem->family.even ? 3 : orders->problem->is_dense ? 4 : 2;
}

static bool suffices(Orders *orders, int terms)
{
    for (int more = terms + 1; more <= terms + look_ahead(orders) && fit_of(orders, more); more++)
        if (fit_of(orders, more)->last_term_pull > SIGNIFICANT_PULL)
            return false;
    return true;
}

/* The lowest order that suffices, or 0 if there is no fit. */
static int sufficient_order(Orders *orders, int terms)
{
    while (fit_of(orders, terms) && !suffices(orders, terms))
        terms++;
    return fit_of(orders, terms) ? terms : 0;
}

/* 1/Z grows with U, but may need more terms, and those should not cost U its precision. Over a wide
 * range it takes up what U″ lacks, which no single term of it shows; dense data can afford them
 * all. */
static void choose_z_terms(Orders *orders, int lowest)
{
    const int terms = sufficient_order(orders, lowest);
    const Problem *const problem = orders->problem;
    int extra = problem->is_dense && problem->family.even ? (int)fmax(0, DENSE_Z_TERMS - terms) : 0;
    for (int more = extra + 1;
         terms && more <= extra + look_ahead(orders) && more <= MOST_EXTRA_Z_TERMS &&
         terms + more <= MAX_TERMS && fit_of(orders, terms + more);
         more++)
        if (fit_of(orders, terms + more)->last_z_pull > SIGNIFICANT_PULL)
            extra = more;
    if (extra > 0)
        orders_clear(orders, &(FitChoice){0});
    orders->extra_z_terms = extra;
}

/* The lowest order that suffices and fits well, or failing that the lowest that suffices. */
static int acceptable_order(Orders *orders, int lowest)
{
    const int first = sufficient_order(orders, lowest);
    for (int terms = first; terms && terms <= first + 6;
         terms = sufficient_order(orders, terms + 1))
        if (fit_probability(orders->problem, fit_of(orders, terms)) > ACCEPTABLE_PROBABILITY)
            return terms;
    return first;
}

int fit_fewest_terms(const Problem *problem)
{
    return model_terms_for(&problem->family, AT_U4);
}

/* In dense data the noise is in the longest waves of Ũ, so short pieces cost next to nothing. */
static bool choose_spline(const Problem *problem, FitChoice *choice)
{
    *choice = (FitChoice){.converged = true};
    for (int terms = (int)fmin(MAX_TERMS, problem->max_terms);
         terms >= 2 * FEWEST_SPLINES && !choice->neighbour; terms = terms * 3 / 4)
        *(choice->chosen ? &choice->neighbour : &choice->chosen) = fit_order(problem, terms, 0);
    return choice->chosen;
}

/* Where droplets set in, a well has a bend whose terms fall so slowly that many insignificant ones
 * add up to a bias, which swings with the order and dies away only beyond twenty. Rows that fill
 * the whole range can afford those, and a third more than they show to be needed. */
static int terms_wanted(const Problem *problem, int significant)
{
    const bool has_bend =
        problem->is_dense && !problem->family.even && significant > SMOOTH_WELL_TERMS;
    if (problem->is_dense && problem->family.even &&
        site_potential_of_theory(&problem->theory).degree > QUARTIC)
        return STEEP_WALL_TERMS; /* the wall hides the centre's shape from the low orders */
    return has_bend ? (int)fmax(BEND_TERMS, 1.3 * significant) : problem->wanted_terms;
}

/* The terms of an even potential fall geometrically. Those of a well with droplets do not. */
static double expected_pull(Orders *orders, int terms)
{
    if (!orders->problem->family.even || !fit_of(orders, terms - 1))
        return 0;
    const double last = hypot(1, fit_of(orders, terms)->last_term_pull);
    return last * sqrt(last / fit_of(orders, terms - 1)->term_before_pull);
}

bool fit_choose(const Problem *problem, int terms, FitChoice *choice)
{
    if (problem->family.knots)
        return choose_spline(problem, choice);
    Orders orders = {.problem = problem};
    int lowest = fit_fewest_terms(problem);
    *choice = (FitChoice){.converged = true};
    if (!terms) {
        /* Over a wide range the lowest orders may be too far off for Newton's method. */
        for (int tries = look_ahead(&orders); tries > 0 && !fit_of(&orders, lowest); tries--)
            lowest++;
        choose_z_terms(&orders, lowest);
        terms = acceptable_order(&orders, lowest);
        /* A term that χ² cannot see still biases the derivatives, by about three times its pull. */
        choice->converged = terms && fit_of(&orders, terms + 1);
        terms += choice->converged;
        const int wanted = terms_wanted(problem, terms);
        while (terms && terms < wanted && fit_of(&orders, terms + 1))
            terms++;
        choice->expected_pull = choice->converged ? expected_pull(&orders, terms) : 0;
    }
    if (terms >= lowest && fit_of(&orders, terms)) {
        const int other = fit_of(&orders, terms + 1) ? terms + 1 : terms - 1;
        choice->chosen = orders.fits[terms];
        choice->neighbour = other >= lowest ? fit_of(&orders, other) : NULL;
    }
    if (choice->chosen && problem->max_z_terms > 1 &&
        choice->chosen->model.z_terms == problem->max_z_terms) {
        Problem coarser = *problem;
        coarser.max_z_terms--;
        choice->coarser_z = fit_order(&coarser, terms, orders.extra_z_terms);
    }
    orders_clear(&orders, choice);
    return choice->chosen;
}

void fit_choice_free(FitChoice *choice)
{
    free(choice->chosen);
    free(choice->neighbour);
    free(choice->coarser_z);
}

/* U is singular where the mass vanishes, near φ² = −2 U2/U4, so a polynomial over a wide range
 * converges slowly. A pole in the middle of that cut about squares the ratio between terms. */
double fit_best_pole(const Problem *problem)
{
    const double reach = problem->data.high * problem->data.high;
    /* Over a wide range the lowest orders can get a sign wrong. */
    for (int terms = 2; problem->family.even && terms <= 4; terms++) {
        SCOPED Fit *fit = fit_order(problem, terms, 0);
        if (!fit)
            break;
        const ModelValues U = model_values(&fit->model, 0);
        const double singular = 2 * U.at[AT_U2] / U.at[AT_U4];
        if (singular > 0)
            return singular < 100 * reach ? singular + sqrt(singular * (singular + reach)) : 0;
    }
    return 0;
}
