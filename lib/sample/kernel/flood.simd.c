/* A cluster update for a block with chains in its lanes. It grows the Swendsen-Wang clusters of a
 * few random seed sites by a flood fill, and flips every other cluster. The bonds of a row are the
 * bits of 64-bit words, so that many sites advance in one step. A source acts as a fixed spin with
 * a bond to every site, and so only adds seeds. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"

Flood SIMD_NAME(flood);

enum { WORD = 64 };
/* A row waits for the one before it, so a sweep advances in this many places at once. */
enum { STRANDS = 4 };

/* A row is cut into words, of which only the last may be short. */
typedef struct {
    Bits *bonds;      /* to the site ahead, for each word and axis */
    Bits *in_cluster; /* for each word */
    bool *may_grow;   /* for each word: it or a neighbour has grown since its last visit */
    size_t per_row;
    Floats *rounded; /* the field; see round_field */
} Words;

INLINE size_t pairs_in(const Layout *layout, size_t words_in_row)
{
    return ((size_t)layout->length + 1) / 2 + words_in_row;
}

INLINE int sites_in(const Layout *layout, Words words, size_t word)
{
    return word + 1 < words.per_row ? WORD : layout->length - (int)word * WORD;
}

/* The sites of a word; after the last comes the one that it is bonded to. */
typedef struct {
    const double *first, *after_last;
    int count;
} Stretch;

INLINE Stretch stretch_of(const Layout *layout, Words words, const double *field, size_t row,
                          size_t word)
{
    const double *const start = field + row * layout->pitch;
    const double *const first = start + word * WORD * WIDTH;
    return (Stretch){first, word + 1 < words.per_row ? first + (ptrdiff_t)WORD * WIDTH : start,
                     sites_in(layout, words, word)};
}

INLINE Vec site_in(Stretch stretch, int x)
{
    return load(x < stretch.count ? stretch.first + (ptrdiff_t)x * WIDTH : stretch.after_last);
}

/* Bonds are drawn two at a time, in single precision. Pair j of a word holds its sites j and
 * j + half. One more pair follows, so that each has the two sites ahead of it in the next. */
INLINE void round_field(const Layout *layout, Words words, const double *field, Floats *pairs)
{
    for (size_t row = 0; row < layout->rows; row++)
        for (size_t word = 0; word < words.per_row; word++) {
            const Stretch own = stretch_of(layout, words, field, row, word);
            const int half = (own.count + 1) / 2;
            for (int j = 0; j <= half; j++)
                *pairs++ = narrow_pair(site_in(own, j), site_in(own, j + half));
        }
}

/* The other ends of a word's bonds: site x is bonded to site x + shift of the stretch. */
typedef struct {
    Stretch stretch;
    int shift;
    const Floats *pairs;
    ptrdiff_t step; /* from one pair to the next */
} Partners;

INLINE Vec product_at(Stretch own, Partners other, int x)
{
    return site_in(own, x) * site_in(other.stretch, x + other.shift);
}

/* Bit x is set with the probability 1 − exp(−2 φ(x) φ(other end)). */
INLINE Bits draw_word(Stretch own, const Floats *pairs, Partners other, RandomLanes *random)
{
    const int half = (own.count + 1) / 2;
    Halves halves = {0};
    for (int j = half; j-- > 0;) {
        const Bits bits = lanes_bits(random);
        Ints bonded;
        if (!settle_pair_roughly(pairs[j] * other.pairs[j * other.step], bits, &bonded))
            bonded = settle_pair_exactly(2 * product_at(own, other, j),
                                         2 * product_at(own, other, j + half), bits);
        halves += halves - (Halves)bonded;
    }
    const Bits both = (Bits)halves;
    return ((both & UINT32_MAX) | both >> 32 << half) & UINT64_MAX >> (WORD - own.count);
}

