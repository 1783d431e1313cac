/* A continuum theory's phase and mass, and the lattices that these call for. */
#pragma once

#include "analysis/rows/phase.h"
#include "continuum/matching.h"
#include "continuum/quantities.h"
#include "drive/engine/engine.h"
#include "io/tables/table_writer.h"

/* What a limit is for. Only the one that was asked for shows its lattices and its pipe. */
typedef enum {
    FOR_RESULT,
    /* The well without a source, from which the U of a vacuum is counted. */
    FOR_ORIGIN,
    FOR_PICTURE,
    /* Further columns of a row. The runs end as soon as they can be trusted, and the precision only
     * sets the box. */
    FOR_OTHER_COLUMNS
} Purpose;

typedef struct {
    Engine *engine;
    double precision;
    /* The quantity that is to have it. */
    int aim;
    Phase phase;
    /* The result is a well's, and comes from the averages of plain runs. */
    bool is_of_well;
    /* The table of results; and that of the lattices behind them, or NULL. */
    TableWriter *table, *lattices;
    Purpose purpose;
} ContinuumJob;

typedef struct Scales {
    Continuum theory, centred;
    Phase phase;
    /* Rough values; see volume_model. */
    Quantities model;
    /* Of the pilots: their work, and the last one's box. */
    double work, length;
    /* For a false vacuum, the centred field from which its runs start; else 0. */
    double start;
    /* A pilot has left that vacuum. */
    bool has_decayed;
    /* The theory at zero temperature, if its energy is to be subtracted; or NULL. */
    const struct Scales *vacuum;
} Scales;

/* Whether the field has several components, and is ordered. Only φ0 and the stiffness are then
 * given. */
bool scales_have_ring(const Scales *scales);

/* The classical mass, with m² taken at the scale of that mass; or that which the coupling gives. */
double scales_classical_mass(const Continuum *centred);

/* The largest spacing from which an extrapolation can start. */
double scales_coarsest_spacing(const Scales *scales);

/* Whether a box is long enough for the particle, and to stay in one well. */
bool scales_fit_box(const Scales *scales, double length);

/* What that box does to the results of a model. */
void scales_volume_errors(const Scales *scales, const Quantities *model, double length,
                          double errors[QUANTITIES]);

/* The lattice theory of a box, with so many sites along its period. Fails with the reason. */
bool scales_match(const ContinuumJob *job, const Scales *scales, double length, int slices,
                  Matching *matching, RunKind *kind);

/* Fails, with the reason, if runs of this least work, in this box and at this spacing, exceed the
 * budget, with the pilots. */
bool scales_afford(const ContinuumJob *job, const Scales *scales, double length, double spacing,
                   double work);

/* The next extent from this one up that the fast updates take. */
int smooth_extent(double extent);
