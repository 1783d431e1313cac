#include "analysis/estimates/averages.h"
#include "analysis/rows/stage.h"

typedef struct {
    bool plain, no_masses, false_vacuum, quiet;
    int phase, rows;
} Options;

static bool write_rows(TableWriter *table, SampleSet *ensembles, const void *context)
{
    const Options *const options = context;
    table->notes.omits_remarks = options->quiet;
    const Averaging averaging = {.plain = options->plain,
                                 .asked = (Phase)options->phase,
                                 .without_masses = options->no_masses,
                                 .seeks_false_vacuum = options->false_vacuum};
    return averages_write(table, ensembles, averaging, (AverageRows)options->rows);
}

int main(int argc, char **argv)
{
    Options options = {.phase = PHASE_AUTO};
    uint64_t skip = 0;
    Command command = {
        .name = "average",
        .summary = "average a table's columns, with errors that count autocorrelation",
        .description =
            "Writes a row for each ensemble, with X, X_err and X_tau for every column X. From "
            "measure's columns it also derives chi, xi, Z, m_r, the derivatives U1 to U4 of "
            "the effective potential, lambda_r and g, and tests the exact identities of the "
            "action (the pull_ columns). Any time series will do, even a bare column of numbers.",
        .example = "hmc-gen --m2 0.1 --lambda 0.1 -n 100000 | measure | average",
        .reads_files = true};
    option_flag(&command, "plain", &options.plain,
                "the paper's plain means, without the identities as control variates");
    option_flag(&command, "no-masses", &options.no_masses,
                "take only Z from a correlator, and neither its effective masses nor m_pole");
    option_skip(&command, &skip);
    option_choice(
        &command, "phase " PHASE_NAMES, &options.phase,
        "keep both wells, or one; auto keeps one if it does not matter where it is cut (auto)");
    option_flag(&command, "false-vacuum", &options.false_vacuum,
                "the rows are meant to stay in the well opposite to the source; the column escaped "
                "counts those that have not");
    option_choice(&command, "rows " AVERAGE_ROWS_NAMES, &options.rows,
                  "write a row for each ensemble, or for each distance or momentum of what measure "
                  "has added (ensembles)");
    option_flag(&command, "quiet,q", &options.quiet,
                "leave out remarks, such as why a value is nan; warnings stay")
        ->unrecorded = true;
    option_table_input(&command);
    option_table_groups(&command);
    option_table_weights(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    if (options.false_vacuum && options.phase == PHASE_SYMMETRIC)
        usage_error("--false-vacuum keeps to one well, and so contradicts --phase symmetric");
    if (options.false_vacuum)
        options.phase = PHASE_BROKEN;
    return stage_run(&command, skip, write_rows, &options);
}
