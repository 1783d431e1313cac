/* The estimating equations of profiles. Their noise is the scatter between blocks. */
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/means.h"
#include "potential/evidence/prediction.h"

#define EMPTY_COUNT 0.02 /* stands for none, under a logarithm */
#define G_MIN_LEEWAY 1.5
#define DISAGREEMENT 5.0
enum { FILLED_COUNT = 5, FEWEST_TERMS = 16 };

/* Newton's method needs a start near the answer, so the first steps fit the logarithms of the
 * counts instead, by least squares. */
static void add_likelihood(const Profile *profile, const Model *model, const Prediction *at,
                           int block, bool by_logarithms, double *gradient,
                           double (*curvature)[MAX_PARAMETERS])
{
    const double rows = profile_rows(profile, block),
                 volume = theory_volume(&profile->ensemble.theory);
    SCOPED double *expected = allocate((size_t)profile->nodes, sizeof *expected);
    double mean[MAX_TERMS] = {0}, total = 0;
    for (int n = 0; n < profile->nodes; n++) {
        const double count = profile_cell(profile, block, n)->count;
        total += expected[n] =
            by_logarithms ? fmax(count, EMPTY_COUNT) : rows * exp(at[n].log_probability);
        for (int j = 0; j < model->terms; j++)
            mean[j] += expected[n] * at[n].model.gradient[AT_U][j];
    }
    for (int n = 0; n < profile->nodes && total > 0; n++) {
        const double excess = by_logarithms
                                  ? expected[n] * (log(expected[n] / total) - at[n].log_probability)
                                  : profile_cell(profile, block, n)->count - expected[n];
        double score[MAX_TERMS];
        for (int j = 0; j < model->terms; j++) {
            score[j] = volume * (mean[j] / total - at[n].model.gradient[AT_U][j]);
            gradient[j] += profile->likelihood_weight * excess * score[j];
        }
        for (int i = 0; i < model->terms && curvature; i++)
            for (int j = 0; j <= i; j++)
                curvature[i][j] += profile->likelihood_weight * expected[n] * score[i] * score[j];
    }
}

typedef struct {
    const Prediction *at; /* each node */
    double least_inverse_g;
    bool has_means;
    MeanPrediction means;
} Expected;

/* The model's, since a weight from the same rows would bias them. Newton's method diverges if that
 * is far from what the node has, as it is at the start. */
static double expected_g_min(const Cell *whole, const Expected *expected, int node,
                             Quantity inverse)
{
    const double observed = fabs(cell_divisor(whole, inverse) / whole->count),
                 ratio = observed * expected->at[node].model.at[inverse];
    return fmin(1 / expected->least_inverse_g,
                observed / fmax(1 / G_MIN_LEEWAY, fmin(G_MIN_LEEWAY, ratio)));
}

/* The noise of g_min is in proportion to it, so its signal is 1 − g_min (U″ + k̂²/Z), which has the
 * same noise everywhere. Its gradient then has the factor g_min, as expected at the node. */
static void add_signals(const Profile *profile, const Expected *expected, int block, int node,
                        double *gradient, double (*curvature)[MAX_PARAMETERS])
{
    const Cell *const cell = profile_cell(profile, block, node);
    const Prediction *const at = &expected->at[node];
    const Local *const U = &at->model;
    double scaled[MAX_SIGNALS][MAX_PARAMETERS];
    Comparison signals = {&profile->signals[block], .rows = cell->count};
    for (int signal = 0; signal < profile->signals->count; signal++) {
        const Quantity quantity = profile->quantity[signal];
        signals.residual[signal] = signal_residual(profile, cell, at, signal);
        signals.gradient[signal] = quantity == AT_ZERO ? NULL : U->gradient[quantity];
        if (quantity != AT_INVERSE_G && quantity != AT_INVERSE_G_ACROSS)
            continue;
        const double g_min =
            expected_g_min(profile_cell(profile, 0, node), expected, node, quantity);
        for (int j = 0; j < U->parameters; j++)
            scaled[signal][j] = g_min * U->gradient[quantity][j];
        signals.gradient[signal] = scaled[signal];
    }
    comparison_add(&signals, U->parameters, gradient, curvature);
}

