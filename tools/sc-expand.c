#include <stdio.h>

#include "base/memory.h"
#include "io/tables/table_writer.h"
#include "io/theories/theory_options.h"
#include "lattice/action.h"
#include "lattice/label.h"
#include "lattice/rivals.h"
#include "series/trajectory.h"
#include "stats/linear.h"

enum { PAPER_ORDER = 10, NOT_GIVEN = -1 };
#define DOUBTFUL_SPREAD 0.1

typedef struct {
    TheoryOptions theory;
    NumberList xi;
    Expansion expansion;
    int bender;
    bool coefficients;
    TableWriter *table;
    double xi_of_row;
} Job;

static void put_interaction(Job *job, const Theory *theory)
{
    table_put_parameter(job->table, "lambda", theory->lambda);
    if (job->table->expects[PARAMETER_SEXTIC])
        table_put_parameter(job->table, "sextic", theory->sextic);
    if (job->table->expects[PARAMETER_COMPONENTS])
        table_put_parameter(job->table, "components", theory_components(theory));
}

static bool write_coefficients(Job *job, const Theory *theory)
{
    const SiteWeight weight = site_of_theory(job->expansion.dimensions, theory);
    const Susceptibilities series =
        hopping_series_of(job->expansion.dimensions, &weight, job->expansion.order);
    for (int n = 0; n <= job->expansion.order; n++) {
        table_put_parameter(job->table, "m2", theory->m2);
        put_interaction(job, theory);
        table_put_count(job->table, "order", (uint64_t)n);
        table_put_number(job->table, "chi", (double)series.chi.c[n]);
        table_put_number(job->table, "mu2", (double)series.mu2.c[n]);
        table_put_number(job->table, "chi4", (double)series.chi4.c[n]);
        table_put_count(job->table, "dimensions", (uint64_t)job->expansion.dimensions);
        if (!table_end_row(job->table))
            return false;
    }
    return true;
}

static void put_method(Job *job, const Theory *theory)
{
    put_interaction(job, theory);
    table_put_text(job->table, "method", job->bender ? "bender" : "pade");
    table_put_count(job->table, "order", (uint64_t)job->expansion.order);
}

static bool write_extrapolant(Job *job, const Theory *theory, double xi)
{
    const int dimensions = job->expansion.dimensions;
    const double g = hopping_bender(dimensions, theory->lambda, xi, job->expansion.order);
    if (isnan(g))
        note_remark(&job->table->notes,
                    "%s: g is nan, since the truncated series is negative; use --method pade",
                    theory_label(&(Theory){.m2 = NAN, theory->lambda}).text);
    put_method(job, theory);
    table_put_parameter(job->table, "xi", xi);
    table_put_number(job->table, "g", g);
    table_put_count(job->table, "dimensions", (uint64_t)dimensions);
    return table_end_row(job->table);
}

static bool is_rough(Estimate estimate)
{
    return !(estimate.error <= DOUBTFUL_SPREAD * fabs(estimate.value));
}

static void note_doubts(Notes *notes, const char *label, const Trajectory *trajectory,
                        const TrajectoryPoint *point)
{
    const Theory theory = trajectory_theory(trajectory, point->mass.value);
    const double rival = rivals_missed(&(Ensemble){.theory = theory}, (Range){0, 0});
    if (!isnan(rival))
        note_warning(notes,
                     "%s: the series keep to the central well, and another near phibar = %.2g "
                     "could be the true vacuum; weigh them with cluster-gen --multicanonical",
                     label, rival);
    if (is_rough(point->xi) || is_rough(point->g) || is_rough(point->U2) || is_rough(point->U4))
        note_warning(notes, "%s: the approximants spread widely, so the result is rough", label);
    else if (point->xi.value > trajectory->expansion.order && isfinite(point->xi.value) &&
             (theory.lambda != 0 || theory.sextic != 0))
        note_warning(notes, "%s: xi is beyond the series' reach, and the errors may be too small",
                     label);
    if (isinf(theory.lambda))
        note_remark(notes, "%s: m2 is nan, since it falls without bound as lambda grows", label);
}

