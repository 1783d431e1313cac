#include "base/memory.h"
#include "potential/methods/methods.h"
#include "stats/linear.h"

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        Method *run;
    } methods[] = {
        {"vsm", method_vsm}, {"cep1", method_cep1}, {"cep2", method_cep2}, {"joint", method_joint}};
    FitJob job = {.explain = -1, .z = {NAN, 0}, .at = NAN};
    int method = 0, phase = PHASE_AUTO;
    Command command = {
        .name = "fit-ep",
        .summary = "fit the effective potential, for the renormalised mass and coupling",
        .description =
            "Writes a row for each theory and each potential, Legendre or constraint, that the "
            "input determines: its minimum phi0, its derivatives there, Z, m_r, lambda_r, g, and "
            "the ratios r6, r8 and g_v. "
            "The errors cover the truncation of the series. vsm reads average's rows at "
            "several sources, cep1 histograms, cep2 average's rows of constrained runs, and joint "
            "measure's own rows of any ensembles.",
        .example = "hmc-gen --m2 0.1 --lambda 0.1 --source 0:0.425:0.025 | measure | average |\n"
                   "    fit-ep --method vsm",
        .reads_files = true};
    option_choice(&command, "method " METHOD_NAMES, &method, "the method, which must be given");
    option_choice(&command, "phase " PHASE_NAMES, &phase,
                  "report at 0, or in one well; auto is broken if it does not matter where the "
                  "well is cut (auto)");
    option_integer(&command, "terms K", &job.terms, 2, MAX_GIVEN_TERMS,
                   "terms of the potential: even powers, or in one well all powers (as many as the "
                   "data need)");
    option_flag(
        &command, "no-anchor", &job.no_anchor,
        "for vsm, fit phibar against the source alone, without chi or other measured derivatives");
    option_number(&command, "z NUMBER", &job.z.value, 1e-12, 1e12,
                  "take this Z (fitted from g_min)");
    option_number(&command, "z-error X", &job.z.error, 0, 1e12, "the error of that Z (0)");
    option_number(&command, "at PHIBAR", &job.at, -1e12, 1e12, "report here, not at the minimum");
    option_choice(&command, "potential " POTENTIAL_NAMES, &job.potential,
                  "the rows to write (both)");
    option_flag(&command, "curve", &job.curve, "write U and U1 across the data's range instead");
    option_flag(&command, "wells", &job.wells,
                "write instead a row for each local minimum of the constraint potential, with its "
                "weight and the barrier out of it");
    option_number(&command, "source J", &job.source, -MAX_COUPLING, MAX_COUPLING,
                  "tilt the potential by -J phibar, for --curve or else for --wells (0)");
    option_choice(
        &command, "explain " RESULT_NAMES, &job.explain,
        "add the shares of this column's error that come from the tails and from the cut, "
        "and the range of phibar that the Laplace transform needs");
    option_flag(&command, "forecast", &job.forecasts,
                "follow each Legendre row with the runs that would shrink the error of the column "
                "of --explain most cheaply, a row for each step");
    option_table_input(&command);
    option_table_groups(&command);
    option_table_weights(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "method");
    if (job.no_anchor && methods[method].run != method_vsm)
        usage_error("--no-anchor belongs to --method vsm");
    if (job.forecasts && (job.explain < 0 || job.curve || job.terms))
        usage_error("--forecast needs --explain, and goes with neither --curve nor --terms");
    if (job.forecasts && (command_has(&command, "show") || command_has(&command, "columns")))
        usage_error("--forecast writes two tables, so it goes with neither --show nor --columns");
    if (job.forecasts && methods[method].run != method_cep2 && methods[method].run != method_joint)
        usage_error("--forecast belongs to --method cep2 and joint");
    if (job.z.error > 0 && isnan(job.z.value))
        usage_error("--z-error goes with --z");
    if (job.curve && !isnan(job.at))
        usage_error("--curve and --at exclude each other");
    job.wells = job.wells || (command_has(&command, "source") && !job.curve);
    if (job.wells && (job.curve || !isnan(job.at) || job.explain >= 0))
        usage_error("the wells are rows of their own, so --curve, --at and --explain do not apply");
    if (job.wells && (methods[method].run == method_vsm || job.potential == ONLY_LEGENDRE))
        usage_error("the Legendre potential is convex, and has no wells; they need the constraint "
                    "potential, from cep1, cep2 or joint");

    numerics_init();
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    output.lists_doubts = true;
    job.method = methods[method].name;
    job.phase = (Phase)phase;
    job.input = &input;
    job.output = &output;
    job.notes = &output.notes;
    return table_writer_close(&output, methods[method].run(&job));
}