static void add_block(const Profile *profile, const Model *model, const Expected *expected,
                      int block, bool by_logarithms, double *gradient,
                      double (*curvature)[MAX_PARAMETERS])
{
    const Prediction *const at = expected->at;
    const int parameters = model_parameters(model);
    if (expected->has_means) {
        const Comparison means = means_compare(&profile->means[block], &expected->means);
        comparison_add(&means, parameters, gradient, curvature);
    }
    if (!profile->ensemble.constrained)
        add_likelihood(profile, model, at, block, by_logarithms, gradient, curvature);
    for (int n = 0; n < profile->nodes; n++)
        if (profile_cell(profile, block, n)->count != 0)
            add_signals(profile, expected, block, n, gradient, curvature);
}

/* The gradient as the sum of the blocks' own, each with its own weights, and their scatter. */
static void add_blockwise(const Profile *profile, const Model *model, const Expected *expected,
                          Equations *equations)
{
    const int n = model_parameters(model), blocks = profile->blocks;
    SCOPED double *total = allocate(((size_t)blocks + 1) * MAX_PARAMETERS, sizeof *total);
    double(*const own)[MAX_PARAMETERS] = (double(*)[MAX_PARAMETERS])total;
    for (int block = 1; block <= blocks; block++) {
        add_block(profile, model, expected, block, false, own[block], NULL);
        for (int i = 0; i < n; i++)
            total[i] += own[block][i];
    }
    for (int block = 1; block <= blocks; block++) {
        const double share = profile_rows(profile, block) / profile_rows(profile, 0);
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= i; j++)
                equations->noise[i][j] += (own[block][i] - share * total[i]) *
                                          (own[block][j] - share * total[j]) * blocks /
                                          (blocks - 1);
    }
    for (int i = 0; i < n; i++)
        equations->gradient[i] += total[i];
}

typedef void AddProfile(const Profile *profile, const Model *model, const Expected *expected,
                        Equations *equations);

static void add_start(const Profile *profile, const Model *model, const Expected *expected,
                      Equations *equations)
{
    add_block(profile, model, expected, 0, true, equations->gradient, equations->curvature);
}

static void add_whole(const Profile *profile, const Model *model, const Expected *expected,
                      Equations *equations)
{
    add_block(profile, model, expected, 0, false, equations->gradient, equations->curvature);
}

static void add_with_noise(const Profile *profile, const Model *model, const Expected *expected,
                           Equations *equations)
{
    double unused[MAX_PARAMETERS] = {0};
    add_block(profile, model, expected, 0, false, unused, equations->curvature);
    if (profile->blocks > 0)
        add_blockwise(profile, model, expected, equations);
    else /* independent counts have their curvature for noise */
        add_block(profile, model, expected, 0, false, equations->gradient, equations->noise);
    prediction_add_chi2(profile, expected->at, equations);
    if (expected->has_means)
        means_finish(profile, &expected->means, equations);
}

static void add_each(const Problem *problem, AddProfile *add, const Model *model,
                     Equations *equations)
{
    const Profiles *const profiles = problem->profiles;
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        SCOPED Prediction *at = predict(profile, model);
        Expected expected = {.at = at, .least_inverse_g = profile_least_inverse_g(profile)};
        expected.has_means = profile->means && add != add_start &&
                             means_predict(problem, profile, model, &expected.means);
        add(profile, model, &expected, equations);
        const double rows = profile_rows(profile, 0) * (double)profiles->count;
        for (int n = 0; n < profile->nodes; n++)
            equations->minus_log_likelihood -=
                profile_cell(profile, 0, n)->count * at[n].log_probability / rows;
    }
}

static void start(const Problem *problem, const Model *model, Equations *equations)
{
    add_each(problem, add_start, model, equations);
}

static void add(const Problem *problem, const Model *model, Equations *equations)
{
    add_each(problem, add_whole, model, equations);
}

static void finish(const Problem *problem, const Model *model, Equations *equations)
{
    add_each(problem, add_with_noise, model, equations);
}

