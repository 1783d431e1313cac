/* One pass over a configuration for all of its observables, with a row's sites in the lanes. */
#include "base/vector.h"
#include "lattice/observables.h"

SumSites SIMD_NAME(sum_sites);

typedef struct {
    Vec phi2, phi4, gradient;
} LaneSums;

typedef struct {
    const double *phi;
    const double *ahead[MAX_DIMENSIONS - 1]; /* the next row along each slower axis */
    double *slices, *slices3;                /* across the row's own axis */
    int length;
    Vec sum[PARTS], sum3[PARTS];
} Row;

INLINE void add_vector(Row *row, int x, int part, bool at_end, int slower_axes, LaneSums *sums)
{
    const Vec place = lane_numbers() + (double)x;
    const Bits inside = at_end ? (Bits)(place < (double)row->length) : ~(Bits){0};
    const Vec phi = choose(inside, load(row->phi + x), (Vec){0});
    Vec next = load(row->phi + x + 1);
    if (at_end)
        next = choose((Bits)(place == row->length - 1.0), splat(row->phi[0]), next);
    Vec gradient = (next - phi) * (next - phi);
#pragma GCC unroll 3
    for (int axis = 0; axis < slower_axes; axis++) {
        const Vec difference = load(row->ahead[axis] + x) - phi;
        gradient += difference * difference;
    }
    const Vec phi2 = phi * phi, phi3 = phi2 * phi;
    sums->phi2 += phi2;
    sums->phi4 += phi2 * phi2;
    sums->gradient += choose(inside, gradient, (Vec){0});
    row->sum[part] += phi;
    row->sum3[part] += phi3;
    store(row->slices + x, load(row->slices + x) + phi);
    store(row->slices3 + x, load(row->slices3 + x) + phi3);
}

INLINE void add_row(Row *row, int slower_axes, LaneSums sums[PARTS])
{
    int x = 0;
    for (; x + LANES < row->length; x += LANES) {
#pragma GCC unroll 4
        for (int part = 0; part < PARTS; part++)
            add_vector(row, x + part * WIDTH, part, false, slower_axes, &sums[part]);
    }
#pragma GCC unroll 4
    for (int part = 0; part < PARTS; part++, x += WIDTH)
        if (x + WIDTH < row->length)
            add_vector(row, x, part, false, slower_axes, &sums[part]);
        else if (x < row->length)
            add_vector(row, x, part, true, slower_axes, &sums[part]);
}

INLINE void add_rows(const Lattice *lattice, int slower_axes, const double *field, SiteSums *sums,
                     LaneSums lanes[PARTS])
{
    const size_t own_slices = (size_t)slower_axes * sums->pitch;
    const int length = lattice->extent[slower_axes];
    ptrdiff_t stride[MAX_DIMENSIONS];
    for (int axis = 0; axis < slower_axes; axis++)
        stride[axis] = (ptrdiff_t)lattice_stride(lattice, axis);
    int at[MAX_DIMENSIONS] = {0};
    for (const double *phi = field; phi < field + lattice->sites; phi += length) {
        Row row = {phi, .slices = sums->slices + own_slices, sums->slices3 + own_slices, length};
        for (int axis = 0; axis < slower_axes; axis++)
            row.ahead[axis] =
                phi + stride[axis] * (periodic(at[axis] + 1, lattice->extent[axis]) - at[axis]);
        add_row(&row, slower_axes, lanes);
        const double sum = sum_of_lanes(row.sum), sum3 = sum_of_lanes(row.sum3);
        sums->power[0] += sum;
        sums->power[2] += sum3;
        for (int axis = 0; axis < slower_axes; axis++) {
            sums->slices[(size_t)axis * sums->pitch + (size_t)at[axis]] += sum;
            sums->slices3[(size_t)axis * sums->pitch + (size_t)at[axis]] += sum3;
        }
        for (int axis = slower_axes - 1; axis >= 0 && ++at[axis] == lattice->extent[axis]; axis--)
            at[axis] = 0;
    }
}

void SIMD_NAME(sum_sites)(const Lattice *lattice, const double *field, SiteSums *sums)
{
    const size_t slice_bytes = (size_t)lattice->dimensions * sums->pitch * sizeof(double);
    memset(sums->slices, 0, slice_bytes);
    memset(sums->slices3, 0, slice_bytes);
    sums->power[0] = sums->power[2] = 0;
    LaneSums lanes[PARTS] = {0};
    if (lattice->dimensions == 2) /* a copy of the loops with the usual case unrolled */
        add_rows(lattice, 1, field, sums, lanes);
    else
        add_rows(lattice, lattice->dimensions - 1, field, sums, lanes);

    Vec phi2[PARTS], phi4[PARTS], gradient[PARTS];
    for (int part = 0; part < PARTS; part++) {
        phi2[part] = lanes[part].phi2;
        phi4[part] = lanes[part].phi4;
        gradient[part] = lanes[part].gradient;
    }
    sums->power[1] = sum_of_lanes(phi2);
    sums->power[3] = sum_of_lanes(phi4);
    sums->gradient = sum_of_lanes(gradient);
}
