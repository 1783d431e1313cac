/* A cluster update that labels nothing, for a block with chains in its lanes. A row of sites is the
 * bits of one word, and a flood spreads from some seeds along the bonds, in all chains at once.
 * The clusters that it does not reach turn over. A source is a fixed spin with a bond to every
 * site, and so only adds seeds. */
#include "sample/kernel.h"
#include "sample/random_vector.h"

Flood SIMD_NAME(flood);

typedef struct {
    Bits *bonds; /* to the site ahead, for each row and axis */
    Bits *wet;   /* for each row */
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
        words.wet[index] = draw_row(row, 2, (const double *)&fixed_spin, 0,
                                    source != 0 ? length : 0, (Bits){0}, random);
    }
}

INLINE void sow(const Layout *layout, int seeds, Bits *wet, RandomLanes *random)
{
    for (int seed = 0; seed < seeds; seed++) {
        const Bits bits = lanes_bits(random);
        for (int lane = 0; lane < WIDTH; lane++)
            wet[(bits[lane] >> 32) * layout->rows >> 32][lane] |=
                UINT64_C(1) << ((bits[lane] & UINT32_MAX) * (uint64_t)layout->length >> 32);
    }
}

/* Upwards a carry runs to the end of the bonds. Downwards the reach doubles, to 7 sites in all. */
INLINE Bits spread_along(Bits wet, Bits bonds, int last)
{
    const Bits around = bonds >> last, inner = bonds ^ around << last,
               ends = (wet | wet >> last) & around;
    wet |= ends | ends << last;
    const Bits upwards = ((wet & inner) + inner) ^ inner;
    const Bits two = inner & inner >> 1, four = two & two >> 2;
    wet |= inner & wet >> 1;
    wet |= two & wet >> 2;
    return wet | (four & wet >> 4) | upwards;
}

/* Returns the sites of the row that were dry. */
INLINE Bits spread_to(const Layout *layout, size_t along, Words words, size_t row)
{
    const uint32_t *const link = layout->neighbours + 2 * along * row;
    const Bits *const bonds = words.bonds + (along + 1) * row, before = words.wet[row];
    Bits wet = before;
#pragma GCC unroll 3
    for (size_t axis = 0; axis < along; axis++) {
        const size_t ahead = link[2 * axis], behind = link[2 * axis + 1];
        wet |= (words.wet[ahead] & bonds[axis]) |
               (words.wet[behind] & words.bonds[(along + 1) * behind + axis]);
    }
    words.wet[row] = spread_along(wet, bonds[along], layout->length - 1);
    return words.wet[row] ^ before;
}

INLINE void spread(const Layout *layout, size_t along, Words words)
{
    const size_t rows = layout->rows;
    Bits reached = ~(Bits){0};
    for (bool backwards = false; any_set(reached); backwards = !backwards) {
        reached = (Bits){0};
        for (size_t i = 0; i < rows; i++)
            reached |= spread_to(layout, along, words, backwards ? rows - 1 - i : i);
    }
}

/* Turns over the sites whose bit differs from `kept`, and returns the sum of the new field. */
INLINE Vec turn_over(const Layout *layout, const Bits *wet, Bits kept, double *field)
{
    Vec sum = {0};
    for (size_t row = 0; row < layout->rows; row++) {
        Bits turned = wet[row] ^ kept;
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
    sow(layout, seeds, words.wet, &random);
    if (layout->lattice.dimensions == 2)
        spread(layout, 1, words);
    else if (layout->lattice.dimensions == 3)
        spread(layout, 2, words);
    else
        spread(layout, (size_t)layout->lattice.dimensions - 1, words);

    /* The largest cluster is nearly always wet, so half the time the whole field tries to turn. */
    const Bits tries = -(lanes_bits(&random) >> 63);
    if (source == 0) {
        turn_over(layout, words.wet, tries, field);
        return;
    }
    const Vec cost = 2 * source * turn_over(layout, words.wet, ~(Bits){0}, field);
    const Bits signs = (tries & ~exceeds_exponential(cost, lanes_bits(&random))) << 63;
    for (size_t at = 0; at < layout->rows * layout->pitch && any_set(signs); at += WIDTH)
        store(field + at, (Vec)((Bits)load(field + at) ^ signs));
}
