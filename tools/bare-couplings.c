#include "base/memory.h"
#include "base/number.h"
#include "continuum/continuum_options.h"
#include "continuum/matching.h"
#include "lattice/action.h"
#include "lattice/convention.h"
#include "stats/linear.h"

typedef struct {
    ContinuumOptions options;
    NumberList extents, spacing;
    double length, match_at;
    Matching matching;
    TableWriter table;
} Job;

/* Sets the spacing. At a temperature `extent` is that of time, and space has the nearest whole one.
 */
static Lattice lattice_of(Job *job, const Continuum *theory, int extent, double *spacing)
{
    const int d = theory->dimensions;
    *spacing = (theory->temperature > 0 ? 1 / theory->temperature : job->length) / extent;
    const double wanted = d > 1 ? job->length / *spacing : extent, across = fmax(2, round(wanted));
    if (extent * pow(across, d - 1) > MAX_SITES)
        return (Lattice){0};
    if (across < extent)
        note_warning(&job->table.notes,
                     "%s: the box is shorter than 1/temperature, so the masses will be measured "
                     "along time",
                     continuum_label(theory).text);
    else if (fabs(across - wanted) > 1e-6 * wanted)
        note_remark(&job->table.notes, "%s, extent %d: the length is rounded to %g",
                    continuum_label(theory).text, extent, across * *spacing);
    return lattice_slab(d, extent, (int)across);
}

static bool write_bare(Job *job, const Continuum *theory, int extent)
{
    TableWriter *const table = &job->table;
    const Continuum centred = continuum_centred(theory);
    double spacing;
    const Lattice lattice = lattice_of(job, theory, extent, &spacing);
    const char *defect = matching_prepare(&job->matching, theory->dimensions, spacing,
                                          job->match_at ? job->match_at : theory->scale);
    const Ensemble bare = matching_bare(&job->matching, &centred, lattice);
    if (lattice.sites == 0)
        defect = "the lattice would have too many sites";
    if (!defect && (ensemble_defect(&bare) || bare.theory.lambda <= 0))
        defect = "no lattice theory matches at so coarse a spacing";
    if (defect)
        return note_failure(&table->notes, "%s, extent %d: %s", continuum_label(theory).text,
                            extent, defect);
    const double heaviest = fmax(sqrt(fabs(centred.m2)), continuum_coupling_mass(theory) / 4);
    if (heaviest * job->matching.spacing > 2)
        note_warning(&table->notes,
                     "%s, extent %d: the spacing is too coarse to stand for the continuum",
                     continuum_label(theory).text, extent);
    table_put_ensemble(table, &bare);
    table_put_parameter(table, "spacing", job->matching.spacing);
    table_put_parameter(table, "cubic", theory->cubic);
    table_put_parameter(table, "scale", theory->scale);
    table_put_parameter(table, "match_at", job->matching.mass);
    if (command_has_temperature(table->command))
        table_put_parameter(table, "temperature", theory->temperature);
    return table_end_row(table);
}

static int to_lattice(Command *command, Job *job)
{
    if (job->options.theory.size || job->spacing.count || command_has(command, "convention") ||
        job->options.theory.kappa.count)
        usage_error("--size, --spacing, --convention and --kappa belong to --inverse");
    size_t count;
    SCOPED ContinuumItem *items = options_continua(command, &job->options, &count);
    for (const ContinuumItem *item = items; item < items + count; item++)
        if (continuum_long_axes(&item->theory) > 0)
            command_require(command, "length");
    command_require(command, "extents");
    for (const ContinuumItem *item = items; item < items + count; item++)
        for (size_t i = 0; i < job->extents.count; i++) {
            const double extent = job->extents.values[i];
            if (extent != round(extent) || pow(extent, item->theory.dimensions) > MAX_SITES)
                usage_error("--extents: %g is no whole number, or gives too many sites", extent);
        }
    if (!table_writer_open(&job->table, command))
        return EXIT_BAD_DATA;
    table_expect_continua(&job->table, items, count);
    bool ok = true;
    for (const ContinuumItem *item = items; item < items + count; item++) {
        continuum_carry(&job->table, item->carried, false);
        for (size_t i = 0; i < job->extents.count && ok; i++)
            ok = table_goes_on(&job->table,
                               write_bare(job, &item->theory, (int)job->extents.values[i]));
    }
    return table_writer_close(&job->table, ok);
}

/* An option's one value, or else that of the row's column, or else `otherwise`. */
static double setting(const Command *command, const TableRow *carried, const char *name,
                      double otherwise)
{
    const Option *const option = command_option(command, name);
    const NumberList given = option ? *(const NumberList *)option->target : (NumberList){0};
    if (given.count > 1)
        usage_error("--%s takes one value with --inverse", name);
    SCOPED char *cell = carried ? row_cell(carried, name) : NULL;
    double value = NAN;
    if (cell && !number_parse(cell, &value))
        usage_error("'%.40s' is no value for the column %s", cell, name);
    return list_value(&given, 0, isnan(value) ? otherwise : value);
}

