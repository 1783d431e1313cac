#include "drive/auto/design.h"

#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "lattice/rivals.h"
#include "sample/kernel/bias.h"
#include "sample/kernel/layout.h"
#include "sample/updates/updates.h"

/* Updates of the pilot, on a small lattice and on a large one: enough for a width to 10%. */
enum { LONG_PILOT = 3000, SHORT_PILOT = 600 };
enum { CORRELATOR_PRODUCTS = 20 }; /* for each site, which cost a fraction of its update */
enum { TAUS_PER_RUN = 200 };       /* twice what `average` asks for */
/* A multicanonical run is a random walk over a dozen widths at least. */
enum { FEWEST_FLAT_UPDATES = 8000 };

/* Thermalising costs as much, and a shorter run often seems to have heavy tails. */
enum { FEWEST_DIRECT_UPDATES = 2400 };

enum { MANY_SITES = 8 };

#define QUIET_FORCE 0.15  /* as its noise; below this, constraints beat sources */
#define PEAK_DISTANCE 4.0 /* of the mean of |φ̄| from 0, in its widths, for two narrow peaks */

static const struct {
    const char *name;
    /* Of fit-ep; NULL if each ensemble is averaged by itself. */
    const char *method;
    /* That one fit, or one average, should have in a first round. */
    double updates;
} kinds[DESIGN_KINDS] = {[DESIGN_CONSTRAINTS] = {"constraints", "cep2", 2000},
                         [DESIGN_SOURCES] = {"sources", "joint", 12000},
                         [DESIGN_ONE_WELL] = {"one-well", "joint", 40000},
                         [DESIGN_WHOLE] = {"multicanonical", "joint", 40000},
                         [DESIGN_PLAIN] = {"plain", "joint", 8000},
                         [DESIGN_DIRECT] = {"direct", NULL, 8000}};

const char *design_name(DesignKind kind)
{
    return kinds[kind].name;
}

static bool aims_at(const Aim *aim, const char *columns)
{
    return word_is_listed(columns, aim->column, strlen(aim->column));
}

/* These are in the mean and the width of φ̄, and in the propagator. */
static bool aims_at_peak(const Aim *aim)
{
    return aims_at(aim, " phi0 U2 Z m_r g_v stiffness ");
}

bool aims_high(const Aim *aim)
{
    return aims_at(aim, " U6 U8 r6 r8 ");
}

static bool has_close_rivals(const Theory *theory)
{
    return rivals_are_close(&(Ensemble){.theory = *theory});
}

static bool is_vector(const Survey *survey)
{
    return theory_components(&survey->theory) > 1;
}

static bool wants_centre(const Aim *aim)
{
    return aim->wants_curve || aims_at(aim, " barrier ");
}

/* The narrow peaks of a long chain, which has no phases, have a barrier between them too. A hat
 * holds no droplets, so constraints serve all the way to its centre. */
static bool needs_whole(const Survey *survey, const Aim *aim)
{
    if (aim->wants_wells || has_close_rivals(&survey->theory))
        return true;
    if (is_vector(survey))
        return false;
    if (aims_at(aim, " barrier "))
        return true;
    if (survey->phase == PHASE_BROKEN)
        return aim->wants_curve;
    if (survey->is_rippled)
        return aim->wants_curve || aim->wants_constraint;
    return survey->radius.mean > PEAK_DISTANCE * survey->radius.width;
}

bool design_allows(const Survey *survey, const Aim *aim, DesignKind kind)
{
    if (aims_at(aim, " m_pole "))
        return kind == DESIGN_PLAIN;
    if (kind == DESIGN_WHOLE || needs_whole(survey, aim))
        return kind == DESIGN_WHOLE;
    if (is_vector(survey) && wants_centre(aim))
        return kind == DESIGN_CONSTRAINTS;
    if (survey->phase != PHASE_BROKEN)
        return kind == DESIGN_SOURCES || (kind == DESIGN_CONSTRAINTS && !survey->is_rippled);
    /* The knots of a bias reach from 0 to twice the well, and must still resolve it. */
    if (kind == DESIGN_ONE_WELL)
        return !is_vector(survey) && survey->radius.mean < MAX_KNOTS * survey->width;
    return kind == DESIGN_CONSTRAINTS || (kind == DESIGN_PLAIN && aims_at_peak(aim));
}

