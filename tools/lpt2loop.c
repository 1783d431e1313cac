#include "base/memory.h"
#include "base/platform.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "potential/solver/readout.h"
#include "series/perturbation.h"
#include "stats/linear.h"

typedef struct {
    int constraint, renormalised, phase, loops;
    bool curve;
    NumberList phibar;
    TableWriter table;
} Job;

static void put_labels(Job *job, const Expansion *expansion)
{
    table_put_theory(&job->table, &expansion->theory);
    table_put_text(&job->table, "method", "lpt");
    table_put_text(&job->table, "potential", job->constraint ? "constraint" : "legendre");
    table_put_text(&job->table, "phase", expansion->broken ? "broken" : "symmetric");
    table_put_text(&job->table, "scheme", job->renormalised ? "renormalised" : "bare");
    table_put_count(&job->table, "loops", (uint64_t)job->loops);
}

static bool write_minimum(Job *job, const Expansion *expansion, const Minimum *minimum)
{
    double results[RESULTS];
    results_from_derivatives(&expansion->theory, minimum->phi0, minimum->U, minimum->Z, results);
    results[RESULT_STIFFNESS] = minimum->stiffness;
    if (isnan(results[RESULT_M_R]) && !isnan(minimum->phi0))
        note_remark(&job->table.notes, "%s: m_r and g are nan, since U2 or Z is negative",
                    theory_label(&expansion->theory).text);
    put_labels(job, expansion);
    for (Result result = 0;
         result < (job->table.expects[PARAMETER_COMPONENTS] ? RESULTS : results_of(1)); result++)
        table_put_number(&job->table, result_name(result), results[result]);
    return table_end_row(&job->table);
}

/* The outer well, or where it would be if m² had the other sign. */
static double natural_field(Theory theory)
{
    theory.m2 = -fabs(theory.m2);
    const SitePotential V = site_potential_of_theory(&theory);
    return V.degree > 2 ? site_wells(&V).outer : NAN;
}

static bool write_curve(Job *job, const Expansion *expansion, const Minimum *minimum)
{
    const double natural = 1.5 * natural_field(expansion->theory),
                 reach = isnormal(natural) ? natural : 1;
    const long double bottom = expansion_potential(expansion, minimum->phi0).c[0];
    bool complex_somewhere = false;
    for (size_t i = 0; i < (job->phibar.count ? job->phibar.count : CURVE_POINTS); i++) {
        const double phi =
            job->phibar.count ? job->phibar.values[i] : curve_point((Range){-reach, reach}, (int)i);
        const Series U = expansion_potential(expansion, phi);
        complex_somewhere = complex_somewhere || isnan(U.c[0] - bottom);
        put_labels(job, expansion);
        table_put_number(&job->table, "phibar", phi);
        table_put_number(&job->table, "U", (double)(U.c[0] - bottom));
        table_put_number(&job->table, "U1", (double)U.c[1]);
        if (!table_end_row(&job->table))
            return false;
    }
    if (complex_somewhere)
        note_remark(&job->table.notes,
                    "%s: U is nan where a mode is unstable and the loop expansion complex",
                    theory_label(&expansion->theory).text);
    return true;
}

