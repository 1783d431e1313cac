/* Everything here is inlined, and the Variant is a constant wherever it counts, so the compiler
 * makes of one traversal a tight loop for each pass, layout and dimension. */
#include "sample/kernel/kernel.h"
#include "sample/kernel/random_vector.h"

RunPass SIMD_NAME(run_pass);

typedef struct {
    PassKind kind;
    bool chains_in_lanes;
    int slower_axes;
    int degree; /* the highest power of the potential that is evaluated */
    bool has_square;
} Variant;

/* constant + odd[0] φ + odd[1] φ³ + ... */
typedef struct {
    Vec constant, odd[MAX_SITE_POWER / 2];
} OddPolynomial;

/* What stays in registers during a pass. */
typedef struct {
    Vec scale, shift, memory;
    OddPolynomial own; /* the terms in a site's own field: V/φ − J, or those of a step */
    Vec first[PARTS], second[PARTS];
    RandomLanes random[PARTS];
} Registers;

typedef struct {
    const double *field, *before, *square, *ahead[MAX_DIMENSIONS - 1], *behind[MAX_DIMENSIONS - 1];
    double *to;
} Row;

/* One vector of a row, with its neighbours along the row. */
typedef struct {
    size_t x;
    int part;
    Vec left, phi, right;
    Bits inside; /* clear in the padding at a row's end */
} Site;

INLINE Vec masked(const Site *site, Vec value)
{
    return (Vec)(site->inside & (Bits)value);
}

INLINE Vec odd_terms_plus(Variant variant, const OddPolynomial *p, const Row *row, const Site *site,
                          Vec phi, Vec constant)
{
    const Vec square = variant.has_square ? load(row->square + site->x) : phi * phi;
    Vec sum = p->odd[variant.degree / 2 - 1];
#pragma GCC unroll 4
    for (int i = variant.degree / 2 - 2; i >= 0; i--)
        sum = multiply_add(sum, square, p->odd[i]);
    return multiply_add(sum, phi, constant);
}

INLINE Vec neighbours(Variant variant, const Row *row, const Site *site)
{
    Vec sum = site->left + site->right;
#pragma GCC unroll 3
    for (int axis = 0; axis < variant.slower_axes; axis++)
        sum += load(row->ahead[axis] + site->x) + load(row->behind[axis] + site->x);
    return sum;
}

/* φ + ratio · (φ − before) + scale · force, where force = neighbours + own force. All that is a
 * polynomial in φ has been gathered in r->own, which for a quartic leaves four multiply-adds. */
INLINE Vec step(Variant variant, const Registers *r, const Row *row, const Site *site)
{
    const Vec phi = variant.kind == PASS_STEP ? site->phi : site->phi - r->shift;
    const Vec constant = multiply_add(r->memory, load(row->before + site->x), r->own.constant);
    return masked(site, multiply_add(r->scale, neighbours(variant, row, site),
                                     odd_terms_plus(variant, &r->own, row, site, phi, constant)));
}

/* Several components share V in proportion to their squares. */
INLINE Vec potential(Variant variant, const Registers *r, const Row *row, const Site *site)
{
    const Vec phi = site->phi - r->shift;
    return phi * odd_terms_plus(variant, &r->own, row, site, phi, r->own.constant);
}

INLINE Vec site_action(Variant variant, const Registers *r, const Row *row, const Site *site)
{
    Vec gradient = (site->right - site->phi) * (site->right - site->phi);
#pragma GCC unroll 3
    for (int axis = 0; axis < variant.slower_axes; axis++) {
        const Vec difference = load(row->ahead[axis] + site->x) - site->phi;
        gradient = multiply_add(difference, difference, gradient);
    }
    return masked(site, multiply_add(splat(0.5), gradient, potential(variant, r, row, site)));
}

INLINE Vec bonds(Variant variant, Registers *r, const Row *row, const Site *site)
{
    Bits bits = {0};
#pragma GCC unroll 4
    for (int axis = 0; axis <= variant.slower_axes; axis++) {
        const Vec ahead =
            axis < variant.slower_axes ? load(row->ahead[axis] + site->x) : site->right;
        bits |= exceeds_exponential(2 * site->phi * ahead, lanes_bits(&r->random[site->part])) &
                1U << axis;
    }
    return masked(site, (Vec)bits);
}