DesignKind design_choose(const Survey *survey, const Aim *aim, const Stages *stages)
{
    const bool has_own_constraints =
        !stages->cluster_gen && (stages->constrain_gen || stages->average);
    /* On a few sites the cumulants of the force have heavy tails, and any design is cheap. */
    const bool is_quiet = survey->theory.lattice.sites >= MANY_SITES && !aims_at(aim, " Z ") &&
                          survey->force_noise < QUIET_FORCE / (aims_at_peak(aim) ? 3 : 1);
    const Ensemble constrained = {survey->theory, .constrained = true};
    /* In order of preference; the first that is wanted and allowed is taken. */
    const struct {
        DesignKind kind;
        bool is_wanted;
    } table[] = {
        {DESIGN_CONSTRAINTS, has_own_constraints},
        {DESIGN_PLAIN, true},
        {DESIGN_CONSTRAINTS, is_quiet},
        {DESIGN_SOURCES, true},
        {DESIGN_ONE_WELL, update_suited_to(&constrained) == &update_geometric},
        {DESIGN_CONSTRAINTS, true},
    };
    for (int i = 0; i < LENGTH(table); i++)
        if (table[i].is_wanted && design_allows(survey, aim, table[i].kind))
            return table[i].kind;
    return DESIGN_WHOLE;
}

Demand design_pilot(const Theory *theory)
{
    const Lattice *const lattice = &theory->lattice;
    const bool is_cheap =
        pow(lattice_longest_extent(lattice), 2) <= CORRELATOR_PRODUCTS * (double)lattice->sites;
    return (Demand){.kind = {{.theory = *theory}, .has_clusters = true, .has_correlator = is_cheap},
                    .updates = layout_is_large(lattice) ? SHORT_PILOT : LONG_PILOT};
}

RunKind design_run_at(const Design *design, const Ensemble *ensemble, bool is_weighted)
{
    RunKind kind = {.ensemble = *ensemble, .start = design->plain.start};
    kind.ensemble.theory = design->theory;
    if (is_weighted)
        kind.flatten = design->kind == DESIGN_ONE_WELL ? FLATTEN_ONE_WELL : FLATTEN_ALL;
    else if (ensemble->constrained)
        kind.keep = design->kind == DESIGN_CONSTRAINTS ? KEEP_AVERAGE : KEEP_ROWS;
    else if (design->kind == DESIGN_DIRECT)
        kind.has_correlator = design->plain.has_correlator;
    else if (ensemble->source == 0)
        return design->plain;
    else
        kind.has_clusters = design->sources_have_clusters;
    return kind;
}

bool design_uses(const Design *design, const RunKind *kind)
{
    const bool is_weighted = kind->flatten != FLATTEN_NOTHING;
    const RunKind own = design_run_at(design, &kind->ensemble, is_weighted);
    if (!run_kinds_equal(&own, kind))
        return false;
    if (design->kind == DESIGN_WHOLE || is_weighted)
        return is_weighted && (design->kind == DESIGN_WHOLE || design->kind == DESIGN_ONE_WELL);
    return design->kind != DESIGN_CONSTRAINTS || kind->ensemble.source == 0;
}

double design_fewest_updates(const Design *design, const RunKind *kind)
{
    if (kind->flatten != FLATTEN_NOTHING)
        return FEWEST_FLAT_UPDATES;
    return fmax(FEWEST_ROWS_OF_RUN, TAUS_PER_RUN * design->tau);
}

static void add_first(Design *design, Ensemble ensemble, bool is_weighted)
{
    if (design->first_count < MOST_FIRST_RUNS)
        design->first[design->first_count++] = design_run_at(design, &ensemble, is_weighted);
}

static double round_step(double step)
{
    const double unit = pow(10, floor(log10(step)) - 1);
    return unit * round(step / unit);
}

static void add_constraints(Design *design, Range range, double step)
{
    step = round_step(step);
    for (long i = lround(range.low / step); i <= lround(range.high / step); i++)
        add_first(design,
                  (Ensemble){.constrained = true, .constraint = number_tidy((double)i * step)},
                  false);
}

/* Constraints about a width apart fix the derivatives between them, and the Laplace transform of U4
 * has weight out to about five. On a large lattice they go on towards the potential's own scale. */
static void add_symmetric_constraints(const Survey *survey, const Aim *aim, Design *design)
{
    const double reach = survey->radius.mean + 7 * survey->radius.width,
                 scale = survey->U4 > 0 ? sqrt(survey->U2 / survey->U4) : 0,
                 far = fmin(scale * (aims_high(aim) ? 4 : 1.5), survey->largest_field);
    if (far > reach)
        add_constraints(design, (Range){0, far}, far / 5);
    else
        add_constraints(design, (Range){0, reach}, 1.5 * survey->radius.width);
}

/* Droplets give a well a long inner tail, the more so the noisier the force. */
static void add_well_constraints(const Survey *survey, Design *design)
{
    const double well = survey->radius.mean, width = survey->width,
                 ridge = rivals_of(&(Ensemble){.theory = survey->theory}).wells.ridge,
                 inner = well - (6 + (is_vector(survey) ? 0 : 4 * survey->force_noise)) * width;
    add_constraints(design, (Range){fmax(well_cut(well, ridge), inner), well + 5.5 * width},
                    survey->force_noise < QUIET_FORCE ? 1.4 * width : width);
}

