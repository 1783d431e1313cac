#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/number.h"
#include "draw/figure.h"
#include "limits/limits.h"
#include "stats/linear.h"

#define MAX_POWER 20

static double read_power(const char *option, const char *text, bool may_vanish)
{
    double power;
    if (!number_parse(text, &power) ||
        !((power > 0 || (may_vanish && power == 0)) && power <= MAX_POWER))
        usage_error("--%s: '%s' is no power above 0 and up to %d", option, text, MAX_POWER);
    return power;
}

static Form read_form(const char *powers, const char *added, Approach approach)
{
    Form form = {.low = NAN, NAN};
    SCOPED char *low = copy_string(powers ? powers : ""), *terms = copy_string(added ? added : "");
    char *high = low;
    strsep(&high, ":,");
    if (powers) {
        form.low = read_power("power", low, approach == APPROACH_EXPONENTIAL);
        form.high = high ? read_power("power", high, false) : form.low;
    }
    if (form.low > form.high || (high && approach == APPROACH_EXPONENTIAL))
        usage_error("--power is one number, or for a power law LOW:HIGH with LOW below HIGH");
    for (char *rest = added ? terms : NULL; rest;) {
        const char *const term = strsep(&rest, ",");
        if (!strcmp(term, "log"))
            form.has_log = true;
        else if (form.added_count < MAX_ADDED_POWERS)
            form.added[form.added_count++] = read_power("add", term, false);
        else
            usage_error("--add takes at most %d powers", MAX_ADDED_POWERS);
    }
    for (int i = 0; i < form.added_count; i++) {
        bool is_repeated =
            approach != APPROACH_EXPONENTIAL && form.added[i] == form.low && form.low == form.high;
        for (int j = 0; j < i; j++)
            is_repeated = is_repeated || form.added[j] == form.added[i];
        if (is_repeated)
            usage_error("--add: the form has the power %g already", form.added[i]);
    }
    return form;
}

/* Cuts both lists in place; `errors` may be NULL. The result is to be freed. */
static SequenceColumn *split_columns(char *names, char *errors, int *count)
{
    const bool has_errors = errors;
    SequenceColumn *const list = allocate(strlen(names) + 1, sizeof *list);
    for (*count = 0; names; (*count)++) {
        list[*count] = (SequenceColumn){.name = strsep(&names, ","), .error = strsep(&errors, ",")};
        if (has_errors && !names != !errors)
            usage_error("--error needs one name for each of --column");
        for (int i = 0; i < *count; i++)
            if (!strcmp(list[i].name, list[*count].name))
                usage_error("--column has '%s' twice", list[i].name);
    }
    return list;
}

static bool run(const Command *command, LimitOptions *options, const char *picture,
                TableWriter *output)
{
    CLEANUP(table_reader_close) TableReader input;
    table_reader_open(&input, command->files, &command->tables);
    CLEANUP(sequences_free) Sequences sequences = {0};
    if (!sequences_read(&input, &options->sequences, &sequences) ||
        !limits_find_direction(&sequences, options, &output->notes))
        return false;
    sequences_form(&sequences, &options->sequences, &output->notes);
    table_add_provenance(output, text_string(&input.provenance));
    const size_t count = sequences.count * (size_t)options->sequences.column_count;
    SCOPED Limit *limits = allocate(count, sizeof *limits);
    const bool ok = limits_write(output, &sequences, options, limits);
    if (ok && picture && output->started)
        table_goes_on(output, limits_draw(&sequences, options, limits, picture));
    for (size_t i = 0; i < count; i++)
        free(limits[i].points);
    return ok;
}

int main(int argc, char **argv)
{
    LimitOptions options = {0};
    const char *columns = NULL, *errors = NULL, *powers = NULL, *added = NULL, *picture = NULL;
    int approach = APPROACH_AUTO, towards = TOWARDS_AUTO;
    Command command = {
        .name = "extrapolate",
        .summary = "extrapolate columns to the infinite lattice, or to zero spacing",
        .description = "Fits X = limit + c/N^power, or limit + c exp(-mass N)/N^power, to the rows "
                       "of each theory and each potential, where N is the longest extent. It drops "
                       "the smallest lattices while chi2 is poor. The error covers the freedom of "
                       "the power or the mass, and the shift on dropping one more lattice. A "
                       "warning says if another form fits as well and gives another limit.",
        .example = "auto-ep --size 8x8,12x12,16x16,24x24 --m2 0.1 --lambda 0.1 --precision 0.001 "
                   "|\n    extrapolate --column m_r,lambda_r --show m_r,lambda_r",
        .reads_files = true};
    option_text(&command, "column A,B,...", &columns,
                "the columns to extrapolate; each X needs its X_err");
    option_text(&command, "error A,B,...", &errors, "the columns that hold their errors instead");
    option_choice(&command, "form " APPROACH_NAMES, &approach,
                  "the approach to the limit; auto is a power law if --power is given, and "
                  "otherwise the better of the two, with an error that covers both (auto)");
    option_text(
        &command, "power P", &powers,
        "the power, or LOW:HIGH to fit it (1:3; for an exponential, 0 or that of a propagator)");
    option_text(&command, "add TERM,...", &added,
                "more terms: a number is a further power, and log is the leading term times ln N");
    option_flag(&command, "known-form", &options.form_is_known,
                "theory gives the form, so do not warn of others that fit as well");
    option_text(&command, "against NAME", &options.sequences.against,
                "a column or a formula in place of N, such as spacing; the couplings may then "
                "change from row to row, and its own errors count");
    option_text(&command, "against-error NAME", &options.sequences.against_error,
                "the column that holds those errors, if it is not X_err");
    option_choice(&command, "towards " TOWARDS_NAMES, &towards,
                  "where that goes; towards zero it stands for 1/N (zero for spacing, infinity for "
                  "a size or a length, and otherwise guessed from the values)");
    option_text(&command, "plot FILE", &picture,
                "draw the points and the fits, to a .pdf, .png or .svg file");
    option_table_input(&command);
    option_table_groups(&command);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "column");
    if (options.sequences.against_error)
        command_require(&command, "against");
    figure_check_name("--plot", picture);
    options.approach = (Approach)approach;
    options.towards = (Towards)towards;
    options.form = read_form(powers, added, options.approach);
    SCOPED char *names = copy_string(columns);
    SCOPED char *error_names = errors ? copy_string(errors) : NULL;
    SCOPED SequenceColumn *list =
        split_columns(names, error_names, &options.sequences.column_count);
    options.sequences.columns = list;

    numerics_init();
    TableWriter output;
    if (!table_writer_open(&output, &command))
        return EXIT_BAD_DATA;
    return table_writer_close(&output, run(&command, &options, picture, &output));
}
