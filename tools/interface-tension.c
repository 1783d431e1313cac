#include "base/language.h"
#include "limits/tensions.h"

int main(int argc, char **argv)
{
    Command command = {
        .name = "interface-tension",
        .summary = "turn the barrier of each lattice into an interface tension",
        .description =
            "At the top of the barrier two flat interfaces cross the lattice. This takes "
            "from the barrier in each of fit-ep's rows the known logarithm of the extent N, and "
            "divides by their area, 2 N^(d-1). What is left still has a correction that "
            "falls as 1/N^(d-1), for extrapolate to remove. Of the rows of fit-ep --wells it takes "
            "the outer one at positive phi0, and refuses it unless it coexists with its neighbour.",
        .example =
            "cluster-gen --multicanonical --size 12x12,16x16 --m2 -1.5 --lambda 6 -n 50000 |\n"
            "    measure | fit-ep --method joint | interface-tension",
        .reads_files = true};
    option_table_input(&command);
    option_table_groups(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    return table_writer_close(&output, tensions_write(&input, &output));
}
