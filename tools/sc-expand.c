#include "base/memory.h"
#include "io/table_writer.h"
#include "io/theory_options.h"
#include "series/resummation.h"
#include "stats/linear.h"

#define DOUBTFUL_SPREAD 0.1

typedef struct {
    TheoryOptions theory;
    NumberList xi;
    int order, bender;
    bool coefficients;
    TableWriter table;
} Job;

static bool write_coefficients(Job *job, const Theory *theory)
{
    const SiteWeight weight = site_of_theory(2, theory->m2, theory->lambda);
    const Susceptibilities series = hopping_series_of(&weight, job->order);
    for (int n = 0; n <= job->order; n++) {
        table_put_parameter(&job->table, "m2", theory->m2);
        table_put_parameter(&job->table, "lambda", theory->lambda);
        table_put_count(&job->table, "order", (uint64_t)n);
        table_put_number(&job->table, "chi", (double)series.chi.c[n]);
        table_put_number(&job->table, "mu2", (double)series.mu2.c[n]);
        table_put_number(&job->table, "chi4", (double)series.chi4.c[n]);
        if (!table_end_row(&job->table))
            return false;
    }
    return true;
}

static bool write_coupling(Job *job, const Theory *theory, double xi)
{
    Resummed result = {.xi = {xi, 0}};
    const char *const defect = job->bender ? NULL
                               : isnan(xi)
                                   ? resum_at_mass(theory->lambda, theory->m2, job->order, &result)
                                   : resum_at_length(theory->lambda, xi, job->order, &result);
    const Label label = theory_label(&(Theory){.m2 = theory->m2, theory->lambda});
    if (defect)
        return note_failure(&job->table.notes, "%s: %s", label.text, defect);
    if (job->bender && isnan(result.g.value = hopping_bender(theory->lambda, xi, job->order)))
        note_remark(&job->table.notes,
                    "%s: g is nan, since the truncated series is negative; use --method pade",
                    label.text);
    if (result.g.error > DOUBTFUL_SPREAD * fabs(result.g.value) + 1e-9 ||
        result.xi.error > DOUBTFUL_SPREAD * result.xi.value)
        note_warning(&job->table.notes,
                     "%s: the approximants spread widely, so the result is rough", label.text);
    if (!job->bender && result.xi.value > job->order && isnormal(theory->lambda))
        note_warning(
            &job->table.notes,
            "%s: xi is beyond the series' reach at finite lambda, and the spread understates "
            "the error",
            label.text);
    if (isinf(theory->lambda) && !job->bender)
        note_remark(&job->table.notes,
                    "%s: m2 is nan, since it falls without bound as lambda grows", label.text);
    table_put_parameter(&job->table, "lambda", theory->lambda);
    table_put_text(&job->table, "method", job->bender ? "bender" : "pade");
    table_put_count(&job->table, "order", (uint64_t)job->order);
    if (job->bender) {
        table_put_parameter(&job->table, "xi", xi);
        table_put_number(&job->table, "g", result.g.value);
    } else {
        table_put_estimate(&job->table, "m2", result.m2.value, result.m2.error);
        table_put_estimate(&job->table, "xi", result.xi.value, result.xi.error);
        table_put_estimate(&job->table, "g", result.g.value, result.g.error);
    }
    return table_end_row(&job->table);
}

static bool write_theory(Job *job, const Theory *theory, double xi)
{
    return job->coefficients ? write_coefficients(job, theory) : write_coupling(job, theory, xi);
}

static void check_options(const Job *job)
{
    const TheoryOptions *const theory = &job->theory;
    const bool by_mass = theory->values[PARAMETER_M2].count || theory->kappa.count;
    if (options_lattice(theory).dimensions != 2)
        usage_error("the series are those of the square lattice, in two dimensions");
    if (theory->size)
        report("--size is ignored: the series are for the infinite lattice");
    if (job->coefficients ? job->xi.count > 0 : by_mass == (job->xi.count > 0))
        usage_error(job->coefficients ? "--coefficients takes --m2, not --xi"
                                      : "one of --xi and --m2 is needed");
    if (!by_mass && theory->convention == CONVENTION_KAPPA)
        usage_error("--convention kappa needs --kappa");
    for (size_t i = 0; i < theory->values[PARAMETER_LAMBDA].count; i++)
        if (isinf(theory->values[PARAMETER_LAMBDA].values[i]) ? by_mass && !job->coefficients
                                                              : job->coefficients && !by_mass)
            usage_error(by_mass ? "lambda = inf has no m2; give --xi"
                                : "--coefficients needs --m2, unless lambda is inf");
    if (job->coefficients)
        return;
    if (job->bender && (by_mass || job->order < 1 || job->order >= MAX_HOPPING_ORDER))
        usage_error("--method bender needs --xi, and an --order from 1 to %d",
                    MAX_HOPPING_ORDER - 1);
    if (!job->bender && job->order < MIN_PADE_ORDER)
        usage_error("--method pade needs an --order of at least %d", MIN_PADE_ORDER);
}

int main(int argc, char **argv)
{
    Job job = {.order = 10};
    CLEANUP(command_free)
    Command command = {
        .name = "sc-expand",
        .summary = "sum the strong-coupling expansion on the infinite square lattice",
        .description =
            "Derives the hopping series of chi, mu2 and chi4, and sums them for the dimensionless "
            "coupling g. Pade approximants give an error from their spread; bender is the "
            "paper's extrapolant, which is poor at finite lambda and has no error.",
        .example = "sc-expand --xi 3.6 --lambda 10,100,inf --method pade"};
    option_list(&command, "lambda LIST", &job.theory.values[PARAMETER_LAMBDA], 0, INFINITY,
                "bare coupling, or inf for the Ising limit");
    option_list(&command, "xi LIST", &job.xi, 1e-3, INFINITY, "correlation length, or inf");
    option_list(&command, "m2 LIST", &job.theory.values[PARAMETER_M2], -1e15, 1e15,
                "bare mass squared, in place of --xi");
    option_choice(&command, "method pade|bender", &job.bender, "how to sum the series (pade)");
    option_integer(&command, "order N", &job.order, 0, MAX_HOPPING_ORDER,
                   "the last order, at most 14, or bender's L (10)");
    option_flag(&command, "coefficients", &job.coefficients, "write the series themselves");
    option_text(&command, "size NxN", &job.theory.size,
                "accepted if it has two extents, and ignored");
    option_convention(&command, &job.theory);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    command_require(&command, "lambda");
    check_options(&job);

    numerics_init();
    CLEANUP(ensemble_list_free) EnsembleList theories = options_theories(&job.theory);
    if (!table_writer_open(&job.table, &command))
        return EXIT_BAD_DATA;
    bool ok = true;
    for (size_t i = 0; i < theories.count; i++)
        for (size_t j = 0; j < list_length(&job.xi) && ok; j++)
            ok = table_goes_on(&job.table, write_theory(&job, &theories.items[i].theory,
                                                        list_value(&job.xi, j, NAN)));
    return table_writer_close(&job.table, ok);
}
