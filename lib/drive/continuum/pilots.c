#include "drive/continuum/pilots.h"

#include "base/memory.h"
#include "base/signals.h"
#include "continuum/units.h"
#include "continuum/volume.h"
#include "io/tables/table_reader.h"
#include "io/theories/theory_options.h"

/* Boxes, in correlation lengths: the pilot's aim, and the most at which it still resolves Z. */
#define PILOT_BOX 7.0
#define LONGEST_PILOT_BOX 16.0
#define MOST_GROWTH 2.0 /* in one step, since a box that is too small sets its own mass */
#define FINER_PILOT 0.75
enum { PILOT_CONFIGS = 2400, MOST_PILOTS = 16 };

typedef struct {
    const ContinuumJob *job;
    Scales *scales;
    Matching matching;
    RunKind kind;
    RunOrder order;
} Pilot;

/* Several components have no single well to keep to. */
static Phase phase_asked(const Pilot *pilot)
{
    const Continuum *const centred = &pilot->scales->centred;
    const Phase phase = pilot->job->phase;
    return centred->other_components > 0 || (phase == PHASE_AUTO && !continuum_can_order(centred))
               ? PHASE_SYMMETRIC
               : phase;
}

static void make_pilot(void *context, size_t index, Pipe *pipe)
{
    (void)index;
    const Pilot *const pilot = context;
    Text *const generator = pipe_add_stage(pipe, "");
    stages_print_generator(&pilot->kind, generator);
    options_print_ensemble(&pilot->order.ensemble, generator);
    order_print_run(&pilot->order, generator);
    pipe_add_stage(pipe, pilot->order.ensemble.source != 0 ? "measure" : "measure --clusters");
    Text *const average = pipe_add_stage(pipe, "average -q");
    if (pilot->kind.start != 0)
        text_printf(average, " --false-vacuum");
    else
        text_printf(average, " --phase %s", phase_name(phase_asked(pilot)));
    progress_show(&pilot->job->engine->progress, continuum_label(&pilot->scales->theory).text, 0);
}

/* Of several components in three dimensions. ⟨r⁴⟩/⟨r²⟩² is 1 + 2/N in a free field, and about
 * 1 + 0.4/N at the critical point. */
static bool is_ordered(const Continuum *centred, double binder)
{
    return centred->other_components > 0 && continuum_can_order(centred) && centred->source == 0 &&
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

/* A pilot's row of `average`, in physical units. */
typedef struct {
    Quantities found;
    double radius, binder, well, escaped;
} PilotRow;

static bool read_pilot(const Pilot *pilot, Pipe *pipe, PilotRow *row)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&pipe->output), "the pilot's output");
    const Continuum *const centred = &pilot->scales->centred;
    *row = (PilotRow){.found = quantities_unknown()};
    if (!table_next(&table) || !table_number(&table, table_find(&table, "well"), &row->well) ||
        !table_number(&table, table_find(&table, "escaped"), &row->escaped) ||
        !table_number(&table, table_find(&table, "binder"), &row->binder) ||
        !table_number(&table, table_find(&table, "abs_phibar"), &row->radius))
        return false;
    row->radius =
        units_convert(&pilot->matching, centred, "phi0", (Estimate){row->radius, 0}).value;
    for (int i = 0; i < QUANTITY_M_POLE; i++) {
        Estimate *const found = &row->found.of[i];
        if (!table_estimate(&table, i == RESULT_PHI0 ? "phibar" : quantity_name(i), found))
            return false;
        *found = units_convert(&pilot->matching, centred, quantity_name(i), *found);
    }
    return true;
}

static void take_phase_and_model(const Pilot *pilot, PilotRow row)
{
    Scales *const scales = pilot->scales;
    /* A source can keep a short run to one sign, even where both must count. */
    const bool is_in_well = row.well != 0 && phase_asked(pilot) != PHASE_SYMMETRIC;
    scales->phase = is_in_well ? PHASE_BROKEN : PHASE_SYMMETRIC;
    if (!is_in_well && scales->centred.source == 0)
        row.found.of[RESULT_PHI0] = (Estimate){0, 0};
    scales->model = volume_model(&scales->centred, &row.found);
}

static bool take_pilot(void *context, size_t index, Pipe *pipe)
{
    (void)index;
    const Pilot *const pilot = context;
    Scales *const scales = pilot->scales;
    PilotRow row;
    if (!read_pilot(pilot, pipe, &row))
        return false;
    if (is_ordered(&scales->centred, row.binder)) {
        take_ring(scales, row.radius);
        return true;
    }
    scales->has_decayed = row.escaped > 0;
    if (scales->has_decayed)
        return true;
    take_phase_and_model(pilot, row);
    return scales->model.of[RESULT_M_R].value > 0 || order_refuse(pipe, "this run gives no mass");
}

