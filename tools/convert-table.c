#include "base/memory.h"
#include "io/tables/table_copy.h"

static bool start_row(TableReader *input, void *context)
{
    TableWriter *const output = context;
    const Convention convention = output->convention;
    output->converts = table_find(input, "convention") < 0 || table_convention(input) != convention;
    if (!output->converts)
        return true;
    /* auto-ep's standard rows show a kappa beside their m2. */
    const bool is_in_kappa = table_find(input, "kappa") >= 0 && table_find(input, "m2") < 0;
    if (table_find(input, "convention") >= 0 || is_in_kappa)
        return table_fail(input, "these rows have a convention already; convert the standard ones");
    if (convention == CONVENTION_KAPPA && table_is_physical(input))
        return table_fail(input, "these rows are in physical units, which have no kappa");
    return true;
}

/* The writer rescales what it is given. */
static bool put_cell(TableReader *input, const OurColumn *column, void *context)
{
    TableWriter *const output = context;
    const bool is_rescaled = column->info.field != 0 || column->info.offset != OFFSET_NONE ||
                             (column->info.role & ROLE_COUPLING);
    double value;
    if (is_rescaled && *table_cell(input, column->index) &&
        !table_number(input, column->index, &value))
        return false;
    return table_copy_column(input, column, output);
}

int main(int argc, char **argv)
{
    int convention = 0;
    Command command = {
        .name = "convert-table",
        .summary = "give a table in another normalisation of the action, at the end of a pipe",
        .description =
            "Rescales the couplings and every column that the other tools write, and adds the "
            "columns convention and, if that is kappa, kappa. m2 stays the bare mass squared. "
            "lambda_r stays the coefficient of phi^4/24; for quarter and flow, lambda_r_prime is "
            "the renormalised coupling in the normalisation of lambda. It names the "
            "columns that it does not know, and leaves them alone. The tools that average and fit "
            "refuse its output.",
        .example = "cluster-gen --convention kappa --kappa 0.3 --lambda 1 | measure | average |\n"
                   "    convert-table --convention kappa --show chi,abs_phibar",
        .reads_files = true};
    option_choice(&command, "convention " CONVENTION_NAMES, &convention,
                  "the convention, which must be given");
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "convention");

    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    output.is_long = true;
    output.convention = (Convention)convention;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    const Converter converter = {start_row, put_cell, &output};
    return table_writer_close(&output, table_copy(&input, &output, converter));
}
