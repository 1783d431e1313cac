/* The estimating equations of profiles. Their noise is the scatter between blocks. */
#include "base/memory.h"
#include "lattice/label.h"
#include "potential/evidence/clusters.h"
#include "potential/evidence/prediction.h"

#define EMPTY_COUNT 0.02 /* stands for none, under a logarithm */
#define DISAGREEMENT 5.0
enum { FILLED_COUNT = 5 };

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
            mean[j] += expected[n] * at[n].basis.row[AT_U][j];
    }
    for (int n = 0; n < profile->nodes && total > 0; n++) {
        const double excess = by_logarithms
                                  ? expected[n] * (log(expected[n] / total) - at[n].log_probability)
                                  : profile_cell(profile, block, n)->count - expected[n];
        double score[MAX_TERMS];
        for (int j = 0; j < model->terms; j++) {
            score[j] = volume * (mean[j] / total - at[n].basis.row[AT_U][j]);
            gradient[j] += profile->likelihood_weight * excess * score[j];
        }
        for (int i = 0; i < model->terms && curvature; i++)
            for (int j = 0; j < model->terms; j++)
                curvature[i][j] += profile->likelihood_weight * expected[n] * score[i] * score[j];
    }
}

typedef struct {
    const Prediction *at; /* each node */
    bool has_clusters;
    ClusterPrediction clusters;
} Expected;

static void add_block(const Profile *profile, const Model *model, const Expected *expected,
                      int block, bool by_logarithms, double *gradient,
                      double (*curvature)[MAX_PARAMETERS])
{
    const Prediction *const at = expected->at;
    if (expected->has_clusters)
        clusters_add(&profile->clusters[block], &expected->clusters, model, gradient, curvature);
    if (!profile->ensemble.constrained)
        add_likelihood(profile, model, at, block, by_logarithms, gradient, curvature);
    for (int n = 0; n < profile->nodes; n++) {
        const Cell *const cell = profile_cell(profile, block, n);
        double residual[MAX_SIGNALS];
        for (int signal = 0; signal < profile->signals->count; signal++)
            residual[signal] = signal_residual(profile, cell, &at[n], signal);
        weighting_add(&profile->signals[block], model, &at[n].basis, residual, gradient,
                      cell->count, curvature);
    }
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
            for (int j = 0; j < n; j++)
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
    if (expected->has_clusters) {
        equations->chi2 +=
            clusters_add(profile->clusters, &expected->clusters, model, unused, NULL);
        equations->points += CLUSTER_ESTIMATORS;
    }
}

static void add_each(const Problem *problem, AddProfile *add, const Model *model,
                     Equations *equations)
{
    const Profiles *const profiles = problem->profiles;
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        SCOPED Prediction *at = predict(profile, model);
        Expected expected = {.at = at};
        expected.has_clusters = profile->clusters && add != add_start &&
                                clusters_predict(problem, model, &expected.clusters);
        add(profile, model, &expected, equations);
        const double rows = profile_rows(profile, 0) * (double)profiles->count;
        for (int n = 0; n < profile->nodes; n++)
            equations->minus_log_likelihood -=
                fmax(0, profile_cell(profile, 0, n)->count) * at[n].log_probability / rows;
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
    /* χ² leaves out g_min, except at a constraint, so the terms of 1/Z cost it nothing. */
    equations->points += problem->profiles->items[0].ensemble.constrained ? 0 : model->z_terms;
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

Problem profiles_problem(const Profiles *profiles, Phase phase, bool even)
{
    /* The pulls of neighbouring nodes are correlated, which widens χ². */
    static const Evidence evidence = {start, add, finish, inspect, .chi2_spread = 3};
    const Profile *const first = profiles->items, *const end = first + profiles->count;
    Range data = {INFINITY, -INFINITY};
    int max_terms = 0, max_z_terms = 0;
    bool all_have_g_min = true, is_dense = false;
    for (const Profile *profile = first; profile < end; profile++) {
        const Range reach = profile_reach(profile, even);
        data = (Range){fmin(data.low, reach.low), fmax(data.high, reach.high)};
        int filled = 0;
        for (int n = 0; n < profile->nodes; n++)
            filled += profile_cell(profile, 0, n)->count >= FILLED_COUNT;
        const int distinct = even && reach.low == 0 ? (filled + 1) / 2 : filled;
        max_terms += !profile->ensemble.constrained ? distinct - 1
                     : reach.low == 0               ? AT_U4 / 2
                                                    : AT_U4;
        max_z_terms += distinct;
        is_dense = is_dense || profile->is_weighted;
        all_have_g_min = all_have_g_min && profile->signals->count > 0;
    }
    Problem problem = problem_over(&first->ensemble.theory, phase, data, even);
    problem.is_dense = is_dense;
    problem.max_terms = max_terms;
    problem.max_z_terms = all_have_g_min ? max_z_terms : 0;
    problem.evidence = &evidence;
    problem.profiles = profiles;
    return problem;
}
