#include "potential/evidence/evidence.h"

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
