#include <string.h>

#include "base/memory.h"
#include "io/tables/table_reader.h"
#include "io/tables/table_writer.h"
#include "lattice/label.h"
#include "limits/finite_size.h"

static bool put_tension(TableReader *input, TableWriter *output)
{
    const char *const advice = "give rows of fit-ep";
    Ensemble ensemble;
    Lattice *const lattice = &ensemble.theory.lattice;
    Estimate barrier;
    if (!table_require(input, "barrier", advice) || !table_require(input, "barrier_err", advice) ||
        !table_ensemble(input, &ensemble) || !table_lattice(input, lattice) ||
        !table_estimate(input, "barrier", &barrier))
        return false;
    if (!lattice_is_cubic(lattice))
        return table_fail(input, "the lattice must have 2 to 4 equal extents");
    if (!(barrier.value > 0 && isfinite(barrier.value)))
        return table_fail(input, "%s shows no barrier", theory_label(&ensemble.theory).text);
    const Estimate tension = tension_of_barrier(lattice, barrier);
    table_add_provenance(output, text_string(&input->provenance));
    table_put_theory(output, &ensemble.theory);
    table_put_estimate(output, "tension", tension.value, tension.error);
    return table_end_row(output);
}

static bool run(const Command *command, TableWriter *output)
{
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command->files, &command->tables);
    while (table_next(&input)) {
        const int potential = table_find(&input, "potential");
        const bool is_legendre =
            potential >= 0 && !strcmp(table_cell(&input, potential), "legendre");
        double place = 1; /* of the rows of wells, only that on the positive side counts */
        if (table_find(&input, "weight") >= 0 &&
            !table_number(&input, table_find(&input, "phi0"), &place))
            return false;
        if (!is_legendre && place > 0 && !put_tension(&input, output))
            return false;
    }
    return !table_failed(&input) &&
           (output->started ||
            fail("there is no row of the constraint potential, which has the barrier"));
}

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
            "those at positive phi0.",
        .example =
            "cluster-gen --multicanonical --size 12x12,16x16 --m2 -1.5 --lambda 6 -n 50000 |\n"
            "    measure | fit-ep --method joint | interface-tension",
        .reads_files = true};
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    return table_writer_close(&output, run(&command, &output));
}
