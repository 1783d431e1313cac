#include "drive/continuum/energy.h"

#include <inttypes.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "continuum/units.h"
#include "io/theories/theory_options.h"

static EnergyTerm term_of(const Scales *scales, Ensemble ensemble)
{
    const bool has_two_wells =
        scales->phase == PHASE_BROKEN && ensemble.source == 0 && !scales_have_ring(scales);
    return (EnergyTerm){.ensemble = ensemble,
                        .second_well =
                            has_two_wells ? units_second_well(&ensemble.theory.lattice) : 0};
}

Energy energy_of(Engine *engine, const Scales *scales, const Ensemble *bare)
{
    Energy energy = {.engine = engine, .terms = {term_of(scales, *bare)}, .count = 1};
    if (!scales->vacuum)
        return energy;
    /* At a low temperature the first lattice is a cube too, and the two must not share their runs.
     */
    const Lattice *const lattice = &bare->theory.lattice;
    Ensemble cube = *bare;
    cube.theory.lattice =
        lattice_cube(lattice->dimensions,
                     smooth_extent(lattice_longest_extent(lattice) + lattice_is_cubic(lattice)));
    energy.terms[energy.count++] = term_of(scales->vacuum, cube);
    return energy;
}

static double sites_of(const EnergyTerm *term)
{
    return theory_volume(&term->ensemble.theory);
}

bool energy_begin(Energy *energy, double error, double first_work)
{
    for (EnergyTerm *term = energy->terms; term < energy->terms + energy->count; term++) {
        term->integration = integration_start(energy->engine, &term->ensemble,
                                              error * sites_of(term) / sqrt(energy->count),
                                              first_work / energy->count);
        if (!term->integration)
            return false;
        term->study = integration_study(term->integration);
    }
    return true;
}

void energy_free(Energy *energy)
{
    for (int i = 0; i < energy->count; i++)
        integration_free(&energy->terms[i].integration);
}

/* Release 1.2 kept an integration only as its result, in the last two of five numbers. */
static Estimate with_old_result(const Engine *engine, const Ensemble *bare, Estimate log_z)
{
    CLEANUP(text_free) Text path = {0};
    text_printf(&path, "%s/", engine->folder ? engine->folder : "");
    journal_name_theory(&bare->theory, &path);
    text_printf(&path, "_%s_seed%" PRIu64 "_log_z.txt", number_name(bare->source).text,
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

static bool assess(void *context, Assessment *sum)
{
    Energy *const energy = context;
    *sum = (Assessment){0};
    for (int i = 0; i < energy->count; i++) {
        EnergyTerm *const term = &energy->terms[i];
        Assessment *const own = &term->assessment;
        if (!term->study.assess(term->study.context, own))
            return false;
        const Estimate log_z = with_old_result(energy->engine, &term->ensemble, own->result);
        const double f = term->second_well - log_z.value / sites_of(term);
        sum->result.value += i == 0 ? f : -f;
        sum->result.error = hypot(sum->result.error, log_z.error / sites_of(term));
        sum->work += own->work;
        sum->shortest_round += own->shortest_round;
        sum->is_unsettled = sum->is_unsettled || own->is_unsettled;
    }
    return true;
}

/* Neyman's allocation gives a term this share of the work, and so of the variance. */
static double share_of(const Energy *energy, const EnergyTerm *term)
{
    double weights[2] = {0};
    for (int i = 0; i < energy->count; i++) {
        const Assessment *const own = &energy->terms[i].assessment;
        weights[i] = own->result.error / sites_of(&energy->terms[i]) * sqrt(own->work);
    }
    return weights[term - energy->terms] / (weights[0] + weights[1]);
}

static double work_for(const void *context, double error)
{
    const Energy *const energy = context;
    double work = 0;
    for (const EnergyTerm *term = energy->terms; term < energy->terms + energy->count; term++)
        work += term->study.work_for(term->study.context,
                                     error * sites_of(term) * sqrt(share_of(energy, term)));
    return work;
}

static bool extend(void *context, const Round *round)
{
    const Energy *const energy = context;
    for (const EnergyTerm *term = energy->terms; term < energy->terms + energy->count; term++)
        if (!term->study.extend(term->study.context,
                                &(Round){.work = round->work * share_of(energy, term)}))
            return false;
    return true;
}

static void settle(void *context, double most_work)
{
    const Energy *const energy = context;
    for (const EnergyTerm *term = energy->terms; term < energy->terms + energy->count; term++)
        term->study.settle(term->study.context, most_work / energy->count);
}

Study energy_study(Energy *energy)
{
    return (Study){.context = energy,
                   .column = "f",
                   .assess = assess,
                   .work_for = work_for,
                   .extend = extend,
                   .settle = settle};
}

double energy_rows(const Energy *energy)
{
    double rows = 0;
    for (int i = 0; i < energy->count; i++)
        rows += integration_rows(energy->terms[i].integration);
    return rows;
}

void energy_report(const Energy *energy)
{
    for (int i = 0; i < energy->count; i++)
        integration_report(energy->terms[i].integration);
}

void energy_describe(const Energy *energy, Text *pipe)
{
    text_printf(pipe, "free-energy -q");
    options_print_ensemble(&energy->terms->ensemble, pipe);
    text_printf(pipe, " --error %g --seed %" PRIu64,
                number_two_digits_up(energy->terms->assessment.result.error), energy->engine->seed);
}
