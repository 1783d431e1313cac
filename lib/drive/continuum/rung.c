#include "drive/continuum/rung.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "continuum/goldstone.h"
#include "continuum/units.h"
#include "continuum/volume.h"
#include "io/tables/table_reader.h"

enum { FEWEST_UPDATES = 3000 }; /* on a lattice, beside its pilot */

bool rung_place(Rung *rung, double length, int slices)
{
    RunKind kind;
    if (!scales_match(rung->job, rung->scales, length, slices, &rung->matching, &kind))
        return false;
    rung->bare = kind.ensemble;
    rung->start = kind.start;
    rung->is_thermal = volume_is_thermal(&rung->scales->centred, length);
    for (int row = 0; row <= CURVE_STEPS; row++)
        rung->rows[row] = quantities_unknown();
    return true;
}

void rung_free(Rung *rung)
{
    if (rung->campaign)
        campaign_free(rung->campaign);
    free(rung->campaign);
    if (rung->energy)
        energy_free(rung->energy);
    free(rung->energy);
    text_free(&rung->warnings);
}

int rung_rows(const Rung *rung)
{
    return grid_is_curve(&rung->grid) ? CURVE_STEPS + 1 : 1;
}

/* The first step of its grid, in lattice units. */
static double bare_step(const Rung *rung)
{
    const char *const varied = grid_is_constrained(&rung->grid) ? "constraint" : "source";
    return rung->grid.step / units_factor(&rung->matching, column_meaning(varied).info);
}

Ensemble rung_ensemble(const Rung *rung, int row)
{
    Ensemble ensemble = rung->bare;
    const double place = grid_place(&rung->grid, row) * bare_step(rung);
    ensemble.constrained = grid_is_constrained(&rung->grid);
    if (ensemble.constrained)
        ensemble.constraint = number_tidy(place);
    else
        ensemble.source = number_tidy(ensemble.source + place);
    return ensemble;
}

int rung_guide_quantity(const Rung *rung)
{
    if (!grid_is_curve(&rung->grid))
        return rung->job->aim;
    return grid_is_constrained(&rung->grid) ? RESULT_U1 : RESULT_PHI0;
}

Estimate rung_guide(const Rung *rung)
{
    return rung->rows[rung_rows(rung) - 1].of[rung_guide_quantity(rung)];
}

/* With a source no fit is needed, since each average is a row of the Legendre potential. In a well
 * a plain run is also the cheapest way to the minimum and the mass. */
static bool is_direct(const Rung *rung)
{
    const char *const aim = quantity_name(rung->job->aim);
    return grid_is_curve(&rung->grid) || rung->bare.source != 0 || rung->job->is_of_well ||
           (rung->scales->phase == PHASE_BROKEN &&
            word_is_listed(" phi0 U2 Z m_r m_pole stiffness ", aim, strlen(aim)));
}

static const char *column_of(const Rung *rung, int quantity)
{
    if (scales_have_ring(rung->scales))
        return quantity == RESULT_PHI0 ? "abs_phibar" : "g_min_tangential";
    return quantity == RESULT_PHI0 && is_direct(rung) ? "phibar" : quantity_name(quantity);
}

const char *rung_guide_column(const Rung *rung)
{
    return column_of(rung, rung_guide_quantity(rung));
}

static double least_work(const RunKind *kind, int runs)
{
    const Price price = price_of(kind);
    return runs * price.run +
           fmax(FEWEST_UPDATES, runs * FEWEST_ROWS_OF_RUN) * (price.update + price.row);
}

double rung_least_work(const Rung *rung)
{
    const bool has_fit = !is_direct(rung) && rung_guide_quantity(rung) != QUANTITY_F;
    const RunKind kind = {.ensemble = rung_ensemble(rung, 0),
                          .has_clusters = has_fit,
                          .has_correlator = !grid_is_curve(&rung->grid)};
    const Energy energy = energy_of(NULL, rung->scales, &rung->bare);
    return least_work(&kind, has_fit ? 3 : rung_rows(rung)) +
           (energy.count > 1 ? least_work(&(RunKind){.ensemble = energy.terms[1].ensemble}, 1) : 0);
}

static void describe_units(const Rung *rung, Text *pipe)
{
    const Continuum *const theory = &rung->scales->theory;
    text_printf(pipe, " | physical-units --spacing %s", number_name(rung->matching.spacing).text);
    if (theory->dimensions > 1)
        text_printf(pipe, " --scale %s", number_name(theory->scale).text);
    if (theory->dimensions == 2)
        text_printf(pipe, " --match-at %s", number_name(rung->matching.mass).text);
    if (theory->cubic != 0)
        text_printf(pipe, " --cubic %s", number_name(theory->cubic).text);
    if (rung->is_thermal)
        text_printf(pipe, " --temperature %s", number_name(theory->temperature).text);
}