/* Warns of an ensemble that the model, fitted to all of them, fails to describe. */
static void inspect(const Problem *problem, const Model *model, Notes *notes)
{
    const Profiles *const profiles = problem->profiles;
    const Profile *worst = NULL;
    double largest = DISAGREEMENT;
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        SCOPED Prediction *at = predict(profile, model);
        const double size = prediction_worst_pull(profile, at);
        worst = size > largest ? profile : worst;
        largest = fmax(largest, size);
    }
    if (worst && profiles->count > 1)
        note_warning(notes, "%s: this ensemble disagrees with the others by %.0f standard errors",
                     ensemble_label(&worst->ensemble).text, largest);
}

static Members list_members(const Problem *problem)
{
    const Profiles *const profiles = problem->profiles;
    const Members members = {allocate(profiles->count, sizeof(Member)), profiles->count};
    for (size_t i = 0; i < profiles->count; i++) {
        const Profile *const profile = &profiles->items[i];
        Member *const member = &members.items[i];
        *member = (Member){.ensemble = profile->ensemble,
                           .rows = profile_rows(profile, 0),
                           .is_weighted = profile->is_weighted,
                           .has_clusters = profile->means && problem->even};
        for (int n = 0; n < profile->nodes; n++)
            member->phi +=
                profile_cell(profile, 0, n)->count * fabs(profile->node[n].phi) / member->rows;
    }
    return members;
}

static void inform(const Problem *problem, const Model *model, size_t index, const Member *moved,
                   Equations *equations)
{
    Profile *const own = &problem->profiles->items[index];
    CLEANUP(profiles_free) Profiles imagined = {0};
    if (moved)
        profile_imagine(own, moved, model, profiles_add(&imagined));
    Problem alone = *problem;
    alone.profiles = moved ? &imagined : &(Profiles){own, 1};
    add(&alone, model, equations);
}

/* A constraint gives four derivatives, of which an even model has two at 0. Of the nodes of a
 * distribution, a model should not be able to follow each. */
static int count_values(const Profile *profile)
{
    if (profile->ensemble.constrained)
        return profile->node->phi == 0 ? AT_U4 / 2 : AT_U4;
    int filled = 0;
    for (int n = 0; n < profile->nodes; n++)
        filled += profile->node[n].phi >= 0 && profile_cell(profile, 0, n)->count >= FILLED_COUNT;
    return (int)fmax(fmin(filled - 1, AT_U4), filled / 2.0);
}

static Range joined(Range a, Range b)
{
    return (Range){fmin(a.low, b.low), fmax(a.high, b.high)};
}

Problem profiles_problem(const Profiles *profiles, Phase phase, bool even)
{
    /* The pulls of neighbouring nodes are correlated, which widens χ². */
    static const Evidence evidence = {.start = start,
                                      .add = add,
                                      .finish = finish,
                                      .inspect = inspect,
                                      .list_members = list_members,
                                      .inform = inform,
                                      .chi2_spread = 3};
    const Range nothing = {INFINITY, -INFINITY};
    Problem problem = {.theory = profiles->items->ensemble.theory,
                       .phase = phase,
                       .even = even,
                       .data = nothing,
                       .span = nothing,
                       .has_z = true,
                       .is_weighted = profiles_are_weighted(profiles),
                       .least_inverse_g = INFINITY,
                       .evidence = &evidence,
                       .profiles = profiles};
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        problem.data = joined(problem.data, profile_reach(profile));
        for (const Node *node = profile->node; node < profile->node + profile->nodes; node++)
            problem.span = joined(problem.span, (Range){fabs(node->phi) - node->half_width,
                                                        fabs(node->phi) + node->half_width});
        problem.least_inverse_g = fmin(problem.least_inverse_g, profile_least_inverse_g(profile));
        problem.uses_transform = problem.uses_transform || profile->means;
        problem.values += count_values(profile);
        problem.has_z = problem.has_z && profile_measures(profile, AT_INVERSE_G);
    }
    problem.most_terms = (int)fmax(FEWEST_TERMS, problem.values);
    return problem;
}
