#include "potential/order.h"

#include <stdlib.h>

#include "base/memory.h"

#define SIGNIFICANT_PULL 2.5
#define HARMLESS_PULL 0.2
#define ACCEPTABLE_PROBABILITY 1e-3
enum { MOST_EXTRA_WAVE_TERMS = 8 };

/* The fits of every order, each made when it is first needed. */
typedef struct {
    const Problem *problem;
    int extra_wave_terms;
    Fit *fits[MAX_TERMS + 8];
    bool tried[MAX_TERMS + 8];
} Ladder;

static Fit *rung(Ladder *ladder, int terms)
{
    if (!ladder->tried[terms])
        ladder->fits[terms] = fit_order(ladder->problem, terms, ladder->extra_wave_terms);
    ladder->tried[terms] = true;
    return ladder->fits[terms];
}

static void ladder_clear(Ladder *ladder, const FitChoice *spared)
{
    for (int i = 0; i < LENGTH(ladder->tried); i++)
        if (ladder->fits[i] != spared->chosen && ladder->fits[i] != spared->neighbour)
            free(ladder->fits[i]);
    *ladder = (Ladder){.problem = ladder->problem};
}

static int look_ahead(const Ladder *ladder)
{
    return ladder->problem->even ? 2 : 3;
}

static bool suffices(Ladder *ladder, int terms)
{
    for (int more = terms + 1; more <= terms + look_ahead(ladder) && rung(ladder, more); more++)
        if (rung(ladder, more)->last_term_pull > SIGNIFICANT_PULL)
            return false;
    return true;
}

/* D grows with U, but may need more terms, and those should not cost U its precision. */
static void give_wave_its_terms(Ladder *ladder, int lowest)
{
    int terms = lowest, extra = 0;
    while (rung(ladder, terms) && !suffices(ladder, terms))
        terms++;
    for (int more = 1; more <= extra + look_ahead(ladder) && more <= MOST_EXTRA_WAVE_TERMS &&
                       terms + more <= MAX_TERMS && rung(ladder, terms + more);
         more++)
        if (rung(ladder, terms + more)->last_wave_pull > SIGNIFICANT_PULL)
            extra = more;
    if (extra > 0)
        ladder_clear(ladder, &(FitChoice){0});
    ladder->extra_wave_terms = extra;
}

/* The lowest order that suffices and fits well, or failing that the lowest that suffices. */
static int sufficient_order(Ladder *ladder, int lowest)
{
    int first = 0;
    for (int terms = lowest; rung(ladder, terms) && (!first || terms <= first + 6); terms++) {
        if (!suffices(ladder, terms))
            continue;
        if (fit_probability(ladder->problem, rung(ladder, terms)) > ACCEPTABLE_PROBABILITY)
            return terms;
        first = first ? first : terms;
    }
    return first;
}

/* A term that χ² cannot see still biases the derivatives, by about three times its pull. Pulls fall
 * geometrically, so go on from the significant ones until the next is expected to be harmless. */
static int safe_order(Ladder *ladder, int lowest, int sufficient)
{
    const double last = rung(ladder, sufficient)->last_term_pull;
    const double ratio =
        sufficient > lowest ? fmin(0.3, last / rung(ladder, sufficient - 1)->last_term_pull) : 0;
    int terms = sufficient;
    while (rung(ladder, terms + 1) &&
           (terms == sufficient ||
            (terms < sufficient + 3 && last * pow(ratio, terms + 1 - sufficient) > HARMLESS_PULL)))
        terms++;
    return terms;
}

int fit_fewest_terms(const Problem *problem)
{
    return problem->even ? 2 : 4;
}

bool fit_choose(const Problem *problem, int terms, FitChoice *choice)
{
    Ladder ladder = {.problem = problem};
    const int lowest = fit_fewest_terms(problem);
    *choice = (FitChoice){.converged = true};
    if (!terms) {
        give_wave_its_terms(&ladder, lowest);
        const int sufficient = sufficient_order(&ladder, lowest);
        terms = sufficient ? safe_order(&ladder, lowest, sufficient) : 0;
        choice->converged = terms > sufficient;
        while (terms && terms < problem->wanted_terms && rung(&ladder, terms + 1))
            terms++;
    }
    if (terms >= lowest && rung(&ladder, terms)) {
        const int other = rung(&ladder, terms + 1) ? terms + 1 : terms - 1;
        choice->chosen = ladder.fits[terms];
        choice->neighbour = other >= lowest ? rung(&ladder, other) : NULL;
    }
    ladder_clear(&ladder, choice);
    return choice->chosen;
}

void fit_choice_free(FitChoice *choice)
{
    free(choice->chosen);
    free(choice->neighbour);
}
