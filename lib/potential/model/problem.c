#include "potential/model/problem.h"

Problem problem_over(const Theory *theory, Phase phase, Range data, bool even)
{
    const Range domain = {even ? -data.high : data.low, data.high};
    const double centre = (domain.low + domain.high) / 2;
    return (Problem){*theory,
                     phase,
                     .data = data,
                     domain,
                     {centre, data.high > centre ? data.high - centre : 1, even,
                      .momentum_squared = lattice_min_momentum_squared(&theory->lattice)}};
}

void weighting_add(const Weighting *signals, const Model *model, const Basis *basis,
                   const double *residual, double *gradient, double rows,
                   double (*curvature)[MAX_PARAMETERS])
{
    const int n = model_parameters(model);
    for (int a = 0; a < signals->count; a++) {
        if (signals->quantity[a] == AT_ZERO)
            continue;
        const double *const row = basis->row[signals->quantity[a]];
        const double pull = dot_product(signals->weight[a], residual, (size_t)signals->count);
        for (int i = 0; i < n; i++)
            gradient[i] += row[i] * pull;
        if (!curvature)
            continue;
        double weighted[MAX_PARAMETERS] = {0};
        for (int b = 0; b < signals->count; b++)
            for (int j = 0; j < n && signals->quantity[b] != AT_ZERO; j++)
                weighted[j] += rows * signals->weight[a][b] * basis->row[signals->quantity[b]][j];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n && row[i] != 0; j++)
                curvature[i][j] += row[i] * weighted[j];
    }
}
