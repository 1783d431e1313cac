#include "series/transfer.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Each state carries the coefficients of a uniform source h up to h⁴, and the moments in position
 * that μ₂ needs. With an even number of crossing lines there are only even powers of h. */
enum { H0, H2, H2_DISTANCE2, H4 };
enum { H1, H1_X, H1_Y, H1_R2, H3, SLOTS };

/* Indexed by the lines still to spare, that is, from the highest order down. Most states have few
 * to spare, and only that many entries are ever touched. */
typedef long double Amplitude[MAX_HOPPING_ORDER + 1][SLOTS];

/* Four bits for each link: the one from the left, then one from above for each column. */
typedef struct {
    uint64_t lines;
    int terms;
    Amplitude amplitude;
} State;

typedef struct {
    State *states;
    size_t count, capacity;
    uint32_t *slots; /* a hash table of indices + 1, four times the capacity */
} Frontier;

static void frontier_free(Frontier *frontier)
{
    free(frontier->states);
    free(frontier->slots);
}

static uint32_t *slot_of(const Frontier *frontier, uint64_t lines)
{
    const size_t mask = 4 * frontier->capacity - 1;
    size_t at = (lines * UINT64_C(0x9e3779b97f4a7c15) >> 36) & mask;
    while (frontier->slots[at] && frontier->states[frontier->slots[at] - 1].lines != lines)
        at = (at + 1) & mask;
    return &frontier->slots[at];
}

static State *state_of(Frontier *frontier, uint64_t lines)
{
    if (frontier->count == frontier->capacity) {
        frontier->capacity = frontier->capacity ? 2 * frontier->capacity : 64;
        frontier->states = reallocate(frontier->states, frontier->capacity, sizeof(State));
        free(frontier->slots);
        frontier->slots = allocate(4 * frontier->capacity, sizeof *frontier->slots);
        for (size_t i = 0; i < frontier->count; i++)
            *slot_of(frontier, frontier->states[i].lines) = (uint32_t)i + 1;
    }
    uint32_t *const slot = slot_of(frontier, lines);
    if (!*slot) {
        frontier->states[frontier->count].lines = lines;
        frontier->states[frontier->count++].terms = 0;
        *slot = (uint32_t)frontier->count;
    }
    return &frontier->states[*slot - 1];
}

/* The product gathers the sum of all the four-bit counts, which is below 16, in its top one. */
static int count_lines(uint64_t lines)
{
    return (int)(lines * UINT64_C(0x1111111111111111) >> 60);
}

typedef struct {
    const SiteMoments *moments;
    const State *from;
    int entering, leaving; /* lines at this site */
    int terms;
    Amplitude to;
} Product;

/* to[target] += factor · from[source] · ⟨φ^(lines + sources)⟩ / sources! */
static inline void attach(Product *p, int target, int source, int sources, long double factor)
{
    static const long double inverse_factorial[] = {1, 1, 1 / 2.0L, 1 / 6.0L, 1 / 24.0L};
    const Series *const moment = &p->moments->of[p->entering + p->leaving + sources];
    for (int spare = 0; spare < p->terms; spare++) {
        long double sum = 0;
        for (int k = 0; k <= moment->order && spare + k < p->terms; k++)
            sum += moment->c[k] * p->from->amplitude[spare + k + p->leaving][source];
        p->to[spare][target] += factor * inverse_factorial[sources] * sum;
    }
}

/* A site with an odd number of lines needs an odd number of sources. */
static void attach_site(Product *p, int x, int y)
{
    const bool odd_state = count_lines(p->from->lines) % 2;
    const int r2 = x * x + y * y;
    if ((p->entering + p->leaving) % 2 == 0) {
        for (int slot = 0; slot < (odd_state ? SLOTS : H4 + 1); slot++)
            attach(p, slot, slot, 0, 1);
        if (odd_state) {
            attach(p, H3, H1, 2, 1);
        } else {
            attach(p, H2, H0, 2, 1);
            attach(p, H4, H2, 2, 1);
            attach(p, H4, H0, 4, 1);
        }
    } else if (odd_state) {
        attach(p, H2, H1, 1, 1);
        attach(p, H2_DISTANCE2, H1_R2, 1, 1);
        attach(p, H2_DISTANCE2, H1_X, 1, -2 * x);
        attach(p, H2_DISTANCE2, H1_Y, 1, -2 * y);
        attach(p, H2_DISTANCE2, H1, 1, r2);
        attach(p, H4, H3, 1, 1);
        attach(p, H4, H1, 3, 1);
    } else {
        attach(p, H1, H0, 1, 1);
        attach(p, H1_X, H0, 1, x);
        attach(p, H1_Y, H0, 1, y);
        attach(p, H1_R2, H0, 1, r2);
        attach(p, H3, H2, 1, 1);
        attach(p, H3, H0, 3, 1);
    }
}

