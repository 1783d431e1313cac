#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "continuum/continuum_options.h"
#include "continuum/units.h"
#include "io/tables/carried.h"
#include "io/tables/table_copy.h"
#include "stats/linear.h"

/* What bare-couplings has put into a table, unless an option takes its place. */
typedef struct {
    double spacing, cubic, scale, match_at;
} Settings;

typedef struct {
    Settings given;
    NumberList temperatures;
    bool is_broken, wants_condensate;
    Matching matching;
    Ensemble bare;
    Continuum centred, theory;
    double temperature; /* nan if none was stated */
    TableWriter *output;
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

/* A limit of large volume has no size. */
static bool read_dimensions(TableReader *input, Lattice *lattice)
{
    double dimensions = 0;
    if (lattice->dimensions)
        return true;
    if (!table_number(input, table_find(input, "dimensions"), &dimensions))
        return false;
    if (dimensions >= 1 && dimensions <= MAX_DIMENSIONS)
        lattice->dimensions = (int)dimensions;
    return true;
}

static bool has_temperature(const Lattice *lattice, double spacing, double T)
{
    if (T == 0)
        return lattice->dimensions == 1 || lattice_is_cubic(lattice);
    return fabs(T * spacing * lattice_shortest_extent(lattice) - 1) < 1e-6;
}

/* A column of that name is ours only if it fits the lattice, since the user's may be another
 * theory's. One temperature can stand in for the spacing. */
static bool read_temperature(TableReader *input, const Job *job, double *spacing, double *T)
{
    const Lattice *const lattice = &job->bare.theory.lattice;
    const NumberList *const given = &job->temperatures;
    if (isnan(*spacing) && given->count == 1 && lattice->sites)
        *spacing = 1 / (*given->values * lattice_shortest_extent(lattice));
    *T = NAN;
    for (size_t i = 0; i < given->count; i++)
        if (has_temperature(lattice, *spacing, given->values[i]) && !(*T > 0))
            *T = given->values[i];
    if (given->count && isnan(*T) && *spacing > 0)
        return table_fail(input, "this lattice is at the temperature %g, and not at --temperature",
                          1 / (*spacing * lattice_shortest_extent(lattice)));
    const int column = header_find(&input->header, "temperature");
    double listed;
    if (column < 0)
        return true;
    const bool is_ours = number_parse(table_cell(input, column), &listed) &&
                         has_temperature(lattice, *spacing, listed);
    input->header.columns[column].role = is_ours ? ROLE_KIND : ROLE_GIVEN;
    if (is_ours)
        *T = listed;
    return true;
}

static bool read_theory(TableReader *input, Job *job)
{
    Settings own;
    if (!table_ensemble(input, &job->bare) || !read_dimensions(input, &job->bare.theory.lattice) ||
        !read_setting(input, "spacing", job->given.spacing, &own.spacing) ||
        !read_setting(input, "cubic", job->given.cubic, &own.cubic) ||
        !read_setting(input, "scale", job->given.scale, &own.scale) ||
        !read_setting(input, "match_at", job->given.match_at, &own.match_at) ||
        !read_temperature(input, job, &own.spacing, &job->temperature))
        return false;
    if (!theory_is_known(&job->bare.theory) || !(own.spacing > 0))
        return table_fail(input,
                          "a row needs its size, m2, lambda and spacing; start the pipe with "
                          "bare-couplings, or give --spacing and --scale");
    if (job->bare.theory.sextic != 0)
        return table_fail(input, NO_CONTINUUM_SEXTIC);
    const int d = job->bare.theory.lattice.dimensions;
    const char *defect = continuum_defect(
        &(Continuum){.dimensions = d,
                     .lambda = job->bare.theory.lambda,
                     .cubic = isnan(own.cubic) ? 0 : own.cubic,
                     .scale = own.scale,
                     .other_components = theory_components(&job->bare.theory) - 1});
    if (defect || (defect = matching_prepare(&job->matching, d, own.spacing,
                                             isnan(own.match_at) ? own.scale : own.match_at)))
        return table_fail(input, "%s", defect);
    job->centred = matching_inverse(&job->matching, &job->bare, own.scale);
    Continuum *const theory = &job->theory;
    *theory = continuum_with_cubic(&job->centred, isnan(own.cubic) ? 0 : own.cubic);
    theory->temperature = fmax(0, job->temperature);
    const double mass = continuum_coupling_mass(theory);
    theory->m2 = tidy(theory->m2, mass * mass);
    theory->lambda = tidy(theory->lambda, 0);
    theory->source = tidy(theory->source, pow(mass, d - field_dimension(d)));
    return isfinite(theory->m2) || table_fail(input, "no continuum theory matches this row");
}

/* Where the lattice's m² or λ is a result, as at a crossing, the continuum's takes on its error. */
static bool put_errors_of_couplings(TableReader *input, const Job *job)
{
    static const struct {
        Parameter parameter;
        const char *error_name;
    } couplings[] = {{PARAMETER_M2, "m2_err"}, {PARAMETER_LAMBDA, "lambda_err"}};
    double errors[LENGTH(couplings)] = {0};
    for (int i = 0; i < LENGTH(couplings); i++) {
        double error = 0;
        if (!table_number(input, table_find(input, couplings[i].error_name), &error))
            return false;
        Ensemble moved = job->bare;
        ensemble_set(&moved, couplings[i].parameter,
                     ensemble_get(&moved, couplings[i].parameter) + error);
        const Continuum other = matching_inverse(&job->matching, &moved, job->centred.scale);
        errors[0] = hypot(errors[0], other.m2 - job->centred.m2);
        errors[1] = hypot(errors[1], other.lambda - job->centred.lambda);
    }
    for (int i = 0; i < LENGTH(couplings); i++)
        if (table_find(input, couplings[i].error_name) >= 0)
            table_put_rough(job->output, couplings[i].error_name, "", errors[i]);
    return true;
}

/* Wells and tilted curves give U − Jφ, which a shift of the field leaves as it is. */
static bool is_tilted(const TableReader *input, const Job *job, const ColumnInfo *info)
{
    const bool has_field = table_find(input, "phibar") >= 0;
    const bool is_tilted_curve =
        has_field && job->bare.source != 0 && table_find(input, "method") >= 0;
    if (info->offset == OFFSET_POTENTIAL)
        return is_tilted_curve || !has_field;
    return info->offset == OFFSET_SLOPE && is_tilted_curve;
}

static bool put_value(TableReader *input, const OurColumn *column, const Job *job)
{
    const ColumnInfo *const info = &column->info;
    double value, field = NAN;
    if (!table_number(input, column->index, &value) ||
        !table_number(input, table_find(input, "phibar"), &field))
        return false;
    if (column->part == PART_ERROR || info->offset == OFFSET_NONE) {
        table_put_number(job->output, column->name, value * units_factor(&job->matching, info));
        return true;
    }
    if (job->is_broken && job->bare.source == 0 && job->centred.other_components == 0 &&
        info->offset == OFFSET_FREE_ENERGY)
        value += units_second_well(&job->bare.theory.lattice);
    value = units_convert(&job->matching, &job->centred, info->name, (Estimate){value, 0}).value;
    field = units_convert(&job->matching, &job->centred, "phibar", (Estimate){field, 0}).value;
    if (!is_tilted(input, job, info))
        value += units_shift(&job->theory, info->name, field);
    table_put_number(job->output, column->name, value);
    return true;
}

static bool put_cell(TableReader *input, const OurColumn *column, void *context)
{
    const Job *const job = context;
    const ColumnInfo *const info = &column->info;
    if (column->part == PART_STATISTIC)
        return table_copy_column(input, column, job->output);
    if (!strcmp(column->name, "scheme")) /* that of lpt2loop, whose name is now taken */
        table_put_text(job->output, "lattice_scheme", table_cell(input, column->index));
    const bool is_restated =
        row_has(&job->output->row, column->name) || (info->role & (ROLE_EXTENT | ROLE_CONTINUUM));
    if (is_restated || info->scaling == SCALING_ON_LATTICE)
        return true;
    if (info->field == 0 && info->mass == 0 && info->volume == 0)
        return table_copy_column(input, column, job->output);
    return put_value(input, column, job);
}

/* Of the field that is measured from its centre. */
static bool put_condensate(TableReader *input, const Job *job)
{
    Estimate phi2 = {NAN, NAN};
    if (!table_estimate(input, "phi2", &phi2))
        return false;
    const Estimate condensate = matching_condensate(&job->matching, &job->centred, phi2);
    table_put_estimate(job->output, "condensate", condensate.value, condensate.error);
    return true;
}

static bool start_row(TableReader *input, void *context)
{
    Job *const job = context;
    if (!read_theory(input, job))
        return false;
    TableWriter *const output = job->output;
    const Lattice *const lattice = &job->bare.theory.lattice;
    output->expects[PARAMETER_COMPONENTS] |= table_find(input, "components") >= 0;
    if (lattice->sites)
        table_put_text(output, "size", lattice_name(lattice).text);
    table_put_continuum(output, &job->theory);
    if (job->temperature == 0 && !row_has(&output->row, "temperature"))
        table_put_parameter(output, "temperature", 0);
    table_put_parameter(output, "spacing", job->matching.spacing);
    table_put_number(output, "length",
                     lattice->sites ? job->matching.spacing * lattice_longest_extent(lattice)
                                    : INFINITY);
    return put_errors_of_couplings(input, job) &&
           (!job->wants_condensate || put_condensate(input, job));
}

int main(int argc, char **argv)
{
    Job job = {.given = {NAN, NAN, NAN, NAN}};
    CLEANUP(command_free)
    Command command = {
        .name = "physical-units",
        .summary = "give lattice results in the continuum's units, at the end of a pipe",
        .description =
            "Reads rows of fit-ep, auto-ep, average, free-energy or lpt2loop, with the columns "
            "that bare-couplings gave their theories. It rescales the results, subtracts the "
            "divergences of f, undoes the shift of a cubic term, and writes the continuum's "
            "couplings in place of the lattice's. Results with no continuum limit, such as phi2, "
            "are left out.",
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
    option_list(&command, "temperature LIST", &job.temperatures, 0, MAX_COUPLING,
                "likewise, the temperatures, of which each row takes the one that its shortest "
                "extent has; a single one also fixes the spacing");
    option_flag(
        &command, "broken", &job.is_broken,
        "there are two wells: without a source, take the ln 2 that they add to ln Z out of f");
    option_flag(&command, "condensate", &job.wants_condensate,
                "in three dimensions, also give the renormalised phi2, as the column condensate");
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);

    numerics_init();
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    output.is_long = true;
    job.output = &output;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    const Converter converter = {start_row, put_cell, &job};
    return table_writer_close(&output, table_copy(&input, &output, converter));
}