INLINE void visit(Variant variant, Registers *r, const Row *row, const Site *site)
{
    Vec *const first = &r->first[site->part], *const second = &r->second[site->part];
    double *const to = row->to + site->x;
    Vec value;
    switch (variant.kind) {
    case PASS_FIRST_DRIFT:
        value = masked(site, load(to));
        *first = multiply_add(value, value, *first);
        value = multiply_add(r->scale, value, site->phi);
        *second += value;
        break;
    case PASS_STEP:
        value = step(variant, r, row, site);
        break;
    case PASS_SUMMED_STEP:
        value = step(variant, r, row, site);
        *second += value;
        break;
    case PASS_ENERGY:
        value = site->phi - load(row->before + site->x);
        *first = multiply_add(value, value, *first);
        *second += site_action(variant, r, row, site);
        return;
    case PASS_POTENTIAL:
        *second += masked(site, potential(variant, r, row, site));
        return;
    case PASS_ACCEPT:
        value = choose((Bits)(r->scale != 0), masked(site, site->phi - r->shift), load(to));
        break;
    case PASS_BONDS:
        value = bonds(variant, r, row, site);
        break;
    case PASS_SQUARE:
        value = site->phi - r->shift;
        value = masked(
            site, multiply_add(r->scale * value, value, -r->memory * load(row->before + site->x)));
        break;
    }
    store(to, value);
}

INLINE void visit_row_of_chains(Variant variant, Registers *r, const Row *row, size_t pitch)
{
    const size_t last = pitch - WIDTH;
    Site site = {.left = load(row->field + last), .phi = load(row->field), .inside = ~(Bits){0}};
#pragma GCC unroll 2
    for (; site.x < last; site.x += WIDTH) {
        site.right = load(row->field + site.x + WIDTH);
        visit(variant, r, row, &site);
        site.left = site.phi;
        site.phi = site.right;
    }
    site.right = load(row->field);
    visit(variant, r, row, &site);
}

INLINE void visit_sites(Variant variant, Registers *r, const Row *row, size_t x, int length,
                        bool at_an_end)
{
#pragma GCC unroll 4
    for (int part = 0; part < PARTS; part++, x += WIDTH) {
        const double *const here = row->field + x;
        Site site = {x, part, load(here - 1), load(here), load(here + 1), ~(Bits){0}};
        if (at_an_end) {
            const Vec place = lane_numbers() + (double)(ptrdiff_t)x;
            site.left = choose((Bits)(place == 0), splat(row->field[length - 1]), site.left);
            site.right = choose((Bits)(place == length - 1.0), splat(row->field[0]), site.right);
            site.inside = (Bits)(place < (double)length);
        }
        visit(variant, r, row, &site);
    }
}

INLINE void visit_row_of_sites(Variant variant, Registers *r, const Row *row, size_t pitch,
                               int length)
{
    visit_sites(variant, r, row, 0, length, true);
    for (size_t x = LANES; x + LANES < pitch; x += LANES)
        visit_sites(variant, r, row, x, length, false);
    if (pitch > LANES)
        visit_sites(variant, r, row, pitch - LANES, length, true);
}

INLINE void set_coefficients(Variant variant, const Pass *pass, Registers *r)
{
    r->scale = load(pass->scale);
    r->shift = load(pass->shift);
    const SitePotential *const V = pass->potential;
    if (variant.kind == PASS_ENERGY || variant.kind == PASS_POTENTIAL) {
        r->own.constant = splat(-V->source);
        for (int i = 0; i < variant.degree / 2; i++)
            r->own.odd[i] = splat(V->coefficient[0][2 * i + 2]);
        return;
    }
    /* The force is the sum of the neighbours, and J − 2d φ − V′(φ). */
    const double links = 2 * (variant.slower_axes + 1);
    r->own.constant = variant.kind == PASS_STEP ? r->scale * V->source : load(pass->offset);
    r->own.odd[0] = (1 + pass->ratio) - r->scale * (links + V->coefficient[1][1]);
    for (int i = 1; i < variant.degree / 2; i++)
        r->own.odd[i] = r->scale * -V->coefficient[1][2 * i + 1];
    r->memory = splat(-pass->ratio);
}