static bool write_theory(Job *job, const Theory *theory, const Modes *modes)
{
    const Ensemble ensemble = {.theory = *theory};
    Expansion expansion = {*theory, modes, job->loops,
                           job->phase == PHASE_AUTO ? rivals_of(&ensemble).outer_is_likelier
                                                    : job->phase == PHASE_BROKEN,
                           .renormalised = job->renormalised};
    const char *const defect = expansion_prepare(&expansion);
    if (defect)
        return note_failure(&job->table.notes, "%s: %s", theory_label(theory).text, defect);
    const Minimum minimum = expansion_minimum(&expansion);
    if (expansion_has_ring(&expansion) && isnan(minimum.phi0))
        note_remark(&job->table.notes,
                    "%s: the Legendre potential is nan at its minimum, where Goldstone bosons make "
                    "the loops infinite; see --potential constraint, or U1 of --curve",
                    theory_label(theory).text);
    else if (expansion_has_ring(&expansion) && job->loops == 2 && !job->curve)
        note_remark(
            &job->table.notes,
            "%s: Z, and the Z across the field that enters the stiffness, have one loop only",
            theory_label(theory).text);
    if (!warn_of_last_loop(&job->table.notes, theory_label(theory), minimum.last_change) &&
        theory->lambda < 0 && pow(minimum.first_change, 2) > DOUBTFUL_CHANGE)
        note_warning(
            &job->table.notes,
            "%s: the first loop changes the result by %.0f%%, and in the second the diagrams of "
            "lambda and sextic may cancel by chance, so the expansion is poor here",
            theory_label(theory).text, 100 * minimum.first_change);
    const double rival = rivals_missed(&ensemble, (Range){minimum.phi0, minimum.phi0});
    if (!isnan(rival))
        note_warning(
            &job->table.notes,
            "%s: the expansion keeps to one well, and another near phibar = %.2g could be the true "
            "vacuum; try the other --phase, or weigh them with cluster-gen --multicanonical",
            theory_label(theory).text, rival);
    return (job->curve ? write_curve : write_minimum)(job, &expansion, &minimum);
}

int main(int argc, char **argv)
{
    Job job = {.loops = 2};
    CLEANUP(theory_options_free) TheoryOptions theory = {0};
    CLEANUP(command_free)
    Command command = {
        .name = "lpt2loop",
        .summary = "compute the effective potential in lattice perturbation theory",
        .description =
            "Writes fit-ep's columns, without errors, from the loop expansion on the finite "
            "lattice. In the broken phase the expansion is strict, about the classical minimum.",
        .example = "lpt2loop --size 20x20 --m2 0.1 --lambda 0.02:0.4:0.02"};
    option_theory(&command, &theory);
    option_choice(&command, "potential legendre|constraint", &job.constraint,
                  "which potential (legendre)");
    option_choice(
        &command, "scheme bare|renormalised", &job.renormalised,
        "the propagator's mass: m2, or in the symmetric phase the self-consistent U2 (bare)");
    option_choice(&command, "phase " PHASE_NAMES, &job.phase,
                  "where to expand; auto takes the lowest classical well (auto)");
    option_integer(&command, "loops N", &job.loops, 0, 2, "0, 1 or 2 loops (2)");
    option_flag(&command, "curve", &job.curve, "write U, from its minimum, and U1 against phibar");
    option_list(&command, "phibar LIST", &job.phibar, -1e12, 1e12,
                "the points of --curve (101, beyond both wells)");
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &theory);
    if (job.phibar.count && !job.curve)
        usage_error("--phibar goes with --curve");

    numerics_init();
    CLEANUP(ensemble_list_free) EnsembleList theories = options_ensembles(&theory);
    for (size_t i = 0; i < theories.count; i++)
        if (!platform_has_memory(DIAGRAM_BYTES_PER_SITE *
                                     fmin(2, theory_components(&theories.items[i].theory)) *
                                     theory_volume(&theories.items[i].theory),
                                 "this lattice"))
            return EXIT_BAD_DATA;
    if (!table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    for (size_t i = 0; i < theories.count; i++)
        table_expect(&job.table, &theories.items[i].theory);
    bool ok = true;
    for (size_t i = 0; i < theories.count && ok;) {
        const Lattice *const lattice = &theories.items[i].theory.lattice;
        CLEANUP(modes_free) Modes modes = modes_create(lattice, job.constraint);
        for (;
             i < theories.count && ok && lattice_equal(&theories.items[i].theory.lattice, lattice);
             i++) {
            table_carry(&job.table, theories.carried[i]);
            ok = table_goes_on(&job.table, write_theory(&job, &theories.items[i].theory, &modes));
        }
    }
    return table_writer_close(&job.table, ok);
}
