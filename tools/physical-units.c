#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "continuum/continuum_options.h"
#include "continuum/units.h"
#include "io/tables/table_reader.h"
#include "lattice/scaling.h"
#include "stats/linear.h"

/* What bare-couplings has put into a table, unless an option takes its place. */
typedef struct {
    double spacing, cubic, scale, match_at;
} Settings;

typedef struct {
    Settings given;
    bool is_broken;
    Matching matching;
    Ensemble bare;
    Continuum centred, theory;
} Job;

static bool read_setting(TableReader *input, const char *name, double given, double *value)
{
    *value = given;
    return !isnan(given) || table_number(input, table_find(input, name), value);
}

/* Drops the digits that the way to the lattice and back has spoilt, so that rows compare equal. */
static double tidy(double value, double natural_size)
{
    const double per_unit = pow(10, 9 - floor(log10(fmax(fabs(value), natural_size))));
    return number_tidy(round(value * per_unit) / per_unit) + 0.0;
}

static bool read_theory(TableReader *input, Job *job)
{
    Settings own;
    if (table_find(input, "length") >= 0 && table_find(input, "scale") >= 0)
        return table_fail(input, "these rows are in physical units already");
    if (!table_ensemble(input, &job->bare) ||
        !read_setting(input, "spacing", job->given.spacing, &own.spacing) ||
        !read_setting(input, "cubic", job->given.cubic, &own.cubic) ||
        !read_setting(input, "scale", job->given.scale, &own.scale) ||
        !read_setting(input, "match_at", job->given.match_at, &own.match_at))
        return false;
    if (!theory_is_known(&job->bare.theory) || !(own.spacing > 0))
        return table_fail(input,
                          "a row needs its size, m2, lambda and spacing; start the pipe with "
                          "bare-couplings, or give --spacing and --scale");
    if (job->bare.theory.sextic != 0)
        return table_fail(input, NO_CONTINUUM_SEXTIC);
    const int d = job->bare.theory.lattice.dimensions;
    const char *defect =
        continuum_defect(&(Continuum){d, 0, job->bare.theory.lambda, 0, 0, own.scale});
    if (defect || (defect = matching_prepare(&job->matching, d, own.spacing,
                                             isnan(own.match_at) ? own.scale : own.match_at)))
        return table_fail(input, "%s", defect);
    job->centred = matching_inverse(&job->matching, &job->bare, own.scale);
    Continuum *const theory = &job->theory;
    *theory = continuum_with_cubic(&job->centred, isnan(own.cubic) ? 0 : own.cubic);
    const double mass = continuum_coupling_mass(theory);
    theory->m2 = tidy(theory->m2, mass * mass);
    theory->lambda = tidy(theory->lambda, 0);
    theory->source = tidy(theory->source, pow(mass, d - field_dimension(d)));
    return isfinite(theory->m2) || table_fail(input, "no continuum theory matches this row");
}

/* The numbers of ours that are not converted have no continuum limit. */
static bool is_left_out(const char *name)
{
    int power;
    return word_is_listed(" size m2 lambda source extent volume spacing cubic scale match_at "
                          "dimensions scheme action action_err log_z log_z_err ",
                          name, strlen(name)) ||
           !strncmp(name, "m_eff", 5) || !strcmp(name, "distance") ||
           !strncmp(name, "momentum", 8) || !strncmp(name, "xi_all", 6) ||
           !strncmp(name, "density", 7) || (scaling_of_column(name, &power) && power != 0);
}

static bool put_cell(TableReader *input, int column, const Job *job, TableWriter *output)
{
    SCOPED char *name = copy_string(input->header.columns[column].name);
    scaling_respell(name);
    double dimension, value, field = NAN;
    if (!units_dimension(name, job->theory.dimensions, &dimension)) {
        if (!is_left_out(name))
            table_put_text(output, name, table_cell(input, column));
        return true;
    }
    if (!table_number(input, column, &value) ||
        !table_number(input, table_find(input, "phibar"), &field))
        return false;
    if (job->is_broken && job->bare.source == 0 && !strcmp(name, "f"))
        value += units_second_well(&job->bare.theory.lattice);
    field *= matching_unit(&job->matching, field_dimension(job->theory.dimensions));
    table_put_number(
        output, name,
        units_convert(&job->matching, &job->centred, name, (Estimate){value, 0}).value +
            units_shift(&job->theory, name, field));
    return true;
}

static bool convert_rows(TableReader *input, Job *job, TableWriter *output)
{
    while (table_next(input) && read_theory(input, job)) {
        const Lattice *const lattice = &job->bare.theory.lattice;
        table_add_provenance(output, text_string(&input->provenance));
        table_put_text(output, "size", lattice_name(lattice).text);
        table_put_continuum(output, &job->theory);
        table_put_parameter(output, "spacing", job->matching.spacing);
        table_put_number(output, "length", job->matching.spacing * lattice_longest_extent(lattice));
        for (int column = 0; column < input->header.count; column++)
            if (!put_cell(input, column, job, output))
                return false;
        if (!table_end_row(output))
            return false;
    }
    return !table_failed(input);
}

int main(int argc, char **argv)
{
    Job job = {.given = {NAN, NAN, NAN, NAN}};
    Command command = {
        .name = "physical-units",
        .summary = "give lattice results in the continuum's units, at the end of a pipe",
        .description =
            "Reads rows of fit-ep, auto-ep, average, free-energy or lpt2loop, with the columns "
            "that "
            "bare-couplings gave their theories. It rescales the results, subtracts the "
            "divergences "
            "of f, undoes the shift of a cubic term, and writes the continuum's couplings in place "
            "of the lattice's. Results with no continuum limit, such as phi2, are left out.",
        .example =
            "bare-couplings --dimensions 1 --m2 1 --lambda 24 --length 6 --extents 24,32,48 |\n"
            "    auto-ep --theories - -q | physical-units --show spacing,U2,U4",
        .reads_files = true};
    option_number(&command, "spacing A", &job.given.spacing, LEAST_SCALE, MAX_COUPLING,
                  "the spacing, in place of that column");
    option_number(&command, "scale MU", &job.given.scale, LEAST_SCALE, MAX_COUPLING,
                  "likewise, the renormalisation scale");
    option_number(&command, "match-at MASS", &job.given.match_at, LEAST_SCALE, MAX_COUPLING,
                  "likewise, the mass at which two dimensions were matched (the scale)");
    option_number(&command, "cubic G", &job.given.cubic, -MAX_COUPLING, MAX_COUPLING,
                  "likewise, the cubic coupling (0)");
    option_flag(
        &command, "broken", &job.is_broken,
        "there are two wells: without a source, take the ln 2 that they add to ln Z out of f");
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);

    numerics_init();
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    output.is_long = true;
    table_carry(&output, NULL);
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    return table_writer_close(&output, convert_rows(&input, &job, &output));
}
