#include "base/memory.h"
#include "base/number.h"
#include "io/table_reader.h"
#include "io/table_writer.h"

/* A number in another's style, such as 1,5 or 0.41(3), is written in ours. */
static bool copy_cell(TableReader *input, int column, TableWriter *output)
{
    const char *const name = input->header.columns[column].name, *const cell =
                                                                     table_cell(input, column);
    double value, error;
    if (number_parse(cell, &value) || cell_number(cell, &value, &error) == MARK_NONE)
        table_put_text(output, name, cell);
    else if (table_number(input, column, &value))
        table_put_number(output, name, value);
    return !table_failed(input);
}

static bool copy_rows(TableReader *input, TableWriter *output)
{
    while (table_next(input)) {
        if (table_find(input, "convention") >= 0 || table_find(input, "kappa") >= 0)
            return table_fail(input,
                              "these rows have a convention already; convert the standard ones");
        if (input->new_header || !output->started)
            table_add_provenance(output, text_string(&input->provenance));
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
            "columns "
            "convention and, if that is kappa, kappa. m2 stays the bare mass squared. It names the "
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
