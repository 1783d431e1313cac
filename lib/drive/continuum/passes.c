/* A first pass scouts the noise. Later ones go to whatever lowers the error most cheaply: a longer
 * box, finer lattices, or more runs. */
#include "drive/continuum/passes.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "continuum/volume.h"
#include "drive/continuum/curve.h"
#include "drive/continuum/sharing.h"
#include "stats/linear.h"

#define AIM 0.97           /* of the error allowed; each lattice has a margin of its own */
#define VOLUME_SHARE 0.3   /* the same, for which the length is chosen */
#define LARGEST_VOLUME 0.6 /* and from which it is chosen anew */
#define SCOUTING 4.0       /* times the precision, on each lattice */
#define SCOUTING_SHARE 0.1 /* of the budget, at most */
#define LAST_SHARE 0.1     /* of the work so far; a pass with less would hardly move the error */
#define LONGEST_BOX 30.0   /* in correlation lengths */
#define ROUGH_ENERGY 0.1   /* a first guess of f, in units of the mass */
#define BAD_FIT_PROBABILITY 1e-4
enum { MOST_PASSES = 8, MOST_DESCENTS = 3 /* in a pass */ };
enum { FEWEST_CONFIGS = 3000 }; /* on a lattice, with its pilot */

typedef struct {
    Ladder *ladder;
    double budget;
    ContinuumLimit limit;
    double size; /* the best magnitude so far of what is aimed at */
    Sharing plan;
} Passes;

static double left_of(const Passes *passes)
{
    return passes->budget - ladder_spent(passes->ladder);
}

static double precision_of(const Passes *passes)
{
    return passes->ladder->job->goal.precision;
}

static double allowed_error(const Passes *passes)
{
    return precision_of(passes) * passes->size;
}

static double choose_length(const Passes *passes, const Scales *scales)
{
    const Ladder *const ladder = passes->ladder;
    const Quantities *const model = &scales->model;
    const int aim = ladder->source_step ? RESULT_U2 : ladder->job->aim;
    const double mass = model->of[RESULT_M_R].value,
                 allowed = ladder->source_step ? precision_of(passes) * model->of[aim].value
                                               : allowed_error(passes);
    for (int step = 0;; step++) {
        const double length = pow(1.03, step) / mass;
        double errors[QUANTITIES];
        volume_errors(&scales->centred, model, length, errors);
        const bool is_enough =
            !(errors[aim] > VOLUME_SHARE * allowed) || mass * length > LONGEST_BOX;
        if ((is_enough && scales_fit_box(scales, length)) || !isfinite(length))
            return number_two_digits_up(length);
    }
}

static double least_work(const Ladder *ladder, int rung)
{
    const Probe *const probe = &ladder->rungs[rung];
    return design_cluster_work(&probe->bare.theory, FEWEST_CONFIGS) * sqrt(probe_rows(probe));
}

static double least_work_of_all(const Ladder *ladder)
{
    double work = 0;
    for (int rung = 0; rung < RUNGS; rung++)
        work += least_work(ladder, rung);
    return work;
}

static bool take_limit(Passes *passes)
{
    const Ladder *const ladder = passes->ladder;
    passes->limit =
        ladder->source_step ? curve_end(ladder) : ladder_limit(ladder, 0, ladder->job->aim);
    const Estimate result = passes->limit.estimate;
    passes->size = fmax(fabs(result.value), result.error);
    return !isnan(result.value) ||
           note_failure(ladder->job->notes, "%s: %s", continuum_label(&ladder->scales->theory).text,
                        signals_stop()
                            ? "stopped by a signal before there was a result"
                            : "the lattices do not determine that column; aim at another "
                              "with --of, or raise --budget");
}

/* After a request to stop, a lattice keeps the rows that it had. */
static bool scout(Passes *passes)
{
    Ladder *const ladder = passes->ladder;
    const double share = fmax(1, SCOUTING_SHARE * left_of(passes) / least_work_of_all(ladder));
    for (int rung = 0; rung < RUNGS && !signals_stop(); rung++) {
        const ProbeGoal goal = {SCOUTING * precision_of(passes), precision_of(passes) / 2,
                                passes->size, share * least_work(ladder, rung)};
        if (!probe_measure(&ladder->rungs[rung], goal) && !signals_stop())
            return false;
    }
    return take_limit(passes);
}