/* Drops the lowest orders if they vanish, as they do when they would need a fifth source. */
static void trim(Product *p)
{
    for (; p->terms > 0; p->terms--)
        for (int slot = 0; slot < SLOTS; slot++)
            if (p->to[p->terms - 1][slot] != 0)
                return;
}

static void add_product(State *to, long double weight, const Product *p)
{
    for (int spare = 0; spare < p->terms; spare++)
        for (int slot = 0; slot < SLOTS; slot++)
            to->amplitude[spare][slot] =
                (spare < to->terms ? to->amplitude[spare][slot] : 0) + weight * p->to[spare][slot];
    to->terms = p->terms > to->terms ? p->terms : to->terms;
}

typedef struct {
    int x, y, most_lines;
    bool last_column, last_row;
} Place;

static void add_site(const SiteMoments *moments, const State *from, Place place, Frontier *next)
{
    const int shift = 4 * (place.x + 1),
              entering = (int)((from->lines & 15) + (from->lines >> shift & 15));
    const uint64_t others = from->lines & ~(UINT64_C(15) | UINT64_C(15) << shift);
    long double inverse_factorial[MAX_HOPPING_ORDER + 1] = {1};
    Product p;
    p.moments = moments;
    p.from = from;
    p.entering = entering;
    for (p.leaving = 0;
         p.leaving < from->terms && p.leaving <= place.most_lines - count_lines(others);
         p.leaving++) {
        const int leaving = p.leaving;
        inverse_factorial[leaving] = leaving ? inverse_factorial[leaving - 1] / leaving : 1;
        p.terms = from->terms - leaving;
        memset(p.to, 0, (size_t)p.terms * sizeof p.to[0]);
        attach_site(&p, place.x, place.y);
        trim(&p);
        for (int right = place.last_row ? leaving : 0;
             p.terms && right <= (place.last_column ? 0 : leaving); right++)
            add_product(
                state_of(next, others | (uint64_t)right | (uint64_t)(leaving - right) << shift),
                inverse_factorial[right] * inverse_factorial[leaving - right], &p);
    }
}

/* The cumulants of a rectangle are in its state with no crossing lines. */
static Susceptibilities cumulants(const State *closed, int order)
{
    Series Z[H4 + 1];
    for (int slot = H0; slot <= H4; slot++) {
        Z[slot] = (Series){.order = order};
        for (int n = 0; n <= order; n++)
            Z[slot].c[n] = closed->amplitude[order - n][slot];
    }
    const Series h2 = series_divide(Z[H2], Z[H0]), h4 = series_divide(Z[H4], Z[H0]);
    return (Susceptibilities){series_scale(h2, 2),
                              series_scale(series_divide(Z[H2_DISTANCE2], Z[H0]), 2),
                              series_scale(series_add(h4, -0.5, series_multiply(h2, h2)), 24)};
}

void transfer_rectangles(const SiteMoments *moments, int order, int width, int length,
                         Susceptibilities *results)
{
    CLEANUP(frontier_free) Frontier now = {0}, next = {0};
    State *const empty = state_of(&now, 0);
    *empty = (State){.terms = order + 1};
    empty->amplitude[order][H0] = 1;
    for (int y = 0; y < length; y++) {
        for (int x = 0; x < width; x++) {
            for (size_t i = 0; i < now.count; i++)
                add_site(moments, &now.states[i],
                         (Place){x, y, order - width + 3, x + 1 == width, y + 1 == length}, &next);
            const Frontier spent = now;
            now = next;
            next = (Frontier){spent.states, 0, spent.capacity, spent.slots};
            if (next.slots)
                memset(next.slots, 0, 4 * next.capacity * sizeof *next.slots);
        }
        results[y + 1] = cumulants(state_of(&now, 0), order);
    }
}
