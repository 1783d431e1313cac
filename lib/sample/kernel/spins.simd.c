/* A sweep over whole sites of several components, for a block with chains in its lanes. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"
#include "sample/kernel/site_terms.h"

SweepSpins SIMD_NAME(sweep_spins);

enum { AT_ONCE = 16 }; /* sites whose trials are held at once */

/* The constants of the loops, so that the compiler makes a tight one for each case. */
typedef struct {
    int components, links;
    bool turns;
} Shape;

typedef struct {
    Vec source, bend, stretch, shrink, log_jacobian;
    Vec even[MAX_SITE_POWER / 2]; /* of Φ², Φ⁴, ... in a site's action, with its links */
    int degree;
    size_t plane;
    Bits rejections;
    RandomLanes random;
} Sweep;

typedef struct {
    double *own;
    const double *beside[2 * (MAX_DIMENSIONS - 1)];
    int length;
} Row;

/* A site, as of_field · h + of_own · Φ. `along` is its product with h. */
typedef struct {
    Vec of_field, of_own, along, square, field_square;
    /* What a test is yet to decide. */
    Vec factor, new_along;
} Trial;

INLINE Vec local_field(Shape shape, const Sweep *sweep, const Row *row, int x, int component)
{
    const size_t plane = (size_t)component * sweep->plane, at = plane + (size_t)x * WIDTH;
    Vec h = load(row->own + plane + (size_t)periodic(x - 1, row->length) * WIDTH) +
            load(row->own + plane + (size_t)periodic(x + 1, row->length) * WIDTH);
#pragma GCC unroll 3
    for (int link = 0; link < shape.links; link += 2)
        h += load(row->beside[link] + at) + load(row->beside[link + 1] + at);
    return component == 0 ? h + sweep->source : h;
}

INLINE void gather(Shape shape, const Sweep *sweep, const Row *row, int x, Vec *h, Trial *trial)
{
    Vec along = {0}, square = splat(0x1p-400),
        field_square = splat(0x1p-400); /* for a start from 0 */
#pragma GCC unroll 4
    for (int component = 0; component < shape.components; component++) {
        const Vec phi = load(row->own + (size_t)component * sweep->plane + (size_t)x * WIDTH),
                  own = h[component] = local_field(shape, sweep, row, x, component);
        along = multiply_add(phi, own, along);
        square = multiply_add(phi, phi, square);
        field_square = multiply_add(own, own, field_square);
    }
    trial->along = along;
    trial->square = square;
    trial->field_square = field_square;
}

/* The point is g h. The chord's two parts have the ratio j, and the Jacobian is j^(N − 1). */
INLINE void propose_chord(const Sweep *sweep, Trial *trial)
{
    const Vec twice = trial->square + trial->square,
              g = twice /
                  (sweep->bend + square_root(multiply_add(twice + twice, trial->field_square,
                                                          sweep->bend * sweep->bend))),
              point_along = g * trial->field_square;
    const Vec j = multiply_add(-g, point_along, trial->square) /
                  multiply_add(g, point_along - (trial->along + trial->along), trial->square);
    trial->factor = j;
    trial->of_field = multiply_add(j, g, g);
    trial->new_along = multiply_add(j, point_along - trial->along, point_along);
}

INLINE void test_chord(Shape shape, Sweep *sweep, Trial *trial)
{
    const Vec cost = multiply_add(splat(shape.components - 1), minus_logarithm(trial->factor),
                                  trial->along - trial->new_along);
    const Bits rejected = exceeds_exponential(cost, lanes_bits(&sweep->random));
    sweep->rejections -= rejected;
    trial->along = choose(rejected, trial->along, trial->new_along);
    trial->of_field = choose(rejected, (Vec){0}, trial->of_field);
    trial->of_own = choose(rejected, splat(1), -trial->factor);
}

INLINE void stretch(Sweep *sweep, Trial *trial)
{
    const Bits bits = lanes_bits(&sweep->random), shrinks = -(bits & 1);
    const Vec factor = choose(shrinks, sweep->shrink, sweep->stretch),
              new_square = factor * factor * trial->square;
    const Vec quotient = difference_quotient(sweep->degree, sweep->even, trial->square, new_square,
                                             trial->square + new_square);
    const Vec rest = multiply_add(1 - factor, trial->along,
                                  (Vec)((Bits)-sweep->log_jacobian ^ bits << 63)),
              cost = multiply_add(new_square - trial->square, quotient, rest);
    const Vec taken = choose(exceeds_exponential(cost, bits), splat(1), factor);
    trial->of_field *= taken;
    trial->of_own *= taken;
}

