#include "drive/continuum/rung.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "continuum/goldstone.h"
#include "continuum/units.h"
#include "io/tables/table_reader.h"
#include "io/theories/theory_options.h"

enum { FEWEST_UPDATES = 3000 }; /* on a lattice, beside its pilot */

bool rung_place(Rung *rung, double length, int extent)
{
    const Continuum *const centred = &rung->scales->centred;
    const char *const defect = matching_prepare(
        &rung->matching, centred->dimensions, length / extent, scales_matching_mass(rung->scales));
    rung->bare = matching_bare(&rung->matching, centred, lattice_cube(centred->dimensions, extent));
    for (int row = 0; row <= CURVE_STEPS; row++)
        rung->rows[row] = quantities_unknown();
    return !defect || note_failure(rung->job->engine->notes, "%s: %s",
                                   continuum_label(&rung->scales->theory).text, defect);
}

void rung_free(Rung *rung)
{
    if (rung->campaign)
        campaign_free(rung->campaign);
    free(rung->campaign);
    integration_free(&rung->integration);
    text_free(&rung->warnings);
}

int rung_rows(const Rung *rung)
{
    return rung->source_step ? CURVE_STEPS + 1 : 1;
}

static int guide_of(const Rung *rung)
{
    return rung->source_step ? RESULT_PHI0 : rung->job->aim;
}

Estimate rung_guide(const Rung *rung)
{
    return rung->rows[rung_rows(rung) - 1].of[guide_of(rung)];
}

/* With a source no fit is needed, since each average is a row of the Legendre potential. In a well
 * a plain run is also the cheapest way to the minimum and the mass. */
static bool is_direct(const Rung *rung)
{
    const char *const aim = quantity_name(rung->job->aim);
    return rung->source_step || rung->bare.source != 0 ||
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
    return column_of(rung, guide_of(rung));
}

double rung_least_work(const Rung *rung)
{
    const bool has_fit = !is_direct(rung) && guide_of(rung) != QUANTITY_F;
    const RunKind kind = {rung->bare, .has_clusters = has_fit,
                          .has_correlator = !rung->source_step};
    const Price price = price_of(&kind);
    const int runs = has_fit ? 3 : rung_rows(rung);
    return runs * price.run +
           fmax(FEWEST_UPDATES, runs * FEWEST_ROWS_OF_RUN) * (price.update + price.row);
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

static bool is_legendre_row(TableReader *table)
{
    const int potential = table_find(table, "potential");
    return potential >= 0 && !strcmp(table_cell(table, potential), "legendre");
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
static int row_at(const Rung *rung, double bare_source)
{
    const int d = rung->matching.dimensions;
    const double source = bare_source * matching_unit(&rung->matching, d - field_dimension(d));
    return rung->source_step ? (int)fmax(0, fmin(CURVE_STEPS, round(source / rung->source_step)))
                             : 0;
}

static bool read_quantities(Rung *rung, TableReader *table, int row)
{
    for (int i = 0; i < QUANTITIES; i++) {
        Estimate result = {NAN, NAN};
        if (!table_estimate(table, column_of(rung, i), &result))
            return false;
        rung->rows[row].of[i] =
            units_convert(&rung->matching, &rung->scales->centred, quantity_name(i), result);
    }
    return true;
}

static bool read_rows(Rung *rung, Pipe *fit)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&fit->output), "the fit's output");
    rung->doubts = 0;
    while (table_next(&table)) {
        if (!is_legendre_row(&table))
            continue;
        double is_bound = 0, source = 0;
        if (!table_number(&table, table_find(&table, "source"), &source) ||
            !table_number(&table, table_find(&table, "m_pole_is_bound"), &is_bound))
            return false;
        rung->pole_is_bound = is_bound > 0;
        rung->doubts |= doubts_parse(table_cell(&table, table_find(&table, DOUBTS_COLUMN)));
        if (!(scales_have_ring(rung->scales) ? read_ring(rung, &table)
                                             : read_quantities(rung, &table, row_at(rung, source))))
            return false;
    }
    if (rung->source_step && rung->scales->phase != PHASE_BROKEN)
        rung->rows->of[RESULT_PHI0] = (Estimate){0, 0};
    if (is_direct(rung) && rung->bare.source == 0 && !rung->source_step)
        rung->rows->of[RESULT_G_V] = g_v_of(rung->rows->of, rung->matching.dimensions);
    keep_warnings(rung, &table.provenance);
    return !table_failed(&table);
}

