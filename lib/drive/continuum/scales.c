#include "drive/continuum/scales.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/signals.h"
#include "continuum/units.h"
#include "continuum/volume.h"
#include "io/tables/table_reader.h"
#include "io/theories/theory_options.h"

/* Boxes, in correlation lengths: the least that will do, the pilot's aim, and the most at which a
 * pilot still resolves Z. */
#define SHORTEST_BOX 5.0
#define PILOT_BOX 7.0
#define LONGEST_PILOT_BOX 16.0
#define LEAST_BARRIER 12.0
#define MOST_GROWTH 2.0 /* in one step, since a box that is too small sets its own mass */
#define FINER_PILOT 0.75
enum { PILOT_CONFIGS = 2400, MOST_PILOTS = 16 };

/* The coarsest spacing times the mass, and λ in its units, by dimension. There the results are a
 * few per cent from their limits. */
static const double most_mass[] = {0.5, 0.4, 0.7}, most_coupling[] = {0.5, 5, 3};

static double mass_of(const Scales *scales)
{
    return scales->model.of[RESULT_M_R].value;
}

bool scales_have_ring(const Scales *scales)
{
    return scales->phase == PHASE_BROKEN && scales->centred.other_components > 0;
}

static double lightest_mass(const Scales *scales)
{
    return volume_lightest_mass(&scales->centred, &scales->model);
}

/* Near the critical point a light propagator would make the second order large. */
double scales_matching_mass(const Scales *scales)
{
    return number_two_digits_up(
        fmax(mass_of(scales), continuum_coupling_mass(&scales->centred) / 8));
}

static double spacing_of_coupling(const Continuum *theory)
{
    return pow(most_coupling[theory->dimensions - 1] / theory->lambda,
               1.0 / (4 - theory->dimensions));
}

/* The field of a chain sits in narrow wells, whose mass is far above the particle's. */
double scales_coarsest_spacing(const Scales *scales)
{
    const Continuum *const theory = &scales->centred;
    const double mass =
        fmax(mass_of(scales), theory->dimensions == 1 ? sqrt(fmax(0, -2 * theory->m2)) : 0);
    return fmin(most_mass[theory->dimensions - 1] / mass, spacing_of_coupling(theory));
}

bool scales_fit_box(const Scales *scales, double length)
{
    return lightest_mass(scales) * length >= SHORTEST_BOX &&
           (scales->phase != PHASE_BROKEN ||
            volume_barrier(&scales->centred, &scales->model, length) >= LEAST_BARRIER);
}

bool scales_afford(const ContinuumJob *job, const Scales *scales, double extent, double work)
{
    const Continuum *const theory = &scales->centred;
    const double total = scales->work + work;
    if (total <= job->engine->budget && pow(extent, theory->dimensions) <= MAX_SITES)
        return true;
    const bool is_light =
        mass_of(scales) * scales_coarsest_spacing(scales) < most_mass[theory->dimensions - 1] / 2;
    return note_failure(job->engine->notes,
                        "%s: %sthe shortest runs, on extents of up to %.0f, need a --budget of at "
                        "least %g",
                        continuum_label(&scales->theory).text,
                        !is_light                 ? ""
                        : theory->dimensions == 1 ? "the wells are too deep for the budget: "
                        : theory->dimensions == 2 && theory->other_components > 0
                            ? "several components never order in two dimensions, and their mass is "
                              "too small for the budget: "
                            : "the theory is too near its critical point for the budget: ",
                        extent, number_two_digits_up(total));
}

int smooth_extent(double extent)
{
    for (int n = 2 * (int)ceil(fmin(extent, MAX_SITES) / 2 - 1e-9);; n += 2) {
        int rest = n;
        for (int factor = 2; factor <= 7; factor++)
            while (rest % factor == 0)
                rest /= factor;
        if (rest == 1)
            return n;
    }
}

typedef struct {
    const ContinuumJob *job;
    Scales *scales;
    Matching matching;
    RunOrder order;
} Pilot;

static void make_pilot(void *context, size_t index, Pipe *pipe)
{
    (void)index;
    const Pilot *const pilot = context;
    Text *const generator = pipe_add_stage(pipe, "cluster-gen -q");
    stages_print_chains(&pilot->order.ensemble.theory, generator);
    options_print_ensemble(&pilot->order.ensemble, generator);
    order_print_run(&pilot->order, generator);
    pipe_add_stage(pipe, pilot->order.ensemble.source != 0 ? "measure" : "measure --clusters");
    const Phase phase =
        pilot->matching.dimensions == 1 || pilot->scales->centred.other_components > 0
            ? PHASE_SYMMETRIC
            : pilot->job->phase;
    text_printf(pipe_add_stage(pipe, "average -q"), " --phase %s",
                (const char *[]){"auto", "symmetric", "broken"}[phase]);
    progress_show(&pilot->job->engine->progress, continuum_label(&pilot->scales->theory).text, 0);
}

/* Of several components in three dimensions. ⟨r⁴⟩/⟨r²⟩² is 1 + 2/N in a free field, and about
 * 1 + 0.4/N at the critical point. */
static bool is_ordered(const Continuum *centred, double binder)
{
    return centred->other_components > 0 && centred->dimensions == 3 && centred->source == 0 &&
           3 * (1 - binder) < 1 + 0.2 / (centred->other_components + 1);
}

