#include "analysis/averages.h"
#include "analysis/stage.h"

static bool write_row(TableWriter *table, Samples *samples, const void *averaging)
{
    table_put_ensemble(table, &samples->ensemble);
    averages_put(table, samples, averaging);
    return table_end_row(table);
}

int main(int argc, char **argv)
{
    Averaging averaging = {0};
    int phase = PHASE_AUTO;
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
    option_flag(&command, "plain", &averaging.plain,
                "the paper's plain means, without the identities as control variates");
    option_skip(&command, &skip);
    option_choice(&command, "phase " PHASE_NAMES, &phase,
                  "keep both wells, or one; auto keeps one if the barrier is high (auto)");
    option_table_output(&command);
    command_parse(&command, argc, argv);
    averaging.phase = (Phase)phase;
    return stage_run(&command, skip, write_row, &averaging);
}