static bool follow_plan(Passes *passes)
{
    Ladder *const ladder = passes->ladder;
    const double size = ladder->source_step ? probe_guide(ladder->rungs).value : passes->size;
    double rest = passes->plan.work;
    for (int rung = 0; rung < RUNGS && !signals_stop(); rung++) {
        const Share *const share = &passes->plan.shares[rung];
        const double need = share->wants - (passes->plan.starts_anew ? 0 : share->has),
                     precision = sqrt(share->unit_variance / share->wants) / size;
        if (share->wants <= share->has)
            continue;
        const ProbeGoal goal = {precision, precision, size,
                                fmin(3 * need + least_work(ladder, rung),
                                     fmax(need, left_of(passes) * need / fmax(need, rest)))};
        if (!probe_measure(&ladder->rungs[rung], goal) && !signals_stop())
            return false;
        rest -= need;
    }
    return take_limit(passes);
}

/* Lengthens the runs that were too short to trust, whatever their errors. */
static bool settle(Passes *passes)
{
    for (int rung = 0; rung < RUNGS && !signals_stop(); rung++) {
        Probe *const probe = &passes->ladder->rungs[rung];
        const ProbeGoal any = {1, 1, passes->size, left_of(passes) / (RUNGS - rung)};
        if (probe_is_unsettled(probe) && !probe_measure(probe, any) && !signals_stop())
            return false;
    }
    return take_limit(passes);
}

/* What the lattices have. One that has no result yet is taken for its neighbour. */
static Sharing present_sharing(const Passes *passes, const ContinuumLimit *guide)
{
    const Ladder *const ladder = passes->ladder;
    Sharing sharing = {.form = ladder_form(ladder),
                       guide->prior,
                       !ladder->source_step && ladder->job->aim == QUANTITY_F};
    double per_site = 0;
    for (int i = 0; i < RUNGS; i++) {
        const Probe *const probe = &ladder->rungs[i];
        const double variance = pow(probe_guide(probe).error, 2) * probe->work,
                     sites = theory_volume(&probe->bare.theory);
        per_site = variance > 0 ? variance / sites : per_site;
        sharing.shares[i] =
            (Share){probe->matching.spacing,
                    per_site > 0 ? per_site * sites : pow(passes->size, 2) * probe->work,
                    probe->work, fmax(probe->work, variance > 0 ? 0 : least_work(ladder, i))};
    }
    return sharing;
}

static bool is_better(const Sharing *a, const Sharing *b, double error, double most)
{
    return a->work <= most &&
           (b->error > error ? a->error < b->error : a->error <= error && a->work < b->work);
}

/* Returns how many of the coarsest lattices the plan gives up. A curve is steered by the field at
 * its last source, whose error must fall by the same factor as the curve's. */
static int make_plan(const Passes *passes, double most, Sharing *plan)
{
    const Ladder *const ladder = passes->ladder;
    const ContinuumLimit *const limit = &passes->limit,
                                guide = ladder->source_step
                                            ? ladder_limit(ladder, CURVE_STEPS, RESULT_PHI0)
                                            : *limit;
    const double allowed = AIM * allowed_error(passes),
                 volume = fmin(limit->volume, LARGEST_VOLUME * allowed),
                 error = guide.fit.limit.error * sqrt(allowed * allowed - volume * volume) /
                         hypot(limit->noise, limit->form);
    Sharing start = present_sharing(passes, &guide);
    *plan = start;
    sharing_plan(plan, error, most);
    int best = 0;
    for (int descents = 1; descents <= MOST_DESCENTS; descents++) {
        Sharing trial = start =
            sharing_descended(&start, ladder_step(ladder), ladder->scales->centred.dimensions);
        sharing_plan(&trial, error, most);
        if (is_better(&trial, plan, error, most)) {
            *plan = trial;
            best = descents;
        }
    }
    return best;
}

static Text describe(const Passes *passes)
{
    const Ladder *const ladder = passes->ladder;
    char result[NUMBER_SIZE];
    number_format_estimate(result, passes->limit.estimate.value, passes->limit.estimate.error);
    Text text = {0};
    text_printf(&text, "%s: %s = %s", continuum_label(&ladder->scales->theory).text,
                ladder->source_step ? "U at the curve's end" : quantity_name(ladder->job->aim),
                result);
    return text;
}

static double foreseen_work(const Passes *passes)
{
    enum { LONGEST_FORECAST = 100000000 };
    Sharing plan;
    make_plan(passes, LONGEST_FORECAST, &plan);
    return number_two_digits_up(passes->ladder->scales->work + ladder_spent(passes->ladder) +
                                plan.work);
}