INLINE void draw_bonds(const Layout *layout, const double *source, bool has_source,
                       const double *field, Words words, RandomLanes *random)
{
    const size_t pairs_in_row = pairs_in(layout, words.per_row);
    const Floats rounded_source = narrow_pair(load(source), load(source));
    const Partners to_source = {{source, source, 0}, .pairs = &rounded_source};
    round_field(layout, words, field, words.rounded);
    for (size_t row = 0; row < layout->rows; row++)
        for (size_t word = 0; word < words.per_row; word++) {
            const Stretch own = stretch_of(layout, words, field, row, word);
            const Floats *const in_first_row = words.rounded + word * (WORD / 2 + 1),
                                *const pairs = in_first_row + row * pairs_in_row;
            for (int link = 0; link < 2 * (layout->lattice.dimensions - 1); link += 2) {
                const size_t ahead = layout_neighbours(layout, row)[link];
                const Partners across = {stretch_of(layout, words, field, ahead, word), 0,
                                         in_first_row + ahead * pairs_in_row, 1};
                *words.bonds++ = draw_word(own, pairs, across, random);
            }
            *words.bonds++ = draw_word(own, pairs, (Partners){own, 1, pairs + 1, 1}, random);
            *words.in_cluster++ = has_source ? draw_word(own, pairs, to_source, random) : (Bits){0};
        }
}

INLINE void plant_seeds(const Layout *layout, int seeds, Words words, RandomLanes *random)
{
    for (int seed = 0; seed < seeds; seed++) {
        const Bits bits = lanes_bits(random);
        for (int lane = 0; lane < WIDTH; lane++) {
            const uint64_t row = (bits[lane] >> 32) * layout->rows >> 32,
                           x = (bits[lane] & UINT32_MAX) * (uint64_t)layout->length >> 32;
            words.in_cluster[row * words.per_row + x / WORD][lane] |= UINT64_C(1) << x % WORD;
        }
    }
}

/* Upwards a carry runs to the end of the bonds. Downwards the reach doubles, to 7 sites in all. */
INLINE Bits spread_along(Bits in_cluster, Bits inner)
{
    const Bits upwards = ((in_cluster & inner) + inner) ^ inner;
    const Bits two = inner & inner >> 1, four = two & two >> 2;
    in_cluster |= inner & in_cluster >> 1;
    in_cluster |= two & in_cluster >> 2;
    return in_cluster | (four & in_cluster >> 4) | upwards;
}

/* Returns the sites of the word that have just joined a cluster. */
INLINE Bits spread_to(const Layout *layout, size_t along, bool tracks, Words words, size_t row,
                      size_t word)
{
    const uint32_t *const link = layout->neighbours + 2 * along * row;
    const size_t own = row * words.per_row + word, word_before = (word ? word : words.per_row) - 1,
                 before = own - word + word_before,
                 after = word + 1 < words.per_row ? own + 1 : own - word;
    const Bits *const bonds = words.bonds + (along + 1) * own, old = words.in_cluster[own];
    const int last = sites_in(layout, words, word) - 1;
    const Bits onward = bonds[along] >> last;
    Bits in_cluster = old | (words.in_cluster[after] & onward) << last |
                      (words.in_cluster[before] & words.bonds[(along + 1) * before + along]) >>
                          (sites_in(layout, words, word_before) - 1);
#pragma GCC unroll 3
    for (size_t axis = 0; axis < along; axis++) {
        const size_t ahead = link[2 * axis] * words.per_row + word,
                     behind = link[2 * axis + 1] * words.per_row + word;
        in_cluster |= (words.in_cluster[ahead] & bonds[axis]) |
                      (words.in_cluster[behind] & words.bonds[(along + 1) * behind + axis]);
    }
    words.in_cluster[own] = in_cluster = spread_along(in_cluster, bonds[along] ^ onward << last);
    if (tracks) {
        const bool has_grown = words.may_grow[own] = any_set(in_cluster ^ old);
        words.may_grow[before] |= has_grown;
        words.may_grow[after] |= has_grown;
#pragma GCC unroll 6
        for (size_t i = 0; i < 2 * along; i++)
            words.may_grow[link[i] * words.per_row + word] |= has_grown;
    }
    return in_cluster ^ old;
}

