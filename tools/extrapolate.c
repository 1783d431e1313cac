#include <stdlib.h>

#include "base/memory.h"
#include "io/table_reader.h"
#include "io/table_writer.h"
#include "stats/extrapolation.h"
#include "stats/linear.h"

static bool read_size(TableReader *table, const char *column, SizedEstimate *point)
{
    Lattice lattice;
    CLEANUP(text_free) Text error = {0};
    text_printf(&error, "%s_err", column);
    const char *const advice = "each row needs a size, and the --column with its error";
    if (!table_require(table, "size", advice) || !table_require(table, column, NULL) ||
        !table_require(table, error.data, advice) ||
        !table_finite(table, table_find(table, column), &point->value) ||
        !table_finite(table, table_find(table, error.data), &point->error))
        return false;
    if (lattice_parse(table_cell(table, table_find(table, "size")), &lattice) ||
        !(point->error > 0))
        return table_fail(table, "the size must be like 20x20, and the error positive");
    point->extent = lattice_longest_extent(&lattice);
    return true;
}

static bool write_limit(TableReader *input, TableWriter *output, const char *column, Range powers)
{
    SCOPED SizedEstimate *points = NULL;
    size_t count = 0;
    for (; table_next(input); count++) {
        points = grow(points, count, sizeof *points);
        if (!read_size(input, column, &points[count]))
            return false;
    }
    Limit limit;
    if (table_failed(input) || !extrapolate(points, count, powers.low, powers.high, &limit))
        return false;
    if (chi2_probability(limit.chi2, limit.dof) < 1e-4)
        note_warning(&output->notes,
                     "a bad fit, with chi2 = %.1f for %d degrees of freedom; add larger lattices",
                     limit.chi2, limit.dof);
    table_add_provenance(output, text_string(&input->provenance));
    table_put_estimate(output, column, limit.value, limit.error);
    table_put_number(output, "smallest", limit.smallest);
    table_put_number(output, "largest", limit.largest);
    table_put_rough(output, "power", "", limit.power);
    table_put_rough(output, "chi2", "", limit.chi2);
    table_put_number(output, "dof", limit.dof);
    return table_end_row(output);
}

int main(int argc, char **argv)
{
    const char *column = NULL;
    Range powers = {1, 3};
    Command command = {
        .name = "extrapolate",
        .summary = "extrapolate a column to the infinite lattice",
        .description =
            "Fits X(N) = limit + c/N^power to a row for each size, and drops the smallest lattices "
            "while chi2 is poor. The error covers the power's freedom, and the shift on dropping "
            "one more.",
        .example = "extrapolate --column m2 --power 1.5:3.5 crossings.tsv",
        .reads_files = true};
    option_text(&command, "column NAME", &column, "the column X, which needs X_err");
    option_range(&command, "power LOW:HIGH", &powers, "the powers allowed (1:3)");
    option_table_input(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "column");
    if (!(powers.low > 0 && powers.high <= 20))
        usage_error("--power must lie above 0, and at most at 20");

    numerics_init();
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command.files, &command.tables);
    return table_writer_close(&output, write_limit(&input, &output, column, powers));
}
