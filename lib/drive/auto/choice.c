#include "drive/auto/choice.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "drive/auto/forecast.h"
#include "lattice/rivals.h"
#include "sample/kernel/bias.h"

/* Lists, in widths of φ̄. Constraints about one width apart fix the derivatives between them, and
 * the Laplace transform of U4 has weight out to about five. */
#define FINEST_STEP 1.1
#define LEAST_REACH 4.4
/* The joint fit bridges gaps of up to 8 √(g_min/V), and the rows of two sources reach this far. */
#define ROWS_REACH 4.0
#define BRIDGED_GAP 6.0
/* On so few sites Z changes much within one width, and a constraint gives only one value of it. */
enum { TINY_LATTICE = 32 };
/* Far beyond its own scale the potential is no longer like the forecast's. */
#define STRONGEST_SOURCE 30.0
/* Droplets give a well a long inner tail, the more so the noisier the force. Their onset takes a
 * dozen terms, and on a coarser list so many would swing between the points. */
#define WELL_STEP 0.9
#define OUTER_REACH 5.5
#define INNER_REACH 6.0
#define INNER_REACH_PER_NOISE 4.0
/* Where droplets set in only beyond this many widths, a well is smooth, and its list may be wide.
 */
#define SMOOTH_WELL 12.0
#define NO_DROPLETS 8.0      /* likewise, for them to leave the width alone */
#define FARTHEST_IN_WELL 1.5 /* times the minimum */
/* A multicanonical run is a random walk over a dozen widths, which takes this many times the rows
 * that as many constraints would. */
#define RANDOM_WALK 2.5
/* One ensemble leaves the tails to extrapolation, which costs about this factor in rows. */
#define LONE_ENSEMBLE 1.5
#define NEARLY_FREE 0.03 /* as a noise of the force; below it Fourier acceleration works */
#define FAVOUR 10.0      /* of constraints, for a user who has brought a stage that only they use */
#define WORTH_REVISING 1.3
enum { MOST_NEW_POINTS = 6, ROUNDS = 2 /* each of which thermalises anew */ };

Result choice_aim(const Goal *goal)
{
    Result aim = 0;
    while (aim < RESULTS && strcmp(result_name(aim), goal->column) != 0)
        aim++;
    return aim;
}

/* Whether the result is in the mean and the width of a well, and owes little to its tails. */
static bool is_of_the_peak(const Survey *survey, const Goal *goal)
{
    return survey->droplet_onset > NO_DROPLETS &&
           word_is_listed(" phi0 U2 Z m_r g_v ", goal->column, strlen(goal->column));
}

/* The knots of a bias reach from 0 to twice the well, and must still resolve it. */
static bool suits_bias(const Survey *survey)
{
    return survey->phi0 < MAX_KNOTS * survey->width;
}

bool choice_allows(const Survey *survey, const Goal *goal, DesignKind kind)
{
    const bool broken = survey->phi0 > 0;
    if (!strcmp(goal->column, "m_pole"))
        return kind == DESIGN_PLAIN;
    if (goal->wants_wells || survey->has_close_rivals)
        return kind == DESIGN_WHOLE;
    /* The narrow peaks of a long chain, which has no phases, take a spline; and so do ripples, if
     * their potential is wanted. */
    const bool wants_whole = goal->wants_curve || goal->wants_constraint;
    if (!strcmp(goal->column, "barrier") || (broken               ? goal->wants_curve
                                             : survey->is_rippled ? wants_whole
                                                                  : survey->has_peaks))
        return kind == DESIGN_WHOLE;
    if (broken)
        return kind == DESIGN_CONSTRAINTS || (kind == DESIGN_ONE_WELL && suits_bias(survey)) ||
               (kind == DESIGN_PLAIN && !wants_whole && is_of_the_peak(survey, goal));
    return kind == DESIGN_SOURCES || (kind == DESIGN_CONSTRAINTS && !survey->is_rippled);
}