/* The radial mode is no sharp particle, and its classical mass serves. */
static void take_ring(Scales *scales, double radius)
{
    const double U[9] = {[2] = scales->centred.lambda * radius * radius / 3};
    scales->phase = PHASE_BROKEN;
    scales->model = quantities_of_potential(scales->centred.dimensions, radius, U, 1);
    scales->model.of[QUANTITY_STIFFNESS].value = radius * radius;
}

static bool take_pilot(void *context, size_t index, Pipe *pipe)
{
    (void)index;
    const Pilot *const pilot = context;
    Scales *const scales = pilot->scales;
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&pipe->output), "the pilot's output");
    Quantities found = quantities_unknown();
    double well = 0;
    bool ok = table_next(&table) && table_number(&table, table_find(&table, "well"), &well);
    for (int i = 0; i < QUANTITY_M_POLE && ok; i++) {
        ok = table_estimate(&table, i == RESULT_PHI0 ? "phibar" : quantity_name(i), &found.of[i]);
        found.of[i] =
            units_convert(&pilot->matching, &scales->centred, quantity_name(i), found.of[i]);
    }
    double binder = 0, radius = 0;
    ok = ok && table_number(&table, table_find(&table, "binder"), &binder) &&
         table_number(&table, table_find(&table, "abs_phibar"), &radius);
    if (ok && is_ordered(&scales->centred, binder)) {
        take_ring(
            scales,
            units_convert(&pilot->matching, &scales->centred, "phi0", (Estimate){radius, 0}).value);
        return true;
    }
    scales->phase = well != 0 ? PHASE_BROKEN : PHASE_SYMMETRIC;
    if (well == 0 && scales->centred.source == 0)
        found.of[RESULT_PHI0] = (Estimate){0, 0};
    scales->model = volume_model(&scales->centred, &found);
    return ok && (mass_of(scales) > 0 || order_refuse(pipe, "this run gives no mass"));
}

static double pilot_work(const Continuum *continuum, double extent)
{
    const int dimensions = continuum->dimensions;
    if (!(pow(extent, dimensions) < MAX_SITES / 2.0))
        return 1e-4 * pow(extent, dimensions); /* beyond any lattice that could be made */
    const Theory theory = {.lattice = lattice_cube(dimensions, smooth_extent(extent)),
                           .m2 = 1,
                           .components = continuum->other_components + 1};
    const Price price = price_of(&(RunKind){.ensemble = {.theory = theory}, .has_clusters = true});
    return price.run + PILOT_CONFIGS * (price.update + price.row);
}

static bool run_pilot(const ContinuumJob *job, Scales *scales, double length, int index)
{
    const int d = scales->centred.dimensions;
    const double wanted = length / (FINER_PILOT * scales_coarsest_spacing(scales)),
                 work = pilot_work(&scales->centred, wanted);
    if (!scales_afford(job, scales, wanted, 4 * work)) /* the runs after it are larger still */
        return false;
    const int extent = smooth_extent(wanted);
    Pilot pilot = {job, .scales = scales};
    const char *const defect =
        matching_prepare(&pilot.matching, d, length / extent, scales_matching_mass(scales));
    if (defect)
        return note_failure(job->engine->notes, "%s: %s", continuum_label(&scales->theory).text,
                            defect);
    pilot.order =
        (RunOrder){matching_bare(&pilot.matching, &scales->centred, lattice_cube(d, extent)),
                   PILOT_CONFIGS, order_seed(job->engine->seed, (uint64_t)index)};
    scales->work += work;
    job->engine->spent += work;
    return runner_run_batch(job->engine->runner, &(PipeBatch){1, make_pilot, take_pilot, &pilot}) ||
           (signals_stop() && fail("stopped by a signal before there was a result"));
}

/* The classical mass, with m² taken at the scale of that mass; or that which the coupling gives. */
static double first_mass(const Continuum *centred)
{
    static const double of_coupling[] = {0.6, 0.2, 0.1};
    double mass = of_coupling[centred->dimensions - 1] * continuum_coupling_mass(centred);
    const double least = hypot(mass, cbrt(fabs(centred->source) * sqrt(centred->lambda)));
    for (int i = 0; i < 3; i++) {
        const double m2 = continuum_at_scale(centred, mass).m2;
        mass = fmax(least, sqrt(fmax(m2, -2 * m2)));
    }
    return mass;
}

bool scales_find(const ContinuumJob *job, const Continuum *theory, Scales *scales)
{
    *scales = (Scales){*theory, continuum_centred(theory), .model = quantities_unknown()};
    scales->model.of[RESULT_M_R].value = first_mass(&scales->centred);
    double length = PILOT_BOX / mass_of(scales);
    bool has_grown = false;
    for (int i = 0; i < MOST_PILOTS; i++) {
        if (!run_pilot(job, scales, length, i))
            return false;
        const double best = PILOT_BOX / lightest_mass(scales);
        if (!scales_fit_box(scales, length)) {
            length = fmin(MOST_GROWTH * length, fmax(best, sqrt(MOST_GROWTH) * length));
            has_grown = true;
        } else if (has_grown || lightest_mass(scales) * length <= LONGEST_PILOT_BOX) {
            return true;
        } else {
            length = best;
        }
    }
    return note_failure(job->engine->notes, "%s: no box was found in which the mass settles",
                        continuum_label(theory).text);
}