/* Of a hat: from the centre to the ring's own constraints. */
static void add_inner_constraints(Design *design)
{
    enum { INNER_STEPS = 8 };
    const double lowest = design->first->ensemble.constraint,
                 step = fmax(lowest / INNER_STEPS, design->first[1].ensemble.constraint - lowest);
    if (lowest > 0)
        add_constraints(design, (Range){0, lowest - step}, step);
}

/* Sources reach to where the quartic term dominates, and further for higher derivatives. The rows
 * of two of them bridge about four widths, which is a longer step where the potential is stiffer.
 */
static void add_sources(const Survey *survey, const Aim *aim, Design *design)
{
    enum { MOST_SOURCES = 16 };
    if (survey->is_rippled || !(survey->U4 > 0) || (aims_at_peak(aim) && !aim->wants_curve))
        return;
    const double scale = survey->U2 * sqrt(survey->U2 / survey->U4),
                 reach = scale * (aims_high(aim) ? 16 : 4),
                 step = reach / ceil(reach / (4.5 * survey->width * survey->U2));
    double source = 0;
    for (int i = 0; i < MOST_SOURCES && source < 0.9 * reach; i++) {
        source = number_tidy(round_step(source + step * cbrt(fmax(1, source / scale))));
        const Ensemble ensemble = {survey->theory, .source = source};
        if (rivals_may_tip(&ensemble))
            return;
        add_first(design, ensemble, false);
    }
}

/* Where the plain run is the main one, it does without the columns that it has no use for. */
static RunKind plain_run(const Survey *survey, const Aim *aim, DesignKind kind)
{
    RunKind plain = design_pilot(&survey->theory).kind;
    const int extent = lattice_longest_extent(&survey->theory.lattice);
    if (kind == DESIGN_PLAIN) {
        plain.has_clusters = survey->phase != PHASE_BROKEN;
        plain.has_correlator = plain.has_correlator || aims_at(aim, " m_pole ");
    } else if (kind == DESIGN_SOURCES && lattice_momentum_squared(2, extent) > survey->U2) {
        plain.has_correlator = false;
    }
    return plain;
}

void design_complete(const Survey *survey, const Aim *aim, Design *design)
{
    const DesignKind kind = design->kind;
    /* Of close rivals the pilot has seen only one. */
    design->phase = has_close_rivals(&survey->theory) ? design->phase : survey->phase;
    design->tau = survey->tau;
    design->plain = plain_run(survey, aim, kind);
    if (kind == DESIGN_SOURCES || kind == DESIGN_PLAIN)
        add_first(design, (Ensemble){.source = 0}, false);
    if (kind == DESIGN_ONE_WELL || kind == DESIGN_WHOLE)
        add_first(design, (Ensemble){.source = design->source}, true);
    if (kind == DESIGN_SOURCES)
        add_sources(survey, aim, design);
    if (kind == DESIGN_CONSTRAINTS && survey->phase == PHASE_BROKEN)
        add_well_constraints(survey, design);
    else if (kind == DESIGN_CONSTRAINTS)
        add_symmetric_constraints(survey, aim, design);
    if (kind == DESIGN_CONSTRAINTS && is_vector(survey) && wants_centre(aim))
        add_inner_constraints(design);
    design->first_updates =
        kinds[kind].updates / (kind == DESIGN_CONSTRAINTS ? 1 : design->first_count);
}

/* One ensemble is measured for its pole mass too, unless it is a ring's. */
Design design_direct(const Ensemble *ensembles, int count, Phase phase, double start)
{
    const bool has_pole = theory_components(&ensembles->theory) == 1 || ensembles->source != 0;
    Design design = {.theory = ensembles->theory,
                     .kind = DESIGN_DIRECT,
                     .phase = phase,
                     .plain = {.has_correlator = count == 1 && has_pole, .start = start},
                     .first_updates =
                         fmax(FEWEST_DIRECT_UPDATES, kinds[DESIGN_DIRECT].updates / count)};
    for (int i = 0; i < count; i++)
        add_first(&design, ensembles[i], false);
    return design;
}

void design_print_fit(const Design *design, const Stages *stages, Text *command)
{
    const char *const method = kinds[design->kind].method;
    if (method)
        text_printf(command, "%s --method %s", stages->fit_ep ? stages->fit_ep : "fit-ep", method);
    else
        text_printf(command, "average -q");
    text_printf(command, " --phase %s", phase_name(design->phase));
    if (design->plain.start != 0)
        text_printf(command, " --false-vacuum");
    if (design->source != 0)
        text_printf(command, " --source %s", number_name(design->source).text);
}
