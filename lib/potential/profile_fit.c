/* The estimating equations of profiles. Their noise is the scatter between blocks. */
#include <gsl/gsl_integration.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "potential/profile.h"

enum { POINTS_PER_BIN = 10, MIN_COUNT_FOR_CHI2 = 40 };
#define DISAGREEMENT 5.0

/* The model at one node, averaged over its width with the ensemble's own weight. */
typedef struct {
    Basis basis;
    ModelValues values;
    double log_probability;
} Prediction;

static double log_weight(const Profile *profile, double potential, double phi)
{
    return theory_volume(&profile->ensemble.theory) * (profile->ensemble.source * phi - potential);
}

static void predict_bin(const Profile *profile, const Model *model, Node node,
                        const gsl_integration_glfixed_table *rule, Prediction *bin)
{
    const double reference = log_weight(profile, bin->values.at[0], node.phi);
    double total = 0, g_min = 0;
    memset(&bin->basis, 0, sizeof bin->basis);
    for (size_t i = 0; i < POINTS_PER_BIN; i++) {
        double phi, weight;
        gsl_integration_glfixed_point(node.phi - node.half_width, node.phi + node.half_width, i,
                                      &phi, &weight, rule);
        Basis basis;
        model_basis(model, phi, &basis);
        const ModelValues U = model_apply(model, &basis);
        total += weight *= exp(fmin(300, log_weight(profile, U.at[0], phi) - reference));
        g_min += U.at[AT_INVERSE_G] > 0 ? weight / U.at[AT_INVERSE_G] : NAN;
        for (int kind = 0; kind < AT_COUNT; kind++)
            for (int j = 0; j < model_parameters(model); j++)
                bin->basis.row[kind][j] +=
                    weight / total * (basis.row[kind][j] - bin->basis.row[kind][j]);
    }
    bin->values = model_apply(model, &bin->basis);
    if (g_min > 0)
        bin->values.at[AT_INVERSE_G] = total / g_min;
    bin->log_probability = reference + log(total);
}

static Prediction *predict(const Profile *profile, const Model *model)
{
    Prediction *const at = allocate((size_t)profile->nodes, sizeof *at);
    gsl_integration_glfixed_table *const rule = gsl_integration_glfixed_table_alloc(POINTS_PER_BIN);
    double peak = -INFINITY, total = 0;
    for (int n = 0; n < profile->nodes; n++) {
        model_basis(model, profile->node[n].phi, &at[n].basis);
        at[n].values = model_apply(model, &at[n].basis);
        at[n].log_probability = log_weight(profile, at[n].values.at[0], profile->node[n].phi);
        if (profile->node[n].half_width > 0)
            predict_bin(profile, model, profile->node[n], rule, &at[n]);
        peak = fmax(peak, at[n].log_probability);
    }
    gsl_integration_glfixed_table_free(rule);
    for (int n = 0; n < profile->nodes; n++)
        total += exp(at[n].log_probability - peak);
    for (int n = 0; n < profile->nodes; n++)
        at[n].log_probability -= peak + log(total);
    return at;
}

static double block_rows(const Profile *profile, int block)
{
    double rows = 0;
    for (int n = 0; n < profile->nodes; n++)
        rows += profile_cell(profile, block, n)->count;
    return rows;
}

static double signal_residual(const Profile *profile, const Cell *cell, const Prediction *at,
                              int signal)
{
    const int kind = profile->signals->kind[signal];
    return cell->sum[signal] -
           (kind < 0 ? 0
                     : at->values.at[kind] * (kind == AT_INVERSE_G ? cell->g_min : cell->count));
}

/* Newton's method needs a start near the answer, so the first steps fit the logarithms of the
 * counts instead, by least squares. */