INLINE void reflect(Trial *trial)
{
    trial->of_field = (trial->along + trial->along) / trial->field_square;
    trial->of_own = splat(-1);
}

INLINE void move_site(Shape shape, const Sweep *sweep, double *site, const Vec *h,
                      const Trial *trial)
{
#pragma GCC unroll 4
    for (int component = 0; component < shape.components; component++, site += sweep->plane)
        store(site, multiply_add(trial->of_field, h[component], trial->of_own * load(site)));
}

/* Every other site of a row, from `first` up to `end`. As in overrelax.simd.c, short loops let the
 * processor overlap their iterations. */
INLINE void sweep_sites(Shape shape, Sweep *sweep, const Row *row, int first, int end, Vec *fields)
{
    Trial trials[AT_ONCE];
    const ptrdiff_t count = (end - first + 1) / 2;
    for (ptrdiff_t i = 0; i < count; i++)
        gather(shape, sweep, row, first + 2 * (int)i, fields + i * shape.components, &trials[i]);
    for (ptrdiff_t i = 0; i < count; i++)
        if (shape.turns)
            propose_chord(sweep, &trials[i]);
        else
            reflect(&trials[i]);
    for (ptrdiff_t i = 0; i < count && shape.turns; i++)
        test_chord(shape, sweep, &trials[i]);
    for (ptrdiff_t i = 0; i < count && shape.turns; i++)
        stretch(sweep, &trials[i]);
    for (ptrdiff_t i = 0; i < count; i++)
        move_site(shape, sweep, row->own + (first + 2 * i) * WIDTH, fields + i * shape.components,
                  &trials[i]);
}

/* An odd row's last site goes alone, since it neighbours the first. */
INLINE void sweep_rows(Shape shape, const LocalMove *move, Sweep *sweep, Vec *fields)
{
    const Layout *const layout = move->layout;
    const int length = layout->length, even = length - length % 2, parts = 2 + length % 2;
    for (size_t index = 0; index < layout->rows; index++) {
        Row row = {.own = move->field + index * layout->pitch, .length = length};
#pragma GCC unroll 6
        for (int link = 0; link < shape.links; link++)
            row.beside[link] = move->field + layout_neighbours(layout, index)[link] * layout->pitch;
        for (int part = 0; part < parts; part++) {
            const int end = part < 2 ? even : length;
            for (int first = part < 2 ? part : even; first < end; first += 2 * AT_ONCE)
                sweep_sites(shape, sweep, &row, first,
                            first + 2 * AT_ONCE < end ? first + 2 * AT_ONCE : end, fields);
        }
    }
}

INLINE void sweep_components(int components, bool turns, const LocalMove *move, Sweep *sweep,
                             Vec *fields)
{
    const int links = 2 * (move->layout->lattice.dimensions - 1);
    if (links == 4)
        sweep_rows((Shape){components, 4, turns}, move, sweep, fields);
    else if (links == 6)
        sweep_rows((Shape){components, 6, turns}, move, sweep, fields);
    else
        sweep_rows((Shape){components, links, turns}, move, sweep, fields);
}

INLINE void sweep_lattice(bool turns, const LocalMove *move, Sweep *sweep, Vec *fields)
{
    const int components = move->layout->components;
    if (components == 2)
        sweep_components(2, turns, move, sweep, fields);
    else if (components == 4)
        sweep_components(4, turns, move, sweep, fields);
    else
        sweep_components(components, turns, move, sweep, fields);
}

void SIMD_NAME(sweep_spins)(const LocalMove *move, const SpinMove *turn, uint64_t rejections[LANES])
{
    const SitePotential *const V = move->potential;
    Sweep sweep = {
        .source = load(move->source), .degree = V->degree, .plane = layout_plane(move->layout, 1)};
    Vec fields[AT_ONCE * MAX_COMPONENTS];
    if (!turn) {
        sweep_lattice(false, move, &sweep, fields);
        return;
    }
    sweep.bend = splat(turn->bend);
    sweep.stretch = splat(turn->stretch);
    sweep.shrink = splat(1 / turn->stretch);
    sweep.log_jacobian = splat(turn->log_jacobian);
    sweep.random = random_lanes(move->random);
    for (int i = 0; i < MAX_SITE_POWER / 2; i++)
        sweep.even[i] =
            splat(V->coefficient[0][2 * i + 2] + (i ? 0 : move->layout->lattice.dimensions));
    sweep_lattice(true, move, &sweep, fields);
    for (int lane = 0; lane < WIDTH; lane++)
        rejections[lane] = sweep.rejections[lane];
}