static Design with_list(Design design, double step, double low, double high)
{
    const double unit = pow(10, floor(log10(step)) - 1);
    design.step = number_three_digits(round(step / unit) * unit);
    design.first = (int)lround(low / design.step);
    design.last = (int)lround(high / design.step);
    return design;
}

/* `stretch` widens the steps and the outer side; the inner side has no room for it. */
static Design across_well(const Survey *survey, Design design, double stretch)
{
    const double inner =
        (INNER_REACH + INNER_REACH_PER_NOISE * survey->force_noise) * survey->width;
    return with_list(
        design, stretch * WELL_STEP * survey->width,
        fmax(well_cut(survey->phi0, rivals_of(&(Ensemble){.theory = survey->theory}).wells.ridge),
             survey->phi0 - inner - (stretch - 1) * survey->width / 2),
        survey->phi0 + (OUTER_REACH * stretch + INNER_REACH * (stretch - 1) / 2) * survey->width);
}

static Coverage coverage_of(const Survey *survey, const Design *design)
{
    const Design list =
        design_is_multicanonical(design) ? across_well(survey, *design, 1) : *design;
    Coverage coverage = {(int)fmin(MOST_PLACES, design_ensembles(&list)),
                         .is_constrained = design->kind == DESIGN_CONSTRAINTS,
                         .has_clusters = design->kind == DESIGN_SOURCES,
                         .has_correlator = design->kind == DESIGN_PLAIN ||
                                           design_pilot_has_correlator(&survey->theory.lattice)};
    for (int i = 0; i < coverage.count; i++) {
        const double value = (list.last - coverage.count + 1 + i) * list.step;
        coverage.phi[i] = design->kind == DESIGN_SOURCES ? forecast_field(survey, value)
                          : design->kind == DESIGN_PLAIN ? survey->phi0
                                                         : value;
    }
    return coverage;
}

double choice_work(const Survey *survey, const Goal *goal, const Design *design)
{
    if (choice_aim(goal) == RESULTS || design->kind == DESIGN_WHOLE || !(survey->U4 > 0))
        return NAN;
    const Coverage coverage = coverage_of(survey, design);
    const double configs = forecast_configs(survey, &coverage, goal->precision, choice_aim(goal));
    /* At fixed φ̄ the slowest mode is gone, but HMC has no clusters to help it. */
    const double rows =
        coverage.is_constrained ? 1 + sqrt(survey->force_noise) / 2 : 2 * survey->tau;
    return configs * rows * (coverage.count > 1 ? 1 : LONE_ENSEMBLE) *
           design_work_of_config(design) *
           (design_is_multicanonical(design) ? RANDOM_WALK * coverage.count / (2 * survey->tau)
                                             : 1);
}

typedef struct {
    const Survey *survey;
    const Goal *goal;
    Design best;
    double work;
} Contest;

static double whole_work(const Contest *contest, const Design *design)
{
    const double rows = choice_work(contest->survey, contest->goal, design);
    const Plan plan = design_plan(design, isfinite(rows) ? fmin(rows, 1e6) : 0);
    return (isnan(rows) ? 0 : fmax(rows, design_first_work(design))) + ROUNDS * plan.overhead;
}

/* Whether its strongest source could tip the field into an outer well. */
static bool nears_transition(const Design *design)
{
    return design->last > 0 && design->theory.lambda < 0 &&
           rivals_of(&(Ensemble){design->theory, .source = design->last * design->step})
               .outer_matters;
}

static void enter(Contest *contest, Design design)
{
    if (design.kind == DESIGN_SOURCES && nears_transition(&design))
        return;
    const Stages *const stages = design.stages;
    const bool is_favoured = design_is_averaged(&design) && !stages->cluster_gen &&
                             (stages->constrain_gen || stages->average);
    const double work = whole_work(contest, &design) / (is_favoured ? FAVOUR : 1);

    if (work < contest->work || isnan(contest->work))
        *contest = (Contest){contest->survey, contest->goal, design, work};
}