static void add_likelihood(const Profile *profile, const Model *model, const Prediction *at,
                           int block, Stage stage, double *gradient,
                           double (*curvature)[MAX_PARAMETERS])
{
    const double rows = block_rows(profile, block),
                 volume = theory_volume(&profile->ensemble.theory);
    SCOPED double *expected = allocate((size_t)profile->nodes, sizeof *expected);
    double mean[MAX_TERMS] = {0}, total = 0;
    for (int n = 0; n < profile->nodes; n++) {
        const double count = profile_cell(profile, block, n)->count;
        total += expected[n] =
            stage < STAGE_NEWTON ? fmax(count, 0.02) : rows * exp(at[n].log_probability);
        for (int j = 0; j < model->terms; j++)
            mean[j] += expected[n] * at[n].basis.row[0][j];
    }
    for (int n = 0; n < profile->nodes && total > 0; n++) {
        const double excess = stage < STAGE_NEWTON
                                  ? expected[n] * (log(expected[n] / total) - at[n].log_probability)
                                  : profile_cell(profile, block, n)->count - expected[n];
        double score[MAX_TERMS];
        for (int j = 0; j < model->terms; j++) {
            score[j] = volume * (mean[j] / total - at[n].basis.row[0][j]);
            gradient[j] += profile->likelihood_weight * excess * score[j];
        }
        for (int i = 0; i < model->terms && curvature; i++)
            for (int j = 0; j < model->terms; j++)
                curvature[i][j] += profile->likelihood_weight * expected[n] * score[i] * score[j];
    }
}

static void add_block(const Profile *profile, const Model *model, const Prediction *at, int block,
                      Stage stage, double *gradient, double (*curvature)[MAX_PARAMETERS])
{
    if (profile->nodes > 1)
        add_likelihood(profile, model, at, block, stage, gradient, curvature);
    for (int n = 0; n < profile->nodes; n++) {
        const Cell *const cell = profile_cell(profile, block, n);
        double residual[MAX_SIGNALS];
        for (int signal = 0; signal < profile->signals->count; signal++)
            residual[signal] = signal_residual(profile, cell, &at[n], signal);
        signals_add(&profile->signals[block], model, &at[n].basis, residual, gradient, cell->count,
                    curvature);
    }
}

/* The gradient as the sum of the blocks' own, each with its own weights, and their scatter. */
static void add_blockwise(const Profile *profile, const Model *model, const Prediction *at,
                          Equations *equations)
{
    const int n = model_parameters(model), blocks = profile->blocks;
    SCOPED double *total = allocate(((size_t)blocks + 1) * MAX_PARAMETERS, sizeof *total);
    double(*const own)[MAX_PARAMETERS] = (double(*)[MAX_PARAMETERS])total;
    for (int block = 1; block <= blocks; block++) {
        add_block(profile, model, at, block, STAGE_FINAL, own[block], NULL);
        for (int i = 0; i < n; i++)
            total[i] += own[block][i];
    }
    for (int block = 1; block <= blocks; block++) {
        const double share = block_rows(profile, block) / block_rows(profile, 0);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                equations->noise[i][j] += (own[block][i] - share * total[i]) *
                                          (own[block][j] - share * total[j]) * blocks /
                                          (blocks - 1);
    }
    for (int i = 0; i < n; i++)
        equations->gradient[i] += total[i];
}

static void add_profile(const Profile *profile, const Model *model, const Prediction *at,
                        Stage stage, Equations *equations)
{
    const bool blockwise = stage == STAGE_FINAL && profile->blocks > 0;
    double unused[MAX_PARAMETERS] = {0};
    add_block(profile, model, at, 0, stage, blockwise ? unused : equations->gradient,
              equations->curvature);
    if (blockwise)
        add_blockwise(profile, model, at, equations);
    else if (stage == STAGE_FINAL) /* independent counts have their curvature for noise */
        add_block(profile, model, at, 0, stage, unused, equations->noise);
}

/* The residual over its error, summed over nodes first .. end − 1, of a signal, or for signal −1
 * of the counts (times φ̄ if there are several nodes). */
static double pull(const Profile *profile, const Prediction *at, int first, int end, int signal,
                   const double *rows)
{
    double whole = 0, squares = 0;
    for (int block = 0; block <= profile->blocks; block++) {
        double residual = 0;
        for (int n = first; n < end; n++) {
            const Cell *const cell = profile_cell(profile, block, n);
            residual += signal >= 0 ? signal_residual(profile, cell, &at[n], signal)
                                    : (cell->count - rows[block] * exp(at[n].log_probability)) *
                                          (end - first > 1 ? profile->node[n].phi : 1);
        }
        whole = block ? whole : residual;
        squares += pow(residual - whole * rows[block] / rows[0], 2);
    }
    if (profile->blocks < 4)
        return signal < 0 && end - first == 1
                   ? whole / sqrt(rows[0] * exp(at[first].log_probability))
                   : 0;
    /* The error is itself estimated; this scaling gives Student's t a variance of 1. */
    return squares > 0 ? whole / sqrt(squares * profile->blocks / (profile->blocks - 3)) : 0;
}