static void announce_cost(const Passes *passes)
{
    const Ladder *const ladder = passes->ladder;
    CLEANUP(text_free) Text state = describe(passes);
    const double work = foreseen_work(passes);
    report("%s so far, from extents %d to %d at a length of %g; %g%% should take about %g CPU "
           "seconds%s",
           state.data, ladder->rungs->bare.theory.lattice.extent[0],
           ladder->rungs[RUNGS - 1].bare.theory.lattice.extent[0], ladder->length,
           100 * precision_of(passes), work,
           work > ladder->job->goal.budget ? ", which is over the budget" : "");
}

static Scales finest_scales(const Ladder *ladder)
{
    Scales scales = *ladder->scales;
    scales.model = ladder_model(ladder, 0);
    return scales;
}

static void explain(const Passes *passes)
{
    const ContinuumLimit *const limit = &passes->limit;
    const Ladder *const ladder = passes->ladder;
    Notes *const notes = ladder->job->notes;
    CLEANUP(text_free) Text state = describe(passes);
    const Scales finest = finest_scales(ladder);
    const double change =
        ladder->rungs->rows->of[RESULT_U2].value / finest.model.of[RESULT_U2].value;
    if (fabs(log(change)) > M_LN2 || !scales_fit_box(&finest, 1.3 * ladder->length))
        note_warning(notes,
                     "%s: the theory is too near its critical point for these lattices, since the "
                     "mass changes much from one to the next; a larger --budget may help",
                     state.data);
    if (limit->fit.dof > 0 &&
        chi2_probability(limit->fit.chi2, limit->fit.dof) < BAD_FIT_PROBABILITY)
        note_warning(
            notes,
            "%s: the lattices do not follow the form of the extrapolation; --plot shows them",
            state.data);
    if (limit->estimate.error > allowed_error(passes))
        note_doubt(
            notes, DOUBT_PRECISION,
            "%s, to %g%%: %s; most of the error is from the %s, and the precision should "
            "take at least --budget %g",
            state.data, number_two_digits_up(100 * limit->estimate.error / passes->size),
            signals_stop() ? "stopped by a signal" : "the budget is spent",
            limit->volume > fmax(limit->noise, limit->form) ? "finite volume"
            : limit->form > limit->noise                    ? "form of the extrapolation"
                                                            : "noise",
            number_two_digits_up(fmax(2 * ladder->job->goal.budget, 1.5 * foreseen_work(passes))));
}

/* Returns a longer length, if the lattices show that one is needed and it can be afforded; or 0. */
static double longer_box(const Passes *passes)
{
    const Ladder *const ladder = passes->ladder;
    const Scales finest = finest_scales(ladder);
    const double length = choose_length(passes, &finest),
                 growth = pow(length / ladder->length, finest.centred.dimensions);
    const bool is_short = passes->limit.volume > LARGEST_VOLUME * allowed_error(passes) ||
                          !scales_fit_box(&finest, 1.15 * ladder->length);
    return is_short && growth > 1 && 3 * growth * ladder_spent(ladder) < left_of(passes) ? length
                                                                                         : 0;
}

static bool start(Passes *passes, double length)
{
    Ladder *const ladder = passes->ladder;
    return ladder_build(ladder, length, scales_coarsest_spacing(ladder->scales)) &&
           scales_afford(ladder->job, ladder->scales,
                         ladder->rungs[RUNGS - 1].bare.theory.lattice.extent[0],
                         least_work_of_all(ladder)) &&
           scout(passes) && settle(passes);
}

bool passes_run(Ladder *ladder, double budget)
{
    const ContinuumJob *const job = ladder->job;
    const Quantities *const model = &ladder->scales->model;
    Passes passes = {ladder, budget, .size = fabs(model->of[job->aim].value)};
    if (job->aim == QUANTITY_F)
        passes.size =
            ROUGH_ENERGY * pow(model->of[RESULT_M_R].value, ladder->scales->centred.dimensions);
    bool ok = start(&passes, choose_length(&passes, ladder->scales)), is_quiet = job->goal.quiet;
    for (int pass = 0; ok && pass < MOST_PASSES && !signals_stop(); pass++) {
        const double length = longer_box(&passes);
        if (length > 0) {
            ok = start(&passes, length);
            continue;
        }
        if (passes.limit.estimate.error <= allowed_error(&passes) ||
            left_of(&passes) < LAST_SHARE * ladder_spent(ladder))
            break;
        if (!is_quiet)
            announce_cost(&passes);
        is_quiet = true;
        for (int descents = make_plan(&passes, left_of(&passes), &passes.plan); ok && descents--;)
            ok = ladder_descend(ladder);
        ok = ok && follow_plan(&passes) && settle(&passes);
    }
    if (ok)
        explain(&passes);
    return ok;
}
