#include "drive/continuum/probe.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/memory.h"
#include "base/number.h"
#include "continuum/units.h"
#include "drive/auto/refine.h"
#include "drive/free_energy.h"
#include "io/files/output.h"
#include "io/tables/table_reader.h"
#include "io/theories/theory_options.h"

static const Stages own_stages;

bool probe_start(Probe *probe, double length, int extent)
{
    const Continuum *const centred = &probe->scales->centred;
    const char *const defect =
        matching_prepare(&probe->matching, centred->dimensions, length / extent,
                         scales_matching_mass(probe->scales));
    probe->bare =
        matching_bare(&probe->matching, centred, lattice_cube(centred->dimensions, extent));
    for (int row = 0; row <= CURVE_STEPS; row++)
        probe->rows[row] = quantities_unknown();
    return !defect || note_failure(probe->job->notes, "%s: %s",
                                   continuum_label(&probe->scales->theory).text, defect);
}

void probe_free(Probe *probe)
{
    if (probe->campaign)
        campaign_free(probe->campaign);
    free(probe->campaign);
    text_free(&probe->pipe);
    text_free(&probe->messages);
    text_free(&probe->warnings);
}

int probe_rows(const Probe *probe)
{
    return probe->source_step ? CURVE_STEPS + 1 : 1;
}

static int guide_of(const Probe *probe)
{
    return probe->source_step ? RESULT_PHI0 : probe->job->aim;
}

Estimate probe_guide(const Probe *probe)
{
    return probe->rows[probe_rows(probe) - 1].of[guide_of(probe)];
}

/* With a source no fit is needed, since each average is a row of the Legendre potential. In a well
 * a plain run is also the cheapest way to the minimum and the mass. */
static bool is_direct(const Probe *probe)
{
    const char *const aim = quantity_name(probe->job->aim);
    return probe->source_step || probe->bare.source != 0 ||
           (probe->scales->phase == PHASE_BROKEN &&
            word_is_listed(" phi0 U2 Z m_r m_pole ", aim, strlen(aim)));
}

static const char *column_of(const Probe *probe, int quantity)
{
    return quantity == RESULT_PHI0 && is_direct(probe) ? "phibar" : quantity_name(quantity);
}

const char *probe_guide_column(const Probe *probe)
{
    return column_of(probe, guide_of(probe));
}

bool probe_is_unsettled(const Probe *probe)
{
    const Campaign *const campaign = probe->campaign;
    return campaign && campaign->round_count > 0 &&
           campaign->rounds[campaign->round_count - 1].is_unsettled;
}

static void describe_units(Probe *probe)
{
    const Continuum *const theory = &probe->scales->theory;
    text_printf(&probe->pipe, " | physical-units --spacing %s",
                number_name(probe->matching.spacing).text);
    if (theory->dimensions > 1)
        text_printf(&probe->pipe, " --scale %s", number_name(theory->scale).text);
    if (theory->dimensions == 2)
        text_printf(&probe->pipe, " --match-at %s", number_name(probe->matching.mass).text);
    if (theory->cubic != 0)
        text_printf(&probe->pipe, " --cubic %s", number_name(theory->cubic).text);
}

static void keep_warnings(Probe *probe, const Text *comments)
{
    text_clear(&probe->warnings);
    for (const char *line = text_string(comments); *line; line += strcspn(line, "\n") + 1)
        if (!strncmp(line, "warning", strlen("warning")))
            text_append(&probe->warnings, line, strcspn(line, "\n") + 1);
}

static bool read_rows(Probe *probe, Pipe *fit)
{
    CLEANUP(table_reader_close) TableReader table;
    table_reader_borrow(&table, spool_rewind(&fit->output), "the fit's output");
    probe->doubts = 0;
    for (int row = 0; table_next(&table);) {
        if (row == probe_rows(probe) ||
            strcmp(table_cell(&table, table_find(&table, "potential")), "legendre") != 0)
            continue;
        double is_bound = 0;
        if (!table_number(&table, table_find(&table, "m_pole_is_bound"), &is_bound))
            return false;
        probe->pole_is_bound = is_bound > 0;
        probe->doubts |= doubts_parse(table_cell(&table, table_find(&table, DOUBTS_COLUMN)));
        Estimate *const of = probe->rows[row++].of;
        for (int i = 0; i < QUANTITIES; i++) {
            Estimate result = {NAN, NAN};
            if (!table_estimate(&table, column_of(probe, i), &result))
                return false;
            of[i] =
                units_convert(&probe->matching, &probe->scales->centred, quantity_name(i), result);
        }
    }
    if (probe->source_step && probe->scales->phase != PHASE_BROKEN)
        probe->rows->of[RESULT_PHI0] = (Estimate){0, 0};
    keep_warnings(probe, &table.provenance);
    return !table_failed(&table);
}

static bool start_campaign(Probe *probe, const Goal *goal)
{
    const ContinuumJob *const job = probe->job;
    Design design = {&own_stages, probe->bare.theory, .phase = probe->scales->phase};
    if (is_direct(probe)) {
        const int d = probe->matching.dimensions;
        design.kind = DESIGN_DIRECT;
        design.step =
            probe->source_step
                ? probe->source_step / matching_unit(&probe->matching, d - field_dimension(d))
                : probe->bare.source;
        design.first = !probe->source_step;
        design.last = probe->source_step ? CURVE_STEPS : 1;
    }
    probe->campaign = allocate(1, sizeof *probe->campaign);
    *probe->campaign =
        (Campaign){design, job->seed, job->folder, &job->progress, .runner = job->runner};
    return campaign_start(probe->campaign, goal);
}

