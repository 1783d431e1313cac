#include "potential/evidence/prediction.h"

#include <gsl/gsl_integration.h>

#include "base/memory.h"
#include "lattice/radial.h"

enum { MOST_POINTS_PER_BIN = 10, POINTS_PER_HISTOGRAM = 100 };
/* Thin nodes count in the fit, but their pulls are far from Gaussian. */
enum { MIN_COUNT_FOR_CHI2 = 40, MIN_INDEPENDENT_COUNT = 10 };

static double log_density(const Profile *profile, const Local *U, double phi)
{
    const double volume = theory_volume(&profile->ensemble.theory);
    return radial_log_weight(&profile->ensemble, phi) - volume * U->at[AT_U];
}

static void predict_bin(const Profile *profile, const Model *model, Node node,
                        const gsl_integration_glfixed_table *rule, Prediction *bin)
{
    Local *const mean = &bin->model, here;
    model_at(model, fabs(node.phi), AT_U2, mean);
    const double reference = log_density(profile, mean, node.phi);
    static const Quantity averaged[] = {AT_U, AT_INVERSE_G, AT_INVERSE_G_ACROSS};
    const int count = LENGTH(averaged) - !model->has_across;
    double total = 0, sums[LENGTH(averaged)] = {0}, squares[LENGTH(averaged)] = {0};
    for (size_t i = 0; i < rule->n; i++) {
        double phi, weight;
        gsl_integration_glfixed_point(node.phi - node.half_width, node.phi + node.half_width, i,
                                      &phi, &weight, rule);
        model_at(model, fabs(phi), AT_U2, &here);
        weight *= exp(fmax(-300, fmin(300, log_density(profile, &here, phi) - reference)));
        total += weight;
        for (int k = 0; k < count; k++) {
            const Quantity quantity = averaged[k];
            sums[k] += weight * here.at[quantity];
            squares[k] += weight * here.at[quantity] * here.at[quantity];
            for (int j = 0; j < here.parameters; j++)
                mean->gradient[quantity][j] +=
                    weight / total * (here.gradient[quantity][j] - mean->gradient[quantity][j]);
        }
    }
    /* This is the harmonic mean to second order, and has no pole while the model is still rough. */
    for (int k = 1; k < count; k++)
        if (squares[k] > 0)
            mean->at[averaged[k]] = pow(sums[k] / total, 3) / (squares[k] / total);
    bin->log_probability = reference + log(total);
}

/* Few points suffice where there are many bins, since those are then narrow. */
static size_t points_per_bin(const Profile *profile)
{
    return (size_t)fmin(MOST_POINTS_PER_BIN,
                        2 + ceil((double)POINTS_PER_HISTOGRAM / profile->nodes));
}

Prediction *predict(const Profile *profile, const Model *model)
{
    Prediction *const at = reallocate(NULL, (size_t)profile->nodes, sizeof *at);
    gsl_integration_glfixed_table *const rule =
        gsl_integration_glfixed_table_alloc(points_per_bin(profile));
    double peak = -INFINITY, total = 0;
    for (int n = 0; n < profile->nodes; n++) {
        const Node node = profile->node[n];
        if (node.half_width > 0) {
            predict_bin(profile, model, node, rule, &at[n]);
        } else {
            model_at(model, node.phi, AT_U4, &at[n].model);
            at[n].log_probability =
                -theory_volume(&profile->ensemble.theory) * at[n].model.at[AT_U];
        }
        at[n].log_probability += node.log_factor;
        peak = fmax(peak, at[n].log_probability);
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
    const Quantity quantity = profile->quantity[signal];
    return cell->sum[signal] - at->model.at[quantity] * cell_divisor(cell, quantity);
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
            const Quantity quantity = profile->quantity[signal];
            const bool is_tested = quantity == AT_U1 ||
                                   (constrained && (quantity == AT_U2 || quantity == AT_INVERSE_G ||
                                                    quantity == AT_INVERSE_G_ACROSS));
            if (is_tested && profile_measures(profile, quantity))
                add_pull(equations, signal_pull(profile, at, (NodeRange){n, n + 1}, signal, rows));
        }
    }
    equations->points -= !constrained; /* for the counts' total */
    equations->chi2_has_g_min = equations->chi2_has_g_min || constrained;
}

double prediction_worst_pull(const Profile *profile, const Prediction *at)
{
    SCOPED double *rows = all_block_rows(profile);
    const NodeRange all = {0, profile->nodes};
    double worst = profile->ensemble.constrained ? 0 : fabs(count_pull(profile, at, all, rows));
    for (int signal = 0; signal < profile->signals->count; signal++)
        if (profile->quantity[signal] <= AT_U2 &&
            profile_measures(profile, profile->quantity[signal]))
            worst = fmax(worst, fabs(signal_pull(profile, at, all, signal, rows)));
    return worst;
}