static void keep_warnings(Rung *rung, const Text *comments)
{
    text_clear(&rung->warnings);
    for (const char *line = text_string(comments); *line; line += strcspn(line, "\n") + 1)
        if (!strncmp(line, "warning", strlen("warning")))
            text_append(&rung->warnings, line, strcspn(line, "\n") + 1);
}

/* `average` has no g_v. It goes as Z m_r^(d−2)/φ0², and m_r² = Z U2 tells how Z and U2 correlate.
 */
static Estimate g_v_of(const Estimate *of, int dimensions)
{
    const double of_z = pow(of[RESULT_Z].error / of[RESULT_Z].value, 2),
                 of_U2 = pow(of[RESULT_U2].error / of[RESULT_U2].value, 2),
                 of_mass = pow(of[RESULT_M_R].error / of[RESULT_M_R].value, 2),
                 of_field = pow(of[RESULT_PHI0].error / of[RESULT_PHI0].value, 2),
                 z_with_mass = of_mass + (of_z - of_U2) / 4, power = dimensions - 2;
    const double g_v =
        3 * of[RESULT_Z].value * pow(of[RESULT_M_R].value, power) / pow(of[RESULT_PHI0].value, 2);
    return (Estimate){g_v, fabs(g_v) * sqrt(of_z + 2 * power * z_with_mass +
                                            power * power * of_mass + 4 * of_field)};
}

static bool is_of_its_potential(const Rung *rung, TableReader *table)
{
    const int potential = table_find(table, "potential");
    return potential >= 0 && !strcmp(table_cell(table, potential),
                                     grid_is_constrained(&rung->grid) ? "constraint" : "legendre");
}

/* Its results are already those of infinite volume. */
static bool read_ring(Rung *rung, TableReader *table)
{
    const Lattice *const lattice = &rung->bare.theory.lattice;
    const double k2 = lattice_min_momentum_squared(lattice);
    Estimate radius = {NAN, NAN}, G = {NAN, NAN};
    if (!table_estimate(table, column_of(rung, RESULT_PHI0), &radius) ||
        !table_estimate(table, column_of(rung, QUANTITY_STIFFNESS), &G))
        return false;
    const Continuum *const centred = &rung->scales->centred;
    *rung->rows = goldstone_limit(centred, rung->matching.spacing * lattice->extent[0],
                                  units_convert(&rung->matching, centred, "phi0", radius),
                                  (Estimate){k2 * G.value, k2 * G.error});
    rung->doubts &= DOUBT_RESULTS;
    return true;
}

/* A run that was repeated comes after the others, so rows are in no order. */
static bool find_row(const Rung *rung, TableReader *table, int *row)
{
    double place = 0;
    if (!table_number(table,
                      table_find(table, grid_is_constrained(&rung->grid) ? "constraint" : "source"),
                      &place))
        return false;
    *row = grid_is_curve(&rung->grid) ? grid_node(&rung->grid, place / bare_step(rung)) : 0;
    return true;
}

static bool read_quantities(Rung *rung, TableReader *table)
{
    const Continuum *const centred = &rung->scales->centred;
    int row;
    Estimate phi2 = {NAN, NAN};
    if (!find_row(rung, table, &row) || !table_estimate(table, "phi2", &phi2))
        return false;
    Estimate *const of = rung->rows[row].of;
    for (int i = 0; i < QUANTITY_CONDENSATE; i++) {
        Estimate result = {NAN, NAN};
        if (!table_estimate(table, column_of(rung, i), &result))
            return false;
        of[i] = units_convert(&rung->matching, centred, quantity_name(i), result);
    }
    of[QUANTITY_CONDENSATE] = matching_condensate(&rung->matching, centred, phi2);
    if (continuum_long_axes(centred) == 0) /* there is no space for it to screen */
        of[QUANTITY_M_POLE] = (Estimate){NAN, NAN};
    return true;
}

/* Adds what a fit would give, and `average` does not. */
static void complete_sourceless_row(Rung *rung)
{
    Estimate *const of = rung->rows->of;
    if (rung->scales->phase != PHASE_BROKEN)
        of[grid_is_constrained(&rung->grid) ? RESULT_U1 : RESULT_PHI0] = (Estimate){0, 0};
    else if (!grid_is_curve(&rung->grid))
        of[RESULT_G_V] = g_v_of(of, rung->matching.dimensions);
}

