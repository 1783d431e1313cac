#include "potential/solver/candidates.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "lattice/rivals.h"

enum { NEW_CONSTRAINTS = 4, NEW_SOURCES = 2 }; /* on each side */
#define SOURCE_WIDTHS 2.2                      /* between new sources */
/* Of Ũ″, against the Legendre U2. Further out the field saturates, which would make the whole
 * series rough. */
#define STIFFEST 25.0

typedef struct {
    const Problem *problem;
    const Model *model;
    const Members *members;
    const Readout *legendre;
    /* New ensembles are of this kind, and have this spacing at least. */
    bool are_sources;
    double width;
    Candidates list;
} Listing;

static void add(Candidates *list, Candidate candidate)
{
    for (const Candidate *other = list->items; other < list->items + list->count; other++)
        if (members_are_alike(&other->member, &candidate.member))
            return;
    list->items = grow(list->items, list->count, sizeof candidate);
    list->items[list->count++] = candidate;
}

/* A row of `average` tells the noise only of its own kind of ensemble. */
static size_t nearest_member(const Listing *listing, double phi)
{
    const Member *const members = listing->members->items;
    size_t nearest = 0;
    for (size_t i = 1; i < listing->members->count; i++)
        if ((members[i].ensemble.constrained || !members[i].is_averaged) &&
            fabs(members[i].phi - phi) < fabs(members[nearest].phi - phi))
            nearest = i;
    return nearest;
}

/* To the digits that a step calls for. */
static double rounded(double value, double step)
{
    const double unit = pow(10, floor(log10(step / 4)));
    return number_tidy(unit * round(value / unit));
}

static void add_place(Listing *listing, double phi)
{
    const Problem *const problem = listing->problem;
    const Range wanted = listing->legendre->wanted;
    const double least =
        problem->phase == PHASE_BROKEN ? well_cut(listing->legendre->minimum, problem->ridge) : 0;
    if (phi < least || fabs(phi - listing->model->centre) > listing->model->half_width)
        return;
    Local U;
    model_at(listing->model, phi, AT_U2, &U);
    const bool is_in_tail = (phi > problem->data.high && phi < wanted.high + listing->width) ||
                            (phi < problem->data.low && phi > wanted.low - listing->width);
    const bool is_too_stiff = phi > problem->data.high &&
                              U.at[AT_U2] > STIFFEST * listing->legendre->output[RESULT_U2].value;
    if ((is_too_stiff && !is_in_tail) ||
        (listing->are_sources && !(U.at[AT_U1] > 0 && U.at[AT_U2] > 0)))
        return;
    Candidate candidate = {.member = {.ensemble = {.theory = problem->theory}, .phi = phi},
                           .like = nearest_member(listing, phi),
                           .is_in_tail = is_in_tail};
    Member *const member = &candidate.member;
    if (listing->are_sources) {
        member->ensemble.source = rounded(U.at[AT_U1], U.at[AT_U2] * listing->width);
        if (rivals_may_tip(&member->ensemble))
            return;
    } else {
        member->ensemble.constrained = true;
        member->ensemble.constraint = member->phi = rounded(phi, listing->width);
        member->is_averaged = listing->members->items[candidate.like].is_averaged;
    }
    add(&listing->list, candidate);
}

static void add_between(Listing *listing, double widest_gap)
{
    const Member *const members = listing->members->items;
    for (size_t i = 1; i < listing->members->count; i++)
        if (members[i].phi - members[i - 1].phi > widest_gap)
            add_place(listing, (members[i].phi + members[i - 1].phi) / 2);
}

static void add_sources(Listing *listing)
{
    const double step = SOURCE_WIDTHS * listing->width,
                 last = listing->members->items[listing->members->count - 1].phi;
    add_between(listing, 1.5 * step);
    for (int i = 1; i <= NEW_SOURCES; i++)
        add_place(listing, last + i * step);
}

static void add_constraints(Listing *listing)
{
    const Range data = listing->problem->data;
    add_between(listing, fmax(listing->width, (data.high - data.low) / 10));
    for (int i = 1; i <= NEW_CONSTRAINTS; i++) {
        add_place(listing, data.high + i * listing->width);
        add_place(listing, data.low - i * listing->width);
    }
}

Candidates candidates_of(const Problem *problem, const Fit *fit, const Members *members,
                         const Readout *legendre)
{
    Listing listing = {.problem = problem,
                       .model = &fit->model,
                       .members = members,
                       .legendre = legendre,
                       .are_sources = problem->even && !members->items->is_averaged,
                       .width = problem_least_width(problem, &fit->model)};
    bool is_weighted = false;
    for (size_t i = 0; i < members->count; i++) {
        add(&listing.list, (Candidate){members->items[i], .like = i});
        is_weighted = is_weighted || members->items[i].is_weighted;
    }
    if (is_weighted || !(listing.width > 0))
        return listing.list;
    if (listing.are_sources)
        add_sources(&listing);
    else
        add_constraints(&listing);
    return listing.list;
}

void candidates_free(Candidates *candidates)
{
    free(candidates->items);
}