INLINE void spread(const Layout *layout, size_t along, bool tracks, Words words)
{
    const size_t rows = layout->rows, per_row = words.per_row,
                 share = (rows + STRANDS - 1) / STRANDS;
    if (tracks)
        memset(words.may_grow, true, rows * per_row);
    Bits growth = ~(Bits){0};
    for (bool backwards = false; any_set(growth); backwards = !backwards) {
        growth = (Bits){0};
        for (size_t step = 0; step < share; step++)
            for (size_t i = step; i < rows; i += share)
                for (size_t j = 0; j < per_row; j++) {
                    const size_t row = backwards ? rows - 1 - i : i,
                                 word = backwards ? per_row - 1 - j : j;
                    if (!tracks || words.may_grow[row * per_row + word])
                        growth |= spread_to(layout, along, tracks, words, row, word);
                }
    }
}

/* Most sweeps over a large lattice move only a few fronts, so there it pays to keep track of them.
 */
INLINE void spread_in(const Layout *layout, size_t along, Words words)
{
    enum { MOST_UNTRACKED_ROWS = 1024 };
    if (words.per_row > 1 || layout->rows > MOST_UNTRACKED_ROWS)
        spread(layout, along, true, words);
    else
        spread(layout, along, false,
               (Words){.bonds = words.bonds, .in_cluster = words.in_cluster, .per_row = 1});
}

/* Turns over the sites whose bit differs from `kept`, and returns the sum of the new field. */
INLINE Vec turn_over(const Layout *layout, Words words, Bits kept, double *field)
{
    Vec sum = {0};
    for (size_t row = 0; row < layout->rows; row++)
        for (size_t word = 0; word < words.per_row; word++) {
            Bits turned = *words.in_cluster++ ^ kept;
            for (int x = sites_in(layout, words, word); x > 0; x--, turned >>= 1, field += WIDTH) {
                store(field, (Vec)((Bits)load(field) ^ turned << 63));
                sum += load(field);
            }
        }
    return sum;
}

void SIMD_NAME(flood)(const LocalMove *move, int seeds, bool turns_whole)
{
    const Layout *const layout = move->layout;
    const size_t per_row = ((size_t)layout->length + WORD - 1) / WORD;
    Floats *const rounded = (Floats *)move->work[1];
    Bits *const in_cluster = (Bits *)(rounded + layout->rows * pairs_in(layout, per_row));
    const Words words = {.bonds = (Bits *)move->work[0],
                         .in_cluster = in_cluster,
                         .may_grow = (bool *)(in_cluster + layout->rows * per_row),
                         .per_row = per_row,
                         .rounded = rounded};
    const Vec source = load(move->source);
    double *const field = move->field;
    RandomLanes random = random_lanes(move->random);
    /* Under a bias one chain may have no source by chance, and must still draw what the others do.
     */
    draw_bonds(layout, move->source, !turns_whole || source[0] != 0, field, words, &random);
    plant_seeds(layout, seeds, words, &random);
    if (layout->lattice.dimensions == 2)
        spread_in(layout, 1, words);
    else if (layout->lattice.dimensions == 3)
        spread_in(layout, 2, words);
    else
        spread_in(layout, (size_t)layout->lattice.dimensions - 1, words);

    /* The largest cluster is nearly always among those grown, so half the time the whole field
     * tries to turn. */
    const Bits tries = -(lanes_bits(&random) >> 63);
    if (!turns_whole || source[0] == 0) {
        turn_over(layout, words, turns_whole ? tries : ~(Bits){0}, field);
        return;
    }
    const Vec cost = 2 * source * turn_over(layout, words, ~(Bits){0}, field);
    const Bits signs = (tries & ~exceeds_exponential(cost, lanes_bits(&random))) << 63;
    for (size_t at = 0; at < layout->rows * layout->pitch && any_set(signs); at += WIDTH)
        store(field + at, (Vec)((Bits)load(field + at) ^ signs));
}