static bool measure_potential(Probe *probe, ProbeGoal wanted)
{
    Goal goal = {probe_guide_column(probe), wanted.last_precision, wanted.budget, .quiet = true,
                 .is_a_step = true};
    if (!probe->campaign && !start_campaign(probe, &goal))
        return false;
    Campaign *const campaign = probe->campaign;
    goal.precision = wanted.precision;
    goal.budget = campaign->spent + wanted.budget;
    CLEANUP(pipe_free) Pipe fit = {0};
    const bool ok = refine(campaign, &goal, &fit, probe->job->notes) && read_rows(probe, &fit);
    probe->spent = campaign->spent;
    if (!ok)
        return false;
    probe->work = campaign_work(campaign);
    text_clear(&probe->pipe);
    campaign_describe(campaign, &probe->pipe);
    describe_units(probe);
    text_clear(&probe->messages);
    campaign_collect_messages(campaign, &probe->messages);
    messages_collect(&probe->messages, &fit.messages);
    return true;
}

/* An integration cannot be continued, so a folder keeps only the best one that has ended. */
typedef struct {
    double error, budget, work; /* as asked, and as used */
    Estimate log_z;
} Integration;

static Text integration_file(const Probe *probe)
{
    const Theory *const theory = &probe->bare.theory;
    Text name = {0};
    text_printf(&name, "%s/%s_%s_%s_%s_seed%" PRIu64 "_log_z.txt", probe->job->folder,
                lattice_name(&theory->lattice).text, number_name(theory->m2).text,
                number_name(theory->lambda).text, number_name(probe->bare.source).text,
                probe->job->seed);
    return name;
}

static bool recall(const Probe *probe, Integration *kept)
{
    CLEANUP(text_free) Text name = integration_file(probe);
    FILE *const file = fopen(name.data, "re");
    if (!file)
        return false;
    char line[5 * NUMBER_SIZE], *rest = fgets(line, sizeof line, file);
    fclose(file);
    double *const fields[] = {&kept->error, &kept->budget, &kept->work, &kept->log_z.value,
                              &kept->log_z.error};
    for (int i = 0; i < LENGTH(fields); i++)
        if (!rest || !number_parse(strsep(&rest, "\t\n"), fields[i]))
            return false;
    return true;
}

static bool store(const Probe *probe, const Integration *done)
{
    CLEANUP(text_free) Text name = integration_file(probe);
    CLEANUP(text_free) Text line = {0};
    text_printf(&line, "%.17g\t%.17g\t%.17g\t%.17g\t%.17g\n", done->error, done->budget, done->work,
                done->log_z.value, done->log_z.error);
    if (mkdir(probe->job->folder, 0777) != 0 && errno != EEXIST)
        return fail("%s: %s", probe->job->folder, strerror(errno));
    Output output;
    const bool ok =
        output_open(&output, name.data) && output_write(&output, line.data, line.length);
    return output_close(&output, ok);
}

static bool measure_energy(Probe *probe, ProbeGoal goal)
{
    const ContinuumJob *const job = probe->job;
    const Lattice *const lattice = &probe->bare.theory.lattice;
    const double sites = (double)lattice->sites,
                 error = goal.precision * fabs(goal.size) * sites /
                         matching_unit(&probe->matching, lattice->dimensions);
    if (probe_guide(probe).error <= goal.precision * fabs(goal.size) || goal.budget < probe->work)
        return true;
    Integration done;
    if (!job->folder || !recall(probe, &done) || done.log_z.error > error) {
        done =
            (Integration){number_three_digits(error), number_three_digits(goal.budget), .work = 0};
        const FreeEnergyJob energy = {done.error,    done.budget, NULL,        job->seed,
                                      job->progress, job->notes,  job->runner, &done.work};
        const bool ok = free_energy(&energy, &probe->bare, &done.log_z);
        probe->spent += done.work;
        if (!ok || (job->folder && !store(probe, &done)))
            return false;
    }
    const bool has_two_wells = probe->scales->phase == PHASE_BROKEN && probe->bare.source == 0;
    const Estimate f = {(has_two_wells ? units_second_well(lattice) : 0) - done.log_z.value / sites,
                        done.log_z.error / sites};
    probe->rows->of[QUANTITY_F] = units_convert(&probe->matching, &probe->scales->centred, "f", f);
    probe->work = done.work;
    text_clear(&probe->pipe);
    text_printf(&probe->pipe, "free-energy");
    options_print_ensemble(&probe->bare, &probe->pipe);
    text_printf(&probe->pipe, " --error %g --budget %g --seed %" PRIu64, done.error, done.budget,
                job->seed);
    describe_units(probe);
    text_printf(&probe->pipe, "%s", has_two_wells ? " --broken" : "");
    return true;
}

bool probe_measure(Probe *probe, ProbeGoal goal)
{
    return guide_of(probe) == QUANTITY_F ? measure_energy(probe, goal)
                                         : measure_potential(probe, goal);
}
