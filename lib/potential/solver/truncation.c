#include "potential/solver/truncation.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "lattice/rivals.h"

/* The grid. ln[ρ/(1 − ρ)] and ln s are evenly spaced, and p is 0, 2 or 4. */
#define LEAST_LOG_ODDS (-4.0)
enum { RATIOS = 8, MOST_POWER = 4, POWER_STEP = 2 };
enum { SMALLEST_LOG_SIZE = -45, LARGEST_LOG_SIZE = 4 }; /* against the free terms */
/* The evidence finds how rough a function is on average. A potential is rougher than that where
 * droplets or kinks set in, so its priors are widened, and most where the data may span a barrier.
 * The Legendre transform smooths those places. Without this, the U4 of `make calibrate` is off by 2
 * errors in a well and on a sextic chain. */
#define CAUTION 6.0
#define BARRIER_CAUTION 100.0
#define LEGENDRE_CAUTION 2.0
#define NEGLIGIBLE_EVIDENCE 5.0 /* as a logarithm, below the best */

/* The parameters of a series that have a prior. */
typedef struct {
    int first, end;
    /* The size of its free ones, and the parameter that the fall is counted from. */
    double scale;
    int origin;
    /* How much further on a second series lies, which takes the same prior; or 0. */
    int twin;
} Terms;

typedef struct {
    double ratio;
    int power, log_size;
    double log_weight;
} Candidate;

typedef struct {
    const Equations *equations;
    const Model *model;
    Terms terms;
    Prior prior;
    Candidate *candidates, best;
    size_t count;
} Search;

int truncation_free_terms(const Model *model)
{
    return model_terms_for(model, AT_U4);
}

static void pin_terms(const Model *model, int terms, Prior *prior)
{
    for (int j = 0; j < model->terms; j++)
        prior->precision[j] = j < terms ? 0 : PINNED;
}

static double caution_for(const Problem *problem)
{
    if (problem->is_legendre)
        return LEGENDRE_CAUTION;
    if (problem->is_weighted || rivals_are_possible(&problem->theory))
        return BARRIER_CAUTION;
    const bool has_droplets = problem->phase == PHASE_BROKEN,
               has_kinks = problem->theory.lattice.dimensions < 3;
    return has_droplets || has_kinks ? CAUTION : 1;
}

Truncation truncation_start(const Problem *problem, const Model *model, int given_terms)
{
    Truncation truncation = {.caution = caution_for(problem), .given_terms = given_terms};
    pin_terms(model, given_terms ? given_terms : truncation_free_terms(model), &truncation.prior);
    for (int j = model->terms + 1; j < model_parameters(model); j++)
        truncation.prior.precision[j] = model_degree(model, j) > 0 ? PINNED : 0;
    return truncation;
}

/* The fall is counted from the square, so that a small s goes with a small ρ. */
static Terms terms_of_u(const Model *model)
{
    Terms terms = {.first = truncation_free_terms(model),
                   .end = model->terms,
                   .origin = model_terms_for(model, AT_U2) - 1};
    for (int j = terms.origin; j < terms.first; j++)
        terms.scale = hypot(terms.scale, model->parameter[j]);
    return terms;
}

/* 1/Z is at least 1. */
static Terms terms_of_z(const Model *model)
{
    return (Terms){.first = model->terms + 1,
                   .end = model->terms + model->z_terms,
                   .twin = model->has_across ? model->z_terms : 0,
                   .origin = model->terms,
                   .scale = fmax(1, fabs(model->parameter[model->terms]))};
}

static void set_prior(const Model *model, Terms terms, Candidate candidate, double caution,
                      Prior *prior)
{
    double size = caution * terms.scale * exp(candidate.log_size) *
                  pow(candidate.ratio, terms.first - terms.origin);
    for (int j = terms.first; j < terms.end; j++) {
        const double degrees = 2.0 / model_degree(model, j);
        double width = size;
        for (int k = 0; k < candidate.power; k++)
            width *= degrees;
        prior->precision[j] = prior->precision[j + terms.twin] = fmin(PINNED, 1 / (width * width));
        size *= candidate.ratio;
    }
}

/* Per cell of the grid. ρ is uniform, and s has a half-Cauchy distribution on the scale of the free
 * terms (Gelman, Bayesian Analysis 1, 515), so that a term which the data cannot see is not taken
 * for absent. */
static double log_hyperprior(Candidate candidate)
{
    return candidate.log_size - log1p(exp(2 * candidate.log_size)) +
           log(candidate.ratio * (1 - candidate.ratio));
}

static Candidate try_candidate(Search *search, Candidate candidate)
{
    double step[MAX_PARAMETERS];
    set_prior(search->model, search->terms, candidate, 1, &search->prior);
    candidate.log_weight = log_hyperprior(candidate) +
                           posterior_step(search->equations, search->model, &search->prior, step);
    search->candidates = grow(search->candidates, search->count, sizeof candidate);
    search->candidates[search->count++] = candidate;
    if (candidate.log_weight > search->best.log_weight)
        search->best = candidate;
    return candidate;
}

/* Walks in s both ways, while the weight rises or is within `depth` of the best. Returns the peak.
 */