static double pilot_work(const Continuum *continuum, double length, double spacing)
{
    const int d = continuum->dimensions;
    const double sites = volume_of_box(continuum, length) / pow(spacing, d);
    if (!(sites < MAX_SITES / 4.0))
        return 1e-4 * sites; /* beyond any lattice that could be made */
    const int slices = smooth_extent(volume_period(continuum, length) / spacing);
    const Theory theory = {.lattice = lattice_slab(d, slices, smooth_extent(length / spacing)),
                           .m2 = 1,
                           .components = continuum->other_components + 1};
    const Price price = price_of(&(RunKind){.ensemble = {.theory = theory}, .has_clusters = true});
    return price.run + PILOT_CONFIGS * (price.update + price.row);
}

static bool run_pilot(const ContinuumJob *job, Scales *scales, int index)
{
    const double length = scales->length, spacing = FINER_PILOT * scales_coarsest_spacing(scales),
                 work = pilot_work(&scales->centred, length, spacing);
    Pilot pilot = {job, .scales = scales};
    /* The runs after it are larger still. */
    if (!scales_afford(job, scales, length, spacing, 4 * work) ||
        !scales_match(job, scales, length,
                      smooth_extent(volume_period(&scales->centred, length) / spacing),
                      &pilot.matching, &pilot.kind))
        return false;
    pilot.order = (RunOrder){pilot.kind.ensemble, PILOT_CONFIGS,
                             order_seed(job->engine->seed, (uint64_t)index)};
    scales->work += work;
    job->engine->spent += work;
    return runner_run_batch(job->engine->runner, &(PipeBatch){1, make_pilot, take_pilot, &pilot}) ||
           (signals_stop() && fail("stopped by a signal before there was a result"));
}

/* Where a temperature forbids order, a longer box can only show a smaller mass. */
static double most_growth(const Scales *scales)
{
    const Continuum *const theory = &scales->centred;
    return theory->temperature > 0 && !continuum_can_order(theory) ? INFINITY : MOST_GROWTH;
}

/* At a temperature in two dimensions, a pair of kinks costs no more in a longer box. */
static bool has_kinks(const Scales *scales)
{
    const Continuum *const theory = &scales->centred;
    return theory->temperature > 0 && !continuum_can_order(theory) && theory->source == 0 &&
           scales->phase == PHASE_BROKEN &&
           !scales_fit_box(scales, fmax(1 / theory->temperature,
                                        LONGEST_PILOT_BOX / scales->model.of[RESULT_M_R].value));
}

/* Starts from the length and the mass that the scales have. */
static bool settle_box(const ContinuumJob *job, Scales *scales)
{
    bool has_grown = false;
    for (int i = 0; i < MOST_PILOTS; i++) {
        if (!run_pilot(job, scales, i) || scales->has_decayed)
            return false;
        const double length = scales->length,
                     mass = volume_lightest_mass(&scales->centred, &scales->model),
                     best = PILOT_BOX / mass;
        if (has_kinks(scales))
            return note_failure(job->engine->notes,
                                "%s: at this temperature kinks are too common for any box to stay "
                                "in one well; leave --phase out",
                                continuum_label(&scales->theory).text);
        if (!scales_fit_box(scales, length)) {
            scales->length =
                fmin(most_growth(scales) * length, fmax(best, sqrt(MOST_GROWTH) * length));
            has_grown = true;
        } else if (has_grown || scales->start != 0 || mass * length <= LONGEST_PILOT_BOX) {
            return true;
        } else {
            scales->length = best;
        }
    }
    return note_failure(job->engine->notes, "%s: no box was found in which the mass settles",
                        continuum_label(&scales->theory).text);
}

bool pilots_find(const ContinuumJob *job, const Continuum *theory, Scales *scales)
{
    *scales = (Scales){
        .theory = *theory, .centred = continuum_centred(theory), .model = quantities_unknown()};
    const double mass = scales->model.of[RESULT_M_R].value =
        scales_classical_mass(&scales->centred);
    scales->length = PILOT_BOX / mass;
    return settle_box(job, scales);
}

bool pilots_find_false(const ContinuumJob *job, const Continuum *theory, const Scales *even,
                       Scales *scales)
{
    *scales = *even;
    scales->theory = *theory;
    scales->centred = continuum_centred(theory);
    scales->start = copysign(even->model.of[RESULT_PHI0].value, -scales->centred.source);
    return settle_box(job, scales);
}