/* `mass` is κ or m², and is nan if `xi` stands in for it. */
static bool write_sums(Job *job, const Trajectory *trajectory, double mass, double xi)
{
    TableWriter *const table = job->table;
    Label label;
    snprintf(label.text, sizeof label.text, "%s=%g lambda=%g",
             isnan(mass)            ? "xi"
             : trajectory->by_kappa ? "kappa"
                                    : "m2",
             isnan(mass) ? xi : mass, trajectory->interaction.lambda);
    if (trajectory->interaction.sextic != 0)
        label_add(&label, "sextic", "=", trajectory->interaction.sextic);
    if (trajectory->interaction.other_components > 0)
        label_add(&label, "components", "=", trajectory->interaction.other_components + 1);
    TrajectoryPoint point;
    const char *const defect = isnan(mass) ? trajectory_at_length(trajectory, xi, &point)
                                           : trajectory_at_mass(trajectory, mass, &point);
    if (defect)
        return note_failure(&table->notes, "%s: %s", label.text, defect);
    note_doubts(&table->notes, label.text, trajectory, &point);
    const Theory theory = trajectory_theory(trajectory, point.mass.value),
                 nearby = trajectory_theory(trajectory, point.mass.value + point.mass.error);
    put_method(job, &theory);
    table_put_estimate(table, "m2", isinf(theory.lambda) ? NAN : theory.m2,
                       fabs(nearby.m2 - theory.m2));
    table_put_estimate(table, "xi", point.xi.value, point.xi.error);
    table_put_estimate(table, "g", point.g.value, point.g.error);
    table_put_estimate(table, "U2", point.U2.value, point.U2.error);
    table_put_estimate(table, "U4", point.U4.value, point.U4.error);
    if (trajectory->by_kappa)
        table_put_estimate(table, "kappa", point.mass.value, point.mass.error);
    table_put_estimate(table, trajectory->by_kappa ? "critical_kappa" : "critical_m2",
                       point.critical_mass.value, point.critical_mass.error);
    table_put_count(table, "dimensions", (uint64_t)job->expansion.dimensions);
    return table_end_row(table);
}

/* Combination number `index` of the lists. Its mass and λ are in the user's convention. */
static Theory theory_given(const Job *job, size_t index)
{
    const NumberList *const lambdas = options_list(&job->theory, PARAMETER_LAMBDA),
                            *const sextics = options_list(&job->theory, PARAMETER_SEXTIC),
                            *const components = options_list(&job->theory, PARAMETER_COMPONENTS);
    const double count = list_value(components, index % list_length(components), 1);
    if (parameter_defect(PARAMETER_COMPONENTS, count))
        usage_error("%s", parameter_defect(PARAMETER_COMPONENTS, count));
    index /= list_length(components);
    const size_t rest = index / list_length(sextics);
    return (Theory){
        {.dimensions = job->expansion.dimensions},
        list_value(options_list(&job->theory, PARAMETER_M2), rest / lambdas->count, NAN),
        lambdas->values[rest % lambdas->count],
        list_value(sextics, index % list_length(sextics), 0),
        .components = count > 1 ? (int)count : 0,
        .convention = (Convention)job->theory.convention};
}

static Theory in_standard_convention(Theory given)
{
    Theory theory = convention_theory(given.convention, given.lattice,
                                      isinf(given.lambda) ? NAN : given.m2, given.lambda);
    theory.sextic = given.sextic;
    theory.components = given.components;
    return theory;
}

static bool write_theory(Job *job, Theory given, double xi)
{
    const Theory theory = in_standard_convention(given);
    if (job->coefficients)
        return write_coefficients(job, &theory);
    if (job->bender)
        return write_extrapolant(job, &theory, xi);
    const bool by_kappa = given.convention == CONVENTION_KAPPA;
    return write_sums(job,
                      &(Trajectory){job->expansion,
                                    {by_kappa ? given.lambda : theory.lambda, given.sextic,
                                     theory_components(&given) - 1},
                                    by_kappa},
                      given.m2, xi);
}

static void check_theory(const Job *job, Theory given)
{
    const Theory standard = in_standard_convention(given);
    const Ensemble ensemble =
        ensemble_of_theory(&(Theory){.m2 = standard.m2, standard.lambda, standard.sextic});
    if (convention_defect(given.convention, &given))
        usage_error("%s", convention_defect(given.convention, &given));
    if (ensemble_defect(&ensemble))
        usage_error("%s: %s", ensemble_label(&ensemble).text, ensemble_defect(&ensemble));
    if (given.sextic != 0 && isinf(given.lambda))
        usage_error("at lambda = inf the field has a fixed size, and --sextic has no meaning");
    if (given.components > 1 && job->bender)
        usage_error("--method bender is the paper's, for one component; use --method pade");
    if (given.sextic != 0 && job->bender)
        usage_error(
            "--method bender expands in 1/lambda, and so is for the quartic; use --method pade");
}

static void choose_defaults(Job *job)
{
    Expansion *const expansion = &job->expansion;
    const int of_size = options_lattice(&job->theory).dimensions;
    if (expansion->dimensions == NOT_GIVEN)
        expansion->dimensions = of_size;
    if (job->theory.size && expansion->dimensions != of_size)
        usage_error("--size and --dimensions disagree");
    if (expansion->order == NOT_GIVEN)
        expansion->order = job->bender || job->coefficients ? PAPER_ORDER : MAX_HOPPING_ORDER;
}

