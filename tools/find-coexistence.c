#include "analysis/checks/diagnostics.h"
#include "analysis/rows/stage.h"
#include "lattice/one_component.h"
#include "limits/coexistence.h"

#define WELLS_APART 4.0 /* as a dip; three shallower peaks persist at a tricritical point */

static bool write_row(TableWriter *table, const Samples *samples)
{
    static const Observable needed[] = {PHIBAR, PHI2};
    const Ensemble *const ensemble = &samples->ensemble;
    const Label label = ensemble_label(ensemble);
    const char *const defect =
        components_defect(theory_components(&ensemble->theory), NEEDS_COEXISTENCE);
    if (defect)
        return note_failure(&table->notes, "%s: %s", label.text, defect);
    if (!samples_have(samples, needed, 2) || ensemble->constrained || ensemble->source != 0)
        return note_failure(&table->notes,
                            "%s: this needs the theory, phibar and phi2, with no source or "
                            "constraint; use cluster-gen --multicanonical | measure",
                            label.text);
    const RunFaults faults = diagnostics_warn_unweighted(&table->notes, samples, false);
    if (!faults.too_short && !faults.unmixed)
        diagnostics_warn_of_round_trips(&table->notes, samples);
    const Coexistence found = coexistence_of(samples);
    if (isnan(found.m2.value) && !samples->is_weighted)
        note_warning(&table->notes,
                     "%s: these rows show no three wells; use cluster-gen --multicanonical",
                     label.text);
    else if (isnan(found.m2.value))
        note_warning(
            &table->notes,
            "%s: at no m2 within reach does a central well balance two outer ones; run at m2_peak, "
            "and if that is near already, the transition is not of first order on this lattice",
            label.text);
    else if (found.depth < WELLS_APART || ensemble->theory.lattice.dimensions == 1)
        note_warning(&table->notes,
                     "%s: the wells are hardly apart, so these results depend on the size, and may "
                     "be of no transition at all",
                     label.text);
    table_put_text(table, "size", lattice_name(&ensemble->theory.lattice).text);
    table_put_estimate(table, "m2", found.m2.value, found.m2.error);
    table_put_parameter(table, "lambda", ensemble->theory.lambda);
    table_put_parameter(table, "sextic", ensemble->theory.sextic);
    table_put_estimate(table, "phi0", found.phi0.value, found.phi0.error);
    table_put_estimate(table, "phi2_jump", found.phi2_jump.value, found.phi2_jump.error);
    table_put_rough(table, "dip", "", found.depth);
    table_put_number(table, "m2_peak", found.m2_peak);
    table_put_parameter(table, "m2_run", ensemble->theory.m2);
    table_pass_on(table, &samples->labels, ROLES_BEYOND_ENSEMBLE);
    return table_end_row(table);
}

static bool write_rows(TableWriter *table, SampleSet *ensembles, const void *unused)
{
    (void)unused;
    bool ok = true;
    for (size_t i = 0; i < ensembles->count && ok; i++)
        ok = table_goes_on(table, write_row(table, &ensembles->items[i]));
    return ok;
}

int main(int argc, char **argv)
{
    uint64_t skip = 0;
    Command command = {
        .name = "find-coexistence",
        .summary = "find the m2 at which a central well and two outer ones have equal weights",
        .description = "Reads measure's rows of a multicanonical run near a first-order "
                       "transition, and reweights them in m2. "
                       "Each ensemble gets a row with that m2, the mean of |phibar| in the outer "
                       "wells as phi0, and the jump of phi2 between the wells. "
                       "It also has m2_peak, where |phibar| varies most, which is where to run "
                       "again if no balance was within reach.",
        .example = "cluster-gen --multicanonical --size 8x8 --m2 0.95 --lambda -4 --sextic 10 -n "
                   "100000 |\n"
                   "    measure | find-coexistence",
        .reads_files = true};
    option_skip(&command, &skip);
    option_table_input(&command);
    option_table_groups(&command);
    option_table_weights(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    return stage_run(&command, skip, write_rows, NULL);
}