static bool read_rows(Rung *rung, Pipe *fit)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&fit->output), "the fit's output");
    rung->doubts = 0;
    while (table_next(&table)) {
        if (!is_of_its_potential(rung, &table))
            continue;
        double is_bound = 0, escaped = 0;
        if (!table_number(&table, table_find(&table, "escaped"), &escaped) ||
            !table_number(&table, table_find(&table, "m_pole_is_bound"), &is_bound))
            return false;
        rung->has_decayed = escaped > 0;
        rung->pole_is_bound = is_bound > 0;
        rung->doubts |= doubts_parse(table_cell(&table, table_find(&table, DOUBTS_COLUMN)));
        if (!(scales_have_ring(rung->scales) ? read_ring(rung, &table)
                                             : read_quantities(rung, &table)))
            return false;
    }
    if (is_direct(rung) && rung->bare.source == 0)
        complete_sourceless_row(rung);
    keep_warnings(rung, &table.provenance);
    return !table_failed(&table);
}

static Design design_of(const Rung *rung)
{
    const Phase phase = scales_have_ring(rung->scales) ? PHASE_SYMMETRIC : rung->scales->phase;
    if (!is_direct(rung))
        return (Design){.theory = rung->bare.theory, .phase = phase};
    Ensemble ensembles[CURVE_STEPS + 1];
    for (int row = 0; row < rung_rows(rung); row++)
        ensembles[row] = rung_ensemble(rung, row);
    return design_direct(ensembles, rung_rows(rung), phase, rung->start);
}

static double unit_of_energy(const Rung *rung)
{
    return matching_unit(&rung->matching, rung->matching.dimensions);
}

bool rung_begin(Rung *rung, double first_work, double error)
{
    if (rung_guide_quantity(rung) == QUANTITY_F) {
        rung->energy = allocate(1, sizeof *rung->energy);
        *rung->energy = energy_of(rung->job->engine, rung->scales, &rung->bare);
        rung->study = energy_study(rung->energy);
        return energy_begin(rung->energy, error / unit_of_energy(rung), first_work);
    }
    Campaign *const campaign = rung->campaign = allocate(1, sizeof *campaign);
    campaign->engine = rung->job->engine;
    campaign->aim = (Aim){.column = rung_guide_column(rung), .wants_legendre = true};
    campaign->design = design_of(rung);
    rung->study = campaign_study(campaign);
    return campaign_start(campaign, first_work);
}

bool rung_is_resumed(const Rung *rung)
{
    return rung->campaign ? rung->campaign->is_resumed
                          : integration_is_resumed(rung->energy->terms->integration);
}

/* The counterterms cancel in a difference. */
static void take_energy(Rung *rung)
{
    const Estimate f = rung->assessment.result;
    rung->rows->of[QUANTITY_F] =
        rung->scales->vacuum
            ? (Estimate){unit_of_energy(rung) * f.value, unit_of_energy(rung) * f.error}
            : units_convert(&rung->matching, &rung->scales->centred, "f", f);
}

bool rung_assess(Rung *rung)
{
    if (!rung->study.assess(rung->study.context, &rung->assessment))
        return false;
    if (rung->energy) {
        take_energy(rung);
        return true;
    }
    return !pipe_succeeded(&rung->campaign->fit) ||
           (read_rows(rung, &rung->campaign->fit) && !rung->has_decayed);
}

double rung_configs(const Rung *rung)
{
    if (rung->energy)
        return energy_rows(rung->energy);
    const Journal *const journal = &rung->campaign->journal;
    double rows = 0;
    for (const Run *run = journal->runs; run < journal->runs + journal->count; run++)
        rows += campaign_uses(rung->campaign, run) ? (double)run->plan.rows : 0;
    return rows;
}

void rung_describe(const Rung *rung, Text *pipe)
{
    if (rung->campaign) {
        campaign_describe(rung->campaign, pipe);
        describe_units(rung, pipe);
        return;
    }
    energy_describe(rung->energy, pipe);
    describe_units(rung, pipe);
    text_printf(pipe, "%s", rung->energy->terms->second_well > 0 ? " --broken" : "");
}

void rung_collect_messages(const Rung *rung, Text *messages)
{
    if (rung->campaign)
        campaign_collect_messages(rung->campaign, messages);
    else
        energy_report(rung->energy);
}
