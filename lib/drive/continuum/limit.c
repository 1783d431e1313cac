/* Work goes to whatever lowers the error most cheaply: a longer box, finer lattices, or more runs.
 */
#include "drive/continuum/limit.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "continuum/volume.h"
#include "drive/continuum/curve.h"
#include "drive/continuum/kept_box.h"
#include "drive/continuum/plan.h"
#include "drive/continuum/report.h"
#include "stats/linear.h"

#define VOLUME_SHARE 0.3    /* of the error allowed, for which the length is chosen */
#define LARGEST_VOLUME 0.6  /* and from which it is chosen anew */
#define FIRST_SHARE 0.25    /* of the budget, for the first runs */
#define AFFORDABLE 0.7      /* and for the shortest possible ones */
#define LONGEST_BOX 30.0    /* in correlation lengths */
#define ROUGH_ENERGY 0.1    /* a first guess of f, in units of the mass */
enum { MOST_DESCENTS = 3 }; /* in a round */

typedef struct {
    Ladder *ladder;
    Engine *engine;
    double budget;
    ContinuumLimit limit;
    /* The best magnitude so far of what is aimed at. */
    double size;
} Limit;

static double allowed_error(const Limit *limit)
{
    return limit->ladder->job->precision * limit->size;
}

static double left_of_budget(const Limit *limit)
{
    return limit->budget - limit->engine->spent;
}

/* `slack` multiplies the error allowed. */
static double choose_length(const Limit *limit, const Scales *scales, double slack)
{
    const Ladder *const ladder = limit->ladder;
    const Quantities *const model = &scales->model;
    const int aim = grid_is_curve(&ladder->grid) ? RESULT_U2 : ladder->job->aim;
    const double mass = model->of[RESULT_M_R].value,
                 allowed = grid_is_curve(&ladder->grid)
                               ? ladder->job->precision * model->of[aim].value
                               : allowed_error(limit);
    const Continuum *const theory = &scales->centred;
    /* The constraint potential feels the whole extent in time, however long that is. */
    if (grid_is_constrained(&ladder->grid))
        return 1 / theory->temperature;
    for (int step = 0;; step++) {
        const double length = pow(1.03, step) / mass;
        double errors[QUANTITIES];
        scales_volume_errors(scales, model, length, errors);
        const bool is_enough =
            !(errors[aim] > VOLUME_SHARE * slack * allowed) || mass * length > LONGEST_BOX;
        if ((is_enough && scales_fit_box(scales, length)) || !isfinite(length))
            return theory->dimensions == 1 ? volume_period(theory, number_two_digits_up(length))
                                           : number_two_digits_up(length);
    }
}

static double least_work(const Ladder *ladder)
{
    double work = 0;
    for (int rung = 0; rung < RUNGS; rung++)
        work += rung_least_work(&ladder->rungs[rung]);
    return work;
}

/* Orders the first runs of the lattices from `first` on. */
static bool begin_rungs(const Limit *limit, int first)
{
    Ladder *const ladder = limit->ladder;
    const double share = FIRST_SHARE * left_of_budget(limit) / least_work(ladder);
    for (Rung *rung = ladder->rungs + first; rung < ladder->rungs + RUNGS; rung++)
        if (!rung_begin(rung, share * rung_least_work(rung), allowed_error(limit)))
            return false;
    return kept_box_store(ladder);
}

/* Where the budget has no room for the box that the precision calls for, a shorter one gives the
 * best result. */
static bool start(const Limit *limit)
{
    Ladder *const ladder = limit->ladder;
    const Scales *const scales = ladder->scales;
    const double kept = kept_box_length(ladder), shortest = choose_length(limit, scales, INFINITY);
    if (kept > 0)
        return ladder_build(ladder, kept, scales_coarsest_spacing(scales)) && begin_rungs(limit, 0);
    for (int doublings = 0;; doublings++) {
        const double length = choose_length(limit, scales, ldexp(1, doublings));
        if (!ladder_build(ladder, length, scales_coarsest_spacing(scales)))
            return false;
        if (least_work(ladder) < AFFORDABLE * left_of_budget(limit) || !(length > shortest))
            break;
    }
    return scales_afford(ladder->job, scales, ladder->length,
                         ladder->rungs[RUNGS - 1].matching.spacing, least_work(ladder)) &&
           begin_rungs(limit, 0);
}