static bool begin_campaign(Rung *rung, double first_work)
{
    const Theory *const theory = &rung->bare.theory;
    const Phase phase = scales_have_ring(rung->scales) ? PHASE_SYMMETRIC : rung->scales->phase;
    const int d = rung->matching.dimensions;
    Campaign *const campaign = rung->campaign = allocate(1, sizeof *campaign);
    campaign->engine = rung->job->engine;
    campaign->aim.column = rung_guide_column(rung);
    if (rung->source_step) {
        const double unit = matching_unit(&rung->matching, d - field_dimension(d));
        campaign->design = design_direct(theory, phase, rung->source_step / unit, 0, CURVE_STEPS);
    } else if (is_direct(rung)) {
        campaign->design = design_direct(theory, phase, rung->bare.source, 1, 1);
    } else {
        campaign->design = (Design){.theory = *theory, .phase = phase};
    }
    rung->study = campaign_study(campaign);
    return campaign_start(campaign, first_work);
}

bool rung_begin(Rung *rung, double first_work, double error)
{
    if (guide_of(rung) != QUANTITY_F)
        return begin_campaign(rung, first_work);
    const double of_log_z = error * theory_volume(&rung->bare.theory) /
                            matching_unit(&rung->matching, rung->matching.dimensions);
    rung->integration = integration_start(rung->job->engine, &rung->bare, of_log_z, first_work);
    rung->study = integration_study(rung->integration);
    return rung->integration;
}

bool rung_is_resumed(const Rung *rung)
{
    return rung->campaign ? rung->campaign->is_resumed : integration_is_resumed(rung->integration);
}

/* Release 1.2 kept an integration only as its result, in the last two of five numbers. */
static Estimate with_old_result(const Rung *rung, Estimate log_z)
{
    const Engine *const engine = rung->job->engine;
    CLEANUP(text_free) Text path = {0};
    text_printf(&path, "%s/", engine->folder ? engine->folder : "");
    journal_name_theory(&rung->bare.theory, &path);
    text_printf(&path, "_%s_seed%" PRIu64 "_log_z.txt", number_name(rung->bare.source).text,
                engine->seed);
    FILE *const file = engine->folder ? fopen(path.data, "re") : NULL;
    if (!file)
        return log_z;
    char line[5 * NUMBER_SIZE], *rest = fgets(line, sizeof line, file);
    fclose(file);
    double numbers[4], error;
    if (!journal_take_numbers(&rest, numbers, 4) || !number_parse(strsep(&rest, "\n"), &error))
        return log_z;
    const double share = pow(log_z.error / hypot(log_z.error, error), 2);
    return (Estimate){log_z.value + share * (numbers[3] - log_z.value), error * sqrt(share)};
}

static bool has_two_wells(const Rung *rung)
{
    return rung->scales->phase == PHASE_BROKEN && rung->bare.source == 0;
}

static void take_energy(Rung *rung)
{
    const Lattice *const lattice = &rung->bare.theory.lattice;
    const double sites = (double)lattice->sites;
    const Estimate log_z = with_old_result(rung, rung->assessment.result),
                   f = {(has_two_wells(rung) ? units_second_well(lattice) : 0) -
                            log_z.value / sites,
                        log_z.error / sites};
    rung->rows->of[QUANTITY_F] = units_convert(&rung->matching, &rung->scales->centred, "f", f);
}

bool rung_assess(Rung *rung)
{
    if (!rung->study.assess(rung->study.context, &rung->assessment))
        return false;
    if (rung->integration) {
        take_energy(rung);
        return true;
    }
    return !pipe_succeeded(&rung->campaign->fit) || read_rows(rung, &rung->campaign->fit);
}

double rung_configs(const Rung *rung)
{
    if (rung->integration)
        return integration_rows(rung->integration);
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
    text_printf(pipe, "free-energy -q");
    options_print_ensemble(&rung->bare, pipe);
    text_printf(pipe, " --error %g --seed %" PRIu64,
                number_two_digits_up(rung->assessment.result.error), rung->job->engine->seed);
    describe_units(rung, pipe);
    text_printf(pipe, "%s", has_two_wells(rung) ? " --broken" : "");
}

void rung_collect_messages(const Rung *rung, Text *messages)
{
    if (rung->campaign)
        campaign_collect_messages(rung->campaign, messages);
    else
        integration_report(rung->integration);
}