INLINE void traverse(Variant variant, const Layout *layout, const Pass *pass, Rows rows,
                     const Random *random, PassSums *sums)
{
    const int parts = variant.chains_in_lanes ? 1 : PARTS, length = layout->length;
    const size_t pitch = layout->pitch;
    const double *const field = pass->field, *const before = pass->before,
                        *const square = variant.has_square ? pass->square : field;
    double *const to = pass->to;
    Registers r;
    set_coefficients(variant, pass, &r);
#pragma GCC unroll 4
    for (int part = 0; part < parts; part++) {
        r.first[part] = r.second[part] = (Vec){0};
        if (variant.kind == PASS_BONDS)
            r.random[part] = random_lanes(random + (ptrdiff_t)part * WIDTH);
    }
    for (size_t i = rows.first; i < rows.end; i++) {
        const size_t index = pass->backwards ? rows.end - 1 - (i - rows.first) : i;
        Row row = {field + index * pitch, before + index * pitch, square + index * pitch,
                   .to = to + index * pitch};
        const uint32_t *link = layout->neighbours + index * 2 * (size_t)variant.slower_axes;
#pragma GCC unroll 3
        for (int axis = 0; axis < variant.slower_axes; axis++) {
            row.ahead[axis] = field + *link++ * pitch;
            row.behind[axis] = field + *link++ * pitch;
        }
        if (variant.chains_in_lanes)
            visit_row_of_chains(variant, &r, &row, pitch);
        else
            visit_row_of_sites(variant, &r, &row, pitch, length);
    }
#pragma GCC unroll 4
    for (int part = 0; part < parts; part++) {
        store(sums->first + (ptrdiff_t)part * WIDTH, r.first[part]);
        store(sums->second + (ptrdiff_t)part * WIDTH, r.second[part]);
    }
}

/* The arguments of a pass, on their way to the loop made for it. */
typedef struct {
    const Layout *layout;
    const Pass *pass;
    Rows rows;
    const Random *random;
    PassSums *sums;
    int degree;
    bool has_square;
} Call;

INLINE void run_axes(PassKind kind, int slower_axes, Call c)
{
    if (c.layout->lanes > 1)
        traverse((Variant){kind, true, slower_axes, c.degree, c.has_square}, c.layout, c.pass,
                 c.rows, c.random, c.sums);
    else
        traverse((Variant){kind, false, slower_axes, c.degree, c.has_square}, c.layout, c.pass,
                 c.rows, c.random, c.sums);
}

INLINE void run_stencil(PassKind kind, Call call)
{
    const int dimensions = call.layout->lattice.dimensions;
    if (dimensions == 1)
        run_axes(kind, 0, call);
    else if (dimensions == 2)
        run_axes(kind, 1, call);
    else if (dimensions == 3)
        run_axes(kind, 2, call);
    else
        run_axes(kind, 3, call);
}

INLINE void run_kind(Call call)
{
    const Pass *const pass = call.pass;
    if (pass->kind == PASS_STEP)
        run_stencil(PASS_STEP, call);
    else if (pass->kind == PASS_SUMMED_STEP)
        run_stencil(PASS_SUMMED_STEP, call);
    else if (pass->kind == PASS_ENERGY)
        run_stencil(PASS_ENERGY, call);
    else if (pass->kind == PASS_BONDS)
        run_stencil(PASS_BONDS, call);
    else if (pass->kind == PASS_FIRST_DRIFT)
        run_axes(PASS_FIRST_DRIFT, 0, call);
    else if (pass->kind == PASS_POTENTIAL)
        run_axes(PASS_POTENTIAL, 0, call);
    else
        run_axes(PASS_ACCEPT, 0, call);
}

INLINE void run_with_square(Call call)
{
    if (call.pass->kind == PASS_STEP)
        run_stencil(PASS_STEP, call);
    else if (call.pass->kind == PASS_SUMMED_STEP)
        run_stencil(PASS_SUMMED_STEP, call);
    else
        run_stencil(PASS_ENERGY, call);
}

void SIMD_NAME(run_pass)(const Layout *layout, const Pass *pass, Rows rows, const Random *random,
                         PassSums *sums)
{
    if (pass->kind == PASS_SQUARE)
        run_axes(PASS_SQUARE, 0, (Call){layout, pass, rows, random, sums, QUARTIC, false});
    else if (pass->square)
        run_with_square((Call){layout, pass, rows, random, sums, MAX_SITE_POWER, true});
    else if (MAX_SITE_POWER > QUARTIC && pass->potential->degree > QUARTIC)
        run_kind((Call){layout, pass, rows, random, sums, MAX_SITE_POWER, false});
    else
        run_kind((Call){layout, pass, rows, random, sums, QUARTIC, false});
}