static void check_options(const Job *job)
{
    const TheoryOptions *const theory = &job->theory;
    const bool by_mass = options_list(theory, PARAMETER_M2)->count;
    const int order = job->expansion.order;
    if (!theory->values[PARAMETER_LAMBDA].count)
        usage_error("--lambda is needed");
    if (job->coefficients ? job->xi.count > 0 : by_mass == (job->xi.count > 0))
        usage_error(job->coefficients ? "--coefficients takes --m2, not --xi"
                                      : "one of --xi and --m2 is needed");
    for (size_t i = 0; i < theory->values[PARAMETER_LAMBDA].count; i++)
        if (isinf(theory->values[PARAMETER_LAMBDA].values[i]) ? by_mass && !job->coefficients
                                                              : job->coefficients && !by_mass)
            usage_error(by_mass ? "lambda = inf has no m2; give --xi"
                                : "--coefficients needs --m2, unless lambda is inf");
    for (size_t i = 0; i < options_count(theory); i++)
        check_theory(job, theory_given(job, i));
    if (job->coefficients)
        return;
    if (job->bender && (by_mass || order < 1 || order >= MAX_HOPPING_ORDER))
        usage_error("--method bender needs --xi, and an --order from 1 to %d",
                    MAX_HOPPING_ORDER - 1);
    if (job->bender && theory->convention == CONVENTION_KAPPA)
        usage_error(
            "--method bender holds the standard lambda fixed, and not that of --convention kappa");
    if (!job->bender && order < LOWEST_RESUMMED_ORDER)
        usage_error("--method pade needs an --order of at least %d", LOWEST_RESUMMED_ORDER);
}

/* A column xi serves where there is no mass, and --xi overrides one of m². */
static void take_row(const Job *job, const Command *command, size_t row, Job *own)
{
    *own = *job;
    own->theory = options_of_row(&job->theory, row);
    if (job->xi.count && !options_list(&job->theory, PARAMETER_M2)->count)
        own->theory.kappa.count = own->theory.values[PARAMETER_M2].count = 0;
    if (!options_list(&own->theory, PARAMETER_M2)->count)
        own->xi = options_list_or_column(&own->theory, job->xi, command_option(command, "xi"),
                                         &own->xi_of_row);
    choose_defaults(own);
    check_options(own);
}

static bool write_row(Job *job)
{
    bool ok = true;
    table_carry(job->table, job->theory.carried);
    for (size_t i = 0; i < options_count(&job->theory); i++)
        for (size_t j = 0; j < list_length(&job->xi) && ok; j++)
            ok = table_goes_on(
                job->table, write_theory(job, theory_given(job, i), list_value(&job->xi, j, NAN)));
    return ok;
}

int main(int argc, char **argv)
{
    TableWriter table;
    Job job = {.expansion = {NOT_GIVEN, NOT_GIVEN}, .table = &table}, own = job;
    CLEANUP(command_free)
    Command command = {
        .name = "sc-expand",
        .summary = "sum the strong-coupling expansion on an infinite lattice",
        .description =
            "Sums the hopping series of chi, mu2 and chi4 for xi, the dimensionless coupling g, "
            "U2, U4 and the critical mass. "
            "Pade and differential approximants give an error from their spread; bender is the "
            "paper's extrapolant of g, which is poor at finite lambda and has no error.",
        .example = "sc-expand --xi 3.6 --lambda 10,100,inf --method pade"};
    option_list(&command, "lambda LIST", &job.theory.values[PARAMETER_LAMBDA], -MAX_COUPLING,
                INFINITY, "bare coupling, or inf for the Ising limit");
    option_parameter(&command, &job.theory, PARAMETER_SEXTIC);
    option_parameter(&command, &job.theory, PARAMETER_COMPONENTS);
    option_list(&command, "xi LIST", &job.xi, 1e-3, INFINITY, "correlation length, or inf")
        ->has_column = true;
    option_list(&command, "m2 LIST", &job.theory.values[PARAMETER_M2], -1e15, 1e15,
                "bare mass squared, in place of --xi");
    option_integer(&command, "dimensions D", &job.expansion.dimensions, 1, MAX_DIMENSIONS,
                   "of the lattice (2)");
    option_choice(&command, "method pade|bender", &job.bender, "how to sum the series (pade)");
    option_integer(&command, "order N", &job.expansion.order, 0, MAX_HOPPING_ORDER,
                   "the last order, at most 14 (14; 10 for bender and --coefficients)");
    option_flag(&command, "coefficients", &job.coefficients, "write the series themselves");
    option_text(&command, "size NxN", &job.theory.size,
                "in place of --dimensions; its extents are ignored");
    option_theories(&command, &job.theory);
    option_convention(&command, &job.theory);
    option_table_output(&command);
    command_parse(&command, argc, argv);
    options_read_table(&command, &job.theory);
    for (size_t row = 0; row < options_rows(&job.theory);
         row++) /* bad usage comes before any output */
        take_row(&job, &command, row, &own);
    if (own.theory.size)
        report("%s gives only the dimension: the series are for the infinite lattice",
               job.theory.size ? "--size" : "a size");

    numerics_init();
    bool ok = table_writer_open(&table, &command);
    const bool is_open = ok;
    for (size_t row = 0; row < options_rows(&job.theory); row++) {
        take_row(&job, &command, row, &own);
        for (size_t i = 0; i < options_count(&own.theory); i++) {
            const Theory given = theory_given(&own, i);
            table_expect(&table, &given);
        }
    }
    for (size_t row = 0; row < options_rows(&job.theory) && ok; row++) {
        take_row(&job, &command, row, &own);
        ok = write_row(&own);
    }
    theory_options_free(&job.theory);
    return is_open ? table_writer_close(&table, ok) : EXIT_BAD_DATA;
}