static bool write_continuum(const Command *command, Job *job, const Ensemble *bare,
                            const TableRow *carried)
{
    TableWriter *const table = &job->table;
    const double dimensions =
                     setting(command, carried, "dimensions", bare->theory.lattice.dimensions),
                 spacing = setting(command, carried, "spacing", 1);
    if (dimensions != round(dimensions) || dimensions < 1 || dimensions > MAX_DIMENSIONS ||
        !(spacing > 0))
        return note_failure(&table->notes, "%s: bad dimensions or spacing",
                            ensemble_label(bare).text);
    Matching matching = {(int)dimensions, spacing, .mass = NAN};
    const double given = setting(command, carried, "scale", NAN),
                 scale = isnan(given) ? matching_natural_scale(&matching, bare) : given,
                 mass =
                     job->match_at ? job->match_at : setting(command, carried, "match_at", scale);
    const char *defect = matching_prepare(&matching, (int)dimensions, spacing, mass);
    const Continuum centred = matching_inverse(&matching, bare, scale),
                    theory = continuum_with_cubic(&centred, setting(command, carried, "cubic", 0));
    if (!defect && bare->theory.lambda > 0 && dimensions < 4 && isnan(theory.m2))
        defect = "no continuum theory matches it; try another --scale, or a weaker coupling";
    if (defect || (defect = continuum_defect(&theory)))
        return note_failure(&table->notes, "%s: %s", ensemble_label(bare).text, defect);
    continuum_carry(table, carried, true);
    table_put_continuum(table, &theory);
    table_put_parameter(table, "spacing", spacing);
    Ensemble heavier = *bare;
    heavier.theory.m2 += setting(command, carried, "m2_err", 0);
    const Continuum shifted = matching_inverse(&matching, &heavier, scale);
    table_put_estimate(table, "ratio", continuum_ratio(&centred),
                       fabs(continuum_ratio(&shifted) - continuum_ratio(&centred)));
    return table_end_row(table);
}

static int to_continuum(Command *command, Job *job)
{
    if (job->length || job->extents.count)
        usage_error("--inverse takes --spacing, and not --length or --extents");
    if (command_has_temperature(command))
        usage_error("the couplings do not depend on the temperature, so --inverse takes none");
    TheoryOptions *const options = &job->options.theory;
    options_read_table(command, options);
    if (!options->path && !options->size == !job->options.dimensions.count)
        usage_error("--inverse needs either --dimensions or --size");
    CLEANUP(ensemble_list_free) EnsembleList ensembles = options_ensembles(options);
    if (!table_writer_open(&job->table, command))
        return EXIT_BAD_DATA;
    for (size_t i = 0; i < ensembles.count; i++)
        table_expect(&job->table, &ensembles.items[i].theory);
    bool ok = true;
    for (size_t i = 0; i < ensembles.count && ok; i++)
        ok = table_goes_on(
            &job->table, write_continuum(command, job, &ensembles.items[i], ensembles.carried[i]));
    return table_writer_close(&job->table, ok);
}

int main(int argc, char **argv)
{
    Job job = {0};
    bool inverse = false;
    CLEANUP(command_free)
    Command command = {
        .name = "bare-couplings",
        .summary = "match a continuum theory to lattices, or a lattice theory to the continuum",
        .description =
            "Writes a lattice theory for each extent, as a table for --theories. A cubic term is "
            "shifted away. The columns spacing, cubic, scale, match_at and temperature are carried "
            "along a pipe, for physical-units at its end. With --inverse the couplings given are a "
            "lattice's, and it writes the continuum's, and their dimensionless ratio.",
        .example =
            "bare-couplings --dimensions 2 --m2 1 --lambda 24 --scale 1 --length 8 --extents "
            "16,24,32"};
    option_continuum(&command, &job.options);
    option_number(&command, "length L", &job.length, LEAST_SCALE, MAX_COUPLING,
                  "the side of the box, in physical units");
    option_list(&command, "extents LIST", &job.extents, 2, MAX_SITES,
                "its numbers of sites; at a temperature those along time, which fix the spacing");
    option_number(&command, "match-at MASS", &job.match_at, LEAST_SCALE, MAX_COUPLING,
                  "in two dimensions, a mass near the particle's, at which the spacing's effects "
                  "are least (the scale)");
    option_flag(&command, "inverse", &inverse,
                "go from the lattice to the continuum; the scale is then by default that of the "
                "ratio");
    option_list(&command, "spacing A", &job.spacing, LEAST_SCALE, MAX_COUPLING,
                "for --inverse, the spacing in physical units (1)")
        ->has_column = true;
    option_size(&command, &job.options.theory);
    option_convention(&command, &job.options.theory);
    option_table_output(&command);
    command_parse(&command, argc, argv);

    numerics_init();
    const int status = inverse ? to_continuum(&command, &job) : to_lattice(&command, &job);
    continuum_options_free(&job.options);
    return status;
}