static bool take_limit(Limit *limit)
{
    Ladder *const ladder = limit->ladder;
    for (int rung = 0; rung < RUNGS; rung++)
        if (!rung_assess(&ladder->rungs[rung]))
            return false;
    limit->limit = grid_is_curve(&ladder->grid) ? curve_end(ladder)
                                                : ladder_limit(ladder, 0, ladder->job->aim);
    const Estimate result = limit->limit.estimate;
    if (!isnan(result.value))
        limit->size = fmax(fabs(result.value), result.error);
    return true;
}

static Scales finest_scales(const Ladder *ladder)
{
    Scales scales = *ladder->scales;
    scales.model = ladder_model(ladder, 0);
    return scales;
}

static double work_of_rungs(const Ladder *ladder)
{
    double work = 0;
    for (int rung = 0; rung < RUNGS; rung++)
        work += ladder->rungs[rung].assessment.work;
    return work;
}

/* Returns a longer length, if the lattices show that one is needed and it can be afforded; or 0. */
static double longer_box(const Limit *limit)
{
    const Ladder *const ladder = limit->ladder;
    const Scales finest = finest_scales(ladder);
    const double length = choose_length(limit, &finest, 1),
                 growth = volume_of_box(&finest.centred, length) /
                          volume_of_box(&finest.centred, ladder->length);
    const bool is_short = limit->limit.volume > LARGEST_VOLUME * allowed_error(limit) ||
                          !scales_fit_box(&finest, 1.15 * ladder->length);
    const bool is_affordable = 3 * growth * work_of_rungs(ladder) < left_of_budget(limit);
    return is_short && growth > 1 && is_affordable && !signals_stop() ? length : 0;
}

static bool assess(void *context, Assessment *assessment)
{
    Limit *const limit = context;
    Ladder *const ladder = limit->ladder;
    if (!take_limit(limit))
        return false;
    for (double length; (length = longer_box(limit)) > 0;)
        if (!ladder_build(ladder, length, scales_coarsest_spacing(ladder->scales)) ||
            !begin_rungs(limit, 0) || !engine_make_runs(limit->engine) || !take_limit(limit))
            return false;
    *assessment = (Assessment){.result = limit->limit.estimate,
                               .floor = limit->limit.volume,
                               .work = work_of_rungs(ladder),
                               .shortest_round = ladder->rungs->assessment.shortest_round};
    for (int rung = 0; rung < RUNGS; rung++)
        assessment->is_unsettled =
            assessment->is_unsettled || ladder->rungs[rung].assessment.is_unsettled;
    return true;
}

static double work_for(const void *context, double error)
{
    const Limit *const limit = context;
    CLEANUP(ladder_plan_free)
    LadderPlan plan = ladder_plan(limit->ladder, &limit->limit, MOST_DESCENTS, error, INFINITY);
    return plan.start + allocation_work_for(&plan.allocation, error);
}

static bool descend(Limit *limit, int descents)
{
    for (int i = 0; i < descents; i++)
        if (!ladder_descend(limit->ladder))
            return false;
    return begin_rungs(limit, RUNGS - descents) && engine_make_runs(limit->engine) &&
           take_limit(limit);
}

