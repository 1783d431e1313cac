/* A rotation of the whole field. In the broken phase local moves turn the mean field only by
 * diffusion, in a time that grows with the volume. */
#include "sample/updates/updates.h"

typedef struct {
    double cosine[LANES], sine[LANES];
} Angles;

/* From the tangent of half the angle, since sin and cos differ between machines. */
static void set_angle(Angles *angles, int lane, double tangent, double sign)
{
    angles->cosine[lane] = sign * (1 - tangent * tangent) / (1 + tangent * tangent);
    angles->sine[lane] = sign * 2 * tangent / (1 + tangent * tangent);
}

static void draw_freely(const Block *block, Random random[LANES], Angles *angles)
{
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        const double tangent = 2 * random_uniform(&random[lane]) - 1;
        set_angle(angles, lane, tangent, random_bits(&random[lane]) & 1 ? -1 : 1);
    }
}

/* A turn of the first two components feels only the source, which confines the angle to about
 * 1/√(V J r). */
static void draw_against_source(const Block *block, Random random[LANES], Angles *angles)
{
    const double tilt = (double)block->layout->lattice.sites * block->ensemble->source;
    double x[LANES], y[LANES];
    block_phibar(block, 0, x);
    block_phibar(block, 1, y);
    for (int lane = 0; lane < block->layout->lanes; lane++) {
        const double stiffness = fabs(tilt) * sqrt(x[lane] * x[lane] + y[lane] * y[lane]);
        set_angle(angles, lane, (4 * random_uniform(&random[lane]) - 2) / sqrt(1 + 2 * stiffness),
                  1);
        const double turned = angles->cosine[lane] * x[lane] + angles->sine[lane] * y[lane];
        if (!(random_uniform(&random[lane]) < exp(tilt * (turned - x[lane]))))
            set_angle(angles, lane, 0, 1);
    }
}

void turn_field(Block *block)
{
    const Layout *const layout = block->layout;
    const Ensemble *const ensemble = block->ensemble;
    Random random[LANES];
    for (int lane = 0; lane < layout->lanes; lane++)
        random[lane] = random_at(&block->key, DRAW_TURN, block->first_chain + lane, 0);
    const bool is_isotropic = ensemble_is_isotropic(ensemble);
    for (int first = ensemble->constrained && !is_isotropic; first + 1 < layout->components;
         first++) {
        Angles angles = {0};
        (first == 0 && !is_isotropic ? draw_against_source : draw_freely)(block, random, &angles);
        for (int lane = layout->lanes; lane < LANES; lane++) {
            angles.cosine[lane] = angles.cosine[0];
            angles.sine[lane] = angles.sine[0];
        }
        block->kernel->rotate(layout, angles.cosine, angles.sine,
                              block->field + layout_plane(layout, first),
                              block->field + layout_plane(layout, first + 1));
        block->known = KNOWN_NOTHING;
    }
}
