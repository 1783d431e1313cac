#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "io/tables/table_reader.h"
#include "io/tables/table_writer.h"
#include "lattice/scaling.h"

/* Whether the conversion changes a column, or needs it. */
static bool must_be_number(const char *name)
{
    int power;
    return scaling_of_column(name, &power) &&
           (power || word_is_listed(" m2 lambda lambda_r action f log_z log_weight log_q ", name,
                                    strlen(name)));
}

/* A number in another's style, such as 1,5 or 0.41(3), is written in ours. */
static bool copy_cell(TableReader *input, int column, TableWriter *output)
{
    const char *const name = input->header.columns[column].name;
    const char *const cell = table_cell(input, column);
    double value, error;
    const bool is_text = cell_number(cell, &value, &error) == MARK_NONE;
    if (number_parse(cell, &value) || (is_text && !(*cell && must_be_number(name))))
        table_put_text(output, name, cell);
    else if (table_number(input, column, &value))
        table_put_number(output, name, value);
    return !table_failed(input);
}

/* A table that has both spellings of a name means two things by them. */
static void respell_names(TableHeader *header)
{
    for (Column *column = header->columns; column < header->columns + header->count; column++) {
        SCOPED char *ours = copy_string(column->name);
        scaling_respell(ours);
        if (header_find(header, ours) == column - header->columns)
            memcpy(column->name, ours, strlen(ours));
    }
}

static bool copy_rows(TableReader *input, TableWriter *output)
{
    while (table_next(input)) {
        if (table_find(input, "convention") >= 0 || table_find(input, "kappa") >= 0)
            return table_fail(input,
                              "these rows have a convention already; convert the standard ones");
        if (input->new_header) {
            respell_names(&input->header);
            table_add_provenance(output, text_string(&input->provenance));
        }
        for (int column = 0; column < input->header.count; column++)
            if (!copy_cell(input, column, output))
                return false;
        if (!table_end_row(output))
            return false;
    }
    table_add_provenance(output, text_string(&input->provenance));
    if (output->strangers.length)
        report("these columns are not known, and are left as they are:%s", output->strangers.data);
    return !table_failed(input);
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
            "columns that it does not know, and leaves them alone. The tools that analyse tables "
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
    output.is_long = output.converts = true;
    output.convention = (Convention)convention;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    return table_writer_close(&output, copy_rows(&input, &output));
}