static bool extend(void *context, const Round *round)
{
    Limit *const limit = context;
    const double spent = limit->engine->spent;
    CLEANUP(ladder_plan_free)
    LadderPlan best =
        ladder_plan(limit->ladder, &limit->limit, MOST_DESCENTS, round->aim, round->left);
    if (best.descents > 0 && !descend(limit, best.descents))
        return false;
    const double work = round->work - (limit->engine->spent - spent);
    CLEANUP(ladder_plan_free) LadderPlan plan = ladder_plan(limit->ladder, &limit->limit, 0, 0, 0);
    SCOPED double *shares = allocation_shares(&plan.allocation, RUNGS, work);
    for (int i = 0; i < RUNGS && work > 0; i++) {
        const Rung *const rung = &limit->ladder->rungs[i];
        /* A lattice without a result has no say in the plan, and needs longer runs. */
        const double share = isnan(rung_guide(rung).value) || plan.allocation.count == 0
                                 ? fmin(work / RUNGS, CAUTIOUS_GROWTH * rung->assessment.work)
                                 : shares[i];
        const Round own = {.work = share + rung->assessment.shortest_round / 2};
        if (share > 0 && !rung->study.extend(rung->study.context, &own))
            return false;
    }
    return true;
}

static void settle(void *context, double most_work)
{
    const Limit *const limit = context;
    const double whole = work_of_rungs(limit->ladder);
    for (const Rung *rung = limit->ladder->rungs; rung < limit->ladder->rungs + RUNGS; rung++)
        if (rung->assessment.is_unsettled)
            rung->study.settle(rung->study.context, most_work * rung->assessment.work / whole);
}

static Text describe_runs(const void *context)
{
    const Ladder *const ladder = ((const Limit *)context)->ladder;
    Text text = {0};
    text_printf(&text, "lattices %s to %s at a length of %g",
                lattice_name(&ladder->rungs->bare.theory.lattice).text,
                lattice_name(&ladder->rungs[RUNGS - 1].bare.theory.lattice).text, ladder->length);
    return text;
}

static bool explain(const Limit *limit)
{
    const Ladder *const ladder = limit->ladder;
    const Extrapolation *const fit = &limit->limit.fit;
    Notes *const notes = limit->engine->notes;
    const char *const label = limit->engine->label.text;
    if (isnan(limit->limit.estimate.value))
        return note_failure(notes,
                            "%s: the lattices do not determine that column; aim at another with "
                            "--of, or raise --budget",
                            label);
    const Scales finest = finest_scales(ladder);
    const double change =
        ladder->rungs->rows->of[RESULT_U2].value / finest.model.of[RESULT_U2].value;
    if ((fabs(log(change)) > M_LN2 && !grid_is_constrained(&ladder->grid)) ||
        !scales_fit_box(&finest, 1.3 * ladder->length))
        note_warning(notes,
                     "%s: the theory is too near its critical point for these lattices, since the "
                     "mass changes much from one to the next; a larger --budget may help",
                     label);
    if (fit->dof > 0 && chi2_probability(fit->chi2, fit->dof) < BAD_FIT_PROBABILITY)
        note_warning(
            notes,
            "%s: the lattices do not follow the form of the extrapolation; --plot shows them",
            label);
    return true;
}

bool limit_pursue(Ladder *ladder, double budget)
{
    const ContinuumJob *const job = ladder->job;
    const Quantities *const model = &ladder->scales->model;
    const Continuum *const centred = &ladder->scales->centred;
    Limit limit = {.ladder = ladder,
                   .engine = job->engine,
                   .budget = budget,
                   .size = fabs(model->of[job->aim].value)};
    if (job->aim == QUANTITY_F)
        limit.size = ROUGH_ENERGY * pow(fmax(model->of[RESULT_M_R].value, centred->temperature),
                                        centred->dimensions);
    const Study study = {.context = &limit,
                         .column = grid_is_curve(&ladder->grid) ? "U at the curve's end"
                                                                : quantity_name(job->aim),
                         .describe_runs = describe_runs,
                         .floor_advice = "it comes from the finite volume, and the budget is spent "
                                         "before a longer box; raise --budget",
                         .assess = assess,
                         .work_for = work_for,
                         .extend = extend,
                         .settle = settle};
    const Precision goal = job->purpose == FOR_OTHER_COLUMNS
                               ? (Precision){INFINITY, .is_absolute = true}
                               : (Precision){.precision = job->precision};
    return start(&limit) &&
           engine_pursue(job->engine, &study, goal, budget,
                         rung_is_resumed(&ladder->rungs[RUNGS - 1])) &&
           explain(&limit) && ladder_report(ladder);
}
