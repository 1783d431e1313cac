#include "potential/evidence/prediction.h"

#include <gsl/gsl_integration.h>
#include <string.h>

#include "base/memory.h"

/* Thin nodes count in the fit, but their pulls are far from Gaussian. */
enum { POINTS_PER_BIN = 10, MIN_COUNT_FOR_CHI2 = 40, MIN_INDEPENDENT_COUNT = 10 };

static double log_weight(const Profile *profile, double potential, double phi)
{
    return theory_volume(&profile->ensemble.theory) * (profile->ensemble.source * phi - potential);
}

static void predict_bin(const Profile *profile, const Model *model, Node node,
                        const gsl_integration_glfixed_table *rule, Prediction *bin)
{
    const double reference = log_weight(profile, bin->values.at[AT_U], node.phi);
    double total = 0, g_min = 0;
    memset(&bin->basis, 0, sizeof bin->basis);
    for (size_t i = 0; i < POINTS_PER_BIN; i++) {
        double phi, weight;
        gsl_integration_glfixed_point(node.phi - node.half_width, node.phi + node.half_width, i,
                                      &phi, &weight, rule);
        Basis basis;
        model_basis(model, phi, &basis);
        const ModelValues U = model_apply(model, &basis);
        total += weight *= exp(fmin(300, log_weight(profile, U.at[AT_U], phi) - reference));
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

Prediction *predict(const Profile *profile, const Model *model)
{
    Prediction *const at = allocate((size_t)profile->nodes, sizeof *at);
    gsl_integration_glfixed_table *const rule = gsl_integration_glfixed_table_alloc(POINTS_PER_BIN);
    double peak = -INFINITY, total = 0;
    for (int n = 0; n < profile->nodes; n++) {
        model_basis(model, profile->node[n].phi, &at[n].basis);
        at[n].values = model_apply(model, &at[n].basis);
        at[n].log_probability = log_weight(profile, at[n].values.at[AT_U], profile->node[n].phi);
        if (profile->node[n].half_width > 0)
            predict_bin(profile, model, profile->node[n], rule, &at[n]);
        peak = fmax(peak, at[n].log_probability += profile->node[n].log_bias);
    }
    gsl_integration_glfixed_table_free(rule);
    for (int n = 0; n < profile->nodes; n++)
        total += exp(at[n].log_probability - peak);
    for (int n = 0; n < profile->nodes; n++)
        at[n].log_probability -= peak + log(total);
    return at;
}

double signal_residual(const Profile *profile, const Cell *cell, const Prediction *at, int signal)
{
    const ModelQuantity quantity = profile->signals->quantity[signal];
    return cell->sum[signal] -
           at->values.at[quantity] * (quantity == AT_INVERSE_G ? cell->g_min : cell->count);
}

/* The whole's residual over its error, from each block's residual. */
static double pull_of(const Profile *profile, const double *residual, const double *rows)
{
    double squares = profile->blocks ? LEAST_VARIANCE * rows[0] : 0;
    for (int block = 1; block <= profile->blocks; block++)
        squares += pow(residual[block] - residual[0] * rows[block] / rows[0], 2);
    /* The error is itself estimated; this scaling gives Student's t a variance of 1. */
    return squares > 0 ? residual[0] / sqrt(squares * profile->blocks / (profile->blocks - 3)) : 0;
}

typedef struct {
    int first, end;
} NodeRange;

static double signal_pull(const Profile *profile, const Prediction *at, NodeRange nodes, int signal,
                          const double *rows)
{
    SCOPED double *residual = allocate((size_t)profile->blocks + 1, sizeof *residual);
    for (int block = 0; block <= profile->blocks; block++)
        for (int n = nodes.first; n < nodes.end; n++)
            residual[block] +=
                signal_residual(profile, profile_cell(profile, block, n), &at[n], signal);
    return pull_of(profile, residual, rows);
}

/* Over several nodes the counts are weighted by φ̄, since their plain sum is fixed. */
static double count_pull(const Profile *profile, const Prediction *at, NodeRange nodes,
                         const double *rows)
{
    const bool single = nodes.end - nodes.first == 1;
    SCOPED double *residual = allocate((size_t)profile->blocks + 1, sizeof *residual);
    for (int block = 0; block <= profile->blocks; block++)
        for (int n = nodes.first; n < nodes.end; n++)
            residual[block] += (profile_cell(profile, block, n)->count -
                                rows[block] * exp(at[n].log_probability)) *
                               (single ? 1 : profile->node[n].phi);
    return profile->blocks == 0 && single
               ? residual[0] / sqrt(rows[0] * exp(at[nodes.first].log_probability))
               : pull_of(profile, residual, rows);
}

static double *all_block_rows(const Profile *profile)
{
    double *const rows = allocate((size_t)profile->blocks + 1, sizeof *rows);
    for (int block = 0; block <= profile->blocks; block++)
        rows[block] = profile_rows(profile, block);
    return rows;
}

static void add_pull(Equations *equations, double pull)
{
    equations->chi2 += pull * pull;
    equations->points++;
}

void prediction_add_chi2(const Profile *profile, const Prediction *at, Equations *equations)
{
    SCOPED double *rows = all_block_rows(profile);
    const bool constrained = profile->ensemble.constrained;
    for (int n = 0; n < profile->nodes; n++) {
        if (rows[0] * exp(at[n].log_probability) <
            (profile->blocks ? MIN_COUNT_FOR_CHI2 : MIN_INDEPENDENT_COUNT))
            continue;
        if (!constrained)
            add_pull(equations, count_pull(profile, at, (NodeRange){n, n + 1}, rows));
        for (int signal = 0; signal < profile->signals->count; signal++) {
            const ModelQuantity quantity = profile->signals->quantity[signal];
            if (constrained ? quantity != AT_ZERO && quantity != AT_U3 && quantity != AT_U4
                            : quantity == AT_U1)
                add_pull(equations, signal_pull(profile, at, (NodeRange){n, n + 1}, signal, rows));
        }
    }
    equations->points -= !constrained; /* for the counts' total */
}

double prediction_worst_pull(const Profile *profile, const Prediction *at)
{
    SCOPED double *rows = all_block_rows(profile);
    const NodeRange all = {0, profile->nodes};
    double worst = profile->ensemble.constrained ? 0 : fabs(count_pull(profile, at, all, rows));
    for (int signal = 0; signal < profile->signals->count; signal++)
        if (profile->signals->quantity[signal] <= AT_U2)
            worst = fmax(worst, fabs(signal_pull(profile, at, all, signal, rows)));
    return worst;
}
