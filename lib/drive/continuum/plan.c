#include "drive/continuum/plan.h"

typedef struct {
    double spacing, variance;
    /* The work that it has, and the further work that would halve its variance. */
    double work, halving_work;
    double shortest_round;
} Stratum;

typedef struct {
    Stratum strata[RUNGS];
    Form form;
    Prior prior;
    /* A curve is steered by the result at its last node, whose limit's variance must fall by the
     * same factor as the curve's. This takes the one to the other. */
    double factor;
    double of_volume;
} Model;

static double variance_after(const void *context, const double *added)
{
    const Model *const model = context;
    SequencePoint points[RUNGS];
    for (int i = 0; i < RUNGS; i++) {
        const Stratum *const stratum = &model->strata[i];
        points[i] = (SequencePoint){
            .x = stratum->spacing,
            .error = sqrt(stratum->variance / (1 + added[i] / stratum->halving_work))};
    }
    const Estimate limit =
        extrapolate_with_prior(points, RUNGS, &model->form, model->prior).fit.limit;
    return model->of_volume + model->factor * limit.error * limit.error;
}

/* A lattice's own study knows what better runs would gain, so we ask it for a ninth of the
 * variance. One that has no result yet counts for next to nothing. */
static Stratum stratum_of(const Rung *rung, double size)
{
    const Assessment *const own = &rung->assessment;
    const double work = rung->study.work_for(rung->study.context, own->result.error / 3) / 8,
                 error = rung_guide(rung).error;
    return (Stratum){.spacing = rung->matching.spacing,
                     .variance = error > 0 ? error * error : size * size,
                     .work = own->work,
                     .halving_work = work > 0 ? work : own->work,
                     .shortest_round = own->shortest_round};
}

static Model present_model(const Ladder *ladder, const ContinuumLimit *limit)
{
    const ContinuumLimit guide =
        grid_is_curve(&ladder->grid)
            ? ladder_limit(ladder, CURVE_STEPS, rung_guide_quantity(ladder->rungs))
            : *limit;
    Model model = {.form = ladder_form(ladder), .prior = guide.prior, .factor = 1};
    for (int i = 0; i < RUNGS; i++)
        model.strata[i] = stratum_of(&ladder->rungs[i], guide.estimate.value);
    model.factor =
        pow(hypot(limit->noise, limit->form), 2) / variance_after(&model, (const double[RUNGS]){0});
    model.of_volume = limit->volume * limit->volume;
    return model;
}

/* A finer lattice has the same variance for as many configurations, each of which costs more.
 * Returns the work of its first runs. */
static double descend(const Ladder *ladder, int descents, Model *model)
{
    const double step = ladder_step(ladder), cost = pow(step, ladder->scales->centred.dimensions),
                 first = 2 * rung_least_work(&ladder->rungs[RUNGS - 1]) * pow(cost, descents);
    for (int i = 0; i < RUNGS - 1; i++)
        model->strata[i] = model->strata[i + 1];
    Stratum *const finest = &model->strata[RUNGS - 1];
    *finest = (Stratum){.spacing = finest->spacing / step,
                        .variance = finest->variance * finest->halving_work * cost / first,
                        .work = first,
                        .halving_work = first,
                        .shortest_round = finest->shortest_round * cost};
    return first;
}

static Allocation allocation_of(const Model *model)
{
    Entry entries[RUNGS];
    double work = 0;
    for (int i = 0; i < RUNGS; i++) {
        entries[i] =
            (Entry){model->strata[i].shortest_round / 2, model->strata[i].shortest_round / 2};
        work += model->strata[i].work;
    }
    Allocation allocation =
        allocation_start(work, sqrt(variance_after(model, (const double[RUNGS]){0})));
    allocation_continue(&allocation, entries, RUNGS, variance_after, model);
    return allocation;
}

static bool is_better(const LadderPlan *a, const LadderPlan *b, double error, double most_work)
{
    const double work_of_a = a->start + allocation_work_for(&a->allocation, error),
                 work_of_b = b->start + allocation_work_for(&b->allocation, error);
    if (fmin(work_of_a, work_of_b) <= most_work)
        return work_of_a < work_of_b;
    return a->start < most_work && allocation_error_after(&a->allocation, most_work - a->start) <
                                       allocation_error_after(&b->allocation, most_work - b->start);
}

LadderPlan ladder_plan(const Ladder *ladder, const ContinuumLimit *limit, int most_descents,
                       double error, double most_work)
{
    if (isnan(limit->estimate.value))
        return (LadderPlan){.allocation = allocation_start(NAN, NAN)};
    Model model = present_model(ladder, limit);
    LadderPlan best = {.allocation = allocation_of(&model)};
    double start = 0;
    for (int descents = 1; descents <= most_descents; descents++) {
        start += descend(ladder, descents, &model);
        LadderPlan trial = {descents, start, allocation_of(&model)};
        const bool is_best = is_better(&trial, &best, error, most_work);
        ladder_plan_free(is_best ? &best : &trial);
        if (is_best)
            best = trial;
    }
    return best;
}

void ladder_plan_free(LadderPlan *plan)
{
    allocation_free(&plan->allocation);
}
