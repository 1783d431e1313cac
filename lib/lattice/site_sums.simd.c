/* One pass over a configuration for all of its observables, with a row's sites in the lanes. */
#include "base/vector.h"
#include "lattice/meter.h"

/* The constants of the loops, so that the compiler makes a tight one for each case. */
typedef struct {
    int slower_axes, pairs; /* of an odd power and the even one after it */
    bool has_square;
} Shape;

typedef struct {
    Vec even[ODD_POWERS][PARTS], gradient[PARTS];
} LaneSums;

typedef struct {
    const double *phi, *square;
    const double *ahead[MAX_DIMENSIONS - 1]; /* the next row along each slower axis */
    double *slices[ODD_POWERS];              /* across the row's own axis */
    int length;
    Vec odd[ODD_POWERS][PARTS];
} Row;

INLINE void add_vector(Shape shape, Row *row, int x, int part, bool at_end, LaneSums *sums)
{
    const Vec place = lane_numbers() + (double)x;
    const Bits inside = at_end ? (Bits)(place < (double)row->length) : ~(Bits){0};
    const Vec phi = choose(inside, load(row->phi + x), (Vec){0});
    Vec next = load(row->phi + x + 1);
    if (at_end)
        next = choose((Bits)(place == row->length - 1.0), splat(row->phi[0]), next);
    Vec gradient = (next - phi) * (next - phi);
#pragma GCC unroll 3
    for (int axis = 0; axis < shape.slower_axes; axis++) {
        const Vec difference = load(row->ahead[axis] + x) - phi;
        gradient += difference * difference;
    }
    sums->gradient[part] += choose(inside, gradient, (Vec){0});
    const Vec square =
        shape.has_square ? choose(inside, load(row->square + x), (Vec){0}) : phi * phi;
    Vec odd = phi, even = square;
#pragma GCC unroll 3
    for (int pair = 0; pair < shape.pairs; pair++, odd *= square, even *= square) {
        sums->even[pair][part] += even;
        row->odd[pair][part] += odd;
        store(row->slices[pair] + x, load(row->slices[pair] + x) + odd);
    }
}

INLINE void add_row(Shape shape, Row *row, LaneSums *sums)
{
    int x = 0;
    for (; x + LANES < row->length; x += LANES) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++)
            add_vector(shape, row, x + part * WIDTH, part, false, sums);
    }
#pragma GCC unroll 4
    for (int part = 0; part < PARTS; part++, x += WIDTH)
        if (x + WIDTH < row->length)
            add_vector(shape, row, x, part, false, sums);
        else if (x < row->length)
            add_vector(shape, row, x, part, true, sums);
}

INLINE void add_rows(Shape shape, const Lattice *lattice, const double *field, const double *square,
                     SiteSums *sums, LaneSums *lanes)
{
    const int length = lattice->extent[shape.slower_axes];
    ptrdiff_t stride[MAX_DIMENSIONS];
    for (int axis = 0; axis < shape.slower_axes; axis++)
        stride[axis] = (ptrdiff_t)lattice_stride(lattice, axis);
    int at[MAX_DIMENSIONS] = {0};
    for (const double *phi = field; phi < field + lattice->sites; phi += length) {
        Row row;
        row.phi = phi;
        row.square = shape.has_square ? square + (phi - field) : NULL;
        row.length = length;
#pragma GCC unroll 3
        for (int pair = 0; pair < shape.pairs; pair++) {
            row.slices[pair] = sums->slices[pair] + (size_t)shape.slower_axes * sums->pitch;
#pragma GCC unroll 4
            for (int part = 0; part < PARTS; part++)
                row.odd[pair][part] = (Vec){0};
        }
        for (int axis = 0; axis < shape.slower_axes; axis++)
            row.ahead[axis] =
                phi + stride[axis] * (periodic(at[axis] + 1, lattice->extent[axis]) - at[axis]);
        add_row(shape, &row, lanes);
#pragma GCC unroll 3
        for (size_t pair = 0; pair < (size_t)shape.pairs; pair++) {
            const double sum = sum_of_lanes(row.odd[pair]);
            sums->power[2 * pair] += sum;
            for (int axis = 0; axis < shape.slower_axes; axis++)
                sums->slices[pair][(size_t)axis * sums->pitch + (size_t)at[axis]] += sum;
        }
        for (int axis = shape.slower_axes - 1; axis >= 0 && ++at[axis] == lattice->extent[axis];
             axis--)
            at[axis] = 0;
    }
}

INLINE void sum_pairs(int pairs, const Lattice *lattice, const double *field, const double *square,
                      SiteSums *sums)
{
    for (size_t pair = 0; pair < (size_t)pairs; pair++) {
        memset(sums->slices[pair], 0, (size_t)lattice->dimensions * sums->pitch * sizeof(double));
        sums->power[2 * pair] = 0;
    }
    LaneSums lanes = {0};
    if (square)
        add_rows((Shape){lattice->dimensions - 1, pairs, true}, lattice, field, square, sums,
                 &lanes);
    else if (lattice->dimensions == 2) /* a copy of the loops with the usual case unrolled */
        add_rows((Shape){1, pairs, false}, lattice, field, NULL, sums, &lanes);
    else
        add_rows((Shape){lattice->dimensions - 1, pairs, false}, lattice, field, NULL, sums,
                 &lanes);
#pragma GCC unroll 3
    for (size_t pair = 0; pair < (size_t)pairs; pair++)
        sums->power[2 * pair + 1] = sum_of_lanes(lanes.even[pair]);
    sums->gradient = sum_of_lanes(lanes.gradient);
}

static void sum_sites(const Lattice *lattice, int degree, const double *field, const double *square,
                      SiteSums *sums)
{
    if (degree == QUARTIC)
        sum_pairs(QUARTIC / 2, lattice, field, square, sums);
    else
        sum_pairs(ODD_POWERS, lattice, field, square, sums);
}

/* Beyond the last site it writes zeros, up to a whole number of LANES. */
static void contract(size_t sites, int components, const double *field, const double *direction,
                     double *to)
{
    for (size_t site = 0; site < sites; site += WIDTH) {
        Vec sum = {0};
        for (size_t component = 0; component < (size_t)components; component++) {
            const Vec phi = load(field + component * sites + site);
            sum = multiply_add(phi, direction ? splat(direction[component]) : phi, sum);
        }
        store(to + site, sum);
    }
    memset(to + sites, 0, LANES * sizeof *to);
}

static void sum_radial(size_t sites, const double *field, const double *square, double sums[3])
{
    Vec sum[3][PARTS] = {0};
    for (size_t site = 0; site < sites;) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++, site += WIDTH) {
            const Vec phi = load(field + site), own = phi * phi;
            sum[0][part] += own;
            sum[1][part] += own * phi;
            sum[2][part] += own * load(square + site);
        }
    }
    for (int i = 0; i < 3; i++)
        sums[i] = sum_of_lanes(sum[i]);
}

const SiteLoops SIMD_NAME(site_loops) = {sum_sites, contract, sum_radial};
