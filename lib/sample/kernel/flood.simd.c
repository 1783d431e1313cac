/* A cluster update for a block with chains in its lanes. It grows the Swendsen-Wang clusters of a
 * few random seed sites by a flood fill, and flips every other cluster. The bonds of a row are the
 * bits of a 64-bit integer, so a whole row advances in one step. A source acts as a fixed spin with
 * a bond to every site, and so only adds seeds. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"

Flood SIMD_NAME(flood);

typedef struct {
    Bits *bonds;      /* to the site ahead, for each row and axis */
    Bits *in_cluster; /* for each row */
} Words;

/* Bit x is set with probability 1 − exp(−factor · φ(x) · other(x)); `other` moves by `stride`. */
INLINE Bits draw_row(const double *row, double factor, const double *other, ptrdiff_t stride,
                     int count, Bits word, RandomLanes *random)
{
    for (ptrdiff_t x = count; x-- > 0;)
        word +=
            word - exceeds_exponential(factor * load(row + x * WIDTH) * load(other + x * stride),
                                       lanes_bits(random));
    return word;
}

INLINE void draw_bonds(const Layout *layout, double source, const double *field, Words words,
                       RandomLanes *random)
{
    const int length = layout->length;
    const Vec fixed_spin = splat(source);
    for (size_t index = 0; index < layout->rows; index++) {
        const double *const row = field + index * layout->pitch;
        for (int link = 0; link < 2 * (layout->lattice.dimensions - 1); link += 2)
            *words.bonds++ =
                draw_row(row, 2, field + layout_neighbours(layout, index)[link] * layout->pitch,
                         WIDTH, length, (Bits){0}, random);
        const Bits around = draw_row(row + layout->pitch - WIDTH, 2, row, 0, 1, (Bits){0}, random);
        *words.bonds++ = draw_row(row, 2, row + WIDTH, WIDTH, length - 1, around, random);
        words.in_cluster[index] = draw_row(row, 2, (const double *)&fixed_spin, 0,
                                           source != 0 ? length : 0, (Bits){0}, random);
    }
}

INLINE void plant_seeds(const Layout *layout, int seeds, Bits *in_cluster, RandomLanes *random)
{
    for (int seed = 0; seed < seeds; seed++) {
        const Bits bits = lanes_bits(random);
        for (int lane = 0; lane < WIDTH; lane++)
            in_cluster[(bits[lane] >> 32) * layout->rows >> 32][lane] |=
                UINT64_C(1) << ((bits[lane] & UINT32_MAX) * (uint64_t)layout->length >> 32);
    }
}

/* Upwards a carry runs to the end of the bonds. Downwards the reach doubles, to 7 sites in all. */
INLINE Bits spread_along(Bits in_cluster, Bits bonds, int last)
{
    const Bits around = bonds >> last, inner = bonds ^ around << last,
               ends = (in_cluster | in_cluster >> last) & around;
    in_cluster |= ends | ends << last;
    const Bits upwards = ((in_cluster & inner) + inner) ^ inner;
    const Bits two = inner & inner >> 1, four = two & two >> 2;
    in_cluster |= inner & in_cluster >> 1;
    in_cluster |= two & in_cluster >> 2;
    return in_cluster | (four & in_cluster >> 4) | upwards;
}

/* Returns the sites of the row that have just joined a cluster. */
INLINE Bits spread_to(const Layout *layout, size_t along, Words words, size_t row)
{
    const uint32_t *const link = layout->neighbours + 2 * along * row;
    const Bits *const bonds = words.bonds + (along + 1) * row, before = words.in_cluster[row];
    Bits in_cluster = before;
#pragma GCC unroll 3
    for (size_t axis = 0; axis < along; axis++) {
        const size_t ahead = link[2 * axis], behind = link[2 * axis + 1];
        in_cluster |= (words.in_cluster[ahead] & bonds[axis]) |
                      (words.in_cluster[behind] & words.bonds[(along + 1) * behind + axis]);
    }
    words.in_cluster[row] = spread_along(in_cluster, bonds[along], layout->length - 1);
    return words.in_cluster[row] ^ before;
}

INLINE void spread(const Layout *layout, size_t along, Words words)
{
    const size_t rows = layout->rows;
    Bits growth = ~(Bits){0};
    for (bool backwards = false; any_set(growth); backwards = !backwards) {
        growth = (Bits){0};
        for (size_t i = 0; i < rows; i++)
            growth |= spread_to(layout, along, words, backwards ? rows - 1 - i : i);
    }
}

/* Turns over the sites whose bit differs from `kept`, and returns the sum of the new field. */
INLINE Vec turn_over(const Layout *layout, const Bits *in_cluster, Bits kept, double *field)
{
    Vec sum = {0};
    for (size_t row = 0; row < layout->rows; row++) {
        Bits turned = in_cluster[row] ^ kept;
        for (int x = 0; x < layout->length; x++, turned >>= 1, field += WIDTH) {
            store(field, (Vec)((Bits)load(field) ^ turned << 63));
            sum += load(field);
        }
    }
    return sum;
}

void SIMD_NAME(flood)(const Layout *layout, double source, int seeds, const Random *generators,
                      double *field, double *const work[2])
{
    const Words words = {(Bits *)work[0], (Bits *)work[1]};
    RandomLanes random = random_lanes(generators);
    draw_bonds(layout, source, field, words, &random);
    plant_seeds(layout, seeds, words.in_cluster, &random);
    if (layout->lattice.dimensions == 2)
        spread(layout, 1, words);
    else if (layout->lattice.dimensions == 3)
        spread(layout, 2, words);
    else
        spread(layout, (size_t)layout->lattice.dimensions - 1, words);

    /* The largest cluster is nearly always among those grown, so half the time the whole field
     * tries to turn. */
    const Bits tries = -(lanes_bits(&random) >> 63);
    if (source == 0) {
        turn_over(layout, words.in_cluster, tries, field);
        return;
    }
    const Vec cost = 2 * source * turn_over(layout, words.in_cluster, ~(Bits){0}, field);
    const Bits signs = (tries & ~exceeds_exponential(cost, lanes_bits(&random))) << 63;
    for (size_t at = 0; at < layout->rows * layout->pitch && any_set(signs); at += WIDTH)
        store(field + at, (Vec)((Bits)load(field + at) ^ signs));
}