static double *all_block_rows(const Profile *profile)
{
    double *const rows = allocate((size_t)profile->blocks + 1, sizeof *rows);
    for (int block = 0; block <= profile->blocks; block++)
        rows[block] = block_rows(profile, block);
    return rows;
}

/* Thin nodes count in the fit, but their pulls are far from Gaussian. */
static void add_chi2(const Profile *profile, const Prediction *at, Equations *equations)
{
    SCOPED double *rows = all_block_rows(profile);
    const bool has_force = profile->signals->count > 1;
    const int first = profile->nodes > 1 ? -1 : 0, end = profile->nodes == 1 ? 5 : has_force;
    for (int n = 0; n < profile->nodes; n++) {
        const double expected = rows[0] * exp(at[n].log_probability);
        for (int signal = first;
             signal < end && expected >= (profile->blocks ? MIN_COUNT_FOR_CHI2 : 10); signal++) {
            equations->chi2 += pow(pull(profile, at, n, n + 1, signal, rows), 2);
            equations->points++;
        }
    }
    equations->points -= profile->nodes > 1;
}

static void add_profiles(const void *data, const Model *model, Stage stage, Equations *equations)
{
    const Profiles *const profiles = data;
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        SCOPED Prediction *at = predict(profile, model);
        add_profile(profile, model, at, stage, equations);
        const double rows = block_rows(profile, 0) * (double)profiles->count;
        for (int n = 0; n < profile->nodes; n++)
            equations->surprise -=
                fmax(0, profile_cell(profile, 0, n)->count) * at[n].log_probability / rows;
        if (stage == STAGE_FINAL)
            add_chi2(profile, at, equations);
    }
    /* χ² leaves out g_min, except at a constraint, so the terms of D cost it nothing. */
    equations->points += profiles->items[0].nodes > 1 ? model->wave_terms : 0;
}

Problem profiles_problem(const Profiles *profiles, Phase phase)
{
    /* The pulls of neighbouring nodes are correlated, which widens χ². */
    Problem problem = {profiles->items[0].ensemble.theory,
                       phase,
                       false,
                       INFINITY,
                       -INFINITY,
                       phase != PHASE_BROKEN,
                       .chi2_spread = 3,
                       .data = profiles,
                       .add = add_profiles};
    bool all_have_g_min = true;
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        double low, high;
        profile_reach(profile, problem.even, &low, &high);
        problem.low = fmin(problem.low, low);
        problem.high = fmax(problem.high, high);
        int filled = 0;
        for (int n = 0; n < profile->nodes; n++)
            filled += profile_cell(profile, 0, n)->count >= 5;
        const int distinct = problem.even && low == 0 ? (filled + 1) / 2 : filled;
        problem.max_terms += profile->nodes > 1 ? distinct - 1 : low == 0 ? 2 : 4;
        problem.max_wave_terms += distinct;
        all_have_g_min = all_have_g_min && profile->signals->count > 0;
    }
    problem.max_wave_terms *= all_have_g_min;
    return problem;
}

void profiles_inspect(Notes *notes, const void *data, const Model *model)
{
    const Profiles *const profiles = data;
    const Profile *worst = NULL;
    double largest = 0;
    for (const Profile *profile = profiles->items; profile < profiles->items + profiles->count;
         profile++) {
        SCOPED Prediction *at = predict(profile, model);
        SCOPED double *rows = all_block_rows(profile);
        for (int signal = profile->nodes > 1 ? -1 : 0;
             signal < 2 && signal < profile->signals->count - 1; signal++) {
            const double size = fabs(pull(profile, at, 0, profile->nodes, signal, rows));
            worst = size > largest ? profile : worst;
            largest = fmax(largest, size);
        }
    }
    if (worst && largest > DISAGREEMENT && profiles->count > 1)
        note_warning(notes, "%s: this ensemble disagrees with the others by %.0f standard errors",
                     ensemble_label(&worst->ensemble).text, largest);
}