/* Lists from 0, in steps from about a width upwards. */
static void enter_lists(Contest *contest, Design design)
{
    static const int lasts[] = {0, 1, 2, 3, 4, 6, 8, 12, 16, 24};
    const Survey *const survey = contest->survey;
    const bool of_sources = design.kind == DESIGN_SOURCES,
               is_tiny = theory_volume(&survey->theory) <= TINY_LATTICE;
    const double unit = survey->width * (of_sources ? survey->U2 : 1),
                 strongest = STRONGEST_SOURCE * forecast_source_scale(survey),
                 farthest = !(survey->U4 > 0) ? 0
                            : of_sources      ? strongest
                                              : forecast_field(survey, strongest);
    const double widest =
        ROWS_REACH +
        BRIDGED_GAP / sqrt(1 + lattice_min_momentum_squared(&survey->theory.lattice) / survey->U2);
    for (int i = 0; i < LENGTH(lasts); i++)
        for (int doubling = 0; doubling <= 2 * 5; doubling++) {
            const double step = FINEST_STEP * pow(M_SQRT2, doubling) /
                                (is_tiny && !of_sources ? 2 : 1),
                         reach = step * lasts[i];
            const bool is_least = doubling == 0 && reach < (of_sources ? 3 : LEAST_REACH + 1);
            const double field = of_sources ? forecast_field(survey, reach * unit) : reach * unit;
            if (of_sources
                    ? step <= widest && (lasts[i] || !doubling) && !(survey->is_rippled && lasts[i])
                    : reach >= LEAST_REACH && lasts[i] >= (is_tiny ? 8 : 4))
                if (is_least || (reach * unit <= farthest && field < survey->largest_field))
                    enter(contest, with_list(design, step * unit, 0, reach * unit));
        }
}

static void enter_well_lists(Contest *contest, Design design)
{
    const Survey *const survey = contest->survey;
    enter(contest, across_well(survey, design, 1));
    for (int stretch = 2; stretch <= survey->droplet_onset - SMOOTH_WELL; stretch++) {
        const Design wide = across_well(survey, design, stretch);
        if (wide.last * wide.step < fmin(survey->largest_field, FARTHEST_IN_WELL * survey->phi0))
            enter(contest, wide);
    }
}

static void enter_kind(Contest *contest, Design design, DesignKind kind)
{
    design.kind = kind;
    if (!choice_allows(contest->survey, contest->goal, kind))
        return;
    if (kind == DESIGN_CONSTRAINTS && contest->survey->phi0 > 0)
        enter_well_lists(contest, design);
    else if (kind == DESIGN_CONSTRAINTS || kind == DESIGN_SOURCES)
        enter_lists(contest, design);
    else
        enter(contest, design);
}

void choice_make(const Survey *survey, const Goal *goal, Design *design)
{
    design->is_nearly_free = survey->force_noise < NEARLY_FREE;
    Contest contest = {survey, goal, *design, NAN};
    for (DesignKind kind = 0; kind < DESIGN_KINDS; kind++)
        enter_kind(&contest, *design, kind);
    *design = contest.best;
}

void choice_revise(const Survey *survey, const Goal *goal, Design *design)
{
    Contest contest = {survey, goal, *design, NAN};
    enter(&contest, *design);
    contest.work /= WORTH_REVISING;
    enter_kind(&contest, *design, design->kind);
    *design = contest.best;
}

bool choice_widen(Design *design, Range wanted)
{
    const Design old = *design;
    if (design->kind == DESIGN_SOURCES) {
        design->last += design->last < MOST_NEW_POINTS;
        design->last = nears_transition(design) ? old.last : design->last;
    }
    if (design->kind == DESIGN_CONSTRAINTS && !isnan(wanted.low)) {
        design->first =
            (int)fmin(old.first, fmax(old.first - MOST_NEW_POINTS, round(wanted.low / old.step)));
        design->last =
            (int)fmax(old.last, fmin(old.last + MOST_NEW_POINTS, round(wanted.high / old.step)));
    }
    return design->first != old.first || design->last != old.last;
}