static Candidate walk_sizes(Search *search, Candidate start, double depth)
{
    Candidate peak = start = try_candidate(search, start);
    for (int direction = -1; direction <= 1; direction += 2)
        for (Candidate last = start, next = start;; last = next) {
            next.log_size += direction;
            if (next.log_size < SMALLEST_LOG_SIZE || next.log_size > LARGEST_LOG_SIZE)
                break;
            next = try_candidate(search, next);
            if (next.log_weight > peak.log_weight)
                peak = next;
            if (next.log_weight < fmin(last.log_weight, search->best.log_weight - depth))
                break;
        }
    return peak;
}

static void search_ratios(Search *search, int power, double depth)
{
    Candidate start = {.power = power, .log_size = search->best.log_size};
    for (int i = 0; i < RATIOS; i++) {
        start.ratio = 1 / (1 + exp(-LEAST_LOG_ODDS - i));
        start.log_size = walk_sizes(search, start, depth).log_size;
    }
}

static Search search_start(const Equations *equations, const Model *model, Terms terms,
                           const Prior *prior)
{
    return (Search){.equations = equations,
                    .model = model,
                    .terms = terms,
                    .prior = *prior,
                    .best = {.ratio = 0.5, .log_weight = -INFINITY}};
}

static void search_free(Search *search)
{
    free(search->candidates);
}

void truncation_choose(const Equations *equations, const Model *model, Truncation *truncation)
{
    Prior *const prior = &truncation->prior;
    if (truncation->ratio == 0) /* U must not have to make up for a stiff 1/Z */
        set_prior(model, terms_of_z(model), (Candidate){.ratio = 0.5}, truncation->caution, prior);
    pin_terms(model, truncation_free_terms(model), prior);
    CLEANUP(search_free) Search of_u = search_start(equations, model, terms_of_u(model), prior);
    search_ratios(&of_u, POWER_STEP, 0);
    set_prior(model, of_u.terms, of_u.best, truncation->caution, prior);
    truncation->ratio = of_u.best.ratio;
    CLEANUP(search_free) Search of_z = search_start(equations, model, terms_of_z(model), prior);
    const Candidate best = walk_sizes(&of_z, (Candidate){.ratio = truncation->ratio}, 0);
    set_prior(model, of_z.terms, best, truncation->caution, prior);
    if (truncation->given_terms)
        pin_terms(model, truncation->given_terms, prior);
}

/* Adds a prior to a mixture whose steps are counted from `origin`. False if it gives no fit. */
static bool add_component(const Equations *equations, const Model *model, const Prior *prior,
                          double weight, const double *origin, Mixture *scratch, Mixture *sum)
{
    const int n = model_parameters(model);
    if (!posterior_covariance(equations, n, prior, scratch->covariance) ||
        isinf(posterior_step(equations, model, prior, scratch->step)))
        return false;
    for (int i = 0; i < n; i++) {
        const double shift = scratch->step[i] - origin[i];
        sum->step[i] += weight * shift;
        for (int j = 0; j < n; j++) {
            sum->covariance[i][j] += weight * scratch->covariance[i][j];
            sum->spread[i][j] += weight * shift * (scratch->step[j] - origin[j]);
        }
    }
    return true;
}

/* Adds to `mixture` what averaging over one series' prior changes, from the likeliest prior. */
static void add_average(Search *search, double caution, const Mixture *likeliest, Mixture *mixture)
{
    SCOPED Mixture *sum = allocate(2, sizeof *sum);
    double total = 0;
    for (size_t c = 0; c < search->count; c++) {
        const Candidate candidate = search->candidates[c];
        const double log_weight = candidate.log_weight - search->best.log_weight;
        if (!(log_weight > -NEGLIGIBLE_EVIDENCE))
            continue;
        set_prior(search->model, search->terms, candidate, caution, &search->prior);
        if (add_component(search->equations, search->model, &search->prior, exp(log_weight),
                          likeliest->step, sum + 1, sum))
            total += exp(log_weight);
    }
    const int n = model_parameters(search->model);
    for (int i = 0; i < n && total > 0; i++) {
        mixture->step[i] += sum->step[i] / total;
        for (int j = 0; j < n; j++) {
            mixture->covariance[i][j] +=
                sum->covariance[i][j] / total - likeliest->covariance[i][j];
            mixture->spread[i][j] +=
                sum->spread[i][j] / total - sum->step[i] * sum->step[j] / (total * total);
        }
    }
}

/* The two series' priors hardly bear on each other, so each is averaged over with the other at its
 * likeliest, and the changes are added. */
bool truncation_average(const Equations *equations, const Model *model, const Truncation *likeliest,
                        Mixture *mixture)
{
    const Prior *const prior = &likeliest->prior;
    SCOPED Mixture *origin = allocate(1, sizeof *origin);
    if (!posterior_covariance(equations, model_parameters(model), prior, origin->covariance) ||
        isinf(posterior_step(equations, model, prior, origin->step)))
        return false;
    *mixture = *origin;
    CLEANUP(search_free) Search of_u = search_start(equations, model, terms_of_u(model), prior);
    for (int power = 0; power <= MOST_POWER && !likeliest->given_terms; power += POWER_STEP)
        search_ratios(&of_u, power, NEGLIGIBLE_EVIDENCE);
    add_average(&of_u, likeliest->caution, origin, mixture);
    CLEANUP(search_free) Search of_z = search_start(equations, model, terms_of_z(model), prior);
    walk_sizes(&of_z, (Candidate){.ratio = likeliest->ratio}, NEGLIGIBLE_EVIDENCE);
    add_average(&of_z, likeliest->caution, origin, mixture);
    return true;
}
