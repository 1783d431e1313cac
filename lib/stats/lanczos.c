/* Two steps give the transfer matrix as [α₁ β; β α₂]. The first two windows fix α₁ and β. The third
 * fixes β² α₂, and so α₂ only where the excited states stand clear of the noise. We therefore
 * average over α₂, weighted by how well it gives the third window. */
#include "stats/lanczos.h"

#include "stats/linear.h"

enum { GRID_POINTS = 200 };

typedef struct {
    double decay;    /* of the lowest level */
    double residual; /* of the third moment */
} Ritz;

/* `ratio` is α₂/α₁. Noise can make β² negative, and the shift then changes its sign with it. */
static Ritz ritz_value(const double decay[LANCZOS_WINDOWS], double ratio)
{
    const double alpha = exp(-decay[0]), second = alpha * exp(-decay[1]);
    const double third = second * exp(-decay[2]);
    const double beta2 = second - alpha * alpha, half_gap = alpha * (1 - ratio) / 2;
    const double shift = copysign(sqrt(half_gap * half_gap + fabs(beta2)) - half_gap, beta2);
    return (Ritz){-log(alpha + shift), third - pow(alpha, 3) - beta2 * alpha * (2 + ratio)};
}

/* The shift is not linear in a small β², so the noise is followed over a whole standard deviation.
 */
static Ritz ritz_noise(const double decay[LANCZOS_WINDOWS], const double *directions, double ratio)
{
    Ritz noise = {0, 0};
    for (int i = 0; i < LANCZOS_WINDOWS; i++) {
        double up[LANCZOS_WINDOWS], down[LANCZOS_WINDOWS];
        for (int j = 0; j < LANCZOS_WINDOWS; j++) {
            up[j] = decay[j] + directions[i * LANCZOS_WINDOWS + j];
            down[j] = decay[j] - directions[i * LANCZOS_WINDOWS + j];
        }
        const Ritz above = ritz_value(up, ratio), below = ritz_value(down, ratio);
        noise.decay = hypot(noise.decay, (above.decay - below.decay) / 2);
        noise.residual = hypot(noise.residual, (above.residual - below.residual) / 2);
    }
    return noise;
}

Estimate lanczos_lowest(const Decays *decays, double least_gap)
{
    const int windows = isfinite(decays->decay[2].value + decays->decay[2].error) ? 3 : 2;
    double decay[LANCZOS_WINDOWS], directions[LANCZOS_WINDOWS * LANCZOS_WINDOWS] = {0};
    for (int i = 0; i < LANCZOS_WINDOWS; i++) {
        decay[i] = decays->decay[i].value;
        for (int j = 0; j < windows && i < windows; j++)
            directions[i * LANCZOS_WINDOWS + j] =
                decays->correlation[i][j] * decays->decay[i].error * decays->decay[j].error;
    }
    covariance_directions(directions, windows, LANCZOS_WINDOWS);

    Estimate lowest[GRID_POINTS];
    double log_weight[GRID_POINTS], most = -INFINITY;
    for (int i = 0; i < GRID_POINTS; i++) {
        const double ratio = exp(-least_gap) * (i + 0.5) / GRID_POINTS;
        const Ritz ritz = ritz_value(decay, ratio), noise = ritz_noise(decay, directions, ratio);
        const double pull = windows == 3 ? ritz.residual / noise.residual : 0;
        lowest[i] = (Estimate){ritz.decay, noise.decay};
        /* Levels of one symmetry repel each other, so the chance of a small gap goes as the gap. */
        log_weight[i] = log(1 - ratio) - pull * pull / 2;
        most = fmax(most, log_weight[i]);
    }
    double total = 0, mean = 0, variance = 0;
    for (int i = 0; i < GRID_POINTS; i++) {
        total += exp(log_weight[i] - most);
        mean += exp(log_weight[i] - most) * lowest[i].value;
    }
    mean /= total;
    for (int i = 0; i < GRID_POINTS; i++)
        variance += exp(log_weight[i] - most) / total *
                    (pow(lowest[i].value - mean, 2) + pow(lowest[i].error, 2));
    return (Estimate){mean, sqrt(variance)};
}
